"""The marginal value of water, by use, place and month."""

import numpy as np
import pandas as pd

from headpond.basin.ideal.outcome import Outcome
from headpond.basin.ideal.plan import Plan
from headpond.units import Array


def river_value(plan: Plan, node: str) -> Array:
    """What one more m³ arriving at the node in each step would add to the net benefit."""
    return plan.duals.get(("water_balance", node), np.full(len(plan.outcome.basin.timeline), np.nan))


def _last_m3_of_crop(outcome: Outcome, name: str) -> Array:
    """The harvest is a product of powers of each month's water, so its slope is stress × harvest ÷ water."""
    farm, water = outcome.basin.farms[name], outcome.operation.withdrawn_mcm[name][0]
    year = outcome.basin.timeline.seasons(farm.mcm_per_ha)
    harvest = farm.benefit_per_ha * outcome.schedule.farm_ha[name] * outcome.harvests(name)[0, year]
    return np.asarray(np.divide(farm.stress * harvest, water, out=np.full(len(water), np.nan), where=water > 1e-9))


def water_values(plan: Plan) -> pd.DataFrame:
    """`river` is the value of more inflow. A use's value is what it earns from one more m³, and a requirement's is what
    one more m³ of it costs the others."""
    basin, outcome, timeline = plan.outcome.basin, plan.outcome, plan.outcome.basin.timeline
    values = {(node, "river"): river_value(plan, node) for node in basin.downstream}

    def per_m3(benefit_per_ha: float, mcm_per_ha: Array) -> Array:
        return np.where(mcm_per_ha > 0, benefit_per_ha * timeline.years / (mcm_per_ha.sum() or 1), np.nan)

    for name, run in outcome.operation.reservoirs.items():
        dam, works = basin.dams[name], outcome.schedule.works[name]
        if works.power_mw:
            spare = run.turbine_mcm[0] >= (run.release_mcm[0] - dam.unturbined_mcm) * (1 - 1e-5)
            spare &= run.energy_gwh[0] < works.power_mw * dam.most_gwh_per_mw(timeline) * (1 - 1e-5)
            values[name, "hydropower"] = (
                spare * (basin.price_per_gwh - basin.om_per_gwh) * dam.gwh_per_mcm_m * run.head_m[0]
            )
        if works.irrigation_ha:
            values[name, "irrigation"] = per_m3(basin.irrigation_benefit_per_ha, basin.irrigation_mcm_per_ha)
        if ("minimum_release", name) in plan.duals:
            values[name, "minimum flow"] = -plan.duals["minimum_release", name]
    for (rule, place), duals in plan.duals.items():
        if rule == "minimum_flow_stays":
            values[place, "minimum flow"] = values.get((place, "minimum flow"), 0) - duals
    for name, farm in basin.farms.items():
        if farm.max_ha and farm.stress is not None and outcome.schedule.farm_ha[name]:
            values[farm.at, name] = _last_m3_of_crop(outcome, name)
        elif farm.max_ha:
            values[farm.at, name] = per_m3(farm.benefit_per_ha, farm.mcm_per_ha)
    for name, need in basin.requirements.items():
        cost = -plan.duals.get(("requirement", name), np.zeros(len(timeline)))
        if need.kind != "firm_energy":
            values[need.places[0], name] = cost + need.price_per_m3 - need.cost_per_m3
    rows = [
        (place, use, month + 1, round(float(value), 10) + 0.0)
        for (place, use), by_step in values.items()
        for month, value in enumerate(timeline.calendar_means(by_step))
        if not np.isnan(value)
    ]
    return pd.DataFrame(rows, columns=["place", "use", "month", "value_per_m3"])
