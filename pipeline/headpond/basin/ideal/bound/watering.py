"""How much of its land a reservoir can water, when it takes the most inflow and releases the least."""

import numpy as np

from headpond.basin.ideal.bound.pool import KM2, MCM, value_at
from headpond.basin.ideal.bound.step import DEMAND, EVAPORATION, MIN_RELEASE, MOST_IN, Market
from headpond.compiling import arithmetic, innermost
from headpond.units import Array

_MOST_CYCLES, _PRECISION = 200, 1e-4


@innermost
def _can_water(
    market: Market, mcm: Array, km2: Array, doubt_km2: float, floor: float, full: float, share: float, surely: bool
) -> bool:
    """True only if it `surely` can, or else False only if it surely cannot.

    No operation holds more than this one, which starts full and spills only when it must.
    """
    steps, cyclic = market.steps, market.start_mcm < 0
    storage = full if cyclic else market.start_mcm
    for _ in range(_MOST_CYCLES):
        began, needed = storage, 0.0
        for t in range(len(steps)):
            first, taken, lost = storage, steps[t, MIN_RELEASE] + share * steps[t, DEMAND], 0.0
            for _ in range(6):
                lost = steps[t, EVAPORATION] * value_at(mcm, km2, max((first + storage) / 2, 0.0))
                lost -= abs(steps[t, EVAPORATION]) * doubt_km2
                storage = min(first + steps[t, MOST_IN] - taken - lost, full)
            needed += taken + lost
            if storage < floor:
                return False
        if not cyclic or storage >= began - 1e-7 * full:
            return not (cyclic and surely) or needed <= market.most_total_mcm
    return not surely


@arithmetic
def most_share(market: Market, curves: Array, errors: Array, floor: float, full: float, surely: bool) -> float:
    """A share of the land that can `surely` be watered, or else one beyond which no storage in this range can water."""
    mcm, km2, doubt_km2 = curves[:, MCM].copy(), curves[:, KM2].copy(), 0.0
    lowest = floor if market.start_mcm < 0 else min(floor, market.start_mcm)
    for row in range(0 if surely else len(mcm) - 1):
        if mcm[row + 1] > lowest and mcm[row] < full:
            doubt_km2 = max(doubt_km2, errors[row, KM2])
            steepness = abs(km2[row + 1] - km2[row]) / (mcm[row + 1] - mcm[row])
            if steepness * np.abs(market.steps[:, EVAPORATION]).max() > 0.4:  # More water might then end as less.
                return 1.0
    low, high = 1.0 * _can_water(market, mcm, km2, doubt_km2, floor, full, 1.0, surely), 1.0
    while high - low > _PRECISION:
        middle = (low + high) / 2
        can = _can_water(market, mcm, km2, doubt_km2, floor, full, middle, surely)
        low, high = (middle, high) if can else (low, middle)
    return 1.0 if low == 1 else low * (1 - _PRECISION) if surely else min(high * (1 + _PRECISION), 1.0)
