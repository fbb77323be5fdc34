"""Level-pool routing of a flood through a reservoir, by the storage-indication (modified Puls) method."""

import numpy as np

from headpond.compiling import arithmetic
from headpond.units import Array


@arithmetic
def route_level_pool(
    inflow_m3s: Array, step_s: float, levels_m: Array, storage_m3: Array, outflow_m3s: Array, start_m: float
) -> tuple[Array, Array]:
    """The level and the outflow at each of the inflow's times. The three tables rise, and have one length."""
    indication = 2 * storage_m3 / step_s + outflow_m3s
    level, outflow = np.empty(len(inflow_m3s)), np.empty(len(inflow_m3s))
    now, row = np.interp(start_m, levels_m, indication), 0
    for step in range(len(inflow_m3s)):
        if step:
            now += inflow_m3s[step - 1] + inflow_m3s[step] - 2 * outflow[step - 1]
        while row < len(levels_m) - 2 and indication[row + 1] < now:
            row += 1
        while row > 0 and indication[row] > now:
            row -= 1
        share = max(now - indication[row], 0.0) / max(indication[row + 1] - indication[row], 1e-300)
        level[step] = levels_m[row] + share * (levels_m[row + 1] - levels_m[row])
        outflow[step] = outflow_m3s[row] + share * (outflow_m3s[row + 1] - outflow_m3s[row])
    return level, outflow
