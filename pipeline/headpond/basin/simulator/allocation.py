"""How a use gets its water in one step: first from the river, and then by a call on the dams above it.

Uses are served one at a time, in order of priority. `rank` is a use's priority, from 0. A dam gives to it down to the
reserve of that rank. `is_optional` marks a use that is no obligation, such as a farm. Volumes are mcm in the step.

A call has two passes. `survey_spare` goes downstream and adds up what each dam could give. `draw_down` then goes
upstream and shares out what is wanted: the nearest dam gives first, and branches in proportion to what they could.
"""

from headpond.basin.simulator.flow import (
    before_wetland,
    has_wetland,
    past_wetland,
    send_down,
    take_from_storage,
    unmet_loss_mcm,
)
from headpond.basin.simulator.state import NO_NODE, River
from headpond.compiling import flattened

NEGLIGIBLE_MCM = 1e-12


@flattened
def _spare_mcm(river: River, node: int, rank: int, only_surplus: bool, is_optional: bool) -> float:
    """What a dam can give to a use: its storage above that rank's reserve or, if `only_surplus`, above its guide curve.

    A dam that is still under its floor passes on its inflow for an obligation, unless it keeps a reserve from it.
    An optional use gets nothing from it.
    """
    now = river.now[node]
    lowest_mcm = now.lowest_mcm
    if rank > 0:
        reserve_mcm = river.reserves_mcm[node, rank]
        if is_optional or reserve_mcm > now.floor_mcm * (1 + 1e-9):
            lowest_mcm = reserve_mcm
    if only_surplus:
        lowest_mcm = max(lowest_mcm, now.guide_mcm)
    return float(max(now.storage_mcm - lowest_mcm, 0.0))


@flattened
def survey_spare(river: River, node: int, rank: int, only_surplus: bool, is_optional: bool, hours: float) -> float:
    """The most that a node's own dam and all those above could bring to it, past the wetlands on the way."""
    first = river.nodes[node].first_above
    for upper in range(first, node + 1):
        river.now[upper].spare_above_mcm = 0.0
    for upper in range(first, node + 1):
        there = river.now[upper]
        there.own_spare_mcm = 0.0
        if river.nodes[upper].has_dam:
            # A dam that irrigates keeps the water under its guide curve from other optional uses.
            keeps_own = is_optional and upper != node and river.dams[upper].irrigates
            there.own_spare_mcm = _spare_mcm(river, upper, rank, only_surplus or keeps_own, is_optional)
        there.spare_above_mcm = max(there.spare_above_mcm - unmet_loss_mcm(river, upper), 0.0)
        most_mcm = max(there.flow_mcm, 0.0) + there.own_spare_mcm + there.spare_above_mcm
        there.spare_leaving_mcm = max(past_wetland(river, upper, most_mcm, hours) - there.leaving_mcm, 0.0)
        if upper < node:
            river.now[river.nodes[upper].lower].spare_above_mcm += there.spare_leaving_mcm
    return float(river.now[node].own_spare_mcm + river.now[node].spare_above_mcm)


@flattened
def _to_add_mcm(river: River, node: int, leaving_mcm: float, hours: float) -> float:
    """What must be added to a node's flow for this much more to leave it, past any wetland."""
    if not has_wetland(river, node):
        return leaving_mcm
    now = river.now[node]
    needed_mcm = before_wetland(river, node, now.leaving_mcm + leaving_mcm, hours) - max(now.flow_mcm, 0.0)
    return float(min(max(needed_mcm, 0.0), now.own_spare_mcm + now.spare_above_mcm))


@flattened
def make_up_loss(river: River, node: int, mcm: float) -> None:
    now = river.now[node]
    now.inflow_mcm += mcm
    if river.nodes[node].has_dam:
        now.storage_mcm += mcm
    else:
        now.flow_mcm += mcm


@flattened
def draw_down(river: River, node: int, mcm: float, hours: float) -> None:
    """Brings this much past a node's dam, out of what `survey_spare` has just found. The caller says where it goes."""
    for upper in range(node, river.nodes[node].first_above - 1, -1):
        there = river.now[upper]
        lost_mcm = unmet_loss_mcm(river, upper)
        passed_mcm = mcm
        if upper < node:
            leaving_mcm = river.now[river.nodes[upper].lower].called_share * there.spare_leaving_mcm
            passed_mcm = _to_add_mcm(river, upper, leaving_mcm, hours) if leaving_mcm > 0 else 0.0
            there.flow_mcm += passed_mcm
            there.leaving_mcm += leaving_mcm
        own_mcm = min(passed_mcm, there.own_spare_mcm)
        from_above_mcm = passed_mcm - own_mcm
        there.called_share = 0.0
        if from_above_mcm > 0 and there.spare_above_mcm > 0:
            there.called_share = min((from_above_mcm + lost_mcm) / (there.spare_above_mcm + lost_mcm), 1.0)
            make_up_loss(river, upper, lost_mcm)
        there.inflow_mcm += from_above_mcm
        there.storage_mcm -= own_mcm
        there.release_mcm += passed_mcm


@flattened
def call_on_dams(river: River, node: int, mcm: float, rank: int, is_optional: bool, hours: float) -> float:
    """Brings up to this much more past a node's dam, and returns how much came. The caller says where it goes.

    If the node's own dam cannot give it all, the surplus of all the dams is used first, and then the rest.
    """
    if river.nodes[node].has_dam and _spare_mcm(river, node, rank, False, is_optional) >= mcm:
        take_from_storage(river, node, mcm)
        return mcm
    brought_mcm = 0.0
    for only_surplus in (True, False):
        if mcm - brought_mcm > NEGLIGIBLE_MCM:
            more_mcm = min(mcm - brought_mcm, survey_spare(river, node, rank, only_surplus, is_optional, hours))
            if more_mcm > 0:
                draw_down(river, node, more_mcm, hours)
                brought_mcm += more_mcm
    return brought_mcm


@flattened
def unclaimed_mcm(river: River, node: int, rank: int, hours: float) -> float:
    """The river's water at a node that no senior use counts on, there or on the way to the next dam.

    That dam already holds this water, so it too must be able to spare it. What may be taken is worked back from there,
    through each wetland's curve.
    """
    last = node
    lower = river.nodes[node].lower
    while lower != NO_NODE and not river.nodes[lower].has_dam:
        river.now[lower].came_from = last
        last = lower
        lower = river.nodes[lower].lower
    free_mcm = 1e300 if lower == NO_NODE else _spare_mcm(river, lower, rank, False, False)
    while True:
        here = river.now[last]
        if has_wetland(river, last):
            free_mcm = here.flow_mcm - before_wetland(river, last, here.leaving_mcm - free_mcm, hours)
        kept_mcm = max(here.protected_mcm, here.returned_mcm) + here.firm_mcm
        is_counted_on = kept_mcm + here.withdrawn_mcm > 0
        if last != node and here.makes_up_losses and not is_counted_on and free_mcm >= here.flow_mcm - NEGLIGIBLE_MCM:
            free_mcm = 1e300  # A loss is no claim: what does not come is not lost.
        else:
            free_mcm = max(min(free_mcm, here.flow_mcm - kept_mcm), 0.0)
        if last == node:
            return float(free_mcm)
        last = here.came_from


@flattened
def withdraw(river: River, node: int, mcm: float, rank: int, is_optional: bool, hours: float) -> float:
    """For a town or a farm, from the river below any dam at the node. Returns what it got."""
    taken_mcm = min(mcm, unclaimed_mcm(river, node, rank, hours))
    if taken_mcm > 0:
        send_down(river, node, -taken_mcm, hours)
    if taken_mcm < mcm:
        taken_mcm += call_on_dams(river, node, mcm - taken_mcm, rank, is_optional, hours)
    river.now[node].withdrawn_mcm += taken_mcm
    return float(taken_mcm)


@flattened
def take_from_pool(river: River, node: int, mcm: float, rank: int, is_optional: bool, hours: float) -> float:
    """For a dam's own land, or a transfer. This water is no release, and passes no turbine there."""
    taken_mcm = call_on_dams(river, node, mcm, rank, is_optional, hours)
    river.now[node].release_mcm -= taken_mcm
    return float(taken_mcm)


@flattened
def keep_flowing(river: River, node: int, mcm: float, rank: int, hours: float) -> float:
    """For a least flow: tops the river up to this, and protects it from junior uses. Returns what there then is."""
    here = river.now[node]
    in_river_mcm = max(here.flow_mcm, 0.0) - here.firm_mcm
    if in_river_mcm < mcm:
        brought_mcm = call_on_dams(river, node, mcm - in_river_mcm, rank, False, hours)
        send_down(river, node, brought_mcm, hours)
    kept_mcm = min(mcm, max(here.flow_mcm, 0.0) - here.firm_mcm)
    here.protected_mcm = max(here.protected_mcm, kept_mcm)
    return float(kept_mcm)
