"""Lowers the routing heights along mapped rivers, so that the flow follows them whichever way they were drawn."""

import heapq
from collections import defaultdict
from itertools import pairwise

import numpy as np
import shapely

from headpond.config.base import VectorFile
from headpond.errors import InputError
from headpond.inputs.vectors.features import read_layer
from headpond.terrain.dem.frame import Frame
from headpond.units import Array

Cell = tuple[int, int]
Links = dict[Cell, set[Cell]]
_FALL_M = 0.002  # From cell to cell: the least that float32 keeps at any height on Earth.
_DIVIDE_M = 30.0  # Two mouths with a climb like this between them belong to two rivers whose lines touch.
_SAME_HEIGHT_M = 2.0  # Between ends this close in height, the direction of drawing decides.


def _cells_along(line: shapely.LineString, frame: Frame, heights: Array) -> list[list[Cell]]:
    """Runs of neighbouring cells under a line, broken where there is no ground."""
    rows, cols = frame.cell_at(shapely.get_coordinates(shapely.segmentize(line, frame.cell_m / 2)))
    runs: list[list[Cell]] = [[]]
    for cell in zip(rows.tolist(), cols.tolist(), strict=True):
        if not (0 <= cell[0] < frame.shape[0] and 0 <= cell[1] < frame.shape[1]) or np.isnan(heights[cell]):
            runs.append([])
        elif not runs[-1] or runs[-1][-1] != cell:
            runs[-1].append(cell)
    return [run for run in runs if len(run) > 1]


def _climb_from(mouths: list[Cell], links: Links, heights: Array) -> dict[Cell, tuple[Cell | None, float]]:
    """Each cell that the mouths lead to, downstream first: the cell below it, and the highest ground on the way."""
    reached: dict[Cell, tuple[Cell | None, float]] = dict.fromkeys(mouths, (None, -np.inf))
    heap = sorted((float(heights[mouth]), mouth) for mouth in mouths)
    while heap:
        level_m, cell = heapq.heappop(heap)
        for other in sorted(links[cell]):
            if other not in reached:
                reached[other] = cell, max(level_m, float(heights[other]))
                heapq.heappush(heap, (reached[other][1], other))
    return reached


def _is_second_mouth(end: Cell, tree: dict[Cell, tuple[Cell | None, float]], heights: Array) -> bool:
    """Whether the line climbs from this end to a divide. Above a plugged gorge it falls first."""
    lower, divide_m = tree[end]
    while lower is not None and heights[end] - _SAME_HEIGHT_M < heights[lower] < divide_m:
        lower = tree[lower][0]
    return lower is not None and heights[lower] >= divide_m > heights[end] + _DIVIDE_M


def _downstream_cells(runs: list[list[Cell]], heights: Array) -> dict[Cell, Cell | None]:
    """The lines as trees, downstream first. Each drains to its lowest end."""
    links: Links = defaultdict(set)
    for run in runs:
        for upper, lower in pairwise(run):
            links[upper].add(lower)
            links[lower].add(upper)
    starts, finishes = {run[0] for run in runs}, {run[-1] for run in runs}
    loose = {cell for cell in starts | finishes if len(links[cell]) == 1}
    ends = sorted(starts | finishes, key=lambda e: (e not in loose, heights[e] - _SAME_HEIGHT_M * (e in finishes), e))
    below: dict[Cell, Cell | None] = {}
    for mouth in ends:
        if mouth in below:
            continue
        tree = _climb_from([mouth], links, heights)
        others = [
            end
            for end in tree
            if end in loose and (end in finishes) == (mouth in finishes) and _is_second_mouth(end, tree, heights)
        ]
        tree = _climb_from([mouth, *others], links, heights) if others else tree
        below |= {cell: lower for cell, (lower, _) in tree.items()}
    return below


def burn_rivers(heights: Array, frame: Frame, spec: VectorFile) -> Array:
    """Make each river fall all the way, and lie below its banks. Returns the flat indices of their cells."""
    shapes = np.array(read_layer(spec, ("LineString",)).in_crs(frame.crs), dtype=object)
    lines = shapely.get_parts(shapely.get_parts(shapes[np.isfinite(shapely.length(shapes))]))
    lines = lines[shapely.get_type_id(lines) == shapely.GeometryType.LINESTRING]
    lines = shapely.get_parts(shapely.clip_by_rect(lines, *frame.bounds))
    runs = [run for line in lines for run in _cells_along(line, frame, heights)]
    if not runs:
        raise InputError(spec.file, "it has no line that lies on the DEM", "Check its CRS, and that it holds lines.")
    below = _downstream_cells(runs, heights)
    bed_m = {
        (row, col): float(np.nanmin(heights[max(row - 1, 0) : row + 2, max(col - 1, 0) : col + 2])) - _FALL_M
        for row, col in below
    }
    for cell, lower in reversed(below.items()):
        heights[cell] = bed_m[cell]
        if lower is not None:
            bed_m[lower] = min(bed_m[lower], bed_m[cell] - _FALL_M)
    return np.sort([row * frame.shape[1] + col for row, col in below])
