"""A stage as a node of the graph: a function, its arguments, and the key of its result."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from headpond_dags.keys import Fingerprints, code_hash, text_hash


@dataclass(frozen=True)
class Result:
    """Stands for a stage's result, or for a part of it, among another stage's arguments."""

    key: str
    parts: tuple[tuple[str, str], ...] = ()

    def part(self, dotted: str) -> "Result":
        return replace(self, parts=(*self.parts, *(("attribute", name) for name in dotted.split("."))))

    def item(self, name: str) -> "Result":
        return replace(self, parts=(*self.parts, ("item", name)))

    def within(self, value: Any) -> Any:
        for kind, name in self.parts:
            value = value.get(name) if kind == "item" else getattr(value, name)
        return value


@dataclass(frozen=True)
class Stage:
    """`function` is named, not imported, so that a run with nothing to do starts quickly.

    A stage that `writes` is given a `folder` of its own. If it `publishes`, those files become outputs.
    """

    name: str
    key: str
    function: str
    arguments: dict[str, Any]
    writes: bool = False
    publishes: bool = False
    needs: tuple[str, ...] = field(default=())


def substitute(value: Any, load: Callable[[Result], Any]) -> Any:
    if isinstance(value, Result):
        return load(value)
    if isinstance(value, dict):
        return {name: substitute(item, load) for name, item in value.items()}
    return [substitute(item, load) for item in value] if isinstance(value, list) else value


class Graph:
    """Stages by key, each after those that it needs. A stage that is asked for twice is one stage."""

    def __init__(self) -> None:
        self.stages: dict[str, Stage] = {}
        self.fingerprints = Fingerprints()

    def add(
        self, name: str, function: str, /, *, writes: bool = False, publishes: bool = False, **arguments: Any
    ) -> Result:
        key = text_hash(code_hash() + function + self.fingerprints.of(arguments))[:24]
        needs: list[Result] = []
        substitute(arguments, needs.append)
        stage = Stage(
            name,
            key,
            f"headpond.{function}",
            arguments,
            writes or publishes,
            publishes,
            tuple(dict.fromkeys(r.key for r in needs)),
        )
        self.stages.setdefault(key, stage)
        return Result(key)

    def __iter__(self) -> Iterator[Stage]:
        return iter(self.stages.values())
