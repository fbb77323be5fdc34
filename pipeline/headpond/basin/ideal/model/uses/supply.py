"""Withdrawals for towns and water rights."""

from headpond.basin.ideal.model.base import Model


def add(model: Model) -> None:
    """0 ≤ withdrawal_t ≤ demand_t, and each m³ earns its price less its cost. requirements.py sets the least."""
    for name, demand in model.basin.requirements.items():
        if demand.kind == "supply":
            share = demand.served_share if demand.priority == "none" and demand.served_share is not None else 1.0
            water = model.variables("withdrawal", name, high=share * demand.amount)
            model.withdrawals[demand.places[0]].append(water)
            model.taken["supply", name] = water
            model.gain(model.yearly(water, demand.price_per_m3 - demand.cost_per_m3))
            model.count("supply_mcm", model.yearly(water))
