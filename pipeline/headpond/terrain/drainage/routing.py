"""The drainage stage: flow directions, and a numbering that makes any catchment a look-up."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from headpond.errors import HeadpondError
from headpond.notices import Notice
from headpond.terrain.dem import edges
from headpond.terrain.dem.frame import Frame
from headpond.terrain.dem.grid import Grid
from headpond.terrain.dem.voids import Void, bridge_voids
from headpond.terrain.drainage.breaching import breach_barriers
from headpond.terrain.drainage.closed_basins import ClosedBasin, find_closed_basins, sink_basins
from headpond.terrain.drainage.depressions import drain_pits, edge_spills, find_basins, spill_tree
from headpond.terrain.drainage.mapped_rivers import burn_rivers
from headpond.terrain.kernels import COL_STEP, NO_DATA, OUTLET, ROW_STEP, number_upstream
from headpond.terrain.settings import Routing
from headpond.terrain.whitebox import tools
from headpond.units import Array

_DRAWN_SHARE = 1 / 1500  # Of the grid, that must drain to a stream for the map to show it.


@dataclass(frozen=True)
class Drainage:
    """`pointer` is each cell's D8 direction. A cell's catchment is the `count` numbers of `order` from its own."""

    frame: Frame
    files: dict[str, Path]
    stream_cells: int
    closed_basins: tuple[ClosedBasin, ...] = ()  # Those that overflow.
    voids: tuple[Void, ...] = ()
    notices: tuple[Notice, ...] = ()
    sinks_xy: tuple[tuple[float, float], ...] = ()  # In the hollows that keep their water.

    def _load(self, name: str) -> Array:
        return np.asarray(np.load(self.files[name], mmap_mode="r"))

    @cached_property
    def pointer(self) -> Array:
        return self._load("pointer")

    @cached_property
    def order(self) -> Array:
        return self._load("order")

    @cached_property
    def count(self) -> Array:
        return self._load("count")

    @cached_property
    def edge_order(self) -> Array:
        """The sorted numbers of the cells at the DEM's edge."""
        return self._load("edge_order")

    @cached_property
    def streams(self) -> Array:
        """The flat indices of the stream cells, ascending."""
        return self._load("streams")

    @cached_property
    def mapped(self) -> Array:
        """Those of the cells under the project's own river lines."""
        return self._load("mapped")

    @property
    def drawn_streams(self) -> Array:
        """Those that the map shows."""
        return np.asarray(self.streams[self.count.ravel()[self.streams] >= round(self.count.size * _DRAWN_SHARE)])

    def stream_index(self, row: int, col: int) -> int:
        """A cell's place in `streams`, or -1."""
        is_stream = self.count[row, col] >= self.stream_cells
        return int(np.searchsorted(self.streams, row * self.frame.shape[1] + col)) if is_stream else -1

    def streams_within(self, low: Array, high: Array) -> Array:
        """The places in `streams` of the cells between two corners."""
        width = self.frame.shape[1]
        row_starts = np.arange(low[0], high[0]) * width
        firsts, lasts = (
            np.searchsorted(self.streams, row_starts + np.clip(col, 0, width)) for col in (low[1], high[1])
        )
        lengths = lasts - firsts
        return np.asarray(np.repeat(firsts - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum()))

    def next_cell(self, row: int, col: int) -> tuple[int, int] | None:
        way = self.pointer[row, col]
        return (row + int(ROW_STEP[way]), col + int(COL_STEP[way])) if way < OUTLET else None

    def main_donor(self, row: int, col: int) -> tuple[int, int] | None:
        donors = [(row - int(dr), col - int(dc)) for dr, dc in zip(ROW_STEP, COL_STEP, strict=True)]
        feeding = [cell for way, cell in enumerate(donors) if self.frame.holds(*cell) and self.pointer[cell] == way]
        return max(feeding, key=lambda cell: self.count[cell], default=None)

    def nearest_stream(self, xy: Array, reach_cells: int = 3) -> tuple[int, int] | None:
        """The nearest stream cell, never the largest: that could be across a confluence."""
        row, col = self.frame.cell_at(xy)
        rows, cols = np.mgrid[-reach_cells : reach_cells + 1, -reach_cells : reach_cells + 1].reshape(2, -1) + np.array(
            [[row], [col]]
        )
        inside = self.frame.holds(rows, cols)
        rows, cols = rows[inside], cols[inside]
        streams = self.count[rows, cols] >= self.stream_cells
        if not streams.any():
            return None
        rows, cols = rows[streams], cols[streams]
        nearest = np.argmin(np.hypot(*(self.frame.centres(rows, cols) - xy).T))
        return int(rows[nearest]), int(cols[nearest])


def routing_heights(grid: Grid, factor: int) -> Array:
    """The lowest height in each cell that is `factor` times as wide, which keeps gorges open."""
    frame = grid.frame.coarser(factor)
    if factor == 1:
        return np.asarray(np.load(grid.file))
    heights = np.empty(frame.shape, dtype="float32")
    for row, band in enumerate(grid.bands(factor)):
        heights[row] = np.fmin.reduce(np.fmin.reduce(band, axis=0), axis=1)
    return heights


@dataclass(frozen=True)
class Ground:
    """The heights that the flow follows. Both grids have a border of one cell, of NaN in the heights."""

    heights: Array
    open_rim: Array  # Where the ground goes on beyond the DEM, unlike at the sea or along a divide.
    edge: Array  # Flat indices, without that border.
    mapped: Array
    voids: list[Void]


@dataclass(frozen=True)
class _Flow:
    pointer: Array
    edge: Array  # Flat indices of the further cells that may lose water to the DEM's edge.
    overflowing: list[ClosedBasin]
    kept: list[ClosedBasin]
    sinks_xy: Array


def routing_ground(grid: Grid, factor: int, config: Routing) -> Ground:
    heights, frame = routing_heights(grid, factor), grid.frame.coarser(factor)
    voids = bridge_voids(heights)
    rim = edges.beside(missing := np.isnan(heights))
    clipped = config.clipped_to_basin or edges.is_ragged(~missing, rim)
    if config.sea_level_m is not None:
        edges.remove_sea(heights, config.sea_level_m, rim)
    edge = np.flatnonzero(edges.edge_cells(heights, rim))
    if clipped:
        edges.raise_rim(heights, rim)
    mapped = burn_rivers(heights, frame, config.rivers) if config.rivers else np.array([], dtype=int)
    return Ground(
        np.pad(heights, 1, constant_values=np.nan),
        np.pad(np.zeros_like(rim) if clipped else rim, 1),
        edge,
        mapped,
        voids,
    )


def _carve(ground: Ground, grid: Grid, frame: Frame, config: Routing) -> _Flow:
    basins, kept = find_basins(ground.heights), list[ClosedBasin]()
    sinks = sink_basins(config.sinks, basins, frame)
    while True:
        tree = spill_tree(basins, np.array(sinks + [basin.basin for basin in kept], dtype=int))
        pointer = drain_pits(basins, tree)
        closed = find_closed_basins(basins, tree, pointer, grid)
        if not (closed and config.keep_closed_basins):
            break
        kept += closed  # Once a hollow is empty, a second one inside it can prove to be closed too.
    breach_barriers(basins, tree, pointer, np.array([basin.basin for basin in closed], dtype=int))
    rows, cols = np.divmod(edge_spills(basins, tree, ground.open_rim.ravel()), frame.shape[1] + 2)
    inner = np.ascontiguousarray(pointer.reshape(ground.heights.shape)[1:-1, 1:-1])
    sink_rows, sink_cols = np.divmod(basins.pits[tree.roots[1:]], frame.shape[1] + 2)
    sinks_xy = frame.centres(sink_rows - 1, sink_cols - 1)
    return _Flow(inner, (rows - 1) * frame.shape[1] + cols - 1, closed, kept, sinks_xy)


def route_flow(grid: Grid, config: Routing, folder: Path) -> Drainage:
    frame = grid.frame.coarser(grid.routing_factor)
    ground = routing_ground(grid, grid.routing_factor, config)
    flow = _carve(ground, grid, frame, config)  # It also finds the closed basins, whichever directions are used.
    pointer, edge, voids = flow.pointer, np.union1d(ground.edge, flow.edge), ground.voids
    if config.conditioning == "whitebox":
        pointer = tools.flow_directions(ground.heights[1:-1, 1:-1], frame.cell_m, folder)
    np.save(folder / "mapped.npy", ground.mapped)
    del ground
    files = {name: folder / f"{name}.npy" for name in ("pointer", "order", "count", "edge_order", "streams", "mapped")}
    order, count = number_upstream(pointer)
    if count[pointer == OUTLET].sum() != np.count_nonzero(pointer != NO_DATA):
        raise HeadpondError("Some of the flow directions run in a ring. Try the other terrain.conditioning.")
    streams = np.flatnonzero(count >= config.stream_cells)
    for name, array in zip(files, (pointer, order, count, np.sort(order.ravel()[edge]), streams), strict=False):
        np.save(files[name], array)
    notices = []
    if kept := flow.kept:
        others = f", or by {len(kept) - 1} smaller ones" if len(kept) > 1 else ""
        notices.append(Notice("closed_basin_kept", f"DEM: as the project asks, no river is fed by {kept[0]}{others}."))
    sinks_xy = tuple((x, y) for x, y in flow.sinks_xy.tolist())
    return Drainage(frame, files, config.stream_cells, tuple(flow.overflowing), tuple(voids), tuple(notices), sinks_xy)
