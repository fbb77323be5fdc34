"""The inflows stage: each node's local inflow in each step of the plan."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from headpond.config.base import SeriesFile
from headpond.config.hydrology import Gauge, Hydrology, Synthetic
from headpond.config.sites import Node
from headpond.errors import InputError
from headpond.hydrology.flood_inflows import with_floods
from headpond.hydrology.flows import MEAN_YEAR, Flow, read_flow, shared_record
from headpond.hydrology.river import River, accumulate, catchments_km2, join_river, links, mouths, require_node
from headpond.hydrology.synthetic import Variability
from headpond.hydrology.timeline import Timeline, make_timeline, month_lengths
from headpond.inputs.readings import depth_notices, given_flow_notices
from headpond.notices import Notice
from headpond.units import MCM_PER_M3S_HOUR, Array

if TYPE_CHECKING:
    from headpond.hydrology.soil import GriddedRunoff
    from headpond.terrain.siting.network import Network

_POOR_NSE = 0.5  # The customary limit of a satisfactory fit of monthly flows.


@dataclass(frozen=True)
class Inflows:
    river: River
    timeline: Timeline
    local_mcm: dict[str, Array]
    flows: dict[str, Flow]  # Each node's own, as given.
    share_of_total: dict[str, float]  # Where a node's mean is given, its own flow is this share of all that reaches it.
    month_hours: float | None
    notices: tuple[Notice, ...] = ()
    gauge_fit: dict[str, float] | None = None
    variability_factor: float = 1.0  # The records have had it already. Synthetic years that rest on none have not.

    @property
    def natural_mcm(self) -> dict[str, Array]:
        return accumulate(links(self.river), self.local_mcm)

    @property
    def catchment_km2(self) -> dict[str, float]:
        return catchments_km2(self.river)


def _gauge_km2(gauge: Gauge, river: River) -> float:
    if gauge.at is None:
        return gauge.catchment_km2 or 0.0
    require_node(river, gauge.at, "hydrology.gauge.at")
    area_km2 = catchments_km2(river)[gauge.at]
    if not area_km2:
        raise InputError("hydrology.gauge.at", f"'{gauge.at}' has no area", "Give the nodes their local_km2.")
    return area_km2


def _local_flows(
    config: Hydrology,
    river: River,
    declared: dict[str, Node],
    gridded: "GriddedRunoff | None",
    gauge: Flow | None,
    notices: list[Notice],
) -> dict[str, Flow]:
    per_km2 = None
    if config.runoff_mm is not None and config.monthly_shares:
        depth_mm = config.runoff_mm * np.array(config.monthly_shares) / sum(config.monthly_shares)
        per_km2 = Flow(pd.Series(depth_mm / 1000 / month_lengths(config.month_hours) / MCM_PER_M3S_HOUR, MEAN_YEAR))
        notices += depth_notices("hydrology.runoff_mm", "runoff", config.runoff_mm)
    elif config.gauge and gauge and not gridded:
        per_km2 = gauge.times(1 / _gauge_km2(config.gauge, river))
    flows = {}
    for name, reach in river.items():
        if isinstance(reach.inflow_m3s, SeriesFile):
            flows[name] = read_flow(reach.inflow_m3s, declared[name].local_km2, notices, signed=True)
        elif reach.inflow_m3s is not None or not reach.local_km2:
            flows[name] = Flow(pd.Series(np.broadcast_to(reach.inflow_m3s or 0.0, 12), MEAN_YEAR))
        elif gridded and name in gridded.depth_mm:
            rate = gridded.depth_mm[name] / 1000 / (gridded.depth_mm.index.days_in_month * 24) / MCM_PER_M3S_HOUR
            flows[name] = Flow(rate * reach.local_km2, gridded.dated)
        elif per_km2:
            flows[name] = per_km2.times(reach.local_km2)
        else:
            raise InputError(
                "hydrology",
                f"nothing gives the runoff of '{name}'",
                "Set runoff_mm with monthly_shares, or gauge, runoff_grid or soil. Headpond never invents flows.",
            )
    return flows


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


def _fit(modelled: pd.Series, gauge: Flow, dated: bool) -> dict[str, float]:
    """Nash–Sutcliffe and Kling–Gupta efficiencies, over shared months or else over the mean year."""
    pairs = pd.DataFrame({"model": modelled, "gauge": gauge.m3s}).dropna()
    if not (dated and gauge.dated and len(pairs) >= 12):
        pairs = pd.DataFrame({"model": Flow(modelled).on(MEAN_YEAR, False), "gauge": gauge.on(MEAN_YEAR, False)})
    model, seen = pairs["model"], pairs["gauge"]
    errors = [model.corr(seen) - 1, model.std() / seen.std() - 1, model.mean() / seen.mean() - 1]
    nash = 1 - ((model - seen) ** 2).sum() / ((seen - seen.mean()) ** 2).sum()
    return {
        "months": len(pairs),
        "nse": float(nash),
        "kge": 1 - float(np.linalg.norm(errors)),
        "bias": float(errors[2]),
    }


def _gauge_fit(
    config: Gauge, gauge: Flow, river: River, flows: dict[str, Flow], gridded: "GriddedRunoff"
) -> dict[str, float]:
    months = gridded.depth_mm.index
    natural = accumulate(links(river), {name: flow.on(months, True) for name, flow in flows.items()})
    areas = catchments_km2(river)
    gauge_km2 = _gauge_km2(config, river)
    place = config.at or min(
        (name for name in river if areas[name]), key=lambda name: abs(np.log(areas[name] / gauge_km2))
    )
    return _fit(pd.Series(natural[place] * gauge_km2 / areas[place], months), gauge, gridded.dated)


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


def basin_inflows(
    config: Hydrology,
    network: "Network | None",
    declared: dict[str, Node],
    life_years: int,
    means_m3s: dict[str, float] | None = None,
    gridded: "GriddedRunoff | None" = None,
    harmed: tuple[str, ...] = (),
) -> Inflows:
    """`harmed` has the places at which floods do damage."""
    river, notices = join_river(network, declared), list[Notice]()
    gauge = read_flow(config.gauge, _gauge_km2(config.gauge, river), notices) if config.gauge else None
    flows = _local_flows(config, river, declared, gridded, gauge, notices)
    measured = flows
    flows = {name: flow.with_variability(config.variability_factor) for name, flow in flows.items()}
    timeline, local_m3s = _by_month(config, flows, life_years, notices)
    notices += _unlikely_given_flows(network, river, local_m3s, means_m3s or {})
    share_of_total = _match_given_means(river, local_m3s, means_m3s or {}, timeline)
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
    fit = _gauge_fit(config.gauge, gauge, river, measured, gridded) if config.gauge and gauge and gridded else None
    if fit and not fit["nse"] >= _POOR_NSE:
        text = f"The gridded runoff fits the gauge poorly (NSE {fit['nse']:.2f}, bias {fit['bias']:+.0%})."
        notices.append(Notice("poor_gauge_fit", text))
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
        fit,
        config.variability_factor,
    )
