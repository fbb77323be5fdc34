"""The report's charts of the design flood's frequency curve, and of the debt cover."""

import numpy as np
from matplotlib.axes import Axes

from headpond.economics.financing import Financed
from headpond.export.gis.styles import CHOSEN, DEEP, WATER
from headpond.export.report.figures import GREY, as_image, panels_of, shortened
from headpond.export.study import Study
from headpond.export.tables.floods import floods_of
from headpond.hydrology.floods.design import DesignFlood
from headpond.units import Array

_MOST_CURVES = 2
_TICKS = 2, 5, 10, 25, 100, 1000, 10_000


def _variate(return_years: Array | float) -> Array:
    """Gumbel's, on which his distribution is a straight line."""
    return np.asarray(-np.log(-np.log(1 - 1 / return_years)))


def _frequency(axes: Axes, name: str, flood: DesignFlood, envelope_k: float) -> None:
    """At the site. The peaks are at Gringorten's plotting positions."""
    record = flood.record
    assert record is not None
    years = np.geomspace(2, max(flood.return_years or 0, 1000), 14)
    fitted_m3s = np.array([record.flood_m3s(period, envelope_k, flood.km2) for period in years.tolist()])
    low, high = np.array([record.band(period, envelope_k, flood.km2) for period in years.tolist()]).T
    axes.fill_between(
        _variate(years), low * fitted_m3s, high * fitted_m3s, color=WATER, alpha=0.2, lw=0, label="80% band"
    )
    axes.plot(_variate(years), fitted_m3s, color=DEEP, label="fit" if record.is_long else "weighed with the envelope")
    peaks_m3s = [record.moved_m3s(peak, flood.km2) for peak in np.sort(record.peaks_m3s)[::-1].tolist()]
    periods = (len(peaks_m3s) + 0.12) / (np.arange(len(peaks_m3s)) + 0.56)
    peaks = "estimated " * bool(record.error) + "annual peaks"
    peaks += ", moved to the site" * (not np.isclose(record.km2, flood.km2) or record.raised_by > 1)
    axes.plot(_variate(periods), peaks_m3s, "o", ms=3.5, color="black", label=peaks)
    axes.axhline(flood.peak_m3s, color=CHOSEN, ls="--", lw=1, label="design flood")
    ticks = [period for period in _TICKS if period <= years[-1] * 1.001]
    axes.set_xticks(_variate(np.array(ticks)), [f"{period:,}" for period in ticks])
    axes.set(title=f"Flood frequency at {shortened(name)}", xlabel="Return period (years)", ylabel="Peak (m³/s)")
    axes.set_ylim(0, 1.3 * max(flood.peak_m3s, float((high * fitted_m3s).max())))
    axes.legend(loc="upper left", ncols=2)


def frequency_figure(study: Study, names: list[str]) -> str | None:
    """For the first of these dams that rests on each record."""
    floods, shown = floods_of(study), dict[tuple[float, ...], str]()
    for name in names:
        if name in floods and (record := floods[name].record):
            shown.setdefault(tuple(record.peaks_m3s), name)
    if not shown:
        return None
    figure, panels = panels_of(min(len(shown), _MOST_CURVES), height_inches=3.0)
    for axes, name in zip(panels, shown.values(), strict=False):
        _frequency(axes, name, floods[name], study.costs.spillway_flood.envelope_k)
    return as_image(figure)


def cover_figure(financed: Financed, money: str) -> str:
    years, config = financed.years, financed.config
    figure, (cash, cover) = panels_of(2)
    shown = years[(years["year"] > 0) & (years["year"] <= config.tenor_years + 2)]
    cash.bar(shown["year"], shown["interest"], color=GREY, label="interest")
    cash.bar(shown["year"], shown["repayment"], bottom=shown["interest"], color=WATER, label="repayment")
    cash.plot(shown["year"], shown["cash_for_debt"], color=CHOSEN, marker=".", label="cash for debt")
    cash.set(title="Debt service, and the cash that meets it", xlabel="Year of operation", ylabel=money)
    cover.plot(shown["year"], shown["dscr"], color=DEEP, marker=".", label="mean energy")
    if shown["dscr_p90"].notna().any():
        cover.plot(shown["year"], shown["dscr_p90"], color=WATER, marker=".", label="P90 energy")
    cover.axhline(config.least_dscr, color=CHOSEN, ls="--", lw=1, label="asked for")
    cover.set(title="Debt cover", xlabel="Year of operation")
    for axes in (cash, cover):
        bottom, top = axes.get_ylim()
        axes.set_ylim(min(bottom, 0), 1.2 * top)
        axes.locator_params("x", integer=True)
        axes.legend(ncols=3, loc="upper left", borderaxespad=0)
    return as_image(figure)
