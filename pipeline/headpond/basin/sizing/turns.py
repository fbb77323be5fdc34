"""Which dams change together, and on how much of the river they are judged.

A few dams change all at once, on the whole river. Many take turns, each on its own stretch (parts.py), and the whole
river is run now and then to check what the stretches have found.
"""

from collections.abc import Callable

from headpond.basin import network
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.simulator.rules import Scheme
from headpond.basin.sizing.objective import Candidate, Objective
from headpond.basin.sizing.parts import Parts
from headpond.basin.sizing.rivers import Rivers
from headpond.basin.sizing.variables import live_variables
from headpond.units import Array

_FEW_DAMS = 4  # Up to these with any variable, all change together.
_MANY_DAMS = 6  # Among more, a dam is judged on its own stretch.
VERY_MANY_DAMS = 18
_PARTNERS = 2  # Among many dams, how many that share a target with one may change along with it.
_CHECKS = 40  # How often the whole river is run while the dams have one turn each.

Improve = Callable[[Objective, Candidate, list[str]], Candidate]
"""Makes a candidate better by changing these dams."""


class Turns:
    """`sites` are all the basin's, from upstream downwards. `water_values` are as `Parts` takes them."""

    def __init__(self, rivers: Rivers, water_values: dict[str, Array], clock: Clock) -> None:
        self.basin = rivers.basin
        self.sites = [name for name in network.branch_by_branch(self.basin) if name in self.basin.dams]
        self._rivers = rivers
        self._sizing = rivers.aim.sizing
        self._water_values = water_values
        self._clock = clock

    def changeable(self, scheme: Scheme) -> list[str]:
        """Those of its dams that have any variable."""
        is_large = len(scheme.works) > VERY_MANY_DAMS
        simulator_of = self._rivers.objective(self.sites if is_large else scheme.works).simulator_of
        dams = [name for name in self.sites if name in scheme.works]
        plants = scheme.plants
        return [name for name in dams if live_variables(simulator_of[name], name, scheme.works, plants, self._sizing)]

    def is_small(self, scheme: Scheme) -> bool:
        """Whether all its dams can change together."""
        return len(scheme.works) <= VERY_MANY_DAMS and len(self.changeable(scheme)) <= _FEW_DAMS

    def _with_partners(self, scheme: Scheme, name: str) -> list[str]:
        """The site, and the dams that may change along with it: all of a few, or the nearest that share a target."""
        if self.is_small(scheme):
            return [name, *(other for other in self.changeable(scheme) if other != name)]
        path = set(network.reached_from(self.basin, name))
        needs = [need for need in self.basin.requirements.values() if need.priority != "none"]
        places = {place for need in needs if not path.isdisjoint(need.places) for place in need.places}
        nodes_apart = {}
        for other in self.changeable(scheme) if places else ():
            own_path = network.reached_from(self.basin, other)
            if other != name and not places.isdisjoint(own_path):
                nodes_apart[other] = len(path.symmetric_difference(own_path))
        return [name, *sorted(nodes_apart, key=nodes_apart.__getitem__)[:_PARTNERS]]

    def with_rivals(self, scheme: Scheme, names: list[str]) -> list[str]:
        """Also the dams that may have to make room for the first."""
        rivals = self.basin.rivals(names[0]) & scheme.works.keys() if self._sizing else set()
        return [*names, *(name for name in self.sites if name in rivals and name not in names)]

    def one_by_one(
        self, rivers: Rivers, found: Candidate, sites: list[str], improve: Improve, with_partners: bool
    ) -> Candidate:
        """Gives each of the sites a turn. It is the first of the dams that `improve` is given."""
        waiting = list(sites)
        while waiting and (len(found.scheme.works) <= _MANY_DAMS or self.is_small(found.scheme)):
            if self._clock.past():
                return found
            name = waiting.pop(0)
            names = self._with_partners(found.scheme, name) if with_partners else [name]
            found = improve(rivers.objective(found.scheme.works, names), found, names)
        batches = min(len(waiting), _CHECKS)
        for first in range(batches):  # A batch's dams are far apart, so that they bear little on each other.
            found = self._by_parts(rivers, found, waiting[first::batches], improve, with_partners)
        return found

    def _by_parts(
        self, rivers: Rivers, found: Candidate, sites: list[str], improve: Improve, with_partners: bool
    ) -> Candidate:
        """If the whole river loses by the changes, the later half of them is given up, and so on."""
        parts = Parts(rivers, found.scheme, self._water_values)
        tried = [found]
        accepted_loss = 0.0  # A plainer rule may cost a little.
        for name in sites:
            if self._clock.past():
                break
            scheme = tried[-1].scheme
            names = self._with_partners(scheme, name) if with_partners else [name]
            objective = parts.around(tried[-1], self.with_rivals(scheme, names))
            before = objective(scheme)
            after = improve(objective, before, names)
            if after is not before:
                tried.append(after)
                accepted_loss += 2 * max(before.score - after.score, 0.0)
        while len(tried) > 1:
            checked = rivers.objective(self.sites)(tried[-1].scheme)
            if checked.score >= found.score - accepted_loss - 1e-9 * found.turnover:
                return checked
            del tried[(len(tried) + 1) // 2 :]
        return found

    def together(self, rivers: Rivers, found: Candidate, improve: Improve, only: list[str] | None = None) -> Candidate:
        """Improves all the dams at once if they are few. Else they take turns: all of them, or `only` some."""
        dams = self.changeable(found.scheme)
        if not self.is_small(found.scheme):
            return self.one_by_one(rivers, found, [n for n in dams if only is None or n in only], improve, False)
        return found if self._clock.past() else improve(rivers.objective(found.scheme.works), found, dams)
