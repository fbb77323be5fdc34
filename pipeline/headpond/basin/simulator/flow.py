"""How water passes a wetland and goes down the river, and a pool's head and area."""

from headpond.basin.simulator.state import NO_NODE, River
from headpond.compiling import flattened
from headpond.units import MCM_PER_M3S_HOUR


@flattened
def _on_curves(river: River, node: int, storage_mcm: float) -> tuple[int, int, float]:
    """The two points of a pool's curves that a storage lies between, and its share of the way from one to the other."""
    low = 0
    high = river.dams[node].curve_points - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if river.curves[node, middle].storage_mcm <= storage_mcm:
            low = middle
        else:
            high = middle
    low_mcm = river.curves[node, low].storage_mcm
    width_mcm = river.curves[node, high].storage_mcm - low_mcm
    share = min((storage_mcm - low_mcm) / width_mcm, 1.0) if width_mcm > 0 else 0.0
    return low, high, share


@flattened
def head_m(river: River, node: int, storage_mcm: float) -> float:
    low, high, share = _on_curves(river, node, storage_mcm)
    low_m = river.curves[node, low].head_m
    return float(low_m + share * (river.curves[node, high].head_m - low_m))


@flattened
def area_km2(river: River, node: int, storage_mcm: float) -> float:
    low, high, share = _on_curves(river, node, storage_mcm)
    low_km2 = river.curves[node, low].area_km2
    return float(low_km2 + share * (river.curves[node, high].area_km2 - low_km2))


@flattened
def has_wetland(river: River, node: int) -> bool:
    return bool(river.nodes[node].wetland_overflow_m3s != 0)


@flattened
def past_wetland(river: River, node: int, flow_mcm: float, hours: float) -> float:
    """What leaves a node of the `flow_mcm` that passes it in these `hours`.

    A wetland lets out a·f² + b·f + c, between 0 and f, where f = min(flow, overflow) in m³/s (Kiptala et al. 2018).
    """
    if not has_wetland(river, node):
        return flow_mcm
    place = river.nodes[node]
    channel_m3s = min(flow_mcm / (hours * MCM_PER_M3S_HOUR), place.wetland_overflow_m3s)
    leaving_m3s = (place.wetland_a * channel_m3s + place.wetland_b) * channel_m3s + place.wetland_c
    return float(min(max(leaving_m3s, 0.0), channel_m3s) * hours * MCM_PER_M3S_HOUR)


@flattened
def send_down(river: River, node: int, mcm: float, hours: float) -> None:
    """Adds water to the river just below a node's dam, and so to each node as far as the next dam, which holds it.

    A withdrawal is negative. Water takes no time to travel, and each wetland takes its share of the change.
    """
    while True:
        here = river.now[node]
        here.flow_mcm += mcm
        mcm = past_wetland(river, node, here.flow_mcm, hours) - here.leaving_mcm
        here.leaving_mcm += mcm
        node = river.nodes[node].lower
        if node == NO_NODE:
            return
        river.now[node].inflow_mcm += mcm
        if river.nodes[node].has_dam:
            river.now[node].storage_mcm += mcm
            return


@flattened
def take_from_storage(river: River, node: int, mcm: float) -> None:
    """Counts it as released. The caller sends it down the river, or gives it to a use."""
    river.now[node].storage_mcm -= mcm
    river.now[node].release_mcm += mcm
