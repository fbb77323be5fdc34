"""Series of flows, depths, prices, loads and weather, in stated units and with their gaps counted.

    Date,Flow (l/s)                   values, in m³/s
    2024-01-29,1500                   2024-01-29    1.5
    2024-01-30,-999        gives      2024-01-30    NaN
    2024-02-01,1200                   2024-01-31    NaN
                                      2024-02-01    1.2

The package's docstring lists the steps from the one to the other.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd

from headpond.config.base import SeriesFile
from headpond.errors import InputError
from headpond.inputs.inventory import Quantity
from headpond.inputs.questions import asking_all
from headpond.inputs.series.clock import UNDATED_YEAR
from headpond.inputs.series.codes import negative_notices, with_negatives_made_good, without_codes
from headpond.inputs.series.guess import guess_layout
from headpond.inputs.series.layouts import Observations, read_by_layout
from headpond.inputs.series.steps import Fault, Steps, find_steps, on_even_steps
from headpond.inputs.series.strays import find_strays
from headpond.inputs.series.units import choose_unit, spelling_of
from headpond.inputs.series.weather_labels import stated_scales
from headpond.inputs.tables import read_table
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
    is_spread: pd.Series | bool = False  # Where a row stands for over a day, as a week's does.
    layout: SeriesFile | None = None  # As it was read, with all that was guessed.

    @property
    def has_each_day(self) -> bool:
        """Whether it shows a flood's peak, in some years at least."""
        return self.dated and not np.all(self.is_spread)

    @property
    def own_days(self) -> pd.Series:
        """Without the values that are spread from a longer row, which hide the peaks."""
        return self.values.mask(np.broadcast_to(self.is_spread, len(self.values)))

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
def _observations(spec: SeriesFile, quantity: Quantity) -> tuple[Observations, SeriesFile]:
    require_file(spec.file)
    if spec.file.suffix.lower() not in (".nc", ".nc4"):
        table = read_table(spec)
        layout = guess_layout(table, spec, quantity)
        return read_by_layout(table, layout), layout
    from headpond.inputs.series.stations import read_station  # Only these files need NetCDF's libraries.

    return read_station(spec, quantity), spec


def _times(found: Observations, spec: SeriesFile, quantity: Quantity) -> pd.DatetimeIndex:
    """Without dates, flows and depths are the twelve months, and prices and loads are hours."""
    if found.dates is not None:
        return pd.DatetimeIndex(found.dates.times.astype("datetime64[ns]"))
    monthly = quantity in ("flow", "depth")
    if (monthly and len(found.numbers) != 12) or quantity in ("precipitation", "temperature"):
        raise InputError(spec.file, "no column of dates was found", "Name it under `time`, or add one like 2024-01-31.")
    return pd.date_range(f"{UNDATED_YEAR}-01-01", periods=len(found.numbers), freq="MS" if monthly else "h")


def _doubts(found: Observations, spec: SeriesFile, quantity: Quantity, times: pd.DatetimeIndex) -> list[Notice]:
    name = spec.file.name
    doubts = []
    if quantity == "flow" and found.labels.names_a_level:
        text = f"{name}: its values are read as flows, but the file calls them a level. Check `column` and `where`."
        doubts.append(Notice("unlikely_value", text))
    if quantity == "flow" and (label := found.labels.extreme):
        text = (
            f"{name}: its values are read as means, but '{label:.60}' calls them the highest or the lowest. "
            "Use the means: a flood's peaks go under annual_peaks_m3s."
        )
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


def _in_celsius(spec: SeriesFile, found: Observations, numbers: Array, fault: Fault) -> tuple[Array, str]:
    scale = temperature_scale(spec.file, spec.unit, *stated_scales(found.labels))
    celsius = in_celsius(numbers, scale)
    if (index := first_impossible(celsius)) is not None:
        cause = f"{numbers[index]:g} {scale} is no temperature of the air"
        raise fault(index, cause, "Check the unit, or list it under `missing` if it means no value.")
    return celsius, scale


def _step_notices(name: str, steps: Steps) -> list[Notice]:
    days = float(np.median(steps.hours)) / 24
    if steps.are_readings:
        text = f"{name}: its rows are read as single readings. Each day has the mean of the line through them."
    elif steps.step_hours == 24 and days not in (1, 10) and days < 28:
        text = f"{name}: each row is read as the {days:g} days that start on its date."
    else:
        return []
    return [Notice("input_interpreted", text)]


def _where_spread(steps: Steps, fault: Fault) -> pd.Series | bool:
    is_long = steps.hours > 24
    if is_long.all() or not is_long.any():
        return bool(is_long[0])
    return on_even_steps(is_long.astype(float), steps, fault) > 0


def _read(spec: SeriesFile, quantity: Quantity, catchment_km2: float | None, signed: bool) -> Series:
    (found, layout), name = _observations(spec, quantity), spec.file.name

    def fault(index: int, cause: str, mend: str) -> InputError:
        source = spec.file if found.lines is None else f"{spec.file}, line {found.lines[index]}"
        return InputError(source, cause, mend)

    times = _times(found, spec, quantity)
    steps = find_steps(times, spec.file, may_be_readings=quantity in ("flow", "temperature"))
    unit, unit_words = (None, "") if quantity == "temperature" else choose_unit(spec, found.labels, quantity, steps)
    numbers, codes = without_codes(found.numbers, spec, quantity, signed, fault)
    doubts = _doubts(found, spec, quantity, times) + _step_notices(name, steps)
    from_runoff = quantity == "flow" and unit is not None and unit.kind == "length"
    if unit is None:
        rates, unit_words = _in_celsius(spec, found, numbers, fault)
        doubts += extreme_notices(name, found.labels.own)
    else:
        if steps.are_readings and unit.per == "step":
            cause = f"'{unit_words:.80}' is a total, but its rows are not evenly spaced"
            raise InputError(spec.file, cause, "Give rates, or totals for whole hours, days, weeks or months.")
        doubts = find_strays(name, numbers, times, quantity, fault, spec.missing) + doubts
        rates = numbers * unit.per_second(steps.hours, steps.month_hours) * _SCALES[quantity]
    if from_runoff:
        rates = _runoff_as_flow(rates, catchment_km2, spec, unit_words)
    values = on_even_steps(rates, steps, fault)
    if quantity == "flow" and np.nanmin(numbers) < 0:
        doubts += negative_notices(name, numbers, signed)
        values = values if signed else with_negatives_made_good(values)

    marks = tuple(dict.fromkeys([*spec.missing, *found.gap_words, *codes]))
    unit_key = spec.unit or (unit_words if unit is None else spelling_of(unit))
    return Series(
        name=name,
        values=values,
        step_hours=steps.step_hours,
        dated=found.dated,
        gaps=int(values.isna().sum()),
        unit=unit_words,
        doubts=tuple(doubts),
        from_runoff=from_runoff,
        is_spread=_where_spread(steps, fault),
        layout=layout.model_copy(update={"unit": unit_key, "missing": marks}),
    )


def read_series(
    spec: SeriesFile, quantity: Quantity, catchment_km2: float | None = None, signed: bool = False
) -> Series:
    """`catchment_km2` turns a depth of runoff into a flow. A flow that is `signed` is a reach's, and may be a loss."""
    return asking_all(lambda asked: _read(asked, quantity, catchment_km2, signed), spec)
