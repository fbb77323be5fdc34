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
from headpond.inputs.grids.netcdf_grid import NETCDF_SUFFIXES, NetcdfGrid, open_grid
from headpond.inputs.grids.running_totals import daily_restart, step_totals
from headpond.inputs.grids.sampling import cells_under, is_on_raster, values_at, window_around, wkt_of
from headpond.inputs.grids.units import Metadata, grid_unit, part_of_runoff
from headpond.inputs.inventory import Role
from headpond.inputs.netcdf import HUGE
from headpond.inputs.netcdf_time import Periods, is_time, periods_of, whole_months
from headpond.inputs.series.clock import UNDATED_YEAR
from headpond.notices import Notice
from headpond.text import require_file
from headpond.units import Array

# These mean "no value" even where the file does not say so.
_NO_DATA_CODES = np.array(
    [-99, -99.9, -999, -999.9, -9999, -9999.9, -99999, -32767, -32768, 9999, 32767, 65535, 99999], dtype="float32"
)
_VALUES_AT_ONCE = 20_000_000  # Bounds the memory that an hourly grid takes.
_PREVIEW_CELLS = 400  # Bounds the work of a preview.
_NOTABLE_NEGATIVE_SHARE = 0.01  # Of the total depth. A judgement.

ChooseCells = Callable[[str | None, Affine, tuple[int, ...]], Array]
"""Given a grid's CRS, transform and shape, returns the row and column of each cell to read."""


@dataclass(frozen=True)
class Sampled:
    """Millimetres by month and grid cell, and the cell under each point."""

    months: pd.DatetimeIndex
    depth_mm: Array
    cell_of_point: Array
    dated: bool  # False for a mean year.
    unit: str
    gaps: int  # Months in which a cell had no value.
    notices: tuple[Notice, ...]


@dataclass(frozen=True)
class _Steps:
    """One variable's numbers as the file has them, by step and cell. `periods` is None if it has no dates."""

    values: Array
    periods: Periods | None
    metadata: Metadata


@dataclass(frozen=True)
class _Monthly:
    """Millimetres by month and cell, with NaN in the gaps. `unit` is the one that the file was read in."""

    months: pd.DatetimeIndex
    depth_mm: Array
    unit: str
    notices: list[Notice]


def _periods_of_grid(grid: NetcdfGrid, spec: ClimateGrid) -> Periods | None:
    if len(grid.layers) != 1:
        raise InputError(spec.file, "it needs one time dimension beside x and y", "Select one level or member.")
    dimensions = (grid.layers[0],)
    times = {name: time for name, time in grid.variables.items() if time.dimensions == dimensions and is_time(time)}
    if not times:
        return None
    # In a file from GRIB, `time` may be the start of the forecast, and `valid_time` is the time of the value.
    name = "valid_time" if "valid_time" in times else next(iter(times))
    return periods_of(spec.file, times[name], grid.variables)


def _from_netcdf(spec: ClimateGrid, name: str | None, choose_cells: ChooseCells) -> _Steps:
    with open_grid(spec.file, name) as grid:
        periods = _periods_of_grid(grid, spec)
        cells = choose_cells(grid.crs, grid.transform, grid.shape)
        rows, cols = window_around(cells)
        cells_in_window = int((rows.stop - rows.start) * (cols.stop - cols.start))
        steps_at_once = max(_VALUES_AT_ONCE // cells_in_window, 1)
        blocks = []
        for first in range(0, grid.sizes[grid.layers[0]], steps_at_once):
            steps = slice(first, first + steps_at_once)
            blocks.append(values_at(cells, grid.read(rows, cols, steps)))
        metadata = Metadata(grid.variable.name, grid.variable.unit, grid.variable.attributes, grid.file_attributes)
        return _Steps(np.vstack(blocks), periods, metadata)


def _from_raster(spec: ClimateGrid, choose_cells: ChooseCells) -> _Steps:
    """Each band is a month, and its value = stored × the band's scale + the band's offset."""
    with open_raster(spec.file) as dataset:
        cells = choose_cells(wkt_of(dataset), dataset.transform, dataset.shape)
        window = dataset.read(window=Window.from_slices(*window_around(cells)), masked=True)
        stored = np.ma.filled(values_at(cells, window).astype(float), np.nan)
        stored = np.where(np.abs(stored) < HUGE, stored, np.nan)
        values = stored * np.array(dataset.scales)[:, None] + np.array(dataset.offsets)[:, None]
        return _Steps(values, None, Metadata(unit=dataset.units[0] or ""))


def _read_variables(spec: ClimateGrid, choose_cells: ChooseCells) -> list[_Steps]:
    require_file(spec.file)
    if spec.file.suffix.lower() not in NETCDF_SUFFIXES:
        return [_from_raster(spec, choose_cells)]
    names = spec.variable or (None,)  # None stands for the file's only grid.
    return [_from_netcdf(spec, name, choose_cells) for name in names]


def _months_of_bands(count: int, spec: ClimateGrid) -> Periods:
    """Bands with no dates are months from `start`, or else the twelve of a mean year."""
    if spec.start is None and count != 12:
        raise InputError(spec.file, f"it has {count} undated bands", "Set `start`, or give 12 mean months.")
    start = spec.start or f"{UNDATED_YEAR}-01"
    year, month = map(int, start.split("-"))
    return whole_months(12 * year + month - 1 + np.arange(count))


def _in_time_order(steps: _Steps, spec: ClimateGrid) -> tuple[Array, Periods]:
    periods = steps.periods
    if periods is None:
        return steps.values, _months_of_bands(len(steps.values), spec)
    order = np.argsort(periods.starts, kind="stable")
    return steps.values[order], replace(periods, starts=periods.starts[order], ends=periods.ends[order])


def _monthly(steps: _Steps, spec: ClimateGrid, role: Role) -> _Monthly:
    metadata = steps.metadata
    values, periods = _in_time_order(steps, spec)
    values = np.where(np.isin(values.astype("float32"), _NO_DATA_CODES), np.nan, values)
    restart_minute = daily_restart(values, periods.ending_at_stamps().ends)
    is_running = spec.accumulated
    if is_running is None:
        is_running = restart_minute is not None
    unit, unit_text, notices = grid_unit(spec, metadata, periods, role, is_running)
    if is_running:
        if periods.step_days > 1 or unit.per != "step":
            cause = f"running totals within each day cannot be in {unit_text}, or a month apart"
            mend = "Set `unit` to m or mm. If they are not running totals, set `accumulated: false`."
            raise InputError(spec.file, cause, mend)
        periods = periods.ending_at_stamps()
        values = step_totals(spec.file, values, periods, restart_minute or 0)
        text = f"{spec.file.name}: its values are read as running totals within each day, as in ERA5-Land."
        notices.append(Notice("input_interpreted", text))
    elif periods.step_days < 1 and (metadata.is_ecmwf or metadata.is_gldas_sum):
        periods = periods.ending_at_stamps()  # Both producers stamp a sum at the end of its hours.
    months, depth_mm = monthly_mm(spec.file, values, periods, unit)
    return _Monthly(months, depth_mm, unit_text, notices)


def _summed(variables: list[_Steps], spec: ClimateGrid, role: Role) -> _Monthly:
    """The sum of the variables, such as surface and subsurface runoff, with the first one's unit and notices."""
    total = _monthly(variables[0], spec, role)
    for steps in variables[1:]:
        other = _monthly(steps, spec, role)
        if not other.months.equals(total.months):
            raise InputError(spec.file, "its variables cover different months", "Name those of one time axis.")
        total = replace(total, depth_mm=total.depth_mm + other.depth_mm)
    return total


def _positive(depth_mm: Array, spec: ClimateGrid, role: Role) -> tuple[Array, list[Notice]]:
    """Evaporation that is mostly negative has its sign reversed. Any depth that is still negative becomes zero."""
    name = spec.file.name
    notices = []
    if np.nansum(depth_mm) < 0:
        if role != "evaporation":
            raise InputError(spec.file, f"its values are mostly negative, which {role} cannot be", "Check `variable`.")
        depth_mm = -depth_mm
        text = f"{name}: its sign is reversed: its evaporation is negative, as ECMWF counts downward as positive."
        notices.append(Notice("input_interpreted", text))
    negative_mm = -np.nansum(np.minimum(depth_mm, 0))
    total_mm = np.nansum(np.abs(depth_mm))
    if negative_mm > _NOTABLE_NEGATIVE_SHARE * total_mm:
        text = f"{name}: {negative_mm / total_mm:.0%} of its depth is negative, and is read as zero."
        notices.append(Notice("unlikely_value", text))
    return np.maximum(depth_mm, 0), notices


def _cells_with_every_month(depth_mm: Array) -> Array:
    return np.asarray(~np.isnan(depth_mm).any(axis=0))


def _is_dated(steps: _Steps, spec: ClimateGrid) -> bool:
    if steps.periods is None:
        return spec.start is not None
    return not steps.periods.climatology


def _sample(spec: ClimateGrid, role: Role, choose_cells: ChooseCells) -> Sampled:
    """The chosen cells' depths, with their gaps filled. A calendar month that a cell lacks in every year stays NaN."""
    variables = _read_variables(spec, choose_cells)
    total = _summed(variables, spec, role)
    depth_mm, sign_notices = _positive(total.depth_mm, spec, role)
    notices = total.notices + sign_notices
    notices += part_of_runoff(spec.file.name, [steps.metadata.name for steps in variables])
    filled_mm = filled(total.months, depth_mm)
    was_filled = np.isnan(depth_mm[:, _cells_with_every_month(filled_mm)])
    gaps = int(was_filled.any(axis=1).sum())
    if gaps:
        text = f"{spec.file.name}: {gaps:,} of {len(total.months):,} months have gaps, and take their calendar means."
        notices.append(Notice("series_gaps", text))
    return Sampled(
        months=total.months,
        depth_mm=filled_mm,
        cell_of_point=np.arange(filled_mm.shape[1]),
        dated=_is_dated(variables[0], spec),
        unit=total.unit,
        gaps=gaps,
        notices=tuple(notices),
    )


def sample_depths(spec: ClimateGrid, role: Role, xy: Array, crs: str) -> Sampled:
    """The depths under the points `xy`, which are in `crs`. The grid must have values under them all."""
    cell_of_point = np.zeros(len(xy), dtype=int)  # Filled in once the file is open and its cells are known.

    def choose_cells(grid_crs: str | None, transform: Affine, shape: tuple[int, ...]) -> Array:
        cells = cells_under(spec.file, grid_crs, transform, shape, xy, crs)
        share_outside = (~is_on_raster(cells)).mean()
        if share_outside:
            cause = f"{share_outside:.0%} of the catchments lie outside it"
            raise InputError(spec.file, cause, "Use a grid that covers them.")
        distinct_cells, index_of_point = np.unique(cells, axis=0, return_inverse=True)
        cell_of_point[:] = index_of_point.ravel()
        return distinct_cells

    sampled = _sample(spec, role, choose_cells)
    if np.isnan(sampled.depth_mm).any():
        cause = "it has cells over the catchments that lack a month in every year"
        raise InputError(spec.file, cause, "Fill them: none is read as zero.")
    return replace(sampled, cell_of_point=cell_of_point)


def preview_depths(spec: ClimateGrid, role: Role, xy: Array, crs: str) -> Sampled:
    """For use before the catchments are known: some of the cells under the points, less any that have no values."""

    def choose_cells(grid_crs: str | None, transform: Affine, shape: tuple[int, ...]) -> Array:
        cells = cells_under(spec.file, grid_crs, transform, shape, xy, crs)
        cells = np.unique(cells[is_on_raster(cells)], axis=0)
        if not len(cells):
            raise InputError(spec.file, "the DEM lies outside it", "Use a grid that covers the catchments.")
        stride = len(cells) // _PREVIEW_CELLS + 1
        return cells[::stride]

    sampled = _sample(spec, role, choose_cells)
    is_whole = _cells_with_every_month(sampled.depth_mm)
    if not is_whole.any():
        raise InputError(spec.file, "it has no whole year of values over the DEM", "Fill it: no gap is read as zero.")
    return replace(sampled, depth_mm=sampled.depth_mm[:, is_whole], cell_of_point=np.arange(is_whole.sum()))
