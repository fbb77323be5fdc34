"""Hydropower: each plant's size and cost, and energy as head × flow."""

from typing import Any

import numpy as np

from headpond.basin.ideal.model.base import Model, Relaxed, Site, Tangent
from headpond.basin.ideal.model.envelopes import Derived
from headpond.basin.problem import Dam
from headpond.costs.curves import PowerLaw


def add(model: Model) -> None:
    """A plant earns Σ (price_t − running cost)·E_t, less a running cost for each MW and the charge on its capital."""
    basin = model.basin
    for name, site in model.sites.items():
        dam = basin.dams[name]
        if not dam.max_mw or not (isinstance(model.form, Relaxed) or name in model.form.choice.powered):
            continue
        if isinstance(model.form, Relaxed):
            power_mw = model.proposal_variable("power", name, PowerLaw(0, 1, 1))
            capital = model.proposal_variable("plant", name)
            site.energy = model.proposal_variables("energy", name)
            most_gwh_per_mcm = max(dam.gwh_per_mcm_m * float(dam.head(dam.max_mcm)), 1e-12)
            turbine = [gwh / most_gwh_per_mcm for gwh in site.energy] if dam.bypassed else []  # At the least.
        else:
            power_mw, capital = _plant(model, name, dam, site)
            turbine = _generate(model, name, dam, site, power_mw)
        site.power_mw = power_mw
        for node in basin.reach_of(name):
            model.diverted[node].append(turbine)
        model.invest(capital, basin.plant_charge)
        model.gain(model.yearly(site.energy, basin.price_per_gwh - basin.om_per_gwh) - basin.om_per_mw * power_mw)
        model.count("energy_gwh", model.yearly(site.energy))


def _plant(model: Model, name: str, dam: Dam, site: Site) -> tuple[Any, Any]:
    """The plant's MW and its cost. That also moves with the pool's size, which only a linear step follows."""
    started_mw = model.started_at("power", name, default=0.0)
    mw = float(np.clip(started_mw, dam.min_mw, dam.max_mw))
    mcm = float(np.clip(model.started_at("size", name, default=dam.max_mcm), dam.min_mcm, dam.max_mcm))
    scale = max(started_mw, 1e-4 * dam.usual_mw, 1e-9)
    curve = dam.plant.by_power(mcm, scale)
    power = model.variable("power", name, low=dam.min_mw, high=dam.max_mw, scale=None if curve.is_linear else 2 * scale)
    capital = model.curve(curve, power, scale)
    if isinstance(model.form, Tangent) and not dam.plant.is_one_law:
        capital += site.at_size(Derived(lambda size_mcm: dam.plant(mw, size_mcm), dam.head)) - float(curve(mw))
    return power, capital


def _generate(model: Model, name: str, dam: Dam, site: Site, power_mw: Any) -> list[Any]:
    """Adds the plant's energy, and returns the turbines' flow q.

    plant_capacity:    E_t ≤ P × the step's hours × the availability
    energy_from_head:  E_t ≤ ρ·g·η·h(S̄_t)·q_t
    """
    site.energy = model.variables("energy", name)
    gwh_per_mw = dam.most_gwh_per_mw(model.basin.timeline).tolist()
    model.require("plant_capacity", name, [site.energy[t] <= gwh_per_mw[t] * power_mw for t in model.each_step])
    turbine = _turbine_flow(model, name, dam)
    possible = [dam.gwh_per_mcm_m * model.product(site.head[t], turbine[t]) for t in model.each_step]
    model.require("energy_from_head", name, [site.energy[t] <= possible[t] for t in model.each_step])
    return turbine


def _turbine_flow(model: Model, name: str, dam: Dam) -> list[Any]:
    """It needs a variable of its own only if the turbines have a limit, or their water bypasses a reach.

    spill_is_free:  q_t ≤ Q_t − the minimum flow that must miss the turbines, and q_t ≤ max_turbine_m3s
    """
    usable = model.passing[name]
    if dam.unturbined_mcm.any():
        usable = [mcm - kept for mcm, kept in zip(usable, dam.unturbined_mcm.tolist(), strict=True)]
    if dam.max_turbine_m3s is None and not model.basin.reach_of(name):
        return usable
    start = model.started("turbine", name)
    if start is None or not dam.bypassed:
        passing_mcm = model.started("passing", name)
        start = None if passing_mcm is None else passing_mcm - dam.unturbined_mcm
    turbine = model.variables("turbine", name, high=dam.most_turbined_mcm(model.basin.timeline), start=start)
    model.require("spill_is_free", name, [turbine[t] <= usable[t] for t in model.each_step])
    return turbine
