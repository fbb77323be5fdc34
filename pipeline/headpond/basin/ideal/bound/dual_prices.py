"""The dual prices of a good operation: the value of its water, and from that the prices on its capacities.

They are only guesses for the bound, which is valid with any. But it is tight only if they agree from step to step, as
a linear programme's duals do. With ψ the value of an mcm within a step:

    the value in storage at the step's start  =  ψ + head_value
    the value in storage at its end           =  ψ − head_value

One step's end is worth the same as the next one's start, unless the pool is full or at its floor. The difference there
is the price of the size, or of the floor.
"""

import numpy as np

from headpond.basin.ideal.bound.operation.curves import INTERVALS, CurveTable, drawdown
from headpond.basin.ideal.bound.operation.dynamic_programme import Reservoir
from headpond.basin.ideal.bound.operation.records import CAPACITY_PRICES, SiteInputs, record
from headpond.basin.ideal.bound.operation.step import (
    AT_END,
    AT_START,
    head_value,
    make_step,
    value_within_step,
    water_value,
)
from headpond.basin.ideal.bound.operation.value_function import ValueFunction, marginal_value
from headpond.compiling import arithmetic, innermost
from headpond.units import Array

# These are judgements of when a limit counts as met.
_NEAR = 3e-3  # Of the active storage.
_FULL = 0.99  # Of the size, or of the plant.
_NEARLY_FULL = 0.98
_ABOVE_FLOOR = 0.01  # Of the size.

_VALUE_RANGE = record(
    "least",  # Of the ψ that agree with all the later steps.
    "most",
    "added_gwh",  # By one more mcm at an edge of the step, through the head.
    "kept_share",  # Of that mcm, after the evaporation from the area that it adds.
)


@innermost
def _clip_range(low: float, high: float, least: float, most: float) -> tuple[float, float]:
    """The part of a range that lies within another, or else the other's nearest end."""
    return min(max(low, least), most), min(max(high, least), most)


@arithmetic
def _effects_of_storage(
    table: CurveTable, mean_mcm: float, turbined_mcm: float, evaporation_m: float
) -> tuple[float, float]:
    """The `added_gwh` and `kept_share` of one more mcm at an edge of a step, which adds half an mcm to its mean."""
    row = min(max(int((mean_mcm - table.low_mcm) / table.interval_mcm), 0), INTERVALS - 1)
    below, above = table.points[row], table.points[row + 1]
    intervals = 0.5 / max(table.interval_mcm, 1e-9)
    added_gwh = turbined_mcm * (above.gwh_per_mcm - below.gwh_per_mcm) * intervals
    kept_share = 1 - evaporation_m * (above.area_km2 - below.area_km2) * intervals
    return added_gwh, min(max(kept_share, 0.5), 1.5)


@innermost
def _cell_of(future: ValueFunction, t: int, mcm: float) -> int:
    cell = -1
    for node in range(future.storages_mcm.shape[1]):
        if future.storages_mcm[t, node] < mcm:
            cell += 1
    return cell


@arithmetic
def _value_ranges(reservoir: Reservoir, multiplier: float, future: ValueFunction, operation: Array) -> Array:
    """From the last step backwards, and twice round a cycle, the range of ψ that fits each step and all after it."""
    site, box, prices, table = reservoir
    steps = len(site.steps)
    near_mcm = _NEAR * (box.large_mcm - box.low_floor_mcm) + 1e-9
    ranges = np.empty(steps, _VALUE_RANGE)
    low, high = (-np.inf, np.inf) if site.cyclic else (0.0, 0.0)
    for count in range((2 * steps if site.cyclic else steps) - 1, -1, -1):
        t = count % steps
        step = make_step(site.steps[t], prices[t], box, multiplier, site.shortage_price)
        first_mcm, last_mcm = operation[t].storage_mcm, operation[t + 1].storage_mcm
        drawn_mcm, gwh_per_mcm = drawdown(table, step.evaporation_m, first_mcm, last_mcm)

        # The value at the step's end. It may be lower than the next step's if the pool is full, and higher if empty.
        if last_mcm > box.large_mcm - near_mcm:
            low = -np.inf
        if last_mcm < box.low_floor_mcm + near_mcm:
            high = np.inf
        cell_below = _cell_of(future, t + 1, last_mcm - near_mcm)
        cell_above = _cell_of(future, t + 1, last_mcm + near_mcm)
        if cell_below != cell_above:  # At a node, the value function knows more than the operation alone shows.
            flat = marginal_value(future, t + 1, cell_above)
            steep = marginal_value(future, t + 1, cell_below)
            low, high = _clip_range(low, high, min(flat, steep), max(flat, steep))

        # The value within the step, which must also fit its own supply and demand.
        at_capacity = operation[t].energy_gwh > _FULL * step.small_gwh
        turbined_mcm = operation[t].energy_gwh / gwh_per_mcm
        added_gwh, kept = _effects_of_storage(table, (first_mcm + last_mcm) / 2, turbined_mcm, step.evaporation_m)
        low = value_within_step(step, low * kept, AT_END, gwh_per_mcm, added_gwh, at_capacity)
        high = value_within_step(step, high * kept, AT_END, gwh_per_mcm, added_gwh, at_capacity)
        least = water_value(step, drawn_mcm + near_mcm, gwh_per_mcm)
        most = water_value(step, drawn_mcm - near_mcm, gwh_per_mcm)
        low, high = _clip_range(low, high, least, most)
        ranges[t].least = low
        ranges[t].most = high
        ranges[t].added_gwh = added_gwh
        ranges[t].kept_share = kept

        # The value at its start.
        low = low * kept + head_value(step, low, gwh_per_mcm, added_gwh, at_capacity)
        high = high * kept + head_value(step, high, gwh_per_mcm, added_gwh, at_capacity)
    return ranges


@arithmetic
def reconcile_water_values(reservoir: Reservoir, multiplier: float, future: ValueFunction, operation: Array) -> None:
    """Sets `water_value` and `head_value` in the operation of a single design, so that its steps agree.

    Where a step meets a limit, a whole range of values fits it. Going forwards, each step takes the value in its range
    that is nearest to what the step before hands on.
    """
    site, box, prices, _ = reservoir
    steps = len(site.steps)
    ranges = _value_ranges(reservoir, multiplier, future, operation)
    stored_value = ranges[0].least
    for count in range(2 * steps if site.cyclic else steps):
        t = count % steps
        step = make_step(site.steps[t], prices[t], box, multiplier, site.shortage_price)
        now, allowed = operation[t], ranges[t]
        at_capacity = now.energy_gwh > _FULL * step.small_gwh
        handed_on = stored_value / allowed.kept_share
        value = value_within_step(step, handed_on, AT_START, now.gwh_per_mcm, allowed.added_gwh, at_capacity)
        value = min(max(value, allowed.least), allowed.most)
        by_head = head_value(step, value, now.gwh_per_mcm, allowed.added_gwh, at_capacity)
        now.water_value = value
        now.head_value = by_head - value * (1 - allowed.kept_share)
        stored_value = value - now.head_value


@arithmetic
def capacity_price_pattern(site: SiteInputs, operation: Array, floor_mcm: float, land_gain: float) -> Array:
    """CAPACITY_PRICES that fall on the steps in which a design's operation presses on its limits.

    Those of the plant and the storage are shares, which add up to 1 for an MW and for an mcm over the horizon. Those of
    the land are the water's values, all shifted so that they pay `land_gain` for all the irrigable land.
    """
    steps = len(site.steps)
    most_value = 3 * site.typical_value  # A judgement, which keeps the penalty on a shortage out of the prices.
    values = np.empty(steps)
    full_mcm = operation[steps].storage_mcm
    most_mw = 0.0
    for t in range(steps):
        inputs, now = site.steps[t], operation[t]
        values[t] = min(now.water_value, inputs.sell_price + inputs.energy_price * now.gwh_per_mcm + most_value)
        full_mcm = max(full_mcm, now.storage_mcm)
        most_mw = max(most_mw, now.energy_gwh / inputs.gwh_per_mw)

    prices = np.zeros(steps, CAPACITY_PRICES)
    per_mw = per_mcm = 1e-30
    demand_mcm = water_cost = 0.0
    for t in range(steps):
        inputs, now = site.steps[t], operation[t]
        last_mcm = operation[t + 1].storage_mcm
        following = (t + 1) % steps
        # What one more mcm would earn by being carried into the next step.
        carried = values[following] + operation[following].head_value - values[t] + now.head_value
        carried = min(max(carried, -most_value), most_value)
        if now.energy_gwh >= _NEARLY_FULL * most_mw * inputs.gwh_per_mw:
            water_per_gwh = (values[t] - inputs.sell_price) / now.gwh_per_mcm
            prices[t].plant = max(inputs.energy_price - water_per_gwh, 0.01 * inputs.energy_price)
        if last_mcm <= floor_mcm + _ABOVE_FLOOR * full_mcm:
            prices[t].floor = max(-carried, 0.0)
        if last_mcm >= _FULL * full_mcm:
            prices[t].storage = max(carried, 0.0) + 0.1 * abs(now.head_value) + 1e-12
        per_mw += prices[t].plant * inputs.gwh_per_mw
        per_mcm += prices[t].storage
        demand_mcm += inputs.demand_mcm
        water_cost += values[t] * inputs.demand_mcm

    for t in range(steps):
        prices[t].plant /= per_mw
        prices[t].storage /= per_mcm
        if demand_mcm:
            prices[t].land = values[t] + (land_gain - water_cost) / demand_mcm
    return prices
