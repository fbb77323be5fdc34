"""The waterways stage: each diversion's tailwater, the ways that its water could take, and the reach that it leaves."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from headpond.config.sites import Powerhouse
from headpond.errors import InputError
from headpond.inputs.vectors.features import reproject
from headpond.inputs.vectors.waterways import DEGREES
from headpond.notices import Notice
from headpond.terrain.dem.grid import Grid
from headpond.terrain.drainage.long_profile import LongProfile
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.pools.lakes import lake_along
from headpond.terrain.pools.patch import Landscape
from headpond.terrain.pools.profile import Profile
from headpond.terrain.pools.survey import Survey
from headpond.terrain.pools.tables import SiteTable
from headpond.terrain.siting.network import Network
from headpond.units import Array

# Judgements.
_BESIDE_RIVER_M = 150.0  # Or three cells, if that is more: a powerhouse within this discharges into the river.
_DEEPEST_TRENCH_M = 10.0  # Under ground that stands further above the intake, the waterway is a tunnel.
_BED_NOISE_M = 3.0
_LONGEST_M = 100_000.0


@dataclass(frozen=True)
class Route:
    """`tunnel_m` of it lies too deep for a trench. `pressure_m` is the mean depth of the rest under the intake."""

    length_m: float
    tunnel_m: float = 0.0
    pressure_m: float = 0.0
    line: shapely.LineString | None = None


@dataclass(frozen=True)
class Diversion:
    """`bypassed` are the sites and places below the dam that the water misses, from upstream."""

    tailwater_m: float
    fall_m: float  # From the bed at the dam.
    powerhouse_xy: tuple[float, float]
    routes: tuple[Route, ...]
    reach: shapely.LineString  # The river, from the dam to where the water returns.
    bypassed: tuple[str, ...] = ()
    notices: tuple[Notice, ...] = ()


def river_below(points: Array, first: int, most: int = 10**9) -> Array:
    """The points of a long profile, from one downstream."""
    below, path = points["below"], [first]
    while below[path[-1]] >= 0 and len(path) < most:
        path.append(int(below[path[-1]]))
    return np.array(path)


def river_xy(land: Landscape, path: Array) -> Array:
    points = land.rivers.points[path]
    return land.grid.frame.centres(points["row"], points["col"])


def river_point(survey: Survey, drainage: Drainage) -> int:
    """The dam's place in the long profile."""
    assert survey.catchment is not None
    return drainage.stream_index(*survey.catchment.outlets[0])


def dam_xy(survey: Survey) -> Array:
    assert survey.section is not None
    return np.asarray(survey.section.profile.xy[survey.section.bed_index])


def _over_ground(
    line: shapely.LineString, intake_m: float, fall_m: float, grid: Grid, valley: shapely.Polygon
) -> Route:
    """In the river's own `valley` there is room for a pipe, though the DEM's cells may not show it."""
    profile = Profile.along([shapely.get_coordinates(line)], grid)
    ground_m = profile.ground_m
    deep = ~(ground_m <= intake_m + _DEEPEST_TRENCH_M) & ~shapely.contains_xy(valley, *profile.xy.T)
    under_m = np.nan_to_num(np.clip(intake_m - ground_m[~deep], 0, max(fall_m, 0)))
    length_m = float(np.hypot(line.length, max(fall_m, 0)))
    return Route(length_m, length_m * float(deep.mean()), float(under_m.mean()) if len(under_m) else 0.0, line)


def _outfall(xy: Array, path: Array, land: Landscape, source: str) -> int:
    """The point of the long profile at which the water returns. The dam's own river comes first."""
    if np.isnan(land.grid.ground(xy)):
        raise InputError(source, "it is off the DEM", "Check its coordinates, or add the tile that holds it.")
    distances_m, cell_m = np.hypot(*(river_xy(land, path) - xy).T), land.drainage.frame.cell_m
    reach_m = max(_BESIDE_RIVER_M, 3 * cell_m)
    if distances_m.min() <= reach_m:
        return int(path[np.argmin(distances_m)])
    if (cell := land.drainage.nearest_stream(xy, int(np.ceil(reach_m / cell_m)))) is None:
        cause = f"it is {distances_m.min():,.0f} m from the river below the dam, and beside no other stream"
        raise InputError(source, cause, "Move it to where the water returns.")
    return land.drainage.stream_index(*cell)


def _starts_below(drawn: shapely.LineString, survey: Survey, land: Landscape) -> bool:
    """Whether it stops short of its dam, and so of its water. An intake may also stand on the reservoir's shore."""
    assert survey.catchment is not None and survey.line is not None
    first, frame = shapely.Point(drawn.coords[0]), land.drainage.frame
    cell = frame.cell_at(first.coords[0])
    is_above = frame.holds(*cell) and survey.catchment.holds(land.drainage.order[cell])
    return not is_above and first.distance(survey.line) > frame.cell_m


def lay_diversion(
    survey: Survey, xy: Array, drawn: shapely.LineString | None, land: Landscape, source: str = "the powerhouse"
) -> Diversion:
    """With no drawn line, the water may go straight, under any hill, or by a pipe along the valley."""
    assert survey.section is not None and survey.catchment is not None
    points, start = land.rivers.points, dam_xy(survey)
    if np.hypot(*(xy - start)) > _LONGEST_M:
        raise InputError(source, f"it is over {_LONGEST_M / 1000:g} km from the dam", "Check its coordinates.")
    path = river_below(points, river_point(survey, land.drainage))
    outfall = _outfall(xy, path, land, source)
    tailwater_m = float(np.fmax(points["tailwater_m"][outfall], points["bed_m"][outfall]))
    cell = np.unravel_index(land.drainage.streams[outfall], land.drainage.frame.shape)
    is_above = outfall != path[0] and survey.catchment.holds(land.drainage.order[cell])
    if is_above or not tailwater_m <= max(survey.bed_m, survey.section.dem_bed_m) + _BED_NOISE_M:
        cause = f"the river there, at {tailwater_m:.0f} m, is not below the dam's bed at {survey.bed_m:.0f} m"
        raise InputError(source, cause, "Move it downstream.")
    rejoined = np.flatnonzero(np.isin(path, river_below(points, outfall)))
    left = path[: rejoined[0] + 1] if len(rejoined) else path
    reach = shapely.LineString([start, *river_xy(land, left[1:] if len(left) > 1 else left)])
    lines = [shapely.LineString([start, xy]) if drawn is None else drawn]
    if drawn is not None and _starts_below(drawn, survey, land):
        lines = [shapely.LineString([start, *drawn.coords])]
    if drawn is None and left[-1] == outfall and len(left) > 2:
        along = shapely.LineString([*reach.coords[:-1], xy])
        lines.append(along.simplify(land.drainage.frame.cell_m))  # Without the zigzag of the cells.
    fall_m, valley = survey.bed_m - tailwater_m, reach.buffer(1.1 * land.drainage.frame.cell_m)
    routes = tuple(_over_ground(line, survey.bed_m, fall_m, land.grid, valley) for line in lines)
    notices = []
    if left[-1] != outfall:
        text = "Its powerhouse stands on another stream than the dam. If that is not meant, move it."
        notices.append(Notice("powerhouse_elsewhere", text))
    lake_m = lake_along(river_xy(land, left), max(survey.bed_m, survey.section.dem_bed_m), tailwater_m, land.grid)
    if lake_m is not None and not survey.lake:  # A lake at the dam has its own notice.
        text = (
            "The reach that it bypasses crosses flat ground. If that is a reservoir, its dam already uses this fall: "
            "draw that dam, and mark it as existing."
        )
        notices.append(Notice("lake_in_reach", text, f"It lies at {lake_m:.0f} m."))
    return Diversion(
        min(tailwater_m, survey.bed_m),
        max(fall_m, 0.0),
        (float(xy[0]), float(xy[1])),
        routes,
        reach,
        (),
        tuple(notices),
    )


def _bypassed(name: str, xy: Array, survey: Survey, network: Network, land: Landscape, source: str) -> tuple[str, ...]:
    outfall = _outfall(xy, river_below(land.rivers.points, river_point(survey, land.drainage)), land, source)
    number = land.drainage.order.ravel()[land.drainage.streams[outfall]]
    below, node = [], network.outlets[name].downstream
    while node is not None:
        below.append(node)
        node = network.outlets[node].downstream
    fed = [node for node, outlet in network.outlets.items() if node != name and outlet.catchment.holds(number)]
    if others := [node for node in fed if node not in below]:
        cause = f"its water would reach {others[0]}, which is on another river than the dam"
        raise InputError(source, cause, "Headpond does not plan transfers. Move it to the dam's own river.")
    return tuple(node for node in below if node not in fed)


def lay_waterways(
    powerhouses: dict[str, Powerhouse],
    drawn: dict[str, shapely.LineString],
    tables: dict[str, SiteTable],
    network: Network,
    grid: Grid,
    drainage: Drainage,
    rivers: LongProfile,
) -> dict[str, Diversion]:
    """For each of these sites whose axis crosses a river."""
    land, crs, found = Landscape(grid, drainage, rivers), grid.frame.crs, {}
    for name, point in powerhouses.items():
        if (survey := tables[name].survey).section is None:
            continue
        source = f"the end of the waterway of '{name}'" if name in drawn else f"sites.{name}.powerhouse"
        xy = np.array(reproject(shapely.Point(point.lon, point.lat), DEGREES, crs).coords[0])
        line = reproject(drawn[name], DEGREES, crs) if name in drawn else None
        diversion = lay_diversion(survey, xy, line, land, source)
        found[name] = replace(diversion, bypassed=_bypassed(name, xy, survey, network, land, source))
    return found
