"""`headpond init` on a user's own basin, and the schema beside the project."""

import json
import re
from importlib import metadata

import geopandas
import jsonschema
import pytest
import shapely
import yaml

from headpond.config.schema import project_schema
from helpers import AXIS, CONFIG, ROOT, SHARES, Outputs, cli, write_dem, write_layer

PROJECTS = [*CONFIG.glob("*.yaml"), *(ROOT / "tests" / "release").glob("*/*/*.yaml")]


def faults(values):
    return list(jsonschema.Draft7Validator(project_schema()).iter_errors(values))


def test_the_version_is_the_packages():
    assert cli("--version").stdout == f"headpond {metadata.version('headpond')}\n"


@pytest.mark.parametrize("path", PROJECTS, ids=lambda path: f"{path.parent.parent.name}/{path.stem}")
def test_the_schema_takes_every_project_that_runs(path):
    assert not faults(yaml.safe_load(path.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    "text",
    [
        "economics: {discount_rte: 0.05}",
        "economics: {discount_rate: 5}",
        "sites: {a: {dam_type: arch}}",
        "hydrology: {evaporation_mm: [1, 2]}",
        "hydrology: {gauge: {unit: cfs}}",
        "terain: {dem: a.tif}",
        "hydrology: {evaporation_mm: MM_A_MONTH}",
        "uses: {demands: {Town: {at: a, flow_m3s: 1, priority: 0}}}",
        "uses: {wetlands: {Swamp: {at: a, outflow_m3s: [0, b, 0], overflow_m3s: 9}}}",
    ],
)
def test_the_schema_finds_a_slip(text):
    jsonschema.Draft7Validator.check_schema(project_schema())
    assert faults(yaml.safe_load(text))


def test_the_schema_is_written_again_but_over_nothing_else(tmp_path):
    (tmp_path / "mine.json").write_text("{}")
    assert [cli("schema", tmp_path / name).returncode for name in ("s.json", "s.json", "mine.json")] == [0, 0, 2]
    assert json.loads((tmp_path / "s.json").read_text(encoding="utf-8")) == json.loads(json.dumps(project_schema()))


@pytest.mark.slow
def test_a_project_with_drawn_axes_runs_and_shows_what_a_plan_needs(tmp_path):
    write_dem(tmp_path / "my data" / "dem {1} #2.tif")
    write_layer(tmp_path / "my data" / "axes.gpkg")
    done = cli("init", "Río {x}", "--dem", "my data/dem {1} #2.tif", "--axes", "my data/axes.gpkg", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    project = tmp_path / "Río {x}" / "project.yaml"
    text = project.read_text(encoding="utf-8")
    assert yaml.safe_load(text) == {
        "format_version": 2,
        "name": "Río {x}",
        "terrain": {"dem": "../my data/dem {1} #2.tif"},
        "axes": {"file": "../my data/axes.gpkg"},
    }
    assert (project.parent / re.search(r"\$schema=(.*)", text)[1]).is_file() and not faults(yaml.safe_load(text))
    assert cli("run", project, "--workers", 1).returncode == 0
    assert Outputs(project.parent / "outputs").site()["status"] == "ok"

    # Every commented key is real, and no word in capitals passes for a figure.
    text = re.sub(r"(?m)^# (?=[a-z]+:$| )", "", text)
    project.write_text(text, encoding="utf-8")
    assert "should be a plain number" in cli("check", project).stderr
    months = "".join(f"{year}-{month:02},0.002\n" for year in (2001, 2002) for month in range(1, 13))
    (project.parent / "flows.csv").write_text("month,flow\n" + months)
    text = re.sub(r"(?m)^  (OLD_DAM|WEIR):", r"  # \1:", text.replace("FLOWS", "flows").replace("SITE", "dam"))
    project.write_text(re.sub(r"\b[A-Z_]{3,}\b", "0.1", text), encoding="utf-8")
    assert (done := cli("check", project)).returncode == 0, done.stderr


@pytest.mark.slow
def test_without_axes_it_finds_some_that_the_user_can_move(tmp_path):
    write_dem(tmp_path / "dem.tif")
    (tmp_path / "pan.csv").write_text("month,mm\n" + "".join(f"{month},80\n" for month in range(1, 13)))
    given = {"axes.max_crest_m": 900, "hydrology.runoff_mm": 500.5, "hydrology.evaporation_mm": "../pan.csv"}
    given |= {"hydrology.monthly_shares": SHARES, "terrain.clipped_to_basin": False}
    settings = [f"--set={key}={value}" for key, value in given.items()]
    done = cli("init", "study", "--dem", "dem.tif", *settings, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    values = yaml.safe_load((tmp_path / "study" / "project.yaml").read_text(encoding="utf-8"))
    assert not faults(values) and all(values[key.split(".")[0]][key.split(".")[1]] == given[key] for key in given)

    def bed_m():
        assert cli("run", "study", "--until", "tables", "--workers", 1, cwd=tmp_path).returncode == 0
        return Outputs(tmp_path / "study" / "outputs").table("sites")["bed_m"][0]

    before_m, axes = bed_m(), geopandas.read_file(tmp_path / "study" / "axes.gpkg")
    axes.set_geometry([shapely.affinity.translate(line, 0, 200) for line in axes.geometry], crs=axes.crs).to_file(
        tmp_path / "study" / "axes.gpkg", layer="axes"
    )
    assert bed_m() == pytest.approx(before_m + 4, abs=0.5)


def test_it_says_when_an_axis_is_off_the_dem(tmp_path):
    write_dem(tmp_path / "dem.tif")
    write_layer(tmp_path / "axes.gpkg", {"here": AXIS, "far": [(9000, 0), (9300, 0)]})
    said = cli("init", "study", "--dem", "dem.tif", "--axes", "axes.gpkg", cwd=tmp_path).stdout
    assert "far: It lies outside the DEM" in said and "here" not in said


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--dem", "none.tif"], "no DEM file is there"),
        (["--dem", "dem.tif", "--axes", "none.gpkg"], "there is no such file"),
        (["--axes", "axes.gpkg", "--fetch", "land"], "there is no DEM"),
    ],
)
def test_bad_input_leaves_no_project(tmp_path, arguments, message):
    write_dem(tmp_path / "dem.tif")
    done = cli("init", "study", *arguments, cwd=tmp_path)
    assert (done.returncode, message in done.stderr, (tmp_path / "study").exists()) == (2, True, False), done.stderr
