"""The valley's section along an axis, on the repaired ground and down to the river's bed."""

from dataclasses import dataclass, replace

import numpy as np

from headpond.terrain.drainage.plugs import LEAST_PLUG_M
from headpond.terrain.pools.crossing import Crossing
from headpond.terrain.pools.patch import Landscape
from headpond.terrain.pools.profile import Profile, sample_points
from headpond.units import Array

_NEAR_RIVER_CELLS = 1.5  # The river's cell and its eight neighbours.


@dataclass(frozen=True)
class Section:
    """`dem` is the ground as the DEM has it, and `plug_m` what the repair of the river took off the bed."""

    profile: Profile
    bed_index: int
    dem: Profile
    dem_bed_m: float
    plug_m: float

    @property
    def bed_m(self) -> float:
        return float(self.profile.ground_m[self.bed_index])


def _river_at(xy: Array, crossing: Crossing, land: Landscape) -> tuple[float, float, float]:
    """The river's bed just above the axis, its bed at the axis, and the height of any plug there."""
    points = land.rivers.points
    upper = points[land.drainage.stream_index(*crossing.cell)]
    lower = points[upper["below"]]
    to_upper, to_lower = (np.hypot(*(land.grid.frame.centres(p["row"], p["col"]) - xy)) for p in (upper, lower))
    share = to_upper / max(to_upper + to_lower, 1e-9)
    bed_m, floor_m = ((1 - share) * upper[name] + share * lower[name] for name in ("bed_m", "floor_m"))
    return float(upper["bed_m"]), float(bed_m), float(np.nan_to_num(floor_m - bed_m))


def cut_section(parts: list[Array], dem: Profile, crossing: Crossing, land: Landscape) -> Section:
    patch = land.patch(*land.corners(np.vstack(parts), 2))
    chainage_m, xy = sample_points(parts, patch.frame.cell_m)
    profile = Profile(chainage_m, xy, land.engine.sample(patch, xy))
    dem_bed_m = float(dem.ground_m[crossing.bed_index])
    if land.rivers.restored:  # Restoring can dig a hole below the river downstream, and so add head that is not there.
        points = land.rivers.points
        tailwater_m = points[points[land.drainage.stream_index(*crossing.cell)]["below"]]["tailwater_m"]
        least_m = np.fmin(tailwater_m, np.interp(profile.chainage_m, dem.chainage_m, dem.ground_m))
        profile = replace(profile, ground_m=np.maximum(profile.ground_m, np.minimum(least_m, dem_bed_m)))
    # The repairs can move the lowest point a little, or, on a flat plug, to where the river crosses.
    marks = dem.chainage_m[[crossing.bed_index, crossing.river_index]]
    distance_m = np.abs(profile.chainage_m[:, None] - marks).min(axis=1)
    near = np.flatnonzero(distance_m <= _NEAR_RIVER_CELLS * land.drainage.frame.cell_m)
    to_dem_bed_m = np.abs(profile.chainage_m[near] - marks[0])
    bed = int(near[np.lexsort((to_dem_bed_m, np.nan_to_num(profile.ground_m[near], nan=np.inf)))[0]])
    upstream_m, river_m, plug_m = _river_at(profile.xy[bed], crossing, land)
    if profile.ground_m[bed] > max(upstream_m, river_m) + LEAST_PLUG_M:
        # The river passes between two cell centres, where interpolation sees only its banks.
        within = np.maximum(1 - np.abs(profile.chainage_m - profile.chainage_m[bed]) / patch.frame.cell_m, 0)
        notched_m = np.maximum(profile.ground_m - within * (profile.ground_m[bed] - river_m), river_m)
        profile = replace(profile, ground_m=np.minimum(profile.ground_m, notched_m))
    return Section(profile, bed, dem, dem_bed_m, plug_m)
