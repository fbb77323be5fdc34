"""The size at which each site is ranked, drawn and mapped."""

import numpy as np

from headpond.basin.problem import Works
from headpond.costs.site import SiteCurves
from headpond.export.study import Study


def is_completed(study: Study, name: str) -> bool:
    """Whether it is an existing dam whose table ends at its own full level."""
    return name in study.surveys and study.surveys[name].completed


def reference_mcm(study: Study, name: str) -> tuple[float, str]:
    """The size at which a site is ranked and drawn, and what makes it so."""
    curves, alone = study.curves[name], study.alone.get(name)
    if name in study.built:
        return study.built[name].storage_mcm, "the plan"
    if site := study.unbuilt(name):
        return site.works.storage_mcm, "best alone" if alone and alone.is_best else "most plausible"
    if curves.rows is None or not curves.rows["total_cost"].any() or is_completed(study, name):
        return curves.max_mcm, "largest"
    height_m, volume_mcm, cost = (curves.rows[column].to_numpy() for column in ("height_m", "volume_mcm", "total_cost"))
    high_enough = height_m >= min(study.sites[name].min_height_m, height_m.max())
    if (high_enough & (volume_mcm <= curves.safe_mcm)).any():
        high_enough &= volume_mcm <= curves.safe_mcm
    with np.errstate(divide="ignore", invalid="ignore"):
        mcm_per_cost = np.nan_to_num(volume_mcm / cost)
    return float(volume_mcm[high_enough][np.argmax(mcm_per_cost[high_enough])]), "cheapest storage"


def level_m(study: Study, name: str, size_mcm: float) -> float | None:
    """The full level. None where the bed's is not known."""
    curves = study.curves[name]
    return None if curves.bed_m is None else curves.bed_m + float(curves.height(size_mcm))


def crest_level_m(study: Study, name: str, size_mcm: float) -> float | None:
    if (curves := study.curves[name]).bed_m is None:
        return None
    flood_m = float(curves.height(size_mcm)) + (curves.at("surcharge_m", size_mcm) or 0.0)
    return curves.bed_m + flood_m + study.costs.freeboard_m


def mapped_levels(
    curves: dict[str, SiteCurves], built: dict[str, Works] | None
) -> dict[str, tuple[float, float | None]]:
    """Each site's highest level, and its level in the plan. With no plan, every pool is mapped at its highest."""
    levels = {}
    for name, own in curves.items():
        if own.rows is not None and own.bed_m is not None:
            top_m, works = float(own.rows["level_m"].iloc[-1]), built.get(name) if built else None
            rising = own.rows.drop_duplicates("volume_mcm", keep="last")
            planned_m = float(np.interp(works.storage_mcm, rising["volume_mcm"], rising["level_m"])) if works else None
            levels[name] = top_m, top_m if built is None else planned_m
    return levels
