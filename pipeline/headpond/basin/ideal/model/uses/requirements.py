"""What the river and its users must get: minimum releases, flow limits, supplies and firm energy."""

from typing import Any

import numpy as np

from headpond.basin import network
from headpond.basin.ideal.model.base import Model
from headpond.basin.problem import Requirement


def output_gwh(model: Model, places: Any) -> list[Any]:
    plants = [model.sites[place].energy for place in places if place in model.sites and model.sites[place].energy]
    return [sum((plant[t] for plant in plants), 0.0) for t in model.each_step]


def _achieved(model: Model, name: str, need: Requirement) -> list[Any]:
    if need.kind == "firm_energy":
        return output_gwh(model, need.places)
    if need.kind == "min_flow":
        return model.in_river(need.places[0])
    return model.taken["supply", name] if need.kind == "supply" else model.flow[need.places[0]]


def _nearest_sites(model: Model, node: str) -> list[str]:
    """The sites at or above a node, with no other site or wetland on the way."""
    if node in model.sites:
        return [node]
    feeders = [upper for upper in network.feeders(model.basin, node) if upper not in model.basin.wetlands]
    return [site for upper in feeders for site in _nearest_sites(model, upper)]


def _leave_minimum_flows(model: Model) -> None:
    """No one may withdraw the dams' minimum flows.

    minimum_flow_stays:  the flow left in the river ≥ Σ y × minimum flow_t, over the nearest sites above

    The master programme does not know which dams stand, so it asks only for those of the nearest sites.
    """
    dams = model.basin.dams
    for node in [node for node, takers in model.withdrawals.items() if takers]:
        sites = [name for name in _nearest_sites(model, node) if dams[name].min_release_mcm.any()]
        if not sites and not model.diverted[node]:
            continue
        rules = []
        for t, flow in enumerate(model.in_river(node)):
            kept = sum(float(dams[name].min_release_mcm[t]) * model.sites[name].built for name in sites)
            rules.append(flow >= kept)
        model.require("minimum_flow_stays", node, rules)


def _release_minimum_flows(model: Model) -> None:
    """A dam that is built releases its minimum flow. In the master, each proposal does so already.

    minimum_release:  Q_t ≥ y × minimum flow_t
    """
    for name, site in model.sites.items():
        least_mcm = model.basin.dams[name].min_release_mcm
        if least_mcm.any() and not site.inflow:
            rules = [model.passing[name][t] >= mcm * site.built for t, mcm in enumerate(least_mcm.tolist())]
            model.require("minimum_release", name, rules)


def _meet(model: Model, name: str, need: Requirement) -> None:
    """A `hard` requirement has no deficit. Any other's counts towards its priority, as a share of its whole amount.

    requirement:  achieved_t + deficit_t ≥ amount_t, or for a greatest flow, achieved_t − deficit_t ≤ amount_t
    """
    achieved = _achieved(model, name, need)
    sign = -1 if need.kind == "max_flow" else 1
    if need.priority == "hard":
        deficit = [0.0] * len(achieved)
    else:
        deficit = model.variables("deficit", name, high=np.inf if need.kind == "max_flow" else need.amount)
        whole_amount = np.dot(model.steps.weight, need.amount) or 1
        model.count(f"deficit:{need.priority}", model.total(deficit, 1 / whole_amount))
    rules = [
        sign * achieved[t] + deficit[t] >= sign * float(need.amount[t]) if need.applies[t] else True
        for t in model.each_step
    ]
    model.require("requirement", name, rules)


def add(model: Model) -> None:
    _leave_returns_in_river(model)
    _leave_minimum_flows(model)
    _release_minimum_flows(model)
    for name, need in model.basin.requirements.items():
        if need.priority != "none":
            _meet(model, name, need)


def _leave_returns_in_river(model: Model) -> None:
    """returns_miss_the_intake:  the flow in the river_t ≥ what returns there_t"""
    for node, returned in model.returned.items():
        if returned and model.diverted[node]:
            in_river = model.in_river(node)
            rules = [in_river[t] >= sum(link[t] for link in returned) for t in model.each_step]
            model.require("returns_miss_the_intake", node, rules)
