"""Pareto fronts between two or three objectives, by the ε-constraint method (Haimes et al. 1971)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from headpond.basin.ideal.plan import Plan
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.ideal.search.rivers import search
from headpond.basin.problem import MAXIMISED, MINIMISED, Basin, Goal, sense
from headpond.config.studies import Front, Solver
from headpond.errors import InputError
from headpond.names import suggestion
from headpond.units import Array

_TIE_BREAK = 1e-3  # The weight of the other objectives: above the solvers' rounding, and well below their gap.


@dataclass(frozen=True)
class FrontPoint:
    values: dict[str, float]
    built: tuple[str, ...]


def check_objectives(basin: Basin, front: Front) -> None:
    known = [name for name in MAXIMISED + MINIMISED if name not in ("deficit", "low_flow_m3s")]
    known += [f"low_flow_m3s:{node}" for node in basin.downstream]
    for name in front.objectives:
        if name not in known or front.objectives.count(name) > 1:
            raise InputError(
                "analysis.fronts", f"'{name}' is not an objective, or is repeated", suggestion(name, known)
            )


def _best(
    basin: Basin, plan: Plan, front: Front, first: str, limits: dict[str, float], settings: Solver
) -> FrontPoint | None:
    names = dict.fromkeys([*front.objectives, "net_benefit"])
    gross = sum(map(abs, plan.outcome.accounts().values()))
    scales = {name: (gross if name == "net_benefit" else abs(plan.outcome.metric(name))) or 1.0 for name in names}
    # The other objectives break ties, so that no plan is returned that another beats on all counts.
    weights = {name: 1.0 if name == first else _TIE_BREAK * scales[first] / scales[name] for name in names}
    best = search(basin, Goal(weights, plan.limits | limits), settings, Clock(settings)).best
    if best is None:
        return None
    return FrontPoint({name: best.outcome.metric(name) for name in names}, tuple(best.outcome.schedule.works))


def corner(basin: Basin, plan: Plan, front: Front, objective: str, settings: Solver) -> FrontPoint | None:
    """The plan that is best for one objective."""
    check_objectives(basin, front)
    return _best(basin, plan, front, objective, {}, settings)


def between(
    basin: Basin,
    plan: Plan,
    front: Front,
    corners: list[FrontPoint | None],
    shares: tuple[float, ...],
    settings: Solver,
) -> FrontPoint | None:
    limits = {}
    for name, share in zip(front.objectives[1:], shares, strict=True):
        reached = [sense(name) * point.values[name] for point in corners if point] or [
            sense(name) * plan.outcome.metric(name)
        ]
        limits[name] = sense(name) * (min(reached) + share * (max(reached) - min(reached)))
    return _best(basin, plan, front, front.objectives[0], limits, settings)


def undominated(scores: Array) -> Array:
    """Which rows no other equals or beats in every column. Of equal rows, the first is kept."""
    slack = 1e-6 * (np.abs(scores).max(axis=0) + 1e-9)
    as_good = (scores[None] >= scores[:, None] - slack).all(axis=2)
    return np.asarray(~(as_good & (~as_good.T | np.tri(len(scores), k=-1, dtype=bool))).any(axis=1))


def front_table(plan: Plan, front: Front, points: list[FrontPoint | None]) -> pd.DataFrame:
    names = list(dict.fromkeys([*front.objectives, "net_benefit"]))
    chosen = FrontPoint({name: plan.outcome.metric(name) for name in names}, tuple(plan.outcome.schedule.works))
    rows = pd.DataFrame([point.values | {"built": ", ".join(point.built)} for point in [chosen, *points] if point])
    scores = rows[list(front.objectives)].to_numpy() * [sense(name) for name in front.objectives]
    return rows[undominated(scores)].sort_values(front.objectives[0]).reset_index(drop=True)
