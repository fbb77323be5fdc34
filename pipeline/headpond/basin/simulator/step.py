"""The simulator's step, from the inflow to the spill, and the loop over the steps.

Each reservoir keeps this balance, in mcm:

    storage at the end = storage at the start + inflow − evaporation − irrigation − transfers − release

Its inflow is its own catchment's runoff, all that leaves the nodes just above it, and what links bring. A
step has these stages:

1. Every dam takes in all that reaches it, loses its evaporation, and releases its minimum flow.
2. The uses are served one at a time, by priority. Each draws on the river and on the dams above it. Firm energy is
   then topped up, as the junior uses may have lowered the heads. Stages 1 and 2 are repeated until the return
   flows that they counted on are those that came.
3. From upstream downwards, each transfer and each dam takes or releases what its own rule asks for. A dam spills
   what is over its top.
4. The plants turn the releases into energy, in the dearest hours if the price has any.
5. What each use lacks is measured, and the step is added to its month's balance.

Until stage 3 a dam may hold more than it has room for. A release reaches the next dam within the same step.
"""

import numpy as np

from headpond.basin.simulator import allocation, firm_energy, links
from headpond.basin.simulator.energy import divert, generation, offered_mcm
from headpond.basin.simulator.flow import area_km2, has_wetland, past_wetland, send_down, take_from_storage
from headpond.basin.simulator.peaking import even_out_month, run_by_the_hour
from headpond.basin.simulator.rules import further_release_mcm, hedge, set_levels
from headpond.basin.simulator.state import (
    BALANCE,
    CARRIED,
    FIRM_ENERGY,
    IRRIGATION,
    MAX_FLOW,
    MIN_FLOW,
    NO_NODE,
    NOT_SERVED,
    SAFE_FLOW,
    SUPPLY,
    Claims,
    Inflows,
    Market,
    Months,
    River,
    Step,
)
from headpond.compiling import arithmetic, flattened, innermost
from headpond.units import MCM_PER_M3S_HOUR, Array


@flattened
def _take_in(river: River, node: int, evaporation_m: float, silt_mcm: float) -> None:
    """storage = start + inflow − evaporation depth × area at the start. Silt counts as storage, but cannot leave."""
    now = river.now[node]
    start_mcm = max(now.start_mcm, silt_mcm)
    evaporation_mcm = evaporation_m * area_km2(river, node, start_mcm) if evaporation_m else 0.0
    evaporation_mcm = min(evaporation_mcm, max(start_mcm - silt_mcm + now.inflow_mcm, 0.0))
    now.makes_up_losses |= now.floor_mcm >= river.dams[node].size_mcm  # Such a pool is held at one level.
    now.start_mcm = start_mcm
    now.evaporation_mcm = evaporation_mcm
    now.storage_mcm = start_mcm + now.inflow_mcm - evaporation_mcm
    # A dam that is still under its floor keeps what it has, but can pass on what evaporation leaves of its inflow.
    now.lowest_mcm = max(min(now.floor_mcm, start_mcm), silt_mcm)


@flattened
def _release_min_flow(river: River, node: int, step: Step) -> None:
    """A dam owes its minimum flow before all else, but never more than the runoff of its catchment."""
    now = river.now[node]
    owed_mcm = river.dams[node].min_flow_m3s[step.calendar] * step.hours * MCM_PER_M3S_HOUR
    owed_mcm = max(min(owed_mcm, now.natural_mcm), 0.0)
    released_mcm = allocation.call_on_dams(river, node, owed_mcm, 0, False, step.hours) if owed_mcm > 0 else 0.0
    now.min_release_mcm = released_mcm
    now.protected_mcm = released_mcm
    now.flow_mcm += released_mcm
    now.min_flow_owed_mcm = owed_mcm


@flattened
def _route_inflows(river: River, inflows: Inflows, claims: Claims, step: Step, silt_mcm: Array) -> None:
    """Stage 1, from upstream downwards. A minimum flow stays protected as far as the next dam or wetland."""
    for node in range(len(river.now)):
        now = river.now[node]
        shape = inflows.shapes[step.number, river.nodes[node].record]
        now.inflow_mcm = now.natural_mcm = step.share * inflows.local_mcm[step.month, node] * shape
        now.protected_mcm = now.release_mcm = now.diverted_mcm = now.firm_mcm = now.withdrawn_mcm = 0.0
        now.for_firm_mcm = now.returned_mcm = 0.0
        now.makes_up_losses = now.inflow_mcm < 0
    if len(river.links):
        links.put_in_guesses(river)
    for node in range(len(river.now)):
        now = river.now[node]
        now.flow_mcm = step.share * inflows.saved_mcm[step.month, node] + now.returned_mcm
        if river.nodes[node].has_dam:
            set_levels(river, claims.reserve_curves_mcm, node, step, silt_mcm[node])
            _take_in(river, node, step.share * inflows.evaporation_m[step.month, node], silt_mcm[node])
            _release_min_flow(river, node, step)
            hedge(river, node, step)
        else:
            now.flow_mcm += now.inflow_mcm
        now.leaving_mcm = past_wetland(river, node, now.flow_mcm, step.hours)
        if river.nodes[node].lower != NO_NODE:
            below = river.now[river.nodes[node].lower]
            below.inflow_mcm += now.leaving_mcm
            below.natural_mcm += max(now.natural_mcm, 0.0)
            if not has_wetland(river, node):
                below.protected_mcm += now.protected_mcm


@flattened
def _wanted(claims: Claims, row: int, step: Step) -> float:
    """What a claim asks for in the step: mcm or, for firm energy, GWh."""
    return float(step.share * claims.wanted[step.month, row] * claims.units[row])


@flattened
def _count_firm_releases(river: River, sign: float) -> None:
    """With −1 before firm energy is served and +1 after it, this adds up what each dam released for it."""
    for node in range(len(river.now)):
        river.now[node].for_firm_mcm += sign * river.now[node].release_mcm


@flattened
def _note_steady_releases(river: River) -> None:
    """All that the uses have drawn is needed at every hour, but for firm energy, which is a mean."""
    for node in range(len(river.now)):
        now = river.now[node]
        needed_mcm = min(now.protected_mcm + now.withdrawn_mcm, now.release_mcm)
        now.steady_mcm = max(now.release_mcm - now.for_firm_mcm, needed_mcm)


@flattened
def _serve_by_links(river: River, claims: Claims, row: int, mcm: float, step: Step) -> float:
    """For a use that its own river has left this short. Returns what it got."""
    claim = claims.table[row]
    there = river.now[claim.node]
    brought_mcm = links.call_on_links(river, claims, row, mcm, step)
    if claim.kind != IRRIGATION:
        there.release_mcm += brought_mcm
    if claim.kind == SUPPLY:
        there.withdrawn_mcm += brought_mcm
    elif claim.kind == MIN_FLOW:
        send_down(river, claim.node, brought_mcm, step.hours)
        there.protected_mcm = max(there.protected_mcm, there.flow_mcm - there.firm_mcm)
    return float(brought_mcm)


@flattened
def _serve_uses(river: River, claims: Claims, step: Step) -> None:
    """Stage 2. Alike withdrawals at one place are served as one, and share a shortage in proportion."""
    first = 0
    while first < len(claims.table):
        claim = claims.table[first]
        alike = range(first, claim.last_alike + 1)
        wanted = 0.0
        for row in alike:
            wanted += _wanted(claims, row, step)
            river.lacked[row] = 0.0
        if wanted > 0 and claim.rank != NOT_SERVED:
            got = wanted
            if claim.kind == MIN_FLOW:
                got = allocation.keep_flowing(river, claim.node, wanted, claim.rank, step.hours)
            elif claim.kind == FIRM_ENERGY:
                _count_firm_releases(river, -1.0)
                firm_energy.generate(river, claims.plants[first], wanted, claim.rank, step.hours)
                _count_firm_releases(river, 1.0)
                firm_energy.keep_in_waterways(river, claims.plants[first], wanted, step.hours)
            elif claim.kind == SUPPLY:
                got = allocation.withdraw(river, claim.node, wanted, claim.rank, claim.is_optional, step.hours)
            elif claim.kind == IRRIGATION:
                got = allocation.take_from_pool(river, claim.node, wanted, claim.rank, True, step.hours)
            if len(river.links) and wanted - got > allocation.NEGLIGIBLE_MCM:
                got += _serve_by_links(river, claims, first, wanted - got, step)
            if claim.kind != MIN_FLOW:  # Later releases may yet meet a least flow, so stage 5 measures that.
                for row in alike:
                    river.lacked[row] = _wanted(claims, row, step) * (1 - got / wanted)
        first = claim.last_alike + 1


@flattened
def _share_out(river: River, inflows: Inflows, claims: Claims, step: Step, silt_mcm: Array) -> None:
    """Stages 1 and 2."""
    if len(river.links):
        links.first_guess(river, claims, step)
    guesses = 0
    while True:
        _route_inflows(river, inflows, claims, step, silt_mcm)
        _serve_uses(river, claims, step)
        guesses += 1
        if not len(river.links) or not links.guess_again(river, claims, step, guesses):
            return


@flattened
def _top_up_firm_energy(river: River, claims: Claims, step: Step) -> None:
    """Junior uses may have lowered the heads since it was served."""
    for row in range(len(claims.table)):
        claim = claims.table[row]
        if claim.kind == FIRM_ENERGY and claim.rank != NOT_SERVED:
            firm_energy.generate(river, claims.plants[row], _wanted(claims, row, step), claim.rank, step.hours)


@flattened
def _forgive_loss(river: River, node: int, silt_mcm: float, balance: Array) -> None:
    """All that will come from above has come. A reach cannot lose more than that, and what its reservoir holds."""
    now = river.now[node]
    unmet_mcm = max(silt_mcm - now.storage_mcm if river.nodes[node].has_dam else -now.flow_mcm, 0.0)
    allocation.make_up_loss(river, node, unmet_mcm)
    balance[node].unmet_loss_mcm += unmet_mcm


@flattened
def _release_by_rules(river: River, step: Step, silt_mcm: Array, balance: Array) -> None:
    """Stage 3."""
    for node in river.order:
        if river.now[node].makes_up_losses:
            _forgive_loss(river, node, silt_mcm[node], balance)
        if len(river.links):
            links.transfer_by_rules(river, node, step)
        if river.nodes[node].has_dam:
            mcm = further_release_mcm(river, node, step)
            if mcm > 0:
                take_from_storage(river, node, mcm)
                send_down(river, node, mcm, step.hours)


@flattened
def _set_firm_shares(river: River, claims: Claims, step: Step) -> None:
    """Where the price is below the running cost, a plant runs only for as long as its firm energy needs."""
    for node in range(len(river.now)):
        river.now[node].firm_share = 0.0
    for row in range(len(claims.table)):
        claim = claims.table[row]
        owed_gwh = _wanted(claims, row, step)
        if claim.kind == FIRM_ENERGY and claim.rank != NOT_SERVED and owed_gwh > 0:
            share = owed_gwh / max(firm_energy.output_gwh(river, claims.plants[row], step.hours), owed_gwh)
            for node in range(len(river.now)):
                if claims.plants[row, node]:
                    river.now[node].firm_share = max(river.now[node].firm_share, share)


@flattened
def _has_plant(river: River, node: int) -> bool:
    return bool(river.nodes[node].has_dam and river.plants[node].power_mw > 0)


@flattened
def _run_plants(river: River, step: Step, balance: Array) -> None:
    """Stage 4, from upstream downwards."""
    for node in range(len(river.now)):
        now = river.now[node]
        now.energy_gwh = 0.0
        running_share = 1.0 if step.power_pays else now.firm_share
        if _has_plant(river, node) and running_share > 0:
            turbine_mcm, gwh = generation(river, node, offered_mcm(river, node), now.storage_mcm, step.hours)
            now.energy_gwh = running_share * gwh
            divert(river, node, running_share * turbine_mcm)
            balance[node].turbine_mcm += running_share * turbine_mcm


@flattened
def _run_plants_by_the_hour(river: River, market: Market, step: Step, day: int, balance: Array) -> None:
    """Stage 4, where it pays to choose the hours. `day` counts the month's steps from 0."""
    for node in range(len(river.now)):
        now, total = river.now[node], balance[node]
        now.energy_gwh = 0.0
        if _has_plant(river, node):
            sale, firm_mw = run_by_the_hour(river, market, node, step, day)
            now.energy_gwh = sale.gwh
            divert(river, node, sale.turbine_mcm)
            total.turbine_mcm += sale.turbine_mcm
            total.peaking_gain += sale.sales - market.mean[step.calendar] * sale.gwh
            total.firm_mw = min(total.firm_mw, firm_mw) if day else firm_mw


@flattened
def _measure_shortfalls(river: River, claims: Claims, step: Step, shortfall: Array) -> None:
    """Stage 5. A safe flow's shortfall is the excess over it."""
    for row in range(len(claims.table)):
        claim = claims.table[row]
        there = river.now[claim.node]
        wanted = _wanted(claims, row, step)
        if claim.kind == FIRM_ENERGY:
            made_gwh = 0.0
            for node in range(len(river.now)):
                if claims.plants[row, node]:
                    made_gwh += river.now[node].energy_gwh
            shortfall[row] += max(wanted - made_gwh, 0.0)
        elif claim.kind == MIN_FLOW:
            shortfall[row] += max(wanted - (there.flow_mcm - there.diverted_mcm), 0.0)
        elif claim.kind == SAFE_FLOW:
            shortfall[row] += max(there.flow_mcm - wanted, 0.0)
        else:
            shortfall[row] += river.lacked[row]


@flattened
def _close(river: River, balance: Array) -> None:
    """The rest of stage 5."""
    for node in range(len(river.now)):
        now = river.now[node]
        month = balance[node]
        month.inflow_mcm += now.inflow_mcm
        month.flow_mcm += now.flow_mcm
        month.leaving_mcm += now.leaving_mcm
        month.diverted_mcm += now.diverted_mcm
        if river.nodes[node].has_dam:
            month.energy_gwh += now.energy_gwh
            month.release_mcm += now.release_mcm
            month.evaporation_mcm += now.evaporation_mcm
            month.min_flow_owed_mcm += now.min_flow_owed_mcm
            month.min_flow_short_mcm += now.min_flow_owed_mcm - now.min_release_mcm
            month.storage_mcm = now.storage_mcm
            now.start_mcm = now.storage_mcm


@flattened
def _measure_greatest_flows(claims: Claims, month: int, balance: Array, shortfall: Array) -> None:
    """Such a limit is on the month's mean. Its shortfall is the excess over it."""
    for row in range(len(claims.table)):
        claim = claims.table[row]
        if claim.kind == MAX_FLOW:
            shortfall[row] = max(balance[claim.node].flow_mcm - claims.wanted[month, row], 0.0)


@innermost
def _run_months(
    river: River,
    inflows: Inflows,
    claims: Claims,
    order: Array,
    silt_mcm: Array,
    balance: Array,
    shortfall: Array,
    carried: Array,
) -> None:
    """Runs some months, one after another, from each dam's `start_mcm`.

    order: the rows of `inflows.months` to run.
    silt_mcm: by year of the run and node. The last row serves for all later years.
    balance: by month of the run and node, all 0. It is filled with the totals of state.BALANCE.
    shortfall: by month of the run and claim, all 0. It is filled with the mcm, or GWh, that each lacked.
    carried: by month of the run and link, all 0. It is filled with the totals of state.CARRIED.
    """
    market = inflows.market
    is_by_the_hour = market.has_tariff or market.firm_hours > 0
    for node in range(len(river.now)):
        river.now[node].start_mcm = river.dams[node].start_mcm
    for position in range(len(order)):
        month = inflows.months[order[position]]
        year = min(position // 12, len(silt_mcm) - 1)
        elapsed = 0.0
        for number in range(month.first_step, month.end_step):
            share = inflows.shares[number]
            elapsed += share
            step = Step(
                month=order[position],
                number=number,
                calendar=month.calendar,
                share=share,
                elapsed=elapsed,
                hours=share * month.hours,
                power_pays=month.power_pays,
            )
            _share_out(river, inflows, claims, step, silt_mcm[year])
            if is_by_the_hour:
                _note_steady_releases(river)
            _top_up_firm_energy(river, claims, step)
            _release_by_rules(river, step, silt_mcm[year], balance[position])
            if is_by_the_hour or not month.power_pays:
                _set_firm_shares(river, claims, step)
            if is_by_the_hour:
                _run_plants_by_the_hour(river, market, step, number - month.first_step, balance[position])
            else:
                _run_plants(river, step, balance[position])
            _measure_shortfalls(river, claims, step, shortfall[position])
            if len(river.links):
                links.add_to_month(river, carried[position])
            _close(river, balance[position])
        for node in range(len(river.now) if is_by_the_hour else 0):
            if _has_plant(river, node):
                days = month.end_step - month.first_step
                even_out_month(river, market, node, month.calendar, days, month.hours, balance[position])
        _measure_greatest_flows(claims, order[position], balance[position], shortfall[position])


@arithmetic
def run_years(river: River, inflows: Inflows, claims: Claims, first_month: int, years: int, silt_mcm: Array) -> Months:
    """The record starts again when it runs out."""
    order = np.arange(first_month, first_month + 12 * years) % len(inflows.months)
    balance = np.zeros((len(order), len(river.now)), BALANCE)
    shortfall = np.zeros((len(order), len(claims.table)))
    carried = np.zeros((len(order), len(river.links)), CARRIED)
    _run_months(river, inflows, claims, order, silt_mcm, balance, shortfall, carried)
    return Months(order, balance, shortfall, carried)
