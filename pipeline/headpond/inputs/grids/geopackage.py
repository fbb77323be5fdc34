"""The rasters of heights in a GeoPackage, which the standard calls gridded coverages."""

import hashlib
import sqlite3
from contextlib import closing
from pathlib import Path

from headpond.errors import InputError

_LIST_COVERAGES = "SELECT table_name FROM gpkg_contents WHERE data_type = '2d-gridded-coverage' ORDER BY 1"
# Beside the tiles, these hold their scale, offset and no-data value.
_ANCILLARY_TABLES = ("gpkg_2d_gridded_coverage_ancillary", "gpkg_2d_gridded_tile_ancillary")


def _open(path: Path) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(path))


def _quoted(table: str) -> str:
    """A table's name as SQL needs it, whatever characters it has."""
    return '"' + table.replace('"', '""') + '"'


def raster_tables(path: Path) -> list[str]:
    """The names of its rasters of heights. A file that is not a GeoPackage has none."""
    try:
        with _open(path) as database:
            return [name for (name,) in database.execute(_LIST_COVERAGES)]
    except sqlite3.Error:
        return []


def rasters_hash(path: Path) -> str:
    """A hash that changes with the heights, but not when QGIS shows the file."""
    digest = hashlib.sha256()
    try:
        with _open(path) as database:
            for table in (*raster_tables(path), *_ANCILLARY_TABLES):
                for row in database.execute(f"SELECT * FROM {_quoted(table)} ORDER BY id"):
                    for value in row:
                        digest.update(value if isinstance(value, bytes) else repr(value).encode())
    except sqlite3.Error as error:
        raise InputError(path, f"its rasters cannot be read ({error})", "Export it again from QGIS.") from None
    return digest.hexdigest()
