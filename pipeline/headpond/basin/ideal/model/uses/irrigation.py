"""Irrigation: from the reservoirs, of crops from the river, and as a supplement to rain."""

from typing import Any

import numpy as np

from headpond.basin.ideal.model.base import Model, Relaxed, Site, weighted_sum
from headpond.basin.problem import Farm
from headpond.costs.curves import PowerLaw
from headpond.units import Array


def add(model: Model) -> None:
    for name, site in model.sites.items():
        if model.basin.dams[name].max_ha:
            _irrigate_from_reservoir(model, name, site)
    for name, farm in model.basin.farms.items():
        _farm_from_river(model, name, farm)


def _irrigate_from_reservoir(model: Model, name: str, site: Site) -> None:
    """The land is watered in full, straight from the pool: irrigation_t = share × irrigable area × demand_t.

    Land that is given is paid for, whatever share of it is watered.
    """
    basin = model.basin
    most_ha = basin.dams[name].max_ha
    if isinstance(model.form, Relaxed):
        share = model.proposal_variable("irrigated", name)
    else:
        share = model.variable("irrigated_share", name, high=1)
    site.drawn = model.taken["irrigation", name] = [
        mcm * share for mcm in (most_ha * basin.irrigation_mcm_per_ha).tolist()
    ]
    _earn(model, basin.irrigation_benefit_per_ha * most_ha * share)
    equipped = site.built if basin.dams[name].min_ha else share
    model.invest(basin.land_capital_per_ha(name) * most_ha * equipped, basin.works_charge)


def _farm_from_river(model: Model, name: str, farm: Farm) -> None:
    """A farm may get less than its demand. Unless its crop suffers stress, the harvest follows the water.

    water_needs_land:  withdrawal_t ≤ share × the whole farm's demand_t
    """
    share = model.variable(
        "farmed_share", name, low=float(farm.min_ha > 0), high=1, scale=None if farm.stress is None else 2.0
    )
    full_mcm = farm.max_ha * farm.mcm_per_ha
    water = model.taken["farm", name] = model.variables("withdrawal", name, high=full_mcm)
    model.withdrawals[farm.at].append(water)
    model.require("water_needs_land", name, [water[t] <= float(full_mcm[t]) * share for t in model.each_step])
    if farm.stress is not None:
        harvest = _stressed_harvest(model, name, farm, share, water, full_mcm)
    elif full_mcm.any():
        harvest = model.total(water, 1 / (model.steps.weight @ full_mcm))
    else:
        harvest = share
    _earn(model, farm.benefit_per_ha * farm.max_ha * harvest)
    model.invest(farm.capital_per_ha * farm.max_ha * share, model.basin.works_charge)


def _earn(model: Model, amount: Any) -> None:
    model.gain(amount)
    model.count("farm_benefit", amount)


def _stressed_harvest(model: Model, name: str, farm: Farm, share: Any, water: list[Any], full_mcm: Array) -> Any:
    """The mean harvest, as a share of the whole farm's full one (Kiptala et al. 2018, Eq. 11). In each season:

    crop_yield:  harvest ≤ share × Π served_t^stress_t, where share × served_t ≤ withdrawal_t ÷ the farm's demand_t
    """
    assert farm.stress is not None
    seasons = model.basin.timeline.seasons(farm.mcm_per_ha)
    harvests = model.variables("harvest", name, model.steps.years, high=1)
    served = []
    if not isinstance(model.form, Relaxed):
        demand = full_mcm * share.value
        given = np.divide([w.value for w in water], demand, out=np.ones(len(demand)), where=demand > 1e-9)
        served = model.variables("served", name, high=1, scale=2.0, start=given)
    rules = []
    for season, harvest in enumerate(harvests):
        months = np.flatnonzero((seasons == season) & (farm.stress > 0) & (full_mcm > 0))
        stress = farm.stress[months]
        watered = [water[t] / float(full_mcm[t]) for t in months]
        if isinstance(model.form, Relaxed):
            rules += _linear_yield_limits(harvest, share, watered, stress)
            continue
        possible = share
        for t, exponent, part in zip(months, stress.tolist(), watered, strict=True):
            rules.append(part >= model.product(share, served[t]))
            factor = model.curve(PowerLaw(0, 1, exponent), served[t], scale=2.0, high=1.0)
            possible = model.product(possible, factor)
        rules.append(harvest <= possible)
    model.require("crop_yield", name, rules)
    return sum(harvests) / len(harvests)


def _linear_yield_limits(harvest: Any, share: Any, watered: list[Any], stress: Array) -> list[Any]:
    """Each factor is at most 1, so the product is under their weighted mean, and under the tangent of any one."""
    weights = stress / max(stress.sum(), 1)
    rules = [harvest <= float(1 - weights.sum()) * share + weighted_sum(weights, watered)]
    for weight, part in zip(np.minimum(stress, 1).tolist(), watered, strict=True):
        rules.append(harvest <= (1 - weight) * share + weight * part)
    return rules
