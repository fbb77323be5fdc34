"""The design_floods stage: the flood that each site's spillway must pass, and the one that its builders must."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from headpond.config.costs import SpillwayFlood
from headpond.config.hydrology import Flood, Gauge
from headpond.config.sites import FloodChoices, Node
from headpond.hydrology.floods.frequency import usual_growth
from headpond.hydrology.floods.highest_flows import HighestFlows
from headpond.hydrology.floods.records import (
    FloodRecord,
    envelope_m3s,
    gauge_record,
    guessed_km2,
    own_records,
    peak_over_mean,
)
from headpond.hydrology.river import River, catchments_km2, join_river, links, mouths, way_down
from headpond.inputs.flow_pairs import read_hydrograph
from headpond.names import rounded
from headpond.units import Array

if TYPE_CHECKING:
    from headpond.terrain.siting.network import Network

GIVEN, ENVELOPE, FITTED, SHORT_RECORD, KNOWN = "given", "envelope", "fitted", "short_record", "known_flow"
MODELLED = "modelled"
_BUILDING_YEARS = 25.0  # Assumed: the flood that is led past the works.
_BUILDING_SHARE = 0.35  # Assumed: that flood ÷ the design flood, where there is no frequency curve.
_LEAST_RECORD_SHARE = 0.2  # A judgement: of a site's catchment.
_PEAKEDNESS = 3.7  # A gamma curve with this shape is the SCS unit hydrograph.
_STEPS_TO_PEAK = 12
# Assumed: the least by which a flood's peak passes the wettest month's mean, in a record and in a mean year.
_OVER_A_MONTH, _OVER_A_MEAN_MONTH = 1.5, 2.0
# Real floods ÷ the assumed envelope: the 10th percentile of Norway's 1,000-year floods, and the 90th of US spillways.
ENVELOPE_BAND = 0.09, 3.4
# A dam is of middling size, or large, from either this height or this storage (US Army Corps of Engineers 1979).
_SIZES_M, _SIZES_MCM = (12.2, 30.5), (1.23, 61.7)
_OVER_THE_WATER_M = 5.0  # Assumed: the crest's height over the full level, which is not known until the flood is.
# Assumed, for a small dam, a middling one and a large one.
RETURN_YEARS = {"low": (100, 500, 1000), "significant": (500, 1000, 10_000), "high": (1000, 10_000, 10_000)}


@dataclass(frozen=True)
class KnownFlow:
    """The least peak that a flow which the project knows of implies."""

    peak_m3s: float = 0.0
    source: str = ""


@dataclass(frozen=True)
class DesignFlood:
    peak_m3s: float
    building_m3s: float
    rise_hours: float
    basis: str  # One word, for a script.
    source: str
    km2: float = 0.0
    return_years: float | None = None
    band_m3s: tuple[float, float] | None = None  # The 10th and 90th percentiles.
    record: FloodRecord | None = None
    known: KnownFlow = KnownFlow()
    sustained_m3s: float = 0.0  # For a month, which no pool is trusted to store.
    given_shape: Array | None = None  # Of a peak of 1, at even steps.
    given_step_s: float = 0.0
    by_size: tuple["DesignFlood", ...] = ()  # Of a small dam, a middling one and a large one, if they differ.

    @property
    def step_s(self) -> float:
        return self.given_step_s or 3600 * self.rise_hours / _STEPS_TO_PEAK

    @property
    def shape(self) -> Array:
        """The hydrograph ÷ its peak."""
        rises = np.arange(4 * _STEPS_TO_PEAK + 1) / _STEPS_TO_PEAK
        return (rises * np.exp(1 - rises)) ** _PEAKEDNESS if self.given_shape is None else self.given_shape

    def at_size(self, depth_m: float, storage_mcm: float) -> "DesignFlood":
        return self.by_size[int(_size_class(depth_m, storage_mcm))] if self.by_size else self

    def peaks_m3s(self, depth_m: Array, storage_mcm: Array | float) -> Array:
        return np.array([flood.peak_m3s for flood in self.by_size or [self] * 3])[_size_class(depth_m, storage_mcm)]

    def with_peak(self, peak_m3s: float) -> "DesignFlood":
        """The flood that the builders face follows it, unless a record gives that."""
        building_m3s = min(self.building_m3s, peak_m3s) if self.record else _BUILDING_SHARE * peak_m3s
        return replace(self, peak_m3s=peak_m3s, building_m3s=building_m3s, by_size=())


def _size_class(depth_m: Array | float, storage_mcm: Array | float) -> Array:
    return np.asarray(
        np.maximum(np.digitize(depth_m + _OVER_THE_WATER_M, _SIZES_M), np.digitize(storage_mcm, _SIZES_MCM))
    )


def _rise_hours(km2: float) -> float:
    """Assumed. With the envelope's peak it gives a flood of 110 to 170 mm, on catchments of 10 to 10,000 km²."""
    return float(1.2 * km2**0.38)


def _from_envelope(km2: float, config: SpillwayFlood, return_years: float | None) -> DesignFlood:
    """Where the hazard sets a return period, the envelope stands for the 1,000-year flood."""
    peak_m3s, source = envelope_m3s(km2, config.envelope_k), f"the envelope with K = {config.envelope_k:g}"
    building_m3s = _BUILDING_SHARE * peak_m3s
    if return_years:
        peak_m3s *= usual_growth(return_years)
        source += f", scaled to {return_years:,g} years"
    band_m3s = None if config.has_own_envelope else (ENVELOPE_BAND[0] * peak_m3s, ENVELOPE_BAND[1] * peak_m3s)
    return DesignFlood(peak_m3s, building_m3s, _rise_hours(km2), ENVELOPE, source, km2, return_years, band_m3s)


def _from_record(km2: float, config: SpillwayFlood, record: FloodRecord, return_years: float) -> DesignFlood:
    rise_hours = max(_rise_hours(km2), record.rise_hours * _rise_hours(km2) / _rise_hours(record.km2))
    peak_m3s = record.flood_m3s(return_years, config.envelope_k, km2)
    building_m3s = record.flood_m3s(_BUILDING_YEARS, config.envelope_k, km2)
    basis, peaks = FITTED, f"fitted to {len(record.peaks_m3s)} annual peaks"
    if record.error:
        basis, peaks = MODELLED, f"from the envelope and {len(record.peaks_m3s)} years of estimated flows"
    elif not record.is_long:
        basis, peaks = SHORT_RECORD, f"from the envelope and a {len(record.peaks_m3s)}-year record"
    if record.raised_by > 1:
        peaks += f", raised {record.raised_by:.2f} times for a wetter site or climate"
    low, high = record.band(return_years, config.envelope_k, km2)
    source, band_m3s = f"the {return_years:,g}-year flood, {peaks}", (low * peak_m3s, high * peak_m3s)
    return DesignFlood(peak_m3s, building_m3s, rise_hours, basis, source, km2, return_years, band_m3s, record)


def _at_least(flood: DesignFlood, known: KnownFlow) -> DesignFlood:
    """A flow that has come says nothing of how much more may, so the band keeps its width above it."""
    flood, band_m3s = replace(flood, known=known), flood.band_m3s
    if known.peak_m3s <= flood.peak_m3s:
        return replace(flood, band_m3s=band_m3s and (max(band_m3s[0], known.peak_m3s), band_m3s[1]))
    band_m3s = band_m3s and (known.peak_m3s, known.peak_m3s * band_m3s[1] / flood.peak_m3s)
    raised = flood.with_peak(known.peak_m3s)
    return replace(raised, basis=KNOWN, source=known.source, return_years=None, band_m3s=band_m3s)


def _on_record(record: FloodRecord | None, km2: float) -> KnownFlow:
    if record is None:
        return KnownFlow()
    is_here = np.isclose(km2, record.km2)
    peak_m3s = record.largest_m3s if is_here else record.moved_m3s(record.largest_m3s, km2)
    source = "the largest of the estimated floods" if record.error else "the largest flood on record"
    return KnownFlow(peak_m3s, source + ", moved to the site" * (not is_here or record.raised_by > 1))


def estimated_flood(
    km2: float,
    config: SpillwayFlood,
    record: FloodRecord | None = None,
    known: KnownFlow | None = None,
    return_years: float | None = None,
) -> DesignFlood:
    """A short record is weighed with the assumed envelope. An envelope that the project gives is trusted over it."""
    if record and record.peaks_m3s.any() and (record.is_long or not config.has_own_envelope):
        flood = _from_record(km2, config, record, return_years or config.return_years)
    else:
        flood = _from_envelope(km2, config, return_years)
    return _at_least(flood, known or _on_record(record, km2))


def _usable_records(km2: float, own: FloodRecord | None, gauged: list[FloodRecord]) -> list[FloodRecord]:
    """Long ones first, and then the nearest in area. A small side stream's says nothing of the river's floods."""
    usable = [own, *gauged] if own and own.km2 >= _LEAST_RECORD_SHARE * km2 else gauged
    return sorted(usable, key=lambda record: (not record.is_long, abs(np.log(record.km2 / km2))))


def _gauges_for(name: str, km2: float, river: River, gauged: list[tuple[str | None, FloodRecord]]) -> list[FloodRecord]:
    """The nearest in area, and the nearest long one: of those above or below the site, else on its river, else all."""
    downstream, mouth = links(river), mouths(links(river))
    here = [(at, record) for at, record in gauged if at in mouth and mouth[at] == mouth.get(name)]
    nested = [
        (at, record) for at, record in here if at in way_down(downstream, name) or name in way_down(downstream, at)
    ]
    records = [record for _, record in nested or here or gauged]
    records.sort(key=lambda record: (abs(np.log(record.km2 / km2)), record.km2))
    long = [record for record in records if record.is_long]
    return records[:1] if not long or long[0] is records[0] else [records[0], long[0]]


def _listed(floods: tuple[Flood, ...], river: River, name: str, return_years: float | None) -> KnownFlow:
    """The site's share of the largest of the project's own floods, where it is plain which river that is on.

    If the hazard sets a return period, the rarest of them is also carried on to that.
    """
    if not floods or name not in river:
        return KnownFlow()
    mouth, areas_km2, here = mouths(links(river)), catchments_km2(river), []
    for flood in floods:
        at = flood.at or (mouth[name] if len(set(mouth.values())) == 1 else "")
        if mouth.get(at) == mouth[name] and areas_km2[at]:
            here.append((max(flood.return_years, 2.0), flood.peak_m3s * areas_km2[name] / areas_km2[at]))
    known = [KnownFlow(), *(KnownFlow(peak_m3s, "the largest of the project's listed floods") for _, peak_m3s in here)]
    if here and return_years:
        years, peak_m3s = max(here)
        source = f"the listed {years:,g}-year flood, scaled to {return_years:,g} years"
        known.append(KnownFlow(peak_m3s * usual_growth(return_years) / usual_growth(years), source))
    return max(known, key=lambda flow: flow.peak_m3s)


def _return_years(site: FloodChoices, config: SpillwayFlood) -> list[float | None]:
    """For each size of dam. A period that the project states is the least."""
    if site.dam_hazard is None or site.design_flood_m3s or site.design_hydrograph:
        return [None]
    least = config.return_years if "return_years" in config.model_fields_set else 0.0
    return [max(years, least) for years in RETURN_YEARS[site.dam_hazard]]


def _in_the_inflows(highest: HighestFlows, km2: float, has_own_record: bool) -> list[KnownFlow]:
    """Where a record gives the site's own peaks, a day's mean need not be raised to one."""
    factor = _OVER_A_MONTH if highest.is_dated else _OVER_A_MEAN_MONTH
    month = f"the wettest month's mean of {rounded(highest.month_m3s)} m³/s"
    if highest.day_m3s:
        day_m3s = highest.day_m3s * (1.0 if has_own_record else peak_over_mean(km2))
        return [KnownFlow(day_m3s, f"the highest day's flow, with a mean of {rounded(highest.day_m3s)} m³/s")]
    return [KnownFlow(factor * highest.month_m3s, f"an assumed {factor:g} times {month}")]


def _as_given(flood: DesignFlood, peak_m3s: float, hydrograph: tuple[float, Array] | None) -> DesignFlood:
    flood = replace(flood.with_peak(peak_m3s), basis=GIVEN, source="the project", return_years=None, band_m3s=None)
    if hydrograph is None:
        return flood
    step_s, m3s = hydrograph
    return replace(flood, given_shape=m3s / m3s.max(), given_step_s=step_s)


def design_floods(
    choices: dict[str, FloodChoices],
    network: "Network | None",
    declared: dict[str, Node],
    config: SpillwayFlood,
    gauges: tuple[Gauge, ...] = (),
    listed: tuple[Flood, ...] = (),
    highest: dict[str, HighestFlows] | None = None,
) -> dict[str, DesignFlood]:
    """For each of these sites that has a given flood, an area or a flow."""
    river, floods = join_river(network, declared), {}
    areas_km2, records = own_records(river)
    measured_km2 = catchments_km2(river)
    gauged = [(gauge.at, record) for gauge in gauges if (record := gauge_record(gauge, areas_km2))]
    for name, site in choices.items():
        hydrograph = read_hydrograph(name, site.design_hydrograph) if site.design_hydrograph else None
        given_m3s = site.design_flood_m3s or (float(hydrograph[1].max()) if hydrograph else None)
        km2 = areas_km2.get(name, 0.0)
        if name in river and (not km2 or river[name].cut) and site.mean_inflow_m3s:
            km2 = max(km2, guessed_km2(site.mean_inflow_m3s))
        if site.true_catchment_km2 and (network is None or name not in network.outlets):
            km2 = measured_km2[name] = site.true_catchment_km2
        if not km2 and given_m3s:  # The area only sets how long the flood lasts.
            km2 = 1e8 * (given_m3s / 1e6) ** (1 / (1 - config.envelope_k / 10))
        if not km2:
            continue

        inflows = (highest or {}).get(name, HighestFlows())
        measured = _usable_records(km2, records.get(name), _gauges_for(name, km2, river, gauged))
        usable = [own.for_mean(inflows.mean_m3s, km2, inflows.peak_factor) for own in measured]
        fitted: list[FloodRecord | None] = [*usable[:1]]
        if inflows.estimated and not any(record.is_long for record in usable):
            usable.append(inflows.estimated)
            fitted.append(inflows.estimated)
        flows = [_on_record(record, km2) for record in usable]
        flows += _in_the_inflows(inflows, km2, any(np.isclose(record.km2, km2) for record in usable))
        is_guessed = name in river and not np.isclose(km2, measured_km2[name])

        by_size = []
        for return_years in _return_years(site, config):
            known = max(*flows, _listed(listed, river, name, return_years), key=lambda flow: flow.peak_m3s)
            # Estimated days may show floods that a short record lacks, but do not undo those that it has.
            estimates = [estimated_flood(km2, config, record, known, return_years) for record in fitted or [None]]
            flood = max(estimates, key=lambda estimate: estimate.peak_m3s)
            if is_guessed and flood.basis != KNOWN:
                flood = replace(flood, source=f"{flood.source}, on an area guessed from the mean flow")
            if given_m3s:
                flood = _as_given(flood, given_m3s, hydrograph)
            by_size.append(replace(flood, sustained_m3s=0.0 if given_m3s else inflows.month_m3s))
        floods[name] = replace(by_size[-1], by_size=tuple(by_size)) if len(by_size) > 1 else by_size[0]
    return floods
