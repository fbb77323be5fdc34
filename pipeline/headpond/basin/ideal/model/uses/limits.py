"""Limits on building: the budget, alternatives, and no pool over the dam above it."""

import math
from collections import defaultdict
from typing import Any

from headpond.basin.ideal.model.base import Model, Relaxed
from headpond.basin.ideal.model.envelopes import Derived
from headpond.costs.curves import Curve, constant

Limits = dict[tuple[str, str], float]
"""By the lower and the upper dam, the lower's greatest storage."""


def add(model: Model) -> None:
    basin, sites = model.basin, model.sites
    # capital_budget: Σ capital ≤ the budget.
    if basin.capital_budget is not None:
        model.require("capital_budget", "", [model.metric("capital") <= basin.capital_budget])

    # alternatives: Σ y ≤ 1 in each group.
    rules = [sum(sites[name].built for name in group if name in sites) <= 1 for group in basin.alternatives]
    model.require("alternatives", "", rules)

    # no_drowning: the lower dam's V ≤ its limit, if the upper dam is built. Some limits hold only if that has a plant.
    always = _among_sites(model, basin.drowning)
    with_plant = _among_sites(model, basin.shared_falls)
    if isinstance(model.form, Relaxed):
        rules = _no_drowning_in_blend(model, always, with_plant)
    else:
        powered = {pair: mcm for pair, mcm in with_plant.items() if pair[1] in model.form.choice.powered}
        rules = [sites[lower].size <= mcm for (lower, _), mcm in (always | powered).items()]
    model.require("no_drowning", "", rules)


def _among_sites(model: Model, pairs: tuple[tuple[str, str, float], ...]) -> Limits:
    return {(lower, upper): mcm for lower, upper, mcm in pairs if lower in model.sites and upper in model.sites}


def _no_drowning_in_blend(model: Model, always: Limits, with_plant: Limits) -> list[Any]:
    """The upper dam's weight + Σ the weights of the lower dams' proposals that are over their limits ≤ 1."""
    built = {name: site.built for name, site in model.sites.items()}
    has_plant = {}
    for _, upper in with_plant:
        if model.basin.dams[upper].max_mw and upper not in has_plant:
            has_plant[upper] = model.proposal_variable("power", upper, constant(1.0))
    rules = []
    for limits_mcm, standing in ((always, built), (with_plant, has_plant)):
        for upper, lowers in _rivals(limits_mcm, always):
            if upper in standing:
                too_high = [model.sites[lower].at_size(_is_over(limits_mcm[lower, upper])) for lower in lowers]
                rules.append(standing[upper] + sum(too_high) <= 1)
    return rules


def _rivals(limits_mcm: Limits, always: Limits) -> list[tuple[str, list[str]]]:
    """Each site, with dams below whose pools would drown each other if they reached it. So only one of them all can.

    Rules for pairs would say the same of a whole plan, but would let a blend build half of every dam on a river.
    """
    groups: dict[str, list[list[str]]] = defaultdict(list)
    for (lower, upper), mcm in limits_mcm.items():  # From the nearest dam downwards.
        for group in groups[upper]:
            if all(always.get((lower, between), math.inf) <= mcm for between in group):
                group.append(lower)
                break
        else:
            groups[upper].append([lower])
    return [(upper, group) for upper, own in groups.items() for group in own]


def _is_over(limit_mcm: float) -> Curve:
    return Derived(lambda size_mcm: 1.0 * (size_mcm > limit_mcm), constant(0.0))
