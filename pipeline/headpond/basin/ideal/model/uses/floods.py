"""Flood damage, by what passes a dam site and by the flow through a region."""

from typing import Any

import numpy as np

from headpond.basin import network
from headpond.basin.ideal.model.base import Model


def _keep_pool(model: Model, name: str, storage: list[Any]) -> None:
    """No operator knows in which year a flood will come, so the room that it finds is there in every flood season."""
    timeline = model.basin.timeline
    season = np.flatnonzero(timeline.keeps_pool)
    struck = [t for t in season if t + 1 < len(timeline) and timeline.in_flood[t + 1]]
    top = model.variable("flood_top", name)
    model.require("flood_pool", name, [storage[t + 1] == top if t in struck else storage[t + 1] <= top for t in season])


def add(model: Model) -> None:
    for name, site in model.sites.items():
        if (
            site.storage
            and model.basin.timeline.keeps_pool.any()
            and model.basin.harmed & set(network.below(model.basin, name))
        ):
            _keep_pool(model, name, site.storage)
    basin, weight = model.basin, model.basin.timeline.damage_weight
    for name, per_m3 in basin.release_damage_per_m3.items():
        _damage(model, model.yearly(model.passing[name], per_m3 * weight * basin.timeline.in_flood))
    for name, region in basin.regions.items():
        if region.in_objective:
            steps, flow = np.flatnonzero(region.applies), model.flow[region.at]
            excess = dict(zip(steps, model.variables("excess_flow", name, len(steps)), strict=True))
            model.require("above_safe_flow", name, [excess[t] >= flow[t] - float(region.safe_mcm[t]) for t in steps])
            _damage(model, model.yearly([excess.get(t, 0.0) for t in model.each_step], region.damage_per_m3 * weight))


def _damage(model: Model, amount: Any) -> None:
    model.gain(-amount)
    model.count("flood_damage", amount)
