"""The commands, their exit codes, and the package as it is installed."""

import os
import subprocess
import sys
import zipfile

import pytest

from helpers import ROOT, cli, valley_project, write_dem, write_layer


def test_help_imports_nothing_heavy():
    script = "import sys, headpond_dags.cli; print({'numpy', 'pydantic', 'dask', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.mark.slow
def test_init_writes_a_valid_project_and_overwrites_nothing(tmp_path):
    assert cli("init", tmp_path / "x").returncode == 0
    done = cli("check", tmp_path / "x" / "project.yaml")
    assert (done.returncode, "DEM: 4 tiles" in done.stdout, "7 axes" in done.stdout) == (0, True, True)
    assert not (tmp_path / "x" / "outputs").exists()
    (tmp_path / "x" / "project.yaml").write_text("mine")
    assert cli("init", tmp_path / "x").returncode == 2
    assert (tmp_path / "x" / "project.yaml").read_text() == "mine"


@pytest.mark.slow
def test_a_wheel_carries_the_example_and_the_report_template(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    assert (tmp_path / "site" / "headpond" / "export" / "report" / "templates" / "report.html").exists()
    (tmp_path / "site" / "headpond_dags" / "example" / "data_raw" / "cumberland" / "proof").touch()
    assert cli("init", "x", cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path / "site")}).returncode == 0
    assert (tmp_path / "x" / "data_raw" / "proof").exists()
    assert cli("check", "x/project.yaml", cwd=tmp_path).returncode == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run"], "there is nothing to study"),
        (["run", "nowhere.yaml"], "nowhere.yaml: there is no such file"),
        (["run", "--dem", "dem.tif"], "there is a DEM but no axes"),
        (["run", "--dem", "other.tif", "--axes", "axes.gpkg"], "other.tif: no DEM file is there"),
        (["run", "--dem", "dem.tif", "--axes", "dem.tif"], "dem.tif: it cannot be read as a vector layer"),
        (["run", "project.yaml", "--set", "economics.discount_rte=0.1"], "Did you mean 'discount_rate'"),
        (["run", "project.yaml", "--until", "tabels"], "Did you mean 'tables'"),
        (["run", "project.yaml", "--out", "dem.tif"], "the output folder cannot be made"),
        (["run", "project.yaml", "--set", "sites.dan.must_build=true"], "Did you mean 'dam'"),
        (["check", "project.yaml", "--set", "uses.demands.town={at: dan, flow_m3s: 1}"], "Did you mean 'dam'"),
        (["check", "project.yaml", "--set", "hydrology.evaporation_mm={file: e.csv}"], "e.csv: there is no such file"),
        (["suggest", "--dem", "dem.tif", "--out", "axes.gpkg"], "may hold your edits"),
    ],
    ids=range(12),
)
def test_bad_input_exits_2_with_a_message_and_no_traceback(tmp_path, arguments, message):
    valley_project(tmp_path)
    done = cli(*arguments, cwd=tmp_path)
    assert (done.returncode, message in done.stderr, "Traceback" in done.stderr) == (2, True, False), done.stderr


@pytest.mark.slow
def test_bad_input_found_by_a_worker_process_is_told_the_same_way(tmp_path):
    write_dem(tmp_path / "dem.tif")
    write_layer(tmp_path / "axes.gpkg", {"dam": [(9000, 0), (9300, 0)]})
    done = cli("run", "--dem", "dem.tif", "--axes", "axes.gpkg", "--out", "out", "--workers", 2, cwd=tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (2, 2), done.stderr
    assert done.stderr.startswith("Error: axes.gpkg: no axis is usable")
