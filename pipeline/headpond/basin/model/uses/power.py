"""Hydropower: each plant's size and cost, and energy as head × flow."""

from typing import Any

import numpy as np

from headpond.basin.model.base import Model, Relaxed, Site
from headpond.basin.model.relaxation import Classes
from headpond.basin.problem import Dam


def add(model: Model) -> None:
    basin = model.basin
    for name, site in model.sites.items():
        dam = basin.dams[name]
        if not dam.max_mw or not (isinstance(model.form, Relaxed) or name in model.form.choice.powered):
            continue
        power_mw, capital = _plant(model, name, dam, site)
        site.energy = model.variables("energy", name)
        gwh_per_mw = (basin.timeline.hours / 1000).tolist()
        model.require("plant_capacity", name, [site.energy[t] <= gwh_per_mw[t] * power_mw for t in model.each_step])
        turbine = passing = model.passing[name]
        if site.relaxed or dam.max_turbine_m3s is not None:
            most = np.inf if dam.max_turbine_m3s is None else basin.timeline.mcm(dam.max_turbine_m3s)
            turbine = model.variables("turbine", name, high=most, start=model.started("passing", name))
            model.require("spill_is_free", name, [turbine[t] <= passing[t] for t in model.each_step])
        if site.relaxed:
            site.relaxed.limit_energy(site, turbine)
        else:
            possible = [dam.gwh_per_mcm_m * model.product(site.head[t], turbine[t]) for t in model.each_step]
            model.require("energy_from_head", name, [site.energy[t] <= possible[t] for t in model.each_step])
        model.invest(capital, basin.plant_charge)
        model.gain(model.yearly(site.energy, basin.price_per_gwh - basin.om_per_gwh) - basin.om_per_mw * power_mw)
        model.count("energy_gwh", model.yearly(site.energy))


def _plant(model: Model, name: str, dam: Dam, site: Site) -> tuple[Any, Any]:
    """The plant's MW and its cost."""
    if isinstance(model.form, Relaxed):
        powered = model.variable("powered", name, high=1, binary=bool(dam.plant.fixed))
        model.require("plant_needs_dam", name, [powered == site.built if dam.min_mw else powered <= site.built])
        classes = Classes(model, "power", name, model.form.partitions[name].power_classes(dam), powered)
        capital = model.variable("plant_cost", name)
        model.require("plant_cost", name, [capital >= classes.bound(dam.plant)])
        if dam.max_mw_per_m is not None:
            site.relaxed.limit_plant(classes.size, capital)
        return classes.size, capital
    started = model.started("power", name)
    scale = max(float(started[0]) if started is not None else 0.0, 1e-4 * dam.max_mw)
    power = model.variable(
        "power", name, low=dam.min_mw, high=dam.max_mw, scale=None if dam.plant.is_linear else 2 * scale
    )
    if dam.max_mw_per_m is not None:
        model.require("largest_plant", name, [power <= dam.max_mw_per_m * site.at_size(dam.head)])
    return power, model.curve(dam.plant, power, scale)
