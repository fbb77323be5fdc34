"""Compiled loops side by side. Each does its own part of the work, so no result depends on how many there are."""

import os
import sys
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from threading import Semaphore
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

# A batch system may allow a process fewer cores than the machine has.
_CORES = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
THREADS = min(_CORES, 4)


class _Helpers:
    """Threads that are kept, as starting one takes as long as a small batch of trials."""

    def __init__(self) -> None:
        self.threads = ThreadPoolExecutor(2 * THREADS)
        self.free_cores = Semaphore(THREADS - 1)


_helpers = cache(_Helpers)
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_helpers.cache_clear)  # A forked process has none of its parent's threads.


def side_by_side(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """The caller works through the items, helped on any cores that are free. So `work` may call this too."""
    helpers = _helpers()
    waiting = deque(enumerate(items))
    done = {}

    def work_through() -> None:
        while True:
            try:
                number, item = waiting.popleft()
            except IndexError:
                return
            done[number] = work(item)

    def help_out() -> None:
        try:
            work_through()
        finally:
            helpers.free_cores.release()

    helping: list[Future[None]] = []
    while len(helping) < len(items) - 1 and helpers.free_cores.acquire(blocking=False):
        helping.append(helpers.threads.submit(help_out))
    try:
        work_through()
    finally:
        waiting.clear()
    if helping:
        helpers.free_cores.release()  # The caller's own, while it waits.
        try:
            for future in helping:
                future.result()
        finally:
            helpers.free_cores.acquire()
    return [done[number] for number in range(len(items))]
