"""Compiled loops on plain arrays."""

import heapq

import numpy as np

from headpond.compiling import compiled
from headpond.units import Array

# D8 directions in Whitebox's order: NE, E, SE, S, SW, W, NW, N.
ROW_STEP = np.array([-1, 0, 1, 1, 1, 0, -1, -1])
COL_STEP = np.array([1, 1, 1, 0, -1, -1, -1, 0])
STEP_CELLS = np.hypot(ROW_STEP, COL_STEP)
OUTLET, NO_DATA = 8, 9
REACHED_TOP, REACHED_TOE, REACHED_VOID, REACHED_RIM = range(4)


@compiled
def start_compiler() -> None:
    """The first compiled call in a process takes half a second, which an idle worker can get over with."""


@compiled
def height_between(heights: Array, row: float, col: float) -> float:
    """Bilinear, with cell centres at whole numbers. NaN where the cells around are mostly missing."""
    top, left, total, weights = int(np.floor(row)), int(np.floor(col)), 0.0, 0.0
    for r in range(max(top, 0), min(top + 2, heights.shape[0])):
        for c in range(max(left, 0), min(left + 2, heights.shape[1])):
            if not np.isnan(heights[r, c]):
                weight = (1 - abs(row - r)) * (1 - abs(col - c))
                total, weights = total + weight * heights[r, c], weights + weight
    return total / weights if weights >= 0.25 else np.nan


@compiled
def number_upstream(pointer: Array) -> tuple[Array, Array]:
    """Number the cells depth first from the outlets, and count those that drain through each.

    The catchment of a cell is then the run of numbers from `order` to `order + count`.
    """
    rows, cols = pointer.shape
    donors = np.zeros(rows * cols, dtype=np.uint8)
    for row in range(rows):
        for col in range(cols):
            way = pointer[row, col]
            if way < OUTLET:
                donors[(row + ROW_STEP[way]) * cols + col + COL_STEP[way]] |= 1 << way
    ways, step = pointer.ravel(), ROW_STEP * cols + COL_STEP
    order, count = np.full(rows * cols, -1, dtype=np.int32), np.zeros(rows * cols, dtype=np.int32)
    number = 0
    for root in range(rows * cols):
        if ways[root] != OUTLET:
            continue
        cell = root
        order[cell] = number
        number += 1
        while True:
            waiting = donors[cell]
            if waiting:
                way = 0
                while not waiting >> way & 1:
                    way += 1
                donors[cell] = waiting & (waiting - 1)
                cell -= step[way]
                order[cell] = number
                number += 1
            else:
                count[cell] = number - order[cell]
                if cell == root:
                    break
                cell += step[ways[cell]]
    return order.reshape(rows, cols), count.reshape(rows, cols)


@compiled
def _heap_key(height_bits: int, cell: int) -> int:
    """One integer that sorts by height and then by cell, as a heap of those is twice as quick as one of pairs."""
    return int((np.int64(height_bits if height_bits >= 0 else -(height_bits & 0x7FFFFFFF)) << 32) + cell)


@compiled
def flood(
    heights: Array, blocked: Array, toes: Array, seed: int, bed: float, top: float
) -> tuple[Array, int, int, int]:
    """The level at which each cell joins a pool that rises from the seed (a priority flood; Barnes et al. 2014).

    `blocked` has a bit for each direction in which the dam parts a cell from its neighbour. Returns the levels, why
    the flood stopped, the cell at which it did, and the sill: the highest cell on the way there.
    """
    rows, cols = heights.shape
    joins = np.full((rows, cols), np.inf)
    entered = np.full((rows, cols), -1, dtype=np.int8)  # The direction of the step into each cell.
    entered[seed // cols, seed % cols] = OUTLET
    bits, flat = heights.view(np.int32), heights.ravel()
    heap = [_heap_key(bits[seed // cols, seed % cols], seed)]
    level, cell, reason = bed, seed, REACHED_TOP
    while heap and reason == REACHED_TOP and flat[heap[0] & 0xFFFFFFFF] < top:
        cell = heapq.heappop(heap) & 0xFFFFFFFF
        level = max(level, flat[cell])
        row, col = cell // cols, cell % cols
        joins[row, col] = level
        if toes[row, col] or row == 0 or col == 0 or row == rows - 1 or col == cols - 1:
            reason = REACHED_TOE if toes[row, col] else REACHED_RIM
            break
        for way in range(8):
            r, c = row + ROW_STEP[way], col + COL_STEP[way]
            if entered[r, c] >= 0 or blocked[row, col] >> way & 1:
                continue
            if np.isnan(heights[r, c]):
                reason = REACHED_VOID
            else:
                entered[r, c] = way
                heapq.heappush(heap, _heap_key(bits[r, c], r * cols + c))
    sill, back = cell, cell
    while back != seed:
        way = entered[back // cols, back % cols]
        back -= ROW_STEP[way] * cols + COL_STEP[way]
        if heights[back // cols, back % cols] >= heights[sill // cols, sill % cols]:
            sill = back
    return joins, reason, cell, sill
