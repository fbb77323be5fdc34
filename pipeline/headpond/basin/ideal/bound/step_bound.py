"""A plane that lies over all that one step can earn, between a cell of first storages S and a cell of last storages S'.

The step has two constraints that tie its variables together. With S̄ = (S + S') ÷ 2, they are:

    R = supply + S − S' − evaporation·A(S̄)     the water balance
    E ≤ k(S̄)·min(R, turbine)                   the energy from the head

Price the first at any ψ for an mcm, and the second at any π ≥ 0 for a GWh, instead of imposing them. A true operation
loses nothing by that, and the problem falls into four parts that can each be maximised by itself:

    earnings(S, S') ≤   max over E of [ sales(E) − π·E ]                                 the plant's surplus
                      + max over R of [ π·k(S̄)·min(R, turbine) + (sell_price − ψ)·R ]    the release's surplus
                      + max over supply of [ ψ·supply − its cost ]                       the supply's surplus
                      + ψ·(S − S' − evaporation·A(S̄))                                    the water from storage

Put a line over k in its place, and for A a line on the side that favours the site. The release's surplus is then a
maximum of linear functions of S̄, so it is convex, and its chord lies over it. The rest is linear already.

`step_bound` adds up those four terms. `_water_price` and `_energy_price` choose ψ and π, on which only the plane's
tightness depends. Before that, `_useful_releases` narrows R to a range that holds a best release. That is no
relaxation, so the plane is valid only if its argument is.
"""

from typing import Any, NamedTuple

import numpy as np

from headpond.basin.ideal.bound.operation.step import (
    AT_END,
    AT_START,
    Step,
    demand_mcm,
    marginal_energy_price,
    supply_surplus,
    value_within_step,
    water_value,
)
from headpond.compiling import innermost


class Cell(NamedTuple):
    """A range of storages, with a guess at the value of one more mcm that is stored there."""

    low_mcm: float
    high_mcm: float
    marginal_value: float


class Plane(NamedTuple):
    """earnings(S, S') ≤ intercept + by_first·S + by_last·S'. The intercept is −∞ if no operation joins the cells."""

    intercept: float
    by_first: float
    by_last: float


class _Ranges(NamedTuple):
    """What the two cells allow."""

    low_mcm: float  # Of S̄.
    high_mcm: float
    k_at_low: float  # The line over k, in GWh an mcm, at those two storages.
    k_at_high: float
    evaporated_mcm: float  # At the middle of the cells.
    least_drawn_mcm: float  # Of S − S' − evaporation.
    most_drawn_mcm: float


class _Releases(NamedTuple):
    """The best release lies between the first two. No more than the third can be of use to the turbines."""

    least_mcm: float
    most_mcm: float
    turbine_mcm: float


@innermost
def _ranges(step: Step, first: Cell, last: Cell, k_lines: Any, area: Any) -> _Ranges:
    low_mcm = (first.low_mcm + last.low_mcm) / 2
    high_mcm = (first.high_mcm + last.high_mcm) / 2
    evaporated_mcm = step.evaporation_m * ((area.under + area.over) / 2 + area.slope * (low_mcm + high_mcm) / 2)
    error_mcm = abs(step.evaporation_m) * (area.over - area.under + abs(area.slope) * (high_mcm - low_mcm)) / 2
    return _Ranges(
        low_mcm=low_mcm,
        high_mcm=high_mcm,
        k_at_low=k_lines.over + k_lines.slope * low_mcm,
        k_at_high=k_lines.over + k_lines.slope * high_mcm,
        evaporated_mcm=evaporated_mcm,
        least_drawn_mcm=first.low_mcm - last.high_mcm - evaporated_mcm - error_mcm,
        most_drawn_mcm=first.high_mcm - last.low_mcm - evaporated_mcm + error_mcm,
    )


@innermost
def _useful_releases(step: Step, ranges: _Ranges, least_mcm: float, most_mcm: float) -> _Releases:
    """Narrows the releases that the water balance allows to those that can be best."""
    least_k = min(ranges.k_at_low, ranges.k_at_high)
    most_k = max(ranges.k_at_low, ranges.k_at_high)
    most_mcm = max(most_mcm, least_mcm)
    if step.sell_price + step.extra_energy_price * least_k > step.cheap_price:
        # The cheaper supply pays at any head, so the best operation takes it until the plant is full.
        surely_usable_mcm = min(step.turbine_mcm, step.large_gwh / most_k)
        least_mcm = max(least_mcm, min(ranges.least_drawn_mcm + step.base_mcm + step.cheap_mcm, surely_usable_mcm))
    turbine_mcm = min(step.turbine_mcm, step.large_gwh / max(least_k, 1e-300))
    return _Releases(least_mcm=least_mcm, most_mcm=most_mcm, turbine_mcm=turbine_mcm)


@innermost
def _water_price(step: Step, first: Cell, last: Cell, head_slope: float, ranges: _Ranges, releases: _Releases) -> float:
    """A ψ near the cells' marginal values. The plane then tilts as the value function does, and so adds least to it."""
    mean_k = (ranges.k_at_low + ranges.k_at_high) / 2
    likely_mcm = max(demand_mcm(step, last.marginal_value, mean_k), releases.least_mcm)
    likely_mcm = min(likely_mcm, releases.most_mcm, releases.turbine_mcm)
    added_gwh = likely_mcm * head_slope / 2
    at_capacity = likely_mcm * ranges.k_at_high >= step.large_gwh
    before = value_within_step(step, first.marginal_value, AT_START, mean_k, added_gwh, at_capacity)
    after = value_within_step(step, last.marginal_value, AT_END, mean_k, added_gwh, at_capacity)
    price = before
    if before != after:  # The best operation then runs between the cells' low ends, or between their high ends.
        fall_mcm = first.low_mcm - last.low_mcm if before > after else first.high_mcm - last.high_mcm
        price = water_value(step, fall_mcm - ranges.evaporated_mcm, ranges.k_at_high)
        price = min(max(price, min(before, after)), max(before, after))
    # It is kept among the values that water can have between these cells.
    price = max(price, water_value(step, ranges.most_drawn_mcm, ranges.k_at_high))
    return min(price, water_value(step, ranges.least_drawn_mcm, ranges.k_at_high))


@innermost
def _energy_price(step: Step, water_price: float, ranges: _Ranges, releases: _Releases) -> float:
    """The π at which turbining an mcm just pays for it, kept among the prices that a last GWh can have here."""
    mean_k = (ranges.k_at_low + ranges.k_at_high) / 2
    price = (water_price - step.sell_price) / max(min(ranges.k_at_low, ranges.k_at_high), 1e-300)
    price = max(price, marginal_energy_price(step, min(releases.most_mcm, step.turbine_mcm) * mean_k))
    return min(price, marginal_energy_price(step, min(releases.least_mcm, step.turbine_mcm) * mean_k))


@innermost
def _plant_surplus(step: Step, energy_price: float) -> float:
    """max over E of [sales(E) − π·E]."""
    surplus = max(step.energy_price - energy_price, 0.0) * step.small_gwh
    surplus += max(step.extra_energy_price - energy_price, 0.0) * (step.large_gwh - step.small_gwh)
    return surplus


@innermost
def _release_surplus(per_turbined_mcm: float, per_released_mcm: float, releases: _Releases) -> float:
    """max over R of [per_turbined·min(R, turbine) + per_released·R]."""
    if per_released_mcm > 0:
        release_mcm = releases.most_mcm
    elif per_released_mcm + per_turbined_mcm > 0:
        release_mcm = releases.turbine_mcm
    else:
        release_mcm = releases.least_mcm
    release_mcm = min(max(release_mcm, releases.least_mcm), releases.most_mcm)
    return per_turbined_mcm * min(release_mcm, releases.turbine_mcm) + per_released_mcm * release_mcm


@innermost
def step_bound(step: Step, first: Cell, last: Cell, k_lines: Any, area: Any) -> Plane:
    """`k_lines` and `area` are the `enclosing_lines` of k and A, for a window that covers every S̄ of these cells."""
    ranges = _ranges(step, first, last, k_lines, area)
    least_mcm = max(ranges.least_drawn_mcm + step.base_mcm, step.min_release_mcm)
    most_mcm = ranges.most_drawn_mcm + step.base_mcm + step.cheap_mcm + step.dear_mcm
    if most_mcm < least_mcm - 1e-9 * (1 + first.high_mcm):  # There is not the water for the minimum release.
        return Plane(intercept=-np.inf, by_first=0.0, by_last=0.0)
    releases = _useful_releases(step, ranges, least_mcm, most_mcm)
    water_price = _water_price(step, first, last, k_lines.slope, ranges, releases)
    energy_price = _energy_price(step, water_price, ranges, releases)
    plant_surplus = _plant_surplus(step, energy_price)

    # The chord of the release's surplus against S̄.
    at_low = _release_surplus(energy_price * ranges.k_at_low, step.sell_price - water_price, releases)
    at_high = _release_surplus(energy_price * ranges.k_at_high, step.sell_price - water_price, releases)
    slope = (at_high - at_low) / (ranges.high_mcm - ranges.low_mcm) if ranges.high_mcm > ranges.low_mcm else 0.0
    intercept = at_low - slope * ranges.low_mcm + plant_surplus + supply_surplus(step, water_price)

    # Where evaporation is a cost, the line under the area favours the site.
    cost_per_km2 = water_price * step.evaporation_m
    intercept -= cost_per_km2 * (area.under if cost_per_km2 > 0 else area.over)
    by_either = (slope - cost_per_km2 * area.slope) / 2  # S̄ moves by half as much as S or S'.
    return Plane(intercept=intercept, by_first=by_either + water_price, by_last=by_either - water_price)
