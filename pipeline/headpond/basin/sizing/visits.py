"""Visits to the sites. Each finds the best design at each height, and so adds, drops or resizes a dam.

A site that is not built is first *screened*: its ladder is climbed by guesses and scans alone, on the rough years. If
no height comes near paying, it is *hopeless*, and is not visited until the plan's dams change.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from headpond.basin.simulator.rules import Scheme
from headpond.basin.sizing.climb import Climb
from headpond.basin.sizing.effort import Effort
from headpond.basin.sizing.ladder import Ladder, climb_ladder, displaced, largest_mcm
from headpond.basin.sizing.objective import FEW_SITES, Candidate, Objective, better, works_costs
from headpond.basin.sizing.rivers import Rivers
from headpond.basin.sizing.space import Space
from headpond.basin.sizing.turns import Turns

_FINALISTS = 25  # Generations, for the best two rungs and for having no dam.
# A site is hopeless if every height loses more than this share of its yearly cost: when screened, and when visited.
_SCREENED_LOSS = 0.25
_VISITED_LOSS = 0.06


def without_dams(scheme: Scheme, names: Iterable[str]) -> Scheme:
    gone = set(names)
    works = {name: sizes for name, sizes in scheme.works.items() if name not in gone}
    return replace(scheme, works=works, rules={name: scheme.rules[name] for name in works})


class Visits:
    """What the visits so far have found.

    ladders: each site's last.
    hopeless: sites, with the dams beside which they were found to be so.
    best_with: the best scheme with each set of dams that has been tried on whole rivers.
    """

    def __init__(self, turns: Turns, effort: Effort) -> None:
        self.basin = turns.basin
        self.ladders: dict[str, Ladder] = {}
        self.hopeless: dict[str, frozenset[str]] = {}
        self.best_with: dict[frozenset[str], Candidate] = {}
        self._turns = turns
        self._effort = effort

    def aside(self) -> "Visits":
        """For trying another plan. It starts from these ladders, and leaves them as they are."""
        other = Visits(self._turns, self._effort)
        other.ladders = dict(self.ladders)
        other.best_with = self.best_with
        return other

    def note(self, tried: list[Candidate]) -> None:
        for found in tried:
            dams = frozenset(found.scheme.works)
            self.best_with[dams] = better(self.best_with.get(dams, found), found)

    def best_without(self, name: str) -> Candidate:
        """Another site's ladder may have found a better way to do without this dam than its own visit did."""
        return better(
            self.ladders[name].without, *(found for dams, found in self.best_with.items() if name not in dams)
        )

    def _climb_ladder(self, objective: Objective, scheme: Scheme, names: list[str], share: float) -> Climb:
        name, *partners = names
        space = Space(objective, scheme, self._turns.with_rivals(scheme, names), new_plants=[name])
        effort = share * self._effort.share(space)
        step = 1.0 if share >= 0.5 else 0.6
        return climb_ladder(space, name, partners, effort, step, self._effort.next_seed(), self.ladders.get(name))

    def on_other_terms(self, ladder: Ladder, objective: Objective) -> Ladder:
        """The ladder climbed again for another objective, in which the other dams keep their sizes."""
        climb = self._climb_ladder(objective, ladder.space.scheme, [ladder.name], 0.3)
        return replace(ladder, space=climb.space, points=climb.points, rungs=climb.candidates())

    def _keep(self, ladder: Ladder, hopeful_loss: float) -> None:
        """The dams that a rung displaces have been refined, and it has not. So their cost counts with its own."""
        name, scheme = ladder.name, ladder.space.scheme
        self.ladders[name] = ladder
        self.hopeless.pop(name, None)
        if name in scheme.works:
            return
        for rung in ladder.rungs:
            yearly_cost = works_costs(self.basin, name, rung.scheme.works[name])[1]
            for other in displaced(self.basin, name, rung.scheme, scheme):
                yearly_cost += works_costs(self.basin, other, scheme.works[other])[1]
            if rung.score - ladder.without.score >= -hopeful_loss * yearly_cost:
                return
        self.hopeless[name] = frozenset(scheme.works)

    def _screen(self, objective: Objective, found: Candidate, names: list[str]) -> Candidate:
        climb = self._climb_ladder(objective, found.scheme, names, 0.0)
        self._keep(Ladder(names[0], climb.space, climb.points, climb.candidates(), found, found), _SCREENED_LOSS)
        return found

    def _visit(self, share: float, objective: Objective, found: Candidate, names: list[str]) -> Candidate:
        """The ladder, and then a search of all the variables from its best two rungs and from having no dam."""
        name, dam = names[0], self.basin.dams[names[0]]
        ladder = self._climb_ladder(objective, found.scheme, names, share)
        rungs = ladder.candidates()
        leaders = ladder.ranking()[:2]
        space = ladder.space
        if not any(name in rungs[rung].scheme.plants for rung in leaders):
            space = Space(objective, found.scheme, list(space.dams))

        starts = ladder.points[leaders]
        may_go = name in found.scheme.works and objective.aim.sizing and not dam.existing
        if may_go:
            starts = np.vstack([starts, space.point(without_dams(found.scheme, [name]))])
        finalists = self._effort.climb(space, starts, share * _FINALISTS, 0.5 if share >= 0.5 else 0.3).candidates()
        without = finalists[-1] if may_go else found
        if may_go and dam.forced:
            finalists.pop()
        best = better(found, *finalists[::-1])

        self._keep(Ladder(name, ladder.space, ladder.points, rungs, without, best), _VISITED_LOSS)
        if not objective.is_part:
            self.note([*finalists, *rungs])
        return best

    def _hopeful(self, rough: Rivers, scheme: Scheme, unbuilt: list[str]) -> list[str]:
        """A site may help to meet an obligation in a way that screening does not show. So then a few always are."""
        always = FEW_SITES if rough.has_obligations else 0
        if len(unbuilt) <= always:
            return unbuilt
        if unscreened := [name for name in unbuilt if self.hopeless.get(name) != scheme.works.keys()]:
            self._turns.one_by_one(rough, rough(scheme), unscreened, self._screen, with_partners=True)

        def loss(name: str) -> float:
            ladder = self.ladders[name]
            return float(f"{ladder.without.score - better(*ladder.rungs).score:.6g}")

        passed_over = set(sorted((name for name in unbuilt if name in self.hopeless), key=loss)[always:])
        return [name for name in unbuilt if name not in passed_over]

    def sweep(self, rivers: Rivers, rough: Rivers, found: Candidate, sites: list[str], share: float) -> Candidate:
        """Visits the dams among these sites, and then those of the others that may pay. `share` scales the work."""
        scheme, visit = found.scheme, partial(self._visit, share)
        changeable = set(self._turns.changeable(scheme))
        dams = [name for name in sites if name in scheme.works]
        dams = [name for name in dams if name in changeable or not self.basin.dams[name].existing]
        self._effort.sites = len(dams)
        found = self._turns.one_by_one(rivers, found, dams, visit, with_partners=True)
        if not rivers.aim.sizing:
            return found
        unbuilt = [name for name in sites if name not in scheme.works and largest_mcm(self.basin, name) >= 0]
        hopeful = self._hopeful(rough, found.scheme, unbuilt)
        self._effort.sites += len(hopeful)
        return self._turns.one_by_one(rivers, found, hopeful, visit, with_partners=True)
