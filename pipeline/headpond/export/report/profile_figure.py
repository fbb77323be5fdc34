"""The report's long profiles: each river's bed, with the dams, pools and diversions on it."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from headpond.export.gis.styles import BYPASSED, CHOSEN, DEEP, WATER
from headpond.export.report.figures import GREY, GROUND, HALO, as_image, panels_of, shortened
from headpond.export.sizes import crest_level_m, reference_mcm
from headpond.export.study import Study
from headpond.terrain.pools.patch import Landscape
from headpond.terrain.siting.waterways import river_below, river_point, river_xy
from headpond.units import Array

_MOST_RIVERS, _MOST_LABELS, _MOST_CIRCLES = 4, 30, 40
_MARGIN, _LEAST_MARGIN_KM = 0.15, 0.6  # Of the cascade's length, at each end.


@dataclass(frozen=True)
class Cascade:
    """One river, from upstream. `sites_km` has the distance of each axis on it."""

    km: Array
    bed_m: Array
    sites_km: dict[str, float]


def _stem(land: Landscape, point: int) -> Array:
    """From the source of its largest stream to the DEM's edge."""
    above, source = land.rivers.points["above"], point
    while above[source] >= 0:
        source = int(above[source])
    return river_below(land.rivers.points, source)


def cascades(study: Study, land: Landscape, shown: list[str]) -> list[Cascade]:
    """The rivers that pass most of the sites shown, each through at least one that no other has."""
    points = {
        name: river_point(table.survey, land.drainage)
        for name, table in study.surveys.items()
        if name in study.curves and table.survey.section and study.curves[name].bed_m is not None
    }
    stems, found = {name: _stem(land, points[name]) for name in shown if name in points}, list[Cascade]()
    passed = {name: {other for other in stems if points[other] in stem} for name, stem in stems.items()}
    waiting = list(stems)
    while waiting and len(found) < _MOST_RIVERS:
        name = max(waiting, key=lambda name: len(passed[name] & set(waiting)))
        stem, waiting = stems[name], [other for other in waiting if other not in passed[name] and other != name]
        km = np.r_[0, np.cumsum(np.hypot(*np.diff(river_xy(land, stem), axis=0).T))] / 1000
        place = dict(zip(stem.tolist(), km.tolist(), strict=True))
        bed_m = np.fmin.accumulate(np.fmax(*(land.rivers.points[column][stem] for column in ("bed_m", "tailwater_m"))))
        found.append(Cascade(km, bed_m, {site: place[point] for site, point in points.items() if point in place}))
    return found


def _draw_site(axes: Axes, study: Study, river: Cascade, name: str) -> tuple[float, float, float]:
    """Returns the first and last km of its works and pool, and their top."""
    curves, km, size_mcm = study.curves[name], river.sites_km[name], reference_mcm(study, name)[0]
    assert curves.bed_m is not None
    level_m, exists = curves.bed_m + float(curves.height(size_mcm)), study.sites[name].existing
    top_m = level_m if exists else crest_level_m(study, name, size_mcm) or level_m
    colour, bed_m = DEEP if exists else CHOSEN if name in study.built else GREY, curves.bed_m + curves.below_bed_m
    wet = (river.km < km) & (river.bed_m <= level_m + exists)
    first_km = float(river.km[wet].min(initial=km))
    along_km = np.r_[first_km, river.km[wet], km]
    floor_m = np.r_[level_m, np.minimum(river.bed_m[wet], level_m), bed_m]
    if exists:  # The DEM shows its lake as ground.
        floor_m = np.minimum(floor_m, np.interp(along_km, [first_km, km], [level_m, bed_m]))
    axes.fill_between(along_km, floor_m, level_m, color=WATER, alpha=0.75 if colour != GREY else 0.3, lw=0, zorder=3)
    axes.plot([km, km], [bed_m, top_m], color=colour, lw=3, solid_capstyle="butt", zorder=5)
    diversion, last_km = curves.setting.diversion, km
    if diversion and (name not in study.built or study.built[name].power_mw):
        last_km = km + diversion.reach.length / 1000
        dry = (river.km >= km) & (river.km <= last_km)
        axes.plot(river.km[dry], river.bed_m[dry], color=BYPASSED, lw=2, zorder=4)
        axes.plot(
            [km, km + 0.85 * (last_km - km), last_km], [bed_m, bed_m, diversion.tailwater_m], "--", color=colour, lw=1
        )
        axes.plot(last_km, diversion.tailwater_m, "s", color=colour, mec="white", ms=6, zorder=5)
    return first_km, last_km, top_m


def _draw_river(axes: Axes, study: Study, river: Cascade, shown: list[str]) -> None:
    drawn = [
        name for name in sorted(river.sites_km, key=river.sites_km.__getitem__) if name in study.built or name in shown
    ]
    first_km, last_km, top_m = np.array([_draw_site(axes, study, river, name) for name in drawn]).T
    margin_km = max(_MARGIN * (last_km.max() - first_km.min()), _LEAST_MARGIN_KM)
    left_km, right_km = max(first_km.min() - margin_km, 0), min(last_km.max() + margin_km, river.km[-1])
    low_m = float(np.interp(right_km, river.km, river.bed_m))
    low_m = min(low_m, *(study.curves[name].bed_m or low_m for name in drawn))
    span_m = max(top_m.max() - low_m, 5.0)
    axes.fill_between(river.km, low_m - span_m, river.bed_m, color=GROUND, lw=0)
    others = [km for name, km in river.sites_km.items() if name not in drawn and left_km < km < right_km]
    others = others if len(others) <= _MOST_CIRCLES else []
    axes.plot(others, np.interp(others, river.km, river.bed_m), "o", mfc="white", mec=GREY, ms=4.5, zorder=4)
    labelled_km = -np.inf
    for name, level_m in zip(drawn, top_m, strict=True):
        if (km := river.sites_km[name]) - labelled_km > (right_km - left_km) / _MOST_LABELS:
            text, labelled_km = shortened(name) + " (exists)" * study.sites[name].existing, km
            turn = {"rotation": 35, "rotation_mode": "anchor"} if len(drawn) > 3 else {"ha": "center"}
            axes.annotate(text, (km, level_m), (0, 4), textcoords="offset points", path_effects=HALO, zorder=6, **turn)
    ceiling_m = top_m.max() + span_m * (0.6 if len(drawn) > 3 else 0.25)
    axes.set(xlim=(left_km, right_km), ylim=(low_m - 0.08 * span_m, ceiling_m), ylabel="Level (m)")
    axes.set_xlabel("From the source (km)", labelpad=1)


def profile_figure(study: Study, land: Landscape, shown: list[str]) -> str | None:
    if not (rivers := cascades(study, land, shown)):
        return None
    figure, panels = panels_of(1, len(rivers), 3.0 if len(rivers) == 1 else 2.2)
    figure.subplots_adjust(hspace=0.32, top=0.98)
    for axes, river in zip(panels, rivers, strict=True):
        _draw_river(axes, study, river, shown)
    return as_image(figure)
