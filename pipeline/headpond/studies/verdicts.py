"""What a finished plan says of each site, with no further solve."""

from headpond.basin.plan import Plan


def cost_per_mwh(plan: Plan, name: str) -> float | None:
    """The whole cost of the dam and its plant, charged to the energy alone."""
    accounts, gwh = plan.outcome.accounts(), plan.outcome.yearly(plan.outcome.operation.reservoirs[name].energy_gwh)
    irrigation = plan.outcome.basin.works_charge * plan.outcome.capital()["irrigation", name]
    return -1000 * (accounts["works", name] + accounts["running", name] + irrigation) / gwh if gwh > 1e-9 else None


def why_rejected(plan: Plan, name: str, alone: float | None, money: str) -> str:
    basin, built = plan.outcome.basin, plan.outcome.schedule.works
    dam = basin.dams[name]
    if alone is not None and alone <= 0:
        return f"It does not pay: alone, at its best size, it loses {-alone:.3g} {money} a year."
    for lower, upper, greatest_mcm in basin.drowning:
        if upper == name and lower in built and built[lower].storage_mcm > greatest_mcm:
            return f"The reservoir of {lower} would drown it, and is worth more."
        if lower == name and upper in built and greatest_mcm < dam.min_mcm:
            return f"Its reservoir would drown {upper}, which is worth more."
    if rivals := [other for group in basin.alternatives if name in group for other in group if other in built]:
        return f"It is an alternative to {rivals[0]}, which is worth more."
    if basin.capital_budget is not None:
        return "The capital budget earns more elsewhere, or it does not pay."
    if alone is None:
        return "No size of it adds more benefit to the plan than it costs."
    return f"Alone it would gain {alone:.3g} {money} a year, but beside the chosen dams it adds less than it costs."
