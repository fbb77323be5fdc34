"""What passes between the master problem and a site: prices one way, and proposals (Dantzig and Wolfe 1960) back."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from headpond.costs.curves import Curve
from headpond.units import Array

UNBUILT = -1  # The index of size that stands for building nothing.


class IndexRange(NamedTuple):
    """Some of a site's listed sizes or plants, both ends included. A range of sizes may start at UNBUILT."""

    first: int
    last: int

    def clip(self, index: int) -> int:
        return min(max(index, self.first), self.last)

    def of(self, values: Array) -> Array:
        return values[self.first : self.last + 1]


class Design(NamedTuple):
    size: int  # An index into the site's listed sizes.
    plant: int  # And into its listed plants.
    watered: float  # The share that is irrigated of the most land that this size can water.
    multiplier: float = 0.0  # The θ on its total inflow, as last found. It is only a place to start from.


@dataclass(frozen=True)
class Proposal:
    """A design with its operation. The master problem takes it as a column."""

    design: Design | None  # None if nothing is built.
    storage_mcm: float
    power_mw: float
    irrigated_share: float
    stored_mcm: Array  # At each boundary between steps.
    inflow_mcm: Array
    passing_mcm: Array
    energy_gwh: Array

    @property
    def size(self) -> int:
        return UNBUILT if self.design is None else self.design.size


class Priced(NamedTuple):
    """A proposal, and its gain at some prices."""

    gain: float
    proposal: Proposal


@dataclass(frozen=True)
class Prices:
    """What a site is paid for a unit of each thing in its proposal, in millions. A cost is a negative price."""

    size: list[tuple[float, Curve]]  # Prices on curves of the size, such as the dam's cost and the area flooded.
    power: list[tuple[float, Curve]]  # And on curves of the plant's MW.
    plant_capital: float
    irrigated_share: float
    inflow: Array  # Minus the price at which it buys. By real step, as are the next two.
    passing: Array
    energy: Array

    def revenue(self, proposal: Proposal) -> float:
        """From energy and irrigation. It measures how much is at stake at a site."""
        from_energy = abs(proposal.energy_gwh @ self.energy)
        from_land = abs(proposal.irrigated_share * self.irrigated_share)
        return float(from_energy + from_land)


@dataclass(frozen=True)
class InflowLimits:
    """What can arrive at a place, in each step and over the horizon, whatever is done above it."""

    least_mcm: Array
    most_mcm: Array
    least_total_mcm: float
    most_total_mcm: float

    @classmethod
    def exactly(cls, mcm: Array) -> "InflowLimits":
        total_mcm = float(mcm.sum())
        return cls(least_mcm=mcm, most_mcm=mcm, least_total_mcm=total_mcm, most_total_mcm=total_mcm)

    def __add__(self, other: "InflowLimits") -> "InflowLimits":
        return InflowLimits(
            least_mcm=self.least_mcm + other.least_mcm,
            most_mcm=self.most_mcm + other.most_mcm,
            least_total_mcm=self.least_total_mcm + other.least_total_mcm,
            most_total_mcm=self.most_total_mcm + other.most_total_mcm,
        )


def best_unbuilt(prices: Prices, inflow: InflowLimits) -> Priced:
    """With nothing built, what is bought is sold at once. The best is to fill the steps in order of their margin."""
    margin = prices.inflow + prices.passing
    room_mcm = inflow.most_mcm - inflow.least_mcm
    least_mcm = inflow.least_mcm.sum()
    paying_mcm = room_mcm[margin > 0].sum()
    extra_mcm = np.clip(paying_mcm, inflow.least_total_mcm - least_mcm, inflow.most_total_mcm - least_mcm)

    order = np.argsort(-margin, kind="stable")
    in_better_steps_mcm = np.cumsum(room_mcm[order]) - room_mcm[order]
    flow_mcm = inflow.least_mcm.copy()
    flow_mcm[order] += np.clip(extra_mcm - in_better_steps_mcm, 0, room_mcm[order])
    proposal = Proposal(
        design=None,
        storage_mcm=0.0,
        power_mw=0.0,
        irrigated_share=0.0,
        stored_mcm=np.zeros(len(flow_mcm) + 1),
        inflow_mcm=flow_mcm,
        passing_mcm=flow_mcm,
        energy_gwh=np.zeros(len(flow_mcm)),
    )
    return Priced(float(margin @ flow_mcm), proposal)
