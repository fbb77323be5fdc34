"""The tables of the gauges, of the runoff model's fit to each, and of the bands on its flows."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from headpond.export.study import Study
from headpond.hydrology.gauges.filling import MEASURED
from headpond.hydrology.inflows import Inflows
from headpond.hydrology.natural.from_gauges import Gauged
from headpond.units import DAYS_PER_YEAR


def _gauge_row(gauge: Gauged) -> dict[str, object]:
    record, completed = gauge.record, gauge.completed
    days = completed.m3s.dropna().index
    return {
        "gauge": record.name,
        "at": record.site if record.is_placed else None,
        "catchment_km2": record.km2,
        "period": f"{days[0]:%Y-%m} to {days[-1]:%Y-%m}" if gauge.dated else "undated",
        "measured_years": (completed.source == MEASURED).sum() / DAYS_PER_YEAR if record.dated else None,
        "filled_years": (~completed.source.isin(["", MEASURED])).sum() / DAYS_PER_YEAR,
        "filled_from": ", ".join(completed.correlations),
        "measured_mean_m3s": record.m3s.mean(),
        "mean_m3s": completed.m3s.mean(),
    }


def _fit_row(gauge: Gauged, is_mapped: bool) -> dict[str, object]:
    assert gauge.fit is not None
    scores = asdict(gauge.fit.scores) if gauge.fit.scores else {"period": None}
    periods = {"fitted_on": gauge.fit.period, "scored_on": scores.pop("period")}
    scores = {name: scores.get(name, np.nan) for name in ("kge", "monthly_nse", "mean_error", "energy_error")}
    parameters = asdict(gauge.fit.parameters) | ({"relief_m": np.nan} if is_mapped else {})
    return {"gauge": gauge.record.name} | periods | scores | parameters


def _band_rows(inflows: Inflows) -> list[dict[str, object]]:
    natural_mcm, mcm_per_m3s, rows = inflows.natural_mcm, inflows.timeline.mcm(np.ones(1)), []
    is_month = ~inflows.timeline.in_flood
    for name, band in inflows.bands.items():
        mean_m3s = natural_mcm[name][is_month].sum() / mcm_per_m3s[is_month].sum()
        row = {"site_id": name, "basis": band.basis, "mean_m3s": mean_m3s}
        row |= {"mean_low_m3s": mean_m3s / band.mean_factor, "mean_high_m3s": mean_m3s * band.mean_factor}
        row |= {"energy_low_share": 1 / band.energy_factor, "energy_high_share": band.energy_factor}
        rows.append(row | {"runoff_share": band.runoff_share, "trusted": band.is_trusted})
    return rows


def flow_tables(study: Study) -> dict[str, pd.DataFrame]:
    assert study.natural is not None and study.inflows is not None
    gauges, mapped = study.natural.gauges, study.network.outlets if study.network else {}
    return {
        "gauges": pd.DataFrame(map(_gauge_row, gauges)),
        "runoff_model": pd.DataFrame([_fit_row(gauge, gauge.record.site in mapped) for gauge in gauges if gauge.fit]),
        "grid_fit": pd.DataFrame([{"gauge": name} | fit for name, fit in study.natural.grid_fits.items()]),
        "flow_bands": pd.DataFrame(_band_rows(study.inflows)),
    }
