"""The plan stage: deficits are minimised in order of priority, and then the net benefit is maximised."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass, replace
from typing import NamedTuple

import numpy as np

from headpond.basin import network
from headpond.basin.figures import Figures
from headpond.basin.ideal.outcome import replay
from headpond.basin.ideal.plan import Plan
from headpond.basin.ideal.search.branch_and_price import SearchResult, Unproven
from headpond.basin.ideal.search.clock import Clock, OutOfTimeError
from headpond.basin.ideal.search.conflicts import explain_conflict
from headpond.basin.ideal.search.rivers import prove_later, search
from headpond.basin.problem import Basin, Goal, Schedule, Works, as_it_is, can_be_added_to, is_given, with_transfers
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


@dataclass(frozen=True)
class Ideal:
    """The optimiser's plan, and what the proof of its bound needs if that is still to be made."""

    plan: Plan
    unproven: tuple[Unproven, ...]


def _bounded(plan: Plan, bound: float) -> Plan:
    if plan.net_benefit > bound + 1e-4 * plan.outcome.turnover() + 1e-7:
        raise HeadpondError(
            f"The plan's net benefit ({plan.net_benefit:.6g}) is above its own upper bound ({bound:.6g}), so one of "
            "them is wrong. Please report this, with the project."
        )
    return replace(plan, upper_bound=max(bound, plan.net_benefit))


def _find(basin: Basin, settings: Solver, clock: Clock, proving: bool) -> Ideal | None:
    found = _by_priority(network.in_fixed_order(basin), settings, clock, proving)
    if (best := found.result.best) is None:
        return None
    plan = Plan(
        outcome=replay(basin, _tidied(basin, best.outcome.schedule)),
        net_benefit=best.score,
        upper_bound=float("inf"),
        duals=best.duals,
        limits=found.limits,
        timed_out=clock.ran_out,
        deficit_in_doubt=found.deficit_in_doubt,
    )
    return Ideal(_bounded(plan, found.result.bound) if proving else plan, found.result.unproven)


def try_plan(basin: Basin, settings: Solver) -> Plan | None:
    """The plan has no bound: a study's many side solves need none."""
    found = _find(basin, settings, Clock(settings), proving=False)
    return found.plan if found else None


def _best_plan(basin: Basin, settings: Solver, proving: bool) -> Ideal:
    clock = Clock(settings)
    if found := _find(basin, settings, clock, proving):
        return found
    if clock.ran_out:
        raise OutOfTimeError(
            "A time limit ended the search before it had any plan. Raise solver.total_time_s and solver.time_limit_s."
        )
    raise explain_conflict(basin, settings)


def _eased(basin: Basin) -> Iterator[Basin]:
    """The basin with ever fewer rules that must hold. Each leaves it more optimistic, so a bound stays true."""
    needs = {n: replace(r, priority=0) if r.priority == "hard" else r for n, r in basin.requirements.items()}
    basin = replace(basin, requirements=needs)
    yield basin
    dams = {name: replace(dam, min_release_mcm=0 * dam.min_release_mcm) for name, dam in basin.dams.items()}
    yield replace(basin, dams=dams)
    dams = {name: replace(dam, evaporation_m=np.minimum(dam.evaporation_m, 0)) for name, dam in dams.items()}
    yield replace(basin, dams=dams, local_mcm={node: np.maximum(mcm, 0) for node, mcm in basin.local_mcm.items()})


def _within_reach(basin: Basin, settings: Solver) -> Basin:
    """The basin itself, or else the least eased one that has any plan."""
    for tried in (basin, *_eased(basin)):
        if search(network.in_fixed_order(tried), Goal({}), settings, Clock(settings)).best:
            return tried
    return basin


def search_ideal(basin: Basin, settings: Solver, sizing: bool) -> Ideal:
    """The best plan. If there is none, an InputError says which requirements conflict.

    With `sizing`, the works will be sized for a reliability, and so:
      - a `hard` requirement comes first, but may fall short;
      - a budget that does not bind is left out, so that it changes nothing. The bound holds all the same;
      - the proof is left to `with_bound`, so that the sizing need not wait for it.

    Where the works are all given there is nothing to choose, so what they cannot meet is a result and not a fault.
    """
    if is_given(basin):
        basin = _within_reach(replace(basin, capital_budget=None), settings)
    if not sizing:
        return _best_plan(basin, settings, settings.prove_bound)
    needs = dict(basin.requirements)
    for name, need in needs.items():
        if need.priority == "hard" and need.reliability < 1:
            needs[name] = replace(need, priority=0)
    basin = replace(basin, requirements=needs)
    found = _best_plan(basin, settings, proving=False)
    if found.plan.has_room_in_budget:
        free = _find(replace(basin, capital_budget=None), settings, Clock(settings), proving=False)
        if free and sum(free.plan.outcome.capital().values()) <= (basin.capital_budget or 0.0):
            return replace(free, plan=replace(free.plan, outcome=replay(basin, free.plan.outcome.schedule)))
    return found


def with_bound(ideal: Ideal, settings: Solver) -> Plan:
    if not (settings.prove_bound and ideal.unproven):
        return ideal.plan
    clock = Clock(settings)
    plan = _bounded(ideal.plan, prove_later(ideal.unproven, settings, clock))
    return replace(plan, timed_out=plan.timed_out or clock.ran_out)


def with_sizes(basin: Basin, works: dict[str, Works], farm_ha: dict[str, float], link_m3s: dict[str, float]) -> Basin:
    """With these dams and transfers and no others, and no more land than this."""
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
                min_ha=min(dam.min_ha, works[name].irrigation_ha),
                max_ha=works[name].irrigation_ha,
            )
    farms = dict(basin.farms)
    for name, farm in farms.items():
        if farm.capital_per_ha:
            farms[name] = replace(farm, min_ha=min(farm.min_ha, farm_ha[name]), max_ha=farm_ha[name])
    return with_transfers(replace(basin, dams=dams, farms=farms, capital_budget=None), link_m3s)


def plan_operation(ideal: Plan, sized: Figures, settings: Solver) -> Plan:
    """The optimiser's operation of works that were sized otherwise than its own."""
    basin, schedule = ideal.outcome.basin, ideal.outcome.schedule
    sizes = sized.works, sized.farm_ha, sized.link_m3s
    if sizes == (schedule.works, schedule.farm_ha, schedule.link_m3s):
        return ideal
    plan = best_effort(with_sizes(basin, *sizes), settings)
    return replace(plan, outcome=replace(plan.outcome, basin=basin))


def plan_without_works(basin: Basin, plan: Plan, settings: Solver) -> Plan:
    """What the basin earns and suffers with nothing new built, meeting its requirements as far as it can."""
    return best_effort(as_it_is(basin), settings) if can_be_added_to(basin) else plan


def best_effort(basin: Basin, settings: Solver) -> Plan:
    """If the `hard` requirements cannot be met, they are missed by as little as can be."""
    *tried_first, easiest = basin, *_eased(basin)
    for tried in tried_first:
        if plan := try_plan(tried, settings):
            return plan
    return _best_plan(easiest, settings, proving=False).plan
