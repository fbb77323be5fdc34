"""One scenario, planned and appraised, as a row of the table of scenarios."""

from dataclasses import dataclass, field

from headpond.basin.plan import Plan
from headpond.basin.problem import Basin, Works
from headpond.basin.search.priorities import plan_basin, plan_without_works
from headpond.config.economics import Appraisal, Economics
from headpond.config.studies import Solver
from headpond.costs.finance import Finance
from headpond.costs.site import SiteCurves
from headpond.economics.appraisal import Appraised, appraise_plan, appraise_scheme
from headpond.economics.terms import Terms
from headpond.errors import InputError
from headpond.hydrology.river import River


@dataclass(frozen=True)
class ScenarioResult:
    row: dict[str, object]
    works: dict[str, Works] = field(default_factory=dict)


def objective_years(economics: Economics) -> int:
    """The years of net benefit that the reported objective sums."""
    return economics.life_years if economics.objective_basis == "life" else 1


def scenario_row(plan: Plan | None, appraised: Appraised | None, economics: Economics) -> dict[str, object]:
    row: dict[str, object] = {"status": "ok"}
    if appraised:
        net = (appraised.measure("npv") or 0) * Finance.of(economics).annuity
        row |= {"objective": net * objective_years(economics), "energy_gwh": appraised.energy_gwh}
        row |= {name: appraised.measure(name) for name in ("benefit_cost_ratio", "npv")}
    if plan:
        outcome, years = plan.outcome, objective_years(economics)
        row |= {"objective": plan.net_benefit * years, "upper_bound": plan.upper_bound * years}
        row |= {name: outcome.metric(name) for name in ("energy_gwh", "capital", "farm_benefit", "flood_damage")}
        row["built"] = ", ".join(name for name in outcome.schedule.works if not outcome.basin.dams[name].existing)
        row["unmet"] = ", ".join(outcome.unmet())
    return row


def plan_scenario(
    basin: Basin, settings: Solver, curves: dict[str, SiteCurves], river: River, terms: Terms
) -> ScenarioResult:
    """A scenario with no feasible plan is a finding, not a failure."""
    try:
        plan = plan_basin(basin, settings)
    except InputError as conflict:
        return ScenarioResult({"status": "infeasible", "message": " ".join(str(conflict).split())})
    baseline = plan_without_works(basin, plan, settings)
    appraised = appraise_plan(plan, baseline, curves, river, terms)
    return ScenarioResult(scenario_row(plan, appraised, terms.economics), plan.outcome.schedule.works)


def scheme_scenario(appraisal: Appraisal, economics: Economics) -> ScenarioResult:
    return ScenarioResult(scenario_row(None, appraise_scheme(appraisal, economics), economics))
