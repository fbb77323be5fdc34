"""The period that each time step of a NetCDF file covers, on the file's own calendar."""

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

_EPOCH = "days since 2000-01-01"
_SINCE = re.compile(r"\s*(\w+) since (-?\d+)-(\d+)", re.IGNORECASE)
_CALENDARS = {"360": "360_day", "365": "noleap", "no_leap": "noleap", "365_days": "noleap"}
_LONGEST_STEP = 1.4  # Times the usual. Ten-day steps vary by less, and a step that is left out doubles one.


@dataclass(frozen=True)
class Periods:
    """Days from the start of 2000."""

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
        return self.step_days >= 28

    def ending_at_stamps(self) -> "Periods":
        return self if self.bounded else Periods(2 * self.starts - self.ends, self.starts, self.calendar)


@contextmanager
def _year_zero_allowed() -> Iterator[None]:
    """Mean years are often put there, which CF frowns on."""
    with warnings.catch_warnings(action="ignore", category=cftime.CFWarning):
        yield


@_year_zero_allowed()
def month_starts(months: Array, calendar: str) -> Array:
    """Months are counted as 12 × year + month − 1."""
    dates = [cftime.datetime(month // 12, month % 12 + 1, 1, calendar=calendar, has_year_zero=True) for month in months]
    return np.asarray(cftime.date2num(dates, _EPOCH, calendar, has_year_zero=True), dtype=float)


@_year_zero_allowed()
def months_of(days: Array, calendar: str) -> Array:
    dates = cftime.num2date(days, _EPOCH, calendar, has_year_zero=True)
    return np.array([12 * date.year + date.month - 1 for date in dates])


def whole_months(months: Array, calendar: str = "proleptic_gregorian") -> Periods:
    return Periods(month_starts(months, calendar), month_starts(months + 1, calendar), calendar)


def is_time(variable: Variable) -> bool:
    return len(variable.shape) == 1 and bool(_SINCE.match(variable.unit))


@_year_zero_allowed()
def _days(values: Array, unit: str, calendar: str) -> Array:
    since = _SINCE.match(unit)
    assert since is not None
    if since[1].lower().startswith("month"):  # CF's month is a twelfth of a year, but files mean the calendar's.
        months = 12 * int(since[2]) + int(since[3]) - 1 + np.floor(values + 1e-6).astype(int)
        starts = month_starts(months, calendar)
        return np.asarray(starts + np.maximum(values - np.floor(values + 1e-6), 0) * 28)
    # The axis is linear, so two dates place them all.
    pair = cftime.num2date([values.min(), values.min() + 1], unit, calendar, has_year_zero=int(since[2]) == 0 or None)
    first = cftime.date2num(pair[0], _EPOCH, calendar)
    days = first + (values - values.min()) * (pair[1] - pair[0]).total_seconds() / 86400
    return np.asarray(np.round(days * 1440) / 1440)


def _thirds_of_months(days: Array, calendar: str) -> Periods | None:
    """Ten-day steps may be stamped on their first, middle or last day."""
    months = whole_months(months_of(days, calendar), calendar)
    third = np.minimum((days - months.starts) // 10, 2)
    starts = months.starts + 10 * third
    ends = np.where(third < 2, starts + 10, months.ends)
    return Periods(starts, ends, calendar) if min(np.ptp(days - starts), np.ptp(ends - days)) <= 1 else None


def _from_stamps(path: Path, stamps: Array, calendar: str) -> Periods:
    gaps = np.diff(np.unique(stamps))
    usual = float(np.median(gaps)) if len(gaps) else 30.0
    if usual > 32:
        raise InputError(path, f"its steps are {usual:g} days apart", "Give monthly or shorter steps.")
    if usual >= 28:
        return whole_months(months_of(stamps, calendar), calendar)
    starts = np.floor(stamps) if usual >= 1 else stamps
    if 10 <= usual <= 11 and (ten_days := _thirds_of_months(starts, calendar)):
        return ten_days
    distinct = np.unique(starts)
    to_next = np.r_[np.diff(distinct), usual][np.searchsorted(distinct, starts)]
    return Periods(starts, starts + np.where(to_next <= _LONGEST_STEP * usual, to_next, usual), calendar)


def _periods(path: Path, time: Variable, variables: dict[str, Variable]) -> Periods:
    calendar = str(time.attributes.get("calendar", "standard")).lower()
    calendar = _CALENDARS.get(calendar, calendar)
    names = (time.attributes.get("bounds"), f"{time.name}_bnds", f"{time.name}_bounds")
    bounds = next((variables[n] for n in names if n in variables and variables[n].shape == (*time.shape, 2)), None)
    try:
        stamps = _days(time.read(), time.unit, calendar)
        by_stamps = _from_stamps(path, stamps, calendar)
        if bounds is None or np.isnan(bounds.read()).any():
            return by_stamps
        edges = _days(bounds.read().ravel(), bounds.unit if _SINCE.match(bounds.unit) else time.unit, calendar)
    except (ValueError, OverflowError, TypeError) as error:
        raise InputError(
            path, f"its times in '{time.unit}' cannot be read ({error})", "Give it a CF time axis."
        ) from None
    starts, ends = np.sort(edges.reshape(-1, 2), axis=1).T
    usual = np.median(ends - starts)
    if by_stamps.monthly and 26 <= usual <= 32:  # A mean of daily stamps may be bounded by the first and the last.
        middles = whole_months(months_of((starts + ends) / 2, calendar), calendar)
        return Periods(middles.starts, middles.ends, calendar, True)
    # A climatology's bounds span years, and those of an instant nothing.
    return Periods(starts, ends, calendar, True) if np.isclose(usual, by_stamps.step_days) else by_stamps


def periods_of(path: Path, time: Variable, variables: dict[str, Variable]) -> Periods:
    periods = _periods(path, time, variables)
    nominal = "climatology" in time.attributes or periods.starts.min() < -300 * 366
    return replace(periods, climatology=nominal and periods.ends.max() - periods.starts.min() <= 366)


def stamps_of(path: Path, time: Variable, variables: dict[str, Variable]) -> Array:
    """The start of each step, as a date."""
    periods = periods_of(path, time, variables)
    if periods.calendar not in ("standard", "gregorian", "proleptic_gregorian"):
        raise InputError(path, f"its calendar is {periods.calendar}", "Give a station's record on the real calendar.")
    return np.datetime64("2000-01-01") + np.round(periods.starts * 1440).astype("timedelta64[m]")
