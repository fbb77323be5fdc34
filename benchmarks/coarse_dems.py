"""How right the tables of a coarse DEM are, and whether their bands hold the truth.

Each real DEM is averaged 3 × 3. Sites are suggested on that copy and measured again on the original, at the same
level. With --fit, this also prints the constants of `terrain/pools/band.py`, fitted on the calibration DEMs alone.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from scipy import optimize

from common import grid_of, landscape_of, new_folder, real_dem, survey_of
from headpond.config.costs import Costs
from headpond.config.terrain import Suggest
from headpond.terrain.dem.grid import Grid
from headpond.terrain.pools.band import ENDS, Doubts, Shift, level_errors_m
from headpond.terrain.pools.tables import doubts_of, tabulate
from headpond.terrain.siting.suggest import best_sites, new_search, shortlist

PAIR = "Rofental's SRTM"
CALIBRATION, HELD_OUT = (
    ("Pyrenees", "Thuringia", "Rofental", PAIR),
    ("Provence", "Maritime Alps", "Logan", "Cumberland"),
)
PAIR_OFFSET_M = (-30, -60)  # East and north: the shift that makes the SRTM agree best with the 50 m DEM.
DEPTHS_M, FITTED_SITES, REPORTED_SITES = (8, 15, 25, 40, 60), 50, 30
LEAST_NOISE_M = 1.0  # An averaged copy shares its original's trees and speckle, so it cannot show them.
LEAST_REPAIR = 0.2  # Nor does it have the large voids and plugs of a radar DEM.


def averaged(grid: Grid, scratch: Path) -> Grid:
    rows, cols = (side // 3 for side in grid.frame.shape)
    file = new_folder(scratch) / "heights.npy"
    np.save(file, grid.heights[: 3 * rows, : 3 * cols].reshape(rows, 3, cols, 3).mean(axis=(1, 3)))
    return Grid(replace(grid.frame, cell_m=3 * grid.frame.cell_m, shape=(rows, cols)), file)


def srtm_over(truth: Grid, scratch: Path) -> Grid:
    grid = grid_of(real_dem(PAIR), scratch)
    frame = replace(grid.frame, west=grid.frame.west + PAIR_OFFSET_M[0], north=grid.frame.north + PAIR_OFFSET_M[1])
    rows, cols = np.indices(frame.shape)
    covered = shapely.contains_xy(shapely.box(*truth.frame.bounds), *np.moveaxis(frame.centres(rows, cols), -1, 0))
    np.save(file := new_folder(scratch) / "heights.npy", np.where(covered, grid.heights, np.float32("nan")))
    return replace(grid, frame=frame, file=file)


def level_of(value: float, rows: pd.DataFrame, column: str) -> float:
    """The level at which a table would give a value."""
    levels, values = rows["level_m"].to_numpy(), rows[column].to_numpy()
    beyond = max(value - values[-1], 0) * (levels[-1] - levels[-3]) / max(values[-1] - values[-3], 1e-9)
    return float(np.interp(value, values, levels) + beyond)


def compare(line, land, truth) -> list[dict]:
    true_survey, survey = survey_of(line, truth, 120), survey_of(line, land, 120)
    table, true_rows = tabulate(survey), tabulate(true_survey).rows
    if table.rows is None or true_rows is None:
        return []
    doubts = doubts_of(survey, survey.pool, table.rows["level_m"].to_numpy())
    rows, found = table.rows.assign(repaired_mcm=doubts.repaired_mcm, sunk_mcm=doubts.sunk_mcm), []
    for depth_m in DEPTHS_M:
        if (level_m := survey.bed_m + depth_m) <= min(survey.limit.level_m, true_survey.limit.level_m):
            row = {name: np.interp(level_m, rows["level_m"], rows[name]) for name in rows}
            row |= {"depth_m": depth_m, "cell_m": doubts.cell_m, "plug_m": doubts.plug_m, "class": table.confidence}
            for name in ("volume_mcm", "fill_m3"):
                row[f"true_{name}"] = np.interp(level_m, true_rows["level_m"], true_rows[name], left=0)
                row[f"shift_{name}"] = level_of(row[f"true_{name}"], rows, name) - level_m
            found.append(row)
    return found


def measure(name: str, count: int, scratch: Path) -> pd.DataFrame:
    original = grid_of(real_dem("Rofental" if name == PAIR else name), scratch)
    coarse = srtm_over(original, scratch) if name == PAIR else averaged(original, scratch)
    truth, lands = landscape_of(original, scratch), {on: landscape_of(coarse, scratch, on) for on in (True, False)}
    search = Suggest(count=count, spacing_m=500 if "Rofental" in name else 2000)
    on_the_land = new_search(lands[True], search, Costs(), clipped_to_basin=True)
    sites = best_sites(on_the_land, shortlist(on_the_land))
    return pd.DataFrame(
        {"dem": name, "restored": restored} | row
        for restored, land in lands.items()
        for site in sites
        for row in compare(site.line, land, truth)
    )


def fit(found: pd.DataFrame, restored: bool) -> list[Shift]:
    """For each end of the bands, the constants that 10% of the true values lie beyond, by quantile regression."""
    rows = {name: values.to_numpy() for name, values in found[found["restored"] == restored].items()}
    doubts = Doubts(rows["cell_m"], restored, rows["plug_m"], rows["repaired_mcm"], rows["sunk_mcm"])
    shifts = []
    for end, (_, column, sign) in enumerate(ENDS):
        weight = 1 / level_errors_m(rows, doubts, (Shift(0.1, 2.0, 0.2),) * 4)[end]

        def loss(constants, end=end, beyond_m=sign * rows[f"shift_{column}"], weight=weight) -> float:
            miss_m = beyond_m - level_errors_m(rows, doubts, (Shift(*constants),) * 4)[end]
            return float(np.mean(weight * np.maximum(0.9 * miss_m, -0.1 * miss_m)))

        # An unrestored DEM reads low, so its low end is near its estimate.
        bounds = [(0, None), (LEAST_NOISE_M * (1 if restored or sign > 0 else 0.3), None), (LEAST_REPAIR, 1)]
        best = optimize.minimize(loss, [0.1, 1.5, 0.4], method="Nelder-Mead", bounds=bounds)
        shifts.append(Shift(*(round(float(constant), 2) for constant in best.x)))
    return shifts


def table_row(label: str, found: pd.DataFrame) -> str:
    cells = [label, str(found["restored"].sum())]
    for restored in (False, True):
        rows = found[found["restored"] == restored]
        cells += [f"{(rows[name] / rows[f'true_{name}']).median():.2f}" for name in ("volume_mcm", "fill_m3")]
        for (low, name, _), (high, _, _) in (ENDS[:2], ENDS[2:]):
            cells.append(f"{rows[f'true_{name}'].between(rows[low], rows[high]).mean():.0%}")
    return f"| {' | '.join(cells)} |"


def main(scratch: Path) -> None:
    if "--fit" in sys.argv:
        found = pd.concat(measure(name, FITTED_SITES, scratch) for name in CALIBRATION)
        print("SHIFTS =", {restored: tuple(fit(found, restored)) for restored in (True, False)})
        return
    found = pd.concat(measure(name, REPORTED_SITES, scratch) for name in CALIBRATION + HELD_OUT)
    print("Median estimate ÷ truth, and the share of true values in the band: as the DEM is, and then restored.")
    for depth_m in (15, 40):
        print(f"| {depth_m} m deep | Sites" + " | Storage | Fill | Storage band | Fill band" * 2 + " |")
        at_depth = found[found["depth_m"] == depth_m]
        for group, names in (("Calibration", CALIBRATION), ("Held out", HELD_OUT)):
            for name in names:
                print(table_row(name, at_depth[at_depth["dem"] == name]))
            print(table_row(f"**{group}**", at_depth[at_depth["dem"].isin(names)]))
    rows = found[found["restored"] & (found["depth_m"] == 25)]
    for name, group in rows.groupby("class"):
        errors = [np.abs(group[column] / group[f"true_{column}"] - 1).median() for column in ("volume_mcm", "fill_m3")]
        print(
            f"{len(group)} {name} sites: median errors at 25 m of {errors[0]:.0%} in storage, {errors[1]:.0%} in fill"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
