"""Linear stand-ins for a dam's curves that every true operation satisfies, so that their optimum is an upper bound."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from headpond.basin.model.base import Model, Site, weighted_sum
from headpond.basin.model.envelopes import OVER, UNDER, Derived, Partition, chord_errors, through_nodes
from headpond.costs.curves import Curve
from headpond.units import Array

_NODES_BELOW = 5


class Classes:
    """A size that lies in one of some spans, if `on` is 1, and is otherwise 0."""

    def __init__(self, model: Model, kind: str, owner: str, spans: Array, on: Any) -> None:
        self.spans = spans
        self.chosen = model.variables(f"{kind}_class", owner, len(spans), high=1)
        # Branching on "this class or a larger one" halves the range; branching on one class would barely cut it.
        larger = model.variables(f"{kind}_at_least", owner, len(spans) - 1, high=1, binary=True)
        model.require(
            f"{kind}_at_least", owner, [flag == sum(self.chosen[index:]) for index, flag in enumerate(larger, 1)]
        )
        self._along = model.variables(f"{kind}_along", owner, len(spans), high=1)
        self.size = model.variable(kind, owner)
        within = [along <= chosen for along, chosen in zip(self._along, self.chosen, strict=True)]
        model.require(f"{kind}_class", owner, [sum(self.chosen) == on, self.size == self._line(*spans.T), *within])

    def _line(self, start: Array, end: Array) -> Any:
        return weighted_sum(start, self.chosen) + weighted_sum(end - start, self._along)

    def bound(self, curve: Curve, side: int = UNDER) -> Any:
        shift = side * chord_errors(curve, self.spans, side)
        return self._line(curve(self.spans[:, 0]) + shift, curve(self.spans[:, 1]) + shift)


class RelaxedDam:
    def __init__(self, model: Model, name: str, partition: Partition, built: Any) -> None:
        self.model, self.name, self.built = model, name, built
        self.dam = dam = model.basin.dams[name]
        self.classes = Classes(model, "size", name, partition.storage_classes(dam), built)
        self.floors, self.tops = dam.floor_mcm(self.classes.spans[:, 0]), self.classes.spans[:, 1]
        if dam.start_mcm is not None:
            self.floors = np.minimum(self.floors, dam.start_mcm)
        self.detailed = partition.detailed and dam.max_mcm > 0
        starts = [model.basin.dams[n].start_mcm or 0 for n in [name, *model.basin.above(name)] if n in model.basin.dams]
        self.all_water_mcm = float(model.steps.weight @ model.basin.natural_mcm[name]) + sum(starts)
        self.nodes = self._nodes()
        self._middles: list[list[Any]] = []

    def _nodes(self) -> Array:
        """Storages between which the curves are straight: the classes' tops, and enough between them for drawdown."""
        fixed = np.unique(np.r_[self.floors.min(), self.tops])
        wanted = np.linspace(fixed[0], fixed[1 if len(fixed) > 1 else 0], _NODES_BELOW if len(self.tops) == 1 else 2)
        return np.unique(np.r_[fixed, wanted])

    def _mix(self, kind: str, storages: list[Any]) -> list[list[Any]]:
        """Write each storage as a weighted mean of the nodes that the chosen class can reach."""
        model, count, nodes = self.model, len(self.nodes), self.nodes
        flat = model.variables(kind, self.name, len(storages) * count)
        mixes = [flat[start : start + count] for start in range(0, len(flat), count)]
        lowest = np.searchsorted(nodes, self.floors * (1 + 1e-9), side="right") - 1
        rules = [pyo.quicksum(mix) == self.built for mix in mixes]
        rules += [weighted_sum(nodes, mix) == storage for mix, storage in zip(mixes, storages, strict=True)]
        used = model.variables(f"{kind}_used", self.name, count)
        rules += [len(mixes) * share == pyo.quicksum(flat[index::count]) for index, share in enumerate(used)]
        for index in range(1, count):
            rules.append(sum(used[index:]) <= weighted_sum(self.tops >= nodes[index], self.classes.chosen))
            rules.append(sum(used[:index]) <= weighted_sum(lowest < index, self.classes.chosen))
        model.require(kind, self.name, rules)
        return mixes

    def _between(self, kind: str, curve: Curve, mixes: list[list[Any]]) -> list[Any]:
        values = self.model.variables(kind, self.name, len(mixes))
        under, over = (through_nodes(curve, self.nodes, side) for side in (UNDER, OVER))
        rules = [value >= weighted_sum(under, mix) for value, mix in zip(values, mixes, strict=True)]
        self.model.require(
            kind, self.name, rules + [v <= weighted_sum(over, m) for v, m in zip(values, mixes, strict=True)]
        )
        return values

    def _area_range(self, pick: Any) -> Array:
        area = self.dam.area
        return np.array([pick(area(area.samples(low, high))) for low, high in zip(self.floors, self.tops, strict=True)])

    def area(self, middles: list[Any]) -> list[Any]:
        """The water's area at each step's mean storage."""
        if self.detailed:
            self._middles = self._mix("mean_storage_mix", middles)
            return self._between("area", self.dam.area, self._middles)
        least, most = (weighted_sum(self._area_range(pick), self.classes.chosen) for pick in (np.min, np.max))
        by_step = self.model.variables("area", self.name)
        self.model.require("area", self.name, [rule for area in by_step for rule in (area >= least, area <= most)])
        return by_step

    def _by_class(self, kind: str, flows: list[Any]) -> tuple[list[list[Any]], list[Any]]:
        """Split each step's flow among the classes. All of it falls to the chosen one, if there is one."""
        model, count = self.model, len(self.tops) + 1
        flat = model.variables(kind, self.name, len(flows) * count)
        parts = [flat[start : start + count] for start in range(0, len(flat), count)]
        totals = [model.total(flat[index::count]) for index in range(count)]
        rules = [pyo.quicksum(part) == flow for part, flow in zip(parts, flows, strict=True)]
        gates = [*self.classes.chosen, 1 - self.built]
        model.require(
            kind, self.name, rules + [t <= self.all_water_mcm * gate for t, gate in zip(totals, gates, strict=True)]
        )
        return [part[:-1] for part in parts], totals[:-1]

    def _lift_at_most(
        self, kind: str, lifts: list[Any], flows: list[Any], most_mcm: float, extra_m: Any = 0.0
    ) -> tuple[list[list[Any]], list[Any]]:
        """The head is at most the class's full head in each step, and the dam's own over the horizon."""
        least, most = self.dam.head(self.classes.spans.T) + extra_m
        parts, totals = self._by_class(f"{kind}_by_class", flows)
        above_least = self.classes.bound(self.dam.head, OVER) - weighted_sum(least - extra_m, self.classes.chosen)
        rules = [lift <= weighted_sum(most, part) for lift, part in zip(lifts, parts, strict=True)]
        rules.append(self.model.total(lifts) <= weighted_sum(least, totals) + most_mcm * above_least)
        self.model.require(f"{kind}_at_full_head", self.name, rules)
        return parts, totals

    def limit_plant(self, power_mw: Any, capital: Any) -> None:
        """Each class of dam has its own largest plant, whose cost per MW no smaller plant can beat by scale."""
        most_mw, plant = self.dam.max_mw_per_m * self.dam.head(self.tops), self.dam.plant
        shares = self.model.variables("power_by_class", self.name, len(most_mw))
        rules = [share <= chosen for share, chosen in zip(shares, self.classes.chosen, strict=True)]
        rules.append(power_mw == weighted_sum(most_mw, shares))
        if plant.exponent <= 1:
            rules.append(capital >= weighted_sum(plant(most_mw), shares))
        self.model.require("largest_plant", self.name, rules)

    def _lent_mcm(self) -> list[Any]:
        """By step, the most that the reservoirs upstream can have added to the natural inflow."""
        model = self.model
        upstream = [model.sites[upper] for upper in model.basin.above(self.name) if upper in model.sites]
        if not upstream:
            return [0.0] * len(model.each_step)
        lent = model.variables("lent", self.name)
        room = [sum(site.size - site.storage[last] for site in upstream) for last in model.steps.last]
        model.require("lent", self.name, [a == b for a, b in zip(lent, room, strict=True)])
        return lent

    def limit_energy(self, site: Site, turbine: list[Any]) -> None:
        work = [energy / self.dam.gwh_per_mcm_m for energy in site.energy]
        parts, turbined = self._lift_at_most("turbine", work, turbine, self.all_water_mcm)
        lent_mcm = self._lent_mcm()
        # A class can release no more in a step than its inflow and its own active storage.
        most = self.model.basin.natural_mcm[self.name][:, None] + self.tops - self.floors
        rules = [
            flow <= limit * chosen + lent
            for part, limits, lent in zip(parts, most.tolist(), lent_mcm, strict=True)
            for flow, limit, chosen in zip(part, limits, self.classes.chosen, strict=True)
        ]
        self.model.require("release_by_class", self.name, rules)
        if self.detailed:
            self._limit_by_potential(site, turbine, work, turbined, lent_mcm)

    def _midpoint_errors(self, potential: Curve) -> tuple[Array, Array]:
        """By class, the most that head at mean storage overstates the work of each mcm drawn down, or refilled."""
        falling, rising = [], []
        for floor, top in zip(self.floors, self.tops, strict=True):
            storages = self.dam.head.samples(floor, top, 41)
            upper, lower = (storages[index] for index in np.tril_indices(len(storages), -1))
            upper, lower = upper[upper - lower > 1e-6 * top], lower[upper - lower > 1e-6 * top]
            excess = self.dam.head((upper + lower) / 2) - (potential(upper) - potential(lower)) / (upper - lower)
            falling.append(excess.max(initial=0))
            rising.append(-excess.min(initial=0))
        return 1.05 * np.array(falling), 1.05 * np.array(rising)

    def _potential(self) -> Curve:
        """The integral of head over storage. Simpson's rule is exact on a table's lines and on a cubic."""
        head = self.dam.head
        knots = head.samples(0, self.dam.max_mcm, 17)

        def area(low: Array, high: Array) -> Array:
            return np.asarray((high - low) * (head(low) + 4 * head((low + high) / 2) + head(high)) / 6)

        sums = np.r_[0, np.cumsum(area(knots[:-1], knots[1:]))]

        def integral(storage: Array) -> Array:
            before = np.searchsorted(knots, storage, side="right") - 1
            return np.asarray(sums[before] + area(knots[before], storage))

        return Derived(integral, head)

    def _unregulated_mcm(self, node: str) -> Array:
        basin = self.model.basin
        free = [
            n
            for n in basin.feeders(node)
            if n not in basin.dams and n not in basin.wetlands and not self.model.withdrawals[n]
        ]
        return sum((self._unregulated_mcm(feeder) for feeder in free), self.model.steps.least_mcm[node])

    def _limit_by_potential(
        self, site: Site, turbine: list[Any], work: list[Any], turbined: list[Any], lent_mcm: list[Any]
    ) -> None:
        """Head × outflow is head × inflow plus the potential energy given up, so drawdown costs head on all inflow."""
        model, dam, name, steps, basin = self.model, self.dam, self.name, self.model.steps, self.model.basin
        potential_curve = self._potential()
        potential = self._between("potential", potential_curve, self._mix("storage_mix", site.storage))
        if dam.start_mcm is None:
            joined = [[sum(w * potential[slot] for slot, w in side) for side in joint] for joint in steps.joints]
            model.require("potential_carries_over", name, [ends == starts for ends, starts in joined])
        falling, rising = self._midpoint_errors(potential_curve)
        outflow = [model.passing[name][t] + site.drawn[t] for t in model.each_step]
        drawdown = model.variables("drawdown", name)
        rules = [drawdown[t] <= outflow[t] + site.evaporation[t] for t in model.each_step]
        model.require(
            "drawdown", name, rules + [drawdown[t] <= site.size - site.storage[steps.last[t]] for t in model.each_step]
        )
        slack = [weighted_sum(falling, part) for part in self._by_class("drawdown_by_class", drawdown)[0]]
        parts, bypassed = self._by_class("bypass_by_class", [outflow[t] - turbine[t] for t in model.each_step])
        bypass = [weighted_sum(dam.head(self.floors), part) for part in parts]
        left = self.all_water_mcm - steps.weight @ basin.evaporation_m * self._area_range(np.min)
        model.require(
            "water_by_class",
            name,
            [
                a + b <= most * z
                for a, b, most, z in zip(turbined, bypassed, left.tolist(), self.classes.chosen, strict=True)
            ],
        )
        head = through_nodes(dam.head, self.nodes, OVER)
        lifted = through_nodes(
            Derived(lambda storage: dam.head(storage) * dam.area(storage), dam.head), self.nodes, UNDER
        )
        refill = weighted_sum(rising, self.classes.chosen)

        def limits(known_mcm: Array, beyond: list[Any]) -> list[Any]:
            return [
                work[t] + bypass[t]
                <= weighted_sum(known_mcm[t] * head - basin.evaporation_m[t] * lifted, self._middles[t])
                + potential[steps.first[t]]
                - potential[steps.last[t]]
                + slack[t]
                + float(known_mcm[t]) * refill
                + beyond[t]
                for t in model.each_step
            ]

        natural, free = basin.natural_mcm[name], self._unregulated_mcm(name)
        highest = dam.head(self.tops) + rising
        lent = [float(highest.max()) * mcm for mcm in lent_mcm]
        rules = limits(natural, lent) if steps.keeps_inflows(basin) or np.allclose(natural, free) else []
        if not np.allclose(natural, free):
            regulated = [model.arriving[name][t] - float(free[t]) for t in model.each_step]
            lifts = model.variables("inflow_lift", name)
            self._lift_at_most("inflow", lifts, regulated, self.all_water_mcm - float(steps.weight @ free), rising)
            rules += limits(free, lifts)
        model.require("energy_with_drawdown", name, rules)
