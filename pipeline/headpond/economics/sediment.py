"""What each reservoir traps in each year of its life, and so keeps from those below it."""

from dataclasses import dataclass

import numpy as np

from headpond.basin.figures import Figures
from headpond.basin.simulator.sediment import deposits, trap_efficiency
from headpond.hydrology.river import River
from headpond.units import HOURS_PER_YEAR, MCM_PER_M3S_HOUR, Array


@dataclass(frozen=True)
class Trapped:
    trap_efficiency: float  # At first.
    trapped_mcm: Array


def route_sediment(figures: Figures, river: River, m3_per_km2: float, years: int) -> dict[str, Trapped]:
    if not m3_per_km2:
        return {}
    number, works = {name: index for index, name in enumerate(river)}, figures.works
    lower = np.array([number.get(reach.downstream or "", -1) for reach in river.values()], dtype=np.int64)
    size_mcm = np.array([works[name].storage_mcm if name in works else 0.0 for name in river], dtype=float)
    inflow_mcm = np.array([figures.mean("natural_m3s", name) for name in river]) * HOURS_PER_YEAR * MCM_PER_M3S_HOUR
    load_mcm = np.array([reach.local_km2 * m3_per_km2 / 1e6 for reach in river.values()])
    trapped_mcm = np.diff(deposits(lower, size_mcm, inflow_mcm, load_mcm, years), axis=0)
    return {
        name: Trapped(trap_efficiency(size_mcm[node], inflow_mcm[node]), trapped_mcm[:, node])
        for name, node in number.items()
        if name in works
    }
