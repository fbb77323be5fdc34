"""Flood damage, by what passes a dam site and by the flow through a region."""

from typing import Any

import numpy as np

from headpond.basin.model.base import Model


def add(model: Model) -> None:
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
