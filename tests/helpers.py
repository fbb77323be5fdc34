"""Synthetic terrain with known answers, and short ways to run Headpond on it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import shapely
import yaml
from rasterio import Affine

from headpond.terrain.dem.frame import Frame
from headpond.terrain.dem.grid import Grid
from headpond.terrain.drainage.long_profile import repair_long_profile
from headpond.terrain.drainage.routing import route_flow
from headpond.terrain.pools.patch import Landscape
from headpond.terrain.settings import Routing
from headpond_dags import run_project
from headpond_dags.engine.runner import store_of
from headpond_dags.engine.secret import user_secret
from headpond_dags.engine.stage import Graph
from headpond_dags.graph.files import InputFiles
from headpond_dags.graph.study import add_study
from headpond_dags.graph.versions import code_hash
from headpond_dags.run import open_project

ROOT = Path(__file__).parents[1]
CONFIG = ROOT / "config"
UTM = "EPSG:32633"
ORIGIN = np.array([500_000.0, 5_000_000.0])
AXIS = [(-300, 0), (300, 0)]
AWKWARD, FORMULA = '<b>"Río"/=1+1', "=SUM(A1); '$x^$ </script>"
LOOSE_BOUND = {"rounds": 1, "gap": 0.2, "effort": 0.1}  # For tests that need a plan, but not the best, nor its bound.
SHARES = [14, 15, 16, 12, 9, 5, 3, 2, 2, 3, 7, 12]


def v_valley(x, y):
    """At depth h: width 20h, area 500h², volume h³/0.006. Its catchment runs off any DEM."""
    return 100 + 0.1 * np.abs(x) + 0.02 * y


def closed_valley(x, y):
    """The V valley inside ridges at x = ±450 and y = 1700, so that its catchment is whole."""
    beyond = np.maximum(np.abs(x) - 450, 0) + np.maximum(y - 1700, 0)
    return v_valley(np.minimum(np.abs(x), 450), np.minimum(y, 1700)) + 0.2 * np.clip(y - 1600, 0, 100) - 0.3 * beyond


def sample(ground, cell=10.0, bounds=(-600, -400, 600, 1900)):
    west, south, east, north = bounds
    x, y = np.meshgrid(np.arange(west + cell / 2, east, cell), np.arange(north - cell / 2, south, -cell))
    return ground(x, y).astype("float32"), Affine(cell, 0, ORIGIN[0] + west, 0, -cell, ORIGIN[1] + north)


def write_raster(path, values, transform, crs=UTM, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    bands = values.reshape(-1, *values.shape[-2:])
    profile = {"driver": "GTiff", "count": len(bands), "height": values.shape[-2], "width": values.shape[-1]}
    with rasterio.open(path, "w", crs=crs, transform=transform, dtype=values.dtype, **profile | options) as dataset:
        dataset.write(bands)
    return path


def write_dem(path, ground=closed_valley, **options):
    return write_raster(path, *sample(ground, **options))


def local_crs(lon, lat):
    """True metres about a point, numbered like the synthetic terrain."""
    return f"+proj=aeqd +lon_0={lon} +lat_0={lat} +x_0={ORIGIN[0]} +y_0={ORIGIN[1]} +datum=WGS84 +units=m"


def sample_in(crs, ground, local, cell, bounds=(-600, -400, 600, 1900)):
    """The terrain, which is defined in the CRS `local`, sampled on a grid of another CRS."""
    forward = pyproj.Transformer.from_crs(local, crs, always_xy=True)
    corners = np.array([(bounds[i], bounds[j]) for i in (0, 2) for j in (1, 3)]) + ORIGIN
    xs, ys = forward.transform(*corners.T)
    xs = np.unwrap(xs, period=360) if pyproj.CRS(crs).is_geographic else xs
    dx, dy = np.broadcast_to(cell, 2)
    grid = np.meshgrid(np.arange(xs.min() + dx / 2, xs.max(), dx), np.arange(ys.max() - dy / 2, ys.min(), -dy))
    x, y = forward.transform(*grid, direction="INVERSE")
    return ground(x - ORIGIN[0], y - ORIGIN[1]).astype("float32"), Affine(dx, 0, xs.min(), 0, -dy, ys.max())


def placed(shape):
    """A list of points, or a shapely geometry, moved from the terrain's own coordinates to the map's."""
    if isinstance(shape, list):
        shape = shapely.LineString(shape) if len(shape) > 1 else shapely.Point(shape[0])
    return shape and shapely.affinity.translate(shape, *ORIGIN)


def write_layer(path, shapes=None, crs=UTM, layer=None, **fields):
    shapes = {"dam": AXIS} if shapes is None else shapes
    table = geopandas.GeoDataFrame(
        {"name": list(shapes)} | fields, geometry=[placed(s) for s in shapes.values()], crs=crs
    )
    table.to_file(path, layer=layer)
    return path


def write_project(folder, **sections):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "project.yaml").write_text(yaml.safe_dump(sections, sort_keys=False), encoding="utf-8")
    return folder / "project.yaml"


def valley_project(folder, axes=None, **sections):
    """A plan on the closed valley, with flows and prices high enough for its small catchment to pay."""
    write_dem(folder / "dem.tif")
    write_layer(folder / "axes.gpkg", axes)
    defaults = {
        "terrain": {"dem": "dem.tif"},
        "axes": "axes.gpkg",
        "hydrology": {"runoff_mm": 5000, "monthly_shares": SHARES, "evaporation_mm": 80},
        "economics": {"energy_price_per_mwh": 2500},
        "analysis": {"site_worth": False},
    }
    return write_project(folder, **defaults | sections)


class Outputs:
    def __init__(self, folder):
        self.folder = Path(folder)

    def json(self, name):
        return json.loads((self.folder / f"{name}.json").read_text(encoding="utf-8"))

    @property
    def summary(self):
        return self.json("summary")

    def table(self, name, index=None):
        table = pd.read_csv(self.folder / "tables" / f"{name}.csv", keep_default_na=False, na_values=[""])
        return table.set_index(index) if index else table

    def site(self, name="dam"):
        return self.table("sites", "site_id").loc[name]

    def at_level(self, level_m, name="dam"):
        rows = self.table("storage", "site_id").loc[[name]]
        assert level_m <= rows["level_m"].max() + 1e-3
        return pd.Series({column: np.interp(level_m, rows["level_m"], rows[column]) for column in rows})

    def layer(self, name):
        return geopandas.read_file(self.folder / "results.gpkg", layer=name)

    def notices(self, code):
        return [notice for notice in self.summary["notices"] if notice["code"] == code]

    def ran(self):
        return {name for name, state in self.summary["stages"].items() if state == "ran"}


def survey(folder, dem, axes=None, until="tables", **overrides):
    """Run a DEM and axes with no project file. Write a key's dots as double underscores."""
    axes = axes if isinstance(axes, Path) else write_layer(folder / "axes.gpkg", axes)
    overrides = {key.replace("__", "."): value for key, value in overrides.items()}
    run_project(dem=dem, axes=axes, out=folder / "out", overrides=overrides, until=until)
    return Outputs(folder / "out")


def run(project, until="analysis", out=None, **overrides):
    out = out or Path(project).parent / "outputs"
    run_project(project, out=out, until=until, overrides={key.replace("__", "."): v for key, v in overrides.items()})
    return Outputs(out)


def stage_result(project, out, name, overrides=None):
    """The stored result of one stage of a run that has been made."""
    files, store = InputFiles(), store_of(out, user_secret())
    graph = Graph(code_hash(), files.fingerprints)
    add_study(graph, files, store.value, open_project(project, out=out, overrides=overrides))
    return store.load(next(stage.key for stage in graph if stage.name == name))


def command(*arguments):
    return [sys.executable, "-P", "-m", "headpond_dags", *map(str, arguments)]


def on_one_core():
    """For a child process. Windows and macOS have no such call."""
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def cli(*arguments, **options):
    return subprocess.run(command(*arguments), capture_output=True, encoding="utf-8", check=False, **options)


def need_tool(found, name):
    if not found:
        (pytest.fail if os.environ.get("HEADPOND_REQUIRE_TOOLS") else pytest.skip)(f"{name} is not installed")


def landscape(folder, heights, cell=10.0, restore=False, **routing):
    """The stages before any axis, run on an array."""
    folder.mkdir(parents=True, exist_ok=True)
    np.save(folder / "heights.npy", heights.astype("float32"))
    grid = Grid(Frame(UTM, *ORIGIN, cell, heights.shape), folder / "heights.npy")
    drainage = route_flow(grid, Routing(**routing), folder)
    return Landscape(grid, drainage, repair_long_profile(grid, drainage, restore, folder))


def barred(ground, level_m, south, north, west=-np.inf, east=np.inf):
    """The ground with a level bank across it: a road, a bridge or a plugged gorge."""
    return lambda x, y: np.where(
        (y > south) & (y < north) & (x > west) & (x < east), np.maximum(ground(x, y), level_m), ground(x, y)
    )


def twin_valleys(x, y):
    """Two closed valleys, at x = 0 and x = 1000."""
    return closed_valley(np.abs(x - 500) - 500, y)


def lon_lat(x, y):
    lon, lat = pyproj.Transformer.from_crs(UTM, "EPSG:4326", always_xy=True).transform(*(ORIGIN + np.array([x, y])))
    return {"lon": lon, "lat": lat}


def v_volume_mcm(depth_m):
    return depth_m**3 / 0.006 / 1e6


def assert_is_the_valley(outputs, name="dam"):
    row = outputs.at_level(120, name)
    assert row["valley_width_m"] == pytest.approx(400, rel=0.03)
    assert row["area_km2"] == pytest.approx(0.2, rel=0.03)
    assert row["volume_mcm"] == pytest.approx(20**3 / 0.006 / 1e6, rel=0.03)
