"""The long_profile stage: the bed of every stream, repaired so that it falls all the way.

Where a DEM's river runs uphill, a gorge is narrower than its cells, or a bridge or a road crosses it.
"""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from headpond.terrain.dem.grid import Grid
from headpond.terrain.dem.restore import FINE_CELL_M, REACH, SPLIT, split_rows
from headpond.terrain.drainage.plugs import LEAST_PLUG_M, across_river, cut_plugs, measure_walls
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.kernels import COL_STEP, NO_DATA, OUTLET, ROW_STEP, compiled
from headpond.units import Array

# How many high cells one low cell outweighs. A coarse DEM sees a gorge's floor only now and then, so its low cells are
# the true ones. Once restored it errs both ways. On a fine DEM a barrier is short, and a hollow may well be real.
_TRUST_IN_LOW_COARSE, _TRUST_IN_LOW_RESTORED, _TRUST_IN_LOW_FINE = 7, 2, 1
# A cut's area along the river, as a share of the catchment. A stream that would need more has a real hollow above it.
_LARGEST_CUT_SHARE = 0.0025
_MAP_ERROR_M = 200.0  # Assumed: how far a mapped river may lie from the DEM's valley floor.

POINT = np.dtype(
    [
        ("row", "f8"),  # Of the lowest ground in the stream's cell, on the grid, with cell centres at whole numbers.
        ("col", "f8"),
        ("floor_m", "f8"),  # Its height.
        ("bed_m", "f8"),  # The same, or lower where that is a plug.
        ("tailwater_m", "f8"),  # The same again, or higher where the bed dips below the river downstream.
        ("wall_slope", "f8"),  # Of the valley's sides above a plug.
        ("below", "i4"),  # The next point downstream, or -1.
        ("above", "i4"),  # The next one up the largest stream, or -1.
        ("largest_cut", "f4"),  # In metres × grid cells.
        ("trust_in_low", "i1"),
        ("at_edge", "?"),
        ("mapped", "?"),  # The project says that a river runs here, so any cut is allowed.
    ]
)


@dataclass(frozen=True)
class LongProfile:
    """A point for each of the drainage's `streams`. `restored` says that heights are those of restored valleys."""

    file: Path
    restored: bool

    @cached_property
    def points(self) -> Array:
        return np.asarray(np.load(self.file, mmap_mode="r"))


@compiled
def river_upstream(points: Array, first: int, top_m: float, most: int) -> Array:
    """The rows and columns of the main river's points, from one up to a level."""
    cells, count, point = np.empty((most, 2)), 0, points[first]
    while count < most:
        cells[count, 0], cells[count, 1] = point.row, point.col
        count += 1
        if point.above < 0 or point.bed_m > top_m:
            break
        point = points[point.above]
    return cells[:count]


@compiled
def _find_floors(heights: Array, rows: Array, cols: Array, factor: int, points: Array) -> None:
    for index in range(len(points)):
        point = points[index]
        point.row, point.col, point.floor_m = rows[index] * factor, cols[index] * factor, np.nan
        for row in range(rows[index] * factor, min((rows[index] + 1) * factor, heights.shape[0])):
            for col in range(cols[index] * factor, min((cols[index] + 1) * factor, heights.shape[1])):
                if heights[row, col] < point.floor_m or np.isnan(point.floor_m):
                    point.row, point.col, point.floor_m = row, col, heights[row, col]


@compiled
def _move_to_floor(heights: Array, points: Array, mapped: Array, reach: int) -> None:
    """A mapped river often lies a little off the DEM's valley floor, so look for that to each side of it."""
    moved = np.empty((len(mapped), 3))
    for number, index in enumerate(mapped):
        point = points[index]
        down, across = across_river(points, index, 3)
        best = (point.row, point.col, point.floor_m)
        for side in (-1, 1):
            for step in range(1, reach + 1):
                row, col = round(point.row + side * step * down), round(point.col + side * step * across)
                inside = 0 <= row < heights.shape[0] and 0 <= col < heights.shape[1]
                if not inside or not heights[row, col] <= best[2] + LEAST_PLUG_M:
                    break
                if heights[row, col] < best[2]:
                    best = (float(row), float(col), np.float64(heights[row, col]))
        moved[number, 0], moved[number, 1], moved[number, 2] = best
    for number, index in enumerate(mapped):
        point = points[index]
        point.row, point.col, point.floor_m = moved[number, 0], moved[number, 1], moved[number, 2]


@compiled
def _restore_floors(heights: Array, points: Array) -> None:
    side = 2 * REACH + 1
    around, across = np.empty((side, side), dtype=np.float32), np.empty((SPLIT, side), dtype=np.float32)
    parts = np.empty((SPLIT, SPLIT), dtype=np.float32)
    for point in points:
        row, col = int(point.row), int(point.col)
        for r in range(row - REACH, row + REACH + 1):
            for c in range(col - REACH, col + REACH + 1):
                inside = 0 <= r < heights.shape[0] and 0 <= c < heights.shape[1]
                around[r - row + REACH, c - col + REACH] = heights[r, c] if inside else np.nan
        split_rows(around, across)
        split_rows(across, parts)
        point.floor_m = parts[SPLIT // 2, SPLIT // 2]
        for r in range(SPLIT):
            for c in range(SPLIT):
                if parts[r, c] < point.floor_m:
                    point.row, point.col = row + (r - SPLIT // 2) / SPLIT, col + (c - SPLIT // 2) / SPLIT
                    point.floor_m = parts[r, c]


def _set_limits(points: Array, rows: Array, cols: Array, grid: Grid, drainage: Drainage, restored: bool) -> None:
    coarse = grid.detail_m(drainage.frame.centres(rows, cols)) > FINE_CELL_M
    trust = _TRUST_IN_LOW_RESTORED if restored or grid.tiles_restored else _TRUST_IN_LOW_COARSE
    points["trust_in_low"] = np.where(coarse, trust, _TRUST_IN_LOW_FINE)
    points["largest_cut"] = (
        _LARGEST_CUT_SHARE * drainage.frame.cell_m**2 / grid.frame.cell_m * drainage.count[rows, cols]
    )
    for down, across in ((0, 2), (2, 0), (0, -2), (-2, 0)):
        inside = drainage.frame.holds(rows + down, cols + across)
        points["at_edge"] |= ~inside | (drainage.pointer[(rows + down) * inside, (cols + across) * inside] == NO_DATA)
    for basin in drainage.closed_basins:  # The rim that it overflows is real ground.
        if (index := drainage.stream_index(*basin.spill)) >= 0:
            points["largest_cut"][index] = 0


def repair_long_profile(grid: Grid, drainage: Drainage, restore_valleys: bool, folder: Path) -> LongProfile:
    cells, width = np.array(drainage.streams), drainage.frame.shape[1]
    (rows, cols), ways = np.divmod(cells, width), drainage.pointer.ravel()[cells]
    points, counts = np.zeros(len(cells), dtype=POINT), drainage.count.ravel()[cells]
    below = cells + np.r_[ROW_STEP * width + COL_STEP, 0][ways]
    points["below"], points["wall_slope"] = np.where(ways < OUTLET, np.searchsorted(cells, below), -1), np.inf
    points["above"] = -1
    _find_floors(grid.heights, rows, cols, grid.routing_factor, points)
    points["mapped"] = np.isin(cells, drainage.mapped)
    if len(mapped := np.flatnonzero(points["mapped"])):
        _move_to_floor(grid.heights, points, mapped, max(round(_MAP_ERROR_M / grid.frame.cell_m), 3))
    if restored := restore_valleys and grid.frame.cell_m > FINE_CELL_M:
        _restore_floors(grid.heights, points)
    points["bed_m"], points["tailwater_m"] = points["floor_m"], np.nan
    _set_limits(points, rows, cols, grid, drainage, restored)
    cut_plugs(points, np.argsort(-counts, kind="stable"))
    measure_walls(grid.heights, points, grid.frame.cell_m)
    np.save(folder / "long_profile.npy", points)
    return LongProfile(folder / "long_profile.npy", restored)
