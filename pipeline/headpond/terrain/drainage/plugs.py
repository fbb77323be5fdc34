"""Finds the humps in the rivers' long profiles, and how to cut them. The points are those of `long_profile.POINT`."""

import heapq

import numpy as np

from headpond.terrain.kernels import compiled, height_between
from headpond.units import Array

LEAST_PLUG_M = 1.0  # A lower hump is the DEM's noise, and is left.
_FURTHEST_WALL_CELLS = 100  # From the river. It bounds the time.
_LEAST_GORGE_M = 5.0  # A shallower cut may be through noise or trees, and is only a cell wide.
_WIDEST_GORGE_M = 200.0  # From the river to the edge of a plug. The DEM would have seen the floor of a wider one.


@compiled
def across_river(points: Array, index: int, steps: int) -> tuple[float, float]:
    """The rows and columns of one step square to the river, as it runs for some points downstream."""
    point = ahead = points[index]
    for _ in range(steps):
        ahead = points[ahead.below] if ahead.below >= 0 else ahead
    length = max(np.hypot(ahead.row - point.row, ahead.col - point.col), 1e-9)
    return (ahead.col - point.col) / length, (point.row - ahead.row) / length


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
    cut, allowed, mapped, grade = 0.0, np.inf, False, max(to_m - from_m, 0.0) / max(along[-1], 1e-9)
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
def cut_plugs(points: Array, largest_first: Array) -> None:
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
def measure_walls(heights: Array, points: Array, cell_m: float) -> None:
    for index in range(len(points)):
        point = points[index]
        cut_m = point.floor_m - point.bed_m
        if not cut_m >= _LEAST_GORGE_M:
            continue
        down, across = across_river(points, index, 2)
        top_m, run_m = height_between(heights, point.row, point.col), cell_m
        # Well above the plug, where the DEM sees the true walls; or nearer to it, if the valley is not so deep.
        for rise_m in (cut_m, cut_m / 4):
            left = _wall_run(heights, point.row, point.col, down, across, top_m + rise_m, top_m + 2 * rise_m)
            right = _wall_run(heights, point.row, point.col, -down, -across, top_m + rise_m, top_m + 2 * rise_m)
            if left > 0 or right > 0:
                run_m = (np.fmax(left, right) + np.fmin(left, right)) / 2 * cell_m * cut_m / rise_m
                break
        point.wall_slope = cut_m / min(run_m, max(_WIDEST_GORGE_M, 2 * cell_m))
