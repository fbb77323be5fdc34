"""The design floods as steps of the plan, with each node's share of their water."""

import numpy as np

from headpond.config.hydrology import Hydrology
from headpond.errors import InputError
from headpond.hydrology.floods.strikes import Strike, place_floods
from headpond.hydrology.river import River, catchments_km2, links, mouths, require_node
from headpond.hydrology.timeline import Timeline, make_timeline, strikes_in_order
from headpond.names import in_words
from headpond.notices import Notice
from headpond.units import Array


def _flood_shares(river: River, at: str | None, harmed: tuple[str, ...], notices: list[Notice]) -> dict[str, float]:
    """The share of a flood that each node brings, by its area. Other rivers bring none."""
    mouth, areas_km2 = mouths(links(river)), catchments_km2(river)
    if at is not None:
        require_node(river, at, "hydrology.floods")
    outlets = {mouth[at]} if at else {mouth[name] for name in harmed if name in mouth} or set(mouth.values())
    area_km2 = areas_km2[at] if at else sum(areas_km2[outlet] for outlet in sorted(outlets))
    if not area_km2:
        raise InputError(
            "hydrology.floods", "floods are shared by area, but no node has one", "Give the nodes their local_km2."
        )
    if len(outlets) > 1 and harmed:
        text = (
            f"The design floods are shared by area among the separate rivers that end at {in_words(sorted(outlets))}. "
            "If they are of one river, give each its `at`."
        )
        notices.append(Notice("flood_shared", text))
    return {name: reach.local_km2 / area_km2 * (mouth[name] in outlets) for name, reach in river.items()}


def _flood_notices(config: Hydrology, strikes: list[Strike]) -> list[Notice]:
    notices, unplaced = [], [flood for flood in config.floods if flood.years is None]
    for flood in unplaced:
        if sum(other.at == flood.at for other in unplaced) == 1:
            text = (
                f"The {flood.return_years:g}-year flood stands alone, so the expected damage leaves out all that are "
                "smaller or larger. List another, and Headpond takes the whole frequency curve."
            )
            notices.append(Notice("flood_weighted", text))
    if not config.flood_months and any("after_month" not in flood.model_fields_set for flood in config.floods):
        text = (
            "Floods are assumed to come only at the end of June, so no room is kept for them in any other month. Give "
            "each flood its after_month, and the whole season as hydrology.flood_months."
        )
        notices.append(Notice("assumed_flood_season", text))
    slots = [(s.year, s.flood.after_month, s.flood.at) for s in strikes if s.flood.years is None]
    if len(set(slots)) < len(slots):
        text = "The horizon has too few years for each design flood to strike alone. Lengthen it."
        notices.append(Notice("flood_weighted", text))
    return notices


def with_floods(
    config: Hydrology,
    river: River,
    months: Timeline,
    local_m3s: dict[str, Array],
    harmed: tuple[str, ...],
    notices: list[Notice],
) -> tuple[Timeline, dict[str, Array]]:
    shares = {flood.at: _flood_shares(river, flood.at, harmed, notices) for flood in config.floods}
    flow_m3s = np.zeros((months.years, 12))
    for name in (name for name in river if any(own[name] for own in shares.values())):
        flow_m3s[months.year, months.month] += local_m3s[name]
    strikes = strikes_in_order(place_floods(config.floods, flow_m3s), int(months.month[0]))
    notices += _flood_notices(config, strikes)
    timeline = make_timeline(months.years, months.first_month, config.month_hours, strikes, config.flood_months)
    places, by_step = [strike.flood.at for strike in strikes for _ in strike.flood.shape], {}
    for name in river:
        by_step[name] = local_m3s[name][timeline.period]
        by_step[name][timeline.in_flood] = timeline.flood_m3s[timeline.in_flood] * [shares[at][name] for at in places]
    return timeline, by_step
