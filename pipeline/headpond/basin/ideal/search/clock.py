"""The limit on a search's time. All else that limits it counts work, and so is the same on every machine."""

import time
from collections.abc import Callable

from headpond.basin.solvers.highs import Effort
from headpond.compiling import compile_time
from headpond.config.studies import Solver
from headpond.errors import HeadpondError
from headpond.news import listener

_QUIET_S = 2.0  # Quicker work needs no word.
_EVERY_S = 10.0  # No wait is longer without one.


class OutOfTimeError(HeadpondError):
    """There may be a plan, but a time limit came first."""


class Clock:
    """Compiling does not count, so that a first run gives what later ones do. `news` says how the search stands."""

    def __init__(self, settings: Solver) -> None:
        self._limit_s = settings.total_time_s
        self._solve_limit_s = settings.time_limit_s
        self._started = time.monotonic()
        self._compiled_s = compile_time.total_s
        self._hear = listener.get()
        self._told = ""
        self._told_s = 0.0
        self.news: Callable[[], str] | None = None
        self.ran_out = False

    @property
    def _waited_s(self) -> float:
        return time.monotonic() - self._started

    @property
    def elapsed_s(self) -> float:
        return self._waited_s - (compile_time.total_s - self._compiled_s)

    def report(self) -> None:
        """Tells what is new, or after a long silence that the search goes on."""
        silent_s = self._waited_s - self._told_s
        if not self._hear or not self.news or silent_s < _QUIET_S:
            return
        text = self.news()
        if text != self._told or silent_s >= _EVERY_S:
            self._told = text
            self._told_s = self._waited_s
            compiled = ", mostly spent compiling for this first run" if self.elapsed_s < self._told_s / 2 else ""
            self._hear(f"{text}, after {self._told_s:.0f} s{compiled}")

    def past(self, share: float = 1.0) -> bool:
        """Whether this share of the limit is spent. A step that others must follow stops at less than all of it."""
        if self._waited_s - self._told_s >= _EVERY_S:
            self.report()
        late = self.elapsed_s > share * self._limit_s
        self.ran_out |= late
        return late

    def effort(self, gap: float, work: float) -> Effort:
        """For one solve. If its own time limit cuts it, that counts as this clock's running out."""
        left_s = max(self._limit_s - self.elapsed_s, 0.1 * self._limit_s, 1.0)
        return Effort(gap, min(self._solve_limit_s, left_s), work, on_time_limit=self._run_out)

    def stop(self) -> None:
        """Every search that it times ends at its next step."""
        self._limit_s = 0.0

    def _run_out(self) -> None:
        self.ran_out = True
