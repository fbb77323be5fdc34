"""One scenario, planned and appraised, as a row of the table of scenarios."""

from dataclasses import dataclass, field

import pandas as pd

from headpond.basin.figures import Figures
from headpond.basin.ideal.plan import Plan
from headpond.basin.ideal.search.clock import OutOfTimeError
from headpond.basin.ideal.search.priorities import plan_without_works, search_ideal, with_bound
from headpond.basin.problem import Basin, Works
from headpond.basin.sizing.conditions import Conditions
from headpond.basin.sizing.operated import Operated, operate_baseline, operate_plan
from headpond.config.economics import Appraisal, Economics
from headpond.costs.finance import Finance
from headpond.costs.site import SiteCurves
from headpond.economics.appraisal import Appraised, appraise_plan, appraise_scheme
from headpond.economics.terms import Terms
from headpond.errors import InputError

_CUT_SHORT = "A time limit cut its search short, so its best plan may be better than this."


@dataclass(frozen=True)
class ScenarioResult:
    row: dict[str, object]
    works: dict[str, Works] = field(default_factory=dict)
    targets: pd.DataFrame = field(default_factory=pd.DataFrame)  # What each use gets, if it was run in real years.
    link_m3s: dict[str, float] = field(default_factory=dict)
    appraised: Appraised | None = None


def objective_years(economics: Economics) -> int:
    """The years of net benefit that the reported objective sums."""
    return economics.life_years if economics.objective_basis == "life" else 1


def basin_columns(figures: Figures, unmet: list[str]) -> dict[str, object]:
    return {
        "energy_gwh": figures.energy_gwh,
        "capital": sum(figures.capital().values()),
        "farm_benefit": figures.total("irrigation", "farm"),
        "flood_damage": -figures.total("release_damage", "region_damage"),
        "built": ", ".join(
            [name for name in figures.works if not figures.basin.dams[name].existing] + figures.new_links
        ),
        "unmet": ", ".join(unmet),
    }


def added_columns(appraised: Appraised, economics: Economics) -> dict[str, object]:
    """The basin with the plan, less the basin without it."""
    return {
        "added_net_benefit": (appraised.measure("npv") or 0) * Finance.of(economics).annuity,
        "added_energy_gwh": appraised.energy_gwh,
        **{name: appraised.measure(name) for name in ("benefit_cost_ratio", "npv")},
    }


def scenario_row(
    plan: Plan | None, operated: Operated | None, appraised: Appraised | None, economics: Economics, timed_out: bool
) -> dict[str, object]:
    """The objective and its bound are the optimiser's. The rest is the simulator's, if that sized the works."""
    row: dict[str, object] = {"status": "time_limit", "message": _CUT_SHORT} if timed_out else {"status": "ok"}
    if appraised:
        net = (appraised.measure("npv") or 0) * Finance.of(economics).annuity
        row |= {"objective": net * objective_years(economics), "energy_gwh": appraised.energy_gwh}
        row |= added_columns(appraised, economics)
    if plan:
        figures, unmet, years = plan.figures, plan.outcome.unmet(), objective_years(economics)
        if operated and operated.sized:
            figures, unmet, row["net_benefit"] = operated.figures, operated.unmet, operated.figures.total()
        row["objective"] = plan.net_benefit * years
        row["upper_bound"] = plan.upper_bound * years if plan.upper_bound < float("inf") else None
        row |= basin_columns(figures, unmet) | {"works": "chosen"}
    return row


def with_climate_notices(row: dict[str, object], conditions: Conditions) -> dict[str, object]:
    """A scenario's notices are not shown, so its row says if its change has missed some of the flows."""
    texts = [notice.text for notice in conditions.inflows.notices if notice.code == "climate_not_applied"]
    return row | {"message": " ".join([*texts, str(row.get("message", ""))]).strip()} if texts else row


def plan_scenario(basin: Basin, conditions: Conditions, curves: dict[str, SiteCurves], terms: Terms) -> ScenarioResult:
    """A scenario with no feasible plan is a finding, not a failure."""
    settings, sizing = conditions.solver, conditions.dry_years.size_works
    try:
        plan = with_bound(search_ideal(basin, settings, sizing), settings)
    except InputError as conflict:
        return ScenarioResult({"status": "infeasible", "message": " ".join(str(conflict).split())})
    except OutOfTimeError as error:
        return ScenarioResult({"status": "time_limit", "message": str(error)})
    baseline = plan_without_works(plan.outcome.basin, plan, settings)
    figures, before, operated = plan.figures, baseline.figures, None
    timed_out = plan.timed_out or baseline.timed_out
    if sizing:
        operated = operate_plan(basin, plan, conditions)
        operated_before = operate_baseline(basin, baseline, operated, conditions)
        figures, before = operated.figures, operated_before.figures
        timed_out |= operated.timed_out or operated_before.timed_out
    appraised = appraise_plan(figures, before, curves, conditions.inflows, terms)
    row = with_climate_notices(scenario_row(plan, operated, appraised, terms.economics, timed_out), conditions)
    targets = operated.tables["reliability"] if operated else pd.DataFrame()
    return ScenarioResult(row, figures.works, targets, figures.link_m3s, appraised)


def scheme_scenario(appraisal: Appraisal, economics: Economics) -> ScenarioResult:
    appraised = appraise_scheme(appraisal, economics)
    return ScenarioResult(scenario_row(None, None, appraised, economics, False), appraised=appraised)
