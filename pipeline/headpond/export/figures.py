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
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from headpond.export.labels import label
from headpond.export.sizes import reference_mcm
from headpond.export.study import Study
from headpond.export.styles import CHOSEN, DEEP, WATER
from headpond.units import MCM_PER_M3S_HOUR, MONTH_NAMES, Array

if TYPE_CHECKING:
    from headpond.economics.rents import PlantRents
    from headpond.economics.risk import RiskResult

GROUND, GREEN, GREY = "#b9a589", "#1b7f5c", "#6b7280"
WIDTH_INCHES = 9.6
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


@contextmanager
def drawing() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # The browser draws the text, in its own fonts.
        yield


def as_image(figure: Figure, kind: str = "svg") -> str:
    buffer = io.BytesIO()
    figure.savefig(
        buffer, format=kind, dpi=130, metadata={"Date": None, "Creator": None} if kind == "svg" else {"Software": None}
    )
    return f"data:image/{'svg+xml' if kind == 'svg' else kind};base64,{base64.b64encode(buffer.getvalue()).decode()}"


def _panels(columns: int, rows: int = 1, height_inches: float = 2.6, left: float = 0.07) -> tuple[Figure, list[Axes]]:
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


def _months(axes: Axes) -> None:
    axes.set_xticks(np.arange(12) + 0.5, [name[0] for name in MONTH_NAMES])
    axes.set_xlim(0, 12)


def _section(axes: Axes, study: Study, name: str, size_mcm: float) -> None:
    survey, rows = study.surveys[name].survey, study.curves[name].rows
    assert survey.section is not None and rows is not None
    section = survey.section
    ground, along = section.profile.ground_m, section.profile.chainage_m
    level_m, top_m = float(np.interp(size_mcm, rows["volume_mcm"], rows["level_m"])), rows["level_m"].iloc[-1]
    crest_m, dam = level_m + study.freeboard_m, section.profile.stretch(section.bed_index, level_m + study.freeboard_m)
    dam = slice(max(dam.start - 1, 0), dam.stop + 1)
    base_m = survey.bed_m - 0.08 * (np.nanmax(ground) - survey.bed_m)
    axes.fill_between(
        along[dam],
        np.minimum(ground[dam], crest_m),
        crest_m,
        color=CHOSEN if name in study.built else GREY,
        alpha=0.6,
        lw=0,
    )
    axes.fill_between(along, base_m, ground, color=GROUND, lw=0)
    if section.dem_bed_m > section.bed_m + 0.5:
        axes.plot(section.dem.chainage_m, section.dem.ground_m, color="#5c4a32", ls="--", lw=0.8, label="the DEM")
    axes.axhline(top_m, color=GREY, ls=":", lw=1, label="highest level")
    axes.set(
        title=f"Section, full level {level_m:.0f} m",
        xlabel="Along the axis (m)",
        ylabel="Level (m)",
        ylim=(base_m, None),
        xlim=(0, along[-1]),
    )
    axes.legend(loc="upper center", frameon=True, edgecolor="none")


def _curves(axes: Axes, study: Study, name: str, size_mcm: float) -> None:
    curves = study.curves[name]
    volume = curves.height.samples(0, curves.max_mcm)
    axes.plot(volume, curves.height(volume), color=DEEP)
    if curves.rows is not None and "volume_low_mcm" in curves.rows:
        band = (curves.rows[column] for column in ("height_m", "volume_low_mcm", "volume_high_mcm"))
        axes.fill_betweenx(*band, color=DEEP, alpha=0.15, lw=0, label="80% band")
        axes.legend(loc="lower right")
    axes.plot(size_mcm, curves.height(size_mcm), "o", color=CHOSEN)
    axes.set(title="Head and area", xlabel="Storage (million m³)", ylim=(0, None), xlim=(0, None))
    axes.set_ylabel("Head (m)", color=DEEP)
    area = axes.twinx()
    area.plot(volume, curves.area(volume), color=GREEN, ls="--")
    area.set_ylim(0)
    area.set_ylabel("Area (km², dashed)", color=GREEN)
    area.spines["right"].set_visible(True)


def _cost(axes: Axes, study: Study, name: str) -> None:
    curves = study.curves[name]
    assert curves.cost_fit is not None
    volume = np.linspace(0, curves.max_mcm, 60)
    if curves.rows is not None:
        axes.plot(curves.rows["volume_mcm"], curves.rows["total_cost"], ".", ms=3, color=GREY, label="table")
    error = next((f"fit, RMSE {fit['rmse']:.2g}" for fit in curves.fits if fit["quantity"] == "total_cost"), "as given")
    axes.plot(volume, curves.cost_fit(volume), color=CHOSEN, lw=1.2, label=error)
    axes.set(title="Cost", xlabel="Storage (million m³)", ylabel=study.money, ylim=(0, None), xlim=(0, None))
    axes.legend()


def _rule_curves(axes: Axes, rules: pd.DataFrame, months: pd.DataFrame) -> None:
    """The rule's levels over the storages that it gives. All are at a month's end."""
    ends, stored = np.arange(13), months.groupby("month")["storage_mcm"]

    def closed(values: pd.Series) -> Array:
        return np.asarray(values.to_numpy()[ends - 1])

    axes.fill_between(
        ends,
        closed(stored.quantile(0.1)),
        closed(stored.quantile(0.9)),
        color=WATER,
        alpha=0.3,
        lw=0,
        label="8 years in 10",
    )
    axes.plot(ends, closed(stored.min()), color=WATER, lw=0.9, label="lowest")
    axes.plot(ends, closed(rules["guide_mcm"]), color=DEEP, lw=1.3, label="guide")
    if (rules["top_mcm"] < rules["full_mcm"] * 0.999).any():
        axes.plot(ends, closed(rules["top_mcm"]), color=CHOSEN, lw=1, ls="--", label="flood pool")
    if (rules["reserve_mcm"] > rules["floor_mcm"] * 1.001).any():
        axes.plot(ends, closed(rules["reserve_mcm"]), color=GREEN, lw=1, ls="--", label="reserve")
    axes.axhspan(0, rules["floor_mcm"].iloc[0], color=GREY, alpha=0.2, lw=0)
    axes.set(title="Storage and its rule", ylabel="million m³", ylim=(0, 1.4 * rules["full_mcm"].iloc[0]))
    axes.legend(ncols=3, loc="upper center", columnspacing=0.8, handlelength=1, borderaxespad=0, labelspacing=0.2)


def _operation(panels: list[Axes], study: Study, name: str) -> None:
    """As the simulator runs it."""
    assert study.operated is not None
    rules, months = (
        table[table["site_id"] == name] for table in map(study.operated.tables.__getitem__, ("rules", "simulation"))
    )
    (storage, flows, energy), sums = panels, months.drop(columns="site_id").groupby("month").sum()
    for column, colour in (("inflow", GREY), ("turbine", WATER), ("spill", CHOSEN), ("irrigation", GREEN)):
        if sums[f"{column}_mcm"].any():
            flow_m3s = sums[f"{column}_mcm"] / sums["hours"] / MCM_PER_M3S_HOUR
            flows.stairs(
                flow_m3s,
                label={"turbine": "turbines", "spill": "other release"}.get(column, column),
                color=colour,
                baseline=None,
                lw=1.3,
            )
    flows.set(title="Mean flows", ylabel="m³/s", ylim=(0, flows.get_ylim()[1] * 1.35))
    if flows.patches:
        flows.legend(ncols=2, loc="upper center", columnspacing=0.8, handlelength=1, borderaxespad=0, labelspacing=0.2)
    energy.bar(np.arange(12) + 0.5, sums["energy_gwh"] * 12 / len(months), color="#f4a300")
    energy.set(title="Mean energy", ylabel="GWh")
    for axes in panels:
        _months(axes)
    if study.built[name].storage_mcm:
        _rule_curves(storage, rules, months)
    else:
        storage.remove()
    if not study.built[name].power_mw:
        energy.remove()


def site_figure(study: Study, name: str) -> str | None:
    has_pool, operated = study.curves[name].max_mcm > 0, name in study.built
    if not has_pool and not operated:
        return None
    figure, panels = _panels(3, has_pool + operated, 2.45, left=0.065)
    figure.subplots_adjust(wspace=0.3, right=0.94)
    if has_pool:
        size_mcm = reference_mcm(study, name)[0]
        free = iter(panels[:3])
        if not study.sites[name].declared:
            _section(next(free), study, name, size_mcm)
        if not study.sites[name].existing:
            _cost(next(free), study, name)
        _curves(next(free), study, name, size_mcm)
        for unused in free:
            unused.remove()
    if operated:
        _operation(panels[-3:], study, name)
    return as_image(figure)


def risk_figure(risk: "RiskResult", estimate: float, money: str) -> str:
    figure, (spread, tornado) = _panels(2)
    figure.subplots_adjust(wspace=0.45)
    counts, edges = np.histogram(risk.npv, 50, tuple(np.percentile(risk.npv, [0.5, 99.5]) + np.array([-1e-9, 1e-9])))
    spread.bar(
        edges[:-1],
        100 * counts / len(risk.npv),
        np.diff(edges),
        align="edge",
        color=[CHOSEN if e < 0 else WATER for e in edges[1:]],
    )
    spread.set(title="Net present value across the futures", xlabel=money, ylabel="% of futures")
    rows = risk.tornado.iloc[np.argsort(abs(risk.tornado["npv_at_high"] - risk.tornado["npv_at_low"]))]
    names = {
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
    figure, (axes,) = _panels(1, height_inches=1.1 + 0.2 * len(rows), left=0.04 + 0.0068 * max(map(len, names)))
    axes.barh(
        range(len(rows)),
        rows["objective"],
        color=[DEEP if name == "base" else WATER for name in names],
        tick_label=names,
    )
    axes.set(title="Net benefit by scenario", xlabel=unit)
    return as_image(figure)


def yield_figure(table: pd.DataFrame, exceeded_gwh: Array, foreseen_gwh: float) -> str:
    """`exceeded_gwh` is for each per cent of the years, from 1."""
    figure, panels = _panels(1 + bool(exceeded_gwh.any()))
    sites = list(table.groupby("site_id", sort=False))[:8]
    lines = [panels[0].plot(rows["active_storage_mcm"], rows["yield_m3s"])[0] for _, rows in sites]
    panels[0].set(
        title="Storage and yield, before evaporation",
        xlabel="Active storage (million m³)",
        ylabel="Steady yield (m³/s)",
    )
    panels[0].legend(lines, [name for name, _ in sites], ncols=2, loc="lower right", frameon=True, edgecolor="none")
    if exceeded_gwh.any():
        panels[1].plot(np.arange(len(exceeded_gwh)) + 1, exceeded_gwh, label="as operated")
        panels[1].axhline(foreseen_gwh, color=CHOSEN, ls="--", lw=1, label="the optimiser's mean, with foresight")
        panels[1].set(
            title="A year's energy", xlabel="% of years in which it is exceeded", ylabel="GWh", ylim=(0, None)
        )
        panels[1].legend(loc="lower left")
    return as_image(figure)


def front_figure(table: pd.DataFrame, objectives: tuple[str, ...], chosen: dict[str, float], money: str) -> str:
    figure, (axes,) = _panels(1, height_inches=3.0)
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
    figure, (prices, stock) = _panels(2)
    prices.stairs(price[shown], days, color=GREY, baseline=None, label="price")
    prices.stairs(water_price[shown], days, color=CHOSEN, baseline=None, lw=1.8, label="water price ψ")
    prices.set(title=f"{title}week {start // steps + 1}", xlabel="Day", ylabel="per MWh")
    prices.legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 0.97))
    stock.plot(days[:-1], stock_mwh[shown], color=WATER)
    stock.set(title="Stock", xlabel="Day", ylabel="MWh")
    return as_image(figure)


def rents_figure(rents: "PlantRents", week: int, title: str = "") -> str:
    return week_figure(rents.price, rents.water_price, rents.stock_mwh, rents.step_hours, week, title or "Prices, ")
