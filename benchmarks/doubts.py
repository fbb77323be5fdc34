"""Whether a catchment that moves says so, and whether a point finds its river. It needs the real DEMs.

    python benchmarks/doubts.py [SEED]

The settings of the disturbed copies were chosen on three other DEMs: Thuringia, the Maritime Alps and Cumberland.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import rasterio
import shapely
from rasterio import warp

from common import grid_of, landscape_of, new_folder, real_dem, report
from headpond.inputs.vectors.features import reproject
from headpond.terrain.dem.grid import Grid
from headpond.terrain.drainage.rerouting import reroute
from headpond.terrain.pools.patch import Landscape
from headpond.terrain.pools.survey import survey_site
from headpond.terrain.settings import Routing
from headpond.terrain.siting.doubts import axis_doubt, point_doubts

DEMS = ("Pyrenees", "Provence", "Logan")
AXES, AXIS_KM2, DAM_M, NOISE_M, MOVED = 300, 5.0, 30.0, 1.0, 0.1
POINTS, POINT_KM2, THROWN_M = 200, 50.0, 100.0
MERCATOR = "EPSG:3857"


def warped_copy(grid: Grid, random, path: Path) -> Path:
    """In Web Mercator, with normal noise on all but the sea."""
    frame = grid.frame
    transform, width, height = warp.calculate_default_transform(frame.crs, MERCATOR, *frame.shape[::-1], *frame.bounds)
    heights = np.full((height, width), np.nan, dtype="float32")
    source = {"src_transform": frame.transform, "src_crs": frame.crs, "src_nodata": np.nan}
    target = {"dst_transform": transform, "dst_crs": MERCATOR, "dst_nodata": np.nan}
    warp.reproject(np.array(grid.heights), heights, resampling=warp.Resampling.bilinear, **source, **target)
    heights += random.normal(0, NOISE_M, heights.shape) * (heights != 0)
    profile = {"height": height, "width": width, "count": 1, "dtype": "float32", "nodata": np.nan}
    with rasterio.open(path, "w", crs=MERCATOR, transform=transform, **profile) as dataset:
        dataset.write(heights, 1)
    return path


def river_cells(land: Landscape, least_km2: float, count: int, random) -> list[tuple[int, int]]:
    drainage = land.drainage
    rivers = drainage.streams[drainage.count.ravel()[drainage.streams] * drainage.frame.cell_km2 > least_km2]
    return [divmod(int(cell), drainage.frame.shape[1]) for cell in random.choice(rivers, count, replace=False)]


def axis_at(cell: tuple[int, int], land: Landscape, random) -> shapely.LineString:
    """As in catchments.py: square to the river, and out to 30 m above it or a ridge, within 2 to 10 cells."""
    drainage, frame = land.drainage, land.drainage.frame
    upper = lower = cell
    for _ in range(3):
        upper, lower = drainage.main_donor(*upper) or upper, drainage.next_cell(*lower) or lower
    river = frame.centres(*lower) - frame.centres(*upper)
    heading = river[::-1] * (1, -1) / np.hypot(*river) * frame.cell_m
    xy, ends = frame.centres(*cell) + random.uniform(-0.3, 0.3, 2) * frame.cell_m, []
    for side in (-heading, heading):
        ground_m = land.grid.ground(xy + np.arange(11)[:, None] * side)
        high = np.flatnonzero(ground_m > ground_m[0] + DAM_M)
        ends.append(xy + max(2, high[0] if len(high) else np.argmax(np.nan_to_num(ground_m))) * side)
    return shapely.LineString(ends)


def readings(axes: list, crs: str, land: Landscape, scratch: Path) -> np.ndarray:
    """By axis: its catchment, and whether that is in doubt. Both are NaN if it has none."""
    reroutings, found = reroute(land.grid, land.drainage, Routing(), new_folder(scratch)), []
    for axis in axes:
        site = survey_site(reproject(axis, crs, land.grid.frame.crs), land.grid.frame.crs, *ground(land), 2.0)
        if site.catchment is None:
            found.append((np.nan, np.nan))
        else:
            km2 = site.catchment.cells * land.drainage.frame.cell_km2
            found.append((km2, axis_doubt(site, km2, reroutings, land.drainage) is not None))
    return np.array(found, dtype=float)


def ground(land: Landscape) -> tuple:
    return land.grid, land.drainage, land.rivers


def report_doubts(name: str, rows: np.ndarray) -> None:
    """Each row has an axis's area and doubt on the DEM, and then on its copy."""
    rows = rows[~np.isnan(rows).any(axis=1)]
    moved = np.abs(rows[:, 2] / rows[:, 0] - 1) > MOVED
    shares = [f"{rows[moved, told].mean():.0%} | {rows[~moved, told].mean():.1%}" for told in (1, 3)]
    report(name, f"{moved.sum()} of {len(rows)} | {' | '.join(shares)}")


def thrown_points(land: Landscape, random, scratch: Path) -> np.ndarray:
    """By point: whether it got its river, whether it was told of another, and whether its axis was refused."""
    drainage, found = land.drainage, []
    reroutings = reroute(land.grid, drainage, Routing(), new_folder(scratch))
    for cell in river_cells(land, POINT_KM2, POINTS, random):
        angle, distance_m = random.uniform(0, 2 * np.pi), random.uniform(0, THROWN_M)
        xy = drainage.frame.centres(*cell) + distance_m * np.array([np.cos(angle), np.sin(angle)])
        site = survey_site(shapely.Point(xy), land.grid.frame.crs, *ground(land), 20.0, may_be_weir=True)
        if site.status == "ok":
            km2 = site.catchment.cells * drainage.frame.cell_km2
            doubts = [*point_doubts(site.point, site.catchment, drainage), axis_doubt(site, km2, reroutings, drainage)]
            is_told = any(doubt and doubt.notice.code == "catchment_uncertain" for doubt in doubts)
            found.append((abs(site.catchment.cells / drainage.count[cell] - 1) <= MOVED, is_told, False))
        elif site.status != "off_dem":
            found.append((False, False, True))
    return np.array(found)


def main(scratch: Path, seed: int) -> None:
    random, rows, points = np.random.default_rng(seed), [], {}
    print("| DEM | Moved | Told on the DEM: moved | others | Told on the copy: moved | others |")
    for name in DEMS:
        land = landscape_of(grid_of(real_dem(name), scratch), scratch)
        copy = landscape_of(grid_of(warped_copy(land.grid, random, scratch / f"{name}.tif"), scratch), scratch)
        axes = [axis_at(cell, land, random) for cell in river_cells(land, AXIS_KM2, AXES, random)]
        rows.append(np.hstack([readings(axes, land.grid.frame.crs, own, scratch) for own in (land, copy)]))
        report_doubts(name, rows[-1])
        points[name] = thrown_points(land, random, scratch)
    report_doubts("All", np.vstack(rows))
    print("| DEM | Points | Their river | That, or told | Told | Refused |")
    for name, found in points.items():
        is_right, is_told, is_refused = found.T
        shares = f"{is_right.mean():.1%} | {(is_right | is_told).mean():.1%} | {is_told.mean():.1%}"
        report(name, f"{len(found)} | {shares} | {is_refused.sum()}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder), int(sys.argv[1]) if len(sys.argv) > 1 else 1)
