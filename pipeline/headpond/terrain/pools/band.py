"""How far off a table may be: an 80% band on storage and fill, and a site's confidence.

The DEM's error acts like an error in the water's level, so each end of the band is the table read a little lower or
higher. `benchmarks/coarse_dems.py` fits the constants, and tests them on other DEMs.
"""

from dataclasses import dataclass

import numpy as np

from headpond.terrain.dem.restore import FINE_CELL_M
from headpond.units import Array


@dataclass(frozen=True)
class Shift:
    """One end of a band: the weights of three errors in level. `repair` is the share of a repair that is wrong."""

    relief: float
    noise_m: float
    repair: float


ENDS = (
    ("volume_low_mcm", "volume_mcm", -1),
    ("volume_high_mcm", "volume_mcm", 1),
    ("fill_low_m3", "fill_m3", -1),
    ("fill_high_m3", "fill_m3", 1),
)
# By whether the valleys were restored, for each of those ends.
SHIFTS = {
    True: (Shift(0.05, 1.0, 0.2), Shift(0.21, 1.0, 0.2), Shift(0.0, 1.54, 0.41), Shift(0.4, 1.0, 0.2)),
    False: (Shift(0.0, 0.3, 0.2), Shift(0.32, 4.47, 0.2), Shift(0.0, 0.3, 0.2), Shift(0.7, 3.79, 0.2)),
}
_NOISY_CELL_M = 90.0  # Up to this size, a DEM's noise and blur are taken to grow with its cells.
_BLUR = 1.5  # Cells: assumed, as a DEM resolves less than its cell size says.
_SHALLOW_M = 15.0  # A judgement: in a deeper pool, the floor's error counts for less.
REFERENCE_DEPTH_M = 30.0  # A middling dam, at which every site is given its confidence.
_GOOD, _FAIR = 1.3, 2.0  # The high end of a band ÷ its low end.


@dataclass(frozen=True)
class Doubts:
    """What makes a table uncertain. The arrays are by level."""

    cell_m: float
    restored: bool
    plug_m: float  # What was cut off the bed at the axis, or guessed there.
    repaired_mcm: Array  # Water over ground that was cut or interpolated.
    sunk_mcm: Array  # Water in hollows that were left as they are.


def level_errors_m(rows: dict[str, Array], doubts: Doubts, shifts: tuple[Shift, ...]) -> list[Array]:
    """How far below and above each level to read the storage, and then the fill."""
    noisy_m, depth_m = np.minimum(doubts.cell_m, _NOISY_CELL_M), rows["height_m"]
    blurred_m, width_m = np.hypot(doubts.cell_m, _BLUR * noisy_m), np.maximum(rows["valley_width_m"], 1e-6)
    area_km2 = np.maximum(rows["area_km2"], 1e-9)
    # The rise of the valley's sides across one cell. It evens out over the cells of a pool's length and width.
    cells = np.maximum(area_km2 * 1e6 / width_m / blurred_m, 1) * np.maximum(width_m / blurred_m, 1)
    relief_m = blurred_m * np.minimum(2 * depth_m / width_m, 2) / np.sqrt(cells)
    # Cells keep their mean heights, so the storage errs less once the narrow floor is well under water.
    floor_m = relief_m * _SHALLOW_M / np.maximum(depth_m, _SHALLOW_M)
    repaired_m, noise = doubts.repaired_mcm / area_km2, noisy_m / _NOISY_CELL_M
    # If a hollow is false its water is not there. If its sill is false, the dam stands on a lower bed.
    sunk_m = doubts.sunk_mcm / area_km2
    causes: tuple[tuple[Array, Array | float, Array | float], ...] = (
        (floor_m, repaired_m, sunk_m),
        (floor_m, repaired_m, 0.0),
        (relief_m, doubts.plug_m, 0.0),
        (relief_m, doubts.plug_m, sunk_m),
    )
    return [
        np.sqrt((shift.relief * rise_m) ** 2 + (shift.noise_m * noise) ** 2 + (shift.repair * cut_m) ** 2 + left_m**2)
        for shift, (rise_m, cut_m, left_m) in zip(shifts, causes, strict=True)
    ]


def _read_at(levels_m: Array, values: Array, shifted_m: Array) -> Array:
    """Above the table's top, the last metres' rise goes on."""
    below_m = max(levels_m[-1] - 2, levels_m[0])
    rate = (values[-1] - np.interp(below_m, levels_m, values)) / (levels_m[-1] - below_m)
    return np.asarray(np.interp(shifted_m, levels_m, values) + rate * np.maximum(shifted_m - levels_m[-1], 0))


def error_band(rows: dict[str, Array], doubts: Doubts) -> dict[str, Array]:
    """The four columns of the band. Each rises with the level, and none crosses its estimate."""
    levels_m, band = rows["level_m"], {}
    errors_m = level_errors_m(rows, doubts, SHIFTS[doubts.restored or doubts.cell_m <= FINE_CELL_M])
    for (name, estimate, sign), error_m in zip(ENDS, errors_m, strict=True):
        band[name] = np.maximum.accumulate(_read_at(levels_m, rows[estimate], levels_m + sign * error_m))
    return band


def confidence(rows: dict[str, Array]) -> str:
    """By the wider of the two bands, at the reference depth or the table's top."""
    at = {name: np.interp(REFERENCE_DEPTH_M, rows["height_m"], values) for name, values in rows.items()}
    spread = max(
        at["volume_high_mcm"] / max(at["volume_low_mcm"], 1e-12), at["fill_high_m3"] / max(at["fill_low_m3"], 1e-12)
    )
    return "good" if spread <= _GOOD else "fair" if spread <= _FAIR else "poor"


def lowered(confidence: str | None, km2: float, other_km2: float | None) -> str | None:
    """A doubtful catchment costs one class, and is `poor` if it may be under a half or over double."""
    if confidence is None or other_km2 is None:
        return confidence
    return "fair" if confidence == "good" and km2 / _FAIR <= other_km2 <= km2 * _FAIR else "poor"
