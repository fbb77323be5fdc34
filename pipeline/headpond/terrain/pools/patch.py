"""The best estimate of the ground around one site: the DEM with its valleys restored and its plugs cut through.

A cell's height does not depend on the window that it is asked for in.
"""

from dataclasses import dataclass

import numpy as np

from headpond.terrain.dem.frame import Frame
from headpond.terrain.dem.grid import Grid
from headpond.terrain.dem.restore import REACH, SPLIT, restored
from headpond.terrain.dem.surface import Surface
from headpond.terrain.drainage.long_profile import LongProfile
from headpond.terrain.drainage.plugs import LEAST_PLUG_M
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.engines.choice import ENGINES
from headpond.terrain.engines.engine import Engine
from headpond.terrain.kernels import compiled
from headpond.units import Array

_WIDEST_CUT_CELLS = 40  # Of the DEM, on each side of the river.
_MOST_SPLIT_CELLS = 20_000_000  # A pool that needs more is so wide that splitting its cells would change nothing.


@dataclass(frozen=True)
class Patch(Surface):
    """`uncut` are the heights before the plugs were cut."""

    frame: Frame
    heights: Array
    uncut: Array


@compiled
def _cut_gorge(
    before: Array, after: Array, row: float, col: float, point: np.record, cell_m: float, reach: float
) -> None:
    """Carry the walls above a plug down to the bed, as a V. Ground far above the plug is believed, and stays."""
    cut_m = point.floor_m - point.bed_m
    reach = max(min(reach, 2 * cut_m / point.wall_slope / cell_m), 0.5)
    for r in range(max(int(np.ceil(row - reach)), 0), min(int(np.floor(row + reach)) + 1, before.shape[0])):
        for c in range(max(int(np.ceil(col - reach)), 0), min(int(np.floor(col + reach)) + 1, before.shape[1])):
            distance_m = np.hypot(r - row, c - col) * cell_m
            wall_m = point.bed_m + (point.wall_slope * distance_m if distance_m > cell_m / 100 else 0.0)
            lowest_m = before[r, c] - cut_m + max(before[r, c] - point.floor_m, 0)
            if max(wall_m, lowest_m) < after[r, c]:
                after[r, c] = max(wall_m, lowest_m)


@compiled
def _cut_rivers(
    before: Array,
    after: Array,
    points: Array,
    near: Array,
    top: float,
    left: float,
    split: int,
    cell_m: float,
    finer: bool,
) -> None:
    """`top` and `left` place the first cell's centre among the grid's. `finer` cells are smaller than the routing's."""
    for index in near:
        point = points[index]
        row, col = (point.row - top) * split, (point.col - left) * split
        if point.bed_m < point.floor_m:
            _cut_gorge(before, after, row, col, point, cell_m, _WIDEST_CUT_CELLS * split)
        if point.below < 0 or not finer:
            continue
        # They can hide a sill between one point and the next.
        lower = points[point.below]
        down, across = (lower.row - point.row) * split, (lower.col - point.col) * split
        steps = round(max(abs(down), abs(across)))
        for step in range(1, steps):
            r, c = int(np.floor(row + down * step / steps + 0.501)), int(np.floor(col + across * step / steps + 0.501))
            bed_m = point.bed_m + (lower.bed_m - point.bed_m) * step / steps
            inside = 0 <= r < after.shape[0] and 0 <= c < after.shape[1]
            if inside and before[r, c] > bed_m + LEAST_PLUG_M:
                after[r, c] = min(after[r, c], bed_m)


@dataclass(frozen=True)
class Landscape:
    """All that is known of the ground, before any axis is drawn, and what measures it."""

    grid: Grid
    drainage: Drainage
    rivers: LongProfile
    most_split_cells: int = _MOST_SPLIT_CELLS
    engine: Engine = ENGINES["builtin"]

    def patch(self, low: Array, high: Array) -> Patch:
        """Between two corners, each a row and a column of the grid."""
        grid, shape = self.grid, (int(high[0] - low[0]), int(high[1] - low[1]))
        split = SPLIT if self.rivers.restored and shape[0] * shape[1] * SPLIT**2 <= self.most_split_cells else 1
        if split > 1:
            before = restored(grid.window(low[0] - REACH, low[1] - REACH, (shape[0] + 2 * REACH, shape[1] + 2 * REACH)))
        else:
            before = grid.window(low[0], low[1], shape)
        frame, after = grid.frame.window(low[0], low[1], shape).finer(split), before.copy()
        margin = _WIDEST_CUT_CELLS // grid.routing_factor + 3
        near = self.drainage.streams_within(low // grid.routing_factor - margin, high // grid.routing_factor + margin)
        top, left = low - 0.5 + 0.5 / split
        _cut_rivers(
            before, after, self.rivers.points, near, top, left, split, frame.cell_m, split * grid.routing_factor > 1
        )
        return Patch(frame, after, before)

    def corners(self, xy: Array, margin_cells: int) -> tuple[Array, Array]:
        """Of the box around some points, as far as it is on the grid or just off it."""
        cells = np.column_stack(self.grid.frame.cell_at(xy))
        return self.within_reach(cells.min(axis=0) - margin_cells, cells.max(axis=0) + margin_cells + 1)

    def within_reach(self, low: Array, high: Array) -> tuple[Array, Array]:
        return np.maximum(low, -2), np.minimum(high, np.add(self.grid.frame.shape, 2))
