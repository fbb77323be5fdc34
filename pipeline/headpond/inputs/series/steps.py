"""Puts a series on even steps: months, days, or parts of a day."""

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


@dataclass(frozen=True)
class Steps:
    """For each row, its start and its length. `step_hours` is None for months."""

    starts: pd.DatetimeIndex
    hours: Array
    step_hours: float | None

    @property
    def month_hours(self) -> Array:
        return np.asarray(self.starts.days_in_month * 24.0)


def _ten_day_steps(times: pd.DatetimeIndex) -> Steps | None:
    """Three rows a month, each stamped with the same day of its ten: the first, the middle or the last."""
    third = np.minimum((times.day.to_numpy() - 1) // 10, 2)
    days = np.where(third < 2, 10, times.days_in_month - 20)
    into = times.day.to_numpy() - 1 - 10 * third
    if not (np.ptp(into) <= 1 or (into >= np.minimum(days - 1, 9)).all()):
        return None
    return Steps(times.normalize() - pd.to_timedelta(into, "D"), days * 24.0, 24.0)


def _changing_steps(times: pd.DatetimeIndex) -> Steps | None:
    """A market or a gauge may change its step, as from hours to quarters or from months to days."""
    distinct = times.unique().sort_values()
    gaps = np.diff(distinct) / np.timedelta64(1, "h")
    month_hours = distinct.days_in_month.to_numpy() * 24.0
    kinds = pd.Series(np.where((gaps == month_hours[:-1]) & distinct[:-1].is_month_start, np.inf, gaps))
    run_length = kinds.groupby((kinds != kinds.shift()).cumsum()).transform("size")
    own = kinds.where((run_length >= _LEAST_RUN) & ((kinds <= 24) | (kinds == np.inf)))
    if own.nunique() < 2 or not np.allclose(gaps[own.notna()] % own.min(), 0):
        return None
    hours = np.minimum(own.ffill().bfill().to_numpy(), gaps)
    hours = np.minimum(np.r_[hours, own.dropna().iloc[-1]], month_hours)
    return Steps(times, hours[distinct.get_indexer(times)], float(own.min()))


def find_steps(times: pd.DatetimeIndex, file: object) -> Steps:
    spacing = np.diff(times.unique().sort_values()) / np.timedelta64(1, "h")
    if not len(spacing):
        raise InputError(file, "it has only one date", "Give a series, or a plain number in the project file.")
    hours = float(pd.Series(spacing).mode()[0])
    if steps := _changing_steps(times):
        return steps
    if hours < 24:
        return Steps(times, np.full(len(times), hours), hours)
    if hours == 24:
        return Steps(times.normalize(), np.full(len(times), 24.0), 24.0)
    if 28 * 24 <= hours <= 31 * 24:
        return Steps(times.to_period("M").to_timestamp(), np.asarray(times.days_in_month * 24.0), None)
    if 8 * 24 <= hours <= 11 * 24 and (steps := _ten_day_steps(times)):
        return steps
    raise InputError(file, f"its rows are {hours / 24:g} days apart", "Give hourly, daily, ten-day or monthly values.")


def _clock_change(times: pd.DatetimeIndex) -> Array:
    """Night hours of a spring or autumn Sunday, when a local clock may skip or repeat."""
    times = times + pd.Timedelta(hours=1)  # Chile's change on Saturday night.
    return np.asarray((times.day_of_week == 6) & (times.hour <= 4) & times.month.isin([3, 4, 9, 10, 11]))


def _in_clock_order(values: pd.Series, even: pd.DatetimeIndex, step_hours: float) -> pd.Series:
    """The hour that a clock repeats comes twice, and the hour that it skips is no gap."""
    repeat = values.groupby(level=0).cumcount().to_numpy()
    values = pd.concat([values, pd.Series(np.nan, even.difference(values.index))])
    repeat = np.r_[repeat, np.zeros(len(values) - len(repeat))]
    values = values.iloc[np.lexsort((values.index, repeat, values.index.floor("h")))]
    blank = values.isna().to_numpy()
    in_day = pd.Series(blank).groupby(values.index.normalize()).transform("sum").to_numpy()
    return values[~(blank & _clock_change(values.index) & np.isclose(in_day * step_hours, 1))]


def on_even_steps(rates: Array, steps: Steps, fault: Fault) -> pd.Series:
    """A row that spans several steps gives its rate to each. A step without a row is NaN."""
    starts, hours = steps.starts, steps.step_hours
    within_days = hours is not None and hours < 24
    if (repeats := starts.duplicated() & ~(_clock_change(starts) & within_days)).any():
        index = int(np.argmax(repeats))
        raise fault(index, f"{starts[index]} appears twice", "Keep one row for each date, or choose some with `where`.")
    if hours is None:
        return pd.Series(rates, starts).reindex(pd.date_range(starts.min(), starts.max(), freq="MS"))
    step, counts = pd.Timedelta(minutes=round(hours * 60)), np.maximum(np.round(steps.hours / hours).astype(int), 1)
    if (off := (starts - starts.min()) % step != pd.Timedelta(0)).any():
        index = int(np.argmax(off if off.mean() < 0.5 else ~off))
        raise fault(index, f"its time is off the step of {hours:g} hours", "Resample the series to one step.")
    if (starts.max() - starts.min()) / step > 2 * MAX_ROWS:
        cause = f"it runs from {starts.min():%Y-%m-%d} to {starts.max():%Y-%m-%d}, which is too many steps"
        raise fault(int(starts.argmax()), cause, "Correct the date, or average the series to days.")
    later = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    values = pd.Series(np.repeat(rates, counts), starts.repeat(counts) + later * step.to_timedelta64())
    even = pd.date_range(values.index.min(), values.index.max(), freq=step)
    return _in_clock_order(values, even, hours) if within_days else values.reindex(even)
