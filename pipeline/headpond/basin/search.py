"""The search for the best plan: a relaxation chooses dams and bounds the optimum, and each choice is refined."""

from dataclasses import dataclass, replace

import numpy as np

from headpond.basin.build import build_model
from headpond.basin.envelopes import Partition
from headpond.basin.model import Choice, Point, Relaxed
from headpond.basin.problem import Basin, Goal
from headpond.basin.refine import Candidate, better, refine, schedule_of
from headpond.basin.replay import replay
from headpond.basin.solvers.highs import maximise_model
from headpond.basin.steps import Steps, merge_alike
from headpond.config.studies import Solver

_SMALL = 150  # Sites × merged steps, up to which other sets of dams are tried too.
_OTHER_CHOICES = 3
_MOST_DETAILED = 200  # Built sites × merged steps, above which bounding the drawdown takes minutes.


@dataclass(frozen=True)
class Found:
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


def _propose(merged: Basin, steps: Steps, form: Relaxed, goal: Goal, settings: Solver) -> _Proposal | None:
    model = build_model(merged, steps, form, goal)
    solved = (
        None if model.contradicted else maximise_model(model.pyomo, max(settings.gap / 10, 1e-5), settings.time_limit_s)
    )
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


def _without_losers(basin: Basin, goal: Goal, best: Candidate, settings: Solver) -> Candidate:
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


def _finer(
    basin: Basin, name: str, partition: Partition, proposal: _Proposal, best: Candidate | None, detailed: bool
) -> Partition:
    point = best.point if best and name in best.choice.built and not partition.narrowed else proposal.point
    size, power = (float(point.get((kind, name), [0])[0]) for kind in ("size", "power"))
    return partition.finer(basin.dams[name], size, power, detailed)


def _search_whole(basin: Basin, goal: Goal, settings: Solver, known: Candidate | None) -> Found:
    merged, steps = merge_alike(basin)
    small = len(basin.dams) * len(steps.weight) <= _SMALL
    classes = 8 if len(steps.weight) <= _SMALL else 4
    partitions = {name: Partition.first(dam, classes) for name, dam in basin.dams.items()}
    found, tried, thorough = Found(known, np.inf), list[Choice](), settings.rounds > 1
    continuous = all(dam.sizes_mcm is None and not len(dam.yearly_cost.knots) for dam in basin.dams.values())

    def consider(proposal: _Proposal) -> Candidate | None:
        if proposal.choice in tried and continuous and found.best:
            return found.best
        tried.append(proposal.choice)
        candidate = refine(basin, goal, proposal.choice, proposal.point, settings.nlp, thorough)
        if candidate and "net_benefit" in goal.weights and (found.best is None or candidate.score > found.best.score):
            candidate = _without_losers(basin, goal, candidate, settings)
        return better(found.best, candidate)

    for round_ in range(settings.rounds):
        if (proposal := _propose(merged, steps, Relaxed(partitions), goal, settings)) is None:
            return replace(found, bound=found.best.score if found.best else -np.inf)
        found = Found(found.best, min(found.bound, proposal.bound), found.timed_out or proposal.timed_out)
        found = found if found.within(settings.gap / 4) else replace(found, best=consider(proposal))
        if found.within(settings.gap):
            return found
        detailed = len(proposal.choice.built) * len(steps.weight) <= _MOST_DETAILED
        finer = partitions | {
            name: _finer(basin, name, partitions[name], proposal, found.best, detailed)
            for name in proposal.choice.built
        }
        if finer == partitions or round_ + 1 == settings.rounds:
            break
        partitions = finer
    # Other sets of dams may still beat the best, or be feasible where the first was not.
    free = any(not dam.forced for dam in basin.dams.values())
    for _ in range(
        _OTHER_CHOICES if free and (found.best is None or (thorough and small and len(basin.timeline) <= _SMALL)) else 0
    ):
        proposal = _propose(merged, steps, Relaxed(partitions, tuple(choice.built for choice in tried)), goal, settings)
        if proposal is None or replace(found, bound=proposal.bound).within(settings.gap):
            break
        found = replace(found, best=consider(proposal))
    return found


def _rivers(basin: Basin, goal: Goal) -> list[Basin]:
    """The basin as separate rivers, if nothing ties them together."""
    mouth: dict[str, str] = {}
    for node, lower in reversed(basin.downstream.items()):
        mouth[node] = node if lower is None else mouth[lower]
    groups = [*basin.alternatives, *(need.places for need in basin.requirements.values())]
    tied = any(len({mouth[name] for name in group if name in mouth}) != 1 for group in groups)
    if tied or goal != Goal() or basin.capital_budget is not None:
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


def search(basin: Basin, goal: Goal, settings: Solver, known: Candidate | None = None) -> Found:
    """`known` is a plan that already meets the goal's limits."""
    if known:
        known = replace(known, score=goal.score(known.outcome.metric), duals={})
    rivers = _rivers(basin, goal)
    if len(rivers) == 1:
        return _search_whole(basin, goal, settings, known)
    parts = [_search_whole(river, goal, settings, None) for river in rivers]
    plans = [part.best for part in parts if part.best]
    bound, timed_out = sum(part.bound for part in parts), any(part.timed_out for part in parts)
    if len(plans) < len(parts):
        return Found(None, bound, timed_out)
    choice = Choice(
        *(frozenset().union(*(getattr(plan.choice, name) for plan in plans)) for name in ("built", "powered"))
    )
    point = {key: values for plan in plans for key, values in plan.point.items()}
    outcome = replay(basin, schedule_of(basin, choice, point))
    duals = {key: values for plan in plans for key, values in plan.duals.items()}
    return Found(Candidate(choice, point, outcome, goal.score(outcome.metric), duals), bound, timed_out)
