"""Turbines: their type, their design flow, and their efficiency at part load."""

from dataclasses import dataclass
from functools import cache
from math import comb

import numpy as np

from headpond.config.sites import TurbineType
from headpond.units import Array

# By share of the design flow, from the least at which each runs (Yildiz and Vrugt 2019). The efficiencies are those of
# RETScreen's formulas (CANMET 2004), through HydroGenerate.
_EFFICIENCY: dict[TurbineType, dict[float, float]] = {
    "francis": {0.4: 0.72, 0.5: 0.84, 0.75: 0.93, 1.0: 0.90},
    "kaplan": {0.2: 0.42, 0.3: 0.78, 0.4: 0.90, 0.5: 0.92, 0.75: 0.93, 1.0: 0.92},
    "pelton": {0.11: 0.52, 0.2: 0.77, 0.3: 0.86, 0.5: 0.88, 0.75: 0.88, 1.0: 0.87},
}
GENERATOR = 0.97  # Assumed, with its transformer.
BEST_EFFICIENCY = GENERATOR * max(max(curve.values()) for curve in _EFFICIENCY.values())
USUAL_EFFICIENCY = GENERATOR * _EFFICIENCY["francis"][1.0]
_BY_HEAD: tuple[TurbineType, ...] = ("kaplan", "francis", "pelton")
_AT_FULL_LOAD = GENERATOR * np.array([_EFFICIENCY[kind][1.0] for kind in _BY_HEAD])
_LEAST_LOAD = np.array([min(_EFFICIENCY[kind]) for kind in _BY_HEAD])
MW_PER_M3S_M = 9.81e-3
_TAILWATER_TRIALS = 8
LOADS = np.linspace(0, 1, 101)


def _type_number(head_m: Array | float, flow_m3s: Array | float) -> Array:
    """A judgement, within the overlaps of the usual chart of their ranges (Gulliver and Arndt 1991)."""
    return np.asarray(1 - (head_m < 20 * flow_m3s**0.15) + (head_m > 130 * flow_m3s ** (1 / 3)), dtype=int)


def usual_units(mean_m3s: float) -> int:
    """A judgement."""
    return 1 if mean_m3s < 30 else 2 if mean_m3s < 150 else 4


@cache
def _by_load(units: int) -> Array:
    """By type and load: the efficiency ÷ that at full load, with the best number of units running."""
    each = LOADS * units / np.arange(1, units + 1)[:, None]
    curves = []
    for kind in _BY_HEAD:
        loads, efficiency = np.array(list(_EFFICIENCY[kind].items())).T
        running = np.where(each <= 1 + 1e-9, np.interp(each, loads, efficiency), 0.0)
        curves.append(running.max(axis=0) / efficiency[-1])
    return np.array(curves)


@cache
def taken_by_load(units: int, availability: float) -> Array:
    """At each of LOADS: the mean share of its capacity that a plant with no storage takes, as its units fail singly.

    Σ over k of  P(k of the n units can run) × min(load, k ÷ n)
    """
    taken = np.zeros(len(LOADS))
    for running in range(units + 1):
        chance = comb(units, running) * availability**running * (1 - availability) ** (units - running)
        taken += chance * np.minimum(LOADS, running / units)
    return taken


@dataclass(frozen=True)
class Tailwater:
    """How far the water below the turbines rises with the outflow. Beyond its last point it keeps its last slope."""

    outflows_m3s: tuple[float, ...]
    rises_m: tuple[float, ...]

    @property
    def m_per_m3s(self) -> Array:
        """From each point on."""
        slopes = np.diff(self.rises_m) / np.diff(self.outflows_m3s)
        return np.r_[slopes, slopes[-1]]

    def rise_m(self, outflow_m3s: Array | float) -> Array:
        beyond_m3s = np.maximum(outflow_m3s - self.outflows_m3s[-1], 0)
        return np.asarray(np.interp(outflow_m3s, self.outflows_m3s, self.rises_m) + self.m_per_m3s[-1] * beyond_m3s)


@dataclass(frozen=True)
class Rating:
    """One plant, or with arrays several.

    `efficiency` is from water to wire at the design flow, and `by_load` scales it at each of LOADS.
    """

    type_number: Array
    design_m3s: Array
    least_m3s: Array
    efficiency: Array
    by_load: Array

    @property
    def kind(self) -> TurbineType:
        return _BY_HEAD[int(self.type_number)]


@dataclass(frozen=True)
class Turbines:
    """What is settled before the plant's size is. With an `efficiency` that is given, the type is only named."""

    efficiency: float | None
    kind: TurbineType | None = None
    units: int = 1
    least_m3s: float | None = None
    most_m3s: float | None = None
    friction_m: float = 0.0  # In the waterway, at the design flow.
    holds_to_design_flow: bool = False  # If not, more water makes up for a lower head, up to `most_m3s`.
    availability: float = 1.0
    tailwater: Tailwater | None = None  # A net head is taken to its lowest level.

    def flow_m3s(self, power_mw: Array | float, net_head_m: Array | float, efficiency: Array | float) -> Array:
        """The flow that gives this power, at the tailwater that it raises."""
        head_m = net_head_m
        for _ in range(_TAILWATER_TRIALS if self.tailwater else 1):
            flow_m3s = power_mw / (efficiency * MW_PER_M3S_M * np.maximum(head_m, 1e-6))
            if self.most_m3s is not None:
                flow_m3s = np.minimum(flow_m3s, self.most_m3s)
            if self.tailwater:  # More flow is of no use once it has taken half of the head.
                head_m = np.maximum(net_head_m - self.tailwater.rise_m(flow_m3s), net_head_m / 2)
        return np.asarray(flow_m3s)

    def full_load(self, power_mw: Array | float, net_head_m: Array | float) -> Array | float:
        """The efficiency. By the type, it never falls with more power or with less head."""
        if self.efficiency or self.kind:
            return self.efficiency or float(_AT_FULL_LOAD[_BY_HEAD.index(self.kind or "francis")])
        return np.asarray(
            _AT_FULL_LOAD[_type_number(net_head_m, self.flow_m3s(power_mw, net_head_m, USUAL_EFFICIENCY))]
        )

    def rated(self, power_mw: Array | float, net_head_m: Array | float) -> Rating:
        """The design flow gives this power at the full level."""
        usual_m3s = self.flow_m3s(power_mw, net_head_m, self.efficiency or USUAL_EFFICIENCY)
        number = _type_number(net_head_m, usual_m3s)
        if self.kind:
            number = np.full_like(number, _BY_HEAD.index(self.kind))
        if self.efficiency:
            efficiency = np.full(number.shape, self.efficiency)
            by_load = np.ones((*number.shape, len(LOADS)))
            least_load = 0.0
        else:
            efficiency = _AT_FULL_LOAD[number]
            by_load = _by_load(self.units)[number]
            least_load = _LEAST_LOAD[number] / self.units
        design_m3s = self.flow_m3s(power_mw, net_head_m, efficiency)
        least_m3s = design_m3s * least_load if self.least_m3s is None else np.full(number.shape, self.least_m3s)
        return Rating(number, design_m3s, least_m3s, efficiency, by_load)
