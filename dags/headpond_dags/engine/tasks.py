"""Stages as the tasks of a Dask graph."""

import os
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from headpond_dags.engine.stage import Stage
from headpond_dags.engine.store import Store

Listener = Callable[[list[str], float | None], None]
"""Told the names of a batch's stages when it starts, with None, and when it ends, with its seconds."""

# A task costs some milliseconds to hand over. Several batches for each worker let them all finish together.
_BATCHES_PER_WORKER, _MOST_IN_BATCH = 4, 50


@dataclass(frozen=True)
class Tasks:
    dask_graph: dict[str, tuple[object, ...]]
    stage_names: dict[str, list[str]]


def _run_batch(store: Store, stages: list[Stage], *_earlier: float) -> float:
    """Only a time goes back through the scheduler; results travel through the store."""
    start = time.perf_counter()
    store.compute(stages)
    return time.perf_counter() - start


def _batches(stages: list[Stage], workers: int) -> list[list[Stage]]:
    """Small calls of one function share a batch, if they lie equally deep in the graph, so that none needs another."""
    depth: dict[str, int] = {}
    groups = defaultdict(list)
    for stage in stages:
        depth[stage.key] = 1 + max((depth.get(key, 0) for key in stage.needs), default=0)
        groups[(stage.function, depth[stage.key]) if stage.batched else stage.key].append(stage)
    batches = []
    for group in groups.values():
        size = min(-(-len(group) // (_BATCHES_PER_WORKER * workers)), _MOST_IN_BATCH)
        batches += [group[start : start + size] for start in range(0, len(group), size)]
    return batches


def as_tasks(stages: list[Stage], store: Store, workers: int) -> Tasks:
    # A cluster remembers tasks by name, so no two runs may share one.
    run = f"{os.getpid()}-{time.time_ns()}"
    batches = {f"{batch[0].function.name}-{batch[0].key}-{run}": batch for batch in _batches(stages, workers)}
    task_of = {stage.key: name for name, batch in batches.items() for stage in batch}
    tasks = Tasks({}, {})
    for name, batch in batches.items():
        earlier = {task_of[key] for stage in batch for key in stage.needs if key in task_of}
        tasks.dask_graph[name] = (partial(_run_batch, store, batch), *sorted(earlier))
        tasks.stage_names[name] = [stage.name for stage in batch]
    return tasks
