"""Reads a project file, applies overrides, and words what is wrong with it."""

import copy
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, get_args

import yaml
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from headpond.config.base import field_note
from headpond.config.defaults import localised, mark_as_defaults, spelt_out
from headpond.config.included import without_replaced
from headpond.config.migrate import FORMAT_VERSION, Defaults, Values, migrated
from headpond.config.project import Project
from headpond.errors import InputError
from headpond.names import clean, suggestion
from headpond.notices import Notice
from headpond.text import read_text

MAX_PROJECT_BYTES = 2_000_000  # With the next, stops a wrong file, or nested anchors, from filling memory.
MAX_VALUES = 200_000
MAX_SCENARIOS = 1000  # Each is a whole solve.

S = TypeVar("S", bound=BaseModel)


class _TextLoader(yaml.SafeLoader):
    """Leaves scalars as text for pydantic to type: YAML itself would read a site `no` as false and `010` as 8."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        """Repeats are looked for as the text is read, before merges add keys that are meant to be overridden."""
        node, seen = super().compose_mapping_node(anchor), set()
        for name, _ in node.value:
            if isinstance(name, yaml.ScalarNode) and name.value != "<<":
                if name.value in seen:
                    raise yaml.MarkedYAMLError(problem=f"'{name.value}' is given twice", problem_mark=name.start_mark)
                seen.add(name.value)
        return node

    def flatten_mapping(self, node: yaml.MappingNode) -> None:
        """Only the last of each key is kept, or a chain of merges would double at each link."""
        super().flatten_mapping(node)
        pairs = {
            name.value if isinstance(name, yaml.ScalarNode) else id(name): (name, item) for name, item in node.value
        }
        node.value = list(pairs.values())


class _TextDumper(yaml.SafeDumper):
    yaml_implicit_resolvers = _TextLoader.yaml_implicit_resolvers


def as_yaml(values: Values, on_one_line: bool = False) -> str:
    """Of values that are text, as they were typed: numbers stand without quotes."""
    return yaml.dump(
        values, Dumper=_TextDumper, sort_keys=False, allow_unicode=True, width=10_000, default_flow_style=on_one_line
    )


def _parse(text: str, source: object) -> object:
    budget = iter(range(MAX_VALUES))

    def unshared(value: object) -> object:
        # Anchors share objects, so that an override of one would reach the others.
        if next(budget, None) is None:
            raise InputError(source, f"it holds over {MAX_VALUES:,} values", "Move long series into CSV files.")
        if isinstance(value, dict):
            return {name: unshared(item) for name, item in value.items()}
        return [unshared(item) for item in value] if isinstance(value, list) else value

    # Text pasted from mail or the web brings no-break spaces, which YAML does not take as indentation.
    try:
        return unshared(yaml.load(text.replace("\u00a0", " "), _TextLoader))
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            f"{source}, line {mark.line + 1}" if mark else source,
            f"this is not valid YAML ({getattr(error, 'problem', None) or error})",
            "Give each key once, indent with spaces, and write Windows paths with / or in 'single quotes'.",
        ) from None


def parse_overrides(assignments: Iterable[str]) -> dict[str, object]:
    overrides = {}
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        if not equals or not name.strip():
            raise InputError(f"--set {assignment}", "it is not KEY=VALUE", "Write --set economics.discount_rate=0.08.")
        overrides[name.strip()] = _parse(value, f"--set {name}")
    return overrides


def _assign(tree: Any, dotted: str, value: object) -> None:
    if isinstance(tree, list):
        head, _, rest = dotted.partition(".")
        if not head.isdigit() or int(head) >= len(tree):
            raise InputError(dotted, f"the list has {len(tree)} items", "Number them from 0.")
        slot: Any = int(head)
    else:
        # A site's name may itself hold a dot.
        slot = next((k for k in tree if f"{dotted}.".startswith(f"{k}.")), dotted.partition(".")[0])
        rest = dotted[len(str(slot)) + 1 :]
        tree.setdefault(slot, None)
    if not rest:
        tree[slot] = copy.deepcopy(value)
        return
    if not isinstance(tree[slot], dict | list):
        tree[slot] = {} if tree[slot] is None else {"file": tree[slot]}
    _assign(tree[slot], rest, value)


def sections_in(annotation: object) -> list[type[BaseModel]]:
    """The config sections that a type annotation can hold."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [section for argument in get_args(annotation) for section in sections_in(argument)]


def _all_keys(section: type[BaseModel], prefix: str = "") -> Iterator[str]:
    for name, field in section.model_fields.items():
        if not field_note(field, "copy_of"):
            yield prefix + name
        for inner in sections_in(field.annotation):
            if "dict[" not in str(field.annotation):
                yield from _all_keys(inner, f"{prefix}{name}.")


def _nearest_key(root: type[BaseModel], location: list[str]) -> str:
    section, named = root, False
    for part in location[:-1]:
        field = None if named else section.model_fields.get(part)
        named = field is not None and str(field.annotation).startswith("dict[")
        if field and (inner := sections_in(field.annotation)):
            section = inner[0]
    elsewhere = [name for name in _all_keys(root) if name.endswith(f".{location[-1]}")]
    return (
        f"It belongs at '{elsewhere[0]}'."
        if len(elsewhere) == 1
        else suggestion(location[-1], [field.alias or name for name, field in section.model_fields.items()])
    )


def _describe(root: type[BaseModel], error: ErrorDetails) -> tuple[str, str]:
    location = [str(part) for part in error["loc"] if not re.search(r"\[|^constrained-|^SeriesFile$", str(part))]
    name, given = ".".join(location), error["input"]
    if error["type"] == "extra_forbidden":
        return f"unknown key '{name}'", _nearest_key(root, location)
    if error["type"] == "missing":
        return f"'{name}' is missing", "Add it."
    rule = error["msg"].removeprefix("Value error, ").replace("Input should", "should").replace("Tuple", "the list")
    if error["type"] == "model_type":
        rule = "should hold indented keys"
    if error["type"] == "tuple_type":
        rule = "should be a list, in square brackets"
    if error["type"] == "float_parsing":
        rule = "should be a plain number with a decimal point, such as 0.06 or 12500"
    if isinstance(given, dict | BaseModel):
        return (f"in '{name}', {rule}" if name else rule), "See docs/configuration.md."
    return f"'{name}' is {given!r:.80}, but {rule}", "Correct the value."


def validated(section: type[S], values: object, source: object, folder: Path | None = None) -> S:
    """The values as a config section, or an InputError that lists their faults."""
    try:
        return section.model_validate(values, context={"folder": folder or Path.cwd()})
    except ValidationError as failure:
        errors = sorted(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
        # A list whose item is wrong is also reported as too short.
        errors = [error for error in errors if error["type"] != "too_short"] or errors
        (cause, mend), *others = dict.fromkeys(_describe(section, error) for error in errors[:8])
        raise InputError(source, cause, mend + "".join(f"\n  Also: {c}. {m}" for c, m in others)) from None


def _merged(under: Any, over: Any) -> Any:
    """Sections are joined key by key, but one that names a file stands whole."""
    if not (isinstance(under, dict) and isinstance(over, dict)) or "file" in over:
        return over
    return under | {name: _merged(under.get(name), value) for name, value in over.items()}


def included_values(path: Path) -> Values:
    values = _parse(read_text(path, max_bytes=MAX_PROJECT_BYTES), path) or {}
    if not isinstance(values, dict) or {"include", "format_version"} & values.keys():
        raise InputError(path, "it is no file of further keys", "Leave `include` and `format_version` to the project.")
    return values


@dataclass(frozen=True)
class ProjectFile:
    """A project as it was typed, from which the project and its scenarios are validated."""

    source: str
    folder: Path
    values: Values

    def changed(self, overrides: Mapping[str, object], label: str | None = None) -> "ProjectFile":
        values = copy.deepcopy(self.values)
        for dotted, value in overrides.items():
            _assign(values, dotted, value)
        return ProjectFile(f"{self.source}, {label}" if label else self.source, self.folder, values)

    def over(self, under: Values) -> "ProjectFile":
        """With these keys too, where it does not give them. A section whose keys are all commented out gives none."""
        own = {name: value for name, value in self.values.items() if value is not None}
        return ProjectFile(self.source, self.folder, _merged(under, own))

    def with_included(self) -> "ProjectFile":
        name = self.values.get("include")
        if not isinstance(name, str):
            return self
        if re.search(r"[/\\]", name):
            raise InputError(self.source, f"`include: {name}` is in another folder", "Put it beside the project file.")
        return self.over(without_replaced(included_values(self.folder / name), self.values))

    def _migrated(self) -> tuple[Values, Defaults, list[Notice]]:
        # A section whose keys are all commented out reads as null.
        return migrated({name: value for name, value in self.values.items() if value is not None})

    def project(self) -> Project:
        values, defaults, _ = self._migrated()
        if isinstance(values.get("costs"), dict) and "per_usd" in values["costs"]:
            raise InputError(self.source, "unknown key 'costs.per_usd'", "It belongs at 'economics.per_usd'.")
        defaults = localised(values, defaults)
        project = validated(Project, spelt_out(values, defaults), self.source, self.folder)
        mark_as_defaults(project, defaults)
        return project

    def notices(self) -> tuple[Notice, ...]:
        """What the current format would change, if the file is in an earlier one."""
        return tuple(self._migrated()[2])

    def without(self, names: Iterable[str]) -> "ProjectFile":
        """The project with some named uses switched off."""
        groups = {name: group for group, name, _ in self.project().uses.named()}
        changed = self.changed({})
        for name in names:
            if name not in groups:
                raise InputError(self.source, f"no use named '{name}' can be dropped", suggestion(name, groups))
            uses = changed.values["uses"][groups[name]]
            next(use for typed, use in uses.items() if clean(typed) == name)["enabled"] = False
        return changed

    def sweep_points(self) -> dict[str, dict[str, object]]:
        """By its name as a scenario: the keys that each point changes."""
        analysis = self.project().analysis
        if not (analysis.sweep and analysis.run_sweeps):
            return {}
        if (count := math.prod(map(len, analysis.sweep.values()))) > MAX_SCENARIOS:
            raise InputError(self.source, f"the sweep has {count:,} points", f"Keep it to {MAX_SCENARIOS:,}.")
        points = {}
        for values in itertools.product(*analysis.sweep.values()):
            point = dict(zip(analysis.sweep, values, strict=True))
            points[", ".join(f"{name}={value}" for name, value in point.items())] = point
        return points

    def scenarios(self) -> dict[str, Project]:
        """Every named scenario, sweep point and synthetic plan."""
        project = self.project()
        analysis = project.analysis
        variants = {
            name: self.changed(s.set, f"scenario {name}").without(s.drop) for name, s in project.scenarios.items()
        }
        if "base" in variants:
            raise InputError(self.source, "the scenario name 'base' is kept for the project itself", "Rename it.")
        if analysis.run_sweeps:
            for name, point in self.sweep_points().items():
                variants[name] = self.changed(point, "analysis.sweep")
            for seed in range(1, analysis.synthetic_plans + 1):
                flows = {"hydrology.horizon": "life", "hydrology.synthetic.seed": seed}
                variants[f"synthetic flows {seed}"] = self.changed(flows, "analysis.synthetic_plans")
        return {name: variant.project() for name, variant in variants.items()}


def read_project_file(path: Path | None) -> ProjectFile:
    return read_own_keys(path).with_included()


def read_own_keys(path: Path | None) -> ProjectFile:
    """The file at `path`, or an empty project in the working folder."""
    if path is None:
        return ProjectFile("the command line", Path.cwd(), {"format_version": FORMAT_VERSION})
    if path.is_dir():
        path = path / "project.yaml"
    values = _parse(read_text(path, max_bytes=MAX_PROJECT_BYTES), path)
    if not isinstance(values, dict):
        raise InputError(path, "it holds no keys", "Start from the file that `headpond init` writes.")
    return ProjectFile(str(path), path.resolve().parent, values)
