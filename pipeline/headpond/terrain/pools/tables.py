"""The tables stage: area, storage, crest, fill and what is flooded, by level."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from headpond.names import rounded
from headpond.notices import Notice
from headpond.terrain.pools.band import Doubts, confidence, error_band
from headpond.terrain.pools.existing import complete_table
from headpond.terrain.pools.impacts import first_touch, flooded_by_level, shapes_in
from headpond.terrain.pools.levels import table_levels_m
from headpond.terrain.pools.pool import Limit, Pool
from headpond.terrain.pools.profile import Profile
from headpond.terrain.pools.survey import LEAST_HEIGHT_M, Survey
from headpond.terrain.settings import DamShape, ImpactLayers, KnownDam
from headpond.units import Array

RCC_EXPONENT = 1.8  # A metre of RCC crest costs as this power of its height (NVE 2012, through Gernaat 2017).
_SUNK_SHARE = 0.05  # Of the storage. A judgement: less than this is within the error band.


@dataclass(frozen=True)
class SiteTable:
    """A survey, without its bulky pool, and its table. A site with a fault has no rows."""

    survey: Survey
    rows: pd.DataFrame | None = None
    confidence: str | None = None
    sunk_mcm: Array | None = None  # By row: the water in hollows that the repair of the river left as they are.
    completed: bool = False  # Whether an existing dam's own figures went into the rows.
    # By named place: the levels above which the water covers it, and its point on the river.
    covers_m: dict[str, Array] = field(default_factory=dict)

    @property
    def bed_m(self) -> float:
        return self.survey.bed_m if self.rows is None else float(self.rows["level_m"].iloc[0])

    def rests_on_hollow(self, storage_mcm: Array | float) -> Array:
        """Whether so much of this storage is in such hollows that the figure stands or falls with them."""
        if self.rows is None or self.sunk_mcm is None or self.survey.lake:
            return np.zeros(np.shape(storage_mcm), dtype=bool)
        return np.asarray(np.interp(storage_mcm, self.rows["volume_mcm"], self.sunk_mcm) > _SUNK_SHARE * storage_mcm)


def dam_heights(profile: Profile, reaches_m: Array, levels_m: Array, above_m: float) -> tuple[Array, Array]:
    """By level, the dam's height at each sample, and its length, for a crest some way above the water.

    A hollow in the profile needs a dam only once the pool reaches it.
    """
    depth = np.nan_to_num(levels_m[:, None] + above_m - profile.ground_m, nan=-np.inf)
    hollow = np.cumsum(depth.ravel() <= 0).reshape(depth.shape) + np.arange(len(levels_m))[:, None]
    reached = np.zeros(hollow[-1, -1] + 1, dtype=bool)
    reached[hollow[(depth > 0) & (reaches_m < levels_m[:, None])]] = True
    needed = reached[hollow] & (depth > 0)
    high, low = np.maximum(depth[:, 1:], depth[:, :-1]), np.minimum(depth[:, 1:], depth[:, :-1])
    with np.errstate(invalid="ignore", divide="ignore"):
        covered = np.where(low >= 0, 1, high / (high - low))
    length = np.where(needed[:, 1:] | needed[:, :-1], covered, 0) @ np.diff(profile.chainage_m)
    return np.where(needed, depth, 0), length


def _along(values: Array, profile: Profile) -> Array:
    lengths = np.diff(profile.chainage_m) * ~np.isnan(np.diff(profile.ground_m))
    return np.asarray((values[:, 1:] + values[:, :-1]) / 2 @ lengths)


def doubts_of(survey: Survey, pool: Pool, levels_m: Array) -> Doubts:
    assert survey.section is not None
    # An interpolated bed may be off by as much as a plugged one: by about the rise of the valley's sides in a cell.
    plug_m = survey.section.plug_m + survey.detail_m / 4 * survey.bed_guessed
    repaired_m3 = pool.repaired_m3(levels_m)
    return Doubts(survey.detail_m, survey.restored, plug_m, repaired_m3 / 1e6, pool.sunk_m3(levels_m) / 1e6)


def _without_short_axis(survey: Survey) -> Survey:
    """A dam that exists is no higher than it is, however short its axis."""
    return replace(survey, notices=tuple(notice for notice in survey.notices if notice.code != "short_axis"))


def _with_lake(table: SiteTable, known: KnownDam | None, step_m: float) -> SiteTable:
    """Say what the DEM cannot show under water and, for a dam that exists, make it up from the dam's figures."""
    assert table.rows is not None
    survey, lake, notices = table.survey, table.survey.lake, []
    if lake and table.confidence == "good":
        table = replace(table, confidence="fair")
    if lake and not (known and lake.at_dam):
        text = (
            "Part of the pool's floor is flat. If that is an existing lake, the volumes are storage above water: the "
            "DEM does not show what lies under it."
        )
        notices.append(Notice("lake_in_pool", text, f"{rounded(lake.km2)} km² is flat, at {lake.level_m:.0f} m."))
    if known:
        completion = complete_table(table.rows, lake, known, step_m)
        notices += completion.notices
        if completion.rows is not None:
            limit = Limit(float(completion.rows["level_m"].iloc[-1]), "max_height", None)
            survey = replace(_without_short_axis(survey), limit=limit)
            table = replace(table, rows=completion.rows, sunk_mcm=None, completed=True)
    return replace(table, survey=replace(survey, notices=(*survey.notices, *notices)))


def _measure(survey: Survey, pool: Pool, levels_m: Array, shape: DamShape, layers: ImpactLayers) -> SiteTable:
    """The table as the DEM gives it."""
    assert survey.section is not None and survey.reaches_m is not None
    profile, reaches_m = survey.section.profile, survey.reaches_m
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
    doubts = doubts_of(survey, pool, levels_m)
    columns |= error_band(columns, doubts)
    flooded = flooded_by_level(pool, levels_m, layers.land_cover, layers.population, layers.buildings, layers.roads)
    return SiteTable(survey, pd.DataFrame(columns | flooded), confidence(columns), doubts.sunk_mcm)


def tabulate(
    survey: Survey,
    step_m: float = 1.0,
    shape: DamShape = DamShape(),  # noqa: B008
    layers: ImpactLayers = ImpactLayers(),  # noqa: B008
    extra_level_m: float | None = None,
    known: KnownDam | None = None,
    places_xy: dict[str, Array] | None = None,
) -> SiteTable:
    """`places_xy` has some points for each named place. It is flooded when any of them is."""
    pool, limit, survey = survey.pool, survey.limit, replace(survey, pool=None)
    if pool is None or limit is None:
        return SiteTable(survey)
    touch = first_touch(pool, shapes_in(layers.protected, "Polygon", pool.frame.crs)) if layers.protected else None
    if touch and touch.level_m < limit.level_m:
        limit, survey = touch, replace(survey, limit=touch)
        if touch.level_m <= max(pool.joins_m.min(), survey.bed_m + LEAST_HEIGHT_M):
            notice = Notice("protected", "Any pool here enters a protected area.")
            return SiteTable(replace(survey, status="protected", notices=(notice,)))

    covers_m = {name: pool.joins_at(xy) for name, xy in (places_xy or {}).items()}
    covers_m = {name: levels_m for name, levels_m in covers_m.items() if np.isfinite(levels_m).any()}

    def up_to(top: Limit) -> SiteTable:
        levels_m = table_levels_m(survey.bed_m, top.level_m, step_m, extra_level_m)
        return replace(_measure(replace(survey, limit=top), pool, levels_m, shape, layers), covers_m=covers_m)

    table = _with_lake(up_to(limit), known, step_m)
    if known and known.height_m and not table.completed and limit.level_m > survey.bed_m + known.height_m:
        # The survey looked higher than the dam, in case the axis was drawn at its foot.
        lower = _with_lake(up_to(Limit(survey.bed_m + known.height_m, "max_height", None)), None, step_m)
        return replace(lower, survey=replace(lower.survey, notices=_without_short_axis(table.survey).notices))
    return table
