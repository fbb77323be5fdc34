"""Finds dam sites: a quick estimate at points along every stream, then a full survey of the most promising."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from headpond.config.sites import Costs
from headpond.config.terrain import Suggest
from headpond.errors import InputError
from headpond.terrain.drainage import Drainage, routing_heights
from headpond.terrain.grid import Grid
from headpond.terrain.impacts import first_touch, shapes_in
from headpond.terrain.kernels import COL_STEP, ROW_STEP, compiled
from headpond.terrain.shapes import DamShape
from headpond.terrain.survey import TOO_SHORT, survey_site
from headpond.terrain.tables import tabulate
from headpond.units import Array

_HEIGHTS, _DIRECTIONS = 8, 16
_MOST_POINTS = 150_000
_SURVEYS_PER_SITE = 6  # Neighbours that are surveyed before the best of them is kept.


@dataclass(frozen=True)
class Suggestion:
    """An axis in the grid's CRS, with the figures of its best height."""

    line: Any
    xy: Array
    score: float
    figures: dict[str, Any]


@compiled
def _pool_estimate(ground: Array, pointer: Array, row: int, col: int, levels: Array) -> tuple[Array, Array]:
    """Cells and cell-metres of water at each level, among the cells that drain through one."""
    cells, volume = np.zeros(len(levels)), np.zeros(len(levels))
    waiting = [(row, col, 0)]
    while waiting:
        r, c, first = waiting.pop()
        while first < len(levels) and not ground[r, c] < levels[first]:
            first += 1
        if first == len(levels):
            continue
        cells[first] += 1
        volume[first] += ground[r, c]
        for way in range(8):
            above_r, above_c = r - ROW_STEP[way], c - COL_STEP[way]
            if 0 <= above_r < ground.shape[0] and 0 <= above_c < ground.shape[1] and pointer[above_r, above_c] == way:
                waiting.append((above_r, above_c, first))
    return np.cumsum(cells), np.cumsum(cells) * levels - np.cumsum(volume)


@compiled
def _side(
    ground: Array, row: int, col: int, angle: float, crests: Array, reach: float, width: float, slope: float
) -> tuple[Array, Array]:
    """From the river along a ray: the distance in cells to each crest level, and the fill on the way."""
    spans, fills, reached, distance = np.full(len(crests), np.inf), np.zeros(len(crests)), 0, 0.25
    while reached < len(crests) and distance <= reach:
        y, x = row + distance * np.sin(angle), col + distance * np.cos(angle)
        r, c = int(np.floor(y)), int(np.floor(x))
        if r < 0 or c < 0 or r + 1 >= ground.shape[0] or c + 1 >= ground.shape[1]:
            break
        top = ground[r, c] + (x - c) * (ground[r, c + 1] - ground[r, c])
        height = top + (y - r) * (ground[r + 1, c] + (x - c) * (ground[r + 1, c + 1] - ground[r + 1, c]) - top)
        if np.isnan(height):
            break
        while reached < len(crests) and height >= crests[reached]:
            spans[reached] = distance
            reached += 1
        for index in range(reached, len(crests)):
            fills[index] += 0.5 * (crests[index] - height) * (width + slope * (crests[index] - height))
        distance += 0.5
    return spans, fills


@compiled
def _estimate(
    ground: Array,
    pointer: Array,
    points: Array,
    heights: Array,
    reach: float,
    shape: tuple[float, float, float],
    land: float,
) -> Array:
    """For each point: the best storage ÷ (fill + land × area), its direction, and the crest's two lengths, in cells."""
    found = np.zeros((len(points), 4))
    for index in range(len(points)):
        row, col = points[index]
        levels = ground[row, col] + heights
        cells, volume = np.zeros(0), np.zeros(0)
        for direction in range(_DIRECTIONS):
            angle = np.pi * direction / _DIRECTIONS
            ahead, fill = _side(ground, row, col, angle, levels + shape[0], reach, shape[1], shape[2])
            if ahead[0] > reach:
                continue
            back, more = _side(ground, row, col, angle + np.pi, levels + shape[0], reach, shape[1], shape[2])
            highest = int((ahead + back <= reach).sum()) - 1
            if highest >= len(cells):
                cells, volume = _pool_estimate(ground, pointer, row, col, levels[: highest + 1])
            for level in range(highest + 1):
                score = volume[level] / (fill[level] + more[level] + land * cells[level] + 1e-9)
                if score > found[index, 0]:
                    found[index] = score, angle, ahead[highest], back[highest]
    return found


def _land_as_fill(config: Suggest, costs: Costs) -> float:
    """The m³ of fill that cost as much as a flooded m²."""
    per_m3 = costs.fill_per_m3 * (1 + costs.spillway_share) * (1 + costs.owner_share)
    return costs.land_per_ha / 1e4 / max(per_m3, 1e-9) if config.rank_by == "cost" else 0.0


def _candidates(
    grid: Grid, drainage: Drainage, config: Suggest, costs: Costs, excluded: Array, clipped: bool
) -> Iterator[tuple[Array, Array]]:
    """Points on the rivers and lines through them, the most promising first."""
    frame = drainage.frame
    least, most = (
        max(config.min_catchment_km2 / frame.cell_km2, drainage.stream_cells),
        (config.max_catchment_km2 or np.inf) / frame.cell_km2,
    )
    rows, cols = np.nonzero((drainage.count >= least) & (drainage.count <= most))
    numbers = drainage.order[rows, cols]
    keep = np.searchsorted(drainage.edge_order, numbers) == np.searchsorted(
        drainage.edge_order, numbers + drainage.count[rows, cols]
    )
    keep |= clipped
    x, y = frame.centres(rows, cols).T
    if config.within:
        keep &= shapely.contains_xy(
            shapely.union_all(shapely.make_valid(shapes_in(config.within, "Polygon", frame.crs))), x, y
        )
    keep &= ~shapely.contains_xy(shapely.union_all(excluded), x, y)
    points = np.column_stack([rows, cols])[keep][:: int(keep.sum()) // _MOST_POINTS + 1]
    heights = np.unique(np.geomspace(config.min_height_m, config.max_height_m, _HEIGHTS))
    shape, land = (
        (costs.freeboard_m, costs.crest_width_m, costs.side_slope),
        _land_as_fill(config, costs) * frame.cell_m,
    )
    found = _estimate(
        routing_heights(grid),
        np.array(drainage.pointer),
        points,
        heights,
        config.max_crest_m / frame.cell_m,
        shape,
        land,
    )
    for index in np.argsort(-found[:, 0], kind="stable")[: np.count_nonzero(found[:, 0])]:
        _, angle, ahead, back = found[index]
        centre, heading = points[index, ::-1] + 0.5, np.array([np.cos(angle), np.sin(angle)])
        # A cell more at each end, so that the water cannot slip round it.
        yield frame.to_map(centre), frame.to_map([centre - (back + 1) * heading, centre + (ahead + 1) * heading])


def _surveyed(
    xy: Array,
    ends: Array,
    grid: Grid,
    drainage: Drainage,
    config: Suggest,
    costs: Costs,
    excluded: Array,
    clipped: bool,
) -> Suggestion | None:
    line = shapely.LineString(ends)
    survey = survey_site(line, grid.frame.crs, grid, drainage, config.max_height_m)
    if (
        survey.status != "ok"
        or survey.pool is None
        or survey.catchment is None
        or survey.above_water
        or line.intersects(excluded).any()
    ):
        return None
    catchment_km2 = survey.catchment.cells * drainage.frame.cell_km2
    if (survey.catchment.edge_cells and not clipped) or not config.min_catchment_km2 <= catchment_km2 <= (
        config.max_catchment_km2 or np.inf
    ):
        return None
    if touch := first_touch(survey.pool, excluded):
        survey = replace(survey, limit=touch)
        if touch.level_m < survey.bed_m + config.min_height_m:
            return None
    rows = tabulate(survey, 1.0, DamShape(costs.freeboard_m, costs.crest_width_m, costs.side_slope)).rows
    assert rows is not None
    top_m = rows["height_m"].max()
    rows = rows[
        (rows["height_m"] >= config.min_height_m - 1e-6) & (rows["crest_length_m"].cummax() <= config.max_crest_m)
    ]
    if rows.empty:
        return None
    scores = rows["volume_mcm"] * 1e6 / (rows["fill_m3"] + _land_as_fill(config, costs) * rows["area_km2"] * 1e6)
    best = rows.loc[scores.idxmax()]
    cost = (
        best["fill_m3"] * costs.fill_per_m3 * (1 + costs.spillway_share) * (1 + costs.owner_share)
        + best["area_km2"] * 100 * costs.land_per_ha
    )
    figures = {
        "max_height_m": float(rows["height_m"].max())
        if touch or rows["height_m"].max() < top_m
        else config.max_height_m,
        "catchment_km2": catchment_km2,
        "best_height_m": best["height_m"],
        "best_storage_mcm": best["volume_mcm"],
        "storage_per_fill": best["volume_mcm"] * 1e6 / best["fill_m3"],
        "cost_per_m3": cost / max(best["volume_mcm"] * 1e6, 1e-9),
        "note": " ".join(note for note in survey.notes if TOO_SHORT not in note),
    }
    return Suggestion(line, xy, float(scores.max()), figures)


def _spaced(found: list[Suggestion], config: Suggest) -> list[Suggestion]:
    kept: list[Suggestion] = []
    for site in sorted(found, key=lambda site: -site.score):
        if not shapely.dwithin(site.line, [other.line for other in kept], max(config.spacing_m, 1e-6)).any():
            kept.append(site)
    return kept[: config.count]


def suggest_sites(
    grid: Grid, drainage: Drainage, config: Suggest, costs: Costs, clipped_to_basin: bool = False
) -> list[Suggestion]:
    """The best well-separated axes, best first. Each has been surveyed as a run would survey it."""
    excluded = (
        shapely.make_valid(shapes_in(config.exclude, "Polygon", grid.frame.crs))
        if config.exclude
        else np.array([], dtype=object)
    )
    found: list[Suggestion] = []
    passed, areas, wanted = np.empty((0, 2)), 0, 2 * config.count + 20
    budget = 12 * _SURVEYS_PER_SITE * wanted
    for xy, ends in _candidates(grid, drainage, config, costs, excluded, clipped_to_basin):
        near = int((np.hypot(*(passed - xy).T) < max(config.spacing_m, grid.frame.cell_m)).sum())
        if near >= _SURVEYS_PER_SITE:
            continue
        if site := _surveyed(xy, ends, grid, drainage, config, costs, excluded, clipped_to_basin):
            found.append(site)
            passed, areas = np.vstack([passed, xy]), areas + (near == 0)
        if areas >= wanted or (budget := budget - 1) == 0:
            break
    if not found:
        raise InputError(
            "the search for sites",
            "no valley passes the filters",
            "Lower the least catchment or height, or allow a longer crest.",
        )
    return _spaced(found, config)
