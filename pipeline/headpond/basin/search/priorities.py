"""The plan stage: deficits are minimised in order of priority, and then the net benefit is maximised."""

from dataclasses import replace

from headpond.basin.plan import Plan
from headpond.basin.problem import Basin, Goal
from headpond.basin.search.clock import Clock
from headpond.basin.search.conflicts import explain_conflict
from headpond.basin.search.rivers import search
from headpond.basin.search.rounds import SearchResult
from headpond.config.studies import Solver
from headpond.errors import HeadpondError

_SLACK = 2e-5  # A later stage may worsen an earlier one's deficit by this share of the requirement.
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
    found, limits, in_doubt = _by_priority(basin, settings, clock, proving)
    if (best := found.best) is None:
        return None
    gross = sum(map(abs, best.outcome.accounts().values()))
    if proving and best.score > found.bound + 1e-4 * gross + 1e-7:
        raise HeadpondError(
            f"The plan's net benefit ({best.score:.6g}) is above its own upper bound ({found.bound:.6g}), so one of "
            "them is wrong. Please report this, with the project."
        )
    outcome = replace(best.outcome, basin=basin)
    bound = max(found.bound, best.score) if proving else float("inf")
    return Plan(outcome, best.score, bound, best.duals, limits, clock.ran_out, in_doubt)


def plan_basin(basin: Basin, settings: Solver, proving: bool = True) -> Plan:
    """The best plan. If there is none, an InputError says which requirements conflict."""
    if (plan := try_plan(basin, settings, proving)) is None:
        raise explain_conflict(basin, settings)
    return plan


def plan_without_works(basin: Basin, plan: Plan, settings: Solver) -> Plan:
    """What the basin earns and suffers with nothing new built, meeting its requirements as far as it can."""
    # A farm that needs no capital can be watered with no plan at all.
    farms = {name: replace(f, max_ha=0.0) if f.capital_per_ha else f for name, f in basin.farms.items()}
    no_new_farms = not any(farm.capital_per_ha for farm in farms.values())
    if no_new_farms and all(d.existing and not d.max_ha and d.min_mw == d.max_mw for d in basin.dams.values()):
        return plan
    dams = {name: replace(dam, max_ha=0.0, max_mw=dam.min_mw) for name, dam in basin.only(()).dams.items()}
    return best_effort(replace(basin, dams=dams, farms=farms), settings)


def best_effort(basin: Basin, settings: Solver) -> Plan:
    if plan := try_plan(basin, settings):
        return plan
    needs = {n: replace(r, priority=0) if r.priority == "hard" else r for n, r in basin.requirements.items()}
    return plan_basin(replace(basin, requirements=needs), settings, proving=False)
