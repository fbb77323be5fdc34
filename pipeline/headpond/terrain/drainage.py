"""The drainage stage: flow directions, and a numbering that makes any catchment a look-up."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import rasterio

from headpond.errors import HeadpondError
from headpond.terrain import whitebox
from headpond.terrain.frame import Frame
from headpond.terrain.grid import Grid
from headpond.terrain.kernels import COL_STEP, NO_DATA, OUTLET, ROW_STEP, number_upstream
from headpond.units import Array

_NODATA = -9999.0
_LEAST_SEA_CELLS = 500
_RIM_M = 5.0
_DRAWN_SHARE = 1 / 1500  # Of the grid, that must drain to a stream for the map to show it.


@dataclass(frozen=True)
class Drainage:
    """`pointer` is each cell's D8 direction. A cell's catchment is the `count` numbers of `order` from its own."""

    frame: Frame
    files: dict[str, Path]
    stream_cells: int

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
        """The sorted numbers of the cells that border no data."""
        return self._load("edge_order")

    @cached_property
    def drawn_streams(self) -> Array:
        """The flat indices of the stream cells that the map shows."""
        return self._load("drawn_streams")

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


def routing_heights(grid: Grid) -> Array:
    """The lowest height in each routing cell, which keeps gorges open."""
    factor, frame = grid.routing_factor, grid.frame.coarser(grid.routing_factor)
    if factor == 1:
        return np.asarray(np.load(grid.file))
    heights = np.empty(frame.shape, dtype="float32")
    for row in range(frame.shape[0]):
        # A fresh map for each band, so that the pages read do not pile up in memory.
        band = Grid(grid.frame, grid.file).window(row * factor, 0, (factor, frame.shape[1] * factor))
        heights[row] = np.fmin.reduce(np.fmin.reduce(band, axis=0).reshape(-1, factor), axis=1)
    return heights


def _beside(mask: Array) -> Array:
    """Cells that touch the mask or the grid's edge."""
    padded = np.pad(mask, 1, constant_values=True)
    rows = padded[:-2] | padded[1:-1] | padded[2:]
    return np.asarray(rows[:, :-2] | rows[:, 1:-1] | rows[:, 2:])


def _remove_sea(heights: Array, sea_level_m: float) -> None:
    flat = heights == np.float32(sea_level_m)
    if np.count_nonzero(flat) >= _LEAST_SEA_CELLS:
        from scipy import ndimage

        labels, _ = ndimage.label(flat)
        coastal = np.unique(labels[flat & _beside(np.isnan(heights))])
        sea = np.zeros(labels.max() + 1, dtype=bool)
        sea[coastal] = np.bincount(labels[flat])[coastal] >= _LEAST_SEA_CELLS
        heights[sea[labels]] = np.nan


def _raise_rim(heights: Array, rim: Array) -> None:
    """Lift the DEM's edge, but for its lowest cell, so that a river that only grazes it does not leak out.

    A river that this turns inward by mistake brings edge cells into a catchment, which is then flagged as cut.
    """
    edge = heights[rim]
    if not np.isnan(edge).all():
        heights[rim] = edge + _RIM_M * (edge > np.nanmin(edge))


def _take(path: Path) -> Array:
    with rasterio.open(path) as dataset:
        values = dataset.read(1)
    path.unlink()
    return np.asarray(values)


def route_flow(grid: Grid, stream_cells: int, sea_level_m: float | None, folder: Path) -> Drainage:
    frame, heights = grid.frame.coarser(grid.routing_factor), routing_heights(grid)
    rim = _beside(np.isnan(heights))
    if sea_level_m is not None:
        _remove_sea(heights, sea_level_m)
    _raise_rim(heights, rim)
    void = np.isnan(heights)
    heights[void] = _NODATA
    profile = {"height": frame.shape[0], "width": frame.shape[1], "count": 1, "dtype": "float32", "nodata": _NODATA}
    # No CRS is written, so that Whitebox takes the cells as they are.
    with rasterio.open(folder / whitebox.DEM, "w", transform=frame.transform, **profile) as dataset:
        dataset.write(heights, 1)
    del heights, rim
    directions = np.full(256, OUTLET, dtype="uint8")
    directions[1 << np.arange(8)] = np.arange(8)
    files = {name: folder / f"{name}.npy" for name in ("pointer", "order", "count", "edge_order", "drawn_streams")}
    with whitebox.routing(folder, max(stream_cells, round(void.size * _DRAWN_SHARE))):  # It accumulates meanwhile.
        pointer = directions[_take(folder / whitebox.POINTER).astype("uint8")]
        pointer[void] = NO_DATA
        order, count = number_upstream(pointer)
        for name, array in zip(files, (pointer, order, count, np.sort(order[_beside(void) & ~void])), strict=False):
            np.save(files[name], array)
    (folder / whitebox.DEM).unlink()
    drawn = np.flatnonzero((_take(folder / whitebox.STREAMS) > 0) & ~void)
    accumulated = _take(folder / whitebox.ACCUMULATION).ravel()[drawn]
    # Whitebox counts in float32, which is inexact above 16.7 million cells; the numbering is exact.
    if not np.allclose(accumulated, count.ravel()[drawn], rtol=1e-3) or ((order < 0) & ~void).any():
        raise HeadpondError("Whitebox's flow directions and accumulation disagree. Nothing was kept: run again.")
    np.save(files["drawn_streams"], drawn)
    return Drainage(frame, files, stream_cells)
