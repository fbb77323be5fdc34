"""Dams: whether each is built, how large, what it costs, and the storage that it may hold."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from headpond.basin.ideal.model.base import Model, Relaxed, Site, Tangent, weighted_sum
from headpond.basin.ideal.model.envelopes import Derived
from headpond.basin.problem import Dam
from headpond.costs.curves import Curve, constant
from headpond.units import Array

AtSize = Callable[[Curve], Any]
_SMOOTH_REACH = 1.35  # A fit is trusted only this far from the size that was chosen on the exact table.


def add(model: Model) -> None:
    """A new dam costs yearly_cost(V) a year."""
    for name, dam in model.basin.dams.items():
        if isinstance(model.form, Relaxed):
            _add_proposed(model, name)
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


def _add_proposed(model: Model, name: str) -> None:
    """The master holds no storage. Each proposal keeps the rules below by itself."""

    def at_size(curve: Curve) -> Any:
        return model.proposal_variable("size", name, curve)

    built = at_size(constant(1.0))
    inflow = model.proposal_variables("inflow", name)
    model.sites[name] = Site(built=built, size=None, at_size=at_size, storage=[], evaporation=[], inflow=inflow)


def _add_exact(model: Model, name: str, dam: Dam) -> None:
    size, at_size, scale = _size(model, name, dam)
    storage = model.variables("storage", name, len(model.each_step) + 1, high=dam.max_mcm, scale=scale)

    # storage_above_floor: S_t ≥ the floor. A given first storage may be lower.
    floor = _floor(model, name, dam, size, at_size)
    held = storage if dam.start_mcm is None else storage[1:]
    model.require("storage_above_floor", name, [mcm >= floor for mcm in held])

    means = [0.0] * len(model.each_step)
    if dam.max_mcm:
        means = [0.5 * first + 0.5 * last for first, last in pairwise(storage)]
    evaporation = []
    for depth_m, mean in zip(dam.evaporation_m.tolist(), means, strict=True):
        evaporation.append(depth_m * model.curve(dam.area, mean, scale, dam.max_mcm) if depth_m else 0.0)
    head = [model.curve(dam.head, mean, scale, dam.max_mcm) for mean in means]
    model.sites[name] = Site(built=1.0, size=size, at_size=at_size, storage=storage, evaporation=evaporation, head=head)


def _hold_storage(model: Model, name: str, dam: Dam) -> None:
    """The pool holds no more than its size, and a cycle ends as it began.

    storage_below_size:    S_t ≤ V
    storage_carries_over:  the first S = the last S, or else the given start
    """
    site = model.sites[name]
    model.require("storage_below_size", name, [storage <= site.size for storage in site.storage])
    first = site.storage[-1] if dam.start_mcm is None else dam.start_mcm
    model.require("storage_carries_over", name, [site.storage[0] == first])


def _floor(model: Model, name: str, dam: Dam, size: Any, at_size: AtSize) -> Any:
    """The lowest storage F that may be drawn on: above the dead storage, and within the turbines' range of head.

    floor:       F ≥ dead_share × V, and F ≥ dead_mcm
    head_range:  head_range × h(F) ≥ h(V)
    """
    if dam.head_range and isinstance(model.form, Tangent):  # Both at once, from the exact tables.
        return at_size(Derived(dam.floor_mcm, dam.head))
    floor = model.variable("floor", name, low=dam.dead_mcm, high=dam.max_mcm)
    model.require("floor", name, [floor >= dam.dead_share * size])
    if dam.head_range and dam.max_mcm:
        model.require("head_range", name, [dam.head_range * dam.head.smooth(floor) >= dam.head.smooth(size)])
    return floor


def _size(model: Model, name: str, dam: Dam) -> tuple[Any, AtSize, float]:
    """The size's variable, a way to read curves at it, and the scale of its trust region."""
    start_mcm = float(np.clip(model.started_at("size", name, default=dam.max_mcm), dam.min_mcm, dam.max_mcm))
    low, high = dam.min_mcm, dam.max_mcm
    scale = max(start_mcm, 0.02 * dam.max_mcm)
    form = model.form
    if dam.sizes_mcm is not None and isinstance(form, Tangent):
        rows_mcm = _rows_within_reach(dam.sizes_mcm, start_mcm, form, scale)
        if len(rows_mcm) > 1:
            size, at_size = _pick_row(model, name, rows_mcm)
            return size, at_size, max(scale, abs(rows_mcm - start_mcm).max() / form.radius)
        low = high = float(rows_mcm[0])
    elif len(dam.yearly_cost.knots) and not isinstance(form, Tangent):
        low = max(low, start_mcm / _SMOOTH_REACH)
        high = min(high, start_mcm * _SMOOTH_REACH)
    size = model.variable("size", name, low=low, high=high, scale=scale)
    return size, lambda curve: model.curve(curve, low if low == high else size, scale, dam.max_mcm), scale


def _rows_within_reach(sizes_mcm: Array, start_mcm: float, form: Tangent, scale: float) -> Array:
    """The table's nearest size or, while rows are picked, its neighbours and all in the trust region too."""
    nearest = int(np.argmin(abs(sizes_mcm - start_mcm)))
    if not form.pick_rows:
        return sizes_mcm[[nearest]]
    is_neighbour = abs(np.arange(len(sizes_mcm)) - nearest) <= 1
    return sizes_mcm[is_neighbour | (abs(sizes_mcm - start_mcm) <= form.radius * scale)]


def _pick_row(model: Model, name: str, rows_mcm: Array) -> tuple[Any, AtSize]:
    """On a DEM, the size is one of the table's rows.

    one_row:  Σ pick_r = 1, and V = Σ pick_r × the row's size, where each pick is 0 or 1
    """
    picks = model.variables("row", name, len(rows_mcm), high=1, binary=True)
    size = model.variable("size", name)
    model.require("one_row", name, [sum(picks) == 1, size == weighted_sum(rows_mcm, picks)])
    return size, lambda curve: weighted_sum(curve(rows_mcm), picks)
