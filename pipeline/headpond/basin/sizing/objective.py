"""What the sizing maximises, for many trials at once. Money is a year's, in millions.

    value = the simulator's earnings, less the cost of first filling − the works' yearly cost
    score = value − zigzag − Σ over the limits of  weight × (miss + 0.1, if it is missed at all)

A *limit* is an obligation's reliability, irrigated land's, the budget, or one that a Pareto front sets. Its *miss* is 0
if it is kept, and else grows smoothly: see `Results.shortage`. The weights are so large that the score ranks a design
that keeps its limits over any that does not, and a senior obligation over a junior one. The score only ranks what has
been found. The search is steered by the value and the misses, which have no such steps.

A rule curve that rises and falls more than once a year is hard to follow, and is usually fitted to the record's
chances. So each further fall and rise must earn a little: that is the *zigzag*.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from headpond.basin.problem import Basin, Goal, Works, sense, transfer_cost
from headpond.basin.simulator.claims import priorities
from headpond.basin.simulator.designs import Changes, design_of
from headpond.basin.simulator.river import Simulator
from headpond.basin.simulator.rules import Rule, Scheme
from headpond.basin.simulator.trials import Results, Trials
from headpond.basin.sizing.measures import measure
from headpond.units import HOURS_PER_YEAR, Array

_PER_MISS = 100.0  # Times the money scale, for a whole year's need of the most junior obligation.
_ANY_MISS = 0.1
_PER_PRIORITY = 30.0  # How much more each priority weighs than the next. Land comes last, and the budget first.
_PER_ZIGZAG = 1e-3  # Of a mean dam's `stake`, for a second fall and rise over the whole active storage.
_ROUNDING = 1e-6  # Of the budget, or of a front's limit.
# First filling is estimated from these starts. A long search fits the chances of fewer, but many sites get a short one.
_FILLINGS = 4
FEW_SITES = 8


class Limit(NamedTuple):
    """`kind` is a claim's, `budget` or `front`."""

    kind: str
    name: str


BUDGET = Limit("budget", "")


@dataclass(frozen=True)
class Scores:
    """Each array has a row for each trial."""

    value: Array
    zigzag: Array
    misses: Array  # By limit.
    score: Array
    turnover: Array  # The earnings and the costs added up, as a measure of what is at stake.
    measures: Array  # By the objective's `measure_names`.


@dataclass(frozen=True)
class Candidate:
    """One scheme, with its row of the `Scores`. `missed` has only the limits that it misses."""

    scheme: Scheme
    value: float
    score: float
    turnover: float
    measures: dict[str, float]
    missed: dict[Limit, float]

    def misses_more_than(self, other: "Candidate") -> list[Limit]:
        return [limit for limit, miss in self.missed.items() if miss > 1.01 * other.missed.get(limit, 0.0)]


def stake(value: Array | float, turnover: Array | float) -> Array:
    """What the cost of a plainer rule is set against: the turnover, but less where a plan barely pays."""
    return np.asarray(np.minimum(turnover, 2 * np.abs(value) + 0.05 * turnover))


def better(*candidates: Candidate) -> Candidate:
    """The first, unless another is better by more than rounding."""
    best = candidates[0]
    for other in candidates[1:]:
        if other.score > best.score + 1e-9 * best.turnover + 1e-15 * abs(best.score) + 1e-12:
            best = other
    return best


def money_scale(basin: Basin) -> float:
    """More than the basin's works could cost or earn in a year."""
    scale = 1e-3
    for dam in basin.dams.values():
        scale += float(dam.yearly_cost(dam.max_mcm)) + basin.irrigation_benefit_per_ha * dam.max_ha
        scale += dam.usual_mw * HOURS_PER_YEAR / 1000 * float(np.abs(basin.price_per_gwh).max())
        scale += dam.usual_mw * 24 / basin.firm_hours * basin.capacity_per_mw
    for need in basin.requirements.values():
        scale += need.price_per_m3 * need.amount.sum() / basin.timeline.years
    for link in basin.transfers.values():
        scale += basin.works_charge * float(link.least_capital(link.max_m3s))
        scale += float(np.abs(link.least_bill_per_mcm) @ link.most_mcm) / basin.timeline.years
    return scale + sum(farm.benefit_per_ha * farm.max_ha for farm in basin.farms.values())


def dam_costs(basin: Basin, name: str, designs: Array) -> tuple[Array, Array]:
    """Of a dam with its plant and its land: the capital, and all that they cost in a year whatever they make."""
    dam = basin.dams[name]
    storage_mcm, power_mw = designs["storage_mcm"], designs["power_mw"]
    plant = np.zeros(len(designs))
    if (has_plant := power_mw > 0).any():
        plant[has_plant] = dam.plant(power_mw[has_plant], storage_mcm[has_plant])
    land = basin.land_capital_per_ha(name) * designs["irrigation_ha"]
    capital = dam.capital(storage_mcm) + plant + land
    yearly = dam.yearly_cost(storage_mcm) + basin.plant_charge * plant + basin.works_charge * land
    return designs["built"] * capital, designs["built"] * (yearly + basin.om_per_mw * power_mw)


def _link_capital(basin: Basin, name: str, scheme: Scheme, changes: Changes) -> Array | float:
    sizes_mcm: dict[str, Array | float] = {}
    for end in (basin.links[name].source, basin.links[name].target):
        if end in changes.designs:
            sizes_mcm[end] = np.where(changes.designs[end]["built"] > 0, changes.designs[end]["storage_mcm"], np.nan)
        elif end in scheme.works:
            sizes_mcm[end] = scheme.works[end].storage_mcm
    cost = transfer_cost(basin, name, sizes_mcm)
    m3s = changes.links[name]["capacity_m3s"] if name in changes.links else scheme.link_m3s[name]
    return cost(m3s) if cost else 0.0


def further_swings(designs: Array) -> Array:
    """Σ over a dam's curves of (all that it rises in a year − its range), in shares of the active storage."""
    curves = np.maximum.accumulate(np.concatenate([designs["reserves"], designs["guide"][:, None]], axis=1), axis=1)
    rises = np.maximum(curves - np.roll(curves, 1, axis=2), 0).sum(axis=2)
    return np.asarray(designs["built"] * (rises - np.ptp(curves, axis=2)).sum(axis=1))


def works_costs(basin: Basin, name: str, works: Works) -> tuple[float, float]:
    """The `dam_costs` of one design."""
    capital, yearly = dam_costs(basin, name, design_of(works, None, priorities(basin)))
    return float(capital[0]), float(yearly[0])


@dataclass(frozen=True)
class Aim:
    """What is sought. Without `sizing`, the works are given, so neither land nor the budget is a limit."""

    sizing: bool
    money_scale: float
    goal: Goal = field(default_factory=Goal)
    scales: dict[str, float] = field(default_factory=dict)  # The usual amount of each measure that the goal limits.
    least_turnover: float = 1e-6  # A goal that is not money is weighted to about this.

    @property
    def measure_names(self) -> list[str]:
        return list(dict.fromkeys(["net_benefit", "capital", *self.goal.weights, *self.goal.limits]))

    @property
    def watched(self) -> list[str]:
        """The places whose flows the goal measures."""
        return [name.partition(":")[2] for name in self.measure_names if ":" in name]


@dataclass
class Tally:
    """The work that a search has done. See Simulator.run_work."""

    work: float = 0.0


class Objective:
    """Of a basin whose river systems each have their own simulator, and so their own years.

    The simulators may instead be of a part of a river. `leaving_per_mcm` then has the value, by calendar month, of the
    water that leaves each of its ends, and `outside` what the rest of the basin adds to each measure.
    """

    def __init__(
        self,
        basin: Basin,
        simulators: list[Simulator],
        aim: Aim,
        tally: Tally,
        leaving_per_mcm: dict[str, Array] | None = None,
    ) -> None:
        self.basin = basin
        self.simulators = simulators
        self.aim = aim
        self.simulator_of = {node: simulator for simulator in simulators for node in simulator.number}
        self.measure_names = aim.measure_names
        self.outside = dict.fromkeys(self.measure_names, 0.0)
        self.is_part = leaving_per_mcm is not None
        self._tally = tally
        self.limits: list[Limit] = []
        self._weights: list[float] = []
        self._target_rows: list[list[int]] = []
        self._trials: list[Trials] = []
        for simulator in simulators:
            self._add_river(simulator, leaving_per_mcm or {})
        for name in aim.goal.limits:
            self._add_limit(Limit("front", name), -1)
        if aim.sizing and basin.capital_budget is not None:
            self._add_limit(BUDGET, len(priorities(basin)) + 1)
        self.weights = np.array(self._weights)
        self._costs: dict[tuple[str, Works], tuple[float, float]] = {}
        self._swings: dict[str, tuple[Rule, float]] = {}
        self._unchanged: dict[int, tuple[Scheme, Results]] = {}

    def _add_limit(self, limit: Limit, seniority: int) -> None:
        self.limits.append(limit)
        self._weights.append(self.aim.money_scale * _PER_MISS * _PER_PRIORITY**seniority)

    def _add_river(self, simulator: Simulator, leaving_per_mcm: dict[str, Array]) -> None:
        from_last = priorities(self.basin)[::-1]
        targets = {}
        for row, claim in enumerate(simulator.claims):
            if claim.reliability is not None and (claim.is_obligation or self.aim.sizing):
                targets[row] = claim.reliability
                priority = self.basin.requirements[claim.name].priority if claim.is_obligation else "none"
                self._add_limit(Limit(claim.kind, claim.name), from_last.index(priority) - 1)
        self._target_rows.append(list(targets))
        watched = [place for place in self.aim.watched if place in simulator.number]
        fillings = _FILLINGS if len(self.basin.dams) <= FEW_SITES else _FILLINGS // 2
        self._trials.append(Trials(simulator, targets, leaving_per_mcm, watched, fillings))

    def _results(self, number: int, scheme: Scheme, changes: Changes) -> Results:
        """A river that no trial changes is run once."""
        simulator = self.simulators[number]
        river = simulator.basin
        own = scheme.on(river)
        simulator.adopt(own)
        is_changed = (
            changes.designs.keys() & river.dams.keys()
            or changes.farm_ha.keys() & river.farms.keys()
            or changes.served.keys() & river.requirements.keys()
            or changes.links.keys() & river.links.keys()
        )
        if is_changed:
            self._tally.work += changes.count * simulator.run_work
            return self._trials[number](changes)
        if number not in self._unchanged or self._unchanged[number][0] != own:
            self._tally.work += simulator.run_work
            self._unchanged[number] = own, self._trials[number](Changes())
        return self._unchanged[number][1]

    def months(self, simulator: Simulator, scheme: Scheme, changes: Changes) -> Results:
        """One river's results, with its storages and shortfalls by month."""
        simulator.adopt(scheme.on(simulator.basin))
        self._tally.work += changes.count * simulator.run_work
        return self._trials[self.simulators.index(simulator)](changes, by_month=True)

    def _works_costs(self, name: str, works: Works) -> tuple[float, float]:
        if (name, works) not in self._costs:
            self._costs[name, works] = works_costs(self.basin, name, works)
        return self._costs[name, works]

    def _capital_and_cost(self, scheme: Scheme, changes: Changes) -> tuple[Array, Array]:
        """Of the works on the simulators' rivers."""
        capital = np.zeros(changes.count)
        yearly = np.zeros(changes.count)
        for river in (simulator.basin for simulator in self.simulators):
            for name, farm in river.farms.items():
                farm_capital = farm.capital_per_ha * changes.farm_ha.get(name, scheme.farm_ha[name])
                capital += farm_capital
                yearly += river.works_charge * farm_capital
            for name in (name for name in river.transfers if name in scheme.links):
                link_capital = _link_capital(river, name, scheme, changes)
                capital += link_capital
                yearly += river.works_charge * link_capital
            for name in river.dams:
                if name in changes.designs:
                    by_trial = dam_costs(river, name, changes.designs[name])
                    capital += by_trial[0]
                    yearly += by_trial[1]
                elif name in scheme.works:
                    in_all = self._works_costs(name, scheme.works[name])
                    capital += in_all[0]
                    yearly += in_all[1]
        return capital, yearly

    def _further_swings(self, scheme: Scheme, changes: Changes) -> Array:
        """The mean over the dams on the simulators' rivers."""
        swings = np.zeros(changes.count)
        dams = np.zeros(changes.count)
        for name, simulator in self.simulator_of.items():
            if name in changes.designs:
                swings += further_swings(changes.designs[name])
                dams += changes.designs[name]["built"]
            elif name in scheme.works:
                rule = scheme.rules[name]
                if name not in self._swings or self._swings[name][0] is not rule:
                    design = design_of(scheme.works[name], rule, simulator.priorities)
                    self._swings[name] = rule, float(further_swings(design)[0])
                swings += self._swings[name][1]
                dams += 1
        return np.asarray(swings / np.maximum(dams, 1))

    def _misses(self, results: list[Results], measures: dict[str, Array]) -> Array:
        count = len(measures["capital"])
        columns = [np.zeros((count, 0))]
        for river, rows in zip(results, self._target_rows, strict=True):
            columns.append(np.broadcast_to(river.shortage[:, rows], (count, len(rows))))
        for name, limit in self.aim.goal.limits.items():
            columns.append(sense(name) * (limit - measures[name]) / self.aim.scales[name] - _ROUNDING)
        if self.aim.sizing and (budget := self.basin.capital_budget) is not None:
            columns.append((measures["capital"] - budget) / (budget + 1e-3) - _ROUNDING)
        # Rounded, a miss that no design can change weighs exactly the same on all, and hides no money.
        return np.round(np.maximum(np.column_stack(columns), 0.0), 7)

    def scores(self, scheme: Scheme, changes: Changes) -> Scores:
        results = [self._results(number, scheme, changes) for number in range(len(self.simulators))]
        capital, yearly_cost = self._capital_and_cost(scheme, changes)
        earned = sum(river.earned for river in results)
        measures = {"net_benefit": earned - yearly_cost, "capital": capital}
        for name in self.measure_names[2:]:
            measures[name] = measure(name, scheme, changes, self._trials, results)
        measures = {name: amounts + self.outside[name] for name, amounts in measures.items()}

        value = self.aim.goal.score(measures.__getitem__)
        misses = self._misses(results, measures)
        penalty = (misses + _ANY_MISS * (misses > 0)) @ self.weights
        turnover = np.abs(earned) + yearly_cost + self.aim.least_turnover
        zigzag = _PER_ZIGZAG * stake(value, turnover) * self._further_swings(scheme, changes)
        return Scores(
            value, zigzag, misses, value - zigzag - penalty, turnover, np.column_stack(list(measures.values()))
        )

    def candidate(self, scheme: Scheme, scores: Scores, row: int) -> Candidate:
        return Candidate(
            scheme,
            value=float(scores.value[row]),
            score=float(scores.score[row]),
            turnover=float(scores.turnover[row]),
            measures=dict(zip(self.measure_names, scores.measures[row].tolist(), strict=True)),
            missed={self.limits[limit]: float(scores.misses[row, limit]) for limit in scores.misses[row].nonzero()[0]},
        )

    def __call__(self, scheme: Scheme) -> Candidate:
        return self.candidate(scheme, self.scores(scheme, Changes()), 0)
