"""The terrain stages beside GRASS and pyflwdir, and how they scale. It needs GRASS and the `bench` extra."""

import json
import subprocess
import tempfile
import time
from pathlib import Path

import geopandas
import numpy as np
import pyflwdir
import rasterio
from rasterio import features

from common import grid_of, headpond, landscape_of, new_folder, report, require, survey_of, write_terrain
from headpond.terrain.dem.grid import Grid
from headpond.terrain.drainage.routing import route_flow
from headpond.terrain.pools.patch import Landscape
from headpond.terrain.pools.tables import tabulate
from headpond.terrain.settings import Routing

SIDE, SMALL_SIDE, AXES, LEVELS, SAMPLED = 3600, 1138, 100, 50, 8


def timed(work):
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def to_tables(dem: Path, axes: Path, runs: int = 3, engine: str = "whitebox") -> tuple[float, float]:
    """The median seconds of some runs, each into a new folder, and their peak bytes."""
    command = ("run", "--dem", dem, "--axes", axes, "--until", "tables", "--set", f"terrain.engine={engine}", "--out")
    seconds, peaks = zip(*(headpond(*command, new_folder(dem.parent)) for _ in range(runs)), strict=True)
    return float(np.median(seconds)), max(peaks)


def peer_job(number: int, site, grid: Grid, folder: Path) -> dict:
    """A fair window for GRASS: the pool's own box, with the dam burnt in."""
    level_m = site.limit.level_m - 1
    frame, _ = site.pool.depth(level_m)
    row, col = grid.frame.cell_at(np.array([frame.west + 1e-3, frame.north - 1e-3]))
    wall = features.rasterize([site.line], frame.shape, transform=frame.transform, all_touched=True) > 0
    heights = np.where(wall, 9000, grid.window(row, col, frame.shape)).astype("float32")
    profile = {"height": frame.shape[0], "width": frame.shape[1], "count": 1, "dtype": "float32"}
    with rasterio.open(folder / f"{number}.tif", "w", crs=frame.crs, transform=frame.transform, **profile) as dataset:
        dataset.write(heights, 1)
    wet = np.isfinite(site.pool.depth(level_m)[1])
    seed = frame.centres(*np.unravel_index(np.argmin(np.where(wet, heights, np.inf)), frame.shape))
    return {
        "window": frame.bounds,
        "dammed": str(folder / f"{number}.tif"),
        "seed": seed.tolist(),
        "levels": np.linspace(heights[wet].min() + 1, level_m, 10).tolist(),
        "volume_m3": float(site.pool.area_and_volume(np.array([level_m]))[1][0]),
    }


def run_grass(dem: Path, jobs: list[dict], folder: Path) -> dict:
    (folder / "job.json").write_text(json.dumps({"dem": str(dem), "sites": jobs}))
    script = Path(__file__).with_name("grass_peer.py")
    command = [
        "grass",
        "--tmp-location",
        dem,
        "--exec",
        "/usr/bin/python3",
        script,
        folder / "job.json",
        folder / "grass.json",
    ]
    subprocess.run(command, check=True, capture_output=True)
    return json.loads((folder / "grass.json").read_text())


def site_cost(land: Landscape, line) -> float:
    def work():
        site = survey_of(line, land, LEVELS)
        return tabulate(site), site.catchment.outline(land.drainage)

    return timed(work)[1]


def compare_site_cost(land: Landscape, site, folder: Path) -> None:
    grid = land.grid
    west, south, east, north = site.catchment.outline(land.drainage).union(site.line).buffer(600).bounds
    (top, bottom), (left, right) = np.maximum(grid.frame.cell_at(np.array([(west, north), (east, south)])), 0)
    np.save(folder / "crop.npy", heights := grid.heights[top:bottom, left:right])
    crop = landscape_of(Grid(grid.frame.window(top, left, heights.shape), folder / "crop.npy"), folder)
    # In turns, so that a slow spell of the machine falls on both.
    whole_s, crop_s = np.min([(site_cost(land, site.line), site_cost(crop, site.line)) for _ in range(25)], axis=0)
    report(
        f"One site in a DEM {grid.heights.size / heights.size:.0f} times as large", f"{whole_s / crop_s:.2f}× the time"
    )


def main(folder: Path) -> None:
    dem, small = write_terrain(folder / "dem.tif", SIDE), write_terrain(folder / "small.tif", SMALL_SIDE)
    search = ["--min-catchment-km2", 1, "--min-height-m", 45, "--max-height-m", LEVELS, "--spacing-m", 60]
    headpond("suggest", "--dem", small, "--count", 10 * AXES, "--out", folder / "many.gpkg", *search)
    many = geopandas.read_file(folder / "many.gpkg")
    (axes := many.iloc[:: len(many) // AXES][:AXES]).to_file(folder / "axes.gpkg")

    grid = grid_of(dem, folder)
    land = landscape_of(grid, folder)  # Both sides compile before they are timed.
    pyflwdir.from_dem(np.array(grid.heights[:99, :99])).upstream_area()
    _, ours_s = timed(lambda: route_flow(grid, Routing(), new_folder(folder)))
    upstream, pyflwdir_s = timed(lambda: pyflwdir.from_dem(np.array(grid.heights)).upstream_area())
    surveys = [survey_of(line, land, LEVELS) for line in axes.geometry]
    sample = [site for site in surveys if site.pool is not None][:: AXES // SAMPLED][:SAMPLED]
    jobs = [peer_job(number, site, grid, folder) for number, site in enumerate(sample)]
    for job, site in zip(jobs, sample, strict=True):  # The peers' rivers may cross the axis a few cells from ours.
        line = site.section.dem.xy[np.isfinite(site.section.dem.ground_m)]
        band = np.vstack(
            [
                line + shift
                for shift in grid.frame.cell_m * np.array([(0.5, 0.5), (-0.5, 0.5), (0.5, -0.5), (-0.5, -0.5)])
            ]
        )
        job["pyflwdir_cells"], job["axis"] = int(upstream[grid.frame.cell_at(band)].max()), band.tolist()
    grass = run_grass(dem, jobs, folder)

    mine = np.array([site.catchment.cells for site in sample])
    errors = {
        "GRASS's catchments": np.array([site["cells"] for site in grass["sites"]]) / mine - 1,
        "pyflwdir's catchments": np.array([job["pyflwdir_cells"] for job in jobs]) / mine - 1,
        "GRASS's volumes": np.array(
            [
                s["depth_sum"] * grid.frame.cell_m**2 / j["volume_m3"] - 1
                for s, j in zip(grass["sites"], jobs, strict=True)
            ]
        ),
    }
    for name, error in errors.items():
        report(f"{name} against ours", f"median difference {np.median(abs(error)):.2%}, worst {abs(error).max():.1%}")
        require(np.median(abs(error)) < 0.02, name)
    peers = f"GRASS {grass['drainage_s']:.1f} s, pyflwdir {pyflwdir_s:.1f} s"
    report(
        "Drainage of 13 M cells",
        f"{min(grass['drainage_s'], pyflwdir_s) / ours_s:.1f}× faster: {ours_s:.1f} s; {peers}",
    )

    outlet_s, lake_s = (np.mean([site[name] for site in grass["sites"]]) for name in ("outlet_s", "lake_s"))
    grass_s = grass["drainage_s"] + AXES * (outlet_s + LEVELS * lake_s)
    peers = f"GRASS {grass_s:.0f} s, at {outlet_s:.2f} s a catchment and {lake_s:.3f} s a level"
    for engine in ("builtin", "whitebox"):  # The rows after these are of the last, which is the default.
        seconds, peak = to_tables(dem, folder / "axes.gpkg", engine=engine)
        measured = f"{grass_s / seconds:.0f}× faster: {seconds:.1f} s and {peak / 1e9:.2f} GB; {peers}"
        report(f"DEM to tables, {engine}", measured)
    small_s, small_peak = to_tables(small, folder / "axes.gpkg")
    added = (peak - small_peak) / (SIDE**2 - SMALL_SIDE**2)
    report("Ten times the cells", f"{seconds / small_s:.1f}× the time; {added:.0f} bytes for each added cell")
    report(
        f"{len(many) / AXES:.0f} times the axes",
        f"{to_tables(dem, folder / 'many.gpkg', 1)[0] / seconds:.1f}× the time",
    )
    compare_site_cost(land, min(sample, key=lambda site: site.catchment.cells), folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
