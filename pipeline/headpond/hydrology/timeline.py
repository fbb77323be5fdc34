"""The plan's time steps: months, with design floods between them as short steps."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from headpond.config.base import Monthly, SeriesFile
from headpond.errors import InputError
from headpond.hydrology.floods.strikes import Strike
from headpond.inputs.inventory import Quantity
from headpond.inputs.series.reader import read_series
from headpond.notices import Notice
from headpond.units import MCM_PER_M3S_HOUR, MONTH_DAYS, Array

MAX_STEPS = 3000  # The longest life that a project may give, 200 years, with 100 floods.


@dataclass(frozen=True)
class Timeline:
    """`period` counts months from 0. A flood's steps share the period of the month that they follow."""

    hours: Array
    period: Array
    month: Array  # 0 for January.
    flood_step: Array  # 0 for a month, else the step's place in its flood, from 1.
    flood_m3s: Array
    damage_weight: Array  # How many times a flood's damage is expected in the horizon; 1 for a month.
    keeps_pool: Array  # The month ends in the flood season, when no operator knows whether a flood will come.
    first_month: str | None = None  # Of a dated record.

    def __len__(self) -> int:
        return len(self.hours)

    @property
    def years(self) -> int:
        return (int(self.period.max()) + 1) // 12

    @property
    def year(self) -> Array:
        return self.period // 12

    @property
    def in_flood(self) -> Array:
        return self.flood_step > 0

    def mcm(self, flow_m3s: Array | float) -> Array:
        return np.asarray(flow_m3s * self.hours * MCM_PER_M3S_HOUR)

    def m3s(self, volume_mcm: Array) -> Array:
        return np.asarray(volume_mcm / self.hours / MCM_PER_M3S_HOUR)

    def seasons(self, wanted: Array) -> Array:
        """Each step's year, where a season that spans New Year is in one. The first months join the last."""
        return (self.period - season_shift(self.month, wanted)) // 12 % self.years

    def calendar_means(self, values: Array) -> Array:
        """The mean of each calendar month, floods left out."""
        months = ~self.in_flood
        return np.bincount(self.month[months], values[months], 12) / np.bincount(self.month[months], minlength=12)

    def spread(self, spec: Monthly, quantity: Quantity, notices: list[Notice]) -> Array:
        """A number, twelve numbers or a series, for each step. Depths are totals, and are nil in a flood."""
        if isinstance(spec, SeriesFile):
            series = read_series(spec, quantity)
            notices += series.notices
            values = series.calendar_means()[self.month]
            if self.first_month and series.dated:
                months = pd.date_range(self.first_month, periods=12 * self.years, freq="MS")
                dated = series.by_month().reindex(months).to_numpy()[self.period]
                if absent := int(np.isnan(dated[~self.in_flood]).sum()):
                    text = f"{series.name}: {absent} months of the record take their calendar month's mean."
                    notices.append(Notice("series_gaps", text))
                values = np.where(np.isnan(dated), values, dated)
            values = values * self.hours if quantity == "depth" else values
        else:
            values = np.broadcast_to(np.asarray(spec, dtype=float), 12)[self.month]
        return np.asarray(values * ~self.in_flood if quantity == "depth" else values)


def month_lengths(month_hours: float | None) -> Array:
    return np.full(12, month_hours) if month_hours else np.array(MONTH_DAYS) * 24.0


def make_timeline(
    years: int,
    first_month: str | None,
    month_hours: float | None,
    strikes: Sequence[Strike],
    flood_months: tuple[int, ...] = (),
) -> Timeline:
    """The steps of the floods come in the order of `strikes_in_order`."""
    months = pd.date_range(first_month or "2001-01", periods=12 * years, freq="MS")
    month = months.month.to_numpy() - 1
    hours = (
        months.days_in_month.to_numpy() * 24.0 if first_month and not month_hours else month_lengths(month_hours)[month]
    )
    season = {strike.flood.after_month for strike in strikes if strike.flood.years is None}
    season |= set(flood_months if strikes else ())
    steps: list[tuple[float, ...]] = []
    for period in range(12 * years):
        steps.append((hours[period], period, month[period], 0, 0.0, 1.0, month[period] + 1 in season))
        for strike in strikes:
            if (strike.year, (flood := strike.flood).after_month) == (period // 12, month[period] + 1):
                for number, flow_m3s in enumerate(np.array(flood.shape) * flood.peak_m3s / flood.shape_peak, 1):
                    steps.append(
                        (flood.step_hours, period, month[period], number, flow_m3s, years * strike.per_year, 0)
                    )
    if len(steps) > MAX_STEPS:
        raise InputError("hydrology.horizon", f"it has {len(steps):,} steps; the limit is {MAX_STEPS:,}", "Shorten it.")
    table = np.array(steps).T
    periods, month, flood_step = table[1:4].astype(int)
    return Timeline(table[0], periods, month, flood_step, table[4], table[5], table[6].astype(bool), first_month)


def strikes_in_order(strikes: Sequence[Strike], first_month: int) -> list[Strike]:
    """As they come in a timeline that starts in this month, from 0."""
    return sorted(strikes, key=lambda strike: (strike.year, (strike.flood.after_month - 1 - first_month) % 12))


def season_shift(month: Array, wanted: Array) -> int:
    """The months by which to put off each year's start, so that it does not cut a season that has an end.

    `month` starts as the years do.
    """
    idle = np.bincount((month - month[0]) % 12, wanted > 0, 12) == 0
    if idle[0] or idle[-1] or not idle.any():
        return 0
    return max(range(1, 12), key=lambda shift: np.cumprod(idle[:shift][::-1]).sum())
