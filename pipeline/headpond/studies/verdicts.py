"""What a finished plan says of each site, with no further solve."""

from typing import TYPE_CHECKING

from headpond.basin.problem import Basin, Works, capital_by_work
from headpond.names import in_words

if TYPE_CHECKING:  # They bring in the solvers, which a DEM's tables never need.
    from headpond.basin.figures import Figures
    from headpond.basin.sizing.heights import Height
    from headpond.basin.sizing.objective import Limit
    from headpond.basin.sizing.rejected import Rejected
    from headpond.studies.worth import Alone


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


def limit_in_words(limit: "Limit") -> str:
    return {"budget": "the budget", "irrigation": f"irrigation at {limit.name}"}.get(limit.kind, limit.name)


def what_bars(site: "Rejected | None", money: str) -> str | None:
    """In words, to follow the site's name: the limit that keeps out a dam that would pay."""
    if site is None or site.gain <= 0 or not site.worse:
        return None
    gain = f"would add {site.gain:.3g} {money} a year"
    if shorter := [limit_in_words(limit) for limit in site.worse if limit.kind != "budget"]:
        silted = "once it has silted up, " * site.is_silted
        return f"{gain}, but {silted}it would leave {in_words(shorter)} shorter than with no dam there."
    return f"{gain}, but the capital budget has no room for it."


def as_a_substitute(plan: "Figures", name: str, heights: "list[Height]") -> str:
    """A sentence for a site that could meet the targets in a chosen dam's place, but at a greater cost. Else none."""
    rivals = plan.basin.rivals(name)
    able = [row for row in heights if row.displaced and not row.missed and rivals.isdisjoint(row.displaced)]
    if not able or (best := max(able, key=lambda row: row.gain)).gain >= 0:
        return ""
    return f" It could meet the targets in place of {in_words(list(best.displaced))}, but at a greater cost."


def is_over_budget(plan: "Figures", name: str, site: "Alone | Rejected | None") -> bool:
    """Whether the budget has no room for the site beside the plan: as it is shown or, if it is not, at its largest."""
    basin, dam = plan.basin, plan.basin.dams[name]
    if basin.capital_budget is None:
        return False
    works = site.works if site else Works(dam.max_mcm, dam.usual_mw, dam.max_ha)
    return (
        sum(capital_by_work(basin, plan.works | {name: works}, plan.farm_ha, plan.link_m3s).values())
        > basin.capital_budget
    )


def why_rejected(
    plan: "Figures", name: str, alone: "Alone | None", beside: "Rejected | None", timed_out: bool, money: str
) -> str:
    """`alone` is the site with no other new dam, and `beside` with those that are built."""
    basin, built = plan.basin, plan.works
    if reason := what_bars(beside, money):
        return f"It {reason}"
    if alone and alone.gain <= 0:
        loses = f"loses {-alone.gain:.3g} {money} a year" if alone.gain < -1e-9 else "gains nothing"
        return f"It does not pay: alone, at its {'best' if alone.is_best else 'most plausible'} size, it {loses}."
    if reason := clash(basin, built, name):
        return reason
    if rivals := [other for group in basin.alternatives if name in group for other in group if other in built]:
        return f"It is an alternative to {rivals[0]}, which {_why_it_stays(basin, rivals[0])}."
    if timed_out and not (alone or beside):
        return "A time limit may have ended the search before this site was tried."
    if is_over_budget(plan, name, alone or beside):
        return "The capital budget earns more elsewhere" + ("." if alone else ", or it does not pay.")
    if alone:
        gain = f"{alone.gain:.3g} {money} a year"
        return f"Alone it would gain {gain}, but beside the chosen dams it adds less than it costs."
    if beside and beside.gain < -1e-9:
        return f"It does not pay: at its most plausible size it would cost the plan {-beside.gain:.3g} {money} a year."
    return "No size of it adds more benefit to the plan than it costs."
