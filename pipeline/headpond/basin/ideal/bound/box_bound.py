"""A bound on the gain of every design in a box, by Lagrangian relaxation of the link between design and operation.

A design (size V, floor F, plant P, land a) limits every step t of its operation:

    E_t ≤ P·gwh_per_mw_t        F ≤ S_t+1 ≤ V        the land watered, a_t, is a

Let each step go as far as any design in the box allows, and settle the difference at the CAPACITY_PRICES:

                the step pays                            the design is paid
    plant       plant_t·(E_t − small_mw·gwh_per_mw_t)⁺   plant_t·(P − small_mw)·gwh_per_mw_t
    storage     storage_t·(S_t+1 − small_mcm)⁺           storage_t·(V − small_mcm)
    floor       floor_t·(high_floor_mcm − S_t+1)⁺        floor_t·(high_floor_mcm − F)
    land        −land_t·(a_t − small_share)·demand_t     −land_t·(a − small_share)·demand_t

In a true operation no step uses more than its design has. So if the first three prices are not negative, the design is
paid at least what the steps pay, and the transfers cannot lower the gain. The two sides are now maximised apart:

    gain ≤ max over the box of [ design_gain + what it is paid ] + max over operations of [ earnings − what they pay ]

`_best_design_gain` is the first term, and `prove_bound` is over the second. That holds at any prices. It is tight when
they add up to the marginal cost of each capacity, and fall on the steps that use it, as `_capacity_prices` has them.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from headpond.basin.ideal.bound.designs import ROUGH_CELLS, DesignSpace, Evaluation
from headpond.basin.ideal.bound.dual_prices import capacity_price_pattern
from headpond.basin.ideal.bound.operation.dynamic_programme import LONG_HORIZON, Reservoir, operate
from headpond.basin.ideal.bound.operation.inflow_total import operate_within_total
from headpond.basin.ideal.bound.operation.records import Box
from headpond.basin.ideal.bound.proof import prove_bound
from headpond.basin.ideal.bound.proposals import IndexRange
from headpond.units import Array


@dataclass(frozen=True)
class OpenBox:
    """A box in the tree of the branch and bound, with how finely to bound it and where its best design may be."""

    sizes: IndexRange
    plants: IndexRange
    small_share: float  # Of the irrigable land.
    large_share: float
    cells: int  # Of storage. With only ROUGH_CELLS, nothing is proven.
    likely_mcm: float
    likely_mw: float
    likely_share: float
    multiplier: float  # The θ on the total inflow, to start from.


class BoxBound(NamedTuple):
    estimate: float  # What the bound would be if the dynamic programme were exact.
    bound: float  # ∞ if it was not worth proving. With ROUGH_CELLS, which no proof uses, it is only the estimate.
    used_mcm: float  # The size and the plant that the relaxed operation uses.
    used_mw: float


def bound_box(space: DesignSpace, open_box: OpenBox, guide: Evaluation, tolerance: float, target: float) -> BoxBound:
    """Bounds the gain of the box's designs, unless its estimate is over the `target`, so that it will be split anyway.

    `guide` is a good design in the box, whose operation sets the prices. With a `target` of ∞, the bound is always
    proven. `tolerance` is a gain too small to matter.
    """
    site = space.site
    box = _box_of(space, open_box)
    reservoir = space.reservoir(box, _capacity_prices(space, open_box, guide))
    design_gain = _best_design_gain(space, open_box, reservoir)

    future = space.empty_value_function(box, open_box.cells)
    operation = guide.operation.copy()
    # Earnings under the cutoff leave the box well short of the target, so no better θ is needed.
    cutoff = target - design_gain - 4 * tolerance if target < np.inf else -np.inf
    earned, multiplier = operate_within_total(
        reservoir, guide.design.multiplier, future, operation, float(tolerance), cutoff
    )
    estimate = earned + design_gain
    used_mcm, used_mw = _capacities_used(reservoir, operation)
    if estimate > target:
        return BoxBound(estimate=estimate, bound=np.inf, used_mcm=used_mcm, used_mw=used_mw)
    if open_box.cells == ROUGH_CELLS:
        return BoxBound(estimate=estimate, bound=estimate, used_mcm=used_mcm, used_mw=used_mw)

    is_finished = operation["shortage_mcm"][0] < np.inf
    if (
        site.most_total_mcm > site.least_total_mcm and is_finished
    ):  # The value function is the last θ's, not the best's.
        operate(reservoir, multiplier, future, operation, True)
    bound = design_gain + prove_bound(reservoir, space.curves, multiplier, future, np.empty(0))

    # A second proof takes its guesses from the guide's own water values. Both are valid, so the lower counts.
    good_enough = target if target < np.inf else estimate + tolerance
    if len(site.steps) <= LONG_HORIZON and bound > good_enough:
        path_values = guide.operation["water_value"][:-1] + guide.operation["head_value"][:-1]
        bound = min(bound, design_gain + prove_bound(reservoir, space.curves, multiplier, future, path_values))
    return BoxBound(estimate=estimate, bound=bound, used_mcm=used_mcm, used_mw=used_mw)


def _box_of(space: DesignSpace, open_box: OpenBox) -> Box:
    floors_mcm = open_box.sizes.of(space.floors_mcm)
    return Box(
        low_floor_mcm=floors_mcm.min(),
        high_floor_mcm=floors_mcm.max(),
        small_mcm=space.sizes_mcm[open_box.sizes.first],
        large_mcm=space.sizes_mcm[open_box.sizes.last],
        small_mw=space.plants_mw[open_box.plants.first],
        large_mw=space.plants_mw[open_box.plants.last],
        small_share=open_box.small_share,
        large_share=open_box.large_share,
    )


def _marginal_cost(amounts: Array, gains: Array, among: IndexRange) -> float:
    """The fall in gain for each unit, from one end of the range to the other. It is never negative."""
    if among.last <= among.first:
        return 0.0
    return max(gains[among.first] - gains[among.last], 0.0) / (amounts[among.last] - amounts[among.first])


def _capacity_prices(space: DesignSpace, open_box: OpenBox, guide: Evaluation) -> Array:
    """The marginal cost of an MW and of an mcm across the box, shared among the steps in which the guide needs them."""
    prices = capacity_price_pattern(space.site, guide.operation, space.floors_mcm[guide.design.size], space.land_gain)
    per_mw = _marginal_cost(space.plants_mw, space.plant_gains(open_box.sizes), open_box.plants)
    prices["plant"] = np.minimum(per_mw * prices["plant"], space.site.steps["energy_price"])
    size_gains = space.size_gains - prices["floor"].sum() * space.floors_mcm  # A larger size has a higher floor.
    prices["storage"] *= _marginal_cost(space.sizes_mcm, size_gains, open_box.sizes)
    return np.asarray(prices)


def _best_paid(amounts: Array, gains: Array, among: IndexRange, price: float) -> float:
    """The highest of gain + price·(amount − the smallest amount)."""
    return float((among.of(gains) + price * (among.of(amounts) - amounts[among.first])).max())


def _best_design_gain(space: DesignSpace, open_box: OpenBox, reservoir: Reservoir) -> float:
    """The most that any design in the box gains by itself, with what it is paid. Size, plant and land are apart."""
    prices, steps = reservoir.capacity_prices, space.site.steps
    floor_price = prices["floor"].sum()
    size_gains = space.size_gains + floor_price * (reservoir.box.high_floor_mcm - space.floors_mcm)
    gain = _best_paid(space.sizes_mcm, size_gains, open_box.sizes, prices["storage"].sum())

    per_mw = float(prices["plant"] @ steps["gwh_per_mw"])
    gain += _best_paid(space.plants_mw, space.plant_gains(open_box.sizes), open_box.plants, per_mw)
    gain += floor_price * space.floor_error_mcm

    net_land_gain = space.land_gain - prices["land"] @ steps["demand_mcm"]
    gain += open_box.small_share * space.land_gain
    gain += max(net_land_gain, 0) * (open_box.large_share - open_box.small_share)
    return float(gain + space.gain_error)


def _capacities_used(reservoir: Reservoir, operation: Array) -> tuple[float, float]:
    """The mcm and the MW that a box's operation uses: their means over the steps, weighted by the steps' prices."""
    box, prices = reservoir.box, reservoir.capacity_prices
    mcm = np.maximum(operation["storage_mcm"][1:], box.small_mcm)
    mw = np.maximum(operation["energy_gwh"][:-1] / reservoir.site.steps["gwh_per_mw"], box.small_mw)
    by_storage = prices["storage"] + 1e-30
    by_plant = prices["plant"] + 1e-30
    return float(by_storage @ mcm / by_storage.sum()), float(by_plant @ mw / by_plant.sum())
