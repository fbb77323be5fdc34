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
from headpond.terrain.siting.doubts import point_doubts


@dataclass
class Preview:
    """`km2` has the catchments that are stated, or that the DEM holds whole."""

    lines: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    km2: dict[str, float] = field(default_factory=dict)

    def add_area(self, name: str, catchment: Catchment, stated_km2: float | None, drainage: Drainage) -> None:
        if stated_km2:
            self.km2[name] = stated_km2
        elif not catchment.is_cut(drainage):
            self.km2[name] = catchment.cells * drainage.frame.cell_km2

    def add_point(self, name: str, point: Located, drainage: Drainage) -> None:
        catchment = Catchment.of_cell(drainage, point.cell)
        least = "at least " if catchment.is_cut(drainage) else ""
        stated = f", stated as {rounded(point.stated_km2)} km²" if point.stated_km2 else ""
        self.lines.append(f"{name}: moved {point.moved_m:.0f} m, to a river of {least}{rounded(point.km2)} km²{stated}")
        self.notices += [doubt.notice.at(name) for doubt in point_doubts(point, catchment, drainage)]
        self.add_area(name, catchment, point.stated_km2, drainage)


def preview_rivers(
    grid: Grid, drainage: Drainage, axes: list[Axis], places: dict[str, Located], true_km2: dict[str, float]
) -> Preview:
    """A line that is not a sound axis is left for the run to explain."""
    found = Preview()
    for name, place in places.items():
        found.add_point(name, place, drainage)
    for axis in axes:
        placed, stated_km2 = reproject(axis.geometry, axis.crs, grid.frame.crs), true_km2.get(axis.name)
        points = shapely.get_coordinates(placed)
        if not len(points) or not np.isfinite(points).all() or not placed.within(shapely.box(*grid.frame.bounds)):
            continue
        if not axis.is_point:
            with suppress(SiteFault):
                if parts := tidy_parts(placed, grid.frame.cell_m):
                    catchment = find_crossing(parts, Profile.along(parts, grid), grid, drainage).catchment
                    found.add_area(axis.name, catchment, stated_km2, drainage)
        elif point := locate(points[0], drainage, stated_km2):
            found.add_point(axis.name, point, drainage)
        else:
            found.notices.append(Notice("no_stream", FAR_FROM_STREAMS, site=axis.name))
    return found
