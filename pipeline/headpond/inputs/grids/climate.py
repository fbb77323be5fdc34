"""Monthly depths from climate grids, sampled at points."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from rasterio import Affine
from rasterio.windows import Window

from headpond.config.hydrology import ClimateGrid
from headpond.errors import InputError
from headpond.inputs.grids.dem import open_raster
from headpond.inputs.grids.months import filled, monthly_mm
from headpond.inputs.grids.sampling import cells_under, window_around
from headpond.inputs.grids.units import Source, daily_restart, grid_unit, part_of_runoff, step_totals
from headpond.inputs.inventory import Role
from headpond.inputs.netcdf import NetcdfGrid, open_grid
from headpond.inputs.netcdf_time import Periods, is_time, periods_of, whole_months
from headpond.inputs.series.clock import UNDATED_YEAR
from headpond.notices import Notice
from headpond.text import require_file
from headpond.units import Array

_CODES = (-99, -99.9, -999, -999.9, -9999, -9999.9, -99999, -32767, -32768, 9999, 32767, 65535, 99999)
_VALUES_AT_ONCE = 20_000_000  # Bounds the memory that an hourly grid takes.
_NOTABLE_CLIPPING = 0.01  # Of the total depth.

Choose = Callable[[str | None, Affine, tuple[int, ...]], Array]
"""Given a grid's CRS, transform and shape, returns the rows and columns of the cells to read."""


@dataclass(frozen=True)
class Sampled:
    """Millimetres by month and grid cell, and the cell under each point."""

    months: pd.DatetimeIndex
    depth_mm: Array
    cell_of_point: Array
    dated: bool
    unit: str
    gaps: int  # Months in which a cell had no value.
    notices: tuple[Notice, ...]


@dataclass(frozen=True)
class _Steps:
    """The file's own numbers, by step and cell. `periods` is None if it has no dates."""

    values: Array
    periods: Periods | None
    source: Source


def _time_of(grid: NetcdfGrid, spec: ClimateGrid) -> Periods | None:
    if len(grid.layers) != 1:
        raise InputError(spec.file, "it needs one time dimension beside x and y", "Select one level or member.")
    times = [v for v in grid.variables.values() if v.dimensions == (grid.layers[0],) and is_time(v)]
    time = next((v for v in times if v.name == "valid_time"), times[0] if times else None)
    return periods_of(spec.file, time, grid.variables) if time else None


def _from_netcdf(spec: ClimateGrid, name: str | None, choose: Choose) -> _Steps:
    with open_grid(spec.file, name) as grid:
        periods = _time_of(grid, spec)
        cells = choose(grid.crs, grid.transform, grid.shape)
        (rows, cols), within = window_around(cells), (cells - cells.min(axis=0)).T
        count = max(_VALUES_AT_ONCE // int(np.prod(np.ptp(cells, axis=0) + 1)), 1)
        starts = range(0, grid.sizes[grid.layers[0]], count)
        values = np.vstack([grid.read(rows, cols, slice(start, start + count))[:, *within] for start in starts])
        variable = grid.variable
        return _Steps(values, periods, Source(variable.name, variable.unit, variable.attributes, grid.file_attributes))


def _from_raster(spec: ClimateGrid, choose: Choose) -> _Steps:
    with open_raster(spec.file) as dataset:
        cells = choose(dataset.crs and dataset.crs.to_wkt(), dataset.transform, dataset.shape)
        block = dataset.read(window=Window.from_slices(*window_around(cells)), masked=True)
        values = block[:, *(cells - cells.min(axis=0)).T].astype(float).filled(np.nan)
        values = np.where(np.abs(values) < 1e19, values, np.nan)
        values = values * np.array(dataset.scales)[:, None] + np.array(dataset.offsets)[:, None]
        return _Steps(values, None, Source(unit=dataset.units[0] or ""))


def _in_order(steps: _Steps, spec: ClimateGrid) -> tuple[Array, Periods]:
    values = np.where(np.isin(steps.values.astype("float32"), np.array(_CODES, "float32")), np.nan, steps.values)
    if steps.periods is not None:
        order = np.argsort(steps.periods.starts, kind="stable")
        return values[order], replace(steps.periods, starts=steps.periods.starts[order], ends=steps.periods.ends[order])
    if spec.start is None and len(values) != 12:
        raise InputError(spec.file, f"it has {len(values)} undated bands", "Set `start`, or give 12 mean months.")
    year, month = map(int, (spec.start or f"{UNDATED_YEAR}-01").split("-"))
    return values, whole_months(12 * year + month - 1 + np.arange(len(values)))


def _depths(steps: _Steps, spec: ClimateGrid, role: Role) -> tuple[pd.DatetimeIndex, Array, str, list[Notice]]:
    (values, periods), source = _in_order(steps, spec), steps.source
    restart_minute = daily_restart(values, periods.ending_at_stamps().ends)
    running = restart_minute is not None if spec.accumulated is None else spec.accumulated
    unit, words, notices = grid_unit(spec, source, periods, role, running)
    if running and (periods.step_days > 1 or unit.per != "step"):
        mend = "Set `unit` to m or mm. If they are not running totals, set `accumulated: false`."
        raise InputError(spec.file, f"running totals within each day cannot be in {words}, or a month apart", mend)
    if running or (periods.step_days < 1 and (source.is_ecmwf or source.is_gldas_sum)):
        periods = periods.ending_at_stamps()
    if running:
        values = step_totals(spec, values, periods, restart_minute or 0)
        text = f"{spec.file.name}: its values are read as running totals within each day, as in ERA5-Land."
        notices.append(Notice("input_interpreted", text))
    return *monthly_mm(spec.file, values, periods, unit), words, notices


def _positive(depth_mm: Array, spec: ClimateGrid, role: Role) -> tuple[Array, list[Notice]]:
    notices, name = [], spec.file.name
    if np.nansum(depth_mm) < 0:
        if role != "evaporation":
            raise InputError(spec.file, f"its values are mostly negative, which {role} cannot be", "Check `variable`.")
        depth_mm = -depth_mm
        text = f"{name}: its sign is reversed: its evaporation is negative, as ECMWF counts downward as positive."
        notices.append(Notice("input_interpreted", text))
    if (clipped := -np.nansum(np.minimum(depth_mm, 0))) > _NOTABLE_CLIPPING * np.nansum(np.abs(depth_mm)):
        share = clipped / np.nansum(np.abs(depth_mm))
        notices.append(Notice("unlikely_value", f"{name}: {share:.0%} of its depth is negative, and is read as zero."))
    return np.maximum(depth_mm, 0), notices


def _sample(spec: ClimateGrid, role: Role, choose: Choose) -> Sampled:
    """A cell that lacks a calendar month in every year is NaN."""
    require_file(spec.file)
    if spec.file.suffix.lower() in (".nc", ".nc4"):
        parts = [_from_netcdf(spec, name, choose) for name in spec.variable or (None,)]
    else:
        parts = [_from_raster(spec, choose)]
    months, depth_mm, words, notices = _depths(parts[0], spec, role)
    for part in parts[1:]:
        other_months, other_mm, _, _ = _depths(part, spec, role)
        if not other_months.equals(months):
            raise InputError(spec.file, "its variables cover different months", "Name those of one time axis.")
        depth_mm = depth_mm + other_mm
    depth_mm, signs = _positive(depth_mm, spec, role)
    whole_mm = filled(months, depth_mm)
    notices += signs + part_of_runoff(spec.file.name, [part.source.name for part in parts])
    if gaps := int(np.isnan(depth_mm[:, ~np.isnan(whole_mm).any(axis=0)]).any(axis=1).sum()):
        text = f"{spec.file.name}: {gaps:,} of {len(months):,} months have gaps, and take their calendar means."
        notices.append(Notice("series_gaps", text))
    dated = not parts[0].periods.climatology if parts[0].periods else spec.start is not None
    return Sampled(months, whole_mm, np.arange(whole_mm.shape[1]), dated, words, gaps, tuple(notices))


def sample_depths(spec: ClimateGrid, role: Role, xy: Array, crs: str) -> Sampled:
    """The grid must have values under all the points."""
    cell_of_point = np.zeros(len(xy), dtype=int)

    def choose(grid_crs: str | None, transform: Affine, shape: tuple[int, ...]) -> Array:
        cells = cells_under(spec.file, grid_crs, transform, shape, xy, crs)
        if share := (cells[:, 0] < 0).mean():
            raise InputError(spec.file, f"{share:.0%} of the catchments lie outside it", "Use a grid that covers them.")
        distinct, inverse = np.unique(cells, axis=0, return_inverse=True)
        cell_of_point[:] = inverse.ravel()
        return distinct

    sampled = _sample(spec, role, choose)
    if np.isnan(sampled.depth_mm).any():
        cause = "it has cells over the catchments that lack a month in every year"
        raise InputError(spec.file, cause, "Fill them: none is read as zero.")
    return replace(sampled, cell_of_point=cell_of_point)


def preview_depths(spec: ClimateGrid, role: Role, xy: Array, crs: str) -> Sampled:
    """Before the catchments are known: some of the cells under the points, less any that have no values."""

    def choose(grid_crs: str | None, transform: Affine, shape: tuple[int, ...]) -> Array:
        cells = cells_under(spec.file, grid_crs, transform, shape, xy, crs)
        if not len(cells := np.unique(cells[cells[:, 0] >= 0], axis=0)):
            raise InputError(spec.file, "the DEM lies outside it", "Use a grid that covers the catchments.")
        return cells[:: len(cells) // 400 + 1]

    sampled = _sample(spec, role, choose)
    if not (whole := ~np.isnan(sampled.depth_mm).any(axis=0)).any():
        raise InputError(spec.file, "it has no whole year of values over the DEM", "Fill it: no gap is read as zero.")
    return replace(sampled, depth_mm=sampled.depth_mm[:, whole], cell_of_point=np.arange(whole.sum()))
