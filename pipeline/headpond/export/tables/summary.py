"""summary.json: the answer in words, the headline figures and the notices."""

from typing import Any

import numpy as np
import pandas as pd

from headpond.economics.appraisal import Appraised
from headpond.export.study import Study
from headpond.export.tables.headline import answer, headline
from headpond.export.tables.notices import of_the_plan, study_notices
from headpond.export.tables.operated_notices import basis_in_words
from headpond.notices import leading, merge_notices

SUMMARY_FORMAT_VERSION = 1
_SITE_KEYS = ["site_id", "status", "catchment_km2", "max_level_m", "limited_by", "max_storage_mcm", "confidence"]


def plain(value: object) -> object:
    """The value in JSON's own types. What is not a finite number is null."""
    if isinstance(value, dict):
        return {str(name): plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if value is pd.NA or (isinstance(value, float) and not np.isfinite(value)) else value


def _appraisal(appraised: Appraised) -> dict[str, object]:
    with_externals, without = appraised.results.drop(columns=["scope", "externals"]).iloc[:2].to_dict("records")
    return {
        "appraisal": {"capital": appraised.capital} | with_externals | {"without_externals": without},
        "risk": appraised.risk.figures if appraised.risk else None,
    }


def _operated(study: Study) -> dict[str, object] | None:
    """What is added needs the basin without the plan, which the appraisal runs."""
    if (operated := study.operated) is None:
        return None
    figures, before = operated.figures, study.operated_before.figures if study.operated_before else None
    return {
        "net_benefit": figures.total(),
        "added_benefit": figures.total() - before.total() if before else None,
        "energy_gwh": figures.energy_gwh,
        "energy_p90_gwh": operated.energy_p90_gwh,
        "added_energy_gwh": figures.energy_gwh - before.energy_gwh if before else None,
        "settled_net_benefit": operated.settled_net_benefit,
        "sized_the_works": operated.sized,
        "years": basis_in_words(operated),
    }


def _parts(study: Study, tables: dict[str, pd.DataFrame]) -> dict[str, object]:
    """The keys that only some studies have."""
    parts: dict[str, object] = {}
    if layout := study.layout:
        frame, routing_cell_m = layout.frame, layout.frame.cell_m * layout.routing_factor
        parts["grid"] = {
            "crs": frame.crs,
            "cell_m": frame.cell_m,
            "routing_cell_m": routing_cell_m,
            "engine": study.engine,
            "shape": frame.shape,
        }
    parts |= {
        "operated": _operated(study),
        "net_benefit_without_plan": study.baseline.net_benefit if study.baseline else None,
        "series": [reading.row() | {"text": str(reading)} for reading in study.readings] or None,
        "gauge_fit": next(iter(study.natural.grid_fits.values()), None) if study.natural else None,
        "gauges": tables["gauges"].to_dict("records") if "gauges" in tables else None,
        "reliability": study.simulation.figures if study.simulation else None,
        "hydrothermal": study.system.figures if study.system else None,
        "stress": {"break_even_flow_loss": study.flow_losses.break_even} if study.flow_losses else None,
        "two_season": study.seasons,
        "finance": study.financed.figures if study.financed else None,
        "plan": tables["plan"].to_dict("records") if "plan" in tables else None,
        "links": tables["links"].to_dict("records") if "links" in tables else None,
        "sites": tables["sites"][_SITE_KEYS].to_dict("records") if "sites" in tables else None,
    }
    return {name: part for name, part in parts.items() if part is not None}


def _added_gap(study: Study) -> float | None:
    """The gap as a share of what the plan adds, so that existing plants cannot hide a poor choice."""
    if study.plan is None or study.baseline is None or study.plan.upper_bound == np.inf:
        return None
    added = study.plan.net_benefit - study.baseline.net_benefit
    return (study.plan.upper_bound - study.plan.net_benefit) / added if added > 1e-9 else None


def summarise(study: Study, tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    base = tables["scenarios"].iloc[0].to_dict() if "scenarios" in tables else {}
    notices = merge_notices(found := study_notices(study))
    summary = {
        "format_version": SUMMARY_FORMAT_VERSION,
        "name": study.name,
        "answer": answer(study),
        "headline": headline(study),
        **{name: base.get(name) for name in ("objective", "upper_bound", "benefit_cost_ratio", "energy_gwh")},
        "gap": study.plan.gap if study.plan else None,
        "added_gap": _added_gap(study),
        "objective_basis": study.economics.objective_basis,
        "currency": study.economics.currency,
        "warnings": [notice["text"] for notice in notices],
        "notices": notices,
        "leading_notices": leading(merge_notices(of_the_plan(study, found))),
        **(_appraisal(study.appraised) if study.appraised else {}),
        **_parts(study, tables),
    }
    return {name: plain(value) for name, value in summary.items()}
