"""What was read from each series and climate grid, and whether it makes sense.

    `check` and the run state each reading in a line, so that the user can catch a wrong unit or column:

        flows.csv: 1999-01-01 to 2000-12-31, 731 days, 0 gaps, mean 10 m³/s, runoff 570 mm a year, read as Flow (m3/s)

A mean that is unlikely anywhere on Earth also gets a notice, and a runoff that no river has is refused.
"""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from headpond.config.base import SeriesFile
from headpond.config.hydrology import MOST_RUNOFF_MM, Gauge
from headpond.config.load import as_yaml
from headpond.errors import InputError
from headpond.inputs.inventory import GridInput, SeriesInput
from headpond.inputs.series.reader import Series, read_series
from headpond.names import rounded
from headpond.notices import Notice
from headpond.units import HOURS_PER_YEAR, MCM_PER_M3S_HOUR

if TYPE_CHECKING:
    from headpond.inputs.grids.climate import Sampled

# Judgements, in mm a year. Outside these a wrong unit or area is likelier than a real basin.
_LIKELY_MM = {"runoff": (10, 6000), "rain": (50, 12_000), "evaporation": (100, 4000), "depth": (0, 6000)}
# Judgements, per MWh in any currency.
_LEAST_PRICE = 0.5
_MOST_PRICE = 5e6
# A river's standard deviation, as a share of its mean. By judgement, a level above the sea varies by less.
_LEAST_VARIATION = 0.03
_ROUNDING_ERROR = 1e-9  # A series that varies by less is a constant, and meant to be.
# The factor from a series' own unit to the one in which its mean is stated, and that unit.
_SHOWN_AS = {"flow": (1, "m³/s"), "depth": (HOURS_PER_YEAR, "mm a year"), "price": (1, "per MWh"), "power": (1, "MW")}
_MM_PER_MCM_PER_KM2 = 1000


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
    layout: str = ""  # The keys that it was read by, as YAML.

    def row(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "notices"}

    def __str__(self) -> str:
        parts = [self.period, f"{self.steps:,} {self.step}", f"{self.gaps:,} gaps"]
        if self.mean is not None:
            parts.append(f"mean {self.mean:.5g} {self.mean_unit}")
        if self.runoff_mm is not None:
            parts.append(f"runoff {rounded(self.runoff_mm)} mm a year")
        return f"{self.file}: {', '.join(parts)}, read as {self.read_as}"


def layout_text(layout: SeriesFile | None) -> str:
    """On one line, to be pasted beside the file's name. Its keys are text, as they would be typed."""
    if layout is None:
        return ""
    keys = layout.model_dump(include=SeriesFile.model_fields.keys() - {"file"}, exclude_defaults=True, mode="json")
    return as_yaml(
        {name: str(value) if isinstance(value, int) else value for name, value in keys.items()}, True
    ).strip()


def depth_notices(source: str, kind: str, yearly_mm: float) -> list[Notice]:
    """Warns of a yearly depth of runoff, rain or evaporation that is unlikely anywhere."""
    least, most = _LIKELY_MM[kind]
    if least <= yearly_mm <= most:
        return []
    if yearly_mm > most:
        rarity = "few places reach"
    elif yearly_mm < 0:
        rarity = "is negative"
    else:
        rarity = "few places fall to"
    check = "the unit and the area" if kind == "runoff" else "the unit and the sign"
    text = f"{source}: its {kind} amounts to {rounded(yearly_mm)} mm a year, which {rarity}. Check {check}."
    return [Notice("unlikely_value", text)]


def given_flow_notices(name: str, mean_m3s: float, km2: float) -> list[Notice]:
    """A site's own flow is not refused, as a canal or a spring may bring it."""
    runoff_mm = 1000 * mean_m3s * HOURS_PER_YEAR * MCM_PER_M3S_HOUR / km2
    if runoff_mm <= _LIKELY_MM["runoff"][1]:
        return []
    text = "Few rivers, or none, have its given flow from such a catchment. Unless a canal brings it, check it."
    detail = f"It is {rounded(mean_m3s)} m³/s from {rounded(km2)} km², or {runoff_mm:,.0f} mm a year."
    return [Notice("unlikely_value", text, detail, site=name)]


def _require_possible(source: str, runoff_mm: float, over: str, mend: str) -> None:
    """A gauge's or a grid's runoff is spread over every site's catchment, so a wrong one would scale the whole plan."""
    if runoff_mm > MOST_RUNOFF_MM:
        cause = f"its runoff amounts to {runoff_mm:,.0f} mm a year{over}, which no river has"
        raise InputError(source, cause, mend)


def _require_possible_at_gauge(gauge: Gauge, source: str, runoff_mm: float, km2: float | None) -> None:
    if km2 and gauge.at:
        over = f" over the {rounded(km2)} km² above '{gauge.at}'"
        mend = f"If '{gauge.at}' is on the wrong stream, move it, or give its catchment. Else check the record's unit."
    else:
        over = f" over {rounded(km2)} km²" if km2 else ""
        mend = "Check the record's unit, and the gauge's catchment_km2."
    _require_possible(source, runoff_mm, over, mend)


def _period(times: pd.DatetimeIndex, dated: bool, monthly: bool) -> str:
    if not dated:
        return "undated"
    form = "%Y-%m" if monthly else "%Y-%m-%d"
    return f"{times.min():{form}} to {times.max():{form}}"


def _series_notices(entry: SeriesInput, series: Series, mean: float) -> list[Notice]:
    if entry.quantity == "depth":
        if entry.key.endswith(".evaporation_mm") and -_LIKELY_MM["rain"][1] <= mean <= 0:  # It is net of the rain.
            return []
        kind = "evaporation" if entry.key.endswith(".evaporation_mm") else "depth"
        return depth_notices(series.name, kind, mean)
    if entry.quantity == "price" and not _LEAST_PRICE <= mean <= _MOST_PRICE:
        return [Notice("unlikely_value", f"{series.name}: its mean price is {mean:.3g} per MWh. Check the unit.")]
    is_river = (isinstance(entry.spec, Gauge) or entry.is_signed) and series.dated
    if is_river and _ROUNDING_ERROR * mean < series.values.std() < _LEAST_VARIATION * mean:
        span = f"{series.values.min():.5g} to {series.values.max():.5g} m³/s"
        text = f"{series.name}: it stays within {span}. Check that it holds flows, not levels."
        return [Notice("unlikely_value", text)]
    return []


def _require_enough_values(entry: SeriesInput, series: Series) -> None:
    """Raises now what the series' use would raise later in the run."""
    if entry.key.endswith(("prices", "load")):
        series.unbroken()
    elif not entry.key.endswith("inflow_mw"):
        series.calendar_means()


def _mean_over_time(series: Series) -> float:
    """Months count by their days, and gaps not at all."""
    values = series.values
    lengths = values.index.days_in_month if series.step_hours is None else np.ones(len(values))
    return float(np.average(values.fillna(0), weights=np.asarray(lengths) * values.notna()))


def series_reading(entry: SeriesInput, gauge_km2: dict[str, float]) -> Reading:
    """`gauge_km2` has the area at each place where a gauge may stand, if that is known yet."""
    place = entry.spec.at if isinstance(entry.spec, Gauge) else None
    if place:
        km2 = gauge_km2.get(place)
        # Until the area is known, a depth of runoff is read as if over 1 km². Its depth is then stated, but no flow.
        series = read_series(entry.spec, entry.quantity, km2 or 1.0, entry.is_signed)
    else:
        km2 = entry.catchment_km2
        series = read_series(entry.spec, entry.quantity, km2, entry.is_signed)
    _require_enough_values(entry, series)

    factor, mean_unit = _SHOWN_AS[entry.quantity]
    mean = _mean_over_time(series) * factor
    notices = series.notices + _series_notices(entry, series, mean)
    runoff_mm = None
    if km2 or series.from_runoff:
        yearly_mcm = mean * HOURS_PER_YEAR * MCM_PER_M3S_HOUR
        runoff_mm = yearly_mcm * _MM_PER_MCM_PER_KM2 / (km2 or 1)
        if isinstance(entry.spec, Gauge):
            _require_possible_at_gauge(entry.spec, series.name, runoff_mm, km2)
        notices += depth_notices(series.name, "runoff", runoff_mm)
    return Reading(
        key=entry.key,
        file=series.name,
        period=_period(series.values.index, series.dated, monthly=series.step_hours is None),
        steps=len(series.values),
        step=series.step_name,
        gaps=series.gaps,
        read_as=series.unit,
        mean=None if series.from_runoff and not km2 else mean,
        mean_unit=mean_unit,
        runoff_mm=runoff_mm,
        notices=tuple(notices),
        layout=layout_text(series.layout),
    )


def series_readings(entries: list[SeriesInput], gauge_km2: dict[str, float] | None) -> list[Reading]:
    return [series_reading(entry, gauge_km2 or {}) for entry in entries]


def grid_reading(entry: GridInput, grid: "Sampled") -> Reading:
    """Its mean is that of the points at which it was sampled."""
    name = entry.spec.file.name
    yearly_mm = float(grid.yearly_mm[grid.cell_of_point].mean())
    is_runoff = entry.role == "runoff"
    if is_runoff:
        _require_possible(name, yearly_mm, "", "Check its unit, and whether its values are running totals.")
    mean = None if is_runoff else yearly_mm
    return Reading(
        key=entry.key,
        file=name,
        period=_period(grid.months, grid.dated, monthly=True),
        steps=len(grid.months),
        step="months",
        gaps=grid.gaps,
        read_as=grid.unit,
        mean=mean,
        mean_unit="mm a year" if mean else "",
        runoff_mm=yearly_mm if is_runoff else None,
        notices=(*grid.notices, *depth_notices(name, entry.role, yearly_mm)),
    )
