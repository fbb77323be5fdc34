"""The charts stages: the report's pictures of the basin, and those of each dam. They are drawn side by side."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from headpond.export.report import figures
from headpond.export.report.heights_figure import heights_figure
from headpond.export.report.lender_figures import cover_figure, frequency_figure
from headpond.export.report.site_figures import site_figure
from headpond.export.report.stress_figures import flow_loss_figure, sweep_figure
from headpond.export.study import Study
from headpond.export.tables.results import Results
from headpond.names import file_stems

if TYPE_CHECKING:
    from headpond.terrain.dem.grid import Grid
    from headpond.terrain.drainage.long_profile import LongProfile
    from headpond.terrain.drainage.routing import Drainage

# These keep the report small enough to mail.
_MOST_SHEETS, _MOST_UNPLANNED, _RUNNERS_UP, _MOST_RENTS = 30, 10, 3, 4


@dataclass(frozen=True)
class SheetCharts:
    map: str | None
    curves: str | None
    heights: str | None


def _ranked(results: Results) -> list[str]:
    """The dams of the plan, from the dearest, and then the others by their worth."""
    study = results.study
    if not study.sites:
        return []
    names = [name for name in results.tables["ranking"]["site_id"] if name in study.curves]
    capital = results.tables["plan"].set_index("site_id")["capital"] if study.figures else {}

    def worth(name: str) -> float:
        return site.gain if (site := study.unbuilt(name)) else -float("inf")

    return sorted(names, key=lambda name: (0, -capital[name]) if name in study.built else (1, -worth(name)))


def sheet_sites(results: Results) -> list[str]:
    """Those of the plan. If it has no new dam, also those that come nearest."""
    study, names = results.study, _ranked(results)
    if not study.plan:
        return names[:_MOST_UNPLANNED]
    has_new = any(not study.sites[name].existing for name in study.built)
    return names[: min(len(study.built) + (0 if has_new else _RUNNERS_UP), _MOST_SHEETS)]


def sheet_charts(results: Results, layers: dict[str, pd.DataFrame], hillshade: Path | None) -> dict[str, SheetCharts]:
    charts = {}
    with figures.drawing():
        for name in sheet_sites(results):
            close = None
            if hillshade and name in results.study.surveys:
                from headpond.export.report.map_figure import close_map

                close = close_map(layers, hillshade, name)
            charts[name] = SheetCharts(close, site_figure(results.study, name), heights_figure(results, name))
    return charts


def _front_charts(study: Study) -> list[tuple[str, str, str]]:
    charts = []
    for name, stem in file_stems(study.fronts).items():
        front, goals = study.fronts[name], study.front_objectives[name]
        charts.append((name, f"front_{stem}", figures.front_figure(front.points, goals, front.chosen, study.money)))
    return charts


def _study_charts(results: Results) -> dict[str, object]:
    study, tables = results.study, results.tables
    plants = [(f"{name}, ", dam.rents) for name, dam in study.dam_rents.items() if dam]
    plants += [("", study.plant_rents)] if study.plant_rents else []
    rents = [figures.rents_figure(own, study.rents_week, title) for title, own in plants[:_MOST_RENTS]]
    charts: dict[str, object] = {"fronts": _front_charts(study), "rents": rents}
    if study.appraised and study.appraised.risk:
        charts["risk"] = figures.risk_figure(study.appraised.risk, study.appraised.measure("npv") or 0, study.money)
    if study.scenarios:
        table, period = tables["scenarios"], study.period
        if study.operated and (study.operated.sized or table["net_benefit"].notna().any()):
            table = table.fillna({"net_benefit": pd.Series({0: study.operated.figures.total()})})
            table, period = table.assign(objective=table["net_benefit"]), "a year, as operated"
        charts["scenarios"] = figures.scenarios_figure(table, f"{study.money} {period}")
    if study.flow_losses:
        charts["flow_losses"] = flow_loss_figure(study.flow_losses.table, study.flow_losses.break_even, study.money)
    if study.stress_points:
        charts["stress"] = sweep_figure(study)
    if study.operated and study.foreseen and study.operated.exceeded_gwh.any():
        charts["energy"] = figures.energy_figure(study.operated.exceeded_gwh, study.foreseen.figures.energy_gwh)
    if system := study.system:
        tariff, water_price, stock = system.hours[["tariff", "water_price", "stock_mwh"]].to_numpy().T
        charts["system"] = figures.week_figure(tariff, water_price, stock, system.step_hours, 1, "Tariff, ")
    return charts


def basin_charts(
    results: Results,
    layers: dict[str, pd.DataFrame],
    hillshade: Path | None,
    ground: "tuple[Grid, Drainage, LongProfile] | None",
) -> dict[str, object]:
    study, shown = results.study, sheet_sites(results)
    with figures.drawing():
        charts = _study_charts(results)
        if hillshade and ground:  # A study with no DEM never loads these, or the next.
            from headpond.export.report.map_figure import basin_map
            from headpond.export.report.profile_figure import profile_figure
            from headpond.terrain.pools.patch import Landscape

            charts["map"] = basin_map(layers, hillshade, _ranked(results))
            charts["profile"] = profile_figure(study, Landscape(*ground), shown)
        charts["frequency"] = frequency_figure(study, shown)
        if study.financed and study.financed.figures["loan"]:
            charts["cover"] = cover_figure(study.financed, study.money)
        if study.flows:
            from headpond.export.report.river_figures import hydrology_figure

            charts["hydrology"] = hydrology_figure(results, shown)
        if study.natural:
            from headpond.export.report.gauge_figures import gauge_figures

            charts["gauges"] = gauge_figures(study.natural.gauges)
    return charts
