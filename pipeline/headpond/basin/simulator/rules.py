"""A scheme: what is built, and the rules by which it is run."""

from dataclasses import dataclass, field

import numpy as np

from headpond.basin.problem import Basin, Works
from headpond.units import Array

FULL, EMPTY = (1.0,) * 12, (0.0,) * 12


@dataclass(frozen=True)
class Rule:
    """Curves are shares of the active storage at the end of each month, from January."""

    guide: tuple[float, ...] = FULL  # The water above it is let down through the turbines.
    reserves: dict[int, tuple[float, ...]] = field(default_factory=dict)  # Uses of this rank, or lower, stop there.
    flood_pool: float = 0.0  # Kept free in the flood season.
    flood_release_m3s: float = 0.0  # In a flood, the dam stores all above this until it is full.
    drawdown_m3s: float | None = None  # The release above the guide, where the turbines' is not the right one.

    def levels_mcm(self, floor_mcm: float, size_mcm: float, flood_season: Array, ranks: int) -> Array:
        """By month: the top, the guide, and the reserve of each rank but the first."""
        shares = np.empty((12, 1 + ranks))
        shares[:, 0], shares[:, 1], reserve = 1 - self.flood_pool * flood_season, self.guide, np.zeros(12)
        for rank in range(1, ranks):
            shares[:, 1 + rank] = reserve = np.maximum(reserve, self.reserves.get(rank, EMPTY))
        shares[:, 1] = np.maximum(shares[:, 1], reserve)  # Power does not take what a farm may not.
        return np.asarray(floor_mcm + (size_mcm - floor_mcm) * np.minimum(shares, shares[:, :1]))


@dataclass(frozen=True)
class Scheme:
    """`served` is the share of each optional demand that is worth serving."""

    works: dict[str, Works]
    rules: dict[str, Rule]
    farm_ha: dict[str, float]
    served: dict[str, float]

    def on(self, river: Basin) -> "Scheme":
        """Its part on one river."""
        works = {name: sizes for name, sizes in self.works.items() if name in river.dams}
        served = {name: share for name, share in self.served.items() if name in river.requirements}
        return Scheme(works, {n: self.rules[n] for n in works}, {n: self.farm_ha[n] for n in river.farms}, served)
