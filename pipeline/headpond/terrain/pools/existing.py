"""The table of a dam that stands already, from the DEM above the water and the dam's known figures below it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from headpond.names import rounded
from headpond.notices import Notice
from headpond.terrain.pools.lakes import Lake
from headpond.terrain.pools.levels import table_levels_m
from headpond.terrain.settings import KnownDam
from headpond.units import Array

_V_VALLEY = 3.0  # The volume of a V-shaped valley grows with the cube of the depth.
_PLAUSIBLE_POWERS = (1.0, 8.0)  # From a tank to a slot.
_SAME_LEVEL_M = 2.0  # A DEM cannot tell levels closer than this apart.
# How many times deeper a lake may be said to be than the river below it, or than its shores, would make it.
_BEYOND_TOE, _BEYOND_SHORES, _SLACK_M = 1.25, 2.5, 5.0
_MOST_SCALING = 2.0  # A judgement: a DEM that is further than this from the given storage points to a wrong figure.
_SHAPE_ERROR = 0.25  # Assumed: of the storage between a level and the nearer of the bed and the full level.
_ABOVE_WATER = "so its volumes are storage above water, and its head is from the DEM's surface at the axis"
_GIVE = "Give it a table or, to complete this one, its full_storage_mcm and its depth of water as max_height_m."


@dataclass(frozen=True)
class Completion:
    """`rows` is None where the DEM's table stands."""

    notices: tuple[Notice, ...]
    rows: pd.DataFrame | None = None


class _AboveWater:
    """The DEM's storage above a lake."""

    def __init__(self, rows: pd.DataFrame, lake: Lake) -> None:
        self.levels_m = np.linspace(lake.level_m, rows["level_m"].iloc[-1], 2001)
        self.mcm = np.interp(self.levels_m, rows["level_m"], rows["volume_mcm"])
        self.mcm -= self.mcm[0]

    def at(self, level_m: float) -> float:
        return float(np.interp(level_m, self.levels_m, self.mcm))


def _depth_from_ground_m(rows: pd.DataFrame, lake: Lake) -> float:
    """From the river below the dam or else, as a V's width grows with its depth, from the shores."""
    if lake.toe_m is not None:
        return lake.level_m - lake.toe_m
    rise_m = min(10.0, rows["level_m"].iloc[-1] - lake.level_m)
    growth = np.sqrt(np.interp(lake.level_m + rise_m, rows["level_m"], rows["area_km2"]) / lake.km2)
    return float(rise_m / max(growth - 1, 0.1))


def _full_level_and_bed_m(rows: pd.DataFrame, lake: Lake, known: KnownDam, above: _AboveWater) -> tuple[float, float]:
    """What is not given is what the DEM shows or, failing that, what a V-shaped valley would have."""
    level_m, storage_mcm, height_m = known.full_level_m, known.full_storage_mcm, known.height_m
    if level_m is not None:
        if height_m is not None:
            return level_m, level_m - height_m
        assert storage_mcm is not None
        v_depth_m = _V_VALLEY * (storage_mcm - above.at(level_m)) / lake.km2
        return level_m, lake.level_m - v_depth_m if lake.toe_m is None else lake.toe_m
    bed_m = lake.level_m - _depth_from_ground_m(rows, lake)
    if height_m is None:
        assert storage_mcm is not None
        under_mcm = lake.km2 * (lake.level_m - bed_m) / _V_VALLEY
        return float(np.interp(storage_mcm - under_mcm, above.mcm, above.levels_m, right=np.inf)), bed_m
    level_m = bed_m + height_m
    if storage_mcm is not None:
        v_mcm = above.mcm + lake.km2 * np.maximum(height_m - above.levels_m + lake.level_m, 0) / _V_VALLEY
        v_level_m = float(np.interp(storage_mcm, v_mcm, above.levels_m, right=np.inf))
        # A bed from the river is trusted unless it leaves less water under the lake than a V would hold.
        level_m = v_level_m if lake.toe_m is None else min(level_m, v_level_m)
    level_m = level_m if level_m > lake.level_m + _SAME_LEVEL_M else lake.level_m
    return level_m, level_m - height_m


def _with_band(rows: pd.DataFrame, storage_is_known: bool) -> pd.DataFrame:
    volume = rows["volume_mcm"]
    error = _SHAPE_ERROR * (np.minimum(volume, volume.iloc[-1] - volume) if storage_is_known else 2 * volume)
    return rows.assign(volume_low_mcm=volume - error, volume_high_mcm=volume + error)


def _at_levels(rows: pd.DataFrame, levels_m: Array) -> pd.DataFrame:
    """Below the table, everything is zero."""
    table = pd.DataFrame({name: np.interp(levels_m, rows["level_m"], rows[name], left=0) for name in rows})
    return table.assign(level_m=levels_m, height_m=levels_m - levels_m[0])


def _rows_under_lake(
    rows: pd.DataFrame, levels_m: Array, water_m: float, under_mcm: float, power: float, above: _AboveWater
) -> pd.DataFrame:
    """Under the water, the volume grows as a power of the depth. Above it, the DEM's storage is added."""
    table, depth_m = _at_levels(rows, levels_m), water_m - levels_m[0]
    share = np.minimum(table["height_m"] / depth_m, 1)
    table["volume_mcm"] = under_mcm * share**power + np.interp(table["level_m"], above.levels_m, above.mcm)
    surface_km2 = np.where(table["level_m"] > water_m, table["area_km2"], 0)
    table["area_km2"] = np.maximum(power * under_mcm / depth_m * share ** (power - 1), surface_km2) * (share > 0)
    return table


def _estimate_notice(known: KnownDam, detail: str) -> Notice:
    text = "It exists, and the DEM shows its lake, so the table under the water is estimated."
    keys = {
        "full_level_m": known.full_level_m,
        "full_storage_mcm": known.full_storage_mcm,
        "max_height_m": known.height_m,
    }
    if missing := [key for key, value in keys.items() if value is None]:
        text += f" Give its {' and '.join(missing)}, or a table, to do better."
    return Notice("existing_dam_estimated", text, detail)


def _under_lake(rows: pd.DataFrame, lake: Lake, known: KnownDam, step_m: float) -> Completion:
    seen = f"The lake is at {lake.level_m:.0f} m."
    if known.full_storage_mcm is None and known.height_m is None:
        text = f"It exists, and the DEM shows its lake, {_ABOVE_WATER}. {_GIVE}"
        return Completion((Notice("existing_dam_unmeasured", text, seen),))
    above = _AboveWater(rows, lake)
    level_m, bed_m = _full_level_and_bed_m(rows, lake, known, above)
    deepest_m = _depth_from_ground_m(rows, lake) * (_BEYOND_SHORES if lake.toe_m is None else _BEYOND_TOE) + _SLACK_M
    if known.height_m is not None and lake.level_m - bed_m > deepest_m:
        completion = _under_lake(rows, lake, replace(known, height_m=None), step_m)
        text = "Its max_height_m would put the bed far below the valley, so it is only a limit."
        too_deep = Notice("existing_dam_conflict", text, f"The bed would be at {bed_m:.0f} m.")
        return replace(completion, notices=(*completion.notices, too_deep))
    if level_m > rows["level_m"].iloc[-1] + 1e-6:
        text = f"It exists, but its size is more than the axis holds, {_ABOVE_WATER}. Check it, or lengthen the axis."
        return Completion((Notice("existing_dam_conflict", text, seen),))
    water_m = min(lake.level_m, level_m)
    depth_m, storage_mcm = water_m - bed_m, known.full_storage_mcm
    under_mcm = lake.km2 * depth_m / _V_VALLEY if storage_mcm is None else storage_mcm - above.at(level_m)
    if depth_m <= 0 or under_mcm <= 0:
        text = f"It exists, but its figures leave no water under the DEM's lake, {_ABOVE_WATER}. Check them."
        return Completion((Notice("existing_dam_conflict", text, seen),))
    power, levels_m = lake.km2 * depth_m / under_mcm, table_levels_m(bed_m, level_m, step_m, water_m)
    table = _rows_under_lake(rows, levels_m, water_m, under_mcm, max(power, _PLAUSIBLE_POWERS[0]), above)
    detail = f"{seen} Under it lie {rounded(under_mcm)} mcm, down to {bed_m:.0f} m, and it is full at {level_m:.0f} m."
    notices = [_estimate_notice(known, detail)]
    if not _PLAUSIBLE_POWERS[0] <= power <= _PLAUSIBLE_POWERS[1]:
        text = "Its figures give an unlikely shape for the lake that the DEM shows: check them."
        notices.append(Notice("existing_dam_conflict", text, f"The lake covers {rounded(lake.km2)} km²."))
    return Completion(tuple(notices), _with_band(table, storage_mcm is not None))


def _on_dry_ground(rows: pd.DataFrame, known: KnownDam, step_m: float) -> Completion:
    seen = "It exists, but its table is measured on the DEM, which shows no lake at the axis."
    bed_m, top_m = rows["level_m"].iloc[[0, -1]]
    level_m = known.full_level_m or (None if known.height_m is None else min(bed_m + known.height_m, top_m))
    if not known.full_storage_mcm or level_m is None or not bed_m < level_m <= top_m:
        text = f"{seen} If the DEM is newer than the dam, the water's surface is taken for the bed. {_GIVE}"
        return Completion((Notice("existing_dam_unmeasured", text),))
    table = _at_levels(rows, table_levels_m(bed_m, level_m, step_m, None))
    measured_mcm = table["volume_mcm"].iloc[-1]
    factor = known.full_storage_mcm / max(measured_mcm, 1e-9)
    detail = (
        f"The DEM holds {rounded(measured_mcm)} mcm at {level_m:.0f} m, against a full_storage_mcm of "
        f"{rounded(known.full_storage_mcm)}."
    )
    # Without a level, the height may be only a limit, under which the storage finds its own level.
    if (1 / _MOST_SCALING if known.full_level_m else 1) <= factor <= _MOST_SCALING:
        table[["volume_mcm", "area_km2"]] *= factor
        scaled = Notice("existing_dam_estimated", f"{seen} It is scaled to its full_storage_mcm.", detail)
        return Completion((scaled,), _with_band(table, True))
    text = f"{seen} The DEM disagrees with its full_storage_mcm. Check both."
    return Completion((Notice("existing_dam_conflict", text, detail),))


def complete_table(rows: pd.DataFrame, lake: Lake | None, known: KnownDam, step_m: float) -> Completion:
    return _under_lake(rows, lake, known, step_m) if lake and lake.at_dam else _on_dry_ground(rows, known, step_m)
