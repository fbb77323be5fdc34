"""The river in one step, as the arrays that the compiled loops work on, and how water moves through it.

Nodes are numbered so that all those above a node come just before it. Volumes are mcm in the step.
"""

from typing import NamedTuple

from headpond.compiling import innermost
from headpond.units import MCM_PER_M3S_HOUR, Array

LOWER, FIRST_ABOVE, BUILT, SHAPE, CURVE_ROWS = range(5)  # `links`
SIZE, FLOOR, START, MW, GWH_PER_MCM_M, TURBINE_M3S, DRAWDOWN_M3S, FLOOD_M3S, IRRIGATES = range(9)  # `dams`
MCM, HEAD, KM2 = range(3)  # `curves`
# `now`. WATER is what a dam would hold at the step's end, if it released no more. No one may draw it under LEAST.
STORED, WATER, LEAST, LOWEST, LOST, NATURAL, ARRIVING, RELEASED, FLOW, LEAVING, KEPT = range(11)
OWN, ABOVE, THROUGH, ASKED, TOP, GUIDE, RESERVE = range(11, 18)  # A reserve follows for each further priority.


class Network(NamedTuple):
    """Each array has a row for each node."""

    links: Array
    dams: Array
    curves: Array
    wetlands: Array  # a, b, c and the overflow, which is 0 where there is none.
    now: Array


@innermost
def curve_at(curves: Array, node: int, rows: int, column: int, mcm: float) -> float:
    low, high = 0, rows - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if curves[node, middle, MCM] <= mcm:
            low = middle
        else:
            high = middle
    width = curves[node, high, MCM] - curves[node, low, MCM]
    share = min((mcm - curves[node, low, MCM]) / width, 1.0) if width > 0 else 0.0
    return float(curves[node, low, column] + share * (curves[node, high, column] - curves[node, low, column]))


@innermost
def past_wetland(wetlands: Array, node: int, mcm: float, hours: float) -> float:
    if wetlands[node, 3] == 0:
        return mcm
    m3s = min(mcm / (hours * MCM_PER_M3S_HOUR), wetlands[node, 3])
    leaving = (wetlands[node, 0] * m3s + wetlands[node, 1]) * m3s + wetlands[node, 2]
    return float(min(max(leaving, 0.0), m3s) * hours * MCM_PER_M3S_HOUR)


@innermost
def send(net: Network, node: int, mcm: float, hours: float) -> None:
    """Adds to the river at a node, and so below it as far as the next dam. A withdrawal is negative."""
    now = net.now
    while True:
        now[node, FLOW] += mcm
        mcm = past_wetland(net.wetlands, node, now[node, FLOW], hours) - now[node, LEAVING]
        now[node, LEAVING] += mcm
        node = net.links[node, LOWER]
        if node < 0:
            return
        now[node, ARRIVING] += mcm
        if net.links[node, BUILT]:
            now[node, WATER] += mcm
            return


@innermost
def release(net: Network, node: int, mcm: float, hours: float) -> None:
    net.now[node, WATER] -= mcm
    net.now[node, RELEASED] += mcm
    send(net, node, mcm, hours)


@innermost
def gwh_per_mcm(net: Network, node: int, last_mcm: float) -> float:
    """At the step's mean storage. The turbines stand still while the water is below their intake."""
    if last_mcm < net.now[node, LOWEST] * (1 - 1e-9):
        return 0.0
    head_m = curve_at(net.curves, node, net.links[node, CURVE_ROWS], HEAD, (net.now[node, STORED] + last_mcm) / 2)
    return float(net.dams[node, GWH_PER_MCM_M] * head_m)


@innermost
def turbine_room(net: Network, node: int, per_mcm: float, hours: float) -> float:
    """The most that the turbines can pass in the step."""
    if per_mcm <= 0:
        return 0.0
    return float(
        min(net.dams[node, MW] * hours / 1000 / per_mcm, net.dams[node, TURBINE_M3S] * hours * MCM_PER_M3S_HOUR)
    )
