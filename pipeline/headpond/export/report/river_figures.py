"""The report's charts of the hydrology: the record, flow-duration curves, and storage against yield."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from headpond.export.gis.styles import CHOSEN, DEEP, WATER
from headpond.export.report.figures import WIDTH_INCHES, as_image, shortened
from headpond.export.study import Study
from headpond.export.tables.results import Results
from headpond.studies.site_flows import SiteFlow
from headpond.units import MONTH_NAMES

_MOST_CURVES = 6


def _record(axes: Axes, name: str, flow: SiteFlow, source: str) -> None:
    by_year = flow.m3s.reshape(-1, 12)
    if flow.is_record:
        times = flow.year + flow.month / 12
        axes.plot(times + 1 / 24, flow.m3s, color=WATER, lw=0.7, label="each month")
        for number, (start, mean) in enumerate(zip(times[::12], by_year.mean(axis=1), strict=True)):
            axes.plot([start, start + 1], [mean, mean], color=DEEP, lw=1.8, label="each year" * (number == 0))
        axes.set(title=f"Natural flow at {shortened(name)}, from {source}", xlim=(times[0], times[-1] + 1 / 12))
        axes.locator_params("x", integer=True)
    else:
        months, order = np.arange(12), np.argsort(flow.month[:12])
        low, high = np.percentile(by_year[:, order], [10, 90], axis=0)
        axes.fill_between(months, low, high, color=WATER, alpha=0.25, lw=0, label="8 synthetic years in 10")
        axes.plot(months, by_year.mean(axis=0)[order], color=DEEP, label="each month's mean")
        axes.set_xticks(months, MONTH_NAMES)
        axes.set(title=f"Natural flow at {shortened(name)}: synthetic years stand in for a record", xlim=(0, 11))
    axes.axhline(flow.mean_m3s, color=CHOSEN, lw=0.9, ls="--", label=f"mean, {flow.mean_m3s:.3g} m³/s")
    axes.set(ylabel="m³/s", ylim=(0, 1.15 * axes.get_ylim()[1]))
    axes.legend(ncols=3, loc="upper right", borderaxespad=0)


def on_log_scale(axes: Axes) -> None:
    axes.set_yscale("log")
    axes.yaxis.set(major_formatter=FuncFormatter(lambda m3s, _: f"{m3s:g}"), minor_formatter=NullFormatter())
    low, high = axes.get_ylim()
    steps = (1, 2, 5) if high < 300 * low else (1,)
    ticks = np.outer(10.0 ** np.arange(-4, 7), steps if high > 3 * low else np.arange(1, 10)).ravel()
    axes.set_yticks(ticks[(ticks >= low) & (ticks <= high)])


def _durations(axes: Axes, results: Results, names: list[str]) -> None:
    flows, plan, lines = results.study.flows, results.tables["plan"].set_index("site_id"), []
    for index, name in enumerate(names):
        m3s, percent = flows[name].exceeded_m3s, np.arange(1, 100)
        lines += axes.plot(percent, m3s, color=f"C{index}")
        if m3s[-1] <= (design_m3s := plan["design_flow_m3s"][name]) <= m3s[0]:
            axes.plot(np.interp(-design_m3s, -m3s, percent), design_m3s, "o", color=f"C{index}", mec="white")
    step = "days" if all(flows[name].has_days for name in names) else "months"
    axes.set(
        title=f"Flow duration, by {step}", xlabel="% of the time that it is exceeded", ylabel="m³/s", xlim=(0, 100)
    )
    if min(flows[name].exceeded_m3s[-1] for name in names) > 0:
        on_log_scale(axes)
    axes.legend(lines, [shortened(name) for name in names], loc="upper right", ncols=1 + (len(names) > 3))


def _yields(axes: Axes, study: Study, table: pd.DataFrame, names: list[str]) -> None:
    assert study.figures is not None
    widest_mcm, highest_m3s, lines = 0.0, 0.0, {}
    for index, name in enumerate(names):
        if (rows := table[table["site_id"] == name].dropna()).empty:
            continue
        mcm, m3s, dam = rows["active_storage_mcm"], rows["yield_m3s"], study.figures.basin.dams[name]
        [lines[shortened(name)]] = axes.plot(mcm, m3s, color=f"C{index}")
        size_mcm = study.built[name].storage_mcm if name in study.built else dam.max_mcm / 2
        active_mcm = size_mcm - float(dam.floor_mcm(size_mcm))
        if name in study.built:
            axes.plot(active_mcm, np.interp(active_mcm, mcm, m3s), "o", color=f"C{index}", mec="white", clip_on=False)
        widest_mcm = max(widest_mcm, 2 * active_mcm, float(np.interp(0.5, rows["share_of_mean_flow"], mcm)))
        highest_m3s = max(highest_m3s, float(m3s.max()))
    axes.set(title="Storage and steady yield", xlabel="Active storage (million m³)", ylabel="m³/s")
    axes.set(xlim=(0, widest_mcm or None), ylim=(0, 1.2 * highest_m3s or None))
    axes.legend(list(lines.values()), list(lines), loc="upper left", ncols=1 + (len(lines) > 2))


def hydrology_figure(results: Results, shown: list[str]) -> str | None:
    """Of the sites shown, those with the largest flows."""
    study = results.study
    names = sorted((name for name in shown if name in study.flows), key=lambda name: -study.flows[name].mean_m3s)
    if not (names := [name for name in names[:_MOST_CURVES] if study.flows[name].mean_m3s > 0]):
        return None
    figure = Figure((WIDTH_INCHES, 5.4))
    figure.subplots_adjust(left=0.07, right=0.985, top=0.94, bottom=0.09, wspace=0.18, hspace=0.36)
    panels = figure.subplot_mosaic("aa;bc")
    is_modelled = study.runoff or (study.weather_readings and study.natural and not study.natural.gauges)
    _record(panels["a"], names[0], study.flows[names[0]], "the runoff model" if is_modelled else "the record")
    _durations(panels["b"], results, names)
    if "storage_yield" in results.tables and set(names) & set(results.tables["storage_yield"]["site_id"]):
        _yields(panels["c"], study, results.tables["storage_yield"], names)
    else:
        panels["c"].remove()
    return as_image(figure)
