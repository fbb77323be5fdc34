"""The pool stage: one axis placed on the terrain, with its catchment, its profile and its pool."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from headpond.inputs.vectors import reproject
from headpond.names import rounded
from headpond.terrain.catchment import Catchment
from headpond.terrain.crossing import NO_STREAM, SiteFault, find_crossing, void_note
from headpond.terrain.drainage import Drainage
from headpond.terrain.drawing import crest_through, ends_on_water, extended, rise_beyond_m
from headpond.terrain.frame import UPSAMPLED
from headpond.terrain.grid import Grid
from headpond.terrain.lakes import Lake, find_lake
from headpond.terrain.long_profile import LongProfile
from headpond.terrain.patch import Landscape
from headpond.terrain.pool import Limit, Pool, fill_pool
from headpond.terrain.profile import Profile, tidy_parts
from headpond.terrain.section import Section, cut_section
from headpond.units import Array

_LEAST_HEIGHT_M = 0.5
_CREST_ALLOWANCE_M = 5.0  # A drawn axis reaches this far above the highest level, for the freeboard.
_MAX_AXIS_CELLS = 50_000
_NOTABLE_PLUG_M = 3.0
_LOW_DAM_M = 5.0
_QUICK_SPLIT_CELLS = 80_000  # Enough for a section, but not for the first window of a pool.
_NOTABLE_BACKFLOW = 0.1  # Of the catchment.
_OFF_DEM = ("off_dem", "The axis is not on the DEM. Check the layer's CRS, or add the tile that holds it.")
_IN_LAKE = (
    "The axis ends in a lake, or on level ground, so its catchment is a matter of chance. Draw it from bank to bank."
)
TOO_SHORT = "The axis is too short for its valley: lengthen it, or set axes.extend to true."


@dataclass(frozen=True)
class Survey:
    """What the terrain says of one axis. A site with a fault has only the parts that could be found."""

    status: str
    notes: tuple[str, ...] = ()
    line: Any = None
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

    @property
    def bed_m(self) -> float:
        return self.section.bed_m if self.section else np.nan


def _lines(
    geometry: Any, grid: Grid, drainage: Drainage, height_m: float, extend: bool, max_crest_m: float
) -> list[Array]:
    if geometry is None or geometry.is_empty:
        raise SiteFault("bad_geometry", "The feature has no usable geometry. Draw it again.")
    points = shapely.get_coordinates(geometry)
    if not np.isfinite(points).all() or not geometry.intersects(shapely.box(*grid.frame.bounds)):
        raise SiteFault(*_OFF_DEM)
    if len(np.unique(points, axis=0)) == 1:
        if np.isnan(grid.ground(points[0])):
            raise SiteFault(*_OFF_DEM)
        if (cell := drainage.nearest_stream(points[0])) is None:
            raise SiteFault("no_stream", "The point is over three cells from any stream. Move it onto the river.")
        river = drainage.frame.centres(*cell)
        if np.isnan(grid.ground(river)):
            raise SiteFault("off_dem", f"The river runs through {void_note(river, drainage) or 'a void in the DEM.'}")
        near = np.hypot(*(river - points[0])) < drainage.frame.cell_m * 0.71
        return [crest_through(points[0] if near else river, cell, grid, drainage, height_m, max_crest_m)]
    if not (parts := tidy_parts(geometry, grid.frame.cell_m)) or any(np.array_equal(p[0], p[-1]) for p in parts):
        raise SiteFault(
            "bad_geometry", f"The feature is a {geometry.geom_type} or a ring. Draw an open line, or one point."
        )
    if geometry.length > _MAX_AXIS_CELLS * grid.frame.cell_m:
        raise SiteFault("bad_geometry", f"The axis is over {_MAX_AXIS_CELLS:,} cells long. Look for a stray vertex.")
    ground = Profile.along(parts, grid).ground_m
    if np.isnan(ground).all():
        raise SiteFault(*_OFF_DEM)
    return [extended(part, grid, np.nanmin(ground) + height_m, max_crest_m) for part in parts] if extend else parts


def _repair_notes(section: Section, guessed: bool, lake: Lake | None) -> list[str]:
    notes = []
    if section.plug_m >= _NOTABLE_PLUG_M and not (lake and lake.level_m > section.dem_bed_m - _NOTABLE_PLUG_M):
        notes.append(
            f"The DEM plugs the valley here: it has the bed at {section.dem_bed_m:.1f} m, above the river upstream. "
            f"The bed is taken as {section.bed_m:.1f} m, from the river's long profile."
        )
    if guessed:
        notes.append("The DEM has a void or false cells at the river, so the dam's section is interpolated.")
    return notes


def survey_site(
    geometry: Any,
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
) -> Survey:
    """`suggested_height_m` is the height for which the search for sites drew the axis, if it did.

    A `quick` survey restores the dam's section, but floods a large pool on the DEM's own cells. If the dam `exists`,
    the DEM may show it, so the pool is followed well above its height to find its lake.
    """
    land = Landscape(grid, drainage, rivers, _QUICK_SPLIT_CELLS) if quick else Landscape(grid, drainage, rivers)
    placed = reproject(geometry, crs, grid.frame.crs) if geometry is not None else None
    drawable = placed is not None and placed.geom_type.endswith("LineString") and np.isfinite(placed.length)
    survey = Survey("ok", line=placed if drawable else None)
    try:
        parts = _lines(placed, grid, drainage, max_height_m + _CREST_ALLOWANCE_M, extend, max_crest_m)
        survey = replace(survey, line=shapely.MultiLineString(parts))
        dem = Profile.along(parts, grid)
        crossing = find_crossing(parts, dem, grid, drainage)
        section = cut_section(parts, dem, crossing, land)
        pool, limit, reaches_m = fill_pool(parts, section, crossing, land, max_height_m * (2 if exists else 1))
        height_m = limit.level_m - section.bed_m
        holds_water = height_m >= min(_LEAST_HEIGHT_M, max_height_m / 2) and (pool.joins_m < limit.level_m).any()
        if not holds_water and not crossing.in_valley:
            raise SiteFault(*NO_STREAM)
    except SiteFault as fault:
        return replace(survey, status=fault.status, notes=(fault.message,))
    survey = replace(survey, catchment=crossing.catchment, section=section, limit=limit)
    # A suggested axis is as long as its filters allow, unless it has since been cut down.
    as_suggested = suggested_height_m is not None and height_m > suggested_height_m / 2
    short = limit.cause == "abutment" and not as_suggested and rise_beyond_m(parts, np.array(limit.xy), grid) > 2
    void = void_note(np.array(limit.xy), drainage) if limit.cause == "dem_edge" else None
    notes = [f"At {limit.level_m:.1f} m the pool reaches {void}"] if void else []
    if limit.cause == "abutment" and height_m < _LOW_DAM_M and ends_on_water(parts, np.array(limit.xy), grid):
        return replace(survey, status="too_short", notes=(_IN_LAKE,))
    if not holds_water:
        note = TOO_SHORT if short else "The water escapes at the river's own level. Move the axis to a deeper valley."
        return replace(survey, status="too_short" if short else "no_storage", notes=tuple(notes) or (note,))
    guessed = bool(grid.is_guessed(*grid.frame.cell_at(section.profile.xy[section.bed_index])))
    notes += [f"{TOO_SHORT} The water goes round it at {limit.level_m:.1f} m."] if short else []
    if at_confluence := crossing.backflow_cells > _NOTABLE_BACKFLOW * crossing.catchment.cells:
        notes.append(
            f"A stream of about {rounded(crossing.backflow_cells * drainage.frame.cell_km2)} km² crosses the axis "
            "from below, and is counted in its catchment. Move the axis clear of the confluence to settle this."
        )
    lake = find_lake(pool, limit.level_m, survey.line, crossing.cell, land)
    detail_m = float(grid.detail_m(section.profile.xy[section.bed_index]))
    return replace(
        survey,
        notes=tuple(notes + _repair_notes(section, guessed, lake)),
        pool=pool,
        reaches_m=reaches_m,
        lake=lake,
        at_confluence=at_confluence,
        detail_m=detail_m,
        restored=grid.tiles_restored if detail_m >= UPSAMPLED * grid.frame.cell_m else rivers.restored,
        bed_guessed=guessed,
    )
