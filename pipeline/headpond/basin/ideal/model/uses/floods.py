"""Flood damage, by what passes a dam site and by the flow through a region."""

from typing import Any

import numpy as np

from headpond.basin import network
from headpond.basin.ideal.model.base import Model
from headpond.basin.problem import Region


def add(model: Model) -> None:
    basin = model.basin
    for name, site in model.sites.items():
        if site.storage and basin.timeline.keeps_pool.any() and basin.harmed & set(network.below(basin, name)):
            _keep_pool(model, name, site.storage)
    # Damage by release is price × Q_t in the steps of a design flood, each weighted by its chance.
    for name, per_m3 in basin.release_damage_per_m3.items():
        weights = per_m3 * basin.timeline.damage_weight * basin.timeline.in_flood
        _damage(model, model.yearly(model.passing[name], weights))
    for name, region in basin.regions.items():
        if region.in_objective:
            _flood_region(model, name, region)


def _keep_pool(model: Model, name: str, storage: list[Any]) -> None:
    """No operator knows in which year a flood will come, so the room that it finds is there in every flood season.

    flood_pool:  S_t+1 ≤ top in each step of the season, and S_t+1 = top just before a design flood
    """
    timeline = model.basin.timeline
    top = model.variable("flood_top", name)
    rules = []
    for t in np.flatnonzero(timeline.keeps_pool):
        flood_follows = t + 1 < len(timeline) and timeline.in_flood[t + 1]
        rules.append(storage[t + 1] == top if flood_follows else storage[t + 1] <= top)
    model.require("flood_pool", name, rules)


def _flood_region(model: Model, name: str, region: Region) -> None:
    """The damage is a price on each m³ above the safe flow.

    above_safe_flow:  excess_t ≥ flow_t − safe flow_t, and excess_t ≥ 0
    """
    steps = np.flatnonzero(region.applies)
    flow = model.flow[region.at]
    excess = dict(zip(steps, model.variables("excess_flow", name, len(steps)), strict=True))
    model.require("above_safe_flow", name, [excess[t] >= flow[t] - float(region.safe_mcm[t]) for t in steps])
    weights = region.damage_per_m3 * model.basin.timeline.damage_weight
    _damage(model, model.yearly([excess.get(t, 0.0) for t in model.each_step], weights))


def _damage(model: Model, amount: Any) -> None:
    model.gain(-amount)
    model.count("flood_damage", amount)
