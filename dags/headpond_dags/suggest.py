"""`headpond suggest`: the search for sites, run by itself into one new file."""

import shutil
import tempfile
from pathlib import Path
from typing import Any

from headpond.config.load import ProjectFile
from headpond.errors import InputError
from headpond_dags.graph import Pipeline
from headpond_dags.run import Progress, locked
from headpond_dags.schedule import LocalWorkers, run_stages
from headpond_dags.sites import Ground, axes_of
from headpond_dags.stage import Graph, Result


def suggest_to_file(file: ProjectFile, out: Path, progress: Progress) -> list[dict[str, Any]]:
    """Returns the attributes of the axes written."""
    if out.suffix.lower() != ".gpkg":
        raise InputError(out, "the axes are written as a GeoPackage", "End the name with .gpkg.")
    if out.exists():
        raise InputError(out, "it exists already, and may hold your edits", "Remove it, or choose another name.")
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        scratch = tempfile.TemporaryDirectory(prefix=".headpond-", dir=out.parent, ignore_cleanup_errors=True)
    except OSError as error:
        raise InputError(out, f"it cannot be written ({error.strerror})", "Choose another folder.") from None
    graph = Graph()
    with scratch as folder, locked(Path(folder).resolve()) as store:

        def fetch(result: Result) -> Any:
            run_stages(list(graph), store, LocalWorkers(1), None, progress(len(graph.stages)))
            [(written, _)] = store.files(result.key).values()
            shutil.move(written, out)
            return store.load(result.key)

        axes = axes_of(Pipeline(graph, file.project(), fetch, Ground(graph), until="drainage"))
    return [{"name": axis.name} | axis.figures for axis in axes]
