"""What was read from each series and climate grid, and whether it makes sense."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from headpond.config.hydrology import Gauge
from headpond.inputs.inventory import GridInput, SeriesInput
from headpond.inputs.series.reader import Series, read_series
from headpond.names import rounded
from headpond.notices import Notice
from headpond.units import HOURS_PER_YEAR, MCM_PER_M3S_HOUR

if TYPE_CHECKING:
    from headpond.inputs.grids.climate import Sampled

# Judgements, in mm a year. Outside these a wrong unit or area is likelier than a real basin.
_LIKELY_MM = {"runoff": (10, 6000), "rain": (50, 12_000), "evaporation": (100, 4000), "depth": (0, 6000)}
_LIKELY_PRICE = (0.5, 5e6)  # Per MWh, in any currency.
_LEAST_VARIATION = 0.03  # Of a river's flows. A level above the sea varies by less.
_SHOWN_AS = {"flow": (1, "m³/s"), "depth": (HOURS_PER_YEAR, "mm a year"), "price": (1, "per MWh"), "power": (1, "MW")}


@dataclass(frozen=True)
class Reading:
    """A row of tables/series.csv."""

    key: str
    file: str
    period: str
    steps: int
    step: str
    gaps: int
    read_as: str
    mean: float | None
    mean_unit: str
    runoff_mm: float | None
    notices: tuple[Notice, ...] = field(default=(), repr=False)

    def row(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "notices"}

    def __str__(self) -> str:
        parts = [self.period, f"{self.steps:,} {self.step}", f"{self.gaps:,} gaps"]
        parts += [] if self.mean is None else [f"mean {self.mean:.5g} {self.mean_unit}"]
        parts += [] if self.runoff_mm is None else [f"runoff {rounded(self.runoff_mm)} mm a year"]
        return f"{self.file}: {', '.join(parts)}, read as {self.read_as}"


def depth_notices(source: str, kind: str, yearly_mm: float) -> list[Notice]:
    least, most = _LIKELY_MM[kind]
    if least <= yearly_mm <= most:
        return []
    rarity = "few places reach" if yearly_mm > most else "is negative" if yearly_mm < 0 else "few places fall to"
    check = "the unit and the area" if kind == "runoff" else "the unit and the sign"
    text = f"{source}: its {kind} amounts to {rounded(yearly_mm)} mm a year, which {rarity}. Check {check}."
    return [Notice("unlikely_value", text)]


def _period(times: pd.DatetimeIndex, dated: bool, monthly: bool) -> str:
    if not dated:
        return "undated"
    return " to ".join(f"{time:%Y-%m}" if monthly else f"{time:%Y-%m-%d}" for time in (times.min(), times.max()))


def _series_notices(entry: SeriesInput, series: Series, mean: float) -> list[Notice]:
    if entry.quantity == "depth":
        return depth_notices(series.name, "evaporation" if entry.key.endswith(".evaporation_mm") else "depth", mean)
    if entry.quantity == "price" and not _LIKELY_PRICE[0] <= mean <= _LIKELY_PRICE[1]:
        return [Notice("unlikely_value", f"{series.name}: its mean price is {mean:.3g} per MWh. Check the unit.")]
    is_river = entry.key.endswith((".gauge", ".inflow_m3s")) and series.dated
    if is_river and 1e-9 * mean < series.values.std() < _LEAST_VARIATION * mean:
        least, most = series.values.min(), series.values.max()
        text = f"{series.name}: it stays within {least:.5g} to {most:.5g} m³/s. Check that it holds flows, not levels."
        return [Notice("unlikely_value", text)]
    return []


def series_reading(entry: SeriesInput, gauge_km2: dict[str, float]) -> Reading:
    """`gauge_km2` has the area at each place where a gauge may stand, if that is known yet."""
    km2, at = entry.catchment_km2, entry.spec.at if isinstance(entry.spec, Gauge) else None
    km2 = gauge_km2.get(at) if at else km2
    series = read_series(entry.spec, entry.quantity, km2 or (1.0 if at else None))
    if entry.key.endswith(("prices", "load")):
        series.unbroken()
    elif not entry.key.endswith("inflow_mw"):
        series.calendar_means()
    scale, unit = _SHOWN_AS[entry.quantity]
    days = series.values.index.days_in_month if series.step_hours is None else np.ones(len(series.values))
    mean = float(np.average(series.values.fillna(0), weights=np.asarray(days) * series.values.notna())) * scale
    notices, runoff_mm = series.notices + _series_notices(entry, series, mean), None
    if km2 or series.from_runoff:
        runoff_mm = mean * HOURS_PER_YEAR * MCM_PER_M3S_HOUR * 1000 / (km2 or 1)
        notices += depth_notices(series.name, "runoff", runoff_mm)
    period = _period(series.values.index, series.dated, series.step_hours is None)
    known_mean = None if series.from_runoff and not km2 else mean
    counts = len(series.values), series.step_name, series.gaps
    return Reading(entry.key, series.name, period, *counts, series.unit, known_mean, unit, runoff_mm, tuple(notices))


def series_readings(entries: list[SeriesInput], gauge_km2: dict[str, float] | None) -> list[Reading]:
    return [series_reading(entry, gauge_km2 or {}) for entry in entries]


def grid_reading(entry: GridInput, grid: "Sampled") -> Reading:
    """Its mean is that of the points at which it was sampled."""
    name, yearly_mm = entry.spec.file.name, 12 * float(grid.depth_mm.mean(axis=0)[grid.cell_of_point].mean())
    notices = (*grid.notices, *depth_notices(name, entry.role, yearly_mm))
    period, counts = _period(grid.months, grid.dated, True), (len(grid.months), "months", grid.gaps)
    mean, runoff_mm = (None, yearly_mm) if entry.role == "runoff" else (yearly_mm, None)
    return Reading(entry.key, name, period, *counts, grid.unit, mean, "mm a year" if mean else "", runoff_mm, notices)
