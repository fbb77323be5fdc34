"""The report's chart of one site: its section, its curves, and how it is operated."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from headpond.export.gis.dam_outlines import dammed_m
from headpond.export.gis.styles import CHOSEN, DEEP, WATER
from headpond.export.report.figures import GREEN, GREY, GROUND, as_image, panels_of
from headpond.export.sizes import crest_level_m, reference_mcm
from headpond.export.study import Study
from headpond.units import MCM_PER_M3S_HOUR, MONTH_NAMES, Array


def _months(axes: Axes) -> None:
    axes.set_xticks(np.arange(12) + 0.5, [name[0] for name in MONTH_NAMES])
    axes.set_xlim(0, 12)


def _section(axes: Axes, study: Study, name: str, size_mcm: float) -> None:
    survey, rows = study.surveys[name].survey, study.curves[name].rows
    assert survey.section is not None and rows is not None
    section = survey.section
    ground, along = section.profile.ground_m, section.profile.chainage_m
    level_m, top_m = float(np.interp(size_mcm, rows["volume_mcm"], rows["level_m"])), rows["level_m"].iloc[-1]
    exists = study.sites[name].existing
    crest_m = level_m if exists else crest_level_m(study, name, size_mcm) or level_m
    heights_m = dammed_m(study, name, crest_m)
    dam = np.convolve(heights_m > 0, [1, 1, 1], "same") > 0
    base_m = min(survey.bed_m, rows["level_m"].iloc[0]) - 0.08 * (np.nanmax(ground) - survey.bed_m)
    colour = DEEP if exists else CHOSEN if name in study.built else GREY
    axes.fill_between(along, np.minimum(ground, crest_m), crest_m, where=dam.tolist(), color=colour, alpha=0.6, lw=0)
    axes.fill_between(along, base_m, ground, color=GROUND, lw=0)
    if section.dem_bed_m > section.bed_m + 0.5:
        axes.plot(section.dem.chainage_m, section.dem.ground_m, color="#5c4a32", ls="--", lw=0.8, label="the DEM")
    axes.plot(along, np.where(dam & (ground < level_m), level_m, np.nan), color=DEEP, lw=0.8)
    axes.axhline(top_m, color=GREY, ls=":", lw=1, label="full level" if exists else "highest level")
    axes.set(  # With room for the legend over the crest.
        title="The DEM along the axis" if exists else f"Section: full at {level_m:,.0f} m, crest {crest_m:,.0f}",
        xlabel="Along the axis (m)",
        ylabel="Level (m)",
        ylim=(base_m, max(1.03 * np.nanmax(ground) - 0.03 * base_m, 1.3 * crest_m - 0.3 * base_m)),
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
    axes.set(title="Storage, depth and area", xlabel="Storage (million m³)", ylim=(0, None), xlim=(0, None))
    axes.set_ylabel("Depth at the dam (m)", color=DEEP)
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
    axes.set(
        title="Cost of the dam and land",
        xlabel="Storage (million m³)",
        ylabel=study.money,
        ylim=(0, None),
        xlim=(0, None),
    )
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
    axes.plot(ends, closed(stored.min()), color=WATER, lw=0.9, label="emptiest")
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
    figure, panels = panels_of(3, has_pool + operated, 2.45, left=0.065)
    figure.subplots_adjust(wspace=0.3, right=0.94)
    if has_pool:
        size_mcm = reference_mcm(study, name)[0]
        free = iter(panels[:3])
        if not study.sites[name].declared and study.curves[name].rows is not None:
            _section(next(free), study, name, size_mcm)
        if not study.sites[name].existing:
            _cost(next(free), study, name)
        _curves(next(free), study, name, size_mcm)
        for unused in free:
            unused.remove()
    if operated:
        _operation(panels[-3:], study, name)
    return as_image(figure)
