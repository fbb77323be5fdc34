"""What is recomputed, what is kept, and what survives a fault."""

import ctypes
import errno
import os
import shutil
import sqlite3
import subprocess
import sys
import time
import zipfile
from contextlib import closing, suppress
from pathlib import Path

import geopandas
import psutil
import pytest
import xarray

from headpond import HeadpondError, InputError
from headpond_dags.engine import publish
from headpond_dags.engine.runner import locked
from helpers import AXIS, LOOSE_BOUND, Outputs, cli, closed_valley, command, run, valley_project, write_dem, write_layer

AXES = {"dam": AXIS, "upper": [(-300, 700), (300, 700)]}


def read(path):
    """NetCDF stamps its bytes with the time, so it is compared by its values."""
    data = path.read_bytes()  # On Windows the NetCDF library cannot open a path with accents.
    return xarray.load_dataset(data, engine="netcdf4").to_dict() if path.suffix == ".nc" else data


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and ".headpond" not in path.parts)
    return {path.relative_to(folder).as_posix(): read(path) for path in files if path.name != "summary.json"}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = valley_project(tmp_path_factory.mktemp("finished"), AXES, costs={"fill_per_m3": 2}, solver=LOOSE_BOUND)
    run(project, "export")
    return project.parent


@pytest.fixture
def project(finished, tmp_path):
    """A finished project, moved to a folder with spaces and accents."""
    return shutil.copytree(finished, tmp_path / "étude d'été") / "project.yaml"


def test_an_unchanged_rerun_computes_nothing_even_after_a_move(project, finished):
    outputs = run(project, "export")
    assert not outputs.ran()
    assert contents(outputs.folder) == contents(finished / "outputs")
    assert "to run" not in cli("dag", project).stdout
    assert "to run" in cli("dag", project, "--set", "economics.om_share=0.1").stdout


@pytest.mark.slow
def test_a_moved_axis_redoes_its_own_pool_alone(project):
    write_layer(project.parent / "axes.gpkg", AXES | {"upper": [(-300, 800), (300, 800)]})
    ran = run(project, "export").ran()
    assert {"pool:upper", "catchments", "plan"} <= ran
    assert not ran & {"grid", "drainage", "pool:dam", "tables:dam"}


@pytest.mark.slow
@pytest.mark.parametrize("change", [{"economics__energy_price_per_mwh": 3000}, {"costs__fill_per_m3": 3}])
def test_a_changed_price_redoes_only_the_economics(project, change):
    ran = run(project, "export", **change).ran()
    assert "plan" in ran
    assert not {name.partition(":")[0] for name in ran} & {
        "grid",
        "drainage",
        "pool",
        "tables",
        "catchments",
        "inflows",
    }


def test_a_swapped_dem_is_noticed_even_with_the_same_name_size_and_time(project):
    dem = project.parent / "dem.tif"
    before = dem.stat()
    write_dem(dem, lambda x, y: closed_valley(x, y) + 3)
    os.utime(dem, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert run(project, "tables").site()["bed_m"] == pytest.approx(103.5)


def test_viewing_a_geopackage_changes_nothing_but_an_edit_in_its_journal_counts(project):
    with closing(sqlite3.connect(project.parent / "axes.gpkg")) as viewer:
        viewer.execute("PRAGMA journal_mode=WAL")
        assert not run(project, "export").ran()
        viewer.execute("DELETE FROM axes WHERE name = 'upper'")
        viewer.commit()
        assert list(run(project, "tables").table("sites")["site_id"]) == ["dam"]


@pytest.mark.slow
def test_a_removed_site_leaves_no_stale_file_and_users_files_stay(project):
    out = project.parent / "outputs"
    assert (out / "inundation" / "upper.tif").exists()
    (out / "inundation" / "mine.tif").write_text("mine")
    (out / "inundation" / "upper.tif.ovr").write_text("pyramids of a raster that is gone")
    (out / "tables" / "plan.csv").write_text("my edits")
    (out / "summary.json").write_text("my notes")
    write_layer(project.parent / "axes.gpkg")
    warnings = run(project, "export").summary["warnings"]
    assert sorted(path.name for path in (out / "inundation").iterdir()) == ["dam.qml", "dam.tif", "mine.tif"]
    assert (out / "tables" / "plan.kept-1.csv").read_text() == "my edits"
    assert (out / "summary.kept-1.json").read_text() == "my notes"
    assert any("plan.kept-1.csv" in warning for warning in warnings)


@pytest.mark.slow
def test_files_that_were_there_first_are_never_lost(project, tmp_path):
    (tmp_path / "out").mkdir()
    for name in ("summary.json", "results.gpkg"):
        (tmp_path / "out" / name).write_text("mine")
    run(project, "export", tmp_path / "out")
    assert [(tmp_path / "out" / name).read_text() for name in ("summary.kept-1.json", "results.kept-1.gpkg")] == [
        "mine"
    ] * 2


@pytest.mark.slow
def test_a_geopackage_that_is_open_is_not_replaced_under_its_reader(project):
    out = project.parent / "outputs"
    with closing(sqlite3.connect(out / "results.gpkg")) as viewer:
        viewer.execute("PRAGMA journal_mode=WAL")
        viewer.execute("SELECT * FROM plan").fetchall()
        done = cli("run", project, "--set", "costs.fill_per_m3=3", "--workers", 1)
        assert "The new one is results.new.gpkg" in done.stdout
        assert (out / "results.new.gpkg").exists()
    run(project, "export", costs__fill_per_m3=3)
    assert not (out / "results.new.gpkg").exists()


EDITS = {
    "a layer": lambda path: write_layer(path, layer="my notes"),
    "a value": lambda path: edit(path, "UPDATE plan SET site_id = 'mine' WHERE fid = 1"),
    "a field": lambda path: edit(path, "ALTER TABLE plan ADD COLUMN remark TEXT"),
    "a description": lambda path: edit(path, "UPDATE gpkg_contents SET description = 'mine'"),
    "a style": lambda path: edit(path, "UPDATE layer_styles SET styleQML = 'mine'"),
}


def edit(path, *statements):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        for statement in statements:
            database.execute(statement)


@pytest.mark.parametrize("change", EDITS)
def test_what_the_user_saved_in_the_geopackage_is_kept_aside(project, finished, change):
    path = project.parent / "outputs" / "results.gpkg"
    EDITS[change](path)
    edited = path.read_bytes()
    [notice] = run(project, "export").notices("file_kept")
    assert "results.kept-1.gpkg" in notice["text"]
    assert path.with_name("results.kept-1.gpkg").read_bytes() == edited
    assert path.read_bytes() == (finished / "outputs" / "results.gpkg").read_bytes()


@pytest.mark.slow
def test_a_geopackage_that_was_only_viewed_is_just_replaced(project):
    path = project.parent / "outputs" / "results.gpkg"
    edit(path, "PRAGMA journal_mode=WAL", "UPDATE gpkg_contents SET last_change = '2030-01-01T00:00:00.000Z'")
    assert not run(project, "export", costs__fill_per_m3=3).notices("file_kept")
    assert [found.name for found in path.parent.glob("*.gpkg")] == ["results.gpkg"]


@pytest.mark.slow
def test_an_input_in_the_output_folder_is_never_replaced_or_removed(project):
    out = project.parent / "outputs"
    write_layer(out / "results.gpkg", {"mine": AXIS}, layer="my axes")
    before, axes = (out / "results.gpkg").read_bytes(), {"file": "outputs/results.gpkg", "layer": "my axes"}
    for until in ("export", "export", "tables"):
        outputs = run(project, until, axes=axes)
        assert (out / "results.gpkg").read_bytes() == before
        if until == "export":
            assert (len(outputs.notices("input_kept")), outputs.notices("file_kept")) == (1, [])
            assert list(geopandas.read_file(out / "results.new.gpkg", layer="plan")["site_id"]) == ["mine"]
            with zipfile.ZipFile(out / "project.qgz") as archive:
                assert b"./results.new.gpkg|layername=dams" in archive.read(archive.namelist()[0])


@pytest.mark.slow
def test_files_that_windows_locks_get_spare_names_until_they_are_closed(project, monkeypatch):
    out, held, real = project.parent / "outputs", {"results.gpkg", "dam.tif"}, Path.replace

    def as_on_windows(draft, target):
        if target.name in held:
            raise PermissionError(errno.EACCES, "The file is in use")
        return real(draft, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    first = run(project, "export", sites__dam__full_level_m=112).summary["written_as"]
    assert first == {"results.gpkg": "results.new.gpkg", "inundation/dam.tif": "inundation/dam.new.tif"}
    held.add("results.new.gpkg")
    assert (
        run(project, "export", sites__dam__full_level_m=113).summary["written_as"]["results.gpkg"]
        == "results.new-2.gpkg"
    )
    assert geopandas.read_file(out / "results.new-2.gpkg", layer="plan")["level_m"][0] == pytest.approx(113)
    held.clear()
    assert run(project, "export", sites__dam__full_level_m=113).summary["written_as"] == {}
    assert not list(out.rglob("*.new*"))


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="Windows enforces this itself, and macOS lists no mapped files")
def test_no_stage_leaves_its_own_files_open_as_windows_could_not_then_rename_their_folder(tmp_path, monkeypatch):
    real_replace = Path.replace
    held_by_folder = {}

    def note_what_is_held(draft, target):
        if draft.is_dir():
            process = psutil.Process()
            paths = [file.path for file in process.open_files() + process.memory_maps()]
            held_by_folder[draft.name] = [path for path in paths if draft.name in path]
        return real_replace(draft, target)

    monkeypatch.setattr(Path, "replace", note_what_is_held)
    outputs = run(valley_project(tmp_path, solver=LOOSE_BOUND), "export")
    assert list(held_by_folder.values()) == [[]] * len(outputs.ran())


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on a process's files")
@pytest.mark.parametrize("most_bytes", [20_000, 112_000, 250_000])
def test_a_write_that_the_system_cuts_short_ends_in_a_message(project, tmp_path, most_bytes):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))

    done = cli("run", project, "--out", tmp_path / "out", "--workers", 1, preexec_fn=limit)
    assert (done.returncode, "is full" in done.stderr, "Traceback" in done.stderr) == (1, True, False), done.stderr


def test_a_failed_run_leaves_the_last_outputs(project):
    before = contents(project.parent / "outputs"), Outputs(project.parent / "outputs").summary
    with pytest.raises(InputError, match="no plan meets them all"):
        run(project, "export", uses={"demands": {"city": {"at": "dam", "flow_m3s": 50}}})
    assert (contents(project.parent / "outputs"), Outputs(project.parent / "outputs").summary) == before


@pytest.mark.slow
def test_a_full_disk_is_named_and_leaves_the_last_outputs(project, monkeypatch):
    def no_room(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = contents(project.parent / "outputs")
    monkeypatch.setattr(publish.shutil, "copyfile", no_room)
    with pytest.raises(HeadpondError, match="is full"):
        run(project, "export", costs__fill_per_m3=3)
    assert contents(project.parent / "outputs") == before


@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["value.pickle", "index.json", "files/**/*.*"])
def test_damaged_cache_entries_are_recomputed(project, finished, pattern):
    for path in (project.parent / "outputs" / ".headpond" / "store").glob(f"*/{pattern}"):
        data = bytearray(path.read_bytes())
        data[len(data) // 2] ^= 0xFF
        path.write_bytes(data)
    (project.parent / "outputs" / "report.html").unlink()
    outputs = run(project, "export")
    assert "export:report" in outputs.ran()
    assert contents(outputs.folder) == contents(finished / "outputs")


def test_a_second_run_on_the_same_folder_is_refused(project):
    with locked(project.parent / "outputs", b""):
        done = cli("run", project)
    assert (done.returncode, "another run is writing" in done.stderr) == (2, True)


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return found


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:  # It ended between the two questions.
        return True


def whitebox_of(parent):
    """In a virtual environment on Windows, each Python is the child of a launcher, so grandchildren count too."""
    for process in parent.children(recursive=True):
        with suppress(psutil.Error, OSError):  # Windows cannot tell the command of a process that is still starting.
            if "headpond.terrain.whitebox.child" in process.cmdline():
                return process
    return None


def is_wine():
    return os.name == "nt" and hasattr(ctypes.cdll.ntdll, "wine_get_version")


@pytest.mark.slow
def test_a_run_that_is_killed_again_and_again_resumes_to_the_same_results(project, finished):
    out = project.parent / "fresh"
    for entries in (0, 2, 9, 15, 21):
        child = psutil.Popen(command("run", project, "--out", out, "--workers", 2), stdout=subprocess.DEVNULL)
        wait_for(lambda n=entries: len(list(out.glob(".headpond/store/*/"))) > n)
        workers = child.children(recursive=True)
        child.kill()
        child.wait()
        wait_for(lambda all_=workers: all(map(has_ended, all_)))
        assert all(data == contents(finished / "outputs")[name] for name, data in contents(out).items())
    assert cli("run", project, "--out", out).returncode == 0
    assert contents(out) == contents(finished / "outputs")
    assert not list(out.glob(".headpond/store/draft-*"))


@pytest.mark.slow
def test_a_crashed_whitebox_is_reported_and_the_next_run_works(tmp_path):
    project = valley_project(tmp_path)
    write_dem(tmp_path / "dem.tif", cell=1)
    child = psutil.Popen(
        command("run", project, "--until", "catchments", "--workers", 1), stderr=subprocess.PIPE, text=True
    )
    wait_for(lambda: whitebox_of(child)).kill()
    message = child.communicate()[1]
    assert (child.returncode, "Whitebox stopped" in message, "Traceback" in message) == (1, True, False)
    assert "0 stages ran" in cli("run", project, "--until", "drainage").stdout
    assert cli("run", project, "--until", "catchments").returncode == 0


@pytest.mark.slow
@pytest.mark.skipif(is_wine(), reason="dask.distributed hangs without Windows's coarse clock, which Wine lacks")
def test_a_cluster_gives_the_same_results_even_when_a_worker_is_ended(project):
    import distributed

    sweep = "analysis.sweep={hydrology.flow_factor: [0.7, 0.8, 0.9]}"
    run(project, "export", analysis__sweep={"hydrology.flow_factor": [0.7, 0.8, 0.9]})
    out, quiet = project.parent / "cluster", {"stderr": subprocess.DEVNULL}
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, scheduler_port=0, processes=True
    ) as cluster:
        start = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--host", "127.0.0.1"]
        workers = [psutil.Popen([*start, "--nthreads", "1", "--no-nanny", "--no-dashboard"], **quiet) for _ in range(2)]
        try:
            wait_for(lambda: len(cluster.scheduler.workers) == 2)
            child = psutil.Popen(
                command("run", project, "--set", sweep, "--out", out, "--scheduler", cluster.scheduler_address)
            )
            wait_for(
                lambda: (
                    len(list(out.glob(".headpond/store/*/"))) > 12
                    and all(w.processing for w in cluster.scheduler.workers.values())
                )
            )
            sizes = [task.nbytes for task in list(cluster.scheduler.tasks.values())]
            workers[0].kill()
            with suppress(psutil.TimeoutExpired):
                child.wait(120)
            tasks = list(cluster.scheduler.tasks.values())
            assert child.poll() == 0, [(task.key, task.state) for task in tasks if task.state != "memory"]
        finally:
            for worker in workers:
                if worker.poll() is None:
                    worker.kill()
    assert 0 < max(sizes) < 1000
    assert contents(out) == contents(project.parent / "outputs")
