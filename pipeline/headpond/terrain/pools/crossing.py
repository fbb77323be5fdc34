"""Where the river crosses an axis, and what drains across it."""

from dataclasses import dataclass, replace

import numpy as np

from headpond.notices import AxisFault, Notice
from headpond.terrain.dem.grid import Grid
from headpond.terrain.drainage.catchment import Catchment
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.kernels import COL_STEP, NO_DATA, ROW_STEP
from headpond.terrain.pools.profile import Links, Profile, cut_links
from headpond.units import Array

_RIDGE_M = 5.0  # Ground that parts two rivers, and is more than a DEM's noise.
_SECOND_RIVER_SHARE = 0.05  # Of the main catchment. A judgement: a smaller stream is a gully of the same valley.
_LEAST_ANGLE = np.radians(20)  # A judgement: an axis that meets the river at less runs along it.


class SiteFault(Exception):
    """One site cannot be used; the others go on."""

    def __init__(self, status: AxisFault, text: str, detail: str = "") -> None:
        super().__init__(status, text, detail)
        self.notice = Notice(status, text, detail)


NO_STREAM = "The axis crosses no stream. Draw it across a valley, or lower terrain.stream_cells."
FILL_VOID = "Use a void-filled DEM, or raise terrain.max_void_cells to have it interpolated."
_ALONG_VALLEY = "The axis runs along the river. Draw it across the valley, from side to side."


@dataclass(frozen=True)
class Crossing:
    catchment: Catchment
    bed_index: int  # In the profile.
    river_index: int
    cell: tuple[int, int]  # The river's last routing cell above the axis.
    upstream_side: float
    in_valley: bool  # False where the flow is a sheet across a hillside.
    backflow_cells: int  # Of the catchment: those that reach the river by crossing the axis from below.
    span_m: tuple[float, float]  # The chainages between which the axis closes its own valley.


def _is_channel(counts: Array, index: int | np.integer, axis_cells: float) -> bool:
    """Whether a crossing stands out from the sheet flow of the hillsides."""
    return bool(axis_cells < 7 or counts[index] > 3 * counts[counts <= counts[index]].sum() / axis_cells)


def _follows_river(profile: Profile, drainage: Drainage) -> bool:
    rows, cols = drainage.frame.cell_at(profile.xy[~np.isnan(profile.ground_m)])
    rows, cols = rows[:, None] + np.r_[ROW_STEP, 0], cols[:, None] + np.r_[COL_STEP, 0]
    inside = drainage.frame.holds(rows, cols)
    nearby = (drainage.count[rows * inside, cols * inside] * inside).max(axis=1)
    beside = nearby >= drainage.stream_cells
    return bool(beside.mean() > 0.6)


def _river_angle(profile: Profile, index: int, drainage: Drainage, cell: tuple[int, int], steps: int) -> float:
    upper = lower = cell
    for _ in range(steps):
        upper, lower = drainage.main_donor(*upper) or upper, drainage.next_cell(*lower) or lower
    river = drainage.frame.centres(*lower) - drainage.frame.centres(*upper)
    part = profile.xy[profile.stretch(index)]
    axis = part[-1] - part[0]
    return float(np.arctan2(abs(river[0] * axis[1] - river[1] * axis[0]), abs(river @ axis)))


def _refuse_second_river(
    flows: Links, counts: Array, at: Array, main: int, profile: Profile, drainage: Drainage
) -> None:
    numbers = drainage.order[flows.rows, flows.cols]
    apart = (numbers < numbers[main]) | (numbers >= numbers[main] + counts[main])
    for other in np.flatnonzero(counts >= max(drainage.stream_cells, _SECOND_RIVER_SHARE * counts[main])):
        between = profile.ground_m[min(at[main], at[other]) : max(at[main], at[other]) + 1]
        ridge = np.isnan(between).any() or between.max() > max(between[0], between[-1]) + _RIDGE_M
        if ridge and _is_channel(counts, other, np.ptp(profile.chainage_m) / drainage.frame.cell_m):
            if not apart[other]:
                raise SiteFault(
                    "two_rivers",
                    "The axis crosses its own river again upstream, beyond high ground. End it on that high ground.",
                )
            first, second = counts[np.array([main, other])] * drainage.frame.cell_km2
            raise SiteFault(
                "two_rivers",
                "The axis crosses two rivers with high ground between. Shorten it to one valley, or move it below "
                "their confluence.",
                f"They drain {first:.3g} and {second:.3g} km².",
            )


def _on_known_ground(flows: Links, profile: Profile, drainage: Drainage) -> Links:
    """The flows that cross where the DEM has heights. The river itself must be one of them."""
    at = profile.index_at(flows.chainage_m)
    known, counts = ~np.isnan(profile.ground_m[at]), drainage.count[flows.rows, flows.cols]
    if counts[~known].max(initial=0) > max(counts[known].max(initial=0), drainage.stream_cells):
        xy = drainage.frame.centres(flows.rows, flows.cols)[np.argmax(counts)]
        if void := describe_void(xy, drainage):
            raise SiteFault("off_dem", f"The river crosses the axis in a void in the DEM. {FILL_VOID}", void)
    return flows.where(known)


def describe_void(xy: Array, drainage: Drainage) -> str | None:
    """The size and place of the void at a point. None where no-data is the DEM's edge or the sea."""
    row, col = drainage.frame.cell_at(xy)
    if not drainage.frame.holds(np.array([row - 2, row + 2]), np.array([col - 2, col + 2])).all():
        return None
    if (drainage.pointer[row - 2 : row + 3, col - 2 : col + 3] == NO_DATA).any():
        return None
    sizes = [len(v.cells[0]) for v in drainage.voids if (np.hypot(v.cells[0] - row, v.cells[1] - col) < 3).any()]
    area = f" covers {max(sizes) * drainage.frame.cell_km2:.3g} km², and" if sizes else ""
    return f"The void{area} is at {drainage.frame.place(xy)}."


def find_crossing(
    parts: list[Array], profile: Profile, grid: Grid, drainage: Drainage, is_strict: bool = True
) -> Crossing:
    """Only if it `is_strict` is an axis refused for running along its river, or for crossing a second one."""
    # On a coarser routing grid the river may lie a cell beyond the axis's end.
    links = cut_links(parts, drainage.frame, overshoot_cells=float(grid.routing_factor > 1))
    flows = links.where(drainage.pointer[links.rows, links.cols] == links.ways)
    flows = _on_known_ground(flows, profile, drainage)
    counts, at = drainage.count[flows.rows, flows.cols], profile.index_at(flows.chainage_m)
    if counts.max(initial=0) < drainage.stream_cells:
        if _follows_river(profile, drainage):
            raise SiteFault("along_valley", _ALONG_VALLEY)
        raise SiteFault("no_stream", NO_STREAM)
    main = int(np.argmax(counts))
    river, cell = int(at[main]), (int(flows.rows[main]), int(flows.cols[main]))
    axis_cells = np.ptp(profile.chainage_m) / drainage.frame.cell_m
    half_axis = int(min(axis_cells / 2, 100))
    if is_strict:
        if all(_river_angle(profile, river, drainage, cell, steps) < _LEAST_ANGLE for steps in (3, max(half_axis, 6))):
            raise SiteFault("along_valley", _ALONG_VALLEY)
        _refuse_second_river(flows, counts, at, main, profile, drainage)
    floor = profile.stretch(river, profile.ground_m[river] + _RIDGE_M / 2)
    indices = np.arange(floor.start, floor.stop)
    bed = int(indices[np.lexsort((abs(indices - river), profile.ground_m[floor]))[0]])
    # Where the axis overshoots a ridge, what crosses it there belongs to the next valley.
    whole, ground = profile.stretch(bed), profile.ground_m
    left = whole.start + int(np.argmax(ground[whole.start : bed + 1]))
    right = whole.stop - 1 - int(np.argmax(ground[bed : whole.stop][::-1]))
    own = (at >= min(left, river)) & (at <= max(right, river))
    catchment = Catchment.above(drainage, flows.rows[own], flows.cols[own])
    strays = own & (flows.side != flows.side[main]) & (counts < _SECOND_RIVER_SHARE * counts[main])
    if strays.any():
        catchment = replace(catchment, from_below=Catchment.above(drainage, flows.rows[strays], flows.cols[strays]))
    net_cells = int(counts[own] @ (flows.side[own] * flows.side[main]))  # What crosses back cancels out.
    in_valley = _is_channel(counts, main, axis_cells)
    half_step_m = (profile.chainage_m[1] - profile.chainage_m[0]) / 2
    span_m = profile.chainage_m[min(left, river)] - half_step_m, profile.chainage_m[max(right, river)] + half_step_m
    backflow_cells = max(catchment.cells - net_cells, 0)
    return Crossing(catchment, bed, river, cell, float(flows.side[main]), in_valley, backflow_cells, span_m)
