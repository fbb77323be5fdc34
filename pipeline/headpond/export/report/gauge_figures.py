"""The report's chart of each gauge: its record, what was filled, and the runoff model against it."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from headpond.export.gis.styles import CHOSEN, DEEP
from headpond.export.report.figures import GREY, WIDTH_INCHES, as_image, shortened
from headpond.export.report.river_figures import on_log_scale
from headpond.hydrology.natural.from_gauges import Gauged

_MOST_GAUGES = 6
_FILLED = "#f4a300"


def _with_dates(axes: Axes, title: str, days: pd.DatetimeIndex) -> None:
    locator = AutoDateLocator(minticks=4, maxticks=9)
    axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator, show_offset=False))
    axes.set(title=title, ylabel="m³/s", xlim=(days[0], days[-1]), ylim=(0, 1.2 * axes.get_ylim()[1]))
    axes.legend(ncols=3, loc="upper right", borderaxespad=0)


def _months(axes: Axes, gauge: Gauged) -> None:
    m3s = gauge.completed.m3s.resample("MS").mean()
    m3s = m3s.loc[m3s.first_valid_index() : m3s.last_valid_index()]
    is_filled = gauge.is_filled.resample("MS").mean().reindex(m3s.index) > 0.5
    if not is_filled.all():
        axes.plot(m3s.mask(is_filled), color=DEEP, lw=0.8, label="measured")
    if is_filled.any():
        axes.plot(m3s.where(is_filled), color=_FILLED, lw=0.8, marker=".", ms=1.5, label="filled")
    if gauge.fit and gauge.fit.unseen_m3s is not None:
        simulated_m3s = gauge.fit.unseen_m3s.resample("MS").mean()
        axes.plot(simulated_m3s, color=CHOSEN, lw=0.7, label="simulated, in years that it was not fitted to")
    _with_dates(axes, f"Monthly flows at {shortened(gauge.record.name)}", m3s.index)


def _days(axes: Axes, pairs: pd.DataFrame) -> None:
    """The last year, so that none is picked for its looks."""
    shown = pairs.asfreq("D").iloc[-365:]
    axes.plot(shown["measured"], color=DEEP, lw=0.8, label="measured")
    axes.plot(shown["simulated"], color=CHOSEN, lw=0.8, label="simulated")
    _with_dates(axes, f"The last year of the test, to {shown.index[-1]:%B %Y}", shown.index)


def _durations(axes: Axes, pairs: pd.DataFrame, step: str) -> None:
    percent = np.linspace(0.5, 99.5, 199)
    curves = {name: np.percentile(m3s, 100 - percent) for name, m3s in pairs.items()}
    for (name, m3s), colour in zip(curves.items(), (DEEP, CHOSEN), strict=True):
        axes.plot(percent, m3s, color=colour, label=name)
    axes.set(title=f"Flow duration in the test, by {step}", xlabel="% of the time that it is exceeded", xlim=(0, 100))
    axes.grid(color=GREY, alpha=0.15)
    if min(m3s.min() for m3s in curves.values()) > 0:
        on_log_scale(axes)
    axes.legend(loc="upper right")


def _gauge_figure(gauge: Gauged) -> str:
    unseen_m3s = gauge.fit.unseen_m3s if gauge.fit else None
    if unseen_m3s is None:
        figure = Figure((WIDTH_INCHES, 2.4))
        figure.subplots_adjust(left=0.07, right=0.985, top=0.88, bottom=0.12)
        _months(figure.subplots(), gauge)
        return as_image(figure)
    figure = Figure((WIDTH_INCHES, 5.0))
    figure.subplots_adjust(left=0.07, right=0.985, top=0.94, bottom=0.09, wspace=0.25, hspace=0.32)
    panels = figure.subplot_mosaic("aaa;bbc")
    pairs = pd.DataFrame({"measured": gauge.record.m3s, "simulated": unseen_m3s}).dropna()
    _months(panels["a"], gauge)
    _days(panels["b"], pairs)
    if gauge.record.has_days:
        _durations(panels["c"], pairs, "days")
    else:
        _durations(panels["c"], pairs.resample("MS").mean().dropna(), "months")
    return as_image(figure)


def gauge_figures(gauges: list[Gauged]) -> list[str]:
    """Of the largest gauges that are filled or modelled. Any other is its sites' own record, which is shown already."""
    shown = [gauge for gauge in gauges if gauge.fit or gauge.is_filled.any()]
    return [_gauge_figure(gauge) for gauge in sorted(shown, key=lambda gauge: -gauge.record.km2)[:_MOST_GAUGES]]
