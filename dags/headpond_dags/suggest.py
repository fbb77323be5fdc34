"""`headpond suggest`: the search for sites, run by itself into one new file."""

import shutil
import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from headpond.config.hydrology import Gauge
from headpond.config.load import ProjectFile
from headpond.errors import InputError
from headpond.inputs.inventory import series_inputs
from headpond_dags.engine.deferred import deferred_imports
from headpond_dags.engine.local import LocalWorkers
from headpond_dags.engine.pending import key_of
from headpond_dags.engine.runner import Progress
from headpond_dags.scratch import terrain_stages

with deferred_imports(__name__):
    from headpond.inputs.readings import series_readings

if TYPE_CHECKING:
    from headpond.export.gis.suggestions import SuggestedAxis


def for_search(file: ProjectFile) -> ProjectFile:
    """With a search in place of its axes. It keeps any filters that it has."""
    axes = file.values.get("axes")
    filters = axes.get("suggest") if isinstance(axes, dict) else None
    return file.changed({"axes": {"suggest": filters or {}}, "waterways": None})


def suggest_to_file(file: ProjectFile, out: Path, progress: Progress) -> list["SuggestedAxis"]:
    if out.suffix.lower() != ".gpkg":
        raise InputError(out, "the axes are written as a GeoPackage", "End the name with .gpkg.")
    if out.exists():
        raise InputError(out, "it exists already, and may hold your edits", "Remove it, or choose another name.")
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        scratch = tempfile.TemporaryDirectory(prefix=".headpond-", dir=out.parent, ignore_cleanup_errors=True)
    except OSError as error:
        raise InputError(out, f"it cannot be written ({error.strerror})", "Choose another folder.") from None
    project = file.project()
    assert project.axes is not None and project.axes.suggest is not None
    with terrain_stages(project, scratch, progress) as (ground, runner):
        if gauges := [entry for entry in series_inputs(project) if isinstance(entry.spec, Gauge)]:
            runner.fetch(ground.add("gauge", series_readings, gauges, ground.preview([], []).km2))
        suggestions = ground.suggestions(project.axes.suggest)
        with closing(LocalWorkers(2 if ground.is_screened_apart(project.axes.suggest) else 1)) as workers:
            axes = replace(runner, workers=workers).fetch(suggestions)
        [(written, _)] = runner.store.files(key_of(suggestions)).values()
        # On Windows a moved file would keep the rights of the scratch folder, which is its owner's alone.
        shutil.copyfile(written, out)
    return axes
