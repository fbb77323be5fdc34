"""Heights on a frame, and how they are read between and beyond its cells."""

import numpy as np

from headpond.terrain.dem.frame import Frame
from headpond.terrain.kernels import compiled, height_between
from headpond.units import Array


class Surface:
    """NaN is no data."""

    frame: Frame
    heights: Array

    def window(self, row: int, col: int, shape: tuple[int, int]) -> Array:
        """A copy of a block, padded with NaN beyond the grid."""
        block = np.full(shape, np.nan, dtype="float32")
        r0, c0 = max(row, 0), max(col, 0)
        part = self.heights[r0 : max(row + shape[0], 0), c0 : max(col + shape[1], 0)]
        block[r0 - row : r0 - row + part.shape[0], c0 - col : c0 - col + part.shape[1]] = part
        return block

    def ground(self, xy: Array) -> Array:
        """Heights at points, bilinear between cell centres."""
        cells = np.clip(np.nan_to_num(self.frame.to_cells(xy), nan=-9), -1e9, 1e9) - 0.5
        return _bilinear(self.heights, cells.reshape(-1, 2)).reshape(cells.shape[:-1])


@compiled
def _bilinear(heights: Array, cells: Array) -> Array:
    ground_m = np.empty(len(cells))
    for index in range(len(cells)):
        ground_m[index] = height_between(heights, cells[index, 1], cells[index, 0])
    return ground_m
