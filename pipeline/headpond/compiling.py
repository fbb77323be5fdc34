"""Numba, for the loops that plain Python would make too slow."""

import hashlib
import re
import sys
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import event

# `from MODULE import NAMES`, on one line or in brackets. Relative imports are barred by the linter.
_FROM_IMPORT = re.compile(r"^\s*from ([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_PLAIN_IMPORT = re.compile(r"^\s*import ([\w.]+)", re.MULTILINE)


class _Stopwatch:
    """Numba tells it when each compilation starts and ends. They nest, and only one thread compiles at a time."""

    def __init__(self) -> None:
        self.spent_s = 0.0
        self._depth = 0
        self._started = 0.0

    def notify(self, news: event.Event) -> None:
        if news.is_start and not self._depth:
            self._started = time.monotonic()
        self._depth += 1 if news.is_start else -1
        if not self._depth:
            self.spent_s += time.monotonic() - self._started

    @property
    def total_s(self) -> float:
        return self.spent_s + (time.monotonic() - self._started if self._depth else 0.0)


compile_time = _Stopwatch()
event.Listener.register(_Stopwatch)
event.register("numba:compile", compile_time)


@cache
def _source(module: str, package: str) -> str:
    """The text of one of the package's modules. It is empty for any other name."""
    first, *rest = module.split(".")
    if first != package:
        return ""
    path = Path(sys.modules[package].__path__[0], *rest)
    for file in (path.with_name(f"{path.name}.py"), path / "__init__.py"):
        if file.is_file():
            return file.read_text(encoding="utf-8")
    return ""


@cache
def _imports(module: str, package: str) -> list[str]:
    """The package's modules that this one imports."""
    source = _source(module, package)
    names = _PLAIN_IMPORT.findall(source)
    for parent, imported in _FROM_IMPORT.findall(source):
        names.append(parent)
        names += [f"{parent}.{name}" for name in re.findall(r"\w+", imported)]
    return [name for name in names if _source(name, package)]


@cache
def _hash_with_imports(module: str) -> str:
    """Of all the code that a kernel in this module can call, and the constants that it can read."""
    package = module.partition(".")[0]
    found = {module}
    waiting = [module]
    while waiting:
        new = set(_imports(waiting.pop(), package)) - found
        found |= new
        waiting += new
    digest = hashlib.sha256()
    for name in sorted(found):
        digest.update(_source(name, package).encode())
    return digest.hexdigest()


def compiled(function: Callable[..., Any], **options: object) -> Any:
    """Compiled on its first call, and kept on disk until its module, or any that it imports, changes.

    Numba alone stamps what it keeps with the function's own file. So it would go on running an old copy of a kernel
    from another file, or of a constant.
    """
    try:
        kernel = numba.njit(cache=True, nogil=True, **options)(function)
        index = kernel._cache._cache_file
        index._source_stamp = (index._source_stamp, _hash_with_imports(function.__module__))
    except (RuntimeError, AttributeError):
        # No folder can be written, or this Numba keeps its stamp elsewhere. Compiling on each run is slow, but right.
        return numba.njit(nogil=True, **options)(function)
    return kernel


def arithmetic(function: Callable[..., Any]) -> Any:
    """For inner loops that never divide by zero, which Numba would else test for each time."""
    return compiled(function, error_model="numpy")


def innermost(function: Callable[..., Any]) -> Any:
    """For those that also make no arrays. Counting the references to their arguments would take most of their time."""
    return compiled(function, error_model="numpy", _nrt=False, fastmath={"contract", "arcp"})


def inlined(function: Callable[..., Any]) -> Any:
    """For a named part of another kernel. It is compiled as if it were written there, with that kernel's options."""
    return numba.njit(inline="always")(function)


def flattened(function: Callable[..., Any]) -> Any:
    """As `innermost`, with its machine code written into each caller. A call would copy every array's description."""
    return compiled(function, error_model="numpy", _nrt=False, fastmath={"contract", "arcp"}, forceinline=True)
