"""What each of many schemes would earn and lack on one river. It is compiled, as a search asks it of thousands.

It is a quick estimate of the figures in lifetime.py. Each trial has up to three kinds of run:

1. The settled run, with the sediment of mid-life. It gives the shortages, exactly as they are later reported.
2. The same with the sediment's mean over the life, weighted by present value, if any rises over a dam's floor. It
   gives the earnings.
3. A few years from empty, from a few starts that range from dry to wet. What they earn less than the same years once
   settled is the cost of filling.
"""

from typing import NamedTuple

import numpy as np

from headpond.basin.simulator.designs import Changes
from headpond.basin.simulator.earnings import (
    MET,
    Prices,
    earnings_of_claims,
    failures_allowed,
    firm_capacity_mw,
    prices_of,
    yearly_earnings,
    yearly_shortages,
)
from headpond.basin.simulator.floods import FloodTables, expected_damages
from headpond.basin.simulator.river import Settings, Simulator
from headpond.basin.simulator.sediment import mid_year_silt
from headpond.basin.simulator.settling import run_until_settled
from headpond.basin.simulator.state import Claims, Inflows, Months, River
from headpond.basin.simulator.step import run_years
from headpond.compiling import arithmetic
from headpond.threads import THREADS, side_by_side
from headpond.units import Array

_FLOOD_YEARS = 8  # Of the life, at whose sediment the floods are routed.
_WORK_FOR_A_THREAD = 10_000  # About a millisecond's. Less would not repay its start.


class Terms(NamedTuple):
    """What is the same in every trial."""

    prices: Prices
    ends: Array  # The nodes at which a part of a river ends, and the water goes on.
    leaving_per_mcm: Array  # By month and end: the value of that water.
    failures_allowed: Array  # By claim: the years in which it may be short.
    floods: FloodTables
    runoff_mcm: Array  # By node: its catchment's, in a year.
    load_mcm: Array  # By node: the sediment from its own catchment, in a year.
    weights: Array  # By year of the life. See Life.weights.
    flood_years: Array  # Each stands for an equal part of the life's present value.
    closing_month: int  # When a run starts, in months from the record's first.
    filling_years: Array  # Those in which new dams start to fill.
    watched: Array  # The nodes whose flows are wanted.


class Results(NamedTuple):
    """Each array has a row for each trial. Money is a year's, in millions."""

    earned: Array  # Less running costs, flood damage and the cost of filling, but not the works' own costs.
    flood_damage: Array  # Of the design floods.
    of_claims: Array  # By claim: what it earns.
    lacked: Array  # By claim: the mcm, or GWh, that it lacks in a mean year.
    shortage: Array  # By claim: Σ the share of its need that it lacks, over the years beyond those allowed to fail.
    energy_gwh: Array  # By month.
    watched_mcm: Array  # By month and watched node: the flow in the river.
    # These have no months unless they are asked for. Then only the settled run is made, and nothing is earned.
    storage_mcm: Array  # By month and node.
    shortfall: Array  # By month and claim.


@arithmetic
def _earned(terms: Terms, claims: Claims, run: Months, firm_mw: Array) -> tuple[Array, Array]:
    """By year: all that a run earns, and what each claim does."""
    order, balance = run.order, run.balance
    of_claims = earnings_of_claims(terms.prices, claims, order, run.shortfall)
    earned = yearly_earnings(terms.prices, run, of_claims, firm_mw)
    for end in range(len(terms.ends)):
        for position in range(len(order)):
            leaving_mcm = balance[position, terms.ends[end]].leaving_mcm
            earned[position // 12] += terms.leaving_per_mcm[order[position], end] * leaving_mcm
    return earned, of_claims


@arithmetic
def _excess_shortage(shortages: Array, failures_allowed: int) -> float:
    """The sum of the years' shortages, without the worst few. It is 0 if no more than those are short."""
    short = shortages[shortages > MET]
    for _ in range(min(failures_allowed, len(short))):
        short[short.argmax()] = 0.0
    return float(short.sum())


@arithmetic
def _record_months(terms: Terms, claims: Claims, balance: Array, shortfall: Array, found: Results, trial: int) -> None:
    """From the settled run, with its years in their own order."""
    for row in range(len(claims.table)):
        found.lacked[trial, row] = 12 * shortfall[:, row].sum() / len(shortfall)
        if found.lacked[trial, row] > 0 and terms.failures_allowed[row] >= 0:
            shortages = yearly_shortages(terms.prices, claims, row, shortfall)
            found.shortage[trial, row] = _excess_shortage(shortages, terms.failures_allowed[row])
    for month in range(len(balance)):
        for node in range(balance.shape[1]):
            found.energy_gwh[trial, month] += balance[month, node].energy_gwh
        for column in range(len(terms.watched)):
            there = balance[month, terms.watched[column]]
            found.watched_mcm[trial, month, column] = there.flow_mcm - there.diverted_mcm
    for month in range(found.storage_mcm.shape[1]):
        for node in range(balance.shape[1]):
            found.storage_mcm[trial, month, node] = balance[month, node].storage_mcm
        for row in range(len(claims.table)):
            found.shortfall[trial, month, row] = shortfall[month, row]


@arithmetic
def _flood_damage(river: River, terms: Terms, silt_mcm: Array) -> float:
    if not len(terms.floods.steps):
        return 0.0
    years = terms.flood_years if silt_mcm.any() else terms.flood_years[:1]
    damage = 0.0
    for year in years:
        damage += (expected_damages(river, terms.floods, silt_mcm[year]) * terms.floods.in_objective).sum()
    return damage / len(years)


@arithmetic
def _run_trials(
    trials: Array,
    shared: River,
    inflows: Inflows,
    uses: Claims,
    terms: Terms,
    settings: Settings,
    leads: Array,
    found: Results,
) -> None:
    """Fills these trials' rows of `found`, which are all 0. `leads` has each trial's years of lead-in."""
    years = len(inflows.months) // 12
    closing = terms.closing_month
    now = shared.now.copy()  # Another thread may be running other trials.
    lacked = shared.lacked.copy()
    offers = shared.offers.copy()
    reserves_mcm = shared.reserves_mcm.copy()
    for trial in trials:
        dams = settings.dams[trial]
        works = settings.nodes[trial], dams, settings.plants[trial]
        fixed = shared.curves, shared.bins, shared.tailwaters, shared.taken_by_load, shared.levels_m, shared.order
        river = River(*works, *fixed, settings.links[trial], now, offers, reserves_mcm, lacked)
        claims = Claims(
            uses.table, uses.plants, uses.onward, uses.wanted, settings.units[trial], settings.reserves_mcm[trial]
        )
        lead = leads[trial]
        silt_mcm = mid_year_silt(river, terms.runoff_mcm, terms.load_mcm, len(terms.weights))
        found.flood_damage[trial] = _flood_damage(river, terms, silt_mcm)

        settled_silt_mcm = silt_mcm[len(silt_mcm) // 2 : len(silt_mcm) // 2 + 1].copy()
        start = closing - 12 * lead
        run = run_until_settled(river, inflows, claims, closing, lead, settled_silt_mcm)
        _record_months(
            terms,
            claims,
            run.balance[-start : 12 * years - start],
            run.shortfall[-start : 12 * years - start],
            found,
            trial,
        )

        if found.storage_mcm.shape[1]:
            continue
        is_silted = must_fill = False
        for node in range(len(dams)):
            is_silted |= settled_silt_mcm[0, node] > dams[node].floor_mcm
            must_fill |= dams[node].size_mcm > 0 and not dams[node].exists
            settled_silt_mcm[0, node] = (terms.weights * silt_mcm[:, node]).sum()
        if is_silted:
            run = run_until_settled(river, inflows, claims, closing, lead, settled_silt_mcm)
        first = 12 * lead
        filled = Months(run.order[first:], run.balance[first:], run.shortfall[first:], run.carried[first:])
        firm_mw = firm_capacity_mw(terms.prices, filled.balance)
        settled, of_claims = _earned(terms, claims, filled, firm_mw)
        found.earned[trial] = settled.mean() - found.flood_damage[trial]
        for row in range(len(claims.table)):
            found.of_claims[trial, row] = of_claims[:, row].mean()

        for first_year in terms.filling_years if must_fill else terms.filling_years[:0]:
            for node in range(len(dams)):
                if dams[node].exists:
                    dams[node].start_mcm = run.balance[12 * (lead + first_year) - 1, node].storage_mcm
            from_empty = run_years(river, inflows, claims, closing + 12 * first_year, lead, settled_silt_mcm)
            filling, _ = _earned(terms, claims, from_empty, firm_mw)
            for year in range(lead - 1):  # The last may have a season that is cut short.
                lost = settled[(first_year + year) % years] - filling[year]
                found.earned[trial] -= terms.weights[year] * lost / len(terms.filling_years)


def _filling_years(simulator: Simulator, count: int) -> Array:
    """The middle year of each of `count` equal classes, from the driest starts to the wettest.

    A start is as wet as its first year's flow, with half of its second's.
    """
    monthly_mcm = np.roll(simulator.inflows.local_mcm.sum(axis=1), -simulator.closing_month)
    yearly_mcm = monthly_mcm.reshape(-1, 12).sum(axis=1)
    wetness = (yearly_mcm + np.roll(yearly_mcm, -1) / 2) / (yearly_mcm.mean() or 1.0)
    rising = np.argsort(np.round(wetness, 9), kind="stable")
    return rising[(2 * np.arange(count) + 1) * len(rising) // (2 * count)]


class Trials:
    """Call it with changes to the scheme that the simulator has at the time.

    targets: the share of years in which some claims, by row, must be met.
    leaving_per_mcm: by node and calendar month, where the river is a part of a longer one.
    watched: the places whose flows are wanted.
    fillings: the number of starts from empty.
    """

    def __init__(
        self,
        simulator: Simulator,
        targets: dict[int, float],
        leaving_per_mcm: dict[str, Array],
        watched: list[str],
        fillings: int,
    ) -> None:
        self.simulator = simulator
        self.watched = watched
        allowed = np.full(len(simulator.claims), -1)
        for row, reliability in targets.items():
            allowed[row] = failures_allowed(reliability, len(simulator.years))
        ends = [node for node in leaving_per_mcm if node in simulator.number]
        by_month = np.zeros((len(simulator.years.month), len(ends)))
        for column, node in enumerate(ends):
            by_month[:, column] = leaving_per_mcm[node][simulator.years.month]
        weights = simulator.life.weights
        self._terms = Terms(
            prices=prices_of(simulator),
            ends=np.array([simulator.number[node] for node in ends], dtype=np.int64),
            leaving_per_mcm=by_month,
            failures_allowed=allowed,
            floods=simulator.floods.tables,
            runoff_mcm=simulator.runoff_mcm,
            load_mcm=simulator.load_mcm,
            weights=weights,
            flood_years=np.searchsorted(np.cumsum(weights), (np.arange(_FLOOD_YEARS) + 0.5) / _FLOOD_YEARS),
            closing_month=simulator.closing_month,
            filling_years=_filling_years(simulator, fillings),
            watched=np.array([simulator.number[place] for place in watched], dtype=np.int64),
        )

    def __call__(self, changes: Changes, by_month: bool = False) -> Results:
        simulator = self.simulator
        count, claims, months = changes.count, len(simulator.claims), len(simulator.years.month)
        found = Results(
            earned=np.zeros(count),
            flood_damage=np.zeros(count),
            of_claims=np.zeros((count, claims)),
            lacked=np.zeros((count, claims)),
            shortage=np.zeros((count, claims)),
            energy_gwh=np.zeros((count, months)),
            watched_mcm=np.zeros((count, months, len(self.watched))),
            storage_mcm=np.zeros((count, months * by_month, len(simulator.number))),
            shortfall=np.zeros((count, months * by_month, claims)),
        )
        settings = simulator.settings_with(changes)
        leads = simulator.lead_years(settings.dams["size_mcm"])
        tables = simulator.river, simulator.inflows, simulator.claim_tables, self._terms, settings, leads, found
        threads = int(np.clip(count * simulator.run_work / _WORK_FOR_A_THREAD, 1, min(THREADS, count)))
        side_by_side(lambda trials: _run_trials(trials, *tables), np.array_split(np.arange(count), threads))
        return found
