"""Rounds of search on one river: a relaxation chooses dams and bounds the optimum, and each choice is refined."""

from dataclasses import dataclass, replace

import numpy as np

from headpond.basin.model.base import Choice, Point, Relaxed
from headpond.basin.model.build import build_model
from headpond.basin.model.envelopes import Partition
from headpond.basin.model.steps import Steps, merge_alike
from headpond.basin.problem import Basin, Goal
from headpond.basin.search.refine import TOLERANCE, Candidate, better, refine
from headpond.basin.solvers.highs import Effort, maximise_model
from headpond.config.studies import Solver
from headpond.units import Array

FEW_STEPS = 150
_OTHER_CHOICES = 3
_WORK = 1e6  # Nodes × variables of one mixed-integer solve: some ten seconds.
_MOST_DETAILED = 200  # Built sites × merged steps, above which bounding the drawdown takes minutes.


@dataclass(frozen=True)
class SearchResult:
    """The best plan, if any, and a bound on every plan's score. A bound of −∞ proves that there is none."""

    best: Candidate | None
    bound: float
    timed_out: bool = False

    def within(self, gap: float) -> bool:
        return self.best is not None and self.bound - self.best.score <= gap * abs(self.best.score) + 1e-7


@dataclass(frozen=True)
class _Proposal:
    choice: Choice
    point: Point
    bound: float
    timed_out: bool


def _propose(merged: Basin, steps: Steps, form: Relaxed, goal: Goal, effort: Effort) -> _Proposal | None:
    model = build_model(merged, steps, form, goal)
    solved = None if model.contradicted else maximise_model(model.pyomo, effort)
    if solved is None:
        return None
    values = model.point()
    built = frozenset(name for name in merged.dams if values["built", name][0] > 0.5)
    powered = frozenset(name for name in built if values.get(("power", name), [0])[0] > 1e-7)
    point = {key: array for key, array in values.items() if len(array) == 1 or key[0] == "harvest"}
    for (kind, owner), array in values.items():
        if kind == "storage":
            point[kind, owner] = np.r_[array[steps.first[steps.stands_for]], array[steps.last[steps.stands_for[-1]]]]
        elif kind in ("passing", "flow", "energy", "withdrawal", "deficit", "wetland_outflow"):
            point[kind, owner] = array[steps.stands_for]
    return _Proposal(Choice(built, powered), point, solved[0].bound / steps.years, solved[0].timed_out)


def without_losers(basin: Basin, goal: Goal, best: Candidate, settings: Solver) -> Candidate:
    """Try dropping each dam that does not pay for itself: the relaxation flatters marginal ones."""
    own: dict[str, float] = dict.fromkeys(best.choice.built, 0.0)
    for (kind, owner), amount in best.outcome.accounts().items():
        if kind in ("energy", "irrigation", "running", "works"):
            own[owner] += amount
    for name in sorted(own, key=lambda name: (own[name], name)):
        if own[name] < 0 and not basin.dams[name].forced:
            choice = Choice(best.choice.built - {name}, best.choice.powered - {name})
            best = better(best, refine(basin, goal, choice, best.point, settings.nlp, thorough=False)) or best
    return best


class RiverSearch:
    """Each round proposes a choice, refines it, and cuts the relaxation finer where the proposal lay."""

    def __init__(self, basin: Basin, goal: Goal, settings: Solver, known: Candidate | None, crowded: bool) -> None:
        self.basin, self.goal, self.settings, self.crowded = basin, goal, settings, crowded and len(basin.dams) > 1
        self.merged, self.steps = merge_alike(basin)
        classes = 8 if len(self.steps.weight) <= FEW_STEPS else 4
        self.partitions = {name: Partition.first(dam, classes, self.crowded) for name, dam in basin.dams.items()}
        self.found, self.spent = SearchResult(known, np.inf), False
        self._tried: list[tuple[Choice, Array]] = []
        self._last: _Proposal | None = None
        self._tabled = any(len(dam.yearly_cost.knots) for dam in basin.dams.values())
        tolerance, work = (settings.gap / 3, _WORK / 4) if self.crowded else (settings.gap / 10, _WORK)
        self._effort = Effort(max(tolerance, 1e-5), settings.time_limit_s, work)

    def _consider(self, proposal: _Proposal) -> None:
        best = self.found.best
        sizes = np.array([proposal.point["size", name][0] for name in sorted(proposal.choice.built)])
        # On smooth curves, the refinement finds the same sizes from any start.
        reach = 0.03 if self._tabled else np.inf
        if best and any(c == proposal.choice and (abs(s - sizes) <= reach * (s + 1e-9)).all() for c, s in self._tried):
            return
        self._tried.append((proposal.choice, sizes))
        thorough = self.settings.rounds > 1 and not self.crowded
        candidate = refine(self.basin, self.goal, proposal.choice, proposal.point, self.settings.nlp, thorough)
        if candidate and "net_benefit" in self.goal.weights and (best is None or candidate.score > best.score):
            candidate = without_losers(self.basin, self.goal, candidate, self.settings)
        self.found = replace(self.found, best=better(best, candidate))

    def _finer(self, proposal: _Proposal) -> dict[str, Partition]:
        best, finer = self.found.best, dict(self.partitions)
        detailed = len(proposal.choice.built) * len(self.steps.weight) <= (12 if self.crowded else _MOST_DETAILED)
        for name in proposal.choice.built:
            point = best.point if best and name in best.choice.built and not finer[name].narrowed else proposal.point
            size, power = (float(point.get((kind, name), [0])[0]) for kind in ("size", "power"))
            finer[name] = finer[name].finer(self.basin.dams[name], size, power, detailed)
        return finer

    def next_round(self) -> None:
        if self._last:
            finer = self._finer(self._last)
            self.spent, self.partitions = finer == self.partitions, finer
        if self.spent:
            return
        found, floor = self.found, -np.inf
        if found.best and not self._tabled:  # All that is left is to prove the gap, and a floor makes that quicker.
            floor = found.best.score + 0.98 * self.settings.gap * abs(found.best.score)
        effort = replace(self._effort, floor=floor * self.steps.years)
        self._last = _propose(self.merged, self.steps, Relaxed(self.partitions), self.goal, effort)
        if self._last is None:
            self.found, self.spent = replace(found, bound=max(floor, found.best.score if found.best else floor)), True
            return
        self.found = SearchResult(
            found.best, min(found.bound, self._last.bound), found.timed_out or self._last.timed_out
        )
        if not self.found.within(self.settings.gap / 4):
            self._consider(self._last)

    def _adopt(self, choice: Choice, point: Point) -> Candidate | None:
        candidate = refine(self.basin, self.goal, choice, point, self.settings.nlp, thorough=False)
        if candidate and "net_benefit" in self.goal.weights:
            return without_losers(self.basin, self.goal, candidate, self.settings)
        return candidate

    def try_every_dam(self) -> None:
        """The relaxation flatters a few dams, so a requirement may need more than it ever proposes."""
        basin, built = self.basin, set[str]()
        if self._last is None or all(dam.forced for dam in basin.dams.values()):
            return
        rivals = [*basin.alternatives, *((lower, upper) for lower, upper, _ in basin.drowning)]
        for name in sorted(basin.dams, key=lambda name: (not basin.dams[name].forced, -basin.dams[name].max_mcm)):
            if basin.dams[name].forced or not any(name in group and built & set(group) for group in rivals):
                built.add(name)
        point = self._last.point | {("passing", node): flow for node, flow in basin.natural_mcm.items()}
        for name in built:
            dam = basin.dams[name]
            point |= {("size", name): np.array([dam.max_mcm]), ("power", name): np.array([dam.max_mw])}
            point["storage", name] = np.full(len(basin.timeline) + 1, dam.max_mcm)
        choice = Choice(frozenset(built), frozenset(name for name in built if basin.dams[name].max_mw))
        self.found = replace(self.found, best=better(self.found.best, self._adopt(choice, point)))

    def rework_known(self) -> None:
        """A plan kept from another goal has no marginal values for this one, and may hold dams that it can spare."""
        if (known := self.found.best) is None or known.duals:
            return
        fresh = self._adopt(known.choice, known.point)
        if fresh and fresh.score >= known.score - 10 * TOLERANCE * (abs(known.score) + 1e-3):
            self.found = replace(self.found, best=fresh)

    def try_other_choices(self) -> None:
        """Other sets of dams may beat the best, or be feasible where the first was not."""
        free = any(not dam.forced for dam in self.basin.dams.values())
        for _ in range(_OTHER_CHOICES * free * (self.found.bound > -np.inf)):
            form = Relaxed(self.partitions, tuple({choice.built: None for choice, _ in self._tried}))
            proposal = _propose(self.merged, self.steps, form, self.goal, self._effort)
            if proposal is None or replace(self.found, bound=proposal.bound).within(self.settings.gap):
                break
            self._consider(proposal)
