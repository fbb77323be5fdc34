"""From a choice of dams to a true plan: a nonlinear solve on the fits, then linear steps onto the exact tables."""

from dataclasses import dataclass

import numpy as np

from headpond.basin.ideal.model.base import Choice, Model, Point, Smooth, Tangent
from headpond.basin.ideal.model.build import build_model
from headpond.basin.ideal.model.steps import Steps
from headpond.basin.ideal.outcome import Outcome, replay
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.problem import Basin, Goal, Schedule, Works
from headpond.basin.solvers.highs import Effort, maximise_model
from headpond.basin.solvers.nlp import maximise_smooth
from headpond.units import Array

TOLERANCE = 1e-5
_MAX_STEPS = 50
_WORTH_LEAVING = 5e-4  # Of the score. A judgement: far within any gap.
_SETTLED_RADIUS = 1e-3
_LEAST_ROW_RADIUS = 0.04
_LONG = 400  # Sites × steps, above which a second start costs more than it finds.


@dataclass(frozen=True)
class Candidate:
    """A plan that the replay has confirmed. `duals` are money per m³ or per kWh, by constraint and step."""

    choice: Choice
    point: Point
    outcome: Outcome
    score: float
    duals: dict[tuple[str, str], Array]


def schedule_of(basin: Basin, choice: Choice, point: Point) -> Schedule:
    def value(kind: str, owner: str) -> float:
        found = float(point[kind, owner][0]) if (kind, owner) in point else 0.0
        return found if found > 1e-8 else 0.0

    built = [name for name in basin.dams if name in choice.built]
    withdrawals = {owner: np.maximum(values, 0) for (kind, owner), values in point.items() if kind == "withdrawal"}
    farm_ha = {name: value("farmed_share", name) * farm.max_ha for name, farm in basin.farms.items()}
    for name, farm in basin.farms.items():
        if farm.stress is None and farm.mcm_per_ha.any():  # Land that costs nothing is counted only if it is watered.
            farm_ha[name] = float((withdrawals[name] / np.where(farm.mcm_per_ha > 0, farm.mcm_per_ha, np.inf)).max())
    power_mw = {name: value("power", name) for name in built}
    for name in (name for name in built if ("energy", name) in point and not basin.dams[name].plant.grows):
        used_mw = float(
            (1000 * point["energy", name] / basin.timeline.hours).max()
        )  # As is a plant that costs nothing.
        power_mw[name] = max(min(power_mw[name], used_mw), basin.dams[name].min_mw)
    return Schedule(
        {n: Works(value("size", n), power_mw[n], value("irrigated_share", n) * basin.dams[n].max_ha) for n in built},
        farm_ha,
        {name: value("storage", name) for name in built},
        {name: point["passing", name] for name in built},
        withdrawals,
        {
            name: np.maximum(point["energy", name], 0)
            for name in built
            if name in choice.powered and ("energy", name) in point
        },
    )


def _duals(model: Model, duals: dict[int, float]) -> dict[tuple[str, str], Array]:
    return {
        (name, owner): np.array([duals.get(id(rows.get(step)), 0.0) for step in model.each_step])
        for (name, owner), rows in model.constraints.items()
        if name in ("water_balance", "withdrawals", "requirement", "minimum_release", "minimum_flow_stays")
    }


def _polish(
    basin: Basin, goal: Goal, choice: Choice, point: Point, radius: float, shrink: float, clock: Clock
) -> Candidate | None:
    """Successive linear programmes in a shrinking trust region, until they stop gaining and the replay agrees."""
    steps, best, widened, previous = Steps.of(basin), None, 0, np.inf
    pick_rows = any(basin.dams[name].sizes_mcm is not None for name in choice.built)
    for step in range(_MAX_STEPS):
        model = build_model(basin, steps, Tangent(choice, point, radius, pick_rows), goal)
        if model.contradicted:
            return None
        if (solved := maximise_model(model.pyomo, Effort(2e-5, clock.for_one_solve_s, 1e5))) is None:
            if radius > 1 or (widened := widened + 1) > 6:
                break
            radius *= 4
            continue
        point = model.point()
        if pick_rows:
            pick_rows = radius > _LEAST_ROW_RADIUS
            radius = radius * shrink if pick_rows else 2 * _LEAST_ROW_RADIUS
            continue
        outcome = replay(basin, schedule_of(basin, choice, point))
        score, promised = goal.score(outcome.metric), solved[0].value / steps.years
        gross = sum(map(abs, outcome.accounts().values())) * goal.weights.get("net_benefit", 0) + abs(score) + 1e-3
        noise = TOLERANCE * gross
        if max(outcome.violations(goal).values(), default=0) <= TOLERANCE:
            if best is None or score >= best.score - noise:
                best = Candidate(choice, point, outcome, score, _duals(model, solved[1]))
            if abs(promised - score) <= noise and (abs(score - previous) <= noise or radius <= _SETTLED_RADIUS):
                break
        # A step that gained most of what it promised earns another of the same length.
        good_step = score - previous > max(0.6 * (promised - previous), 10 * noise) and step < _MAX_STEPS / 2
        radius, previous = radius * (1 if good_step else shrink), score
        if radius < 1e-8 or (best and clock.past(0.8)):
            break
    return best


def better(*candidates: Candidate | None) -> Candidate | None:
    return max((candidate for candidate in candidates if candidate), key=lambda c: c.score, default=None)


def refine(basin: Basin, goal: Goal, choice: Choice, start: Point, nlp: str, clock: Clock) -> Candidate | None:
    """The best true plan found for this choice from this start, or None."""
    dams = [basin.dams[name] for name in choice.built]
    if not (dams or basin.wetlands or basin.farms):
        return _polish(basin, goal, choice, start, _SETTLED_RADIUS, 0.5, clock)
    tabled = any(len(dam.head.knots) or len(dam.yearly_cost.knots) for dam in dams)
    short, best = len(dams) * len(basin.timeline) <= _LONG, None
    if len(dams) * len(basin.timeline) <= _LONG / 2 or not tabled:
        model = build_model(basin, Steps.of(basin), Smooth(choice, start), goal)
        if not model.contradicted and maximise_smooth(model.pyomo, nlp):
            best = _polish(basin, goal, choice, model.point(), 0.08 if tabled else 1e-4, 0.4, clock)
    # Crops' yields and wetlands have many local optima, and the nonlinear solver does not stay near its start.
    rugged = any(farm.stress is not None for farm in basin.farms.values()) or bool(basin.wetlands)
    if best is None or ((tabled or rugged) and not clock.past(0.6)):
        other = _polish(basin, goal, choice, start, *((0.3, 0.6) if short else (0.1, 0.4)), clock)
        # The nonlinear solve ends alike from any start, so a rule that does not bind leaves its plan as it is.
        free_rows = any(dam.sizes_mcm is not None for dam in dams)
        if other and (
            best is None or other.score > best.score + (0 if free_rows else _WORTH_LEAVING * abs(best.score))
        ):
            best = other
    return best


def without_losers(basin: Basin, goal: Goal, best: Candidate, nlp: str, clock: Clock) -> Candidate:
    """Try dropping each dam that does not pay for itself: a blend flatters marginal ones."""
    own: dict[str, float] = dict.fromkeys(best.choice.built, 0.0)
    for (kind, owner), amount in best.outcome.accounts().items():
        if kind in ("energy", "irrigation", "running", "works"):
            own[owner] += amount
    for name, run in best.outcome.operation.reservoirs.items():  # And what it does for the river below.
        if (lower := basin.downstream[name]) and ("water_balance", lower) in best.duals:
            own[name] += best.outcome.yearly((run.release_mcm - run.inflow_mcm) * best.duals["water_balance", lower])
    losers = [name for name in sorted(own, key=lambda name: (own[name], name)) if own[name] < 0]
    for name in [name for name in losers if not basin.dams[name].forced][
        : _LONG // (len(own) * len(basin.timeline) or 1)
    ]:
        if not clock.past(0.6):
            choice = Choice(best.choice.built - {name}, best.choice.powered - {name})
            best = better(best, refine(basin, goal, choice, best.point, nlp, clock)) or best
    return _without_losing_plants(basin, goal, best, nlp, clock)


def _without_losing_plants(basin: Basin, goal: Goal, best: Candidate, nlp: str, clock: Clock) -> Candidate:
    """No small step gets rid of a plant's fixed cost."""
    accounts, capital = best.outcome.accounts(), best.outcome.capital()
    losers = {
        name
        for name in best.choice.powered
        if not basin.dams[name].min_mw
        and basin.dams[name].plant(0.0, basin.dams[name].max_mcm) > 0
        and accounts["energy", name] + accounts["running", name] < basin.plant_charge * capital["plant", name]
    }
    if not losers or clock.past(0.6):
        return best
    point = {
        key: values for key, values in best.point.items() if key[0] not in ("power", "energy") or key[1] not in losers
    }
    return (
        better(best, refine(basin, goal, Choice(best.choice.built, best.choice.powered - losers), point, nlp, clock))
        or best
    )
