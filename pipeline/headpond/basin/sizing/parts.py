"""The stretch of a large river that a few dams bear on most, as a small river of their own."""

from dataclasses import replace

import numpy as np

from headpond.basin import network
from headpond.basin.problem import Basin
from headpond.basin.simulator.river import Simulator
from headpond.basin.simulator.rules import Scheme
from headpond.basin.sizing.objective import Candidate, Objective
from headpond.basin.sizing.rivers import Rivers, RiverYears
from headpond.units import MCM_PER_M3S_HOUR, Array

_DAMS_BELOW = 4  # This bounds the work. The whole river has the last word on the changes.


def _stretch(basin: Basin, scheme: Scheme, name: str) -> list[str]:
    """From the dam downwards, past a few more dams and every place that has a requirement or floods."""
    path = network.below(basin, name)
    needed = basin.harmed | {need.places[0] for need in basin.requirements.values() if need.kind != "firm_energy"}
    dams = [node for node in path[1:] if node in scheme.works]
    end = dams[_DAMS_BELOW - 1] if len(dams) > _DAMS_BELOW else path[-1]
    return network.stretch(basin, name, needed | {end})


def _own_basin(basin: Basin, nodes: set[str]) -> Basin:
    """With its share in each firm energy."""
    part = network.cut_out(basin, nodes)
    requirements = dict(part.requirements)
    for name, need in basin.requirements.items():
        if need.kind == "firm_energy" and not nodes.isdisjoint(need.places):
            requirements[name] = need
    return replace(part, requirements=requirements)


class _Flowing:
    """A river as it flows under one scheme."""

    def __init__(self, whole: Simulator, scheme: Scheme) -> None:
        self.whole = whole
        whole.adopt(scheme.on(whole.basin))
        run, lead = whole.settled_run()
        self._balance, self._carried = run.settled(lead).balance, run.settled(lead).carried
        first_years_silt_mcm = 2 * whole.silt_mcm()[0]
        self._passing_silt_mcm = whole.in_catchment(whole.load_mcm - first_years_silt_mcm)
        self._floods_mcm = whole.basin.natural_mcm if whole.basin.harmed else None

    def _with_side_streams(self, nodes: set[str]) -> RiverYears:
        """Side streams, and links that leave the part, flow as under the scheme. Design floods come as with no dams."""
        whole = self.whole
        basin, years = whole.basin, whole.years
        part = _own_basin(basin, nodes)
        local_m3s = {node: years.local_m3s[node] for node in part.downstream}
        shape_of = {node: years.shape_of[node] for node in part.downstream}
        sediment_mcm = {node: whole.life.sediment_mcm[node] for node in part.downstream}
        for side, lower in basin.downstream.items():
            if lower in nodes and side not in nodes:
                joining_mcm = self._balance["leaving_mcm"][:, whole.number[side]]
                local_m3s[lower] = local_m3s[lower] + joining_mcm / years.hours / MCM_PER_M3S_HOUR
                shape_of[lower] = max(shape_of[lower], years.shape_of[side])
                sediment_mcm[lower] += float(self._passing_silt_mcm[whole.number[side]])
        for name, row in whole.links.row_of.items():
            link, taken_m3s = basin.links[name], self._carried["taken_mcm"][:, row] / years.hours / MCM_PER_M3S_HOUR
            if link.target in nodes and link.source not in nodes:
                local_m3s[link.target] = local_m3s[link.target] + link.arriving_share * taken_m3s
            elif link.source in nodes and link.target not in nodes and link.use is None:
                local_m3s[link.source] = local_m3s[link.source] - taken_m3s
        if self._floods_mcm:
            part = replace(part, local_mcm=network.cut_out(basin, nodes, self._floods_mcm).local_mcm)
        own_years = replace(years, local_m3s=local_m3s, shape_of=shape_of)
        return RiverYears(part, own_years, replace(whole.life, sediment_mcm=sediment_mcm))

    def part(self, scheme: Scheme, names: list[str], watched: list[str]) -> Simulator:
        """Of the stretches below these dams. Plants outside make the firm energy that they do under the scheme."""
        whole = self.whole
        nodes = {node for name in names for node in _stretch(whole.basin, scheme, name)}
        dams = nodes & (scheme.works.keys() | names)
        simulator = self._with_side_streams(nodes).simulator(dams, watched, whole.priorities)
        for row, claim in enumerate(simulator.claims):
            if claim.kind == "firm_energy":
                places = whole.basin.requirements[claim.name].places
                outside = [whole.number[place] for place in places if place not in nodes]
                made_gwh = self._balance["energy_gwh"][:, outside].sum(axis=1)
                simulator.wanted[:, row] = np.maximum(simulator.wanted[:, row] - made_gwh, 0.0)
        return simulator


class Parts:
    """Cuts parts out of the rivers as they flow under one scheme.

    `water_values` are the optimiser's, by node and calendar month. The water that leaves a part is sold at them.
    """

    def __init__(self, rivers: Rivers, scheme: Scheme, water_values: dict[str, Array]) -> None:
        self._rivers = rivers
        self._whole = rivers.objective(rivers.basin.dams)
        self._scheme = scheme
        self._water_values = water_values
        self._flowing: dict[Simulator, _Flowing] = {}

    def around(self, found: Candidate, names: list[str]) -> Objective:
        """The objective of these dams' stretches. For the scheme that is `found`, its measures are the whole's."""
        whole, simulators, leaving_per_mcm = self._whole, [], {}
        for river in dict.fromkeys(whole.simulator_of[name] for name in names):
            if river not in self._flowing:
                self._flowing[river] = _Flowing(river, self._scheme)
            own = [name for name in names if name in river.number]
            simulators.append(self._flowing[river].part(found.scheme, own, whole.aim.watched))
            for node, lower in simulators[-1].basin.downstream.items():
                if lower is None and (beyond := whole.basin.downstream[node]) in self._water_values:
                    leaving_per_mcm[node] = self._water_values[beyond]
        part = Objective(whole.basin, simulators, whole.aim, self._rivers.tally, leaving_per_mcm)
        inside = part(found.scheme).measures
        part.outside = {name: found.measures[name] - inside[name] for name in inside}
        return part
