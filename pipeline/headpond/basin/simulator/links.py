"""Links in one step. Each takes water at its source, and a share of that arrives at its target at once.

A transfer is *called on* by a use that its own river leaves short, at that use's priority. Later, when all the uses
have been served, it takes what its rule asks for.

A return flow may serve a senior use before its own use is served. So it is guessed, put into the river at the step's
start, and the uses are served again until the guess is right.
"""

import numpy as np

from headpond.basin.simulator.allocation import NEGLIGIBLE_MCM, make_up_loss, take_from_pool, unclaimed_mcm, withdraw
from headpond.basin.simulator.energy import capacity_mcm, full_load_gwh_per_mcm, offered_mcm
from headpond.basin.simulator.flow import before_wetland, level_m, past_wetland, send_down, unmet_loss_mcm
from headpond.basin.simulator.state import DIRECTLY, NO_LINK, NO_NODE, NOT_AT_ALL, NOT_SERVED, Claims, River, Step
from headpond.compiling import flattened, innermost
from headpond.units import MCM_PER_M3S_HOUR, Array

MOST_GUESSES = 40
_SECANT_GUESSES = 8  # Later ones only repeat what came back, which is slower but surer.
_RIGHT = 1e-10  # Of the full withdrawal.


@flattened
def deliver(river: River, link: int, mcm: float, hours: float) -> None:
    """Of this much more that a link has taken, its share joins the target's inflow, or the river below its source."""
    own = river.links[link]
    own.taken_mcm += mcm
    arriving_mcm = own.arriving_share * mcm
    if own.target != own.source:
        river.now[own.target].inflow_mcm += arriving_mcm
    if own.target != own.source and river.nodes[own.target].has_dam:
        river.now[own.target].storage_mcm += arriving_mcm
    else:
        send_down(river, own.target, arriving_mcm, hours)


@flattened
def _full_withdrawal_mcm(claims: Claims, row: int, step: Step) -> float:
    return float(step.share * claims.wanted[step.month, row] * claims.units[row])


@innermost
def first_guess(river: River, claims: Claims, step: Step) -> None:
    """Every use gets all that it asks for."""
    for link in range(len(river.links)):
        own = river.links[link]
        own.taken_mcm = 0.0 if own.claim == NOT_SERVED else _full_withdrawal_mcm(claims, own.claim, step)


@innermost
def put_in_guesses(river: River) -> None:
    """Before the inflows are routed. No transfer has yet taken anything."""
    for link in range(len(river.links)):
        own = river.links[link]
        if own.claim == NOT_SERVED:
            own.taken_mcm = 0.0
        elif own.target == own.source:
            river.now[own.target].returned_mcm += own.arriving_share * own.taken_mcm
        else:
            river.now[own.target].inflow_mcm += own.arriving_share * own.taken_mcm


@innermost
def guess_again(river: River, claims: Claims, step: Step, guesses: int) -> bool:
    """After so many `guesses`: False if the last was right. Else the next is made, by the secant method.

    The last of all is that nothing comes back. That makes no water out of nothing, and what does come is then late.
    """
    is_wrong = False
    for link in range(len(river.links)):
        own = river.links[link]
        if own.claim != NOT_SERVED:
            full_mcm = _full_withdrawal_mcm(claims, own.claim, step)
            error_mcm = full_mcm - river.lacked[own.claim] - own.taken_mcm
            if guesses > MOST_GUESSES:
                deliver(river, link, error_mcm, step.hours)
            elif abs(error_mcm) > _RIGHT * full_mcm:
                is_wrong = True
    for link in range(len(river.links) if is_wrong else 0):
        own = river.links[link]
        if own.claim == NOT_SERVED:
            continue
        full_mcm = _full_withdrawal_mcm(claims, own.claim, step)
        guess_mcm = own.taken_mcm
        error_mcm = change_mcm = full_mcm - river.lacked[own.claim] - guess_mcm
        if 1 < guesses <= _SECANT_GUESSES and (error_mcm - own.last_error_mcm) * (guess_mcm - own.last_guess_mcm) < 0:
            change_mcm *= (own.last_guess_mcm - guess_mcm) / (error_mcm - own.last_error_mcm)
        own.last_guess_mcm = guess_mcm
        own.last_error_mcm = error_mcm
        own.taken_mcm = min(max(guess_mcm + change_mcm, 0.0), full_mcm) if guesses < MOST_GUESSES else 0.0
    return is_wrong


@flattened
def _needed_mcm(river: River, first: int, last: int, mcm: float, hours: float) -> float:
    """What must join the inflow of the `first` node, for this much more to reach the `last` through the losses."""
    node = first
    while node != last:
        river.now[river.nodes[node].lower].came_from = node
        node = river.nodes[node].lower
    while node != first:
        mcm += unmet_loss_mcm(river, node)
        node = river.now[node].came_from
        there = river.now[node]
        mcm = before_wetland(river, node, there.leaving_mcm + mcm, hours) - max(there.flow_mcm, 0.0)
        if past_wetland(river, node, max(there.flow_mcm, 0.0) + mcm, hours) - there.leaving_mcm <= NEGLIGIBLE_MCM:
            return 0.0
    return float(mcm + unmet_loss_mcm(river, first))


@flattened
def _carry(river: River, first: int, last: int, mcm: float, hours: float) -> float:
    """Takes water from the inflow of the `first` node to the `last`. The dams between pass it on. Returns what came."""
    node = first
    while True:
        there = river.now[node]
        lost_mcm = min(unmet_loss_mcm(river, node), mcm)
        make_up_loss(river, node, lost_mcm)
        mcm -= lost_mcm
        there.inflow_mcm += mcm
        if node == last:
            return mcm
        there.release_mcm += mcm
        there.flow_mcm += mcm
        mcm = past_wetland(river, node, there.flow_mcm, hours) - there.leaving_mcm
        there.leaving_mcm += mcm
        node = river.nodes[node].lower


@flattened
def _over_own_limits_mcm(river: River, link: int, lowest_mcm: float, step: Step) -> float:
    """What a reservoir holds above a transfer's reserve and `lowest_mcm`, once its own river has had its flow."""
    own = river.links[link]
    there = river.now[own.source]
    left_mcm = max(own.leave_m3s[step.calendar] * step.hours * MCM_PER_M3S_HOUR - there.release_mcm, 0.0)
    return float(there.storage_mcm - max(own.reserve_mcm[step.calendar], lowest_mcm) - left_mcm)


@flattened
def _take(river: River, link: int, mcm: float, rank: int, is_optional: bool, step: Step) -> float:
    """At a transfer's source, as a use of this rank would. Returns what it got."""
    own = river.links[link]
    there = river.now[own.source]
    leave_mcm = own.leave_m3s[step.calendar] * step.hours * MCM_PER_M3S_HOUR
    if river.nodes[own.source].has_dam:
        if own.reserve_mcm[step.calendar] > there.floor_mcm * (1 + 1e-9) or leave_mcm > there.release_mcm:
            mcm = min(mcm, _over_own_limits_mcm(river, link, there.lowest_mcm, step))
        return float(take_from_pool(river, own.source, mcm, rank, is_optional, step.hours)) if mcm > 0 else 0.0
    protected_mcm = there.protected_mcm
    there.protected_mcm = max(protected_mcm, leave_mcm)
    taken_mcm = withdraw(river, own.source, mcm, rank, is_optional, step.hours)
    there.protected_mcm = protected_mcm
    return float(taken_mcm)


@flattened
def _room_mcm(river: River, link: int, hours: float) -> float:
    own = river.links[link]
    return float(own.capacity_m3s * hours * MCM_PER_M3S_HOUR - own.taken_mcm)


@flattened
def _call_on_chain(river: River, claims: Claims, row: int, first: int, mcm: float, step: Step) -> float:
    """Brings up to this much to a claim's node, by the `first` link and those onward from it. Returns what came."""
    claim, links = claims.table[row], river.links
    link = first
    links[first].before = NO_LINK
    while claims.onward[row, link] != DIRECTLY:
        links[claims.onward[row, link]].before = link
        link = claims.onward[row, link]
    end = claim.node
    while link != NO_LINK:
        needed_mcm = _needed_mcm(river, links[link].target, end, mcm, step.hours) / links[link].arriving_share
        mcm = min(needed_mcm, _room_mcm(river, link, step.hours))
        if mcm <= NEGLIGIBLE_MCM:
            return 0.0
        end = links[link].source
        link = links[link].before

    mcm = _take(river, first, mcm, claim.rank, claim.is_optional, step)
    link = first
    while link != DIRECTLY:
        onward = claims.onward[row, link]
        end = claim.node if onward == DIRECTLY else links[onward].source
        links[link].taken_mcm += mcm
        mcm = _carry(river, links[link].target, end, links[link].arriving_share * mcm, step.hours)
        link = onward
    return mcm


@innermost
def call_on_links(river: River, claims: Claims, row: int, mcm: float, step: Step) -> float:
    """Brings up to this much more to a claim's node, and returns what came. The caller says where it goes."""
    brought_mcm = 0.0
    for link in range(len(river.links)):
        if claims.onward[row, link] != NOT_AT_ALL and mcm - brought_mcm > NEGLIGIBLE_MCM:
            brought_mcm += _call_on_chain(river, claims, row, link, mcm - brought_mcm, step)
    return brought_mcm


@flattened
def _wanted_by_receiver_mcm(river: River, link: int, step: Step) -> float:
    """What would fill the dam that it feeds to the level at which it stops, with that dam's turbines running."""
    own = river.links[link]
    if own.receiver == NO_NODE or np.isinf(own.stop_mcm[step.calendar]):
        return np.inf
    there = river.now[own.receiver]
    stop_mcm = min(own.stop_mcm[step.calendar], there.top_mcm)
    room_mcm = stop_mcm - there.storage_mcm
    if step.power_pays and river.plants[own.receiver].power_mw > 0 and stop_mcm >= there.guide_mcm * (1 - 1e-9):
        gwh_per_mcm = full_load_gwh_per_mcm(river, own.receiver, stop_mcm, step.hours)
        room_mcm += max(
            capacity_mcm(river, own.receiver, gwh_per_mcm, step.hours) - offered_mcm(river, own.receiver), 0.0
        )
    return float(room_mcm / own.arriving_share)


@innermost
def transfer_by_rules(river: River, node: int, step: Step) -> None:
    """Each transfer from this node takes its rule's flow, as far as the uses leave water and its receiver has room."""
    last_rank = river.reserves_mcm.shape[1] - 1
    there = river.now[node]
    for link in range(len(river.links)):
        own = river.links[link]
        if own.source != node or own.claim != NOT_SERVED:
            continue
        mcm = min(own.flow_m3s[step.calendar], own.capacity_m3s) * step.hours * MCM_PER_M3S_HOUR - own.taken_mcm
        if mcm <= 0:
            continue
        mcm = min(mcm, _wanted_by_receiver_mcm(river, link, step))
        if river.nodes[node].has_dam:
            mcm = min(mcm, _over_own_limits_mcm(river, link, river.reserves_mcm[node, last_rank], step))
        else:
            leave_mcm = own.leave_m3s[step.calendar] * step.hours * MCM_PER_M3S_HOUR
            mcm = min(mcm, there.flow_mcm - leave_mcm, unclaimed_mcm(river, node, last_rank, step.hours))
        if mcm <= 0:
            continue
        if river.nodes[node].has_dam:
            there.storage_mcm -= mcm
        else:
            send_down(river, node, -mcm, step.hours)
        deliver(river, link, mcm, step.hours)


@flattened
def _water_level_m(river: River, node: int, river_m: float, follows_pools: bool) -> float:
    now = river.now[node]
    if follows_pools and river.nodes[node].has_dam:
        return float(level_m(river, node, (now.start_mcm + now.storage_mcm) / 2))
    return river_m


@innermost
def add_to_month(river: River, carried: Array) -> None:
    """The pumping takes ρ·g·lift ÷ η, at the reservoirs' mean levels in the step. `carried` has state.CARRIED."""
    for link in range(len(river.links)):
        own = river.links[link]
        carried[link].taken_mcm += own.taken_mcm
        if own.gwh_per_mcm_m > 0 and own.taken_mcm > 0:
            source_m = _water_level_m(river, own.source, own.source_m, own.follows_pools)
            target_m = _water_level_m(river, own.target, own.target_m, own.follows_pools)
            lift_m = max(max(target_m, own.summit_m) - source_m + own.friction_m, 0.0)
            carried[link].pumping_gwh += own.gwh_per_mcm_m * lift_m * own.taken_mcm
