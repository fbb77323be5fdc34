"""What a plant can earn beyond each month's mean price: by choosing its hours, and for its firm capacity."""

import numpy as np

from headpond.basin.ideal.model.base import Model


def add(model: Model) -> None:
    """Comes after the plants."""
    for name, site in model.sites.items():
        if site.energy and model.basin.tariff:
            _sell_in_dearest_hours(model, name)
        if site.energy and model.basin.capacity_per_mw:
            _sell_firm_capacity(model, name)


def _sell_in_dearest_hours(model: Model, name: str) -> None:
    """The gain is concave in the energy and the MW, so it lies under each of its tangents. See `Tariff.gain_limits`.

    peaking_gain:  gain_t ≤ a_j·E_t + b_j × the GWh that the plant could make in the step, for each tangent j
    """
    basin, site, dam = model.basin, model.sites[name], model.basin.dams[name]
    assert basin.tariff is not None
    limits = [basin.tariff.gain_limits(month, dam.can_peak) for month in basin.timeline.month]
    gwh_per_mw = dam.most_gwh_per_mw(basin.timeline)
    most_per_gwh = np.array([(np.maximum(own[:, 0], 0) + own[:, 1]).min() for own in limits])
    gain = model.variables("peaking_gain", name, high=most_per_gwh * gwh_per_mw * dam.max_mw)
    rules = []
    for t in model.each_step:
        for per_gwh, per_possible_gwh in limits[t].tolist():
            rules.append(gain[t] <= per_gwh * site.energy[t] + per_possible_gwh * float(gwh_per_mw[t]) * site.power_mw)
    model.require("peaking_gain", name, rules)
    model.gain(model.yearly(gain))


def _sell_firm_capacity(model: Model, name: str) -> None:
    """A plant is paid for the MW that it can hold for some hours of every day.

    firm_capacity:  firm ≤ P × the availability, and  firm × those hours of the step ≤ E_t  in every month
    """
    basin, site, dam = model.basin, model.sites[name], model.basin.dams[name]
    firm_mw = model.variable("firm_capacity", name, high=dam.max_mw)
    gwh_per_mw = basin.firm_gwh_per_mw(name).tolist()
    rules = [firm_mw <= dam.turbines.availability * site.power_mw]
    rules += [gwh_per_mw[t] * firm_mw <= site.energy[t] for t in np.flatnonzero(~basin.timeline.in_flood)]
    model.require("firm_capacity", name, rules)
    model.gain(basin.capacity_per_mw * firm_mw)
