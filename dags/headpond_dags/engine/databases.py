"""GeoPackages among the outputs. QGIS changes their bytes just by showing them, and holds them open."""

import hashlib
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

# Indexes, counts, extents and times of change, which GDAL keeps up by itself.
_BOOKKEEPING = ("sqlite_", "rtree_", "gpkg_ogr_contents", "gpkg_contents", "gpkg_extensions")


def has_journal(path: Path) -> bool:
    return path.with_name(f"{path.name}-wal").exists()


def is_held_open(path: Path) -> bool:
    """Replacing a file under its journal would corrupt both. One that a crash left is folded into the file."""
    if has_journal(path) and path.exists():
        with suppress(sqlite3.Error), closing(sqlite3.connect(path, timeout=0)) as database:
            database.execute("PRAGMA journal_mode=DELETE")
        return has_journal(path)
    return False


def content_hash(path: Path) -> str | None:
    """It changes with any layer, field, feature, style or project that is saved in the file. None if it is damaged."""
    digest = hashlib.sha256()
    try:
        with closing(sqlite3.connect(path, timeout=1)) as database:
            database.text_factory = bytes
            described = database.execute("SELECT table_name, identifier, description FROM gpkg_contents ORDER BY 1")
            digest.update(repr(described.fetchall()).encode())
            listed = database.execute("SELECT name, sql FROM sqlite_master WHERE type IN ('table', 'view') ORDER BY 1")
            for name, definition in listed.fetchall():
                if not name.decode().startswith(_BOOKKEEPING):
                    rows = []
                    if not definition.upper().startswith(b"CREATE VIEW"):
                        rows = database.execute(
                            'SELECT * FROM "{}"'.format(name.decode().replace('"', '""'))
                        ).fetchall()
                    digest.update(repr((name, definition, rows)).encode() if rows or b"gpkg_" not in name else b"")
    except (sqlite3.Error, UnicodeDecodeError):
        return None
    return digest.hexdigest()
