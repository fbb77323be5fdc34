"""The inflows stage: each node's local inflow in each step of the plan."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from headpond.config.base import SeriesFile
from headpond.config.hydrology import Gauge, Hydrology
from headpond.config.sites import Node
from headpond.errors import InputError
from headpond.hydrology.river import River, accumulate, catchments_km2, join_river, links, require_node
from headpond.hydrology.synthetic import Variability
from headpond.hydrology.timeline import Timeline, make_timeline, month_lengths
from headpond.inputs.readings import depth_notices
from headpond.inputs.series import read_series
from headpond.notices import Notice
from headpond.units import MCM_PER_M3S_HOUR, Array

if TYPE_CHECKING:
    from headpond.hydrology.soil import GriddedRunoff
    from headpond.terrain.network import Network

_MEAN_YEAR = pd.date_range("2001-01", periods=12, freq="MS")
_POOR_NSE = 0.5  # The customary limit of a satisfactory fit of monthly flows.
_NOTABLE_REWEIGHTING = 0.25  # Of a flood's frequency; a judgement.


@dataclass(frozen=True)
class Inflows:
    river: River
    timeline: Timeline
    local_mcm: dict[str, Array]
    variability: Variability = field(default_factory=Variability)
    notices: tuple[Notice, ...] = ()
    gauge_fit: dict[str, float] | None = None

    @property
    def natural_mcm(self) -> dict[str, Array]:
        return accumulate(links(self.river), self.local_mcm)

    @property
    def catchment_km2(self) -> dict[str, float]:
        return catchments_km2(self.river)


@dataclass(frozen=True)
class _Flow:
    """m³/s by month: a dated record, or a mean year."""

    m3s: pd.Series
    dated: bool = False

    def times(self, factor: float) -> "_Flow":
        return _Flow(self.m3s * factor, self.dated)

    def on(self, months: pd.DatetimeIndex, as_dated: bool) -> Array:
        means = self.m3s.groupby(self.m3s.index.month).mean().reindex(months.month).to_numpy()
        values = self.m3s.reindex(months).to_numpy() if as_dated and self.dated else means
        return np.where(np.isnan(values), means, values)


def _read_flow(spec: SeriesFile, catchment_km2: float | None, notices: list[Notice]) -> _Flow:
    series = read_series(spec, "flow", catchment_km2)
    series.calendar_means()  # Refuses a record that lacks a calendar month.
    notices += series.notices
    return _Flow(series.by_month(), series.dated)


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
    gauge: _Flow | None,
    notices: list[Notice],
) -> dict[str, _Flow]:
    per_km2 = None
    if config.runoff_mm is not None and config.monthly_shares:
        depth_mm = config.runoff_mm * np.array(config.monthly_shares) / sum(config.monthly_shares)
        per_km2 = _Flow(pd.Series(depth_mm / 1000 / month_lengths(config.month_hours) / MCM_PER_M3S_HOUR, _MEAN_YEAR))
        notices += depth_notices("hydrology.runoff_mm", "runoff", config.runoff_mm)
    elif config.gauge and gauge and not gridded:
        per_km2 = gauge.times(1 / _gauge_km2(config.gauge, river))
    flows = {}
    for name, reach in river.items():
        if isinstance(reach.inflow_m3s, SeriesFile):
            flows[name] = _read_flow(reach.inflow_m3s, declared[name].local_km2, notices)
        elif reach.inflow_m3s is not None or not reach.local_km2:
            flows[name] = _Flow(pd.Series(np.broadcast_to(reach.inflow_m3s or 0.0, 12), _MEAN_YEAR))
        elif gridded and name in gridded.depth_mm:
            rate = gridded.depth_mm[name] / 1000 / (gridded.depth_mm.index.days_in_month * 24) / MCM_PER_M3S_HOUR
            flows[name] = _Flow(rate * reach.local_km2, gridded.dated)
        elif per_km2:
            flows[name] = per_km2.times(reach.local_km2)
        else:
            raise InputError(
                "hydrology",
                f"nothing gives the runoff of '{name}'",
                "Set runoff_mm with monthly_shares, or gauge, runoff_grid or soil. Headpond never invents flows.",
            )
    return flows


def _shared_record(flows: dict[str, _Flow]) -> pd.DatetimeIndex:
    """The whole years that all the records span."""
    records = [flow.m3s.dropna().index for flow in flows.values() if flow.dated]
    months = (
        pd.date_range(max(r[0] for r in records), min(r[-1] for r in records), freq="MS") if records else _MEAN_YEAR[:0]
    )
    return months[: len(months) // 12 * 12]


def _match_given_means(river: River, local: dict[str, Array], means_m3s: dict[str, float], timeline: Timeline) -> None:
    def mean(flow_m3s: Array) -> float:
        return float(np.average(flow_m3s, weights=timeline.hours * ~timeline.in_flood))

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
        local[name] = total * own / mean(total)


def _fit(modelled: pd.Series, gauge: _Flow, dated: bool) -> dict[str, float]:
    """Nash–Sutcliffe and Kling–Gupta efficiencies, over shared months or else over the mean year."""
    pairs = pd.DataFrame({"model": modelled, "gauge": gauge.m3s}).dropna()
    if not (dated and gauge.dated and len(pairs) >= 12):
        pairs = pd.DataFrame({"model": _Flow(modelled).on(_MEAN_YEAR, False), "gauge": gauge.on(_MEAN_YEAR, False)})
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
    config: Gauge, gauge: _Flow, river: River, flows: dict[str, _Flow], gridded: "GriddedRunoff"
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


def _on_timeline(
    config: Hydrology, flows: dict[str, _Flow], record: pd.DatetimeIndex, life_years: int, notices: list[Notice]
) -> tuple[Timeline, dict[str, Array]]:
    """The plan's steps, and each node's local flow in them, in m³/s."""
    on_record = config.horizon == "record"
    if on_record and not len(record):
        raise InputError(
            "hydrology.horizon", "no dated record spans a whole year at every node", "Use mean_year, or add one."
        )
    years = len(record) // 12 if on_record else life_years if config.horizon == "life" else 1
    timeline = make_timeline(years, f"{record[0]:%Y-%m}" if on_record else None, config.month_hours, config.floods)
    months = record if on_record else pd.date_range(_MEAN_YEAR[0], periods=12 * years, freq="MS")
    if on_record and (gaps := max(int(f.m3s.reindex(record).isna().sum()) for f in flows.values() if f.dated)):
        text = f"{gaps} months of the flow record are gaps, and take their calendar month's mean."
        notices.append(Notice("series_gaps", text))
    return timeline, {name: flow.on(months, on_record)[timeline.period] for name, flow in flows.items()}


def _with_floods(
    local_m3s: dict[str, Array], river: River, timeline: Timeline, notices: list[Notice]
) -> dict[str, Array]:
    """In a design flood's steps, each node brings its share by area."""
    total_km2 = sum(reach.local_km2 for reach in river.values())
    if timeline.in_flood.any() and not total_km2:
        raise InputError(
            "hydrology.floods", "floods are shared by area, but no node has one", "Give the nodes their local_km2."
        )
    if (abs(timeline.damage_weight - 1) > _NOTABLE_REWEIGHTING).any():
        text = (
            f"A design flood does not fit the {timeline.years} years of the horizon as often as its return period "
            "says. Its damage is weighted by its true chance, but its water counts in full each time that it strikes."
        )
        notices.append(Notice("flood_weighted", text))
    return {
        name: np.where(timeline.in_flood, timeline.flood_m3s * reach.local_km2 / (total_km2 or 1), local_m3s[name])
        for name, reach in river.items()
    }


def basin_inflows(
    config: Hydrology,
    network: "Network | None",
    declared: dict[str, Node],
    life_years: int,
    means_m3s: dict[str, float] | None = None,
    gridded: "GriddedRunoff | None" = None,
) -> Inflows:
    river, notices = join_river(network, declared), list[Notice]()
    gauge = _read_flow(config.gauge, _gauge_km2(config.gauge, river), notices) if config.gauge else None
    flows = _local_flows(config, river, declared, gridded, gauge, notices)
    record = _shared_record(flows)
    timeline, local_m3s = _on_timeline(config, flows, record, life_years, notices)
    _match_given_means(river, local_m3s, means_m3s or {}, timeline)
    variability = Variability.of(pd.Series(sum(flow.on(record, True) for flow in flows.values()), record))
    factor = np.full(len(timeline), config.flow_factor)
    if config.synthetic:
        variability = variability.overridden(config.synthetic)
        factor = factor * variability.factors(1, timeline.years, config.synthetic.seed)[0, timeline.period]
        text = "The plan's flows are synthetic" + (", with an assumed variability." if variability.assumed else ".")
        notices.append(Notice("synthetic_flows", text))
    local_m3s = _with_floods({name: flow * factor for name, flow in local_m3s.items()}, river, timeline, notices)
    notices += _counted_twice(network, river)
    fit = _gauge_fit(config.gauge, gauge, river, flows, gridded) if config.gauge and gauge and gridded else None
    if fit and not fit["nse"] >= _POOR_NSE:
        text = f"The gridded runoff fits the gauge poorly (NSE {fit['nse']:.2f}, bias {fit['bias']:+.0%})."
        notices.append(Notice("poor_gauge_fit", text))
    local_mcm = {name: timeline.mcm(flow) for name, flow in local_m3s.items()}
    return Inflows(river, timeline, local_mcm, variability, tuple(notices), fit)
