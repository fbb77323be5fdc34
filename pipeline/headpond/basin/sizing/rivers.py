"""The rivers on which schemes are tried. A trial is quicker on one that has only the dams that it needs."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from headpond.basin import network
from headpond.basin.problem import Basin
from headpond.basin.simulator.river import Life, Simulator
from headpond.basin.simulator.rules import Scheme
from headpond.basin.sizing.objective import Aim, Candidate, Objective, Tally
from headpond.hydrology.years import Years

_KEPT = 8  # Sets of dams whose simulators stay in memory.


@dataclass(frozen=True)
class RiverYears:
    """One river system, with all that a simulator is made from."""

    basin: Basin
    years: Years
    life: Life

    def simulator(
        self, dams: Collection[str], kept: Iterable[str] = (), ranked: list[int | str] | None = None
    ) -> Simulator:
        """With only these dams. An idle node stays if it is `kept`, has days of its own, or loses water."""
        river, years = self.basin, self.years
        requirements = dict(river.requirements)
        for name, need in requirements.items():
            if need.kind == "firm_energy":
                requirements[name] = replace(need, places=tuple(place for place in need.places if place in dams))
        own_dams = {name: dam for name, dam in river.dams.items() if name in dams}
        kept = set(kept)
        for node, lower in river.downstream.items():
            if years.local_m3s[node].min() < 0 or (lower is not None and years.shape_of[node] != years.shape_of[lower]):
                kept.add(node)
        small = network.without_idle_nodes(replace(river, dams=own_dams, requirements=requirements), kept)

        local_m3s = network.gathered(river, small.downstream, years.local_m3s)
        years = replace(years, local_m3s=local_m3s, shape_of={node: years.shape_of[node] for node in local_m3s})
        sediment_mcm = {node: self.life.sediment_mcm.get(node, 0.0) for node in river.downstream}
        life = replace(self.life, sediment_mcm=network.gathered(river, small.downstream, sediment_mcm))
        return Simulator(small, years, life, ranked)


class Rivers:
    """A basin's river systems, each with its own years. Call it to judge one scheme."""

    def __init__(self, basin: Basin, systems: list[RiverYears], aim: Aim, tally: Tally) -> None:
        self.basin = basin
        self.systems = systems
        self.aim = aim
        self.tally = tally
        self.has_obligations = any(need.priority != "none" for need in basin.requirements.values())
        self._simulator = lru_cache(_KEPT * len(systems))(self._new_simulator)
        self._objective = lru_cache(_KEPT)(self._new_objective)

    def _new_simulator(self, number: int, dams: frozenset[str]) -> Simulator:
        return self.systems[number].simulator(dams, self.aim.watched)

    def _new_objective(self, dams: frozenset[str]) -> Objective:
        simulators = []
        for number, system in enumerate(self.systems):
            simulators.append(self._simulator(number, dams.intersection(system.basin.dams)))
        return Objective(self.basin, simulators, self.aim, self.tally)

    def objective(self, *dams: Iterable[str]) -> Objective:
        """For schemes that have no other dams than these."""
        return self._objective(frozenset().union(*dams))

    def on_years(self, years: list[Years]) -> "Rivers":
        """The same rivers on other years, one set for each."""
        if all(own is system.years for own, system in zip(years, self.systems, strict=True)):
            return self
        systems = [replace(system, years=own) for own, system in zip(years, self.systems, strict=True)]
        return Rivers(self.basin, systems, self.aim, self.tally)

    def with_aim(self, aim: Aim) -> "Rivers":
        return Rivers(self.basin, self.systems, aim, self.tally)

    def __call__(self, scheme: Scheme) -> Candidate:
        return self.objective(scheme.works)(scheme)
