"""Runs stages on a dask.distributed cluster that shares the store's folder."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from headpond.errors import HeadpondError, InputError
from headpond_dags.engine.stage import Stage
from headpond_dags.engine.store import Store
from headpond_dags.engine.tasks import Listener, as_tasks

if TYPE_CHECKING:
    import distributed

_QUEUE_WAIT_S = 600  # A batch system may take minutes to start the first worker.
_FETCH_WAIT_S = 5


def _view(folder: Path, code_hash: Callable[[], str]) -> tuple[bool, str]:
    return folder.is_dir(), code_hash()


def _seconds(future: "distributed.Future[float]") -> float:
    """What a batch took, or its error. Its results are in the store, so a time lost with its worker is let go."""
    try:
        return float(future.result(timeout=_FETCH_WAIT_S))
    except OSError:
        if future.status == "error":
            raise
        return 0.0


@dataclass(frozen=True)
class Cluster:
    """`code_hash` must give the same on every worker as here."""

    address: str
    code_hash: Callable[[], str]

    def _refusal(self, cause: str, mend: str) -> InputError:
        return InputError(f"--scheduler {self.address}", cause, mend)

    def _count_workers(self, client: "distributed.Client", store: Store) -> int:
        try:
            client.wait_for_workers(1, timeout=_QUEUE_WAIT_S)
            views = client.run(_view, store.root, self.code_hash)
        except (TimeoutError, ImportError) as error:
            raise self._refusal(f"it has no worker that can run Headpond ({error})", "Start one.") from None
        if set(views.values()) != {_view(store.root, self.code_hash)}:
            raise self._refusal(
                f"a worker cannot see {store.root}, or has other versions of Headpond or its libraries",
                "Put the inputs and outputs on a folder shared at the same path, and use one environment.",
            )
        return len(views)

    def run(self, stages: list[Stage], store: Store, listen: Listener) -> None:
        try:
            import distributed
        except ImportError:
            raise self._refusal("dask.distributed is not installed", "Install Headpond's `cluster` extra.") from None
        try:
            client = distributed.Client(self.address, timeout="10s")
        except (OSError, ValueError) as error:
            raise self._refusal(f"no scheduler answers there ({error})", "Check the address.") from None
        with client:
            tasks = as_tasks(stages, store, self._count_workers(client, store))
            futures = client.get(tasks.dask_graph, list(tasks.dask_graph), sync=False)
            try:
                # Not `with_results`: if a fetch fails there, as when a worker dies, it waits for ever.
                for future in distributed.as_completed(futures):
                    listen(tasks.stage_names[future.key], _seconds(future))
            except distributed.KilledWorker as error:
                raise HeadpondError(
                    f"Workers keep dying on {error.task}. Give them more memory, and run again."
                ) from None
