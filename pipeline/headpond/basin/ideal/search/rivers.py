"""The search for the best plan of a whole basin, river by river where they are independent."""

from dataclasses import replace

import numpy as np

from headpond.basin import network
from headpond.basin.ideal.model.base import Choice
from headpond.basin.ideal.outcome import replay
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.ideal.search.refine import Candidate, schedule_of
from headpond.basin.ideal.search.rounds import RiverSearch, SearchResult
from headpond.basin.problem import Basin, Goal
from headpond.config.studies import Solver

_SPLIT_WORK = 10  # Sites × years × splits, for each of solver.rounds. It only bounds the work.
_SMALL = 12  # Sites × years, up to which a tight proof costs next to nothing.
_BEFORE_PROOF, _WITH_PROOF = 0.7, 0.9  # Of solver.gap.


def _independent_parts(basin: Basin, goal: Goal) -> list[Basin]:
    """The separate rivers, if the goal is a plain sum over them."""
    if goal.limits or not set(goal.weights) <= {"net_benefit", "capital"}:
        return [basin]
    return network.separate_rivers(basin)


def _joined(basin: Basin, goal: Goal, parts: list[SearchResult]) -> SearchResult:
    plans = [part.best for part in parts if part.best]
    bound = -np.inf if any(part.bound == -np.inf for part in parts) else sum(part.bound for part in parts)
    if len(parts) == 1 or len(plans) < len(parts):
        return SearchResult(plans[0] if len(plans) == len(parts) else None, bound)
    choice = Choice(*(frozenset().union(*(getattr(plan.choice, n) for plan in plans)) for n in ("built", "powered")))
    point = {key: values for plan in plans for key, values in plan.point.items()}
    outcome = replay(basin, schedule_of(basin, choice, point))
    duals = {key: values for plan in plans for key, values in plan.duals.items()}
    return SearchResult(Candidate(choice, point, outcome, goal.score(outcome.metric), duals), bound)


def _narrow(rivers: list[RiverSearch], settings: Solver, clock: Clock) -> None:
    """Splits where the estimate is furthest above the plan for the work, until all together are near enough."""
    waiting, work_left = list(rivers), settings.rounds * _SPLIT_WORK
    while waiting:
        total = sum(river.best.score for river in rivers if river.best)
        excess = {river: river.estimate - river.best.score if river.best else np.inf for river in rivers}
        allowed = _BEFORE_PROOF * settings.gap * abs(total) + 1e-7
        if sum(excess.values()) <= allowed:
            return
        river = max(waiting, key=lambda river: excess[river] / river.split_work)
        # A river with no plan at all may work on for longer.
        can_afford = work_left >= river.split_work if river.best else work_left > -settings.rounds * _SPLIT_WORK
        enough = river.best.score + allowed / 4 if river.best else -np.inf
        if can_afford and not clock.past(0.6) and river.split(enough):
            work_left -= river.split_work
            clock.report()
        else:
            waiting.remove(river)


def _prove(rivers: list[RiverSearch], settings: Solver, clock: Clock) -> None:
    """What the estimates leave of the gap is shared among the proofs, as each would be quicker for it."""
    scores = {river: river.best.score for river in rivers if river.best}
    share = 0.25 if sum(river.split_work for river in rivers) <= _SMALL else _WITH_PROOF
    highest = sum(scores.values()) + share * settings.gap * abs(sum(scores.values()))
    estimates = {river: max(river.estimate, score) for river, score in scores.items()}
    spare = highest - sum(estimates.values())
    claims = {river: np.sqrt(river.split_work * (abs(estimate) + 1e-9)) for river, estimate in estimates.items()}
    for river in sorted(rivers, key=claims.__getitem__):
        river.prove(estimates[river] + max(spare, 0.0) * claims[river] / sum(claims.values()))
        spare -= max(river.result.bound, scores[river]) - estimates[river]
        del claims[river]
        if claims:
            clock.report()


def _news(rivers: list[RiverSearch]) -> str:
    scores = [river.best.score for river in rivers if river.best]
    if len(scores) < len(rivers):
        return "no plan yet" if len(rivers) == 1 else f"{len(scores)} of {len(rivers)} rivers have a plan"
    bounds = [river.result.bound for river in rivers]
    likely = sum(bound if bound < np.inf else river.estimate for river, bound in zip(rivers, bounds, strict=True))
    bound = "bound" if max(bounds) < np.inf else "the bound may be near"
    return f"best plan {sum(scores):.5g} a year, {bound} {max(likely, sum(scores)):.5g}"


def search(
    basin: Basin, goal: Goal, settings: Solver, clock: Clock, known: Candidate | None = None, proving: bool = False
) -> SearchResult:
    """`known` is a plan that already meets the goal's limits. Without `proving`, the bound is only an estimate."""
    basins = _independent_parts(basin, goal)
    if known:
        known = replace(known, score=goal.score(known.outcome.metric), duals={})
    rivers = [RiverSearch(part, goal, settings, clock, known if len(basins) == 1 else None) for part in basins]

    clock.news = (lambda: _news(rivers)) if proving else None
    for river in rivers:
        river.start()
        if not river.branches and river.best is None:
            return SearchResult(None, -np.inf)
    clock.report()
    _narrow(rivers, settings, clock)
    for river in rivers:
        if river.best and not river.best.duals:
            river.adopt(river.best.choice, river.best.point)
    if proving and all(river.best for river in rivers):
        _prove(rivers, settings, clock)
    parts = [river.result if proving else SearchResult(river.best, river.estimate) for river in rivers]
    return _joined(basin, goal, parts)
