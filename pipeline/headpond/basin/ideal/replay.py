"""A plain water balance on the exact tables. It checks the optimiser, with which it shares no code.

It follows the standard operating rule: release the target if the water is there, else what there is, and spill what
does not fit. Given the optimiser's own releases as targets, it must reproduce the plan. Arrays have one row.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from headpond.basin.problem import Basin, Dam, Schedule
from headpond.units import Array

_MOST_ITERATIONS = 200  # This only bounds the work.


@dataclass(frozen=True)
class Reservoir:
    storage_mcm: Array  # At each boundary between steps.
    inflow_mcm: Array  # Less what transfers take from it.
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
    linked_mcm: dict[str, Array] = field(default_factory=dict)  # What each link takes.

    def in_river_mcm(self, node: str) -> Array:
        return self.flow_mcm[node] - self.diverted_mcm.get(node, 0.0)


class _StepBalance(NamedTuple):
    last_mcm: Array
    release_mcm: Array
    evaporation_mcm: Array
    irrigation_mcm: Array


def _balance_step(
    dam: Dam,
    size_mcm: float,
    floor_mcm: Array,
    *,
    first_mcm: Array,
    inflow_mcm: Array,
    evaporation_m: float,
    least_mcm: float,
    demand_mcm: float,
    target_mcm: float,
) -> _StepBalance:
    """last = first + inflow − evaporation·A(mean storage) − irrigation − release.

    The water above the floor goes to the `least` release, then to the irrigation's `demand`, then to the `target`.
    """
    water_mcm = np.maximum(first_mcm + inflow_mcm, 0)
    last_mcm = first_mcm
    for _ in range(_MOST_ITERATIONS):  # Evaporation depends on the step's last storage, and that on evaporation.
        guess_mcm = last_mcm
        lost_mcm = np.minimum(evaporation_m * dam.area((first_mcm + guess_mcm) / 2), water_mcm)
        spare_mcm = np.maximum(water_mcm - lost_mcm - floor_mcm, 0)
        river_mcm = np.minimum(least_mcm, spare_mcm)
        farmed_mcm = np.minimum(demand_mcm, spare_mcm - river_mcm)
        wanted_mcm = np.clip(target_mcm, river_mcm, spare_mcm - farmed_mcm)
        overflow_mcm = water_mcm - lost_mcm - farmed_mcm - size_mcm
        release_mcm = np.maximum(wanted_mcm, overflow_mcm)
        last_mcm = water_mcm - lost_mcm - farmed_mcm - release_mcm
        if not evaporation_m or np.abs(last_mcm - guess_mcm).max() <= 1e-11 * (1 + size_mcm):
            break
    return _StepBalance(last_mcm=last_mcm, release_mcm=release_mcm, evaporation_mcm=lost_mcm, irrigation_mcm=farmed_mcm)


def _energy_gwh(basin: Basin, name: str, schedule: Schedule, release_mcm: Array, head_m: Array) -> Array:
    """All that the water and the plant allow. Where energy sells at a loss, only as much as the schedule asks for."""
    dam, timeline = basin.dams[name], basin.timeline
    usable_mcm = np.clip(release_mcm - dam.unturbined_mcm, 0, dam.most_turbined_mcm(timeline))
    capacity_gwh = schedule.works[name].power_mw * dam.most_gwh_per_mw(timeline)
    wanted_gwh = np.where(basin.price_per_gwh >= basin.om_per_gwh, np.inf, schedule.energy_gwh.get(name, 0.0))
    return np.minimum(dam.gwh_per_mcm_m * head_m * usable_mcm, np.minimum(capacity_gwh, wanted_gwh))


def _run_reservoir(basin: Basin, name: str, schedule: Schedule, inflow_mcm: Array) -> Reservoir:
    dam, works = basin.dams[name], schedule.works[name]
    floor_mcm = dam.floor_mcm(works.storage_mcm)
    demand_mcm = schedule.watered(name) * basin.irrigation_mcm_per_ha
    rows, steps = inflow_mcm.shape
    storage_mcm = np.full((rows, steps + 1), schedule.start_mcm[name])
    release_mcm = np.zeros((rows, steps))
    evaporation_mcm = np.zeros((rows, steps))
    irrigation_mcm = np.zeros((rows, steps))
    for t in range(steps):
        balance = _balance_step(
            dam,
            works.storage_mcm,
            floor_mcm,
            first_mcm=storage_mcm[:, t],
            inflow_mcm=inflow_mcm[:, t],
            evaporation_m=dam.evaporation_m[t],
            least_mcm=dam.min_release_mcm[t],
            demand_mcm=demand_mcm[t],
            target_mcm=schedule.release_mcm[name][t],
        )
        storage_mcm[:, t + 1] = balance.last_mcm
        release_mcm[:, t] = balance.release_mcm
        evaporation_mcm[:, t] = balance.evaporation_mcm
        irrigation_mcm[:, t] = balance.irrigation_mcm
    mean_mcm = (storage_mcm[:, 1:] + storage_mcm[:, :-1]) / 2
    head_m = dam.head(mean_mcm)
    energy_gwh = _energy_gwh(basin, name, schedule, release_mcm, head_m)
    return Reservoir(
        storage_mcm=storage_mcm,
        inflow_mcm=inflow_mcm,
        release_mcm=release_mcm,
        turbine_mcm=np.divide(energy_gwh, dam.gwh_per_mcm_m * head_m, out=np.zeros((rows, steps)), where=head_m > 0),
        evaporation_mcm=evaporation_mcm,
        irrigation_mcm=irrigation_mcm,
        head_m=head_m,
        area_km2=dam.area(mean_mcm),
        energy_gwh=energy_gwh,
    )


def _leave_in_reach(basin: Basin, name: str, kept_mcm: dict[str, Array], result: Operation) -> None:
    """A waterway takes only what the uses along the bypassed reach leave."""
    run = result.reservoirs[name]
    reach = basin.reach_of(name)
    turbine_mcm = run.turbine_mcm
    for node in reach:
        returned_mcm: Array | float = 0.0
        for link_name, link in basin.return_flows.items():
            if link.source == link.target == node:
                returned_mcm = returned_mcm + link.arriving_share * result.linked_mcm.get(link_name, 0.0)
        least_mcm = np.maximum(kept_mcm[node], returned_mcm)
        for need in basin.requirements.values():
            if need.kind == "min_flow" and need.places[0] == node and need.priority != "none":
                least_mcm = np.maximum(least_mcm, need.amount)
        turbine_mcm = np.clip(result.in_river_mcm(node) - least_mcm, 0, turbine_mcm)
    energy_gwh = basin.dams[name].gwh_per_mcm_m * run.head_m * turbine_mcm
    result.reservoirs[name] = replace(run, turbine_mcm=turbine_mcm, energy_gwh=energy_gwh)
    for node in reach:
        result.diverted_mcm[node] = result.diverted_mcm.get(node, 0.0) + turbine_mcm


def _take_from_river(
    basin: Basin, schedule: Schedule, node: str, flow: Array, kept_mcm: Array, result: Operation
) -> Array:
    """Towns, farms and transfers take what they were to, if it is there. Returns the flow that they leave.

    What comes back at this node counts towards the minimum flow, but cannot be taken again here.
    """
    takers = [name for name, need in basin.requirements.items() if need.kind == "supply" and need.places[0] == node]
    takers += [name for name, farm in basin.farms.items() if farm.at == node]
    for link in basin.return_flows.values():
        if link.use and link.source == link.target == node:
            kind, name = link.use
            if kind != "irrigation":
                kept_mcm = kept_mcm - link.arriving_share * schedule.withdrawal_mcm[name]
            elif name in result.reservoirs:
                kept_mcm = kept_mcm - link.arriving_share * result.reservoirs[name].irrigation_mcm
    kept_mcm = np.maximum(kept_mcm, 0)
    for name in takers:
        result.withdrawn_mcm[name] = np.minimum(schedule.withdrawal_mcm[name], np.maximum(flow - kept_mcm, 0))
        flow = flow - result.withdrawn_mcm[name]
    for name in schedule.link_m3s:
        if basin.links[name].source == node and node not in schedule.works:
            result.linked_mcm[name] = np.minimum(
                _to_transfer_mcm(basin, schedule, name), np.maximum(flow - kept_mcm, 0)
            )
            flow = flow - result.linked_mcm[name]
    return flow


def _to_transfer_mcm(basin: Basin, schedule: Schedule, name: str) -> Array:
    return np.minimum(schedule.transfer_mcm[name], basin.timeline.mcm(schedule.link_m3s[name]))[np.newaxis]


def _take_from_pool(basin: Basin, schedule: Schedule, node: str, result: Operation) -> Array | float:
    """What the transfers take from a reservoir. If that draws it under its floor, the outcome says so."""
    names = [name for name in schedule.link_m3s if basin.links[name].source == node]
    for name in names:
        result.linked_mcm[name] = _to_transfer_mcm(basin, schedule, name)
    return sum((result.linked_mcm[name] for name in names), 0.0)


def _follow_links(basin: Basin, node: str, flow: Array, arriving: dict[str, Array], result: Operation) -> Array:
    """Delivers what the links took at this node. Returns its flow, with what came back to it."""
    for name, link in basin.working_links.items():
        if link.source != node:
            continue
        if link.use and link.use[0] != "irrigation":
            result.linked_mcm[name] = result.withdrawn_mcm[link.use[1]]
        elif link.use and node in result.reservoirs:
            result.linked_mcm[name] = result.reservoirs[node].irrigation_mcm
        arriving_mcm = link.arriving_share * result.linked_mcm.get(name, 0.0)
        if link.target == node:
            flow = flow + arriving_mcm
        else:
            arriving[link.target] = arriving[link.target] + arriving_mcm
    return flow


def operate(basin: Basin, schedule: Schedule) -> Operation:
    """From the headwaters down. At each node the water meets its dam, its savings, its takers and its wetland."""
    arriving = {node: local[np.newaxis] for node, local in basin.local_mcm.items()}
    kept_mcm = basin.kept_mcm(schedule.works)
    result = Operation()
    for node, lower in basin.downstream.items():
        flow = arriving[node]
        if node in schedule.works:
            inflow_mcm = flow - _take_from_pool(basin, schedule, node, result)
            result.reservoirs[node] = _run_reservoir(basin, node, schedule, inflow_mcm)
            flow = result.reservoirs[node].release_mcm
        flow = np.maximum(flow, 0) + basin.saved_mcm.get(node, 0)
        flow = _take_from_river(basin, schedule, node, flow, kept_mcm[node], result)
        flow = _follow_links(basin, node, flow, arriving, result)
        result.flow_mcm[node] = flow
        if node in basin.wetlands:
            _, outflow_m3s = basin.wetlands[node]
            flow = basin.timeline.mcm(outflow_m3s(basin.timeline.m3s(flow)))
        result.leaving_mcm[node] = flow
        if lower is not None:
            arriving[lower] = arriving[lower] + flow
    for name in [name for name in result.reservoirs if basin.dams[name].bypassed]:
        _leave_in_reach(basin, name, kept_mcm, result)
    return result
