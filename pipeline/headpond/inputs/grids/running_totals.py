"""Depths that build up through each day and then start again, as in ERA5-Land's hourly files.

With 1 mm an hour, such a file holds 1 at 01:00, 2 at 02:00, 24 at the next 00:00, and 1 again at 01:00.
"""

from pathlib import Path

import numpy as np

from headpond.errors import InputError
from headpond.inputs.netcdf_time import MINUTES_PER_DAY, Periods
from headpond.units import Array

HOURLY_STEP_DAYS = 0.05  # An hour is 0.042 days, so a step under this is hourly or shorter.

# These are judgements, for telling running totals from weather.
_LONGEST_STEP_DAYS = 0.3  # It takes four steps a day to see a total build up.
_SHORTEST_RECORD_DAYS = 20
_NOISE_SHARE = 1e-4  # Of the largest value. A smaller change counts as neither a rise nor a fall.
_RISING_SHARE = 0.98  # Of the changes within a day. Packing adds noise, and dew lowers a sum of evaporation.
_CLEAR_DROP = 1.5  # The total before the restart ÷ that after it.
_CERTAIN_HOURLY_DROP = 4  # No weather drops to a quarter, on average, within one hour of every day.


def _minute_of_day(days: Array) -> Array:
    return np.asarray(np.round(days % 1 * MINUTES_PER_DAY) % MINUTES_PER_DAY)


def daily_restart(values: Array, ends: Array) -> float | None:
    """The minute of the day after which running totals start again, or None if the values are not running totals.

    `values` are by step and cell, and `ends` are the steps' ends in days. ERA5-Land restarts after minute 0, in UTC.
    """
    step_days = float(np.median(np.diff(ends)))
    if step_days > _LONGEST_STEP_DAYS or len(ends) * step_days < _SHORTEST_RECORD_DAYS:
        return None
    mean_depth = np.nan_to_num(np.abs(values)).mean(axis=1)  # Over the cells.
    rises = np.diff(mean_depth)
    minutes = _minute_of_day(ends)[:-1]  # At which each rise starts.

    # The only candidate is the time of day after which the values fall most.
    restart_minute = min(np.unique(minutes), key=lambda minute: rises[minutes == minute].sum())
    at_restart = minutes == restart_minute
    before = mean_depth[:-1][at_restart].sum()
    after = mean_depth[1:][at_restart].sum()
    if step_days < HOURLY_STEP_DAYS and before > _CERTAIN_HOURLY_DROP * after:
        return float(restart_minute)

    other_changes = rises[~at_restart & (np.abs(rises) > _NOISE_SHARE * mean_depth.max())]
    rises_all_day = len(other_changes) > 0 and np.mean(other_changes > 0) >= _RISING_SHARE
    if rises_all_day and before > _CLEAR_DROP * after:
        return float(restart_minute)
    return None


def step_totals(path: Path, running_totals: Array, periods: Periods, restart_minute: float) -> Array:
    """Each step's own depth = the running total at its end − that at its start, by step and cell.

    The total at the start is 0 in each day's first step. After a gap it is unknown, and so the step's depth is NaN.
    """
    is_first_of_day = _minute_of_day(periods.starts) == restart_minute
    # With steps of several hours, a restart at any other time than 00:00 means that each day's last hours are lost.
    if periods.step_days > HOURLY_STEP_DAYS and (restart_minute != 0 or not is_first_of_day.any()):
        cause = "its running totals lack the step at 00 UTC, which holds each day's whole"
        raise InputError(path, cause, "Download it with that step, and leave its times in UTC.")
    at_start = np.vstack([np.full_like(running_totals[:1], np.nan), running_totals[:-1]])
    follows_gap = ~np.isclose(periods.starts[1:], periods.ends[:-1], rtol=0, atol=1e-4)
    at_start[1:][follows_gap] = np.nan
    at_start[is_first_of_day] = 0
    return np.asarray(running_totals - at_start)
