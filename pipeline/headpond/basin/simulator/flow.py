"""How water passes a wetland and goes down the river, and a pool's head and area."""

from headpond.basin.simulator.state import BINS, NO_NODE, River
from headpond.compiling import flattened
from headpond.units import MCM_PER_M3S_HOUR


@flattened
def _piece_of_curves(river: River, node: int, storage_mcm: float) -> int:
    """The straight piece of a pool's curves on which a storage lies."""
    piece = river.bins[node, min(max(int(storage_mcm * river.dams[node].bins_per_mcm), 0), BINS - 1)]
    while river.curves[node, piece].end_mcm <= storage_mcm:
        piece += 1
    return int(piece)


@flattened
def head_m(river: River, node: int, storage_mcm: float) -> float:
    start = river.curves[node, _piece_of_curves(river, node, storage_mcm)]
    return float(start.head_m + start.m_per_mcm * (storage_mcm - start.storage_mcm))


@flattened
def area_km2(river: River, node: int, storage_mcm: float) -> float:
    start = river.curves[node, _piece_of_curves(river, node, storage_mcm)]
    return float(start.area_km2 + start.km2_per_mcm * (storage_mcm - start.storage_mcm))


@flattened
def level_m(river: River, node: int, storage_mcm: float) -> float:
    piece = _piece_of_curves(river, node, storage_mcm)
    if piece == river.dams[node].curve_points - 1:
        return float(river.levels_m[node, piece])
    start = river.curves[node, piece]
    share = (storage_mcm - start.storage_mcm) / (start.end_mcm - start.storage_mcm)
    return float((1 - share) * river.levels_m[node, piece] + share * river.levels_m[node, piece + 1])


@flattened
def tailwater_rise_m(river: River, node: int, outflow_m3s: float) -> float:
    piece = 0
    while river.tailwaters[node, piece].end_m3s <= outflow_m3s:
        piece += 1
    start = river.tailwaters[node, piece]
    return float(start.rise_m + start.m_per_m3s * (outflow_m3s - start.outflow_m3s))


@flattened
def unmet_loss_mcm(river: River, node: int) -> float:
    """What a losing reach still lacks. Water from above makes that up first, and only the rest goes on."""
    now = river.now[node]
    if not now.makes_up_losses:
        return 0.0
    return float(max(now.lowest_mcm - now.storage_mcm if river.nodes[node].has_dam else -now.flow_mcm, 0.0))


@flattened
def has_wetland(river: River, node: int) -> bool:
    return bool(river.nodes[node].wetland_overflow_m3s != 0)


@flattened
def past_wetland(river: River, node: int, flow_mcm: float, hours: float) -> float:
    """What leaves a node of the `flow_mcm` that passes it in these `hours`. It is never negative.

    A wetland lets out a·f² + b·f + c, between 0 and f, where f = min(flow, overflow) in m³/s (Kiptala et al. 2018).
    """
    if not has_wetland(river, node) or flow_mcm <= 0:
        return max(flow_mcm, 0.0)
    place = river.nodes[node]
    channel_m3s = min(flow_mcm / (hours * MCM_PER_M3S_HOUR), place.wetland_overflow_m3s)
    leaving_m3s = (place.wetland_a * channel_m3s + place.wetland_b) * channel_m3s + place.wetland_c
    return float(min(max(leaving_m3s, 0.0), channel_m3s) * hours * MCM_PER_M3S_HOUR)


@flattened
def before_wetland(river: River, node: int, leaving_mcm: float, hours: float) -> float:
    """The least flow at a node of which this much leaves: the rising root of a·f² + b·f + c = leaving."""
    if not has_wetland(river, node) or leaving_mcm <= 0:
        return max(leaving_mcm, 0.0)
    place = river.nodes[node]
    leaving_m3s = leaving_mcm / (hours * MCM_PER_M3S_HOUR)
    rise_m3s = leaving_m3s - place.wetland_c
    channel_m3s = 0.0
    if rise_m3s > 0:
        discriminant = max(place.wetland_b**2 + 4 * place.wetland_a * rise_m3s, 0.0)
        channel_m3s = min(2 * rise_m3s / (place.wetland_b + discriminant**0.5), place.wetland_overflow_m3s)
    return float(max(channel_m3s, leaving_m3s) * hours * MCM_PER_M3S_HOUR)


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
