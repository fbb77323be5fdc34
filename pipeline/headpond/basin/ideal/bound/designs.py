"""One site's designs at given prices, and the climb from one of them to a better."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from headpond.basin.ideal.bound.margins import settle_values
from headpond.basin.ideal.bound.pool import Values, make_pool
from headpond.basin.ideal.bound.programme import SHORT, operate_within_total
from headpond.basin.ideal.bound.step import Box, Market
from headpond.basin.ideal.bound.watering import most_share
from headpond.units import Array

ROUGH_CELLS = 6  # Of storage, for a search that only looks for good designs.
_LEAST_STRIDE = 0.002
_SHORT_SHARE = 2e-4  # Of the inflow. An offer may lack this much through rounding; a plan is replayed exactly.


class Design(NamedTuple):
    """Indices in the menu's sizes and plants, and the part that is watered of the most that the size can water."""

    size: int
    plant: int
    watered: float
    toll: float = 0.0  # As it was last found, to start from.


@dataclass(frozen=True)
class Tried:
    design: Design
    share: float  # Of the irrigable land.
    gain: float
    run: Array
    feasible: bool


@dataclass(frozen=True)
class Climb:
    """`stride` is a share of each range, and `slack` a gain too small to matter."""

    stride: float
    tries: int
    slack: float


@dataclass(frozen=True)
class Menu:
    """The sizes and plants on offer, with what each adds by itself at the prices, which is mostly its cost."""

    market: Market
    curves: Array
    errors: Array  # The most by which the true curves leave the straight line after each row.
    sizes_mcm: Array
    floors_mcm: Array
    size_gains: Array
    classes: dict[int, tuple[int, int]]  # The first and last of each run of sizes within which the gain does not jump.
    plants_mw: Array
    plant_gains: Callable[[tuple[int, int]], Array]  # The most, beside any size from the first to the last.
    land_gain: float  # Of all the irrigable land.
    irrigates: bool
    any_size: bool  # Sizes between those listed can be built too.
    bulge: float  # The most that those, and plants between those listed, could gain over a straight line.
    floor_sag_mcm: float  # The most that their floors could lie under one.

    @cached_property
    def _watered(self) -> dict[int, float]:
        return {}

    def most_watered(self, size: int) -> float:
        if self.irrigates and size not in self._watered:
            storages = self.floors_mcm[size], self.sizes_mcm[size]
            self._watered[size] = most_share(self.market, self.curves, self.errors, *storages, True)
        return self._watered.get(size, 0.0)

    def new_table(self, box: Box, cells: int) -> Values:
        shape = len(self.market.steps) + 1, 1 + (cells if box.large_mcm > box.floor_mcm else 1)
        return Values(np.empty(shape), np.empty(shape))

    def evaluate(self, design: Design, slack: float, cells: int = ROUGH_CELLS, to_beat: float = -np.inf) -> Tried:
        market, share = self.market, design.watered * self.most_watered(design.size)
        mcm, mw = self.sizes_mcm[design.size], self.plants_mw[design.plant]
        floor_mcm = self.floors_mcm[design.size]
        box, rents = Box(floor_mcm, floor_mcm, mcm, mcm, mw, mw, share, share), np.zeros((len(market.steps), 4))
        pool, table, run = (
            make_pool(self.curves, box, market),
            self.new_table(box, cells),
            np.zeros((len(rents) + 1, 8)),
        )
        own = self.size_gains[design.size] + share * self.land_gain
        own += self.plant_gains((design.size, design.size))[design.plant]
        earned, toll = operate_within_total(
            market, box, rents, pool, design.toll, table, run, float(slack), to_beat - own
        )
        if cells > ROUGH_CELLS:
            settle_values(market, box, pool, toll, table, run)
        feasible = run[:, SHORT].sum() <= _SHORT_SHARE * market.most_total_mcm + 1e-9
        return Tried(design._replace(toll=toll), share, float(earned + own), run, bool(feasible))

    def _moved(self, design: Design, move: int, stride: float, sizes: tuple[int, int]) -> Design:
        axis, sign = move // 2, 1 if move % 2 else -1
        if axis == 0:
            size = design.size + sign * max(round(stride * len(self.sizes_mcm)), 1)
            return design._replace(size=min(max(size, sizes[0]), sizes[1]))
        if axis == 1:
            plant = design.plant + sign * max(round(stride * len(self.plants_mw)), 1)
            return design._replace(plant=min(max(plant, 0), len(self.plants_mw) - 1))
        return design._replace(watered=min(max(design.watered + sign * 4 * stride, 0.0), float(self.irrigates)))

    def improve(self, design: Design, group: int, climb: Climb) -> Tried:
        """Climbs within a class of sizes, one way at a time, in shrinking strides."""
        first, last = self.classes[group]
        best = self.evaluate(design._replace(size=min(max(design.size, first), last)), climb.slack)
        stride, tries, move, failures = climb.stride, 1, 0, 0
        while tries < climb.tries and stride > _LEAST_STRIDE:
            moved = self._moved(best.design, move, stride, (first, last))
            tried = best if moved == best.design else self.evaluate(moved, climb.slack, to_beat=best.gain)
            tries += tried is not best
            if tried.gain > best.gain:
                best, failures = tried, 0
                continue
            move, failures = (move + 1) % 6, failures + 1
            if failures == 6:
                stride, failures = stride / 3, 0
        return best
