import os
from pathlib import Path

import pytest
from hypothesis import settings

from headpond_dags import run_project
from helpers import CONFIG, Outputs

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Besides those marked so, a test is slow if it waits for a whole example or reads real data."""
    for item in items:
        if {"example", "panay", "reference_data"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def own_secret(tmp_path_factory):
    """The tests leave the user's folder alone."""
    os.environ["HEADPOND_SECRET_FILE"] = str(tmp_path_factory.mktemp("secret") / "store.secret")


@pytest.fixture(scope="session")
def reference_data():
    if not (folder := os.environ.get("HEADPOND_REFERENCE_DATA")):
        pytest.skip("HEADPOND_REFERENCE_DATA does not name the folder of real DEMs and series")
    return Path(folder)


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The example's outputs."""
    out = tmp_path_factory.mktemp("example")
    run_project(CONFIG / "example.yaml", out=out)
    return Outputs(out)
