"""The suggest:power stage: weirs and powerhouses for the search, and each site's least cost of energy.

Each site is priced and run alone, as a plan would price and run it, but by a few plain rules.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from headpond.basin.assemble import assemble_basin
from headpond.basin.figures import Figures
from headpond.basin.problem import Works
from headpond.basin.simulator.lifetime import lifetime_figures
from headpond.basin.simulator.river import Life, Simulator
from headpond.basin.simulator.rules import Rule, Scheme
from headpond.basin.sizes import check_sites
from headpond.config.defaults import chosen
from headpond.config.hydrology import Hydrology
from headpond.config.project import Uses
from headpond.config.sites import WEIR_HEIGHTS_M, FloodChoices, Site
from headpond.config.uses import Limits
from headpond.costs.diversion_sites import screen_falls
from headpond.costs.finance import Finance
from headpond.costs.site import Setting, SiteCurves, site_curves
from headpond.errors import InputError
from headpond.hydrology.floods.design import DesignFlood, design_floods
from headpond.hydrology.floods.highest_flows import highest_flows
from headpond.hydrology.gauges.fitting import fit_gauges
from headpond.hydrology.inflows import Inflows, basin_inflows
from headpond.hydrology.natural.combine import NaturalFlows, natural_flows
from headpond.hydrology.river import Reach
from headpond.hydrology.runoff.soil import read_runoff, soil_runoff
from headpond.hydrology.runoff.zones import weather_zones
from headpond.hydrology.years import real_years
from headpond.studies.cheapest_energy import cheapest_energy, with_each_plant
from headpond.studies.power_terms import PowerTerms
from headpond.terrain.dem.grid import Grid
from headpond.terrain.drainage.long_profile import LongProfile
from headpond.terrain.drainage.rerouting import Reroutings
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.pools.patch import Landscape
from headpond.terrain.siting.access import Surroundings
from headpond.terrain.siting.network import Network, link_catchments
from headpond.terrain.siting.places import locate_places
from headpond.terrain.siting.suggest import Search, Suggestion, new_search, river_points, suggested_weir
from headpond.terrain.siting.waterways import Diversion, dam_xy, lay_diversion, river_below, river_point, river_xy
from headpond.units import HOURS_PER_YEAR, MCM_PER_M3S_HOUR

# These trade time against how near the least cost is found.
_MOST_INTAKES, _SIZES, _POWERHOUSES = 30_000, 7, 2
_PLANTS = (0.35, 0.55, 0.8, 1.1, 1.5, 2.2)  # As multiples of the mean flow's MW.
_GUIDES = (1.0, 0.6, 0.2)  # As shares of the active storage.
_FIRST_M3S_PER_KM2 = 0.016  # Until the flows are known.
_PRICE_PER_MWH = 80.0  # Assumed, in US$, where the project has none. It only sets the waterway's bore.
_NAME = "site"


@dataclass(frozen=True)
class _Water:
    """A site's own river, as a basin of one node."""

    inflows: Inflows
    flood: DesignFlood

    @property
    def m3s_per_km2(self) -> float:
        mcm = self.inflows.local_mcm[_NAME].sum() / self.inflows.timeline.years
        return float(mcm / HOURS_PER_YEAR / MCM_PER_M3S_HOUR / self.inflows.river[_NAME].local_km2)


def _natural(config: Hydrology, land: Landscape, network: Network) -> NaturalFlows:
    gridded, zones, fits = None, None, None
    if config.soil:
        gridded = soil_runoff(config.soil, land.drainage, network)
    elif config.runoff_grid:
        gridded = read_runoff(config.runoff_grid, land.drainage, network)
    elif config.weather:
        zones = weather_zones(config.weather, {}, network, land.grid, land.drainage)
        fits = fit_gauges(config.all_gauges, zones, {}, network)
    return natural_flows(config, network, {}, gridded, zones, fits)


def _water_at(sites: list[Suggestion], land: Landscape, terms: PowerTerms) -> list[_Water]:
    tables = {f"\0{number}": site.table for number, site in enumerate(sites) if site.table}
    places = locate_places(land.drainage, terms.places, terms.places_file)
    network = link_catchments(land.drainage, tables, {}, "", (), places, terms.clipped_to_basin)
    config = terms.hydrology
    natural = _natural(config, land, network)
    whole, highest = basin_inflows(config, natural, 1), highest_flows(config, natural, {}) if config.weather else None
    choices, gauges = dict.fromkeys(tables, FloodChoices()), tuple(config.all_gauges.values())
    floods = design_floods(choices, network, {}, terms.costs.spillway_flood, gauges, (), highest)
    flows = {name: flow for name, flow in whole.flows.items() if whole.river[name].local_km2}
    for name, reach in whole.river.items():
        if reach.downstream and name in flows:
            lower = flows.get(reach.downstream)
            flows[reach.downstream] = lower.plus(flows[name]) if lower else flows[name]
    natural_mcm, areas_km2, found = whole.natural_mcm, whole.catchment_km2, []
    for name in tables:
        own = Inflows(
            {_NAME: Reach(None, areas_km2[name])},
            whole.timeline,
            {_NAME: natural_mcm[name]},
            {_NAME: flows[name]},
            {},
            whole.month_hours,
        )
        found.append(_Water(own, floods[name]))
    return found


def _weirs(search: Search, m3s_per_km2: float) -> list[Suggestion]:
    """The most promising, no two of which bypass the same reach."""
    land, config, cells = search.land, search.config, river_points(search, _MOST_INTAKES)
    if not len(cells):
        return []
    intakes = np.searchsorted(land.drainage.streams, np.ravel_multi_index(tuple(cells.T), land.drainage.frame.shape))
    outfalls, per_mw = screen_falls(land, intakes, m3s_per_km2, config.max_waterway_m, search.costs)
    best, taken, found = per_mw.argmin(axis=1), np.zeros(len(land.rivers.points), dtype=bool), list[Suggestion]()
    most_steps, tries = int(2 * config.max_waterway_m / land.drainage.frame.cell_m) + 2, 20 * config.count + 100
    for index in np.argsort(per_mw.min(axis=1), kind="stable")[: np.isfinite(per_mw.min(axis=1)).sum()]:
        if taken[intakes[index]] or taken[outfalls[index, best[index]]]:
            continue
        path = river_below(land.rivers.points, int(intakes[index]), most_steps)
        reach = path[: int(np.argmax(path == outfalls[index, best[index]])) + 1]
        if not taken[reach].any() and (weir := suggested_weir(land.drainage.frame.centres(*cells[index]), search)):
            found.append(weir)
            taken[reach] = True
        if len(found) >= 2 * config.count + 5 or (tries := tries - 1) == 0:
            break
    return found


def _diversions(site: Suggestion, water: _Water, search: Search) -> list[Diversion]:
    """The few that promise most."""
    assert site.table is not None
    survey, land, dam, found = site.table.survey, search.land, None, list[Diversion]()
    if "cost_per_m3" in site.figures:
        depth_m, mcm, per_m3 = (
            np.array([site.figures[k]]) for k in ("best_height_m", "best_storage_mcm", "cost_per_m3")
        )
        dam = depth_m, mcm * per_m3 / (1 + search.costs.contingency) / (1 + search.costs.owner_share)
    intake = np.array([river_point(survey, land.drainage)])
    outfalls, per_mw = screen_falls(land, intake, water.m3s_per_km2, search.config.max_waterway_m, search.costs, dam)
    for outfall in dict.fromkeys(outfalls[0, np.argsort(per_mw[0])[: np.isfinite(per_mw).sum()]].tolist()):
        xy = river_xy(land, np.array([outfall]))[0]
        if not np.isnan(land.grid.ground(xy)) and len(found) < _POWERHOUSES:
            diversion = lay_diversion(survey, xy, None, land)
            routes = tuple(
                route for route in diversion.routes if not shapely.intersects(route.line, search.excluded).any()
            )
            if routes and not any(notice.code == "lake_in_reach" for notice in diversion.notices):
                found.append(replace(diversion, routes=routes))
    return found


def _designs(simulator: Simulator) -> list[Scheme]:
    """A few sizes of dam, each with a few plants and, if it stores a hundredth of its inflow, a few guide curves."""
    dam = simulator.basin.dams[_NAME]
    rows_mcm = np.array([dam.max_mcm]) if dam.sizes_mcm is None else dam.sizes_mcm
    last = len(rows_mcm) - 1
    spread = np.unique(np.r_[0, min(3, last), np.linspace(0, last, _SIZES).astype(int)])
    designs = []
    for size_mcm in rows_mcm[spread].tolist():
        guides = _GUIDES if size_mcm > 0.01 * simulator.runoff_mcm[0] else _GUIDES[:1]
        dam_alone = Scheme({_NAME: Works(size_mcm)}, {_NAME: Rule()}, {}, {})
        for scheme in with_each_plant(simulator, _NAME, dam_alone, _PLANTS):
            designs += [replace(scheme, rules={_NAME: Rule((guide,) * 12)}) for guide in guides]
    return designs


def _best_figures(site: Site, curves: SiteCurves, water: _Water, terms: PowerTerms) -> Figures | None:
    """Of the size, the plant and the guide curve that make its energy cheapest."""
    economics, sites, own = terms.economics, {_NAME: site}, {_NAME: curves}
    if not (sizes := check_sites(sites, own, water.inflows.river, may_be_empty=True).ranges):
        return None
    if economics.energy_price_per_mwh is None:
        economics = economics.model_copy(update={"energy_price_per_mwh": _PRICE_PER_MWH * terms.costs.scales.others})
    rest = Uses(), Limits(), economics, terms.costs, terms.hydrology.evaporation_mm
    basin = assemble_basin(water.inflows, own, sites, sizes, *rest).basin
    years, life = real_years(water.inflows, [_NAME], terms.hydrology.dry_years), Life(Finance.of(economics), {})
    simulator = Simulator(basin, years.coarsened(4), life)
    best = cheapest_energy(simulator, _NAME, _designs(simulator))
    return lifetime_figures(Simulator(basin, years, life), best)[1] if best else None


def _with_plant(
    site: Suggestion, water: _Water, search: Search, around: Surroundings, terms: PowerTerms
) -> Suggestion | None:
    """With the better of a plant at the dam's foot and those down the river. None if it can make no energy."""
    assert site.table is not None
    is_weir, best, least = "cost_per_m3" not in site.figures, None, np.inf
    for diversion in [None] + (_diversions(site, water, search) if search.config.with_powerhouse else []):
        options: dict[str, Any] = chosen(terms.site_defaults) | {
            "max_irrigation_ha": 0.0,
            "extra_head_m": 0.0,
            "waterway_m": None,
        }
        options["max_height_m"] = min(site.height_m, options.get("max_height_m", np.inf))
        options["min_height_m"] = WEIR_HEIGHTS_M[0] if is_weir else search.config.min_height_m
        if diversion:
            options["waterway_m"] = diversion.routes[0].length_m  # This marks it as a diversion. Its routes count.
        elif is_weir:
            continue
        own, xy = Site.model_construct(**options), np.array(diversion.powerhouse_xy) if diversion else None
        setting = Setting(site.table, water.flood, diversion, around.of(dam_xy(site.table.survey), xy))
        curves = site_curves(_NAME, own, setting, terms.costs, terms.impacts)
        figures = _best_figures(own, curves, water, terms)
        if figures and (per_mwh := figures.cost_per_mwh(_NAME) or np.inf) < least:
            works, dam = figures.works[_NAME], figures.basin.dams[_NAME]
            found = {"cost_per_mwh": per_mwh, "power_mw": works.power_mw, "energy_gwh": figures.energy_gwh}
            found |= {"net_head_m": float(dam.head(works.storage_mcm)), "capital": figures.capital_of(_NAME)}
            found |= {"power_height_m": float(curves.height(works.storage_mcm))}
            found["waterway_length_m"] = dam.waterway.route.length_m if dam.waterway else 0.0
            line = dam.waterway.route.line if dam.waterway else None
            best, least = replace(site, figures=site.figures | found, waterway=line), per_mwh
    return best


def suggest_power(
    dams: list[Suggestion],
    grid: Grid,
    drainage: Drainage,
    rivers: LongProfile,
    reroutings: Reroutings,
    terms: PowerTerms,
) -> list[Suggestion]:
    """The dams with their powerhouses or, if the search is ranked by cost per MWh, the best of the dams and weirs."""
    config, land = terms.search, Landscape(grid, drainage, rivers)
    search, sites = new_search(land, config, terms.costs, terms.clipped_to_basin, None, reroutings), dams
    if config.rank_by == "cost_per_mwh" and config.with_powerhouse:
        first = dams or _weirs(search, _FIRST_M3S_PER_KM2)
        m3s_per_km2 = float(np.median([water.m3s_per_km2 for water in _water_at(first, land, terms)])) if first else 0
        sites = dams + (_weirs(search, m3s_per_km2) if m3s_per_km2 else [])
    around = Surroundings(terms.costs.road_layer(terms.impacts.roads), terms.costs.power_lines, grid.frame.crs)
    pairs = zip(sites, _water_at(sites, land, terms) if sites else [], strict=True)
    powered = [_with_plant(site, water, search, around, terms) for site, water in pairs]
    if config.rank_by != "cost_per_mwh":
        return [found or site for site, found in zip(sites, powered, strict=True)]
    kept = list[Suggestion]()
    for site in sorted(filter(None, powered), key=lambda site: float(str(site.figures["cost_per_mwh"])) / site.trust):
        if not shapely.dwithin(site.line, [other.line for other in kept], max(config.spacing_m, 1e-6)).any():
            kept.append(site)
    if not kept:
        mend = "Check the hydrology, or lower the least catchment."
        raise InputError("the search for sites", "no valley that passes the filters can make energy", mend)
    return kept[: config.count]
