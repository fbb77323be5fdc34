"""The part of a large basin that a change at one dam bears on, as a small basin of its own."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from headpond.basin import network
from headpond.basin.ideal.plan import Plan
from headpond.basin.problem import Basin, Dam, Requirement

# Judgements, which bound the work. docs/performance.md compares the result with planning the whole river again.
_FREE_SITES, _DAMS_BELOW = 6, 6
_OUTLET = "\0"  # No user's name can start with this.


def nearest_sites(basin: Basin, name: str) -> set[str]:
    """Its rivals, and then the sites that are fewest nodes away along the river."""
    own_path = set(network.reached_from(basin, name))
    nodes_apart = {}
    for other, dam in basin.dams.items():
        path = set(network.reached_from(basin, other))
        if not dam.existing and own_path & path:
            nodes_apart[other] = len(own_path ^ path)
    rivals = basin.rivals(name) | {name}
    others = sorted(set(nodes_apart) - rivals, key=lambda other: (nodes_apart[other], other))
    return rivals | set(others[: max(_FREE_SITES + 1 - len(rivals), 0)])


def _followed_down(basin: Basin, built: Collection[str], tops: set[str]) -> set[str]:
    """The nodes from these downwards, past a few more dams and every requirement."""
    places = {place for need in basin.requirements.values() for place in need.places}
    nodes: set[str] = set()
    for top in tops:
        path = network.below(basin, top)
        dams = [node for node in path if node in built]
        end = dams[_DAMS_BELOW] if len(dams) > _DAMS_BELOW else path[-1]
        nodes.update(network.stretch(basin, top, places | {end}))
    return nodes


def _reach_nodes(basin: Basin, built: Collection[str], free: set[str]) -> set[str]:
    """Those below the free sites, below their built rivals, and below any plant that shares a firm energy with them."""
    tops = free | {rival for site in free for rival in basin.rivals(site) if rival in built}
    nodes: set[str] = set()
    while tops:
        nodes |= _followed_down(basin, built, tops)
        shared = [need.places for need in basin.requirements.values() if not nodes.isdisjoint(need.places)]
        tops = {place for places in shared for place in places} - nodes
    for node in list(nodes):  # No stretch between two parts is left out.
        nodes.update(network.stretch(basin, node, nodes))
    return nodes


def _as_planned(dam: Dam, storage_mcm: float) -> Dam:
    sizes = None if dam.sizes_mcm is None else np.array([storage_mcm])
    return replace(dam, must_build=True, min_mcm=storage_mcm, max_mcm=storage_mcm, sizes_mcm=sizes)


def _selling_outflow(part: Basin, basin: Basin, plan: Plan, node: str, lower: str) -> Basin:
    """With an outlet below `node`, where the water is sold month by month at the plan's water values at `lower`."""
    outlet = _OUTLET + node
    values = plan.duals["water_balance", lower]
    catchment = [node, *network.above(basin, node)]
    most_mcm = basin.natural_mcm[node] + sum(basin.dams[name].max_mcm for name in catchment if name in basin.dams)
    sales = {}
    for month in np.unique(basin.timeline.month):
        steps = (basin.timeline.month == month) & ~basin.timeline.in_flood
        price = max(float(values[steps].mean()), 0.0) if steps.any() else 0.0
        sales[f"{outlet} {month}"] = Requirement("supply", (outlet,), "none", price, 0.0, most_mcm * steps, steps)
    return replace(
        part,
        downstream=part.downstream | {node: outlet, outlet: None},
        local_mcm=part.local_mcm | {outlet: np.zeros(len(basin.timeline))},
        requirements=part.requirements | sales,
    )


def reach_around(basin: Basin, plan: Plan, name: str, reserves: list[str]) -> Basin:
    """The nearest sites and the `reserves` are free. Other dams keep their heights, and other streams their flows."""
    works = plan.outcome.schedule.works
    free = nearest_sites(basin, name) | {other for other in reserves if other in basin.dams}
    nodes = _reach_nodes(basin, works, free)
    leaving_mcm = {node: mcm[0] for node, mcm in plan.outcome.operation.leaving_mcm.items()}
    part = network.cut_out(basin, nodes, leaving_mcm)
    for node, lower in basin.downstream.items():
        if node in nodes and lower is not None and lower not in nodes:
            part = _selling_outflow(part, basin, plan, node, lower)
    dams = {}
    for site, dam in part.dams.items():
        if site in free or dam.existing:
            dams[site] = dam
        elif site in works:
            dams[site] = _as_planned(dam, works[site].storage_mcm)
    part = replace(part, dams=dams)
    return replace(part, capital_budget=basin.budget_left_for(part, plan.outcome.capital()))
