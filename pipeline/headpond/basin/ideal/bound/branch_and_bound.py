"""Branch and bound over all of one site's designs, in boxes of sizes, plants and irrigated land.

It starts with one box for each class of sizes. A box whose bound is too far above the best design found is halved, or
is bounded again with twice the cells of storage. Any other box is closed. The closed boxes cover every design, so the
highest of their bounds is a bound on the site.
"""

import heapq
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from headpond.basin.ideal.bound.box_bound import BoxBound, OpenBox, bound_box
from headpond.basin.ideal.bound.designs import ROUGH_CELLS, DesignSpace, Evaluation
from headpond.basin.ideal.bound.irrigable import share_bound
from headpond.basin.ideal.bound.proposals import Design, IndexRange
from headpond.units import Array

# These trade time against tightness, and never bear on whether the bound holds.
_NARROWEST_SHARE = 1e-3  # Of the irrigable land. A narrower range is not halved.
_MANY_BOXES = 350  # Beyond these the tolerance grows, so that a hard site ends with an even excess in all its boxes.
_FIRST_CELLS = 10
_MOST_CELLS = 40


def branch_and_bound(
    space: DesignSpace,
    starts: dict[int, Design],
    known_gain: float,
    tolerance: float,
    proving: bool,
    may_go_on: Callable[[int], bool],
) -> tuple[float, Evaluation | None]:
    """A bound on every design's gain, and the best design met if it beats the `known_gain`.

    `starts` has a likely design for each class of sizes. Boxes are split until each is within the `tolerance` of the
    best gain, or `may_go_on` refuses that number of boxes. Unless it is `proving`, the bound is only an estimate.
    """
    roots = _first_boxes(space, starts, _FIRST_CELLS if proving else ROUGH_CELLS)
    waiting = [
        (-np.inf, number, open_box) for number, open_box in enumerate(roots)
    ]  # A heap, with the highest bound first.
    boxes = len(waiting)
    bound = -np.inf  # The highest among the closed boxes.
    first_target = known_gain + tolerance
    best = None
    guides: dict[Design, Evaluation] = {}
    while waiting:
        _, _, whole = heapq.heappop(waiting)
        open_box = _without_dry_land(space, whole)
        if open_box is None:
            continue
        guide = _guide(space, open_box, tolerance / 2, guides)
        if guide.feasible and guide.gain > known_gain:
            best = guide
            known_gain = guide.gain
            if first_target == -np.inf:
                first_target = known_gain + tolerance

        # A box is closed if its bound is no higher than the target.
        target = max(first_target, bound, known_gain + tolerance * max((boxes / _MANY_BOXES) ** 5, 1 / 3))
        has_room = may_go_on(boxes)
        must_prove = not (has_room and _can_halve(space, open_box))
        found = bound_box(space, open_box, guide, tolerance / 4, np.inf if must_prove else target)
        children = []
        if has_room and found.bound > target:
            open_box = replace(
                open_box, likely_mcm=found.used_mcm, likely_mw=found.used_mw, multiplier=guide.design.multiplier
            )
            children = _children(space, open_box, found, guide.gain, tolerance, proving)
        if not children:
            bound = max(bound, found.bound)
        promise = found.bound if found.bound < np.inf else found.estimate
        for child in children:
            boxes += 1
            heapq.heappush(waiting, (-promise, boxes, child))
    return max(bound, known_gain), best


def _first_boxes(space: DesignSpace, starts: dict[int, Design], cells: int) -> list[OpenBox]:
    return [
        OpenBox(
            sizes=space.classes[size_class],
            plants=IndexRange(0, len(space.plants_mw) - 1),
            small_share=0.0,
            large_share=1.0 if space.irrigates else 0.0,
            cells=cells,
            likely_mcm=space.sizes_mcm[start.size],
            likely_mw=space.plants_mw[start.plant],
            likely_share=start.watered * space.waterable_share(start.size),
            multiplier=start.multiplier,
        )
        for size_class, start in starts.items()
    ]


def _without_dry_land(space: DesignSpace, open_box: OpenBox) -> OpenBox | None:
    """The box without the land that none of its sizes can water, or None if that leaves no design."""
    if not space.irrigates:
        return open_box
    floor_mcm = open_box.sizes.of(space.floors_mcm).min()
    full_mcm = space.sizes_mcm[open_box.sizes.last]
    large_share = min(open_box.large_share, share_bound(space.site, space.curves, floor_mcm, full_mcm))
    return replace(open_box, large_share=large_share) if open_box.small_share <= large_share else None


def _nearest(amounts: Array, among: IndexRange, amount: float) -> int:
    return among.first + int(np.argmin(np.abs(among.of(amounts) - amount)))


def _guide(space: DesignSpace, open_box: OpenBox, tolerance: float, guides: dict[Design, Evaluation]) -> Evaluation:
    """The box's design that is nearest to the likely one. `guides` remembers those that have been evaluated."""
    size = _nearest(space.sizes_mcm, open_box.sizes, open_box.likely_mcm)
    plant = _nearest(space.plants_mw, open_box.plants, open_box.likely_mw)
    share = min(max(open_box.likely_share, open_box.small_share), open_box.large_share)
    waterable = space.waterable_share(size)
    design = Design(size=size, plant=plant, watered=min(share / waterable, 1.0) if waterable else 0.0)
    if design not in guides:
        cells = min(open_box.cells, _FIRST_CELLS)
        guides[design] = space.evaluate(design._replace(multiplier=open_box.multiplier), tolerance, cells)
    return guides[design]


def _children(
    space: DesignSpace, open_box: OpenBox, found: BoxBound, guide_gain: float, tolerance: float, proving: bool
) -> list[OpenBox]:
    """The box's halves, or the same box with finer cells, whichever would remove more of its bound's excess."""
    halves = _halves(space, open_box)
    if proving and found.bound < np.inf and open_box.cells < _MOST_CELLS:
        due_to_cells = found.bound - found.estimate
        due_to_box = found.estimate - guide_gain
        if not halves or due_to_cells > max(tolerance / 2, due_to_box):
            return [replace(open_box, cells=2 * open_box.cells)]
    return halves


def _can_halve_sizes(space: DesignSpace, open_box: OpenBox) -> bool:
    return open_box.sizes.last - open_box.sizes.first > (1 if space.any_size else 0)


def _can_halve_plants(open_box: OpenBox) -> bool:
    return open_box.plants.last - open_box.plants.first > 1


def _can_halve_land(open_box: OpenBox) -> bool:
    return open_box.large_share - open_box.small_share > _NARROWEST_SHARE


def _can_halve(space: DesignSpace, open_box: OpenBox) -> bool:
    return _can_halve_sizes(space, open_box) or _can_halve_plants(open_box) or _can_halve_land(open_box)


def _spreads(space: DesignSpace, open_box: OpenBox) -> tuple[float, float, float]:
    """How much the box's designs differ in gain by their size, their plant and their land. The weights are judgements.

    A range that cannot be halved gets 0, and any other at least a trace.
    """
    sizes, plants, steps = open_box.sizes, open_box.plants, space.site.steps
    plant_gains = space.plant_gains(sizes)
    by_size = by_plant = by_land = 0.0
    if _can_halve_sizes(space, open_box):
        # The size sets the head, on which the plant's cost depends too.
        at_ends = [space.plant_gains(IndexRange(size, size))[plants.last] for size in sizes]
        by_head = plant_gains[plants.last] - min(at_ends)
        by_size = np.ptp(sizes.of(space.size_gains)) + by_head + 1e-12 * (sizes.last - sizes.first)
    if _can_halve_plants(open_box):
        by_plant = np.ptp(plants.of(plant_gains)) / 2 + 1e-12 * (plants.last - plants.first)
    if _can_halve_land(open_box):
        water_cost = float(np.abs(steps["sell_price"]) @ steps["demand_mcm"])
        by_land = max(abs(space.land_gain), water_cost) * (open_box.large_share - open_box.small_share) / 3 + 1e-12
    return by_size, by_plant, by_land


def _halves(space: DesignSpace, open_box: OpenBox) -> list[OpenBox]:
    """Two boxes that cover this one, parted where its designs differ most. None if it is as small as it can be.

    Where designs between those listed can be built, the halves share the listed one at the cut, so that none is lost.
    """
    by_size, by_plant, by_land = _spreads(space, open_box)
    if by_size and by_size >= max(by_plant, by_land):
        first, last = open_box.sizes
        cut = (first + last) // 2
        upper = IndexRange(cut if space.any_size else cut + 1, last)
        return [replace(open_box, sizes=IndexRange(first, cut)), replace(open_box, sizes=upper)]
    if by_plant and by_plant >= by_land:
        first, last = open_box.plants
        middle_mw = np.sqrt(space.plants_mw[[first, last]]).mean() ** 2
        cut = _nearest(space.plants_mw, IndexRange(first + 1, last - 1), middle_mw)
        return [replace(open_box, plants=IndexRange(first, cut)), replace(open_box, plants=IndexRange(cut, last))]
    if by_land:
        share = (open_box.small_share + open_box.large_share) / 2
        return [replace(open_box, large_share=share), replace(open_box, small_share=share)]
    return []
