"""The search for the best plan of a whole basin, river by river where they are independent."""

from dataclasses import replace

import numpy as np

from headpond.basin import network
from headpond.basin.ideal.model.base import Choice, Point
from headpond.basin.ideal.outcome import replay
from headpond.basin.ideal.search.branch_and_price import RiverSearch, SearchResult, Unproven
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.ideal.search.refine import Candidate, schedule_of
from headpond.basin.problem import Basin, Goal
from headpond.config.studies import Solver
from headpond.units import Array

_BRANCHING_WORK = 10  # Sites × years × branchings, for each of solver.rounds. It only bounds the work.
_SMALL = 12  # Sites × years, up to which a tight proof costs next to nothing.
# The shares of solver.gap that the search aims for. They are judgements.
_BEFORE_PROOF = 0.7
_WITH_PROOF = 0.9
_WITH_SMALL_PROOF = 0.25


def search(
    basin: Basin, goal: Goal, settings: Solver, clock: Clock, known: Candidate | None = None, proving: bool = False
) -> SearchResult:
    """`known` is a plan that already meets the goal's limits. Without `proving`, the bound is only an estimate."""
    parts = _independent_parts(basin, goal)
    if known:
        known = replace(known, score=goal.score(known.outcome.metric), duals={})
    rivers = [RiverSearch(part, goal, settings, clock, known if len(parts) == 1 else None) for part in parts]

    clock.news = lambda: _news(rivers)
    for river in rivers:
        river.start()
        if not river.branches and river.best is None:
            return SearchResult(None, -np.inf)
    clock.report()
    _narrow_gap(rivers, settings, clock)
    for river in rivers:
        if river.best and not river.best.duals:  # The known plan is still the best, and needs its marginal values.
            river.refine_from(river.best.choice, river.best.point)
    if proving:
        if all(river.best for river in rivers):
            _prove(rivers, settings, clock)
        return _joined(basin, goal, [river.result for river in rivers])
    estimated = _joined(basin, goal, [SearchResult(river.best, river.estimate) for river in rivers])
    return replace(estimated, unproven=tuple(river.unproven for river in rivers))


def prove_later(unproven: tuple[Unproven, ...], settings: Solver, clock: Clock) -> float:
    """The bound of a search that found a plan, and left its proof."""
    rivers = [RiverSearch.resumed(river, settings, clock) for river in unproven]
    clock.news = lambda: _news(rivers)
    _prove(rivers, settings, clock)
    return sum(river.result.bound for river in rivers)


def _independent_parts(basin: Basin, goal: Goal) -> list[Basin]:
    """The separate rivers, if the goal is a plain sum over them."""
    if goal.limits or not set(goal.weights) <= {"net_benefit", "capital"}:
        return [basin]
    return network.separate_rivers(basin)


def _narrow_gap(rivers: list[RiverSearch], settings: Solver, clock: Clock) -> None:
    """Branches where the estimate is furthest above the plan for the work, until all together are near enough."""
    waiting = list(rivers)
    work_left = most_work = settings.rounds * _BRANCHING_WORK
    while waiting:
        total = sum(river.best.score for river in rivers if river.best)
        excess = {river: river.estimate - river.best.score if river.best else np.inf for river in rivers}
        allowed_excess = _BEFORE_PROOF * settings.gap * abs(total) + 1e-7
        if sum(excess.values()) <= allowed_excess:
            return
        river = max(waiting, key=lambda river: excess[river] / river.site_years)
        if river.best:
            can_afford = work_left >= river.site_years
            target = river.best.score + allowed_excess / 4
        else:  # A river with no plan at all may work for twice as long.
            can_afford = work_left > -most_work
            target = -np.inf
        if can_afford and not clock.past(0.6) and river.branch(target):
            work_left -= river.site_years
            clock.report()
        else:
            waiting.remove(river)


def _prove(rivers: list[RiverSearch], settings: Solver, clock: Clock) -> None:
    """What the estimates leave of the gap is shared among the proofs, as each is quicker if it may be looser."""
    scores = {river: river.best.score for river in rivers if river.best}
    total = sum(scores.values())
    is_small = sum(river.site_years for river in rivers) <= _SMALL
    target = total + (_WITH_SMALL_PROOF if is_small else _WITH_PROOF) * settings.gap * abs(total)
    estimates = {river: max(river.estimate, score) for river, score in scores.items()}
    spare = target - sum(estimates.values())
    claims = {river: np.sqrt(river.site_years * (abs(estimate) + 1e-9)) for river, estimate in estimates.items()}
    for river in sorted(rivers, key=lambda river: claims[river]):
        own_spare = max(spare, 0.0) * claims[river] / sum(claims.values())
        river.prove(estimates[river] + own_spare)
        spare -= max(river.result.bound, scores[river]) - estimates[river]
        del claims[river]
        if claims:
            clock.report()


def _joined(basin: Basin, goal: Goal, results: list[SearchResult]) -> SearchResult:
    """The rivers' plans as one, if each has one, and the sum of their bounds."""
    bounds = [result.bound for result in results]
    bound = -np.inf if -np.inf in bounds else sum(bounds)
    plans = [result.best for result in results if result.best]
    if len(plans) < len(results):
        return SearchResult(None, bound)
    if len(plans) == 1:
        return SearchResult(plans[0], bound)
    choice = Choice(built=frozenset(), powered=frozenset())
    point: Point = {}
    duals: dict[tuple[str, str], Array] = {}
    for plan in plans:
        choice = Choice(
            built=choice.built | plan.choice.built,
            powered=choice.powered | plan.choice.powered,
            links=choice.links | plan.choice.links,
        )
        point |= plan.point
        duals |= plan.duals
    outcome = replay(basin, schedule_of(basin, choice, point))
    return SearchResult(Candidate(choice, point, outcome, goal.score(outcome.metric), duals), bound)


def _news(rivers: list[RiverSearch]) -> str:
    scores = [river.best.score for river in rivers if river.best]
    if len(scores) < len(rivers):
        return "no plan yet" if len(rivers) == 1 else f"{len(scores)} of {len(rivers)} rivers have a plan"
    likely = sum(river.result.bound if river.result.bound < np.inf else river.estimate for river in rivers)
    is_proven = all(river.result.bound < np.inf for river in rivers)
    label = "bound" if is_proven else "the bound may be near"
    return f"best plan {sum(scores):.5g} a year, {label} {max(likely, sum(scores)):.5g}"
