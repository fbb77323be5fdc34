"""From a choice of dams to a true plan: a nonlinear solve on the fits, then linear steps onto the exact tables."""

from dataclasses import dataclass, replace

import numpy as np

from headpond.basin.ideal.model.base import Choice, Model, Point, Smooth, Tangent
from headpond.basin.ideal.model.build import build_model
from headpond.basin.ideal.model.steps import Steps
from headpond.basin.ideal.outcome import Outcome, replay
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.problem import Basin, Goal, Schedule, Works
from headpond.basin.solvers.highs import maximise_model
from headpond.basin.solvers.nlp import maximise_smooth
from headpond.units import Array

TOLERANCE = 1e-5  # The share by which the replay may break a rule.
_WORTH_LEAVING = 5e-4  # Of the score. A judgement: far within any gap.
# These only trade time against how good a plan is found. A radius is a share of each variable's scale.
_MAX_STEPS = 50
_MOST_WIDENINGS = 6
_SETTLED_RADIUS = 1e-3
_LEAST_ROW_RADIUS = 0.04
_LONG = 400  # Sites × steps, above which a second start costs more than it finds.
_VALUED_RULES = ("water_balance", "withdrawals", "requirement", "minimum_release", "minimum_flow_stays")


@dataclass(frozen=True)
class Candidate:
    """A plan that the replay has confirmed. `duals` are money per m³ or per kWh, by constraint and step."""

    choice: Choice
    point: Point
    outcome: Outcome
    score: float
    duals: dict[tuple[str, str], Array]


def better(*candidates: Candidate | None) -> Candidate | None:
    return max(filter(None, candidates), key=lambda candidate: candidate.score, default=None)


def _single(point: Point, kind: str, owner: str) -> float:
    """A variable's first value, without the solver's rounding above zero."""
    value = float(point[kind, owner][0]) if (kind, owner) in point else 0.0
    return value if value > 1e-8 else 0.0


def _watered_ha(basin: Basin, name: str, point: Point) -> float:
    return _single(point, "irrigated_share", name) * basin.dams[name].max_ha


def _works_of(basin: Basin, name: str, point: Point) -> Works:
    dam = basin.dams[name]
    power_mw = _single(point, "power", name)
    # MW that cost nothing are counted only if they are used.
    if ("energy", name) in point and not (dam.plant.grows or basin.pays_for_peaking):
        used_mw = float((point["energy", name] / dam.most_gwh_per_mw(basin.timeline)).max())
        power_mw = max(min(power_mw, used_mw), dam.min_mw)
    irrigation_ha = max(_watered_ha(basin, name, point), dam.min_ha)
    return Works(storage_mcm=_single(point, "size", name), power_mw=power_mw, irrigation_ha=irrigation_ha)


def schedule_of(basin: Basin, choice: Choice, point: Point) -> Schedule:
    """The works and the releases that the model's variables stand for."""
    built = [name for name in basin.dams if name in choice.built]
    generating = [name for name in built if name in choice.powered and ("energy", name) in point]
    withdrawal_mcm = {owner: np.maximum(values, 0) for (kind, owner), values in point.items() if kind == "withdrawal"}
    farm_ha = {}
    for name, farm in basin.farms.items():
        if farm.stress is None and farm.mcm_per_ha.any():  # Land that costs nothing is counted only if it is watered.
            watered_ha = withdrawal_mcm[name] / np.where(farm.mcm_per_ha > 0, farm.mcm_per_ha, np.inf)
            farm_ha[name] = max(float(watered_ha.max()), farm.min_ha)
        else:
            farm_ha[name] = _single(point, "farmed_share", name) * farm.max_ha
    transfers = {name: link for name, link in basin.transfers.items() if link.forced or name in choice.links}
    return Schedule(
        link_m3s={name: max(_single(point, "link_capacity", name), link.min_m3s) for name, link in transfers.items()},
        transfer_mcm={name: np.maximum(point["link_flow", name], 0) for name in transfers},
        works={name: _works_of(basin, name, point) for name in built},
        farm_ha=farm_ha,
        start_mcm={name: _single(point, "storage", name) for name in built},
        release_mcm={name: point["passing", name] for name in built},
        withdrawal_mcm=withdrawal_mcm,
        energy_gwh={name: np.maximum(point["energy", name], 0) for name in generating},
        watered_ha={name: _watered_ha(basin, name, point) for name in built if basin.dams[name].min_ha},
    )


def _duals_by_step(model: Model, duals: dict[int, float]) -> dict[tuple[str, str], Array]:
    by_step = {}
    for (name, owner), rows in model.constraints.items():
        if name in _VALUED_RULES:
            by_step[name, owner] = np.array([duals.get(id(rows.get(step)), 0.0) for step in model.each_step])
    return by_step


def _linear_steps(
    basin: Basin, goal: Goal, choice: Choice, point: Point, clock: Clock, *, radius: float, shrink: float
) -> Candidate | None:
    """Successive linear programmes in a shrinking trust region, until they stop gaining and the replay agrees.

    Where a dam's height is one of a table's rows, the first steps choose the row, and the rest hold it.
    """
    steps = Steps.of(basin)
    pick_rows = any(basin.dams[name].sizes_mcm is not None for name in choice.built)
    best = None
    last_score = np.inf
    widenings = 0
    for number in range(_MAX_STEPS):
        model = build_model(basin, steps, Tangent(choice, point, radius, pick_rows), goal)
        if model.contradicted:
            return None
        solved = maximise_model(model.pyomo, clock.effort(gap=2e-5, work=1e5))
        if solved is None:  # The nearest point that keeps the rules may lie outside the region.
            widenings += 1
            if radius > 1 or widenings > _MOST_WIDENINGS:
                break
            radius *= 4
            continue
        solution, duals = solved
        point = model.point()
        if pick_rows:
            pick_rows = radius > _LEAST_ROW_RADIUS
            radius = radius * shrink if pick_rows else 2 * _LEAST_ROW_RADIUS
            continue

        outcome = replay(basin, schedule_of(basin, choice, point))
        score = goal.score(outcome.metric)
        predicted = solution.value / steps.years
        noise = TOLERANCE * (outcome.turnover() * goal.weights.get("net_benefit", 0) + abs(score) + 1e-3)
        if max(outcome.violations(goal).values(), default=0) <= TOLERANCE:
            if best is None or score >= best.score - noise:
                best = Candidate(choice, point, outcome, score, _duals_by_step(model, duals))
            has_settled = abs(score - last_score) <= noise or radius <= _SETTLED_RADIUS
            if has_settled and abs(predicted - score) <= noise:
                break
        # A step that gained most of what was predicted earns another of the same length.
        is_good_step = score - last_score > max(0.6 * (predicted - last_score), 10 * noise)
        if not is_good_step or number >= _MAX_STEPS / 2:
            radius *= shrink
        last_score = score
        if radius < 1e-8 or (best and clock.past(0.8)):
            break
    return best


def refine(basin: Basin, goal: Goal, choice: Choice, start: Point, nlp: str, clock: Clock) -> Candidate | None:
    """The best true plan found for this choice from this start, or None."""
    dams = [basin.dams[name] for name in choice.built]
    if not (dams or basin.wetlands or basin.farms or basin.transfers):  # The model is linear.
        return _linear_steps(basin, goal, choice, start, clock, radius=_SETTLED_RADIUS, shrink=0.5)
    has_tables = any(len(dam.head.knots) or len(dam.yearly_cost.knots) for dam in dams)
    has_tables |= any(link.cost for link in basin.transfers.values())  # Its fit is as rough as a table's.
    site_steps = len(dams) * len(basin.timeline)

    smooth = None
    if site_steps <= _LONG / 2 or not has_tables:
        model = build_model(basin, Steps.of(basin), Smooth(choice, start), goal)
        if not model.contradicted and maximise_smooth(model.pyomo, nlp):
            radius = 0.08 if has_tables else 1e-4
            smooth = _linear_steps(basin, goal, choice, model.point(), clock, radius=radius, shrink=0.4)

    # Crops' yields and wetlands have many local optima, and the nonlinear solver does not stay near its start.
    is_rugged = any(farm.stress is not None for farm in basin.farms.values()) or bool(basin.wetlands)
    if smooth and (not (has_tables or is_rugged) or clock.past(0.6)):
        return smooth
    radius, shrink = (0.3, 0.6) if site_steps <= _LONG else (0.1, 0.4)
    linear = _linear_steps(basin, goal, choice, start, clock, radius=radius, shrink=shrink)
    if smooth is None or linear is None:
        return smooth or linear
    # The nonlinear solve ends alike from any start, so a rule that does not bind leaves its plan as it is.
    picks_rows = any(dam.sizes_mcm is not None for dam in dams)
    margin = 0 if picks_rows else _WORTH_LEAVING * abs(smooth.score)
    return linear if linear.score > smooth.score + margin else smooth


def _own_net_benefits(basin: Basin, plan: Candidate) -> dict[str, float]:
    """What each dam earns, less its costs, and what it does for the river below at the water's values there."""
    net = dict.fromkeys(plan.choice.built, 0.0)
    for (kind, owner), amount in plan.outcome.accounts().items():
        if kind in ("energy", "capacity", "irrigation", "running", "works"):
            net[owner] += amount
    for name, run in plan.outcome.operation.reservoirs.items():
        lower = basin.downstream[name]
        if lower and ("water_balance", lower) in plan.duals:
            net[name] += plan.outcome.yearly((run.release_mcm - run.inflow_mcm) * plan.duals["water_balance", lower])
    return net


def without_losers(basin: Basin, goal: Goal, best: Candidate, nlp: str, clock: Clock) -> Candidate:
    """Try dropping each dam that does not pay for itself, the worst first: a blend flatters marginal ones."""
    net = _own_net_benefits(basin, best)
    losers = [name for name in net if net[name] < 0 and not basin.dams[name].forced]
    losers.sort(key=lambda name: (net[name], name))
    affordable = _LONG // (len(net) * len(basin.timeline) or 1)
    for name in losers[:affordable]:
        if not clock.past(0.6):
            choice = replace(best.choice, built=best.choice.built - {name}, powered=best.choice.powered - {name})
            best = better(best, refine(basin, goal, choice, best.point, nlp, clock)) or best
    for name in sorted(best.choice.links):  # The master pays only a share of a transfer's fixed cost.
        if not (basin.links[name].forced or clock.past(0.6)):
            choice = replace(best.choice, links=best.choice.links - {name})
            best = better(best, refine(basin, goal, choice, best.point, nlp, clock)) or best
    return _without_losing_plants(basin, goal, best, nlp, clock)


def _without_losing_plants(basin: Basin, goal: Goal, best: Candidate, nlp: str, clock: Clock) -> Candidate:
    """No small step gets rid of a plant's fixed cost."""
    accounts = best.outcome.accounts()
    capital = best.outcome.capital()
    losers = set()
    for name in best.choice.powered:
        dam = basin.dams[name]
        can_save_fixed_cost = not dam.min_mw and dam.plant(0.0, dam.max_mcm) > 0
        earned = accounts["energy", name] + accounts.get(("capacity", name), 0.0) + accounts["running", name]
        if can_save_fixed_cost and earned < basin.plant_charge * capital["plant", name]:
            losers.add(name)
    if not losers or clock.past(0.6):
        return best
    point = dict(best.point)
    for name in losers:
        point.pop(("power", name), None)
        point.pop(("energy", name), None)
    choice = replace(best.choice, powered=best.choice.powered - losers)
    return better(best, refine(basin, goal, choice, point, nlp, clock)) or best
