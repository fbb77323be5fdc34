"""A hash of an input file that changes with its content, but not when QGIS merely shows it."""

import hashlib
import warnings
from pathlib import Path

from headpond.errors import InputError
from headpond.inputs.grids.geopackage import raster_tables
from headpond.inputs.grids.raster_sources import sources_of
from headpond.text import require_file

_RASTERS = (".tif", ".tiff", ".vrt", ".asc", ".img", ".bil")
_VECTORS = (".gpkg", ".shp")  # A GeoPackage changes when it is viewed, and a shapefile is several files.


def _bytes_hash(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _layer_bytes(path: Path, name: str) -> bytes:
    """A layer's CRS, fields and geometries."""
    import pyogrio

    meta, _, shapes, columns = pyogrio.raw.read(path, layer=name)
    values = [column.tolist() for column in columns]
    text = repr((name, meta["crs"], list(meta["fields"]), values))
    return text.encode() + b"".join(shape or b"-" for shape in shapes)


def _features_hash(path: Path) -> str:
    import pyogrio

    digest = hashlib.sha256()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            for name, geometry_type in pyogrio.list_layers(path):
                if geometry_type:
                    digest.update(_layer_bytes(path, name))
    except RuntimeError as error:
        if not raster_tables(path):  # A GeoPackage may hold only a DEM, whose heights are hashed in its Tile.
            cause = f"it cannot be read as a vector layer ({error})"
            raise InputError(path, cause, "Export it again from QGIS.") from None
    return digest.hexdigest()


def _companion_files(path: Path) -> list[Path]:
    """The other files that a raster is read from: its world file, say, or a VRT's sources."""
    if path.suffix.lower() not in _RASTERS and not sources_of(path):
        return []
    from headpond.inputs.grids.dem import raster_files

    return [file for file in raster_files(path) if file != path]


def input_hash(path: Path) -> str:
    require_file(path)
    own_hash = _features_hash(path) if path.suffix.lower() in _VECTORS else _bytes_hash(path)
    companions = _companion_files(path)
    if not companions:
        return own_hash
    all_hashes = own_hash + "".join(_bytes_hash(file) for file in companions)
    return hashlib.sha256(all_hashes.encode()).hexdigest()
