"""The results stage: a study's tables, warnings and headline figures."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from headpond.export.site_tables import fits_table, ranking_table, site_notes, sites_table, storage_table
from headpond.export.study import Study
from headpond.names import file_stems

SUMMARY_FORMAT_VERSION = 1
_SCENARIO_COLUMNS = [
    *("scenario", "objective", "energy_gwh", "upper_bound", "benefit_cost_ratio", "npv", "capital", "farm_benefit"),
    *("flood_damage", "built", "unmet", "status", "message"),
]
_DOLLAR_DEFAULTS = ("costs.fill_per_m3", "costs.land_per_ha", "costs.plant")
_WIDE_GAP = 0.1
ADD_FOR_A_PLAN = (
    "There is no plan, because Headpond never invents flows. To get one, add hydrology.runoff_mm with "
    "hydrology.monthly_shares (or hydrology.gauge), and economics.energy_price_per_mwh, to a project file."
)


@dataclass(frozen=True)
class Results:
    study: Study
    tables: dict[str, pd.DataFrame]
    summary: dict[str, Any]


def plain(value: Any) -> Any:
    """The value in JSON's own types. What is not a finite number is null."""
    if isinstance(value, dict):
        return {str(name): plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if value is pd.NA or (isinstance(value, float) and not np.isfinite(value)) else value


def _tables(study: Study) -> dict[str, pd.DataFrame]:
    tables: dict[str, pd.DataFrame | None] = {}
    if study.sites:
        tables |= {
            "sites": sites_table(study),
            "storage": storage_table(study),
            "fits": fits_table(study),
            "ranking": ranking_table(study),
        }
    if study.plan:
        from headpond.export.plan_tables import plan_tables

        tables |= plan_tables(study, study.plan)
    if study.plan or study.appraised:
        from headpond.economics.scenarios import scenario_row

        rows = {"base": scenario_row(study.plan, study.appraised, study.economics)} | {
            n: s.row for n, s in study.scenarios.items()
        }
        tables["scenarios"] = pd.DataFrame(
            [{"scenario": name} | row for name, row in rows.items()], columns=_SCENARIO_COLUMNS
        )
    if appraised := study.appraised:
        tables |= {"ledger": appraised.ledger, "appraisal": appraised.results, "sediment": appraised.sediment}
        tables["tornado"] = appraised.risk.tornado if appraised.risk else None
    tables |= {f"front_{stem}": study.fronts[name] for name, stem in file_stems(study.fronts).items()}
    tables |= {"soil_water": study.runoff.yearly if study.runoff else None, "sequence": study.sequence}
    tables["reliability"] = study.simulation.rows if study.simulation else None
    tables["rents"] = pd.DataFrame([dam.figures for dam in study.dam_rents.values() if dam])
    if rents := study.plant_rents:
        names = ("price", "water_price", "output_mw", "stock_mwh", "spill_mw")
        tables["rents_by_step"] = pd.DataFrame(
            {"hour": np.arange(len(rents.price)) * rents.step_hours} | {n: getattr(rents, n) for n in names}
        )
    if study.system:
        tables |= {"hydrothermal_plants": study.system.plants, "hydrothermal_dispatch": study.system.hours}
    return {
        name: table
        for name, table in tables.items()
        if table is not None and (len(table) or name in ("storage", "plan"))
    }


def _warnings(study: Study, tables: dict[str, pd.DataFrame]) -> list[str]:
    found = [*study.caveats, *study.grid_notes, *study.drainage_notes]
    found += [f"{name}: {note}" for name in study.sites for note in site_notes(study, name)]
    places = {n: outlet for n, outlet in study.network.outlets.items() if n not in study.sites} if study.network else {}
    found += [f"{name}: {note}" for name, outlet in places.items() for note in outlet.notes]
    for part in (study.inflows, study.assembled, study.appraised):
        found += part.notes if part else ()
    defaults = [row.key for row in study.assumptions if row.default_source and row.key in _DOLLAR_DEFAULTS]
    if defaults and study.surveys:
        found.append(f"Costs rest on default prices in US$ ({', '.join(defaults)}). Replace them with local ones.")
    if plan := study.plan:
        if plan.timed_out:
            found.append("A solve reached solver.time_limit_s, so another machine may find another plan.")
        if (plan.gap or 0) > _WIDE_GAP:
            found.append(f"A plan up to {plan.gap:.0%} better is not ruled out. Raise solver.rounds to narrow the gap.")
        if unmet := tables["scenarios"]["unmet"][0]:
            found.append(f"The plan cannot fully meet: {unmet}. See the table of requirements.")
        if unmet and plan.deficit_in_doubt:
            found.append("A plan that falls less short of the requirements is not ruled out.")
        for name, works in study.built.items():
            dam = plan.outcome.basin.dams[name]
            if works.storage_mcm >= dam.max_mcm * (1 - 1e-6) > dam.min_mcm:
                found.append(f"{name}: it is built as high as the site allows, so a higher dam might pay more.")
            stored = plan.outcome.operation.reservoirs[name].storage_mcm[0]
            if dam.start_mcm is not None and (drawn_mcm := stored[0] - stored[-1]) > 0.01 * works.storage_mcm:
                years = plan.outcome.basin.timeline.years
                found.append(
                    f"{name}: it ends {drawn_mcm:.3g} mcm below its start_storage_mcm, so every yearly figure counts "
                    f"{drawn_mcm / years:.3g} mcm that the river does not bring. Remove that key for a lasting plan."
                )
    for name, scenario in study.scenarios.items():
        found += [f"Scenario {name} has no feasible plan."] if scenario.row["status"] != "ok" else []
    if study.seasons and not study.seasons["cost_is_convex"]:
        found.append(
            "Two-season capacity: the site's cost is not convex. The optimum was found by trying every row of its "
            "table, and prices alone may not bring it about."
        )
    return found + list(study.format_notices) + [ADD_FOR_A_PLAN] * (bool(study.sites) and not study.wants_plan)


def _series(names: list[str]) -> str:
    return " and ".join([", ".join(names[:-1]), names[-1]] if len(names) > 1 else names)


def _answer(study: Study, tables: dict[str, pd.DataFrame]) -> str:
    """The finding, in a sentence or two."""
    if study.plan:
        outcome = study.plan.outcome
        new = [name for name in study.built if not study.sites[name].existing]
        farms = [name for name, hectares in outcome.schedule.farm_ha.items() if hectares > 0.5]
        added = [
            name
            for name, works in study.built.items()
            if name not in new and (works.irrigation_ha > 0.5 or outcome.basin.dams[name].plant(works.power_mw) > 1e-6)
        ]
        steps = {"Build": new, "Add power or irrigation works at": added, "Water": farms}
        if any(steps.values()):
            return " ".join(f"{verb} {_series(names)}." for verb, names in steps.items() if names)
        if all(dam.existing for dam in outcome.basin.dams.values()):
            return "There are no new dams to choose. This is the best operation of what exists."
        gains = {name: alone.gain for name, alone in study.alone.items() if alone}
        nearest = (
            f" The nearest is {max(gains, key=gains.__getitem__)}, at {max(gains.values()):.3g} {study.money} a year."
            if gains
            else ""
        )
        return f"Build nothing: no dam adds more benefit than it costs, within the limits given.{nearest}"
    if study.appraised:
        verdict = "pays" if (study.appraised.measure("npv") or 0) > 0 else "does not pay"
        return f"{study.appraised.results['scope'].iloc[-1]} {verdict}, on the figures given."
    if study.sites:
        return f"{len(study.curves)} of {len(study.sites)} sites can hold a reservoir."
    if rents := study.plant_rents:
        return (
            f"The plant earns {rents.profit:,.0f} a cycle. One more MWh of storage is worth "
            f"{rents.storage_rent:,.2f}, and "
            f"one more MW of turbines {rents.turbine_rent:,.0f}, in the prices' currency."
        )
    if study.seasons:
        return f"The best capacity is {study.seasons['capacity_mcm']:.4g} mcm; {study.seasons['case_means']}."
    assert study.system is not None
    saving = study.system.figures["total_cost"] - study.system.figures["least_total_cost"]
    return f"The optimal capacities would cut the system's cost by {saving / 1e6:.3g} {study.money} a year."


def compile_results(**found: Any) -> Results:
    """Takes the fields of a Study."""
    study = Study(**found)
    tables = _tables(study)
    base = tables["scenarios"].iloc[0].to_dict() if "scenarios" in tables else {}
    summary: dict[str, Any] = {
        "format_version": SUMMARY_FORMAT_VERSION,
        "name": study.name,
        "answer": _answer(study, tables),
    }
    summary |= {name: base.get(name) for name in ("objective", "upper_bound", "benefit_cost_ratio", "energy_gwh")}
    summary |= {"gap": study.plan.gap if study.plan else None, "objective_basis": study.economics.objective_basis}
    summary |= {"currency": study.economics.currency, "warnings": list(dict.fromkeys(_warnings(study, tables)))}
    if appraised := study.appraised:
        summary["appraisal"] = {"capital": appraised.capital} | appraised.results.iloc[0].drop(
            ["scope", "externals"]
        ).to_dict()
        summary["appraisal"]["without_externals"] = appraised.results.iloc[1].drop(["scope", "externals"]).to_dict()
        summary["risk"] = appraised.risk.figures if appraised.risk else None
    if study.layout:
        cell_m, factor = study.layout.frame.cell_m, study.layout.routing_factor
        summary["grid"] = {
            "crs": study.layout.frame.crs,
            "cell_m": cell_m,
            "routing_cell_m": cell_m * factor,
            "shape": study.layout.frame.shape,
        }
    optional = {
        "net_benefit_without_plan": study.baseline.net_benefit if study.baseline else None,
        "gauge_fit": study.inflows.gauge_fit if study.inflows else None,
        "reliability": study.simulation.figures if study.simulation else None,
        "hydrothermal": study.system.figures if study.system else None,
        "two_season": study.seasons,
    }
    summary |= {name: value for name, value in optional.items() if value is not None}
    if "plan" in tables:
        summary["plan"] = tables["plan"].to_dict("records")
    if "sites" in tables:
        summary["sites"] = tables["sites"][
            ["site_id", "status", "catchment_km2", "max_level_m", "limited_by", "max_storage_mcm", "confidence"]
        ].to_dict("records")
    return Results(study, tables, plain(summary))
