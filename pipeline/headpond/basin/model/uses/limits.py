"""Limits on building: the budget, alternatives, and no pool over the dam above it."""

import math
from collections import defaultdict

from headpond.basin.model.base import Model, Relaxed
from headpond.basin.model.envelopes import Derived
from headpond.costs.curves import Curve, constant


def add(model: Model) -> None:
    basin, sites = model.basin, model.sites
    if basin.capital_budget is not None:
        model.require("capital_budget", "", [model.metric("capital") <= basin.capital_budget])
    model.require(
        "alternatives", "", [sum(sites[n].built for n in group if n in sites) <= 1 for group in basin.alternatives]
    )
    limits_mcm = {(lower, upper): mcm for lower, upper, mcm in basin.drowning if lower in sites and upper in sites}
    if isinstance(model.form, Relaxed):
        rules = [
            sites[upper].built + sum(sites[lower].at_size(_is_over(limits_mcm[lower, upper])) for lower in lowers) <= 1
            for upper, lowers in _rivals(limits_mcm)
        ]
    else:
        rules = [sites[lower].size <= mcm for (lower, _), mcm in limits_mcm.items()]
    model.require("no_drowning", "", rules)


def _rivals(limits_mcm: dict[tuple[str, str], float]) -> list[tuple[str, list[str]]]:
    """Each site, with dams below whose pools would drown each other if they reached it. So only one of them all can.

    Rules for pairs would say the same of a whole plan, but would let a blend build half of every dam on a river.
    """
    groups: dict[str, list[list[str]]] = defaultdict(list)
    for (lower, upper), mcm in limits_mcm.items():  # From the nearest dam downwards.
        fits = (g for g in groups[upper] if all(limits_mcm.get((lower, between), math.inf) <= mcm for between in g))
        if (group := next(fits, None)) is None:
            groups[upper].append(group := [])
        group.append(lower)
    return [(upper, group) for upper, own in groups.items() for group in own]


def _is_over(limit_mcm: float) -> Curve:
    return Derived(lambda size_mcm: 1.0 * (size_mcm > limit_mcm), constant(0.0))
