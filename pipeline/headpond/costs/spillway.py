"""An ungated spillway. A wide one costs more, and a narrow one lets the flood rise higher, which the dam must hold."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from headpond.compiling import arithmetic
from headpond.config.costs import Costs
from headpond.costs.items import Item, measured
from headpond.hydrology.floods.design import DesignFlood
from headpond.hydrology.floods.routing import route_level_pool
from headpond.units import Array

WEIR_COEFFICIENT = 2.0  # Assumed, for an ogee sill: Q = this × width × head^1.5.
_LEAST_WIDTH_M = 8.0  # Assumed: a narrower one would block with trees.
_HEADS_M = 60 * np.linspace(0, 1, 81) ** 2
_TRIES = 15, 9  # Widths over the whole range, and then about the best of those.


@dataclass(frozen=True)
class Spillway:
    """By level of the full pool, and while it is being chosen by width too."""

    width_m: Array
    surcharge_m: Array
    outflow_m3s: Array

    def items(self, chute_m: Array, costs: Costs, flood_source: str) -> list[Item]:
        walls_m = 2 * (self.surcharge_m + 1)
        concrete = measured(
            costs, "spillway_per_m2", "Spillway", (self.width_m + walls_m) * chute_m, "m²", "spillway_cost"
        )
        note = f"The routed outflow of {flood_source}"
        basin = measured(costs, "spillway_per_m3s", "Stilling basin", self.outflow_m3s, "m³/s", "spillway_cost", note)
        return [concrete, basin]


@arithmetic
def _peaks(inflows_m3s: Array, step_s: float, heads_m: Array, stored_m3: Array, widths_m: Array) -> tuple[Array, Array]:
    """Each level's flood meets a full pool. `stored_m3` is the water above that, by level and head."""
    surcharge_m, outflow_m3s = np.empty(widths_m.shape), np.empty(widths_m.shape)
    per_width = WEIR_COEFFICIENT * heads_m**1.5
    for level in range(widths_m.shape[0]):
        inflow_m3s = inflows_m3s[level]
        for trial in range(widths_m.shape[1]):
            rating = widths_m[level, trial] * per_width
            head, outflow = route_level_pool(inflow_m3s, step_s, heads_m, stored_m3[level], rating, 0.0)
            surcharge_m[level, trial], outflow_m3s[level, trial] = head.max(), min(outflow.max(), inflow_m3s.max())
    return surcharge_m, outflow_m3s


def _stored_above_m3(height_m: Array, area_km2: Array) -> Array:
    """Above the table's top the shores are taken as upright, which can only overstate the surcharge."""
    area_m2 = 1e6 * np.interp(height_m[:, None] + _HEADS_M, height_m, area_km2)
    layers_m3 = (area_m2[:, 1:] + area_m2[:, :-1]) / 2 * np.diff(_HEADS_M)
    return np.column_stack([np.zeros(len(height_m)), np.cumsum(layers_m3, axis=1)])


def choose_spillway(
    flood: DesignFlood,
    peaks_m3s: Array,
    height_m: Array,
    area_km2: Array,
    widest_m: Array,
    room_m: Array,
    cost_of: Callable[[Spillway], Array],
) -> Spillway:
    """At each level, the cheapest whose surcharge stays within `room_m`, or else the widest that the valley takes.

    It passes at least the flow that the river keeps up for a month, however much of the flood the pool stores.
    """
    inflows_m3s = np.outer(peaks_m3s, flood.shape)
    stored_m3, levels = _stored_above_m3(height_m, area_km2), np.arange(len(height_m))
    low_m = np.full(len(height_m), _LEAST_WIDTH_M)
    high_m = np.clip(widest_m, _LEAST_WIDTH_M, np.maximum(peaks_m3s / (WEIR_COEFFICIENT * 0.3**1.5), _LEAST_WIDTH_M))
    for count in _TRIES:
        widths_m = np.ascontiguousarray(np.geomspace(low_m, high_m, count, axis=1))
        surcharge_m, outflow_m3s = _peaks(inflows_m3s, flood.step_s, _HEADS_M, stored_m3, widths_m)
        steady_m = (flood.sustained_m3s / (WEIR_COEFFICIENT * widths_m)) ** (2 / 3)
        tried = Spillway(widths_m, np.maximum(surcharge_m, steady_m), np.maximum(outflow_m3s, flood.sustained_m3s))
        fits = tried.surcharge_m <= room_m[:, None]
        best = np.where(fits.any(axis=1), np.argmin(np.where(fits, cost_of(tried), np.inf), axis=1), count - 1)
        low_m, high_m = widths_m[levels, np.maximum(best - 1, 0)], widths_m[levels, np.minimum(best + 1, count - 1)]
    return Spillway(widths_m[levels, best], tried.surcharge_m[levels, best], tried.outflow_m3s[levels, best])
