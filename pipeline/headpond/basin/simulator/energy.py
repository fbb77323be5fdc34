"""A plant in one step: the water that it may take, and the energy that it makes of it."""

from headpond.basin.simulator.flow import head_m, tailwater_rise_m
from headpond.basin.simulator.state import River
from headpond.compiling import flattened
from headpond.units import MCM_PER_M3S_HOUR, Array

# To run for part of each day, a plant needs an active storage of at least these hours of its design flow.
_PONDAGE_HOURS = 6.0
_ROUNDING = 1e-9


@flattened
def full_load_gwh_per_mcm(river: River, node: int, end_mcm: float, hours: float) -> float:
    """ρ·g·η·H, with the net head H at the mean of the step's first storage and its last, `end_mcm`.

    The tailwater is that of all that must leave in the `hours` for the step to end so. The result is 0 if it ends under
    the floor, where the turbines' intake is.
    """
    now = river.now[node]
    if end_mcm < now.floor_mcm * (1 - _ROUNDING):
        return 0.0
    net_head_m = head_m(river, node, (now.start_mcm + end_mcm) / 2)
    if river.plants[node].has_tailwater:
        outflow_mcm = max(now.release_mcm + now.storage_mcm - end_mcm, 0.0)
        net_head_m = max(net_head_m - tailwater_rise_m(river, node, outflow_mcm / (hours * MCM_PER_M3S_HOUR)), 0.0)
    return float(river.plants[node].gwh_per_mcm_m * net_head_m)


@flattened
def has_pondage(river: River, node: int) -> bool:
    active_mcm = river.dams[node].size_mcm - river.now[node].floor_mcm
    return bool(active_mcm >= river.plants[node].design_m3s * _PONDAGE_HOURS * MCM_PER_M3S_HOUR)


@flattened
def hours_in_service(river: River, node: int, hours: float) -> float:
    """A plant with pondage makes up for its outages by running harder at other times."""
    return hours * river.plants[node].availability if has_pondage(river, node) else hours


@flattened
def capacity_mcm(river: River, node: int, gwh_per_mcm: float, hours: float) -> float:
    """The most that the turbines can pass in the step: what gives the plant's full MW, or their greatest flow."""
    if gwh_per_mcm <= 0:
        return 0.0
    plant = river.plants[node]
    hours = hours_in_service(river, node, hours)
    return float(min(plant.power_mw * hours / 1000 / gwh_per_mcm, plant.most_m3s * hours * MCM_PER_M3S_HOUR))


@flattened
def offered_mcm(river: River, node: int) -> float:
    """The part of a dam's release so far that its turbines may take.

    A waterway takes only what the minimum flows and the uses along the bypassed reach leave.
    """
    plant = river.plants[node]
    mcm = river.now[node].release_mcm
    if plant.leaves_min_flow:
        mcm -= river.now[node].min_release_mcm
    bypassed = node
    for _ in range(plant.bypassed_nodes):
        there = river.now[bypassed]
        mcm = min(mcm, there.flow_mcm - max(there.protected_mcm, there.returned_mcm) - there.diverted_mcm)
        bypassed = river.nodes[bypassed].lower
    return float(max(mcm, 0.0))


@flattened
def divert(river: River, node: int, turbine_mcm: float) -> None:
    """The turbines' water misses the reach that the waterway bypasses, so no other plant can take it there."""
    bypassed = node
    for _ in range(river.plants[node].bypassed_nodes):
        river.now[bypassed].diverted_mcm += turbine_mcm
        bypassed = river.nodes[bypassed].lower


@flattened
def _at_load(curve: Array, load: float) -> float:
    """Reads a curve whose points are at even steps, from no load to the full one."""
    position = load * (len(curve) - 1)
    row = min(int(position), len(curve) - 2)
    return float(curve[row] + (position - row) * (curve[row + 1] - curve[row]))


@flattened
def part_load_gwh_per_mcm(
    river: River, node: int, gwh_per_mcm: float, flow_mcm: float, most_mcm: float, hours: float
) -> float:
    """e(q ÷ capacity) · ρ·g·η · (H + F·(1 − (q ÷ design flow)²)), for a steady flow q.

    e is the efficiency at that load ÷ that at full load. F is the friction at the design flow, which the net head H
    has already lost, and of which a smaller flow wins some back.

    gwh_per_mcm: ρ·g·η·H.
    flow_mcm, most_mcm: q and the turbines' capacity, over the step's `hours`.
    """
    plant = river.plants[node]
    if flow_mcm < plant.least_m3s * hours * MCM_PER_M3S_HOUR * (1 - _ROUNDING):
        return 0.0
    efficiency = _at_load(plant.efficiency_by_load, flow_mcm / most_mcm)
    if plant.friction_m > 0:
        load = flow_mcm / (plant.design_m3s * hours * MCM_PER_M3S_HOUR)
        gwh_per_mcm += plant.gwh_per_mcm_m * plant.friction_m * (1 - load * load)
    return float(efficiency * gwh_per_mcm)


@flattened
def share_in_service(river: River, node: int, load: float) -> float:
    """Of the water at this load, what the outages of a plant without pondage leave it able to take."""
    if river.plants[node].availability == 1 or load <= 0 or has_pondage(river, node):
        return 1.0
    return float(_at_load(river.taken_by_load[node], load) / load)


@flattened
def generation(river: River, node: int, flow_mcm: float, end_mcm: float, hours: float) -> tuple[float, float]:
    """Turns flow into energy. Returns the mcm that pass the turbines, and their GWh.

        q = min(flow, the turbines' capacity)
        E = q × the GWh of an mcm at that load, and at most the plant's MW × hours

    A plant with pondage may instead stand still for part of the time, and for the rest take b, the flow at its best
    load. The minimum flow m must go on all the time, past the turbines while they stand, and is 0 for a diversion. So
    it runs for (q − m) ÷ (b − m) of the step. It does whichever makes more. One without pondage loses what its
    outages leave it unable to take.

    flow_mcm: what is offered to the turbines in the step.
    end_mcm: the storage at the step's end, which with that at its start gives the head.
    hours: the step's length.
    """
    plant = river.plants[node]
    gwh_per_mcm = full_load_gwh_per_mcm(river, node, end_mcm, hours)
    most_mcm = capacity_mcm(river, node, gwh_per_mcm, hours)
    hours = hours_in_service(river, node, hours)
    turbine_mcm = min(flow_mcm, most_mcm)
    if turbine_mcm <= 0:
        return 0.0, 0.0
    gwh = turbine_mcm * part_load_gwh_per_mcm(river, node, gwh_per_mcm, turbine_mcm, most_mcm, hours)

    best_mcm = plant.best_load * most_mcm
    steady_mcm = 0.0 if plant.leaves_min_flow else river.now[node].min_release_mcm
    if steady_mcm < turbine_mcm < best_mcm and has_pondage(river, node):
        in_bursts_mcm = best_mcm * (turbine_mcm - steady_mcm) / (best_mcm - steady_mcm)
        in_bursts_gwh = in_bursts_mcm * part_load_gwh_per_mcm(river, node, gwh_per_mcm, best_mcm, most_mcm, hours)
        if in_bursts_gwh > gwh * (1 + _ROUNDING):
            turbine_mcm = in_bursts_mcm
            gwh = in_bursts_gwh

    if gwh <= 0:
        return 0.0, 0.0
    share = share_in_service(river, node, turbine_mcm / most_mcm)
    return share * turbine_mcm, share * min(gwh, plant.power_mw * hours / 1000)
