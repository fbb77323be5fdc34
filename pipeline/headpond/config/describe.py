"""The config in words: the assumptions of one project, and the reference of every key."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from headpond.config.base import field_note
from headpond.config.costs import CostLaw
from headpond.config.defaults import GIVEN, source_of
from headpond.config.load import sections_in
from headpond.config.price_scales import PriceScales
from headpond.config.project import Project


@dataclass(frozen=True)
class Assumption:
    key: str
    value: str
    default_source: str | None  # None where the user gave the value.

    @property
    def is_of_a_site(self) -> bool:
        return self.key.startswith(("sites.", "nodes."))


def _source(field: FieldInfo) -> str | None:
    return field_note(field, "source")


def _text(value: object) -> str:
    if isinstance(value, BaseModel):
        return ", ".join(f"{name}: {_text(item)}" for name, item in value if item is not None)
    if isinstance(value, tuple | list):
        return ", ".join(map(_text, value)) or "none"
    if isinstance(value, dict):
        return ", ".join(f"{name}: {_text(item)}" for name, item in value.items()) or "none"
    if isinstance(value, Path):
        return value.name
    if isinstance(value, float):
        return f"{value:,.10g}"
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


def _rounded(default: object) -> object:
    """A price that has been scaled has digits that mean nothing."""
    if isinstance(default, CostLaw):
        return {name: _rounded(part) for name, part in default}
    return float(f"{default:.4g}") if isinstance(default, float) else default


def _walk(value: object, path: str, defaults: bool, scales: PriceScales) -> Iterator[Assumption]:
    if isinstance(value, BaseModel):
        for name, field in type(value).model_fields.items():
            item, source = getattr(value, name), source_of(value, name, scales)
            is_section = isinstance(item, BaseModel) and not isinstance(item, CostLaw) and not _source(field)
            if source == GIVEN or is_section:
                yield from _walk(item, f"{path}.{field.alias or name}", defaults, scales)
            elif source and defaults:
                yield Assumption(f"{path}.{name}", _text(_rounded(item)), source)
    elif isinstance(value, dict) or (isinstance(value, tuple) and any(isinstance(item, BaseModel) for item in value)):
        for index, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _walk(item, f"{path}.{index}", defaults, scales)
    elif value is not None:
        yield Assumption(path, _text(value), None)


def assumptions(project: Project) -> list[Assumption]:
    """Every value that the user gave, and every default that bears on a result."""
    priced, layers = project.has_plan or project.appraisal.scheme is not None, project.impacts
    bears = {
        "sites": False,  # Their defaults are those of site_defaults.
        "site_defaults": project.has_sites,
        "costs": project.has_sites,
        "impacts": bool(layers.population or layers.buildings or layers.roads),
        "economics": priced,
        "appraisal": priced,
    }
    skipped = ("format_version", "name", "caveats", "output_dir", "include")
    sections, scales = [(name, value) for name, value in project if name not in skipped], project.costs.scales
    return [row for name, value in sections for row in _walk(value, name, bears.get(name, True), scales)]


def _all_sections() -> list[type[BaseModel]]:
    sections: list[type[BaseModel]] = [Project]
    for section in sections:
        for field in section.model_fields.values():
            sections += [child for child in dict.fromkeys(sections_in(field.annotation)) if child not in sections]
    return sections


def key_words() -> list[str]:
    """Every key, without its section."""
    return sorted({name for section in _all_sections() for name in section.model_fields})


def _choices(annotation: object) -> list[str]:
    if get_origin(annotation) is Literal:
        return [f"`{choice}`" for choice in get_args(annotation)]
    return [choice for argument in get_args(annotation) for choice in _choices(argument)]


def _row(name: str, field: FieldInfo, inner: list[type[BaseModel]]) -> str:
    shows_default = not isinstance(field.default, BaseModel | dict) or _source(field)
    default = "required" if field.is_required() else _text(field.default) if shows_default else ""
    default += f" ({_source(field)})" if _source(field) else ""
    meaning = [field.description or "", *(f"See [{c.__name__}](#{c.__name__.lower()})." for c in inner)]
    if (choices := _choices(field.annotation)) and name != "priority":
        any_other = ", or [any other unit](inputs.md#units)" if str in get_args(field.annotation) else ""
        meaning.append(f"One of {', '.join(choices)}{any_other}.")
    return f"| `{field.alias or name}` | {default} | {' '.join(meaning)} |"


def reference() -> str:
    """docs/configuration.md. Write it with `python -m headpond.config.describe`."""
    lines = [
        "# Configuration",
        "",
        "Every key of a project file. This page is written by `python -m headpond.config.describe "
        "docs/configuration.md`.",
        "",
        "- Money is in millions of the project's currency, except for unit prices (`..._per_...`).",
        "- A key that links to [SeriesFile](#seriesfile) and takes a monthly figure accepts one number, a list of "
        "twelve from January, or a series file.",
        "- A section with a `file` key may be written as just the file's name.",
        "- `--set a.b.c=VALUE` changes any key. Number a list's items from 0.",
    ]
    sections = _all_sections()
    for section in sections:
        lines += ["", f"## {section.__name__}", "", " ".join((section.__doc__ or "").split()), ""]
        parents = [base for base in section.__bases__ if base in sections and len(base.model_fields) > 8]
        lines += [f"It also takes every key of [{p.__name__}](#{p.__name__.lower()}).\n" for p in parents]
        lines += ["| Key | Default | Meaning |", "|---|---|---|"]
        for name, field in section.model_fields.items():
            if any(name in parent.model_fields for parent in parents) or field_note(field, "copy_of"):
                continue
            inner = list(dict.fromkeys(sections_in(field.annotation)))
            lines.append(_row(name, field, inner))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    import sys

    Path(sys.argv[1]).write_text(reference(), encoding="utf-8", newline="\n")
