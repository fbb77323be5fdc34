"""Series of flows, depths, prices and loads, in stated units and with their gaps counted."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from headpond.config.base import SeriesFile
from headpond.errors import InputError
from headpond.inputs.layouts import UNDATED_YEAR, Observations, find_observations
from headpond.inputs.tables import Table, read_table
from headpond.notices import Notice
from headpond.units import M3S_PER_CFS, MCM_PER_M3S_HOUR, MONTH_NAMES, Array

Quantity = Literal["flow", "depth", "price", "power"]

# Each unit as a factor to m³/s, mm an hour, money per MWh or MW.
_FACTORS: dict[Quantity, dict[str, float]] = {
    "flow": {"m3/s": 1, "cfs": M3S_PER_CFS, "l/s": 1e-3, "mcm": 1 / MCM_PER_M3S_HOUR},
    "depth": {"mm": 1, "mm/day": 1 / 24},
    "price": {"per_mwh": 1, "per_kwh": 1000},
    "power": {"mw": 1},
}
_TOTALS = ("mcm", "mm")
_UNIT_WORDS = {
    "cfs": r"\bcfs\b|ft[3³]/s|cubic feet per second",
    "m3/s": r"\bm.?[3³] ?(/ ?)?s\b|\bcumecs?\b",
    "l/s": r"\bl/s\b",
    "mcm": r"\bmcm\b|\bhm[3³]\b",
    "mm/day": r"\bmm/d(ay)?\b",
    "per_mwh": r"(/|per )mwh\b",
    "per_kwh": r"(/|per )kwh\b",
    "mw": r"\bmw\b",
}
_MISSING_NUMBERS = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999, -999999)
MIN_MONTH_COVERAGE = 0.8  # A judgement: with more than six days missing, a month may have lost its flood.


@dataclass(frozen=True)
class Series:
    """Rates by time: m³/s, mm an hour, money per MWh or MW. A gap is NaN."""

    name: str
    values: pd.Series
    step_hours: float | None  # None for months
    dated: bool
    gaps: int

    @property
    def notices(self) -> list[Notice]:
        steps = "months" if self.step_hours is None else "days" if self.step_hours == 24 else "steps"
        if not self.gaps:
            return []
        text = f"{self.name}: {self.gaps:,} of {len(self.values):,} {steps} have no value, and are left out of means."
        return [Notice("series_gaps", text)]

    def by_month(self) -> pd.Series:
        """Each month's mean. A month with too few values is a gap."""
        months = self.values.resample("MS")
        means = months.mean()
        if self.step_hours is None:
            return means
        return means.where(months.count() * self.step_hours >= MIN_MONTH_COVERAGE * means.index.days_in_month * 24)

    def calendar_means(self) -> Array:
        months = self.by_month()
        means = months.groupby(months.index.month).mean().reindex(range(1, 13)).to_numpy()
        if absent := [name for name, mean in zip(MONTH_NAMES, means, strict=True) if np.isnan(mean)]:
            raise InputError(self.name, f"it has no whole month for {', '.join(absent)}", "Give at least a full year.")
        return np.asarray(means)

    def unbroken(self) -> tuple[Array, float]:
        """The values and their step in hours, for a use that can bridge no gap."""
        if self.gaps:
            first = self.values.index[self.values.isna()][0]
            raise InputError(
                self.name,
                f"{self.gaps:,} steps have no value, the first at {first}",
                "Fill them: none is read as zero.",
            )
        if self.step_hours is None:
            raise InputError(self.name, "it is monthly", "Give hourly or daily values.")
        return self.values.to_numpy(), self.step_hours


def _unit(table: Table, spec: SeriesFile, heading: str, quantity: Quantity) -> str:
    agency = "GRDC" in table.comments or "Geological Survey" in table.comments
    labels = f"{heading} {table.comments if agency else ''}".casefold().replace("_", " ")
    stated = [unit for unit, words in _UNIT_WORDS.items() if unit in _FACTORS[quantity] and re.search(words, labels)]
    choices = ", ".join(_FACTORS[quantity])
    if spec.unit and spec.unit not in _FACTORS[quantity]:
        raise InputError(spec.file, f"`unit: {spec.unit}` is not a unit of {quantity}", f"Use one of: {choices}.")
    if spec.unit and stated and spec.unit not in stated:
        raise InputError(spec.file, f"the file says {stated[0]}, but `unit` says {spec.unit}", "Make them agree.")
    if not spec.unit and len(stated) != 1:
        raise InputError(spec.file, "the unit of its values is not stated", f"Set `unit` to one of: {choices}.")
    return spec.unit or stated[0]


def _clock_change(times: pd.DatetimeIndex) -> Array:
    """Night hours of a spring or autumn Sunday, when a local clock may skip or repeat."""
    return np.asarray((times.day_of_week == 6) & (times.hour <= 3) & times.month.isin([3, 4, 9, 10, 11]))


def _on_even_steps(table: Table, found: Observations, values: pd.Series) -> tuple[pd.Series, float | None]:
    times = values.index
    spacing = np.diff(times.unique().sort_values()) / np.timedelta64(1, "h")
    if not len(spacing):
        raise InputError(table.file, "it has only one date", "Give a series, or a plain number in the project file.")
    step = float(pd.Series(spacing).mode()[0])
    if step > 31 * 24 or 24 < step < 28 * 24:
        raise InputError(table.file, f"its rows are {step / 24:g} days apart", "Give hourly, daily or monthly values.")
    if step >= 24:
        values.index = times = times.to_period("M" if step > 24 else "D").to_timestamp()
    shifted = _clock_change(times) & (step < 24)
    repeats = times.duplicated() & ~shifted
    if repeats.any():
        row = found.cells[int(np.argmax(repeats))][0]
        raise table.error(row, f"{times[repeats][0]} appears twice", "Keep one row for each date, and one station.")
    steps = pd.date_range(times.min(), times.max(), freq="MS" if step > 24 else pd.Timedelta(hours=step))
    if not times.isin(steps).all():
        row = found.cells[int(np.argmin(times.isin(steps)))][0]
        raise table.error(row, f"its time is off the step of {step:g} hours", "Resample the series to one step.")
    repeat = values.groupby(level=0).cumcount().to_numpy()
    values = pd.concat([values, pd.Series(np.nan, steps.difference(times))])
    repeat = np.r_[repeat, np.zeros(len(values) - len(repeat))]
    values = values.iloc[np.lexsort((values.index, repeat, values.index.floor("h")))]
    if step < 24:
        blank = values.isna().to_numpy()
        hour = values.index.floor("h")
        whole_day = pd.Series(blank).groupby(hour.normalize()).transform("sum").to_numpy()
        values = values[~(blank & _clock_change(values.index) & (whole_day * step == 1))]
    return values, None if step > 24 else step


def read_series(spec: SeriesFile, quantity: Quantity) -> Series:
    table = read_table(spec)
    found = find_observations(table, spec)
    unit = _unit(table, spec, found.heading, quantity)
    numbers = np.array(table.numbers(found.cells, spec.missing))
    codes = [code for code in _MISSING_NUMBERS if quantity != "price" or code <= -999]
    codes += [float(code) for code in spec.missing if re.fullmatch(r"-?\d+(\.\d+)?", code)]
    numbers[np.isin(numbers, codes)] = np.nan
    if quantity in ("flow", "power") and (numbers < 0).any():
        row, cell = found.cells[int(np.argmax(numbers < 0))]
        raise table.error(row, f"{cell} is negative", "Correct it, or list it under `missing` if it means no value.")
    if np.isnan(numbers).all():
        raise InputError(spec.file, "it holds no values", "Check the file and its `column`.")
    times = found.times
    if times is None:
        if quantity in ("flow", "depth") and len(numbers) != 12:
            raise InputError(spec.file, "no column of dates was found", "Add one, with dates like 2024-01-31.")
        monthly = quantity in ("flow", "depth")
        times = pd.date_range(f"{UNDATED_YEAR}-01-01", periods=len(numbers), freq="MS" if monthly else "h")
    values, step = _on_even_steps(table, found, pd.Series(numbers, pd.DatetimeIndex(times)))
    values = values * _FACTORS[quantity][unit]
    if unit in _TOTALS:
        values = values / (step or values.index.days_in_month.to_numpy() * 24)
    return Series(spec.file.name, values, step, found.dated, int(values.isna().sum()))
