"""Takes out of the rules what the search moved to no purpose.

A curve's months that never bite in these years are left wherever chance put them. An operator could not defend them,
and in other years they might bite. So each is put back to its plain value, or in line with its neighbours, as long as
all such changes together cost next to nothing.
"""

import numpy as np

from headpond.basin.sizing.objective import Candidate, stake
from headpond.basin.sizing.space import Space
from headpond.basin.sizing.transfers import PLAIN
from headpond.basin.sizing.variables import WORKS
from headpond.units import Array

_MOST_LOSS = 5e-5  # Of the stake.
_ROUNDING = 1e-9


def _plain_flow(space: Space, point: Array, name: str) -> float:
    """A transfer runs whenever it can, or only when it is called on: whichever it is nearer to."""
    return float(space.of_works(point[None].copy(), name)["flow"].mean() >= 0.5)


def _plain_variables(space: Space, point: Array) -> Array:
    """Changes to the point, one a row, that each put back a whole variable: a full guide curve, and else none."""
    changes = []
    for name, variables in space.dams.items():
        for variable in (variable for variable in variables.live if variable not in WORKS):
            changed = point[None].copy()
            space.of_works(changed, name)[variable] = 1.0 if variable == "guide" else 0.0
            if variable == "release_at_top_m3s":
                space.of_works(changed, name)["release_at_floor_m3s"] = 0.0
            changes.append(changed[0] - point)
    for name, link in space.links.items():
        for variable in (variable for variable in link.live if variable in PLAIN):
            changed = point[None].copy()
            space.of_works(changed, name)[variable] = (
                _plain_flow(space, point, name) if variable == "flow" else PLAIN[variable]
            )
            changes.append(changed[0] - point)
    return np.array(changes).reshape(len(changes), space.size)


def _curves(space: Space, point: Array) -> list[tuple[Array, float]]:
    """Each live curve's twelve columns in a point, and its plain value."""
    columns = np.arange(space.size, dtype=float)[None]
    curves = []
    for name, variables in space.dams.items():
        own = space.of_works(columns, name)[0]
        if "guide" in variables.live:
            curves.append((own["guide"].astype(int), 1.0))
        curves += [(own["reserves"][rank - 1].astype(int), 0.0) for rank in variables.live.get("reserves", [])]
    for name, link in space.links.items():
        if "flow" in link.live:
            curves.append((space.of_works(columns, name)[0]["flow"].astype(int), _plain_flow(space, point, name)))
    return curves


def _plain_months(space: Space, point: Array) -> Array:
    changes = np.zeros((0, space.size))
    for columns, plain in _curves(space, point):
        changes = np.vstack([changes, np.eye(space.size)[columns] * (plain - point)])
    return changes


def _smooth_months(space: Space, point: Array) -> Array:
    """Each month that stands over both its neighbours, or under both, is brought to the nearer."""
    changes = np.zeros((0, space.size))
    for columns, _ in _curves(space, point):
        curve = point[columns]
        middle = np.median([np.roll(curve, 1), curve, np.roll(curve, -1)], axis=0)
        changes = np.vstack([changes, np.eye(space.size)[columns] * (middle - curve)[:, None]])
    return changes


def _with_harmless(space: Space, point: Array, changes: Array, least_score: float, rounding: float) -> Array:
    """With as many of the changes as leave the score over the least, taken from the most harmless."""
    changes = changes[np.abs(changes).max(axis=1, initial=0) > _ROUNDING]
    if not len(changes):
        return point
    scores = space.scores(point + changes).score
    order = np.argsort(-np.round(scores / rounding), kind="stable")
    order = order[scores[order] >= least_score]
    if not len(order):
        return point
    points = point + np.cumsum(changes[order], axis=0)
    are_good = space.scores(points).score >= least_score
    return np.asarray(points[are_good][-1]) if are_good.any() else point


def plainest(space: Space, found: Candidate, by_month: bool) -> Candidate:
    least_score = found.score - _MOST_LOSS * float(stake(found.value, found.turnover))
    point = space.point(found.scheme)
    for changes in (_plain_variables, _plain_months, _plain_months, _smooth_months)[: 4 if by_month else 1]:
        point = _with_harmless(space, point, changes(space, point), least_score, _ROUNDING * found.turnover)
    [plain] = space.candidates(point[None], space.scores(point[None]))
    return plain if plain.score >= least_score else found
