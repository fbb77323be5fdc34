"""What a run earns in each year, and how far it falls short of each use."""

import numpy as np

from headpond.basin.simulator import steps
from headpond.basin.simulator.river import Run, Simulator
from headpond.hydrology.timeline import season_shift
from headpond.units import Array

MET = 1e-6  # A year that lacks a smaller share than this is met in full.


def by_year(by_month: Array) -> Array:
    return np.asarray(by_month.reshape(len(by_month) // 12, 12, *by_month.shape[1:]).sum(axis=1))


class Earnings:
    """Of the scheme that the simulator has at the time."""

    def __init__(self, simulator: Simulator) -> None:
        self.simulator, claims, basin = simulator, simulator.claims, simulator.basin
        self._shifts = np.array([season_shift(simulator.years.month, claim.wanted) for claim in claims], dtype=int)
        self._per_mcm = np.array([claim.value_per_mcm for claim in claims])
        self._is_harm = np.array([claim.kind == "region" for claim in claims], dtype=bool)
        self._counts = np.array([c.kind != "region" or basin.regions[c.name].in_objective for c in claims], dtype=float)
        self._stress, self._per_dry_ha = {}, {}
        for row, claim in enumerate(claims):
            farm = basin.farms[claim.name] if claim.kind == "farm" else None
            if claim.kind in ("farm", "irrigation") and not claim.wanted.any():
                self._per_dry_ha[row] = farm.benefit_per_ha if farm else basin.irrigation_benefit_per_ha
            elif farm and farm.stress is not None:
                self._stress[row] = (
                    basin.timeline.calendar_means(farm.stress)[simulator.years.month],
                    farm.benefit_per_ha,
                )
        self._wanted = self._by_season(simulator.wanted)

    def _by_season(self, by_month: Array) -> Array:
        if self._shifts.any():
            months = (np.arange(len(by_month))[:, None] + self._shifts) % len(by_month)
            by_month = np.take_along_axis(by_month, months, axis=0)
        return by_year(by_month)

    def of_claims(self, run: Run) -> Array:
        """By year and claim. Flood damage is negative."""
        units, wanted = self.simulator.units, self.simulator.wanted[run.order]
        earned = self._per_mcm * by_year(wanted * np.where(self._is_harm, 0, units) - run.short)
        for row, (stress, per_ha) in self._stress.items():
            demand = wanted[:, row] * units[row]
            served = np.clip(1 - np.divide(run.short[:, row], demand, out=0 * demand, where=demand > 0), 0, 1)
            seasons = np.roll(served ** stress[run.order], -((self._shifts[row] - run.order[0]) % 12)).reshape(-1, 12)
            earned[:, row] = per_ha * units[row] * seasons.prod(axis=1)
        for row, per_ha in self._per_dry_ha.items():
            earned[:, row] = per_ha * units[row]
        return np.asarray(earned)

    def total(self, run: Run, with_damage: bool = True) -> Array:
        """By year: all that the plan weighs, but for the design floods and the fixed costs."""
        per_gwh = self.simulator.price_per_gwh[run.order] - self.simulator.basin.om_per_gwh
        earned = by_year(run.kept[:, :, steps.GWH].sum(axis=1) * per_gwh)
        counts = self._counts if with_damage else ~self._is_harm
        return np.asarray(earned + self.of_claims(run) @ counts if len(counts) else earned)

    def shortages(self, settled: Run) -> Array:
        """By year and claim, as a share of what was wanted. The run is of all the years, in their own order."""
        wanted, short = self._wanted * self.simulator.units, self._by_season(settled.short)
        return np.asarray(np.where(wanted > 0, short / np.maximum(wanted, 1e-300), short > 1e-9))


def failures_allowed(reliability: float, years: int) -> int:
    return int((1 - reliability) * years + 1e-9)
