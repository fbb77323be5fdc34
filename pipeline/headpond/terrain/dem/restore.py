"""Undoes the smoothing of coarse cells.

A cell holds the mean height of its ground, which raises valley floors and lowers spurs. Each cell is split into 3 × 3,
with the heights of a smooth surface whose mean over every cell is that cell's height.
"""

import numpy as np

from headpond.terrain.kernels import compiled
from headpond.units import Array

SPLIT = 3  # Parts on each side of a cell. It is odd, so that one keeps the centre.
REACH = 3  # Cells on each side that bear on a cell's parts.
FINE_CELL_M = 15.0  # Cells this small show any valley that is worth a dam.


def _weights() -> Array:
    """For each part of a cell, the weights of the cells in a row: the polynomial that has their means, averaged."""

    def means(edges: Array) -> Array:
        powers = np.arange(1, 2 * REACH + 2)
        return np.asarray(np.diff(edges[:, None] ** powers / powers, axis=0) / np.diff(edges)[:, None])

    return np.asarray(
        means(np.linspace(-0.5, 0.5, SPLIT + 1)) @ np.linalg.inv(means(np.arange(-REACH, REACH + 2) - 0.5))
    )


_WEIGHTS = _weights().astype("float32")


@compiled
def split_rows(heights: Array, parts: Array) -> None:
    """Split the cells along each row, but for the `REACH` at its ends, into `parts`, which is turned on its side."""
    for col in range(REACH, heights.shape[1] - REACH):
        for row in range(heights.shape[0]):
            height_m = first_m = last_m = heights[row, col]
            for offset in range(2 * REACH + 1):
                step_m = heights[row, col - REACH + offset] - height_m
                step_m = np.float32(0) if np.isnan(step_m) else step_m
                first_m, last_m = first_m + _WEIGHTS[0, offset] * step_m, last_m + _WEIGHTS[2, offset] * step_m
            first = (col - REACH) * SPLIT
            parts[first, row], parts[first + 2, row] = first_m, last_m
            parts[first + 1, row] = height_m - (first_m - height_m) - (last_m - height_m)  # The mean is kept.


def restored(heights: Array) -> Array:
    """The heights of the parts of every cell but a border of `REACH`."""
    rows, cols = (SPLIT * (side - 2 * REACH) for side in heights.shape)
    across, parts = np.empty((cols, len(heights)), dtype="float32"), np.empty((rows, cols), dtype="float32")
    split_rows(heights, across)
    split_rows(across, parts)
    return parts
