"""Brings a graph's results up to date in an output folder, which it holds for the while."""

import errno
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from filelock import FileLock, Timeout

from headpond.errors import HeadpondError, InputError
from headpond_dags.engine.cluster import Cluster
from headpond_dags.engine.local import LocalWorkers
from headpond_dags.engine.pending import key_of
from headpond_dags.engine.relay import listening
from headpond_dags.engine.stage import Graph
from headpond_dags.engine.store import Store, disk_full
from headpond_dags.engine.tasks import Listener

R = TypeVar("R")
PRIVATE = ".headpond"
Progress = Callable[[int], Listener]
"""Given the number of stages about to run, returns what to tell of them."""


def quiet(_stages: int) -> Listener:
    return lambda _names, _seconds: None


def store_of(out: Path, secret: bytes) -> Store:
    return Store(out / PRIVATE / "store", secret)


@contextmanager
def locked(out: Path, secret: bytes) -> Iterator[Store]:
    """The system frees the lock when its process ends, so a dead run is no obstacle."""
    store = store_of(out, secret)
    try:
        store.root.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        if error.errno == errno.ENOSPC:
            raise disk_full(out) from None
        raise InputError(
            out, f"the output folder cannot be made ({error.strerror})", "Choose another with --out."
        ) from None
    try:
        with FileLock(out / PRIVATE / "lock", timeout=0):
            yield store
    except Timeout:
        raise InputError(
            out, "another run is writing to this folder", "Wait for it, or choose another with --out."
        ) from None
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise disk_full(out) from None
        raise HeadpondError(
            f"{error.filename or out}: {error.strerror or error}. Finished stages are kept: mend that and run again."
        ) from error


@dataclass
class Runner:
    graph: Graph
    store: Store
    workers: LocalWorkers | Cluster
    progress: Progress = quiet
    before_work: Callable[[], object] = lambda: None
    hear: Callable[[str], None] | None = None
    ran: set[str] = field(default_factory=set)

    def update(self, keys: Iterable[str]) -> None:
        if stale := self.store.out_of_date(self.graph, keys):
            self.before_work()
            for stage in stale:
                self.store.discard(stage.key)
            with listening(self.store.root, self.hear):
                self.workers.run(stale, self.store, self.progress(len(stale)))
            self.ran.update(stage.key for stage in stale)

    def fetch(self, result: R) -> R:
        """The real value of what `Graph.add` returned, computed now if need be."""
        self.update([key_of(result)])
        return self.store.value(result)
