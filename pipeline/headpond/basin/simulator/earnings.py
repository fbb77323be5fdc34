"""What a run earns in each year, and how far it falls short of each use."""

import numpy as np

from headpond.basin.simulator.river import Run, Simulator
from headpond.hydrology.timeline import season_shift
from headpond.units import Array

MET = 1e-6  # A year that lacks a smaller share than this is met in full.


def by_year(by_month: Array) -> Array:
    return np.asarray(by_month.reshape(len(by_month) // 12, 12, *by_month.shape[1:]).sum(axis=1))


def failures_allowed(reliability: float, years: int) -> int:
    return int((1 - reliability) * years + 1e-9)


class Earnings:
    """Of the scheme that the simulator has at the time. Money is in millions."""

    def __init__(self, simulator: Simulator) -> None:
        self.simulator = simulator
        basin = simulator.basin
        claims = simulator.claims
        # A use's year is put off by so many months, so that it does not cut a season.
        self._shifts = np.array([season_shift(simulator.years.month, claim.wanted) for claim in claims], dtype=int)
        self._wanted = self._by_season(simulator.wanted)
        self._per_mcm = np.array([claim.value_per_mcm for claim in claims])
        self._is_harm = np.array([claim.kind == "region" for claim in claims], dtype=bool)
        self._in_objective = np.ones(len(claims))
        self._crops: dict[int, tuple[Array, float]] = {}  # The stress by month, and the benefit of a hectare.
        self._per_dry_ha: dict[int, float] = {}  # Of land that needs no water.
        for row, claim in enumerate(claims):
            if claim.kind == "region":
                self._in_objective[row] = basin.regions[claim.name].in_objective
            elif claim.kind == "irrigation" and not claim.wanted.any():
                self._per_dry_ha[row] = basin.irrigation_benefit_per_ha
            elif claim.kind == "farm":
                farm = basin.farms[claim.name]
                if not claim.wanted.any():
                    self._per_dry_ha[row] = farm.benefit_per_ha
                elif farm.stress is not None:
                    stress = basin.timeline.calendar_means(farm.stress)[simulator.years.month]
                    self._crops[row] = stress, farm.benefit_per_ha

    def _by_season(self, by_month: Array) -> Array:
        """By month and claim, summed over each claim's own years."""
        if self._shifts.any():
            months = (np.arange(len(by_month))[:, None] + self._shifts) % len(by_month)
            by_month = np.take_along_axis(by_month, months, axis=0)
        return by_year(by_month)

    def _yield_shares(self, run: Run, row: int, stress: Array) -> Array:
        """Each season's harvest ÷ a full one: Π (delivered ÷ demand)^stress over its months (Kiptala et al. 2018)."""
        demand_mcm = self.simulator.wanted[run.order, row] * self.simulator.units[row]
        lacking = np.divide(run.shortfall[:, row], demand_mcm, out=np.zeros(len(demand_mcm)), where=demand_mcm > 0)
        factors = np.clip(1 - lacking, 0, 1) ** stress[run.order]
        season_start = (self._shifts[row] - run.order[0]) % 12
        return np.asarray(np.roll(factors, -season_start).reshape(-1, 12).prod(axis=1))

    def of_claims(self, run: Run) -> Array:
        """By year and claim: the value of an mcm × the mcm delivered. Flood damage is − its price × the excess."""
        units = self.simulator.units
        delivered = self.simulator.wanted[run.order] * np.where(self._is_harm, 0, units) - run.shortfall
        earned = self._per_mcm * by_year(delivered)
        for row, (stress, per_ha) in self._crops.items():
            earned[:, row] = per_ha * units[row] * self._yield_shares(run, row, stress)
        for row, per_ha in self._per_dry_ha.items():
            earned[:, row] = per_ha * units[row]
        return np.asarray(earned)

    def total(self, run: Run, with_damage: bool = True) -> Array:
        """By year: all that the plan weighs, but for the design floods and the fixed costs."""
        per_gwh = self.simulator.price_per_gwh[run.order] - self.simulator.basin.om_per_gwh
        earned = by_year(run.balance["energy_gwh"].sum(axis=1) * per_gwh)
        if self.simulator.claims:
            counted = self._in_objective if with_damage else ~self._is_harm
            earned = earned + self.of_claims(run) @ counted
        return earned

    def shortages(self, settled: Run) -> Array:
        """By year and claim, as a share of what was wanted. The run is of all the years, in their own order."""
        wanted = self._wanted * self.simulator.units
        lacked = self._by_season(settled.shortfall)
        return np.asarray(np.where(wanted > 0, lacked / np.maximum(wanted, 1e-300), lacked > 1e-9))
