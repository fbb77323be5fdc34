"""The design floods, routed through reservoirs that are as full as their rules allow."""

from dataclasses import dataclass

import numpy as np

from headpond.basin.problem import Basin
from headpond.basin.simulator.flow import past_wetland
from headpond.basin.simulator.state import NO_NODE, River
from headpond.compiling import arithmetic
from headpond.units import MCM_PER_M3S_HOUR, Array

_FLOOD_STEP = np.dtype([("hours", float), ("calendar", np.int64), ("starts_flood", bool)], align=True)


@arithmetic
def _route(river: River, silt_mcm: Array, steps: Array, local_mcm: Array) -> Array:
    """The flow below each node, in mcm, by step and node.

        held = min(inflow − the dam's flood release, its size − its storage), and at least 0

    Each flood meets the reservoirs at their rules' top, or at the silt if that is higher.

    silt_mcm: by node.
    steps: those of all the floods, one after another, with the fields of _FLOOD_STEP.
    local_mcm: each node's own runoff, by step and node.
    """
    flow_mcm = local_mcm.copy()
    storage_mcm = np.zeros(len(river.nodes))
    for step in range(len(steps)):
        hours = steps[step].hours
        for node in range(len(river.nodes)):
            dam = river.dams[node]
            if steps[step].starts_flood:
                storage_mcm[node] = max(dam.top_mcm[steps[step].calendar], silt_mcm[node])
            if river.nodes[node].has_dam:
                excess_mcm = max(flow_mcm[step, node] - dam.flood_release_m3s * hours * MCM_PER_M3S_HOUR, 0.0)
                held_mcm = min(excess_mcm, max(dam.size_mcm - storage_mcm[node], 0.0))
                storage_mcm[node] += held_mcm
                flow_mcm[step, node] -= held_mcm
            lower = river.nodes[node].lower
            if lower != NO_NODE:
                flow_mcm[step, lower] += past_wetland(river, node, flow_mcm[step, node], hours)
    return flow_mcm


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
        timeline = basin.timeline
        in_flood = timeline.in_flood
        self.season = np.isin(np.arange(12), timeline.month[in_flood | timeline.keeps_pool])  # By calendar month.
        self._steps = np.zeros(in_flood.sum(), _FLOOD_STEP)
        self._steps["hours"] = timeline.hours[in_flood]
        self._steps["calendar"] = timeline.month[in_flood]
        self._steps["starts_flood"] = timeline.flood_step[in_flood] == 1
        self._local_mcm = np.column_stack([basin.local_mcm[node][in_flood] for node in number])
        chance = timeline.damage_weight[in_flood] / timeline.years
        self.harms: list[Harm] = []
        for name, region in basin.regions.items():
            safe_mcm = region.safe_mcm[in_flood]
            per_mcm = region.damage_per_m3 * chance
            self.harms.append(Harm(("region_damage", name), number[region.at], safe_mcm, per_mcm, region.in_objective))
        for name, per_m3 in basin.release_damage_per_m3.items():
            self.harms.append(Harm(("release_damage", name), number[name], 0 * chance, per_m3 * chance, True))

    def largest_m3s(self, nodes: range) -> float:
        """The highest natural peak from these nodes."""
        mcm = self._local_mcm[:, nodes].sum(axis=1)
        return float((mcm / self._steps["hours"] / MCM_PER_M3S_HOUR).max(initial=0))

    def damages(self, river: River, silt_mcm: Array) -> Array:
        """Σ price × chance × (flow − safe flow)⁺ over the floods' steps: by harm, and by each row of `silt_mcm`."""
        expected = np.zeros((len(self.harms), len(silt_mcm)))
        if not (len(self._steps) and self.harms):
            return expected
        for year in range(len(silt_mcm)):
            if year and not silt_mcm[year].any():
                expected[:, year] = expected[:, 0]
                continue
            flow_mcm = _route(river, silt_mcm[year], self._steps, self._local_mcm)
            for row, harm in enumerate(self.harms):
                expected[row, year] = harm.per_mcm @ np.maximum(flow_mcm[:, harm.node] - harm.safe_mcm, 0)
        return expected
