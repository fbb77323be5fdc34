"""The pool stage: one axis placed on the terrain, with its catchment, its profile and its pool."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from headpond.inputs.vectors import reproject
from headpond.terrain.catchment import Catchment
from headpond.terrain.crossing import NO_STREAM, SiteFault, find_crossing
from headpond.terrain.drainage import Drainage
from headpond.terrain.drawing import crest_through, extended, rise_beyond_m
from headpond.terrain.grid import Grid
from headpond.terrain.pool import Limit, Pool, fill_pool
from headpond.terrain.profile import Profile, tidy_parts
from headpond.units import Array

_LEAST_HEIGHT_M = 0.5
_LOW_DAM_M = 20.0
SUNK_SHARE = 0.05
_CREST_ALLOWANCE_M = 5.0  # A drawn axis reaches this far above the highest level, for the freeboard.
_MAX_AXIS_CELLS = 50_000
_OFF_DEM = ("off_dem", "The axis is not on the DEM. Check the layer's CRS, or add the tile that holds it.")
TOO_SHORT = "The axis is too short for its valley: lengthen it, or set axes.extend to true."


@dataclass(frozen=True)
class Survey:
    """What the terrain says of one axis. A site with a fault has only the parts that could be found."""

    status: str
    notes: tuple[str, ...] = ()
    line: Any = None
    catchment: Catchment | None = None
    profile: Profile | None = None
    bed_index: int = 0
    limit: Limit | None = None
    pool: Pool | None = None
    reaches_m: Array | None = None
    above_water: bool = False
    sunk_mcm: float = 0.0  # What lies well below the bed at the axis, unless a note says so already.

    @property
    def bed_m(self) -> float:
        return float(self.profile.ground_m[self.bed_index]) if self.profile else np.nan


def sunk_note(sunk_mcm: float) -> str:
    return (
        f"{sunk_mcm:.3g} mcm of the pool lies well below the river bed at the axis. The DEM probably fills in a "
        "narrow gorge here, so the real dam would be higher and cost more than shown."
    )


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
        near = np.hypot(*(river - points[0])) < drainage.frame.cell_m * 0.71
        return [crest_through(points[0] if near else river, grid, height_m, max_crest_m)]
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


def survey_site(
    geometry: Any,
    crs: str,
    grid: Grid,
    drainage: Drainage,
    max_height_m: float = 300.0,
    extend: bool = False,
    max_crest_m: float = 5000.0,
) -> Survey:
    placed = reproject(geometry, crs, grid.frame.crs) if geometry is not None else None
    drawable = placed is not None and placed.geom_type.endswith("LineString") and np.isfinite(placed.length)
    survey = Survey("ok", line=placed if drawable else None)
    try:
        parts = _lines(placed, grid, drainage, max_height_m + _CREST_ALLOWANCE_M, extend, max_crest_m)
        survey = replace(survey, line=shapely.MultiLineString(parts))
        profile = Profile.along(parts, grid)
        crossing = find_crossing(parts, profile, grid, drainage)
        pool, limit, reaches_m = fill_pool(parts, profile, crossing, grid, drainage, max_height_m)
        holds_water = limit.level_m - profile.ground_m[crossing.bed_index] >= min(_LEAST_HEIGHT_M, max_height_m / 2)
        holds_water = holds_water and (pool.joins_m < limit.level_m).any()
        if not holds_water and not crossing.in_valley:
            raise SiteFault(*NO_STREAM)
    except SiteFault as fault:
        return replace(survey, status=fault.status, notes=(fault.message,))
    survey = replace(survey, catchment=crossing.catchment, profile=profile, bed_index=crossing.bed_index, limit=limit)
    short = limit.cause == "abutment" and rise_beyond_m(parts, np.array(limit.xy), grid) > 2
    if not holds_water:
        note = TOO_SHORT if short else "The water escapes at the river's own level. Move the axis to a deeper valley."
        return replace(survey, status="too_short" if short else "no_storage", notes=(note,))
    notes = [f"{TOO_SHORT} The water goes round it at {limit.level_m:.1f} m."] if short else []
    sunk_mcm, low_dam_m = pool.below_mcm(survey.bed_m - 1), min(survey.bed_m + _LOW_DAM_M, limit.level_m)
    if sunk_mcm > max(SUNK_SHARE * pool.below_mcm(low_dam_m), 0.001):
        notes.append(sunk_note(sunk_mcm))
    else:
        survey = replace(survey, sunk_mcm=sunk_mcm)
    if lake_km2 := pool.lake_km2():
        notes.append(
            f"{lake_km2:.3g} km² of the pool's floor is flat. If that is an existing lake, the volumes are storage "
            "above water: the DEM does not show what lies under it."
        )
    return replace(survey, notes=tuple(notes), pool=pool, reaches_m=reaches_m, above_water=bool(lake_km2))
