"""Hydropower: each plant's size and cost, and energy as head × flow."""

from typing import Any

from headpond.basin.model.base import Model, Relaxed, Site
from headpond.basin.problem import Dam
from headpond.costs.curves import PowerLaw


def add(model: Model) -> None:
    basin = model.basin
    for name, site in model.sites.items():
        dam = basin.dams[name]
        if not dam.max_mw or not (isinstance(model.form, Relaxed) or name in model.form.choice.powered):
            continue
        if isinstance(model.form, Relaxed):
            power_mw, capital = (model.offer("power", name, 1, curve)[0] for curve in (PowerLaw(0, 1, 1), dam.plant))
            site.energy = model.offer("energy", name)
        else:
            power_mw, capital = _plant(model, name, dam)
            _generate(model, name, dam, site, power_mw)
        model.invest(capital, basin.plant_charge)
        model.gain(model.yearly(site.energy, basin.price_per_gwh - basin.om_per_gwh) - basin.om_per_mw * power_mw)
        model.count("energy_gwh", model.yearly(site.energy))


def _plant(model: Model, name: str, dam: Dam) -> tuple[Any, Any]:
    """The plant's MW and its cost."""
    started = model.started("power", name)
    scale = max(float(started[0]) if started is not None else 0.0, 1e-4 * dam.usual_mw, 1e-9)
    power = model.variable(
        "power", name, low=dam.min_mw, high=dam.max_mw, scale=None if dam.plant.is_linear else 2 * scale
    )
    return power, model.curve(dam.plant, power, scale)


def _generate(model: Model, name: str, dam: Dam, site: Site, power_mw: Any) -> None:
    timeline, site.energy = model.basin.timeline, model.variables("energy", name)
    gwh_per_mw = (timeline.hours / 1000).tolist()
    model.require("plant_capacity", name, [site.energy[t] <= gwh_per_mw[t] * power_mw for t in model.each_step])
    turbine = passing = model.passing[name]
    if dam.max_turbine_m3s is not None:
        most = timeline.mcm(dam.max_turbine_m3s)
        turbine = model.variables("turbine", name, high=most, start=model.started("passing", name))
        model.require("spill_is_free", name, [turbine[t] <= passing[t] for t in model.each_step])
    possible = [dam.gwh_per_mcm_m * model.product(site.head[t], turbine[t]) for t in model.each_step]
    model.require("energy_from_head", name, [site.energy[t] <= possible[t] for t in model.each_step])
