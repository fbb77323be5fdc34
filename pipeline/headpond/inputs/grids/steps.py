"""A climate grid's values in its own time steps, at chosen cells, and the depth that each stands for."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from rasterio import Affine
from rasterio.windows import Window

from headpond.config.hydrology import ClimateGrid
from headpond.errors import InputError
from headpond.inputs.grids.dem import open_raster
from headpond.inputs.grids.netcdf_grid import NETCDF_SUFFIXES, NetcdfGrid, open_grid
from headpond.inputs.grids.running_totals import daily_restart, step_totals
from headpond.inputs.grids.sampling import values_at, window_around, wkt_of
from headpond.inputs.grids.units import Metadata, grid_unit
from headpond.inputs.inventory import Role
from headpond.inputs.netcdf import HUGE
from headpond.inputs.netcdf_time import Periods, is_time, periods_of, whole_months
from headpond.inputs.series.clock import UNDATED_YEAR
from headpond.inputs.units.text import Unit
from headpond.notices import Notice
from headpond.text import require_file
from headpond.units import Array

# These mean "no value" even where the file does not say so.
_NO_DATA_CODES = np.array(
    [-99, -99.9, -999, -999.9, -9999, -9999.9, -99999, -32767, -32768, 9999, 32767, 65535, 99999], dtype="float32"
)
_VALUES_AT_ONCE = 20_000_000  # Bounds the memory that an hourly grid takes.

ChooseCells = Callable[[str | None, Affine, tuple[int, ...]], Array]
"""Given a grid's CRS, transform and shape, returns the row and column of each cell to read."""


@dataclass(frozen=True)
class GridSteps:
    """One variable's numbers as the file has them, by step and cell. `periods` is None if it has no dates."""

    values: Array
    periods: Periods | None
    metadata: Metadata


@dataclass(frozen=True)
class StepDepths:
    """Each step's own amount, in time order and with NaN in the gaps."""

    values: Array
    periods: Periods
    unit: Unit
    unit_text: str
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


def from_netcdf(
    spec: ClimateGrid, name: str | None, choose_cells: ChooseCells, merged: Callable[[Array], Array] = np.asarray
) -> GridSteps:
    """`merged` turns the values of some steps, by cell, into those of fewer columns."""
    with open_grid(spec.file, name) as grid:
        periods = _periods_of_grid(grid, spec)
        cells = choose_cells(grid.crs, grid.transform, grid.shape)
        rows, cols = window_around(cells)
        cells_in_window = int((rows.stop - rows.start) * (cols.stop - cols.start))
        steps_at_once = max(_VALUES_AT_ONCE // cells_in_window, 1)
        blocks = []
        for first in range(0, grid.sizes[grid.layers[0]], steps_at_once):
            steps = slice(first, first + steps_at_once)
            blocks.append(merged(values_at(cells, grid.read(rows, cols, steps))))
        metadata = Metadata(grid.variable.name, grid.variable.unit, grid.variable.attributes, grid.file_attributes)
        return GridSteps(np.vstack(blocks), periods, metadata)


def _from_raster(spec: ClimateGrid, choose_cells: ChooseCells) -> GridSteps:
    """Each band is a month, and its value = stored × the band's scale + the band's offset."""
    with open_raster(spec.file) as dataset:
        cells = choose_cells(wkt_of(dataset), dataset.transform, dataset.shape)
        window = dataset.read(window=Window.from_slices(*window_around(cells)), masked=True)
        stored = np.ma.filled(values_at(cells, window).astype(float), np.nan)
        stored = np.where(np.abs(stored) < HUGE, stored, np.nan)
        values = stored * np.array(dataset.scales)[:, None] + np.array(dataset.offsets)[:, None]
        return GridSteps(values, None, Metadata(unit=dataset.units[0] or ""))


def read_variables(spec: ClimateGrid, choose_cells: ChooseCells) -> list[GridSteps]:
    require_file(spec.file)
    if spec.file.suffix.lower() not in NETCDF_SUFFIXES:
        return [_from_raster(spec, choose_cells)]
    names = spec.variable or (None,)  # None stands for the file's only grid.
    return [from_netcdf(spec, name, choose_cells) for name in names]


def _months_of_bands(count: int, spec: ClimateGrid) -> Periods:
    """Bands with no dates are months from `start`, or else the twelve of a mean year."""
    if spec.start is None and count != 12:
        raise InputError(spec.file, f"it has {count} undated bands", "Set `start`, or give 12 mean months.")
    start = spec.start or f"{UNDATED_YEAR}-01"
    year, month = map(int, start.split("-"))
    return whole_months(12 * year + month - 1 + np.arange(count))


def in_time_order(steps: GridSteps, spec: ClimateGrid) -> tuple[Array, Periods]:
    """With NaN for the codes that mean no value."""
    values = np.where(np.isin(steps.values.astype("float32"), _NO_DATA_CODES), np.nan, steps.values)
    periods = steps.periods
    if periods is None:
        return values, _months_of_bands(len(values), spec)
    order = np.argsort(periods.starts, kind="stable")
    return values[order], replace(periods, starts=periods.starts[order], ends=periods.ends[order])


def step_depths(steps: GridSteps, spec: ClimateGrid, role: Role) -> StepDepths:
    metadata = steps.metadata
    values, periods = in_time_order(steps, spec)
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
    return StepDepths(values, periods, unit, unit_text, notices)
