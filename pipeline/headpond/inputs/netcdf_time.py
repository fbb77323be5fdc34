"""The period that each time step of a NetCDF file covers, on the file's own calendar.

Times are in days from the start of 2000. A month's number is 12 × year + month − 1, so March 2000 is 24,002.
"""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import cftime
import numpy as np

from headpond.errors import InputError
from headpond.inputs.netcdf import Variable
from headpond.units import Array

MINUTES_PER_DAY = 1440
SECONDS_PER_DAY = 86400
_EPOCH = "days since 2000-01-01"
_TIME_UNIT = re.compile(r"\s*(?P<unit>\w+) since (?P<year>-?\d+)-(?P<month>\d+)", re.IGNORECASE)  # "hours since 1900-1"
_CALENDAR_SPELLINGS = {"360": "360_day", "365": "noleap", "no_leap": "noleap", "365_days": "noleap"}
REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
_SHORTEST_MONTH_DAYS = 28
_LONGEST_MONTH_DAYS = 32  # With a day to spare, for stamps that move within their months.
_LONGEST_STEP = 1.4  # Times the usual. Ten-day steps vary by less, and a step that is left out doubles one.
_NOMINAL_BEFORE_DAY = -300 * 366  # A judgement: one year of data from before about 1700 is a mean year.


@dataclass(frozen=True)
class Periods:
    """The start and end of each step, in days from the start of 2000."""

    starts: Array
    ends: Array
    calendar: str = "proleptic_gregorian"
    bounded: bool = False  # The file gave each step's start and end.
    climatology: bool = False  # A mean year, whose dates are nominal.

    @property
    def step_days(self) -> float:
        return float(np.median(self.ends - self.starts))

    @property
    def monthly(self) -> bool:
        return self.step_days >= _SHORTEST_MONTH_DAYS

    def ending_at_stamps(self) -> "Periods":
        """The periods if each stamp marks its step's end: new start = stamp − (end − start). Bounds are kept."""
        if self.bounded:
            return self
        return Periods(2 * self.starts - self.ends, self.starts, self.calendar)


@contextmanager
def _year_zero_allowed() -> Iterator[None]:
    """Mean years are often dated in the year 0, which cftime warns of."""
    with warnings.catch_warnings(action="ignore", category=cftime.CFWarning):
        yield


@_year_zero_allowed()
def month_starts(months: Array, calendar: str) -> Array:
    """The day on which each month starts, from the months' numbers."""
    dates = [cftime.datetime(month // 12, month % 12 + 1, 1, calendar=calendar, has_year_zero=True) for month in months]
    return np.asarray(cftime.date2num(dates, _EPOCH, calendar, has_year_zero=True), dtype=float)


@_year_zero_allowed()
def months_of(days: Array, calendar: str) -> Array:
    """The number of the month that holds each day."""
    dates = cftime.num2date(days, _EPOCH, calendar, has_year_zero=True)
    return np.array([12 * date.year + date.month - 1 for date in dates])


def whole_months(months: Array, calendar: str = "proleptic_gregorian") -> Periods:
    return Periods(month_starts(months, calendar), month_starts(months + 1, calendar), calendar)


def is_time(variable: Variable) -> bool:
    return len(variable.shape) == 1 and bool(_TIME_UNIT.match(variable.unit))


def _days_from_months(values: Array, first_month: int, calendar: str) -> Array:
    """For "months since". CF's month is a twelfth of a year, but files mean the calendar's."""
    whole = np.floor(values + 1e-6)  # 2.9999999 is meant to be 3.
    fraction = np.maximum(values - whole, 0)
    starts = month_starts(first_month + whole.astype(int), calendar)
    return np.asarray(starts + fraction * _SHORTEST_MONTH_DAYS)  # So that the stamp stays within its month.


@_year_zero_allowed()
def _days(values: Array, unit: str, calendar: str) -> Array:
    """Times in a unit such as "hours since 1900-01-01", as days from the start of 2000."""
    since = _TIME_UNIT.match(unit)
    assert since is not None
    year = int(since["year"])
    if since["unit"].lower().startswith("month"):
        return _days_from_months(values, 12 * year + int(since["month"]) - 1, calendar)
    # The axis is linear, so two dates place them all: day = first day + (value − first value) × the unit in days.
    first_value = values.min()
    has_year_zero = True if year == 0 else None  # None leaves it to the calendar.
    first_date, next_date = cftime.num2date([first_value, first_value + 1], unit, calendar, has_year_zero=has_year_zero)
    first_day = cftime.date2num(first_date, _EPOCH, calendar)
    unit_seconds = (next_date - first_date).total_seconds()
    days = first_day + (values - first_value) * unit_seconds / SECONDS_PER_DAY
    return np.asarray(np.round(days * MINUTES_PER_DAY) / MINUTES_PER_DAY)


def _dekads(days: Array, calendar: str) -> Periods | None:
    """Days 1 to 10, 11 to 20, and 21 to the month's end, if every stamp has the same place in its dekad."""
    months = whole_months(months_of(days, calendar), calendar)
    dekad = np.minimum((days - months.starts) // 10, 2)
    starts = months.starts + 10 * dekad
    ends = np.where(dekad < 2, starts + 10, months.ends)
    # A stamp may be on the first, the middle or the last day, so its place is measured from both ends.
    if np.ptp(days - starts) <= 1 or np.ptp(ends - days) <= 1:
        return Periods(starts, ends, calendar)
    return None


def _from_stamps(path: Path, stamps: Array, calendar: str) -> Periods:
    """Each step is the month or the dekad that holds its stamp, or else runs from its stamp to the next."""
    intervals = np.diff(np.unique(stamps))
    usual_days = float(np.median(intervals)) if len(intervals) else 30.0
    if usual_days > _LONGEST_MONTH_DAYS:
        raise InputError(path, f"its steps are {usual_days:g} days apart", "Give monthly or shorter steps.")
    if usual_days >= _SHORTEST_MONTH_DAYS:
        return whole_months(months_of(stamps, calendar), calendar)
    starts = np.floor(stamps) if usual_days >= 1 else stamps  # A day's total may be stamped at noon.
    if 10 <= usual_days <= 11 and (dekads := _dekads(starts, calendar)):
        return dekads
    distinct = np.unique(starts)
    days_to_next = np.append(np.diff(distinct), usual_days)[np.searchsorted(distinct, starts)]
    # A step before a gap does not stretch across it.
    step_days = np.where(days_to_next <= _LONGEST_STEP * usual_days, days_to_next, usual_days)
    return Periods(starts, starts + step_days, calendar)


def _from_bounds(edges: Array, by_stamps: Periods) -> Periods:
    """The periods that the file's bounds give, if they are as long as the stamps say. `edges` has two for each step."""
    calendar = by_stamps.calendar
    starts, ends = np.sort(edges.reshape(-1, 2), axis=1).T
    usual_days = np.median(ends - starts)
    # A monthly mean of daily values may be bounded by the first and the last of their stamps.
    if by_stamps.monthly and 26 <= usual_days <= _LONGEST_MONTH_DAYS:
        months = months_of((starts + ends) / 2, calendar)
        return replace(whole_months(months, calendar), bounded=True)
    if np.isclose(usual_days, by_stamps.step_days):
        return Periods(starts, ends, calendar, bounded=True)
    return by_stamps  # A climatology's bounds span years, and those of an instant span nothing.


def _bounds_of(time: Variable, variables: dict[str, Variable]) -> Variable | None:
    for name in (time.attributes.get("bounds"), f"{time.name}_bnds", f"{time.name}_bounds"):
        if name in variables and variables[name].shape == (*time.shape, 2):
            return variables[name]
    return None


def _periods(path: Path, time: Variable, variables: dict[str, Variable]) -> Periods:
    calendar = str(time.attributes.get("calendar", "standard")).lower()
    calendar = _CALENDAR_SPELLINGS.get(calendar, calendar)
    bounds = _bounds_of(time, variables)
    try:
        stamps = _days(time.read(), time.unit, calendar)
        by_stamps = _from_stamps(path, stamps, calendar)
        if bounds is None or np.isnan(bounds.read()).any():
            return by_stamps
        bounds_unit = bounds.unit if _TIME_UNIT.match(bounds.unit) else time.unit
        edges = _days(bounds.read().ravel(), bounds_unit, calendar)
    except (ValueError, OverflowError, TypeError) as error:
        cause = f"its times in '{time.unit}' cannot be read ({error})"
        raise InputError(path, cause, "Give it a CF time axis.") from None
    return _from_bounds(edges, by_stamps)


def periods_of(path: Path, time: Variable, variables: dict[str, Variable]) -> Periods:
    """From the time axis's bounds, if it has any that fit its stamps, and else from its stamps."""
    periods = _periods(path, time, variables)
    has_nominal_dates = "climatology" in time.attributes or periods.starts.min() < _NOMINAL_BEFORE_DAY
    is_one_year = periods.ends.max() - periods.starts.min() <= 366
    return replace(periods, climatology=has_nominal_dates and is_one_year)


def stamps_of(path: Path, time: Variable, variables: dict[str, Variable]) -> Array:
    """The start of each step, as a date."""
    periods = periods_of(path, time, variables)
    if periods.calendar not in REAL_CALENDARS:
        raise InputError(path, f"its calendar is {periods.calendar}", "Give a station's record on the real calendar.")
    minutes = np.round(periods.starts * MINUTES_PER_DAY).astype("timedelta64[m]")
    return np.datetime64("2000-01-01") + minutes
