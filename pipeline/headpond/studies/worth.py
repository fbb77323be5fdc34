"""What each site is worth alone and to the plan."""

from dataclasses import dataclass, replace

from headpond.basin.plan import Plan
from headpond.basin.problem import Basin
from headpond.basin.search.priorities import best_effort, try_plan
from headpond.basin.search.rivers import in_one_round
from headpond.config.studies import Solver
from headpond.studies.verdicts import cost_per_mwh


@dataclass(frozen=True)
class Alone:
    gain: float
    storage_mcm: float
    cost_per_mwh: float | None


def worth_alone(basin: Basin, baseline: Plan, name: str, settings: Solver) -> Alone | None:
    """The yearly gain from building only this dam, at its best size. None if it cannot be run."""
    if name not in basin.dams or basin.dams[name].existing:
        return None
    # The baseline's requirements are those that can be met with no new dam, and it builds no farm works.
    alone = replace(
        baseline.outcome.basin, dams=baseline.outcome.basin.dams | {name: replace(basin.dams[name], must_build=True)}
    )
    plan = try_plan(replace(alone, capital_budget=None), in_one_round(settings))
    if plan is None:
        return None
    return Alone(
        plan.net_benefit - baseline.net_benefit, plan.outcome.schedule.works[name].storage_mcm, cost_per_mwh(plan, name)
    )


def loss_without(basin: Basin, plan: Plan, name: str, settings: Solver) -> float | None:
    """What the best plan loses a year if this dam is barred. Infinite if the requirements then fail."""
    if name not in plan.outcome.schedule.works or basin.dams[name].existing:
        return None
    other = try_plan(basin.only(set(basin.dams) - {name}), in_one_round(settings))
    return float("inf") if other is None else plan.net_benefit - other.net_benefit


def value_of_works(basin: Basin, plan: Plan, names: frozenset[str], settings: Solver) -> float:
    """The yearly net benefit with only some of the plan's dams, at the plan's sizes."""
    dams = {}
    for name, works in plan.outcome.schedule.works.items():
        if name in names or basin.dams[name].existing:
            sizes = {
                "min_mcm": works.storage_mcm,
                "max_mcm": works.storage_mcm,
                "min_mw": works.power_mw,
                "max_mw": works.power_mw,
            }
            dams[name] = replace(basin.dams[name], sizes_mcm=None, must_build=True, max_ha=works.irrigation_ha, **sizes)  # type: ignore[arg-type]
    return best_effort(replace(basin, dams=dams, capital_budget=None), in_one_round(settings)).net_benefit
