"""The design floods, routed through reservoirs that are as full as their rules allow."""

from dataclasses import dataclass

import numpy as np

from headpond.basin.problem import Basin
from headpond.basin.simulator.network import BUILT, FLOOD_M3S, LOWER, SIZE, Network, past_wetland
from headpond.compiling import arithmetic
from headpond.units import MCM_PER_M3S_HOUR, Array


@arithmetic
def _route(net: Network, tops: Array, steps: Array, local_mcm: Array) -> Array:
    """The flow at each node. A dam passes up to its flood release, and stores the rest until it is full."""
    flow, stored = local_mcm.copy(), np.zeros(len(tops))
    for step in range(len(steps)):
        hours, is_first, calendar = steps[step]
        if is_first:
            stored[:] = tops[:, int(calendar)]
        for node in range(len(tops)):
            if net.links[node, BUILT]:
                excess = max(flow[step, node] - net.dams[node, FLOOD_M3S] * hours * MCM_PER_M3S_HOUR, 0.0)
                held = min(excess, max(net.dams[node, SIZE] - stored[node], 0.0))
                stored[node] += held
                flow[step, node] -= held
            if net.links[node, LOWER] >= 0:
                flow[step, net.links[node, LOWER]] += past_wetland(net.wetlands, node, flow[step, node], hours)
    return flow


@dataclass(frozen=True)
class Harm:
    """A place that floods damage. `per_mcm` is for each step of the floods, and includes its chance in a year."""

    account: tuple[str, str]
    node: int
    safe_mcm: Array
    per_mcm: Array
    in_objective: bool


class Floods:
    def __init__(self, basin: Basin, number: dict[str, int]) -> None:
        timeline, steps = basin.timeline, basin.timeline.in_flood
        self.season = np.isin(np.arange(12), timeline.month[steps | timeline.keeps_pool])
        self._steps = np.column_stack([timeline.hours, timeline.flood_step == 1, timeline.month])[steps]
        self._local_mcm = np.column_stack([basin.local_mcm[node][steps] for node in number])
        per_year = timeline.damage_weight[steps] / timeline.years
        self.harms = [
            Harm(("region_damage", name), number[r.at], r.safe_mcm[steps], r.damage_per_m3 * per_year, r.in_objective)
            for name, r in basin.regions.items()
        ]
        self.harms += [
            Harm(("release_damage", name), number[name], 0 * per_year, per_m3 * per_year, True)
            for name, per_m3 in basin.release_damage_per_m3.items()
        ]

    def largest_m3s(self, nodes: range) -> float:
        """The highest natural peak from these nodes."""
        mcm = self._local_mcm[:, nodes].sum(axis=1)
        return float((mcm / self._steps[:, 0] / MCM_PER_M3S_HOUR).max(initial=0))

    def damages(self, net: Network, tops_mcm: Array, silt_mcm: Array) -> Array:
        """By harm, expected in each year for which `silt_mcm` has a row. Sediment over the top takes the flood pool."""
        found = np.zeros((len(self.harms), len(silt_mcm)))
        for year in range(len(silt_mcm) if len(self._steps) and self.harms else 0):
            if year and not silt_mcm[year].any():
                found[:, year] = found[:, 0]
                continue
            flow = _route(net, np.maximum(tops_mcm, silt_mcm[year, :, None]), self._steps, self._local_mcm)
            found[:, year] = [harm.per_mcm @ np.maximum(flow[:, harm.node] - harm.safe_mcm, 0) for harm in self.harms]
        return found
