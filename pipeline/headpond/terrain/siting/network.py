"""The catchments stage: each site's and place's total and local area, and which lies downstream of which."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from headpond.errors import InputError
from headpond.names import rounded
from headpond.notices import Notice
from headpond.terrain.drainage.catchment import Catchment
from headpond.terrain.drainage.points import Located
from headpond.terrain.drainage.rerouting import Reroutings
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.engines.builtin import NumberedWatersheds
from headpond.terrain.engines.choice import ENGINES
from headpond.terrain.engines.engine import Watersheds
from headpond.terrain.pools.tables import SiteTable
from headpond.terrain.siting.doubts import (
    NOTABLE_SHARE,
    axis_doubt,
    closed_basin_doubt,
    in_unknown_part,
    other_km2,
    place_doubt,
    point_doubts,
)


@dataclass(frozen=True)
class Outlet:
    """A site or a place on the river. Its `downstream` and `local_km2` are among sites and places alike."""

    catchment: Catchment
    xy: tuple[float, float]
    total_km2: float
    local_km2: float
    downstream: str | None
    cut: bool
    notices: tuple[Notice, ...] = ()
    other_km2: float | None = None  # What its catchment may be instead, if that is in doubt.
    is_area_whole: bool = True  # Unlike `cut`, this heeds no flow that is given.


@dataclass(frozen=True)
class Network:
    """Outlets from upstream to downstream, and for each site the next site and its area below other sites."""

    outlets: dict[str, Outlet] = field(default_factory=dict)
    next_site: dict[str, str | None] = field(default_factory=dict)
    site_local_km2: dict[str, float] = field(default_factory=dict)
    watersheds: Watersheds = field(default_factory=NumberedWatersheds)


def _next_down(catchments: dict[str, Catchment]) -> dict[str, str | None]:
    """For each, the first of the later ones whose catchment holds its river or, on one river, most of its water."""
    names, listed = list(catchments), list(catchments.values())
    numbers, main_cells = np.array([c.main_number for c in listed]), np.array([c.main_cells for c in listed])
    below: dict[str, str | None] = dict.fromkeys(names)
    for index in reversed(range(len(names))):
        lower = listed[index]
        held = lower.holds(numbers[:index])
        starts = lower.bounds[::2]
        overlaps = np.searchsorted(starts, numbers[:index]) < np.searchsorted(starts, (numbers + main_cells)[:index])
        for upper in np.flatnonzero(~held & overlaps):
            held[upper] = lower.shared_cells(listed[upper]) > listed[upper].cells / 2
        for upper in np.flatnonzero(held):
            below[names[upper]] = names[index]
    return below


def _in_river_order(catchments: dict[str, Catchment], sites: set[str]) -> dict[str, Catchment]:
    """Upstream first. A place in a dam's own cell counts as below the dam.

    An axis that spans a second river can catch more than the next one down its main river. It then counts as the
    lower of the two, so that each gets its own water.
    """
    ranks = {name: (c.main_cells, name not in sites, c.cells, name) for name, c in catchments.items()}
    while True:
        ordered = {name: catchments[name] for name in sorted(catchments, key=ranks.__getitem__)}
        swapped = False
        for upper, lower in _next_down({name: c for name, c in ordered.items() if name in sites}).items():
            if lower is not None and ordered[upper].cells > (1 + NOTABLE_SHARE) * ordered[lower].cells:
                ranks[upper], swapped = (ranks[lower][0], *ranks[upper][1:]), True
        if not swapped:
            return ordered


def _feeders(below: dict[str, str | None]) -> dict[str, list[str]]:
    feeders: dict[str, list[str]] = {name: [] for name in below}
    for name, lower in below.items():
        if lower is not None:
            feeders[lower].append(name)
    return feeders


def _local_km2(below: dict[str, str | None], totals_km2: dict[str, float]) -> tuple[dict[str, float], dict[str, float]]:
    """The area that each adds to the river, and the sum of those down to it, which overlapping axes can swell."""
    local_km2, summed_km2 = {}, dict[str, float]()
    for name, feeders in _feeders(below).items():
        above_km2 = sum(summed_km2[feeder] for feeder in feeders)
        local_km2[name], summed_km2[name] = max(totals_km2[name] - above_km2, 0.0), max(totals_km2[name], above_km2)
    return local_km2, summed_km2


def _totals_km2(
    catchments: dict[str, Catchment],
    below: dict[str, str | None],
    sites: set[str],
    true_km2: dict[str, float],
    watersheds: Watersheds,
    cell_km2: float,
) -> dict[str, float]:
    """A site's own cells, and whatever a true area upstream adds to those of the DEM."""
    totals_km2, added_km2 = dict[str, float](), dict[str, float]()
    for name, feeders in _feeders(below).items():
        catchment, above_km2 = catchments[name], sum(totals_km2[feeder] for feeder in feeders)
        inherited_km2 = sum(added_km2[feeder] for feeder in feeders)
        dem_km2 = watersheds.cells(catchment) * cell_km2
        if name not in sites:  # A place just below a dam also gets the hillsides that drain across the axis.
            own_cells = watersheds.cells(catchment, [catchments[feeder] for feeder in feeders])
            dem_km2 = own_cells * cell_km2 + above_km2 - inherited_km2
        totals_km2[name] = true_km2.get(name, dem_km2 + inherited_km2)
        added_km2[name] = totals_km2[name] - dem_km2
        if name in true_km2 and totals_km2[name] < above_km2 - 1e-9:
            raise InputError(
                f"site or place '{name}'",
                f"its true catchment of {totals_km2[name]:g} km² is less than that of {', '.join(feeders)} above it, "
                f"which is {above_km2:.4g} km² with the areas that are stated there or upstream",
                "Correct the areas.",
            )
    return totals_km2


def _is_cut(
    catchment: Catchment, known: list[Catchment], clipped: bool, drainage: Drainage
) -> tuple[bool, list[Notice]]:
    """Whether the DEM's edge or a void may cut it, outside the parts whose area or flow is `known`."""
    if clipped:
        return False, []
    if (void := catchment.doubtful_void(drainage)) and in_unknown_part(drainage.order[void.cells], known):
        place = drainage.frame.place(drainage.frame.centres(*void.cells).mean(axis=0))
        return True, [Notice("void_on_divide", "A void in the DEM lies on its divide.", f"It is at {place}.")]
    return catchment.reaches_edge(drainage, known), []


def _known_parts(
    catchments: dict[str, Catchment], below: dict[str, str | None], given: Collection[str]
) -> dict[str, list[Catchment]]:
    """The parts of each catchment whose area or flow is given."""
    known: dict[str, list[Catchment]] = {}
    for name, feeders in _feeders(below).items():
        known[name] = [catchments[name]] if name in given else [part for feeder in feeders for part in known[feeder]]
    return known


def areas_of(
    catchments: dict[str, Catchment],
    sites: set[str],
    true_km2: dict[str, float],
    gauged: Collection[str],
    clipped_to_basin: bool,
    drainage: Drainage,
) -> tuple[dict[str, float], set[str], set[str]]:
    """As `link_catchments` would find them: the total km², those that fall short, and those whose flow is unknown."""
    catchments = _in_river_order(catchments, sites)
    below = _next_down(catchments)
    totals_km2 = _totals_km2(catchments, below, sites, true_km2, NumberedWatersheds(), drainage.frame.cell_km2)

    def cut_outside(given: Collection[str]) -> set[str]:
        known = _known_parts(catchments, below, given)
        return {name for name, own in catchments.items() if _is_cut(own, known[name], clipped_to_basin, drainage)[0]}

    return totals_km2, cut_outside(true_km2), cut_outside({*true_km2, *gauged})


def link_catchments(
    drainage: Drainage,
    tables: dict[str, SiteTable],
    true_km2: dict[str, float],
    axes_name: str = "axes",
    gauged: tuple[str, ...] = (),
    places: dict[str, Located] | None = None,
    clipped_to_basin: bool = False,
    engine: str = "builtin",
    folder: Path = Path(),
    reroutings: Reroutings | None = None,
) -> Network:
    """`gauged` names the sites whose inflow is given, which a cut catchment cannot mislead.

    The `folder` is for the `engine`'s files. Each catchment is set beside those of the `reroutings`.
    """
    _require_usable(tables, axes_name)
    frame, sites = drainage.frame, set(tables)
    catchments = {name: table.survey.catchment for name, table in tables.items() if table.survey.catchment}
    points = {name: table.survey.point for name, table in tables.items() if table.survey.point}
    for name, place in (places or {}).items():
        if name in sites:
            raise InputError(axes_name, f"'{name}' also names a place, in places or places_file", "Rename one of them.")
        catchments[name], points[name] = Catchment.of_cell(drainage, place.cell), place
        true_km2 = true_km2 | ({name: place.stated_km2} if place.stated_km2 else {})
    catchments = _in_river_order(catchments, sites)
    below = _next_down(catchments)
    watersheds = ENGINES[engine].delineate(drainage, list(catchments.values()), folder)
    totals_km2 = _totals_km2(catchments, below, sites, true_km2, watersheds, frame.cell_km2)
    local_km2, summed_km2 = _local_km2(below, totals_km2)
    known = _known_parts(catchments, below, {*true_km2, *gauged})
    known_areas = _known_parts(catchments, below, true_km2)
    outlets = {}
    for name, feeders in _feeders(below).items():
        catchment, given = catchments[name], name in true_km2 or name in gauged
        cut, notices = _is_cut(catchment, known[name], clipped_to_basin, drainage)
        found = [closed_basin_doubt(catchment, known[name], drainage)]
        if reroutings and not given and not cut and name in sites:
            found.append(axis_doubt(tables[name].survey, totals_km2[name], reroutings, drainage))
        elif reroutings and not given and not cut:
            found.append(place_doubt(catchment, totals_km2[name], reroutings, drainage))
        doubts = point_doubts(points[name], catchment, drainage) if name in points else []
        doubts += filter(None, found)
        notices += [doubt.notice for doubt in doubts]
        if summed_km2[name] > (1 + NOTABLE_SHARE) * totals_km2[name]:
            text = "Its catchment overlaps those of the sites above it. Study these axes in separate runs."
            detail = f"With {', '.join(feeders)}, a plan would give it the water of {rounded(summed_km2[name])} km²."
            notices.append(Notice("overlapping_catchments", text, detail))
        xy = tuple(frame.centres(*catchment.outlets[0]))
        areas_km2, other = (totals_km2[name], local_km2[name]), other_km2(totals_km2[name], doubts)
        is_short = _is_cut(catchment, known_areas[name], clipped_to_basin, drainage)[0] if gauged else cut
        outlets[name] = Outlet(catchment, xy, *areas_km2, below[name], cut, tuple(notices), other, not is_short)
    next_site = _next_down({name: catchment for name, catchment in catchments.items() if name in sites})
    return Network(outlets, next_site, _local_km2(next_site, totals_km2)[0], watersheds)


def _require_usable(tables: dict[str, SiteTable], source: str) -> None:
    """A run needs one site with a pool or, failing that, a valley whose catchment it can report."""
    if not any(table.survey.status in ("ok", "no_storage") for table in tables.values()):
        faults = "".join(
            f"\n  {name}: {t.survey.status}. {' '.join(map(str, t.survey.notices))}"
            for name, t in list(tables.items())[:20]
        )
        raise InputError(source, "no axis is usable", f"Mend at least one:{faults}")
