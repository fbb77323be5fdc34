import os
import shutil
from pathlib import Path

import pandas as pd
import pytest
from filelock import FileLock
from hypothesis import settings

from headpond_dags import run_project
from headpond_dags.engine.secret import user_secret
from helpers import AWKWARD, AXIS, CONFIG, FORMULA, LOOSE_BOUND, Outputs, run, valley_project, write_layer

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Besides those marked so, a test is slow if it waits for a whole example or reads real data."""
    for item in items:
        if {"example", "awkward", "panay", "reference_data"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def shared_folder(tmp_path_factory):
    """One for all the parallel workers."""
    own = tmp_path_factory.getbasetemp()
    return own.parent if os.environ.get("PYTEST_XDIST_WORKER") else own


@pytest.fixture(scope="session", autouse=True)
def own_secret(shared_folder):
    """The tests leave the user's folders, and the network, alone."""
    os.environ["HEADPOND_SECRET_FILE"] = str(shared_folder / "store.secret")
    os.environ["HEADPOND_CACHE"] = str(shared_folder / "cache")
    os.environ["HEADPOND_MIRROR"] = "no-mirror:"  # Without a server of a test's own, a download fails at once.
    with FileLock(shared_folder / "secret.lock"):
        user_secret()


@pytest.fixture(scope="session")
def run_after_namesakes(shared_folder):
    """Runs a project with the stored stages of others of its file name, so only those that differ are computed."""

    def outputs(project, out):
        shared, own = shared_folder / "namesakes" / project.stem, out / ".headpond" / "store"
        with FileLock(shared_folder / f"{project.stem}.namesakes.lock"):
            if shared.exists():
                shutil.copytree(shared, own)
            run_project(project, out=out)
            shutil.copytree(own, shared, dirs_exist_ok=True)
        return Outputs(out)

    return outputs


@pytest.fixture(scope="session")
def reference_data():
    if not (folder := os.environ.get("HEADPOND_REFERENCE_DATA")):
        pytest.skip("HEADPOND_REFERENCE_DATA does not name the folder of real DEMs and series")
    return Path(folder)


@pytest.fixture(scope="session")
def example(shared_folder, run_after_namesakes):
    out = shared_folder / "example"
    with FileLock(f"{out}.lock"):
        if not (out / "summary.json").exists():
            run_after_namesakes(CONFIG / "example.yaml", out)
    return Outputs(out)


@pytest.fixture(scope="session")
def awkward(tmp_path_factory):
    """A plan whose names and fields would be markup, formulas or expressions if they were not kept as text."""
    folder, axes = tmp_path_factory.mktemp("awkward"), {AWKWARD: AXIS, FORMULA: [(-300, 700), (300, 700)]}
    sections = {"name": AWKWARD, "caveats": ["[% 6 * 7 %]"], "site_defaults": {"must_build": True}}
    project = valley_project(folder, axes, solver=LOOSE_BOUND, **sections)
    write_layer(
        folder / "axes.gpkg",
        axes,
        **{
            "Geología": ["=1+1", None],
            "Status": ["drilled", "mapped"],
            "Holes": pd.array([3, None], "Int64"),
            "capital": [7, 8],
            "Visited": pd.to_datetime(["2020-01-02", None]),
        },
    )
    return run(project, "export")
