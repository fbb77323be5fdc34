"""Puts a series on even steps: months, days, or parts of a day.

    Rows                             Series
    1, 2 and 4 January               Days, with a gap on the 3rd
    15 January, 15 February, ...     Months, each stamped with its first day
    1, 11 and 21 January, ...        Days, each with the rate of its ten
    Hours, and then quarter-hours    Quarter-hours, with each hour's rate four times

Times stay on the file's own clock, so the day on which it changes has 23 or 25 hours.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from headpond.errors import InputError
from headpond.inputs.tables import MAX_ROWS
from headpond.units import Array

Fault = Callable[[int, str, str], InputError]
"""Makes the error for the value with this index, from its cause and its mend."""

_LEAST_RUN = 12  # A judgement: so many equal gaps in a row are a step, and not missing values.
_MOST_STEPS = 2 * MAX_ROWS  # It only bounds the memory.
_A_MONTH = np.inf  # Stands for a month's hours, so that months of any length count as one step.
# When clocks are changed, in either hemisphere.
_SUNDAY = 6
_CLOCK_CHANGE_MONTHS = [3, 4, 9, 10, 11]
_LAST_CLOCK_CHANGE_HOUR = 4


@dataclass(frozen=True)
class Steps:
    """For each row, its start and its length. `step_hours` is the even step, or None for months."""

    starts: pd.DatetimeIndex
    hours: Array
    step_hours: float | None

    @property
    def month_hours(self) -> Array:
        return _month_hours(self.starts)


def _month_hours(times: pd.DatetimeIndex) -> Array:
    return np.asarray(times.days_in_month * 24.0)


def _hours_between(times: pd.DatetimeIndex) -> Array:
    return np.diff(times) / np.timedelta64(1, "h")


def _ten_day_steps(times: pd.DatetimeIndex) -> Steps | None:
    """Three rows a month, each stamped with the same day of its ten: the first, the middle or the last."""
    days_into_month = times.day.to_numpy() - 1
    third = np.minimum(days_into_month // 10, 2)
    length_days = np.where(third < 2, 10, times.days_in_month - 20)
    days_into_third = days_into_month - 10 * third
    on_the_same_day = np.ptp(days_into_third) <= 1
    on_the_last_day = (days_into_third >= np.minimum(length_days - 1, 9)).all()
    if not (on_the_same_day or on_the_last_day):
        return None
    starts = times.normalize() - pd.to_timedelta(days_into_third, "D")
    return Steps(starts, hours=length_days * 24.0, step_hours=24.0)


def _lasting_steps(in_order: pd.DatetimeIndex) -> pd.Series:
    """The hours from each time to the next, where they are a step that the series keeps for a while. Else NaN."""
    gaps = _hours_between(in_order)
    starts = in_order[:-1]
    is_month = (gaps == _month_hours(starts)) & starts.is_month_start
    steps = pd.Series(np.where(is_month, _A_MONTH, gaps))
    run_number = (steps != steps.shift()).cumsum()
    run_length = steps.groupby(run_number).transform("size")
    return steps.where((run_length >= _LEAST_RUN) & ((steps <= 24) | (steps == _A_MONTH)))


def _changing_steps(times: pd.DatetimeIndex, in_order: pd.DatetimeIndex) -> Steps | None:
    """A market or a gauge may change its step, as from hours to quarters or from months to days."""
    lasting = _lasting_steps(in_order)
    if lasting.nunique() < 2:
        return None
    gaps = _hours_between(in_order)
    finest = float(lasting.min())
    if not np.allclose(gaps[lasting.notna()] % finest, 0):
        return None
    # A row lasts for the step then in force, but never past the next row or its month.
    in_force = lasting.ffill().bfill().to_numpy()
    hours = np.append(np.minimum(in_force, gaps), in_force[-1])
    hours = np.minimum(hours, _month_hours(in_order))
    return Steps(times, hours[in_order.get_indexer(times)], step_hours=finest)


def find_steps(times: pd.DatetimeIndex, file: object) -> Steps:
    """Unless the step changes, it is the commonest time between rows."""
    in_order = times.unique().sort_values()
    if len(in_order) < 2:
        raise InputError(file, "it has only one date", "Give a series, or a plain number in the project file.")
    if steps := _changing_steps(times, in_order):
        return steps
    hours = float(pd.Series(_hours_between(in_order)).mode()[0])
    if hours < 24:
        return Steps(times, np.full(len(times), hours), step_hours=hours)
    if hours == 24:
        return Steps(times.normalize(), np.full(len(times), 24.0), step_hours=24.0)
    days = hours / 24
    if 28 <= days <= 31:
        return Steps(times.to_period("M").to_timestamp(), _month_hours(times), step_hours=None)
    if 8 <= days <= 11 and (steps := _ten_day_steps(times)):
        return steps
    raise InputError(file, f"its rows are {days:g} days apart", "Give hourly, daily, ten-day or monthly values.")


def _clock_may_change(times: pd.DatetimeIndex) -> Array:
    """Night hours of a spring or autumn Sunday, when a local clock may skip or repeat."""
    times = times + pd.Timedelta(hours=1)  # Chile's change on Saturday night.
    sunday_night = (times.day_of_week == _SUNDAY) & (times.hour <= _LAST_CLOCK_CHANGE_HOUR)
    return np.asarray(sunday_night & times.month.isin(_CLOCK_CHANGE_MONTHS))


def _in_clock_order(values: pd.Series, even: pd.DatetimeIndex) -> pd.Series:
    """Adds the missing steps as NaN. The hour that a clock repeats comes twice, one whole hour after the other."""
    absent = pd.Series(np.nan, even.difference(values.index))
    times_seen_before = np.append(values.groupby(level=0).cumcount().to_numpy(), np.zeros(len(absent)))
    values = pd.concat([values, absent])
    order = np.lexsort((values.index, times_seen_before, values.index.floor("h")))  # The last key sorts first.
    return values.iloc[order]


def _without_skipped_hours(values: pd.Series, step_hours: float) -> pd.Series:
    """The hour that a clock skips is no gap, if it is all that its day lacks."""
    blank = values.isna().to_numpy()
    blanks_in_day = pd.Series(blank).groupby(values.index.normalize()).transform("sum").to_numpy()
    skipped = blank & _clock_may_change(values.index) & np.isclose(blanks_in_day * step_hours, 1)
    return values[~skipped]


def _require_no_repeats(steps: Steps, fault: Fault) -> None:
    repeats = steps.starts.duplicated()
    if steps.step_hours is not None and steps.step_hours < 24:
        repeats = repeats & ~_clock_may_change(steps.starts)
    if repeats.any():
        index = int(np.argmax(repeats))
        mend = "Keep one row for each date, or choose some with `where`."
        raise fault(index, f"{steps.starts[index]} appears twice", mend)


def _require_on_step(starts: pd.DatetimeIndex, step: pd.Timedelta, step_hours: float, fault: Fault) -> None:
    off = (starts - starts.min()) % step != pd.Timedelta(0)
    if off.any():
        odd_ones = off if off.mean() < 0.5 else ~off  # If most are off, the fault is the earliest row's.
        cause = f"its time is off the step of {step_hours:g} hours"
        raise fault(int(np.argmax(odd_ones)), cause, "Resample the series to one step.")
    if (starts.max() - starts.min()) / step > _MOST_STEPS:
        cause = f"it runs from {starts.min():%Y-%m-%d} to {starts.max():%Y-%m-%d}, which is too many steps"
        raise fault(int(starts.argmax()), cause, "Correct the date, or average the series to days.")


def _spread(rates: Array, starts: pd.DatetimeIndex, steps_per_row: Array, step: pd.Timedelta) -> pd.Series:
    """Gives each row's rate to every step that the row spans."""
    steps_before_row = np.cumsum(steps_per_row) - steps_per_row
    steps_into_row = np.arange(steps_per_row.sum()) - np.repeat(steps_before_row, steps_per_row)
    times = starts.repeat(steps_per_row) + steps_into_row * step.to_timedelta64()
    return pd.Series(np.repeat(rates, steps_per_row), times)


def on_even_steps(rates: Array, steps: Steps, fault: Fault) -> pd.Series:
    """A row that spans several steps gives its rate to each. A step without a row is NaN."""
    _require_no_repeats(steps, fault)
    starts = steps.starts
    if steps.step_hours is None:
        months = pd.date_range(starts.min(), starts.max(), freq="MS")
        return pd.Series(rates, starts).reindex(months)
    step = pd.Timedelta(minutes=round(steps.step_hours * 60))
    _require_on_step(starts, step, steps.step_hours, fault)
    steps_per_row = np.maximum(np.round(steps.hours / steps.step_hours).astype(int), 1)
    values = _spread(rates, starts, steps_per_row, step)
    even = pd.date_range(values.index.min(), values.index.max(), freq=step)
    if steps.step_hours >= 24:
        return values.reindex(even)
    return _without_skipped_hours(_in_clock_order(values, even), steps.step_hours)
