"""Imports that editors and type checkers follow, but that load nothing until the function is called.

The libraries of all the stages take seconds to import, and a run with nothing to do needs none of them.
"""

import builtins
import importlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from types import SimpleNamespace


@dataclass(frozen=True)
class Deferred:
    """A function, by its address."""

    module: str
    name: str

    @classmethod
    def of(cls, function: Callable[..., object]) -> "Deferred":
        return function if isinstance(function, Deferred) else cls(function.__module__, function.__name__)

    def __call__(self, *arguments: object, **keywords: object) -> object:
        return getattr(importlib.import_module(self.module), self.name)(*arguments, **keywords)


@contextmanager
def deferred_imports(importer: str) -> Iterator[None]:
    """In this block, each `from MODULE import FUNCTION` of the module named `importer` gives a Deferred."""
    really_import = builtins.__import__

    def import_later(
        name: str,
        globals: Mapping[str, object] | None = None,
        locals: Mapping[str, object] | None = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> object:
        if fromlist and globals and globals.get("__name__") == importer:
            return SimpleNamespace(**{function: Deferred(name, function) for function in fromlist})
        return really_import(name, globals, locals, fromlist, level)

    builtins.__import__ = import_later  # type: ignore[assignment]
    try:
        yield
    finally:
        builtins.__import__ = really_import
