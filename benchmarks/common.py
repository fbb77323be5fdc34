"""Inputs and measuring tools for the benchmarks."""

import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import rasterio
from scipy import ndimage

ROOT = Path(__file__).resolve().parents[1]
EXAMPLE_DEM = ROOT / "data_raw" / "cumberland" / "dem"


def write_terrain(path: Path, side: int) -> Path:
    """The example's real terrain, 27 km square, resampled to `side` cells with seeded noise."""
    tiles = {tile.stem: rasterio.open(tile).read(1).astype("float32") for tile in EXAMPLE_DEM.glob("*.tif")}
    heights = np.block([[tiles["nw"], tiles["ne"]], [tiles["sw"], tiles["se"]]])[:, :344]
    heights = ndimage.zoom(heights, side / 344) + np.random.default_rng(1).normal(0, 0.2, (side, side))
    transform = rasterio.Affine(27_000 / side, 0, 500_000, 0, -27_000 / side, 4_030_000)
    profile = {"height": side, "width": side, "count": 1, "dtype": "float32", "nodata": -9999}
    with rasterio.open(path, "w", crs="EPSG:32616", transform=transform, **profile) as dataset:
        dataset.write(heights.astype("float32"), 1)
    return path


def headpond(*arguments: object) -> tuple[float, float]:
    """The seconds that a command takes, and the peak resident bytes of all its processes together."""
    start, peak = time.perf_counter(), 0
    child = psutil.Popen([sys.executable, "-m", "headpond_dags", *map(str, arguments)], stdout=subprocess.DEVNULL)
    while child.poll() is None:
        try:
            peak = max(peak, sum(p.memory_info().rss for p in [child, *child.children(recursive=True)]))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.02 if peak > 6e7 else 0.002)
    if child.returncode:
        sys.exit(f"headpond {arguments} failed")
    return time.perf_counter() - start, peak


def summary(out: Path) -> dict:
    return json.loads((out / "summary.json").read_text(encoding="utf-8"))


def report(work: str, measured: str) -> None:
    print(f"| {work} | {measured} |", flush=True)


def require(agrees: bool, message: str) -> None:
    if not agrees:
        sys.exit(f"The answers differ: {message}")
