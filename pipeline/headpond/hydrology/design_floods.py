"""The design_floods stage: the flood that each site's spillway must pass, and the one that its builders must."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from headpond.config.base import SeriesFile
from headpond.config.costs import SpillwayFlood
from headpond.config.hydrology import Flood, Gauge
from headpond.config.sites import Node
from headpond.hydrology.frequency import LEAST_PEAKS, Gev, annual_peaks
from headpond.hydrology.river import River, accumulate, catchments_km2, join_river, links, mouths
from headpond.inputs.series.reader import read_series
from headpond.units import HOURS_PER_YEAR, MCM_PER_M3S_HOUR, Array

if TYPE_CHECKING:
    from headpond.terrain.siting.network import Network

GIVEN, ENVELOPE = "given", "envelope"
_BUILDING_YEARS = 25.0  # Assumed: the flood that is led past the works.
_BUILDING_SHARE = 0.35  # Assumed: that flood ÷ the design flood, where there is no frequency curve.
_RUNOFF_M = 0.5  # Assumed: a year's, to guess an area where only a mean flow is known.
_LEAST_RECORD_SHARE = 0.2  # A judgement: of a site's catchment.
_PEAKEDNESS = 3.7  # A gamma curve with this shape is the SCS unit hydrograph.
_HALF_PEAK_RISES = 1.24  # It stays above half its peak for this many times its rise.
_STEPS_TO_PEAK = 12


@dataclass(frozen=True)
class DesignFlood:
    peak_m3s: float
    building_m3s: float
    rise_hours: float
    basis: str  # One word, for a script.
    source: str

    @property
    def step_s(self) -> float:
        return 3600 * self.rise_hours / _STEPS_TO_PEAK

    @property
    def hydrograph_m3s(self) -> Array:
        rises = np.arange(4 * _STEPS_TO_PEAK + 1) / _STEPS_TO_PEAK
        return np.asarray(self.peak_m3s * (rises * np.exp(1 - rises)) ** _PEAKEDNESS)


def envelope_m3s(km2: float, k: float) -> float:
    """Francou and Rodier (1967)."""
    return float(1e6 * (km2 / 1e8) ** (1 - k / 10))


def _guessed_km2(mean_m3s: float) -> float:
    return float(mean_m3s * HOURS_PER_YEAR * MCM_PER_M3S_HOUR / _RUNOFF_M)


def _rise_hours(km2: float) -> float:
    """Assumed. With the envelope's peak it gives a flood of 110 to 170 mm, on catchments of 10 to 10,000 km²."""
    return float(1.2 * km2**0.38)


@dataclass(frozen=True)
class _Record:
    """A frequency curve, and the catchment that it is of."""

    curve: Gev
    km2: float
    rise_hours: float
    peaks: int

    def flood_m3s(self, return_years: float, km2: float) -> float:
        """Moved to another area along the envelope that passes through it."""
        at_gauge = max(self.curve.flood(return_years), 1e-6)
        return envelope_m3s(km2, 10 * (1 - np.log(at_gauge / 1e6) / np.log(self.km2 / 1e8)))


def _fitted(m3s: pd.Series, step_hours: float | None, km2: float) -> _Record | None:
    """None unless the record has days. A month's mean says nothing of its peak."""
    if step_hours is None or step_hours > 24:
        return None
    peaks, half_peak_hours = annual_peaks(m3s, step_hours)
    if len(peaks) < LEAST_PEAKS or not peaks.any():
        return None
    peaks = peaks * (1 + 2.66 * km2**-0.3 * step_hours / 24)  # From a day's mean to its peak (Fuller 1914).
    return _Record(
        Gev.fit(peaks), km2, half_peak_hours / _HALF_PEAK_RISES * (half_peak_hours > 2 * step_hours), len(peaks)
    )


def gauge_record(gauge: Gauge, areas_km2: dict[str, float]) -> _Record | None:
    if not (km2 := gauge.catchment_km2 or areas_km2.get(gauge.at or "", 0.0)):
        return None  # The inflows say what is wrong with it.
    series = read_series(gauge, "flow", km2)
    record = _fitted(series.values, series.step_hours, km2) if series.dated else None
    if peaks := gauge.annual_peaks_m3s:
        return _Record(Gev.fit(np.array(peaks)), km2, record.rise_hours if record else 0.0, len(peaks))
    return record


def _own_records(river: River) -> tuple[dict[str, float], dict[str, _Record]]:
    """Each node's area, guessed from its flow where it has none, and the curve of its largest record."""
    local_km2, own = {}, {}
    for name, reach in river.items():
        spec, local_km2[name] = reach.inflow_m3s, reach.local_km2
        series = read_series(spec, "flow", reach.local_km2, signed=True) if isinstance(spec, SeriesFile) else None
        if spec is not None and not reach.local_km2:
            mean_m3s = series.values.mean() if series else np.mean(spec)  # type: ignore[arg-type]
            local_km2[name] = _guessed_km2(float(mean_m3s))
        if series and series.dated and local_km2[name]:
            own[name] = _fitted(series.values, series.step_hours, local_km2[name])
    records = {name: record for name, record in own.items() if record}
    for name, reach in river.items():
        if reach.downstream and name in records:
            both = records[name], records.get(reach.downstream, records[name])
            records[reach.downstream] = max(both, key=lambda record: (record.km2, record.curve.location))
    return accumulate(links(river), local_km2), records


def _nearest_record(km2: float, own: _Record | None, gauged: _Record | None) -> _Record | None:
    """In area. A small side stream's record says nothing of the river's floods."""
    usable = [own if own and own.km2 >= _LEAST_RECORD_SHARE * km2 else None, gauged]
    return min(filter(None, usable), key=lambda record: abs(np.log(record.km2 / km2)), default=None)


def _listed_m3s(floods: tuple[Flood, ...], river: River, name: str) -> float:
    """The site's share of the largest of the project's own floods, where it is plain which river that is on."""
    mouth, areas_km2, largest = mouths(links(river)), catchments_km2(river), 0.0
    for flood in floods:
        at = flood.at or (mouth[name] if len(set(mouth.values())) == 1 else "")
        if mouth.get(at) == mouth[name] and areas_km2[at]:
            largest = max(largest, flood.peak_m3s * areas_km2[name] / areas_km2[at])
    return largest


def estimated_flood(km2: float, config: SpillwayFlood, record: _Record | None = None) -> DesignFlood:
    if record is None:
        peak_m3s, source = envelope_m3s(km2, config.envelope_k), f"the envelope with K = {config.envelope_k:g}"
        return DesignFlood(peak_m3s, _BUILDING_SHARE * peak_m3s, _rise_hours(km2), ENVELOPE, source)
    rise_hours = max(_rise_hours(km2), record.rise_hours * _rise_hours(km2) / _rise_hours(record.km2))
    peak_m3s, building_m3s = (record.flood_m3s(years, km2) for years in (config.return_years, _BUILDING_YEARS))
    source = f"the {config.return_years:,g}-year flood, fitted to {record.peaks} annual peaks"
    return DesignFlood(peak_m3s, building_m3s, rise_hours, "fitted", source)


def _with_peak(flood: DesignFlood, peak_m3s: float, basis: str, source: str) -> DesignFlood:
    building_m3s = _BUILDING_SHARE * peak_m3s if flood.basis == ENVELOPE else min(flood.building_m3s, peak_m3s)
    return replace(flood, peak_m3s=peak_m3s, building_m3s=building_m3s, basis=basis, source=source)


def design_floods(
    given_m3s: dict[str, float | None],
    network: "Network | None",
    declared: dict[str, Node],
    config: SpillwayFlood,
    gauge: Gauge | None = None,
    listed: tuple[Flood, ...] = (),
    means_m3s: dict[str, float] | None = None,
    true_km2: dict[str, float] | None = None,
) -> dict[str, DesignFlood]:
    """For each of these sites that has a given flood, an area or a flow."""
    river, floods = join_river(network, declared), {}
    (areas_km2, records), measured_km2, means_m3s = _own_records(river), catchments_km2(river), means_m3s or {}
    gauged = gauge_record(gauge, areas_km2) if gauge else None
    for name, peak_m3s in given_m3s.items():
        km2 = areas_km2.get(name, 0.0)
        if name in river and (not km2 or river[name].cut) and name in means_m3s:
            km2 = max(km2, _guessed_km2(means_m3s[name]))
        if true_km2 and name in true_km2 and (network is None or name not in network.outlets):
            km2 = measured_km2[name] = true_km2[name]
        if not km2 and peak_m3s:  # The area only sets how long the flood lasts.
            km2 = 1e8 * (peak_m3s / 1e6) ** (1 / (1 - config.envelope_k / 10))
        if not km2:
            continue
        flood = estimated_flood(km2, config, _nearest_record(km2, records.get(name), gauged))
        if name in river and not np.isclose(km2, measured_km2[name]):
            flood = replace(flood, source=f"{flood.source}, on an area guessed from the mean flow")
        if peak_m3s:
            flood = _with_peak(flood, peak_m3s, GIVEN, "the project")
        elif listed and (largest_m3s := _listed_m3s(listed, river, name)) > flood.peak_m3s:
            flood = _with_peak(flood, largest_m3s, "listed", "the largest of hydrology.floods")
        floods[name] = flood
    return floods
