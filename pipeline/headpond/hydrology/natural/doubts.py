"""How far off each node's modelled flow may be, and what the user should know of the gauges and the model."""

from dataclasses import replace

import numpy as np
import pandas as pd

from headpond.hydrology.flows import Flow
from headpond.hydrology.gauges.filling import LEAST_CORRELATION, MEASURED, MODEL, MONTHS_MEAN
from headpond.hydrology.natural.from_gauges import FromGauges, Gauged
from headpond.hydrology.river import River, accumulate, catchments_km2, links, way_down
from headpond.hydrology.runoff import bands
from headpond.hydrology.runoff.bands import FlowBand
from headpond.names import in_words, rounded
from headpond.notices import Notice
from headpond.units import Array

POOR_NSE = 0.5  # The customary limit of a satisfactory fit of monthly flows.
_TOO_DRY = (
    "Its flows should not be trusted: they come from the weather alone, and in so dry a basin that can be wrong "
    "several times over. Gauge the river, or give a known mean as hydrology.runoff_mm."
)
_GLACIER = (
    "Snow piles up from year to year in its catchment, as on a glacier. The model has no ice, so do not trust it for "
    "the late summer's flow, or in a warmer climate."
)


def _doubts_below_gauges(means_m3s: dict[str, float], gauged: FromGauges, river: River) -> dict[str, float]:
    """The part of each node's mean flow that its gauge has not measured.

    Within a reach, that which comes of sharing its gain is greatest half way, and nil at the gauge.
    """
    downstream, doubtful_m3s = links(river), dict.fromkeys(river, 0.0)
    for nodes in gauged.reaches.nodes.values():
        gained_m3s = {name: max(means_m3s.get(name, 0.0), 0.0) for name in nodes}
        within = {name: lower if (lower := downstream[name]) in gained_m3s else None for name in nodes}
        whole_m3s = sum(gained_m3s.values()) or 1.0
        for name, part_m3s in accumulate(within, gained_m3s).items():
            doubtful_m3s[name] = part_m3s * max(1 - part_m3s / whole_m3s, 0.0)
    beyond = {name: means_m3s.get(name, 0.0) for nodes in gauged.reaches.beyond.values() for name in nodes}
    for name, m3s in accumulate(downstream, dict.fromkeys(river, 0.0) | beyond).items():
        doubtful_m3s[name] += m3s
    return doubtful_m3s


def _measured_share(gauge: Gauged, km2: float) -> float:
    """Of its record's days and, if it only stands in at a node of `km2`, of that land."""
    in_time = 1 - gauge.is_filled.sum() / gauge.completed.m3s.count() if gauge.record.dated else 1.0
    return float(in_time * min(km2 / gauge.record.km2, gauge.record.km2 / km2))


def _from_a_gauge(band: FlowBand, name: str, gauge: Gauged, measured_share: float) -> FlowBand:
    """`band` is that of the land alone."""
    share = 1 - (1 - band.doubtful_share) * measured_share
    if share < 1e-9:
        return replace(band, basis=bands.GAUGED, doubtful_share=0.0)
    basis = bands.EXTENDED if gauge.record.is_placed and name == gauge.record.node else bands.CARRIED
    if gauge.fit and not gauge.fit.is_trusted:
        return replace(band, basis=basis, doubtful_share=share, is_sound=False)
    return replace(band, basis=basis, doubtful_share=bands.CARRIED_SHARE * share)


def flow_bands(
    river: River, flows: dict[str, Flow], modelled_m3s: pd.DataFrame, gauged: FromGauges | None, has_mean: bool
) -> tuple[dict[str, FlowBand], list[Notice]]:
    """For each node with modelled land above it. `modelled_m3s` has that land's means, by node."""
    downstream, local_m3s = links(river), {name: float(flow.m3s.mean()) for name, flow in flows.items()}
    modelled_m3s = modelled_m3s.loc[[name for name in modelled_m3s.index if river[name].inflow_m3s is None]]
    by_node = modelled_m3s.reindex(list(river), fill_value=0.0)[["precipitation", "runoff", "unmelted"]]
    above_m3s = accumulate(downstream, dict(zip(river, by_node.to_numpy(), strict=True)))
    means_m3s, areas_km2 = {name: local_m3s[name] for name in modelled_m3s.index}, catchments_km2(river)
    doubtful_m3s = accumulate(downstream, dict.fromkeys(river, 0.0) | means_m3s)
    gauge_of: dict[str, tuple[Gauged, float]] = {}
    if gauged:
        doubtful_m3s = _doubts_below_gauges(means_m3s, gauged, river)
        for gauge in gauged.gauges:
            gauge_of |= dict.fromkeys(gauge.nodes, (gauge, _measured_share(gauge, areas_km2[str(gauge.record.node)])))
        for name, lower in downstream.items():  # A node with no land of its own has the gauge of one above it.
            if lower and name in gauge_of:
                gauge_of.setdefault(lower, gauge_of[name])
    found, notices = {}, []
    for name, total_m3s in accumulate(downstream, local_m3s).items():
        precipitation_m3s, runoff_m3s, unmelted_m3s = above_m3s[name]
        if not precipitation_m3s or total_m3s <= 0:
            continue
        share = 0.0 if has_mean else min(doubtful_m3s[name] / total_m3s, 1.0)
        band = FlowBand(bands.KNOWN_MEAN if has_mean else bands.UNGAUGED, float(runoff_m3s / precipitation_m3s), share)
        found[name] = _from_a_gauge(band, name, *gauge_of[name]) if name in gauge_of else band
        if unmelted_m3s > bands.MOST_UNMELTED * precipitation_m3s:
            found[name] = replace(found[name], is_sound=found[name].basis == bands.GAUGED)
            notices.append(Notice("model_not_trusted", _GLACIER, site=name))
    return found, notices


def with_given_means(
    found: dict[str, FlowBand], river: River, local_m3s: dict[str, Array], means_m3s: dict[str, float]
) -> dict[str, FlowBand]:
    """A site's given mean vouches for its own flow, and for that part of each flow below it."""
    downstream, found = links(river), dict(found)
    total_m3s = accumulate(downstream, {name: float(m3s.mean()) for name, m3s in local_m3s.items()})
    for name in (name for name in river if name in means_m3s and name in found):
        vouched_m3s = found[name].doubtful_share * total_m3s[name]
        for lower in (lower for lower in way_down(downstream, name) if lower in found and total_m3s[lower] > 0):
            share = max(found[lower].doubtful_share - vouched_m3s / total_m3s[lower], 0.0)
            found[lower] = replace(found[lower], doubtful_share=share)
        if found[name].basis == bands.UNGAUGED:
            found[name] = replace(found[name], basis=bands.KNOWN_MEAN)
    return found


def band_notices(found: dict[str, FlowBand]) -> list[Notice]:
    notices = []
    for name, band in found.items():
        span = f"{1 / band.mean_factor:.2f} to {band.mean_factor:.2f} times the estimate"
        detail = f"Its mean flow is {span}, 8 times in 10."
        if band.is_too_dry:
            notices.append(Notice("model_not_trusted", _TOO_DRY, detail, name))
        elif band.basis == bands.UNGAUGED:
            text = "Its flows are modelled from the weather, with no gauge. The risk counts their error."
            notices.append(Notice("ungauged_flows", text, detail, name))
    return notices


def _filling_notices(gauge: Gauged) -> list[Notice]:
    name, completed, notices = gauge.record.name, gauge.completed, []
    counts = completed.source.value_counts().drop(["", MEASURED, MONTHS_MEAN], errors="ignore")
    if len(counts):
        parts = in_words([f"{days:,} days from {source}" for source, days in counts.items()])
        notices.append(Notice("record_filled", f"The record of {name} is filled or extended: {parts}."))
    for source, fit in completed.correlations.items():
        if np.isnan(fit) and gauge.record.dated:
            text = (
                f"The gauges {name} and {source} share under a year. One is extended by the other as if their years "
                "had been equally wet, which may be far off."
            )
            notices.append(Notice("poor_gauge_fit", text))
        elif fit < LEAST_CORRELATION and source != MODEL:
            text = (
                f"The record of {name} is filled from {source}, which hardly follows it (r = {fit:.2f}). The filled "
                "years have its usual flows, but not its own wet and dry spells."
            )
            notices.append(Notice("poor_gauge_fit", text))
    if completed.days_from:
        text = f"The record of {name} has no days, so they rise and fall as those of {completed.days_from[0]} do."
        notices.append(Notice("record_filled", text))
    return notices


def _fit_notices(gauge: Gauged) -> list[Notice]:
    name, fit = gauge.record.name, gauge.fit
    if fit is None:
        text = (
            f"The runoff model is not calibrated at {name}. That needs a year of dated flows within the weather's "
            "years and, if the weather is a grid, a catchment on the DEM."
        )
        return [Notice("poor_gauge_fit", text)]
    if fit.scores is None:
        text = f"The record of {name} is too short to test the runoff model on years that it was not fitted to."
        return [Notice("poor_gauge_fit", text)]
    scores = f"monthly NSE {fit.scores.monthly_nse:.2f}, mean {fit.scores.mean_error:+.0%}"
    if not fit.is_trusted:
        text = (
            f"The runoff model should not be trusted at {name}: on years that it was not fitted to, the record's own "
            f"mean does better ({scores}). Check that the weather is this catchment's, and the river natural."
        )
        return [Notice("model_not_trusted", text)]
    if fit.scores.monthly_nse < POOR_NSE:
        text = (
            f"The runoff model fits {name} poorly on years that it was not fitted to ({scores}). "
            "Compare the plan with hydrology.weather.extends_records: false."
        )
        return [Notice("poor_gauge_fit", text)]
    return []


def gauge_notices(gauge: Gauged, has_weather: bool) -> list[Notice]:
    notices = _filling_notices(gauge) + (_fit_notices(gauge) if has_weather else [])
    if gauge.loss_m3s is not None:
        months = int((gauge.loss_m3s[gauge.loss_m3s.index.is_month_start] > 0).sum())
        text = (
            f"In {months:,} months the gauge {gauge.record.name} has less water than the gauges above it, and the plan "
            f"loses that water too: {rounded(gauge.loss_m3s.mean())} m³/s in the mean. Unless the river seeps away or "
            "is drawn on there, check the records and their places. Do not list that withdrawal again as a use."
        )
        notices.append(Notice("losing_reach", text))
    return notices
