"""Content keys: a result is named by a hash of its stage's code, config and inputs."""

import hashlib
import warnings
from dataclasses import fields, is_dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from pydantic import BaseModel

import headpond
from headpond.errors import InputError
from headpond.inputs.geopackage import raster_tables
from headpond.text import require_file

_ENGINES = (
    "headpond",
    "whitebox-workflows",
    "pyomo",
    "highspy",
    "pounce-solver",
    "rasterio",
    "pyogrio",
    "shapely",
    "numpy",
    "pandas",
)
_RASTERS = (".tif", ".tiff", ".vrt", ".asc", ".img", ".bil")
_VECTORS = (".gpkg", ".shp")  # A GeoPackage changes when it is viewed, and a shapefile is several files.


@cache
def versions() -> dict[str, str]:
    return {name: metadata.version(name) for name in _ENGINES}


@cache
def code_hash() -> str:
    root, digest = Path(headpond.__file__).parent, hashlib.sha256(repr(versions()).encode())
    for file in sorted(root.rglob("*")):
        if file.suffix in (".py", ".html"):
            digest.update(file.read_bytes())
    return digest.hexdigest()


def file_hash(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def text_hash(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()


def _features_hash(path: Path) -> str:
    import pyogrio

    digest = hashlib.sha256()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            for name, kind in pyogrio.list_layers(path):
                if kind:
                    meta, _, shapes, columns = pyogrio.raw.read(path, layer=name)
                    digest.update(
                        repr((name, meta["crs"], list(meta["fields"]), [c.tolist() for c in columns])).encode()
                    )
                    digest.update(b"".join(shape or b"-" for shape in shapes))
    except RuntimeError as error:
        if not raster_tables(path):  # A DEM's heights are in its Tile.
            raise InputError(
                path, f"it cannot be read as a vector layer ({error})", "Export it again from QGIS."
            ) from None
    return digest.hexdigest()


class Fingerprints:
    """Describes stage arguments as text. Each input file is hashed once, and listed in `files`."""

    def __init__(self) -> None:
        self.files: dict[Path, str] = {}

    def _file(self, path: Path) -> str:
        if path not in self.files:
            require_file(path)
            self.files[path] = _features_hash(path) if path.suffix.lower() in _VECTORS else file_hash(path)
            if path.suffix.lower() in _RASTERS:
                from headpond.inputs.dem import raster_files

                if others := [file for file in raster_files(path) if file != path]:
                    self.files[path] = text_hash(self.files[path] + "".join(map(file_hash, others)))
        return f"{path.name}:{self.files[path]}"

    def of(self, value: Any) -> str:
        if isinstance(value, Path):
            return self._file(value)
        if isinstance(value, BaseModel):
            return f"{type(value).__name__}{sorted(value.model_fields_set)}{self.of(dict(value))}"
        if is_dataclass(value):
            return type(value).__name__ + self.of({f.name: getattr(value, f.name) for f in fields(value) if f.compare})
        if isinstance(value, dict):
            return "{" + ",".join(f"{name!r}:{self.of(item)}" for name, item in value.items()) + "}"
        if isinstance(value, list | tuple):
            return "[" + ",".join(map(self.of, value)) + "]"
        return str(value.wkb_hex) if hasattr(value, "wkb_hex") else repr(value)
