"""What a finished plan says of each site, with no further solve."""

from headpond.basin.problem import Basin, Works


def _why_it_stays(basin: Basin, name: str) -> str:
    dam = basin.dams[name]
    return "exists" if dam.existing else "must be built" if dam.must_build else "is worth more"


def clash(basin: Basin, built: dict[str, Works], name: str) -> str | None:
    """In words, why even the least dam at this site cannot stand beside these works."""
    dam = basin.dams[name]
    for lower, upper, greatest_mcm in basin.drowning_beside(built | {name: Works(0.0, dam.max_mw)}):
        if upper == name and lower in built and built[lower].storage_mcm > greatest_mcm:
            if dam.bypasses:
                return f"It would use some of the same fall as {lower}, which {_why_it_stays(basin, lower)}."
            return f"The reservoir of {lower} would drown it, and {_why_it_stays(basin, lower)}."
        if lower == name and upper in built and greatest_mcm < dam.min_mcm:
            if basin.dams[upper].bypasses:
                return f"It would use some of the same fall as {upper}, which {_why_it_stays(basin, upper)}."
            return f"Its reservoir would drown {upper}, which {_why_it_stays(basin, upper)}."
    return None


def why_rejected(basin: Basin, built: dict[str, Works], name: str, alone: float | None, money: str) -> str:
    if alone is not None and alone <= 0:
        loses = f"loses {-alone:.3g} {money} a year" if alone < -1e-9 else "gains nothing"
        return f"It does not pay: alone, at its best size, it {loses}."
    if reason := clash(basin, built, name):
        return reason
    if rivals := [other for group in basin.alternatives if name in group for other in group if other in built]:
        return f"It is an alternative to {rivals[0]}, which {_why_it_stays(basin, rivals[0])}."
    if basin.capital_budget is not None:
        return "The capital budget earns more elsewhere, or it does not pay."
    if alone is None:
        return "No size of it adds more benefit to the plan than it costs."
    return f"Alone it would gain {alone:.3g} {money} a year, but beside the chosen dams it adds less than it costs."
