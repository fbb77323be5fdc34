"""How much of its land a reservoir can water.

Take the operation that buys the most inflow, releases only the minimum, and spills only when it is full. No other holds
more water at any time. So if this one falls below the floor, every operation does.
"""

import numpy as np

from headpond.basin.ideal.bound.operation.curves import Curves, interpolate
from headpond.basin.ideal.bound.operation.records import SiteInputs
from headpond.compiling import arithmetic, innermost

_MOST_CYCLES = 200  # This only bounds the work.
_PRECISION = 1e-4  # Of the land.
# If evaporation grows by more than this for each mcm stored, more water at a step's start might end as less.
_STEEPEST_LOSS = 0.4


@innermost
def _can_water(
    site: SiteInputs, curves: Curves, error_km2: float, floor_mcm: float, full_mcm: float, share: float, surely: bool
) -> bool:
    """With `surely`, True means that the share can be watered. Without it, False means that it cannot.

    The area may be out by `error_km2`, which is counted in the reservoir's favour.
    """
    storage_mcm = full_mcm if site.cyclic else site.start_mcm
    for _ in range(_MOST_CYCLES):
        began_mcm = storage_mcm
        needed_mcm = 0.0
        for t in range(len(site.steps)):
            inputs = site.steps[t]
            first_mcm = storage_mcm
            taken_mcm = inputs.min_release_mcm + share * inputs.demand_mcm
            lost_mcm = 0.0
            for _ in range(6):  # The evaporation depends on the last storage, and that on the evaporation.
                mean_mcm = max((first_mcm + storage_mcm) / 2, 0.0)
                lost_mcm = inputs.evaporation_m * interpolate(curves.storage_mcm, curves.area_km2, mean_mcm)
                lost_mcm -= abs(inputs.evaporation_m) * error_km2
                storage_mcm = min(first_mcm + inputs.most_inflow_mcm - taken_mcm - lost_mcm, full_mcm)
            needed_mcm += taken_mcm + lost_mcm
            if storage_mcm < floor_mcm:
                return False
        if not site.cyclic:
            return True
        if storage_mcm >= began_mcm - 1e-7 * full_mcm:
            return not surely or needed_mcm <= site.most_total_mcm
    return not surely


@arithmetic
def _bisect(
    site: SiteInputs, curves: Curves, error_km2: float, floor_mcm: float, full_mcm: float, surely: bool
) -> tuple[float, float]:
    """The largest share that passes `_can_water`, and the smallest that fails. Both are 1 if all the land passes."""
    if _can_water(site, curves, error_km2, floor_mcm, full_mcm, 1.0, surely):
        return 1.0, 1.0
    low, high = 0.0, 1.0
    while high - low > _PRECISION:
        middle = (low + high) / 2
        if _can_water(site, curves, error_km2, floor_mcm, full_mcm, middle, surely):
            low = middle
        else:
            high = middle
    return low, high


@arithmetic
def feasible_share(site: SiteInputs, curves: Curves, floor_mcm: float, full_mcm: float) -> float:
    """A share of the irrigable land that a reservoir with this floor and size can surely water."""
    low, _ = _bisect(site, curves, 0.0, floor_mcm, full_mcm, True)
    return 1.0 if low == 1 else low * (1 - _PRECISION)


@arithmetic
def share_bound(site: SiteInputs, curves: Curves, floor_mcm: float, full_mcm: float) -> float:
    """A share of the irrigable land that no reservoir between this floor and this size can exceed."""
    mcm, km2 = curves.storage_mcm, curves.area_km2
    lowest_mcm = floor_mcm if site.cyclic else min(floor_mcm, site.start_mcm)
    deepest_m = np.abs(site.steps["evaporation_m"]).max()
    error_km2 = 0.0
    for row in range(len(mcm) - 1):
        if mcm[row + 1] > lowest_mcm and mcm[row] < full_mcm:
            error_km2 = max(error_km2, curves.area_error_km2[row])
            km2_per_mcm = abs(km2[row + 1] - km2[row]) / (mcm[row + 1] - mcm[row])
            if km2_per_mcm * deepest_m > _STEEPEST_LOSS:
                return 1.0
    _, high = _bisect(site, curves, error_km2, floor_mcm, full_mcm, False)
    return min(high * (1 + _PRECISION), 1.0)
