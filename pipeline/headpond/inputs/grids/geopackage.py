"""The rasters of heights in a GeoPackage, which the standard calls gridded coverages."""

import hashlib
import sqlite3
from contextlib import closing
from pathlib import Path

from headpond.errors import InputError

_COVERAGES = "SELECT table_name FROM gpkg_contents WHERE data_type = '2d-gridded-coverage' ORDER BY 1"
# Beside the tiles, these hold their scale, offset and no-data value.
_DESCRIPTIONS = ("gpkg_2d_gridded_coverage_ancillary", "gpkg_2d_gridded_tile_ancillary")


def _open(path: Path) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(path))


def raster_tables(path: Path) -> list[str]:
    try:
        with _open(path) as database:
            return [name for (name,) in database.execute(_COVERAGES)]
    except sqlite3.Error:
        return []


def rasters_hash(path: Path) -> str:
    """It changes with the heights, but not when QGIS shows the file."""
    digest = hashlib.sha256()
    try:
        with _open(path) as database:
            for table in (*raster_tables(path), *_DESCRIPTIONS):
                for row in database.execute('SELECT * FROM "{}" ORDER BY id'.format(table.replace('"', '""'))):
                    for value in row:
                        digest.update(value if isinstance(value, bytes) else repr(value).encode())
    except sqlite3.Error as error:
        raise InputError(path, f"its rasters cannot be read ({error})", "Export it again from QGIS.") from None
    return digest.hexdigest()
