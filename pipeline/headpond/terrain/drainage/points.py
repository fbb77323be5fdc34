"""Which river a point stands for. Ordinary coordinates are up to 100 m out, and a DEM's river may be a cell or so more.

1. If its catchment is stated, it takes the river whose area is most like that.
2. If it is on a stream, it keeps it.
3. Else it takes the main river within that error. So does a point on a rill beside a far larger river.

It goes to the nearest cell of that river, and is told of any other that it could well have meant.
"""

from dataclasses import dataclass

import numpy as np

from headpond.names import rounded
from headpond.notices import Notice
from headpond.terrain.drainage.routing import Drainage
from headpond.units import Array

# These are judgements. benchmarks/doubts.py measures how often they find the right river.
_ERROR_M, _ERROR_CELLS = 100.0, 1.5
_ON_STREAM_M, _ON_STREAM_CELLS = 15.0, 0.75  # From the centre of a stream's cell. The larger holds.
_RILL_KM2, _RILL_SHARE = 2.0, 0.02  # A rill drains less than both: this area, and this share of the main river's.
_FAR_LARGER = 3.0
_RIVAL_SHARE = 0.1  # Of the chosen river's area. A smaller stream further off was not meant.
SAME_AREA = 0.1  # Two areas that differ by less are the same river's.
LIKE_STATED = 1.25  # A DEM's area is within this factor of a published one.
_STATED_REACH_M = 500.0  # An area that agrees is worth more than coordinates in whole minutes.
_MISFIT_PER_REACH = 0.1  # Going the coordinates' whole error further must make the area this much more alike.


@dataclass(frozen=True)
class Located:
    """A point on its river. `other_km2` is the catchment of another river that it may stand for."""

    given_xy: tuple[float, float]
    cell: tuple[int, int]
    km2: float
    moved_m: float
    stated_km2: float | None = None
    other_km2: float | None = None
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class _Nearby:
    """The stream cells around a point, from the nearest."""

    cells: Array
    distance_m: Array
    km2: Array
    first: Array  # The run of the drainage's numbers that is each one's catchment.
    end: Array

    def on_river_of(self, index: int) -> Array:
        """Whether each cell is above or below this one, and has at least half of the greater catchment."""
        is_above = (self.first[index] <= self.first) & (self.first < self.end[index])
        is_below = (self.first <= self.first[index]) & (self.first[index] < self.end)
        return np.asarray((is_above & (2 * self.km2 > self.km2[index])) | (is_below & (self.km2 < 2 * self.km2[index])))


def _streams_near(xy: Array, reach_m: float, drainage: Drainage) -> _Nearby:
    frame = drainage.frame
    centre, reach = np.array(frame.cell_at(xy)), int(reach_m / frame.cell_m) + 1
    low, high = np.clip(centre - reach, 0, frame.shape), np.clip(centre + reach + 1, 0, frame.shape)
    rows, cols = np.divmod(drainage.streams[drainage.streams_within(low, high)], frame.shape[1])
    distance_m = np.hypot(*(frame.centres(rows, cols) - xy).T)
    nearest = np.argsort(np.round(distance_m, 6), kind="stable")[: np.count_nonzero(distance_m <= reach_m)]
    rows, cols = rows[nearest], cols[nearest]
    first, count = drainage.order[rows, cols].astype(int), drainage.count[rows, cols].astype(int)
    return _Nearby(np.column_stack([rows, cols]), distance_m[nearest], count * frame.cell_km2, first, first + count)


def _by_stated_area(xy: Array, stated_km2: float, reach_m: float, drainage: Drainage) -> Located | None:
    near = _streams_near(xy, max(reach_m, _STATED_REACH_M), drainage)
    misfit = np.abs(np.log(near.km2 / stated_km2))
    is_alike = misfit <= np.log(LIKE_STATED)
    if not is_alike.any():
        return None
    best = int(np.where(is_alike, misfit + _MISFIT_PER_REACH * near.distance_m / reach_m, np.inf).argmin())
    return _located(xy, near, best, stated_km2)


def _located(
    xy: Array, near: _Nearby, index: int, stated_km2: float | None, other: int | None = None, *notices: Notice
) -> Located:
    row, col = near.cells[index].tolist()
    other_km2 = None if other is None else float(near.km2[other])
    km2, moved_m = float(near.km2[index]), float(near.distance_m[index])
    return Located((float(xy[0]), float(xy[1])), (row, col), km2, moved_m, stated_km2, other_km2, notices)


def _rival(near: _Nearby, chosen: int, is_rill: Array) -> int | None:
    """For a point on no stream: the nearest other river that is closer to it, or is of a like size."""
    differs = np.abs(near.km2 / near.km2[chosen] - 1) > SAME_AREA
    is_own = near.on_river_of(chosen)
    is_closer = near.distance_m < near.distance_m[chosen]
    is_rival = differs & ~is_rill & ~is_own & (is_closer | (near.km2 >= _RIVAL_SHARE * near.km2[chosen]))
    return int(is_rival.argmax()) if is_rival.any() else None


def _told_of(near: _Nearby, chosen: int, other: int) -> Notice:
    text = (
        "The point lies near two rivers. If it stands for the other, move it there, or give its catchment: "
        "catchment_km2 under places, and true_catchment_km2 for a site or in places_file."
    )
    detail = (
        f"It has the one of {rounded(near.km2[chosen])} km². "
        f"One of {rounded(near.km2[other])} km² is {near.distance_m[other]:.0f} m from it."
    )
    return Notice("catchment_uncertain", text, detail)


def locate(xy: Array, drainage: Drainage, stated_km2: float | None = None) -> Located | None:
    """None if no stream is near."""
    cell_m = drainage.frame.cell_m
    reach_m = _ERROR_M + _ERROR_CELLS * cell_m
    if stated_km2 and (found := _by_stated_area(xy, stated_km2, reach_m, drainage)):
        return found
    near = _streams_near(xy, reach_m, drainage)
    if not len(near.km2) and (cell := drainage.nearest_stream(xy)):  # On coarse cells, that looks further.
        near = _streams_near(xy, float(np.hypot(*(drainage.frame.centres(*cell) - xy))) + 1e-6, drainage)
    if not len(near.km2):
        return None

    main = int(near.on_river_of(int(near.km2.argmax())).argmax())
    is_rill = near.km2 < min(_RILL_KM2, _RILL_SHARE * near.km2[main])
    is_on = near.distance_m <= max(_ON_STREAM_M, _ON_STREAM_CELLS * cell_m)
    is_on_stream = bool(is_on.any())
    # Of streams that run side by side under the point, it is on the largest.
    own = int(near.on_river_of(int(np.argmax(near.km2 * is_on))).argmax())
    is_far_smaller = _FAR_LARGER * near.km2[own] <= near.km2[main]
    if stated_km2:  # No river has that area, as where the DEM cuts the catchment.
        is_nearest_alike = abs(np.log(near.km2[own] / stated_km2)) < abs(np.log(near.km2[main] / stated_km2))
        return _located(xy, near, own if is_nearest_alike or not is_far_smaller else main, stated_km2)
    if is_on_stream and not is_rill[own]:
        if is_far_smaller:
            return _located(xy, near, own, None, main, _told_of(near, own, main))
        return _located(xy, near, own, None)
    if (other := _rival(near, main, is_rill)) is not None:
        return _located(xy, near, main, None, other, _told_of(near, main, other))
    if is_on_stream:
        text = "The point lay on a rill, and was moved to the river beside it. To keep the rill, give its catchment."
        areas = f"from {rounded(near.km2[own])} km² to {rounded(near.km2[main])} km²"
        detail = f"It went {near.distance_m[main]:.0f} m, {areas}."
        return _located(xy, near, main, None, None, Notice("point_moved", text, detail))
    return _located(xy, near, main, None)
