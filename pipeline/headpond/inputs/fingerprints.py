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


def input_hash(path: Path) -> str:
    require_file(path)
    digest = _features_hash(path) if path.suffix.lower() in _VECTORS else _bytes_hash(path)
    if path.suffix.lower() in _RASTERS or sources_of(path):
        from headpond.inputs.grids.dem import raster_files

        if others := [file for file in raster_files(path) if file != path]:
            return hashlib.sha256((digest + "".join(map(_bytes_hash, others))).encode()).hexdigest()
    return digest
