"""Pareto fronts between two or three objectives, by the ε-constraint method (Haimes et al. 1971)."""

from dataclasses import asdict, dataclass, field

import numpy as np
import pandas as pd

from headpond.basin.ideal.outcome import Outcome
from headpond.basin.ideal.plan import Plan
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.ideal.search.rivers import search
from headpond.basin.problem import MAXIMISED, MINIMISED, Basin, Goal, Works, sense
from headpond.basin.simulator.rules import Scheme
from headpond.config.studies import Front, Solver
from headpond.errors import InputError
from headpond.names import suggestion
from headpond.units import Array

_TIE_BREAK = 1e-3  # The weight of the other objectives: above the solvers' rounding, and well below their gap.


@dataclass(frozen=True)
class FrontPoint:
    """An operated point also has its `scheme`, its `rules` as rows, and the search's `estimates` of its values."""

    values: dict[str, float]
    works: dict[str, Works]
    farm_ha: dict[str, float]
    timed_out: bool
    scheme: Scheme | None = None
    estimates: dict[str, float] = field(default_factory=dict)
    rules: list[dict[str, object]] = field(default_factory=list)
    link_m3s: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class FoundFront:
    """`sizes` and `rules` are each point's. `chosen` has the plan's values, whether or not it is on the front."""

    points: pd.DataFrame
    sizes: pd.DataFrame
    rules: pd.DataFrame
    chosen: dict[str, float]
    timed_out: bool


def check_objectives(basin: Basin, front: Front) -> None:
    known = [name for name in MAXIMISED + MINIMISED if name not in ("deficit", "low_flow_m3s")]
    known += [f"low_flow_m3s:{node}" for node in basin.downstream]
    for name in front.objectives:
        if name not in known or front.objectives.count(name) > 1:
            raise InputError(
                "analysis.fronts", f"'{name}' is not an objective, or is repeated", suggestion(name, known)
            )


def measured(front: Front) -> list[str]:
    return list(dict.fromkeys([*front.objectives, "net_benefit"]))


def weights_for(first: str, scales: dict[str, float]) -> dict[str, float]:
    """The other objectives break ties, so that no plan is returned that another beats on all counts."""
    return {name: 1.0 if name == first else _TIE_BREAK * scales[first] / scale for name, scale in scales.items()}


def limits_between(front: Front, corners: list[dict[str, float]], shares: tuple[float, ...]) -> dict[str, float]:
    """Each objective after the first, at its share of the way from its worst corner to its best."""
    limits = {}
    for name, share in zip(front.objectives[1:], shares, strict=True):
        reached = [sense(name) * values[name] for values in corners]
        limits[name] = sense(name) * (min(reached) + share * (max(reached) - min(reached)))
    return limits


def _point(outcome: Outcome, front: Front, timed_out: bool) -> FrontPoint:
    values = {name: outcome.metric(name) for name in measured(front)}
    return FrontPoint(
        values, outcome.schedule.works, outcome.schedule.farm_ha, timed_out, link_m3s=outcome.schedule.link_m3s
    )


def plan_point(plan: Plan, front: Front) -> FrontPoint:
    check_objectives(plan.outcome.basin, front)
    return _point(plan.outcome, front, False)


def _best(
    plan: Plan, front: Front, chosen: FrontPoint, first: str, limits: dict[str, float], settings: Solver
) -> FrontPoint | None:
    gross = sum(map(abs, plan.outcome.accounts().values()))
    scales = {name: (gross if name == "net_benefit" else abs(value)) or 1.0 for name, value in chosen.values.items()}
    clock = Clock(settings)
    best = search(plan.outcome.basin, Goal(weights_for(first, scales), plan.limits | limits), settings, clock).best
    return _point(best.outcome, front, clock.ran_out) if best else None


def corner(plan: Plan, front: Front, chosen: FrontPoint, objective: str, settings: Solver) -> FrontPoint | None:
    """The plan that is best for one objective."""
    return _best(plan, front, chosen, objective, {}, settings)


def between(
    plan: Plan,
    front: Front,
    chosen: FrontPoint,
    corners: list[FrontPoint | None],
    shares: tuple[float, ...],
    settings: Solver,
) -> FrontPoint | None:
    limits = limits_between(front, [point.values for point in corners if point] or [chosen.values], shares)
    return _best(plan, front, chosen, front.objectives[0], limits, settings)


def undominated(scores: Array) -> Array:
    """Which rows no other equals or beats in every column. Of equal rows, the first is kept."""
    slack = 1e-6 * (np.abs(scores).max(axis=0) + 1e-9)
    as_good = (scores[None] >= scores[:, None] - slack).all(axis=2)
    return np.asarray(~(as_good & (~as_good.T | np.tri(len(scores), k=-1, dtype=bool))).any(axis=1))


def gather_front(front: Front, chosen: FrontPoint, others: list[FrontPoint | None]) -> FoundFront:
    """The points that no other beats, numbered from the least of the first objective."""
    found = [chosen, *filter(None, others)]
    scores = np.array([[sense(name) * point.values[name] for name in front.objectives] for point in found])
    kept = [point for point, is_kept in zip(found, undominated(scores), strict=True) if is_kept]
    points, sizes, rules = [], [], []
    for number, point in enumerate(sorted(kept, key=lambda point: point.values[front.objectives[0]]), 1):
        built = ", ".join([*point.works, *point.link_m3s])
        points.append(point.values | {"built": built, "point": number, "is_plan": point is chosen})
        sizes += [{"point": number, "site_id": name, "kind": "dam"} | asdict(w) for name, w in point.works.items()]
        rules += [{"point": number} | row for row in point.rules]
        for name, hectares in point.farm_ha.items():
            sizes.append({"point": number, "site_id": name, "kind": "farm", "irrigation_ha": hectares})
        for name, m3s in point.link_m3s.items():
            sizes.append({"point": number, "site_id": name, "kind": "link", "capacity_m3s": m3s})
    columns = ["point", "site_id", "kind", "storage_mcm", "power_mw", "irrigation_ha", "capacity_m3s"]
    timed_out = any(point.timed_out for point in found)
    return FoundFront(
        pd.DataFrame(points), pd.DataFrame(sizes, columns=columns), pd.DataFrame(rules), chosen.values, timed_out
    )
