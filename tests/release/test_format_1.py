"""Release f021861: all that it offered is still offered, and its projects still give their answers.

format_1/ holds its project files, an output folder that it wrote, and what interface.py recorded under it.
Nothing in that folder may be changed to make a test pass.
"""

import json
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import interface
import pandas as pd
import pytest

from headpond.basin import plants
from headpond.basin.ideal.model.uses import requirements
from headpond.basin.problem import Basin
from headpond_dags import run_project
from helpers import Outputs

RELEASE = Path(__file__).parent / "format_1"
OFFERED = json.loads((RELEASE / "interface.json").read_text(encoding="utf-8"))
ANSWERS = json.loads((RELEASE / "answers.json").read_text(encoding="utf-8"))
STORED = Outputs(RELEASE / "valley" / "results")
# The release let towns take the dams' minimum flows, and a diversion turbine its own. With those faults put back, the
# rest must be as it was.
TAKE_THE_MINIMUM_FLOW = ("valley/project", "config/example")
QUICK = ("config/bakhtiari", "config/two_season")
PROJECTS = [name if name in QUICK else pytest.param(name, marks=pytest.mark.slow) for name in ANSWERS]


@pytest.fixture(scope="module")
def rerun(tmp_path_factory, run_after_namesakes):
    """Runs one of the release's projects where it lies, so the valley's run goes into the folder that it stored."""
    folder = shutil.copytree(RELEASE, tmp_path_factory.mktemp("release") / "format_1")

    @cache
    def outputs(name):
        out = folder / "valley" / "results" if name == "valley/project" else folder / "new" / name
        if name == "config/pangani":
            return run_after_namesakes(interface.projects(folder)[name], out)
        with pytest.MonkeyPatch.context() as patch:
            if name in TAKE_THE_MINIMUM_FLOW:
                patch.setattr(requirements, "_leave_minimum_flows", lambda model: None)
                patch.setattr(Basin, "kept_mcm", lambda basin, built: dict.fromkeys(basin.downstream, 0))
                patch.setattr(
                    plants, "Fall", lambda extra_m, _, bypassed, fall=plants.Fall: fall(extra_m, False, bypassed)
                )
            run_project(interface.projects(folder)[name], out=out, workers=1)
        return Outputs(out)

    return outputs


def assert_holds(found, released, place=""):
    """Every released figure is there and the same. New keys may stand beside them."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert_holds(found[key], value, f"{place}/{key}")
    elif isinstance(released, list):
        for index, (new, old) in enumerate(zip(found, released, strict=True)):
            assert_holds(new, old, f"{place}/{index}")
    else:
        assert found == (pytest.approx(released, rel=1e-4, abs=1e-6) if isinstance(released, float) else released), (
            place
        )


@pytest.mark.parametrize(
    ("part", "offered"),
    [("commands", interface.commands), ("config", interface.config_keys), ("imports", interface.imports)],
)
def test_no_command_flag_key_or_import_is_lost(part, offered):
    assert not set(OFFERED[part]) - offered()


def test_nothing_that_a_script_or_project_could_leave_out_has_become_required():
    def required(names):
        optional = {name.replace(" is optional", "") for name in names if " is optional" in name}
        return {name for name in names if not any(mark in name for mark in (" is optional", "=", " at "))} - optional

    for part, now in (("commands", interface.commands()), ("config", interface.config_keys())):
        added = required(now) - required(OFFERED[part])
        # A new command or section may require what it likes.
        assert not {name for name in added if name.rpartition(" " if part == "commands" else ".")[0] in OFFERED[part]}


def test_the_documented_module_commands_still_run(tmp_path):
    subprocess.run([sys.executable, "-m", "headpond.config.describe", tmp_path / "keys.md"], check=True)
    assert "discount_rate" in (tmp_path / "keys.md").read_text(encoding="utf-8")
    assert "suggest" in subprocess.check_output([sys.executable, "-m", "headpond_dags", "--help"], text=True)


@pytest.mark.parametrize("name", PROJECTS)
def test_no_file_column_layer_or_summary_key_is_lost(rerun, name):
    assert not set(OFFERED["outputs"][name]) - interface.outputs(rerun(name).folder)


@pytest.mark.parametrize("name", PROJECTS)
def test_a_project_gives_its_answer(rerun, name):
    found, released = interface.answer(rerun(name).folder), ANSWERS[name]
    if released.get("upper_bound") is not None:
        # A bound belongs to the method that proves it. It must hold for the released plan, and be as near as was asked.
        gap = 0.05 if name == "config/panay" else 0.02
        assert found["objective"] <= found["upper_bound"] <= (1 + gap) * found["objective"]
        assert name == "config/example" or released["objective"] <= found["upper_bound"]
        released = {key: value for key, value in released.items() if key != "upper_bound"}
    if name == "config/pangani":
        # Its wetland gives many local optima, a few in 10,000 apart, and the release's search found other ones.
        assert found["answer"] == released["answer"]
        assert found["scenarios"] == pytest.approx(released["scenarios"], rel=5e-4)
        assert found["energy_gwh"] == pytest.approx(released["energy_gwh"], rel=5e-4)
        return
    if name != "config/example":
        assert_holds(found, released)
        return
    # The release took the DEM's plugs for the river bed at six of these seven sites. Mending that moves their heights.
    assert found["answer"] == released["answer"]
    for figure in ("objective", "benefit_cost_ratio"):
        assert found[figure] == pytest.approx(released[figure], rel=0.01)
    for new, old in zip(found["sites"], released["sites"], strict=True):
        assert new["catchment_km2"] == pytest.approx(old["catchment_km2"], rel=0.002)
        if old["site_id"] == "Plateau":
            assert_holds(new, old)


@pytest.mark.slow
def test_a_stored_output_folder_is_taken_over_whole(rerun):
    outputs = rerun("valley/project")
    files = {path.relative_to(outputs.folder).as_posix() for path in outputs.folder.rglob("*") if path.is_file()}
    # Nothing was mistaken for a user's file and kept aside, and nothing stale was left.
    assert {name for name in files if not name.startswith(".headpond/")} == set(outputs.summary["files"])
    assert set(STORED.summary["files"]) <= files


@pytest.mark.slow
@pytest.mark.parametrize("table", sorted(path.stem for path in (STORED.folder / "tables").iterdir()))
def test_a_stored_table_is_computed_again_to_the_same_figures(rerun, table):
    released = STORED.table(table).drop(columns=["message", "verdict"], errors="ignore")  # Wording may improve.
    released = released.drop(columns="upper_bound", errors="ignore")  # As above.
    found = rerun("valley/project").table(table)[released.columns]
    if table == "requirements":  # The release took the town's sales away with its obligation, and found -0.19.
        released["forgone_benefit"] = 0
    if table == "appraisal":  # The release charged irrigation and all else to the energy here, but not in `ranking`.
        found, released = (table.drop(columns="cost_per_mwh") for table in (found, released))
    if table in ("reliability", "storage_yield", "sediment"):
        # These came from the solver's releases, from the mean year, and from a reservoir that never filled.
        assert found.iloc[:, 0].equals(released.iloc[:, 0])
        return
    if table in ("ledger", "appraisal", "tornado", "scenarios"):  # They hold the sediment's cost.
        costs = [
            outputs.table("ledger").query("item == 'Sediment'")["yearly"].sum()
            for outputs in (STORED, rerun("valley/project"))
        ]
        pd.testing.assert_frame_equal(found, released, rtol=1e-3, atol=20 * abs(costs[0] - costs[1]))
        return
    # Water values are the slopes of the last linear step, across a trust region that depends on where it started.
    rtol, atol = (0, 1e-3) if table == "water_values" else (1e-4, 1e-6)
    pd.testing.assert_frame_equal(found, released, rtol=rtol, atol=atol)
