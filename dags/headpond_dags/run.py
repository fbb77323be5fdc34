"""One run: build the graph, compute what is out of date, and publish the outputs."""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, TypeVar

from headpond.config.load import ProjectFile, read_project_file
from headpond.environment import use_own_gdal_data
from headpond.errors import HeadpondError, InputError
from headpond.export.gis.qgz import PROJECT, relink
from headpond.names import relative_path, suggestion
from headpond.notices import Notice, leading, merge_notices
from headpond_dags.check import check_inputs
from headpond_dags.engine.cluster import Cluster
from headpond_dags.engine.deferred import deferred_imports
from headpond_dags.engine.keys import file_hash
from headpond_dags.engine.local import LocalWorkers, WorkerDied
from headpond_dags.engine.pending import key_of
from headpond_dags.engine.publish import Files, Publisher
from headpond_dags.engine.runner import PRIVATE, Progress, Runner, locked, quiet, store_of
from headpond_dags.engine.secret import new_secret, secret_file, user_secret
from headpond_dags.engine.stage import Graph
from headpond_dags.graph.files import InputFiles
from headpond_dags.graph.study import FIRST_STAGES, STEPS, add_study
from headpond_dags.graph.versions import code_hash, versions

with deferred_imports(__name__):
    from headpond.terrain.kernels import start_compiler

R = TypeVar("R")
Summary = dict[str, Any]
"""The contents of summary.json."""
_READING_INPUTS_S = 1.2  # Measured. Until then, a second worker's imports would compete with it for the cores.


def open_project(
    project: Path | str | None,
    dem: Sequence[Path | str] = (),
    axes: Path | str | None = None,
    out: Path | str | None = None,
    overrides: Mapping[str, object] | None = None,
) -> ProjectFile:
    """The project file with the command line's changes. Paths given here are relative to the working folder."""
    use_own_gdal_data()
    file, changes = read_project_file(None if project is None else Path(project)), dict[str, object]()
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


def _provenance(runner: Runner, folder: Path) -> Summary:
    return {
        "stages": {stage.name: "ran" if stage.key in runner.ran else "cached" for stage in runner.graph},
        "versions": versions(),
        "inputs": {relative_path(path, folder): digest for path, digest in runner.graph.fingerprints.files.items()},
    }


def _publish(runner: Runner, out: Path, summary: Summary, notices: list[Notice], inputs: set[Path]) -> Summary:
    publisher = Publisher(out, out / PRIVATE, inputs)

    def summarise(names: list[str]) -> Summary:
        remarks = [Notice(code, text) for code, text in publisher.remarks]
        merged = summary["notices"] + (new := merge_notices(remarks + notices))
        said = {"warnings": [notice["text"] for notice in merged], "notices": merged}
        said["leading_notices"] = leading(summary["leading_notices"] + new)
        return summary | said | {"files": names, "written_as": publisher.spares}

    files: Files = {}
    for stage in runner.graph:
        files |= runner.store.files(stage.key) if stage.publishes else {}
    published = publisher.publish(files, summarise)
    if PROJECT not in files or not (spares := dict(publisher.spares)):
        return published
    # QGIS holds the last results open, so the project must lead to the new ones.
    with tempfile.TemporaryDirectory(dir=out / PRIVATE) as folder:
        relink(files[PROJECT][0], linked := Path(folder) / PROJECT, spares)
        return publisher.publish(files | {PROJECT: (linked, file_hash(linked))}, summarise)


def _secret() -> tuple[bytes, list[Notice]]:
    if secret := user_secret():
        return secret, []
    text = (
        f"No stage can be reused, because {secret_file().name} is damaged or cannot be saved. Delete it, or set "
        "HEADPOND_SECRET_FILE to the path of a new file in a private folder."
    )
    return new_secret(), [Notice("nothing_reused", text)]


def run_file(
    file: ProjectFile,
    until: str = "export",
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress = quiet,
    hear: Callable[[str], None] | None = None,
) -> Summary:
    if until not in STEPS:
        raise InputError("--until", f"there is no stage '{until}'", suggestion(until, STEPS))
    project, files, (secret, notices) = file.project(), InputFiles(), _secret()
    out, graph = project.output_dir.resolve(), Graph(code_hash(), files.fingerprints)
    with locked(out, secret) as store, closing(LocalWorkers(workers, start_compiler)) as local:
        if workers > 1 and not scheduler and project.axes and not any(store.root.iterdir()):
            local.start(FIRST_STAGES, _READING_INPUTS_S)  # There is surely work to do.
        # The inputs are checked first, so that a fault in a series does not wait for the terrain.
        runner = Runner(
            graph,
            store,
            Cluster(scheduler, code_hash) if scheduler else local,
            progress,
            lambda: check_inputs(file).require_sound(),
        )
        try:
            runner.hear = hear
            summary = add_study(graph, files, runner.fetch, file, until)
            published = [stage.key for stage in graph if stage.publishes]
            runner.update(graph.stages if summary is None else [key_of(summary), *published])
        except WorkerDied as error:
            raise HeadpondError(
                f"{error} Finished stages are kept: run again, with --workers 1 or a lower terrain.memory_gb."
            ) from None
        record = _provenance(runner, file.folder)
        if summary is not None:
            record = _publish(runner, out, store.value(summary) | record, notices, files.paths())
        store.tidy(list(graph.stages))
    return record


def stage_states(file: ProjectFile) -> list[tuple[str, bool, list[str]]]:
    """Each stage, whether it is up to date, and the stages that it needs. Nothing is computed."""
    store, files = store_of(file.project().output_dir.resolve(), _secret()[0]), InputFiles()
    graph = Graph(code_hash(), files.fingerprints)

    class NotKnownYet(Exception):
        pass

    def fetch(result: R) -> R:
        if not store.is_sound(key_of(result)):
            raise NotKnownYet
        return store.value(result)

    with suppress(NotKnownYet):
        add_study(graph, files, fetch, file)
    return [(stage.name, store.is_sound(stage.key), [graph.stages[key].name for key in stage.needs]) for stage in graph]


def run_project(
    project: Path | str | None = None,
    *,
    dem: Sequence[Path | str] | Path | str = (),
    axes: Path | str | None = None,
    out: Path | str | None = None,
    overrides: Mapping[str, object] | None = None,
    until: str = "export",
    workers: int = 1,
    scheduler: str | None = None,
) -> Summary:
    """Do what `headpond run` does, and return the contents of summary.json.

    With more than one worker, call it under `if __name__ == "__main__":`.
    """
    tiles = [dem] if isinstance(dem, Path | str) else dem
    return run_file(open_project(project, tiles, axes, out, overrides), until, workers, scheduler)
