"""The QGIS project, its layouts and the Processing script, in real QGIS."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import geopandas
import matplotlib.image
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

from helpers import (
    AWKWARD,
    AXIS,
    FORMULA,
    LOOSE_BOUND,
    ROOT,
    cli,
    need_tool,
    placed,
    run,
    survey,
    valley_project,
    write_dem,
    write_layer,
    write_project,
)


def in_qgis(script, *arguments):
    python = os.environ.get("HEADPOND_QGIS_PYTHON", "/usr/bin/python3" if os.name == "posix" else "")
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    need_tool(
        Path(python).is_file()
        and not subprocess.run([python, "-c", "import qgis.core"], capture_output=True, cwd=ROOT).returncode,
        "QGIS",
    )
    done = subprocess.run(
        [python, Path(__file__).parent / "in_qgis" / script, *arguments],
        capture_output=True,
        text=True,
        env=environment,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def test_the_project_opens_in_qgis_after_a_move(example, tmp_path):
    moved = shutil.copytree(example.folder, tmp_path / "déplacé ici", ignore=shutil.ignore_patterns(".headpond"))
    found = in_qgis("inspect_results.py", moved, tmp_path / "map.png")
    layers, alone = found["layers"], found["alone"]
    assert (found["read"], found["errors"], found["groups"][1:]) == (True, [], ["Sites", "Water", "Terrain", "Tables"])
    assert [layers.pop(name)["read_only"] for name in ("Axes", "Waterways")] == [False, False]
    assert all(layer.get("read_only", True) for layer in [*layers.values(), *alone.values()])
    assert (layers["Dams"]["bold"], layers["Powerhouses"]["bold"]) == (True, False)
    layers["Axes"] = layers["Axes as run"]
    assert pyproj.CRS(found["crs"]).to_epsg() == 32616
    assert all(layer["valid"] and layer["source"].startswith(str(moved)) for layer in layers.values())
    for name, renderer in (
        ("dams", "categorizedSymbol"),
        ("streams", "graduatedSymbol"),
        ("axes", "categorizedSymbol"),
    ):
        assert layers[name.capitalize()]["renderer"] == alone[name]["renderer"] == renderer
    assert alone["pool_levels"]["renderer"] == layers["Pools by height"]["renderer"] == "categorizedSymbol"
    assert layers["Narrows: depth"]["legend"][-1].endswith(" m") and alone["Narrows.tif"]["legend"][-1].endswith(" m")
    assert alone["reservoirs"]["aliases"]["volume_mcm"] == "Volume (million m³)"
    assert {label.split("\n")[0] for label in found["labels"]} >= set(example.table("sites")["site_id"])
    west, south, east, north = example.layer("dams").total_bounds
    assert (
        found["extent"][0] < west
        and found["extent"][1] < south
        and east < found["extent"][2] < east + 6000
        and north < found["extent"][3]
    )
    red, green, blue = np.moveaxis(matplotlib.image.imread(tmp_path / "map.png")[:, 240:, :3], 2, 0)
    assert ((red > 0.7) & (green < 0.15)).sum() > 200  # Chosen dams.
    assert (blue - red > 0.25).sum() > 5000  # Water.
    assert green[abs(red - blue) < 0.02].std() > 0.02  # Shaded relief.


@pytest.mark.slow
def test_names_stay_text_in_qgis(awkward, tmp_path):
    found = in_qgis("inspect_results.py", awkward.folder, tmp_path / "map.png")
    assert found["title"] == AWKWARD
    assert found["layers"][f"{AWKWARD}: depth"]["valid"]
    assert AWKWARD in {label.split("\n")[0] for label in found["labels"]}


@pytest.mark.slow
def test_the_processing_script_runs_headpond_and_loads_the_results(tmp_path):
    cli("init", tmp_path / "x")
    script, dem, axes = (
        tmp_path / "x" / "headpond_processing.py",
        write_dem(tmp_path / "my dem.tif"),
        write_layer(tmp_path / "a.geojson"),
    )
    found = in_qgis("run_script.py", script, dem, axes, tmp_path / "out")
    assert found["succeeded"], found["log"]
    assert found["layers"] == dict.fromkeys(
        ("dam depth", "catchments", "streams", "reservoirs", "axes", "escape_points", "dams"), True
    )
    failed = in_qgis(
        "run_script.py",
        script,
        dem,
        write_layer(tmp_path / "b.gpkg", {"far": [(9000, 0), (9300, 0)]}),
        tmp_path / "out",
    )
    assert (failed["succeeded"], "no axis is usable" in failed["log"]) == (False, True)


@pytest.mark.slow
def test_the_processing_script_loads_only_the_newest_of_each_file(tmp_path):
    cli("init", tmp_path / "x")
    dem, out = write_dem(tmp_path / "dem.tif"), tmp_path / "out"
    survey(tmp_path, dem, until="export", site_defaults__max_height_m=10)
    # An input cannot be replaced on any system, just as a file that QGIS shows cannot on Windows.
    inputs = {
        "impacts": {"land_cover": "out/inundation/dam.tif", "roads": {"file": "out/results.gpkg", "layer": "axes"}}
    }
    project = write_project(tmp_path, **inputs)
    found = in_qgis(
        "run_script.py", tmp_path / "x" / "headpond_processing.py", dem, tmp_path / "axes.gpkg", out, project
    )
    assert found["succeeded"], found["log"]
    assert {Path(source.split("|")[0]).name for source in found["sources"]} == {"dam.new.tif", "results.new.gpkg"}
    assert all(found["layers"].values())


@pytest.mark.slow
@pytest.mark.parametrize("file", ["axes.gpkg", "in/axes.geojson", "outputs/axes.shp"])
def test_an_axis_that_is_moved_in_qgis_moves_the_result(tmp_path, file):
    write_dem(tmp_path / "a" / "dem.tif")
    (tmp_path / "a" / file).parent.mkdir(exist_ok=True)
    lines = geopandas.GeoDataFrame({"name": ["dam"]}, geometry=[placed(AXIS)], crs=32633).to_crs(4326)
    lines.to_file(tmp_path / "a" / file)
    bed_m = run(write_project(tmp_path / "a", terrain={"dem": "dem.tif"}, axes=file), "export").site()["bed_m"]
    moved = (tmp_path / "a").rename(tmp_path / "b")
    assert in_qgis("move_axis.py", moved / "outputs") == {"saved": True, "results_editable": False, "crs": "EPSG:4326"}
    assert run(moved / "project.yaml", "tables").site()["bed_m"] == pytest.approx(bed_m + 0.02 * 500, abs=0.1)


def test_the_layouts_print_the_plan_and_a_page_for_each_dam(example, tmp_path):
    found, built = in_qgis("print_layouts.py", example.folder, tmp_path), example.table("plan").query("built")
    assert {"Legend", "Scale", "North arrow", "Map"} <= set(found["Plan"][0]["items"])
    assert "illustrative" in found["Plan"][0]["texts"]["Notes"]
    assert sorted(page["texts"]["Title"].partition(":")[0] for page in found["Dams"]) == sorted(built["site_id"])
    crests, pools = (example.layer(name).set_index("site_id").geometry for name in ("crests", "reservoirs"))
    for page in found["Dams"]:
        name = page["texts"]["Title"].partition(":")[0]
        assert shapely.box(*page["extents"]["Dam"]).contains(crests[name])
        assert shapely.box(*page["extents"]["Map"]).contains(pools[name]) and "Full level" in page["texts"]["Figures"]
    for page in found["Plan"] + found["Dams"]:
        assert not page["off_the_page"]
        red, _, blue = np.moveaxis(matplotlib.image.imread(page["picture"])[..., :3], 2, 0)
        assert (blue - red > 0.25).sum() > 500


def test_names_stay_text_in_the_layouts(awkward, tmp_path):
    found = in_qgis("print_layouts.py", awkward.folder, tmp_path)
    assert (found["Plan"][0]["texts"]["Title"], "[% 6 * 7 %]" in found["Plan"][0]["texts"]["Notes"]) == (AWKWARD, True)
    assert {page["texts"]["Title"] for page in found["Dams"]} == {f"{n}: proposed dam" for n in (AWKWARD, FORMULA)}


@pytest.mark.slow
@pytest.mark.parametrize(("dam_type", "slopes"), [("embankment", 6), ("rcc", 0.8)])
def test_a_dam_is_drawn_as_the_crest_and_footprint_of_its_v(tmp_path, dam_type, slopes):
    site = {"must_build": True, "full_level_m": 115, "dam_type": dam_type}
    outputs = run(valley_project(tmp_path, sites={"dam": site}, solver=LOOSE_BOUND), "export")
    [crest], [footprint] = outputs.layer("crests").geometry, outputs.layer("footprints").geometry
    assert crest.length == pytest.approx(outputs.table("plan")["crest_length_m"][0]) == pytest.approx(330, rel=0.02)
    top_m = 10 if dam_type == "embankment" else 6**2 / (2 * 0.8 * 16.5)  # The concrete's crest is 6 m wide.
    assert footprint.area == pytest.approx(330 * (top_m + slopes * 16.5 / 2), rel=0.04)
    assert footprint.centroid.y - crest.centroid.y == (
        pytest.approx(0, abs=0.1) if slopes == 6 else pytest.approx(-1.3, abs=0.7)
    )


def test_the_users_own_fields_are_carried_through(awkward):
    for table in (awkward.table("sites"), *map(awkward.layer, ("dams", "axes", "crests", "footprints", "reservoirs"))):
        assert (list(table["axis_Status"]), list(table["axis_capital"])) == (["drilled", "mapped"], [7, 8])
        assert (table["Holes"][0], table["Visited"][0], pd.isna(table["Holes"][1])) == (3, "2020-01-02", True)
        assert table["Geología"][0].endswith("=1+1") and pd.isna(table["Geología"][1])
