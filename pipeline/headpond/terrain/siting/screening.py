"""A quick estimate of the best dam at many points on the rivers, which says where a survey is worth making."""

import numpy as np

from headpond.config.terrain import Suggest
from headpond.terrain.drainage.routing import routing_heights
from headpond.terrain.kernels import COL_STEP, ROW_STEP, compiled
from headpond.terrain.pools.patch import Landscape
from headpond.terrain.settings import DamShape
from headpond.threads import side_by_side
from headpond.units import Array

_HEIGHTS, _DIRECTIONS = 8, 16  # Coarse, for speed: the best are then surveyed in full.
_PARTS = 32  # Of the points, for the cores to share.


@compiled
def _pool_estimate(ground: Array, pointer: Array, row: int, col: int, levels: Array) -> tuple[Array, Array]:
    """Cells and cell-metres of water at each level, among the cells that drain through one."""
    cells, volume = np.zeros(len(levels)), np.zeros(len(levels))
    waiting = [(row, col, 0)]
    while waiting:
        r, c, first = waiting.pop()
        while first < len(levels) and not ground[r, c] < levels[first]:
            first += 1
        if first == len(levels):
            continue
        cells[first] += 1
        volume[first] += ground[r, c]
        for way in range(8):
            above_r, above_c = r - ROW_STEP[way], c - COL_STEP[way]
            if 0 <= above_r < ground.shape[0] and 0 <= above_c < ground.shape[1] and pointer[above_r, above_c] == way:
                waiting.append((above_r, above_c, first))
    return np.cumsum(cells), np.cumsum(cells) * levels - np.cumsum(volume)


@compiled
def _side(
    ground: Array, row: int, col: int, angle: float, crests: Array, reach: float, width: float, slope: float
) -> tuple[Array, Array]:
    """From the river along a ray: the distance in cells to each crest level, and the fill on the way."""
    spans, fills, reached, distance = np.full(len(crests), np.inf), np.zeros(len(crests)), 0, 0.25
    while reached < len(crests) and distance <= reach:
        y, x = row + distance * np.sin(angle), col + distance * np.cos(angle)
        r, c = int(np.floor(y)), int(np.floor(x))
        if r < 0 or c < 0 or r + 1 >= ground.shape[0] or c + 1 >= ground.shape[1]:
            break
        top = ground[r, c] + (x - c) * (ground[r, c + 1] - ground[r, c])
        height = top + (y - r) * (ground[r + 1, c] + (x - c) * (ground[r + 1, c + 1] - ground[r + 1, c]) - top)
        if np.isnan(height):
            break
        while reached < len(crests) and height >= crests[reached]:
            spans[reached] = distance
            reached += 1
        for index in range(reached, len(crests)):
            fills[index] += 0.5 * (crests[index] - height) * (width + slope * (crests[index] - height))
        distance += 0.5
    return spans, fills


@compiled
def _estimate(
    ground: Array,
    pointer: Array,
    points: Array,
    heights: Array,
    reach: float,
    shape: tuple[float, float, float],
    land: float,
) -> Array:
    """For each point: the best storage ÷ (fill + land × area), its direction, and the crest's two lengths, in cells."""
    found = np.zeros((len(points), 4))
    for index in range(len(points)):
        row, col = points[index]
        levels = ground[row, col] + heights
        cells, volume = np.zeros(0), np.zeros(0)
        for direction in range(_DIRECTIONS):
            angle = np.pi * direction / _DIRECTIONS
            ahead, fill = _side(ground, row, col, angle, levels + shape[0], reach, shape[1], shape[2])
            if ahead[0] > reach:
                continue
            back, more = _side(ground, row, col, angle + np.pi, levels + shape[0], reach, shape[1], shape[2])
            highest = int((ahead + back <= reach).sum()) - 1
            if highest >= len(cells):
                cells, volume = _pool_estimate(ground, pointer, row, col, levels[: highest + 1])
            for level in range(highest + 1):
                score = volume[level] / (fill[level] + more[level] + land * cells[level] + 1e-9)
                if score > found[index, 0]:
                    found[index] = score, angle, ahead[highest], back[highest]
    return found


def screen_rivers(points: Array, land: Landscape, config: Suggest, dam: DamShape, land_as_fill: float) -> Array:
    """For each point of the routing grid: a score, the axis's direction, and its length in cells on each side."""
    ground, cell_m = routing_heights(land.grid, land.grid.routing_factor), land.drainage.frame.cell_m
    ground.flat[land.drainage.streams] = land.rivers.points["bed_m"]
    pointer = np.array(land.drainage.pointer)
    heights_m = np.unique(np.geomspace(config.min_height_m, config.max_height_m, _HEIGHTS))
    shape = (dam.freeboard_m, dam.crest_width_m, dam.side_slope)

    def estimate(part: Array) -> Array:
        reach = config.max_crest_m / cell_m
        return np.asarray(_estimate(ground, pointer, part, heights_m, reach, shape, land_as_fill * cell_m))

    return np.vstack(side_by_side(estimate, np.array_split(points, _PARTS)))
