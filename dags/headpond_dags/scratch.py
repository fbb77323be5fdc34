"""Some of a project's stages, run in a folder that is not kept."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from headpond.config.project import Project
from headpond_dags.engine.local import LocalWorkers
from headpond_dags.engine.runner import Progress, Runner, locked
from headpond_dags.engine.secret import new_secret
from headpond_dags.engine.stage import Graph
from headpond_dags.graph.files import InputFiles
from headpond_dags.graph.ground import Ground
from headpond_dags.graph.versions import code_hash


@contextmanager
def terrain_stages(
    project: Project, scratch: "tempfile.TemporaryDirectory[str]", progress: Progress
) -> Iterator[tuple[Ground, Runner]]:
    """The runner's `fetch` runs the stages that a result needs, in this process."""
    files = InputFiles()
    with scratch as folder, locked(Path(folder).resolve(), new_secret()) as store:
        runner = Runner(Graph(code_hash(), files.fingerprints), store, LocalWorkers(1), progress)
        yield Ground(runner.graph, files, project), runner
