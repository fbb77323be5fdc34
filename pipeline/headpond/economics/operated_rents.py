"""What a plant earns at hourly prices from the water that its rule releases in each month of the real years."""

from typing import NamedTuple

import numpy as np

from headpond.basin.sizing.operated import Operated
from headpond.basin.tariff import best_cycle
from headpond.units import MCM_PER_M3S_HOUR, Array

_MORE = 0.01  # Of the plant, by which its rent is measured.
_FULL_LOAD = 0.99


class OperatedRents(NamedTuple):
    """A year's, and not in millions."""

    profit: float
    turbine_rent: float  # Of an MW that can always run.
    at_mean_price: float  # What the same energy would sell for at its month's mean.


def _month_sales(
    prices: Array, mean_mw: float, least_mw: float, most_mw: float, pondage_mwh: float, step_hours: float
) -> float:
    """In a mean hour."""
    span_mw = most_mw - least_mw
    if span_mw <= 0:
        return float(mean_mw * prices.mean())
    load = min(max((mean_mw - least_mw) / span_mw, 0.0), 1.0)
    return float((prices * (least_mw + span_mw * best_cycle(prices, load, pondage_mwh / span_mw / step_hours))).mean())


def operated_rents(
    operated: Operated, name: str, prices: Array, month_of_price: Array, step_hours: float
) -> OperatedRents:
    """Each month keeps its own energy and head. A larger plant also takes some of what a full one spills."""
    dam, works = operated.figures.basin.dams[name], operated.scheme.works[name]
    months = operated.tables["simulation"].query("site_id == @name")
    full_head_m = float(dam.head(works.storage_mcm))
    least_m3s = float(dam.turbines.rated(works.power_mw, full_head_m).least_m3s)
    active_mcm = (works.storage_mcm - float(dam.floor_mcm(works.storage_mcm))) * dam.may_peak
    usable_mw = dam.turbines.availability * works.power_mw
    by_month = [np.maximum(prices[month_of_price == month], 0) for month in range(12)]
    heads = dam.head((months["start_mcm"] + months["storage_mcm"]).to_numpy() / 2) / full_head_m

    profit = more_profit = at_mean_price = 0.0
    for row, head_share in zip(months.itertuples(), heads, strict=True):
        if row.energy_gwh <= 0:
            continue
        own_prices, mwh_per_mcm = by_month[row.month - 1], 1000 * row.energy_gwh / row.turbine_mcm
        mean_mw = 1000 * row.energy_gwh / row.hours
        most_mw = max(usable_mw * (head_share if dam.turbines.holds_to_design_flow else 1.0), mean_mw)
        steady_m3s = 0.0 if dam.bypasses else dam.min_flow_m3s[row.month - 1]
        least_mw = min(steady_m3s * MCM_PER_M3S_HOUR * mwh_per_mcm, mean_mw) if steady_m3s >= least_m3s else 0.0
        spilt_mw = row.spill_mcm * mwh_per_mcm / row.hours if mean_mw > _FULL_LOAD * most_mw else 0.0
        pondage_mwh = active_mcm * mwh_per_mcm
        profit += row.hours * _month_sales(own_prices, mean_mw, least_mw, most_mw, pondage_mwh, step_hours)
        larger = mean_mw + min(spilt_mw, _MORE * most_mw), least_mw, (1 + _MORE) * most_mw, pondage_mwh
        more_profit += row.hours * _month_sales(own_prices, *larger, step_hours)
        at_mean_price += row.hours * mean_mw * own_prices.mean()
    years = len(months) / 12
    return OperatedRents(profit / years, (more_profit - profit) / years / (_MORE * usable_mw), at_mean_price / years)
