"""What the command line shows: progress, and a run's result."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.progress import (
    BarColumn,
    DownloadColumn,
    MofNCompleteColumn,
    Progress,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)
from rich.table import Table

from headpond.names import in_words
from headpond.notices import MergedNotice, Notice, folded, leading, merge_notices
from headpond_dags.engine import runner
from headpond_dags.engine.tasks import Listener
from headpond_dags.run import Summary

if TYPE_CHECKING:
    from headpond.export.gis.suggestions import SuggestedAxis

_HEADINGS = {"error": "Problem", "warning": "Warning", "info": "Note"}
_MOST_ROWS = 25  # About one screen.
_NOTABLE_SECONDS = 1.0  # A quicker stage gets no line of its own in a log.
_PLAN_HEADINGS = {
    "site_id": "Site",
    "built": "In plan",
    "level_m": "Level m",
    "storage_mcm": "Storage mcm",
    "power_mw": "MW",
    "irrigation_ha": "Irrigated ha",
    "energy_gwh": "GWh a year",
}
_SITE_HEADINGS = {
    "site_id": "Site",
    "status": "Status",
    "catchment_km2": "Catchment km2",
    "max_level_m": "Top level m",
    "max_storage_mcm": "Storage mcm",
    "limited_by": "Limited by",
    "confidence": "Confidence",
}
_SUGGESTION_HEADINGS = {
    "name": "Site",
    "catchment_km2": "Catchment km2",
    "best_height_m": "Height m",
    "best_storage_mcm": "Storage mcm",
    "storage_per_fill": "Storage per fill",
    "cost_per_m3": "Cost per m3",
    "confidence": "Confidence",
}
_POWER_HEADINGS = {
    "name": "Site",
    "catchment_km2": "Catchment km2",
    "power_height_m": "Height m",
    "waterway_length_m": "Waterway m",
    "net_head_m": "Head m",
    "power_mw": "MW",
    "energy_gwh": "GWh a year",
    "cost_per_mwh": "Cost per MWh",
}


def console() -> Console:
    # Users' names are text, not markup.
    return Console(markup=False, highlight=False, emoji=False, soft_wrap=False)


@contextmanager
def progress_bar() -> Iterator[runner.Progress]:
    """A live bar on a terminal. In a log or a pipe, a line for each long stage."""
    out, running = console(), list[str]()
    columns = BarColumn(20), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=out, transient=True, disable=not out.is_terminal) as bar:

        def begin(stages: int) -> Listener:
            task = bar.add_task("", total=stages)
            out.print(f"Running {stages} stages.")

            def listen(names: list[str], seconds: float | None) -> None:
                title = names[0] + (f" and {len(names) - 1} more" if len(names) > 1 else "")
                running[:] = [*running, title] if seconds is None else [other for other in running if other != title]
                bar.update(task, description=", ".join(running)[:70], advance=0 if seconds is None else len(names))
                if seconds is not None and seconds >= _NOTABLE_SECONDS:
                    out.print(f"  {title}: {seconds:.1f} s")

            return listen

        yield begin


@contextmanager
def download_bar(name: str, size_bytes: int | None) -> Iterator[Callable[[int], None]]:
    """A live bar on a terminal. In a log or a pipe, a line for each file."""
    out = console()
    if not out.is_terminal:
        say(f"  Downloading {name}")
    columns = BarColumn(20), DownloadColumn(), TimeRemainingColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=out, transient=True, disable=not out.is_terminal) as bar:
        task = bar.add_task(name, total=size_bytes)
        yield lambda done_bytes: bar.update(task, completed=done_bytes)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return "" if value is None else ("no", "yes")[value] if isinstance(value, bool) else str(value)


def _show_table(rows: list[dict[str, object]], headings: dict[str, str]) -> None:
    table = Table(*headings.values(), box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for column in table.columns:
        column.overflow = "fold"
    for row in rows[:_MOST_ROWS]:
        table.add_row(*(_cell(row.get(key)) for key in headings))
    console().print(table)
    if len(rows) > _MOST_ROWS:
        console().print(f"... and {len(rows) - _MOST_ROWS} more.")


def say(text: str) -> None:
    console().print(text, soft_wrap=True)


def show_news(text: str) -> None:
    say(f"  {text}")


def _show_plan(plan: list[dict[str, object]]) -> None:
    built = [row | {"built": "exists" if row["existing"] else "new"} for row in plan if row["built"]]
    rejected = [{key: row[key] for key in ("site_id", "built")} for row in plan if not row["built"]]
    _show_table(built + rejected, _PLAN_HEADINGS)


def _show_headline(figures: dict[str, Any], money: str) -> None:
    how = {"operated": "As operated, the plan", "foresight": "With foresight, the plan", "given": "It"}[
        figures["basis"]
    ]
    sums = {name: _cell(figures[name]) for name in ("capital", "yearly_benefit", "yearly_cost", "net_benefit")}
    say(
        f"{how} adds a net benefit of {sums['net_benefit']} {money} a year: {sums['yearly_benefit']} of benefits, less "
        f"{sums['yearly_cost']} of costs. Its capital is {sums['capital']}."
    )
    if figures["chance_of_loss"] is not None:
        low, high = _cell(figures["net_benefit_p10"]), _cell(figures["net_benefit_p90"])
        chance = f"{figures['chance_of_loss']:.0%}"
        say(f"With the risks, that is {low} to {high} in 8 futures of 10. The chance of loss is {chance}.")
    say(f"Benefit-cost ratio: {figures['benefit_cost_ratio']:.2f}.")
    if figures["energy_gwh"]:
        dry = figures["energy_p90_gwh"]
        say(
            f"Added energy: {_cell(figures['energy_gwh'])} GWh a year"
            + (f", and at least {_cell(dry)} in 9 years of 10." if dry else ".")
        )


def _show_financing(figures: dict[str, Any]) -> None:
    cover, equity_irr = figures["min_dscr"], figures["equity_irr"]
    loan = "no loan" if cover is None else f"a loan of {_cell(figures['loan'])}, with a least cover of {cover:.2f}"
    say(f"The owner has {loan}, and " + ("no return." if equity_irr is None else f"earns {equity_irr:.1%} on equity."))


def _show_figures(summary: Summary) -> None:
    if any(notice["code"] == "currency_not_converted" for notice in summary["notices"]):
        return
    money, operated = f"million {summary['currency']}", summary.get("operated")
    if summary["headline"]:
        _show_headline(summary["headline"], money)
        if summary.get("finance"):
            _show_financing(summary["finance"])
    elif operated and operated["sized_the_works"]:
        energy = f", from {_cell(operated['energy_gwh'])} GWh" if operated["energy_gwh"] else ""
        say(f"As operated, the whole basin's net benefit is {_cell(operated['net_benefit'])} {money} a year{energy}.")
    if summary["objective"] is not None:
        period = "a year" if summary["objective_basis"] == "year" else "over the project's life"
        bound = (
            "" if summary["gap"] is None else f" (upper bound {summary['upper_bound']:,.5g}, gap {summary['gap']:.1%})"
        )
        if summary["headline"] and (added_gap := summary["added_gap"] or 0) > 1.2 * (summary["gap"] or 0) + 1e-3:
            bound += f". The gap is {added_gap:.1%} of what the plan adds"
        say(f"The whole basin's ideal, with foresight: {summary['objective']:,.5g} {money} {period}{bound}.")


def _show_notice(notice: MergedNotice) -> None:
    say(f"{_HEADINGS[notice['severity']]}: {notice['text']}")


def show_findings(lines: list[str], notices: list[Notice]) -> None:
    for line in lines:
        say(line)
    for notice in merge_notices(notices):
        _show_notice(notice)


def _show_notices(notices: list[MergedNotice], first: list[MergedNotice], rest_in: str) -> None:
    for notice in first:
        _show_notice(notice)
    if rest := folded(notices, first):
        errors = sum(notice["severity"] == "error" for notice in rest)
        problems = f", {errors} of them on what could not be used or met" if errors else ""
        say(f"... and {len(rest)} more in {rest_in}{problems}.")


def show_summary(summary: Summary, out: Path) -> None:
    ran = sum(state == "ran" for state in summary["stages"].values())
    say(f"{ran} stages ran, and {len(summary['stages']) - ran} were up to date.")
    if "answer" not in summary:
        return
    for reading in summary.get("series", [])[:_MOST_ROWS]:
        say(reading["text"])
    if summary.get("plan"):
        _show_plan(summary["plan"])
    elif summary.get("sites"):
        _show_table(summary["sites"], _SITE_HEADINGS)
    say(summary["answer"])
    _show_figures(summary)
    _show_notices(summary["notices"], summary["leading_notices"], "summary.json")
    if any(notice["code"] == "no_plan" for notice in folded(summary["notices"], summary["leading_notices"])):
        say("For a plan, add flows and prices to the project file.")
    openable = [name for name in ("report.html", "project.qgz", "results.xlsx") if name in summary["files"]]
    say(f"The results are in {out}" + (f": open {in_words(openable).replace(' and ', ' or ')}." if openable else "."))


def show_suggestions(axes: list["SuggestedAxis"], out: Path) -> None:
    rows = [{"name": axis.name} | axis.figures for axis in axes]
    if all("best_height_m" in row for row in rows):
        _show_table(rows, _SUGGESTION_HEADINGS)
    if for_power := any("cost_per_mwh" in row for row in rows):
        _show_table(rows, _POWER_HEADINGS)
    notices = merge_notices(notice.at(axis.name) for axis in axes for notice in axis.notices)
    _show_notices(notices, leading(notices), "the layer's `note` field")
    if for_power:
        say("Each site stands alone, at the size that makes its energy cheapest. A plan may build it larger.")
    else:
        say("The sites are ranked at the cautious end of their error bands.")
    say(f"Wrote {len(axes)} axes to {out}. Unless you set prices, the costs rest on assumed ones in US$.")
