"""Runs the stages that are not in the store, with Dask: in this process, in a local pool, or on a cluster."""

import importlib
import multiprocessing
import os
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from pathlib import Path
from typing import Any

from headpond.errors import HeadpondError, InputError
from headpond_dags.stage import Graph, Stage
from headpond_dags.store import Store

_BATCHED = ("pool", "tables", "map")
_MOST_IN_BATCH = 50
Listener = Callable[[list[str], float | None], None]
"""Told the names of a batch's stages when it starts, with None, and when it ends, with its seconds."""


def out_of_date(graph: Graph, store: Store, wanted: Iterable[str]) -> list[Stage]:
    """The stages to run for the wanted keys, in order. Only the results that will be read are checked for damage."""
    needed, stale = set(wanted), []
    for stage in reversed(list(graph)):
        if stage.key in needed and not store.is_sound(stage.key):
            stale.append(stage)
            needed.update(stage.needs)
    return stale[::-1]


def _run_batch(store: Store, stages: list[Stage], *_earlier: float) -> float:
    """Only a time goes back through the scheduler; results travel through the store."""
    start = time.perf_counter()
    store.compute(stages)
    return time.perf_counter() - start


def _tasks(stages: list[Stage], store: Store, workers: int) -> tuple[dict[str, Any], dict[str, list[str]]]:
    """The Dask graph, and the stages of each of its tasks. The small stages of many sites go in batches."""
    depth: dict[str, int] = {}
    groups = defaultdict(list)
    for stage in stages:
        depth[stage.key] = 1 + max((depth.get(key, 0) for key in stage.needs), default=0)
        kind = stage.name.partition(":")[0]
        groups[(kind, depth[stage.key]) if kind in _BATCHED else stage.key].append(stage)
    batches = {}
    for group in groups.values():
        size = min(-(-len(group) // (4 * workers)), _MOST_IN_BATCH)
        for batch in (group[start : start + size] for start in range(0, len(group), size)):
            batches[f"{batch[0].function.rpartition('.')[2]}-{batch[0].key}-{os.getpid()}-{time.time_ns()}"] = batch
    task_of = {stage.key: name for name, batch in batches.items() for stage in batch}
    tasks = {
        name: (
            partial(_run_batch, store, batch),
            *sorted({task_of[key] for stage in batch for key in stage.needs if key in task_of}),
        )
        for name, batch in batches.items()
    }
    return tasks, {name: [stage.name for stage in batch] for name, batch in batches.items()}


def _import(modules: set[str], after_s: float = 0.0) -> None:
    time.sleep(after_s)
    for module in sorted(modules):
        importlib.import_module(module)
    if kernels := sys.modules.get("headpond.terrain.kernels"):
        kernels.start_compiler()


def _end_with_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _compute(
    tasks: dict[str, Any], names: dict[str, list[str]], listen: Listener, pool: ProcessPoolExecutor | None
) -> None:
    import dask.local
    import dask.multiprocessing
    from dask.callbacks import Callback

    def tell(key: str, seconds: float | None) -> None:
        listen(names[key], seconds)

    with Callback(pretask=lambda key, *_: tell(key, None), posttask=lambda key, seconds, *_: tell(key, seconds)):
        if pool is None:
            dask.local.get_sync(tasks, list(tasks))
        else:
            dask.multiprocessing.get(tasks, list(tasks), pool=pool, optimize_graph=False, chunksize=1)


class LocalWorkers:
    """Processes that start when they are first needed, and are kept for the whole of a run."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._pool: ProcessPoolExecutor | None = None
        self._others = set(multiprocessing.active_children())

    def start(self, modules: list[str], rest_after_s: float = 0.0) -> ProcessPoolExecutor:
        """The first stages form a chain, so one worker loads only the first module, and another the rest meanwhile."""
        if self._pool is None:
            # Ending a worker leaves its libraries' semaphores to Python's tracker, which need not say so.
            os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker:UserWarning")
            self._pool = ProcessPoolExecutor(self.count, multiprocessing.get_context("spawn"), _end_with_parent)
            self._pool.submit(_import, set(modules[:1]))
            self._pool.submit(_import, set(modules), rest_after_s)
        return self._pool

    def close(self) -> None:
        if self._pool is not None:
            # Idle or not, the workers hold nothing that the store needs, and ending them is quicker than asking.
            for child in set(multiprocessing.active_children()) - self._others:
                child.kill()
            self._pool.shutdown(cancel_futures=True)


def _run_locally(stages: list[Stage], store: Store, workers: LocalWorkers, listen: Listener) -> None:
    tasks, names = _tasks(stages, store, workers.count)
    if workers.count == 1 or len(tasks) == 1:
        _compute(tasks, names, listen, None)
        return
    try:
        _compute(tasks, names, listen, workers.start([stage.function.rpartition(".")[0] for stage in stages]))
    except BrokenProcessPool:
        raise HeadpondError(
            "A worker process died, most likely for lack of memory. Finished stages are kept: run again, "
            "with --workers 1 or a lower terrain.memory_gb."
        ) from None
    except Exception as error:
        # Dask may wrap the worker's error in one whose text holds a traceback.
        raise (error.exception if isinstance(getattr(error, "exception", None), HeadpondError) else error) from None  # type: ignore[attr-defined]


def _worker_view(folder: Path) -> tuple[bool, str]:
    from headpond_dags.keys import code_hash

    return folder.is_dir(), code_hash()


def _run_on_cluster(address: str, stages: list[Stage], store: Store, listen: Listener) -> None:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler", "dask.distributed is not installed", "Install Headpond's `cluster` extra."
        ) from None
    try:
        client = distributed.Client(address, timeout="10s")
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}", f"no scheduler answers there ({error})", "Check the address."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=600)
            views = client.run(_worker_view, store.root)
        except (TimeoutError, ImportError) as error:
            raise InputError(
                f"--scheduler {address}", f"it has no worker that can run Headpond ({error})", "Start one."
            ) from None
        if set(views.values()) != {_worker_view(store.root)}:
            raise InputError(
                f"--scheduler {address}",
                f"a worker cannot see {store.root}, or has other versions of Headpond or its libraries",
                "Put the inputs and outputs on a folder shared at the same path, and use one environment.",
            )
        tasks, names = _tasks(stages, store, len(views))
        try:
            for future, seconds in distributed.as_completed(
                client.get(tasks, list(tasks), sync=False), with_results=True
            ):
                listen(names[future.key], seconds)
        except distributed.KilledWorker as error:
            raise HeadpondError(f"Workers keep dying on {error.task}. Give them more memory, and run again.") from None


def run_stages(
    stages: list[Stage], store: Store, workers: LocalWorkers, scheduler: str | None, listen: Listener
) -> None:
    for stage in stages:
        store.discard(stage.key)
    if stages and scheduler:
        _run_on_cluster(scheduler, stages, store, listen)
    elif stages:
        _run_locally(stages, store, workers, listen)
