"""Sediment down the cascade: what each reservoir traps, and so keeps from those below it."""

from dataclasses import dataclass

from headpond.basin.operation.outcome import Outcome
from headpond.hydrology.river import River


@dataclass(frozen=True)
class Trapped:
    trap_efficiency: float
    trapped_mcm: float  # A year, at first.


def trap_efficiency(capacity_mcm: float, yearly_inflow_mcm: float) -> float:
    """A fit to Brune's (1953) median curve."""
    ratio = capacity_mcm / max(yearly_inflow_mcm, 1e-12)
    return ratio / (0.012 + 1.02 * ratio)


def route_sediment(outcome: Outcome, river: River, m3_per_km2: float) -> dict[str, Trapped]:
    load = {name: reach.local_km2 * m3_per_km2 / 1e6 for name, reach in river.items()}
    trapped = {}
    for name, reach in river.items():
        if run := outcome.operation.reservoirs.get(name):
            share = trap_efficiency(outcome.schedule.works[name].storage_mcm, outcome.yearly(run.inflow_mcm))
            trapped[name] = Trapped(share, share * load[name])
            load[name] *= 1 - share
        if reach.downstream is not None:
            load[reach.downstream] += load[name]
    return trapped
