"""The tables of the plan and of the studies that test it."""

from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from headpond.basin.operation.outcome import replay
from headpond.basin.plan import Plan
from headpond.basin.problem import Schedule
from headpond.economics.scenarios import objective_years
from headpond.export.study import Study
from headpond.studies.reliability import storage_yield
from headpond.studies.water_values import water_values


def _plan(study: Study, plan: Plan) -> pd.DataFrame:
    outcome, rows = plan.outcome, []
    for name, site in study.sites.items():
        row: dict[str, object] = {"site_id": name, "built": name in study.built, "existing": site.existing}
        row |= dict.fromkeys(("storage_mcm", "power_mw", "irrigation_ha", "energy_gwh", "capital"), 0.0)
        if works := study.built.get(name):
            curves, run = study.curves[name], outcome.operation.reservoirs[name]
            height_m = float(curves.height(works.storage_mcm))
            row |= asdict(works) | {
                "level_m": None if curves.bed_m is None else curves.bed_m + height_m,
                "height_m": height_m,
                "area_km2": float(curves.area(works.storage_mcm)),
                "dead_storage_mcm": float(outcome.basin.dams[name].floor_mcm(works.storage_mcm)),
                "energy_gwh": outcome.yearly(run.energy_gwh),
                "evaporation_mcm": outcome.yearly(run.evaporation_mcm),
                "capital": outcome.capital_of(name),
            }
        rows.append(row)
    columns = [
        "site_id",
        "built",
        "level_m",
        "storage_mcm",
        "power_mw",
        "irrigation_ha",
        "energy_gwh",
        "height_m",
        "area_km2",
    ]
    table = pd.DataFrame(rows, columns=[*columns, "dead_storage_mcm", "evaporation_mcm", "capital", "existing"])
    return table.astype({"level_m": float})


def _floods(plan: Plan) -> pd.DataFrame:
    """A year's mean damage, against the river with no dams at all and no withdrawals."""
    basin = replace(plan.outcome.basin, dams={}, requirements={}, farms={})
    natural, planned = replay(basin, Schedule({}, {}, {}, {}, {})), plan.outcome
    rows: list[tuple[object, ...]] = [
        (name, r.in_objective, natural.region_damage(name), planned.region_damage(name))
        for name, r in basin.regions.items()
    ]
    for name in basin.release_damage_per_m3:
        rows.append(
            (f"Release at {name}", True, *(-o.accounts()["release_damage", name] + 0.0 for o in (natural, planned)))
        )
    table = pd.DataFrame(rows, columns=["region", "in_objective", "damage_without_dams", "damage_with_plan"])
    return table.assign(damage_avoided=table["damage_without_dams"] - table["damage_with_plan"])


def _requirements(study: Study, plan: Plan) -> pd.DataFrame:
    outcome, rows = plan.outcome, list[dict[str, object]]()
    for name, need in outcome.basin.requirements.items():
        row: dict[str, object] = {
            "name": name,
            "kind": need.kind,
            "priority": str(need.priority),
            "unit": "GWh" if need.kind == "firm_energy" else "mcm",
        }
        rows.append(
            row | {"required": outcome.yearly(need.amount), "deficit": round(outcome.yearly(outcome.deficit(name)), 6)}
        )
    rows += [{"name": name, "kind": "wetland"} for name, _ in outcome.basin.wetlands.values()]
    for row in rows:
        eased = study.eased.get(str(row["name"]))
        if eased and isinstance(objective := eased.row.get("objective"), float):
            row["forgone_benefit"] = round(objective / objective_years(study.economics) - plan.net_benefit, 4) + 0.0
    return pd.DataFrame(rows)


def _river(plan: Plan) -> pd.DataFrame:
    outcome, basin = plan.outcome, plan.outcome.basin
    per_m3s, natural, run = basin.timeline.mcm(1.0).sum(), basin.natural_mcm, outcome.operation
    flows = {"natural_m3s": natural, "planned_m3s": run.flow_mcm, "leaving_m3s": run.leaving_mcm}
    means = {column: [values[node].sum() / per_m3s for node in basin.downstream] for column, values in flows.items()}
    return pd.DataFrame({"place": list(basin.downstream), "downstream": list(basin.downstream.values())} | means)


def plan_tables(study: Study, plan: Plan) -> dict[str, pd.DataFrame]:
    assert study.inflows is not None
    outcome, timeline = plan.outcome, study.inflows.timeline
    farms = [
        (name, hectares, outcome.yearly(outcome.operation.withdrawn_mcm[name]), outcome.farm_benefit(name))
        for name, hectares in outcome.schedule.farm_ha.items()
    ]
    sizes = [
        {"scenario": s, "site_id": n} | asdict(w)
        for s, result in study.scenarios.items()
        for n, w in result.works.items()
    ]
    natural = {name: timeline.calendar_means(timeline.m3s(mcm)) for name, mcm in study.inflows.natural_mcm.items()}
    inflows = [
        (n, month, flow)
        for n, flows in natural.items()
        if not study.inflows.river[n].cut
        for month, flow in enumerate(flows, 1)
    ]
    return {
        "plan": _plan(study, plan),
        "inflows": pd.DataFrame(inflows, columns=["place", "month", "natural_m3s"]),
        "river": _river(plan),
        "floods": _floods(plan),
        "requirements": _requirements(study, plan),
        "farms": pd.DataFrame(farms, columns=["name", "area_ha", "water_mcm", "benefit"]),
        "water_values": water_values(plan),
        "storage_yield": storage_yield(study.inflows, [n for n, c in study.curves.items() if c.max_mcm]).replace(
            np.inf, np.nan
        ),
        "scenario_plans": pd.DataFrame(sizes),
    }
