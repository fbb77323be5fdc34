"""Axes that Headpond draws: the shortest crest through a point, and an axis lengthened to its valley's sides."""

from collections.abc import Iterator

import numpy as np

from headpond.terrain.dem.grid import Grid
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.pools.crossing import SiteFault, find_crossing
from headpond.terrain.pools.profile import Profile
from headpond.units import Array

_DIRECTIONS = 36  # Every 5°.
_PAST_RIDGE_M = 5.0  # More than a DEM's noise.
_FALL_M = 2.0  # An extended axis stops where the ground has fallen this far from its ridge.
_LEVEL_M, _LEVEL_SHARE = 1e-3, 0.2  # Ground that rises less is water, which may be this share of a crest.
_LEAST_RISE_M = 1.0  # With less between them, two streams share one valley floor, and a crest spans both.
_RIVAL_SHARE = 0.5  # Of a stream's catchment. A crest may take in a smaller one.
_OWN_RIVER = 2.0  # A crest dams the point's own stream if its main one is within this factor of it.
_FIRST_FEW = 6


def _climb(grid: Grid, start: Array, heading: Array, reach_m: float, side: Array | None = None) -> tuple[Array, Array]:
    """Distances along a ray, and the highest ground so far, up to the first ridge or the DEM's edge.

    `side` is the ground already covered from the valley's floor to the start.
    """
    distances = np.arange(0, max(reach_m, 1e-6), grid.frame.cell_m / 4)
    ground = grid.ground(start + distances[:, None] * heading)
    highest = np.maximum.accumulate(np.nan_to_num(ground, nan=-np.inf))
    foot_m = ground[0]
    if side is not None and side.max() > side[0] + _PAST_RIDGE_M:
        foot_m, highest = side[0], np.maximum(highest, side.max())
    # A fall counts only once the ray has climbed: an axis may end on the near side of the river.
    over = np.isnan(ground) | ((ground < highest - _PAST_RIDGE_M) & (highest > foot_m + _PAST_RIDGE_M))
    end = max(int(np.argmax(over)) if over.any() else len(over), 1)
    return distances[:end], highest[:end]


def _reach_m(climb: tuple[Array, Array], level_m: float) -> float:
    distances, highest = climb
    return float(distances[np.searchsorted(highest, min(level_m, highest[-1]))])


def _to_other_river_m(
    xy: Array, heading: Array, reach_m: float, own: tuple[int, int], grid: Grid, drainage: Drainage
) -> float:
    """How far a ray goes before it meets a river that would take the dam from the point's own stream."""
    cell_m, first, cells = drainage.frame.cell_m, drainage.order[own], drainage.count[own]
    distances = np.arange(0, reach_m, cell_m / 4)
    # A ray half a cell wide cannot slip between two cells of a diagonal river.
    aside = np.array([[-0.25], [0.25]]) * cell_m * heading[::-1] * (1, -1)
    rows, cols = drainage.frame.cell_at(xy + distances[:, None, None] * heading + aside)
    inside = drainage.frame.holds(rows, cols)
    numbers, counts = drainage.order[rows * inside, cols * inside], drainage.count[rows * inside, cols * inside]
    upstream, downstream = (
        (numbers >= first) & (numbers < first + cells),
        (numbers < first) & (first < numbers + counts),
    )
    other = inside & ~upstream & (counts - cells * downstream > max(_RIVAL_SHARE * cells, drainage.stream_cells))
    # On a lake, the lines of flow are all one river. The ray is on it for as long as most of its ground is level.
    level = np.abs(np.diff(grid.ground(xy + distances[:, None] * heading), prepend=np.nan)) < _LEVEL_M
    met = other.any(axis=1) & (np.cumsum(level) < _LEVEL_SHARE * np.arange(1, len(level) + 1))
    return float(distances[np.argmax(met)]) if met.any() else reach_m


def _crests_through(
    xy: Array, own: tuple[int, int], grid: Grid, drainage: Drainage, height_m: float, max_crest_m: float
) -> Iterator[Array]:
    """Lines through a point, up to the height or the ridges, from the one that spans its `own` valley soonest."""
    bed_m = float(grid.ground(xy))
    angles = np.arange(_DIRECTIONS) * np.pi / _DIRECTIONS
    headings = np.column_stack([np.cos(angles), np.sin(angles)])

    def climb_along(ray: Array, own_only: bool) -> tuple[Array, Array]:
        reach_m = _to_other_river_m(xy, ray, max_crest_m / 2, own, grid, drainage) if own_only else max_crest_m / 2
        return _climb(grid, xy, ray, reach_m)

    for own_only in (True, False):
        climbs = [(climb_along(-heading, own_only), climb_along(heading, own_only)) for heading in headings]
        tops = np.array([min(highest[-1] for _, highest in pair) for pair in climbs])
        if tops.max() > bed_m + _LEAST_RISE_M:
            break
    # Compare directions at a level that the valley can hold, not one that only a freak direction reaches.
    level_m = bed_m + min(height_m, (tops.max() - bed_m) / 2)
    lengths = [sum(_reach_m(climb, level_m) for climb in pair) for pair in climbs]
    for best in np.lexsort((-tops, np.where(tops >= level_m, lengths, np.inf))):
        back, ahead = (max(_reach_m(climb, bed_m + height_m), grid.frame.cell_m) for climb in climbs[best])
        yield np.array([xy - back * headings[best], xy + ahead * headings[best]])


def _dams_own_river(line: Array, own: tuple[int, int], grid: Grid, drainage: Drainage, is_strict: bool) -> bool:
    try:
        crossing = find_crossing([line], Profile.along([line], grid), grid, drainage, is_strict)
    except SiteFault:
        return False
    return bool(abs(np.log(crossing.catchment.main_cells / drainage.count[own])) < np.log(_OWN_RIVER))


def _across_the_flow(own: tuple[int, int], drainage: Drainage) -> Array:
    """The shortest axis that is sure to cross a stream: square to its step from this cell to the next."""
    frame = drainage.frame
    upper, lower = own, drainage.next_cell(*own)
    if lower is None:
        upper, lower = drainage.main_donor(*own) or own, own
    start, end = frame.centres(*upper), frame.centres(*lower)
    aside = (end - start)[::-1] * (1, -1)
    return np.array([(start + end) / 2 - aside, (start + end) / 2 + aside])


def crest_through(
    xy: Array, own: tuple[int, int], grid: Grid, drainage: Drainage, height_m: float, max_crest_m: float
) -> Array:
    """The shortest crest that dams the point's `own` stream. Of the first few, one that crosses it well wins."""
    lines = list(_crests_through(xy, own, grid, drainage, height_m, max_crest_m))
    for is_strict, tried in ((True, lines[:_FIRST_FEW]), (False, lines)):
        for line in tried:
            if _dams_own_river(line, own, grid, drainage, is_strict):
                return line
    return _across_the_flow(own, drainage)


def _outward(line: Array) -> Array:
    return np.asarray((line[-1] - line[-2]) / np.hypot(*(line[-1] - line[-2])))


def extended(line: Array, grid: Grid, level_m: float, max_crest_m: float) -> Array:
    """The line with both ends carried straight on, up to the level or the ridges."""
    spare_m = (max_crest_m - np.hypot(*np.diff(line, axis=0).T).sum()) / 2
    for _ in range(2):
        heading, ground = _outward(line), Profile.along([line], grid).ground_m
        ground = ground[~np.isnan(ground)]
        side = ground[np.argmin(ground) :] if len(ground) else None
        reach_m = _reach_m(_climb(grid, line[-1], heading, spare_m, side), level_m)
        line = np.vstack([line[:-1], line[-1] + heading * reach_m])[::-1]
    return line


def _towards(xy: Array, parts: list[Array]) -> Array:
    """The part of an axis with the end that is nearest to a point, turned so that this end is its last."""
    return min((part[::way] for part in parts for way in (1, -1)), key=lambda line: np.hypot(*(line[-1] - xy)))


def ends_on_water(parts: list[Array], xy: Array, grid: Grid) -> bool:
    """Whether the ground is dead level at the axis's end that is nearest to a point."""
    row, col = map(int, grid.frame.cell_at(_towards(xy, parts)[-1]))
    return bool(
        np.count_nonzero(np.abs(grid.window(row - 1, col - 1, (3, 3)) - grid.window(row, col, (1, 1))) < 1e-3) >= 6
    )


def rise_beyond_m(parts: list[Array], xy: Array, grid: Grid) -> float:
    """How much the ground climbs, before it next falls, within ten cells of the axis's end that is nearest a point."""
    line = _towards(xy, parts)
    distances, highest = _climb(grid, line[-1], _outward(line), 10 * grid.frame.cell_m)
    fallen = grid.ground(line[-1] + distances[:, None] * _outward(line)) < highest - _FALL_M
    return float(highest[np.argmax(fallen) if fallen.any() else -1] - highest[0]) if np.isfinite(highest[0]) else 0.0
