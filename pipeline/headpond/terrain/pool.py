"""The pool behind an axis: the level at which each cell joins it, found once for all levels."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from headpond.terrain import kernels
from headpond.terrain.crossing import Crossing
from headpond.terrain.drainage import Drainage
from headpond.terrain.frame import Frame
from headpond.terrain.grid import Grid
from headpond.terrain.kernels import COL_STEP, ROW_STEP
from headpond.terrain.profile import NUDGE, Links, Profile, cut_links
from headpond.units import Array

_FIRST_MARGIN_CELLS = 48
_NEAR_CELLS = 3.0
_SLIVER = 3e-6  # Of a cell: what the nudge alone cuts off.
_LEAST_LAKE_CELLS, _LAKE_RATIO = 40, 4


@dataclass(frozen=True)
class Limit:
    level_m: float
    cause: str
    xy: tuple[float, float] | None


@dataclass(frozen=True)
class Pool:
    """Pieces of ground that the water can reach: whole cells, and both sides of each cell that the axis cuts.

    A piece is wet at levels above its `joins_m`. The last pieces are the `offcuts`: the side without the cell's centre.
    """

    frame: Frame
    rows: Array
    cols: Array
    ground_m: Array
    joins_m: Array
    share: Array
    offcuts: Array

    def area_and_volume(self, levels_m: Array) -> tuple[Array, Array]:
        """Square and cubic metres at ascending levels."""
        first_wet = np.searchsorted(levels_m, self.joins_m, side="right")
        size, cell_m2 = len(levels_m) + 1, self.frame.cell_m**2
        area = np.cumsum(np.bincount(first_wet, self.share, size))[:-1] * cell_m2
        solid = np.cumsum(np.bincount(first_wet, self.share * (self.ground_m - levels_m[0]), size))[:-1] * cell_m2
        return area, area * (levels_m - levels_m[0]) - solid

    def window(self, wet: Array) -> tuple[Frame, tuple[Array, Array]]:
        rows, cols = self.rows[wet], self.cols[wet]
        top, left = int(rows.min()) - 1, int(cols.min()) - 1
        return self.frame.window(top, left, (int(rows.max()) - top + 2, int(cols.max()) - left + 2)), (
            rows - top,
            cols - left,
        )

    def depth(self, level_m: float) -> tuple[Frame, Array]:
        """Depth in metres, NaN where dry. In a cell that the axis cuts, it is the mean over the whole cell."""
        wet = self.joins_m < level_m
        frame, cells = self.window(wet)
        depth = np.zeros(frame.shape, dtype="float32")
        np.add.at(depth, cells, (level_m - self.ground_m[wet]) * self.share[wet])
        return frame, np.where(depth > 0, depth, np.float32("nan"))

    def shoreline(self, level_m: float) -> Any:
        from rasterio import Affine, features

        wet, whole = self.joins_m < level_m, len(self.rows) - len(self.offcuts)
        if not wet[:whole].any():
            return shapely.MultiPolygon()
        frame, cells = self.window(wet & (np.arange(len(wet)) < whole))
        mask = np.zeros(frame.shape, dtype="uint8")
        mask[cells] = 1
        corner = Affine.translation(*np.round(self.frame.to_cells((frame.west, frame.north))))
        patches = [shapely.geometry.shape(shape) for shape, _ in features.shapes(mask, mask, transform=corner)]
        shape = shapely.MultiPolygon(patches).difference(shapely.union_all(self.offcuts[~wet[whole:]]))
        return self.frame.geometry_to_map(shapely.union_all([shape, *self.offcuts[wet[whole:]]]))

    def joins_at(self, xy: Array) -> Array:
        """The level above which the water covers each point; infinite if it never does."""
        whole, width = len(self.rows) - len(self.offcuts), self.frame.shape[1]
        numbers = self.rows[:whole].astype(int) * width + self.cols[:whole]
        rows, cols = self.frame.cell_at(xy)
        found = np.minimum(np.searchsorted(numbers, rows * width + cols), whole - 1)
        return np.where(
            (numbers[found] == rows * width + cols) & self.frame.holds(rows, cols), self.joins_m[found], np.inf
        )

    def below_mcm(self, level_m: float) -> float:
        """The part of the pool that lies under a level, whenever it joins."""
        return (
            float(np.maximum(level_m - self.ground_m, 0) @ (self.share * np.isfinite(self.joins_m)))
            * self.frame.cell_km2
        )

    def lake_km2(self) -> float:
        """The area of flat ground under the pool that may be water which the DEM shows as land.

        A lake puts many cells within one metre of height, and few in the metres of shore above it.
        """
        ground = self.ground_m[np.isfinite(self.joins_m)]
        cells = np.bincount(np.round(ground - np.floor(ground.min())).astype(int))
        flat = int(np.argmax(cells))
        shore = cells[flat + 1 : flat + 4]
        lake = len(shore) and cells[flat] >= max(
            _LEAST_LAKE_CELLS, _LAKE_RATIO * shore.mean(), _LAKE_RATIO * cells[max(flat - 2, 0)] * (flat > 1)
        )
        return float(cells[flat] * self.frame.cell_km2) if lake else 0.0


def _abutment(profile: Profile, bed: int) -> Limit:
    """The lower of the highest points on the two sides: a dam on this axis can stand no higher."""
    whole, ground = profile.stretch(bed), profile.ground_m
    tops = whole.start + int(np.argmax(ground[whole.start : bed + 1])), bed + int(np.argmax(ground[bed : whole.stop]))
    lower = min(tops, key=lambda index: ground[index])
    beside = np.s_[max(lower - 1, 0) : lower + 2]
    leaves_dem = (np.isnan(ground[beside]) & ~np.isnan(profile.xy[beside, 0])).any()
    return Limit(float(ground[lower]), "dem_edge" if leaves_dem else "abutment", tuple(profile.xy[lower]))


def _drains_to_dam(xy: Array, crossing: Crossing, drainage: Drainage, reach: int) -> bool:
    row, col = drainage.frame.cell_at(xy)
    around = drainage.order[max(row - reach, 0) : row + reach + 1, max(col - reach, 0) : col + reach + 1]
    return bool(crossing.catchment.holds(around).any())


def _offcuts(parts: list[Array], links: Links, frame: Frame) -> tuple[Array, Array, Array]:
    """The pieces that the axis parts from their cell's centre, with their rows and columns."""
    lines = shapely.MultiLineString([frame.to_cells(part) + NUDGE for part in parts])
    rows, cols = np.unique(np.column_stack([links.rows, links.cols]), axis=0).T
    boxes = shapely.box(cols, rows, cols + 1, rows + 1)
    shapely.prepare(lines)
    edges = shapely.union_all([lines, *shapely.boundary(boxes[shapely.intersects(lines, boxes)])])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(edges)))
    cols, rows = np.floor(shapely.get_coordinates(shapely.point_on_surface(faces))).astype(int).reshape(-1, 2).T
    off = ~shapely.contains_xy(faces, cols + 0.5, rows + 0.5) & (shapely.area(faces) > _SLIVER)
    return faces[off], rows[off], cols[off]


def _pieces(frame: Frame, parts: list[Array], links: Links, corner: Array, heights: Array, joins: Array) -> Pool:
    offcuts, cut_rows, cut_cols = _offcuts(parts, links, frame)
    cut, at = (cut_rows - corner[0], cut_cols - corner[1]), (links.rows - corner[0], links.cols - corner[1])
    across = np.full(joins.shape, np.inf)
    np.minimum.at(across, at, joins[at[0] + ROW_STEP[links.ways], at[1] + COL_STEP[links.ways]])
    share = np.ones(joins.shape)
    np.subtract.at(share, cut, shapely.area(offcuts))
    wet = np.nonzero(np.isfinite(joins))
    ground = np.nan_to_num(heights[cut], nan=1e6)
    return Pool(
        frame,
        np.r_[wet[0] + corner[0], cut_rows].astype("int32"),
        np.r_[wet[1] + corner[1], cut_cols].astype("int32"),
        np.r_[heights[wet], ground],
        np.r_[joins[wet], np.maximum(across[cut], ground)],
        np.r_[share[wet], shapely.area(offcuts)],
        offcuts,
    )


def fill_pool(
    parts: list[Array], profile: Profile, crossing: Crossing, grid: Grid, drainage: Drainage, max_height_m: float
) -> tuple[Pool, Limit, Array]:
    """Raise the water on the raw DEM until it first escapes.

    Also returns, for each sample of the profile, the level at which the pool reaches the axis there.
    """
    frame, bed_m = grid.frame, float(profile.ground_m[crossing.bed_index])
    limit = min(
        Limit(bed_m + max_height_m, "max_height", None),
        _abutment(profile, crossing.bed_index),
        key=lambda cap: cap.level_m,
    )
    links = cut_links(parts, frame)
    distance = np.abs(links.chainage_m - profile.chainage_m[crossing.bed_index])
    at_bed = links.where(distance <= distance.min() + frame.cell_m)
    upstream = at_bed.side == crossing.upstream_side
    low = np.array([links.rows.min(), links.cols.min()]) - _FIRST_MARGIN_CELLS
    high = np.array([links.rows.max(), links.cols.max()]) + _FIRST_MARGIN_CELLS
    while True:
        low, high = np.maximum(low, -2), np.minimum(high, np.add(frame.shape, 2))
        heights = grid.window(low[0], low[1], tuple(high - low))
        blocked, toes = np.zeros(heights.shape, dtype="uint8"), np.zeros(heights.shape, dtype=bool)
        np.bitwise_or.at(blocked, (links.rows - low[0], links.cols - low[1]), (1 << links.ways).astype("uint8"))
        cells = np.ravel_multi_index((at_bed.rows - low[0], at_bed.cols - low[1]), heights.shape)
        toes.flat[np.setdiff1d(cells[~upstream], cells[upstream])] = True
        seed = cells[upstream][np.argmin(np.nan_to_num(heights.flat[cells[upstream]], nan=np.inf))]
        joins, reason, last, sill = kernels.flood(heights, blocked, toes, int(seed), bed_m, limit.level_m)
        last_xy, sill_xy = (frame.centres(*(low + divmod(cell, heights.shape[1]))) for cell in (last, sill))
        descending = heights.flat[last] < joins.flat[last]
        if reason != kernels.REACHED_RIM or (descending and not _drains_to_dam(last_xy, crossing, drainage, 2)):
            break
        place, size = np.array(divmod(last, heights.shape[1])), high - low
        low, high = low - size * (place < size / 4), high + size * (place > size * 3 / 4)
    if reason != kernels.REACHED_TOP:
        near_m = _NEAR_CELLS * frame.cell_m
        if reason == kernels.REACHED_VOID and (
            np.hypot(*(last_xy - sill_xy)) <= near_m or _drains_to_dam(last_xy, crossing, drainage, 0)
        ):
            cause, sill_xy = "dem_edge", last_xy
        else:
            at_end = any(np.hypot(*(part[end] - sill_xy)) <= near_m for part in parts for end in (0, -1))
            cause = "abutment" if at_end else "saddle"
        limit = Limit(float(joins.flat[last]), cause, tuple(sill_xy))
    joins[joins >= limit.level_m] = np.inf
    reaches = np.full(len(profile.xy), np.inf)
    np.minimum.at(reaches, profile.index_at(links.chainage_m), joins[links.rows - low[0], links.cols - low[1]])
    reaches[crossing.bed_index] = -np.inf
    return _pieces(frame, parts, links, low, heights, joins), limit, reaches
