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


def _rules(basin: Basin) -> list[Rule]:
    rules = [("must_build", name) for name, dam in basin.dams.items() if dam.must_build and not dam.existing]
    rules += [
        ("the minimum flow", name) for name, dam in basin.dams.items() if dam.forced and dam.min_release_mcm.any()
    ]
    rules += [("alternatives", " or ".join(group)) for group in basin.alternatives]
    pairs = dict.fromkeys(pair[:2] for pair in basin.drowning + basin.shared_falls)
    rules += [("no drowning", f"{upper} by {lower}") for lower, upper in pairs]
    rules += [("capital_budget", "")] * (basin.capital_budget is not None)
    return rules + [("requirement", name) for name, need in basin.requirements.items() if need.priority == "hard"]


def _keeping(basin: Basin, kept: list[Rule]) -> Basin:
    dams = {
        name: replace(
            dam,
            must_build=("must_build", name) in kept,
            min_release_mcm=dam.min_release_mcm * (not dam.forced or ("the minimum flow", name) in kept),
        )
        for name, dam in basin.dams.items()
    }
    return replace(
        basin,
        dams=dams,
        requirements={
            n: r if ("requirement", n) in kept else replace(r, priority="none") for n, r in basin.requirements.items()
        },
        alternatives=tuple(group for group in basin.alternatives if ("alternatives", " or ".join(group)) in kept),
        drowning=tuple(pair for pair in basin.drowning if ("no drowning", f"{pair[1]} by {pair[0]}") in kept),
        shared_falls=tuple(pair for pair in basin.shared_falls if ("no drowning", f"{pair[1]} by {pair[0]}") in kept),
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
    if (best := search(eased, Goal({"deficit:1": 1.0}), settings, Clock(settings)).best) is None:
        return f"'{name}'"
    deficit, unit = best.outcome.deficit(name), "GWh" if need.kind == "firm_energy" else "mcm"
    share = deficit.sum() / (need.amount.sum() or 1)
    return f"'{name}' would be missed by {best.outcome.yearly(deficit):.4g} {unit} a year ({share:.1%})"


def explain_conflict(basin: Basin, settings: Solver) -> HeadpondError:
    def possible(rules: list[Rule]) -> bool:
        return search(_keeping(basin, rules), Goal({}), settings, Clock(settings)).best is not None

    conflict = _rules(basin)
    if possible(conflict):
        return HeadpondError("The requirements can be met, but the solvers found no best plan. Raise solver.rounds.")
    for number, rule in enumerate(rules := list(conflict), 1):
        if hear := listener.get():
            hear(f"no plan keeps every rule; trying without rule {number} of {len(rules)}")
        if not possible(others := [other for other in conflict if other != rule]):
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
