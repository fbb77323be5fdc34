"""Any block of the working grid, from the tiles: mosaic first, then warp once."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pyproj
from rasterio import Affine
from rasterio.warp import Resampling, reproject

from headpond.inputs.grids.dem import Tile
from headpond.terrain.dem.false_cells import repair_false_cells
from headpond.terrain.dem.frame import UPSAMPLED, Frame
from headpond.terrain.dem.restore import FINE_CELL_M, REACH, SPLIT, restored
from headpond.terrain.dem.seams import Seams
from headpond.units import Array

_ALIGNED_CELLS = 0.01  # A tile this near the grid is copied, not warped: the rest is rounding in its header.
_Part = tuple[str, float, tuple[slice, slice], Array]  # A name, a cell size, a place in the block, and heights.


def _offset(lattice: Affine, transform: Affine, shape: tuple[int, int]) -> tuple[int, int] | None:
    """The row and column at which a raster lies on a lattice, if it does."""
    corners = np.array([(0, 0), (shape[1], 0), (0, shape[0])])
    shifts = np.array([~lattice * (transform * tuple(corner)) for corner in corners]) - corners
    col, row = np.round(shifts[0])
    return (int(row), int(col)) if np.abs(shifts - (col, row)).max() < _ALIGNED_CELLS else None


@dataclass
class _Sheet:
    """Tiles on one lattice, which join without resampling."""

    crs: str
    transform: Affine
    tiles: list[tuple[Tile, int, int]] = field(default_factory=list)


class Mosaic:
    def __init__(self, tiles: list[Tile], frame: Frame, restore: bool) -> None:
        self.frame, self._restore = frame, restore
        self.seams = Seams()
        self.false_xy: set[tuple[float, float]] = set()  # The false cells that were repaired, in the grid's CRS.
        names = [tile.path.name for tile in tiles]
        self._names = {t.path: str(t.path) if names.count(t.path.name) > 1 else t.path.name for t in tiles}
        self._sheets: list[_Sheet] = []
        west, south, east, north = frame.bounds
        to_degrees = pyproj.Transformer.from_crs(frame.crs, "EPSG:4326", always_xy=True)
        self._middle_lon = to_degrees.transform((west + east) / 2, (south + north) / 2)[0]
        for tile in sorted(tiles, key=lambda tile: (tile.transform, tile.path)):
            self._add(tile)
        self._sheets.sort(key=lambda sheet: -self._cells_per_block_cell(sheet))

    def _add(self, tile: Tile) -> None:
        transform = Affine(*tile.transform)
        if pyproj.CRS(tile.crs).is_geographic:  # Keep tiles side by side across the antimeridian.
            middle = (transform * (tile.shape[1] / 2, 0))[0]
            transform = Affine.translation(360 * round((self._middle_lon - middle) / 360), 0) * transform
        for sheet in self._sheets:
            at = _offset(sheet.transform, transform, tile.shape)
            if at is not None and (sheet.crs == tile.crs or pyproj.CRS(sheet.crs).equals(tile.crs)):
                sheet.tiles.append((tile, *at))
                return
        self._sheets.append(_Sheet(tile.crs, transform, [(tile, 0, 0)]))

    def _on_sheet(self, sheet: _Sheet, xy: Array) -> Array:
        x, y = pyproj.Transformer.from_crs(self.frame.crs, sheet.crs, always_xy=True).transform(*xy.T)
        if pyproj.CRS(sheet.crs).is_geographic:
            x = (x - self._middle_lon + 180) % 360 + self._middle_lon - 180
        return np.column_stack(~sheet.transform * (x, y))

    def _cells_per_block_cell(self, sheet: _Sheet) -> float:
        middle = np.array(self.frame.shape[::-1]) / 2
        points = self._on_sheet(sheet, self.frame.to_map(middle + np.array([(0, 0), (1, 0), (0, 1)])))
        return math.sqrt(abs(np.linalg.det(points[1:] - points[0])))

    def _cell_m(self, sheet: _Sheet) -> float:
        return self.frame.cell_m / self._cells_per_block_cell(sheet)

    def _join(self, parts: Iterable[_Part], shape: tuple[int, int], on_lattice: bool) -> Array:
        """Lay each part where the earlier ones left no height, and compare it with them."""
        heights, owners = np.full(shape, np.nan, dtype="float32"), np.full(shape, -1, dtype="int32")
        names: list[str] = []
        for name, cell_m, at, part in parts:
            if not names and part.shape == shape:  # The usual case, in which there is nothing to compare yet.
                heights, owners = part, -np.isnan(part).astype("int32")
                names.append(name)
                continue
            known, earlier = ~np.isnan(part), owners[at]
            for owner in np.unique(earlier[known & (earlier >= 0)]):
                both = known & (earlier == owner)
                self.seams.overlap((names[owner], name), heights[at], part, both, None if on_lattice else cell_m)
            new = known & (earlier < 0)
            np.copyto(heights[at], part, where=new)
            np.copyto(earlier, len(names), where=new)
            names.append(name)
        if len(names) > 1:
            self.seams.meet(names, owners, heights, on_lattice)
        return heights

    def _read(self, sheet: _Sheet, row: int, col: int, shape: tuple[int, int]) -> Array:
        cell_m = self._cell_m(sheet)

        def parts() -> Iterator[_Part]:
            for tile, top, left in sheet.tiles:
                r0, r1 = max(row, top), min(row + shape[0], top + tile.shape[0])
                c0, c1 = max(col, left), min(col + shape[1], left + tile.shape[1])
                if r0 < r1 and c0 < c1:
                    part = tile.read((r0 - top, r1 - top), (c0 - left, c1 - left))
                    yield self._names[tile.path], cell_m, np.s_[r0 - row : r1 - row, c0 - col : c1 - col], part

        heights = self._join(parts(), shape, on_lattice=True)
        # Before warping, which would smear them into their neighbours.
        if len(false := repair_false_cells(heights, cell_m)):
            x, y = sheet.transform * (false[:, 1] + col + 0.5, false[:, 0] + row + 0.5)
            to_grid = pyproj.Transformer.from_crs(sheet.crs, self.frame.crs, always_xy=True)
            self.false_xy.update(zip(*to_grid.transform(x, y), strict=True))
        return heights

    def _warp(self, sheet: _Sheet, block: Frame) -> Array:
        steps = np.stack(np.meshgrid(*[np.linspace(0, 1, 9)] * 2), axis=-1).reshape(-1, 2)
        cells = self._on_sheet(sheet, block.to_map(steps * block.shape[::-1]))
        density = self._cells_per_block_cell(sheet)
        margin = 4 + REACH + math.ceil(3 * density)
        first = np.min([(left, top) for _, top, left in sheet.tiles], axis=0)
        last = np.max([(left + t.shape[1], top + t.shape[0]) for t, top, left in sheet.tiles], axis=0)
        col, row = np.clip(np.floor(cells.min(axis=0)) - margin, first, last).astype(int)
        right, bottom = np.clip(np.ceil(cells.max(axis=0)) + margin, first, last).astype(int)
        warped = np.full(block.shape, np.nan, dtype="float32")
        if right > col and bottom > row:
            heights, transform = self._read(sheet, row, col, (bottom - row, right - col)), Affine.translation(col, row)
            if self._restore and density * UPSAMPLED <= 1 and self._cell_m(sheet) > FINE_CELL_M:
                heights = restored(np.pad(heights, REACH, constant_values=np.nan))
                transform *= Affine.scale(1 / SPLIT)
            reproject(
                heights,
                warped,
                src_transform=sheet.transform * transform,
                src_crs=sheet.crs,
                dst_transform=block.transform,
                dst_crs=block.crs,
                src_nodata=np.nan,
                dst_nodata=np.nan,
                resampling=Resampling.cubic,  # Bilinear makes valleys shallower, and loses about 5% of storage.
                **({"XSCALE": 1, "YSCALE": 1} if density < 1.1 else {}),  # Else GDAL takes a rotation for a zoom.
            )
        return warped

    def block(self, row: int, col: int, shape: tuple[int, int]) -> Array:
        """Heights in metres, NaN where there are none. Where tiles overlap, the finest wins."""
        block = self.frame.window(row, col, shape)

        def parts() -> Iterator[_Part]:
            for sheet in self._sheets:
                at = _offset(sheet.transform, block.transform, shape) if sheet.crs == block.crs else None
                name = self._names[sheet.tiles[0][0].path] + " (with the tiles on its grid)" * (len(sheet.tiles) > 1)
                part = self._warp(sheet, block) if at is None else self._read(sheet, *at, shape)
                yield name, self._cell_m(sheet), np.s_[:, :], part

        return next(parts())[-1] if len(self._sheets) == 1 else self._join(parts(), shape, on_lattice=False)

    def block_side(self) -> int:
        """A block size whose source cells fit in memory, even when the grid is much coarser than the tiles."""
        return max(64, int(2048 / max(1.0, self._cells_per_block_cell(self._sheets[0]))))
