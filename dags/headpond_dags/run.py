"""One run: build the graph, compute what is out of date, and publish the outputs."""

import errno
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from headpond.config.load import ProjectFile, read_project_file
from headpond.errors import HeadpondError, InputError
from headpond.names import suggestion
from headpond_dags.check import check_inputs
from headpond_dags.graph import FIRST_MODULES, STEPS, build_graph
from headpond_dags.keys import versions
from headpond_dags.publish import Publisher
from headpond_dags.schedule import Listener, LocalWorkers, out_of_date, run_stages
from headpond_dags.stage import Graph, Result
from headpond_dags.store import Store, disk_full

PRIVATE = ".headpond"
Progress = Callable[[int], Listener]
"""Given the number of stages about to run, returns what to tell of them."""


def open_project(
    project: Path | str | None,
    dem: Sequence[Path | str] = (),
    axes: Path | str | None = None,
    out: Path | str | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> ProjectFile:
    """The project file with the command line's changes. Paths given here are relative to the working folder."""
    file, changes = read_project_file(None if project is None else Path(project)), dict[str, Any]()
    if dem:
        changes["terrain.dem"] = [str(Path(path).absolute()) for path in dem]
    if axes is not None:
        # The old file's layer and CRS say nothing of the new one.
        old = file.values.get("axes")
        kept = {key: old[key] for key in ("extend", "max_crest_m") if isinstance(old, dict) and key in old}
        changes["axes"] = kept | {"file": str(Path(axes).absolute())}
    if out is not None:
        changes["output_dir"] = str(Path(out).absolute())
    return file.changed(changes | dict(overrides or {}))


@contextmanager
def locked(out: Path) -> Iterator[Store]:
    """The system frees the lock when its process ends, so a dead run is no obstacle."""
    store = Store(out / PRIVATE / "store")
    try:
        store.root.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        if error.errno == errno.ENOSPC:
            raise disk_full(out) from None
        raise InputError(
            out, f"the output folder cannot be made ({error.strerror})", "Choose another with --out."
        ) from None
    try:
        with FileLock(out / PRIVATE / "lock", timeout=0):
            yield store
    except Timeout:
        raise InputError(
            out, "another run is writing to this folder", "Wait for it, or choose another with --out."
        ) from None
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise disk_full(out) from None
        raise HeadpondError(
            f"{error.filename or out}: {error.strerror or error}. Finished stages are kept: mend that and run again."
        ) from error


def _quiet(_stages: int) -> Listener:
    return lambda _names, _seconds: None


def run_file(
    file: ProjectFile,
    until: str = "export",
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress = _quiet,
) -> dict[str, Any]:
    if until not in STEPS:
        raise InputError("--until", f"there is no stage '{until}'", suggestion(until, STEPS))
    out, graph, ran = file.project().output_dir.resolve(), Graph(), set[str]()
    with locked(out) as store, closing(LocalWorkers(workers)) as local:
        if workers > 1 and not scheduler and file.project().axes and not any(store.root.iterdir()):
            # There is surely work to do. One worker gets ready while the inputs are read, and the other just after.
            local.start(FIRST_MODULES, rest_after_s=1.2)

        def bring_up_to_date(keys: list[str]) -> None:
            if stale := out_of_date(graph, store, keys):
                check_inputs(file)  # A fault in a series should not wait for the terrain.
                run_stages(stale, store, local, scheduler, progress(len(stale)))
                ran.update(stage.key for stage in stale)

        def fetch(result: Result) -> Any:
            bring_up_to_date([result.key])
            return store.load(result.key)

        result = build_graph(graph, file, fetch, until)
        published = [stage.key for stage in graph if stage.publishes]
        bring_up_to_date([result.key, *published] if result else list(graph.stages))
        record = {
            "stages": {stage.name: "ran" if stage.key in ran else "cached" for stage in graph},
            "versions": versions(),
            "inputs": {_shown(path, file.folder): digest for path, digest in graph.fingerprints.files.items()},
        }
        if result:
            files = {name: entry for key in published for name, entry in store.files(key).items()}
            record = Publisher(out, out / PRIVATE).publish(files, store.load(result.key) | record)
        store.tidy(list(graph.stages))
    return record


def _shown(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # It is on another Windows drive.
        return path.as_posix()


def stage_states(file: ProjectFile) -> list[tuple[str, bool, list[str]]]:
    """Each stage, whether it is up to date, and the stages that it needs. Nothing is computed."""
    store, graph = Store(file.project().output_dir.resolve() / PRIVATE / "store"), Graph()

    class NotKnownYet(Exception):
        pass

    def fetch(result: Result) -> Any:
        if not store.is_sound(result.key):
            raise NotKnownYet
        return store.load(result.key)

    with suppress(NotKnownYet):
        build_graph(graph, file, fetch)
    return [(stage.name, store.is_sound(stage.key), [graph.stages[key].name for key in stage.needs]) for stage in graph]


def run_project(
    project: Path | str | None = None,
    *,
    dem: Sequence[Path | str] | Path | str = (),
    axes: Path | str | None = None,
    out: Path | str | None = None,
    overrides: Mapping[str, Any] | None = None,
    until: str = "export",
    workers: int = 1,
    scheduler: str | None = None,
) -> dict[str, Any]:
    """Do what `headpond run` does, and return the contents of summary.json.

    With more than one worker, call it under `if __name__ == "__main__":`.
    """
    tiles = [dem] if isinstance(dem, Path | str) else dem
    return run_file(open_project(project, tiles, axes, out, overrides), until, workers, scheduler)
