"""Monthly depths from climate grids, and class codes from land-cover rasters, sampled at points."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
from rasterio import Affine
from rasterio.windows import Window

from headpond.config.hydrology import ClimateGrid
from headpond.errors import InputError
from headpond.inputs.dem import open_raster
from headpond.inputs.layouts import UNDATED_YEAR
from headpond.inputs.netcdf import open_grid
from headpond.text import require_file
from headpond.units import Array

NO_CLASS = -1
_UNITS = {
    "mm": r"mm(/month| month-1)?|kg m-2|kg/m2",
    "mm/day": r"mm ?(/d(ay)?|d(ay)?-1)",
    "m/day": r"m ?(/d(ay)?|d(ay)?-1)",
    "kg/m2/s": r"kg m-2 s-1|kg/m2/s|mm/s|mm s-1",
}
_MM_A_DAY = {"mm/day": 1.0, "m/day": 1000.0, "kg/m2/s": 86400.0}


@dataclass(frozen=True)
class Sampled:
    """Millimetres by month and grid cell, and the cell under each point."""

    months: pd.DatetimeIndex
    depth_mm: Array
    cell_of_point: Array
    dated: bool


def _cells(path: Path, crs: str | None, transform: Affine, shape: tuple[int, ...], xy: Array, xy_crs: str) -> Array:
    """Row and column under each point; -1 off the raster."""
    if crs is None:
        raise InputError(path, "it states no CRS", "Assign one in QGIS, and export it again.")
    x, y = pyproj.Transformer.from_crs(xy_crs, crs, always_xy=True).transform(xy[:, 0], xy[:, 1])
    if pyproj.CRS(crs).is_geographic:
        west = min(transform.c, (transform * (shape[1], 0))[0])
        x = (x - west) % 360 + west
    cells = np.floor(np.column_stack((~transform * (x, y))[::-1])).astype(int)
    return np.where(((cells >= 0) & (cells < shape)).all(axis=1, keepdims=True), cells, -1)


def _window(cells: Array) -> tuple[slice, slice]:
    low, high = cells.min(axis=0), cells.max(axis=0) + 1
    return slice(low[0], high[0]), slice(low[1], high[1])


def sample_classes(path: Path, xy: Array, crs: str) -> Array:
    """The class code under each point, or NO_CLASS."""
    codes = np.full(len(xy), NO_CLASS)
    with open_raster(path) as dataset:
        cells = _cells(path, dataset.crs and dataset.crs.to_wkt(), dataset.transform, dataset.shape, xy, crs)
        if (inside := cells[:, 0] >= 0).any():
            block = dataset.read(1, window=Window.from_slices(*_window(cells[inside])), masked=True)
            codes[inside] = block[tuple((cells[inside] - cells[inside].min(axis=0)).T)].astype(float).filled(NO_CLASS)
    return codes


def _unit(spec: ClimateGrid, stated: str | None) -> str:
    text = (stated or "").lower().replace("*", "").replace("^", "").strip()
    known = [name for name, words in _UNITS.items() if re.fullmatch(words, text)]
    if unit := spec.unit or "".join(known):
        return unit
    # A bare `m` is a month's total in some archives and a day's in others.
    raise InputError(
        spec.file, f"its unit ('{stated or ''}') is not clear", "Set `unit` to mm, mm/day, m, m/day or kg/m2/s."
    )


def _covered(spec: ClimateGrid, cells: Array) -> tuple[Array, Array]:
    if (cells < 0).any():
        share = (cells[:, 0] < 0).mean()
        raise InputError(spec.file, f"{share:.0%} of the catchments lie outside it", "Use a grid that covers them.")
    distinct, cell_of_point = np.unique(cells, axis=0, return_inverse=True)
    return distinct, cell_of_point.ravel()


def describe_grid(spec: ClimateGrid) -> str:
    """Opens the grid and checks its unit, without reading its values."""
    require_file(spec.file)
    if spec.file.suffix.lower() in (".nc", ".nc4"):
        with open_grid(spec.file, spec.variable) as grid:
            return f"{spec.file.name}: {grid.data.shape[0]} steps in {_unit(spec, grid.unit)}"
    with open_raster(spec.file) as dataset:
        return f"{spec.file.name}: {dataset.count} months in {_unit(spec, dataset.units[0])}"


def sample_depths(spec: ClimateGrid, xy: Array, crs: str) -> Sampled:
    require_file(spec.file)
    if spec.file.suffix.lower() in (".nc", ".nc4"):
        with open_grid(spec.file, spec.variable) as grid:
            cells, cell_of_point = _covered(
                spec, _cells(spec.file, grid.crs, grid.transform, grid.data.shape[-2:], xy, crs)
            )
            if grid.data.ndim != 3:
                raise InputError(spec.file, "it needs one time dimension beside x and y", "Select one level or member.")
            block, unit, clock = (
                grid.data[:, *_window(cells)].to_numpy(),
                _unit(spec, grid.unit),
                grid.data[grid.data.dims[0]],
            )
            dated = clock.dtype.kind in "MO"
            first = f"{UNDATED_YEAR}-01"
            calendar = np.column_stack([clock.dt.year, clock.dt.month, clock.dt.days_in_month]) if dated else None
    else:
        with open_raster(spec.file) as dataset:
            located = _cells(spec.file, dataset.crs and dataset.crs.to_wkt(), dataset.transform, dataset.shape, xy, crs)
            cells, cell_of_point = _covered(spec, located)
            block = dataset.read(window=Window.from_slices(*_window(cells)), masked=True).astype(float).filled(np.nan)
            block, unit = block * dataset.scales[0] + dataset.offsets[0], _unit(spec, dataset.units[0])
        dated, first, calendar = spec.start is not None, spec.start or f"{UNDATED_YEAR}-01", None
    values = block[:, *(cells - cells.min(axis=0)).T].astype(float)
    if calendar is None:
        if not dated and len(values) != 12:
            raise InputError(spec.file, f"it has {len(values)} undated bands", "Set `start`, or give 12 mean months.")
        months = pd.date_range(first, periods=len(values), freq="MS")
        calendar = np.column_stack([months.year, months.month, months.days_in_month])
    if np.isnan(values).any() or values.min() < -100:
        raise InputError(
            spec.file, "it has cells without a value over the catchments", "Fill them: none is read as zero."
        )
    return Sampled(*_to_months(spec, calendar, np.maximum(values, 0), unit), cell_of_point, dated)


def _to_months(spec: ClimateGrid, calendar: Array, values: Array, unit: str) -> tuple[pd.DatetimeIndex, Array]:
    months = pd.to_datetime({"year": calendar[:, 0], "month": calendar[:, 1], "day": 1})
    groups = pd.DataFrame(values).groupby(months)
    days, steps = pd.Series(calendar[:, 2]).groupby(months).first(), groups.size()
    depth = (
        groups.mean().mul(days * _MM_A_DAY[unit], axis=0)
        if unit in _MM_A_DAY
        else groups.sum() * (1000 if unit == "m" else 1)
    )
    if steps.max() > 1:
        depth = depth[steps >= days * round(steps.median() / days.median())]
    if len(depth) < 12 or len(depth) != len(pd.date_range(depth.index[0], depth.index[-1], freq="MS")):
        raise InputError(spec.file, "it lacks an unbroken run of 12 or more whole months", "Fill or trim it.")
    return pd.DatetimeIndex(depth.index), depth.to_numpy()
