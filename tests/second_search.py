"""A second search for the best scheme, by brute force and two libraries. It shares only the sizing's objective.

Every set of dams gets a differential evolution (SciPy), in which each rule curve is a level and a season. The best
sets then get CMA-ES (pycma), started again and again, in which each curve has its twelve months.
"""

from itertools import combinations

import cma
import numpy as np
from scipy.optimize import differential_evolution

from headpond.basin.simulator.designs import BY_TURBINES, Changes, design_type, rule_of, works_of
from headpond.basin.simulator.rules import Scheme
from headpond.basin.sizing.variables import live_variables, mean_m3s, mean_mw

POPULATION = 48
MONTHS = np.arange(12)


class Box:
    """The variables of one set of dams, each from 0 to 1. The rules have the forms that the sizing may give them."""

    def __init__(self, rivers, dams):
        self.objective = objective = rivers.objective(dams)
        self.basin, self.dams, self.tally = rivers.basin, dams, rivers.tally
        self.columns, self.size = {}, 0
        plants = [name for name in dams if self.basin.dams[name].max_mw]
        for name in dams:
            for variable, ranks in live_variables(objective.simulator_of[name], name, dams, plants, True).items():
                for rank in ranks or [None]:
                    self._add((name, variable, rank), 12 if variable in ("guide", "reserves") else 1)
        for name in self.basin.farms:
            self._add((name, "farm_ha", None), 1)
        for name, need in self.basin.requirements.items():
            if need.kind == "supply" and need.priority == "none":
                self._add((name, "served", None), 1)
        self.smooth_size = sum(min(len(columns), 3) for columns in self.columns.values())
        self.nothing = Scheme({}, {}, dict.fromkeys(self.basin.farms, 0.0), {})

    def _add(self, key, count):
        self.columns[key] = self.size + np.arange(count)
        self.size += count

    def by_month(self, smooth):
        """From points whose curves have only a level, a swing and the month of their peak."""
        points, first = np.zeros((len(smooth), self.size)), 0
        for columns in self.columns.values():
            if len(columns) == 1:
                points[:, columns] = smooth[:, [first]]
            else:
                level, swing, peak = (smooth[:, [first + offset]] for offset in range(3))
                points[:, columns] = 2 * level - 0.5 + swing * np.cos(2 * np.pi * (MONTHS / 12 - peak))
            first += min(len(columns), 3)
        return np.clip(points, 0, 1)

    def _designs(self, name, points):
        dam, simulator = self.basin.dams[name], self.objective.simulator_of[name]
        designs = np.zeros(len(points), design_type(simulator.ranks))
        designs["built"], designs["guide"], designs["drawdown_m3s"] = 1, 1, BY_TURBINES
        most_mcm = min([dam.max_mcm] + [mcm for a, b, mcm in self.basin.drowning if a == name and b in self.dams])
        designs["storage_mcm"], designs["power_mw"] = most_mcm, dam.min_mw
        flow_m3s = mean_m3s(simulator, name)
        for (owner, variable, rank), columns in self.columns.items():
            if owner != name:
                continue
            share = points[:, columns[0]]
            over_none = np.maximum(1.1 * share - 0.1, 0)  # So that a random point may have none at all.
            if variable == "storage_mcm":
                designs[variable] = dam.min_mcm + (most_mcm - dam.min_mcm) * share**2
            elif variable == "power_mw":
                most_mw = 4 * mean_mw(simulator, name, designs["storage_mcm"])
                designs[variable] = np.clip(most_mw * over_none, dam.min_mw, dam.max_mw)
            elif variable == "irrigation_ha":
                designs[variable] = dam.max_ha * over_none
            elif variable == "guide":
                designs[variable] = points[:, columns]
            elif variable == "reserves":
                designs[variable][:, rank - 1] = points[:, columns]
            elif variable == "drawdown_m3s":
                designs[variable] = np.where(share < 0.3, BY_TURBINES, 6 * flow_m3s * (share - 0.3))
            elif variable == "hedging_months":
                designs[variable] = 12 * share
            elif variable.startswith("release_at"):
                designs[variable] = 3 * flow_m3s * np.maximum(share - 0.25, 0)
        designs["release_at_top_m3s"] = np.maximum(designs["release_at_top_m3s"], designs["release_at_floor_m3s"])
        return designs

    def changes(self, points):
        points = np.clip(points, 0, 1)
        changes = Changes(len(points), {name: self._designs(name, points) for name in self.dams})
        for (name, variable, _), columns in self.columns.items():
            if variable == "farm_ha":
                changes.farm_ha[name] = self.basin.farms[name].max_ha * points[:, columns[0]]
            elif variable == "served":
                changes.served[name] = points[:, columns[0]]
        return changes

    def losses(self, objective, points):
        return -objective.scores(self.nothing, self.changes(points)).score

    def scheme(self, point):
        changes = self.changes(point[None])
        ranked = self.objective.simulators[0].priorities
        return Scheme(
            {name: works_of(designs[0]) for name, designs in changes.designs.items()},
            {name: rule_of(designs[0], ranked) for name, designs in changes.designs.items()},
            {name: float(hectares[0]) for name, hectares in changes.farm_ha.items()},
            {name: float(shares[0]) for name, shares in changes.served.items()},
        )


def _sets_of_dams(basin):
    for count in range(len(basin.dams) + 1):
        for dams in combinations(basin.dams, count):
            if not any({a, b} <= set(dams) and basin.dams[a].min_mcm > mcm for a, b, mcm in basin.drowning):
                yield dams


def _evolved(box, work, random):
    """The least loss and its point. It starts again whenever it has settled."""
    objective, best = box.objective, (np.inf, np.zeros(box.size))
    end = box.tally.work + work
    while box.tally.work < end and box.size:
        result = differential_evolution(
            lambda smooth: box.losses(objective, box.by_month(smooth.reshape(box.smooth_size, -1).T)),
            [(0, 1)] * box.smooth_size,
            strategy="currenttobest1bin",
            init=random.random((2 * POPULATION, box.smooth_size)),
            mutation=(0.4, 0.9),
            recombination=0.9,
            maxiter=10**6,
            tol=1e-5,
            callback=lambda intermediate_result: box.tally.work > end,
            polish=False,
            vectorized=True,
            updating="deferred",
            seed=random,
        )
        best = min(best, (result.fun, box.by_month(result.x[None])[0]), key=lambda found: found[0])
    return box.losses(objective, best[1][None])[0], best[1]


def _adapted(box, objective, point, step, work, random):
    best = box.losses(objective, point[None])[0], point
    end = box.tally.work + work
    while box.tally.work < end and box.size > 1:
        options = {"popsize": POPULATION, "seed": int(random.integers(1, 2**31)), "verbose": -9, "tolfun": 1e-6}
        strategy = cma.CMAEvolutionStrategy(best[1], step * 10 ** random.uniform(-0.5, 0.3), options)
        while box.tally.work < end and not strategy.stop():
            points = np.array(strategy.ask())
            losses = box.losses(objective, points)
            strays = (np.maximum(np.abs(points - 0.5) - 0.55, 0) ** 2).sum(axis=1)
            strategy.tell(list(points), (losses + 0.01 * strays).tolist())
            best = min(best, (losses.min(), np.clip(points[losses.argmin()], 0, 1)), key=lambda found: found[0])
    return best


def second_search(quick, exact, work, seed=0):
    """The best schemes of the two best sets of dams, for this much work in all. See Simulator.run_work."""
    random = np.random.default_rng(seed)
    end = quick.tally.work + work
    boxes = [Box(quick, dams) for dams in _sets_of_dams(quick.basin)]
    shares = np.array([box.smooth_size for box in boxes]) / sum(box.smooth_size for box in boxes)
    found = [(*_evolved(box, 0.4 * work * share, random), box) for box, share in zip(boxes, shares, strict=True)]
    for count, share in ((3, 0.07), (2, 0.1)):
        leading = sorted(found, key=lambda own: own[0])[:count]
        found = [(*_adapted(box, box.objective, point, 0.15, share * work, random), box) for _, point, box in leading]
    schemes = []
    for left, (_, point, box) in zip((2, 1), sorted(found, key=lambda own: own[0])[::-1], strict=False):
        work_left = end - quick.tally.work
        schemes.append(
            box.scheme(_adapted(box, exact.objective(box.dams), point, 0.03, work_left / left**2, random)[1])
        )
    return schemes
