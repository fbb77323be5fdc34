"""A plan: what is built, how it is run, and how far from the best it may be."""

from dataclasses import dataclass
from functools import cached_property

from headpond.basin.figures import Figures
from headpond.basin.operation.outcome import Outcome
from headpond.units import Array


@dataclass(frozen=True)
class Plan:
    """Figures are a year's, in millions. `limits` holds each priority's least deficit."""

    outcome: Outcome
    net_benefit: float
    upper_bound: float
    duals: dict[tuple[str, str], Array]
    limits: dict[str, float]
    timed_out: bool = False
    deficit_in_doubt: bool = False  # A plan that falls less short of the requirements is not ruled out.

    @cached_property
    def figures(self) -> Figures:
        return Figures.of(self.outcome)

    @property
    def gap(self) -> float | None:
        """The most by which any plan could be better, as a share of this one."""
        excess = self.upper_bound - self.net_benefit
        return 0.0 if excess <= 1e-7 else excess / abs(self.net_benefit) if abs(self.net_benefit) > 1e-9 else None
