"""The greatest drought reserves that the targets allow, worked out from a run.

Land may be short in a few years. So the driest are given up, and the reserve is set just under the others' storages:

    reserve at a month's end = the least storage then, over the years that are not given up

In those years it never bites. In the driest it stops the irrigation early, and so keeps water for the senior uses and
for the next year. A search finds this only by luck, as more land pays only with the reserve, and the reserve only with
more land. The same holds for a junior obligation, which may also be short in a few years.
"""

from collections.abc import Iterable
from itertools import product

import numpy as np

from headpond.basin.simulator.earnings import failures_allowed
from headpond.basin.simulator.river import Simulator
from headpond.basin.simulator.trials import Results
from headpond.basin.sizing.space import Space
from headpond.hydrology.timeline import season_shift
from headpond.units import Array

_MARGIN = 0.01  # Of the active storage. Within a month the storage may dip under the straight line between its ends.
_PASSES = 2  # The water that one pass saves lifts the following years.
_STEPS = {
    "irrigation_ha": (0.0, 0.01, 0.025, 0.06, 0.12, 0.25, 0.45),
    "storage_mcm": (-0.01, -0.025, -0.05),
}  # Positions.


def _rows_that_may_fail(simulator: Simulator, rank: int) -> list[int]:
    """The claims of this rank that have a target."""
    claims = enumerate(simulator.claims)
    return [row for row, claim in claims if claim.rank == rank and claim.reliability and claim.wanted.any()]


def _lowest_storages(simulator: Simulator, results: Results, rows: list[int]) -> Array:
    """By trial, calendar month and node. Outside the season of these claims they are 0."""
    years = simulator.years
    wanted = simulator.wanted[:, rows[0]]
    months = np.roll(np.arange(len(years.month)), -season_shift(years.month, wanted)).reshape(-1, 12)
    in_season = wanted[months[0]] > 0
    storage_mcm = results.storage_mcm[:, months]  # By trial, year, month and node.
    lacked_mcm = results.shortfall[:, :, rows].sum(axis=2)[:, months].sum(axis=2)
    spare_mcm = storage_mcm.sum(axis=3)[:, :, in_season].min(axis=2) - lacked_mcm
    given_up = min(failures_allowed(simulator.claims[row].reliability or 1.0, len(years)) for row in rows)
    kept = np.argsort(np.round(spare_mcm / (simulator.runoff_mcm.max() or 1.0), 9), axis=1, kind="stable")[:, given_up:]
    lowest_mcm = np.take_along_axis(storage_mcm, kept[:, :, None, None], axis=1).min(axis=1)
    return np.asarray((lowest_mcm * in_season[:, None])[:, np.argsort(years.month[months[0]])])


def _set_reserves(space: Space, points: Array, names: list[str], rank: int) -> None:
    changes = space.changes(points)
    for simulator in dict.fromkeys(space.objective.simulator_of[name] for name in names):
        if not (rows := _rows_that_may_fail(simulator, rank)):
            continue
        lowest_mcm = _lowest_storages(simulator, space.objective.months(simulator, space.scheme, changes), rows)
        for name in (name for name in names if name in simulator.number):
            size_mcm = changes.designs[name]["storage_mcm"][:, None]
            floor_mcm = simulator.floor_mcm(name, size_mcm)
            shares = (lowest_mcm[:, :, simulator.number[name]] - floor_mcm) / np.maximum(size_mcm - floor_mcm, 1e-9)
            space.of_works(points, name)["reserves"][:, rank - 1] = np.clip(np.round(shares - _MARGIN, 6), 0, 1)


def _reserved(space: Space, points: Array, ranks: list[int]) -> Array:
    """The points with these ranks' reserves worked out afresh, the most junior first."""
    points = points.copy()
    holding = {
        rank: [name for name, own in space.dams.items() if rank in own.live.get("reserves", ())] for rank in ranks
    }
    for rank, names in holding.items():
        for name in names:
            space.of_works(points, name)["reserves"][:, rank - 1] = 0.0
    for _ in range(_PASSES):
        for rank in sorted(ranks, reverse=True):
            _set_reserves(space, points, holding[rank], rank)
    return points


def with_drought_reserves(space: Space, points: Array, names: list[str], variables: Iterable[str]) -> Array:
    """By point and guess: each of these dams with more land or less storage, and the reserves that then suit."""
    guesses = []
    for name, variable in product(names, variables):
        if {variable, "irrigation_ha"} <= space.dams[name].live.keys():
            for step in _STEPS[variable]:
                guesses.append(points.copy())
                positions = space.of_works(guesses[-1], name)[variable]
                positions[:] = np.maximum(positions, 0) + step
    ranks = {rank for own in space.dams.values() for rank in own.live.get("reserves", ())}
    if not guesses or not ranks or space.objective.basin.irrigation_reliability == 1:
        return np.zeros((len(points), 0, space.size))
    flat = np.stack(guesses, axis=1).reshape(-1, space.size)
    ways = [[max(ranks)], sorted(ranks)] if len(ranks) > 1 else [[max(ranks)]]
    return np.hstack([_reserved(space, flat, way).reshape(len(points), -1, space.size) for way in ways])
