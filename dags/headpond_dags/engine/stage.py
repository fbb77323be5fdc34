"""A graph of stages. A stage is a call that has not been made yet, under a key that names its result."""

import copy
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ParamSpec, TypeVar, cast

from headpond_dags.engine.deferred import Deferred
from headpond_dags.engine.keys import Fingerprints, text_hash
from headpond_dags.engine.pending import Folder, Pending, key_of, resolve, substitute

P = ParamSpec("P")
R = TypeVar("R")
_KEY_DIGITS = 24  # 96 bits never collide, and leave room in a Windows path.


@dataclass(frozen=True)
class Stage:
    name: str
    key: str
    function: Deferred
    arguments: tuple[object, ...]
    keywords: dict[str, object]
    needs: tuple[str, ...]
    publishes: bool
    batched: bool = False

    def run(self, load: Callable[[str], object], folder: Path) -> object:
        def fill(stand_in: Pending | Folder) -> object:
            if isinstance(stand_in, Pending):
                return resolve(stand_in, load)
            folder.mkdir(exist_ok=True)
            return folder

        arguments = [substitute(value, fill) for value in self.arguments]
        return self.function(*arguments, **{name: substitute(value, fill) for name, value in self.keywords.items()})


class Graph:
    """Stages by key, each after those that it needs. A stage that is asked for twice is one stage."""

    def __init__(self, code_hash: str, fingerprints: Fingerprints) -> None:
        self.code_hash, self.fingerprints = code_hash, fingerprints
        self.stages: dict[str, Stage] = {}
        self._suffix = ""

    def labelled(self, label: str) -> "Graph":
        """The same graph, but the names of the stages that are added through it end in the label."""
        view = copy.copy(self)
        view._suffix = f" [{label}]"
        return view

    def add(self, name: str, function: Callable[P, R], /, *arguments: P.args, **keywords: P.kwargs) -> R:
        """Returns what stands for the result, to pass on to later stages."""
        address, stand_ins = Deferred.of(function), list[Pending | Folder]()

        def note(stand_in: Pending | Folder) -> object:
            stand_ins.append(stand_in)
            return stand_in

        key = text_hash(self.code_hash + self.fingerprints.of([address, arguments, keywords]))[:_KEY_DIGITS]
        stage = Stage(
            name + self._suffix,
            key,
            address,
            # Copies, so that what the caller changes afterwards cannot stray from the key.
            tuple(substitute(value, note) for value in arguments),
            {keyword: substitute(value, note) for keyword, value in keywords.items()},
            needs=tuple(dict.fromkeys(key_of(item) for item in stand_ins if isinstance(item, Pending))),
            publishes=any(isinstance(item, Folder) and item.published for item in stand_ins),
        )
        self.stages.setdefault(key, stage)
        return cast(R, Pending(key))

    def add_small(self, name: str, function: Callable[P, R], /, *arguments: P.args, **keywords: P.kwargs) -> R:
        """As `add`, for one of many quick calls of a function. They go to the workers in batches."""
        result = self.add(name, function, *arguments, **keywords)
        self.stages[key_of(result)] = replace(self.stages[key_of(result)], batched=True)
        return result

    def __iter__(self) -> Iterator[Stage]:
        return iter(self.stages.values())
