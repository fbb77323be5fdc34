"""The search for the best plan of a whole basin, river by river where they are independent."""

from dataclasses import replace

import numpy as np

from headpond.basin.model.base import Choice, Relaxed
from headpond.basin.model.build import build_model
from headpond.basin.operation.outcome import replay
from headpond.basin.problem import Basin, Goal
from headpond.basin.search.refine import Candidate, better, refine, schedule_of
from headpond.basin.search.rounds import FEW_STEPS, RiverSearch, SearchResult, without_losers
from headpond.basin.solvers.highs import Effort, maximise_model
from headpond.config.studies import Solver

_FEW_SITES = 12  # Above this, a river's relaxation is kept coarser, and is solved less exactly.
_NEAR_BUDGET = 0.08


def _unsettled(rivers: list[RiverSearch], gap: float) -> list[RiverSearch]:
    """The rivers that hold most of the gap, if the whole is not yet within it."""
    if lacking := [river for river in rivers if river.found.best is None]:
        return lacking
    scores = np.array([river.found.best.score for river in rivers if river.found.best])
    gaps, allowed = np.array([river.found.bound for river in rivers]) - scores, gap * abs(scores.sum()) + 1e-7
    by_gap = np.argsort(gaps, kind="stable")
    return [rivers[i] for i in by_gap[np.cumsum(gaps[by_gap]) > allowed / 4]] if gaps.sum() > allowed else []


def _rivers(basin: Basin, goal: Goal) -> list[Basin]:
    """The basin as separate rivers, if nothing ties them together."""
    mouth: dict[str, str] = {}
    for node, lower in reversed(basin.downstream.items()):
        mouth[node] = node if lower is None else mouth[lower]
    groups = [*basin.alternatives, *(need.places for need in basin.requirements.values())]
    tied = any(len({mouth[name] for name in group if name in mouth}) != 1 for group in groups)
    if tied or goal.limits or not set(goal.weights) <= {"net_benefit", "capital"} or basin.capital_budget is not None:
        return [basin]

    def river(outlet: str) -> Basin:
        return replace(
            basin,
            downstream={node: lower for node, lower in basin.downstream.items() if mouth[node] == outlet},
            local_mcm={node: local for node, local in basin.local_mcm.items() if mouth[node] == outlet},
            dams={name: dam for name, dam in basin.dams.items() if mouth[name] == outlet},
            requirements={n: r for n, r in basin.requirements.items() if outlet in map(mouth.get, r.places)},
            farms={name: farm for name, farm in basin.farms.items() if mouth[farm.at] == outlet},
            release_damage_per_m3={n: d for n, d in basin.release_damage_per_m3.items() if mouth[n] == outlet},
            regions={name: region for name, region in basin.regions.items() if mouth[region.at] == outlet},
        )

    return [river(node) for node, lower in basin.downstream.items() if lower is None]


def _by_pricing_capital(basin: Basin, settings: Solver) -> SearchResult | None:
    """A price on capital, in place of the budget, sets the rivers free of each other (a Lagrangian relaxation)."""
    assert basin.capital_budget is not None
    whole = RiverSearch(basin, Goal(), settings, None, crowded=True)
    model = build_model(whole.merged, whole.steps, Relaxed(whole.partitions), Goal())
    if model.contradicted or (solved := maximise_model(model.pyomo, Effort(branch=False))) is None:
        return None
    price = abs(solved[1].get(id(model.constraints["capital_budget", ""].get(0)), 0.0)) / whole.steps.years
    budget, best, bound, timed_out = basin.capital_budget, None, solved[0].bound / whole.steps.years, False
    too_low, too_high = 0.0, np.inf
    for _ in range(settings.rounds):
        priced = Goal({"net_benefit": 1.0, "capital": price})
        free = search(replace(basin, capital_budget=None), priced, in_one_round(settings))
        if free.best is None:
            break
        best = better(best, refine(basin, Goal(), free.best.choice, free.best.point, settings.nlp, False))
        bound, timed_out = min(bound, free.bound + price * budget), timed_out or free.timed_out
        spent = free.best.outcome.metric("capital")
        if not price or abs(spent - budget) <= _NEAR_BUDGET * budget:
            break
        too_low, too_high = (price, too_high) if spent > budget else (too_low, price)
        bracketed = too_low and np.isfinite(too_high)
        price = (too_low + too_high) / 2 if bracketed else price * min(max(spent / (budget or 1), 0.3), 3) ** 0.5
    return SearchResult(without_losers(basin, Goal(), best, settings), bound, timed_out) if best else None


def in_one_round(settings: Solver) -> Solver:
    """For the many side solves of a study, which need a plan but no tight bound."""
    return settings.model_copy(update={"rounds": 1})


def search(basin: Basin, goal: Goal, settings: Solver, known: Candidate | None = None) -> SearchResult:
    """`known` is a plan that already meets the goal's limits."""
    if known:
        known = replace(known, score=goal.score(known.outcome.metric), duals={})
    basins, few = _rivers(basin, goal), len(basin.dams) <= _FEW_SITES
    tied_by_budget = (
        not few and goal == Goal() and len(_rivers(replace(basin, capital_budget=None), goal)) > len(basins)
    )
    if tied_by_budget and (found := _by_pricing_capital(basin, settings)):
        return found
    rivers = [RiverSearch(part, goal, settings, known if len(basins) == 1 else None, not few) for part in basins]
    for _ in range(settings.rounds if few else max(settings.rounds - 1, 1)):
        for river in _unsettled(rivers, settings.gap):
            river.next_round()
    for river in rivers if goal.weights == Goal().weights else ():
        river.rework_known()
    for river in _unsettled(rivers, settings.gap):
        if river.found.best is None or any(metric.startswith("deficit") for metric in goal.weights):
            river.try_every_dam()
        if river.found.best is None or (few and settings.rounds > 1 and len(basin.timeline) <= FEW_STEPS):
            river.try_other_choices()
    parts = [river.found for river in rivers]
    if len(parts) == 1:
        return parts[0]
    plans = [part.best for part in parts if part.best]
    bound, timed_out = sum(part.bound for part in parts), any(part.timed_out for part in parts)
    if len(plans) < len(parts):
        return SearchResult(None, bound, timed_out)
    choice = Choice(
        *(frozenset().union(*(getattr(plan.choice, name) for plan in plans)) for name in ("built", "powered"))
    )
    point = {key: values for plan in plans for key, values in plan.point.items()}
    outcome = replay(basin, schedule_of(basin, choice, point))
    duals = {key: values for plan in plans for key, values in plan.duals.items()}
    return SearchResult(Candidate(choice, point, outcome, goal.score(outcome.metric), duals), bound, timed_out)
