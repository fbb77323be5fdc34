"""The long_profile stage: the bed of every stream, repaired so that it falls all the way.

Where a DEM's river runs uphill, a gorge is narrower than its cells, or a bridge or a road crosses it.
"""

import heapq
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from headpond.terrain.drainage import Drainage
from headpond.terrain.grid import Grid
from headpond.terrain.kernels import COL_STEP, NO_DATA, OUTLET, ROW_STEP, compiled, height_between
from headpond.terrain.restore import FINE_CELL_M, REACH, SPLIT, split_rows
from headpond.units import Array

LEAST_PLUG_M = 1.0  # A lower hump is the DEM's noise, and is left.
# How many high cells one low cell outweighs. A coarse DEM sees a gorge's floor only now and then, so its low cells are
# the true ones. Once restored it errs both ways. On a fine DEM a barrier is short, and a hollow may well be real.
_TRUST_IN_LOW_COARSE, _TRUST_IN_LOW_RESTORED, _TRUST_IN_LOW_FINE = 7, 2, 1
# A cut's area along the river, as a share of the catchment. A stream that would need more has a real hollow above it.
_LARGEST_CUT_SHARE = 0.0025
_FURTHEST_WALL_CELLS = 100
_MAP_ERROR_M = 200.0
_LEAST_GORGE_M = 5.0  # A shallower cut may be through noise or trees, and is only a cell wide.
_WIDEST_GORGE_M = 200.0  # From the river to the edge of a plug. The DEM would have seen the floor of a wider one.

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
        point = ahead = points[index]
        for _ in range(3):
            ahead = points[ahead.below] if ahead.below >= 0 else ahead
        length = max(np.hypot(ahead.row - point.row, ahead.col - point.col), 1e-9)
        down, across = (ahead.col - point.col) / length, (point.row - ahead.row) / length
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
        points[index].row, points[index].col, points[index].floor_m = (
            moved[number, 0],
            moved[number, 1],
            moved[number, 2],
        )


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


@compiled
def rising_fit(floor_m: Array, trust_in_low: Array) -> Array:
    """The line that never falls and lies nearest to the heights, where being above one counts `trust_in_low` times.

    This is isotonic quantile regression, by a heap of the slope changes of its loss.
    """
    heap, fit_m = [(0.0, 0)][:0], np.empty(len(floor_m))
    for index in range(len(floor_m)):
        heapq.heappush(heap, (-floor_m[index], trust_in_low[index] + 1))
        excess = trust_in_low[index]
        while excess > 0:
            depth_m, weight = heapq.heappop(heap)
            if weight > excess:
                heapq.heappush(heap, (depth_m, weight - excess))
            excess -= weight
        fit_m[index] = -heap[0][0]
    for index in range(len(floor_m) - 2, -1, -1):
        fit_m[index] = min(fit_m[index], fit_m[index + 1])
    return fit_m


@compiled
def _cut_plug(points: Array, plug: Array, from_m: float, to_m: float) -> None:
    """Lay the bed on a straight grade from the point below the plug to the one above it, which `plug` includes."""
    along = np.zeros(len(plug))
    for step in range(1, len(plug)):
        lower, upper = points[plug[step - 1]], points[plug[step]]
        along[step] = along[step - 1] + np.hypot(upper.row - lower.row, upper.col - lower.col)
    cut, allowed, mapped, grade = 0.0, np.inf, False, max(to_m - from_m, 0.0) / along[-1]
    for step in range(1, len(plug) - 1):
        allowed = min(allowed, points[plug[step]].largest_cut)
        mapped |= points[plug[step]].mapped
        cut += max(points[plug[step]].bed_m - from_m - grade * along[step], 0) * (along[step] - along[step - 1])
    if cut <= allowed or mapped:
        for step in range(1, len(plug) - 1):
            points[plug[step]].bed_m = min(points[plug[step]].bed_m, from_m + grade * along[step])


@compiled
def _is_hollow(floor_m: Array, pit: int, below: int) -> bool:
    """Whether the river is ponded for a shorter way above a hump than it would have to be cut below."""
    sill_m, upper, lower = floor_m[below:pit].max(), pit, pit - 1
    while upper < len(floor_m) and floor_m[upper] < sill_m:
        upper += 1
    while lower >= 0 and floor_m[lower] > floor_m[pit] and pit - lower <= upper - pit:
        lower -= 1
    return pit - lower > upper - pit


@compiled
def _repair_river(points: Array, river: Array) -> None:
    """`river` runs upstream, from the point of the larger river that it joins, or from its own mouth."""
    floor_m, trust = np.empty(len(river)), np.empty(len(river), dtype=np.int64)
    for step in range(len(river)):
        floor_m[step], trust[step] = points[river[step]].bed_m, points[river[step]].trust_in_low
    fit_m = rising_fit(floor_m, trust)
    first, hump_m = 0, 0.0
    for step in range(1, len(river)):
        if floor_m[step] > fit_m[step]:
            hump_m = max(hump_m, floor_m[step] - fit_m[step])
            continue
        if hump_m >= LEAST_PLUG_M:
            # The fit passes through the plug's flanks. Follow each down, for no more than the plug's own length.
            lower, upper = first, step
            while upper < min(2 * step - first, len(river) - 1) and floor_m[upper + 1] < floor_m[upper]:
                upper += 1
            while lower > max(2 * first - step, 0) and floor_m[lower] > max(floor_m[upper], floor_m[lower - 1]):
                lower -= 1
            from_m = min(fit_m[lower], max(floor_m[lower], floor_m[upper]))
            # At the DEM's edge the river has really left, and the raised edge has turned it over a ridge.
            if not points[river[upper]].at_edge and not (trust[upper] == 1 and _is_hollow(floor_m, upper, lower)):
                _cut_plug(points, river[lower : upper + 1], from_m, floor_m[upper])
        first, hump_m = step, 0.0
    for step in range(len(river)):
        point = points[river[step]]
        if np.isnan(point.tailwater_m):
            point.tailwater_m = point.bed_m if point.bed_m < point.floor_m else max(point.floor_m, fit_m[step])


@compiled
def _repair_rivers(points: Array, largest_first: Array) -> None:
    river = np.empty(len(points), dtype=np.int64)
    for index in largest_first:
        lower = points[index].below
        if lower >= 0 and points[lower].above < 0:
            points[lower].above = index
    for mouth in largest_first:
        lower, length = points[mouth].below, 0
        if lower >= 0 and points[lower].above == mouth:
            continue
        index = lower if lower >= 0 else mouth
        while index >= 0:
            if not np.isnan(points[index].floor_m):
                river[length] = index
                length += 1
            index = mouth if index == lower else points[index].above
        _repair_river(points, river[:length])


@compiled
def _wall_run(heights: Array, row: float, col: float, down: float, across: float, low_m: float, high_m: float) -> float:
    """Along a ray: the cells over which the ground climbs from one height to another, or NaN if it never does."""
    reached, last_m = np.nan, height_between(heights, row, col)
    for step in range(1, 2 * _FURTHEST_WALL_CELLS):
        ground_m = height_between(heights, row + step * down / 2, col + step * across / 2)
        if np.isnan(ground_m):
            break
        if np.isnan(reached) and ground_m >= low_m:
            reached = (step - (1.0 if last_m >= low_m else (ground_m - low_m) / (ground_m - last_m))) / 2
        if ground_m >= high_m:
            return (step - (1.0 if last_m >= high_m else (ground_m - high_m) / (ground_m - last_m))) / 2 - reached
        last_m = ground_m
    return np.nan


@compiled
def _measure_walls(heights: Array, points: Array, cell_m: float) -> None:
    for point in points:
        cut_m = point.floor_m - point.bed_m
        if not cut_m >= _LEAST_GORGE_M:
            continue
        ahead = points[point.below]
        ahead = points[ahead.below] if ahead.below >= 0 else ahead
        length = max(np.hypot(ahead.row - point.row, ahead.col - point.col), 1e-9)
        down, across = (ahead.col - point.col) / length, (point.row - ahead.row) / length
        top_m, run_m = height_between(heights, point.row, point.col), cell_m
        # Well above the plug, where the DEM sees the true walls; or nearer to it, if the valley is not so deep.
        for rise_m in (cut_m, cut_m / 4):
            left = _wall_run(heights, point.row, point.col, down, across, top_m + rise_m, top_m + 2 * rise_m)
            right = _wall_run(heights, point.row, point.col, -down, -across, top_m + rise_m, top_m + 2 * rise_m)
            if left > 0 or right > 0:
                run_m = (np.fmax(left, right) + np.fmin(left, right)) / 2 * cell_m * cut_m / rise_m
                break
        point.wall_slope = cut_m / min(run_m, max(_WIDEST_GORGE_M, 2 * cell_m))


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
        index = drainage.stream_index(*basin.lowest)
        lowest_m = points["floor_m"][index]
        while index >= 0 and not points["floor_m"][index] < lowest_m - LEAST_PLUG_M:
            points["largest_cut"][index], index = 0, points["below"][index]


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
    _repair_rivers(points, np.argsort(-counts, kind="stable"))
    _measure_walls(grid.heights, points, grid.frame.cell_m)
    np.save(folder / "long_profile.npy", points)
    return LongProfile(folder / "long_profile.npy", restored)
