"""report.html: one offline file for the people who decide."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd

from headpond.export import figures
from headpond.export.labels import label
from headpond.export.results import Results
from headpond.export.site_tables import site_notes
from headpond.names import file_stems
from headpond.units import MONTH_NAMES

MOST_SITES_DRAWN, MOST_ROWS = 20, 300
_SHARES = (
    "irr",
    "trap_efficiency",
    "share_lost_in_life",
    "time_reliability",
    "volume_reliability",
    "resilience",
    "vulnerability",
)


@dataclass(frozen=True)
class Cell:
    text: str
    order: float | None  # What a number sorts by; None for words.


def number(value: Any, digits: int = 3) -> str:
    """Rounded to what a screening study can know."""
    if value is None or pd.isna(value):
        return "–"
    if not np.isfinite(value):
        return "needed"
    decimals = max(digits - 1 - int(np.floor(np.log10(abs(value)))), 0) if abs(value) >= 5e-6 else 0
    return f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "−")


def _cell(value: Any, column: str) -> Cell:
    if isinstance(value, bool | np.bool_):
        return Cell("yes" if value else "no", None)
    if isinstance(value, str) or value is None or pd.isna(value):
        return Cell(value if isinstance(value, str) else "", None)
    if column in _SHARES:
        text = f"{value:.1%}"
    elif column in MONTH_NAMES:
        text = f"{value + 0.0:.3f}"
    else:
        text = (
            str(value)
            if isinstance(value, int | np.integer)
            else number(value, 4 if column.endswith(("level_m", "bed_m")) else 3)
        )
    return Cell(text, float(np.clip(value, -1e300, 1e300)))


def _grid(table: pd.DataFrame, money: str, columns: list[str] | None = None) -> dict[str, Any]:
    table = table[[c for c in columns or table.columns if c in table]].replace("", None).dropna(axis=1, how="all")
    rows = [[_cell(value, column) for column, value in row.items()] for row in table.head(MOST_ROWS).to_dict("records")]
    numeric = [any(row[index].order is not None for row in rows) for index in range(table.shape[1])]
    return {
        "headings": list(zip((label(c, money) for c in table), numeric, strict=True)),
        "rows": rows,
        "more": len(table) - len(rows),
    }


def _charts(results: Results, layers: dict[str, pd.DataFrame], hillshade: Path | None) -> dict[str, Any]:
    study, tables, charts = results.study, results.tables, dict[str, Any]()
    if hillshade:
        from headpond.export.map_figure import map_figure

        charts["map"] = map_figure(layers, hillshade)
    drawn = (
        [name for name in tables["ranking"]["site_id"] if name in study.curves][:MOST_SITES_DRAWN]
        if study.sites
        else []
    )
    charts["sites"] = [(name, figures.site_figure(study, name), site_notes(study, name)) for name in drawn]
    if study.appraised and study.appraised.risk:
        charts["risk"] = figures.risk_figure(study.appraised.risk, study.appraised.measure("npv") or 0, study.money)
    if study.scenarios:
        period = "a year" if study.economics.objective_basis == "year" else "over the project's life"
        charts["scenarios"] = figures.scenarios_figure(tables["scenarios"], f"{study.money} {period}")
    if "storage_yield" in tables:
        yearly = study.simulation.yearly_gwh if study.simulation and study.simulation.yearly_gwh.any() else None
        charts["yields"] = figures.yield_figure(tables["storage_yield"], yearly, results.summary["energy_gwh"])
    charts["fronts"] = []
    for name, stem in file_stems(study.fronts).items():
        assert study.plan is not None
        goals = study.front_objectives[name]
        chosen = {goal: study.plan.outcome.metric(goal) for goal in goals}
        charts["fronts"].append(
            (name, f"front_{stem}", figures.front_figure(study.fronts[name], goals, chosen, study.money))
        )
    plants = {f"{name}, ": dam.rents for name, dam in study.dam_rents.items() if dam} | (
        {"": study.plant_rents} if study.plant_rents else {}
    )
    charts["rents"] = [
        figures.rents_figure(rents, study.rents_week, title) for title, rents in list(plants.items())[:4]
    ]
    if system := study.system:
        series = (system.hours[column].to_numpy() for column in ("tariff", "water_price", "stock_mwh"))
        charts["system"] = figures.week_figure(*series, system.step_hours, 1, "Tariff, ")  # type: ignore[call-arg]
    return charts


def write_report(results: Results, layers: dict[str, pd.DataFrame], hillshade: Path | None, folder: Path) -> None:
    study, tables = results.study, dict(results.tables)
    if "water_values" in tables:
        values = tables["water_values"].pivot(index=["place", "use"], columns="month", values="value_per_m3")
        values = values[values.abs().max(axis=1) >= 5e-4].rename(columns=lambda month: MONTH_NAMES[month - 1])
        tables["water_values"] = values.reset_index()
    if "ledger" in tables:
        items = (
            tables["ledger"]
            .groupby(["side", "item", "external", "source"], as_index=False)[["yearly", "present_value"]]
            .sum()
        )
        tables["ledger"] = items.sort_values(["side", "yearly"], ascending=[True, False])
    if "plan" in tables:
        tables["built"] = tables["plan"][tables["plan"]["built"]]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["number"] = number
    with figures.drawing():
        charts = _charts(results, layers, hillshade)
    page = environment.get_template("report.html").render(
        study=study,
        summary=results.summary,
        has={name for name, table in tables.items() if len(table)},
        grid=lambda name, *columns: _grid(tables[name], study.money, list(columns)),
        charts=charts,
        money=study.money,
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
