"""Sharing one step's water by priority. Each use takes the river's water first, and then calls on the dams above."""

from headpond.basin.simulator.network import (
    ABOVE,
    ARRIVING,
    ASKED,
    BUILT,
    BYPASSED,
    FIRST_ABOVE,
    FLOW,
    FOR_FIRM,
    GUIDE,
    IRRIGATES,
    KEPT,
    LEAST,
    LEAVING,
    LOWER,
    LOWEST,
    MW,
    OWN,
    RELEASED,
    RESERVE,
    THROUGH,
    TOP,
    WATER,
    Network,
    past_wetland,
    send,
)
from headpond.basin.simulator.power import for_turbines, generation, gwh_per_mcm, turbine_room
from headpond.compiling import innermost
from headpond.units import MCM_PER_M3S_HOUR, Array

_TINY = 1e-12


@innermost
def _spare(net: Network, node: int, rank: int, only_surplus: bool, optional: bool) -> float:
    """What a dam can give to a use of this rank. Its surplus is the water over its guide curve.

    While it is under its floor, it passes on its inflow for an obligation, but not for an optional use.
    """
    now = net.now
    level = now[node, LEAST]
    if rank and (optional or now[node, RESERVE + rank - 1] > now[node, LOWEST] * (1 + 1e-9)):
        level = now[node, RESERVE + rank - 1]
    if only_surplus:
        level = max(level, now[node, GUIDE])
    return float(max(now[node, WATER] - level, 0.0))


@innermost
def _gather(net: Network, node: int, rank: int, only_surplus: bool, optional: bool, hours: float) -> float:
    """What each node above could send on, and what all of them could bring to this one."""
    now, first = net.now, net.links[node, FIRST_ABOVE]
    for upper in range(first, node + 1):
        now[upper, ABOVE] = 0.0
    for upper in range(first, node + 1):
        keeps_own = optional and upper != node and net.dams[upper, IRRIGATES] > 0
        now[upper, OWN] = (
            _spare(net, upper, rank, only_surplus or keeps_own, optional) if net.links[upper, BUILT] else 0.0
        )
        most = now[upper, FLOW] + now[upper, OWN] + now[upper, ABOVE]
        now[upper, THROUGH] = max(past_wetland(net.wetlands, upper, most, hours) - now[upper, LEAVING], 0.0)
        if upper < node:
            now[net.links[upper, LOWER], ABOVE] += now[upper, THROUGH]
    return float(now[node, OWN] + now[node, ABOVE])


@innermost
def _before_wetland(net: Network, node: int, mcm: float, hours: float) -> float:
    """What must be added above a wetland for this much more to leave it."""
    if net.wetlands[node, 3] == 0:
        return mcm
    now = net.now
    low, high = 0.0, now[node, OWN] + now[node, ABOVE]
    for _ in range(45):
        middle = (low + high) / 2
        if past_wetland(net.wetlands, node, now[node, FLOW] + middle, hours) - now[node, LEAVING] < mcm:
            low = middle
        else:
            high = middle
    return float(high)


@innermost
def _bring(net: Network, node: int, mcm: float, hours: float) -> None:
    """The nearest dams give first. Branches give in proportion to what they could. `_gather` comes before this."""
    now = net.now
    for upper in range(node, net.links[node, FIRST_ABOVE] - 1, -1):
        passed = mcm
        if upper < node:
            through = now[net.links[upper, LOWER], ASKED] * now[upper, THROUGH]
            passed = _before_wetland(net, upper, through, hours) if through > 0 else 0.0
            now[upper, FLOW] += passed
            now[upper, LEAVING] += through
        own = min(passed, now[upper, OWN])
        now[upper, ASKED] = min((passed - own) / now[upper, ABOVE], 1.0) if now[upper, ABOVE] > 0 else 0.0
        now[upper, ARRIVING] += passed - own
        now[upper, WATER] -= own
        now[upper, RELEASED] += passed


@innermost
def call(net: Network, node: int, mcm: float, rank: int, optional: bool, hours: float) -> float:
    """Brings up to this much more past a node, and returns it. The caller sends it on, or takes it."""
    if net.links[node, BUILT] and _spare(net, node, rank, False, optional) >= mcm:
        net.now[node, WATER] -= mcm
        net.now[node, RELEASED] += mcm
        return mcm
    brought = 0.0
    for only_surplus in (True, False):
        if mcm - brought > _TINY:
            more = min(mcm - brought, _gather(net, node, rank, only_surplus, optional, hours))
            if more > 0:
                _bring(net, node, more, hours)
                brought += more
    return brought


@innermost
def _unclaimed(net: Network, node: int, rank: int, hours: float) -> float:
    """The river's water at a node that no senior use, there or below, counts on."""
    now, free, lost_anyway = net.now, 1e300, 0.0
    while True:
        free = min(free, now[node, FLOW] - now[node, KEPT] - now[node, FOR_FIRM] + lost_anyway)
        if net.wetlands[node, 3] > 0:
            lost_anyway += max(now[node, FLOW] - net.wetlands[node, 3] * hours * MCM_PER_M3S_HOUR, 0.0)
        node = net.links[node, LOWER]
        if node < 0:
            return max(free, 0.0)
        if net.links[node, BUILT]:
            return max(min(free, _spare(net, node, rank, False, False) + lost_anyway), 0.0)


@innermost
def withdraw(net: Network, node: int, mcm: float, rank: int, optional: bool, hours: float) -> float:
    """From the river, below any dam at the node. Returns what was taken."""
    taken = min(mcm, _unclaimed(net, node, rank, hours))
    if taken > 0:
        send(net, node, -taken, hours)
    return float(taken + (call(net, node, mcm - taken, rank, optional, hours) if mcm > taken else 0.0))


@innermost
def irrigate(net: Network, node: int, mcm: float, rank: int, hours: float) -> float:
    """From the reservoir itself, so this water passes no turbine there."""
    taken = call(net, node, mcm, rank, True, hours)
    net.now[node, RELEASED] -= taken
    return float(taken)


@innermost
def keep_flowing(net: Network, node: int, mcm: float, rank: int, hours: float) -> None:
    now = net.now
    in_river = now[node, FLOW] - now[node, FOR_FIRM]
    if in_river < mcm:
        send(net, node, call(net, node, mcm - in_river, rank, False, hours), hours)
    now[node, KEPT] = max(now[node, KEPT], min(mcm, now[node, FLOW] - now[node, FOR_FIRM]))


@innermost
def output_gwh(net: Network, plants: Array, hours: float) -> float:
    gwh = 0.0
    for node in range(len(plants)):
        if plants[node] and net.links[node, BUILT]:
            gwh += generation(net, node, min(net.now[node, WATER], net.now[node, TOP]), hours)[1]
    return gwh


@innermost
def _release_for_power(net: Network, plants: Array, share: float, rank: int, only_surplus: bool, hours: float) -> float:
    """Each plant passes this share of the further water that it could. Returns the GWh that all of it would make."""
    now, gwh = net.now, 0.0
    for node in range(len(plants) - 1, -1, -1):
        if plants[node] and net.links[node, BUILT] and net.dams[node, MW] > 0:
            per_mcm = gwh_per_mcm(net, node, min(now[node, WATER], now[node, TOP]))
            room = turbine_room(net, node, per_mcm, hours) - for_turbines(net, node)
            if room > _TINY:
                spare = _gather(net, node, rank, only_surplus, False, hours)
                mcm = min(room, spare - max(now[node, LOWEST] - now[node, LEAST], 0.0) * (not only_surplus))
                gwh += per_mcm * max(mcm, 0.0)
                if share > 0 and mcm > 0:
                    _bring(net, node, share * mcm, hours)
                    send(net, node, share * mcm, hours)
    return gwh


@innermost
def generate(net: Network, plants: Array, gwh: float, rank: int, hours: float) -> None:
    """Water that passes one plant reaches the next, and lowers the head, so the release is found by trial."""
    made = output_gwh(net, plants, hours)
    for only_surplus in (True, False):
        gain = 2.0  # GWh made for each that was expected. Too high a guess only takes another try.
        for _ in range(12):
            if made >= gwh * (1 - 1e-9):
                return
            possible = _release_for_power(net, plants, 0.0, rank, only_surplus, hours)
            if possible <= 1e-9 * gwh:
                break
            share, before = min((gwh - made) / (gain * possible), 1.0), made
            _release_for_power(net, plants, share, rank, only_surplus, hours)
            made = output_gwh(net, plants, hours)
            gain = max((made - before) / (share * possible), 0.2)


@innermost
def keep_in_waterways(net: Network, plants: Array, gwh: float, hours: float) -> None:
    """The water that makes this energy misses the bypassed reaches, so no junior use there may count on it."""
    now, share = net.now, gwh / max(output_gwh(net, plants, hours), gwh)
    for node in range(len(plants)):
        if plants[node] and net.links[node, BUILT] and net.links[node, BYPASSED]:
            mcm, lower = share * generation(net, node, min(now[node, WATER], now[node, TOP]), hours)[0], node
            for _ in range(net.links[node, BYPASSED]):
                now[lower, FOR_FIRM] = max(now[lower, FOR_FIRM], mcm)
                lower = net.links[lower, LOWER]
