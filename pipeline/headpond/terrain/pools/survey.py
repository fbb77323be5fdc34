"""The pool stage: one axis placed on the terrain, with its catchment, its profile and its pool."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from headpond.inputs.vectors.features import reproject
from headpond.inputs.vectors.layer import is_one_point
from headpond.names import rounded
from headpond.notices import Notice
from headpond.terrain.dem.frame import UPSAMPLED
from headpond.terrain.dem.grid import Grid
from headpond.terrain.drainage.catchment import Catchment
from headpond.terrain.drainage.long_profile import LongProfile
from headpond.terrain.drainage.points import Located, locate
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.engines.choice import ENGINES
from headpond.terrain.pools.crossing import FILL_VOID, NO_STREAM, Crossing, SiteFault, describe_void, find_crossing
from headpond.terrain.pools.drawing import crest_through, ends_on_water, extended, rise_beyond_m
from headpond.terrain.pools.lakes import Lake, find_lake
from headpond.terrain.pools.patch import Landscape
from headpond.terrain.pools.pool import Limit, Pool, fill_pool
from headpond.terrain.pools.profile import Profile, tidy_parts
from headpond.terrain.pools.section import Section, cut_section
from headpond.units import Array

# These thresholds are judgement, tried on the DEMs of docs/validation.md.
LEAST_HEIGHT_M = 0.5  # A shallower pool is no reservoir.
_CREST_ALLOWANCE_M = 5.0  # A drawn axis reaches this far above the highest level, for the freeboard.
_MAX_AXIS_CELLS = 50_000  # Far longer than any dam.
_NOTABLE_PLUG_M = 3.0  # A lower one is within a DEM's error, and is repaired without a word.
_LOW_DAM_M = 5.0  # If the water goes round the axis below this, the axis may end on a lake.
_UNUSED_VALLEY_M = 2.0  # An axis is too short if the ground beyond its end rises by more than this.
_QUICK_SPLIT_CELLS = 80_000  # Enough for a section, but not for the first window of a pool.
_NOTABLE_BACKFLOW = 0.1  # Of the catchment.
FAR_FROM_STREAMS = "No stream is near the point. Move it onto the river."
_OFF_DEM = "The axis is not on the DEM. Check the layer's CRS, or add the tile that holds it."
_IN_LAKE = (
    "The axis ends in a lake, or on level ground, so its catchment is a matter of chance. Draw it from bank to bank."
)
_TOO_SHORT = "The axis is too short for its valley: lengthen it, or set axes.extend to true."
_WEIR_ONLY = "The axis holds no reservoir on this DEM, so it is taken as a weir with no storage."
_NO_STORAGE = "The water escapes at the river's own level. Move the axis to a deeper valley."


@dataclass(frozen=True)
class Survey:
    """What the terrain says of one axis. A site with a fault has only the parts that could be found."""

    status: str
    notices: tuple[Notice, ...] = ()
    line: shapely.Geometry | None = None
    catchment: Catchment | None = None
    section: Section | None = None
    limit: Limit | None = None
    pool: Pool | None = None
    reaches_m: Array | None = None
    lake: Lake | None = None
    at_confluence: bool = False
    detail_m: float = 0.0  # The size of the cells in which the ground here was measured.
    restored: bool = False  # Whether their smoothing was undone.
    bed_guessed: bool = False  # Whether the DEM has a void or a false cell where the river crosses the axis.
    span_m: tuple[float, float] = (0.0, 0.0)  # As in `Crossing`.
    point: Located | None = None  # If Headpond drew the axis through one.

    @property
    def bed_m(self) -> float:
        return self.section.bed_m if self.section else np.nan


def _require_on_dem(geometry: shapely.Geometry | None, grid: Grid) -> shapely.Geometry:
    if geometry is None or geometry.is_empty:
        raise SiteFault("bad_geometry", "The feature has no usable geometry. Draw it again.")
    points = shapely.get_coordinates(geometry)
    if not np.isfinite(points).all() or not geometry.intersects(shapely.box(*grid.frame.bounds)):
        raise SiteFault("off_dem", _OFF_DEM)
    if is_one_point(geometry) and np.isnan(grid.ground(points[0])):
        raise SiteFault("off_dem", _OFF_DEM)
    return geometry


def _drawn_through(point: Located, land: Landscape, height_m: float, max_crest_m: float) -> Array:
    grid, drainage = land.grid, land.drainage
    river = drainage.frame.centres(*point.cell)
    if np.isnan(grid.ground(river)):
        void = describe_void(river, drainage) or ""
        raise SiteFault("off_dem", f"The river runs through a void in the DEM. {FILL_VOID}", void)
    xy = np.array(point.given_xy) if point.moved_m < drainage.frame.cell_m * 0.71 else river
    return crest_through(xy, point.cell, grid, drainage, height_m, max_crest_m)


def _lines(geometry: shapely.Geometry, grid: Grid, height_m: float, extend: bool, max_crest_m: float) -> list[Array]:
    if not (parts := tidy_parts(geometry, grid.frame.cell_m)) or any(np.array_equal(p[0], p[-1]) for p in parts):
        raise SiteFault(
            "bad_geometry", f"The feature is a {geometry.geom_type} or a ring. Draw an open line, or one point."
        )
    if geometry.length > _MAX_AXIS_CELLS * grid.frame.cell_m:
        raise SiteFault("bad_geometry", f"The axis is over {_MAX_AXIS_CELLS:,} cells long. Look for a stray vertex.")
    ground = Profile.along(parts, grid).ground_m
    if np.isnan(ground).all():
        raise SiteFault("off_dem", _OFF_DEM)
    return [extended(part, grid, np.nanmin(ground) + height_m, max_crest_m) for part in parts] if extend else parts


def _limit_notices(
    survey: Survey, parts: list[Array], height_m: float, holds_water: bool, as_suggested: bool, land: Landscape
) -> list[Notice]:
    """What to say of the place where the pool ends. If the axis holds no reservoir, that is a SiteFault."""
    limit = survey.limit
    assert limit is not None
    escape, round_the_end = np.array(limit.xy), limit.cause == "abutment" and survey.point is None
    if round_the_end and height_m < _LOW_DAM_M and ends_on_water(parts, escape, land.grid):
        raise SiteFault("too_short", _IN_LAKE)
    if limit.cause == "dem_edge" and (void := describe_void(escape, land.drainage)):
        text, detail = f"The pool reaches a void in the DEM. {FILL_VOID}", f"It ends at {limit.level_m:.1f} m. {void}"
        if not holds_water:
            raise SiteFault("no_storage", text, detail)
        return [Notice("void_in_pool", text, detail)]
    if round_the_end and not as_suggested and rise_beyond_m(parts, escape, land.grid) > _UNUSED_VALLEY_M:
        if not holds_water:
            raise SiteFault("too_short", _TOO_SHORT)
        return [Notice("short_axis", _TOO_SHORT, f"It spills at {limit.level_m:.1f} m.")]
    if not holds_water:
        raise SiteFault("no_storage", _NO_STORAGE)
    return []


def _bed_notices(section: Section, guessed: bool, lake: Lake | None) -> list[Notice]:
    notices = []
    if section.plug_m >= _NOTABLE_PLUG_M and not (lake and lake.level_m > section.dem_bed_m - _NOTABLE_PLUG_M):
        text = (
            "The DEM plugs the valley here, with a bed above the river upstream, so the bed is taken from the "
            "river's long profile."
        )
        notices.append(Notice("plugged_valley", text, f"It is at {section.bed_m:.1f} m, not {section.dem_bed_m:.1f}."))
    if guessed:
        text = "The DEM has a void or false cells at the river, so the dam's section is interpolated."
        notices.append(Notice("bed_interpolated", text))
    return notices


def _with_doubts(survey: Survey, pool: Pool, crossing: Crossing, land: Landscape) -> Survey:
    """Add what may mislead at a usable axis: a confluence, a lake, a repaired bed and coarse cells."""
    section, limit, grid, notices = survey.section, survey.limit, land.grid, list(survey.notices)
    assert section is not None and limit is not None
    if at_confluence := crossing.backflow_cells > _NOTABLE_BACKFLOW * crossing.catchment.cells:
        text = (
            "A stream crosses the axis from below, and is counted in its catchment. Move the axis clear of the "
            "confluence to settle this."
        )
        stream_km2 = crossing.backflow_cells * land.drainage.frame.cell_km2
        notices.append(Notice("at_confluence", text, f"It drains about {rounded(stream_km2)} km²."))
    bed_xy = section.profile.xy[section.bed_index]
    guessed, detail_m = bool(grid.is_guessed(*grid.frame.cell_at(bed_xy))), float(grid.detail_m(bed_xy))
    lake = find_lake(pool, limit.level_m, survey.line, crossing.cell, land)
    return replace(
        survey,
        notices=tuple(notices + _bed_notices(section, guessed, lake)),
        lake=lake,
        at_confluence=at_confluence,
        detail_m=detail_m,
        restored=grid.tiles_restored if detail_m >= UPSAMPLED * grid.frame.cell_m else land.rivers.restored,
        bed_guessed=guessed,
    )


def survey_site(
    geometry: shapely.Geometry | None,
    crs: str,
    grid: Grid,
    drainage: Drainage,
    rivers: LongProfile,
    max_height_m: float = 300.0,
    extend: bool = False,
    max_crest_m: float = 5000.0,
    suggested_height_m: float | None = None,
    quick: bool = False,
    exists: bool = False,
    may_be_weir: bool = False,
    engine: str = "builtin",
    stated_km2: float | None = None,
) -> Survey:
    """`suggested_height_m` is the height for which the search for sites drew the axis, if it did.

    A `quick` survey restores the dam's section, but floods a large pool on the DEM's own cells. If the dam `exists`,
    the DEM may show it, so the pool is followed well above its height to find its lake. A site that
    `may_be_weir` is usable even if it holds no water. For a point, the catchment that is `stated_km2` tells its river.
    """
    land = Landscape(grid, drainage, rivers, engine=ENGINES[engine])
    if quick:
        land = replace(land, most_split_cells=_QUICK_SPLIT_CELLS)
    placed = reproject(geometry, crs, grid.frame.crs) if geometry is not None else None
    drawable = placed is not None and placed.geom_type.endswith("LineString") and np.isfinite(placed.length)
    survey = Survey("ok", line=placed if drawable else None)
    try:
        placed, point, crest_m = _require_on_dem(placed, grid), None, max_height_m + _CREST_ALLOWANCE_M
        if not is_one_point(placed):
            parts = _lines(placed, grid, crest_m, extend, max_crest_m)
        elif point := locate(shapely.get_coordinates(placed)[0], drainage, stated_km2):
            parts = [_drawn_through(point, land, crest_m, max_crest_m)]
        else:
            raise SiteFault("no_stream", FAR_FROM_STREAMS)
        survey = replace(survey, line=shapely.MultiLineString(parts), point=point)
        dem = Profile.along(parts, grid)
        crossing = find_crossing(parts, dem, grid, drainage, is_strict=point is None)
        section = cut_section(parts, dem, crossing, land)
        pool, limit, reaches_m = fill_pool(parts, section, crossing, land, max_height_m * (2 if exists else 1))
        height_m = limit.level_m - section.bed_m
        holds_water = height_m >= min(LEAST_HEIGHT_M, max_height_m / 2) and bool((pool.joins_m < limit.level_m).any())
        if not holds_water and not crossing.in_valley and point is None:
            raise SiteFault("no_stream", NO_STREAM)
        survey = replace(survey, catchment=crossing.catchment, section=section, limit=limit, span_m=crossing.span_m)
        if may_be_weir and not holds_water:
            return replace(survey, notices=(Notice("weir_only", _WEIR_ONLY),))
        # A suggested axis is as long as its filters allow, unless it has since been cut down.
        as_suggested = suggested_height_m is not None and height_m > suggested_height_m / 2
        notices = _limit_notices(survey, parts, height_m, holds_water, as_suggested, land)
    except SiteFault as fault:
        return replace(survey, status=fault.notice.code, notices=(fault.notice,))
    return _with_doubts(replace(survey, notices=tuple(notices), pool=pool, reaches_m=reaches_m), pool, crossing, land)
