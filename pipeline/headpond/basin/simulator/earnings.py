"""What a run earns in each year, and how far it falls short of each use. Money is in millions."""

from typing import NamedTuple

import numpy as np

from headpond.basin.simulator.river import Run, Simulator
from headpond.basin.simulator.state import Claims, Months
from headpond.compiling import arithmetic
from headpond.hydrology.timeline import season_shift
from headpond.units import Array

MET = 1e-6  # A year that lacks a smaller share than this is met in full.
FIRM_SHARE = 0.95  # Nineteen years in twenty, by custom.

# How a claim earns.
_USE = np.dtype(
    [
        ("per_mcm", float),  # Of the water that is delivered or, for a harm, of the flow over the safe one.
        ("per_ha", float),  # Of a crop's full harvest, or of land that needs no water.
        ("season_shift", np.int64),  # Its year is put off by so many months, so that it does not cut a season.
        ("is_crop", bool),
        ("is_harm", bool),
        ("in_objective", bool),
    ],
    align=True,
)


class Prices(NamedTuple):
    uses: Array  # _USE, by claim.
    stress: Array  # By month and claim: the exponent of a crop's yield.
    per_gwh: Array  # By month, net of the running cost.
    per_firm_mw: float  # A year.
    pumping_per_gwh: Array  # By month and link.


def by_year(by_month: Array) -> Array:
    return np.asarray(by_month.reshape(len(by_month) // 12, 12, *by_month.shape[1:]).sum(axis=1))


def failures_allowed(reliability: float, years: int) -> int:
    return int((1 - reliability) * years + 1e-9)


@arithmetic
def _yield_share(prices: Prices, claims: Claims, row: int, order: Array, shortfall: Array, year: int) -> float:
    """A season's harvest ÷ a full one: Π (delivered ÷ demand)^stress over its months (Kiptala et al. 2018)."""
    first = 12 * year + (prices.uses[row].season_shift - order[0]) % 12
    share = 1.0
    for month in range(first, first + 12):
        position = month % len(order)
        if shortfall[position, row] > 0:
            demand_mcm = claims.wanted[order[position], row] * claims.units[row]
            share *= max(1 - shortfall[position, row] / demand_mcm, 0.0) ** prices.stress[order[position], row]
    return share


@arithmetic
def earnings_of_claims(prices: Prices, claims: Claims, order: Array, shortfall: Array) -> Array:
    """By year and claim: the value of an mcm × the mcm delivered. Flood damage is − its price × the excess.

    order, shortfall: those of a run, as in `Run`.
    """
    earned = np.zeros((len(order) // 12, len(prices.uses)))
    for row in range(len(prices.uses)):
        use = prices.uses[row]
        units = 0.0 if use.is_harm else claims.units[row]
        for year in range(len(earned)):
            if use.is_crop:
                earned[year, row] = use.per_ha * units * _yield_share(prices, claims, row, order, shortfall, year)
            elif use.per_mcm:
                delivered_mcm = 0.0
                for position in range(12 * year, 12 * year + 12):
                    delivered_mcm += claims.wanted[order[position], row] * units - shortfall[position, row]
                earned[year, row] = use.per_mcm * delivered_mcm
            else:
                earned[year, row] = use.per_ha * units
    return earned


@arithmetic
def held_mw(balance: Array) -> Array:
    """By year and node: the MW that a plant could hold firm in every month."""
    held = np.full((len(balance) // 12, balance.shape[1]), np.inf)
    for position in range(len(balance)):
        for node in range(balance.shape[1]):
            held[position // 12, node] = min(held[position // 12, node], balance[position, node].firm_mw)
    return held


@arithmetic
def firm_capacity_mw(prices: Prices, balance: Array) -> Array:
    """By node: what is held in FIRM_SHARE of these years. It is what a plant sells, if anything is paid for it."""
    firm_mw = np.zeros(balance.shape[1])
    if prices.per_firm_mw:
        held = held_mw(balance)
        for node in range(len(firm_mw)):
            short_years = int((1 - FIRM_SHARE) * len(held) + 1e-9)
            for _ in range(short_years):
                held[held[:, node].argmin(), node] = np.inf
            firm_mw[node] = held[:, node].min()
    return firm_mw


@arithmetic
def yearly_earnings(prices: Prices, run: Months, of_claims: Array, firm_mw: Array) -> Array:
    """By year: the plants' sales less running costs and pumping, and what the claims earn that the plan weighs.

    A plant is paid for its `firm_mw`, or for as much of that as it held in the year.
    """
    order, balance = run.order, run.balance
    earned = np.zeros(len(order) // 12)
    for position in range(len(order)):
        energy_gwh = peaking_gain = 0.0
        for node in range(balance.shape[1]):
            energy_gwh += balance[position, node].energy_gwh
            peaking_gain += balance[position, node].peaking_gain
        earned[position // 12] += prices.per_gwh[order[position]] * energy_gwh + peaking_gain
        for link in range(run.carried.shape[1]):
            earned[position // 12] -= (
                prices.pumping_per_gwh[order[position], link] * run.carried[position, link].pumping_gwh
            )
    if prices.per_firm_mw:
        held = held_mw(balance)
        for year in range(len(earned)):
            for node in range(len(firm_mw)):
                earned[year] += prices.per_firm_mw * min(held[year, node], firm_mw[node])
    for row in range(len(prices.uses)):
        if prices.uses[row].in_objective:
            earned += of_claims[:, row]
    return earned


@arithmetic
def yearly_shortages(prices: Prices, claims: Claims, row: int, shortfall: Array) -> Array:
    """What a claim lacks in each of its own years, as a share of what it wanted then.

    shortfall: by month and claim, for all the years in their own order. The last season ends in the first year.
    """
    months = len(shortfall)
    shortages = np.zeros(months // 12)
    for year in range(len(shortages)):
        first = 12 * year + prices.uses[row].season_shift
        lacked = wanted = 0.0
        for position in range(first, first + 12):
            month = position if position < months else position - months
            lacked += shortfall[month, row]
            wanted += claims.wanted[month, row] * claims.units[row]
        if wanted > 0:
            shortages[year] = lacked / wanted
        elif lacked > 1e-9:
            shortages[year] = 1.0
    return shortages


def prices_of(simulator: Simulator) -> Prices:
    basin, months = simulator.basin, simulator.years.month
    uses = np.zeros(len(simulator.claims), _USE)
    stress = np.zeros((len(months), len(uses)))
    for row, claim in enumerate(simulator.claims):
        use = uses[row]
        use["per_mcm"] = claim.value_per_mcm
        use["season_shift"] = season_shift(months, claim.wanted)
        use["is_harm"] = claim.kind == "region"
        use["in_objective"] = claim.kind != "region" or basin.regions[claim.name].in_objective
        if claim.kind == "irrigation" and not claim.wanted.any():
            use["per_ha"] = basin.irrigation_benefit_per_ha
        elif claim.kind == "farm":
            farm = basin.farms[claim.name]
            if not claim.wanted.any():
                use["per_ha"] = farm.benefit_per_ha
            elif farm.stress is not None:
                use["per_ha"] = farm.benefit_per_ha
                use["is_crop"] = True
                stress[:, row] = basin.timeline.calendar_means(farm.stress)[months]
    return Prices(
        uses,
        stress,
        simulator.price_per_gwh - basin.om_per_gwh,
        float(basin.capacity_per_mw),
        simulator.links.price_per_gwh,
    )


class Earnings:
    """Of the scheme that the simulator has at the time."""

    def __init__(self, simulator: Simulator) -> None:
        self.simulator = simulator
        self.prices = prices_of(simulator)

    def of_claims(self, run: Run) -> Array:
        """By year and claim."""
        return np.asarray(earnings_of_claims(self.prices, self.simulator.claim_tables, run.order, run.shortfall))

    def total(self, run: Run, with_damage: bool = True) -> Array:
        """By year: all that the plan weighs, but for the design floods and the fixed costs."""
        of_claims = self.of_claims(run)
        if not with_damage:
            of_claims[:, self.prices.uses["is_harm"]] = 0.0
        firm_mw = firm_capacity_mw(self.prices, run.balance)
        return np.asarray(yearly_earnings(self.prices, run.months, of_claims, firm_mw))

    def shortages(self, settled: Run) -> Array:
        """By year and claim, as a share of what was wanted. The run is of all the years, in their own order."""
        shortages = np.zeros((len(settled.order) // 12, len(self.prices.uses)))
        for row in range(len(self.prices.uses)):
            shortages[:, row] = yearly_shortages(self.prices, self.simulator.claim_tables, row, settled.shortfall)
        return shortages
