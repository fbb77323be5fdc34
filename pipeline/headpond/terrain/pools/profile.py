"""An axis as lines on the grid: the ground along it, and the links between cells that it cuts."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike

from headpond.terrain.dem.frame import Frame
from headpond.terrain.dem.surface import Surface
from headpond.terrain.kernels import COL_STEP, ROW_STEP
from headpond.units import Array

# In cells. It moves the axis off every cell centre, so that each is on one side or the other.
NUDGE = np.array([1.3e-6, 0.7e-6])
_SAMPLES_PER_CELL = 4  # Enough to follow the ground between cell centres.
_PART_GAP_M = 100.0  # Of chainage between the parts of an axis. It only sets them apart in the section.


def tidy_parts(geometry: shapely.Geometry, cell_m: float) -> list[Array]:
    """The axis's lines, without repeated vertices, joined where their ends meet, and in a fixed direction."""
    parts = []
    for line in shapely.get_parts(shapely.get_parts(geometry)):
        if line.geom_type == "LineString" and line.length > 0:
            parts.append(shapely.get_coordinates(shapely.remove_repeated_points(line)))
    joined: list[Array] = []
    while parts:
        line, grown = parts.pop(), True
        while grown:
            grown = False
            for index, other in enumerate(parts):
                head, tail = min(((a, b) for a in (line, line[::-1]) for b in (other, other[::-1])), key=_gap_m)
                if (gap := _gap_m((head, tail))) < cell_m:
                    line, grown = np.vstack([head, tail[int(gap == 0) :]]), True
                    del parts[index]
                    break
        joined.append(line if tuple(line[0]) <= tuple(line[-1]) else line[::-1])
    return sorted(joined, key=lambda line: tuple(line[0]))


def _gap_m(lines: tuple[Array, Array]) -> float:
    return float(np.hypot(*(lines[0][-1] - lines[1][0])))


def _chainages(parts: list[Array]) -> list[Array]:
    """The distance of each vertex along the whole axis, with a gap between its parts."""
    start, result = 0.0, []
    for part in parts:
        result.append(start + np.r_[0, np.cumsum(np.hypot(*np.diff(part, axis=0).T))])
        start = result[-1][-1] + _PART_GAP_M
    return result


def sample_points(parts: list[Array], cell_m: float) -> tuple[Array, Array]:
    """The chainage and the place of each sample along an axis."""
    chainages, points = list[ArrayLike](), list[ArrayLike]()
    for part, vertices in zip(parts, _chainages(parts), strict=True):
        count = 2 * int(np.ptp(vertices) * _SAMPLES_PER_CELL / cell_m / 2 + 1) + 1
        samples = np.linspace(vertices[0], vertices[-1], count)
        chainages += [samples, [samples[-1] + _PART_GAP_M / 2]]
        points += [np.column_stack([np.interp(samples, vertices, axis) for axis in part.T]), [[np.nan, np.nan]]]
    return np.concatenate(chainages[:-1]), np.vstack(points[:-1])


@dataclass(frozen=True)
class Profile:
    """The ground along an axis. It is NaN off the DEM, and at one sample between parts."""

    chainage_m: Array
    xy: Array
    ground_m: Array

    @classmethod
    def along(cls, parts: list[Array], surface: Surface) -> "Profile":
        chainage_m, xy = sample_points(parts, surface.frame.cell_m)
        return cls(chainage_m, xy, surface.ground(xy))

    def index_at(self, chainage_m: Array | float) -> Array:
        middles = (self.chainage_m[1:] + self.chainage_m[:-1]) / 2
        return np.asarray(np.searchsorted(middles, chainage_m))

    def stretch(self, index: int, below_m: float = np.inf) -> slice:
        """The unbroken run of samples around one, whose ground is known and below a level."""
        stops = np.flatnonzero(~(self.ground_m < below_m))
        return slice(int(stops[stops < index].max(initial=-1)) + 1, int(stops[stops > index].min(initial=len(self.xy))))


@dataclass(frozen=True)
class Links:
    """Steps from a cell to a neighbour that cross the axis. Each crossing is listed from both ends."""

    rows: Array
    cols: Array
    ways: Array
    chainage_m: Array
    side: Array  # Of the cell that the step leaves: +1 or -1.

    def where(self, chosen: Array) -> "Links":
        return Links(
            self.rows[chosen], self.cols[chosen], self.ways[chosen], self.chainage_m[chosen], self.side[chosen]
        )


def cut_links(parts: list[Array], frame: Frame, overshoot_cells: float = 0.0) -> Links:
    """Cutting links, not cells, seals the axis against diagonal leaks and leaves its cells their water."""
    found = []
    steps = np.column_stack([COL_STEP, ROW_STEP])
    around = np.vstack([steps, [0, 0]])
    for part, chainages in zip(parts, _chainages(parts), strict=True):
        vertices = frame.to_cells(part) + NUDGE
        for index, (start, end) in enumerate(pairwise(vertices)):
            span = end - start
            length = float(np.hypot(*span))
            low = -overshoot_cells / length * (index == 0)
            high = 1 + overshoot_cells / length * (index == len(vertices) - 2)
            samples = start + np.linspace(low, high, int(2 * length * (high - low)) + 2)[:, None] * span
            near = (np.floor(samples).astype(int)[:, None] + around).reshape(-1, 2)
            near = near[frame.holds(near[:, 1], near[:, 0])]
            rows, cols = np.divmod(np.unique(near[:, 1] * frame.shape[1] + near[:, 0]), frame.shape[1])
            offset = np.column_stack([cols, rows]) + 0.5 - start
            here = span[0] * offset[:, 1] - span[1] * offset[:, 0]
            change = span[0] * steps[:, 1] - span[1] * steps[:, 0]
            cell, way = np.nonzero((here[:, None] > 0) != (here[:, None] + change > 0))
            along = (offset[cell] - steps[way] * (here[cell] / change[way])[:, None]) @ span / length**2
            hit = (along >= low) & (along <= high)
            chainage_m = chainages[index] + np.clip(along, 0, 1) * length * frame.cell_m
            found.append(
                np.column_stack([rows[cell], cols[cell], way, chainage_m, np.where(here[cell] > 0, 1, -1)])[hit]
            )
    rows, cols, ways, chainage_m, side = np.vstack(found).T
    return Links(rows.astype(int), cols.astype(int), ways.astype(int), chainage_m, side)
