"""What some works cost and give in each year of their life, by the optimiser's reckoning or by the simulator's."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from headpond.basin.problem import Basin, Works, capital_by_work
from headpond.units import Array

Key = tuple[str, str]
"""A kind, and its owner."""


@dataclass(frozen=True)
class Figures:
    """Each array has a value for each year of the life, or one for all of them. `weights` level them, with interest.

    `accounts` are the gains and costs that the plan weighs. `amounts` are the rest, each named with its unit.
    """

    basin: Basin
    works: dict[str, Works]
    farm_ha: dict[str, float]
    accounts: dict[Key, Array]
    amounts: dict[Key, Array]
    weights: Array = field(default_factory=lambda: np.ones(1))
    link_m3s: dict[str, float] = field(default_factory=dict)  # The capacity of each transfer that is built.

    def level(self, kind: str, owner: str) -> float:
        return float(self.weights @ self.accounts[kind, owner])

    def total(self, *kinds: str) -> float:
        """A year's net benefit, or its part of these kinds."""
        return sum((self.level(kind, owner) for kind, owner in self.accounts if kind in kinds or not kinds), 0.0)

    def mean(self, kind: str, owner: str) -> float:
        return float(self.amounts[kind, owner].mean())

    @property
    def energy_gwh(self) -> float:
        return sum((self.mean("energy_gwh", name) for name in self.works), 0.0)

    @property
    def new_links(self) -> list[str]:
        return [name for name in self.link_m3s if not self.basin.links[name].existing]

    @cached_property
    def _capital(self) -> dict[Key, float]:
        """Kept, as the tables ask for it once for each dam, and each plant's is summed from its items."""
        return capital_by_work(self.basin, self.works, self.farm_ha, self.link_m3s)

    def capital(self) -> dict[Key, float]:
        return dict(self._capital)

    def capital_of(self, name: str) -> float:
        """Of a dam, with its plant and its irrigation. A farm may bear the same name."""
        return sum(amount for (kind, owner), amount in self._capital.items() if owner == name and kind != "farm")

    def power_cost(self, name: str) -> float:
        """A year's whole cost of a dam and its plant: interest, repayment, renewals and upkeep."""
        if name not in self.works:
            return 0.0
        irrigation = self.basin.works_charge * self._capital["irrigation", name]
        return -self.level("works", name) - self.level("running", name) - irrigation

    def link_cost(self, name: str) -> float:
        """A year's whole cost of a transfer, with its pumping."""
        return -self.level("link_works", name) - self.level("pumping", name) if name in self.link_m3s else 0.0

    def cost_per_mwh(self, name: str) -> float | None:
        return per_mwh(self.power_cost(name), self.mean("energy_gwh", name))


def per_mwh(yearly_cost: float, energy_gwh: float) -> float | None:
    """The one meaning of `cost_per_mwh`: all works but the irrigation, charged to the energy alone."""
    return 1000 * yearly_cost / energy_gwh if energy_gwh > 1e-9 and yearly_cost > 1e-9 else None
