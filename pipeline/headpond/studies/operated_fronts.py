"""The points of a Pareto front as operated plans that meet their targets. Each is a sizing with another goal."""

from headpond.basin import network
from headpond.basin.figures import Figures
from headpond.basin.ideal.plan import Plan
from headpond.basin.problem import Basin, Goal
from headpond.basin.simulator.tables import rule_rows
from headpond.basin.sizing.conditions import Conditions, search_of
from headpond.basin.sizing.lives import whole_lives
from headpond.basin.sizing.objective import Aim, Candidate, better, money_scale
from headpond.basin.sizing.operated import Operated
from headpond.basin.sizing.search import Search
from headpond.config.studies import Front
from headpond.studies.fronts import FrontPoint, check_objectives, limits_between, measured, weights_for

_EFFORT = 0.4  # As a share of the plan's own.
_HEADROOM = 1000.0  # A goal may reach many times the plan's own figure, and a missed target must still outweigh it.


def _over_whole_lives(figures: Figures) -> dict[str, float]:
    """The measures that first filling and silting change, reckoned as the plan's own figures are."""
    supplies = [name for name, need in figures.basin.requirements.items() if need.kind == "supply"]
    return {
        "net_benefit": figures.total(),
        "energy_gwh": figures.energy_gwh,
        "farm_benefit": figures.total("irrigation", "farm"),
        "flood_damage": -figures.total("release_damage", "region_damage"),
        "supply_mcm": sum(figures.mean("required", name) - figures.mean("deficit", name) for name in supplies),
    }


def _point(search: Search, front: Front, found: Candidate) -> FrontPoint:
    rivers = [_over_whole_lives(figures) for figures in whole_lives(search, found.scheme)]
    values = found.measures | {name: sum(river[name] for river in rivers) for name in rivers[0]}
    scheme = found.scheme
    values = {name: values[name] for name in measured(front)}
    rules = []
    for simulator in search.exact.objective(scheme.works).simulators:
        simulator.adopt(scheme.on(simulator.basin))
        rules += rule_rows(simulator)
    return FrontPoint(
        values, scheme.works, scheme.farm_ha, search.timed_out, scheme, found.measures, rules, scheme.link_m3s
    )


def operated_plan_point(
    basin: Basin, plan: Plan, operated: Operated, front: Front, conditions: Conditions
) -> FrontPoint:
    check_objectives(basin, front)
    aim = Aim(True, money_scale(basin), Goal(dict.fromkeys(measured(front), 1.0)))
    search = search_of(network.in_fixed_order(basin), conditions, plan, _EFFORT, aim)
    return _point(search, front, search.exact(operated.scheme))


def _best(
    basin: Basin,
    plan: Plan,
    front: Front,
    known: list[FrontPoint],
    first: str,
    limits: dict[str, float],
    conditions: Conditions,
) -> FrontPoint | None:
    """From the best of the `known` points, of which the first is the plan. None if it misses a target by more."""
    turnover = sum(map(abs, plan.outcome.accounts().values())) or 1.0
    scales = {name: max(abs(point.values[name]) for point in known) or 1.0 for name in measured(front)}
    scales["net_benefit"] = turnover
    weights = {name: weight * turnover / scales[first] for name, weight in weights_for(first, scales).items()}
    aim = Aim(True, _HEADROOM * money_scale(basin), Goal(weights, limits), scales, turnover)
    search = search_of(network.in_fixed_order(basin), conditions, plan, _EFFORT, aim)
    starts = [search.quick(point.scheme) for point in known if point.scheme]
    found = search.finish(search.best(better(*starts).scheme).scheme)
    worse = found.misses_more_than(search.exact(starts[0].scheme))
    return None if any(limit.kind != "front" for limit in worse) else _point(search, front, found)


def operated_corner(
    basin: Basin, plan: Plan, front: Front, chosen: FrontPoint, objective: str, conditions: Conditions
) -> FrontPoint | None:
    """The plan that is best for one objective. For the net benefit, that is the `chosen` one."""
    return chosen if objective == "net_benefit" else _best(basin, plan, front, [chosen], objective, {}, conditions)


def operated_between(
    basin: Basin,
    plan: Plan,
    front: Front,
    chosen: FrontPoint,
    corners: list[FrontPoint | None],
    shares: tuple[float, ...],
    conditions: Conditions,
) -> FrontPoint | None:
    reached = [point for point in corners if point] or [chosen]
    limits = limits_between(front, [point.estimates for point in reached], shares)
    return _best(basin, plan, front, [chosen, *reached], front.objectives[0], limits, conditions)
