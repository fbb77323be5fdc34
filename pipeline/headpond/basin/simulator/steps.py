"""The simulator's loop: through the steps of each month, from the inflow to the spill."""

from typing import NamedTuple

from headpond.basin.simulator import sharing
from headpond.basin.simulator.network import (
    ARRIVING,
    BUILT,
    BYPASSED,
    CURVE_ROWS,
    DRAWDOWN_M3S,
    FLOOR,
    FLOW,
    FOR_FIRM,
    GUIDE,
    IN_WATERWAY,
    KEPT,
    KM2,
    LEAST,
    LEAVING,
    LOST,
    LOWER,
    LOWEST,
    MIN_RELEASE,
    MW,
    NATURAL,
    RELEASED,
    SHAPE,
    SIZE,
    START,
    STORED,
    TOP,
    WATER,
    Network,
    curve_at,
    past_wetland,
    release,
)
from headpond.basin.simulator.power import for_turbines, generation, gwh_per_mcm, turbine_room
from headpond.compiling import innermost
from headpond.units import MCM_PER_M3S_HOUR, Array

MIN_FLOW, SUPPLY, IRRIGATION, FIRM_ENERGY, MAX_FLOW = range(5)  # The kinds of claim.
KIND, NODE, RANK, OPTIONAL, LAST_ALIKE = range(5)  # `Claims.table`. A negative rank is measured, but not served.
HOURS, EVAPORATION_M, PAYS = range(3)  # `Months.table`
# What is kept of each month, for each node.
STORAGE, INFLOW, RELEASE, TURBINED, EVAPORATED, GWH, PASSED, LEFT, DIVERTED, OWED, LACKED = range(11)
COLUMNS = 11  # DIVERTED is the part of what passed that was in waterways. The last two are of a dam's minimum flow.


class Months(NamedTuple):
    """The years on offer. A run takes their months in any order."""

    table: Array
    calendar: Array
    first_step: Array
    shares: Array
    shapes: Array
    local_mcm: Array
    saved_mcm: Array


class Claims(NamedTuple):
    """The uses, in the order in which they are served. `wanted` × `units` is a month's mcm, or GWh."""

    table: Array
    plants: Array
    wanted: Array
    units: Array
    min_flow_m3s: Array  # By node and calendar month.
    levels: Array  # By node and calendar month: the top, the guide and the reserves at the month's end.


@innermost
def _open_dam(
    net: Network, claims: Claims, node: int, calendar: int, passed: float, lost_m: float, silt: float
) -> None:
    """The rule's levels, and the water in hand. `passed` is the share of the month that is over at the step's end."""
    now = net.now
    now[node, LOWEST] = lowest = min(max(net.dams[node, FLOOR], silt), net.dams[node, SIZE])
    for level in range(claims.levels.shape[2]):
        before, after = claims.levels[node, calendar - 1, level], claims.levels[node, calendar, level]
        mcm = before + passed * (after - before)
        now[node, TOP + level] = max(mcm, lowest)
    stored = now[node, STORED] = max(now[node, STORED], silt)
    lost = lost_m * curve_at(net.curves, node, net.links[node, CURVE_ROWS], KM2, stored) if lost_m else 0.0
    now[node, LOST] = lost = min(lost, stored - silt + now[node, ARRIVING])
    now[node, WATER] = stored + now[node, ARRIVING] - lost
    now[node, LEAST] = max(min(lowest, stored - lost), silt)  # A dam that is still filling can pass its inflow.


@innermost
def _open(
    net: Network, months: Months, claims: Claims, month: int, step: int, passed: float, silt: Array, kept: Array
) -> None:
    """Every dam holds all that reaches it, and then releases its minimum flow."""
    now, share, calendar = net.now, months.shares[step], months.calendar[month]
    hours = share * months.table[month, HOURS]
    for node in range(len(now)):
        local = share * months.local_mcm[month, node] * months.shapes[step, net.links[node, SHAPE]]
        now[node, ARRIVING] = now[node, NATURAL] = local
        now[node, KEPT] = now[node, RELEASED] = now[node, IN_WATERWAY] = now[node, FOR_FIRM] = 0.0
    for node in range(len(now)):
        now[node, FLOW] = share * months.saved_mcm[month, node]
        if net.links[node, BUILT]:
            _open_dam(net, claims, node, calendar, passed, share * months.table[month, EVAPORATION_M], silt[node])
            least = min(claims.min_flow_m3s[node, calendar] * hours * MCM_PER_M3S_HOUR, now[node, NATURAL])
            now[node, KEPT] = sharing.call(net, node, least, 0, False, hours) if least > 0 else 0.0
            now[node, MIN_RELEASE] = now[node, KEPT]
            now[node, FLOW] += now[node, KEPT]
            kept[node, OWED] += least
            kept[node, LACKED] += least - now[node, KEPT]
        else:
            now[node, FLOW] += now[node, ARRIVING]
        now[node, LEAVING] = past_wetland(net.wetlands, node, now[node, FLOW], hours)
        lower = net.links[node, LOWER]
        if lower >= 0:
            now[lower, ARRIVING] += now[node, LEAVING]
            now[lower, NATURAL] += now[node, NATURAL]
            now[lower, KEPT] += now[node, KEPT] * (net.wetlands[node, 3] == 0)


@innermost
def _serve(net: Network, claims: Claims, month: int, share: float, hours: float, short: Array) -> None:
    """Alike withdrawals at one place share a shortage in proportion."""
    first = 0
    while first < len(claims.table):
        kind, node, rank = claims.table[first, KIND], claims.table[first, NODE], claims.table[first, RANK]
        last, wanted = claims.table[first, LAST_ALIKE], 0.0
        for claim in range(first, last + 1):
            wanted += share * claims.wanted[month, claim] * claims.units[claim]
        if wanted > 0 and rank >= 0:
            got = wanted
            if kind == MIN_FLOW:
                sharing.keep_flowing(net, node, wanted, rank, hours)
            elif kind == FIRM_ENERGY:
                sharing.generate(net, claims.plants[first], wanted, rank, hours)
                sharing.keep_in_waterways(net, claims.plants[first], wanted, hours)
            elif kind == SUPPLY:
                got = sharing.withdraw(net, node, wanted, rank, claims.table[first, OPTIONAL] > 0, hours)
            elif kind == IRRIGATION:
                got = sharing.irrigate(net, node, wanted, rank, hours)
            for claim in range(first, last + 1):
                short[claim] += share * claims.wanted[month, claim] * claims.units[claim] * (1 - got / wanted)
        first = last + 1


@innermost
def _let_down(net: Network, node: int, hours: float, pays: bool) -> None:
    """The water over the guide curve goes through the turbines, if they can take it. That over the top spills."""
    now, mcm = net.now, 0.0
    surplus = now[node, WATER] - now[node, GUIDE]
    if surplus > 0:
        if net.dams[node, DRAWDOWN_M3S] >= 0:
            mcm = min(max(net.dams[node, DRAWDOWN_M3S] * hours * MCM_PER_M3S_HOUR - now[node, RELEASED], 0.0), surplus)
        elif pays and net.dams[node, MW] > 0:
            mcm, passing = surplus, for_turbines(net, node)
            for _ in range(3):  # The turbines' room depends on the head, and that on the release.
                per_mcm = gwh_per_mcm(net, node, min(now[node, WATER] - mcm, now[node, TOP]))
                mcm, guess = min(max(turbine_room(net, node, per_mcm, hours) - passing, 0.0), surplus), mcm
                if mcm == guess or now[node, TOP] == now[node, GUIDE]:
                    break
    mcm = max(mcm, now[node, WATER] - now[node, TOP])
    if mcm > 0:
        release(net, node, mcm, hours)


@innermost
def _turbine(net: Network, node: int, hours: float, kept: Array) -> None:
    mcm, gwh = generation(net, node, net.now[node, WATER], hours)
    kept[node, TURBINED] += mcm
    kept[node, GWH] += gwh
    for _ in range(net.links[node, BYPASSED]):
        net.now[node, IN_WATERWAY] += mcm
        kept[node, DIVERTED] += mcm
        node = net.links[node, LOWER]


@innermost
def _close(
    net: Network, claims: Claims, month: int, share: float, hours: float, pays: bool, kept: Array, short: Array
) -> None:
    now, firm_gwh = net.now, 0.0
    for claim in range(len(claims.table)):
        kind, node, rank = claims.table[claim, KIND], claims.table[claim, NODE], claims.table[claim, RANK]
        wanted = share * claims.wanted[month, claim] * claims.units[claim]
        if kind == FIRM_ENERGY and rank >= 0:  # Junior uses may have lowered the head since it was served.
            sharing.generate(net, claims.plants[claim], wanted, rank, hours)
            firm_gwh += wanted
    for node in range(len(now)):
        if net.links[node, BUILT]:
            _let_down(net, node, hours, pays)
    for claim in range(len(claims.table)):
        kind, node, wanted = claims.table[claim, KIND], claims.table[claim, NODE], share * claims.wanted[month, claim]
        wanted *= claims.units[claim]
        if kind == FIRM_ENERGY:
            short[claim] += max(wanted - sharing.output_gwh(net, claims.plants[claim], hours), 0.0)
        elif kind == MIN_FLOW:
            short[claim] += max(wanted - (now[node, FLOW] - now[node, FOR_FIRM]), 0.0)
        elif kind == MAX_FLOW:
            short[claim] += max(now[node, FLOW] - wanted, 0.0)
    for node in range(len(now)):
        kept[node, INFLOW] += now[node, ARRIVING]
        kept[node, PASSED] += now[node, FLOW]
        kept[node, LEFT] += now[node, LEAVING]
        if net.links[node, BUILT]:
            if net.dams[node, MW] > 0 and (pays or firm_gwh > 0):
                _turbine(net, node, hours, kept)
            kept[node, RELEASE] += now[node, RELEASED]
            kept[node, EVAPORATED] += now[node, LOST]
            kept[node, STORAGE] = now[node, STORED] = now[node, WATER]


@innermost
def simulate(
    net: Network, months: Months, claims: Claims, order: Array, silt: Array, kept: Array, short: Array
) -> None:
    """Runs the months in this order, and adds to `kept` and `short`. `silt` has a row a year, or one for all."""
    for node in range(len(net.now)):
        net.now[node, STORED] = net.dams[node, START]
    for place in range(len(order)):
        month, passed, year = order[place], 0.0, min(place // 12, len(silt) - 1)
        for step in range(months.first_step[month], months.first_step[month + 1]):
            share = months.shares[step]
            hours, passed = share * months.table[month, HOURS], passed + share
            _open(net, months, claims, month, step, passed, silt[year], kept[place])
            _serve(net, claims, month, share, hours, short[place])
            _close(net, claims, month, share, hours, months.table[month, PAYS] > 0, kept[place], short[place])
