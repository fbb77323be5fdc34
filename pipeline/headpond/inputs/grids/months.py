"""From the depths in a climate grid's steps to whole months, with their gaps counted and filled."""

from pathlib import Path

import numpy as np
import pandas as pd

from headpond.errors import InputError
from headpond.inputs.netcdf_time import Periods, month_starts, months_of
from headpond.inputs.series.clock import UNDATED_YEAR
from headpond.inputs.series.reader import MIN_MONTH_COVERAGE
from headpond.inputs.units.text import Unit
from headpond.units import Array

_WHOLE = 0.99  # A file that ends at 23:00 lacks an hour of its last month.


def _in_months(amounts: Array, periods: Periods, edges: Array) -> Array:
    """Each step's amount, shared among the months that it overlaps."""
    sums = np.vstack([np.zeros_like(amounts[:1]), np.cumsum(amounts, axis=0)])
    step = np.minimum(np.searchsorted(periods.ends, edges), len(amounts) - 1)
    share = np.clip((edges - periods.starts[step]) / (periods.ends - periods.starts)[step], 0, 1)
    return np.asarray(np.diff(sums[step] + share[:, None] * amounts[step], axis=0))


def monthly_mm(path: Path, values: Array, periods: Periods, unit: Unit) -> tuple[pd.DatetimeIndex, Array]:
    """By month and cell. A month with too few values is NaN, and part of a month at either end is left out."""
    if (periods.starts[1:] < periods.ends[:-1] - 1e-3).any():
        raise InputError(path, "some of its times appear twice", "Keep one step for each time.")
    first, last = months_of(np.array([periods.starts[0], periods.ends[-1] - 1e-3]), periods.calendar)
    edges = month_starts(np.arange(first, last + 2), periods.calendar)
    step_days, month_days = periods.ends - periods.starts, np.diff(edges)
    own_month = np.clip(np.searchsorted(edges, periods.starts + step_days / 2) - 1, 0, len(month_days) - 1)
    to_mm = 1000 * 86400 * step_days * unit.per_second(step_days * 24, month_days[own_month] * 24)
    depth_mm = _in_months(np.nan_to_num(values) * to_mm[:, None], periods, edges)
    covered = _in_months(~np.isnan(values) * step_days[:, None], periods, edges) / month_days[:, None]
    depth_mm = depth_mm / np.where(covered >= MIN_MONTH_COVERAGE, covered, np.nan)
    whole = np.flatnonzero(_in_months(step_days[:, None], periods, edges)[:, 0] >= _WHOLE * month_days)
    if len(whole) < 12:
        raise InputError(path, "it has under 12 whole months", "Give at least a year.")
    year, month = divmod(first + whole[0], 12)
    months = whole[-1] + 1 - whole[0]
    if not 1700 <= year <= 2260 - months / 12 and months > 12:
        raise InputError(path, f"its {months:,} months start in the year {year}", "Give years from 1700 to 2260.")
    start = f"{year if 1700 <= year <= 2250 else UNDATED_YEAR}-{month + 1:02}"
    return pd.date_range(start, periods=months, freq="MS"), depth_mm[whole[0] : whole[-1] + 1]


def filled(months: pd.DatetimeIndex, depth_mm: Array) -> Array:
    """A gap takes its cell's mean for that calendar month, if there is one."""
    means = pd.DataFrame(depth_mm).groupby(months.month).transform("mean").to_numpy()
    return np.where(np.isnan(depth_mm), means, depth_mm)
