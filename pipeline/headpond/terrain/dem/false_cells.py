"""Cells whose heights cannot be ground: small patches that lie far below, or far above, all that surrounds them."""

import numpy as np

from headpond.terrain.dem.voids import interpolate
from headpond.terrain.kernels import compiled
from headpond.units import Array

MOST_CELLS = 100  # In one patch: the default size of the voids that are interpolated.
# No real pit or pinnacle of a few cells has such a cliff on every side.
_LEAST_CLIFF_M, _LEAST_CLIFF_SLOPE = 50.0, 1.5
_LAYERS = 3  # Of false cells around other false cells.


@compiled
def _walled_patch(heights: Array, row: int, col: int, cliff_m: float, seen: Array) -> list[tuple[int, int]]:
    """The cells that join this one without a cliff, if they are few and every cliff around them faces one way."""
    patch, done, rises, falls, voids = [(row, col)], 0, 0, 0, 0
    seen[row, col] = True
    while done < len(patch):
        row, col = patch[done]
        done += 1
        if done > MOST_CELLS or not (0 < row < heights.shape[0] - 1 and 0 < col < heights.shape[1] - 1):
            return patch[:0]
        for r, c in ((row - 1, col), (row + 1, col), (row, col - 1), (row, col + 1)):
            step_m = heights[r, c] - heights[row, col]
            rises, falls, voids = rises + (step_m > cliff_m), falls + (step_m < -cliff_m), voids + np.isnan(step_m)
            if abs(step_m) <= cliff_m and (r, c) not in patch:
                seen[r, c] = True
                patch.append((r, c))
    return patch if min(rises, falls) == 0 and max(rises, falls) > 2 * voids else patch[:0]


def _beside_cliffs(heights: Array, cliff_m: float) -> Array:
    """Every walled patch has a cliff to its west, so only those are looked for."""
    rows, cols = np.nonzero(np.abs(np.diff(heights, axis=1)) > cliff_m)
    return np.column_stack([np.r_[rows, rows], np.r_[cols, cols + 1]])


def repair_false_cells(heights: Array, cell_m: float) -> Array:
    """Interpolate them in place. Returns their rows and columns."""
    cliff_m, repaired = max(_LEAST_CLIFF_M, _LEAST_CLIFF_SLOPE * cell_m), [np.empty((0, 2), dtype=int)]
    for _ in range(_LAYERS):
        seen, patches = np.zeros(heights.shape, dtype=bool), []
        for row, col in _beside_cliffs(heights, cliff_m).tolist():
            if not seen[row, col] and (patch := _walled_patch(heights, row, col, cliff_m, seen)):
                patches.append(np.array(patch))
        for cells in patches:
            heights[tuple(cells.T)] = np.nan
        for cells in patches:
            (top, left), (bottom, right) = np.maximum(cells.min(axis=0) - 2, 0), cells.max(axis=0) + 3
            around = heights[top:bottom, left:right]
            void = np.zeros(around.shape, dtype=bool)
            void[tuple((cells - (top, left)).T)] = True
            interpolate(around, void)
        if not patches:
            break
        repaired += patches
    return np.vstack(repaired)
