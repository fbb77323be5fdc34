"""A plant that chooses its hours: what it makes and earns under a tariff, and the MW that it can hold firm.

The step's release is settled first. The part that the river and its uses need runs at all hours. The rest is held in
the pondage, and let through at a high load in the dearest hours. basin/tariff.py has what that earns. A higher load
loses more to friction and to the tailwater, so the plant runs evenly where that pays better.
"""

from typing import NamedTuple

from headpond.basin.simulator.energy import (
    capacity_mcm,
    full_load_gwh_per_mcm,
    generation,
    hours_in_service,
    offered_mcm,
    part_load_gwh_per_mcm,
    share_in_service,
)
from headpond.basin.simulator.flow import tailwater_rise_m
from headpond.basin.simulator.state import Market, River, Step
from headpond.compiling import flattened, innermost
from headpond.units import MCM_PER_M3S_HOUR, Array

_LEAST_PONDAGE_HOURS = 1.0  # A judgement. With less, a plant cannot run at another load than its inflow's.
_ROUNDING = 1e-9


class Offer(NamedTuple):
    """A plant that moves between two outputs. The amounts are those of running at one of them all the time."""

    base_mcm: float  # Through the turbines, at the lower.
    base_gwh: float
    span_mcm: float  # The higher, less the lower.
    span_gwh: float
    load: float  # The share of the span that its water allows.
    pondage_hours: float  # Of the whole span.


class Sale(NamedTuple):
    turbine_mcm: float
    gwh: float
    sales: float


@flattened
def _between(points: Array, value: float) -> tuple[int, float]:
    """The point before a value among rising ones, and how far it is on to the next."""
    row = 0
    while row < len(points) - 2 and points[row + 1] < value:
        row += 1
    return row, min(max((value - points[row]) / (points[row + 1] - points[row]), 0.0), 1.0)


@flattened
def _tariff_at(market: Market, calendar: int, load: float, pondage_hours: float) -> tuple[float, float, float]:
    """The fields of tariff.SALE, read between the points of its grid."""
    row, to_next_row = _between(market.loads[calendar], min(load, 1.0))
    column, to_next_column = _between(market.pondage_hours, pondage_hours)
    sales = losing_output = losing_sales = 0.0
    for down in range(2):
        for across in range(2):
            weight = (to_next_row if down else 1 - to_next_row) * (to_next_column if across else 1 - to_next_column)
            point = market.sales[calendar, row + down, column + across]
            sales += weight * point.sales
            losing_output += weight * point.losing_output
            losing_sales += weight * point.losing_sales
    return sales, losing_output, losing_sales


@innermost
def _sold(market: Market, calendar: int, offer: Offer, least_gwh: float) -> Sale:
    """The plant stands still where the price is under its running cost, as far as `least_gwh` lets it."""
    base_sales, base_losing, base_losing_sales = _tariff_at(market, calendar, 1.0, 0.0)
    sales, losing, losing_sales = _tariff_at(market, calendar, offer.load, offer.pondage_hours)
    gwh = offer.base_gwh + offer.span_gwh * offer.load
    losing_gwh = offer.base_gwh * base_losing + offer.span_gwh * losing
    standing = min(max(gwh - least_gwh, 0.0) / losing_gwh, 1.0) if losing_gwh > 0 else 0.0
    return Sale(
        offer.base_mcm * (1 - standing * base_losing) + offer.span_mcm * (offer.load - standing * losing),
        gwh - standing * losing_gwh,
        offer.base_gwh * (base_sales - standing * base_losing_sales)
        + offer.span_gwh * (sales - standing * losing_sales),
    )


@flattened
def _better(market: Market, one: Sale, other: Sale, least_gwh: float) -> Sale:
    """The first, unless the other earns more and keeps a firm energy."""
    gain = other.sales - one.sales - market.running_cost * (other.gwh - one.gwh)
    return other if gain > _ROUNDING * abs(one.sales) and other.gwh >= least_gwh * (1 - _ROUNDING) else one


@flattened
def _firm_mw(offer: Offer, firm_hours: float, hours: float) -> float:
    """Each day's water is spent in its firm hours, as far as the turbines and the pondage allow."""
    load = min(1.0, offer.load * 24 / firm_hours, offer.load + offer.pondage_hours / firm_hours)
    return 1000 * (offer.base_gwh + offer.span_gwh * load) / hours


@flattened
def _running_at(
    river: River, node: int, flow_mcm: float, mean_mcm: float, most_mcm: float, gwh_per_mcm: float, hours: float
) -> tuple[float, float]:
    """The mcm and GWh of a whole step at `flow_mcm`. `gwh_per_mcm` is at the tailwater of the turbines' mean."""
    plant = river.plants[node]
    if plant.has_tailwater:
        mean_m3s = river.now[node].release_mcm / (hours * MCM_PER_M3S_HOUR)
        outflow_m3s = max(mean_m3s + (flow_mcm - mean_mcm) / (hours * MCM_PER_M3S_HOUR), 0.0)
        rise_m = tailwater_rise_m(river, node, outflow_m3s) - tailwater_rise_m(river, node, mean_m3s)
        gwh_per_mcm -= plant.gwh_per_mcm_m * rise_m
    hours = hours_in_service(river, node, hours)
    gwh = flow_mcm * part_load_gwh_per_mcm(river, node, gwh_per_mcm, flow_mcm, most_mcm, hours)
    if gwh <= 0:
        return 0.0, 0.0
    share = share_in_service(river, node, flow_mcm / most_mcm)
    return share * flow_mcm, share * min(gwh, plant.power_mw * hours / 1000)


@flattened
def _note_offer(river: River, node: int, day: int, offer: Offer, room_mcm: float) -> None:
    month = river.offers[node]
    month.base_mcm += offer.base_mcm
    month.base_gwh += offer.base_gwh
    month.span_mcm += offer.span_mcm
    month.span_gwh += offer.span_gwh
    month.room_mcm += room_mcm
    month.timed_mcm[day] = offer.load * room_mcm


@innermost
def run_by_the_hour(river: River, market: Market, node: int, step: Step, day: int) -> tuple[Sale, float]:
    """One plant's step: what it sells, and its firm MW. `day` counts the month's steps from 0."""
    plant, now, month = river.plants[node], river.now[node], river.offers[node]
    if day == 0:
        month.base_mcm = month.base_gwh = month.span_mcm = month.span_gwh = month.room_mcm = month.firm_gwh = 0.0
    flow_mcm = offered_mcm(river, node)
    turbine_mcm, gwh = generation(river, node, flow_mcm, now.storage_mcm, step.hours)
    least_gwh = now.firm_share * gwh
    month.firm_gwh += least_gwh
    month.active_mcm = now.top_mcm - now.floor_mcm
    whole_offer = Offer(turbine_mcm, gwh, 0.0, 0.0, 0.0, 0.0)
    room_mcm = 0.0
    firm_mw = 1000 * gwh / step.hours
    if market.has_tariff:
        sale = _sold(market, step.calendar, whole_offer, least_gwh)
    else:
        running_share = 1.0 if step.power_pays else now.firm_share
        sale = Sale(running_share * turbine_mcm, running_share * gwh, 0.0)

    gwh_per_mcm = full_load_gwh_per_mcm(river, node, now.storage_mcm, step.hours)
    most_mcm = capacity_mcm(river, node, gwh_per_mcm, step.hours)
    mean_mcm = min(flow_mcm, most_mcm)
    steady_mcm = min(max(now.steady_mcm - (now.release_mcm - flow_mcm), 0.0), mean_mcm)
    for load in (plant.best_load, 1.0):
        range_mcm = load * most_mcm - steady_mcm
        if not plant.may_peak or range_mcm <= 0 or load * most_mcm < mean_mcm:
            continue
        pondage_hours = month.active_mcm / range_mcm * step.hours
        if pondage_hours < _LEAST_PONDAGE_HOURS:
            continue
        low_mcm, low_gwh = _running_at(river, node, steady_mcm, mean_mcm, most_mcm, gwh_per_mcm, step.hours)
        high_mcm, high_gwh = _running_at(river, node, load * most_mcm, mean_mcm, most_mcm, gwh_per_mcm, step.hours)
        share = (mean_mcm - steady_mcm) / range_mcm
        offer = Offer(low_mcm, low_gwh, high_mcm - low_mcm, high_gwh - low_gwh, share, pondage_hours)
        if market.has_tariff:
            sale = _better(market, sale, _sold(market, step.calendar, offer, least_gwh), least_gwh)
        if market.firm_hours:
            firm_mw = max(firm_mw, _firm_mw(offer, market.firm_hours, step.hours))
        if load == 1:
            whole_offer, room_mcm = offer, range_mcm
    _note_offer(river, node, day, whole_offer, room_mcm)
    return sale, firm_mw


@innermost
def even_out_month(
    river: River, market: Market, node: int, calendar: int, days: int, hours: float, balance: Array
) -> None:
    """If the pondage can even out the releases of a month's days, the rest of it can follow the price.

    The plant does whichever earns more. `balance` has the month's state.BALANCE for each node.
    """
    month, total = river.offers[node], balance[node]
    if days == 1 or month.room_mcm <= 0:
        return
    timed_mcm = 0.0
    for day in range(days):
        timed_mcm += month.timed_mcm[day]
    ahead_mcm = most_ahead_mcm = most_behind_mcm = 0.0
    for day in range(days):
        ahead_mcm += month.timed_mcm[day] - timed_mcm / days
        most_ahead_mcm = max(most_ahead_mcm, ahead_mcm)
        most_behind_mcm = max(most_behind_mcm, -ahead_mcm)
    left_mcm = month.active_mcm - most_ahead_mcm - most_behind_mcm
    if left_mcm <= 0:
        return
    load = timed_mcm / month.room_mcm
    offer = Offer(
        month.base_mcm, month.base_gwh, month.span_mcm, month.span_gwh, load, left_mcm / month.room_mcm * hours
    )
    if market.firm_hours:
        total.firm_mw = max(total.firm_mw, _firm_mw(offer, market.firm_hours, hours))
    if market.has_tariff:
        by_day = Sale(
            total.turbine_mcm, total.energy_gwh, total.peaking_gain + market.mean[calendar] * total.energy_gwh
        )
        sale = _better(market, by_day, _sold(market, calendar, offer, month.firm_gwh), month.firm_gwh)
        total.turbine_mcm = sale.turbine_mcm
        total.energy_gwh = sale.gwh
        total.peaking_gain = sale.sales - market.mean[calendar] * sale.gwh
