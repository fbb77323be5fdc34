"""The water balance of every node. Volumes are mcm in a step."""

from typing import Any

from headpond.basin import network
from headpond.basin.ideal.model.base import Model
from headpond.basin.ideal.model.uses.wetlands import through_wetland


def add(model: Model) -> None:
    """Comes after every use that takes water, and before those that read the flows."""
    basin = model.basin
    leaving: dict[str, list[Any]] = {}
    for node in basin.downstream:
        feeders = [leaving[feeder] for feeder in network.feeders(basin, node)]
        local = basin.local_mcm[node].tolist()
        arriving = [sum((feeder[t] for feeder in feeders), local[t]) for t in model.each_step]
        model.passing[node] = _pass_site(model, node, arriving)
        model.flow[node] = _withdraw(model, node, model.passing[node])
        leaving[node] = through_wetland(model, node) if node in basin.wetlands else model.flow[node]


def _pass_site(model: Model, node: str, arriving: list[Any]) -> list[Any]:
    """What arrives is passed on, stored, drawn for irrigation or evaporated. Returns the flow Q that is passed on.

    water_balance:  Q_t + (S_t+1 − S_t) + irrigation_t + evaporation_t·A(S̄_t) = local inflow_t + Σ leaving above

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
    else:
        stored = [site.storage[t + 1] - site.storage[t] for t in model.each_step]
        used = [passing[t] + stored[t] + site.drawn[t] + site.evaporation[t] for t in model.each_step]
    model.require("water_balance", node, [used[t] - arriving[t] == 0 for t in model.each_step])
    return passing


def _withdraw(model: Model, node: str, passing: list[Any]) -> list[Any]:
    """Towns and farms take their water below any dam, and savings join the river there. Returns the flow that is left.

    withdrawals:  flow_t = Q_t + savings_t − Σ withdrawals_t
    """
    takers = model.withdrawals[node]
    if not takers and node not in model.basin.saved_mcm:
        return passing
    saved = model.basin.saved_mcm[node].tolist() if node in model.basin.saved_mcm else [0.0] * len(passing)
    flow = model.variables("flow", node)
    rules = [flow[t] + sum(taker[t] for taker in takers) - passing[t] == saved[t] for t in model.each_step]
    model.require("withdrawals", node, rules)
    return flow
