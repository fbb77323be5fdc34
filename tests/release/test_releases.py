"""Each release: all that it offered is still offered, and its projects still give their answers.

format_1/ is release f021861, and format_2/ is 9f2e6fb. Each holds its project files, an output folder that it wrote,
and what interface.py recorded under it. Nothing in those folders may be changed. The product runs here as it ships, and
a figure that differs from a release's must be listed in accepted/, with its reason.
"""

import shutil
import subprocess
import sys
from functools import cache

import differences
import interface
import pytest
from differences import recorded

from headpond.config.load import read_project_file
from headpond_dags import run_project
from helpers import Outputs

RELEASES = sorted(folder.name for folder in differences.HERE.glob("format_*"))
QUICK = ("config/bakhtiari", "config/two_season")


PROJECTS = [
    pytest.param(release, name, marks=() if name in QUICK else pytest.mark.slow)
    for release in RELEASES
    for name in recorded(release, "answers")
]


@pytest.fixture(scope="module")
def rerun(tmp_path_factory, run_after_namesakes):
    """Runs a release's project in a copy of its folder. The valley's run goes into the folder that it stored."""

    @cache
    def copy_of(release):
        return shutil.copytree(differences.HERE / release, tmp_path_factory.mktemp("release") / release)

    @cache
    def outputs(release, name):
        project = interface.projects(copy_of(release))[name]
        if name.startswith("config/"):
            return run_after_namesakes(project, project.parent / "new" / project.stem)
        out = project.parent / ("results" if name == interface.STORED_PROJECT else project.stem)
        run_project(project, out=out)
        return Outputs(out)

    return outputs


@pytest.mark.parametrize("release", RELEASES)
def test_no_command_flag_key_import_or_notice_is_lost(release):
    for part, released in recorded(release, "interface").items():
        if part != "outputs":
            assert not set(released) - interface.PARTS[part](), part


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize(("part", "separator"), [("commands", " "), ("config", ".")])
def test_nothing_that_a_script_or_project_could_leave_out_has_become_required(release, part, separator):
    def required(names):
        optional = {name.replace(" is optional", "") for name in names if " is optional" in name}
        return {name for name in names if not any(mark in name for mark in (" is optional", "=", " at "))} - optional

    released = recorded(release, "interface")[part]
    added = required(interface.PARTS[part]()) - required(released)
    # A new command or section may require what it likes, and so may a new form of a value, which shares no key.
    added -= {key for form in interface.config_forms() if form.isdisjoint(released) for key in form}
    assert not {name for name in added if name.rpartition(separator)[0] in released}


def test_the_documented_module_commands_still_run(tmp_path):
    subprocess.run([sys.executable, "-m", "headpond.config.describe", tmp_path / "keys.md"], check=True)
    assert "discount_rate" in (tmp_path / "keys.md").read_text(encoding="utf-8")
    assert "suggest" in subprocess.check_output([sys.executable, "-m", "headpond_dags", "--help"], text=True)


@pytest.mark.parametrize(("release", "name"), PROJECTS)
def test_no_file_column_layer_or_summary_key_is_lost(rerun, release, name):
    lost = set(recorded(release, "interface")["outputs"][name]) - interface.outputs(rerun(release, name).folder)
    gone = [
        place for place, value in differences.accepted_figures(release, name).items() if value == differences.ABSENT
    ]
    assert not {key for key in lost if not any(key == place or key.startswith(f"{place}.") for place in gone)}


@pytest.mark.parametrize(("release", "name"), PROJECTS)
def test_each_figure_is_the_releases_or_an_accepted_one(rerun, release, name):
    found = differences.unexplained(release, name, rerun(release, name).folder)
    assert not found, f"These have changed:\n{differences.as_yaml(found)}"


@pytest.mark.parametrize(("release", "name"), PROJECTS)
def test_a_bound_holds_and_is_as_near_as_was_asked_or_as_the_releases(rerun, release, name):
    released, found = recorded(release, "answers")[name], rerun(release, name).summary
    if released.get("upper_bound") is None:
        assert found.get("upper_bound") is None
        return
    asked = read_project_file(interface.projects(differences.HERE / release)[name]).project().solver.gap
    excess = max(asked * abs(found["objective"]), released["upper_bound"] - released["objective"])
    assert found["objective"] <= found["upper_bound"] <= found["objective"] + excess * (1 + differences.RELATIVE)
    assert released["objective"] <= found["upper_bound"]


@pytest.mark.parametrize("release", RELEASES)
def test_each_accepted_figure_differs_from_one_that_was_released(release):
    for name in recorded(release, "answers"):
        released = differences.released_figures(release, name)
        for place, value in differences.accepted_figures(release, name).items():
            assert not differences.same(value, released[place]), place


def test_the_guard_sees_one_changed_cell(tmp_path):
    folder = shutil.copytree(differences.HERE / "format_2" / "valley" / "results", tmp_path / "results")
    before = differences.unexplained("format_2", interface.STORED_PROJECT, folder)
    table = Outputs(folder).table("storage")
    table.loc[9, "volume_mcm"] *= 1.001
    table.to_csv(folder / "tables" / "storage.csv", index=False)
    after = differences.unexplained("format_2", interface.STORED_PROJECT, folder)
    assert after.keys() - before.keys() == {"storage.csv/lower (10)/volume_mcm"}


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_a_stored_output_folder_is_taken_over_whole(rerun, release):
    outputs = rerun(release, interface.STORED_PROJECT)
    files = {path.relative_to(outputs.folder).as_posix() for path in outputs.folder.rglob("*") if path.is_file()}
    # Nothing was mistaken for a user's file and kept aside, and nothing stale was left.
    assert {name for name in files if not name.startswith(".headpond/")} == set(outputs.summary["files"])
    assert set(Outputs(differences.HERE / release / "valley" / "results").summary["files"]) <= files
