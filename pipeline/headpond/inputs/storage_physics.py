"""Holds a storage table to physics: its volume is the integral of its area over the level.

Between two rows the pool gains at least the lower area × the rise, and at most the upper area × the rise. In a usual
valley it gains about the frustum, rise × (A₁ + √(A₁ A₂) + A₂) ÷ 3. An area in km² × a rise in m is in mcm.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from headpond.errors import InputError
from headpond.names import rounded
from headpond.notices import Notice
from headpond.units import Array

# Judgements.
_ROUNDING = 0.02  # Of a column's largest figure.
_WARNED, _REFUSED = 1.15, 2.0  # How far a volume may lie beyond what its areas allow.
_BEYOND_A_V = 1.5  # Dry rows that span more than this many times what rounding explains are below the bed.
_MOST_SLICES = 12  # Over thinner ones, a volume's rounding would pass for an area.
_NOTABLE_AREA_SHARE = 0.1  # Of the top area. A flat bed may have less.


def agree(one: pd.Series, other: pd.Series) -> bool:
    return bool((one - other).abs().max() <= _ROUNDING * (one.max() - one.min()))


def differ_by_a_constant(one: pd.Series, other: pd.Series) -> bool:
    return agree(one - one.mean(), other - other.mean())


def totals_among(columns: list[pd.Series]) -> pd.Series | None:
    """The column of which each other is a copy, or the increments."""
    for totals in columns:
        rising = totals.sort_values(kind="stable")
        gains, most = rising.diff().iloc[1:], _ROUNDING * rising.diff().max()

        def fits(other: pd.Series, totals: pd.Series = totals, gains: pd.Series = gains, most: float = most) -> bool:
            above = other[totals.sort_values(kind="stable").index].shift()  # A row may list the slice above it.
            return agree(totals, other) or any((gains - own).abs().max() <= most for own in (other, above))

        if all(map(fits, columns)):
            return totals
    return None


def _gains_mcm(rows: pd.DataFrame) -> tuple[Array, Array, Array]:
    """From each row to the next: the least, the likeliest and the most."""
    km2, rise_m = rows["area_km2"].clip(lower=0).to_numpy(), np.diff(rows["height_m"])
    lower, upper = km2[:-1], km2[1:]
    return lower * rise_m, rise_m * (lower + np.sqrt(lower * upper) + upper) / 3, upper * rise_m


def _are_gains_by_area(rows: pd.DataFrame) -> bool:
    if "area_km2" not in rows or len(rows) < 4:
        return False
    volumes_mcm, gains_mcm = rows["volume_mcm"].to_numpy(), _gains_mcm(rows)[1]
    as_gains = np.abs(volumes_mcm[1:] - gains_mcm).sum()
    as_they_are = np.abs(np.diff(volumes_mcm) - gains_mcm).sum()
    return bool(as_gains < min((_WARNED - 1) * gains_mcm.sum(), as_they_are / 3))


def as_totals(rows: pd.DataFrame, file: Path, headed_as_gains: bool, notices: list[Notice]) -> pd.DataFrame:
    """If each volume is what the pool gains up to that row, they are summed."""
    volumes_mcm, by_area = rows["volume_mcm"].to_numpy(), _are_gains_by_area(rows)
    if not (by_area or headed_as_gains):
        return rows
    if not by_area and volumes_mcm[0] > 0:
        cause = "its volumes are increments, which may each lie below their level or above it"
        raise InputError(file, cause, "Give the total volume at each level.")
    text = (
        f"{file.name}: by its {'areas' if by_area else 'heading'}, each volume is what the pool gains from the row "
        f"before. They are summed, to {rounded(volumes_mcm.sum())} mcm."
    )
    notices.append(Notice("input_interpreted", text))
    return rows.assign(volume_mcm=volumes_mcm.cumsum())


def from_the_bed(rows: pd.DataFrame) -> pd.DataFrame:
    """Without the rows below the last one that has neither area nor volume, unless those are only rounded to nil."""
    is_dry = (rows.filter(["area_km2", "volume_mcm"]) == 0).all(axis=1).to_numpy()
    if "level_m" not in rows or "height_m" in rows or is_dry.all() or (first_wet := int(is_dry.argmin())) < 2:
        return rows
    levels_m, volumes_mcm = rows["level_m"].to_numpy(), rows["volume_mcm"].to_numpy()
    dry_share = (levels_m[first_wet - 1] - levels_m[0]) / (levels_m[-1] - levels_m[0])
    # In a V-shaped valley, the share of the depth is the cube root of the share of the volume.
    least_share = np.min(volumes_mcm[volumes_mcm > 0] / volumes_mcm.max(), initial=1.0)
    return rows.iloc[first_wet - 1 :] if dry_share > _BEYOND_A_V * np.cbrt(least_share) else rows


def _require_rounding(rows: pd.DataFrame, file: Path) -> None:
    """While the volume stands still, the areas must hold no more than its figures can hide."""
    rises_mcm = np.diff(rows["volume_mcm"])
    hidden_mcm = max(_WARNED * rises_mcm[rises_mcm > 0].min(), _ROUNDING * rows["volume_mcm"].max())
    for volume_mcm, run in rows.groupby("volume_mcm"):
        if len(run) > 1 and (held_mcm := _gains_mcm(run)[0].sum()) > hidden_mcm:
            cause = (
                f"its volume stays at {rounded(volume_mcm)} mcm for {np.ptp(run['height_m'].to_numpy()):g} m, "
                f"in which its areas hold over {rounded(held_mcm)} mcm"
            )
            mend = "Correct those rows." if volume_mcm else "Give gross volumes, which count the dead storage."
            raise InputError(file, cause, mend)


def without_repeats(rows: pd.DataFrame, file: Path) -> pd.DataFrame:
    """Of rows whose volumes round to one figure, the middle one is kept, or else the table's first or last."""
    places = pd.Series(np.arange(len(rows))).groupby(rows["volume_mcm"].to_numpy())
    kept = places.median().astype(int).to_numpy(copy=True)
    if len(kept) == len(rows):
        return rows
    if len(kept) < 2:
        raise InputError(file, "its volume does not rise with the level", "Give the volumes more decimals.")
    if "area_km2" in rows:
        _require_rounding(rows, file)
    kept[0], kept[-1] = 0, len(rows) - 1
    return rows.iloc[kept]


def require_integral(rows: pd.DataFrame, file: Path) -> list[Notice]:
    """Over the whole table, so that a row's rounding does not count."""
    least_mcm, likely_mcm, most_mcm = (float(gains.sum()) for gains in _gains_mcm(rows))
    gained_mcm = float(rows["volume_mcm"].iloc[-1] - rows["volume_mcm"].iloc[0])
    if len(rows) < 2 or least_mcm / _WARNED <= gained_mcm <= most_mcm * _WARNED:
        return []
    cause = f"its volume rises by {rounded(gained_mcm)} mcm, but its areas and levels give {rounded(likely_mcm)}"
    mend = "Check the units in its headings."
    if not least_mcm / _REFUSED <= gained_mcm <= most_mcm * _REFUSED:
        raise InputError(file, cause, mend)
    return [Notice("unlikely_value", f"{file.name}: {cause}. {mend}")]


def dead_storage_notices(rows: pd.DataFrame, file: Path, bed_m: float | None) -> list[Notice]:
    """A table that counts from the lowest outlet has no volume under a wide pool, whose area then grows on."""
    first, top = rows.iloc[0], rows.iloc[-1]
    is_a_tank = first["area_km2"] > (1 - _NOTABLE_AREA_SHARE) * top["area_km2"]
    if first["volume_mcm"] > 0 or first["area_km2"] < _NOTABLE_AREA_SHARE * top["area_km2"] or is_a_tank:
        return []
    # In a V-shaped valley the root of the area grows evenly with the depth.
    roots = np.sqrt([first["area_km2"], top["area_km2"]])
    depth_m = roots[0] / (roots[1] - roots[0]) * (top["height_m"] - first["height_m"])
    lost = "That water is" if bed_m is not None and first["height_m"] > 0 else "That water and that head are"
    text = (
        f"{file.name}: it has no volume under {first['area_km2'] / top['area_km2']:.0%} of its top area, so it may "
        f"start at the dead level. The bed would then be about {depth_m:.0f} m lower, under "
        f"{rounded(first['area_km2'] * depth_m / 3)} mcm. {lost} not counted: give gross volumes, and the site's bed_m."
    )
    return [Notice("unlikely_value", text)]


def _rows_far_apart(heights_m: Array, volumes_mcm: Array) -> list[int]:
    """From the top down, so that the slice between two is thick, or holds far more than the figures' least step."""
    thick_m, large_mcm = np.ptp(heights_m) / _MOST_SLICES, np.diff(volumes_mcm).min() / _ROUNDING
    kept = [len(heights_m) - 1]
    for index in range(len(heights_m) - 2, 0, -1):
        is_thick = min(heights_m[kept[-1]] - heights_m[index], heights_m[index] - heights_m[0]) >= thick_m
        if is_thick or volumes_mcm[kept[-1]] - volumes_mcm[index] >= large_mcm:
            kept.append(index)
    return [0, *reversed(kept)]


def with_areas(rows: pd.DataFrame, file: Path, notices: list[Notice]) -> pd.DataFrame:
    """Area = the volume's slope against the level."""
    heights_m, volumes_mcm = rows["height_m"].to_numpy(), rows["volume_mcm"].to_numpy()
    kept = _rows_far_apart(heights_m, volumes_mcm)
    slopes_km2 = np.gradient(volumes_mcm[kept], heights_m[kept], edge_order=2 if len(kept) > 2 else 1)
    km2 = np.interp(heights_m, heights_m[kept], np.maximum.accumulate(np.maximum(slopes_km2, 0)))
    text = (
        f"{file.name}: it has no areas, so they are found from the volumes, up to {rounded(km2[-1])} km². "
        "Nothing then checks the volumes' unit, or that they are totals."
    )
    notices.append(Notice("input_interpreted", text))
    return rows.assign(area_km2=km2)
