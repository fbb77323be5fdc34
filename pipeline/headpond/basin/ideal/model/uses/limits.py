"""Limits on building: the budget, alternatives, and no pool over the dam above it."""

import math
from collections import defaultdict

from headpond.basin.ideal.model.base import Model, Relaxed
from headpond.basin.ideal.model.envelopes import Derived
from headpond.costs.curves import Curve, constant

Limits = dict[tuple[str, str], float]
"""By the lower and the upper dam, the lower's greatest storage."""


def add(model: Model) -> None:
    basin, sites = model.basin, model.sites
    if basin.capital_budget is not None:
        model.require("capital_budget", "", [model.metric("capital") <= basin.capital_budget])
    model.require(
        "alternatives", "", [sum(sites[n].built for n in group if n in sites) <= 1 for group in basin.alternatives]
    )
    always, with_plant = (
        {(lower, upper): mcm for lower, upper, mcm in pairs if lower in sites and upper in sites}
        for pairs in (basin.drowning, basin.shared_falls)
    )
    if isinstance(model.form, Relaxed):
        uppers = dict.fromkeys(upper for _, upper in with_plant if basin.dams[upper].max_mw)
        has_plant = {upper: model.offer("power", upper, 1, constant(1.0))[0] for upper in uppers}
        rules = [
            stands[upper] + sum(sites[lower].at_size(_is_over(limits_mcm[lower, upper])) for lower in lowers) <= 1
            for limits_mcm, stands in ((always, {n: site.built for n, site in sites.items()}), (with_plant, has_plant))
            for upper, lowers in _rivals(limits_mcm, always)
            if upper in stands
        ]
    else:
        powered = {pair: mcm for pair, mcm in with_plant.items() if pair[1] in model.form.choice.powered}
        rules = [sites[lower].size <= mcm for (lower, _), mcm in (always | powered).items()]
    model.require("no_drowning", "", rules)


def _rivals(limits_mcm: Limits, always: Limits) -> list[tuple[str, list[str]]]:
    """Each site, with dams below whose pools would drown each other if they reached it. So only one of them all can.

    Rules for pairs would say the same of a whole plan, but would let a blend build half of every dam on a river.
    """
    groups: dict[str, list[list[str]]] = defaultdict(list)
    for (lower, upper), mcm in limits_mcm.items():  # From the nearest dam downwards.
        fits = (g for g in groups[upper] if all(always.get((lower, between), math.inf) <= mcm for between in g))
        if (group := next(fits, None)) is None:
            groups[upper].append(group := [])
        group.append(lower)
    return [(upper, group) for upper, own in groups.items() for group in own]


def _is_over(limit_mcm: float) -> Curve:
    return Derived(lambda size_mcm: 1.0 * (size_mcm > limit_mcm), constant(0.0))
