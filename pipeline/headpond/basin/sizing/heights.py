"""The sizing from start to end: the search, a last choice by whole lives, and what each dam's heights would add."""

from dataclasses import dataclass, field, replace

import numpy as np

from headpond.basin.problem import Works
from headpond.basin.simulator.rules import Scheme
from headpond.basin.sizing.ladder import Ladder, displaced
from headpond.basin.sizing.lives import FEW_LIVES, lived
from headpond.basin.sizing.objective import BUDGET, Candidate, Limit, better, works_costs
from headpond.basin.sizing.rejected import Rejected, most_plausible, rejected_site
from headpond.basin.sizing.search import Search
from headpond.basin.sizing.turns import VERY_MANY_DAMS

_NEAR = 0.03  # Of a dam's yearly cost and its gain. The estimate is seldom further out between two of its heights.
_MOST_NEAR = 4
_SAME_HEIGHT = 0.005  # Of a site's range.


@dataclass(frozen=True)
class Height:
    """A dam's design, and what it adds in a year to the plan without it. `missed` has the whole plan's limits."""

    works: Works
    capital: float
    plan_capital: float  # Of all the works that were sized along with it.
    gain: float
    missed: tuple[Limit, ...]
    displaced: tuple[str, ...]  # The plan's dams that would have to go, or be lowered.
    is_chosen: bool = False


@dataclass(frozen=True)
class LinkWorth:
    """The best plan with a transfer, against the best without it, which misses the limits `needed_for` by more."""

    capacity_m3s: float
    gain: float
    needed_for: tuple[Limit, ...]


@dataclass(frozen=True)
class Sized:
    scheme: Scheme
    heights: dict[str, list[Height]]
    rejected: dict[str, Rejected]
    work: float  # As in Simulator.run_work.
    links: dict[str, LinkWorth] = field(default_factory=dict)  # Of each transfer that was left to the plan.


def _size_mcm(ladder: Ladder, found: Candidate) -> float:
    works = found.scheme.works.get(ladder.name)
    return works.storage_mcm if works else 0.0


def _other_heights(ladder: Ladder, plan: Candidate) -> list[Candidate]:
    """The best rung at each size, but for the plan's own."""
    position = ladder.space.dams[ladder.name].size_position
    by_size: dict[float, Candidate] = {}
    for rung in ladder.rungs:
        size_mcm = _size_mcm(ladder, rung)
        apart = abs(position(size_mcm) - position(_size_mcm(ladder, plan)))
        if ladder.name not in plan.scheme.works or apart > _SAME_HEIGHT:
            by_size[size_mcm] = better(by_size.get(size_mcm, rung), rung)
    return list(by_size.values())


def _near_rivals(search: Search, ladder: Ladder, plan: Candidate) -> list[Candidate]:
    """The other heights, and having no dam, if they come so near the best that whole lives may prefer them."""
    name, best = ladder.name, ladder.best
    rivals = _other_heights(ladder, plan)
    if name in plan.scheme.works and not search.basin.dams[name].forced:
        rivals.append(search.visits.best_without(name))
    near = []
    for rival in sorted(rivals, key=lambda rival: round((best.score - rival.score) / best.turnover, 9)):
        designs = [found.scheme.works[name] for found in (best, rival) if name in found.scheme.works]
        yearly_cost = max((works_costs(search.basin, name, works)[1] for works in designs), default=0.0)
        if best.score - rival.score < _NEAR * (yearly_cost + abs(best.value - ladder.without.value)):
            near.append(rival)
    return near[:_MOST_NEAR]


def _by_whole_lives(search: Search, ladder: Ladder, plan: Candidate) -> tuple[Candidate, list[Candidate]]:
    """The `plan`, or a rival that proves better, and all of them with a dam here. Each has been lived."""
    tried = [plan]
    for rival in _near_rivals(search, ladder, plan):
        whole = lived(search, search.exact(rival.scheme))
        tried.append(lived(search, search.finish(rival.scheme)) if whole.value > plan.value else whole)
    return better(*tried), [found for found in tried if ladder.name in found.scheme.works]


def _corrected(search: Search, ladder: Ladder, rungs: list[Candidate], known: list[Candidate]) -> list[Candidate]:
    """Each rung with its value over whole lives, if that is `known`. Else its estimate is corrected.

    The errors of the least rung, the middle one and the greatest are measured, and the rest are read off by size.
    """
    rungs = sorted(rungs, key=lambda rung: _size_mcm(ladder, rung))
    by_size = {_size_mcm(ladder, found): found for found in known}
    errors = {}
    for number, rung in enumerate(rungs):
        size_mcm = _size_mcm(ladder, rung)
        if size_mcm in by_size:
            errors[size_mcm] = by_size[size_mcm].value - rung.value
        elif number in (0, len(rungs) // 2, len(rungs) - 1):
            errors[size_mcm] = lived(search, rung, FEW_LIVES).value - rung.value
    corrected = []
    for rung in rungs:
        size_mcm = _size_mcm(ladder, rung)
        error = float(np.interp(size_mcm, list(errors), list(errors.values())))
        corrected.append(by_size.get(size_mcm, replace(rung, value=rung.value + error)))
    return corrected


def _displaced(ladder: Ladder, rung: Candidate, plan: Candidate) -> tuple[str, ...]:
    """The plan's dams that are in the rung's way, or whose work it takes over."""
    in_the_way = displaced(ladder.space.objective.basin, ladder.name, rung.scheme, plan.scheme)
    replaced = ladder.space.scheme.works.keys() - rung.scheme.works.keys()
    return tuple(other for other in plan.scheme.works if other in in_the_way or other in replaced)


def _heights(search: Search, ladder: Ladder, plan: Candidate, known: list[Candidate] | None) -> list[Height]:
    """By whole lives, of which some may be `known`. With None, they are the ladder's own estimates."""
    name, without, rungs = ladder.name, ladder.without, _other_heights(ladder, plan)
    is_built = name in plan.scheme.works
    if known is not None:
        rungs = _corrected(search, ladder, rungs, known)
        without = search.visits.best_without(name) if is_built else without
        without = lived(search, without, None if is_built or known else FEW_LIVES)
    elif is_built:
        among = ladder.best.scheme  # The other dams as they were when it was climbed.
        own = replace(
            among,
            works=among.works | {name: plan.scheme.works[name]},
            rules=among.rules | {name: plan.scheme.rules[name]},
        )
        plan = replace(plan, value=ladder.space.objective(own).value)
    rows = []
    for rung in [*rungs, plan] if is_built else rungs:
        works = rung.scheme.works[name]
        capital, _ = works_costs(search.basin, name, works)
        gone = () if rung is plan else _displaced(ladder, rung, plan)
        gain = rung.value - without.value
        rows.append(Height(works, capital, rung.measures["capital"], gain, tuple(rung.missed), gone, rung is plan))
    return sorted(rows, key=lambda row: row.works.storage_mcm)


def _with_a_plant(search: Search, ladder: Ladder, plan: Candidate) -> Candidate:
    """A weir that must be built has no purpose but its plant, so it gets one even if that does not pay."""
    name, dam = ladder.name, search.basin.dams[ladder.name]
    works = plan.scheme.works.get(name)
    if not (works and dam.needs_a_plant) or works.power_mw or works.irrigation_ha:
        return plan
    plausible = most_plausible(ladder).scheme.works[name]
    tried = search.exact(replace(plan.scheme, works=plan.scheme.works | {name: plausible}))
    keeps_its_fall = not search.basin.rivals(name) & plan.scheme.works.keys()
    return lived(search, tried) if keeps_its_fall and not tried.misses_more_than(plan) else plan


def _beyond_the_budget(search: Search, ladder: Ladder) -> Ladder:
    """At a height that the budget cannot buy, the search came as near to it as it could, with a bare dam.

    So such a rung is shown as it would be built.
    """
    if ladder.space.objective.is_part or not any(BUDGET in rung.missed for rung in ladder.rungs):
        return ladder
    free = search.without_budget(ladder)
    affordable = [row for row, rung in enumerate(ladder.rungs) if BUDGET not in rung.missed]
    highest_mcm = max((_size_mcm(ladder, ladder.rungs[row]) for row in affordable), default=-1.0)
    dearer = [rung.scheme for rung in free.rungs if _size_mcm(ladder, rung) > highest_mcm]
    points = np.vstack([ladder.points[affordable], *map(ladder.space.point, dearer)])
    return replace(ladder, points=points, rungs=ladder.space.candidates(points, ladder.space.scores(points)))


def size_works(search: Search, start: Scheme) -> Sized:
    """A ladder that was climbed on a part of the river has only its estimates."""
    plan = search.finish(search.best(start).scheme)
    if not search.aim.sizing:
        return Sized(plan.scheme, {}, {}, search.exact.tally.work)
    ladders = [ladder for name, ladder in search.visits.ladders.items() if not search.basin.dams[name].existing]
    on_whole_rivers = [ladder for ladder in ladders if not ladder.space.objective.is_part]
    if len(plan.scheme.works) > VERY_MANY_DAMS:
        on_whole_rivers = []
    if on_whole_rivers:
        plan = lived(search, plan)
    known = {}
    for ladder in on_whole_rivers:
        plan, known[ladder.name] = _by_whole_lives(search, ladder, plan)

    ladders = [_beyond_the_budget(search, ladder) for ladder in ladders]
    heights = {ladder.name: _heights(search, ladder, plan, known.get(ladder.name)) for ladder in ladders}
    for ladder in ladders:  # Afterwards, as the other dams' heights were tried without such a plant.
        if (with_plant := _with_a_plant(search, ladder, plan)) is not plan:
            plan = with_plant
            heights[ladder.name] = _heights(search, ladder, plan, known.get(ladder.name))
    unbuilt = [ladder for ladder in ladders if ladder.name not in plan.scheme.works]
    rejected = {ladder.name: rejected_site(search, ladder) for ladder in unbuilt}
    return Sized(plan.scheme, heights, rejected, search.exact.tally.work)
