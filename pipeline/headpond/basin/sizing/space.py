"""The variables of one search as a vector. A *point* is one such vector, and a *move* a direction in which to step."""

from collections.abc import Collection, Iterable

import numpy as np

from headpond.basin.simulator.designs import (
    TRANSFER,
    Changes,
    design_of,
    rule_of,
    transfer_design,
    transfer_of,
    works_of,
)
from headpond.basin.simulator.rules import Scheme
from headpond.basin.sizing.objective import Candidate, Objective, Scores
from headpond.basin.sizing.transfers import TransferVariables
from headpond.basin.sizing.variables import STEPS, DamVariables, live_variables
from headpond.units import Array


class Space:
    """The variables of some dams, and of their rivers' farms, demands and transfers. All else is as in the `scheme`.

    Rules that serve only power are variables where the scheme has a plant, or one may come at the `new_plants`.
    """

    def __init__(self, objective: Objective, scheme: Scheme, names: list[str], new_plants: Iterable[str] = ()) -> None:
        self.objective = objective
        self.scheme = scheme
        basin, sizing = objective.basin, objective.aim.sizing
        built = scheme.works.keys() | names
        plants = scheme.plants | {name for name in new_plants if basin.dams[name].max_mw}
        self.dams = {}
        for name in names:
            simulator = objective.simulator_of[name]
            self.dams[name] = DamVariables(simulator, name, live_variables(simulator, name, built, plants, sizing))
        rivers = dict.fromkeys(objective.simulator_of[name] for name in names) or objective.simulators
        claims = [claim for simulator in rivers for claim in simulator.claims]
        farms = [claim.name for claim in claims if claim.kind == "farm" and sizing]
        self._farms = [name for name in farms if basin.farms[name].max_ha > basin.farms[name].min_ha]
        demands = [claim.name for claim in claims if claim.kind == "supply" and claim.name in scheme.served]
        self._demands = [name for name in demands if basin.requirements[name].served_share is None]
        self.links = {}
        for simulator in rivers:
            for name in (name for name in simulator.basin.transfers if name in scheme.links):
                if (variables := TransferVariables(simulator, name, sizing)).live:
                    self.links[name] = variables
        self._field_of = {name: f"works {number}" for number, name in enumerate([*names, *self.links])}
        layout: list[tuple[object, ...]] = [(self._field_of[name], self.dams[name].type) for name in names]
        layout += [("farm_ha", float, (len(self._farms),)), ("served", float, (len(self._demands),))]
        layout += [(self._field_of[name], TRANSFER) for name in self.links]
        self._type = np.dtype(layout)
        self.size = self._type.itemsize // 8

    def fields(self, points: Array) -> Array:
        """A view of points, in which each variable can be read or set by its name."""
        return np.ndarray(len(points), self._type, buffer=points)

    def of_works(self, points: Array, name: str) -> Array:
        """The same of one dam's positions, or one transfer's."""
        return self.fields(points)[self._field_of[name]]

    def point(self, scheme: Scheme) -> Array:
        points = np.zeros((1, self.size))
        for name, variables in self.dams.items():
            works = scheme.works.get(name)
            design = design_of(works, scheme.rules.get(name), variables.priorities)
            if works is None:
                design["storage_mcm"], design["power_mw"] = variables.dam.min_mcm, variables.dam.min_mw
                design["irrigation_ha"] = variables.dam.min_ha
            self.of_works(points, name)[:] = variables.positions(design)
        for name, link in self.links.items():
            self.of_works(points, name)[:] = link.positions(transfer_design(scheme.links[name]))
        farms = self.objective.basin.farms
        self.fields(points)["farm_ha"] = [scheme.farm_ha[name] / farms[name].max_ha for name in self._farms]
        self.fields(points)["served"] = [scheme.served[name] for name in self._demands]
        return points[0]

    def moves(self, variables: dict[str, Collection[str]], by_month: bool = False, with_river: bool = True) -> Array:
        """Of these variables of these dams, and `with_river` of the farms, demands and transfers. Each is a row."""
        moves = [np.zeros((0, self.size))]
        for name, own in variables.items():
            positions = self.dams[name].moves(own, by_month)
            moves.append(np.zeros((len(positions), self.size)))
            self.of_works(moves[-1], name)[:] = positions
        for variable, names in (("farm_ha", self._farms), ("served", self._demands)) if with_river else ():
            moves.append(np.zeros((len(names), self.size)))
            self.fields(moves[-1])[variable] = STEPS[variable] * np.eye(len(names))
        for name, link in self.links.items() if with_river else ():
            positions = link.moves(by_month)
            moves.append(np.zeros((len(positions), self.size)))
            self.of_works(moves[-1], name)[:] = positions
        return np.vstack(moves)

    def _stands(self, points: Array, name: str, with_plant: bool = False) -> Array | bool:
        if name not in self.dams:
            return name in self.scheme.works and (self.scheme.works[name].power_mw > 0 or not with_plant)
        positions = self.of_works(points, name)
        return np.asarray((positions["built"] > 0) & ((positions["power_mw"] > 0) | (not with_plant)))

    def changes(self, points: Array) -> Changes:
        """A dam is kept low enough not to drown one above it, nor to use the same fall as its plant."""
        basin = self.objective.basin
        most_mcm: dict[str, Array | float] = dict.fromkeys(self.dams, np.inf)
        may_have_plant: dict[str, Array | bool] = dict.fromkeys(self.dams, True)
        for pairs, is_fall in ((basin.drowning, False), (basin.shared_falls, True)):
            for lower, upper, greatest_mcm in pairs:
                if lower in self.dams and basin.dams[lower].min_mcm <= greatest_mcm * (1 + 1e-6):
                    limit_mcm = np.where(self._stands(points, upper, is_fall), greatest_mcm, np.inf)
                    most_mcm[lower] = np.minimum(most_mcm[lower], limit_mcm)
                elif is_fall and upper in self.dams:
                    is_low = lower not in self.dams and self._size_mcm(lower) <= greatest_mcm * (1 + 1e-6)
                    may_have_plant[upper] &= np.logical_not(self._stands(points, lower)) | is_low

        designs = {}
        for name, variables in self.dams.items():
            designs[name] = variables.designs(self.of_works(points, name), most_mcm[name], may_have_plant[name])
        fields = self.fields(points)
        land, served = np.clip(fields["farm_ha"], 0, 1), np.clip(fields["served"], 0, 1)
        farm_ha = {name: basin.farms[name].max_ha * land[:, column] for column, name in enumerate(self._farms)}
        links = {name: link.designs(self.of_works(points, name)) for name, link in self.links.items()}
        return Changes(len(points), designs, farm_ha, dict(zip(self._demands, served.T, strict=True)), links)

    def _size_mcm(self, name: str) -> float:
        return self.scheme.works[name].storage_mcm if name in self.scheme.works else 0.0

    def schemes(self, points: Array) -> list[Scheme]:
        changes, schemes = self.changes(points), []
        for trial in range(len(points)):
            works, rules = dict(self.scheme.works), dict(self.scheme.rules)
            for name, designs in changes.designs.items():
                if designs["built"][trial]:
                    works[name] = works_of(designs[trial])
                    rules[name] = rule_of(designs[trial], self.dams[name].priorities)
                elif name in works:
                    del works[name], rules[name]
            farm_ha = self.scheme.farm_ha | {name: float(ha[trial]) for name, ha in changes.farm_ha.items()}
            served = self.scheme.served | {name: float(share[trial]) for name, share in changes.served.items()}
            links = self.scheme.links | {name: transfer_of(designs[trial]) for name, designs in changes.links.items()}
            schemes.append(Scheme(works, rules, farm_ha, served, links))
        return schemes

    def scores(self, points: Array) -> Scores:
        return self.objective.scores(self.scheme, self.changes(np.ascontiguousarray(points)))

    def candidates(self, points: Array, scores: Scores) -> list[Candidate]:
        return [self.objective.candidate(scheme, scores, row) for row, scheme in enumerate(self.schemes(points))]
