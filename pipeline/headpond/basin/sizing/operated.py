"""The operated stage: the plan's rules, its sizes for dry years, and what it then earns."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from headpond.basin import network
from headpond.basin.figures import Figures, Key
from headpond.basin.ideal.plan import Plan
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.problem import Basin, Works, as_it_is, can_be_added_to, capital_by_work
from headpond.basin.simulator import tables
from headpond.basin.simulator.lifetime import Lifetime, live
from headpond.basin.simulator.river import Life, Simulator
from headpond.basin.simulator.rules import Rule, Scheme
from headpond.basin.sizing.judge import Judge
from headpond.basin.sizing.sweeps import Tuner
from headpond.config.economics import Economics
from headpond.config.hydrology import DryYears
from headpond.config.studies import Solver
from headpond.costs.finance import Finance
from headpond.hydrology.inflows import Inflows
from headpond.hydrology.synthetic import Variability
from headpond.hydrology.years import Years, real_years
from headpond.units import MCM_PER_M3S_HOUR, Array

_ACCOUNTS = ("energy", "running", "irrigation", "farm", "supply", "supply_cost")
EXCEEDED = np.arange(1, 100)  # Per cent of the years.


@dataclass(frozen=True)
class Conditions:
    """All that a basin is operated under."""

    inflows: Inflows
    dry_years: DryYears
    life: Life
    solver: Solver

    def years(self, river: Basin) -> Years:
        return real_years(self.inflows, river.downstream, self.dry_years)


def conditions_of(
    inflows: Inflows, dry_years: DryYears, economics: Economics, sediment_m3_km2: float, solver: Solver
) -> Conditions:
    sediment_mcm = {name: reach.local_km2 * sediment_m3_km2 / 1e6 for name, reach in inflows.river.items()}
    return Conditions(inflows, dry_years, Life(Finance.of(economics), sediment_mcm), solver)


@dataclass(frozen=True)
class Basis:
    """The years that a river was run on."""

    sites: tuple[str, ...]
    years: int
    period: str  # Empty for synthetic years.
    has_days: bool
    variability: Variability | None
    unused_years: int  # Of the river's longest record, if one was wanted.


@dataclass(frozen=True)
class Operated:
    scheme: Scheme
    figures: Figures
    sized: bool
    settled_net_benefit: float  # Once the reservoirs have filled.
    exceeded_gwh: Array  # The year's energy that is exceeded in each per cent of EXCEEDED.
    filling_years: dict[str, float]
    bases: list[Basis]
    tables: dict[str, pd.DataFrame]
    unmet: list[str]  # The obligations that miss their targets.
    timed_out: bool

    @property
    def energy_p90_gwh(self) -> float:
        return float(self.exceeded_gwh[EXCEEDED == 90][0])


def water_values(plan: Plan) -> dict[str, Array]:
    timeline = plan.outcome.basin.timeline
    return {
        node: timeline.calendar_means(duals) for (rule, node), duals in plan.duals.items() if rule == "water_balance"
    }


def _two_digits(value: float, low: float, high: float) -> float:
    return min(max(float(f"{value:.2g}"), low), high)


def first_scheme(river: Basin, plan: Plan, sizing: bool) -> Scheme:
    """The optimiser's works, with its mean storages as guide curves. Rounded, its noise cannot steer the search."""
    outcome, timeline, works, rules = plan.outcome, river.timeline, {}, {}
    for name in (name for name in river.dams if name in outcome.schedule.works):
        dam, sizes = river.dams[name], outcome.schedule.works[name]
        floor_mcm, stored_mcm = (
            float(dam.floor_mcm(sizes.storage_mcm)),
            outcome.operation.reservoirs[name].storage_mcm[0],
        )
        shares = timeline.calendar_means(stored_mcm[1:] - floor_mcm) / max(sizes.storage_mcm - floor_mcm, 1e-9)
        rules[name] = Rule(tuple(np.clip(np.round(shares, 1), 0, 1).tolist())) if sizes.power_mw else Rule()
        works[name] = sizes
        if sizing and river.capital_budget is None:
            drowns = dam.sizes_mcm is not None or any(pair[0] == name for pair in river.drowning + river.shared_falls)
            size_mcm = sizes.storage_mcm if drowns else _two_digits(sizes.storage_mcm, dam.min_mcm, dam.max_mcm)
            works[name] = Works(
                size_mcm,
                _two_digits(sizes.power_mw, dam.min_mw, dam.max_mw),
                _two_digits(sizes.irrigation_ha, 0, dam.max_ha),
            )
    optional = {n: need for n, need in river.requirements.items() if need.kind == "supply" and need.priority == "none"}
    served = {name: float(need.price_per_m3 > need.cost_per_m3) for name, need in optional.items()}
    return Scheme(works, rules, {name: outcome.schedule.farm_ha[name] for name in river.farms}, served)


def _fixed_accounts(simulator: Simulator, silt_mcm: Array) -> dict[Key, Array | float]:
    """With the design floods' damage, in each year for which `silt_mcm` has a row."""
    basin, scheme, accounts = simulator.basin, simulator.scheme, dict[Key, Array | float]()
    capital = capital_by_work(basin, scheme.works, scheme.farm_ha)
    for name, works in scheme.works.items():
        plant, land = capital["plant", name], capital["irrigation", name]
        accounts["works", name] = -basin.yearly_works_cost(name, works.storage_mcm, plant, land)
        accounts["running", name] = -basin.om_per_mw * works.power_mw
    accounts |= {("farm_works", name): -basin.works_charge * capital["farm", name] for name in basin.farms}
    damages = simulator.floods.damages(simulator.river, silt_mcm)
    return accounts | {harm.account: -damage for harm, damage in zip(simulator.floods.harms, damages, strict=True)}


def figures_of(simulator: Simulator, by_year: dict[Key, Array], weights: Array, silt_mcm: Array) -> Figures:
    basin, none = simulator.basin, np.zeros(len(weights))
    accounts = {key: amounts for key, amounts in by_year.items() if key[0] in _ACCOUNTS}
    amounts = {key: amounts for key, amounts in by_year.items() if key[0] not in _ACCOUNTS}
    for key, amount in _fixed_accounts(simulator, silt_mcm).items():
        accounts[key] = accounts.get(key, none) + amount
    for name, region in basin.regions.items():
        amounts["flood_damage", name] = amounts.get(("flood_damage", name), none) - accounts.pop(
            ("region_damage", name)
        )
        accounts |= {("region_damage", name): -amounts["flood_damage", name]} if region.in_objective else {}
    for name, node in simulator.number.items():
        amounts["natural_m3s", name] = (
            none + simulator.natural_mcm[node] / (12 * simulator.years.hours.mean()) / MCM_PER_M3S_HOUR
        )
    return Figures(basin, simulator.scheme.works, simulator.scheme.farm_ha, accounts, amounts, weights)


def lifetime_figures(simulator: Simulator, scheme: Scheme) -> tuple[Lifetime, Figures]:
    simulator.adopt(scheme)
    lifetime = live(simulator)
    return lifetime, figures_of(simulator, lifetime.by_year, simulator.life.weights, simulator.silt_mcm())


def _share_at_target(judge: Judge, row: int) -> float | None:
    """How much of a requirement could be met as often as its target asks, by the same works and rules."""
    simulator, met, short = judge.simulator, 0.0, 1.0
    if simulator.claims[row].kind == "max_flow":
        return None
    for _ in range(12):
        simulator.units[row] = share = (met + short) / 2
        run, lead = simulator.settled_run()
        met, short = (met, share) if row in judge.missed(run.settled(lead)) else (share, short)
    simulator.units[row] = 1.0
    return met


def _reliability(judge: Judge, lifetime: Lifetime) -> pd.DataFrame:
    simulator = judge.simulator
    rows = tables.reliability_rows(simulator, lifetime.settled, judge.earnings.shortages(lifetime.settled))
    missed = [row for row in judge.missed(lifetime.settled) if simulator.claims[row].is_obligation]
    for row in rows:
        claim = simulator.claim_of.get((str(row["use"]), str(row["name"])), -1)
        row["share_at_target"] = _share_at_target(judge, claim) if claim in missed else None
    return pd.DataFrame(rows)


def _operate_river(river: Basin, plan: Plan, conditions: Conditions, sizing: bool, clock: Clock) -> Operated:
    years = conditions.years(river)
    tuner = Tuner(river, years, conditions.life, sizing, water_values(plan), clock)
    scheme, simulator = tuner.tune(first_scheme(river, plan, sizing)), tuner.exact.simulator
    lifetime, figures = lifetime_figures(simulator, scheme)
    mid_life = simulator.silt_mcm()[[conditions.life.finance.years // 2]]
    settled = figures_of(simulator, lifetime.settled_years, np.full(len(years), 1 / len(years)), mid_life)
    period = "" if years.variability else f"{years.year[0]} to {years.year[-1]}"
    found = {
        "rules": pd.DataFrame(tables.rule_rows(simulator)),
        "sharing": pd.DataFrame(tables.sharing_rows(simulator)),
        "simulation": tables.month_table(simulator, lifetime.settled),
        "reliability": _reliability(tuner.exact, lifetime),
    }
    exceeded_gwh = np.percentile(lifetime.yearly_gwh, 100 - EXCEEDED)
    unmet = [simulator.claims[row].name for row in tuner.exact.missed(lifetime.settled)]
    longest = max(
        (len(f.m3s) // 12 for f in map(conditions.inflows.flows.get, river.downstream) if f and f.dated), default=0
    )
    unused = (longest - len(years) * (years.variability is None)) * conditions.dry_years.use_record
    basis = Basis(tuple(scheme.works), len(years), period, years.has_days, years.variability, unused)
    return Operated(
        scheme,
        figures,
        sizing,
        settled.total(),
        exceeded_gwh,
        lifetime.filling_years,
        [basis],
        found,
        unmet,
        clock.ran_out,
    )


def _joined(basin: Basin, rivers: list[Operated]) -> Operated:
    """Separate rivers are taken to be dry in the same years."""
    works = {name: sizes for river in rivers for name, sizes in river.scheme.works.items()}
    farm_ha = {name: hectares for river in rivers for name, hectares in river.scheme.farm_ha.items()}
    scheme = Scheme(
        {name: works[name] for name in basin.dams if name in works},
        {name: rule for river in rivers for name, rule in river.scheme.rules.items()},
        {name: farm_ha[name] for name in basin.farms},
        {name: share for river in rivers for name, share in river.scheme.served.items()},
    )
    accounts = {key: amounts for river in rivers for key, amounts in river.figures.accounts.items()}
    amounts = {key: amounts for river in rivers for key, amounts in river.figures.amounts.items()}
    parts = {name: [river.tables[name] for river in rivers if len(river.tables[name])] for name in rivers[0].tables}
    return Operated(
        scheme,
        replace(
            rivers[0].figures,
            basin=basin,
            works=scheme.works,
            farm_ha=scheme.farm_ha,
            accounts=accounts,
            amounts=amounts,
        ),
        rivers[0].sized,
        sum(river.settled_net_benefit for river in rivers),
        np.sum([river.exceeded_gwh for river in rivers], axis=0),
        {name: years for river in rivers for name, years in river.filling_years.items()},
        [basis for river in rivers for basis in river.bases],
        {name: pd.concat(own, ignore_index=True) if own else pd.DataFrame() for name, own in parts.items()},
        [name for river in rivers for name in river.unmet],
        any(river.timed_out for river in rivers),
    )


def operate_plan(basin: Basin, plan: Plan, conditions: Conditions) -> Operated:
    """Each river by itself, on its own record."""
    clock, sizing, rivers = Clock(conditions.solver), conditions.dry_years.size_works, list[Operated]()
    clock.news = lambda: "sizing for dry years" if sizing else "tuning the operating rules"
    for river in network.separate_rivers(network.in_fixed_order(basin)):
        rivers.append(_operate_river(river, plan, conditions, sizing, clock))
    return _joined(basin, rivers)


def operate_baseline(basin: Basin, baseline: Plan, operated: Operated, conditions: Conditions) -> Operated:
    """The basin with nothing new built."""
    return operate_plan(as_it_is(basin), baseline, conditions) if can_be_added_to(basin) else operated
