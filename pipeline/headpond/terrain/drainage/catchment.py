"""A catchment as runs of the drainage's cell numbers: its size, its members and its outline."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from headpond.terrain.dem.frame import Frame
from headpond.terrain.dem.voids import Void
from headpond.terrain.drainage.rerouting import Flow
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.kernels import compiled
from headpond.units import Array

_DOUBTFUL_SHARE = 0.05  # Of the catchment. A judgement: less is within the error of any estimate of its flow.


@dataclass(frozen=True)
class Catchment:
    """All that drains through some outlet cells. `bounds` holds the start and the end of each run, in order."""

    bounds: Array
    outlets: Array  # Rows and columns, the main river's first.
    main_number: int
    main_cells: int
    from_below: "Catchment | None" = None  # Slopes below the axis, whose flow strays back across it on level ground.

    @classmethod
    def above(cls, drainage: Drainage | Flow, rows: Array, cols: Array) -> "Catchment":
        starts, counts = drainage.order[rows, cols].astype(int), drainage.count[rows, cols].astype(int)
        by_start = np.argsort(starts)
        # Runs nest or stand apart, so one that starts inside an earlier one is part of it.
        reach = np.maximum.accumulate((starts + counts)[by_start])
        kept = by_start[np.r_[True, starts[by_start][1:] >= reach[:-1]]]
        bounds = np.column_stack([starts[kept], starts[kept] + counts[kept]]).ravel()
        kept = kept[np.argsort(-counts[kept], kind="stable")]
        return cls(bounds, np.column_stack([rows[kept], cols[kept]]), int(starts[kept[0]]), int(counts[kept[0]]))

    @classmethod
    def of_cell(cls, drainage: Drainage, cell: tuple[int, ...]) -> "Catchment":
        return cls.above(drainage, np.array(cell[:1]), np.array(cell[1:]))

    @property
    def cells(self) -> int:
        return int(np.diff(self.bounds)[::2].sum())

    def holds(self, numbers: Array) -> Array:
        return np.asarray(np.searchsorted(self.bounds, numbers, side="right") % 2 == 1)

    def shared_cells(self, other: "Catchment") -> int:
        cuts = np.unique(np.r_[self.bounds, other.bounds])
        return int(np.diff(cuts)[self.holds(cuts[:-1]) & other.holds(cuts[:-1])].sum())

    def doubtful_void(self, drainage: Drainage) -> Void | None:
        """A void on its divide, through which much more might drain to it, or much of it drain away."""
        for void in drainage.voids:
            ashore = self.holds(drainage.order[void.shore])
            if not ashore.any() or ashore.all():
                continue
            numbers, counts = drainage.order[void.cells], drainage.count[void.cells]
            if ((numbers < self.main_number) & (self.main_number < numbers + counts)).any():
                continue  # Its own river runs on through the void, below the dam.
            # Rivers that the void sends elsewhere could be its own, and those that it sends here could be another's.
            at_stake = Catchment.above(drainage, *void.cells).cells
            if at_stake > _DOUBTFUL_SHARE * self.cells:
                return void
        return None

    def reaches_edge(self, drainage: Drainage, known: Sequence["Catchment"] = ()) -> bool:
        """Whether it does so above the axis, and outside the parts whose area is `known`."""
        starts, ends = self.runs_outside([*known, *filter(None, [self.from_below])])
        return bool((np.searchsorted(drainage.edge_order, ends) > np.searchsorted(drainage.edge_order, starts)).any())

    def is_cut(self, drainage: Drainage) -> bool:
        return self.reaches_edge(drainage) or self.doubtful_void(drainage) is not None

    def runs_outside(self, others: Sequence["Catchment"]) -> tuple[Array, Array]:
        """The starts and the ends of the runs of its cells that lie in none of the others."""
        cuts = np.unique(np.concatenate([self.bounds, *(other.bounds for other in others)])).astype("int32")
        own = self.holds(cuts[:-1])
        for other in others:
            own &= ~other.holds(cuts[:-1])
        return cuts[:-1][own], cuts[1:][own]

    def outline(self, drainage: Drainage) -> shapely.Geometry:
        return traced_outline(drainage.order, self.bounds, self.outlets, drainage.frame)


def traced_outline(numbers: Array, bounds: Array, outlets: Array, frame: Frame) -> shapely.Geometry:
    """The polygon of the cells whose `numbers` lie in some runs. Its cost grows with the divide's length alone."""
    corners, ends = _trace(numbers, bounds, outlets)
    rings = [shapely.Polygon(ring) for ring in np.split(corners, ends[:-1])]
    clockwise = [shapely.is_ccw(ring.exterior) for ring in rings]
    solid = shapely.make_valid(rings, method="structure", keep_collapsed=False)
    shape = shapely.union_all(solid[np.array(clockwise)])
    for hole in solid[~np.array(clockwise)]:
        shape = shape.difference(hole)
    return frame.geometry_to_map(shape)


@compiled
def _trace(order: Array, bounds: Array, outlets: Array) -> tuple[Array, Array]:
    """Walk cell edges with the catchment on the right. Where rings touch at a corner, both are walked."""
    rows, cols = order.shape
    # Headings are east, south, west and north. From a corner, the cell ahead on the right of each is:
    dx, dy = (1, 0, -1, 0), (0, 1, 0, -1)
    right_col, right_row = (0, -1, -1, 0), (0, 0, -1, -1)

    def inside(x: int, y: int, heading: int) -> bool:
        row, col = y + right_row[heading % 4], x + right_col[heading % 4]
        if row < 0 or col < 0 or row >= rows or col >= cols:
            return False
        return bool(np.searchsorted(bounds, order[row, col], side="right") % 2 == 1)

    waiting = [(col + a, row + b, h) for row, col in outlets for a in range(2) for b in range(2) for h in range(4)]
    walked, corners, ends = {(-1, -1, -1)}, [(0, 0)][:0], [0][:0]
    while waiting:
        x, y, heading = waiting.pop()
        if (x, y, heading) in walked or not inside(x, y, heading) or inside(x, y, heading + 3):
            continue
        while (x, y, heading) not in walked:
            walked.add((x, y, heading))
            x, y = x + dx[heading], y + dy[heading]
            right, left = inside(x, y, heading), inside(x, y, heading + 3)
            if right == left or left:
                corners.append((x, y))
                if left and not right:
                    waiting.append((x, y, (heading + 3) % 4))
                heading = (heading + (3 if right else 1)) % 4
        ends.append(len(corners))
    return np.array(corners), np.array(ends)
