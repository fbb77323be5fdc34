"""Sediment down the cascade, year by year. A reservoir traps less as it fills, and never more than it holds."""

import numpy as np

from headpond.compiling import arithmetic
from headpond.units import Array


@arithmetic
def trap_efficiency(capacity_mcm: float, yearly_inflow_mcm: float) -> float:
    """A fit to Brune's (1953) median curve."""
    ratio = capacity_mcm / max(yearly_inflow_mcm, 1e-12)
    return ratio / (0.012 + 1.02 * ratio)


@arithmetic
def deposits(lower: Array, size_mcm: Array, inflow_mcm: Array, load_mcm: Array, years: int) -> Array:
    """At each node, from the start to the end of each year. `lower` is the next node's number, or −1."""
    silt = np.zeros((years + 1, len(lower)))
    for year in range(years):
        load = load_mcm.copy()
        for node in range(len(lower)):
            room = size_mcm[node] - silt[year, node]
            trapped = min(trap_efficiency(room, inflow_mcm[node]) * load[node], room) if room > 0 else 0.0
            silt[year + 1, node] = silt[year, node] + trapped
            if lower[node] >= 0:
                load[lower[node]] += load[node] - trapped
    return silt
