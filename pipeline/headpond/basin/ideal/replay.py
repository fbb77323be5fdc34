"""A plain water balance on the exact tables. It checks the optimiser, with which it shares no code.

It follows the standard operating rule: release the target if the water is there, else what there is, and spill what
does not fit. Given the optimiser's own releases as targets, it must reproduce the plan. Arrays have one row.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from headpond.basin.problem import Basin, Schedule
from headpond.units import Array


@dataclass(frozen=True)
class Reservoir:
    storage_mcm: Array  # At each boundary between steps.
    inflow_mcm: Array
    release_mcm: Array  # Through the turbines and past them.
    turbine_mcm: Array
    evaporation_mcm: Array
    irrigation_mcm: Array
    head_m: Array
    area_km2: Array
    energy_gwh: Array


@dataclass(frozen=True)
class Operation:
    reservoirs: dict[str, Reservoir] = field(default_factory=dict)
    flow_mcm: dict[str, Array] = field(default_factory=dict)  # At each node, after its withdrawals.
    leaving_mcm: dict[str, Array] = field(default_factory=dict)  # After its wetland, too.
    withdrawn_mcm: dict[str, Array] = field(default_factory=dict)
    diverted_mcm: dict[str, Array] = field(default_factory=dict)  # The part of a node's flow that is in waterways.

    def in_river_mcm(self, node: str) -> Array:
        return self.flow_mcm[node] - self.diverted_mcm.get(node, 0.0)


def _run_reservoir(basin: Basin, name: str, schedule: Schedule, inflow: Array) -> Reservoir:
    dam, works, target = basin.dams[name], schedule.works[name], schedule.release_mcm[name]
    storage = np.full((len(inflow), inflow.shape[1] + 1), schedule.start_mcm[name])
    release, evaporation, irrigation = (np.zeros(inflow.shape) for _ in range(3))
    floor, demand = dam.floor_mcm(works.storage_mcm), works.irrigation_ha * basin.irrigation_mcm_per_ha
    for step in range(inflow.shape[1]):
        first, water = storage[:, step], storage[:, step] + inflow[:, step]
        last = first
        for _ in range(200):  # Evaporation depends on the step's last storage, and that on evaporation.
            lost = np.minimum(basin.evaporation_m[step] * dam.area((first + last) / 2), water)
            spare = np.maximum(water - lost - floor, 0)
            river = np.minimum(dam.min_release_mcm[step], spare)
            farmed = np.minimum(demand[step], spare - river)
            let_go = np.maximum(np.clip(target[step], river, spare - farmed), water - lost - farmed - works.storage_mcm)
            guess, last = last, water - lost - farmed - let_go
            if not basin.evaporation_m[step] or np.abs(last - guess).max() <= 1e-11 * (1 + works.storage_mcm):
                break
        storage[:, step + 1], release[:, step], evaporation[:, step], irrigation[:, step] = last, let_go, lost, farmed
    middle, timeline = (storage[:, 1:] + storage[:, :-1]) / 2, basin.timeline
    head, usable = dam.head(middle), np.maximum(release - dam.unturbined_mcm, 0)
    if dam.max_turbine_m3s is not None:
        usable = np.minimum(usable, timeline.mcm(dam.max_turbine_m3s))
    wanted = np.where(basin.price_per_gwh >= basin.om_per_gwh, np.inf, schedule.energy_gwh.get(name, 0.0))
    energy = np.minimum(dam.gwh_per_mcm_m * head * usable, np.minimum(works.power_mw * timeline.hours / 1000, wanted))
    turbine = np.divide(energy, dam.gwh_per_mcm_m * head, out=np.zeros(inflow.shape), where=head > 0)
    return Reservoir(storage, inflow, release, turbine, evaporation, irrigation, head, dam.area(middle), energy)


def _leave_in_reach(basin: Basin, name: str, kept_mcm: dict[str, Array], result: Operation) -> None:
    """A waterway takes only what the uses along the bypassed reach leave."""
    run, reach = result.reservoirs[name], basin.reach_of(name)
    turbine = run.turbine_mcm
    for node in reach:
        needs = [need for need in basin.requirements.values() if need.kind == "min_flow" and need.places[0] == node]
        least = np.max(
            [kept_mcm[node] + 0 * basin.evaporation_m, *(n.amount for n in needs if n.priority != "none")], axis=0
        )
        turbine = np.clip(result.in_river_mcm(node) - least, 0, turbine)
    energy = basin.dams[name].gwh_per_mcm_m * run.head_m * turbine
    result.reservoirs[name] = replace(run, turbine_mcm=turbine, energy_gwh=energy)
    result.diverted_mcm.update({node: result.diverted_mcm.get(node, 0.0) + turbine for node in reach})


def operate(basin: Basin, schedule: Schedule) -> Operation:
    arriving = {node: local[np.newaxis] for node, local in basin.local_mcm.items()}
    kept_mcm = basin.kept_mcm(schedule.works)
    takers = [(name, r.places[0]) for name, r in basin.requirements.items() if r.kind == "supply"]
    takers += [(name, farm.at) for name, farm in basin.farms.items()]
    result = Operation()
    for node, lower in basin.downstream.items():
        flow = arriving[node]
        if node in schedule.works:
            result.reservoirs[node] = _run_reservoir(basin, node, schedule, flow)
            flow = result.reservoirs[node].release_mcm
        flow = flow + basin.saved_mcm.get(node, 0)
        for name in (name for name, place in takers if place == node):
            result.withdrawn_mcm[name] = np.minimum(schedule.withdrawal_mcm[name], np.maximum(flow - kept_mcm[node], 0))
            flow = flow - result.withdrawn_mcm[name]
        result.flow_mcm[node] = flow
        if node in basin.wetlands:
            flow = basin.timeline.mcm(basin.wetlands[node][1](basin.timeline.m3s(flow)))
        result.leaving_mcm[node] = flow
        if lower is not None:
            arriving[lower] = arriving[lower] + flow
    for name in [name for name in result.reservoirs if basin.dams[name].bypassed]:
        _leave_in_reach(basin, name, kept_mcm, result)
    return result
