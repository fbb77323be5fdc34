"""The river in one step, as the arrays that the compiled loops work on, and how water moves through it.

Nodes are numbered so that all those above a node come just before it. Volumes are mcm in the step.
"""

from typing import NamedTuple

from headpond.compiling import innermost
from headpond.units import MCM_PER_M3S_HOUR, Array

LOWER, FIRST_ABOVE, BUILT, SHAPE, CURVE_ROWS, BYPASSED = range(6)  # `links`. The last counts nodes, from its own.
SIZE, FLOOR, START, DRAWDOWN_M3S, FLOOD_M3S, IRRIGATES, BYPASSES = range(7)  # `dams`
MW, GWH_PER_MCM_M, TURBINE_M3S, DESIGN_M3S, LEAST_M3S, FRICTION_M, BEST_LOAD = range(7, 14)  # The same, of the plant.
DAM_COLUMNS = 14
MCM, HEAD, KM2 = range(3)  # `curves`
# `now`. WATER is what a dam would hold at the step's end, if it released no more. No one may draw it under LEAST.
STORED, WATER, LEAST, LOWEST, LOST, NATURAL, ARRIVING, RELEASED, FLOW, LEAVING, KEPT = range(11)
MIN_RELEASE, IN_WATERWAY, FOR_FIRM = range(11, 14)  # The last is the part of FLOW that makes firm energy in a waterway.
OWN, ABOVE, THROUGH, ASKED, TOP, GUIDE, RESERVE = range(14, 21)  # A reserve follows for each further priority.


class Network(NamedTuple):
    """Each array has a row for each node."""

    links: Array
    dams: Array
    curves: Array
    wetlands: Array  # a, b, c and the overflow, which is 0 where there is none.
    now: Array
    by_load: Array  # The turbines' efficiency against that at full load, at even steps from none.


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
