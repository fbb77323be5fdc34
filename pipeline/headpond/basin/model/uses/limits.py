"""Limits on building: the budget, alternatives, and no pool over the dam above it."""

from headpond.basin.model.base import Model, Relaxed


def add(model: Model) -> None:
    basin, sites = model.basin, model.sites
    if basin.capital_budget is not None:
        model.require("capital_budget", "", [model.metric("capital") <= basin.capital_budget])
    model.require(
        "alternatives", "", [sum(sites[n].built for n in group if n in sites) <= 1 for group in basin.alternatives]
    )
    rules = []
    for lower, upper, greatest_mcm in basin.drowning:
        if lower in sites and upper in sites:
            leeway = (basin.dams[lower].max_mcm - greatest_mcm) * (1 - sites[upper].built)
            rules.append(sites[lower].size <= greatest_mcm * sites[lower].built + leeway)
    model.require("no_drowning", "", rules)
    if isinstance(model.form, Relaxed):
        changes = [
            sum(1 - s.built if name in barred else s.built for name, s in sites.items()) for barred in model.form.barred
        ]
        model.require("another_choice", "", [change >= 1 for change in changes])
