"""The basin stage: sites, inflows, uses and prices gathered into one planning problem."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from headpond.basin.dams import DamTerms, Water, dam_of
from headpond.basin.links import GivenLinks, links_of
from headpond.basin.network import in_order_of_flow
from headpond.basin.plants import drowning, falls
from headpond.basin.problem import Basin, Dam, Farm, Region, Requirement, WetlandCurve, with_imports
from headpond.basin.sizes import SizeRange
from headpond.basin.tariff import Tariff, hourly_prices, monthly_price, tariff_of
from headpond.config.base import SignedMonthly
from headpond.config.costs import Costs
from headpond.config.economics import Economics
from headpond.config.project import Uses
from headpond.config.sites import Site
from headpond.config.uses import Crop, Demand, FirmEnergy, FloodRegion, FlowLimit, Limits, LocatedUse, Rainfed, Wetland
from headpond.costs.finance import Finance
from headpond.costs.site import SiteCurves
from headpond.errors import InputError
from headpond.hydrology.inflows import Inflows
from headpond.hydrology.river import accumulate, links, require_node
from headpond.hydrology.timeline import Timeline
from headpond.names import suggestion
from headpond.notices import Notice
from headpond.units import MCM_PER_HA_MM, Array

MAX_SITE_STEPS = 30_000  # Keeps the model within a desktop's memory and a user's patience.
_MOST_EVAPORATION_M = 0.6  # In a month. No lake loses more, so it is likely a year's depth.


@dataclass(frozen=True)
class Assembled:
    basin: Basin
    notices: tuple[Notice, ...]


def _requirement(
    use: Demand | FlowLimit | FirmEnergy, timeline: Timeline, dams: list[str], notices: list[Notice]
) -> Requirement:
    months = ~timeline.in_flood
    if isinstance(use, FirmEnergy):
        gwh = use.share * timeline.spread(use.power_mw, "power", notices) * timeline.hours / 1000
        return Requirement(
            "firm_energy", use.sites or tuple(dams), use.priority, 0, 0, gwh * months, months, use.reliability
        )
    spec = use.flow_m3s if isinstance(use, Demand) else use.max_m3s if use.min_m3s is None else use.min_m3s
    assert spec is not None
    mcm = use.share * timeline.mcm(timeline.spread(spec, "flow", notices)) * months
    if isinstance(use, Demand):
        prices = use.price_per_m3, use.cost_per_m3
        return Requirement("supply", (use.at,), use.priority, *prices, mcm, months, use.reliability, use.served_share)
    return Requirement(
        "max_flow" if use.min_m3s is None else "min_flow", (use.at,), use.priority, 0, 0, mcm, months, use.reliability
    )


def _farm(use: Crop | Rainfed, timeline: Timeline, owner: float, notices: list[Notice]) -> Farm:
    net_per_kg, capital = use.price_per_kg * (1 - use.production_cost_share) / 1e6, use.capital_per_ha * owner / 1e6
    min_ha = use.area_ha or 0.0
    max_ha = use.max_ha if use.area_ha is None else use.area_ha
    if isinstance(use, Crop):
        water = timeline.spread(use.demand_mm, "depth", notices) * MCM_PER_HA_MM
        stress = np.broadcast_to(use.stress, 12)[timeline.month] * (water > 0)
        return Farm(use.at, max_ha, use.yield_kg_ha * net_per_kg, capital, water, stress, min_ha)
    water = timeline.spread(use.extra_et_mm, "depth", notices) * MCM_PER_HA_MM
    yield_kg_ha = water.sum() / timeline.years * 1e6 * use.biomass_kg_per_m3 * use.harvest_index
    return Farm(use.at, max_ha, yield_kg_ha * net_per_kg, capital, water * use.river_share, None, min_ha)


def _check_reaches(dams: dict[str, Dam], wetlands: Iterable[str]) -> None:
    for name, dam in ((name, dam) for name, dam in dams.items() if dam.max_mw):
        # If the water returns before the next node, a wetland at the dam's own lies below the powerhouse.
        if len(dam.bypassed) > 1 and (within := [node for node in dam.bypassed if node in wetlands]):
            cause = f"its waterway passes the wetland at {within[0]}, whose loss Headpond cannot then follow"
            raise InputError(f"site '{name}'", cause, "Place the wetland below the powerhouse, or leave it out.")
        if dam.existing and (within := [n for n in dam.bypassed[1:] if n in dams and dams[n].existing]):
            cause = f"its waterway passes {within[0]}, which would then get none of that water"
            raise InputError(f"site '{name}'", cause, "Give both their bed_m, or end the waterway above it.")


def _check_names(uses: Uses, limits: Limits, sites: dict[str, Site], inflows: Inflows) -> None:
    for group, name, use in uses.named():
        if isinstance(use, LocatedUse) and use.enabled:
            require_node(inflows.river, use.at, f"uses.{group}.{name}.at")
    listed = [("limits.alternatives", name) for group in limits.alternatives for name in group]
    listed += [(f"uses.firm_energy.{firm}.sites", name) for firm, use in uses.firm_energy.items() for name in use.sites]
    for source, name in listed:
        if name not in sites:
            raise InputError(source, f"no site is named '{name}'", suggestion(name, sites))
    places = [use.at for use in uses.wetlands.values() if use.enabled]
    if len(set(places)) < len(places):
        raise InputError("uses.wetlands", "two wetlands are at one place", "Give each its own node.")
    irrigable = [name for name, site in sites.items() if site.max_irrigation_ha or site.irrigation_ha]
    if irrigable and not uses.irrigation:
        raise InputError(
            f"site '{irrigable[0]}'", "it has irrigable land, but no demand or benefit", "Add uses.irrigation."
        )


def _region(use: FloodRegion, timeline: Timeline) -> Region:
    applies = timeline.in_flood | (use.during == "always")
    return Region(use.at, use.damage_per_m3, use.in_objective, timeline.mcm(use.safe_m3s), applies)


def _saved_mcm(timeline: Timeline, uses: Uses, notices: list[Notice]) -> dict[str, Array]:
    saved_mcm: dict[str, Array] = {}
    for saving in (use for _, use in sorted(uses.savings.items()) if use.enabled):
        depth_mm = timeline.spread(saving.soil_evaporation_mm, "depth", notices)
        saved_mcm[saving.at] = saved_mcm.get(saving.at, 0) + depth_mm * saving.share * saving.area_ha * MCM_PER_HA_MM
    return saved_mcm


def _tariff(economics: Economics, is_operated: bool, notices: list[Notice]) -> Tariff | None:
    if (months := hourly_prices(economics.energy_price_per_mwh)) is None:
        return None
    if is_operated:
        return tariff_of(months, economics.om_per_mwh)
    text = (
        "The price changes by the hour, but each month's mean is used, so a plant with storage earns too little and is "
        "sized too small. Set hydrology.dry_years.size_works: true, as in format 2."
    )
    notices.append(Notice("prices_averaged", text))
    return None


def _omissions(basin: Basin, sites: dict[str, Site], economics: Economics) -> list[Notice]:
    """What the project leaves out, or seems to have misstated."""
    notices = []
    if economics.energy_price_per_mwh is None:
        notices.append(Notice("no_energy_price", "No economics.energy_price_per_mwh is given, so power earns nothing."))
    for name, dam in basin.dams.items():
        key = "hydrology.evaporation_mm" if sites[name].evaporation_mm is None else f"sites.{name}.evaporation_mm"
        if np.abs(dam.evaporation_m).max() > _MOST_EVAPORATION_M:
            notices.append(
                Notice("unlikely_value", f"{key} is above 600 in a month. It is a month's depth, not a year's.")
            )
    unstated = [
        name for name, dam in basin.dams.items() if sites[name].evaporation_mm is None and not dam.evaporation_m.any()
    ]
    if unstated and len(unstated) == len(basin.dams):
        text = "No hydrology.evaporation_mm is given, so the reservoirs lose nothing to the air."
        notices.append(Notice("no_evaporation", text))
    else:
        text = "No evaporation_mm is given for it, so its reservoir loses nothing to the air."
        notices += [Notice("no_evaporation", text, site=name) for name in unstated if basin.dams[name].max_mcm]
    idle_region = any(not region.applies.any() for region in basin.regions.values())
    if idle_region or (basin.release_damage_per_m3 and not basin.timeline.in_flood.any()):
        text = "Flood damages are given, but there are no hydrology.floods in which they would apply."
        notices.append(Notice("no_floods", text))
    return notices


def assemble_basin(
    inflows: Inflows,
    curves: dict[str, SiteCurves],
    sites: dict[str, Site],
    sizes: dict[str, SizeRange],
    uses: Uses,
    limits: Limits,
    economics: Economics,
    costs: Costs,
    evaporation_mm: SignedMonthly,
    is_operated: bool = False,
    given_links: GivenLinks | None = None,
) -> Assembled:
    """Only works that are sized as they are operated can follow the price from hour to hour."""
    _check_names(uses, limits, sites, inflows)
    timeline, notices = inflows.timeline, list[Notice]()
    if len(sizes) * len(timeline) > MAX_SITE_STEPS:
        size = f"{len(sizes)} sites × {len(timeline)} steps is over the limit of {MAX_SITE_STEPS:,}"
        raise InputError("hydrology.horizon", size, "Screen on the mean year first, and keep fewer sites.")
    finance, owner = Finance.of(economics), 1 + costs.owner_share
    saved_mcm = _saved_mcm(timeline, uses, notices)
    price_per_gwh = timeline.spread(monthly_price(economics.energy_price_per_mwh), "price", notices) / 1000
    sells_power = economics.energy_price_per_mwh is not None or economics.capacity_price_per_kw > 0
    tariff = _tariff(economics, is_operated, notices)
    terms = DamTerms(
        timeline,
        costs,
        finance,
        mean_price_per_gwh=float(np.average(price_per_gwh, weights=timeline.hours)),
        sells_power=sells_power or any(use.enabled for use in uses.firm_energy.values()),
        pays_for_peaking=tariff is not None or economics.capacity_price_per_kw > 0,
        evaporation_mm=timeline.spread(evaporation_mm, "depth", notices),
    )
    pumping_per_gwh = None if economics.energy_price_per_mwh is None else price_per_gwh
    basin_links = links_of(
        given_links or GivenLinks(), inflows, uses, sites, curves, sizes, terms, pumping_per_gwh, notices
    )
    downstream = in_order_of_flow(links(inflows.river), basin_links)
    fall_of = falls(sites, curves, sizes, downstream, notices)
    natural_mcm = inflows.natural_mcm
    reachable_mcm = with_imports(downstream, natural_mcm, basin_links.values())
    stored_mcm = accumulate(downstream, {node: sizes[node].most_mcm if node in sizes else 0.0 for node in downstream})
    most_added_mcm = sum(mcm.max() for mcm in [*saved_mcm.values(), *(link.most_mcm for link in basin_links.values())])
    dams = {}
    for name in (name for name in downstream if name in sizes):
        water = Water(natural_mcm[name], reachable_mcm[name], float(stored_mcm[name]) + most_added_mcm)
        dams[name] = dam_of(name, sites[name], curves[name], sizes[name], fall_of[name], water, terms, notices)
    requirements, farms, wetlands, regions = {}, {}, {}, {}
    for name, use in ((name, use) for _, name, use in uses.named() if use.enabled):
        if isinstance(use, Demand | FlowLimit | FirmEnergy):
            requirements[name] = _requirement(use, timeline, list(dams), notices)
        elif isinstance(use, Crop | Rainfed):
            farms[name] = _farm(use, timeline, owner, notices)
        elif isinstance(use, Wetland):
            wetlands[use.at] = name, WetlandCurve(use.outflow_m3s, use.overflow_m3s)
        elif isinstance(use, FloodRegion):
            regions[name] = _region(use, timeline)
    _check_reaches(dams, wetlands)
    always, with_plants = (
        drowning(sizes, sites, curves, {name: fall_of[name] for name in powered}, downstream)
        for powered in ([n for n, dam in dams.items() if dam.min_mw], [n for n, dam in dams.items() if dam.max_mw])
    )
    damages = {name: site.flood_damage_per_m3 for name, site in sites.items() if name in downstream}
    irrigation_mm = timeline.spread(uses.irrigation.demand_mm if uses.irrigation else 0.0, "depth", notices)
    basin = Basin(
        timeline=timeline,
        downstream=downstream,
        dams=dams,
        requirements=requirements,
        farms=farms,
        wetlands=wetlands,
        regions=regions,
        release_damage_per_m3={name: per_m3 for name, per_m3 in damages.items() if per_m3},
        drowning=always,
        shared_falls=tuple(pair for pair in with_plants if pair not in always),
        alternatives=limits.alternatives,
        capital_budget=limits.capital_budget,
        irrigation_benefit_per_ha=uses.irrigation.benefit_per_ha / 1e6 if uses.irrigation else 0.0,
        irrigation_capital_per_ha=costs.irrigation_per_ha * owner / 1e6,
        works_charge=finance.works_charge,
        plant_charge=finance.plant_charge,
        om_per_mw=economics.om_per_kw / 1000,
        om_per_gwh=economics.om_per_mwh / 1000,
        local_mcm=inflows.local_mcm,
        saved_mcm=saved_mcm,
        irrigation_reliability=uses.irrigation.reliability if uses.irrigation else 0.0,
        price_per_gwh=price_per_gwh,
        irrigation_mcm_per_ha=irrigation_mm * MCM_PER_HA_MM,
        links=basin_links,
        tariff=tariff,
        capacity_per_mw=economics.capacity_price_per_kw / 1000,
        firm_hours=economics.firm_hours,
    )
    return Assembled(basin, tuple(notices + _omissions(basin, sites, economics)))
