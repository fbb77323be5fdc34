"""From the depths in a climate grid's steps to whole months, with their gaps filled.

Times are in days from the start of 2000, and months are numbered as in `netcdf_time`.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from headpond.errors import InputError
from headpond.inputs.netcdf_time import SECONDS_PER_DAY, Periods, month_starts, months_of
from headpond.inputs.series.clock import UNDATED_YEAR
from headpond.inputs.series.reader import MIN_MONTH_COVERAGE
from headpond.inputs.units.text import Unit
from headpond.units import Array

_MM_PER_M = 1000
_WHOLE_MONTH_SHARE = 0.99  # A file that ends at 23:00 lacks an hour of its last month.
_ROUNDING_DAYS = 1e-3  # Times are rounded to the minute, which is a little less than this.
# The dates of pandas run from 1677 to 2262.
_FIRST_YEAR = 1700
_LAST_YEAR = 2260
_LAST_SINGLE_YEAR = 2250  # A single year that starts later, or before the first, is taken to be undated.


def sums_between(amounts: Array, periods: Periods, edges: Array) -> Array:
    """Amounts by step and cell, summed by month or by day. A step that spans an edge is shared by its time.

    The mass curve at an edge = the sum of all earlier steps + the share of its own step that has passed × that
    step's amount. Each sum is the curve's rise between two edges.
    """
    sum_before_step = np.vstack([np.zeros_like(amounts[:1]), np.cumsum(amounts, axis=0)])
    step = np.minimum(np.searchsorted(periods.ends, edges), len(amounts) - 1)
    step_days = periods.ends - periods.starts
    share_passed = np.clip((edges - periods.starts[step]) / step_days[step], 0, 1)
    mass_curve = sum_before_step[step] + share_passed[:, None] * amounts[step]
    return np.asarray(np.diff(mass_curve, axis=0))


def mm_per_value(unit: Unit, periods: Periods, month_edges: Array) -> Array:
    """The depth that a value of 1 stands for in each step: mm = 1000 mm/m × 86,400 s/day × days × the unit in m/s."""
    step_days = periods.ends - periods.starts
    month_days = np.diff(month_edges)
    # A unit such as mm/month is spread over the month that holds the step's middle.
    middles = periods.starts + step_days / 2
    month = np.clip(np.searchsorted(month_edges, middles) - 1, 0, len(month_days) - 1)
    m_per_second = unit.per_second(step_days * 24, month_days[month] * 24)
    return np.asarray(_MM_PER_M * SECONDS_PER_DAY * step_days * m_per_second)


def _dates(path: Path, first_month: int, count: int) -> pd.DatetimeIndex:
    year, month = divmod(first_month, 12)
    if count > 12 and not _FIRST_YEAR <= year <= _LAST_YEAR - count / 12:
        cause = f"its {count:,} months start in the year {year}"
        raise InputError(path, cause, f"Give years from {_FIRST_YEAR} to {_LAST_YEAR}.")
    if not _FIRST_YEAR <= year <= _LAST_SINGLE_YEAR:
        year = UNDATED_YEAR
    return pd.date_range(f"{year}-{month + 1:02}", periods=count, freq="MS")


def months_spanned(path: Path, periods: Periods) -> tuple[int, Array]:
    """The number of the first month, and the edges of them all."""
    if (periods.starts[1:] < periods.ends[:-1] - _ROUNDING_DAYS).any():
        raise InputError(path, "some of its times appear twice", "Keep one step for each time.")
    first_and_last_day = np.array([periods.starts[0], periods.ends[-1] - _ROUNDING_DAYS])
    first_month, last_month = months_of(first_and_last_day, periods.calendar)
    return first_month, month_starts(np.arange(first_month, last_month + 2), periods.calendar)


def monthly_mm(path: Path, values: Array, periods: Periods, unit: Unit) -> tuple[pd.DatetimeIndex, Array]:
    """The months, and the depths by month and cell, from values by step and cell.

    A month's depth = the sum of its steps that have values ÷ the share of the month that they cover. It is NaN if they
    cover too little. Part of a month at either end of the record is left out.
    """
    first_month, month_edges = months_spanned(path, periods)
    month_days = np.diff(month_edges)
    step_days = (periods.ends - periods.starts)[:, None]

    step_mm = np.nan_to_num(values) * mm_per_value(unit, periods, month_edges)[:, None]
    sum_mm = sums_between(step_mm, periods, month_edges)
    days_with_values = sums_between(~np.isnan(values) * step_days, periods, month_edges)
    coverage = days_with_values / month_days[:, None]
    depth_mm = sum_mm / np.where(coverage >= MIN_MONTH_COVERAGE, coverage, np.nan)

    days_with_steps = sums_between(step_days, periods, month_edges)[:, 0]
    whole_months = np.flatnonzero(days_with_steps >= _WHOLE_MONTH_SHARE * month_days)
    if len(whole_months) < 12:
        raise InputError(path, "it has under 12 whole months", "Give at least a year.")
    depth_mm = depth_mm[whole_months[0] : whole_months[-1] + 1]
    return _dates(path, first_month + whole_months[0], len(depth_mm)), depth_mm


def filled(months: pd.DatetimeIndex, depth_mm: Array) -> Array:
    """A gap takes its cell's mean for that calendar month, if there is one."""
    means_mm = pd.DataFrame(depth_mm).groupby(months.month).transform("mean").to_numpy()
    return np.where(np.isnan(depth_mm), means_mm, depth_mm)


def yearly_total(months: pd.DatetimeIndex, depth_mm: Array) -> Array:
    """Each cell's sum of its twelve calendar means."""
    return np.asarray(pd.DataFrame(depth_mm).groupby(months.month).mean().sum())
