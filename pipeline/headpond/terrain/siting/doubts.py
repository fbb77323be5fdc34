"""Why a catchment may be far from the DEM's, and what it would then be."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from headpond.names import rounded
from headpond.notices import Notice
from headpond.terrain.drainage.catchment import Catchment
from headpond.terrain.drainage.points import LIKE_STATED, SAME_AREA, Located
from headpond.terrain.drainage.rerouting import Reroutings
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.pools.profile import cut_links
from headpond.terrain.pools.survey import Survey
from headpond.units import Array

NOTABLE_SHARE = 0.02  # Of a catchment: about how far two sound methods of routing differ (docs/validation.md).
_PLACE_REACH_CELLS = 2  # How far noise moves a river's line on its valley floor.
_LEAST_CELLS = 100  # Of the copies. A smaller catchment differs on them merely because they are coarse.


@dataclass(frozen=True)
class Doubt:
    """`change_km2` is what the catchment would gain, or if negative lose."""

    notice: Notice
    change_km2: float


def in_unknown_part(numbers: Array, known: Sequence[Catchment]) -> bool:
    return not any(part.holds(numbers).any() for part in known)


def closed_basin_doubt(catchment: Catchment, known: Sequence[Catchment], drainage: Drainage) -> Doubt | None:
    """Of those whose floor it holds, or most of whose water, outside the parts whose area or flow is `known`."""
    closed = []
    for basin in drainage.closed_basins:
        floor, whole = drainage.order[basin.lowest], Catchment.of_cell(drainage, basin.spill)
        is_inside = whole.holds(np.array(catchment.main_number)) and 2 * catchment.cells > whole.cells
        if (is_inside or catchment.holds(floor)) and in_unknown_part(floor, known):
            closed.append(basin)
    if not closed:
        return None
    rows, cols = np.transpose([basin.spill for basin in closed])
    cells = Catchment.above(drainage, rows, cols).shared_cells(catchment)
    if cells <= NOTABLE_SHARE * catchment.cells:
        return None
    others = f", and {len(closed) - 1} smaller ones" if len(closed) > 1 else ""
    text = (
        "Closed basins in its catchment are taken to overflow. If their water never reaches the river, list "
        "them in terrain.sinks, or set terrain.closed_basins to keep. If a gorge that the DEM misses drains "
        "one, draw that in terrain.rivers."
    )
    detail = f"{cells / catchment.cells:.0%} of its catchment is {closed[0]}{others}."
    return Doubt(Notice("closed_basin_drains", text, detail), -cells * drainage.frame.cell_km2)


def _routing_doubt(dem_km2: float, total_km2: float, areas_km2: list[float], reroutings: Reroutings) -> Doubt | None:
    """`total_km2` is the area as it is reported, with any that a true area upstream adds."""
    changes_km2 = np.array(areas_km2) - dem_km2
    is_other = np.abs(changes_km2) > SAME_AREA * total_km2
    if not is_other.any() or dem_km2 < _LEAST_CELLS * reroutings.frame.cell_km2:
        return None
    others_km2 = np.sort(changes_km2[is_other])
    change_km2 = float(others_km2[(len(others_km2) - 1) // 2])
    text = (
        "The DEM does not settle its catchment: a metre of noise, or a resampling, moves a divide or a river. Check it "
        "on a map. Then draw the river in terrain.rivers, move the axis clear of a confluence, or give the true area."
    )
    detail = (
        f"It is {rounded(total_km2)} km² here, but about {rounded(total_km2 + change_km2)} km² on {is_other.sum()} of "
        f"{len(is_other)} disturbed copies."
    )
    return Doubt(Notice("catchment_uncertain", text, detail), change_km2)


def axis_doubt(survey: Survey, total_km2: float, reroutings: Reroutings, drainage: Drainage) -> Doubt | None:
    """From all that drains across the axis, within its own valley, on each disturbed copy."""
    assert survey.catchment is not None
    frame, parts = reroutings.frame, [shapely.get_coordinates(part) for part in shapely.get_parts(survey.line)]
    links = cut_links(parts, frame, overshoot_cells=float(frame.cell_m > drainage.frame.cell_m))
    links = links.where((links.chainage_m >= survey.span_m[0]) & (links.chainage_m <= survey.span_m[1]))
    areas_km2 = []
    for flow in reroutings.flows:
        crossing = links.where(flow.pointer[links.rows, links.cols] == links.ways)
        cells = Catchment.above(flow, crossing.rows, crossing.cols).cells if len(crossing.rows) else 0
        areas_km2.append(cells * frame.cell_km2)
    return _routing_doubt(survey.catchment.cells * drainage.frame.cell_km2, total_km2, areas_km2, reroutings)


def place_doubt(catchment: Catchment, total_km2: float, reroutings: Reroutings, drainage: Drainage) -> Doubt | None:
    """On each disturbed copy it has, of the rivers close by, the one that is most like its own."""
    dem_km2, reach = catchment.cells * drainage.frame.cell_km2, _PLACE_REACH_CELLS
    row, col = reroutings.frame.cell_at(drainage.frame.centres(*catchment.outlets[0]))
    around = np.s_[max(row - reach, 0) : row + reach + 1, max(col - reach, 0) : col + reach + 1]
    areas_km2 = []
    for flow in reroutings.flows:
        near_km2 = flow.count[around].ravel() * reroutings.frame.cell_km2
        areas_km2.append(float(near_km2[np.abs(near_km2 - dem_km2).argmin()]))
    return _routing_doubt(dem_km2, total_km2, areas_km2, reroutings)


def point_doubts(point: Located, catchment: Catchment, drainage: Drainage) -> list[Doubt]:
    """Another river that it may stand for or that its axis takes in, or a stated area that no river near it has."""
    stated_km2, dem_km2 = point.stated_km2, catchment.cells * drainage.frame.cell_km2
    if stated_km2:
        is_short = dem_km2 * LIKE_STATED < stated_km2 and not catchment.is_cut(drainage)
        if not is_short and dem_km2 <= stated_km2 * LIKE_STATED:
            return []
        text = "No river near the point has its stated catchment. Check the coordinates and the area."
        detail = f"It is stated as {rounded(stated_km2)} km², and the DEM gives {rounded(dem_km2)} km²."
        return [Doubt(Notice("catchment_uncertain", text, detail), dem_km2 - stated_km2)]
    doubts = [Doubt(notice, (point.other_km2 or dem_km2) - dem_km2) for notice in point.notices]
    if abs(dem_km2 / point.km2 - 1) > SAME_AREA:
        text = "The axis through the point catches other water than the river there does. Check it, or draw the axis."
        detail = f"It catches {rounded(dem_km2)} km², and the river at the point drains {rounded(point.km2)} km²."
        doubts.append(Doubt(Notice("catchment_uncertain", text, detail), point.km2 - dem_km2))
    return doubts


def other_km2(km2: float, doubts: Sequence[Doubt]) -> float | None:
    """The furthest of the other readings, unless all are near."""
    change_km2 = max((doubt.change_km2 for doubt in doubts), key=abs, default=0.0)
    return max(km2 + change_km2, 0.0) if abs(change_km2) > SAME_AREA * km2 else None
