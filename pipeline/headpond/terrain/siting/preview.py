"""What `check` shows of the rivers: each point's catchment, found with no pool and no table."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import shapely

from headpond.inputs.vectors.axes import Axis
from headpond.inputs.vectors.features import reproject
from headpond.names import rounded
from headpond.notices import Notice
from headpond.terrain.dem.grid import Grid
from headpond.terrain.drainage.catchment import Catchment
from headpond.terrain.drainage.points import Located, locate
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.pools.crossing import SiteFault, find_crossing
from headpond.terrain.pools.profile import Profile, tidy_parts
from headpond.terrain.pools.survey import FAR_FROM_STREAMS
from headpond.terrain.siting.doubts import NOTABLE_SHARE, point_doubts
from headpond.terrain.siting.network import areas_of


@dataclass
class Preview:
    """`km2` has the catchments that are stated, or that the DEM holds whole. Those in `cut` have no known flow."""

    lines: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    km2: dict[str, float] = field(default_factory=dict)
    cut: set[str] = field(default_factory=set)
    outline: shapely.Geometry | None = None  # Of them all, if it was asked for.
    leaks: shapely.Geometry | None = None  # With it, the points in them that may get water from beyond the DEM.


def _line(name: str, point: Located, total_km2: float, is_short: bool) -> str:
    line = f"{name}: moved {point.moved_m:.0f} m, to a river of {'at least ' * is_short}{rounded(point.km2)} km²"
    if point.stated_km2:
        return f"{line}, stated as {rounded(point.stated_km2)} km²"
    if abs(total_km2 / point.km2 - 1) > NOTABLE_SHARE:
        return f"{line}, or {rounded(total_km2)} km² with the areas that are stated upstream"
    return line


def _leaks(catchments: list[Catchment], drainage: Drainage) -> shapely.Geometry:
    numbers = np.asarray(drainage.edge_order)
    is_held = np.any([catchment.holds(numbers) for catchment in catchments], axis=0)
    rows, cols = np.nonzero(np.isin(drainage.order, numbers[is_held]))
    return shapely.MultiPoint(drainage.frame.centres(rows, cols))


def preview_rivers(
    grid: Grid,
    drainage: Drainage,
    axes: list[Axis],
    places: dict[str, Located],
    true_km2: dict[str, float],
    gauged: tuple[str, ...],
    clipped_to_basin: bool,
    with_outline: bool = False,
) -> Preview:
    """A line that is not a sound axis is left for the run to explain. `gauged` names the sites whose flow is given."""
    found, points, catchments = Preview(), dict(places), {}
    for axis in axes:
        placed = reproject(axis.geometry, axis.crs, grid.frame.crs)
        xy = shapely.get_coordinates(placed)
        if not len(xy) or not np.isfinite(xy).all() or not placed.within(shapely.box(*grid.frame.bounds)):
            continue
        if not axis.is_point:
            with suppress(SiteFault):
                if parts := tidy_parts(placed, grid.frame.cell_m):
                    catchments[axis.name] = find_crossing(parts, Profile.along(parts, grid), grid, drainage).catchment
        elif point := locate(xy[0], drainage, true_km2.get(axis.name)):
            points[axis.name] = point
        else:
            found.notices.append(Notice("no_stream", FAR_FROM_STREAMS, site=axis.name))
    catchments |= {name: Catchment.of_cell(drainage, point.cell) for name, point in points.items()}
    if not catchments:
        return found
    if with_outline:
        found.outline = shapely.union_all([catchment.outline(drainage) for catchment in catchments.values()])
        found.leaks = _leaks(list(catchments.values()), drainage)

    true_km2 = true_km2 | {name: place.stated_km2 for name, place in places.items() if place.stated_km2}
    sites = catchments.keys() - places.keys()
    totals_km2, short, found.cut = areas_of(catchments, sites, true_km2, gauged, clipped_to_basin, drainage)
    found.km2 = {name: km2 for name, km2 in totals_km2.items() if name not in short}
    for name, point in points.items():
        found.lines.append(_line(name, point, totals_km2[name], name in short))
        found.notices += [doubt.notice.at(name) for doubt in point_doubts(point, catchments[name], drainage)]
    return found
