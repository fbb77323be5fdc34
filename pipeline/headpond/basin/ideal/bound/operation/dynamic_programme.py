"""A dynamic programme for the best operation of a design, or of a box of designs at its capacity prices.

From the last step backwards, Bellman's recursion gives the value function at each node of storage:

    J_t(S) = max over S' of [ earnings_t(S, S') − storage_charge_t(S') + J_t+1(S') ]

A forward pass then follows the best S' from the first storage. Between its nodes f is interpolated, which may
understate it. So this finds good operations, and proof.py bounds them.
"""

from typing import NamedTuple

import numpy as np

from headpond.basin.ideal.bound.operation.curves import CurveTable, drawdown, interpolate
from headpond.basin.ideal.bound.operation.records import Box, SiteInputs
from headpond.basin.ideal.bound.operation.step import (
    Step,
    demand_mcm,
    earnings,
    make_step,
    storage_charge,
    supply_mcm,
    water_value,
)
from headpond.basin.ideal.bound.operation.storage_grid import KINK, lay_grid
from headpond.basin.ideal.bound.operation.value_function import ValueFunction
from headpond.compiling import arithmetic, inlined, innermost
from headpond.units import Array

LONG_HORIZON = 60  # Steps, beyond which the first storage hardly bears on the last.
# These only trade time against how good an operation is found.
_ROUGH_NODES = 8  # A grid with no more than these is rough.
_ROUGH_PASSES = 4
_MOST_PASSES = 12
_CLOSED = 2e-3  # Of the active storage. A cycle that ends this near to its start is closed.
_FEW_NODES = 12  # Up to these, every node is tried as a step's last storage.
_NO_HINT = -1


class Reservoir(NamedTuple):
    """A box of designs at a site, which is all that the dynamic programme is given."""

    site: SiteInputs
    box: Box
    capacity_prices: Array  # Of CAPACITY_PRICES, by step. They are 0 for a single design.
    table: CurveTable


@innermost
def _value_at_node(step: Step, table: CurveTable, first_mcm: float, future: ValueFunction, t: int, node: int) -> float:
    """What a step earns by ending at this node of J_t, and J_t there."""
    drawn_mcm, gwh_per_mcm = drawdown(table, step.evaporation_m, first_mcm, future.storages_mcm[t, node])
    value = water_value(step, drawn_mcm, gwh_per_mcm)
    return earnings(step, drawn_mcm, gwh_per_mcm, value) + future.values[t, node]


@innermost
def _best_last_storage(
    step: Step, table: CurveTable, first_mcm: float, future: ValueFunction, t: int, hint: int
) -> tuple[float, float, int]:
    """The S' that maximises earnings(first, S') + J_t(S'), that maximum, and the best node.

    The best node rises with the first storage. So on a fine grid the search starts at the node `hint`, if it is given.
    """
    storages_mcm, values = future.storages_mcm, future.values
    nodes = storages_mcm.shape[1]
    is_local = hint != _NO_HINT and nodes > _FEW_NODES
    best = -np.inf
    best_node = 0
    for node in range(max(hint - 1, 0) if is_local else 0, nodes):
        if is_local and node > max(best_node, hint) + 2:
            break
        total = _value_at_node(step, table, first_mcm, future, t, node)
        if total >= best:
            best = total
            best_node = node
    best_mcm = storages_mcm[t, best_node]

    # A storage inside one of the two cells beside that node may be better, such as one that just fills the turbines.
    for cell in range(max(best_node - 1, 0), min(best_node + 1, nodes - 1)):
        low_mcm, high_mcm = storages_mcm[t, cell], storages_mcm[t, cell + 1]
        if high_mcm <= low_mcm:
            continue
        slope = (values[t, cell + 1] - values[t, cell]) / (high_mcm - low_mcm)
        last_mcm, earned = _best_within_cell(step, table, first_mcm, low_mcm, high_mcm, slope)
        total = earned + (values[t, cell] + slope * (last_mcm - low_mcm))
        if total > best:
            best = total
            best_mcm = last_mcm
    return best_mcm, best, best_node


@inlined
def _best_within_cell(
    step: Step, table: CurveTable, first_mcm: float, low_mcm: float, high_mcm: float, slope: float
) -> tuple[float, float]:
    """The last storage in a cell at which the water's value in the step is nearest to its `slope` in storage.

    Also returns what the step earns then. That is −∞ if the value is the same all through, as an end is then best.
    """
    last_mcm = (low_mcm + high_mcm) / 2
    drawn_mcm, gwh_per_mcm = drawdown(table, step.evaporation_m, first_mcm, last_mcm)
    least = water_value(step, drawn_mcm + last_mcm - low_mcm, gwh_per_mcm)
    most = water_value(step, drawn_mcm + last_mcm - high_mcm, gwh_per_mcm)
    if most <= least:
        return last_mcm, -np.inf
    margin = 1e-6 * (most - least)
    value = min(max(slope, least + margin), most - margin)
    first_gwh_per_mcm = gwh_per_mcm
    for _ in range(3):  # The head and the evaporation move a little with the answer.
        shift = 0.0
        if value != slope:  # The value is then at a stair of the demand, which moves with the head.
            shift = (value - step.sell_price) * (gwh_per_mcm / first_gwh_per_mcm - 1)
        last_mcm += drawn_mcm + supply_mcm(step, value) - demand_mcm(step, value + shift, gwh_per_mcm)
        last_mcm = min(max(last_mcm, low_mcm), high_mcm)
        drawn_mcm, gwh_per_mcm = drawdown(table, step.evaporation_m, first_mcm, last_mcm)
    return last_mcm, earnings(step, drawn_mcm, gwh_per_mcm, water_value(step, drawn_mcm, gwh_per_mcm))


@innermost
def _backward_pass(reservoir: Reservoir, multiplier: float, future: ValueFunction, steps: int, kinks: Array) -> None:
    """Fills J_t from J_steps down to J_0. Each but J_0 is left net of the storage charge of the step before it."""
    site, box, prices, table = reservoir
    nodes = future.storages_mcm.shape[1]
    for t in range(steps - 1, -1, -1):
        step = make_step(site.steps[t], prices[t], box, multiplier, site.shortage_price)
        for node in range(nodes):
            future.values[t + 1, node] -= storage_charge(box, prices[t], future.storages_mcm[t + 1, node])
        lay_grid(site, box, prices[t - 1], table, step, future, t, kinks)
        hint = _NO_HINT
        for node in range(nodes):
            if t == 0 and not site.cyclic:
                future.storages_mcm[0, node] = site.start_mcm
            _, best, hint = _best_last_storage(step, table, future.storages_mcm[t, node], future, t + 1, hint)
            future.values[t, node] = best


@innermost
def _forward_pass(reservoir: Reservoir, multiplier: float, future: ValueFunction, operation: Array) -> float:
    """Fills the operation from its first storage, and returns what it earns."""
    site, box, prices, table = reservoir
    total = 0.0
    for t in range(len(site.steps)):
        inputs, now = site.steps[t], operation[t]
        step = make_step(inputs, prices[t], box, multiplier, site.shortage_price)
        last_mcm, _, _ = _best_last_storage(step, table, now.storage_mcm, future, t + 1, _NO_HINT)
        drawn_mcm, gwh_per_mcm = drawdown(table, step.evaporation_m, now.storage_mcm, last_mcm)
        value = water_value(step, drawn_mcm, gwh_per_mcm)
        total += earnings(step, drawn_mcm, gwh_per_mcm, value) - storage_charge(box, prices[t], last_mcm)

        buy_price = inputs.buy_price + multiplier
        at_hand_mcm = drawn_mcm + supply_mcm(step, min(value, buy_price))
        for_sale_mcm = inputs.most_inflow_mcm - inputs.least_inflow_mcm
        bought_mcm = for_sale_mcm if value > buy_price else 0.0
        if value == buy_price:
            bought_mcm = min(max(demand_mcm(step, value, gwh_per_mcm) - at_hand_mcm, 0.0), for_sale_mcm)
        release_mcm = max(at_hand_mcm + bought_mcm, step.min_release_mcm)

        now.inflow_mcm = inputs.least_inflow_mcm + bought_mcm
        now.release_mcm = release_mcm
        now.shortage_mcm = release_mcm - at_hand_mcm - bought_mcm
        now.energy_gwh = min(gwh_per_mcm * min(release_mcm, step.turbine_mcm), step.large_gwh)
        now.water_value = value
        now.gwh_per_mcm = gwh_per_mcm
        operation[t + 1].storage_mcm = last_mcm
    return total


@innermost
def _has_converged(reservoir: Reservoir, future: ValueFunction) -> bool:
    """Whether f at the start of a cycle is f at its end, but for a constant."""
    storages_mcm = future.storages_mcm[0]
    least, most = np.inf, -np.inf
    for node in range(len(storages_mcm)):
        rise = future.values[0, node] - interpolate(future.storages_mcm[-1], future.values[-1], storages_mcm[node])
        rise -= storage_charge(reservoir.box, reservoir.capacity_prices[-1], storages_mcm[node])
        least = min(least, rise)
        most = max(most, rise)
    return most - least <= 0.01 * reservoir.site.typical_value * (storages_mcm[-1] - storages_mcm[0])


@arithmetic
def _even_node_mcm(box: Box, node: int, nodes: int) -> float:
    return box.low_floor_mcm + (box.large_mcm - box.low_floor_mcm) * node / (nodes - 1)


@arithmetic
def _guess_first_values(site: SiteInputs, box: Box, future: ValueFunction) -> None:
    nodes = future.storages_mcm.shape[1]
    for node in range(nodes):
        mcm = _even_node_mcm(box, node, nodes)
        future.storages_mcm[0, node] = mcm
        future.values[0, node] = (site.steps[0].sell_price + site.typical_value / 2) * mcm


@arithmetic
def _set_last_values(cyclic: bool, box: Box, future: ValueFunction, t: int) -> None:
    """Water that is left at the end of a cycle is worth what it is at the start. Otherwise it is worth nothing."""
    nodes = future.storages_mcm.shape[1]
    for node in range(nodes):
        future.storages_mcm[t, node] = future.storages_mcm[0, node] if cyclic else _even_node_mcm(box, node, nodes)
        future.values[t, node] = future.values[0, node] if cyclic else 0.0


@arithmetic
def operate(reservoir: Reservoir, multiplier: float, future: ValueFunction, operation: Array, warm: bool) -> float:
    """Fills `future` and `operation` with the best that is found, and returns what that earns over the horizon.

    The `multiplier` is added to the price of each mcm of inflow. If `warm`, the two arrays hold an earlier answer to
    start from. A cycle is solved by value iteration: each pass ends with the J_0 of the pass before. It may still end a
    little off its first storage, and the difference is counted at its value.
    """
    site, box = reservoir.site, reservoir.box
    steps = len(site.steps)
    nodes = future.storages_mcm.shape[1]
    is_long = steps > LONG_HORIZON
    is_rough = nodes <= _ROUGH_NODES
    kinks = np.empty(2 * nodes + 10, KINK)
    start, end = operation[0], operation[steps]
    if not warm:
        end.storage_mcm = box.large_mcm
        _guess_first_values(site, box, future)

    total = 0.0
    for number in range(_ROUGH_PASSES if is_rough else _MOST_PASSES):
        is_guess = number == 0 and not warm
        # On a long horizon, its first years are enough to value the water that is left at its end.
        horizon = LONG_HORIZON if is_long and site.cyclic and is_guess else steps
        _set_last_values(site.cyclic, box, future, horizon)
        _backward_pass(reservoir, multiplier, future, horizon, kinks)
        if horizon < steps:
            continue
        for _ in range(2 if is_long else 1):
            start.storage_mcm = end.storage_mcm if site.cyclic else site.start_mcm
            total = _forward_pass(reservoir, multiplier, future, operation)
            is_closed = abs(end.storage_mcm - start.storage_mcm) <= _CLOSED * (box.large_mcm - box.low_floor_mcm)
            if is_closed or not site.cyclic:
                break
        if not site.cyclic or nodes == 2 or is_long:
            break
        if is_closed and not is_guess and (is_rough or _has_converged(reservoir, future)):
            break

    if site.cyclic:
        total += interpolate(future.storages_mcm[0], future.values[0], end.storage_mcm)
        total -= interpolate(future.storages_mcm[0], future.values[0], start.storage_mcm)
    return total
