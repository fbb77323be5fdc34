"""Catchments on real mountain DEMs, beside GRASS and pyflwdir. It needs GRASS, the `bench` extra and the real DEMs.

The axes are square to GRASS's rivers, and half of them lie in depressions. An axis fails if it is `no_stream`, or
if its catchment is over 10% from both peers'. The peers get the same grid, with its voids interpolated.
"""

import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import pyflwdir
import rasterio
import shapely
from scipy import ndimage

from common import grid_of, landscape_of, real_dem, survey_of
from headpond.terrain.dem.grid import Grid
from headpond.terrain.dem.voids import bridge_voids

AXES, LEAST_KM2, DEPRESSION_M, DAM_M, TOLERANCE = 300, 5.0, 2.0, 30.0, 0.1
GRASS = """
r.in.gdal input=dem.tif output=dem --quiet && g.region raster=dem
r.watershed -sa elevation=dem accumulation=cells drainage=ways --quiet
r.out.gdal -cf input=cells output=cells.tif --quiet --overwrite
r.out.gdal -cf input=ways output=ways.tif type=Float32 --quiet --overwrite
"""


def route_with_grass(heights, grid: Grid, folder: Path):
    """The cells that drain through each cell, and the flat index of the one that it drains to."""
    profile = {"height": heights.shape[0], "width": heights.shape[1], "count": 1, "dtype": "float32", "nodata": np.nan}
    with rasterio.open(folder / "dem.tif", "w", crs=grid.frame.crs, transform=grid.frame.transform, **profile) as file:
        file.write(heights, 1)
    command = ["grass", "--tmp-location", "dem.tif", "--exec", "bash", "-ec", GRASS]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    cells, ways = (np.nan_to_num(rasterio.open(folder / f"{name}.tif").read(1)).ravel() for name in ("cells", "ways"))
    angle = ways * np.pi / 4  # Anticlockwise from the east. It is negative where the flow leaves the map.
    step = (np.round(np.cos(angle)) - np.round(np.sin(angle)) * heights.shape[1]).astype(int) * (ways > 0)
    return np.abs(cells), np.arange(heights.size) + step


def across(line, cells, below, grid: Grid) -> float:
    """How many cells drain across an axis."""
    frame = grid.frame
    (top, bottom), (left, right) = np.sort(frame.cell_at(np.array(line.coords)), axis=1)
    rows, cols = np.mgrid[top - 2 : bottom + 3, left - 2 : right + 3].reshape(2, -1)
    near = (rows * frame.shape[1] + cols)[frame.holds(rows, cols)]
    near = near[below[near] >= 0]
    here, there = (frame.centres(*np.divmod(index, frame.shape[1])) for index in (near, below[near]))
    crossing = set(near[shapely.intersects(line, shapely.linestrings(np.stack([here, there], axis=1)))].tolist())
    total = 0.0
    for first in crossing:
        cell = below[first]
        for _ in range(200):
            cell = cell if cell in crossing else below[cell]
        total += 0 if cell in crossing else cells[first]  # Water that crosses again is counted there.
    return total


def axis_at(cell: int, above, below, grid: Grid, random):
    """Square to the river over six cells, and out to 30 m above it or a ridge, within 2 to 10 cells on each side."""
    upper = lower = cell
    for _ in range(3):
        upper, lower = above[upper], below[lower]
    upper_xy, xy, lower_xy = grid.frame.centres(*np.divmod([upper, cell, lower], grid.frame.shape[1]))
    heading = (lower_xy - upper_xy)[::-1] * (1, -1) / np.hypot(*(lower_xy - upper_xy)) * grid.frame.cell_m
    xy, ends = xy + random.uniform(-0.3, 0.3, 2) * grid.frame.cell_m, []
    for side in (-heading, heading):
        ground = grid.ground(xy + np.arange(11)[:, None] * side)
        high = np.flatnonzero(ground > ground[0] + DAM_M)
        ends.append(xy + max(2, high[0] if len(high) else np.argmax(np.nan_to_num(ground))) * side)
    return shapely.LineString(ends)


def seeded_axes(heights, cells, below, grid: Grid, seed: int) -> list:
    random, above, smallest_first = np.random.default_rng(seed), np.arange(heights.size), np.argsort(cells)
    flowing = smallest_first[below[smallest_first] != smallest_first]
    above[below[flowing]] = flowing
    inland = ndimage.minimum_filter(np.nan_to_num(heights), 9) > 0
    river = (cells * grid.frame.cell_km2 >= LEAST_KM2) & (inland & np.isfinite(grid.heights)).ravel()
    river &= cells[below[below[below]]] > cells  # Not where the flow ends.
    sunk = (pyflwdir.dem.fill_depressions(heights, nodata=np.nan)[0] - heights).ravel() > DEPRESSION_M
    chosen = np.r_[*(random.choice(np.flatnonzero(river & part), AXES // 2, replace=False) for part in (sunk, ~sunk))]
    return [axis_at(cell, above, below, grid, random) for cell in chosen]


def main(scratch: Path, seed: int) -> None:
    print("| DEM | Conditioning | Failed | Of those, `catchment_cut` | Other statuses |")
    for name in ("Pyrenees", "Provence", "Logan"):
        grid = grid_of(real_dem(name), scratch)
        bridge_voids(heights := np.array(grid.heights))
        flow, by_grass = pyflwdir.from_dem(heights, nodata=np.nan), route_with_grass(heights, grid, scratch)
        axes = seeded_axes(heights, *by_grass, grid, seed)
        peers = [
            [across(line, *peer, grid) for line in axes]
            for peer in (by_grass, (flow.upstream_area().ravel(), flow.idxs_ds))
        ]
        for conditioning in ("carve", "whitebox"):
            land, failed, cut, others = landscape_of(grid, scratch, True, conditioning), 0, 0, Counter()
            for line, *theirs in zip(axes, *peers, strict=True):
                site = survey_of(line, land, DAM_M)
                wrong = site.status == "ok" and all(abs(site.catchment.cells - n) > TOLERANCE * n for n in theirs)
                failed += wrong or site.status == "no_stream"
                cut += wrong and site.catchment.is_cut(land.drainage)
                others[site.status] += site.status not in ("ok", "no_stream")
            listed = ", ".join(f"{count} {status}" for status, count in others.most_common() if count)
            print(f"| {name} | {conditioning} | {failed} of {len(axes)} | {cut} | {listed} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder), int(sys.argv[1]) if len(sys.argv) > 1 else 1)
