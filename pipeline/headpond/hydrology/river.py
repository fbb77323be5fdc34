"""The river network as one tree of nodes, whether it comes from a DEM or is declared."""

from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING, TypeVar

from headpond.config.base import SignedMonthly
from headpond.config.sites import Node
from headpond.errors import InputError
from headpond.names import suggestion
from headpond.units import Array

if TYPE_CHECKING:
    from headpond.terrain.siting.network import Network


@dataclass(frozen=True)
class Reach:
    downstream: str | None
    local_km2: float
    inflow_m3s: SignedMonthly | None = None
    cut: bool = False


River = dict[str, Reach]
Amount = TypeVar("Amount", float, Array)


def join_river(network: "Network | None", declared: dict[str, Node]) -> River:
    """The reaches from upstream to downstream. Keys that a declared node sets override the DEM's."""
    outlets = network.outlets if network else {}
    river = {name: Reach(outlet.downstream, outlet.local_km2, cut=outlet.cut) for name, outlet in outlets.items()}
    for name, node in declared.items():
        given = {key: getattr(node, key) for key in Node.model_fields if key in node.model_fields_set}
        river[name] = replace(river.get(name, Reach(None, 0.0)), **given)
    sorter: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(river, ()))
    for name, reach in river.items():
        if reach.downstream is not None:
            require_node(river, reach.downstream, f"the `downstream` of '{name}'", whole=False)
            sorter.add(reach.downstream, name)
    try:
        return {name: river[name] for name in sorter.static_order()}
    except CycleError as error:
        raise InputError(
            "nodes and sites", f"they flow in a circle ({' → '.join(error.args[1])})", "Correct `downstream`."
        ) from None


def require_node(river: River, name: str, source: str, whole: bool = True) -> None:
    if name not in river:
        raise InputError(source, f"no node, place or usable site is named '{name}'", suggestion(name, river))
    if whole and river[name].cut:
        raise cut_catchment(name, source)


def cut_catchment(name: str, source: str) -> InputError:
    cause = f"the catchment of '{name}' is cut by the DEM's edge, so its flow is not known"
    return InputError(source, cause, "Add tiles, or give its true area.")


def accumulate(downstream: dict[str, str | None], local: dict[str, Amount]) -> dict[str, Amount]:
    """Each node's own amount plus that of all the nodes above it."""
    total = dict(local)
    for name, lower in downstream.items():
        if lower is not None:
            total[lower] = total[lower] + total[name]
    return total


def links(river: River) -> dict[str, str | None]:
    return {name: reach.downstream for name, reach in river.items()}


def catchments_km2(river: River) -> dict[str, float]:
    totals = accumulate(links(river), {name: reach.local_km2 for name, reach in river.items()})
    return {name: float(km2) for name, km2 in totals.items()}


def way_down(downstream: dict[str, str | None], node: str | None) -> list[str]:
    """This node, and every one from it to the mouth."""
    nodes = []
    while node is not None:
        nodes.append(node)
        node = downstream[node]
    return nodes


def above(river: River, node: str) -> list[str]:
    """This node and all that drain to it, from upstream."""
    found = {node}
    for name, reach in reversed(river.items()):
        if reach.downstream in found:
            found.add(name)
    return [name for name in river if name in found]


def mouths(downstream: dict[str, str | None]) -> dict[str, str]:
    """The last node of each node's river."""
    mouth: dict[str, str] = {}
    for node, lower in reversed(downstream.items()):
        mouth[node] = node if lower is None else mouth[lower]
    return mouth
