"""The plan stage: deficits are minimised in order of priority, and then the net benefit is maximised."""

from dataclasses import astuple, replace
from typing import NamedTuple

from headpond.basin import network
from headpond.basin.ideal.outcome import replay
from headpond.basin.ideal.plan import Plan
from headpond.basin.ideal.search.branch_and_price import SearchResult
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.ideal.search.conflicts import explain_conflict
from headpond.basin.ideal.search.rivers import search
from headpond.basin.problem import Basin, Goal, Schedule, Works, as_it_is, can_be_added_to
from headpond.config.studies import Solver
from headpond.errors import HeadpondError

_SLACK = 2e-5  # A later stage may worsen an earlier one's deficit by this share of the requirement.
_NOTHING = 1e-6  # A dam with less storage, power and land than this is the solvers' rounding.
_DOUBT = 0.01  # Of a requirement. If the bound on its deficit is looser than this, the user is told.


class _Found(NamedTuple):
    result: SearchResult
    limits: dict[str, float]  # The least deficit of each priority.
    deficit_in_doubt: bool = False


def _without_deficits(basin: Basin, settings: Solver, clock: Clock, proving: bool) -> SearchResult:
    """The search with every numbered requirement taken as `hard`."""
    needs = dict(basin.requirements)
    for name, need in needs.items():
        if isinstance(need.priority, int):
            needs[name] = replace(need, priority="hard")
    strict = replace(basin, requirements=needs)
    result = search(strict, Goal(), settings, clock, proving=proving)
    if result.best is None and result.bound > -float("inf"):  # Any plan at all is easier to find, and can be built on.
        known = search(strict, Goal({}), settings, clock).best
        if known:
            return search(strict, Goal(), settings, clock, known, proving)
    return result


def _by_priority(basin: Basin, settings: Solver, clock: Clock, proving: bool) -> _Found:
    priorities = sorted({need.priority for need in basin.requirements.values() if isinstance(need.priority, int)})
    metrics = [f"deficit:{priority}" for priority in priorities]
    result = _without_deficits(basin, settings, clock, proving)
    if result.best or not priorities:
        return _Found(result, dict.fromkeys(metrics, _SLACK))
    limits: dict[str, float] = {}
    in_doubt = False
    for metric in metrics:
        result = search(basin, Goal({metric: 1.0}, dict(limits)), settings, clock, result.best)
        if result.best is None:
            return _Found(result, limits)
        limits[metric] = result.best.outcome.metric(metric) + _SLACK
        in_doubt |= result.bound - result.best.score > _DOUBT
    result = search(basin, Goal(limits=limits), settings, clock, result.best, proving)
    return _Found(result, limits, in_doubt)


def _tidied(basin: Basin, schedule: Schedule) -> Schedule:
    """In the project's own order, and without dams of no size."""
    works = {}
    for name, dam in basin.dams.items():
        if name in schedule.works and (dam.forced or max(astuple(schedule.works[name])) > _NOTHING):
            works[name] = schedule.works[name]
    return replace(schedule, works=works, farm_ha={name: schedule.farm_ha[name] for name in basin.farms})


def try_plan(basin: Basin, settings: Solver, proving: bool = False) -> Plan | None:
    """Without `proving`, the plan has no bound: a study's many side solves need none."""
    clock = Clock(settings)
    found = _by_priority(network.in_fixed_order(basin), settings, clock, proving)
    best, bound = found.result.best, found.result.bound
    if best is None:
        return None
    if proving and best.score > bound + 1e-4 * best.outcome.turnover() + 1e-7:
        raise HeadpondError(
            f"The plan's net benefit ({best.score:.6g}) is above its own upper bound ({bound:.6g}), so one of "
            "them is wrong. Please report this, with the project."
        )
    return Plan(
        outcome=replay(basin, _tidied(basin, best.outcome.schedule)),
        net_benefit=best.score,
        upper_bound=max(bound, best.score) if proving else float("inf"),
        duals=best.duals,
        limits=found.limits,
        timed_out=clock.ran_out,
        deficit_in_doubt=found.deficit_in_doubt,
    )


def plan_basin(basin: Basin, settings: Solver, proving: bool = True) -> Plan:
    """The best plan. If there is none, an InputError says which requirements conflict."""
    if (plan := try_plan(basin, settings, proving)) is None:
        raise explain_conflict(basin, settings)
    return plan


def plan_ideal(basin: Basin, settings: Solver, may_fall_short: bool) -> Plan:
    """Where the works will be sized for a reliability, a `hard` requirement comes first, but may fall short."""
    needs = dict(basin.requirements)
    for name, need in needs.items():
        if may_fall_short and need.priority == "hard" and need.reliability < 1:
            needs[name] = replace(need, priority=0)
    return plan_basin(replace(basin, requirements=needs), settings)


def with_sizes(basin: Basin, works: dict[str, Works], farm_ha: dict[str, float]) -> Basin:
    """With these dams and no others, and no more land than this."""
    dams = {}
    for name, dam in basin.dams.items():
        if name in works:
            dams[name] = replace(
                dam,
                must_build=True,
                sizes_mcm=None,
                min_mcm=works[name].storage_mcm,
                max_mcm=works[name].storage_mcm,
                min_mw=works[name].power_mw,
                max_mw=works[name].power_mw,
                max_ha=works[name].irrigation_ha,
            )
    farms = {n: replace(farm, max_ha=farm_ha[n]) if farm.capital_per_ha else farm for n, farm in basin.farms.items()}
    return replace(basin, dams=dams, farms=farms, capital_budget=None)


def plan_operation(ideal: Plan, works: dict[str, Works], farm_ha: dict[str, float], settings: Solver) -> Plan:
    """The optimiser's operation of works that were sized otherwise than its own."""
    basin, schedule = ideal.outcome.basin, ideal.outcome.schedule
    if (works, farm_ha) == (schedule.works, schedule.farm_ha):
        return ideal
    plan = best_effort(with_sizes(basin, works, farm_ha), settings)
    return replace(plan, outcome=replace(plan.outcome, basin=basin))


def plan_without_works(basin: Basin, plan: Plan, settings: Solver) -> Plan:
    """What the basin earns and suffers with nothing new built, meeting its requirements as far as it can."""
    return best_effort(as_it_is(basin), settings) if can_be_added_to(basin) else plan


def best_effort(basin: Basin, settings: Solver) -> Plan:
    """If the `hard` requirements cannot be met, they are missed by as little as can be."""
    if plan := try_plan(basin, settings):
        return plan
    needs = {n: replace(r, priority=0) if r.priority == "hard" else r for n, r in basin.requirements.items()}
    return plan_basin(replace(basin, requirements=needs), settings, proving=False)
