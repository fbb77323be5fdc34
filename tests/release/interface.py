"""What a version of Headpond offers to scripts, and what it answers.

To record a new release, copy its project files to a new folder beside format_1, and run with that release installed:

    python tests/release/interface.py tests/release/FOLDER

That also leaves the output folder of FOLDER/valley/project.yaml. Give each project one clear best plan: where many are
as good, another processor's rounding may pick another. A run with NUMBA_CPU_NAME=generic shows whether it does.
"""

import importlib
import inspect
import json
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Literal, get_args, get_origin

import openpyxl
import pandas as pd
import pyogrio
import typer.main
import xarray
from pydantic import BaseModel

from headpond import InputError
from headpond.config.project import Project
from headpond.notices import Code
from headpond_dags import run_project
from headpond_dags.cli import app

DOCUMENTED = (
    "headpond.HeadpondError",
    "headpond.InputError",
    "headpond.config.describe.reference",
    "headpond.economics.rents.plant_rents",
    "headpond_dags.cli.main",
    "headpond_dags.run_project",
)
HEADLINE = ("answer", "objective", "upper_bound", "benefit_cost_ratio", "energy_gwh")
STUDIES = ("headline", "operated", "plan", "sites", "hydrothermal", "two_season")
STORED_PROJECT = "valley/project"
STORED_STAGES = 3  # Enough to show that an old store does no harm. All of them would be megabytes.


def commands():
    program = typer.main.get_command(app)
    found = {f"{flag} is optional" for option in program.params for flag in option.opts}
    for name, command in program.commands.items():
        found.add(name)
        for option in command.params:
            found |= {f"{name} {flag}" for flag in option.opts}
            found |= set() if option.required else {f"{name} {flag} is optional" for flag in option.opts}
    return found


def _within(annotation, key):
    if get_origin(annotation) is Literal:
        return {f"{key}={choice}" for choice in get_args(annotation)}
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return config_keys(annotation, f"{key}.")
    return {inner for argument in get_args(annotation) for inner in _within(argument, key)}


def config_keys(section=Project, prefix=""):
    """Each key, and each of the words that it takes."""
    found = set()
    for name, field in section.model_fields.items():
        found |= {prefix + name} | _within(field.annotation, prefix + name)
        found |= set() if field.is_required() else {f"{prefix}{name} is optional"}
    return found


def config_forms(annotation=Project, prefix=""):
    """The keys of each section. A value that may take several forms has a section for each."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield {prefix + name for name in annotation.model_fields}
        for name, field in annotation.model_fields.items():
            yield from config_forms(field.annotation, f"{prefix}{name}.")
    for argument in get_args(annotation):
        yield from config_forms(argument, prefix)


def imports():
    found = set()
    for dotted in DOCUMENTED:
        module, _, name = dotted.rpartition(".")
        value = getattr(importlib.import_module(module), name)
        found.add(dotted)
        for place, argument in enumerate(inspect.signature(value).parameters.values() if _takes(value) else ()):
            found.add(f"{dotted}({argument.name})")
            found |= {f"{dotted}({argument.name} at {place})"} if argument.kind != argument.KEYWORD_ONLY else set()
            found |= {f"{dotted}({argument.name} is optional)"} if argument.default is not argument.empty else set()
    return found | {f"headpond.InputError.{name}" for name in vars(InputError("file", "cause", "mend"))}


def notice_codes():
    return set(get_args(Code))


def _takes(value):
    return inspect.isfunction(value) or value is InputError


def _json_keys(value, path):
    if isinstance(value, list):
        return {key for item in value for key in _json_keys(item, path)}
    if not isinstance(value, dict):
        return set()
    if path.endswith(
        (" stages", " inputs", " versions")
    ):  # These are keyed by a run's own stages, files and libraries.
        return set()
    joint = " " if path.endswith(".json") else "."
    return {
        key for name, item in value.items() for key in (path + joint + name, *_json_keys(item, path + joint + name))
    }


def outputs(folder):
    """The files of an output folder, with their columns, layers, fields, variables and keys."""
    found = set()
    for name in json.loads((folder / "summary.json").read_text(encoding="utf-8"))["files"]:
        path = folder / name
        found.add(name)
        if path.suffix == ".csv":
            found |= {f"{name} {column}" for column in pd.read_csv(path, nrows=0)}
        elif path.suffix == ".json":
            found |= _json_keys(json.loads(path.read_text(encoding="utf-8")), name)
        elif path.suffix == ".nc":
            found |= {f"{name} {variable}" for variable in xarray.load_dataset(path).variables}
        elif path.suffix == ".xlsx":
            found |= {f"{name} {sheet}" for sheet in openpyxl.load_workbook(path).sheetnames}
        elif path.suffix == ".gpkg":
            for layer, geometry in pyogrio.list_layers(path):
                found.add(f"{name} {layer}" + (f" is {geometry}" if geometry else ""))
                found |= {f"{name} {layer}.{field}" for field in pyogrio.read_info(path, layer=layer)["fields"]}
    return found


def answer(folder):
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    found = {name: summary[name] for name in (*HEADLINE, *STUDIES) if name in summary}
    if (table := folder / "tables" / "scenarios.csv").exists():
        found["scenarios"] = pd.read_csv(table, index_col="scenario")["objective"].to_dict()
    return found


def projects(folder):
    return {path.relative_to(folder).with_suffix("").as_posix(): path for path in sorted(folder.glob("*/*.yaml"))}


PARTS = {"commands": commands, "config": config_keys, "imports": imports, "notices": notice_codes}


def _store_outputs(project):
    out = project.parent / "results"
    run_project(project, out=out)
    entries = [entry for entry in (out / ".headpond" / "store").iterdir() if (entry / "value.pickle").exists()]
    entries.sort(key=lambda entry: sum(file.stat().st_size for file in entry.rglob("*")))
    for entry in entries[STORED_STAGES:]:
        shutil.rmtree(entry)
    (out / ".headpond" / "lock").unlink(missing_ok=True)


def record(folder):
    offered = {part: sorted(listed()) for part, listed in PARTS.items()}
    offered["outputs"], answers = {}, {}
    for name, project in projects(folder).items():
        with tempfile.TemporaryDirectory() as out:
            run_project(project, out=out)
            offered["outputs"][name], answers[name] = sorted(outputs(Path(out))), answer(Path(out))
    for name, content in (("interface", offered), ("answers", answers)):
        (folder / f"{name}.json").write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
    _store_outputs(projects(folder)[STORED_PROJECT])


if __name__ == "__main__":
    record(Path(sys.argv[1]))
