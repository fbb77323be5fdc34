"""Puts a series on even steps: months, days, or parts of a day.

    Rows                             Series
    1, 2 and 4 January               Days, with a gap on the 3rd
    15 January, 15 February, ...     Months, each stamped with its first day
    1, 11 and 21 January, ...        Days, each with the rate of its ten
    1, 8 and 15 January, ...         Days, each with the rate of its week
    Hours, and then quarter-hours    Quarter-hours, with each hour's rate four times
    08:00, 12:00 and 16:00 each day  Days, each with the mean of the line through the readings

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
_TEN_DAYS = 11 * 24.0  # Likewise for a third of a month, at its longest.
# Judgements.
_EVEN_SHARE = 0.9  # Of the rows. If fewer keep to one step, they are readings.
_LONGEST_ROW = 1.5  # Times the usual. A year's last week may have eight days or nine.
_BRIDGED = 3.0  # Readings are joined across this many times the longest usual interval, or across a day and a half.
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
    are_readings: bool = False  # The rows are moments, which do not tile the time.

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
    is_ten_days = starts.day.isin((1, 11, 21)) & (gaps >= 8 * 24) & (gaps <= _TEN_DAYS)
    steps = pd.Series(np.select([is_month, is_ten_days], [_A_MONTH, _TEN_DAYS], gaps))
    run_number = (steps != steps.shift()).cumsum()
    run_length = steps.groupby(run_number).transform("size")
    return steps.where((run_length >= _LEAST_RUN) & ((steps <= _TEN_DAYS) | (steps == _A_MONTH)))


def _changing_steps(times: pd.DatetimeIndex, in_order: pd.DatetimeIndex) -> Steps | None:
    """A market or a gauge may change its step, as from hours to quarters or from weeks to days."""
    lasting = _lasting_steps(in_order)
    if lasting.nunique() < 2:
        return None
    gaps = _hours_between(in_order)
    finest = min(float(lasting.min()), 24.0)
    if not np.allclose(gaps[lasting.notna()] % finest, 0):
        return None
    # A row lasts for the step then in force, but never past the next row or its month.
    in_force = lasting.ffill().bfill().to_numpy()
    hours = np.append(np.minimum(in_force, gaps), in_force[-1])
    hours = np.minimum(hours, _month_hours(in_order))
    return Steps(times, hours[in_order.get_indexer(times)], step_hours=finest)


def _hours_to_next(times: pd.DatetimeIndex, in_order: pd.DatetimeIndex, usual_hours: float) -> Array:
    """A row does not stretch across a gap."""
    hours = np.append(_hours_between(in_order), usual_hours)
    return np.where(hours <= _LONGEST_ROW * usual_hours, hours, usual_hours)[in_order.get_indexer(times)]


def _fill_their_days(in_order: pd.DatetimeIndex, hours: float) -> bool:
    """Whether the rows keep to a step of these hours, and a usual day has nearly all of its steps."""
    on_step = (in_order - in_order[len(in_order) // 2]) % pd.Timedelta(hours=hours) == pd.Timedelta(0)
    per_day = in_order.normalize().value_counts()
    return bool(on_step.mean() >= _EVEN_SHARE and (len(per_day) < 3 or per_day.median() * hours >= 0.8 * 24))


def _even_steps(times: pd.DatetimeIndex, in_order: pd.DatetimeIndex, may_be_readings: bool) -> Steps | None:
    hours = float(pd.Series(_hours_between(in_order)).mode()[0])
    if hours < 24 and (not may_be_readings or _fill_their_days(in_order, hours)):
        return Steps(times, np.full(len(times), hours), step_hours=hours)
    days_in_order = in_order.normalize()
    if not days_in_order.is_unique and (hours != 24 or may_be_readings):
        return None
    gaps_days = pd.Series(_hours_between(days_in_order) / 24)
    days = float(gaps_days.mode()[0])
    skips_weekends = len(in_order) > 2 * _LEAST_RUN and not (in_order.day_of_week >= _SUNDAY - 1).any()
    if days == 1 and (not may_be_readings or ((gaps_days == 1).mean() >= 0.5 and not skips_weekends)):
        return Steps(times.normalize(), np.full(len(times), 24.0), step_hours=24.0)
    if 28 <= days <= 31:
        return Steps(times.to_period("M").to_timestamp(), _month_hours(times), step_hours=None)
    if 8 <= days <= 11 and (steps := _ten_day_steps(times)):
        return steps
    if 1 < days < 28 and (gaps_days % days == 0).mean() >= _EVEN_SHARE:
        return Steps(times.normalize(), _hours_to_next(times.normalize(), days_in_order, 24 * days), step_hours=24.0)
    return None


def find_steps(times: pd.DatetimeIndex, file: object, may_be_readings: bool = False) -> Steps:
    """Unless the step changes, it is the commonest time between rows. A river or the air may be read at any time."""
    in_order = times.unique().sort_values()
    if len(in_order) < 2:
        raise InputError(file, "it has only one date", "Give a series, or a plain number in the project file.")
    if steps := _changing_steps(times, in_order) or _even_steps(times, in_order, may_be_readings):
        return steps
    usual_hours = float(np.median(_hours_between(in_order)))
    if may_be_readings and usual_hours <= 31 * 24:
        return Steps(times, np.full(len(times), usual_hours), step_hours=24.0, are_readings=True)
    cause = f"its rows are about {usual_hours / 24:.3g} days apart" + ", and uneven" * (usual_hours <= 31 * 24)
    raise InputError(file, cause, "Give hourly, daily, weekly, ten-day or monthly values.")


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
    if steps.are_readings or (steps.step_hours is not None and steps.step_hours < 24):
        repeats = repeats & ~_clock_may_change(steps.starts)
    if repeats.any():
        index = int(np.argmax(repeats))
        mend = (
            "Keep one row for each date. If a column gives the time of day, name it as the `hour` under `time`. "
            "Only if it tells stations apart, choose one with `where`."
        )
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


def _daily_means_of_readings(rates: Array, times: pd.DatetimeIndex) -> pd.Series:
    """Under the line through the readings, so that those taken more often in a flood count for no more."""
    readings = pd.Series(rates, times).dropna().groupby(level=0).mean()
    days = pd.date_range(times.min().normalize(), times.max().normalize())
    read_at = np.asarray((readings.index - days[0]) / pd.Timedelta(days=1))
    values, intervals = readings.to_numpy(), np.diff(read_at)
    # In an interval that is weighed by its length, a flood's many short ones do not set what is usual.
    usual_days = (
        np.quantile(intervals, 0.5, weights=np.minimum(intervals, 31), method="inverted_cdf") if len(intervals) else 0
    )
    longest_days = max(_BRIDGED * min(usual_days, np.quantile(np.r_[intervals, 0], 0.99)), 1.5)
    edges = np.union1d(np.arange(len(days) + 1), read_at)
    middles = (edges[:-1] + edges[1:]) / 2
    # Before the first reading and after the last, the rest of that day has its value.
    is_known = np.r_[True, intervals <= longest_days, True][np.searchsorted(read_at, middles)]
    is_known &= (middles > np.floor(read_at[0])) & (middles < np.floor(read_at[-1]) + 1)
    day, lengths = middles.astype(int), np.diff(edges) * is_known
    known = np.bincount(day, lengths)
    means = np.bincount(day, lengths * np.interp(middles, read_at, values)) / np.where(known > 0, known, np.nan)
    return pd.Series(means, days)


def on_even_steps(rates: Array, steps: Steps, fault: Fault) -> pd.Series:
    """A row that spans several steps gives its rate to each. A step without a row is NaN."""
    _require_no_repeats(steps, fault)
    starts = steps.starts
    if steps.are_readings:
        return _daily_means_of_readings(rates, starts)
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
