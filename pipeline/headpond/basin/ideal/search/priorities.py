"""The plan stage: deficits are minimised in order of priority, and then the net benefit is maximised."""

from dataclasses import astuple, replace

from headpond.basin import network
from headpond.basin.ideal.outcome import replay
from headpond.basin.ideal.plan import Plan
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.ideal.search.conflicts import explain_conflict
from headpond.basin.ideal.search.rivers import search
from headpond.basin.ideal.search.rounds import SearchResult
from headpond.basin.problem import Basin, Goal, Works, as_it_is, can_be_added_to
from headpond.config.studies import Solver
from headpond.errors import HeadpondError

_SLACK = 2e-5  # A later stage may worsen an earlier one's deficit by this share of the requirement.
_NOTHING = 1e-6  # A dam with less storage, power and land than this is the solvers' rounding.
_DOUBT = 0.01  # Of a requirement. If the bound on its deficit is looser than this, the user is told.


def _hardened(basin: Basin) -> Basin:
    needs = {
        n: replace(r, priority="hard") if isinstance(r.priority, int) else r for n, r in basin.requirements.items()
    }
    return replace(basin, requirements=needs)


def _by_priority(
    basin: Basin, settings: Solver, clock: Clock, proving: bool
) -> tuple[SearchResult, dict[str, float], bool]:
    priorities = sorted({need.priority for need in basin.requirements.values() if isinstance(need.priority, int)})
    found = search(_hardened(basin), Goal(), settings, clock, proving=proving)
    if found.best is None and found.bound > -float("inf"):  # Any plan at all is easier to find, and can be built on.
        known = search(_hardened(basin), Goal({}), settings, clock).best
        found = search(_hardened(basin), Goal(), settings, clock, known, proving) if known else found
    limits = dict.fromkeys((f"deficit:{priority}" for priority in priorities), _SLACK)
    if found.best or not priorities:
        return found, limits, False
    limits, in_doubt = {}, False
    for priority in priorities:
        metric = f"deficit:{priority}"
        found = search(basin, Goal({metric: 1.0}, dict(limits)), settings, clock, found.best)
        if found.best is None:
            return found, limits, False
        limits[metric] = found.best.outcome.metric(metric) + _SLACK
        in_doubt |= found.bound - found.best.score > _DOUBT
    return search(basin, Goal(limits=limits), settings, clock, found.best, proving), limits, in_doubt


def try_plan(basin: Basin, settings: Solver, proving: bool = False) -> Plan | None:
    """Without `proving`, the plan has no bound: a study's many side solves need none."""
    clock = Clock(settings)
    found, limits, in_doubt = _by_priority(network.in_fixed_order(basin), settings, clock, proving)
    if (best := found.best) is None:
        return None
    gross = sum(map(abs, best.outcome.accounts().values()))
    if proving and best.score > found.bound + 1e-4 * gross + 1e-7:
        raise HeadpondError(
            f"The plan's net benefit ({best.score:.6g}) is above its own upper bound ({found.bound:.6g}), so one of "
            "them is wrong. Please report this, with the project."
        )
    schedule = best.outcome.schedule
    works = {name: schedule.works[name] for name in basin.dams if name in schedule.works}
    works = {n: sizes for n, sizes in works.items() if basin.dams[n].forced or max(astuple(sizes)) > _NOTHING}
    outcome = replay(basin, replace(schedule, works=works, farm_ha={n: schedule.farm_ha[n] for n in basin.farms}))
    bound = max(found.bound, best.score) if proving else float("inf")
    return Plan(outcome, best.score, bound, best.duals, limits, clock.ran_out, in_doubt)


def plan_basin(basin: Basin, settings: Solver, proving: bool = True) -> Plan:
    """The best plan. If there is none, an InputError says which requirements conflict."""
    if (plan := try_plan(basin, settings, proving)) is None:
        raise explain_conflict(basin, settings)
    return plan


def plan_ideal(basin: Basin, settings: Solver, may_fall_short: bool) -> Plan:
    """Where the works will be sized for a reliability, a `hard` requirement comes first, but may fall short."""
    soft = {
        n: replace(r, priority=0) for n, r in basin.requirements.items() if r.priority == "hard" and r.reliability < 1
    }
    if not (may_fall_short and soft):
        return plan_basin(basin, settings)
    return plan_basin(replace(basin, requirements=basin.requirements | soft), settings)


def with_sizes(basin: Basin, works: dict[str, Works], farm_ha: dict[str, float]) -> Basin:
    """With these dams and no others, and no more land than this."""
    dams = {}
    for name in (name for name in basin.dams if name in works):
        dam, sizes = basin.dams[name], works[name]
        dam = replace(dam, sizes_mcm=None, must_build=True, max_ha=sizes.irrigation_ha)
        dam = replace(dam, min_mcm=sizes.storage_mcm, max_mcm=sizes.storage_mcm)
        dams[name] = replace(dam, min_mw=sizes.power_mw, max_mw=sizes.power_mw)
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
    if plan := try_plan(basin, settings):
        return plan
    needs = {n: replace(r, priority=0) if r.priority == "hard" else r for n, r in basin.requirements.items()}
    return plan_basin(replace(basin, requirements=needs), settings, proving=False)
