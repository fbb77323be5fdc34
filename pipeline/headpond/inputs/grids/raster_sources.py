"""The files that a VRT is read from, found without GDAL, which would fetch any that are on the network."""

import re
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from headpond.errors import InputError
from headpond.text import require_file

_HEAD_BYTES = 1024  # A file's kind is told from this much of its start.
_MOST_NESTED = 32  # As in GDAL.
_SOURCE_TAGS = ("sourcefilename", "sourcedataset", "srcdatasource")

# <VRTDataset rasterXSize="120" ...
_VRT_TAG = re.compile(rb"<(VRTDataset|OGRVRTDataSource)\b")
# <GDAL_WMS>
_WEB_SERVICE_TAG = re.compile(rb"<(GDAL_WMS|GDAL_WMTS|WCS_GDAL|WMS_Capabilities|WMT_MS_Capabilities|TileMap)\b")
_REMOTE_SOURCE = re.compile(
    r"/vsi(curl|s3|gs|az|adls|oss|swift|hdfs|webhdfs)"  # /vsis3/bucket/dem.tif
    r"|(?<!\w)(?!vrt:)[a-z][a-z0-9]+://"  # https://host/dem.tif, but not vrt://dem.tif
    r"|^(WMS|WMTS|WCS|WFS|PG|EEDAI?):",  # PG:dbname=terrain
    re.IGNORECASE,
)
# The start of /vsizip/tiles.zip/dem.tif, or of /vsizip/{tiles.zip}/dem.tif
_ARCHIVE_PREFIX = re.compile(r"(/vsi(zip|gzip|tar|7z|rar)/\{?)+")
# One part of a file. In each form, the group is the file's name.
_SUBDATASET = re.compile(
    r'\w{2,}:(?:\w+:)*"(.+)".*'  # NETCDF:"dem.nc":height
    r"|(?:NETCDF|GPKG|HDF5):(.+):[^\\/]*"  # GPKG:dem.gpkg:height
    r"|vrt://([^?]+).*",  # vrt://dem.tif?bands=1
    re.IGNORECASE,
)


@dataclass
class Sources:
    """The files on disk that a VRT needs, with itself among them, and its sources on the network."""

    files: set[Path] = field(default_factory=set)
    remote: list[str] = field(default_factory=list)


def _pointer_xml(path: Path, member: str | None) -> bytes | None:
    """The text of a VRT or of a web service's description, whatever its suffix, or None for any other file.

    `member` is the file's name within the zip at `path`, if it is in one.
    """
    try:
        with zipfile.ZipFile(path).open(member) if member else path.open("rb") as stream:
            head = stream.read(_HEAD_BYTES)
            if _VRT_TAG.search(head) or _WEB_SERVICE_TAG.search(head):
                return head + stream.read()
            return None
    except (OSError, KeyError, zipfile.BadZipFile):
        return None  # GDAL will say what is wrong with it.


def _named_sources(vrt: Path, xml: bytes) -> list[tuple[str, bool]]:
    """The name of each source in a VRT, and whether that name is relative to the VRT's folder."""
    try:
        root = ElementTree.fromstring(xml.decode("utf-8-sig", "replace").strip())
    except ElementTree.ParseError as error:
        raise InputError(vrt, f"it cannot be read as a raster ({error})", "Rebuild the VRT.") from None
    sources = []
    for element in root.iter():
        if element.tag.lower() in _SOURCE_TAGS or element.get("name", "").endswith("_filename"):
            name = (element.text or "").strip()
            attributes = {key.lower(): value for key, value in element.attrib.items()}
            sources.append((name, attributes.get("relativetovrt") == "1"))
    return sources


def _on_disk(vrt: Path, name: str, folder: Path) -> tuple[Path, str | None]:
    """The file that holds a source, and the source's name within it if that file is an archive."""
    if subdataset := _SUBDATASET.fullmatch(name):
        name = subdataset[1] or subdataset[2] or subdataset[3]
    archive_prefix = _ARCHIVE_PREFIX.match(name)
    plain_name = name[archive_prefix.end() :].replace("}", "") if archive_prefix else name
    path = folder / plain_name.replace("\\", "/")
    if path.is_file():
        return path, None
    if archive_prefix:
        for archive in path.parents:  # In tiles.zip/north/dem.tif, only tiles.zip is a file on disk.
            if archive.is_file():
                return archive, path.relative_to(archive).as_posix()
    raise InputError(vrt, f"it refers to {name}, which is missing", "Restore that file, or rebuild the VRT.")


def _gather(path: Path, member: str | None, found: Sources, depth: int = 0) -> None:
    """Add a file to `found`, with all that it refers to, directly or through other VRTs."""
    found.files.add(path)
    xml = _pointer_xml(path, member)
    if xml is None:
        return
    if _WEB_SERVICE_TAG.search(xml[:_HEAD_BYTES]):
        found.remote.append("a web map service")
        return
    if depth > _MOST_NESTED:
        raise InputError(path, "it refers to itself", "Rebuild the VRT.")
    for name, is_relative in _named_sources(path, xml):
        if _REMOTE_SOURCE.search(name):
            found.remote.append(name)
        elif member and is_relative:  # It lies in the same zip.
            _gather(path, (Path(member).parent / name).as_posix(), found, depth + 1)
        else:
            folder = path.parent if is_relative else Path.cwd()
            source_file, source_member = _on_disk(path, name, folder)
            _gather(source_file, source_member, found, depth + 1)


def sources_of(path: Path) -> Sources | None:
    """What a VRT, or a zip with a VRT in it, is read from. None for a file that holds its own data."""
    members: list[str | None] = [None]
    if path.suffix.lower() == ".zip" and zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            members = [name for name in archive.namelist() if name.lower().endswith((".vrt", ".tif", ".tiff"))]
    pointers = [member for member in members if _pointer_xml(path, member) is not None]
    if not pointers:
        return None
    found = Sources()
    for member in pointers:
        _gather(path, member, found)
    return found


def require_local(path: Path, allow_network: bool) -> None:
    """Refuse a file that reads from the network, unless the project allows that."""
    require_file(path)
    sources = sources_of(path)
    if sources and sources.remote and not allow_network:
        raise InputError(
            path,
            f"it reads from the network ({sources.remote[0]:.200})",
            "Download that, or set terrain.allow_network to true. A change there would not make stages run again.",
        )
