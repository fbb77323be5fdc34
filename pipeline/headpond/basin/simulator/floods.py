"""The design floods, routed through reservoirs that are as full as their rules allow."""

from typing import NamedTuple

import numpy as np

from headpond.basin.problem import Basin
from headpond.basin.simulator.flow import past_wetland
from headpond.basin.simulator.state import NO_NODE, River
from headpond.compiling import arithmetic
from headpond.units import MCM_PER_M3S_HOUR, Array

_FLOOD_STEP = np.dtype([("hours", float), ("calendar", np.int64), ("starts_flood", bool)], align=True)


class FloodTables(NamedTuple):
    """The steps of all the floods, one after another, and the places that they harm."""

    steps: Array  # _FLOOD_STEP
    local_mcm: Array  # By step and node: its own runoff.
    nodes: Array  # By harm.
    safe_mcm: Array  # By harm and step.
    per_mcm: Array  # By harm and step: the damage of an mcm over that, × the flood's chance in a year.
    in_objective: Array  # By harm.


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
                passed_mcm = dam.flood_release_m3s[steps[step].calendar] * hours * MCM_PER_M3S_HOUR
                excess_mcm = max(flow_mcm[step, node] - passed_mcm, 0.0)
                held_mcm = min(excess_mcm, max(dam.size_mcm - storage_mcm[node], 0.0))
                storage_mcm[node] += held_mcm
                flow_mcm[step, node] -= held_mcm
            lower = river.nodes[node].lower
            if lower != NO_NODE:
                flow_mcm[step, lower] += past_wetland(river, node, flow_mcm[step, node], hours)
    return flow_mcm


@arithmetic
def expected_damages(river: River, floods: FloodTables, silt_mcm: Array) -> Array:
    """By harm: Σ price × chance × (flow − safe flow)⁺ over the floods' steps. `silt_mcm` is by node."""
    flow_mcm = _route(river, silt_mcm, floods.steps, floods.local_mcm)
    damages = np.zeros(len(floods.nodes))
    for harm in range(len(damages)):
        for step in range(len(floods.steps)):
            excess_mcm = max(flow_mcm[step, floods.nodes[harm]] - floods.safe_mcm[harm, step], 0.0)
            damages[harm] += floods.per_mcm[harm, step] * excess_mcm
    return damages


class Floods:
    """`accounts` has the kind and the owner of each harm."""

    def __init__(self, basin: Basin, number: dict[str, int]) -> None:
        timeline = basin.timeline
        in_flood = timeline.in_flood
        self.season = np.isin(np.arange(12), timeline.month[in_flood | timeline.keeps_pool])  # By calendar month.
        self.accounts = [("region_damage", name) for name in basin.regions]
        self.accounts += [("release_damage", name) for name in basin.release_damage_per_m3]
        steps = np.zeros(in_flood.sum(), _FLOOD_STEP)
        steps["hours"] = timeline.hours[in_flood]
        steps["calendar"] = timeline.month[in_flood]
        steps["starts_flood"] = timeline.flood_step[in_flood] == 1
        harms = len(self.accounts)
        self.tables = tables = FloodTables(
            steps=steps,
            local_mcm=np.zeros((len(steps), len(number))),
            nodes=np.zeros(harms, dtype=np.int64),
            safe_mcm=np.zeros((harms, len(steps))),
            per_mcm=np.zeros((harms, len(steps))),
            in_objective=np.ones(harms),
        )
        for name, node in number.items():
            tables.local_mcm[:, node] = basin.local_mcm[name][in_flood]
        chance = timeline.damage_weight[in_flood] / timeline.years
        for harm, (kind, name) in enumerate(self.accounts):
            if kind == "region_damage":
                region = basin.regions[name]
                tables.nodes[harm] = number[region.at]
                tables.safe_mcm[harm] = region.safe_mcm[in_flood]
                tables.per_mcm[harm] = region.damage_per_m3 * chance
                tables.in_objective[harm] = region.in_objective
            else:
                tables.nodes[harm] = number[name]
                tables.per_mcm[harm] = basin.release_damage_per_m3[name] * chance

    def largest_m3s(self, nodes: range) -> float:
        """The highest natural peak from these nodes."""
        mcm = self.tables.local_mcm[:, nodes].sum(axis=1)
        return float((mcm / self.tables.steps["hours"] / MCM_PER_M3S_HOUR).max(initial=0))

    def damages(self, river: River, silt_mcm: Array) -> Array:
        """By harm, and by each row of `silt_mcm`."""
        return np.array([expected_damages(river, self.tables, by_node) for by_node in silt_mcm]).T
