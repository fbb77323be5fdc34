"""Keeps an operation's total inflow within what the river can bring, by a Lagrange multiplier.

A dam above can move water from one step to another, but cannot make any. So least_total ≤ Σ I ≤ most_total. The
dynamic programme cannot follow a sum, so that limit is priced instead, at θ for each mcm:

    L(θ) = max over operations of [ earnings − θ·Σ I ] + θ·(most_total if θ > 0, else least_total)

An operation that keeps the limit gets back at least what it pays, so L(θ) is over its earnings for any θ. L is convex,
and each operation that is found gives a tangent to it. The next θ is where two tangents cross.
"""

from typing import NamedTuple

import numpy as np

from headpond.basin.ideal.bound.operation.dynamic_programme import Reservoir, operate
from headpond.basin.ideal.bound.operation.records import SiteInputs
from headpond.basin.ideal.bound.operation.value_function import ValueFunction
from headpond.compiling import arithmetic, innermost
from headpond.units import Array

_MOST_TRIALS = 9  # This only trades time against how good an operation is found.


class _Trial(NamedTuple):
    """An operation's earnings before it pays θ, and its total inflow. That is NaN until there is such an operation."""

    earned: float
    inflow_mcm: float


@innermost
def inflow_credit(site: SiteInputs, multiplier: float) -> float:
    """The last term of L(θ)."""
    return multiplier * (site.most_total_mcm if multiplier > 0 else site.least_total_mcm)


@arithmetic
def _wanted_total_mcm(site: SiteInputs, multiplier: float) -> tuple[float, float]:
    """The range of Σ I in which this θ is the best. Unless θ is 0, that is the one limit that it prices."""
    least_mcm = site.most_total_mcm if multiplier > 0 else site.least_total_mcm
    most_mcm = site.most_total_mcm if multiplier >= 0 else site.least_total_mcm
    return least_mcm - 1e-9 * abs(least_mcm), most_mcm + 1e-9 * abs(most_mcm)


@arithmetic
def _crossing(site: SiteInputs, wet: _Trial, dry: _Trial) -> tuple[float, float]:
    """The θ at which two operations earn alike, and the best total inflow that a blend of them may take."""
    multiplier = (wet.earned - dry.earned) / (wet.inflow_mcm - dry.inflow_mcm)
    limit_mcm = site.most_total_mcm if multiplier > 0 else site.least_total_mcm
    total_mcm = min(max(limit_mcm, dry.inflow_mcm), wet.inflow_mcm)
    if total_mcm not in (site.most_total_mcm, site.least_total_mcm):  # Neither limit binds.
        multiplier = 0.0
    return multiplier, total_mcm


@arithmetic
def _blend(wet: Array, dry: Array, wet_share: float, operation: Array) -> None:
    """Sets every field of the operation to the weighted mean of two others'."""
    wet_numbers, dry_numbers, numbers = wet.view(np.float64), dry.view(np.float64), operation.view(np.float64)
    for index in range(len(numbers)):
        numbers[index] = wet_share * wet_numbers[index] + (1 - wet_share) * dry_numbers[index]


@arithmetic
def operate_within_total(
    reservoir: Reservoir, multiplier: float, future: ValueFunction, operation: Array, tolerance: float, cutoff: float
) -> tuple[float, float]:
    """Fills `future` and `operation`, starting from θ = `multiplier`. Returns the earnings, and the best θ.

    Where the total inflow jumps across its limit, the operation is the blend of a wetter and a drier one that meets it.
    The search ends when that earns within the `tolerance` of the least L. If L falls to the `cutoff`, the caller has no
    use for the operation, which is left unfinished with an infinite shortage.
    """
    site = reservoir.site
    wet = dry = _Trial(earned=0.0, inflow_mcm=np.nan)  # The last that took too much, and the last that took too little.
    wet_operation = dry_operation = operation
    lowest_bound = np.inf
    best_multiplier = multiplier
    stride = 0.01 * site.typical_value
    blend_mcm = 0.0
    for number in range(_MOST_TRIALS):
        net = operate(reservoir, multiplier, future, operation, number > 0)
        inflow_mcm = operation["inflow_mcm"][:-1].sum()
        trial = _Trial(earned=net + multiplier * inflow_mcm, inflow_mcm=inflow_mcm)
        bound = net + inflow_credit(site, multiplier)
        if bound < lowest_bound:
            lowest_bound = bound
            best_multiplier = multiplier
        least_mcm, most_mcm = _wanted_total_mcm(site, multiplier)
        if least_mcm <= inflow_mcm <= most_mcm:
            return trial.earned, multiplier
        if lowest_bound <= cutoff:
            operation[0].shortage_mcm = np.inf
            return lowest_bound, best_multiplier

        is_wet = inflow_mcm > most_mcm
        if is_wet:
            wet = trial
            wet_operation = operation.copy()
        else:
            dry = trial
            dry_operation = operation.copy()
        if np.isnan(wet.inflow_mcm + dry.inflow_mcm):  # Stride on until the limit is bracketed, with a halt at θ = 0.
            moved = multiplier + (stride if is_wet else -stride)
            multiplier = 0.0 if moved * multiplier < 0 else moved
            stride *= 4
            continue
        multiplier, blend_mcm = _crossing(site, wet, dry)
        above_dry = (wet.earned - dry.earned) * (blend_mcm - dry.inflow_mcm) / (wet.inflow_mcm - dry.inflow_mcm)
        if lowest_bound - (dry.earned + above_dry) <= tolerance:
            break

    if np.isnan(wet.inflow_mcm + dry.inflow_mcm):
        if not np.isnan(wet.inflow_mcm):  # At every θ it took more than the river can bring.
            operation[0].shortage_mcm += site.most_total_mcm
        return lowest_bound, best_multiplier
    wet_share = (blend_mcm - dry.inflow_mcm) / (wet.inflow_mcm - dry.inflow_mcm)
    _blend(wet_operation, dry_operation, wet_share, operation)
    return wet_share * wet.earned + (1 - wet_share) * dry.earned, best_multiplier
