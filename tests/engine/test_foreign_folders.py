"""A colleague's output folder is safe to run into: nothing stored in it is loaded unless this user wrote it."""

import hashlib
import json
import os
import pickle
import shutil
from pathlib import Path

import pytest

from declared_basins import site
from headpond import HeadpondError
from headpond_dags.engine.runner import store_of
from headpond_dags.engine.secret import user_secret
from helpers import Outputs, cli, run, valley_project, write_project


class Marker:
    """Loading its pickle creates a file."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


@pytest.fixture
def project(tmp_path):
    return write_project(tmp_path, sites={"dam": site()})


def entries(project):
    return sorted((project.parent / "outputs" / ".headpond" / "store").glob("*/"))


def plant(entry, marker, index_form):
    """Replace an entry's result with a marker, and give it the index that the colleague could."""
    data = pickle.dumps(Marker(marker))
    (entry / "value.pickle").write_bytes(data)
    hashes, index = {"value.pickle": hashlib.sha256(data).hexdigest()}, json.loads((entry / "index.json").read_text())
    forms = {
        "untouched": index,
        "rehashed": index | {"hashes": hashes},
        "unsigned": hashes,
        "signed by another": {"hashes": hashes, "signature": store_of(entry, b"theirs")._signature(entry.name, hashes)},
    }
    (entry / "index.json").write_text(json.dumps(forms[index_form]))


def test_the_marker_would_show_if_it_were_loaded(tmp_path):
    pickle.loads(pickle.dumps(Marker(tmp_path / "loaded")))
    assert (tmp_path / "loaded").exists()


@pytest.mark.parametrize("index_form", ["untouched", "rehashed", "unsigned", "signed by another"])
def test_a_planted_result_is_computed_again_and_never_loaded(project, tmp_path, index_form):
    before = run(project, "tables").table("storage")
    for entry in entries(project):
        plant(entry, tmp_path / "loaded", index_form)
    with pytest.raises(HeadpondError, match="not loaded"):
        store_of(tmp_path / "outputs", user_secret()).load(entries(project)[0].name)
    outputs = run(project, "tables")
    assert not (tmp_path / "loaded").exists()
    assert outputs.ran() == set(outputs.summary["stages"]) and outputs.table("storage").equals(before)


def test_the_users_own_entry_is_not_taken_for_another_key(project):
    run(project, "tables")
    first, *others = entries(project)
    for entry in others:
        shutil.rmtree(entry)
        shutil.copytree(first, entry)
    store = store_of(project.parent / "outputs", user_secret())
    assert [store.is_sound(entry.name) for entry in entries(project)] == [True] + [False] * len(others)


def test_each_user_reuses_only_their_own_work(project, tmp_path, monkeypatch):
    stages = set(run(project, "tables").summary["stages"])
    monkeypatch.setenv("HEADPOND_SECRET_FILE", str(tmp_path / "colleague" / "store.secret"))
    assert [run(project, "tables").ran() for _ in range(2)] == [stages, set()]
    if os.name == "posix":
        assert (tmp_path / "colleague" / "store.secret").stat().st_mode & 0o077 == 0
    files = [path for path in (tmp_path / "outputs").rglob("*") if path.is_file()]
    assert not any(
        form in path.read_bytes() for path in files for form in (user_secret(), user_secret().hex().encode())
    )


def test_with_nowhere_to_keep_a_secret_the_run_works_and_says_that_nothing_is_reused(project, monkeypatch):
    monkeypatch.setenv("HEADPOND_SECRET_FILE", str(project / "not a folder" / "store.secret"))
    for _ in range(2):
        outputs = run(project, "tables")
        assert outputs.ran() == set(outputs.summary["stages"])
        assert "HEADPOND_SECRET_FILE" in outputs.notices("nothing_reused")[0]["text"]


@pytest.mark.slow
def test_workers_import_no_python_file_from_the_working_folder(tmp_path):
    valley_project(tmp_path)
    (tmp_path / "theirs").mkdir()
    for module in ("numpy", "signal", "struct", "pickle"):
        (tmp_path / "theirs" / f"{module}.py").write_text(f"open({str(tmp_path / 'imported')!r}, 'w')")
    arguments = "run", tmp_path / "project.yaml", "--until", "tables", "--workers", 2
    assert cli(*arguments, cwd=tmp_path / "theirs").returncode == 0
    assert Outputs(tmp_path / "outputs").site()["status"] == "ok" and not (tmp_path / "imported").exists()
