"""Each built dam's rents under an hourly price, set beside the marginal costs of enlarging it."""

from dataclasses import dataclass

import numpy as np

from headpond.basin.plan import Plan
from headpond.config.base import SeriesFile
from headpond.costs.site import SiteCurves
from headpond.economics.rents import PlantRents, operate_plant, plant_rents, read_cycle
from headpond.errors import InputError
from headpond.inputs.series import read_series
from headpond.units import Array


@dataclass(frozen=True)
class DamRents:
    figures: dict[str, object]
    rents: PlantRents


def _year_of_prices(spec: SeriesFile) -> tuple[Array, float, Array]:
    price, step_hours = read_cycle(spec, "price")
    if not 364 * 24 <= len(price) * step_hours <= 367 * 24:
        cause = f"it covers {len(price) * step_hours / 24:,.0f} days, but a dam's cycle is a year"
        raise InputError(spec.file, cause, "Give one whole year of prices.")
    return price, step_hours, read_series(spec, "price").values.index.month.to_numpy() - 1


def dam_rents(plan: Plan, curves: dict[str, SiteCurves], name: str, prices: SeriesFile) -> DamRents | None:
    """The dam as a plant of constant head, fed by its planned inflow less evaporation and irrigation.

    The minimum flow runs through the turbines at all hours; only the rest of the water and the plant can follow prices.
    """
    price, step_hours, month = _year_of_prices(prices)
    basin, works = plan.outcome.basin, plan.outcome.schedule.works.get(name)
    if works is None or not works.power_mw:
        return None
    dam, run, timeline = basin.dams[name], plan.outcome.operation.reservoirs[name], basin.timeline
    head_m = float(np.average(run.head_m[0], weights=run.turbine_mcm[0] + 1e-12))
    mwh_per_mcm = 1000 * dam.gwh_per_mcm_m * head_m

    def mw(mcm: Array) -> Array:
        return np.asarray(timeline.calendar_means(mcm / timeline.hours)[month] * mwh_per_mcm)

    base_mw = np.minimum(mw(dam.min_release_mcm), works.power_mw)
    inflow_mw = mw((run.inflow_mcm - run.evaporation_mcm - run.irrigation_mcm)[0] - dam.min_release_mcm)
    # A month that loses more than it receives draws on the others.
    inflow_mw = np.maximum(inflow_mw, 0) * max(inflow_mw.sum(), 0) / (np.maximum(inflow_mw, 0).sum() or 1)
    active_mcm = works.storage_mcm - float(dam.floor_mcm(works.storage_mcm))
    storage_mwh, turbine_mw = active_mcm * mwh_per_mcm, works.power_mw - float(base_mw.max())
    rents = plant_rents(price, inflow_mw, storage_mwh, turbine_mw, step_hours)
    # At a flat price the hours of a day are alike, so whole days will do.
    daily_mw = (
        np.diff(np.interp(np.linspace(0, len(price), 366), np.arange(len(price) + 1), np.r_[0, np.cumsum(inflow_mw)]))
        * 365
        / len(price)
    )
    flat = operate_plant(
        np.full(365, price.mean()), daily_mw, storage_mwh, turbine_mw, len(price) * step_hours / 365
    ).value
    base = float(np.maximum(price, 0) @ base_mw * step_hours)

    height_m, own = float(dam.head(works.storage_mcm)), curves[name]
    mcm_per_m = float(own.area(works.storage_mcm))
    room = works.storage_mcm < dam.max_mcm * (1 - 1e-6) and not dam.existing
    room &= all(
        works.storage_mcm + mcm_per_m <= most
        for low, up, most in basin.drowning
        if low == name and up in plan.outcome.schedule.works
    )
    charge = float(dam.yearly_cost(works.storage_mcm)) / (float(dam.capital(works.storage_mcm)) or 1)
    metre_cost = (
        1e6 * charge * own.cost_fit.slope(works.storage_mcm) * mcm_per_m if own.cost_fit and not dam.existing else None
    )
    added_mwh = mcm_per_m * active_mcm / (works.storage_mcm or 1) * mwh_per_mcm
    # A metre adds storage, and lifts all the water: stock and inflow grow with the head, but the turbines' MW do not.
    metre_value = (
        rents.storage_rent_range[0] * added_mwh + (storage_mwh * rents.storage_rent + rents.river_value + base) / head_m
    )
    turbine_cost = (
        1e6 * (basin.plant_charge * dam.plant.slope(works.power_mw) + basin.om_per_mw) if dam.plant.factor else None
    )
    raise_dam = room and metre_cost is not None and metre_value > metre_cost
    add_turbine = turbine_cost is not None and rents.turbine_rent_range[0] > turbine_cost
    figures = {
        "site_id": name,
        "head_m": head_m,
        "full_head_m": height_m,
        "storage_mwh": storage_mwh,
        "flexible_mw": turbine_mw,
        "profit": rents.profit + base,
        "peaking_gain": rents.profit - flat,
        "planned_revenue": 1e6 * plan.outcome.accounts()["energy", name],
        "storage_rent": rents.storage_rent,
        "storage_cost_per_mwh": metre_cost / added_mwh if metre_cost is not None and added_mwh else None,
        "turbine_rent": rents.turbine_rent,
        "turbine_cost_per_mw": turbine_cost,
        "metre_value": metre_value,
        "metre_cost": metre_cost,
        "enlarge": ("neither", "turbine", "dam", "both")[2 * bool(raise_dam) + bool(add_turbine)],
    }
    return DamRents(figures, rents)
