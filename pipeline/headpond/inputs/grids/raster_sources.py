"""The files that a VRT is read from, found without GDAL, which would fetch any that are on the network."""

import re
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from headpond.errors import InputError
from headpond.text import require_file

_VRT = re.compile(rb"<(VRTDataset|OGRVRTDataSource)\b")
_SERVICE = re.compile(rb"<(GDAL_WMS|GDAL_WMTS|WCS_GDAL|WMS_Capabilities|WMT_MS_Capabilities|TileMap)\b")
_SOURCE_TAGS = ("sourcefilename", "sourcedataset", "srcdatasource")
_REMOTE = re.compile(
    r"/vsi(curl|s3|gs|az|adls|oss|swift|hdfs|webhdfs)|(?<!\w)(?!vrt:)[a-z][a-z0-9]+://|^(WMS|WMTS|WCS|WFS|PG|EEDAI?):",
    re.IGNORECASE,
)
_ARCHIVE = re.compile(r"(/vsi(zip|gzip|tar|7z|rar)/\{?)+")
_SUBDATASET = re.compile(r'\w{2,}:(?:\w+:)*"(.+)".*|(?:NETCDF|GPKG|HDF5):(.+):[^\\/]*|vrt://([^?]+).*', re.IGNORECASE)
_MOST_NESTED = 32  # As in GDAL.


@dataclass
class Sources:
    files: set[Path] = field(default_factory=set)
    remote: list[str] = field(default_factory=list)


def _xml(path: Path, member: str | None) -> bytes | None:
    """The text of a file that points to others, whatever its suffix."""
    try:
        with zipfile.ZipFile(path).open(member) if member else path.open("rb") as stream:
            head = stream.read(1024)
            return head + stream.read() if _VRT.search(head) or _SERVICE.search(head) else None
    except (OSError, KeyError, zipfile.BadZipFile):
        return None  # GDAL will say what is wrong with it.


def _on_disk(vrt: Path, name: str, folder: Path) -> tuple[Path, str | None]:
    """The file that holds a source, and its name within it if that is an archive."""
    if subdataset := _SUBDATASET.fullmatch(name):
        name = next(filter(None, subdataset.groups()))
    archive = _ARCHIVE.match(name)
    path = folder / (name[archive.end() :].replace("}", "") if archive else name).replace("\\", "/")
    file = next((part for part in (path, *(path.parents if archive else ())) if part.is_file()), None)
    if file is None:
        raise InputError(vrt, f"it refers to {name}, which is missing", "Restore that file, or rebuild the VRT.")
    return file, None if file == path else path.relative_to(file).as_posix()


def _gather(path: Path, member: str | None, found: Sources, depth: int = 0) -> None:
    found.files.add(path)
    if (text := _xml(path, member)) is None:
        return
    if _SERVICE.search(text[:1024]):
        found.remote.append("a web map service")
        return
    if depth > _MOST_NESTED:
        raise InputError(path, "it refers to itself", "Rebuild the VRT.")
    try:
        elements = list(ElementTree.fromstring(text.decode("utf-8-sig", "replace").strip()).iter())
    except ElementTree.ParseError as error:
        raise InputError(path, f"it cannot be read as a raster ({error})", "Rebuild the VRT.") from None
    for element in (e for e in elements if e.tag.lower() in _SOURCE_TAGS or e.get("name", "").endswith("_filename")):
        name, attributes = (element.text or "").strip(), {k.lower(): v for k, v in element.attrib.items()}
        relative = attributes.get("relativetovrt") == "1"
        if _REMOTE.search(name):
            found.remote.append(name)
        elif member and relative:
            _gather(path, (Path(member).parent / name).as_posix(), found, depth + 1)
        else:
            _gather(*_on_disk(path, name, path.parent if relative else Path.cwd()), found, depth + 1)


def sources_of(path: Path) -> Sources | None:
    """None for a file that holds its own data."""
    members: list[str | None] = [None]
    if path.suffix.lower() == ".zip" and zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            members = [name for name in archive.namelist() if name.lower().endswith((".vrt", ".tif", ".tiff"))]
    pointers = [member for member in members if _xml(path, member) is not None]
    found = Sources()
    for member in pointers:
        _gather(path, member, found)
    return found if pointers else None


def require_local(path: Path, allow_network: bool) -> None:
    require_file(path)
    if (sources := sources_of(path)) and sources.remote and not allow_network:
        raise InputError(
            path,
            f"it reads from the network ({sources.remote[0]:.200})",
            "Download that, or set terrain.allow_network to true. A change there would not make stages run again.",
        )
