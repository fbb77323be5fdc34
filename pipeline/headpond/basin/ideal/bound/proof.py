"""An upper bound on all that a reservoir can earn, whatever its storages: on the grid or between its nodes.

It is Bellman's recursion with every approximation made upwards. Each step's storages are cut into cells, and each cell
gets a line U_t that lies over the value function: U_t(S) ≥ J_t(S) for every S in it. Suppose that step t + 1 has its
lines. For a cell of first storages S and a cell of last storages S', step_bound.py gives a plane over the step's
earnings. So whatever passes between those two cells earns, from step t onwards, at most

    intercept + by_first·S + max over S' of [ by_last·S' − storage_charge(S') + U_t+1(S') ]

With a tangent under the storage charge, the bracket is linear in S', so its maximum is at an end of the last cell. That
leaves one line in S for each last cell. The highest of several lines is convex, so it lies under its own chord across
the first cell. That chord is U_t. By induction, U_0 is over the earnings of every operation.

A cycle must end at the storage at which it began. That rule is relaxed in two ways, and a true cycle meets both:

  - The water left at the end is credited with W(S), and that at the start is charged the same W(S).
  - The recursion is carried out for each cell in which the cycle may end, and it must then start in that cell.
    This is left out on a long horizon, where it adds much work and little tightness.

A line is held as its heights at the two ends of its cell. `lines[cell, end, final]` is that at the cell's _LOW or
_HIGH end, for operations that finish in the cell `final`. It is −∞ if there are none.
"""

import numpy as np

from headpond.basin.ideal.bound.curve_lines import enclosing_lines, window_of
from headpond.basin.ideal.bound.operation.curves import Curves
from headpond.basin.ideal.bound.operation.dynamic_programme import LONG_HORIZON, Reservoir
from headpond.basin.ideal.bound.operation.inflow_total import inflow_credit
from headpond.basin.ideal.bound.operation.step import make_step, storage_charge_line
from headpond.basin.ideal.bound.operation.value_function import ValueFunction, marginal_value
from headpond.basin.ideal.bound.step_bound import Cell, step_bound
from headpond.compiling import arithmetic, innermost
from headpond.units import Array

_LOW = 0
_HIGH = 1


@arithmetic
def prove_bound(
    reservoir: Reservoir, curves: Curves, multiplier: float, future: ValueFunction, path_values: Array
) -> float:
    """The most that any operation can earn over the horizon, in millions, after it pays the capacity prices.

    `multiplier` is the θ of inflow_total.py. `future` is the dynamic programme's value function, whose storages mark
    the cells. Its slopes are the guesses at the water's value, unless `path_values` gives one for each step. Poor
    guesses, or a poor θ, only loosen the bound. For a cycle, its last storages are set here to its first.
    """
    site, table = reservoir.site, reservoir.table
    steps = len(site.steps)
    cells = future.storages_mcm.shape[1] - 1
    finals = cells if site.cyclic and steps <= LONG_HORIZON else 1
    storages_mcm, points = curves.storage_mcm, table.points
    k_lines = enclosing_lines(storages_mcm, curves.gwh_per_mcm, curves.gwh_per_mcm_error, table, points["gwh_per_mcm"])
    area = enclosing_lines(storages_mcm, curves.area_km2, curves.area_error_km2, table, points["area_km2"])

    # W at each node, on cells that are the same at the end as at the start. It is 0 unless the operation is cyclic.
    guesses = np.empty(cells)
    credit = np.zeros(cells + 1)
    if site.cyclic:
        for node in range(cells + 1):
            future.storages_mcm[steps, node] = future.storages_mcm[0, node]
        _guess_marginal_values(reservoir, future, path_values, 0, guesses)
        for cell in range(cells):
            width_mcm = future.storages_mcm[0, cell + 1] - future.storages_mcm[0, cell]
            credit[cell + 1] = credit[cell] + guesses[cell] * width_mcm

    # After the last step, U is W.
    lines = np.full((cells, 2, finals), -np.inf)
    for cell in range(cells):
        final = cell if finals > 1 else 0
        lines[cell, _LOW, final] = credit[cell]
        lines[cell, _HIGH, final] = credit[cell + 1]

    for t in range(steps - 1, -1, -1):
        _guess_marginal_values(reservoir, future, path_values, t, guesses)
        lines = _lines_a_step_earlier(reservoir, multiplier, future.storages_mcm, t, guesses, k_lines, area, lines)

    # U_0 − W is linear in each cell, so it is highest at a node.
    bound = -np.inf
    for cell in range(cells):
        final = cell if finals > 1 else 0
        bound = max(bound, lines[cell, _LOW, final] - credit[cell])
        bound = max(bound, lines[cell, _HIGH, final] - credit[cell + 1])
    return bound + inflow_credit(site, multiplier)


@arithmetic
def _lines_a_step_earlier(
    reservoir: Reservoir,
    multiplier: float,
    storages_mcm: Array,
    t: int,
    guesses: Array,
    k_lines: Array,
    area: Array,
    later: Array,
) -> Array:
    """The lines U_t, from the `later` lines U_t+1. `guesses` are the marginal values in the cells of step t."""
    site, box, prices, table = reservoir
    cells, _, finals = later.shape
    step = make_step(site.steps[t], prices[t], box, multiplier, site.shortage_price)
    lines = np.full(later.shape, -np.inf)
    for j in range(cells):
        low_mcm, high_mcm = storages_mcm[t + 1, j], storages_mcm[t + 1, j + 1]
        charge_per_mcm, charge_at_zero = storage_charge_line(box, prices[t], (low_mcm + high_mcm) / 2)
        later_slope = (later[j, _HIGH].max() - later[j, _LOW].max()) / max(high_mcm - low_mcm, 1e-12)
        if np.isnan(later_slope):  # Both heights are −∞: no operation goes on from this cell.
            continue
        last = Cell(low_mcm=low_mcm, high_mcm=high_mcm, marginal_value=later_slope - charge_per_mcm)
        for i in range(cells):
            first = Cell(low_mcm=storages_mcm[t, i], high_mcm=storages_mcm[t, i + 1], marginal_value=guesses[i])
            window = window_of(table, (first.low_mcm + last.low_mcm) / 2, (first.high_mcm + last.high_mcm) / 2)
            plane = step_bound(step, first, last, k_lines[window], area[window])
            if plane.intercept == -np.inf:
                continue
            intercept = plane.intercept - charge_at_zero
            ending_low = intercept + (plane.by_last - charge_per_mcm) * last.low_mcm
            ending_high = intercept + (plane.by_last - charge_per_mcm) * last.high_mcm
            for final in range(finals):
                best = max(ending_low + later[j, _LOW, final], ending_high + later[j, _HIGH, final])
                lines[i, _LOW, final] = max(lines[i, _LOW, final], best + plane.by_first * first.low_mcm)
                lines[i, _HIGH, final] = max(lines[i, _HIGH, final], best + plane.by_first * first.high_mcm)
    return lines


@innermost
def _guess_marginal_values(
    reservoir: Reservoir, future: ValueFunction, path_values: Array, t: int, guesses: Array
) -> None:
    """Fills in the value of an mcm in each cell at the start of step t, before the storage charge."""
    cells = len(guesses)
    shortage_price = reservoir.site.shortage_price
    for cell in range(cells - 1, -1, -1):
        if len(path_values):
            guesses[cell] = path_values[t]
            continue
        guesses[cell] = marginal_value(future, t, cell)
        if t > 0:
            middle_mcm = (future.storages_mcm[t, cell] + future.storages_mcm[t, cell + 1]) / 2
            guesses[cell] += storage_charge_line(reservoir.box, reservoir.capacity_prices[t - 1], middle_mcm)[0]
        if guesses[cell] > shortage_price / 5:  # That is the penalty on a shortage, which the proof does not allow.
            guesses[cell] = guesses[cell + 1] if cell + 1 < cells else shortage_price / 10
