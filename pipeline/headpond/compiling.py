"""Numba, for the loops that plain Python would make too slow."""

import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import event


class _Stopwatch:
    """Numba tells it when each compilation starts and ends. They nest, and only one thread compiles at a time."""

    def __init__(self) -> None:
        self.spent_s, self._depth, self._started = 0.0, 0, 0.0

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


def forget_stale(folder: Path) -> None:
    """Numba renews a cached function when its own file changes, but not when one that it calls does."""
    with suppress(OSError):
        changed = max(source.stat().st_mtime for source in folder.glob("*.py"))
        for index in folder.glob("__pycache__/*.nbi"):
            if index.stat().st_mtime < changed:
                index.unlink()


def compiled(function: Callable[..., Any], **options: object) -> Any:
    try:
        return numba.njit(cache=True, nogil=True, **options)(function)
    except RuntimeError:  # Neither the package's folder nor the user's can be written, so each run compiles anew.
        return numba.njit(nogil=True, **options)(function)


def arithmetic(function: Callable[..., Any]) -> Any:
    """For inner loops that never divide by zero, which Numba would else test for each time."""
    return compiled(function, error_model="numpy")


def innermost(function: Callable[..., Any]) -> Any:
    """For those that also make no arrays. Counting the references to their arguments would take most of their time."""
    return compiled(function, error_model="numpy", _nrt=False, fastmath={"contract", "arcp"})
