"""Takes a river through a thin barrier, such as a road, when the lowest way round it is far longer.

The way through is the one with the least to dig. Arrays are as in `depressions`.
"""

import heapq

import numpy as np

from headpond.terrain.drainage.depressions import Basins, SpillTree, lowest_upstream
from headpond.terrain.kernels import NO_DATA, OUTLET, STEP_CELLS, compiled
from headpond.units import Array

_LEAST_BARRIER_M = 1.0  # A lower one is noise, not worth a search.
# The lowest pass is nearly always the river's own, so a breach must save most of the digging to displace it.
_SAVING = 5.0
_MOST_SEARCHED_CELLS = 200_000  # For one pit. It bounds the time.


@compiled
def _way_round(heights: Array, steps: Array, pointer: Array, pit: int) -> tuple[float, int]:
    """The digging, in metres × cells, along the flow from a pit to lower ground, and the highest cell on the way."""
    digging, sill, cell = 0.0, pit, pit
    while pointer[cell] < OUTLET and heights[cell] >= heights[pit]:
        way = pointer[cell]
        cell += steps[way]
        digging += max(heights[cell] - heights[pit], 0) * STEP_CELLS[way]
        if heights[cell] > heights[sill]:
            sill = cell
    return digging, sill


@compiled
def _way_through(
    heights: Array, steps: Array, pit: int, most_digging: float, entered_by: Array
) -> tuple[int, list[int]]:
    """The nearest lower ground by digging, or the pit itself if that takes too much, and the cells searched.

    It notes in `entered_by` the direction of the step into each of those.
    """
    heap, searched = [(0.0, 0)], [pit]
    entered_by[pit] = OUTLET
    while heap and len(searched) < _MOST_SEARCHED_CELLS:
        digging, index = heapq.heappop(heap)
        cell = searched[index]
        if heights[cell] < heights[pit]:
            return cell, searched
        for way in range(8):
            other = cell + steps[way]
            further = digging + max(heights[other] - heights[pit], 0) * STEP_CELLS[way]
            if entered_by[other] == NO_DATA and not np.isnan(heights[other]) and further < most_digging:
                entered_by[other] = way
                heapq.heappush(heap, (further, len(searched)))
                searched.append(other)
    return pit, searched


@compiled
def _reroute(steps: Array, pointer: Array, entered_by: Array, pit: int, sill: int, exit_cell: int) -> None:
    """Point the way through at its exit, and the old way, as far as its sill, back at the pit."""
    turned, cell = {pit: 0}, pit
    while cell != sill:
        turned[cell + steps[pointer[cell]]] = (pointer[cell] + 4) % 8
        cell += steps[pointer[cell]]
    cell = exit_cell
    while cell != pit:
        turned[cell - steps[entered_by[cell]]] = entered_by[cell]
        cell -= steps[entered_by[cell]]
    cell = exit_cell
    while pointer[cell] < OUTLET and cell not in turned:
        cell += steps[pointer[cell]]
    if cell not in turned:  # Else the water would come back, and run in a ring.
        for cell, way in turned.items():
            pointer[cell] = way


@compiled
def _breach(heights: Array, steps: Array, pointer: Array, entered_by: Array, pits: Array) -> None:
    for pit in pits:
        digging, sill = _way_round(heights, steps, pointer, pit)
        if heights[sill] - heights[pit] >= _LEAST_BARRIER_M:
            exit_cell, searched = _way_through(heights, steps, pit, digging / _SAVING, entered_by)
            if exit_cell != pit:
                _reroute(steps, pointer, entered_by, pit, sill, exit_cell)
            for cell in searched:
                entered_by[cell] = NO_DATA


def breach_barriers(basins: Basins, tree: SpillTree, pointer: Array, closed: Array) -> None:
    """Change `pointer` in place. The `closed` basins are real hollows, which overflow where they are lowest."""
    pit_m = basins.heights[basins.pits]
    tried = pit_m <= lowest_upstream(pit_m, tree.parent, tree.downstream_first)
    tried[closed] = False
    chosen = np.flatnonzero(tried)
    pits = basins.pits[chosen[np.argsort(pit_m[chosen], kind="stable")]]
    _breach(basins.heights, basins.steps, pointer, np.full_like(pointer, NO_DATA), pits)
