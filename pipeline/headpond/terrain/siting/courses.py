"""The courses stage: where each transfer runs, how long it is, and the ground at its ends and along it."""

from dataclasses import dataclass

import numpy as np
import pyproj
import shapely

from headpond.inputs.vectors.features import reproject
from headpond.inputs.vectors.waterways import DEGREES
from headpond.terrain.dem.grid import Grid
from headpond.terrain.siting.network import Network


@dataclass(frozen=True)
class Course:
    """Each part is None where nothing shows it. `line` is in the DEM's CRS."""

    line: shapely.LineString | None = None
    is_drawn: bool = False
    length_m: float | None = None
    source_m: float | None = None  # The river's level at each end.
    target_m: float | None = None
    summit_m: float | None = None  # The highest ground on the way.
    mean_ground_m: float | None = None


def _known(height_m: float) -> float | None:
    return None if np.isnan(height_m) else float(height_m)


def _on_the_dem(drawn: shapely.LineString | None, ends: list[tuple[float, float] | None], grid: Grid) -> Course:
    source_m, target_m = (None if xy is None else _known(grid.ground(np.array([xy]))[0]) for xy in ends)
    if drawn is None and None in ends:
        return Course(source_m=source_m, target_m=target_m)
    line = shapely.LineString(ends) if drawn is None else reproject(drawn, DEGREES, grid.frame.crs)
    if ends[0] is not None and line.project(shapely.Point(ends[0]), normalized=True) > 0.5:
        line = line.reverse()
    ground_m = grid.ground(shapely.get_coordinates(line.segmentize(grid.frame.cell_m)))
    summit_m, mean_ground_m = _known(ground_m.max()), _known(ground_m.mean())
    return Course(line, drawn is not None, float(line.length), source_m, target_m, summit_m, mean_ground_m)


def lay_courses(
    ends: dict[str, tuple[str, str]], drawn: dict[str, shapely.LineString], network: Network | None, grid: Grid | None
) -> dict[str, Course]:
    """`ends` are each transfer's source and target. One that is not `drawn` runs straight, if both are on the DEM."""
    courses = {}
    for name, nodes in ends.items():
        if network and grid:
            ends_xy = [network.outlets[node].xy if node in network.outlets else None for node in nodes]
            courses[name] = _on_the_dem(drawn.get(name), ends_xy, grid)
        elif name in drawn:
            courses[name] = Course(is_drawn=True, length_m=pyproj.Geod(ellps="WGS84").geometry_length(drawn[name]))
    return courses
