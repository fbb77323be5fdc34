"""Finds dam sites: a quick estimate at points along every stream, then a full survey of the most promising."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from headpond.config.costs import Costs
from headpond.config.sites import WEIR_HEIGHTS_M
from headpond.config.terrain import Suggest
from headpond.errors import InputError
from headpond.notices import Notice
from headpond.terrain.drainage.rerouting import Reroutings
from headpond.terrain.pools.band import lowered
from headpond.terrain.pools.impacts import first_touch, shapes_in
from headpond.terrain.pools.patch import Landscape
from headpond.terrain.pools.survey import Survey, survey_site
from headpond.terrain.pools.tables import SiteTable, tabulate
from headpond.terrain.settings import DamShape
from headpond.terrain.siting.doubts import axis_doubt, closed_basin_doubt, other_km2
from headpond.terrain.siting.screening import screen_rivers
from headpond.threads import side_by_side
from headpond.units import Array

_SMALL_LAKE = 0.1  # Of a pool's area. A judgement.
_MOST_POINTS = 150_000  # Along the rivers. It bounds the time.
_HIGHEST_DAM_M = 1000.0  # The most that max_height_m allows.
_OTHER_WORKS = 1.0  # As a share of the fill's cost.
_SURVEYS_PER_SITE = 6  # Neighbours that are surveyed before the best of them is kept.
# A doubtful site keeps the share of its merit that the other catchment is of its own, between these. Judgements.
_LEAST_TRUST, _MOST_TRUST = 0.5, 0.9


@dataclass(frozen=True)
class Suggestion:
    """An axis in the grid's CRS, with the figures of its best height."""

    line: shapely.LineString
    score: float
    figures: dict[str, object]
    height_m: float  # The greatest that the filters allow.
    notices: tuple[Notice, ...]
    table: SiteTable | None = None  # After a full survey.
    waterway: shapely.LineString | None = None
    trust: float = 1.0  # What a doubtful catchment leaves of its merit.


Pricing = Callable[[SiteTable], tuple[Array, Array]]
"""The cost of each row in millions: its estimate, and that at the high end of the fill's band."""


@dataclass(frozen=True)
class Search:
    land: Landscape
    config: Suggest
    costs: Costs
    excluded: Array
    clipped_to_basin: bool
    price: Pricing | None = None
    quick: bool = False
    reroutings: Reroutings | None = None
    is_on_wider_cells: bool = False  # Than those that will measure the sites.

    @property
    def dam(self) -> DamShape:
        return DamShape.of(self.costs)

    @property
    def price_per_fill_m3(self) -> float:
        """With all the other works, roughly. It only chooses what is priced in full."""
        costs = self.costs
        others = _OTHER_WORKS if costs.spillway_share is None else costs.spillway_share
        return costs.fill_per_m3 * (1 + others) * (1 + costs.contingency) * (1 + costs.owner_share)

    @property
    def land_as_fill(self) -> float:
        """The m³ of fill that cost as much as a flooded m², if land counts."""
        return (
            self.costs.land_per_ha
            / 1e4
            / max(self.price_per_fill_m3, 1e-9)
            * (self.config.rank_by != "storage_per_fill")
        )


def new_search(
    land: Landscape,
    config: Suggest,
    costs: Costs,
    clipped_to_basin: bool,
    price: Pricing | None = None,
    reroutings: Reroutings | None = None,
) -> Search:
    excluded = (
        shapes_in(config.exclude, "Polygon", land.grid.frame.crs) if config.exclude else np.array([], dtype=object)
    )
    return Search(land, config, costs, shapely.make_valid(excluded), clipped_to_basin, price, reroutings=reroutings)


def river_points(search: Search, most: int = _MOST_POINTS) -> Array:
    """The rows and columns of the stream cells that pass the filters."""
    drainage, config = search.land.drainage, search.config
    frame, cells = drainage.frame, np.array(drainage.streams)
    numbers, counts = drainage.order.ravel()[cells], drainage.count.ravel()[cells]
    whole = np.searchsorted(drainage.edge_order, numbers) == np.searchsorted(drainage.edge_order, numbers + counts)
    km2 = counts * frame.cell_km2
    fits = (km2 >= config.min_catchment_km2) & (km2 <= (config.max_catchment_km2 or np.inf))
    points = np.column_stack(np.divmod(cells[fits & (whole | search.clipped_to_basin)], frame.shape[1]))
    x, y = frame.centres(*points.T).T
    keep = ~shapely.contains_xy(shapely.union_all(search.excluded), x, y)
    if config.within:
        keep &= shapely.contains_xy(
            shapely.union_all(shapely.make_valid(shapes_in(config.within, "Polygon", frame.crs))), x, y
        )
    return np.asarray(points[keep][:: int(keep.sum()) // most + 1])


def _candidates(search: Search) -> Iterator[tuple[Array, shapely.LineString]]:
    """Points on the rivers and lines through them, the most promising first."""
    frame, points = search.land.drainage.frame, river_points(search)
    found = screen_rivers(points, search.land, search.config, search.dam, search.land_as_fill)
    for index in np.argsort(-found[:, 0], kind="stable")[: np.count_nonzero(found[:, 0])]:
        _, angle, ahead, back = found[index]
        centre, heading = points[index, ::-1] + 0.5, np.array([np.cos(angle), np.sin(angle)])
        # A cell more at each end, so that the water cannot slip round it.
        ends = frame.to_map([centre - (back + 1) * heading, centre + (ahead + 1) * heading])
        yield frame.to_map(centre), shapely.LineString(ends)


def _measure(line: shapely.LineString, height_m: float, search: Search) -> Survey:
    grid, drainage, rivers = search.land.grid, search.land.drainage, search.land.rivers
    return survey_site(line, grid.frame.crs, grid, drainage, rivers, height_m, suggested_height_m=0, quick=search.quick)


def _survey(line: shapely.LineString, height_m: float, search: Search) -> Survey | None:
    """None unless the axis passes the filters."""
    return _passing(_measure(line, height_m, search), search)


def _is_on_a_lake(survey: Survey, search: Search) -> bool:
    """Merging cells evens out ripples, and so can make a flat. The DEM's own cells are left to judge a small one."""
    if survey.lake is None or survey.pool is None or survey.limit is None:
        return False
    pool_m2, _ = survey.pool.area_and_volume(np.array([survey.limit.level_m]))
    return not search.is_on_wider_cells or survey.lake.km2 > _SMALL_LAKE * pool_m2[0] / 1e6


def _passing(survey: Survey, search: Search) -> Survey | None:
    land, config = search.land, search.config
    if survey.status != "ok" or survey.catchment is None or _is_on_a_lake(survey, search) or survey.at_confluence:
        return None
    if shapely.intersects(survey.line, search.excluded).any():
        return None
    km2 = survey.catchment.cells * land.drainage.frame.cell_km2
    fits = config.min_catchment_km2 <= km2 <= (config.max_catchment_km2 or np.inf)
    return survey if fits and (search.clipped_to_basin or not survey.catchment.is_cut(land.drainage)) else None


def _doubted(site: Suggestion, survey: Survey, search: Search) -> Suggestion:
    """With any doubt of its catchment in its note, its confidence and its score."""
    assert survey.catchment is not None
    drainage = search.land.drainage
    km2 = survey.catchment.cells * drainage.frame.cell_km2
    found = [closed_basin_doubt(survey.catchment, (), drainage)]
    if search.reroutings:
        found.append(axis_doubt(survey, km2, search.reroutings, drainage))
    doubts = [doubt for doubt in found if doubt]
    notices, other = (*site.notices, *(doubt.notice for doubt in doubts)), other_km2(km2, doubts)
    trust = 1.0 if other is None else float(np.clip(other / km2, _LEAST_TRUST, _MOST_TRUST))
    confidence = site.figures["confidence"]
    about = {"confidence": confidence and lowered(str(confidence), km2, other), "note": " ".join(map(str, notices))}
    return replace(site, score=trust * site.score, figures=site.figures | about, notices=notices, trust=trust)


def suggested_weir(xy: Array, search: Search) -> Suggestion | None:
    """Through a point on a river. None unless it passes the filters."""
    land, height_m = search.land, WEIR_HEIGHTS_M[1]
    ground = land.grid, land.drainage, land.rivers
    options: dict[str, Any] = {"max_crest_m": search.config.max_crest_m, "suggested_height_m": 0, "may_be_weir": True}
    options["stated_km2"] = land.drainage.count[land.drainage.frame.cell_at(xy)] * land.drainage.frame.cell_km2
    survey = _passing(survey_site(shapely.Point(xy), land.grid.frame.crs, *ground, height_m, **options), search)
    if (
        survey is None
        or survey.line is None
        or survey.catchment is None
        or (survey.pool and first_touch(survey.pool, search.excluded))
    ):
        return None
    table, km2 = tabulate(survey, 1.0, search.dam), survey.catchment.cells * land.drainage.frame.cell_km2
    figures: dict[str, object] = {"max_height_m": height_m, "suggested_height_m": height_m, "catchment_km2": km2}
    figures["confidence"] = table.confidence
    site = Suggestion(survey.line.geoms[0], 0.0, figures, height_m, survey.notices, table=table)
    return _doubted(site, survey, search)


def _short_of_excluded(line: shapely.LineString, search: Search) -> tuple[shapely.LineString, Survey | None]:
    """The axis and its survey. If its pool would reach excluded land, it is cut down, so that no project can."""
    highest = _measure(line, _HIGHEST_DAM_M, search) if len(search.excluded) else None
    touch = first_touch(highest.pool, search.excluded) if highest and highest.pool else None
    if highest is None or highest.section is None or touch is None:
        return line, _survey(line, search.config.max_height_m, search)
    height_m = min(touch.level_m - search.costs.freeboard_m - highest.bed_m, search.config.max_height_m)
    if height_m < search.config.min_height_m:
        return line, None
    profile = highest.section.profile
    line = shapely.LineString(profile.xy[profile.stretch(highest.section.bed_index, touch.level_m)][[0, -1]])
    return line, _survey(line, height_m, search)


def _at_best_height(line: shapely.LineString, table: SiteTable, search: Search) -> Suggestion | None:
    """Heights are compared at the cautious end of their bands, or the best site would be the DEM's worst error."""
    rows, survey, config = table.rows, table.survey, search.config
    assert rows is not None and survey.catchment is not None
    land_cost = rows["area_km2"] * search.costs.land_per_ha / 1e4
    cost, cautious_cost = (
        rows[fill] * search.price_per_fill_m3 / 1e6 + land_cost for fill in ("fill_m3", "fill_high_m3")
    )
    if search.price and (config.rank_by == "cost" or not search.quick):
        cost, cautious_cost = search.price(table)
    rows = rows.assign(cost=cost, cautious_cost=cautious_cost)
    rows = rows[rows["crest_length_m"].cummax() <= config.max_crest_m]
    top_m, rows = rows["height_m"].max(), rows[rows["height_m"] >= config.min_height_m - 1e-6]
    rows = rows[~table.rests_on_hollow(rows["volume_mcm"].to_numpy())]
    if rows.empty:
        return None
    by_fill = config.rank_by == "storage_per_fill"
    scores = rows["volume_low_mcm"] / (
        rows["fill_high_m3"] / 1e6 if by_fill else rows["cautious_cost"].clip(lower=1e-12)
    )
    best = rows.loc[scores.idxmax()]
    storage_m3, low_m3 = (max(best[column] * 1e6, 1e-9) for column in ("volume_mcm", "volume_low_mcm"))
    top_m = round(float(top_m), 6)
    figures = {
        "max_height_m": top_m,
        "suggested_height_m": top_m,
        "catchment_km2": survey.catchment.cells * search.land.drainage.frame.cell_km2,
        "best_height_m": best["height_m"],
        "best_storage_mcm": best["volume_mcm"],
        "storage_per_fill": storage_m3 / best["fill_m3"],
        "cost_per_m3": 1e6 * best["cost"] / storage_m3,
        "cautious_storage_per_fill": low_m3 / best["fill_high_m3"],
        "cautious_cost_per_m3": 1e6 * best["cautious_cost"] / low_m3,
        "confidence": table.confidence,
    }
    site = Suggestion(line, float(scores.max()), figures, top_m, survey.notices, table=None if search.quick else table)
    return _doubted(site, survey, search)


def _suggestion(drawn: shapely.LineString, search: Search) -> Suggestion | None:
    line, survey = _short_of_excluded(drawn, search)
    return _at_best_height(line, tabulate(survey, 1.0, search.dam), search) if survey else None


def shortlist(search: Search) -> list[shapely.LineString]:
    """The most promising lines, a few in each valley, in the order of their quick surveys. None has been cut down."""
    config, found = search.config, list[tuple[float, shapely.LineString]]()
    passed, areas, wanted = np.empty((0, 2)), 0, 2 * config.count + 20
    budget = 12 * _SURVEYS_PER_SITE * wanted
    for xy, drawn in _candidates(search):
        near = int((np.hypot(*(passed - xy).T) < max(config.spacing_m, search.land.grid.frame.cell_m)).sum())
        if near >= _SURVEYS_PER_SITE:
            continue
        if site := _suggestion(drawn, replace(search, quick=True)):
            found.append((site.score, drawn))
            passed, areas = np.vstack([passed, xy]), areas + (near == 0)
        if areas >= wanted or (budget := budget - 1) == 0:
            break
    return [drawn for _, drawn in sorted(found, key=lambda scored: -scored[0])]


def _is_apart(line: shapely.LineString, others: list[shapely.LineString], config: Suggest) -> bool:
    return not shapely.dwithin(line, others, max(config.spacing_m, 1e-6)).any()


def _likely_next(
    lines: list[shapely.LineString], first: int, taken: list[shapely.LineString], wanted: int, config: Suggest
) -> list[int]:
    """The lines that would be kept, from this one on, if every survey passed. So they can be made side by side."""
    batch: list[int] = []
    for number in range(first, len(lines)):
        if len(taken) + len(batch) < wanted and _is_apart(lines[number], taken + [lines[n] for n in batch], config):
            batch.append(number)
    return batch


def best_sites(search: Search, lines: list[shapely.LineString]) -> list[Suggestion]:
    """The best well-separated axes of a `shortlist`, best first. Each has been surveyed as a run would survey it."""
    config, kept = search.config, list[Suggestion]()
    wanted = math.ceil(1.5 * config.count + 5)  # Some to spare, as the full survey changes their order.
    surveyed: dict[int, Suggestion | None] = {}
    for number, drawn in enumerate(lines):
        if len(kept) == wanted:
            break
        taken = [site.line for site in kept]
        if not _is_apart(drawn, taken, config):
            continue
        if number not in surveyed:
            batch = [own for own in _likely_next(lines, number, taken, wanted, config) if own not in surveyed]
            found = side_by_side(lambda own: _suggestion(lines[own], search), batch)
            surveyed |= zip(batch, found, strict=True)
        if site := surveyed[number]:
            kept.append(site)
    if not kept and config.rank_by != "cost_per_mwh":  # A weir may yet do.
        raise InputError(
            "the search for sites",
            "no valley passes the filters",
            "Lower the least catchment or height, or allow a longer crest.",
        )
    return sorted(kept, key=lambda site: -site.score)[: config.count]
