"""Water that a DEM shows as ground: a flat under a pool or along a river, level or as noisy as radar makes it."""

from dataclasses import dataclass

import numpy as np
import shapely

from headpond.terrain.dem.grid import Grid
from headpond.terrain.kernels import compiled
from headpond.terrain.pools.patch import Landscape
from headpond.terrain.pools.pool import Pool
from headpond.units import Array

_LEAST_CELLS = 40  # A judgement: fewer can be level by chance.
_RATIO = 4  # A lake has this many times the level ground of the bands of height above and below it.
_STEP_RATIO, _NOISE_REACH = 1.3, 2.5  # And this many times all their ground, beyond these standard deviations of noise.
_BAND_M = 1.0  # Many DEMs hold whole metres.
# Ways to pick level ground: the side of a square to smooth over, and the most that water then rises across a cell.
# The first suits an exact lake, the second a narrow one that resampling has rippled, and the rest noisy ones.
_LEVEL_TESTS = ((1, np.inf), (1, 1.2), (3, 0.6), (5, 0.6))
_MARGIN_CELLS = 5  # Around the pool, for the widest of those squares.
_DAM_REACH_M, _DAM_REACH_CELLS = 800.0, 8  # The larger of these holds a dam, as a DEM shows it.
_LEAST_DAM_M = 5.0  # A smaller drop below a lake is within a DEM's noise.
_BANKS_M, _LEAST_KM2, _BLOCK_CELLS = 150.0, 0.05, 512  # Judgements, for a lake along a river, and a bound on memory.


@dataclass(frozen=True)
class Lake:
    level_m: float
    km2: float
    at_dam: bool
    joins_m: float  # The level at which the pool reaches it: higher than its own, if the DEM shows the dam's crest.
    toe_m: float | None  # The river's bed under the dam, where the DEM shows the river far below the lake.


@compiled
def _level_ground(heights: Array, rows: Array, cols: Array, side: int, most_rise_m: float) -> Array:
    """At each cell, the mean height of a square around it, or NaN if that mean rises too much across the cell."""
    half, means_m = side // 2, np.empty(len(rows))
    for index in range(len(rows)):
        row, col, total_m, south_m, east_m = rows[index], cols[index], 0.0, 0.0, 0.0
        for offset in range(-half, half + 1):
            for outward in (half, half + 1):
                south_m += heights[row + outward, col + offset] - heights[row - outward, col + offset]
                east_m += heights[row + offset, col + outward] - heights[row + offset, col - outward]
            for across in range(-half, half + 1):
                total_m += heights[row + offset, col + across]
        level = south_m**2 + east_m**2 < (2 * side**2 * most_rise_m) ** 2
        means_m[index] = total_m / side**2 if level else np.nan
    return means_m


def _crowded_level(
    sorted_m: Array, top_m: float, above_m: float = -np.inf, least: float = _LEAST_CELLS
) -> float | None:
    """The height around which level ground is far commoner than just above or below, if there is one."""
    middles_m = np.arange(sorted_m[0], min(sorted_m[-1] + _BAND_M, top_m - 2 * _BAND_M), _BAND_M / 4)

    def cells_per_band(first: float, last: float) -> Array:
        low_m, high_m = middles_m + (first - 0.5) * _BAND_M, np.minimum(middles_m + (last + 0.5) * _BAND_M, top_m)
        return np.asarray(np.diff(np.searchsorted(sorted_m, [low_m, high_m]), axis=0)[0] * _BAND_M / (high_m - low_m))

    cells = cells_per_band(0, 0)
    cells[cells < np.maximum(least, _RATIO * np.maximum(cells_per_band(1, 3), cells_per_band(-4, -2)))] = 0
    cells[middles_m <= above_m] = 0
    return float(middles_m[np.argmax(cells)]) if cells.any() else None


def _is_a_step(ground_m: Array, level_m: float, noise_m: float, top_m: float) -> bool:
    """Whether the area leaps at this level. Over a valley's floor or a terrace it grows evenly, however level they are.

    The ground at the level is set against that of three bands on each side, beyond the reach of the water's noise.
    """
    clear_m = _BAND_M / 2 + _NOISE_REACH * noise_m
    above_m = min(top_m - level_m - clear_m, 3 * _BAND_M)
    rises_m = ground_m - level_m
    beside = np.count_nonzero((rises_m < -clear_m) & (rises_m >= -clear_m - 3 * _BAND_M)) / 3
    if above_m >= _BAND_M:
        beside = max(beside, np.count_nonzero((rises_m > clear_m) & (rises_m <= clear_m + above_m)) * _BAND_M / above_m)
    return bool(np.count_nonzero(np.abs(rises_m) <= _BAND_M / 2) >= _STEP_RATIO * beside)


def _toe_m(level_m: float, axis: shapely.Geometry, river_cell: tuple[int, int], land: Landscape) -> float | None:
    """The grade of the river beyond the dam's own slope, carried back to the axis."""
    points, index, reach = land.rivers.points, land.drainage.stream_index(*river_cell), list[int]()
    while index >= 0 and len(reach) <= 2 * max(_DAM_REACH_M / land.drainage.frame.cell_m, _DAM_REACH_CELLS):
        reach.append(index)
        index = points["below"][index]
    river, half = points[reach], len(reach) // 2
    bed_m = np.fmin.accumulate(river["bed_m"])
    away = shapely.distance(axis, shapely.points(land.grid.frame.centres(river["row"], river["col"])))
    toe_m = bed_m[half] + (bed_m[half] - bed_m[-1]) * away[half] / max(away[-1] - away[half], away[half] / 2, 1)
    return float(toe_m) if toe_m < level_m - _LEAST_DAM_M else None


def find_lake(
    pool: Pool, top_m: float, axis: shapely.Geometry, river_cell: tuple[int, int], land: Landscape
) -> Lake | None:
    """The largest under the pool, judged on the DEM as it is. `river_cell` is where the river crosses the axis."""
    grid = land.grid
    wet = np.isfinite(pool.joins_m)
    rows, cols = grid.frame.cells_under(pool.frame, pool.rows[wet], pool.cols[wet])
    row, col = rows.min() - _MARGIN_CELLS, cols.min() - _MARGIN_CELLS
    heights = grid.window(row, col, (rows.max() + _MARGIN_CELLS - row + 1, cols.max() + _MARGIN_CELLS - col + 1))
    under = np.zeros(heights.shape, dtype=bool)
    under[rows - row, cols - col] = True
    rows, cols = np.nonzero(under)
    ground_m = heights[rows, cols]
    for side, most_rise_m in _LEVEL_TESTS:
        smooth_m = ground_m if np.isinf(most_rise_m) else _level_ground(heights, rows, cols, side, most_rise_m)
        sorted_m = np.sort(smooth_m[~np.isnan(smooth_m)])
        if len(sorted_m) < _LEAST_CELLS or (middle_m := _crowded_level(sorted_m, top_m)) is None:
            continue
        water = np.abs(smooth_m - middle_m) <= _BAND_M / 2
        level_m, noise_m = float(np.median(ground_m[water])), ground_m[water].std()
        if not _is_a_step(ground_m, level_m, noise_m, top_m):
            continue
        # Noise puts as much of a lake above its level as below, but only the part above can be taken for shore.
        at = np.abs(ground_m - level_m) < 0.05
        below = ~at & (ground_m < level_m) & (ground_m > level_m - 4 * noise_m - _BAND_M)
        water_xy = grid.frame.centres(rows[water] + row, cols[water] + col)
        nearest_m = axis.distance(shapely.multipoints(water_xy[:: len(water_xy) // 5000 + 1]))
        return Lake(
            level_m,
            float((at.sum() + 2 * below.sum()) * grid.frame.cell_km2),
            bool(nearest_m < max(_DAM_REACH_M, _DAM_REACH_CELLS * grid.frame.cell_m)),
            float(max(np.median(pool.joins_at(water_xy)), level_m)),
            _toe_m(level_m, axis, river_cell, land),
        )
    return None


def lake_along(river_xy: Array, upper_m: float, lower_m: float, grid: Grid) -> float | None:
    """The level of a lake that a reach crosses as it falls between two levels. One at its foot does not count."""
    step = max(round(_BANKS_M / 3 / grid.frame.cell_m), 1)  # A fine DEM is sampled.
    near = np.mgrid[-3:4, -3:4].reshape(2, -1).T
    cells = (
        np.unique((np.column_stack(grid.frame.cell_at(river_xy))[:, None] // step + near).reshape(-1, 2), axis=0) * step
    )
    smooth_m, blocks = np.empty((len(_LEVEL_TESTS), len(cells))), cells // _BLOCK_CELLS
    for block in np.unique(blocks, axis=0):
        own = (blocks == block).all(axis=1)
        corner = cells[own].min(axis=0) - _MARGIN_CELLS
        rows, cols = (np.ascontiguousarray(index) for index in (cells[own] - corner).T)
        heights = grid.window(corner[0], corner[1], (rows.max() + _MARGIN_CELLS + 1, cols.max() + _MARGIN_CELLS + 1))
        smooth_m[:, own] = [_level_ground(heights, rows, cols, *test) for test in _LEVEL_TESTS]
    least = max(_LEAST_CELLS, _LEAST_KM2 / (step**2 * grid.frame.cell_km2))
    ground_m, top_m = smooth_m[0], upper_m + 6 * _BAND_M  # The first test smooths nothing.
    for level_m in smooth_m:
        sorted_m = np.sort(level_m[~np.isnan(level_m)])
        if not len(sorted_m) or (found_m := _crowded_level(sorted_m, top_m, lower_m + _LEAST_DAM_M, least)) is None:
            continue
        water_m = ground_m[np.abs(level_m - found_m) <= _BAND_M / 2]
        if _is_a_step(ground_m, float(np.median(water_m)), water_m.std(), top_m):
            return found_m
    return None
