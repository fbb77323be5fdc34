"""The works of a dam or a weir, item by item and level by level. docs/estimate.md gives the rules in words."""

from dataclasses import replace

import numpy as np

from headpond.config.costs import Costs
from headpond.config.sites import WEIR_HEIGHTS_M, Site
from headpond.costs.body import Body
from headpond.costs.items import Amounts, Item, by_law, measured
from headpond.costs.spillway import WEIR_COEFFICIENT, Spillway, choose_spillway
from headpond.hydrology.floods.design import GIVEN, DesignFlood
from headpond.units import Array

# All of these are assumed.
_SHARE_WITHOUT_FLOOD = 0.25
_EMPTYING_DAYS, _LEAST_OUTLET_M = 60.0, 0.4
_WEIR_FLOOD_M, _LEAST_WEIR_M, _SLAB_M = 4.0, 8.0, 0.8
_PORTALS_M = 20.0


def _river_diversion(flood: DesignFlood, base_m: Amounts, costs: Costs) -> Item:
    cost = flood.building_m3s * (base_m + _PORTALS_M) * costs.river_diversion_per_m3s_m / 1e6
    note = "Cofferdams and {:.0f} m of conduit"
    key, length_m = "river_diversion_per_m3s_m", base_m + _PORTALS_M
    return Item("River diversion", flood.building_m3s, "m³/s", cost, key, "diversion_cost", note, length_m)


def _outlet(depth_m: Amounts, volume_mcm: Amounts, length_m: Amounts, costs: Costs) -> Item:
    """It can empty the pool in two months, at half the head."""
    flow_m3s, speed_ms = volume_mcm * 1e6 / (_EMPTYING_DAYS * 86400), 0.6 * np.sqrt(9.81 * np.maximum(depth_m, 1))
    bore_m = np.maximum(np.sqrt(4 * flow_m3s / (np.pi * speed_ms)), _LEAST_OUTLET_M)
    cost = length_m * by_law(costs.outlet_per_m, bore_m) / 1e6
    return Item("Outlet", length_m, "m", cost, "outlet_per_m", "outlet_cost", "Of {:.1f} m bore", bore_m)


def _routed(body: Body, flood: DesignFlood, table: dict[str, Array], room_m: Array, costs: Costs) -> Spillway:
    height_m = table["height_m"]
    full_m = height_m[:, None]

    def cost_of(spillway: Spillway) -> Array:
        flood_m = full_m + spillway.surcharge_m
        items = [*spillway.items(np.asarray(body.chute_m(full_m)), costs, ""), *body.foundation(flood_m)]
        return np.asarray(body.cost(flood_m) + sum(item.cost for item in items))

    widest_m = body.crest_m(height_m) if body.crest_m else np.full(len(height_m), np.inf)
    return choose_spillway(flood, table["flood_m3s"], height_m, table["area_km2"], widest_m, room_m, cost_of)


def dam_works(
    body: Body, table: dict[str, Array], flood: DesignFlood | None, room_m: Array, costs: Costs
) -> tuple[list[Item], Spillway | None]:
    """`room_m` is how far a flood may rise above each level before it gets out. The table has its `flood_m3s`."""
    height_m, spillway = table["height_m"], None
    items, share = [body.item(height_m)], costs.spillway_share
    if flood and (share is None or flood.basis == GIVEN):
        spillway = _routed(body, flood, table, room_m, costs)
        items.append(body.raised(height_m, spillway.surcharge_m))
    flood_m = height_m + (spillway.surcharge_m if spillway else 0.0)
    items += body.foundation(flood_m)
    if flood and not body.is_given:
        items.append(_river_diversion(flood, body.base_m(flood_m), costs))
    if flood and spillway:
        source = "the design flood" if flood.by_size else flood.source.replace("the project", "the given flood")
        items += spillway.items(np.asarray(body.chute_m(height_m)), costs, source)
        return [*items, _outlet(height_m, table["volume_mcm"], body.base_m(flood_m), costs)], spillway
    price = "spillway_share" if share is not None else "assumption, as neither a catchment nor a flow is known"
    share = _SHARE_WITHOUT_FLOOD if share is None else share
    item = Item("Spillway and outlets", 100 * share, "%", share * items[0].cost, price, "spillway_cost")
    return [*items, replace(item, is_measured=not body.is_given)], None


def _over_sill_m(peak_m3s: Array, length_m: Array) -> Array:
    return np.asarray((peak_m3s / (WEIR_COEFFICIENT * length_m)) ** (2 / 3))


def _sill_length_m(height_m: Array, peaks_m3s: Array, body: Body | None, costs: Costs) -> Array:
    """No longer than the valley is wide, at half the flood's depth."""
    wanted_m = np.maximum(peaks_m3s / (WEIR_COEFFICIENT * _WEIR_FLOOD_M**1.5), _LEAST_WEIR_M)
    if body is None or body.crest_m is None:
        return wanted_m
    lengths_m = np.geomspace(_LEAST_WEIR_M, wanted_m, 60, axis=1)
    over_m = _over_sill_m(peaks_m3s[:, None], lengths_m)
    middle_m = np.maximum(height_m[:, None] + over_m / 2 - costs.freeboard_m, 0)
    return np.asarray(np.where(lengths_m <= body.crest_m(middle_m), lengths_m, _LEAST_WEIR_M).max(axis=1))


def weir_base_m(sill_m: Amounts) -> Amounts:
    """With its apron."""
    return 3 * sill_m + 6


def weir_works(
    height_m: Array, flood: DesignFlood, body: Body | None, costs: Costs, storage_mcm: Amounts = 0.0
) -> tuple[list[Item], Spillway]:
    """A concrete sill that the whole flood passes over, with banks from it to the valley's sides."""
    peaks_m3s = flood.peaks_m3s(height_m, storage_mcm)
    width_m = _sill_length_m(height_m, peaks_m3s, body, costs)
    surcharge_m = _over_sill_m(peaks_m3s, width_m)
    sill_m = np.maximum(height_m, WEIR_HEIGHTS_M[0])
    base_m, wall_m = weir_base_m(sill_m), sill_m + surcharge_m + 1
    concrete_m3 = width_m * (0.6 * (sill_m + 2) ** 2 + _SLAB_M * base_m) + 2 * _SLAB_M * wall_m * base_m
    sill = measured(costs, "weir_per_m3", "Weir", concrete_m3, "m³", "dam_cost", "{:.0f} m long, with 2 m of footing")
    items = [replace(sill, size=width_m)]
    if body and body.fill_m3 and body.crest_m:
        flood_m = height_m + surcharge_m
        fill_m3 = body.fill_m3(flood_m) * np.maximum(1 - width_m / np.maximum(body.crest_m(flood_m), 1e-9), 0) ** 2
        items.append(measured(costs, "fill_per_m3", "Banks beside the weir", fill_m3, "m³", "dam_cost"))
    items += [_river_diversion(flood, base_m, costs), _outlet(sill_m, 0.0, base_m, costs)]
    return items, Spillway(width_m, surcharge_m, peaks_m3s)


def access_road(site: Site, measured_km: float | None, costs: Costs) -> list[Item]:
    """A `dam_cost` that is given includes a road of no stated length."""
    for km, note in ((site.access_road_km, ""), (measured_km, "From the nearest road")):
        if km is not None:
            return [measured(costs, "road_per_km", "Access road", km, "km", "access_cost", note)]
    if site.dam_cost:
        return []
    note = "" if "assumed_road_km" in costs.model_fields_set else "The length is assumed"
    return [measured(costs, "road_per_km", "Access road", costs.assumed_road_km, "km", "access_cost", note)]
