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
    return model.supplied[name] if need.kind == "supply" else model.flow[need.places[0]]


def _nearest_sites(model: Model, node: str) -> list[str]:
    """The sites at or above a node, with no other site or wetland on the way."""
    if node in model.sites:
        return [node]
    feeders = [upper for upper in network.feeders(model.basin, node) if upper not in model.basin.wetlands]
    return [site for upper in feeders for site in _nearest_sites(model, upper)]


def _leave_minimum_flows(model: Model) -> None:
    """The master programme does not know which dams stand, so it asks only for those of the nearest sites."""
    dams = model.basin.dams
    for node in [node for node, takers in model.withdrawals.items() if takers]:
        sites = [name for name in _nearest_sites(model, node) if dams[name].min_release_mcm.any()]
        if sites or model.diverted[node]:
            kept = [
                sum(float(dams[n].min_release_mcm[t]) * model.sites[n].built for n in sites) for t in model.each_step
            ]
            model.require("minimum_flow_stays", node, [flow >= kept[t] for t, flow in enumerate(model.in_river(node))])


def add(model: Model) -> None:
    _leave_minimum_flows(model)
    for name, site in model.sites.items():
        if (least := model.basin.dams[name].min_release_mcm).any() and not site.inflow:
            passing = model.passing[name]
            model.require(
                "minimum_release", name, [passing[t] >= mcm * site.built for t, mcm in enumerate(least.tolist())]
            )
    for name, need in model.basin.requirements.items():
        if need.priority == "none":
            continue
        achieved, side = _achieved(model, name, need), -1 if need.kind == "max_flow" else 1
        most = np.inf if need.kind == "max_flow" else need.amount
        deficit = [0.0] * len(achieved) if need.priority == "hard" else model.variables("deficit", name, high=most)
        rules = [
            side * achieved[t] + deficit[t] >= side * float(need.amount[t]) if need.applies[t] else True
            for t in model.each_step
        ]
        model.require("requirement", name, rules)
        if need.priority != "hard":
            model.count(
                f"deficit:{need.priority}", model.total(deficit, 1 / (np.dot(model.steps.weight, need.amount) or 1))
            )
