"""The DEM files that a project's file names, folders and wildcards stand for."""

import glob
import zipfile
from pathlib import Path

from headpond.errors import InputError
from headpond.inputs.grids.geopackage import raster_tables

_DEM_SUFFIXES = (
    *(".tif", ".tiff", ".vrt", ".hgt", ".hgt.zip", ".hgt.gz", ".asc"),
    *(".nc", ".nc4", ".img", ".dem", ".bil", ".dt1", ".dt2"),
)


def zipped_dems(path: Path) -> list[str]:
    """The names of the DEM files in a zip. Any other file, and a damaged zip, has none."""
    if path.suffix.lower() != ".zip":
        return []
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except (zipfile.BadZipFile, OSError):
        return []
    return [name for name in names if name.lower().endswith(_DEM_SUFFIXES) and "__MACOSX" not in name]


def _is_surely_a_dem(path: Path) -> bool:
    if path.name.lower().endswith(_DEM_SUFFIXES):
        return True
    return any(name.lower().endswith(".hgt") for name in zipped_dems(path))


def _may_hold_a_dem(path: Path) -> bool:
    if path.suffix.lower() == ".gpkg":
        return bool(raster_tables(path))
    return bool(zipped_dems(path))


def _dems_among(paths: list[Path]) -> list[Path]:
    """Zips and GeoPackages hold all sorts, so beside other DEM files only zips of .hgt tiles count."""
    visible = [path for path in paths if not path.name.startswith(".")]
    dems = [path for path in visible if _is_surely_a_dem(path)]
    if dems:
        return dems
    return [path for path in visible if _may_hold_a_dem(path)]


def _matches(pattern: Path) -> list[Path]:
    """All that is in a folder, or that fits a pattern such as tiles/*.tif."""
    if pattern.is_dir():
        return list(pattern.iterdir())
    # Folders that exist are taken literally, as their names may hold brackets.
    root = next(parent for parent in pattern.absolute().parents if parent.is_dir())
    wildcards = str(pattern.absolute().relative_to(root))
    return [root / match for match in glob.glob(wildcards, root_dir=root, recursive=True)]  # noqa: PTH207


def find_files(patterns: tuple[Path, ...]) -> list[Path]:
    """Each DEM file once, in order of path. A file that is named outright is taken whatever its suffix."""
    found: list[Path] = []
    for pattern in patterns:
        if pattern.is_file():
            found.append(pattern)
            continue
        dems = _dems_among(_matches(pattern))
        if not dems:
            mend = f"Point terrain.dem or --dem at {', '.join(_DEM_SUFFIXES)}, .zip or .gpkg files."
            raise InputError(pattern, "no DEM file is there", mend)
        found += dems
    return sorted({path.resolve() for path in found})
