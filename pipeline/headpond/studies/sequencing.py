"""When to build each of the plan's dams and farms, under a budget for each period (after Major and Lenton 1979)."""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from headpond.basin import network
from headpond.basin.ideal.plan import Plan
from headpond.basin.simulator.river import Simulator
from headpond.basin.sizing.conditions import Conditions
from headpond.basin.sizing.objective import Aim, Objective, Tally
from headpond.basin.sizing.operated import Operated
from headpond.basin.solvers.highs import Effort, maximise_model
from headpond.config.studies import Sequencing, Solver
from headpond.errors import HeadpondError
from headpond.studies.worth import Work, only_links, only_works, shortfall, with_works
from headpond.units import Array

MAX_EXACT_WORKS = 5  # Every set of them is solved: 31 for five, and twice as many for each one more.
_SHORTFALL_WEIGHT = 2000  # So that a thousandth of a requirement outweighs any gain.
Trial = Callable[[frozenset[Work]], tuple[float, float]]
"""Gives the net benefit and the shortfall with only some of the works."""


def _discounted_years(config: Sequencing, rate: float, life_years: int) -> list[float]:
    """By period, the present value of 1 a year. The last period lasts for the works' life."""
    starts = np.arange(len(config.budgets)) * config.period_years
    ends = np.r_[starts[1:], starts[-1] + life_years]
    return [
        float(((1 + rate) ** -np.arange(start + 1.0, end + 1)).sum()) for start, end in zip(starts, ends, strict=True)
    ]


def _affordable_sets(capital: dict[Work, float], funds: float) -> list[frozenset[Work]]:
    largest = len(capital) if len(capital) <= MAX_EXACT_WORKS else 1
    sets = [frozenset(members) for size in range(1, largest + 1) for members in combinations(capital, size)]
    return [members for members in sets if sum(capital[name] for name in members) <= funds + 1e-9]


def _first_periods(
    capital: dict[Work, float],
    gains: dict[frozenset[Work], float],
    funds: Array,
    years: list[float],
    urgent: list[Work],
) -> list[int | None]:
    """When each dam first stands, from 0. The `urgent` ones are built in the end, whether they pay or not."""
    dams, sets, periods = dict(enumerate(capital)), dict(enumerate(gains)), range(len(funds))
    model = pyo.ConcreteModel()
    model.standing = pyo.Var(list(dams), periods, domain=pyo.Binary)
    model.rules = pyo.ConstraintList()
    model.state = pyo.Var(list(sets), periods, domain=pyo.Binary)  # Whether this set is what stands.
    for period in periods:
        spent = sum(capital[name] * model.standing[dam, period] for dam, name in dams.items())
        model.rules.add(spent <= float(funds[period]) + 1e-9)
        if len(dams) <= MAX_EXACT_WORKS:
            model.rules.add(sum(model.state[index, period] for index in sets) <= 1)
        for dam, name in dams.items():
            holding = sum(model.state[index, period] for index, members in sets.items() if name in members)
            model.rules.add(model.standing[dam, period] == holding)
            if period:
                model.rules.add(model.standing[dam, period] >= model.standing[dam, period - 1])
    benefit = sum(years[p] * gains[members] * model.state[index, p] for p in periods for index, members in sets.items())
    finished = sum(model.standing[dam, periods[-1]] for dam, name in dams.items() if name in urgent)
    outweighing = 2 * sum(years) * max(map(abs, gains.values()))  # More than any order can gain over another.
    model.objective = pyo.Objective(expr=benefit + outweighing * finished, sense=pyo.maximize)
    solved = maximise_model(model, Effort(gap=0.0))
    if solved is None or not solved[0].optimal:
        raise HeadpondError("HiGHS found no best order in which to build the works. Give fewer periods in sequencing.")
    return [next((period for period in periods if model.standing[dam, period].value > 0.5), None) for dam in dams]


def _by_optimiser(plan: Plan, settings: Solver) -> Trial:
    def trial(members: frozenset[Work]) -> tuple[float, float]:
        outcome = with_works(plan.outcome.basin, plan, members, settings)
        return outcome.total(), shortfall(outcome)

    return trial


def _by_simulator(operated: Operated, conditions: Conditions) -> Trial:
    """Each dam keeps its rules. A missed target counts as a shortfall, as the mean year may need no dam at all."""
    basin, whole = operated.figures.basin, operated.scheme
    simulators = [Simulator(river, conditions.years(river), conditions.life) for river in network.river_systems(basin)]
    objective = Objective(basin, simulators, Aim(sizing=False, money_scale=1.0), Tally())

    def trial(members: frozenset[Work]) -> tuple[float, float]:
        works, farm_ha = only_works(basin, whole.works, whole.farm_ha, members)
        found = objective(replace(whole, works=works, farm_ha=farm_ha, links=only_links(basin, whole.links, members)))
        return found.value, sum(0.01 + shortage for shortage in found.missed.values())

    return trial


def sequence_works(plan: Plan, operated: Operated, config: Sequencing, conditions: Conditions) -> pd.DataFrame:
    """Meets the requirements as early as it can, and then maximises the discounted net benefit.

    Each affordable set of works is solved, so their interplay counts. Beyond MAX_EXACT_WORKS, each counts for the mean
    of what it gains as the first and as the last. One that the budgets never reach has no period.
    """
    figures, funds = operated.figures, np.cumsum(config.budgets)
    basin, finance = figures.basin, conditions.life.finance
    capital = {("dam", n): figures.capital_of(n) for n in figures.works}
    capital = {work: cost for work, cost in capital.items() if cost > 1e-9 or not basin.dams[work[1]].existing}
    capital |= {work: cost for work, cost in figures.capital().items() if work[0] in ("farm", "link") and cost > 1e-9}
    names = [f"{name} (farm)" if kind == "farm" and name in basin.dams else name for kind, name in capital]
    rows = pd.DataFrame({"site_id": names, "capital": capital.values(), "period": pd.NA, "start_year": pd.NA})
    rows["kind"] = [kind for kind, _ in capital]
    if not (sets := _affordable_sets(capital, funds[-1])):
        return rows
    whole, is_exact = frozenset(capital), len(capital) <= MAX_EXACT_WORKS
    solved = [frozenset(), *sets, *([] if is_exact else [whole, *(whole - members for members in sets)])]
    trial = _by_simulator(operated, conditions) if operated.sized else _by_optimiser(plan, conditions.solver)
    tried = {members: trial(members) for members in solved}
    earned, short = tried[frozenset()]
    gains = {members: net - earned for members, (net, _) in tried.items()}
    weight = _SHORTFALL_WEIGHT * max(*map(abs, gains.values()), 1e-3)
    gains = {members: gain + weight * round(short - tried[members][1], 3) for members, gain in gains.items()}
    gains = {s: gains[s] if is_exact else (gains[s] + gains[whole] - gains[whole - s]) / 2 for s in sets}
    enough = funds[-1] >= sum(capital.values())
    compulsory = {("dam", name) for name, dam in basin.dams.items() if dam.must_build}
    compulsory |= {("link", name) for name, link in basin.transfers.items() if link.must_build}
    urgent = [work for work in capital if enough or work in compulsory]
    first = _first_periods(capital, gains, funds, _discounted_years(config, finance.rate, finance.years), urgent)
    rows["period"] = pd.array([None if period is None else period + 1 for period in first], dtype="Int64")
    rows["start_year"] = (rows["period"] - 1) * config.period_years
    return rows.sort_values("period", kind="stable")
