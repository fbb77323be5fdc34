"""Series of flows, depths, prices, loads and weather, in stated units and with their gaps counted.

    Date,Flow (l/s)                   values, in m³/s
    2024-01-29,1500                   2024-01-29    1.5
    2024-01-30,-999        gives      2024-01-30    NaN
    2024-02-01,1200                   2024-01-31    NaN
                                      2024-02-01    1.2

The package's docstring lists the steps from the one to the other.
"""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd

from headpond.config.base import SeriesFile
from headpond.errors import InputError
from headpond.inputs.inventory import Quantity
from headpond.inputs.series.clock import UNDATED_YEAR
from headpond.inputs.series.layouts import Observations, read_observations
from headpond.inputs.series.steps import Fault, Steps, find_steps, on_even_steps
from headpond.inputs.series.strays import find_strays
from headpond.inputs.series.units import choose_unit
from headpond.inputs.series.weather_labels import stated_scales
from headpond.inputs.units.temperature import extreme_notices, first_impossible, in_celsius, temperature_scale
from headpond.notices import Notice
from headpond.text import require_file
from headpond.units import MONTH_NAMES, Array

# From SI units a second to m³/s, mm an hour and MW. A price is per MWh already.
_SCALES: dict[Quantity, float] = {
    "flow": 1,
    "depth": 1000 * 3600,
    "precipitation": 1000 * 3600,
    "price": 1,
    "power": 1e-6,
}
_MISSING_NUMBERS = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999)
_HIGHEST_PRICE_CODE = -999  # A market's price may really be -99.
# Judgements, for a flow that may be negative: a usual code is one only if it is this many times the deepest other
# loss, and these are in doubt if they are the only losses in a measured record.
_BEYOND_LOSSES = 2.0
_SMALL_CODES = (-1, -9, -9.9, -9.99)
_NUMERIC_CODE = re.compile(r"-?\d+(\.\d+)?(e[+-]?\d+)?")  # 9999, -1.5 or 1e30
_M2_PER_KM2 = 1e6
MIN_MONTH_COVERAGE = 0.8  # A judgement: with more than six days missing, a month may have lost its flood.


@dataclass(frozen=True)
class Series:
    """Rates by time: m³/s, mm an hour, money per MWh or MW, or else °C. A gap is NaN."""

    name: str
    values: pd.Series
    step_hours: float | None  # None for months
    dated: bool  # False for the months or hours of no particular year.
    gaps: int
    unit: str  # In the words of the file, or of the key.
    doubts: tuple[Notice, ...] = ()
    from_runoff: bool = False  # The file gave a depth, which an area turned into a flow.

    @property
    def step_name(self) -> str:
        names: dict[float | None, str] = {None: "months", 24: "days", 1: "hours"}
        return names.get(self.step_hours, "steps")

    @property
    def notices(self) -> list[Notice]:
        notices = list(self.doubts)
        if self.gaps:
            count = f"{self.gaps:,} of {len(self.values):,} {self.step_name}"
            notices.append(Notice("series_gaps", f"{self.name}: {count} have no value, and are left out of means."))
        return notices

    def by_month(self) -> pd.Series:
        """Each month's mean. A month with too few values is a gap."""
        months = self.values.resample("MS")
        means = months.mean()
        if self.step_hours is None:
            return means
        hours_with_values = months.count() * self.step_hours
        hours_needed = MIN_MONTH_COVERAGE * means.index.days_in_month * 24
        return means.where(hours_with_values >= hours_needed)

    def calendar_means(self) -> Array:
        """The twelve means over the years, from January to December."""
        months = self.by_month()
        means = months.groupby(months.index.month).mean().reindex(range(1, 13)).to_numpy()
        absent = [name for name, mean in zip(MONTH_NAMES, means, strict=True) if np.isnan(mean)]
        if absent:
            raise InputError(self.name, f"it has no whole month for {', '.join(absent)}", "Give at least a full year.")
        return np.asarray(means)

    def unbroken(self) -> tuple[Array, float]:
        """The values and their step in hours, for a use that can bridge no gap."""
        if self.gaps:
            first = self.values.index[self.values.isna()][0]
            cause = f"{self.gaps:,} steps have no value, the first at {first}"
            raise InputError(self.name, cause, "Fill them: none is read as zero.")
        if self.step_hours is None:
            raise InputError(self.name, "it is monthly", "Give hourly or daily values.")
        return self.values.to_numpy(), self.step_hours


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Pauses Python's garbage collector, which would spend a third of the time searching the new rows."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collecting()
def _observations(spec: SeriesFile, quantity: Quantity) -> Observations:
    require_file(spec.file)
    if spec.file.suffix.lower() not in (".nc", ".nc4"):
        return read_observations(spec, quantity)
    from headpond.inputs.series.stations import read_station  # Only these files need NetCDF's libraries.

    return read_station(spec, quantity)


def _missing_codes(spec: SeriesFile, quantity: Quantity) -> list[float]:
    """The numbers that mean no value: the usual ones, and those under `missing`."""
    usual = [code for code in _MISSING_NUMBERS if quantity != "price" or code <= _HIGHEST_PRICE_CODE]
    declared = [float(code) for code in spec.missing if _NUMERIC_CODE.fullmatch(code)]
    return usual + declared


def _without_codes(found: Observations, spec: SeriesFile, quantity: Quantity, signed: bool, fault: Fault) -> Array:
    codes = _missing_codes(spec, quantity)
    if signed:  # Among many such losses, -99 is one more.
        deepest = np.nanmin(found.numbers[~np.isin(found.numbers, codes)], initial=0.0)
        codes = [code for code in codes if code < _BEYOND_LOSSES * deepest or f"{code:g}" in spec.missing]
    numbers = np.where(np.isin(found.numbers, codes), np.nan, found.numbers)
    losses = np.unique(numbers[numbers < 0])
    is_measured = len(np.unique(numbers[numbers > 0])) > 12
    may_be_a_code = is_measured and len(losses) == 1 and losses[0] in _SMALL_CODES
    if quantity in ("flow", "power", "precipitation") and len(losses) and (may_be_a_code or not signed):
        index = int(np.argmax(numbers < 0))
        mend = "Correct it, or list it under `missing` if it means no value."
        if signed:
            mend += " If it is a real loss, change its last digit."
        raise fault(index, f"{numbers[index]:g} is negative", mend)
    if np.isnan(numbers).all():
        raise InputError(spec.file, "it holds no values", "Check the file and its `column`.")
    return numbers


def _loss_notices(name: str, numbers: Array) -> list[Notice]:
    count = int((numbers < 0).sum())
    text = (
        f"{name}: {count:,} of its values are negative, down to {np.nanmin(numbers):g}, and are read as water that "
        "the reach loses. If any means no value, list it under `missing`."
    )
    return [Notice("input_interpreted", text)] if count else []


def _times(found: Observations, spec: SeriesFile, quantity: Quantity) -> pd.DatetimeIndex:
    """Without dates, flows and depths are the twelve months, and prices and loads are hours."""
    if found.dates is not None:
        return pd.DatetimeIndex(found.dates.times.astype("datetime64[ns]"))
    monthly = quantity in ("flow", "depth")
    if (monthly and len(found.numbers) != 12) or quantity in ("precipitation", "temperature"):
        raise InputError(spec.file, "no column of dates was found", "Add one, with dates like 2024-01-31.")
    return pd.date_range(f"{UNDATED_YEAR}-01-01", periods=len(found.numbers), freq="MS" if monthly else "h")


def _doubts(found: Observations, spec: SeriesFile, quantity: Quantity, times: pd.DatetimeIndex) -> list[Notice]:
    name = spec.file.name
    doubts = []
    if quantity == "flow" and found.labels.names_a_level:
        text = f"{name}: its values are read as flows, but the file calls them a level. Check `column` and `where`."
        doubts.append(Notice("unlikely_value", text))
    if found.dates and found.dates.century_assumed:
        years = f"{times.min().year} to {times.max().year}"
        text = f"{name}: its years have two digits, and are read as {years}. If that is wrong, set `first_year`."
        doubts.append(Notice("input_interpreted", text))
    return doubts


def _runoff_as_flow(runoff_m_per_s: Array, catchment_km2: float | None, spec: SeriesFile, unit_words: str) -> Array:
    if not catchment_km2:
        mend = "Give it as hydrology.gauge, or as the inflow of a node with a local_km2."
        raise InputError(spec.file, f"'{unit_words:.80}' is a depth of runoff, which needs an area", mend)
    return runoff_m_per_s * catchment_km2 * _M2_PER_KM2


def _temperatures(spec: SeriesFile, found: Observations, steps: Steps, fault: Fault) -> Series:
    scale = temperature_scale(spec.file, spec.unit, *stated_scales(found.labels))
    celsius = in_celsius(_without_codes(found, spec, "temperature", False, fault), scale)
    if (index := first_impossible(celsius)) is not None:
        cause = f"{found.numbers[index]:g} {scale} is no temperature of the air"
        raise fault(index, cause, "Check the unit, or list it under `missing` if it means no value.")
    doubts = _doubts(found, spec, "temperature", steps.starts)
    doubts += extreme_notices(spec.file.name, found.labels.own)
    values = on_even_steps(celsius, steps, fault)
    return Series(spec.file.name, values, steps.step_hours, found.dated, int(values.isna().sum()), scale, tuple(doubts))


def read_series(
    spec: SeriesFile, quantity: Quantity, catchment_km2: float | None = None, signed: bool = False
) -> Series:
    """`catchment_km2` turns a depth of runoff into a flow. A flow that is `signed` may be negative."""
    found = _observations(spec, quantity)

    def fault(index: int, cause: str, mend: str) -> InputError:
        source = spec.file if found.lines is None else f"{spec.file}, line {found.lines[index]}"
        return InputError(source, cause, mend)

    times = _times(found, spec, quantity)
    steps = find_steps(times, spec.file)
    if quantity == "temperature":
        return _temperatures(spec, found, steps, fault)
    unit, unit_words = choose_unit(spec, found.labels, quantity, steps)
    numbers = _without_codes(found, spec, quantity, signed, fault)
    doubts = find_strays(spec.file.name, numbers, times, quantity, fault)
    doubts += _doubts(found, spec, quantity, times)
    if signed:
        doubts += _loss_notices(spec.file.name, numbers)

    to_rate = unit.per_second(steps.hours, steps.month_hours) * _SCALES[quantity]
    rates = numbers * to_rate
    from_runoff = quantity == "flow" and unit.kind == "length"
    if from_runoff:
        rates = _runoff_as_flow(rates, catchment_km2, spec, unit_words)
    values = on_even_steps(rates, steps, fault)
    return Series(
        name=spec.file.name,
        values=values,
        step_hours=steps.step_hours,
        dated=found.dated,
        gaps=int(values.isna().sum()),
        unit=unit_words,
        doubts=tuple(doubts),
        from_runoff=from_runoff,
    )
