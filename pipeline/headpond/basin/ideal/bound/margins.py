"""The value of stored water along an operation. Where the operation meets a limit, a whole range of values fits.

A proof is tight only if the values chosen from those ranges agree from step to step, as a linear programme's duals do.
"""

import numpy as np

from headpond.basin.ideal.bound.pool import GWH_PER_MCM, KM2, POINTS, Pool, Values, between, chord
from headpond.basin.ideal.bound.programme import GWH, LIFT, STORAGE, VALUE, YIELD
from headpond.basin.ideal.bound.step import (
    DEMAND,
    ENERGY,
    FLOOR_RENT,
    GWH_PER_MW,
    LAND_RENT,
    PLANT_RENT,
    SELL,
    STORAGE_RENT,
    Box,
    Market,
    head_value,
    make_step,
    value_within,
    water_value,
)
from headpond.compiling import arithmetic, innermost
from headpond.units import Array

_NEAR = 3e-3  # Of the active storage. A limit that is this close is taken as met.


@innermost
def _within(low: float, high: float, least: float, most: float) -> tuple[float, float]:
    """The part of a range that lies within another, or else the other's nearest end."""
    return min(max(low, least), most), min(max(high, least), most)


@arithmetic
def settle_values(market: Market, box: Box, pool: Pool, toll: float, table: Values, run: Array) -> None:
    """Replaces the `VALUE` in each step of one design's operation, and fills its `LIFT`."""
    no_rents = np.zeros(4)
    steps, cyclic, near = len(market.steps), market.start_mcm < 0, _NEAR * (box.large_mcm - box.floor_mcm) + 1e-9
    ranges, rises, keeps = np.empty((steps, 2)), np.empty(steps), np.empty(steps)
    low, high = (-np.inf, np.inf) if cyclic else (0.0, 0.0)
    for sweep in range(steps * (1 + cyclic) - 1, -1, -1):
        t = sweep % steps
        step = make_step(market.steps[t], no_rents, box, toll, market.shortage)
        first, last = run[t, STORAGE], run[t + 1, STORAGE]
        drawn, gwh_per_mcm = between(step, pool, first, last)
        least, most = water_value(step, drawn + near, gwh_per_mcm), water_value(step, drawn - near, gwh_per_mcm)
        low = -np.inf if last > box.large_mcm - near else low
        high = np.inf if last < box.floor_mcm + near else high
        below, above = -1, -1
        for node in range(table.storages.shape[1]):
            below += table.storages[t + 1, node] < last - near
            above += table.storages[t + 1, node] < last + near
        if below != above:  # The table knows more of the future than the path alone shows.
            flat, steep = chord(table, t + 1, above), chord(table, t + 1, below)
            low, high = _within(low, high, min(flat, steep), max(flat, steep))
        row = min(max(int(((first + last) / 2 - pool.low_mcm) / pool.step_mcm), 0), POINTS - 1)
        per_mcm, capped = 0.5 / max(pool.step_mcm, 1e-9), run[t, GWH] > 0.99 * step.small_gwh
        rise = run[t, GWH] / gwh_per_mcm * (pool.curves[row + 1, GWH_PER_MCM] - pool.curves[row, GWH_PER_MCM]) * per_mcm
        kept = 1 - step.evaporation_m * (pool.curves[row + 1, KM2] - pool.curves[row, KM2]) * per_mcm
        kept = min(max(kept, 0.5), 1.5)  # Of one more mcm, after the evaporation from the area that it adds.
        low = value_within(step, low * kept, -1, gwh_per_mcm, rise, capped)
        high = value_within(step, high * kept, -1, gwh_per_mcm, rise, capped)
        low, high = _within(low, high, least, most)
        ranges[t, 0], ranges[t, 1], rises[t], keeps[t] = low, high, rise, kept
        low = low * kept + head_value(step, low, gwh_per_mcm, rise, capped)
        high = high * kept + head_value(step, high, gwh_per_mcm, rise, capped)
    at_edge = ranges[0, 0]
    for sweep in range(steps * (1 + cyclic)):
        t = sweep % steps
        step = make_step(market.steps[t], no_rents, box, toll, market.shortage)
        gwh_per_mcm, capped = run[t, YIELD], run[t, GWH] > 0.99 * step.small_gwh
        value = value_within(step, at_edge / keeps[t], 1, gwh_per_mcm, rises[t], capped)
        value = run[t, VALUE] = min(max(value, ranges[t, 0]), ranges[t, 1])
        run[t, LIFT] = head_value(step, value, gwh_per_mcm, rises[t], capped) - value * (1 - keeps[t])
        at_edge = value - run[t, LIFT]


@arithmetic
def margin_rents(market: Market, run: Array, floor_mcm: float, land_gain: float) -> Array:
    """Rents that follow an operation. A cost of 1 for each MW and mcm is shared among the steps that press on them."""
    steps, count, far = market.steps, len(market.steps), 3 * market.scale
    rents, values, full_mcm, most_mw = np.zeros((count, 4)), np.empty(count), run[count, STORAGE], 0.0
    for t in range(count):
        values[t] = min(run[t, VALUE], steps[t, SELL] + steps[t, ENERGY] * run[t, YIELD] + far)
        full_mcm, most_mw = max(full_mcm, run[t, STORAGE]), max(most_mw, run[t, GWH] / steps[t, GWH_PER_MW])
    on_plant, on_storage, demand_mcm, water_cost = 1e-30, 1e-30, 0.0, 0.0
    for t in range(count):
        price, stored, lift, later = steps[t, ENERGY], run[t + 1, STORAGE], run[t, LIFT], (t + 1) % count
        kept = min(max(values[later] + run[later, LIFT] - values[t] + lift, -far), far)  # What one more mcm would earn.
        if run[t, GWH] >= 0.98 * most_mw * steps[t, GWH_PER_MW]:
            rents[t, PLANT_RENT] = max(price - (values[t] - steps[t, SELL]) / run[t, YIELD], 0.01 * price)
        if stored <= floor_mcm + 0.01 * full_mcm:
            rents[t, FLOOR_RENT] = max(-kept, 0.0)
        if stored >= 0.99 * full_mcm:
            rents[t, STORAGE_RENT] = max(kept, 0.0) + 0.1 * abs(lift) + 1e-12
        on_plant, on_storage = (
            on_plant + rents[t, PLANT_RENT] * steps[t, GWH_PER_MW],
            on_storage + rents[t, STORAGE_RENT],
        )
        demand_mcm, water_cost = demand_mcm + steps[t, DEMAND], water_cost + values[t] * steps[t, DEMAND]
    for t in range(count):
        rents[t, PLANT_RENT] /= on_plant
        rents[t, STORAGE_RENT] /= on_storage
        rents[t, LAND_RENT] = values[t] + (land_gain - water_cost) / demand_mcm if demand_mcm else 0.0
    return rents
