"""One number for a scheme: its net benefit without foresight, less a penalty for each target that it misses."""

from dataclasses import dataclass

import numpy as np

from headpond.basin.problem import Works
from headpond.basin.simulator.earnings import MET, Earnings, by_year, failures_allowed
from headpond.basin.simulator.river import Run, Simulator
from headpond.basin.simulator.rules import Scheme
from headpond.basin.sizing.knobs import may_have_plant
from headpond.units import Array

# In stakes, for a whole year's shortage beyond the years that may fail, and for missing a target at all.
_PER_SHORT_YEAR, _PER_MISS = 100.0, 10.0
_FLOOD_YEARS = 8
_PER_RANK = 30.0  # How much more a senior obligation weighs than the next.
_LAND_PER_SHORT_YEAR, _LAND_PER_MISS = 10.0, 0.01  # Of the land's own gain. Less land always meets its target.
_FORBIDDEN = 1e6  # Stakes, for using a fall twice.


@dataclass(frozen=True)
class Verdict:
    """`missed` has the claims that fail too often, with their shortage in the years beyond those allowed."""

    scheme: Scheme
    score: float
    missed: dict[int, float]
    over_budget: float
    net_benefit: float


class Judge:
    """A `stake` is more than the river's works could cost in a year. With `sizing`, land has a target too."""

    def __init__(self, simulator: Simulator, stake: float, sizing: bool, leaving_per_mcm: Array | None = None) -> None:
        self.simulator, self.basin, self.earnings = simulator, simulator.basin, Earnings(simulator)
        self.stake, self.sizing, self._leaving_per_mcm = stake, sizing, leaving_per_mcm
        self.per_overspent = 1e3 * stake * _PER_SHORT_YEAR * _PER_RANK**simulator.ranks
        self._allowed = {
            row: failures_allowed(claim.reliability, len(simulator.years))
            for row, claim in enumerate(simulator.claims)
            if claim.reliability is not None and (claim.is_obligation or sizing)
        }
        self._weights = simulator.life.weights
        self._costs: dict[tuple[str, Works], tuple[float, float]] = {}

    def costs(self, name: str, works: Works) -> tuple[float, float]:
        """The capital, and all that it costs in a year whatever it makes."""
        if (name, works) not in self._costs:
            basin, dam = self.basin, self.basin.dams[name]
            plant = dam.plant_capital(works)
            land = basin.irrigation_capital_per_ha * works.irrigation_ha
            yearly = basin.yearly_works_cost(name, works.storage_mcm, plant, land)
            capital = float(dam.capital(works.storage_mcm)) if basin.capital_budget is not None else 0.0
            self._costs[name, works] = capital + plant + land, yearly + basin.om_per_mw * works.power_mw
        return self._costs[name, works]

    def missed(self, settled: Run) -> dict[int, float]:
        if not self._allowed:
            return {}
        shortages, missed = np.sort(self.earnings.shortages(settled), axis=0)[::-1], {}
        for row, allowed in self._allowed.items():
            if allowed < len(shortages) and shortages[allowed, row] > MET:
                missed[row] = float(shortages[allowed:, row].sum())
        return missed

    def _penalty(self, missed: dict[int, float]) -> float:
        simulator, penalty = self.simulator, 0.0
        for row, shortage in missed.items():
            if (claim := simulator.claims[row]).is_obligation:
                weight = self.stake * _PER_RANK ** (
                    simulator.ranks - 2 - simulator.priorities.index(self.basin.requirements[claim.name].priority)
                )
                penalty += weight * (_PER_SHORT_YEAR * shortage + _PER_MISS)
            else:
                gain = self.basin.irrigation_benefit_per_ha * simulator.units[row]
                penalty += gain * (_LAND_PER_SHORT_YEAR * shortage + _LAND_PER_MISS)
        return penalty

    def _earned(self, run: Run, lead: int) -> float:
        """The lead years start from empty. What they earn less than the same years later is the cost of filling."""
        earned = self.earnings.total(run)
        if self._leaving_per_mcm is not None:
            earned = earned + by_year(run.balance["leaving_mcm"][:, -1] * self._leaving_per_mcm[run.order])
        settled = earned[lead:]
        return float(
            settled.mean() - self._weights[:lead] @ (settled[np.arange(-lead, 0) % len(settled)] - earned[:lead])
        )

    def _flood_damage(self) -> float:
        """With the sediment of a few years, each of which stands for an equal part of the life's present value."""
        simulator = self.simulator
        years = np.searchsorted(np.cumsum(self._weights), (np.arange(_FLOOD_YEARS) + 0.5) / _FLOOD_YEARS)
        damages = simulator.floods.damages(simulator.river, simulator.silt_mcm()[years])
        return float(damages[[harm.in_objective for harm in simulator.floods.harms]].sum() / _FLOOD_YEARS)

    def __call__(self, scheme: Scheme) -> Verdict:
        simulator, basin = self.simulator, self.basin
        simulator.adopt(scheme)
        run, lead = simulator.settled_run()
        capital = sum(basin.farms[name].capital_per_ha * ha for name, ha in scheme.farm_ha.items())
        score = self._earned(run, lead) - basin.works_charge * capital
        for name, works in scheme.works.items():
            spent, yearly = self.costs(name, works)
            capital, score = capital + spent, score - yearly
        score -= self._flood_damage() if simulator.floods.harms else 0.0
        if any(works.power_mw and not may_have_plant(basin, scheme, name) for name, works in scheme.works.items()):
            score -= _FORBIDDEN * self.stake
        budget = np.inf if basin.capital_budget is None or not self.sizing else basin.capital_budget
        missed, over = self.missed(run.settled(lead)), max(capital - budget - 1e-5 * (1 + abs(budget)), 0.0)
        return Verdict(scheme, score - self._penalty(missed) - self.per_overspent * over, missed, over, score)
