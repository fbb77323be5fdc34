"""The basin stage: sites, inflows, uses and prices gathered into one planning problem."""

from dataclasses import dataclass

import numpy as np

from headpond.basin.problem import Basin, Dam, Farm, Region, Requirement, WetlandCurve
from headpond.config.economics import Economics
from headpond.config.project import Uses
from headpond.config.sites import Costs, Site
from headpond.config.uses import Crop, Demand, FirmEnergy, FlowLimit, Limits, LocatedUse, Rainfed
from headpond.costs.curves import Blend, PowerLaw, constant
from headpond.costs.finance import Finance
from headpond.costs.site import WORKS, SiteCurves, as_curve
from headpond.errors import InputError
from headpond.hydrology.inflows import Inflows
from headpond.hydrology.river import links, require_node
from headpond.hydrology.timeline import Timeline
from headpond.names import suggestion
from headpond.units import MCM_PER_HA_MM, MWH_PER_MCM_M, Array

_LARGEST_TURBINE = 1.25  # Times the wettest month's natural flow, where no max_power_mw is given.
MAX_SITE_STEPS = 30_000


@dataclass(frozen=True)
class Assembled:
    basin: Basin
    left_out: dict[str, str]
    notes: tuple[str, ...]


def _min_release_mcm(site: Site, natural_mcm: Array, timeline: Timeline) -> Array:
    natural = timeline.m3s(natural_mcm)
    mean = np.average(natural, weights=timeline.hours * ~timeline.in_flood)
    wanted = np.full(len(timeline), site.min_flow_share * mean * (site.min_flow_rule != "none"))
    if site.min_flow_rule == "variable_monthly":
        monthly = timeline.calendar_means(natural)[timeline.month]
        wanted = monthly * np.select([monthly <= 0.4 * mean, monthly <= 0.8 * mean], [0.6, 0.45], 0.3)
    return timeline.mcm(np.minimum(wanted, natural)) * ~timeline.in_flood


def _size_range(name: str, site: Site, curves: SiteCurves, notes: list[str]) -> tuple[float, float]:
    largest = min(curves.max_mcm, site.max_storage_mcm or np.inf)
    sizes = curves.height.samples(0, largest, 4001)
    heights = curves.height(sizes)
    if (np.diff(heights) < -1e-12).any():
        largest = float(sizes[np.argmax(np.diff(heights) < -1e-12)])
        notes.append(f"{name}: its head curve turns down at {largest:.4g} mcm, so no larger reservoir is considered.")
    capped = not (site.declared or site.existing) or "max_height_m" in site.model_fields_set
    if capped and largest and curves.height(largest) > site.max_height_m + 1e-6:
        largest = float(curves.height.inverse(site.max_height_m, largest))
    if heights[0] < 0 or np.min(curves.area(sizes)) < 0:
        raise InputError(f"site '{name}'", "its head or area is negative at some storage", "Correct the coefficients.")
    fixed = site.full_storage_mcm
    if site.full_level_m is not None:
        if curves.bed_m is None:
            raise InputError(f"site '{name}'", "full_level_m needs the bed's level", "Set its bed_m.")
        if (height_m := site.full_level_m - curves.bed_m) <= 0:
            raise InputError(
                f"site '{name}'",
                f"its full_level_m of {site.full_level_m:g} is not above the river bed, at {curves.bed_m:.1f} m",
                "Give the water's level above the datum, not the dam's height.",
            )
        fixed = float(curves.height.inverse(height_m, largest)) if height_m <= curves.height(largest) + 1e-6 else np.inf
    if fixed is not None and fixed > largest * (1 + 1e-9):
        raise InputError(
            f"site '{name}'",
            f"its given size is past its table, which ends at {largest:.4g} mcm, {curves.height(largest):.1f} m deep",
            "Correct the size, or raise max_height_m or lengthen the axis.",
        )
    if fixed is None and site.existing:
        if not site.declared and "max_height_m" not in site.model_fields_set:
            raise InputError(
                f"site '{name}'", "it exists, but its size is not given", "Set its full_level_m or max_height_m."
            )
        fixed = largest
    if fixed is not None:
        return fixed, fixed
    if curves.rows is None:
        return max(site.dead_storage_mcm, site.start_storage_mcm or 0), largest
    lowest = (
        float(curves.height.inverse(site.min_height_m, largest))
        if curves.height(largest) >= site.min_height_m - 1e-9
        else np.inf
    )
    return max(lowest, site.dead_storage_mcm, site.start_storage_mcm or 0), largest


def _dam(
    name: str,
    site: Site,
    curves: SiteCurves,
    natural_mcm: Array,
    timeline: Timeline,
    costs: Costs,
    finance: Finance,
    sells_power: bool,
    notes: list[str],
) -> Dam | None:
    low, high = _size_range(name, site, curves, notes)
    sizes = None
    if low < high and not site.declared:
        knots = curves.height.knots
        sizes = knots[(knots >= low * (1 - 1e-9)) & (knots <= high * (1 + 1e-9)) & (knots > 0)]
        low, high = (float(sizes[0]), float(sizes[-1])) if len(sizes) else (np.inf, high)
    if low > high:
        return None
    if max(site.start_storage_mcm or 0, site.dead_storage_mcm) > high:
        raise InputError(
            f"site '{name}'", f"its start or dead storage is above its size of {high:.4g} mcm", "Lower it."
        )
    head, gwh_per_mcm_m = (
        Blend(((1.0, curves.height), (site.extra_head_m, constant(1.0)))),
        site.efficiency * MWH_PER_MCM_M / 1000,
    )
    mw_per_m = _LARGEST_TURBINE * 1000 * gwh_per_mcm_m * (natural_mcm / timeline.hours)[~timeline.in_flood].max()
    largest_mw = (mw_per_m * float(head(high)) if site.max_power_mw is None else site.max_power_mw) * sells_power
    owner = 1 + costs.owner_share
    parts = [] if site.existing else [(column in WORKS, curve) for column, curve in curves.costs.items()]
    paid_for = site.existing and site.installed_mw is not None
    return Dam(
        head=head,
        area=curves.area,
        people=constant(0.0) if site.existing else curves.people,
        capital=Blend(tuple((owner if works else 1.0, curve) for works, curve in parts)),
        yearly_cost=Blend(
            tuple((owner * finance.works_charge if works else finance.capital_charge, c) for works, c in parts)
        ),
        min_mcm=low,
        max_mcm=high,
        sizes_mcm=sizes,
        existing=site.existing,
        must_build=site.must_build,
        dead_share=site.dead_storage_share,
        dead_mcm=site.dead_storage_mcm,
        head_range=site.head_range,
        start_mcm=site.start_storage_mcm,
        gwh_per_mcm_m=gwh_per_mcm_m,
        min_mw=site.installed_mw or 0.0,
        max_mw=largest_mw if site.installed_mw is None else site.installed_mw,
        max_mw_per_m=float(mw_per_m) if site.max_power_mw is None and site.installed_mw is None else None,
        plant=PowerLaw(0, 0, 1) if paid_for else as_curve(site.plant_cost or costs.plant, owner),
        max_turbine_m3s=site.max_turbine_m3s,
        max_ha=site.max_irrigation_ha,
        min_release_mcm=_min_release_mcm(site, natural_mcm, timeline),
    )


def _startable(name: str, dam: Dam, notes: list[str]) -> Dam:
    if dam.start_mcm is not None and dam.start_mcm < (floor_mcm := float(dam.floor_mcm(dam.min_mcm))) * (1 - 1e-9):
        raise InputError(
            f"site '{name}'",
            f"its start_storage_mcm is below the {floor_mcm:.4g} mcm that its dead storage and head_range must keep",
            "Raise it, or lower those.",
        )
    if dam.start_mcm is not None and dam.start_mcm < dam.floor_mcm(dam.max_mcm) * (1 - 1e-9):
        notes.append(
            f"{name}: it must fill from start_storage_mcm to its lowest storage in one month, which may cap its size."
        )
    return dam


def _requirement(
    use: Demand | FlowLimit | FirmEnergy, timeline: Timeline, dams: list[str], notes: list[str]
) -> Requirement:
    months = ~timeline.in_flood
    if isinstance(use, FirmEnergy):
        gwh = use.share * timeline.spread(use.power_mw, "power", notes) * timeline.hours / 1000
        return Requirement("firm_energy", use.sites or tuple(dams), use.priority, 0, 0, gwh * months, months)
    spec = use.flow_m3s if isinstance(use, Demand) else use.max_m3s if use.min_m3s is None else use.min_m3s
    mcm = use.share * timeline.mcm(timeline.spread(spec, "flow", notes)) * months
    if isinstance(use, Demand):
        return Requirement("supply", (use.at,), use.priority, use.price_per_m3, use.cost_per_m3, mcm, months)
    return Requirement("max_flow" if use.min_m3s is None else "min_flow", (use.at,), use.priority, 0, 0, mcm, months)


def _farm(use: Crop | Rainfed, timeline: Timeline, owner: float, notes: list[str]) -> Farm:
    net_per_kg, capital = use.price_per_kg * (1 - use.production_cost_share) / 1e6, use.capital_per_ha * owner / 1e6
    if isinstance(use, Crop):
        water = timeline.spread(use.demand_mm, "depth", notes) * MCM_PER_HA_MM
        stress = np.broadcast_to(use.stress, 12)[timeline.month] * (water > 0)
        return Farm(use.at, use.max_ha, use.yield_kg_ha * net_per_kg, capital, water, stress)
    water = timeline.spread(use.extra_et_mm, "depth", notes) * MCM_PER_HA_MM
    yield_kg_ha = water.sum() / timeline.years * 1e6 * use.biomass_kg_per_m3 * use.harvest_index
    return Farm(use.at, use.max_ha, yield_kg_ha * net_per_kg, capital, water * use.river_share, None)


def _drowning(
    dams: dict[str, Dam], curves: dict[str, SiteCurves], downstream: dict[str, str | None]
) -> tuple[tuple[str, str, float], ...]:
    pairs = []
    for upper in dams:
        lower, bed_m = downstream[upper], curves[upper].bed_m
        while lower is not None and bed_m is not None:
            if lower in dams and (lower_bed_m := curves[lower].bed_m) is not None:
                height, largest = curves[lower].height, dams[lower].max_mcm
                if lower_bed_m + height(largest) > bed_m and not (dams[lower].existing and dams[upper].existing):
                    fits = lower_bed_m + height(0.0) <= bed_m
                    pairs.append((lower, upper, float(height.inverse(bed_m - lower_bed_m, largest)) if fits else -1.0))
            lower = downstream[lower]
    return tuple(pairs)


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
    if not uses.irrigation and (irrigable := [name for name, site in sites.items() if site.max_irrigation_ha]):
        raise InputError(
            f"site '{irrigable[0]}'", "it has irrigable land, but no demand or benefit", "Add uses.irrigation."
        )


def assemble_basin(
    inflows: Inflows,
    curves: dict[str, SiteCurves],
    sites: dict[str, Site],
    uses: Uses,
    limits: Limits,
    economics: Economics,
    costs: Costs,
    evaporation_mm: object,
    may_be_empty: bool = False,
) -> Assembled:
    _check_names(uses, limits, sites, inflows)
    timeline, finance, natural, notes = inflows.timeline, Finance.of(economics), inflows.natural_mcm, list[str]()
    active = {name: use for _, name, use in uses.named() if use.enabled}
    sells_power = economics.energy_price_per_mwh is not None or any(isinstance(u, FirmEnergy) for u in active.values())
    dams, left_out = {}, {}
    for name, site in sites.items():
        if not site.enabled:
            left_out[name] = "It is switched off in the project."
        elif name not in curves:
            left_out[name] = "Its axis is not usable: see its status."
        elif inflows.river[name].cut:
            left_out[name] = "Its catchment is cut by the DEM's edge, so its inflow is not known."
        elif dam := _dam(name, site, curves[name], natural[name], timeline, costs, finance, sells_power, notes):
            dams[name] = _startable(name, dam, notes)
        else:
            left_out[name] = f"It cannot reach its min_height_m of {site.min_height_m:g} m, or hold its dead storage."
        if name in left_out and site.enabled and (site.existing or site.must_build):
            raise InputError(
                f"site '{name}'", f"it must be in the plan, but cannot be. {left_out[name]}", "Mend that first."
            )
    if not may_be_empty and not dams and any(site.enabled for site in sites.values()):
        reasons = "".join(f"\n  {name}: {reason}" for name, reason in left_out.items())
        raise InputError("sites", "no site can enter the plan", f"Mend one of these.{reasons}")
    if len(dams) * len(timeline) > MAX_SITE_STEPS:
        size = f"{len(dams)} sites × {len(timeline)} steps is over the limit of {MAX_SITE_STEPS:,}"
        raise InputError("hydrology.horizon", size, "Screen on the mean year first, and keep fewer sites.")
    local = dict(inflows.local_mcm)
    for saving in (use for use in uses.savings.values() if use.enabled):
        depth_mm = timeline.spread(saving.soil_evaporation_mm, "depth", notes)
        local[saving.at] = local[saving.at] + depth_mm * saving.share * saving.area_ha * MCM_PER_HA_MM
    if economics.energy_price_per_mwh is None:
        notes.append("No economics.energy_price_per_mwh is given, so power earns nothing.")
    owner, downstream = 1 + costs.owner_share, links(inflows.river)
    basin = Basin(
        timeline=timeline,
        downstream=downstream,
        dams={name: dams[name] for name in downstream if name in dams},
        requirements={
            name: _requirement(use, timeline, list(dams), notes)
            for name, use in active.items()
            if isinstance(use, Demand | FlowLimit | FirmEnergy)
        },
        farms={
            name: _farm(use, timeline, owner, notes) for name, use in active.items() if isinstance(use, Crop | Rainfed)
        },
        wetlands={
            u.at: (name, WetlandCurve(u.outflow_m3s, u.overflow_m3s)) for name, u in uses.wetlands.items() if u.enabled
        },
        regions={
            name: Region(
                u.at,
                u.damage_per_m3,
                u.in_objective,
                timeline.mcm(u.safe_m3s),
                timeline.in_flood | (u.during == "always"),
            )
            for name, u in uses.flood_regions.items()
            if u.enabled
        },
        release_damage_per_m3={
            n: s.flood_damage_per_m3 for n, s in sites.items() if s.flood_damage_per_m3 and n in downstream
        },
        drowning=_drowning(dams, curves, downstream),
        alternatives=limits.alternatives,
        capital_budget=limits.capital_budget,
        irrigation_benefit_per_ha=uses.irrigation.benefit_per_ha / 1e6 if uses.irrigation else 0.0,
        irrigation_capital_per_ha=costs.irrigation_per_ha * owner / 1e6,
        works_charge=finance.works_charge,
        plant_charge=finance.plant_charge,
        om_per_mw=economics.om_per_kw / 1000,
        om_per_gwh=economics.om_per_mwh / 1000,
        local_mcm=local,
        evaporation_m=timeline.spread(evaporation_mm, "depth", notes) / 1000,
        price_per_gwh=timeline.spread(economics.energy_price_per_mwh or 0.0, "price", notes) / 1000,
        irrigation_mcm_per_ha=timeline.spread(uses.irrigation.demand_mm if uses.irrigation else 0.0, "depth", notes)
        * MCM_PER_HA_MM,
    )
    if basin.evaporation_m.max() > 0.6:
        notes.append("hydrology.evaporation_mm is above 600 in a month. It is a month's depth, not a year's.")
    if not basin.evaporation_m.any() and dams:
        notes.append("No hydrology.evaporation_mm is given, so the reservoirs lose nothing to the air.")
    idle = [name for name, region in basin.regions.items() if not region.applies.any()]
    if idle or (not timeline.in_flood.any() and basin.release_damage_per_m3):
        notes.append("Flood damages are given, but there are no hydrology.floods in which they would apply.")
    return Assembled(basin, left_out, tuple(dict.fromkeys(notes)))
