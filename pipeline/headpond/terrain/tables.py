"""The tables stage: area, storage, crest, fill and what is flooded, by level."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from headpond.terrain.impacts import first_touch, flooded_by_level, shapes_in
from headpond.terrain.profile import Profile
from headpond.terrain.shapes import DamShape, ImpactLayers
from headpond.terrain.survey import Survey
from headpond.units import Array

RCC_EXPONENT = 1.8


@dataclass(frozen=True)
class SiteTable:
    """A survey, without its bulky pool, and its table. A site with a fault has no rows."""

    survey: Survey
    rows: pd.DataFrame | None = None


def _levels(bed_m: float, top_m: float, step_m: float, extra_m: float | None) -> Array:
    """The bed, every whole step above it, and the top."""
    steps = np.round(np.arange(np.floor(bed_m / step_m), np.ceil(top_m / step_m) + 1) * step_m, 6)
    inner = np.unique(np.r_[steps, [] if extra_m is None else extra_m])
    return np.r_[bed_m, inner[(inner > bed_m + 1e-3) & (inner < top_m - 1e-3)], top_m]


def dam_heights(profile: Profile, reaches_m: Array, levels_m: Array, above_m: float) -> tuple[Array, Array]:
    """By level, the dam's height at each sample, and its length, for a crest some way above the water.

    A hollow in the profile needs a dam only once the pool reaches it.
    """
    depth = np.nan_to_num(levels_m[:, None] + above_m - profile.ground_m, nan=-np.inf)
    hollow = np.cumsum(depth.ravel() <= 0).reshape(depth.shape) + np.arange(len(levels_m))[:, None]
    needed = np.isin(hollow, hollow[(depth > 0) & (reaches_m < levels_m[:, None])]) & (depth > 0)
    high, low = np.maximum(depth[:, 1:], depth[:, :-1]), np.minimum(depth[:, 1:], depth[:, :-1])
    with np.errstate(invalid="ignore", divide="ignore"):
        covered = np.where(low >= 0, 1, high / (high - low))
    length = np.where(needed[:, 1:] | needed[:, :-1], covered, 0) @ np.diff(profile.chainage_m)
    return np.where(needed, depth, 0), length


def _along(values: Array, profile: Profile) -> Array:
    lengths = np.diff(profile.chainage_m) * ~np.isnan(np.diff(profile.ground_m))
    return np.asarray((values[:, 1:] + values[:, :-1]) / 2 @ lengths)


def tabulate(
    survey: Survey,
    step_m: float = 1.0,
    shape: DamShape = DamShape(),  # noqa: B008
    layers: ImpactLayers = ImpactLayers(),  # noqa: B008
    extra_level_m: float | None = None,
) -> SiteTable:
    pool, profile, limit, reaches_m = survey.pool, survey.profile, survey.limit, survey.reaches_m
    survey = replace(survey, pool=None)
    if pool is None or profile is None or limit is None or reaches_m is None:
        return SiteTable(survey)
    touch = first_touch(pool, shapes_in(layers.protected, "Polygon", pool.frame.crs)) if layers.protected else None
    if touch and touch.level_m < limit.level_m:
        survey = replace(survey, limit=(limit := touch))
        if touch.level_m <= max(pool.joins_m.min(), survey.bed_m + 0.5):
            return SiteTable(replace(survey, status="protected", notes=("Any pool here enters a protected area.",)))
    levels_m = _levels(survey.bed_m, limit.level_m, step_m, extra_level_m)
    area_m2, volume_m3 = pool.area_and_volume(levels_m)
    height, crest_m = dam_heights(profile, reaches_m, levels_m, shape.freeboard_m)
    columns = {
        "level_m": levels_m,
        "height_m": levels_m - survey.bed_m,
        "area_km2": area_m2 / 1e6,
        "volume_mcm": volume_m3 / 1e6,
        "crest_length_m": crest_m,
        "fill_m3": _along(height * (shape.crest_width_m + shape.side_slope * height), profile),
        "valley_width_m": dam_heights(profile, reaches_m, levels_m, 0.0)[1],
        "rcc_size": _along(height**RCC_EXPONENT, profile),
    }
    flooded = flooded_by_level(pool, levels_m, layers.land_cover, layers.population, layers.buildings, layers.roads)
    return SiteTable(survey, pd.DataFrame(columns | flooded))
