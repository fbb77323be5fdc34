"""Why a project has no plan: a smallest set of rules that cannot all hold, and how far each would have to give."""

import math
from dataclasses import replace

from headpond.basin.ideal.search.clock import Clock
from headpond.basin.ideal.search.rivers import search
from headpond.basin.problem import Basin, Goal
from headpond.config.studies import Solver
from headpond.errors import HeadpondError, InputError
from headpond.news import listener

Rule = tuple[str, str]
"""Its kind, and what it applies to."""


def _drowning_rule(pair: tuple[str, str, float]) -> Rule:
    lower, upper, _ = pair
    return "no drowning", f"{upper} by {lower}"


def _rules(basin: Basin) -> list[Rule]:
    rules = [("must_build", name) for name, dam in basin.dams.items() if dam.must_build and not dam.existing]
    rules += [("must_build", name) for name, link in basin.transfers.items() if link.must_build]
    for name, dam in basin.dams.items():
        if dam.forced and dam.min_release_mcm.any():
            rules.append(("the minimum flow", name))
    rules += [("alternatives", " or ".join(group)) for group in basin.alternatives]
    rules += dict.fromkeys(_drowning_rule(pair) for pair in basin.drowning + basin.shared_falls)
    if basin.capital_budget is not None:
        rules.append(("capital_budget", ""))
    rules += [("requirement", name) for name, need in basin.requirements.items() if need.priority == "hard"]
    return rules


def _keeping(basin: Basin, kept: list[Rule]) -> Basin:
    """The basin with only these of its rules."""
    dams = {}
    for name, dam in basin.dams.items():
        dams[name] = replace(dam, must_build=("must_build", name) in kept)
        if dam.forced and ("the minimum flow", name) not in kept:
            dams[name] = replace(dams[name], min_release_mcm=0 * dam.min_release_mcm)
    needs = {}
    for name, need in basin.requirements.items():
        needs[name] = need if ("requirement", name) in kept else replace(need, priority="none")
    return replace(
        basin,
        dams=dams,
        links={name: replace(link, must_build=("must_build", name) in kept) for name, link in basin.links.items()},
        requirements=needs,
        alternatives=tuple(group for group in basin.alternatives if ("alternatives", " or ".join(group)) in kept),
        drowning=tuple(pair for pair in basin.drowning if _drowning_rule(pair) in kept),
        shared_falls=tuple(pair for pair in basin.shared_falls if _drowning_rule(pair) in kept),
        capital_budget=basin.capital_budget if ("capital_budget", "") in kept else None,
    )


def _shortfall(basin: Basin, rule: Rule, settings: Solver) -> str:
    kind, name = rule
    if kind == "capital_budget":
        best = search(replace(basin, capital_budget=None), Goal({"capital": 1.0}), settings, Clock(settings)).best
        needed = f", where {best.outcome.metric('capital'):.4g} is needed" if best else ""
        return f"limits.capital_budget is {basin.capital_budget:g}{needed}"
    if kind != "requirement":
        return f"{kind}: {name}"
    need = basin.requirements[name]
    eased = replace(basin, requirements=basin.requirements | {name: replace(need, priority=1)})
    best = search(eased, Goal({"deficit:1": 1.0}), settings, Clock(settings)).best
    if best is None:
        return f"'{name}'"
    deficit = best.outcome.deficit(name)
    unit = "GWh" if need.kind == "firm_energy" else "mcm"
    share = deficit.sum() / (need.amount.sum() or 1)
    return f"'{name}' would be missed by {best.outcome.yearly(deficit):.4g} {unit} a year ({share:.1%})"


def explain_conflict(basin: Basin, settings: Solver) -> HeadpondError:
    """Drops each rule in turn, and leaves it out if there is still no plan. The rules that remain conflict."""

    def possible(rules: list[Rule]) -> bool:
        return search(_keeping(basin, rules), Goal({}), settings, Clock(settings)).best is not None

    conflict = _rules(basin)
    if possible(conflict):
        return HeadpondError("The requirements can be met, but the solvers found no best plan. Raise solver.rounds.")
    rules = list(conflict)
    for number, rule in enumerate(rules, 1):
        if hear := listener.get():
            hear(f"no plan keeps every rule; trying without rule {number} of {len(rules)}")
        others = [other for other in conflict if other != rule]
        if not possible(others):
            conflict = others
    if not conflict and search(_keeping(basin, []), Goal({}), settings, Clock(settings)).bound > -math.inf:
        return HeadpondError(
            "The solvers found no plan, though one may exist. Check that each existing dam's inflow covers its "
            "evaporation, or raise solver.rounds."
        )
    if not conflict:
        return InputError(
            "the existing dams",
            "their inflow cannot cover the evaporation above their lowest storage",
            "Check the inflows, hydrology.evaporation_mm, the dead storage and head_range.",
        )
    lines = "".join(f"\n  - {_shortfall(_keeping(basin, conflict), rule, settings)}" for rule in conflict)
    return InputError(
        "the project's requirements",
        "no plan meets them all",
        f"Ease one of these, or give it a numbered priority. Each figure assumes that the others hold:{lines}",
    )
