"""Dams: whether each is built, how large, what it costs, and the storage that it may hold."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from headpond.basin.ideal.model.base import Model, Relaxed, Site, Tangent, weighted_sum
from headpond.basin.ideal.model.envelopes import Derived
from headpond.basin.problem import Dam
from headpond.costs.curves import Curve, constant

AtSize = Callable[[Curve], Any]
_SMOOTH_REACH = 1.35  # A fit is trusted only this far from the size that was chosen on the exact table.


def add(model: Model) -> None:
    for name, dam in model.basin.dams.items():
        if isinstance(model.form, Relaxed):
            _add_offered(model, name)
        elif name in model.form.choice.built:
            _add_exact(model, name, dam)
            _hold_storage(model, name, dam)
        else:
            continue
        site = model.sites[name]
        site.drawn = [0.0] * len(model.each_step)
        if not dam.existing:
            model.gain(-site.at_size(dam.yearly_cost))
            for metric, curve in (("capital", dam.capital), ("flooded_km2", dam.area), ("people", dam.people)):
                model.count(metric, site.at_size(curve))


def _add_offered(model: Model, name: str) -> None:
    def at_size(curve: Curve) -> Any:
        return model.offer("size", name, 1, curve)[0]

    model.sites[name] = Site(at_size(constant(1.0)), None, at_size, [], [], inflow=model.offer("inflow", name))


def _hold_storage(model: Model, name: str, dam: Dam) -> None:
    site = model.sites[name]
    model.require("storage_below_size", name, [storage <= site.size for storage in site.storage])
    first = site.storage[-1] if dam.start_mcm is None else dam.start_mcm
    model.require("storage_carries_over", name, [site.storage[0] == first])


def _keep_above(model: Model, name: str, dam: Dam, storage: list[Any], floor: Any) -> None:
    model.require("storage_above_floor", name, [s >= floor for s in storage[dam.start_mcm is not None :]])


def _size(model: Model, name: str, dam: Dam) -> tuple[Any, AtSize, float]:
    """The size's variable, a way to read curves at it, and the scale of its trust region."""
    started = model.started("size", name)
    at = float(np.clip(started[0] if started is not None else dam.max_mcm, dam.min_mcm, dam.max_mcm))
    low, high, scale, form = dam.min_mcm, dam.max_mcm, max(at, 0.02 * dam.max_mcm), model.form
    if dam.sizes_mcm is not None and isinstance(form, Tangent):
        nearest = int(np.argmin(abs(dam.sizes_mcm - at)))
        near = (abs(np.arange(len(dam.sizes_mcm)) - nearest) <= 1) | (abs(dam.sizes_mcm - at) <= form.radius * scale)
        rows = dam.sizes_mcm[near] if form.pick_rows else dam.sizes_mcm[[nearest]]
        if len(rows) > 1:
            picks = model.variables("row", name, len(rows), high=1, binary=True)
            size = model.variable("size", name)
            model.require("one_row", name, [sum(picks) == 1, size == weighted_sum(rows, picks)])
            return size, lambda curve: weighted_sum(curve(rows), picks), max(scale, abs(rows - at).max() / form.radius)
        low = high = float(rows[0])
    elif len(dam.yearly_cost.knots) and not isinstance(form, Tangent):
        low, high = max(low, at / _SMOOTH_REACH), min(high, at * _SMOOTH_REACH)
    size = model.variable("size", name, low=low, high=high, scale=scale)
    return size, lambda curve: model.curve(curve, low if low == high else size, scale, dam.max_mcm), scale


def _add_exact(model: Model, name: str, dam: Dam) -> None:
    size, at_size, scale = _size(model, name, dam)
    storage = model.variables("storage", name, len(model.each_step) + 1, high=dam.max_mcm, scale=scale)
    if isinstance(model.form, Tangent):
        _keep_above(
            model,
            name,
            dam,
            storage,
            at_size(Derived(dam.floor_mcm, dam.head)) if dam.head_range else _dead(model, name, dam, size),
        )
    else:
        floor = _dead(model, name, dam, size)
        if dam.head_range and dam.max_mcm:
            model.require("head_range", name, [dam.head_range * dam.head.smooth(floor) >= dam.head.smooth(size)])
        _keep_above(model, name, dam, storage, floor)
    middles = (
        [0.5 * first + 0.5 * last for first, last in pairwise(storage)] if dam.max_mcm else [0.0] * len(model.each_step)
    )
    depths = model.basin.evaporation_m.tolist()
    evaporation = [
        depth and depth * model.curve(dam.area, m, scale, dam.max_mcm) for depth, m in zip(depths, middles, strict=True)
    ]
    head = [model.curve(dam.head, middle, scale, dam.max_mcm) for middle in middles]
    model.sites[name] = Site(1.0, size, at_size, storage, evaporation, head)


def _dead(model: Model, name: str, dam: Dam, size: Any) -> Any:
    floor = model.variable("floor", name, low=dam.dead_mcm, high=dam.max_mcm)
    model.require("floor", name, [floor >= dam.dead_share * size])
    return floor
