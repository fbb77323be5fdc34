import os
from pathlib import Path

import pytest
from hypothesis import settings

from headpond_dags import run_project
from helpers import CONFIG, Outputs

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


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
