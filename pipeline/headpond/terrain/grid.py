"""The grid stage: tiles in, one true-metre raster of raw heights out."""

import shutil
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from headpond.errors import HeadpondError, InputError
from headpond.inputs.dem import Tile
from headpond.terrain.frame import Frame, GridLayout
from headpond.terrain.mosaic import Mosaic
from headpond.units import Array


@dataclass(frozen=True)
class Grid:
    """Heights on disk, so that a pool reads only its own window of them. NaN is no data."""

    frame: Frame
    file: Path
    routing_factor: int = 1
    notes: tuple[str, ...] = ()

    @cached_property
    def heights(self) -> Array:
        return np.asarray(np.load(self.file, mmap_mode="r"))

    def window(self, row: int, col: int, shape: tuple[int, int]) -> Array:
        """A copy of a block, padded with NaN beyond the grid."""
        block = np.full(shape, np.nan, dtype="float32")
        r0, c0 = max(row, 0), max(col, 0)
        part = self.heights[r0 : max(row + shape[0], 0), c0 : max(col + shape[1], 0)]
        block[r0 - row : r0 - row + part.shape[0], c0 - col : c0 - col + part.shape[1]] = part
        return block

    def ground(self, xy: Array) -> Array:
        """Heights at points, bilinear between cell centres."""
        cells = np.clip(np.nan_to_num(self.frame.to_cells(xy), nan=-9), -1e9, 1e9) - 0.5
        corner = np.floor(cells).astype(int)
        total, weights = np.zeros(cells.shape[:-1]), np.zeros(cells.shape[:-1])
        for step in ((0, 0), (1, 0), (0, 1), (1, 1)):
            height = self._at(corner[..., 1] + step[1], corner[..., 0] + step[0])
            weight = np.prod(1 - np.abs(cells - corner - step), axis=-1) * ~np.isnan(height)
            total += weight * np.nan_to_num(height)
            weights += weight
        return np.where(weights >= 0.25, total / np.maximum(weights, 0.25), np.nan)

    def _at(self, rows: Array, cols: Array) -> Array:
        inside = self.frame.holds(rows, cols)
        return np.where(inside, self.heights[rows * inside, cols * inside], np.nan)


def _fill_small_voids(heights: Array, max_cells: int) -> Array:
    """Interpolate, in place, voids that are small and enclosed. Returns where."""
    from rasterio.fill import fillnodata
    from scipy import ndimage

    labels, _ = ndimage.label(np.isnan(heights), np.ones((3, 3)))
    small = np.bincount(labels.ravel()) <= max_cells
    small[np.r_[0, labels[0], labels[-1], labels[:, 0], labels[:, -1]]] = False
    filled = small[labels]
    if filled.any():
        for index, box in enumerate(ndimage.find_objects(labels), 1):
            if small[index]:
                around = tuple(slice(max(side.start - 2, 0), side.stop + 2) for side in box)
                patch, void = heights[around], labels[around] == index
                patch[void] = fillnodata(np.nan_to_num(patch), ~np.isnan(patch), max_search_distance=max_cells + 2)[
                    void
                ]
    return np.asarray(filled)


def build_grid(tiles: list[Tile], layout: GridLayout, max_void_cells: int, folder: Path) -> Grid:
    frame, file = layout.frame, folder / "heights.npy"
    (rows, cols), mosaic = frame.shape, Mosaic(tiles, frame)
    needed = rows * cols * (4 + 25 / layout.routing_factor**2)
    if needed > shutil.disk_usage(folder).free:
        raise HeadpondError(f"The grid needs {needed / 1e9:.1f} GB of disk in {folder}. Free some, or change --out.")
    side, margin = mosaic.block_side(), max_void_cells + 2
    filled_cells = valid_cells = 0
    # Plain writes, not a memory map: a full disk must raise an error, not a signal.
    with file.open("wb") as stream:
        np.lib.format.write_array_header_1_0(stream, {"descr": "<f4", "fortran_order": False, "shape": frame.shape})
        start = stream.tell()
        for row in range(0, rows, side):
            for col in range(0, cols, side):
                top, left = max(row - margin, 0), max(col - margin, 0)
                block = mosaic.block(
                    top, left, (min(row + side + margin, rows) - top, min(col + side + margin, cols) - left)
                )
                core = np.s_[row - top : row - top + side, col - left : col - left + side]
                if np.isnan(block).any():
                    filled_cells += int(_fill_small_voids(block, max_void_cells)[core].sum())
                valid_cells += int(np.isfinite(block[core]).sum())
                for offset, line in enumerate(block[core]):
                    stream.seek(start + 4 * ((row + offset) * cols + col))
                    stream.write(line.tobytes())
    if not valid_cells:
        raise InputError(tiles[0].path, "the DEM holds no heights", "Check its no-data value, and terrain.z_unit.")
    notes = [f"DEM: {filled_cells:,} cells in small voids were interpolated."] if filled_cells else []
    if mosaic.conflicts:
        notes.append(
            f"DEM: {', '.join(sorted(mosaic.conflicts))} differs by over 5 m from a tile that it overlaps. "
            "Check that all tiles have the same height unit and datum."
        )
    if layout.routing_factor > 1:
        notes.append(
            f"DEM: flow is routed on {frame.cell_m * layout.routing_factor:g} m cells, and pools are measured on "
            f"{frame.cell_m:g} m cells. Check the catchment of any dam within three routing cells of a confluence."
        )
    return Grid(frame, file, layout.routing_factor, tuple(notes))
