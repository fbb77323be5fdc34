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
from headpond_dags.engine.store import Store
from headpond_dags.graph.files import InputFiles
from headpond_dags.graph.study import Branch
from headpond_dags.graph.versions import code_hash


@contextmanager
def terrain_stages(
    project: Project, scratch: "tempfile.TemporaryDirectory[str]", progress: Progress
) -> Iterator[tuple[Branch, Store]]:
    """A branch that has the terrain's stages. Its `fetch` runs those that a result needs, in this process."""
    files = InputFiles()
    with scratch as folder, locked(Path(folder).resolve(), new_secret()) as store:
        runner = Runner(Graph(code_hash(), files.fingerprints), store, LocalWorkers(1), progress)
        branch = Branch(runner.graph, files, runner.fetch, project)
        branch.terrain()
        yield branch, store
