"""Where to put a step's few storages: at the corners of its values, which an even grid would cut off."""

import numpy as np

from headpond.basin.ideal.bound.pool import GWH_PER_MCM, POINTS, Pool, Values, between, chord
from headpond.basin.ideal.bound.step import FLOOR_RENT, STORAGE_RENT, Box, Market, Step, supply_mcm, wanted_release
from headpond.compiling import innermost
from headpond.units import Array

_AT, _TURN, _BELOW, _ABOVE = range(4)  # The columns of `corners`.


@innermost
def _spare_mcm(step: Step, pool: Pool, first: float, last: float, value: float, at_gwh_per_mcm: float) -> float:
    """What is drawn from storage, less what the step would take at this value of water."""
    drawn, gwh_per_mcm = between(step, pool, first, last)
    scaled = step.sell + (value - step.sell) * gwh_per_mcm / at_gwh_per_mcm
    return drawn + supply_mcm(step, value) - wanted_release(step, scaled, gwh_per_mcm)


@innermost
def _leads_to(step: Step, pool: Pool, box: Box, last: float, value: float, gwh_per_mcm: float) -> float:
    """The first storage from which the step ends at `last`, by false position. NaN if it is outside the pool."""
    low, high = box.floor_mcm, box.large_mcm
    at_low = _spare_mcm(step, pool, low, last, value, gwh_per_mcm)
    at_high = _spare_mcm(step, pool, high, last, value, gwh_per_mcm) if at_low < 0 else 0.0
    if at_high <= 0:
        return np.nan
    for _ in range(4):
        first = low - at_low * (high - low) / (at_high - at_low)
        spare = _spare_mcm(step, pool, first, last, value, gwh_per_mcm)
        if abs(spare) < 1e-4 * (box.large_mcm - box.floor_mcm):
            break
        if spare < 0:
            low, at_low = first, spare
        else:
            high, at_high = first, spare
    return low - at_low * (high - low) / (at_high - at_low)


@innermost
def _find_corners(step: Step, pool: Pool, box: Box, table: Values, slot: int, corners: Array) -> int:
    """Where the values will turn, and by how much: at the storages that lead to a corner of the next values."""
    found = 0
    for node in range(table.storages.shape[1]):
        last = table.storages[slot + 1, node]
        upper, least = (
            min(chord(table, slot + 1, node - 1), step.shortage),
            max(chord(table, slot + 1, node), step.sell),
        )
        gwh_per_mcm = between(step, pool, last, last)[1]
        while upper > least + 1e-5 * step.shortage and found < len(corners) - table.storages.shape[1] - 2:
            lower = least
            for price in (
                step.sell + gwh_per_mcm * step.price,
                step.sell + gwh_per_mcm * step.extra_price,
                step.cheap if step.cheap_mcm else least,
                step.dear if step.dear_mcm else least,
            ):
                lower = price if lower < price < upper else lower
            first = _leads_to(step, pool, box, last, (upper + lower) / 2, gwh_per_mcm)
            if found and abs(first - corners[found - 1, _AT]) < 1e-3 * (box.large_mcm - box.floor_mcm):
                corners[found - 1, _TURN] += upper - lower
            elif not np.isnan(first):
                corners[found, _AT], corners[found, _TURN] = first, upper - lower
                found += 1
            upper = lower
    return found


@innermost
def _lay_grid(storages: Array, box: Box, corners: Array, found: int, bend: float) -> None:
    """Each storage in turn goes where a straight line would miss the values most. They `bend` between the corners."""
    count, active_mcm = len(storages), box.large_mcm - box.floor_mcm
    for index in range(1, count - 1):
        corners[found, _AT], corners[found, _TURN] = box.floor_mcm + active_mcm * index / (count - 1), 0.0
        found += 1
    for index in range(found):
        corners[index, _BELOW], corners[index, _ABOVE] = box.floor_mcm, box.large_mcm
    storages[0], storages[1] = box.floor_mcm, box.large_mcm
    for laid in range(2, count):
        worst, mcm = 0.0, box.floor_mcm
        for index in range(found):
            down, up = corners[index, _AT] - corners[index, _BELOW], corners[index, _ABOVE] - corners[index, _AT]
            miss = (corners[index, _TURN] / (down + up) + bend) * down * up
            if miss > worst and min(down, up) > 1e-5 * active_mcm:
                worst, mcm = miss, corners[index, _AT]
        for index in range(found):
            side = _BELOW if mcm <= corners[index, _AT] else _ABOVE
            if corners[index, _BELOW] < mcm < corners[index, _ABOVE]:
                corners[index, side] = mcm
        place = laid
        while storages[place - 1] > mcm:
            storages[place], place = storages[place - 1], place - 1
        storages[place] = mcm


@innermost
def lay_storages(
    market: Market, box: Box, rents: Array, pool: Pool, step: Step, table: Values, t: int, corners: Array
) -> None:
    """Those at the start of step t. `rents` are the step's before, and `corners` is room to work in."""
    count, rise = table.storages.shape[1], pool.curves[POINTS, GWH_PER_MCM] - pool.curves[0, GWH_PER_MCM]
    found = _find_corners(step, pool, box, table, t, corners) if count > 2 else 0
    for mcm, column in ((box.small_mcm, STORAGE_RENT), (box.high_floor_mcm, FLOOR_RENT)):
        if box.floor_mcm < mcm < box.large_mcm:
            corners[found, _AT], corners[found, _TURN] = mcm, 3 * rents[column]
            found += 1
    bend = (step.price * abs(rise) + 0.05 * market.scale) / max(box.large_mcm - box.floor_mcm, 1e-12)
    _lay_grid(table.storages[t], box, corners, found, bend)
