"""The results stage: a study's tables and its summary."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from headpond.export.sizes import level_m
from headpond.export.study import Study
from headpond.export.tables.estimate import estimate_tables
from headpond.export.tables.floods import design_floods_table
from headpond.export.tables.sites import fits_table, ranking_table, sites_table, storage_table, with_attributes
from headpond.export.tables.summary import summarise
from headpond.names import file_stems

_SCENARIO_COLUMNS = [
    *("scenario", "objective", "energy_gwh", "upper_bound", "benefit_cost_ratio", "npv", "capital", "farm_benefit"),
    *("flood_damage", "built", "unmet", "status", "message", "net_benefit"),
    *("added_net_benefit", "added_energy_gwh", "works"),
]
_KEPT_EMPTY = ("storage", "plan", "estimate")


@dataclass(frozen=True)
class Results:
    study: Study
    tables: dict[str, pd.DataFrame]
    summary: dict[str, Any]


def _site_tables(study: Study) -> dict[str, pd.DataFrame]:
    return {
        "sites": with_attributes(sites_table(study), study),
        "storage": storage_table(study),
        "fits": fits_table(study),
        "ranking": ranking_table(study),
        **estimate_tables(study),
        "design_floods": design_floods_table(study),
    }


def _scenario_targets(base: pd.DataFrame, study: Study) -> pd.DataFrame:
    rows = []
    for name, targets in ({"base": base} | {name: found.targets for name, found in study.scenarios.items()}).items():
        rows += [{"scenario": name} | row for row in targets.to_dict("records") if pd.notna(row["target"])]
    columns = ["scenario", "name", "use", "target", "annual_reliability", "volume_reliability", "share_at_target"]
    return pd.DataFrame(rows, columns=columns)


def _appraisal_tables(study: Study) -> dict[str, pd.DataFrame]:
    from headpond.economics.scenarios import scenario_row  # It brings in the solvers, which a DEM's tables never need.

    rows = [
        {"scenario": "base"}
        | scenario_row(study.plan, study.operated, study.appraised, study.economics, study.timed_out)
    ]
    rows += [{"scenario": name} | scenario.row for name, scenario in study.scenarios.items()]
    tables = {"scenarios": pd.DataFrame(rows, columns=_SCENARIO_COLUMNS)}
    if study.financed_scenarios or study.financed:
        owners = [
            study.financed.figures if study.financed else {},
            *(study.financed_scenarios.get(name, {}) for name in study.scenarios),
        ]
        for column in ("min_dscr", "equity_irr"):
            tables["scenarios"][column] = pd.Series([figures.get(column) for figures in owners], dtype=float)
    if study.financed:
        tables["cash_flow"] = study.financed.years
    if study.scenarios and study.operated:
        tables["scenario_targets"] = _scenario_targets(study.operated.tables["reliability"], study)
    if study.flow_losses:
        tables["flow_losses"] = study.flow_losses.table
    if appraised := study.appraised:
        tables |= {"ledger": appraised.ledger, "appraisal": appraised.results, "sediment": appraised.sediment}
        tables |= {"tornado": appraised.risk.tornado} if appraised.risk else {}
    return tables


def _front_sizes(study: Study) -> pd.DataFrame:
    sizes = pd.concat([front.sizes.assign(front=name) for name, front in study.fronts.items()], ignore_index=True)
    levels_m = [
        level_m(study, row.site_id, row.storage_mcm) if row.kind == "dam" else None for row in sizes.itertuples()
    ]
    columns = [
        "front",
        "point",
        "site_id",
        "kind",
        "level_m",
        "storage_mcm",
        "power_mw",
        "irrigation_ha",
        "capacity_m3s",
    ]
    return sizes.assign(level_m=pd.array(levels_m, dtype=float))[columns]


def _analysis_tables(study: Study) -> dict[str, pd.DataFrame]:
    tables = {f"front_{stem}": study.fronts[name].points for name, stem in file_stems(study.fronts).items()}
    if study.fronts:
        tables["fronts"] = _front_sizes(study)
    if rules := {name: front.rules for name, front in study.fronts.items() if len(front.rules)}:
        tables["fronts_rules"] = pd.concat(rules, names=["front"]).reset_index("front").reset_index(drop=True)
    if study.runoff and study.runoff.yearly is not None:
        tables["soil_water"] = study.runoff.yearly
    if study.sequence is not None:
        tables["sequence"] = study.sequence
    tables["rents"] = pd.DataFrame([dam.figures for dam in study.dam_rents.values() if dam])
    if rents := study.plant_rents:
        names = ("price", "water_price", "output_mw", "stock_mwh", "spill_mw")
        hours = np.arange(len(rents.price)) * rents.step_hours
        tables["rents_by_step"] = pd.DataFrame({"hour": hours} | {name: getattr(rents, name) for name in names})
    if study.system:
        tables |= {"hydrothermal_plants": study.system.plants, "hydrothermal_dispatch": study.system.hours}
    return tables


def compile_results(study: Study) -> Results:
    tables = _site_tables(study) if study.sites else {}
    if not study.sites and study.figures and study.figures.basin.transfers:
        tables |= estimate_tables(study)
    if study.figures:
        from headpond.export.tables.plan import operated_tables, plan_tables  # As do these.

        tables |= plan_tables(study, study.figures) | operated_tables(study)
    if study.plan or study.appraised:
        tables |= _appraisal_tables(study)
    if study.inflows:
        from headpond.export.tables.flows import flow_tables

        tables |= flow_tables(study)
    tables |= _analysis_tables(study)
    tables["series"] = pd.DataFrame([reading.row() for reading in study.readings])
    tables = {name: table for name, table in tables.items() if len(table) or name in _KEPT_EMPTY}
    return Results(study, tables, summarise(study, tables))


def summary_of(results: Results) -> dict[str, Any]:
    """Stored alone, it can be read without loading any of the libraries that computed it."""
    return results.summary
