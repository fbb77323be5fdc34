"""A dynamic programme for the best operation of one design. It finds good operations, but proves nothing."""

import numpy as np

from headpond.basin.ideal.bound.corners import lay_storages
from headpond.basin.ideal.bound.pool import Pool, Values, between, value_at
from headpond.basin.ideal.bound.step import (
    BUY,
    LEAST_IN,
    MOST_IN,
    SELL,
    Box,
    Market,
    Step,
    earnings,
    make_step,
    rent_owed,
    supply_mcm,
    wanted_release,
    water_value,
)
from headpond.compiling import arithmetic, innermost
from headpond.units import Array

# The columns of an operation. `STORAGE` is at the step's start.
STORAGE, INFLOW, RELEASE, GWH, VALUE, YIELD, SHORT, LIFT = range(8)
LONG_HORIZON = 60  # Steps, beyond which the first storage hardly bears on the last.
# These only trade time against how good an operation is found.
_ROUGH, _ROUGH_PASSES, _MOST_PASSES, _SETTLED, _COARSE, _MOST_TOLLS = 8, 4, 12, 2e-3, 12, 9


@innermost
def _to_node(step: Step, pool: Pool, first: float, table: Values, slot: int, node: int) -> float:
    drawn, gwh_per_mcm = between(step, pool, first, table.storages[slot, node])
    return earnings(step, drawn, gwh_per_mcm, water_value(step, drawn, gwh_per_mcm)) + table.values[slot, node]


@innermost
def _best_end(step: Step, pool: Pool, first: float, table: Values, slot: int, near: int) -> tuple[float, float, int]:
    """The best storage to end with, its value, and its nearest node. It may lie between two, where a limit is met.

    On a fine grid, the search climbs from the node `near`, if that is given.
    """
    storages, values, count = table.storages, table.values, table.storages.shape[1]
    best, node, climbs = -np.inf, 0, near >= 0 and count > _COARSE
    lowest = max(near - 1, 0) * climbs
    for index in range(lowest, count):
        if climbs and index > max(node, near) + 2:
            break
        value = _to_node(step, pool, first, table, slot, index)
        if value >= best:
            best, node = value, index
    end = storages[slot, node]
    for cell in range(max(node - 1, 0), min(node + 1, count - 1)):
        low, high = storages[slot, cell], storages[slot, cell + 1]
        if high <= low:
            continue
        slope, last = (values[slot, cell + 1] - values[slot, cell]) / (high - low), (low + high) / 2
        drawn, gwh_per_mcm = between(step, pool, first, last)
        least = water_value(step, drawn + last - low, gwh_per_mcm)
        most = water_value(step, drawn + last - high, gwh_per_mcm)
        if most <= least:
            continue
        margin = 1e-6 * (most - least)
        price = min(max(slope, least + margin), most - margin)
        ratio = gwh_per_mcm
        for _ in range(3):  # The head and the evaporation move a little with the answer.
            price_now = price + (price - step.sell) * (gwh_per_mcm / ratio - 1) * (price != slope)
            last += drawn + supply_mcm(step, price) - wanted_release(step, price_now, gwh_per_mcm)
            last = min(max(last, low), high)
            drawn, gwh_per_mcm = between(step, pool, first, last)
        value = earnings(step, drawn, gwh_per_mcm, water_value(step, drawn, gwh_per_mcm))
        value += values[slot, cell] + slope * (last - low)
        if value > best:
            best, end = value, last
    return end, best, node


@innermost
def _backward(
    market: Market, box: Box, rents: Array, pool: Pool, toll: float, table: Values, steps: int, corners: Array
) -> None:
    count = table.storages.shape[1]
    for t in range(steps - 1, -1, -1):
        step = make_step(market.steps[t], rents[t], box, toll, market.shortage)
        for index in range(count):
            table.values[t + 1, index] -= rent_owed(box, rents[t], table.storages[t + 1, index])
        lay_storages(market, box, rents[t - 1], pool, step, table, t, corners)
        node = -1
        for index in range(count):
            if t == 0 and market.start_mcm >= 0:
                table.storages[0, index] = market.start_mcm
            _, table.values[t, index], node = _best_end(step, pool, table.storages[t, index], table, t + 1, node)


@innermost
def _forward(market: Market, box: Box, rents: Array, pool: Pool, toll: float, table: Values, run: Array) -> float:
    """Fills the operation from its first storage, and returns what it earns."""
    total = 0.0
    for t in range(len(market.steps)):
        row, first = market.steps[t], run[t, STORAGE]
        step = make_step(row, rents[t], box, toll, market.shortage)
        last = run[t + 1, STORAGE] = _best_end(step, pool, first, table, t + 1, -1)[0]
        drawn, gwh_per_mcm = between(step, pool, first, last)
        value, buy = water_value(step, drawn, gwh_per_mcm), row[BUY] + toll
        total += earnings(step, drawn, gwh_per_mcm, value) - rent_owed(box, rents[t], last)
        at_hand, room = drawn + supply_mcm(step, min(value, buy)), row[MOST_IN] - row[LEAST_IN]
        bought = room if value > buy else 0.0
        if value == buy:
            bought = min(max(wanted_release(step, value, gwh_per_mcm) - at_hand, 0.0), room)
        release = max(at_hand + bought, step.min_release_mcm)
        run[t, INFLOW], run[t, RELEASE], run[t, SHORT] = row[LEAST_IN] + bought, release, release - at_hand - bought
        run[t, GWH] = min(gwh_per_mcm * min(release, step.turbine_mcm), step.large_gwh)
        run[t, VALUE], run[t, YIELD] = value, gwh_per_mcm
    return total


@innermost
def _repeats(table: Values, box: Box, rents: Array, scale: float) -> bool:
    """Whether the values at the start are those at the end, but for a constant."""
    least, most, storages = np.inf, -np.inf, table.storages[0]
    for node in range(len(storages)):
        rise = table.values[0, node] - value_at(table.storages[-1], table.values[-1], storages[node])
        rise -= rent_owed(box, rents, storages[node])
        least, most = min(least, rise), max(most, rise)
    return most - least <= 0.01 * scale * (storages[-1] - storages[0])


@arithmetic
def operate(
    market: Market, box: Box, rents: Array, pool: Pool, toll: float, table: Values, run: Array, warm: bool
) -> float:
    """The best operation, on an even grid and then on one through its path. If `warm`, the last call has led the way.

    A cyclic operation may end a little off its first storage. The difference is counted at its value.
    """
    steps, cyclic, count = len(market.steps), market.start_mcm < 0, table.storages.shape[1]
    total, corners, is_long = 0.0, np.empty((2 * count + 10, 4)), steps > LONG_HORIZON
    if not warm:
        run[steps, STORAGE] = box.large_mcm
        for index in range(count):
            mcm = table.storages[0, index] = box.floor_mcm + (box.large_mcm - box.floor_mcm) * index / (count - 1)
            table.values[0, index] = (market.steps[0, SELL] + market.scale / 2) * mcm
    for number in range(_MOST_PASSES if count > _ROUGH else _ROUGH_PASSES):
        # On a long horizon, its first years are enough to value the water that is left at its end.
        horizon = LONG_HORIZON if is_long and cyclic and not (warm or number) else steps
        for index in range(count):
            even = box.floor_mcm + (box.large_mcm - box.floor_mcm) * index / (count - 1)
            table.storages[horizon, index] = table.storages[0, index] if cyclic else even
            table.values[horizon, index] = table.values[0, index] * cyclic
        _backward(market, box, rents, pool, toll, table, horizon, corners)
        if horizon < steps:
            continue
        for _ in range(1 + is_long):
            run[0, STORAGE] = run[steps, STORAGE] if cyclic else market.start_mcm
            total = _forward(market, box, rents, pool, toll, table, run)
            closed = not cyclic or abs(run[steps, STORAGE] - run[0, STORAGE]) <= _SETTLED * (
                box.large_mcm - box.floor_mcm
            )
            if closed:
                break
        if (
            not cyclic
            or count == 2
            or is_long
            or (closed and (warm or number) and (count <= _ROUGH or _repeats(table, box, rents[-1], market.scale)))
        ):
            break
    if cyclic:
        total += value_at(table.storages[0], table.values[0], run[steps, STORAGE])
        total -= value_at(table.storages[0], table.values[0], run[0, STORAGE])
    return total


@innermost
def toll_refund(market: Market, toll: float) -> float:
    return toll * (market.most_total_mcm if toll > 0 else market.least_total_mcm)


@arithmetic
def operate_within_total(
    market: Market,
    box: Box,
    rents: Array,
    pool: Pool,
    toll: float,
    table: Values,
    run: Array,
    slack: float,
    useless: float,
) -> tuple[float, float]:
    """A toll on inflow keeps its total within what the river can bring. Returns the earnings, and that toll.

    Where the total jumps across its limit, `run` is the blend of the two operations that meets it. If the
    earnings are found to be under `useless`, it is left unfinished, and marked as short.
    """
    steps, stride = len(market.steps), 0.01 * market.scale
    runs, gains, totals = (
        np.empty((2, steps + 1, run.shape[1])),
        np.zeros(2),
        np.full(2, np.nan),
    )  # Too much inflow, and too little.
    best, best_toll, limit = np.inf, toll, 0.0
    for number in range(_MOST_TOLLS):
        gain = operate(market, box, rents, pool, toll, table, run, number > 0)
        total = run[:steps, INFLOW].sum()
        if gain + toll_refund(market, toll) < best:
            best, best_toll = gain + toll_refund(market, toll), toll
        most = market.most_total_mcm if toll >= 0 else market.least_total_mcm
        least = market.most_total_mcm if toll > 0 else market.least_total_mcm
        if least - 1e-9 * abs(least) <= total <= most + 1e-9 * abs(most):
            return gain + toll * total, toll
        if best <= useless:
            run[0, SHORT] = np.inf
            return best, best_toll
        side = 0 if total > most else 1
        gains[side], totals[side] = gain + toll * total, total
        for t in range(steps + 1):
            for column in range(run.shape[1]):
                runs[side, t, column] = run[t, column]
        if np.isnan(totals[1 - side]):
            moved = toll + (stride if side == 0 else -stride)
            toll, stride = 0.0 if moved * toll < 0 else moved, 4 * stride
            continue
        toll = (gains[0] - gains[1]) / (totals[0] - totals[1])
        limit = market.most_total_mcm if toll > 0 else market.least_total_mcm
        limit = min(max(limit, totals[1]), totals[0])
        toll = toll if limit in (market.most_total_mcm, market.least_total_mcm) else 0.0
        if best - (gains[1] + (gains[0] - gains[1]) * (limit - totals[1]) / (totals[0] - totals[1])) <= slack:
            break
    if np.isnan(totals[0] + totals[1]):
        run[0, SHORT] += market.most_total_mcm * (not np.isnan(totals[0]))
        return best, best_toll
    share = (limit - totals[1]) / (totals[0] - totals[1])
    for t in range(steps + 1):
        for column in range(run.shape[1]):
            run[t, column] = share * runs[0, t, column] + (1 - share) * runs[1, t, column]
    return share * gains[0] + (1 - share) * gains[1], best_toll
