"""Where to put a step's few nodes of storage: at the kinks of its value function, which an even grid would cut off.

J_t has a kink at each storage from which the best operation just reaches a node of J_t+1. The grid bears only on how
good an operation is found and how tight the bound is. The bound is valid on any grid.
"""

from typing import Any

import numpy as np

from headpond.basin.ideal.bound.operation.curves import INTERVALS, CurveTable, drawdown
from headpond.basin.ideal.bound.operation.records import Box, SiteInputs, record
from headpond.basin.ideal.bound.operation.step import Step, demand_mcm, supply_mcm
from headpond.basin.ideal.bound.operation.value_function import ValueFunction, marginal_value
from headpond.compiling import innermost
from headpond.units import Array

KINK = record(
    "storage_mcm",
    "slope_change",  # By how much the marginal value falls there.
    "node_below_mcm",  # The nearest of the nodes that are placed so far.
    "node_above_mcm",
)
_SAME_KINK = 1e-3  # Of the active storage. Kinks that are closer count as one. A judgement.


@innermost
def _excess_mcm(
    step: Step, table: CurveTable, first_mcm: float, last_mcm: float, value: float, at_gwh_per_mcm: float
) -> float:
    """Supply less demand, at a `value` of water that was set for the head `at_gwh_per_mcm`."""
    drawn_mcm, gwh_per_mcm = drawdown(table, step.evaporation_m, first_mcm, last_mcm)
    at_this_head = step.sell_price + (value - step.sell_price) * gwh_per_mcm / at_gwh_per_mcm
    return drawn_mcm + supply_mcm(step, value) - demand_mcm(step, at_this_head, gwh_per_mcm)


@innermost
def _first_storage(step: Step, table: CurveTable, box: Box, last_mcm: float, value: float, gwh_per_mcm: float) -> float:
    """The storage from which the step ends at `last_mcm`, by false position. It is NaN if it is outside the pool."""
    low_mcm, high_mcm = box.low_floor_mcm, box.large_mcm
    at_low = _excess_mcm(step, table, low_mcm, last_mcm, value, gwh_per_mcm)
    at_high = _excess_mcm(step, table, high_mcm, last_mcm, value, gwh_per_mcm) if at_low < 0 else 0.0
    if at_high <= 0:
        return np.nan
    for _ in range(4):
        first_mcm = low_mcm - at_low * (high_mcm - low_mcm) / (at_high - at_low)
        excess_mcm = _excess_mcm(step, table, first_mcm, last_mcm, value, gwh_per_mcm)
        if abs(excess_mcm) < 1e-4 * (box.large_mcm - box.low_floor_mcm):
            break
        if excess_mcm < 0:
            low_mcm = first_mcm
            at_low = excess_mcm
        else:
            high_mcm = first_mcm
            at_high = excess_mcm
    return low_mcm - at_low * (high_mcm - low_mcm) / (at_high - at_low)


@innermost
def _next_stair(step: Step, gwh_per_mcm: float, least: float, upper: float) -> float:
    """The highest value of water under `upper` at which the step's supply or demand jumps, or else `least`."""
    lower = least
    for price in (
        step.sell_price + gwh_per_mcm * step.energy_price,
        step.sell_price + gwh_per_mcm * step.extra_energy_price,
        step.cheap_price if step.cheap_mcm else least,
        step.dear_price if step.dear_mcm else least,
    ):
        if lower < price < upper:
            lower = price
    return lower


@innermost
def _find_kinks(step: Step, table: CurveTable, box: Box, future: ValueFunction, t: int, kinks: Array) -> int:
    """Lists the kinks of J_t, and returns their number.

    At a node of J_t+1, the water's value may lie anywhere between the slopes on its two sides. Each stair of the
    step's supply and demand within that range reaches the node from another first storage.
    """
    nodes = future.storages_mcm.shape[1]
    most_kinks = len(kinks) - nodes - 2  # The rest of the room is for those that `lay_grid` adds.
    found = 0
    for node in range(nodes):
        last_mcm = future.storages_mcm[t + 1, node]
        upper = min(marginal_value(future, t + 1, node - 1), step.shortage_price)
        least = max(marginal_value(future, t + 1, node), step.sell_price)
        _, gwh_per_mcm = drawdown(table, step.evaporation_m, last_mcm, last_mcm)
        while upper > least + 1e-5 * step.shortage_price and found < most_kinks:
            lower = _next_stair(step, gwh_per_mcm, least, upper)
            first_mcm = _first_storage(step, table, box, last_mcm, (upper + lower) / 2, gwh_per_mcm)
            near_mcm = _SAME_KINK * (box.large_mcm - box.low_floor_mcm)
            if found and abs(first_mcm - kinks[found - 1].storage_mcm) < near_mcm:
                kinks[found - 1].slope_change += upper - lower
            elif not np.isnan(first_mcm):
                found = _add_kink(kinks, found, first_mcm, upper - lower)
            upper = lower
    return found


@innermost
def _add_kink(kinks: Array, found: int, storage_mcm: float, slope_change: float) -> int:
    kinks[found].storage_mcm = storage_mcm
    kinks[found].slope_change = slope_change
    return found + 1


@innermost
def _worst_missed(kinks: Array, found: int, box: Box, curvature: float) -> float:
    """The kink that lies furthest above the chord between the nodes on its two sides."""
    worst = 0.0
    worst_mcm = box.low_floor_mcm
    for index in range(found):
        kink = kinks[index]
        down_mcm = kink.storage_mcm - kink.node_below_mcm
        up_mcm = kink.node_above_mcm - kink.storage_mcm
        miss = (kink.slope_change / (down_mcm + up_mcm) + curvature) * down_mcm * up_mcm
        if miss > worst and min(down_mcm, up_mcm) > 1e-5 * (box.large_mcm - box.low_floor_mcm):
            worst = miss
            worst_mcm = kink.storage_mcm
    return worst_mcm


@innermost
def _place_nodes(storages_mcm: Array, box: Box, kinks: Array, found: int, curvature: float) -> None:
    """The floor and the full level come first. Each further node goes where straight lines would miss f most."""
    nodes = len(storages_mcm)
    active_mcm = box.large_mcm - box.low_floor_mcm
    for index in range(1, nodes - 1):  # An even grid is there to choose from too.
        found = _add_kink(kinks, found, box.low_floor_mcm + active_mcm * index / (nodes - 1), 0.0)
    for index in range(found):
        kinks[index].node_below_mcm = box.low_floor_mcm
        kinks[index].node_above_mcm = box.large_mcm
    storages_mcm[0] = box.low_floor_mcm
    storages_mcm[1] = box.large_mcm
    for placed in range(2, nodes):
        mcm = _worst_missed(kinks, found, box, curvature)
        for index in range(found):
            kink = kinks[index]
            if kink.node_below_mcm < mcm < kink.node_above_mcm:
                if mcm <= kink.storage_mcm:
                    kink.node_below_mcm = mcm
                else:
                    kink.node_above_mcm = mcm
        place = placed
        while storages_mcm[place - 1] > mcm:  # Keeps the nodes in rising order.
            storages_mcm[place] = storages_mcm[place - 1]
            place -= 1
        storages_mcm[place] = mcm


@innermost
def lay_grid(
    site: SiteInputs,
    box: Box,
    prices_before: Any,
    table: CurveTable,
    step: Step,
    future: ValueFunction,
    t: int,
    kinks: Array,
) -> None:
    """Sets the storages of J_t. `prices_before` are step t − 1's capacity prices, and `kinks` is room to work in."""
    found = _find_kinks(step, table, box, future, t, kinks) if future.storages_mcm.shape[1] > 2 else 0
    # The storage charge has two kinks. They count threefold, as a judgement, since the proof is loose without them.
    if box.low_floor_mcm < box.small_mcm < box.large_mcm:
        found = _add_kink(kinks, found, box.small_mcm, 3 * prices_before.storage)
    if box.low_floor_mcm < box.high_floor_mcm < box.large_mcm:
        found = _add_kink(kinks, found, box.high_floor_mcm, 3 * prices_before.floor)
    # Between its kinks f bends, mostly because the head rises with the storage.
    rise_gwh_per_mcm = table.points[INTERVALS].gwh_per_mcm - table.points[0].gwh_per_mcm
    slope_change = step.energy_price * abs(rise_gwh_per_mcm) + 0.05 * site.typical_value
    curvature = slope_change / max(box.large_mcm - box.low_floor_mcm, 1e-12)
    _place_nodes(future.storages_mcm[t], box, kinks, found, curvature)
