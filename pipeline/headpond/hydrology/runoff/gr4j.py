"""GR4J (Perrin et al. 2003): a day's runoff from the water that reaches the ground, and the air's demand for it.

Arrays are in mm, by day and zone. Each zone has its own stores, and all share the four parameters:

| X1 | The soil's capacity, mm                    | X3 | The routing store's capacity, mm |
| X2 | Exchange with the groundwater, mm a day    | X4 | The unit hydrograph's base, days |
"""

import numpy as np

from headpond.compiling import arithmetic, inlined
from headpond.units import Array

_SLOW_SHARE = 0.9  # Of the effective rain. It passes through the routing store.


@inlined
def _tanh(x: float) -> float:
    """Nearly all days have a small x, for which the series is exact to 1e-10 and several times quicker."""
    if x > 0.1:
        return float(np.tanh(x))
    square = x * x
    return x * (1 - square * (1 / 3 - square * (2 / 15 - square * (17 / 315))))


@inlined
def _drained(store_mm: float, ratio: float) -> float:
    """What leaves a store in a day: store × (1 − (1 + ratio⁴)^−¼)."""
    square = ratio * ratio
    return float(store_mm * (1 - 1 / np.sqrt(np.sqrt(1 + square * square))))


@arithmetic
def effective_rain(water_mm: Array, demand_mm: Array, x1: float, first_fill: float) -> Array:
    """The water that the soil lets pass. With s = S ÷ X1 and h = tanh(|P − E| ÷ X1), the soil S

    - gains X1 (1 − s²) h ÷ (1 + s h) on a day when P > E, and the rest of P − E passes;
    - loses S (2 − s) h ÷ (1 + (1 − s) h) on any other day;
    - then lets S (1 − (1 + (4 s ÷ 9)⁴)^−¼) percolate.

    `water_mm` is P, the rain and melt. `demand_mm` is E, the potential evapotranspiration. `first_fill` is the first s.
    """
    days, zones = water_mm.shape
    passed_mm = np.empty((days, zones))
    fills = np.full(zones, first_fill)
    per_mm = 1 / x1
    for day in range(days):
        for zone in range(zones):
            net_mm = water_mm[day, zone] - demand_mm[day, zone]
            fill = fills[zone]
            h = _tanh(abs(net_mm) * per_mm)
            if net_mm > 0:
                gain = (1 - fill * fill) * h / (1 + fill * h)
                excess_mm = net_mm - x1 * gain
            else:
                gain = -fill * (2 - fill) * h / (1 + (1 - fill) * h)
                excess_mm = 0.0
            fill += gain
            percolated = _drained(fill, fill * (4 / 9))
            fills[zone] = fill - percolated
            passed_mm[day, zone] = excess_mm + x1 * percolated
    return passed_mm


def unit_hydrographs(x4: float) -> tuple[Array, Array]:
    """The shares of a day's effective rain that reach the routing store, and the river, on that day and each after."""
    time = np.arange(np.ceil(2 * x4) + 1) / x4
    slow = np.minimum(time[: int(np.ceil(x4)) + 1], 1) ** 2.5
    quick = np.where(time <= 1, time**2.5 / 2, 1 - np.maximum(2 - time, 0) ** 2.5 / 2)
    return _SLOW_SHARE * np.diff(slow), (1 - _SLOW_SHARE) * np.diff(quick)


@arithmetic
def delayed(depth_mm: Array, shares: Array) -> Array:
    """A day's outflow = Σ shares[lag] × the depth of `lag` days before."""
    zones = depth_mm.shape[1]
    inflow_mm = depth_mm.ravel()
    outflow_mm = np.zeros(depth_mm.size)
    for lag in range(len(shares)):
        later_mm = outflow_mm[lag * zones :]
        share = shares[lag]
        for index in range(len(later_mm)):
            later_mm[index] += share * inflow_mm[index]
    return outflow_mm.reshape(depth_mm.shape)


@arithmetic
def routed(slow_mm: Array, quick_mm: Array, x2: float, x3: float, first_fill: float) -> Array:
    """The runoff. With the routing store R, the groundwater gives F = X2 (R ÷ X3)^3.5 to each of two branches:

    - R becomes max(0, R + slow + F), and releases R (1 − (1 + (R ÷ X3)⁴)^−¼);
    - the other branch gives max(0, quick + F).

    `slow_mm` and `quick_mm` come from the unit hydrographs. `first_fill` is the first R ÷ X3.
    """
    days, zones = slow_mm.shape
    runoff_mm = np.empty((days, zones))
    stores_mm = np.full(zones, first_fill * x3)
    per_mm = 1 / x3
    for day in range(days):
        for zone in range(zones):
            fill = stores_mm[zone] * per_mm
            exchange_mm = x2 * fill * fill * fill * np.sqrt(fill)
            store_mm = max(0.0, stores_mm[zone] + slow_mm[day, zone] + exchange_mm)
            released_mm = _drained(store_mm, store_mm * per_mm)
            stores_mm[zone] = store_mm - released_mm
            runoff_mm[day, zone] = released_mm + max(0.0, quick_mm[day, zone] + exchange_mm)
    return runoff_mm


def gr4j(
    water_mm: Array,
    demand_mm: Array,
    x1: float,
    x2: float,
    x3: float,
    x4: float,
    fills: tuple[float, float] = (0.3, 0.5),
) -> Array:
    """`fills` says how full the soil and the routing store are at the start."""
    passed_mm = effective_rain(water_mm, demand_mm, x1, fills[0])
    slow, quick = unit_hydrographs(x4)
    return np.asarray(routed(delayed(passed_mm, slow), delayed(passed_mm, quick), x2, x3, fills[1]))
