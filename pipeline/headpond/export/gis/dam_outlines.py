"""A chosen dam in plan: its crest, and the ground that its body covers."""

from dataclasses import dataclass

import numpy as np
import shapely

from headpond.costs.body import RCC_CREST_M, RCC_SLOPE
from headpond.costs.dam import weir_base_m
from headpond.export.gis.rasters import as_multipolygon
from headpond.export.sizes import crest_level_m
from headpond.export.study import Study
from headpond.terrain.pools.profile import Profile
from headpond.terrain.pools.tables import dam_heights
from headpond.units import Array


@dataclass(frozen=True)
class Outline:
    crest: shapely.MultiLineString
    footprint: shapely.MultiPolygon
    crest_level_m: float
    height_m: float  # From the river bed to the crest.


def dammed_m(study: Study, name: str, crest_m: float) -> Array:
    """The dam's height at each sample of the axis, saddle dams included."""
    survey, freeboard_m = study.surveys[name].survey, study.costs.freeboard_m
    assert survey.section is not None
    profile = survey.section.profile
    if survey.reaches_m is not None:
        return np.asarray(dam_heights(profile, survey.reaches_m, np.array([crest_m - freeboard_m]), freeboard_m)[0][0])
    heights_m, stretch = np.zeros(len(profile.xy)), profile.stretch(survey.section.bed_index, crest_m)
    heights_m[stretch] = np.maximum(crest_m - profile.ground_m[stretch], 0)
    return heights_m


def _stretches(profile: Profile, heights_m: Array, crest_m: float) -> list[Array]:
    """Each part of the dam as rows of x, y, chainage and height, out to where its crest meets the ground."""
    samples = np.column_stack([profile.xy, profile.chainage_m, crest_m - profile.ground_m])
    edges, parts = np.flatnonzero(np.diff(np.r_[0, heights_m > 0, 0])), []
    for first, stop in edges.reshape(-1, 2):
        ends = []
        for inner, outer in ((first, first - 1), (stop - 1, stop)):
            meets = 0 <= outer < len(samples) and samples[outer, 3] < 0
            share = samples[inner, 3] / (samples[inner, 3] - samples[outer, 3]) if meets else 0
            ends.append([samples[inner] + share * (samples[outer] - samples[inner])] if meets else [])
        if len(rows := [*ends[0], *samples[first:stop], *ends[1]]) > 1:
            parts.append(np.array(rows))
    return parts


def _covered(xy: Array, left_m: Array, right_m: Array) -> list[shapely.Geometry]:
    along = np.gradient(xy, axis=0)
    to_left = along[:, ::-1] * (-1, 1) / np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    left, right = xy + to_left * left_m[:, None], xy - to_left * right_m[:, None]
    return list(shapely.convex_hull(shapely.multipoints(np.stack([left[:-1], left[1:], right[1:], right[:-1]], 1))))


def dam_outline(study: Study, name: str, shoreline: shapely.Geometry | None) -> Outline | None:
    """As the estimate has it, so the ground is taken as level across the dam. None where no section is known."""
    site, size_mcm, costs = study.sites[name], study.built[name].storage_mcm, study.costs
    section = study.surveys[name].survey.section if name in study.surveys else None
    if section is None or site.existing or (crest_m := crest_level_m(study, name, size_mcm)) is None:
        return None
    parts, pieces = _stretches(section.profile, dammed_m(study, name, crest_m), crest_m), []
    weir = study.curves[name].is_weir(size_mcm)
    for part in parts:
        xy, chainage_m, height_m = part[:, :2], part[:, 2], np.maximum(part[:, 3], 0)
        half_m = costs.crest_width_m / 2 + costs.side_slope * height_m
        if weir:
            width_m = study.curves[name].at("spillway_width_m", size_mcm) or 0.0
            on_sill = np.abs(chainage_m - section.profile.chainage_m[section.bed_index]) <= width_m / 2
            half_m = np.where(on_sill, weir_base_m(float(study.curves[name].height(size_mcm))) / 2, half_m)
        sides = [(half_m, half_m)]
        if site.dam_type == "rcc" and not weir:  # Its upright face is the one that leaves the pool uncovered.
            face_m = np.full(len(xy), RCC_CREST_M / 2)
            back_m = np.maximum(RCC_SLOPE * height_m - face_m, face_m)
            sides = [(face_m, back_m), (back_m, face_m)]
        shapes = [shapely.union_all(_covered(xy, *side)) for side in sides]
        pieces.append(min(shapes, key=lambda shape: shape.intersection(shoreline).area if shoreline else 0))
    if not parts:
        return None
    crest = shapely.MultiLineString([part[:, :2] for part in parts]).simplify(0.01)
    crest = shapely.MultiLineString(list(shapely.get_parts(crest)))
    return Outline(crest, as_multipolygon(shapely.union_all(pieces).simplify(0.05)), crest_m, crest_m - section.bed_m)
