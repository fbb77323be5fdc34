"""Daily precipitation and temperature from a NetCDF grid, under points.

A column is one cell, or, where the points lie in very many, the mean of a square block of them.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from rasterio import Affine
from scipy import sparse

from headpond.config.hydrology import ClimateGrid
from headpond.errors import InputError
from headpond.inputs.grids.months import mm_per_value, months_spanned, sums_between
from headpond.inputs.grids.netcdf_grid import open_grid
from headpond.inputs.grids.sampling import cells_under, is_on_raster, values_at, window_around
from headpond.inputs.grids.steps import GridSteps, from_netcdf, in_time_order, step_depths
from headpond.inputs.inventory import Quantity
from headpond.inputs.netcdf_time import REAL_CALENDARS, Periods
from headpond.inputs.units.temperature import extreme_notices, first_impossible, in_celsius, temperature_scale
from headpond.notices import Notice
from headpond.units import Array

NO_COLUMN = -1
LEAST_DAY_COVERAGE = 0.8  # A judgement.
_MOST_COLUMNS = 400  # Bounds the memory and the model's time.
_EPOCH = pd.Timestamp("2000-01-01")


@dataclass(frozen=True)
class DailyValues:
    """Millimetres or °C, by day and column, with NaN in the gaps."""

    days: pd.DatetimeIndex
    values: Array
    unit: str  # That the file was read in.
    notices: tuple[Notice, ...] = ()
    column_of_point: Array | None = None  # None for a series, which holds everywhere.
    layout: str = ""  # Of a series.
    heights_m: Array | None = None  # By column, if the file has them.


class _Columns:
    """Chooses the cells once the file is open, and merges their values."""

    def __init__(self, spec: ClimateGrid, xy: Array, crs: str, needed: int) -> None:
        self.spec, self.xy, self.crs, self.needed = spec, xy, crs, needed

    def choose(self, grid_crs: str | None, transform: Affine, shape: tuple[int, ...]) -> Array:
        cells = cells_under(self.spec.file, grid_crs, transform, shape, self.xy, self.crs)
        is_inside = is_on_raster(cells)
        if self.needed and not is_inside[: self.needed].all():
            cause = f"{1 - is_inside[: self.needed].mean():.0%} of the catchments lie outside it"
            raise InputError(self.spec.file, cause, "Use a grid that covers them, or run `headpond fetch`.")
        if not is_inside.any():
            raise InputError(self.spec.file, "the DEM lies outside it", "Use a grid that covers the catchments.")

        numbers = cells[:, 0] * shape[1] + cells[:, 1]
        chosen = np.unique(numbers[: self.needed] if self.needed else numbers[is_inside])
        rows, cols = np.divmod(chosen, shape[1])
        side, column = 1, np.arange(len(chosen))
        while column.max() >= _MOST_COLUMNS:
            side += 1
            column = np.unique(rows // side * shape[1] + cols // side, return_inverse=True)[1]
        self.shares = sparse.csr_array((1 / np.bincount(column)[column], (column, np.arange(len(chosen)))))
        place = np.minimum(np.searchsorted(chosen, numbers), len(chosen) - 1)
        self.of_point = np.where(chosen[place] == numbers, column[place], NO_COLUMN)
        self.cells, self.shape = np.column_stack([rows, cols]), shape
        return self.cells

    def merged(self, values: Array) -> Array:
        return np.asarray(self.shares @ values.T).T


def _heights_m(spec: ClimateGrid, name: str, columns: _Columns) -> Array:
    with open_grid(spec.file, name, "`heights`") as grid:
        if grid.shape != columns.shape or grid.layers or grid.variable.unit not in ("", "m", "metres", "meters"):
            raise InputError(spec.file, f"'{name}' is not one height in m for each cell", "Check `heights`.")
        heights_m = columns.merged(values_at(columns.cells, grid.read(*window_around(columns.cells)))[None])[0]
    if columns.needed and not np.isfinite(heights_m).all():
        raise InputError(spec.file, f"'{name}' lacks some cells over the catchments", "Fill them, or fetch it again.")
    return np.asarray(heights_m)


def _daily_means(spec: ClimateGrid, rates: Array, periods: Periods) -> tuple[pd.DatetimeIndex, Array]:
    edges = np.arange(np.floor(periods.starts[0]), np.ceil(periods.ends[-1]) + 1)
    step_days = (periods.ends - periods.starts)[:, None]
    coverage = sums_between(~np.isnan(rates) * step_days, periods, edges)
    sums = sums_between(np.nan_to_num(rates) * step_days, periods, edges)
    try:
        days = pd.date_range(_EPOCH + pd.Timedelta(days=edges[0]), periods=len(sums)).as_unit("ns")
    except (OverflowError, ValueError):
        raise InputError(spec.file, "its dates are out of range", "Give years from 1700 to 2260.") from None
    return days, sums / np.where(coverage >= LEAST_DAY_COVERAGE, coverage, np.nan)


def _require_days(spec: ClimateGrid, steps: GridSteps) -> None:
    periods = steps.periods
    if periods is None or periods.climatology or periods.step_days > 1.001:
        mend = "Give days or hours. Monthly rain goes under hydrology.soil."
        raise InputError(spec.file, "it has no dated days", mend)
    if periods.calendar not in REAL_CALENDARS:
        mend = "Convert it to the real calendar, or give measured weather with warming_c and precipitation_factor."
        raise InputError(spec.file, f"its calendar is {periods.calendar}", mend)


def daily_grid(
    spec: ClimateGrid, quantity: Quantity, xy: Array, crs: str, needed: int, heights: str | None
) -> DailyValues:
    """The cells under the first `needed` points are read, and it must cover those. With none, any that it has."""
    columns = _Columns(spec, xy, crs, needed)
    steps = from_netcdf(spec, spec.variable[0] if spec.variable else None, columns.choose, columns.merged)
    _require_days(spec, steps)
    if quantity == "precipitation":
        depths = step_depths(steps, spec, "rain")
        periods, unit, notices = depths.periods, depths.unit_text, depths.notices
        step_mm = depths.values * mm_per_value(depths.unit, periods, months_spanned(spec.file, periods)[1])[:, None]
        if np.nansum(step_mm) < 0:
            raise InputError(spec.file, "its values are mostly negative, which rain cannot be", "Check `variable`.")
        rates = np.maximum(step_mm, 0) / (periods.ends - periods.starts)[:, None]
    else:
        values, periods = in_time_order(steps, spec)
        months_spanned(spec.file, periods)  # Refuses a time that comes twice.
        unit = temperature_scale(spec.file, spec.unit, steps.metadata.unit)
        rates, notices = in_celsius(values, unit), extreme_notices(spec.file.name, [steps.metadata.name])
        if (index := first_impossible(rates)) is not None:
            cause = f"{values.flat[index]:g} {unit} is no temperature of the air"
            raise InputError(spec.file, cause, "Check its unit and `variable`.")
    heights_m = _heights_m(spec, heights, columns) if heights else None
    return DailyValues(*_daily_means(spec, rates, periods), unit, tuple(notices), columns.of_point, heights_m=heights_m)
