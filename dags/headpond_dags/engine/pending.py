"""What stands for a stage's result, or for its folder, while the graph is being built."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import reduce
from pathlib import Path
from typing import NoReturn, cast


@dataclass(frozen=True)
class Pending:
    """To the type checker it is the result itself. It can be passed to another stage, whole or by an attribute.

    Its own names begin with an underscore, so that they hide none of the result's.
    """

    _key: str
    _attributes: tuple[str, ...] = ()

    def __getattr__(self, name: str) -> "Pending":
        if name.startswith("_"):
            raise AttributeError(name)
        return Pending(self._key, (*self._attributes, name))

    def __bool__(self) -> NoReturn:
        raise TypeError("A stage has not run while the graph is built. Compare with None, or fetch its result.")


def key_of(result: object) -> str:
    assert isinstance(result, Pending)
    return result._key


def resolve(result: object, load: Callable[[str], object]) -> object:
    assert isinstance(result, Pending)
    return reduce(getattr, result._attributes, load(result._key))


@dataclass(frozen=True)
class Folder:
    published: bool = field(compare=False)  # The files are the same either way, so it is no part of a key.


OWN_FOLDER = cast(Path, Folder(published=False))
"""Give this to a stage that writes files for later stages."""
OUTPUT_FOLDER = cast(Path, Folder(published=True))
"""Give this to a stage whose files go into the user's output folder, once the whole run has succeeded."""


def substitute(value: object, fill: Callable[[Pending | Folder], object]) -> object:
    """A copy of some arguments with each stand-in filled, however deep in containers and dataclasses it lies."""
    if isinstance(value, Pending | Folder):
        return fill(value)
    if isinstance(value, dict):
        return {name: substitute(item, fill) for name, item in value.items()}
    if isinstance(value, list):
        return [substitute(item, fill) for item in value]
    if type(value) is tuple:
        return tuple(substitute(item, fill) for item in value)
    if is_dataclass(value) and not isinstance(value, type):
        return replace(value, **{part.name: substitute(getattr(value, part.name), fill) for part in fields(value)})
    return value
