"""The tools that Headpond uses. Each takes and returns arrays, whose cells are one unit wide.

Whitebox misreads TIFF predictors, remembers files by their names, and takes NaN for a value. So it gets only plain
files that rasterio wrote, each with a new name and a no-data value. None has a CRS, so it takes the cells as they are.
"""

import errno
import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import numpy as np
import rasterio

from headpond.terrain.kernels import NO_DATA, OUTLET
from headpond.terrain.whitebox.process import run_tool
from headpond.units import Array

_NODATA = -32768
# Whitebox codes a direction as a power of two, and an outlet as 0.
_CODES = np.array([1, 2, 4, 8, 16, 32, 64, 128, 0, _NODATA], dtype="int16")
_BREACH_CELLS = 4  # The longest breach, kept short for speed.
_RESULT = "result.tif"
_numbers = count()


@contextmanager
def _scratch(parent: Path | None = None) -> Iterator[Path]:
    """A whole grid goes in its stage's own folder, as the system's temporary one may be small."""
    with tempfile.TemporaryDirectory(prefix="headpond-", dir=parent, ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def _write(folder: Path, values: Array, cell_m: float = 1.0) -> str:
    path = folder / f"{next(_numbers)}.tif"
    if values.dtype.kind == "f":
        values = np.where(np.isnan(values), np.float32(_NODATA), values)
    rows, cols = values.shape
    profile = {"height": rows, "width": cols, "count": 1, "dtype": values.dtype, "nodata": _NODATA}
    # The corner is at (1, −1), as GDAL takes one at (0, 0) for no place at all.
    with rasterio.open(path, "w", transform=rasterio.Affine(cell_m, 0, 1, 0, -cell_m, -1), **profile) as dataset:
        dataset.write(values, 1)
    if path.stat().st_size < values.nbytes:  # GDAL may not report a failed write.
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(path))
    return path.name


def _write_points(folder: Path, rows: Array, cols: Array) -> str:
    features = []
    for row, col in zip(rows.tolist(), cols.tolist(), strict=True):
        point = {"type": "Point", "coordinates": [col + 1.5, -row - 1.5]}
        features.append({"type": "Feature", "properties": {}, "geometry": point})
    path = folder / f"{next(_numbers)}.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8")
    return path.name


def _result(folder: Path) -> Array:
    with rasterio.Env(GTIFF_DIRECT_IO="YES"), rasterio.open(folder / _RESULT) as dataset:
        return np.asarray(dataset.read(1))


def flow_directions(heights: Array, cell_m: float, parent: Path) -> Array:
    """D8 directions, as in kernels.py. Thin barriers are breached, and every other hollow spills at its lowest pass."""
    with _scratch(parent) as folder:
        breaching = {"max_dist": _BREACH_CELLS, "flat_increment": 1e-6, "fill_deps": False}
        breached = f"{next(_numbers)}.tif"
        run_tool("breach_depressions_least_cost", folder, breached, dem=_write(folder, heights, cell_m), **breaching)
        run_tool("flow_accum_full_workflow", folder, _RESULT, "flow_dir", dem=breached)
        codes = _result(folder).astype("uint8")
    directions = np.full(256, OUTLET, dtype="uint8")
    directions[_CODES[:OUTLET]] = np.arange(OUTLET)
    pointer = directions[codes]
    pointer[np.isnan(heights)] = NO_DATA
    return np.asarray(pointer)


def watershed(pointer: Array, rows: Array, cols: Array, parent: Path) -> Array:
    """For each cell, the first of these pour points that its water reaches, counted from 1. It is 0 if none."""
    with _scratch(parent) as folder:
        files = {"d8_pntr": _write(folder, _CODES[pointer]), "pour_pts": _write_points(folder, rows, cols)}
        run_tool("watershed", folder, _RESULT, **files)
        labels = _result(folder)
    return np.asarray(np.maximum(labels, 0, out=labels))


def fill_depressions(heights: Array) -> Array:
    """For each cell, the least level at which water could flow from it to the edge (Wang and Liu 2006)."""
    with _scratch() as folder:
        run_tool("fill_depressions_wang_and_liu", folder, _RESULT, dem=_write(folder, heights), fix_flats=False)
        return _result(folder)


def values_at(heights: Array, rows: Array, cols: Array) -> Array:
    """Of these cells, with NaN for no data."""
    with _scratch() as folder:
        files = {"rasters": [_write(folder, heights)], "points": _write_points(folder, rows, cols)}
        run_tool("extract_raster_values_at_points", folder, **files, output="values.geojson")
        features = json.loads((folder / "values.geojson").read_text(encoding="utf-8"))["features"]
    values = np.array([feature["properties"]["VALUE1"] for feature in features], dtype=float)
    return np.where(values == _NODATA, np.nan, values)
