"""One scenario, planned and appraised, as a row of the table of scenarios."""

from dataclasses import dataclass, field

from headpond.basin.ideal.plan import Plan
from headpond.basin.ideal.search.priorities import plan_ideal, plan_without_works
from headpond.basin.problem import Basin, Works
from headpond.basin.sizing.operated import Conditions, Operated, operate_baseline, operate_plan
from headpond.config.economics import Appraisal, Economics
from headpond.costs.finance import Finance
from headpond.costs.site import SiteCurves
from headpond.economics.appraisal import Appraised, appraise_plan, appraise_scheme
from headpond.economics.terms import Terms
from headpond.errors import InputError


@dataclass(frozen=True)
class ScenarioResult:
    row: dict[str, object]
    works: dict[str, Works] = field(default_factory=dict)


def objective_years(economics: Economics) -> int:
    """The years of net benefit that the reported objective sums."""
    return economics.life_years if economics.objective_basis == "life" else 1


def scenario_row(
    plan: Plan | None, operated: Operated | None, appraised: Appraised | None, economics: Economics
) -> dict[str, object]:
    """The objective and its bound are the optimiser's. The rest is the simulator's, if that sized the works."""
    row: dict[str, object] = {"status": "ok"}
    if appraised:
        net = (appraised.measure("npv") or 0) * Finance.of(economics).annuity
        row |= {"objective": net * objective_years(economics), "energy_gwh": appraised.energy_gwh}
        row |= {name: appraised.measure(name) for name in ("benefit_cost_ratio", "npv")}
    if plan:
        figures, unmet, years = plan.figures, plan.outcome.unmet(), objective_years(economics)
        if operated and operated.sized:
            figures, unmet, row["net_benefit"] = operated.figures, operated.unmet, operated.figures.total()
        row |= {"objective": plan.net_benefit * years, "upper_bound": plan.upper_bound * years}
        row |= {"energy_gwh": figures.energy_gwh, "capital": sum(figures.capital().values())}
        row["farm_benefit"] = figures.total("irrigation", "farm")
        row["flood_damage"] = -figures.total("release_damage", "region_damage")
        row["built"] = ", ".join(name for name in figures.works if not figures.basin.dams[name].existing)
        row["unmet"] = ", ".join(unmet)
    return row


def plan_scenario(basin: Basin, conditions: Conditions, curves: dict[str, SiteCurves], terms: Terms) -> ScenarioResult:
    """A scenario with no feasible plan is a finding, not a failure."""
    settings, sizing = conditions.solver, conditions.dry_years.size_works
    try:
        plan = plan_ideal(basin, settings, sizing)
    except InputError as conflict:
        return ScenarioResult({"status": "infeasible", "message": " ".join(str(conflict).split())})
    baseline = plan_without_works(plan.outcome.basin, plan, settings)
    figures, before, operated = plan.figures, baseline.figures, None
    if sizing:
        operated = operate_plan(basin, plan, conditions)
        figures, before = operated.figures, operate_baseline(basin, baseline, operated, conditions).figures
    appraised = appraise_plan(figures, before, curves, conditions.inflows.river, terms)
    return ScenarioResult(scenario_row(plan, operated, appraised, terms.economics), figures.works)


def scheme_scenario(appraisal: Appraisal, economics: Economics) -> ScenarioResult:
    return ScenarioResult(scenario_row(None, None, appraise_scheme(appraisal, economics), economics))
