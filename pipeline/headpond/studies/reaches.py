"""The part of a large basin that a change at one dam bears on, as a small basin of its own."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from headpond.basin.ideal.plan import Plan
from headpond.basin.problem import Basin, Dam, Requirement

# Judgements, which bound the work. docs/performance.md compares the result with planning the whole river again.
_FREE_SITES, _DAMS_BELOW = 6, 6
_OUTLET = "\0"  # No user's name can start with this.


def condensed(basin: Basin, kept: Iterable[str] = ()) -> Basin:
    """Without the nodes at which nothing happens. Their inflows join at the next one below."""
    used = {*kept, *basin.dams, *basin.wetlands, *basin.saved_mcm, *basin.release_damage_per_m3}
    used |= {farm.at for farm in basin.farms.values()} | {region.at for region in basin.regions.values()}
    used |= {place for need in basin.requirements.values() for place in need.places}
    used |= {node for node, lower in basin.downstream.items() if lower is None}
    local, next_used = dict(basin.local_mcm), dict[str | None, str | None]({None: None})
    for node, lower in basin.downstream.items():
        if lower and node not in used:
            local[lower] = local[lower] + local.pop(node)
    for node, lower in reversed(basin.downstream.items()):
        next_used[node] = node if node in used else next_used[lower]
    downstream = {node: next_used[lower] for node, lower in basin.downstream.items() if node in used}
    return replace(basin, downstream=downstream, local_mcm=local)


def nearest_sites(basin: Basin, name: str) -> set[str]:
    """Its rivals, and then the sites that are fewest nodes away along the river."""
    own, links = set(basin.below(name)), {}
    for other, dam in basin.dams.items():
        if not dam.existing and own & (path := set(basin.below(other))):
            links[other] = len(own ^ path)
    rivals = basin.rivals(name) | {name}
    return rivals | set(
        sorted(set(links) - rivals, key=lambda n: (links[n], n))[: max(_FREE_SITES + 1 - len(rivals), 0)]
    )


def _down_to_cut(basin: Basin, built: set[str], tops: set[str]) -> set[str]:
    """The nodes from these downwards, past a few more dams and every requirement."""
    needed, nodes = {place for need in basin.requirements.values() for place in need.places}, set[str]()
    for top in tops:
        path = basin.below(top)
        dams = [index for index, node in enumerate(path) if node in built]
        last = dams[_DAMS_BELOW] if len(dams) > _DAMS_BELOW else len(path)
        nodes.update(path[: max([last, *(index for index, node in enumerate(path) if node in needed)]) + 1])
    return nodes


def _as_planned(dam: Dam, storage_mcm: float) -> Dam:
    sizes = None if dam.sizes_mcm is None else np.array([storage_mcm])
    return replace(dam, must_build=True, min_mcm=storage_mcm, max_mcm=storage_mcm, sizes_mcm=sizes)


def _sales(basin: Basin, plan: Plan, node: str, lower: str) -> dict[str, Requirement]:
    """The water that leaves the reach is sold at the plan's water values, month by month."""
    values, months, sales = plan.duals["water_balance", lower], basin.timeline.month, {}
    most_mcm = basin.natural_mcm[node] + sum(
        basin.dams[n].max_mcm for n in [node, *basin.above(node)] if n in basin.dams
    )
    for month in np.unique(months):
        steps = (months == month) & ~basin.timeline.in_flood
        price = max(float(values[steps].mean()), 0.0) if steps.any() else 0.0
        sales[f"{_OUTLET}{node} {month}"] = Requirement(
            "supply", (_OUTLET + node,), "none", price, 0.0, most_mcm * steps, steps
        )
    return sales


def reach_around(basin: Basin, plan: Plan, name: str, reserves: list[str]) -> Basin:
    """The nearest sites and the `reserves` are free. Other dams keep their heights, and other streams their flows."""
    outcome, works = plan.outcome, plan.outcome.schedule.works
    free = nearest_sites(basin, name) | {other for other in reserves if other in basin.dams}
    tops = free | {rival for site in free for rival in basin.rivals(site) if rival in works}
    nodes = _down_to_cut(basin, set(works), tops)
    while more := {p for need in basin.requirements.values() if nodes & set(need.places) for p in need.places} - nodes:
        nodes |= _down_to_cut(basin, set(works), more)
    for node in list(nodes):  # No stretch between two parts is left out.
        path = basin.below(node)
        nodes.update(path[: max(index for index, other in enumerate(path) if other in nodes)])
    downstream, local = (
        dict[str, str | None](),
        {node: basin.local_mcm[node] for node in basin.downstream if node in nodes},
    )
    requirements = {n: need for n, need in basin.requirements.items() if need.places[0] in nodes}
    for node, lower in basin.downstream.items():
        if node not in nodes and lower in nodes:
            local[lower] = local[lower] + outcome.operation.leaving_mcm[node][0]
        elif node in nodes and lower is not None and lower not in nodes:
            downstream |= {node: _OUTLET + node, _OUTLET + node: None}
            local[_OUTLET + node] = 0 * local[node]
            requirements |= _sales(basin, plan, node, lower)
        elif node in nodes:
            downstream[node] = lower
    dams = {n: dam for n, dam in basin.dams.items() if n in nodes and (n in free or n in works)}
    dams |= {n: _as_planned(dams[n], works[n].storage_mcm) for n in dams if n not in free and not dams[n].existing}
    farms = {n: farm for n, farm in basin.farms.items() if farm.at in nodes}
    part = replace(
        basin,
        downstream=downstream,
        local_mcm=local,
        saved_mcm={node: saved for node, saved in basin.saved_mcm.items() if node in nodes},
        dams=dams,
        farms=farms,
        requirements=requirements,
        wetlands={node: wetland for node, wetland in basin.wetlands.items() if node in nodes},
        regions={n: region for n, region in basin.regions.items() if region.at in nodes},
        release_damage_per_m3={n: damage for n, damage in basin.release_damage_per_m3.items() if n in nodes},
    )
    return replace(part, capital_budget=basin.budget_left_for(part, outcome.capital()))
