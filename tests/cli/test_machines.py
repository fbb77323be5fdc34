"""Users' machines: other GIS installations, Windows' habits, and folders that cannot be written."""

import os
import runpy
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from headpond_dags.cli import main
from helpers import ROOT, Outputs, cli, closed_valley, sample, valley_project, write_dem, write_layer, write_raster


@pytest.mark.slow
@pytest.mark.parametrize("variable", ["PROJ_LIB", "PROJ_DATA"])
def test_another_installations_proj_does_not_turn_feet_into_metres(tmp_path, variable):
    project, (heights, transform) = valley_project(tmp_path), sample(closed_valley)
    write_raster(tmp_path / "dem.tif", heights * 3937 / 1200, transform, crs="EPSG:32633+6360")
    (tmp_path / "postgis").mkdir()
    with closing(sqlite3.connect(tmp_path / "postgis" / "proj.db")) as database:
        database.execute("CREATE TABLE metadata (key, value)")
    foreign = dict.fromkeys((variable, "GDAL_DATA"), str(tmp_path / "postgis"))
    done = cli("run", project, "--until", "tables", "--workers", 2, env=os.environ | foreign)
    assert (done.returncode, done.stderr) == (0, "")
    assert Outputs(tmp_path / "outputs").at_level(120)["volume_mcm"] == pytest.approx(20**3 / 0.006 / 1e6, rel=0.01)


def test_a_quoted_glob_reaches_us_whole_on_windows(tmp_path, monkeypatch, capsys):
    import typer.core

    class Windows:
        name = "nt"

        def __getattr__(self, name):
            return getattr(os, name)

    write_dem(tmp_path / "north.tif", bounds=(-600, 600, 600, 1900))
    write_dem(tmp_path / "south.tif", bounds=(-600, -400, 600, 600))
    arguments = [
        "run",
        "--dem",
        tmp_path / "*.tif",
        "--axes",
        write_layer(tmp_path / "a.gpkg"),
        "--out",
        tmp_path / "o",
    ]
    monkeypatch.setattr(typer.core, "os", Windows())
    monkeypatch.setattr(sys, "argv", ["headpond", *map(str, arguments), "--until", "tables", "--workers", "1"])
    monkeypatch.setenv("PYTHONSAFEPATH", "1")
    with pytest.raises(SystemExit) as exit_:
        main()
    assert (exit_.value.code, "1 of 1 sites" in capsys.readouterr().out) == (0, True)


@pytest.mark.parametrize(("chosen", "encoding"), [("", "utf-8"), ("cp1252", "cp1252")])
def test_a_log_is_in_utf_8_whatever_the_code_page_unless_the_user_chooses_another(tmp_path, chosen, encoding):
    name = "Río Đà سد.yaml"
    # Python's streams as Windows sets them up, when they lead to a file or a pipe.
    script = "import sys, headpond_dags.cli; sys.stderr.reconfigure(encoding='cp1252'); headpond_dags.cli.main()"
    done = subprocess.run(
        [sys.executable, "-c", script, "check", name],
        capture_output=True,
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": chosen},
    )
    assert done.returncode == 2
    assert name.encode(encoding, errors="replace") in done.stderr


def test_with_nowhere_to_cache_compiled_code_it_still_runs(tmp_path):
    # Root may write anywhere, so the refusal comes from the call with which Numba tries a folder.
    script = (
        "import tempfile\n"
        "def refuse(*_, **__): raise PermissionError(13, 'Read-only')\n"
        "tempfile.TemporaryFile = refuse\n"
        "import numpy, headpond.terrain.kernels as k\n"
        "print(k.height_between(numpy.array([[1.0, 3.0]]), 0.0, 0.5))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True, cwd=tmp_path).strip() == "2.0"


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [
        *(("Darwin", "x86_64", False), ("Linux", "aarch64", False), ("Windows", "ARM64", False)),
        *(("Darwin", "arm64", True), ("Linux", "x86_64", True), ("Windows", "AMD64", True)),
    ],
)
def test_a_failed_install_says_where_whitebox_has_no_wheel(system, machine, has_wheel):
    message = runpy.run_path(ROOT / "bootstrap.py")["why_it_failed"](system, machine)
    assert ("has no wheel" not in message) == has_wheel
