"""The report's chart of how high to build one dam."""

import pandas as pd
from matplotlib.axes import Axes

from headpond.export.gis.styles import CHOSEN, DEEP
from headpond.export.report.figures import GREEN, GREY, as_image, panels_of
from headpond.export.tables.results import Results


def _abscissa(rows: pd.DataFrame) -> tuple[str, str]:
    """The column and its label. A site that is given with one head for every size has only its storage."""
    if rows["height_m"].nunique() < len(rows):
        return "storage_mcm", "Storage (million m³)"
    if rows["level_m"].notna().all():
        return "level_m", "Full level (m)"
    return "height_m", "Depth at the dam (m)"


def _net_benefit(axes: Axes, rows: pd.DataFrame, x: str, money: str) -> None:
    met, missed, chosen = rows[rows["targets_met"]], rows[~rows["targets_met"]], rows[rows["chosen"]]
    axes.axhline(0, color=GREY, lw=0.8)
    axes.plot(rows[x], rows["net_benefit"], color=GREY, lw=0.8, ls=":")
    axes.plot(rows[x], rows["net_benefit"].where(rows["targets_met"]), color=DEEP, lw=1.3)
    if len(met):
        axes.plot(met[x], met["net_benefit"], "o", color=DEEP, ms=4, label="meets every target")
    if len(missed):
        label = (
            "misses a target or the budget" if missed["missed"].str.contains("the budget").any() else "misses a target"
        )
        axes.plot(missed[x], missed["net_benefit"], "x", color=GREY, ms=5, label=label)
    if len(displacing := rows[rows["displaces"] != ""]):
        label = "lowers or replaces another dam"
        axes.plot(displacing[x], displacing["net_benefit"], "s", color=GREY, ms=7, mfc="none", mew=0.7, label=label)
    if len(chosen):
        axes.plot(chosen[x], chosen["net_benefit"], "o", color=CHOSEN, ms=10, mfc="none", mew=2, label="chosen")
    axes.set(title="How high? What the dam adds", ylabel=f"{money} a year")
    axes.margins(y=0.12)
    axes.legend()


def _capital(axes: Axes, rows: pd.DataFrame, x: str, money: str) -> None:
    axes.plot(rows[x], rows["capital"], ".-", color=GREY)
    axes.set(title="Its capital", ylabel=money, ylim=(0, None))


def _uses(axes: Axes, rows: pd.DataFrame, x: str) -> None:
    uses = [use for use in (("power_mw", "MW", DEEP, "-"), ("irrigation_ha", "ha", GREEN, "--")) if rows[use[0]].any()]
    axes.set_title(
        {0: "", 2: "Its plant and land"}.get(len(uses), "Its plant" if rows["power_mw"].any() else "Its land")
    )
    for number, (column, unit, colour, line) in enumerate(uses):
        own = axes.twinx() if number else axes
        own.spines["right"].set_visible(bool(number))
        own.plot(rows[x], rows[column], marker=".", ls=line, color=colour)
        own.set_ylabel(unit + " (dashed)" * number, color=colour)
        own.set_ylim(0, 1.08 * rows[column].max())
    if not uses:
        axes.remove()


def heights_figure(results: Results, name: str) -> str | None:
    """None if only one height was tried."""
    table = results.tables.get("heights")
    if table is None or len(rows := table[table["site_id"] == name]) < 2:
        return None
    (x, label), money = _abscissa(rows), results.study.money
    figure, panels = panels_of(3, height_inches=2.7, left=0.065)
    figure.subplots_adjust(wspace=0.3, right=0.93)
    panels[0].get_gridspec().set_width_ratios([2, 1, 1])  # type: ignore[union-attr]
    figure.subplots_adjust()
    for axes in panels:
        axes.set_xlabel(label)
    _net_benefit(panels[0], rows, x, money)
    _capital(panels[1], rows, x, money)
    _uses(panels[2], rows, x)
    return as_image(figure)
