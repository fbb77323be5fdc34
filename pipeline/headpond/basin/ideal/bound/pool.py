"""A reservoir's curves, and the value of its water, as small tables."""

from typing import NamedTuple

import numpy as np

from headpond.basin.ideal.bound.step import Box, Market, Step
from headpond.compiling import arithmetic, innermost
from headpond.units import Array

MCM, GWH_PER_MCM, KM2 = range(3)  # The columns of a site's curves.
POINTS = 64


class Pool(NamedTuple):
    """The curves at even steps of storage, over the range that a box of designs can hold."""

    low_mcm: float
    step_mcm: float
    curves: Array


class Values(NamedTuple):
    """For each boundary between steps, some storages and the value of all that follows them."""

    storages: Array
    values: Array


@arithmetic
def make_pool(curves: Array, box: Box, market: Market) -> Pool:
    low = box.floor_mcm if market.start_mcm < 0 else min(box.floor_mcm, market.start_mcm)
    table = np.empty((POINTS + 2, 3))
    step, row = max(box.large_mcm - low, 1e-12) / POINTS, 0
    for point in range(POINTS + 2):
        mcm = low + step * min(point, POINTS)
        while row < len(curves) - 2 and curves[row + 1, MCM] < mcm:
            row += 1
        share = min((mcm - curves[row, MCM]) / (curves[row + 1, MCM] - curves[row, MCM]), 1.0)
        for column in range(3):
            table[point, column] = curves[row, column] + share * (curves[row + 1, column] - curves[row, column])
    return Pool(low, step, table)


@innermost
def between(step: Step, pool: Pool, first: float, last: float) -> tuple[float, float]:
    """What is drawn from storage after evaporation, and the energy of each mcm."""
    place = min(max(((first + last) / 2 - pool.low_mcm) / pool.step_mcm, 0.0), POINTS)
    row, curves = int(place), pool.curves
    share = place - row
    km2 = curves[row, KM2] + share * (curves[row + 1, KM2] - curves[row, KM2])
    gwh_per_mcm = curves[row, GWH_PER_MCM] + share * (curves[row + 1, GWH_PER_MCM] - curves[row, GWH_PER_MCM])
    return first - last - step.evaporation_m * km2, gwh_per_mcm


@innermost
def chord(table: Values, slot: int, cell: int) -> float:
    """The slope of the values across a cell. No water can be held above the grid, and none spared below it."""
    if not 0 <= cell < table.storages.shape[1] - 1:
        return np.inf if cell < 0 else -np.inf
    width = table.storages[slot, cell + 1] - table.storages[slot, cell]
    return (table.values[slot, cell + 1] - table.values[slot, cell]) / width if width > 1e-12 else 0.0


@innermost
def value_at(storages: Array, values: Array, mcm: float) -> float:
    cell = 0
    while cell < len(storages) - 2 and storages[cell + 1] < mcm:
        cell += 1
    share = (mcm - storages[cell]) / max(storages[cell + 1] - storages[cell], 1e-300)
    return values[cell] + min(share, 1.0) * (values[cell + 1] - values[cell])
