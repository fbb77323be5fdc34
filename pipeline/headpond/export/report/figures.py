"""The report's charts, as images that can sit inside one HTML file."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from headpond.export.gis.styles import CHOSEN, DEEP, WATER
from headpond.export.labels import label
from headpond.units import Array

if TYPE_CHECKING:
    from headpond.economics.rents import PlantRents
    from headpond.economics.risk import RiskResult

GROUND, GREEN, GREY = "#b9a589", "#1b7f5c", "#6b7280"
WIDTH_INCHES = 9.6
HALO = [patheffects.withStroke(linewidth=2.6, foreground="white")]
_LONGEST_NAME = 28
_STYLE: Any = {
    "font.size": 8.5,
    "font.family": "sans-serif",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.titlesize": 9.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=[WATER, CHOSEN, GREEN, "#f4a300", "#7b5aa6", GREY, DEEP, "#8c564b"]),
    "legend.frameon": False,
    "legend.fontsize": 8,
    "text.parse_math": False,  # A $ in a name or a currency is text.
    "svg.fonttype": "none",
    "svg.hashsalt": "headpond",
}
_SAVED_WITH: dict[str, Any] = {
    "svg": {"metadata": {"Date": None, "Creator": None}},
    "jpeg": {"pil_kwargs": {"quality": 88, "subsampling": 0}},
}


@contextmanager
def drawing() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # The browser draws the text, in its own fonts.
        yield


def shortened(name: str) -> str:
    """For a label. A legend would drop one that starts with an underscore."""
    text = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
    return f" {text}" if text.startswith("_") else text


def as_image(figure: Figure, kind: str = "svg") -> str:
    buffer, options = io.BytesIO(), _SAVED_WITH[kind]
    figure.savefig(buffer, format=kind, dpi=150, **options)
    return f"data:image/{'svg+xml' if kind == 'svg' else kind};base64,{base64.b64encode(buffer.getvalue()).decode()}"


def panels_of(columns: int, rows: int = 1, height_inches: float = 2.6, left: float = 0.07) -> tuple[Figure, list[Axes]]:
    figure, height = Figure((WIDTH_INCHES, height_inches * rows)), height_inches * rows
    margins = {
        "left": left,
        "right": 0.985,
        "top": 1 - 0.45 / height,
        "bottom": 0.48 / height,
        "wspace": 0.27,
        "hspace": 0.55,
    }
    figure.subplots_adjust(**margins)
    return figure, list(figure.subplots(rows, columns, squeeze=False).ravel())


def risk_figure(risk: "RiskResult", estimate: float, money: str) -> str:
    figure, (spread, tornado) = panels_of(2)
    figure.subplots_adjust(wspace=0.45)
    counts, edges = np.histogram(risk.npv, 50, tuple(np.percentile(risk.npv, [0.5, 99.5]) + np.array([-1e-9, 1e-9])))
    spread.bar(
        edges[:-1],
        100 * counts / len(risk.npv),
        np.diff(edges),
        align="edge",
        color=[CHOSEN if e < 0 else WATER for e in edges[1:]],
    )
    spread.locator_params("x", nbins=6)
    spread.set(title="Net present value across the futures", xlabel=money, ylabel="% of futures")
    rows = risk.tornado.iloc[np.argsort(abs(risk.tornado["npv_at_high"] - risk.tornado["npv_at_low"]))]
    names = {
        "terrain": "Dams' cost, by the\nDEM: × {:.2f} to {:.2f}",
        "overrun": "Cost\n× {:.2g} to {:.2g}",
        "delay_years": "Delay\n{:.1f} to {:.1f} years",
        "prices": "Prices\n× {:.2g} to {:.2g}",
        "flows": "Flows\n× {:.2g} to {:.2g}",
    }
    texts = [names[row.driver].format(row.low, row.high) for row in rows.itertuples()]
    for end in (rows["npv_at_low"], rows["npv_at_high"]):
        tornado.barh(
            texts, end - estimate, 0.6, left=estimate, color=[CHOSEN if value < estimate else WATER for value in end]
        )
    tornado.axvline(estimate, color="black", lw=0.8)
    tornado.set(title="Each risk alone, 10th to 90th percentile", xlabel=f"NPV ({money})")
    return as_image(figure)


def scenarios_figure(table: pd.DataFrame, unit: str) -> str:
    rows = table.dropna(subset="objective").iloc[:30][::-1]
    names = [name.replace("economics.", "").replace("hydrology.", "")[:60] for name in rows["scenario"]]
    figure, (axes,) = panels_of(1, height_inches=1.1 + 0.2 * len(rows), left=0.04 + 0.0068 * max(map(len, names)))
    axes.barh(
        range(len(rows)),
        rows["objective"],
        color=[DEEP if name == "base" else WATER for name in names],
        tick_label=names,
    )
    axes.set(title="Net benefit by scenario", xlabel=unit)
    return as_image(figure)


def energy_figure(exceeded_gwh: Array, foreseen_gwh: float) -> str:
    """`exceeded_gwh` is for each per cent of the years, from 1."""
    figure, (axes,) = panels_of(1, height_inches=2.3)
    axes.plot(np.arange(len(exceeded_gwh)) + 1, exceeded_gwh, label="as operated")
    axes.axhline(foreseen_gwh, color=CHOSEN, ls="--", lw=1, label="the optimiser's mean, with foresight")
    axes.set(title="A year's energy, in the whole basin", xlabel="% of years in which it is exceeded", ylabel="GWh")
    axes.set(ylim=(0, None), xlim=(0, 100))
    axes.legend(loc="lower left")
    return as_image(figure)


def front_figure(table: pd.DataFrame, objectives: tuple[str, ...], chosen: dict[str, float], money: str) -> str:
    figure, (axes,) = panels_of(1, height_inches=3.0)
    y, x, *third = objectives
    if third:
        figure.colorbar(
            axes.scatter(table[x], table[y], c=table[third[0]], cmap="viridis"), label=label(third[0], money)
        )
    else:
        axes.plot(table[x], table[y], "o:", label="best trade-offs")
    axes.plot(chosen[x], chosen[y], "^", color=CHOSEN, ms=9, label="the plan")
    axes.set(xlabel=label(x, money), ylabel=label(y, money))
    axes.legend()
    return as_image(figure)


def week_figure(price: Array, water_price: Array, stock_mwh: Array, step_hours: float, week: int, title: str) -> str:
    steps = max(round(168 / step_hours), 1)
    start = min((week - 1) * steps, max(len(price) - steps, 0))
    shown = slice(start, start + steps)
    days = np.arange(len(price[shown]) + 1) * step_hours / 24
    figure, (prices, stock) = panels_of(2)
    prices.stairs(price[shown], days, color=GREY, baseline=None, label="price")
    prices.stairs(water_price[shown], days, color=CHOSEN, baseline=None, lw=1.8, label="water price ψ")
    prices.set(title=f"{title}week {start // steps + 1}", xlabel="Day", ylabel="per MWh")
    prices.legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 0.97))
    stock.plot(days[:-1], stock_mwh[shown], color=WATER)
    stock.set(title="Stock", xlabel="Day", ylabel="MWh")
    return as_image(figure)


def rents_figure(rents: "PlantRents", week: int, title: str = "") -> str:
    return week_figure(rents.price, rents.water_price, rents.stock_mwh, rents.step_hours, week, title or "Prices, ")
