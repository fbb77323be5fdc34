"""The plan's time steps: months, with design floods between them as short steps."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from headpond.config.base import Monthly, SeriesFile
from headpond.config.hydrology import Flood
from headpond.errors import InputError
from headpond.inputs.inventory import Quantity
from headpond.inputs.series import read_series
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
    damage_weight: Array  # How often a flood is expected in the horizon, over how often it is put there; else 1.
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


def _flood_years(flood: Flood, years: int) -> list[int]:
    if flood.years is None:
        count = max(round(years / flood.return_years), 1)
        struck = [int((index + 0.5) * years / count) + 1 for index in range(count)]
    else:
        struck = list(flood.years)
    if not struck or not all(1 <= year <= years for year in struck):
        raise InputError(
            "hydrology.floods",
            f"the {flood.return_years:g}-year flood does not fall within the {years} years of the horizon",
            f"Give it `years` from 1 to {years}, or lengthen the horizon.",
        )
    return struck


def make_timeline(
    years: int, first_month: str | None, month_hours: float | None, floods: tuple[Flood, ...]
) -> Timeline:
    months = pd.date_range(first_month or "2001-01", periods=12 * years, freq="MS")
    month = months.month.to_numpy() - 1
    hours = (
        months.days_in_month.to_numpy() * 24.0 if first_month and not month_hours else month_lengths(month_hours)[month]
    )
    struck = [(flood, _flood_years(flood, years)) for flood in floods]
    steps: list[tuple[float, ...]] = []
    for period in range(12 * years):
        steps.append((hours[period], period, month[period], 0, 0.0, 1.0))
        for flood, flood_years in struck:
            if flood.after_month == month[period] + 1:
                for _ in range(flood_years.count(period // 12 + 1)):
                    flows = np.array(flood.shape) * flood.peak_m3s / flood.shape_peak
                    weight = years / flood.return_years / len(flood_years)
                    steps += [(flood.step_hours, period, month[period], n, q, weight) for n, q in enumerate(flows, 1)]
    if len(steps) > MAX_STEPS:
        raise InputError("hydrology.horizon", f"it has {len(steps):,} steps; the limit is {MAX_STEPS:,}", "Shorten it.")
    table = np.array(steps).T
    return Timeline(
        table[0], table[1].astype(int), table[2].astype(int), table[3].astype(int), table[4], table[5], first_month
    )
