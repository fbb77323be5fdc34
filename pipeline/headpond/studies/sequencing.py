"""In which period to build each of the plan's dams, under a budget for each period (after Major and Lenton 1979)."""

from itertools import combinations

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from headpond.basin.plan import Plan
from headpond.basin.problem import Basin
from headpond.basin.solvers.highs import Effort, maximise_model
from headpond.config.studies import Sequencing, Solver
from headpond.studies.worth import value_of_works

MAX_EXACT_WORKS = 5


def sequence_works(
    basin: Basin, plan: Plan, config: Sequencing, rate: float, life_years: int, settings: Solver
) -> pd.DataFrame:
    """Maximises the discounted net benefit. Each affordable set of dams is solved, so their interplay counts.

    Beyond MAX_EXACT_WORKS dams, each counts for what it gains alone. A dam that the budgets never reach has no period.
    """
    names = [name for name in plan.outcome.schedule.works if not basin.dams[name].existing]
    capital = {
        name: sum(sum_ for (_, owner), sum_ in plan.outcome.capital().items() if owner == name) for name in names
    }
    periods, funds = range(len(config.budgets)), np.cumsum(config.budgets)
    starts = np.arange(len(periods)) * config.period_years
    ends = np.r_[starts[1:], starts[-1] + life_years]
    worth = [
        float(((1 + rate) ** -np.arange(start + 1.0, end + 1)).sum()) for start, end in zip(starts, ends, strict=True)
    ]
    model = pyo.ConcreteModel()
    model.standing = pyo.Var(range(len(names)), periods, domain=pyo.Binary)
    model.rules = pyo.ConstraintList()
    exact = len(names) <= MAX_EXACT_WORKS
    sets = [frozenset(c) for size in range(1, (len(names) if exact else 1) + 1) for c in combinations(names, size)]
    sets = [members for members in sets if sum(capital[name] for name in members) <= funds[-1] + 1e-9]
    rows = pd.DataFrame({"site_id": names, "capital": capital.values(), "period": pd.NA, "start_year": pd.NA})
    if not sets:
        return rows
    nothing = value_of_works(basin, plan, frozenset(), settings)
    gains = [value_of_works(basin, plan, members, settings) - nothing for members in sets]
    model.state = pyo.Var(range(len(sets)), periods, domain=pyo.Binary)
    for period in periods:
        model.rules.add(
            sum(capital[n] * model.standing[i, period] for i, n in enumerate(names)) <= float(funds[period]) + 1e-9
        )
        if exact:
            model.rules.add(sum(model.state[s, period] for s in range(len(sets))) <= 1)
        for index, name in enumerate(names):
            holding = sum(model.state[s, period] for s, members in enumerate(sets) if name in members)
            model.rules.add(model.standing[index, period] == holding)
            if period:
                model.rules.add(model.standing[index, period] >= model.standing[index, period - 1])
    # A dam that the plan needs but that does not pay is still built in the end, if the money allows.
    urge = 2 * sum(worth) * max(map(abs, gains))
    model.objective = pyo.Objective(
        expr=sum(worth[p] * gain * model.state[s, p] for p in periods for s, gain in enumerate(gains))
        + urge
        * sum(
            model.standing[i, periods[-1]]
            for i, name in enumerate(names)
            if basin.dams[name].must_build or funds[-1] >= sum(capital.values())
        ),
        sense=pyo.maximize,
    )
    maximise_model(model, Effort(gap=0.0))
    first = [next((p for p in periods if model.standing[i, p].value > 0.5), None) for i in range(len(names))]
    rows["period"] = pd.array([None if p is None else p + 1 for p in first], dtype="Int64")
    rows["start_year"] = (rows["period"] - 1) * config.period_years
    return rows.sort_values("period", kind="stable")
