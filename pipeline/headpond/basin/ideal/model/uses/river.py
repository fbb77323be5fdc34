"""The water balance of every node. Volumes are mcm in a step."""

from typing import Any

import numpy as np

from headpond.basin import network
from headpond.basin.ideal.model.base import Model
from headpond.basin.ideal.model.uses.wetlands import through_wetland


def add(model: Model) -> None:
    """Comes after every use that takes water, and before those that read the flows."""
    basin = model.basin
    leaving: dict[str, list[Any]] = {}
    for node in basin.downstream:
        feeders = [leaving[feeder] for feeder in network.feeders(basin, node)]
        feeders += model.imports[node] + [[-mcm for mcm in taken] for taken in model.exports[node]]
        local = basin.local_mcm[node].tolist()
        arriving = [sum((feeder[t] for feeder in feeders), local[t]) for t in model.each_step]
        model.passing[node] = _pass_site(model, node, arriving)
        model.flow[node] = _withdraw(model, node, model.passing[node])
        leaving[node] = through_wetland(model, node) if node in basin.wetlands else model.flow[node]


def _pass_site(model: Model, node: str, arriving: list[Any]) -> list[Any]:
    """What arrives is passed on, stored, drawn for irrigation or evaporated. Returns the flow Q that is passed on.

    water_balance:  Q_t + (S_t+1 − S_t) + irrigation_t + evaporation_t·A(S̄_t) = what arrives

    That is the local inflow_t + Σ leaving above + Σ what links bring − Σ what they take from a site.

    With no dam, only Q is on the left. In the master, a proposal's inflow and a further spill stand there.
    """
    site = model.sites.get(node)
    passing = model.variables("passing", node)
    if site is None:
        used = passing
    elif site.inflow:  # Any dam can spill more than it proposes. Saying so spares the search many rounds.
        spilt = passing
        released = model.proposal_variables("passing", node)
        used = [site.inflow[t] + spilt[t] for t in model.each_step]
        passing = [released[t] + spilt[t] for t in model.each_step]
        if model.exports[node]:  # With no dam, a proposal passes on what it gets, which must not be a debt.
            saved = model.basin.saved_mcm.get(node, np.zeros(len(passing))).tolist()
            model.require("river_is_not_overdrawn", node, [passing[t] + saved[t] >= 0 for t in model.each_step])
    else:
        stored = [site.storage[t + 1] - site.storage[t] for t in model.each_step]
        used = [passing[t] + stored[t] + site.drawn[t] + site.evaporation[t] for t in model.each_step]
    model.require("water_balance", node, [used[t] - arriving[t] == 0 for t in model.each_step])
    return passing


def _withdraw(model: Model, node: str, passing: list[Any]) -> list[Any]:
    """Towns and farms take their water below any dam, and savings join the river there. Returns the flow that is left.

    withdrawals:             flow_t = Q_t + savings_t + what returns there_t − Σ withdrawals_t
    returns_are_not_reused:  flow_t ≥ what returns there_t
    """
    takers = model.withdrawals[node]
    if not takers and not model.returned[node] and node not in model.basin.saved_mcm:
        return passing
    saved = model.basin.saved_mcm[node].tolist() if node in model.basin.saved_mcm else [0.0] * len(passing)
    flow = model.variables("flow", node)
    returned = [sum(link[t] for link in model.returned[node]) for t in model.each_step]
    if model.returned[node]:
        model.require("returns_are_not_reused", node, [flow[t] >= returned[t] for t in model.each_step])
    rules = [
        flow[t] + sum(taker[t] for taker in takers) - passing[t] - returned[t] == saved[t] for t in model.each_step
    ]
    model.require("withdrawals", node, rules)
    return flow
