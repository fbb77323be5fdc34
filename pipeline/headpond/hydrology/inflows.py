"""The inflows stage: each node's local inflow in each step of the plan."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from headpond.config.hydrology import Hydrology, Synthetic
from headpond.errors import InputError
from headpond.hydrology.floods.inflows import with_floods
from headpond.hydrology.flows import MEAN_YEAR, Flow, shared_record
from headpond.hydrology.natural.combine import NaturalFlows
from headpond.hydrology.natural.doubts import band_notices, with_given_means
from headpond.hydrology.river import River, above, accumulate, catchments_km2, links, mouths
from headpond.hydrology.runoff.bands import FlowBand
from headpond.hydrology.synthetic import Variability
from headpond.hydrology.timeline import Timeline, make_timeline
from headpond.inputs.readings import given_flow_notices
from headpond.names import in_words
from headpond.notices import Notice
from headpond.units import Array

if TYPE_CHECKING:
    from headpond.terrain.siting.network import Network

_MET_WITHIN = 0.02  # A judgement: of a gauge's mean.


@dataclass(frozen=True)
class Inflows:
    river: River
    timeline: Timeline
    local_mcm: dict[str, Array]
    flows: dict[str, Flow]  # Each node's own, as given.
    share_of_total: dict[str, float]  # Where a node's mean is given, its own flow is this share of all that reaches it.
    month_hours: float | None
    notices: tuple[Notice, ...] = ()
    variability_factor: float = 1.0  # The records have had it already. Synthetic years that rest on none have not.
    bands: dict[str, FlowBand] = field(default_factory=dict)  # Of the nodes whose flows the runoff model bears on.

    @property
    def natural_mcm(self) -> dict[str, Array]:
        return accumulate(links(self.river), self.local_mcm)

    @property
    def catchment_km2(self) -> dict[str, float]:
        return catchments_km2(self.river)


def _match_given_means(
    river: River, local: dict[str, Array], means_m3s: dict[str, float], timeline: Timeline
) -> dict[str, float]:
    def mean(flow_m3s: Array) -> float:
        return float(np.average(flow_m3s, weights=timeline.hours))

    shares = {}
    for name in (name for name in river if name in means_m3s):
        total = accumulate(links(river), local)[name]
        own = means_m3s[name] - mean(total - local[name])
        if own < 0 or not mean(total):
            raise InputError(
                f"site '{name}'",
                f"its mean_inflow_m3s of {means_m3s[name]:g} does not fit the {mean(total - local[name]):.3g} m³/s "
                "from "
                "upstream, or there is no runoff to give its months",
                "Correct it, or the hydrology.",
            )
        shares[name] = own / mean(total)
        local[name] = total * shares[name]
    return shares


def with_shares(river: River, local_m3s: dict[str, Array], share_of_total: dict[str, float]) -> dict[str, Array]:
    """`local_m3s` runs from upstream. A node whose mean is given takes its share of all that reaches it."""
    shared_m3s, above_m3s = {}, dict.fromkeys(local_m3s, np.zeros(1))
    for name, m3s in local_m3s.items():
        shared_m3s[name] = share_of_total[name] * (m3s + above_m3s[name]) if name in share_of_total else m3s
        if (lower := river[name].downstream) is not None and lower in above_m3s:
            above_m3s[lower] = above_m3s[lower] + above_m3s[name] + shared_m3s[name]
    return shared_m3s


def _counted_twice(network: "Network | None", river: River) -> list[Notice]:
    """Declared water that flows into a catchment which the DEM has measured whole."""
    outlets, notices = network.outlets if network else {}, []
    has_water = accumulate(
        links(river), {name: reach.local_km2 or reach.inflow_m3s is not None for name, reach in river.items()}
    )
    for name, reach in river.items():
        lower = reach.downstream
        if name in outlets or not has_water[name] or lower is None or lower not in outlets:
            continue
        if river[lower].local_km2 == outlets[lower].local_km2 and river[lower].inflow_m3s is None:
            text = (
                f"Its water is added to that of {lower}, whose catchment comes from the DEM. If it lies within that "
                f"catchment it is counted twice: set a smaller local_km2 for {lower}."
            )
            notices.append(Notice("counted_twice", text, site=name))
    return notices


def _unlikely_given_flows(
    network: "Network | None", river: River, local_m3s: dict[str, Array], means_m3s: dict[str, float]
) -> list[Notice]:
    """Of the sites and places whose catchment the DEM holds whole."""
    notices = []
    for name, outlet in (network.outlets if network else {}).items():
        if outlet.is_area_whole and (name in means_m3s or river[name].inflow_m3s is not None):
            notices += given_flow_notices(name, means_m3s.get(name, float(local_m3s[name].mean())), outlet.total_km2)
    return notices


def _by_month(
    config: Hydrology, flows: dict[str, Flow], life_years: int, notices: list[Notice]
) -> tuple[Timeline, dict[str, Array]]:
    """The plan's months, and each node's local flow in them, in m³/s."""
    on_record, record = config.horizon == "record", shared_record(flows.values())
    if on_record and not len(record):
        raise InputError(
            "hydrology.horizon", "no dated record spans a whole year at every node", "Use mean_year, or add one."
        )
    years = len(record) // 12 if on_record else life_years if config.horizon == "life" else 1
    timeline = make_timeline(years, f"{record[0]:%Y-%m}" if on_record else None, config.month_hours, ())
    months = record if on_record else pd.date_range(MEAN_YEAR[0], periods=12 * years, freq="MS")
    if on_record and (gaps := max(int(f.m3s.reindex(record).isna().sum()) for f in flows.values() if f.dated)):
        text = f"{gaps} months of the flow record are gaps, and take their calendar month's mean."
        notices.append(Notice("series_gaps", text))
    return timeline, {name: flow.on(months, on_record) for name, flow in flows.items()}


def _within_the_river(river: River, local_m3s: dict[str, Array]) -> dict[str, Array]:
    """For the optimiser, no reach loses more than naturally reaches it. A reach that always would is refused."""
    arriving = dict.fromkeys(river, np.zeros(1))
    kept = {}
    for name, reach in river.items():
        if local_m3s[name].mean() + arriving[name].mean() < 0:
            cause = f"it loses {-local_m3s[name].mean():.3g} m³/s, but only {arriving[name].mean():.3g} reach it"
            raise InputError(f"the inflow_m3s of '{name}'", cause, "Check its sign, and each `downstream` above it.")
        kept[name] = np.maximum(local_m3s[name], -arriving[name]) + 0.0
        if reach.downstream is not None:
            arriving[reach.downstream] = arriving[reach.downstream] + arriving[name] + kept[name]
    return kept


def _synthetic_factors(
    config: Synthetic, river: River, flows: dict[str, Flow], years: int, spread: float, notices: list[Notice]
) -> dict[str, Array]:
    """Each river varies as its own record does."""
    mouth, factors, assumed = mouths(links(river)), {}, False
    for outlet in dict.fromkeys(mouth.values()):
        own = [flow for name, flow in flows.items() if mouth[name] == outlet]
        record = shared_record(own)
        variability = Variability.of(pd.Series(sum(f.on(record, True) for f in own), record)).overridden(config, spread)
        factors[outlet], assumed = variability.factors(1, years, config.seed)[0], assumed or variability.assumed
    text = "The plan's flows are synthetic" + (", with an assumed variability." if assumed else ".")
    notices.append(Notice("synthetic_flows", text))
    return {name: factors[mouth[name]] for name in river}


def _gauges_not_met(
    natural: NaturalFlows, local_m3s: dict[str, Array], means_m3s: dict[str, float], timeline: Timeline
) -> list[Notice]:
    """A flow that the project gives above a gauge comes before its record."""
    river, notices = natural.river, []
    for gauge in natural.gauges:
        nodes = above(river, str(gauge.record.node))
        given = [name for name in nodes if river[name].inflow_m3s is not None or name in means_m3s]
        if not (given and gauge.record.is_placed):
            continue
        months = pd.date_range(timeline.first_month or MEAN_YEAR[0], periods=len(timeline), freq="MS")
        record_m3s = Flow.of_days(gauge.completed.m3s, False, gauge.dated).on(months, bool(timeline.first_month))
        ours, theirs = np.average([sum(local_m3s[name] for name in nodes), record_m3s], axis=1, weights=timeline.hours)
        if abs(ours - theirs) > _MET_WITHIN * theirs:
            text = (
                f"The plan has a mean of {ours:.3g} m³/s at the gauge {gauge.record.name}, whose record has "
                f"{theirs:.3g}, as the project gives the flow of {in_words(given[:5])}. If that flow was measured, "
                "list it under hydrology.gauges, so that both are met."
            )
            notices.append(Notice("gauge_not_met", text))
    return notices


def basin_inflows(
    config: Hydrology,
    natural: NaturalFlows,
    life_years: int,
    means_m3s: dict[str, float] | None = None,
    network: "Network | None" = None,
    harmed: tuple[str, ...] = (),
) -> Inflows:
    """`harmed` has the places at which floods do damage."""
    natural.require_all()
    river, notices, means_m3s = natural.river, list(natural.notices), means_m3s or {}
    flows = {name: flow.with_variability(config.variability_factor) for name, flow in natural.flows.items()}
    timeline, local_m3s = _by_month(config, flows, life_years, notices)
    notices += _unlikely_given_flows(network, river, local_m3s, means_m3s)
    share_of_total = _match_given_means(river, local_m3s, means_m3s, timeline)
    notices += _gauges_not_met(natural, local_m3s, means_m3s, timeline)
    bands = with_given_means(natural.bands, river, local_m3s, means_m3s)
    notices += band_notices(bands)
    if natural.changed:  # A given mean is of the measured climate, so the shares stay.
        flows |= {name: flow.with_variability(config.variability_factor) for name, flow in natural.changed.items()}
        local_m3s = with_shares(river, _by_month(config, flows, life_years, [])[1], share_of_total)
    local_m3s = {
        name: flow * np.broadcast_to(config.flow_factor, 12)[timeline.month] for name, flow in local_m3s.items()
    }
    if config.synthetic:
        factors = _synthetic_factors(config.synthetic, river, flows, timeline.years, config.variability_factor, notices)
        local_m3s = {name: flow * factors[name] for name, flow in local_m3s.items()}
    local_m3s = _within_the_river(river, local_m3s)
    if config.floods:
        timeline, local_m3s = with_floods(config, river, timeline, local_m3s, harmed, notices)
    notices += _counted_twice(network, river)
    local_mcm = {name: timeline.mcm(flow) for name, flow in local_m3s.items()}
    flows = {name: flow.times(config.flow_factor) for name, flow in flows.items()}
    return Inflows(
        river,
        timeline,
        local_mcm,
        flows,
        share_of_total,
        config.month_hours,
        tuple(notices),
        config.variability_factor,
        bands,
    )
