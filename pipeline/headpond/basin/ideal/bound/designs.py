"""One site's designs at given prices: the gain of one, and a local search for a better."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from headpond.basin.ideal.bound.dual_prices import reconcile_water_values
from headpond.basin.ideal.bound.irrigable import feasible_share
from headpond.basin.ideal.bound.operation.curves import Curves, tabulate
from headpond.basin.ideal.bound.operation.dynamic_programme import Reservoir
from headpond.basin.ideal.bound.operation.inflow_total import operate_within_total
from headpond.basin.ideal.bound.operation.records import CAPACITY_PRICES, OPERATION, Box, SiteInputs
from headpond.basin.ideal.bound.operation.value_function import ValueFunction
from headpond.basin.ideal.bound.proposals import Design, IndexRange
from headpond.units import Array

ROUGH_CELLS = 6  # Of storage, for a search that only looks for good designs.
_LEAST_STRIDE = 0.002  # Of a range. It is about one of the listed plants.
_SHORT_SHARE = 2e-4  # Of the inflow. A proposal may lack this much through rounding; a plan is replayed exactly.
_MOVES = (("size", -1), ("size", 1), ("plant", -1), ("plant", 1), ("land", -1), ("land", 1))


@dataclass(frozen=True)
class Evaluation:
    design: Design
    irrigated_share: float  # Of the irrigable land.
    gain: float
    operation: Array  # Of OPERATION.
    feasible: bool


@dataclass(frozen=True)
class LocalSearch:
    stride: float  # The first move's length, as a share of each range.
    evaluations: int  # At the most.
    tolerance: float  # A gain too small to matter.


@dataclass(frozen=True)
class DesignSpace:
    """A site's listed sizes and plants, with what each gains by itself at the prices, which is mostly its cost.

    design_gain = size_gains[size] + plant_gains(size)[plant] + land_gain × the irrigated share
    """

    site: SiteInputs
    curves: Curves
    sizes_mcm: Array
    floors_mcm: Array  # Of each size.
    size_gains: Array
    classes: dict[int, IndexRange]  # Runs of sizes within which the gain does not jump.
    plants_mw: Array
    plant_gains: Callable[[IndexRange], Array]  # The most that each plant gains, beside any of these sizes.
    land_gain: float  # Of all the irrigable land.
    irrigates: bool
    any_size: bool  # Whether sizes between those listed can be built too. Plants between those listed always can.
    gain_error: float  # The most that a design between those listed could gain over their chord.
    floor_error_mcm: float  # The most that its floor could lie under their chord.
    _shares: dict[int, float] = field(default_factory=dict)

    def waterable_share(self, size: int) -> float:
        """The share of the irrigable land that this size can surely water."""
        if not self.irrigates:
            return 0.0
        if size not in self._shares:
            self._shares[size] = feasible_share(self.site, self.curves, self.floors_mcm[size], self.sizes_mcm[size])
        return self._shares[size]

    def reservoir(self, box: Box, capacity_prices: Array) -> Reservoir:
        table = tabulate(self.curves, box, self.site)
        return Reservoir(site=self.site, box=box, capacity_prices=capacity_prices, table=table)

    def empty_value_function(self, box: Box, cells: int) -> ValueFunction:
        nodes = cells + 1 if box.large_mcm > box.low_floor_mcm else 2
        shape = len(self.site.steps) + 1, nodes
        return ValueFunction(storages_mcm=np.empty(shape), values=np.empty(shape))

    def evaluate(
        self, design: Design, tolerance: float, cells: int = ROUGH_CELLS, to_beat: float = -np.inf
    ) -> Evaluation:
        """The design's gain with its best operation. That is left unfinished if the gain cannot pass `to_beat`."""
        share = design.watered * self.waterable_share(design.size)
        design_gain = self.size_gains[design.size] + share * self.land_gain
        design_gain += self.plant_gains(IndexRange(design.size, design.size))[design.plant]
        box = Box(
            low_floor_mcm=self.floors_mcm[design.size],
            high_floor_mcm=self.floors_mcm[design.size],
            small_mcm=self.sizes_mcm[design.size],
            large_mcm=self.sizes_mcm[design.size],
            small_mw=self.plants_mw[design.plant],
            large_mw=self.plants_mw[design.plant],
            small_share=share,
            large_share=share,
        )
        steps = len(self.site.steps)
        reservoir = self.reservoir(box, np.zeros(steps, CAPACITY_PRICES))
        future = self.empty_value_function(box, cells)
        operation = np.zeros(steps + 1, OPERATION)
        earned, multiplier = operate_within_total(
            reservoir, design.multiplier, future, operation, float(tolerance), to_beat - design_gain
        )
        if cells > ROUGH_CELLS:  # It will guide a proof.
            reconcile_water_values(reservoir, multiplier, future, operation)
        shortage_mcm = operation["shortage_mcm"].sum()
        return Evaluation(
            design=design._replace(multiplier=multiplier),
            irrigated_share=share,
            gain=float(earned + design_gain),
            operation=operation,
            feasible=bool(shortage_mcm <= _SHORT_SHARE * self.site.most_total_mcm + 1e-9),
        )

    def _moved(self, design: Design, axis: str, sign: int, stride: float, sizes: IndexRange) -> Design:
        if axis == "size":
            size = design.size + sign * max(round(stride * len(self.sizes_mcm)), 1)
            return design._replace(size=sizes.clip(size))
        if axis == "plant":
            plant = design.plant + sign * max(round(stride * len(self.plants_mw)), 1)
            return design._replace(plant=IndexRange(0, len(self.plants_mw) - 1).clip(plant))
        watered = design.watered + sign * 4 * stride
        return design._replace(watered=min(max(watered, 0.0), 1.0 if self.irrigates else 0.0))

    def improve(self, start: Design, size_class: int, search: LocalSearch) -> Evaluation:
        """A compass search within a class of sizes. It repeats a move that gains, and takes shorter ones if none do."""
        sizes = self.classes[size_class]
        best = self.evaluate(start._replace(size=sizes.clip(start.size)), search.tolerance)
        evaluations = 1
        stride = search.stride
        move = failures = 0
        while evaluations < search.evaluations and stride > _LEAST_STRIDE:
            moved = self._moved(best.design, *_MOVES[move], stride, sizes)
            if moved != best.design:
                trial = self.evaluate(moved, search.tolerance, to_beat=best.gain)
                evaluations += 1
                if trial.gain > best.gain:
                    best = trial
                    failures = 0
                    continue
            move = (move + 1) % len(_MOVES)
            failures += 1
            if failures == len(_MOVES):
                stride /= 3
                failures = 0
        return best
