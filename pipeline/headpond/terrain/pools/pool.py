"""The pool behind an axis: the level at which each cell joins it, found once for all levels."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from headpond.terrain import kernels
from headpond.terrain.dem.frame import Frame
from headpond.terrain.dem.grid import Grid
from headpond.terrain.dem.restore import FINE_CELL_M
from headpond.terrain.drainage.long_profile import river_upstream
from headpond.terrain.drainage.plugs import LEAST_PLUG_M
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.engines.engine import DammedGround, Engine
from headpond.terrain.kernels import COL_STEP, ROW_STEP
from headpond.terrain.pools.crossing import Crossing
from headpond.terrain.pools.patch import Landscape, Patch
from headpond.terrain.pools.profile import NUDGE, Links, Profile, cut_links
from headpond.terrain.pools.section import Section
from headpond.units import Array

_FIRST_MARGIN_CELLS, _FIRST_RIVER_CELLS = 48, 500  # The first window. It grows, so these bear on speed.
_NEAR_CELLS = 3.0  # From a sill or an axis's end: about the reach of resampling.
_GORGE_DEPTH_CELLS = 0.25  # How far a V with sides of 45° lies below the mean of the cell that holds it.
_UNCOUNTED_SHARE = 0.4  # Of a cut in a restored cell. A V would give 0.5; this suits the calibration DEMs better.
_SLIVER = 3e-6  # Of a cell: what the nudge alone cuts off.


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
    repaired: Array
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

    def shoreline(self, level_m: float) -> shapely.Geometry:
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

    def sunk_m3(self, levels_m: Array) -> Array:
        """At ascending levels, the water in hollows that lie behind a sill, or below the bed at the axis."""
        sunk = np.isfinite(self.joins_m) & (self.joins_m > self.ground_m + LEAST_PLUG_M)
        amounts = self.share[sunk] * (self.joins_m[sunk] - self.ground_m[sunk] - LEAST_PLUG_M) * self.frame.cell_m**2
        first_wet = np.searchsorted(levels_m, self.joins_m[sunk], side="right")
        return np.cumsum(np.bincount(first_wet, amounts, len(levels_m) + 1))[:-1]

    def repaired_m3(self, levels_m: Array) -> Array:
        """At ascending levels, the water over ground that was cut or interpolated."""
        part = {name: getattr(self, name)[self.repaired] for name in ("ground_m", "joins_m", "share")}
        return replace(self, **part).area_and_volume(levels_m)[1]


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


def _uncounted_m(cut_m: Array, xy: Array, patch: Patch, grid: Grid) -> Array:
    """The part of a cut that lets the water through, but adds no storage.

    A coarse cell's mean height already counts a gorge that is narrower than the cell. The restored parts of a cell
    count only some of it.
    """
    detail_m, split = grid.detail_m(xy), grid.frame.cell_m / patch.frame.cell_m
    hidden_m = _GORGE_DEPTH_CELLS * detail_m / split * (detail_m > FINE_CELL_M)
    return np.asarray(np.minimum(_UNCOUNTED_SHARE * cut_m if split > 1 else cut_m, hidden_m))


def _pieces(patch: Patch, parts: list[Array], links: Links, joins: Array, grid: Grid) -> Pool:
    offcuts, cut_rows, cut_cols = _offcuts(parts, links, patch.frame)
    width, wet = joins.shape[1], np.flatnonzero(np.isfinite(joins))
    cut, share = cut_rows * width + cut_cols, np.ones(len(wet))
    in_pool = np.isfinite(joins.flat[cut])
    np.subtract.at(share, np.searchsorted(wet, cut[in_pool]), shapely.area(offcuts[in_pool]))
    # An offcut is wet when the water reaches any neighbour across the axis.
    linked, link_cell = np.unique(links.rows * width + links.cols, return_inverse=True)
    across = np.full(len(linked), np.inf)
    np.minimum.at(across, link_cell, joins[links.rows + ROW_STEP[links.ways], links.cols + COL_STEP[links.ways]])
    rows, cols = np.divmod(np.r_[wet, cut].astype("int32"), np.int32(width))
    uncut_m = patch.uncut[rows, cols]
    ground_m = np.nan_to_num(patch.heights[rows, cols], nan=1e6).astype(float)
    lowered = np.flatnonzero(ground_m < uncut_m)
    xy = patch.frame.centres(rows[lowered], cols[lowered])
    ground_m[lowered] += _uncounted_m(uncut_m[lowered] - ground_m[lowered], xy, patch, grid)
    return Pool(
        patch.frame,
        rows,
        cols,
        ground_m,
        np.maximum(np.r_[joins.flat[wet], across[np.searchsorted(linked, cut)]], ground_m),
        np.r_[share, shapely.area(offcuts)],
        (ground_m < uncut_m - 1e-3) | grid.is_guessed(*grid.frame.cells_under(patch.frame, rows, cols)),
        offcuts,
    )


@dataclass(frozen=True)
class _Flood:
    """An engine's flood of one patch."""

    links: Links
    joins_m: Array
    reason: int
    level_m: float
    last_xy: Array
    sill_xy: Array
    descending: bool


def _flood(
    patch: Patch, parts: list[Array], section: Section, upstream_side: float, top_m: float, engine: Engine
) -> _Flood:
    frame, heights = patch.frame, patch.heights
    inner = frame.window(1, 1, (frame.shape[0] - 2, frame.shape[1] - 2))  # So that both ends of a link are in it.
    links = cut_links(parts, inner)
    links = replace(links, rows=links.rows + 1, cols=links.cols + 1)
    distance = np.abs(links.chainage_m - section.profile.chainage_m[section.bed_index])
    at_bed = links.where(distance <= distance.min() + frame.cell_m)
    upstream = at_bed.side == upstream_side
    blocked, toes = np.zeros(heights.shape, dtype="uint8"), np.zeros(heights.shape, dtype=bool)
    np.bitwise_or.at(blocked, (links.rows, links.cols), (1 << links.ways).astype("uint8"))
    cells = np.ravel_multi_index((at_bed.rows, at_bed.cols), heights.shape)
    toes.flat[np.setdiff1d(cells[~upstream], cells[upstream])] = True
    seed = cells[upstream][np.argmin(np.nan_to_num(heights.flat[cells[upstream]], nan=np.inf))]
    joins, reason, last, sill = engine.flood(DammedGround(heights, blocked, toes, int(seed), section.bed_m, top_m))
    last_xy, sill_xy = (frame.centres(*divmod(cell, frame.shape[1])) for cell in (last, sill))
    level_m = float(joins.flat[last])
    return _Flood(links, joins, reason, level_m, last_xy, sill_xy, bool(heights.flat[last] < level_m))


def _escape(flood: _Flood, parts: list[Array], crossing: Crossing, land: Landscape) -> Limit:
    near_m = _NEAR_CELLS * land.grid.frame.cell_m
    if flood.reason == kernels.REACHED_VOID and (
        np.hypot(*(flood.last_xy - flood.sill_xy)) <= near_m
        or _drains_to_dam(flood.last_xy, crossing, land.drainage, 0)
    ):
        return Limit(flood.level_m, "dem_edge", tuple(flood.last_xy))
    at_end = any(np.hypot(*(part[end] - flood.sill_xy)) <= near_m for part in parts for end in (0, -1))
    return Limit(flood.level_m, "abutment" if at_end else "saddle", tuple(flood.sill_xy))


def fill_pool(
    parts: list[Array], section: Section, crossing: Crossing, land: Landscape, max_height_m: float
) -> tuple[Pool, Limit, Array]:
    """Raise the water until it first escapes, in a window that grows as the pool does.

    Also returns, for each sample of the section, the level at which the pool reaches the axis there.
    """
    profile = section.profile
    limit = min(
        Limit(section.bed_m + max_height_m, "max_height", None),
        _abutment(profile, section.bed_index),
        key=lambda cap: cap.level_m,
    )
    first = land.drainage.stream_index(*crossing.cell)
    river = river_upstream(land.rivers.points, first, limit.level_m, _FIRST_RIVER_CELLS // land.grid.routing_factor + 1)
    low, high = land.corners(np.vstack([*parts, land.grid.frame.centres(*river.T)]), _FIRST_MARGIN_CELLS)
    while True:
        patch = land.patch(low, high)
        flood = _flood(patch, parts, section, crossing.upstream_side, limit.level_m, land.engine)
        escaped = flood.descending and not _drains_to_dam(flood.last_xy, crossing, land.drainage, 2)
        if flood.reason != kernels.REACHED_RIM or escaped:
            break
        # Grow on each side that the water has come near.
        wet, size = np.isfinite(flood.joins_m), high - low
        spans = np.array([np.flatnonzero(wet.any(axis=1 - axis))[[0, -1]] / wet.shape[axis] for axis in (0, 1)])
        low, high = land.within_reach(low - size * (spans[:, 0] < 0.2), high + size * (spans[:, 1] > 0.8))
    if flood.reason != kernels.REACHED_TOP:
        limit = _escape(flood, parts, crossing, land)
    joins, links = flood.joins_m, flood.links
    joins[joins >= limit.level_m] = np.inf
    reaches = np.full(len(profile.xy), np.inf)
    np.minimum.at(reaches, profile.index_at(links.chainage_m), joins[links.rows, links.cols])
    reaches[section.bed_index] = -np.inf
    return _pieces(patch, parts, links, joins, land.grid), limit, reaches
