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
        return bilinear(self.heights, self.frame, xy)


def _from_centres(frame: Frame, xy: Array) -> Array:
    """Columns and rows, in which the cells' centres are at whole numbers."""
    return np.asarray(np.clip(np.nan_to_num(frame.to_cells(xy), nan=-9), -1e9, 1e9) - 0.5)


def bilinear(heights: Array, frame: Frame, xy: Array) -> Array:
    cells = _from_centres(frame, xy)
    return np.asarray(_bilinear(heights, cells.reshape(-1, 2)).reshape(cells.shape[:-1]))


def cells_around(frame: Frame, xy: Array) -> tuple[Array, Array]:
    """The rows and columns of all the cells that `bilinear` reads for these points."""
    corners = np.floor(_from_centres(frame, xy)).astype(int).reshape(-1, 1, 2)
    cols, rows = np.unique((corners + np.array([[0, 0], [0, 1], [1, 0], [1, 1]])).reshape(-1, 2), axis=0).T
    is_inside = frame.holds(rows, cols)
    return rows[is_inside], cols[is_inside]


@compiled
def _bilinear(heights: Array, cells: Array) -> Array:
    ground_m = np.empty(len(cells))
    for index in range(len(cells)):
        ground_m[index] = height_between(heights, cells[index, 1], cells[index, 0])
    return ground_m
