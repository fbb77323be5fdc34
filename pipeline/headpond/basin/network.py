"""The river of a basin: what lies above and below each node, the order of the nodes, and how to cut out a part.

`Basin.downstream` maps each node to the next one below it, or to None at a mouth. `Basin.links` carry water
between any two. A node is listed before all that its water can reach, so a plain loop over them follows the water.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from headpond.basin.problem import Basin, Link
from headpond.errors import InputError
from headpond.hydrology.river import Amount, mouths, way_down
from headpond.units import Array


def below(basin: Basin, node: str | None) -> list[str]:
    return way_down(basin.downstream, node)


def reached_from(basin: Basin, node: str) -> list[str]:
    """This node, and every one that its water can reach, down the river or by a link."""
    nodes = below(basin, node)
    links = basin.working_links.values()
    for source in nodes if links else ():  # The list grows as it is read.
        for link in links:
            if link.source == source:
                nodes += [lower for lower in below(basin, link.target) if lower not in nodes]
    return nodes


def in_order_of_flow(downstream: dict[str, str | None], links: dict[str, Link]) -> dict[str, str | None]:
    """The same nodes, each before all that its water can reach. Links that would bring water back are refused."""
    between = {name: link for name, link in links.items() if link.source != link.target}
    if not between:
        return downstream
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(downstream, ()))
    for node, lower in downstream.items():
        if lower is not None:
            sorter.add(lower, node)
    for link in between.values():
        sorter.add(link.target, link.source)
    try:
        return {node: downstream[node] for node in sorter.static_order()}
    except CycleError as error:
        loop = error.args[1]
        names = [f"'{name}'" for name, link in between.items() if (link.source, link.target) in pairwise(loop)]
        cause = f"{' and '.join(names)} would send water round a loop ({' → '.join(loop)})"
        mend = "Water may not come back to where it was, or above it. Add a node lower down, and deliver it there."
        raise InputError("links and return flows", cause, mend) from None


def feeders(basin: Basin, node: str) -> list[str]:
    """The nodes that drain straight into this one."""
    return [name for name, lower in basin.downstream.items() if lower == node]


def above(basin: Basin, node: str) -> list[str]:
    """Every node that drains through this one."""
    found = [node]
    for name in reversed(basin.downstream):
        if basin.downstream[name] in found:
            found.append(name)
    return found[1:]


def stretch(basin: Basin, top: str, ends: Collection[str]) -> list[str]:
    """The nodes from `top` down to the lowest of `ends` that its water passes."""
    path = below(basin, top)
    while len(path) > 1 and path[-1] not in ends:
        path.pop()
    return path


def in_fixed_order(basin: Basin) -> Basin:
    """Nodes by their distance from the mouth, and all else by name, so that a file's order cannot steer a search."""
    depth: dict[str | None, int] = {None: 0}
    for node, lower in reversed(basin.downstream.items()):
        targets = [link.target for link in basin.links.values() if link.source == node != link.target]
        depth[node] = max(depth[other] for other in (lower, *targets)) + 1
    nodes = sorted(basin.downstream, key=lambda node: (-depth[node], node))

    def in_order(pairs: Iterable[tuple[str, str, float]]) -> tuple[tuple[str, str, float], ...]:
        own = [pair for pair in pairs if pair[0] in depth and pair[1] in depth]
        return tuple(sorted(own, key=lambda pair: (-depth[pair[1]], pair[1], -depth[pair[0]])))

    requirements = {}
    for name, need in sorted(basin.requirements.items()):
        requirements[name] = replace(need, places=tuple(sorted(need.places)))
    return replace(
        basin,
        downstream={node: basin.downstream[node] for node in nodes},
        local_mcm={node: basin.local_mcm[node] for node in nodes},
        dams={node: basin.dams[node] for node in nodes if node in basin.dams},
        requirements=requirements,
        farms=dict(sorted(basin.farms.items())),
        links=dict(sorted(basin.links.items())),
        regions=dict(sorted(basin.regions.items())),
        release_damage_per_m3=dict(sorted(basin.release_damage_per_m3.items())),
        drowning=in_order(basin.drowning),
        shared_falls=in_order(basin.shared_falls),
        alternatives=tuple(sorted(tuple(sorted(group)) for group in basin.alternatives)),
    )


def branch_by_branch(basin: Basin) -> list[str]:
    """The nodes, each straight after all those above it. So a node and its catchment are one run of the list.

    The smaller of two branches comes first, so that names change nothing.
    """
    natural_mcm = basin.natural_mcm
    feeders_of: dict[str | None, list[str]] = {}
    for node in sorted(basin.downstream, key=lambda node: (natural_mcm[node].sum(), node)):
        feeders_of.setdefault(basin.downstream[node], []).append(node)
    upwards = []
    waiting = list(feeders_of[None])
    while waiting:
        node = waiting.pop()
        upwards.append(node)
        waiting += feeders_of.get(node, [])
    return upwards[::-1]


def cut_out(basin: Basin, nodes: Collection[str], leaving_mcm: Mapping[str, Array] | None = None) -> Basin:
    """Some nodes as a basin of their own, with the dams, uses and harms that are at them.

    Where the river leaves the part, it ends. Where a stream enters it, `leaving_mcm` gives the flow of that stream's
    last node outside, which becomes local inflow. Without it, nothing enters.

    A link or a requirement that is shared with a place outside is left out. The budget, the alternatives and the limits
    on drowning stay as they are: they bind only the dams that are there.
    """
    inside = set(nodes)
    downstream = {}
    for node, lower in basin.downstream.items():
        if node in inside:
            downstream[node] = lower if lower in inside else None

    local_mcm = {node: mcm for node, mcm in basin.local_mcm.items() if node in inside}
    if leaving_mcm is not None:
        for node, lower in basin.downstream.items():
            if lower in inside and node not in inside:
                local_mcm[lower] = local_mcm[lower] + leaving_mcm[node]

    outside = basin.downstream.keys() - inside
    return replace(
        basin,
        downstream=downstream,
        local_mcm=local_mcm,
        saved_mcm={node: mcm for node, mcm in basin.saved_mcm.items() if node in inside},
        dams={node: dam for node, dam in basin.dams.items() if node in inside},
        wetlands={node: wetland for node, wetland in basin.wetlands.items() if node in inside},
        release_damage_per_m3={node: price for node, price in basin.release_damage_per_m3.items() if node in inside},
        requirements={name: need for name, need in basin.requirements.items() if outside.isdisjoint(need.places)},
        farms={name: farm for name, farm in basin.farms.items() if farm.at in inside},
        regions={name: region for name, region in basin.regions.items() if region.at in inside},
        links={name: link for name, link in basin.links.items() if {link.source, link.target} <= inside},
    )


def _rivers_tied_by(basin: Basin, groups: Iterable[Collection[str]]) -> list[Basin]:
    """Each river by itself, but together with any other that has a place in one of the same groups."""
    system = mouths(basin.downstream)
    for group in groups:
        tied = {system[name] for name in group if name in system}
        for node in system:
            if system[node] in tied:
                system[node] = min(tied)
    nodes_of: dict[str, list[str]] = {system[node]: [] for node, lower in basin.downstream.items() if lower is None}
    for node in basin.downstream:
        nodes_of[system[node]].append(node)
    return [cut_out(basin, nodes) for nodes in nodes_of.values()]


def _operated_together(basin: Basin) -> list[Collection[str]]:
    """The places of each requirement, and the ends of each link. A firm energy with no plant is the whole basin's."""
    groups: list[Collection[str]] = [need.places or basin.downstream.keys() for need in basin.requirements.values()]
    return groups + [(link.source, link.target) for link in basin.links.values() if link.source != link.target]


def river_systems(basin: Basin) -> list[Basin]:
    """The parts that are operated apart, each on its own years. A link or a firm energy ties two rivers into one."""
    return _rivers_tied_by(basin, _operated_together(basin))


def separate_rivers(basin: Basin) -> list[Basin]:
    """The parts that are planned apart. Alternatives tie river systems together, and a budget ties them all."""
    if basin.capital_budget is not None:
        return [basin]
    return _rivers_tied_by(basin, [*basin.alternatives, *_operated_together(basin)])


def own_river(basin: Basin, node: str) -> Basin:
    """The one of the `separate_rivers` that a node is on."""
    return next(river for river in separate_rivers(basin) if node in river.downstream)


def gathered(basin: Basin, kept: Collection[str], local: Mapping[str, Amount]) -> dict[str, Amount]:
    """An amount at each node, such as its inflow, with that of a node that is not `kept` added to the next below."""
    amounts = dict(local)
    for node, lower in basin.downstream.items():
        if lower is not None and node not in kept:
            amounts[lower] = amounts[lower] + amounts.pop(node)
    return amounts


def without_idle_nodes(basin: Basin, kept: Iterable[str] = ()) -> Basin:
    """Without the nodes at which nothing happens, but for those `kept`. Their inflows join at the next below."""
    used = {*kept, *basin.dams, *basin.wetlands, *basin.saved_mcm, *basin.release_damage_per_m3}
    used |= {farm.at for farm in basin.farms.values()}
    used |= {region.at for region in basin.regions.values()}
    used |= {place for need in basin.requirements.values() for place in need.places}
    used |= {node for node, lower in basin.downstream.items() if lower is None}
    used |= {node for node, mcm in basin.local_mcm.items() if mcm.min() < 0}
    working = basin.working_links
    links = {name: link for name, link in basin.links.items() if name in working or link.source != link.target}
    used |= {node for link in links.values() for node in (link.source, link.target)}
    next_used: dict[str | None, str | None] = {None: None}
    for node, lower in reversed(basin.downstream.items()):
        next_used[node] = node if node in used else next_used[lower]
    downstream = {node: next_used[lower] for node, lower in basin.downstream.items() if node in used}
    return replace(basin, downstream=downstream, local_mcm=gathered(basin, used, basin.local_mcm), links=links)
