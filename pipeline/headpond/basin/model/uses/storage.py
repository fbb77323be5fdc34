"""Dams: whether each is built, how large, what it costs, and the storage that it may hold."""

from collections.abc import Callable
from typing import Any

import numpy as np

from headpond.basin.model.base import Model, Relaxed, Site, Tangent, weighted_sum
from headpond.basin.model.envelopes import Derived
from headpond.basin.model.relaxation import RelaxedDam
from headpond.basin.problem import Dam
from headpond.costs.curves import Curve

AtSize = Callable[[Curve], Any]
_SMOOTH_REACH = 1.35  # A fit is trusted only this far from the size that was chosen on the exact table.


def add(model: Model) -> None:
    for name, dam in model.basin.dams.items():
        if isinstance(model.form, Relaxed):
            _add_relaxed(model, model.form, name, dam)
        elif name in model.form.choice.built:
            _add_exact(model, name, dam)
        else:
            continue
        site, steps = model.sites[name], model.steps
        site.drawn = [0.0] * len(model.each_step)
        model.require("storage_below_size", name, [storage <= site.size for storage in site.storage])
        if dam.start_mcm is None:
            joined = [[sum(w * site.storage[slot] for slot, w in side) for side in joint] for joint in steps.joints]
            model.require("storage_carries_over", name, [ends == starts for ends, starts in joined])
        else:
            model.require("start_storage", name, [site.storage[0] == dam.start_mcm * site.built])
        if not dam.existing:
            model.gain(-site.at_size(dam.yearly_cost))
            for metric, curve in (("capital", dam.capital), ("flooded_km2", dam.area), ("people", dam.people)):
                model.count(metric, site.at_size(curve))


def _middles(model: Model, storage: list[Any]) -> list[Any]:
    return [
        0.5 * storage[first] + 0.5 * storage[last]
        for first, last in zip(model.steps.first, model.steps.last, strict=True)
    ]


def _keep_above(model: Model, name: str, dam: Dam, storage: list[Any], floor: Any) -> None:
    model.require("storage_above_floor", name, [s >= floor for s in storage[dam.start_mcm is not None :]])


def _add_relaxed(model: Model, form: Relaxed, name: str, dam: Dam) -> None:
    built = model.variable("built", name, low=float(dam.forced), high=1, binary=True)
    relaxed = RelaxedDam(model, name, form.partitions[name], built)
    storage = model.variables("storage", name, model.steps.slots, high=dam.max_mcm)
    floor = model.variable("floor", name)
    model.require("floor", name, [floor >= relaxed.classes.bound(Derived(dam.floor_mcm, dam.head))])
    _keep_above(model, name, dam, storage, floor)
    area = relaxed.area(_middles(model, storage))
    evaporation = [depth * km2 for depth, km2 in zip(model.basin.evaporation_m.tolist(), area, strict=True)]
    model.sites[name] = Site(built, relaxed.classes.size, relaxed.classes.bound, storage, evaporation, relaxed=relaxed)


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
    storage = model.variables("storage", name, model.steps.slots, high=dam.max_mcm, scale=scale)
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
    middles = _middles(model, storage) if dam.max_mcm else [0.0] * len(model.each_step)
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
