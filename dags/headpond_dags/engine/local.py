"""Runs stages on this machine: in this process, or in a pool of them."""

import importlib
import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

from headpond.errors import HeadpondError
from headpond_dags.engine.deferred import Deferred
from headpond_dags.engine.stage import Stage
from headpond_dags.engine.store import Store
from headpond_dags.engine.tasks import Listener, Tasks, as_tasks


class WorkerDied(HeadpondError):
    pass


def _get_ready(modules: list[str], warm_up: Deferred | None, after_s: float = 0.0) -> None:
    time.sleep(after_s)
    for module in sorted(set(modules)):
        importlib.import_module(module)
    if warm_up and warm_up.module in sys.modules:
        warm_up()


def _end_with_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _compute(tasks: Tasks, listen: Listener, pool: ProcessPoolExecutor | None) -> None:
    import dask.local
    import dask.multiprocessing
    from dask.callbacks import Callback

    def tell(task: str, seconds: float | None) -> None:
        listen(tasks.stage_names[task], seconds)

    graph = tasks.dask_graph
    with Callback(pretask=lambda task, *_: tell(task, None), posttask=lambda task, seconds, *_: tell(task, seconds)):
        if pool is None:
            dask.local.get_sync(graph, list(graph))
        else:
            dask.multiprocessing.get(graph, list(graph), pool=pool, optimize_graph=False, chunksize=1)


class LocalWorkers:
    """Processes that start when they are first needed, and are kept for the whole of a run.

    A new worker calls `warm_up` while it waits for work, if the stages have imported that function's module.
    """

    def __init__(self, count: int, warm_up: Callable[[], None] | None = None) -> None:
        self.count, self._warm_up = count, Deferred.of(warm_up) if warm_up else None
        self._pool: ProcessPoolExecutor | None = None
        self._others = set(multiprocessing.active_children())

    def start(self, functions: Sequence[Callable[..., object]], rest_after_s: float = 0.0) -> ProcessPoolExecutor:
        """The first stages form a chain, so one worker loads only the first, and another the rest meanwhile."""
        if self._pool is None:
            modules = [Deferred.of(function).module for function in functions]
            # Ending a worker leaves its libraries' semaphores to Python's tracker, which need not say so.
            os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker:UserWarning")
            self._pool = ProcessPoolExecutor(self.count, multiprocessing.get_context("spawn"), _end_with_parent)
            self._pool.submit(_get_ready, modules[:1], self._warm_up)
            self._pool.submit(_get_ready, modules, self._warm_up, rest_after_s)
        return self._pool

    def run(self, stages: list[Stage], store: Store, listen: Listener) -> None:
        tasks = as_tasks(stages, store, self.count)
        if self.count == 1 or len(tasks.dask_graph) == 1:
            _compute(tasks, listen, None)
            return
        try:
            _compute(tasks, listen, self.start([stage.function for stage in stages]))
        except BrokenProcessPool:
            raise WorkerDied("A worker process died, most likely for lack of memory.") from None
        except Exception as error:
            # Dask may wrap the worker's error in one whose text holds a traceback.
            wrapped = getattr(error, "exception", None)
            raise (wrapped if isinstance(wrapped, HeadpondError) else error) from None

    def close(self) -> None:
        if self._pool is not None:
            # Idle or not, the workers hold nothing that the store needs, and ending them is quicker than asking.
            for child in set(multiprocessing.active_children()) - self._others:
                child.kill()
            self._pool.shutdown(cancel_futures=True)
