"""Sediment down the cascade, year by year. A reservoir traps less as it fills, and never more than it holds."""

import numpy as np

from headpond.basin.simulator.state import River
from headpond.compiling import arithmetic
from headpond.units import Array


@arithmetic
def trap_efficiency(capacity_mcm: float, yearly_inflow_mcm: float) -> float:
    """r ÷ (0.012 + 1.02·r), where r = capacity ÷ yearly inflow: a fit to Brune's (1953) median curve."""
    ratio = capacity_mcm / max(yearly_inflow_mcm, 1e-12)
    return ratio / (0.012 + 1.02 * ratio)


@arithmetic
def deposits(lower: Array, size_mcm: Array, inflow_mcm: Array, load_mcm: Array, years: int) -> Array:
    """The silt in each reservoir, in mcm, by year and node: at the start, and then at the end of each year.

    Each year a reservoir traps its load × the trap efficiency of the room that is left. The rest goes on downstream.

    lower: the number of the next node downstream, or −1. A node comes before the one that it drains to.
    size_mcm: each reservoir's gross storage, and 0 where there is none.
    inflow_mcm: the water that reaches each node in a year.
    load_mcm: the sediment from each node's own catchment in a year.
    """
    silt_mcm = np.zeros((years + 1, len(lower)))
    for year in range(years):
        arriving_mcm = load_mcm.copy()
        for node in range(len(lower)):
            room_mcm = size_mcm[node] - silt_mcm[year, node]
            trapped_mcm = 0.0
            if room_mcm > 0:
                trapped_mcm = min(trap_efficiency(room_mcm, inflow_mcm[node]) * arriving_mcm[node], room_mcm)
            silt_mcm[year + 1, node] = silt_mcm[year, node] + trapped_mcm
            if lower[node] >= 0:
                arriving_mcm[lower[node]] += arriving_mcm[node] - trapped_mcm
    return silt_mcm


@arithmetic
def mid_year_silt(river: River, inflow_mcm: Array, load_mcm: Array, years: int) -> Array:
    """The `deposits` in a river's reservoirs at the middle of each year."""
    if not load_mcm.any():
        return np.zeros((years, len(load_mcm)))
    silt_mcm = deposits(river.nodes["lower"].copy(), river.dams["size_mcm"].copy(), inflow_mcm, load_mcm, years)
    return np.asarray((silt_mcm[1:] + silt_mcm[:-1]) / 2)
