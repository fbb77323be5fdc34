"""Chooses each node's local flow. The first of these that it has is taken:

1. Its own `inflow_m3s`.
2. The monthly runoff of `soil` or `runoff_grid`. Gauges then only score it, so that a change of land use shows.
3. Its share of the gauges' flows, by the `weather` if there is any, and else by area.
4. The runoff model's flow, held to `runoff_mm` or else to a water balance.
5. `runoff_mm`, by its `monthly_shares`.

A site's `mean_inflow_m3s`, and the factors of a scenario, come afterwards, in `hydrology/inflows.py`.
"""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from headpond.config.base import SeriesFile
from headpond.config.hydrology import Hydrology
from headpond.config.sites import Node
from headpond.errors import InputError
from headpond.hydrology.flows import MEAN_YEAR, Flow, read_flow
from headpond.hydrology.gauges.records import disagreements, read_records, stand_in_notices
from headpond.hydrology.natural.doubts import flow_bands, gauge_notices
from headpond.hydrology.natural.from_gauges import FromGauges, Gauged, flows_from_gauges
from headpond.hydrology.natural.from_weather import factors_for_runoff, model_nodes
from headpond.hydrology.natural.grid_fit import grid_fits
from headpond.hydrology.river import River, join_river
from headpond.hydrology.runoff.bands import FlowBand, Widths
from headpond.hydrology.timeline import month_lengths
from headpond.inputs.readings import depth_notices
from headpond.names import in_words
from headpond.notices import Notice
from headpond.units import MCM_PER_M3S_HOUR

if TYPE_CHECKING:
    from headpond.hydrology.gauges.fitting import Fit
    from headpond.hydrology.runoff.soil import GriddedRunoff
    from headpond.hydrology.runoff.zones import Zones
    from headpond.terrain.siting.network import Network


@dataclass
class NaturalFlows:
    river: River
    flows: dict[str, Flow] = field(default_factory=dict)  # A node that nothing gives a flow is left out.
    changed: dict[str, Flow] = field(default_factory=dict)  # Those that differ in the project's other climate.
    gauges: list[Gauged] = field(default_factory=list)
    bands: dict[str, FlowBand] = field(default_factory=dict)
    grid_fits: dict[str, dict[str, float]] = field(default_factory=dict)  # By gauge.
    notices: list[Notice] = field(default_factory=list)

    def require_all(self) -> None:
        for name in self.river:
            if name not in self.flows:
                mend = "Set gauge, weather, runoff_grid, soil, or runoff_mm with monthly_shares."
                raise InputError(
                    "hydrology", f"nothing gives the runoff of '{name}'", f"{mend} Headpond never invents flows."
                )


def _from_grid(found: NaturalFlows, gridded: "GriddedRunoff") -> None:
    hours = 24 * gridded.depth_mm.index.days_in_month
    for name, depth_mm in gridded.depth_mm.items():
        found.flows[name] = Flow(
            depth_mm / 1000 / hours / MCM_PER_M3S_HOUR * found.river[name].local_km2, gridded.dated
        )


def _from_gauges(found: NaturalFlows, gauged: FromGauges, has_weather: bool) -> None:
    found.flows, found.changed, found.gauges = gauged.flows, gauged.changed, gauged.gauges
    for gauge in gauged.gauges:
        found.notices += gauge_notices(gauge, has_weather)


def _from_weather(found: NaturalFlows, config: Hydrology, zones: "Zones") -> pd.DataFrame:
    """Returns the model's means, by node."""
    assert config.weather is not None
    nodes = [name for name, reach in found.river.items() if reach.local_km2]
    modelled = model_nodes(config.weather, zones, nodes, None)
    factors = 1.0 if config.runoff_mm is None else factors_for_runoff(modelled, found.river, config.runoff_mm)
    found.flows = Flow.of_table(modelled.m3s * factors)
    if modelled.changed_m3s is not None:
        found.changed = Flow.of_table(modelled.changed_m3s * factors)
    return modelled.means_m3s


def _from_depth(found: NaturalFlows, runoff_mm: float, shares: tuple[float, ...], month_hours: float | None) -> None:
    depth_mm = runoff_mm * np.array(shares) / sum(shares)
    per_km2 = Flow(pd.Series(depth_mm / 1000 / month_lengths(month_hours) / MCM_PER_M3S_HOUR, MEAN_YEAR))
    found.flows = {name: per_km2.times(reach.local_km2) for name, reach in found.river.items()}


def _with_given_flows(found: NaturalFlows, declared: dict[str, Node]) -> None:
    """Also those of the nodes with no land. Only a gauge at such a node can give it a flow."""
    flows, gauged = {}, {gauge.record.node for gauge in found.gauges}
    for name, reach in found.river.items():
        if isinstance(reach.inflow_m3s, SeriesFile):
            flows[name] = read_flow(reach.inflow_m3s, declared[name].local_km2, found.notices, signed=True)
        elif reach.inflow_m3s is not None or not (reach.local_km2 or (name in gauged and name in found.flows)):
            flows[name] = Flow(pd.Series(np.broadcast_to(reach.inflow_m3s or 0.0, 12), MEAN_YEAR))
        elif name in found.flows:
            flows[name] = found.flows[name]
    found.changed = {name: flow for name, flow in found.changed.items() if flows[name] is found.flows[name]}
    found.flows = flows


def _unchanged_notices(found: NaturalFlows) -> list[Notice]:
    names = [name for name, flow in found.flows.items() if name not in found.changed and flow.m3s.any()]
    text = (
        f"The change of climate leaves the flow of {in_words(names[:10])} as it is, as the runoff model does not give "
        "it. Scale that flow itself."
    )
    return [Notice("climate_not_applied", text)] if names else []


def natural_flows(
    config: Hydrology,
    network: "Network | None",
    declared: dict[str, Node],
    gridded: "GriddedRunoff | None" = None,
    zones: "Zones | None" = None,
    fits: "dict[str, Fit] | None" = None,
) -> NaturalFlows:
    found = NaturalFlows(river := join_river(network, declared))
    records, gauged, modelled_m3s = read_records(config.all_gauges, river), None, None
    found.notices += [notice for record in records for notice in record.notices]
    if config.runoff_mm is not None:
        found.notices += depth_notices("hydrology.runoff_mm", "runoff", config.runoff_mm)
    if gridded:
        _from_grid(found, gridded)
    elif any(record.node for record in records):
        xy = {name: outlet.xy for name, outlet in network.outlets.items()} if network else {}
        gauged = flows_from_gauges(records, river, xy, config.weather, zones, fits)
        _from_gauges(found, gauged, config.weather is not None)
        modelled_m3s = pd.concat(gauged.means_m3s) if gauged.means_m3s else None
        found.notices += disagreements(records)
        found.notices += stand_in_notices(records, river) if config.weather or len(records) > 1 else []
    elif zones:
        modelled_m3s = _from_weather(found, config, zones)
    elif config.runoff_mm is not None and config.monthly_shares:
        _from_depth(found, config.runoff_mm, config.monthly_shares, config.month_hours)
    _with_given_flows(found, declared)

    if len(found.flows) < len(river):
        return found
    if config.weather and config.weather.is_changed:
        found.notices += _unchanged_notices(found)
    if gridded:
        found.grid_fits = grid_fits(records, river, found.flows, gridded, found.notices)
    if zones and modelled_m3s is not None:
        found.bands, notices = flow_bands(river, found.flows, modelled_m3s, gauged, config.runoff_mm is not None)
        found.notices += [*zones.notices, *notices]
        if config.weather and config.weather.is_coarse:
            widths = Widths().of_coarse_weather()
            found.bands = {name: replace(band, widths=widths) for name, band in found.bands.items()}
    return found
