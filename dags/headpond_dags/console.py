"""What the command line shows: progress, and a run's result."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table

from headpond_dags.schedule import Listener

_MOST_ROWS, _MOST_WARNINGS = 25, 12
_NOTABLE_SECONDS = 1.0


def console() -> Console:
    # Users' names are text, not markup.
    return Console(markup=False, highlight=False, emoji=False, soft_wrap=False)


@contextmanager
def progress_bar() -> Iterator[Any]:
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


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return "" if value is None else ("no", "yes")[value] if isinstance(value, bool) else str(value)


def show_table(rows: list[dict[str, Any]], headings: dict[str, str]) -> None:
    table = Table(*headings.values(), box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for column in table.columns:
        column.overflow = "fold"
    for row in rows[:_MOST_ROWS]:
        table.add_row(*(_cell(row.get(key)) for key in headings))
    console().print(table)
    if len(rows) > _MOST_ROWS:
        console().print(f"... and {len(rows) - _MOST_ROWS} more.")


def show_summary(summary: dict[str, Any], out: Path) -> None:
    def say(text: str) -> None:
        console().print(text, soft_wrap=True)

    ran = sum(state == "ran" for state in summary["stages"].values())
    say(f"{ran} stages ran, and {len(summary['stages']) - ran} were up to date.")
    if "answer" not in summary:
        return
    if summary.get("plan"):
        rows = sorted(
            (r if r["built"] else {"site_id": r["site_id"], "built": False} for r in summary["plan"]),
            key=lambda r: not r["built"],
        )
        sizes = {
            "level_m": "Level m",
            "storage_mcm": "Storage mcm",
            "power_mw": "MW",
            "irrigation_ha": "Irrigated ha",
            "energy_gwh": "GWh a year",
        }
        rows = [row | {"built": "exists"} if row.get("existing") else row for row in rows]
        show_table(rows, {"site_id": "Site", "built": "Built"} | sizes)
    elif summary.get("sites"):
        sizes = {"catchment_km2": "Catchment km2", "max_level_m": "Top level m", "max_storage_mcm": "Storage mcm"}
        show_table(
            summary["sites"],
            {"site_id": "Site", "status": "Status"} | sizes | {"limited_by": "Limited by", "confidence": "Confidence"},
        )
    say(summary["answer"])
    if summary["objective"] is not None:
        period = "a year" if summary["objective_basis"] == "year" else "over the project's life"
        bound = (
            "" if summary["gap"] is None else f" (upper bound {summary['upper_bound']:,.5g}, gap {summary['gap']:.1%})"
        )
        say(f"Net benefit: {summary['objective']:,.5g} million {summary['currency']} {period}{bound}.")
    if summary["benefit_cost_ratio"] is not None:
        say(f"Benefit-cost ratio: {summary['benefit_cost_ratio']:.2f}.")
    for warning in summary["warnings"][:_MOST_WARNINGS]:
        say(f"Warning: {warning}")
    if len(summary["warnings"]) > _MOST_WARNINGS:
        say(f"... and {len(summary['warnings']) - _MOST_WARNINGS} more warnings in summary.json.")
    openable = [name for name in ("report.html", "project.qgz") if name in summary["files"]]
    say(f"The results are in {out}" + (f": open {' or '.join(openable)}." if openable else "."))
