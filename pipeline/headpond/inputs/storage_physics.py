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


def as_totals(rows: pd.DataFrame, file: Path, notices: list[Notice]) -> pd.DataFrame:
    """If each volume is what the pool gains up to that row, they are summed."""
    if "area_km2" not in rows or len(rows) < 4:
        return rows
    volumes_mcm, gains_mcm = rows["volume_mcm"].to_numpy(), _gains_mcm(rows)[1]
    as_gains = np.abs(volumes_mcm[1:] - gains_mcm).sum()
    as_they_are = np.abs(np.diff(volumes_mcm) - gains_mcm).sum()
    if not as_gains < min((_WARNED - 1) * gains_mcm.sum(), as_they_are / 3):
        return rows
    text = (
        f"{file.name}: by its areas, each volume is what the pool gains from the row before. "
        f"They are summed, to {rounded(volumes_mcm.sum())} mcm."
    )
    notices.append(Notice("input_interpreted", text))
    return rows.assign(volume_mcm=volumes_mcm.cumsum())


def without_repeats(rows: pd.DataFrame, file: Path) -> pd.DataFrame:
    """Of rows whose volumes round to one figure, the middle one is kept, or else the table's first or last."""
    places = pd.Series(np.arange(len(rows))).groupby(rows["volume_mcm"].to_numpy())
    kept = places.median().astype(int).to_numpy(copy=True)
    if len(kept) == len(rows):
        return rows
    if len(kept) < 2:
        raise InputError(file, "its volume does not rise with the level", "Give the volumes more decimals.")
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


def with_areas(rows: pd.DataFrame, file: Path, notices: list[Notice]) -> pd.DataFrame:
    """Area = the volume's slope against the level."""
    km2 = np.gradient(rows["volume_mcm"], rows["height_m"], edge_order=2 if len(rows) > 2 else 1)
    km2 = np.maximum.accumulate(np.maximum(km2, 0))
    text = (
        f"{file.name}: it has no areas, so they are found from the volumes, up to {rounded(km2[-1])} km². "
        "Nothing then checks the volumes' unit, or that they are totals."
    )
    notices.append(Notice("input_interpreted", text))
    return rows.assign(area_km2=km2)
