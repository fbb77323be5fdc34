"""A bound on all that a box of designs can earn, whatever its storages: on the grid or between its points.

Storage is cut into cells. From the last step backwards, each cell gets a straight line that lies over the most that
can be earned from any storage in it. Every approximation is made upwards.
"""

import numpy as np

from headpond.basin.ideal.bound.pool import GWH_PER_MCM, KM2, MCM, POINTS, Pool, Values, chord
from headpond.basin.ideal.bound.programme import LONG_HORIZON, toll_refund
from headpond.basin.ideal.bound.step import (
    Box,
    Market,
    Step,
    energy_price,
    make_step,
    storage_rent,
    supply_surplus,
    value_within,
    wanted_release,
    water_value,
)
from headpond.compiling import arithmetic, innermost
from headpond.units import Array

# For a curve within a window of storage: a slope, and the intercepts of lines under and over the curve.
_SLOPE, _UNDER, _OVER = range(3)
_SPANS = (3, 6, 12, 24, POINTS)  # Of the windows, in points of the pool's table.


@arithmetic
def _lines(curves: Array, errors: Array, pool: Pool, column: int) -> Array:
    """For each of the spans and each point of the pool's table, the lines of the window that starts there."""
    lines = np.empty((len(_SPANS), POINTS + 1, 3))
    for number, span in enumerate(_SPANS):
        first_row = 0
        for point in range(POINTS + 1):
            start, end = min(point, POINTS - span), min(point + span, POINTS)
            if start < point:
                for part in range(3):
                    lines[number, point, part] = lines[number, start, part]
                continue
            low, high = pool.low_mcm + start * pool.step_mcm, pool.low_mcm + end * pool.step_mcm
            at_low, at_high = pool.curves[start, column], pool.curves[end, column]
            slope = (at_high - at_low) / (high - low) if high - low > 1e-9 else 0.0
            while first_row < len(curves) - 2 and curves[first_row + 1, MCM] <= low:
                first_row += 1
            for row in range(first_row + 1, len(curves) if end == POINTS else 0):
                if curves[row, MCM] < high - 1e-9:  # A reservoir is often full, so this line is exact there.
                    slope = min(slope, (at_high - curves[row, column]) / (high - curves[row, MCM]))
            under, over = (
                min(at_low - slope * low, at_high - slope * high),
                max(at_low - slope * low, at_high - slope * high),
            )
            error, row = errors[first_row, column], first_row + 1
            while row < len(curves) and curves[row, MCM] < high:
                intercept = curves[row, column] - slope * curves[row, MCM]
                under, over, error = min(under, intercept), max(over, intercept), max(error, errors[row, column])
                row += 1
            lines[number, point, _SLOPE], lines[number, point, _UNDER], lines[number, point, _OVER] = (
                slope,
                under - error,
                over + error,
            )
    return lines.reshape(-1, 3)


@innermost
def _window(pool: Pool, low: float, high: float) -> int:
    """The row of the narrowest lines that cover these storages."""
    point = min(max(int((low - pool.low_mcm) / pool.step_mcm), 0), POINTS)
    needed = (high - pool.low_mcm) / pool.step_mcm - point
    number = 0
    while number < len(_SPANS) - 1 and _SPANS[number] < needed:
        number += 1
    return number * (POINTS + 1) + point


@innermost
def _turbined(step: Step, per_mcm: float, spilt: float, least: float, most: float, turbine: float) -> float:
    """The most that a release between two limits earns, at one price through the turbines and another in all."""
    release = most if spilt > 0 else turbine if spilt + per_mcm > 0 else least
    release = min(max(release, least), most)
    return per_mcm * min(release, turbine) + spilt * release


@innermost
def _plane(
    step: Step,
    first: tuple[float, float],
    last: tuple[float, float],
    worths: tuple[float, float],
    head: Array,
    area: Array,
    at: int,
) -> tuple[float, float, float]:
    """A plane over what a step can earn between two cells: its height, and its slopes by first and last storage.

    The water balance and the plant's limit are priced instead of imposed. Any prices can only raise the result, and
    those nearest to the `guess` at the water's value raise it least.
    """
    (first_low, first_high), (last_low, last_high) = first, last
    low, high, depth = (first_low + last_low) / 2, (first_high + last_high) / 2, step.evaporation_m
    head_slope, area_slope = head[at, _SLOPE], area[at, _SLOPE]
    lowest, highest = head[at, _OVER] + head_slope * low, head[at, _OVER] + head_slope * high
    lost = depth * ((area[at, _UNDER] + area[at, _OVER]) / 2 + area_slope * (low + high) / 2)
    doubt = abs(depth) * (area[at, _OVER] - area[at, _UNDER] + abs(area_slope) * (high - low)) / 2
    least_drawn, most_drawn = first_low - last_high - lost - doubt, first_high - last_low - lost + doubt
    least = max(least_drawn + step.base_mcm, step.min_release_mcm)
    most = most_drawn + step.base_mcm + step.cheap_mcm + step.dear_mcm
    if most < least - 1e-9 * (1 + first_high):
        return -np.inf, 0.0, 0.0
    most, middle = max(most, least), (lowest + highest) / 2
    if step.sell + step.extra_price * min(lowest, highest) > step.cheap:  # The cheaper water is surely worth turbining.
        useful = min(step.turbine_mcm, step.large_gwh / max(lowest, highest))
        least = max(least, min(least_drawn + step.base_mcm + step.cheap_mcm, useful))
    turbine = min(step.turbine_mcm, step.large_gwh / max(min(lowest, highest), 1e-300))
    likely = min(max(wanted_release(step, worths[1], middle), least), most, turbine)
    rise, capped = likely * head_slope / 2, likely * highest >= step.large_gwh
    before = value_within(step, worths[0], 1, middle, rise, capped)
    after = value_within(step, worths[1], -1, middle, rise, capped)
    guess = before
    if before != after:
        corner = first_low - last_low if before > after else first_high - last_high
        guess = min(max(water_value(step, corner - lost, highest), min(before, after)), max(before, after))
    value = min(max(guess, water_value(step, most_drawn, highest)), water_value(step, least_drawn, highest))
    price = (value - step.sell) / max(min(lowest, highest), 1e-300)
    price = max(price, energy_price(step, min(most, step.turbine_mcm) * middle))
    price = min(price, energy_price(step, min(least, step.turbine_mcm) * middle))
    plant = max(step.price - price, 0.0) * step.small_gwh
    plant += max(step.extra_price - price, 0.0) * (step.large_gwh - step.small_gwh)
    # This is convex in the head, so its chord lies over it.
    at_low = _turbined(step, price * lowest, step.sell - value, least, most, turbine)
    at_high = _turbined(step, price * highest, step.sell - value, least, most, turbine)
    slope = (at_high - at_low) / (high - low) if high > low else 0.0
    total = at_low - slope * low + plant + supply_surplus(step, value)
    total -= value * depth * area[at, _UNDER if value * depth > 0 else _OVER]
    slope = (slope - value * depth * area_slope) / 2
    return total, slope + value, slope - value


@innermost
def _slopes(table: Values, slot: int, box: Box, rents: Array, shortage: float, slopes: Array) -> None:
    """The water's value in each cell, as the table has it, but before rent, and without the price of a shortage."""
    cells = len(slopes)
    for cell in range(cells - 1, -1, -1):
        middle = (table.storages[slot, cell] + table.storages[slot, cell + 1]) / 2
        slopes[cell] = chord(table, slot, cell) + storage_rent(box, rents, middle)[0] * (slot > 0)
        if slopes[cell] > shortage / 5:
            slopes[cell] = slopes[cell + 1] if cell + 1 < cells else shortage / 10


@arithmetic
def prove(
    market: Market,
    box: Box,
    rents: Array,
    curves: Array,
    errors: Array,
    pool: Pool,
    toll: float,
    table: Values,
    on_path: Array,
) -> float:
    """`table` comes from operating this box with these rents and this toll. `on_path` may give the water's values."""
    steps, cells, cyclic = len(market.steps), table.storages.shape[1] - 1, market.start_mcm < 0
    if cyclic:
        for node in range(cells + 1):
            table.storages[steps, node] = table.storages[0, node]
    head, area = _lines(curves, errors, pool, GWH_PER_MCM), _lines(curves, errors, pool, KM2)
    # The lines' heights at the two ends of each cell, for each cell in which a cycle may end. The water that is left
    # then is credited at its worth, and that at the start is charged the same: on a true cycle they cancel.
    guesses, worth = np.empty(cells), np.zeros(cells + 1)
    _slopes(table, 0, box, rents[0], market.shortage, guesses)
    if len(on_path):
        guesses[:] = on_path[0]
    for cell in range(cells * cyclic):
        worth[cell + 1] = worth[cell] + guesses[cell] * (table.storages[0, cell + 1] - table.storages[0, cell])
    goals, storages = cells if cyclic and steps <= LONG_HORIZON else 1, table.storages
    lines, earlier = np.full((cells, 2, goals), -np.inf), np.empty((cells, 2, goals))
    for cell in range(cells):
        for side in range(2):
            lines[cell, side, cell % goals] = worth[cell + side]
    for t in range(steps - 1, -1, -1):
        step = make_step(market.steps[t], rents[t], box, toll, market.shortage)
        earlier[:] = -np.inf
        _slopes(table, t, box, rents[t - 1], market.shortage, guesses)
        if len(on_path):
            guesses[:] = on_path[t]
        for end in range(cells):
            low, high = storages[t + 1, end], storages[t + 1, end + 1]
            owed, owed_at_zero = storage_rent(box, rents[t], (low + high) / 2)
            after = (lines[end, 1].max() - lines[end, 0].max()) / max(high - low, 1e-12) - owed
            if np.isnan(after):
                continue
            for start in range(cells):
                first_low, first_high = storages[t, start], storages[t, start + 1]
                guess = guesses[start], after
                at = _window(pool, (first_low + low) / 2, (first_high + high) / 2)
                height, by_first, by_last = _plane(step, (first_low, first_high), (low, high), guess, head, area, at)
                if height == -np.inf:
                    continue
                height -= owed_at_zero
                to_low, to_high = height + (by_last - owed) * low, height + (by_last - owed) * high
                for goal in range(goals):
                    most = max(to_low + lines[end, 0, goal], to_high + lines[end, 1, goal])
                    earlier[start, 0, goal] = max(earlier[start, 0, goal], most + by_first * first_low)
                    earlier[start, 1, goal] = max(earlier[start, 1, goal], most + by_first * first_high)
        lines, earlier = earlier, lines
    bound = -np.inf
    for cell in range(cells):
        for side in range(2):
            bound = max(bound, lines[cell, side, cell % goals] - worth[cell + side])
    return bound + toll_refund(market, toll)
