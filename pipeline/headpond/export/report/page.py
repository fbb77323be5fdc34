"""report.html: one offline file for the people who decide."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2

from headpond.export.dam_facts import Facts, facts, title
from headpond.export.formats import adding_up, decimals_for_sum, decimals_of, fixed, given_percent, number, percent
from headpond.export.report import tables as report_tables
from headpond.export.report.charts import SheetCharts
from headpond.export.report.client_notices import first_page_notices, for_client
from headpond.export.report.finance import cash_flow_grid, finance_results, finance_terms, financing_in_words
from headpond.export.report.grounds import grounds, surveys
from headpond.export.study import Study
from headpond.export.tables.floods import floods_of
from headpond.export.tables.notices import site_notices
from headpond.export.tables.prices import mixes_currencies
from headpond.export.tables.results import Results
from headpond.export.tables.sites import verdict
from headpond.hydrology.floods.design import ENVELOPE, GIVEN
from headpond.names import in_words
from headpond.notices import gravest_first
from headpond.units import MONTH_NAMES


@dataclass(frozen=True)
class Sheet:
    name: str
    title: str
    reason: str  # Why it was not chosen.
    charts: SheetCharts
    facts: Facts
    attributes: dict[str, object]
    notices: list[str]
    estimate: report_tables.Grid | None
    rules: list[tuple[str, list[str]]]
    balance: list[tuple[str, str]]


def _sheet(results: Results, name: str, charts: SheetCharts) -> Sheet:
    study, own = results.study, {}
    for kind in ("estimate", "estimate_unbuilt", "rules", "water_balance"):
        if kind in results.tables and len(rows := results.tables[kind][results.tables[kind]["site_id"] == name]):
            own[kind.removesuffix("_unbuilt")] = rows
    return Sheet(
        name,
        title(study, name),
        "" if name in study.built else verdict(study, name),
        charts,
        facts(results, name),
        {
            field: f"{value:.15g}" if isinstance(value, float) else value
            for field, value in study.attributes.get(name, {}).items()
        },
        [for_client(notice) for notice in site_notices(study, name)],
        report_tables.estimate_grid(own["estimate"], study.money) if "estimate" in own else None,
        report_tables.rule_rows(own["rules"]) if "rules" in own else [],
        report_tables.balance_rows(own["water_balance"].iloc[0]) if "water_balance" in own else [],
    )


def _yearly_sums(headline: dict[str, Any] | None) -> dict[str, str]:
    """To one precision, so that the net benefit is the difference that a reader sees."""
    if headline is None:
        return {}
    places = decimals_of(max(headline["yearly_benefit"], headline["yearly_cost"]))
    places = max(places, min(decimals_of(headline["net_benefit"], 2), places + 2))
    parts = [headline["yearly_benefit"], -headline["yearly_cost"]]
    places = decimals_for_sum(parts, places)
    benefit, less_cost = adding_up(parts, places)
    sums = {"yearly_benefit": benefit, "yearly_cost": -less_cost, "net_benefit": benefit + less_cost}
    return {name: fixed(amount, places) for name, amount in sums.items()} | {"capital": number(headline["capital"])}


def _first_page(results: Results) -> dict[str, object]:
    study, headline = results.study, results.summary["headline"]
    warnings, more = first_page_notices(study)
    return {
        "has_verdict": not (study.plan and mixes_currencies(study)),
        "headline": headline,
        "sums": _yearly_sums(headline),
        "grounds": grounds(results),
        "surveys": surveys(results),
        "warnings": warnings,
        "more_warnings": more,
    }


def _financing(study: Study) -> dict[str, object]:
    if (financed := study.financed) is None:
        return {"finance": None, "financing": ""}
    return {
        "finance": financed.figures,
        "financing": financing_in_words(financed),
        "finance_terms": finance_terms(financed, study.economics.currency),
        "finance_results": finance_results(financed, study.economics.currency),
        "cash_flow": cash_flow_grid(financed),
    }


def _floods(study: Study) -> dict[str, object]:
    floods, sources = floods_of(study), dict[str, list[str]]()
    for name, flood in floods.items():
        sources.setdefault(
            flood.source.replace("the project", "as given") if flood.basis == GIVEN else flood.source, []
        ).append(name)
    is_assumed = any(flood.basis == ENVELOPE and flood.band_m3s for flood in floods.values())
    return {"flood_sources": sources, "has_assumed_envelope": is_assumed}


def write_report(results: Results, charts: dict[str, object], sheets: dict[str, SheetCharts], folder: Path) -> None:
    study, summary, tables = results.study, results.summary, report_tables.as_shown(results)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": number, "percent": percent, "given_percent": given_percent, "in_words": in_words}
    environment.globals |= {
        "has": {name for name, table in tables.items() if len(table)},
        "grid": lambda name, *columns: report_tables.grid(tables[name], study.money, list(columns), name, study.period),
    }
    page = environment.get_template("report.html").render(
        study=study,
        summary=summary,
        **_first_page(results),
        **_financing(study),
        **_floods(study),
        added=report_tables.added_grid(tables["added"], study.money) if "added" in tables else None,
        all_notices=gravest_first(summary["notices"]),
        link_verdicts=tables["links"][["link_id", "verdict"]].to_numpy() if "links" in tables else [],
        charts=charts,
        sheets=[_sheet(results, name, own) for name, own in sheets.items()],
        money=study.money,
        months=MONTH_NAMES,
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
