"""Irrigation: from the reservoirs, of crops from the river, and as a supplement to rain."""

from typing import Any

import numpy as np

from headpond.basin.ideal.model.base import Model, Relaxed, weighted_sum
from headpond.basin.problem import Farm
from headpond.costs.curves import PowerLaw
from headpond.units import Array


def add(model: Model) -> None:
    basin = model.basin
    for name, site in model.sites.items():
        if most_ha := basin.dams[name].max_ha:
            offered = isinstance(model.form, Relaxed)
            share = model.offer("irrigated", name, 1)[0] if offered else model.variable("irrigated_share", name, high=1)
            site.drawn = [mcm * share for mcm in (most_ha * basin.irrigation_mcm_per_ha).tolist()]
            _earn(model, basin.irrigation_benefit_per_ha * most_ha * share)
            model.invest(basin.irrigation_capital_per_ha * most_ha * share, basin.works_charge)
    for name, farm in basin.farms.items():
        share = model.variable("farmed_share", name, high=1, scale=None if farm.stress is None else 2.0)
        full_mcm = farm.max_ha * farm.mcm_per_ha
        water = model.variables("withdrawal", name, high=full_mcm)
        model.withdrawals[farm.at].append(water)
        model.require("water_needs_land", name, [water[t] <= float(full_mcm[t]) * share for t in model.each_step])
        if farm.stress is not None:
            harvest = _stressed_harvest(model, name, farm, share, water, full_mcm)
        else:
            harvest = model.total(water, 1 / (model.steps.weight @ full_mcm)) if full_mcm.any() else share
        _earn(model, farm.benefit_per_ha * farm.max_ha * harvest)
        model.invest(farm.capital_per_ha * farm.max_ha * share, basin.works_charge)


def _earn(model: Model, amount: Any) -> None:
    model.gain(amount)
    model.count("farm_benefit", amount)


def _stressed_harvest(model: Model, name: str, farm: Farm, share: Any, water: list[Any], full_mcm: Array) -> Any:
    """The mean harvest's share of a full one: area × Π (delivered ÷ demand)^stress (Kiptala et al. 2018, Eq. 11)."""
    assert farm.stress is not None
    years, rules = model.basin.timeline.seasons(farm.mcm_per_ha), []
    harvest = model.variables("harvest", name, model.steps.years, high=1)
    served = []
    if not isinstance(model.form, Relaxed):
        demand = full_mcm * share.value
        given = np.divide([w.value for w in water], demand, out=np.ones(len(demand)), where=demand > 1e-9)
        served = model.variables("served", name, high=1, scale=2.0, start=given)
    for year, crop in enumerate(harvest):
        months = np.flatnonzero((years == year) & (farm.stress > 0) & (full_mcm > 0))
        stress, watered = farm.stress[months], [water[t] / float(full_mcm[t]) for t in months]
        if isinstance(model.form, Relaxed):
            # Each factor is at most 1, so the product is under the tangent of any one, and under their weighted mean.
            weights = stress / max(stress.sum(), 1)
            rules.append(crop <= float(1 - weights.sum()) * share + weighted_sum(weights, watered))
            rules += [
                crop <= (1 - w) * share + w * part
                for w, part in zip(np.minimum(stress, 1).tolist(), watered, strict=True)
            ]
        else:
            possible = share
            for t, exponent, part in zip(months, stress.tolist(), watered, strict=True):
                rules.append(part >= model.product(share, served[t]))
                possible = model.product(possible, model.curve(PowerLaw(0, 1, exponent), served[t], 2.0, 1.0))
            rules.append(crop <= possible)
    model.require("crop_yield", name, rules)
    return sum(harvest) / len(harvest)
