"""The grid stage: tiles in, one true-metre raster of raw heights out."""

import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from headpond.errors import HeadpondError, InputError
from headpond.inputs.grids.dem import Tile
from headpond.notices import Notice
from headpond.terrain.dem.frame import Frame, GridLayout, Source
from headpond.terrain.dem.mosaic import Mosaic
from headpond.terrain.dem.surface import Surface
from headpond.terrain.dem.voids import enclosed_voids, interpolate
from headpond.units import Array

_LEAST_MARGIN_CELLS = 30  # Around a block, so that a void or a patch of false cells on its edge is seen whole.


@dataclass(frozen=True)
class Grid(Surface):
    """Heights on disk, so that a pool reads only its own window of them."""

    frame: Frame
    file: Path
    routing_factor: int = 1
    notices: tuple[Notice, ...] = ()
    sources: tuple[Source, ...] = ()
    guessed_file: Path | None = None
    tiles_restored: bool = False  # Of those that are much coarser than the grid.

    @cached_property
    def heights(self) -> Array:  # type: ignore[override]
        return np.asarray(np.load(self.file, mmap_mode="r"))

    @cached_property
    def _guessed(self) -> Array:
        return np.asarray(np.load(self.guessed_file, mmap_mode="r")) if self.guessed_file else np.array([], dtype=int)

    def bands(self, factor: int) -> Iterator[Array]:
        """For each row of cells that are `factor` times as wide: the heights by fine row, wide cell and fine column."""
        rows, cols = self.frame.coarser(factor).shape
        for row in range(rows):
            # A fresh map for each band, so that the pages read do not pile up in memory.
            band = Grid(self.frame, self.file).window(row * factor, 0, (factor, cols * factor))
            yield band.reshape(factor, cols, factor)

    def is_guessed(self, rows: Array, cols: Array) -> Array:
        """Whether each cell was a void or a false cell, and is interpolated."""
        cells = rows * self.frame.shape[1] + cols
        listed = np.searchsorted(self._guessed, cells, "right") > np.searchsorted(self._guessed, cells)
        return np.asarray(listed & self.frame.holds(rows, cols))

    def detail_m(self, xy: Array) -> Array:
        """At each point, the size of the tile's cells, or of the grid's if those are larger."""
        x, y = np.moveaxis(xy, -1, 0)
        finest_m = np.full(x.shape, max((source.cell_m for source in self.sources), default=0.0))
        for source in self.sources:
            west, south, east, north = source.bounds
            if source.cell_m < finest_m.max(initial=0):
                inside = (x >= west) & (x <= east) & (y >= south) & (y <= north)
                finest_m = np.where(inside, np.minimum(finest_m, source.cell_m), finest_m)
        return np.asarray(np.maximum(finest_m, self.frame.cell_m))


def _fill_small_voids(heights: Array, max_cells: int) -> Array:
    """Interpolate them in place. Returns where."""
    filled = np.zeros(heights.shape, dtype=bool)
    for box, void in enclosed_voids(heights, max_cells):
        interpolate(heights[box], void)
        filled[box] |= void
    return filled


def _seam_notices(mosaic: Mosaic, allow_mixed: bool) -> list[Notice]:
    faults = [(" and ".join(names), cause) for names, cause in mosaic.seams.faults().items()]
    if faults and not allow_mixed:
        raise InputError(
            faults[0][0],
            f"these tiles are not one surface: {faults[0][1]}",
            "Name only one product, as with a glob such as *_dem.tif: no surface model beside a terrain model, and no "
            "counts or masks. Give all tiles one height unit and datum. To use them as they are, set "
            "terrain.mixed_tiles to allow.",
        )
    return [
        Notice("mixed_tiles", f"DEM: {names} are not one surface: {cause}. Distrust any pool that lies on both.")
        for names, cause in faults
    ]


def _write_heights(mosaic: Mosaic, max_void_cells: int, file: Path) -> tuple[Array, bool]:
    """Returns the flat indices of the void cells that were interpolated, and whether there is any height at all."""
    (rows, cols), side = mosaic.frame.shape, mosaic.block_side()
    margin, filled, any_height = max(max_void_cells, _LEAST_MARGIN_CELLS) + 2, [], False
    # Plain writes, not a memory map: a full disk must raise an error, not a signal.
    with file.open("wb") as stream:
        np.lib.format.write_array_header_1_0(stream, {"descr": "<f4", "fortran_order": False, "shape": (rows, cols)})
        start = stream.tell()
        for row in range(0, rows, side):
            for col in range(0, cols, side):
                top, left = max(row - margin, 0), max(col - margin, 0)
                block = mosaic.block(
                    top, left, (min(row + side + margin, rows) - top, min(col + side + margin, cols) - left)
                )
                core = np.s_[row - top : row - top + side, col - left : col - left + side]
                void_rows, void_cols = np.nonzero(_fill_small_voids(block, max_void_cells)[core])
                filled.append((row + void_rows) * cols + col + void_cols)
                any_height = any_height or bool(np.isfinite(block[core]).any())
                for offset, line in enumerate(block[core]):
                    stream.seek(start + 4 * ((row + offset) * cols + col))
                    stream.write(line.tobytes())
    return np.concatenate(filled), any_height


def build_grid(
    tiles: list[Tile], layout: GridLayout, max_void_cells: int, allow_mixed: bool, restore_tiles: bool, folder: Path
) -> Grid:
    frame, file, guessed_file = layout.frame, folder / "heights.npy", folder / "guessed.npy"
    needed = frame.shape[0] * frame.shape[1] * (4 + 25 / layout.routing_factor**2)
    if needed > shutil.disk_usage(folder).free:
        raise HeadpondError(f"The grid needs {needed / 1e9:.1f} GB of disk in {folder}. Free some, or change --out.")
    mosaic = Mosaic(tiles, frame, restore_tiles)
    guessed, any_height = _write_heights(mosaic, max_void_cells, file)
    if not any_height:
        raise InputError(tiles[0].path, "the DEM holds no heights", "Check its no-data value, and terrain.z_unit.")
    notices = _seam_notices(mosaic, allow_mixed)
    if len(guessed):
        notices.append(Notice("voids_filled", f"DEM: {len(guessed):,} cells in small voids were interpolated."))
    if false_xy := sorted(mosaic.false_xy):
        text = f"DEM: {len(false_xy):,} false cells, far above or below all the ground around them, were interpolated."
        notices.append(Notice("false_cells_filled", text, f"One is at {frame.place(false_xy[0])}."))
        rows, cols = frame.cell_at(np.array(false_xy))
        guessed = np.r_[guessed, (rows * frame.shape[1] + cols)[frame.holds(rows, cols)]]
    np.save(guessed_file, np.unique(guessed))
    if layout.routing_factor > 1:
        text = (
            f"DEM: flow is routed on {frame.cell_m * layout.routing_factor:g} m cells, and pools are measured on "
            f"{frame.cell_m:g} m cells. Check the catchment of any dam within three routing cells of a confluence."
        )
        notices.append(Notice("coarse_routing", text))
    return Grid(frame, file, layout.routing_factor, tuple(notices), layout.sources, guessed_file, restore_tiles)


def coarser_grid(grid: Grid, factor: int, folder: Path) -> Grid:
    """Each cell has the mean of those that it covers, as a DEM of that size would."""
    frame = grid.frame.coarser(factor)
    heights = np.empty(frame.shape, dtype="float32")
    for row, band in enumerate(grid.bands(factor)):
        known = (~np.isnan(band)).sum(axis=(0, 2))
        heights[row] = np.where(2 * known >= factor**2, np.nansum(band, axis=(0, 2)) / np.maximum(known, 1), np.nan)
    np.save(file := folder / "heights.npy", heights)
    return Grid(frame, file, sources=grid.sources)
