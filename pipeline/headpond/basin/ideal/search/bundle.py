"""The dual prices that make the bound L(λ) least, by column generation with a proximal bundle method (Kiwiel 1990).

The *centre* is the best prices so far. In each round:

1. The master gives trial prices near the centre, and predicts how far L will fall there.
2. The sites answer those prices with new proposals, which show how far it really falls.
3. If it falls at all, the trial prices become the centre. The next step is longer if the prediction was good.

It stops when the master predicts no fall that matters, and its blend keeps the rows.
"""

from dataclasses import dataclass, replace

import numpy as np

from headpond.basin.ideal.search.blends import Blend, proximal_step
from headpond.basin.ideal.search.inflows import inflow_limits
from headpond.basin.ideal.search.master import AllowedSizes
from headpond.basin.ideal.search.pricing import Pricing
from headpond.units import Array

# Tuned on the benchmarks. They change how soon the prices converge, and never whether the bound holds.
# A first step size is how far a violation of a row's whole size moves its price, as a share of a typical price.
_WATER_STEP = 0.1
_RULE_STEP = 1.0
_STEP_RANGE = 1e-3, 1e5  # Of the first step size.
_WATER_VIOLATION = 1e-2  # Of a row's size. Refining mends what is left.
_RULE_VIOLATION = 1e-3
_THOROUGH_EVERY = 4  # Rounds.
_BOXES_FOR_INFEASIBILITY = 100


@dataclass(frozen=True)
class Relaxation:
    """One branch's prices, with the estimate of L(λ) at them, over the horizon, and the master's last blend."""

    allowed: AllowedSizes
    duals: Array
    estimate: float  # It is −∞ if some site has no proposal.
    blend: Blend
    feasible: bool = True  # False only if it is proven that the branch holds no plan.


@dataclass(frozen=True)
class Stopping:
    tolerance: float  # A share of the estimate.
    most_rounds: int
    effort: int = 1  # Multiplies the length of the sites' local searches.


def magnitude(pricing: Pricing, estimate: float) -> float:
    """What a relative tolerance is a share of. An estimate near zero would ask for too much."""
    return max(abs(estimate), 0.02 * pricing.typical_gain)


def _is_infeasible(pricing: Pricing, duals: Array, allowed: AllowedSizes) -> bool:
    """With no objective, any plan would score 0, so L(λ) < 0 proves that there is none (Farkas's lemma)."""
    loss = -pricing.master.estimate(duals, allowed, goal_weight=0.0)
    rounding = 1e-7 * float(np.abs(duals) @ pricing.master.row_sizes)
    if not loss > rounding:
        return False
    tolerance = min(loss, 1e30) / 2
    bound = pricing.lagrangian_bound(
        duals, allowed, tolerance, most_boxes=_BOXES_FOR_INFEASIBILITY, proving=True, goal_weight=0.0
    )
    return bound < -rounding


def _step_growth(predicted_fall: float, fall: float, is_flat: bool) -> float:
    if is_flat or fall > 0.6 * predicted_fall > 0:
        return 2.0
    return 1.0 if fall > 0 else 0.8


def solve_dual(
    pricing: Pricing, allowed: AllowedSizes, centre: Array, stopping: Stopping, cutoff: float = -np.inf
) -> Relaxation:
    """Starts from the prices `centre`. It stops early if the estimate falls under the `cutoff`."""
    master = pricing.master
    inflows = inflow_limits(pricing.basin, pricing.subproblems, allowed)
    tolerance = stopping.tolerance * pricing.typical_gain
    pricing.add_columns(centre, allowed, inflows, tolerance, thorough=True, effort=stopping.effort)
    if master.estimate(centre, allowed) == -np.inf:
        nothing = Blend({name: [] for name in allowed}, shared=np.zeros(len(master.gains)))
        return Relaxation(allowed, centre, -np.inf, nothing, feasible=not _is_infeasible(pricing, centre, allowed))

    first_steps = pricing.typical_duals * np.where(master.is_water, _WATER_STEP, _RULE_STEP)
    step_factors = np.full(master.row_count, 1.0 if allowed else 1e4)  # With no sites, the master is exact.
    last_violations = np.zeros(master.row_count)
    number = 0
    rounds_spent = 0.0
    while True:
        number += 1
        thorough = number % _THOROUGH_EVERY == 0
        blend, trial, violations = proximal_step(
            master, allowed, centre, step_factors * first_steps, pricing.typical_gain
        )
        estimate = master.estimate(centre, allowed)
        relaxation = Relaxation(allowed, centre, estimate, blend)
        predicted_fall = estimate - master.estimate(trial, allowed)
        tolerance = stopping.tolerance * magnitude(pricing, estimate)
        is_flat = abs(predicted_fall) <= tolerance

        is_broken = (np.abs(violations) > _RULE_VIOLATION) & ~master.is_water
        imbalance = np.average(np.abs(violations), weights=master.row_sizes * master.is_water)
        keeps_rows = not is_broken.any() and imbalance < _WATER_VIOLATION
        if thorough and not keeps_rows and _is_infeasible(pricing, centre, allowed):
            return replace(relaxation, estimate=-np.inf, feasible=False)
        rounds_spent += 1 / 3 if is_flat and is_broken.any() else 1  # A rule's price may have far to go.
        is_done = number > 1 and ((is_flat and keeps_rows) or estimate < cutoff)
        if is_done or rounds_spent > stopping.most_rounds or pricing.clock.past(0.5):
            return relaxation

        pricing.add_columns(trial, allowed, inflows, tolerance, thorough=thorough, effort=stopping.effort)
        fall = estimate - master.estimate(trial, allowed)
        if fall > 0:
            centre = trial
        step_factors *= _step_growth(predicted_fall, fall, is_flat)
        # A rule that is broken the same way again takes longer steps, and one that swings takes shorter.
        step_factors[is_broken & (violations * last_violations > 0)] *= 1.5
        step_factors[is_broken & (violations * last_violations < 0)] *= 0.7
        step_factors = np.clip(step_factors, *_STEP_RANGE)
        last_violations = violations
