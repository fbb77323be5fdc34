"""Each built dam's rents under an hourly price, set beside the marginal costs of enlarging it."""

from dataclasses import dataclass, replace

import numpy as np

from headpond.basin.ideal.plan import Plan
from headpond.basin.problem import Dam
from headpond.basin.sizing.operated import Operated
from headpond.config.base import SeriesFile
from headpond.costs.site import SiteCurves
from headpond.economics.operated_rents import operated_rents
from headpond.economics.rents import PlantRents, operate_plant, plant_rents, read_cycle
from headpond.errors import InputError
from headpond.inputs.series.reader import read_series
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


@dataclass(frozen=True)
class _HourlyPlant:
    """A dam as a plant of constant head, fed by its planned inflow less evaporation and irrigation.

    A minimum flow that passes the turbines does so at all hours, as `base_mw`. Only the rest can follow prices.
    """

    head_m: float
    mwh_per_mcm: float
    active_mcm: float
    base_mw: Array
    inflow_mw: Array
    turbine_mw: float

    @property
    def storage_mwh(self) -> float:
        return self.active_mcm * self.mwh_per_mcm


def _never_negative(inflow_mw: Array) -> Array:
    """A month that loses more than it receives draws on the others."""
    gained_mw = np.maximum(inflow_mw, 0)
    return np.asarray(gained_mw * max(inflow_mw.sum(), 0) / (gained_mw.sum() or 1))


def _hourly_plant(plan: Plan, name: str, month: Array) -> _HourlyPlant:
    dam, works, timeline = plan.outcome.basin.dams[name], plan.outcome.schedule.works[name], plan.outcome.basin.timeline
    run = plan.outcome.operation.reservoirs[name]
    head_m = float(np.average(run.head_m[0], weights=run.turbine_mcm[0] + 1e-12))
    mwh_per_mcm = 1000 * dam.gwh_per_mcm_m * head_m

    def mw(mcm: Array) -> Array:
        return np.asarray(timeline.calendar_means(mcm / timeline.hours)[month] * mwh_per_mcm)

    usable_mw = dam.turbines.availability * works.power_mw
    base_mw = np.minimum(mw(dam.min_release_mcm - dam.unturbined_mcm), usable_mw)
    inflow_mw = mw((run.inflow_mcm - run.evaporation_mcm - run.irrigation_mcm)[0] - dam.min_release_mcm)
    active_mcm = works.storage_mcm - float(dam.floor_mcm(works.storage_mcm))
    return _HourlyPlant(
        head_m, mwh_per_mcm, active_mcm, base_mw, _never_negative(inflow_mw), usable_mw - float(base_mw.max())
    )


def _profit_at_flat_price(plant: _HourlyPlant, price: Array, step_hours: float) -> float:
    """At a flat price the hours of a day are alike, so whole days will do."""
    steps = len(price)
    by_midnight = np.interp(np.linspace(0, steps, 366), np.arange(steps + 1), np.r_[0, np.cumsum(plant.inflow_mw)])
    daily_mw, day_hours = np.diff(by_midnight) * 365 / steps, steps * step_hours / 365
    return operate_plant(np.full(365, price.mean()), daily_mw, plant.storage_mwh, plant.turbine_mw, day_hours).value


def _metre_cost(dam: Dam, curves: SiteCurves, storage_mcm: float, mcm_per_m: float) -> float | None:
    """A year, of one more metre of height."""
    if dam.existing or curves.cost_fit is None:
        return None
    charge = float(dam.yearly_cost(storage_mcm)) / (float(dam.capital(storage_mcm)) or 1)
    if curves.rows is not None and "surcharge_m" in curves.rows:  # No one law follows both a weir and a dam.
        height_m = float(curves.height(storage_mcm)) + np.array([0, 1])
        height_m = height_m - max(height_m[1] - curves.rows["height_m"].max(), 0)
        return 1e6 * charge * float(np.ptp(np.interp(height_m, curves.rows["height_m"], curves.rows["total_cost"])))
    return 1e6 * charge * curves.cost_fit.slope(storage_mcm) * mcm_per_m


def _can_be_raised(plan: Plan, name: str, by_mcm: float) -> bool:
    basin, built = plan.outcome.basin, plan.outcome.schedule.works
    storage_mcm = built[name].storage_mcm
    limits_mcm = [mcm for lower, upper, mcm in basin.drowning_beside(built) if lower == name and upper in built]
    return storage_mcm < basin.dams[name].max_mcm * (1 - 1e-6) and storage_mcm + by_mcm <= min(
        limits_mcm, default=np.inf
    )


def dam_rents(
    plan: Plan, operated: Operated, curves: dict[str, SiteCurves], name: str, prices: SeriesFile
) -> DamRents | None:
    """None if the plan has no power plant at this site."""
    basin, works = plan.outcome.basin, plan.outcome.schedule.works.get(name)
    if works is None or not works.power_mw:
        return None
    price, step_hours, month = _year_of_prices(prices)
    dam, plant = basin.dams[name], _hourly_plant(plan, name, month)
    rents = plant_rents(price, plant.inflow_mw, plant.storage_mwh, plant.turbine_mw, step_hours)
    base_profit = float(np.maximum(price, 0) @ plant.base_mw * step_hours)
    profit = rents.profit + base_profit
    peaking_gain = rents.profit - _profit_at_flat_price(plant, price, step_hours)
    if basin.tariff:  # The plan follows the hours too, and a mean year with foresight would overstate it.
        profit, turbine_rent, at_mean_price = operated_rents(operated, name, price, month, step_hours)
        peaking_gain = profit - at_mean_price
        rents = replace(rents, turbine_rent=turbine_rent, turbine_rent_range=(turbine_rent, turbine_rent))
    mcm_per_m = float(curves[name].area(works.storage_mcm))
    metre_cost = _metre_cost(dam, curves[name], works.storage_mcm, mcm_per_m)
    added_mwh = mcm_per_m * plant.active_mcm / (works.storage_mcm or 1) * plant.mwh_per_mcm
    # A metre adds storage, and lifts all the water: stock and inflow grow with the head, but the turbines' MW do not.
    lifted = (plant.storage_mwh * rents.storage_rent + rents.river_value + base_profit) / plant.head_m
    metre_value = rents.storage_rent_range[0] * added_mwh + lifted
    turbine_cost = 1e6 * (basin.plant_charge * dam.plant.slope(works.power_mw, works.storage_mcm) + basin.om_per_mw)
    turbine_cost /= dam.turbines.availability  # The rent is of an MW that can always run.
    raise_dam = metre_cost is not None and metre_value > metre_cost and _can_be_raised(plan, name, mcm_per_m)
    add_turbine = dam.plant.grows and rents.turbine_rent_range[0] > turbine_cost
    figures = {
        "site_id": name,
        "head_m": plant.head_m,
        "full_head_m": float(dam.head(works.storage_mcm)),
        "storage_mwh": plant.storage_mwh,
        "flexible_mw": plant.turbine_mw,
        "profit": profit,
        "peaking_gain": peaking_gain,
        "planned_revenue": 1e6
        * float((operated.figures if basin.tariff else plan.figures).accounts["energy", name].mean()),
        "storage_rent": rents.storage_rent,
        "storage_cost_per_mwh": metre_cost / added_mwh if metre_cost is not None and added_mwh else None,
        "turbine_rent": rents.turbine_rent,
        "turbine_cost_per_mw": turbine_cost if dam.plant.grows else None,
        "metre_value": metre_value,
        "metre_cost": metre_cost,
        "enlarge": ("both" if add_turbine else "dam") if raise_dam else ("turbine" if add_turbine else "neither"),
    }
    return DamRents(figures, rents)
