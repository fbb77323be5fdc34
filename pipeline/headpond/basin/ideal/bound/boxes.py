"""Branch and bound over all of one site's designs, in boxes of sizes, plants and irrigated areas.

In a box's bound, each step may use any design of the box, and pays a rent for going beyond the smallest. The rents are
then credited to the design. On a true operation they cancel, so any rents give a bound. Those that follow a good
operation give a tight one.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from headpond.basin.ideal.bound.designs import ROUGH_CELLS, Design, Menu, Tried
from headpond.basin.ideal.bound.margins import margin_rents
from headpond.basin.ideal.bound.pool import make_pool
from headpond.basin.ideal.bound.programme import (
    GWH,
    LIFT,
    LONG_HORIZON,
    SHORT,
    STORAGE,
    VALUE,
    operate,
    operate_within_total,
)
from headpond.basin.ideal.bound.proof import prove
from headpond.basin.ideal.bound.step import (
    DEMAND,
    ENERGY,
    FLOOR_RENT,
    GWH_PER_MW,
    LAND_RENT,
    PLANT_RENT,
    SELL,
    STORAGE_RENT,
    Box,
)
from headpond.basin.ideal.bound.watering import most_share
from headpond.units import Array

_LEAST_SHARE = 1e-3
_MANY_BOXES = 350  # Beyond these the slack grows, so that a hard site ends with an even excess in all its boxes.
_FIRST_CELLS, _MOST_CELLS = 10, 40  # Of storage, in a proof. These trade time against tightness.


@dataclass(frozen=True)
class _Ranges:
    sizes: tuple[int, int]
    plants: tuple[int, int]
    shares: tuple[float, float]
    cells: int
    likely: tuple[float, float, float]  # The mcm, MW and share of the land that promise most.
    toll: float = 0.0


def _cost_slope(amounts: Array, gains: Array, ends: tuple[int, int]) -> float:
    low, high = ends
    return max(gains[low] - gains[high], 0.0) / (amounts[high] - amounts[low]) if high > low else 0.0


def _rents(menu: Menu, ranges: _Ranges, guide: Tried) -> Array:
    rents = margin_rents(menu.market, guide.run, menu.floors_mcm[guide.design.size], menu.land_gain)
    per_mw = _cost_slope(menu.plants_mw, menu.plant_gains(ranges.sizes), ranges.plants)
    rents[:, PLANT_RENT] = np.minimum(per_mw * rents[:, PLANT_RENT], menu.market.steps[:, ENERGY])
    size_gains = menu.size_gains - rents[:, FLOOR_RENT].sum() * menu.floors_mcm
    rents[:, STORAGE_RENT] *= _cost_slope(menu.sizes_mcm, size_gains, ranges.sizes)
    return np.asarray(rents)


def _most_gain(amounts: Array, gains: Array, ends: tuple[int, int], rent: float) -> float:
    part = slice(ends[0], ends[1] + 1)
    return float((gains[part] + rent * (amounts[part] - amounts[ends[0]])).max())


def _own_gain(menu: Menu, ranges: _Ranges, box: Box, rents: Array) -> float:
    """The most that any design in the box gains by itself, with the rents that it is paid."""
    steps, (small, large) = menu.market.steps, ranges.shares
    size_gains = menu.size_gains + rents[:, FLOOR_RENT].sum() * (box.high_floor_mcm - menu.floors_mcm)
    gain = _most_gain(menu.sizes_mcm, size_gains, ranges.sizes, rents[:, STORAGE_RENT].sum())
    gain += _most_gain(
        menu.plants_mw,
        menu.plant_gains(ranges.sizes),
        ranges.plants,
        float(rents[:, PLANT_RENT] @ steps[:, GWH_PER_MW]),
    )
    gain += rents[:, FLOOR_RENT].sum() * menu.floor_sag_mcm
    unpaid = menu.land_gain - rents[:, LAND_RENT] @ steps[:, DEMAND]
    return float(gain + small * menu.land_gain + max(unpaid, 0) * (large - small) + menu.bulge)


def _likely(menu: Menu, box: Box, rents: Array, run: Array) -> tuple[float, float]:
    """The storage and the plant that a box's operation uses, in the steps that pay their rents."""
    mcm, mw = run[1:, STORAGE], run[:-1, GWH] / menu.market.steps[:, GWH_PER_MW]
    by_storage, by_plant = rents[:, STORAGE_RENT] + 1e-30, rents[:, PLANT_RENT] + 1e-30
    return (
        float(by_storage @ np.maximum(mcm, box.small_mcm) / by_storage.sum()),
        float(by_plant @ np.maximum(mw, box.small_mw) / by_plant.sum()),
    )


def _bound(menu: Menu, ranges: _Ranges, guide: Tried, slack: float, enough: float) -> tuple[float, float, _Ranges]:
    """An estimate of a box's most gain; unless that is over `enough`, a proven bound; and where it promises most."""
    market, (small, large), run = menu.market, ranges.sizes, guide.run.copy()
    floors_mcm, (weak, strong) = menu.floors_mcm[small : large + 1], ranges.plants
    sizes = menu.sizes_mcm[small], menu.sizes_mcm[large], menu.plants_mw[weak], menu.plants_mw[strong]
    box = Box(floors_mcm.min(), floors_mcm.max(), *sizes, *ranges.shares)
    rents = _rents(menu, ranges, guide)
    pool, table = make_pool(menu.curves, box, market), menu.new_table(box, ranges.cells)
    own = _own_gain(menu, ranges, box, rents)
    useless = enough - own - 4 * slack if enough < np.inf else -np.inf
    earned, toll = operate_within_total(market, box, rents, pool, guide.design.toll, table, run, float(slack), useless)
    estimate, ranges = earned + own, replace(ranges, likely=(*_likely(menu, box, rents, run), ranges.likely[2]))
    if estimate > enough or ranges.cells == ROUGH_CELLS:
        return estimate, np.inf if estimate > enough else estimate, ranges
    if market.most_total_mcm > market.least_total_mcm and run[0, SHORT] < np.inf:
        operate(market, box, rents, pool, toll, table, run, True)
    most = own + prove(market, box, rents, menu.curves, menu.errors, pool, toll, table, np.empty(0))
    if len(market.steps) <= LONG_HORIZON and most > (enough if enough < np.inf else estimate + slack):
        on_path = guide.run[:-1, VALUE] + guide.run[:-1, LIFT]
        most = min(most, own + prove(market, box, rents, menu.curves, menu.errors, pool, toll, table, on_path))
    return estimate, most, ranges


def _waterable(menu: Menu, ranges: _Ranges) -> _Ranges | None:
    """Without the land that none of the box's sizes can water."""
    if not menu.irrigates:
        return ranges
    (small, large), (least, most) = ranges.sizes, ranges.shares
    storages = menu.floors_mcm[small : large + 1].min(), menu.sizes_mcm[large]
    most = min(most, most_share(menu.market, menu.curves, menu.errors, *storages, False))
    return replace(ranges, shares=(least, most)) if least <= most else None


def _can_split(menu: Menu, ranges: _Ranges) -> bool:
    (small, large), (weak, strong), (least, most) = ranges.sizes, ranges.plants, ranges.shares
    return large - small > menu.any_size or strong - weak > 1 or most - least > _LEAST_SHARE


def _halves(menu: Menu, ranges: _Ranges) -> list[_Ranges]:
    """Split where its designs differ most in cost. Empty if it is as small as it can be."""
    (small, large), (weak, strong), (least, most) = ranges.sizes, ranges.plants, ranges.shares
    plant_gains = menu.plant_gains(ranges.sizes)
    by_head = plant_gains[strong] - min(menu.plant_gains((size, size))[strong] for size in ranges.sizes)
    by_size = np.ptp(menu.size_gains[small : large + 1]) + by_head + 1e-12 * (large - small)
    by_size *= large - small > menu.any_size
    by_plant = (np.ptp(plant_gains[weak : strong + 1]) / 2 + 1e-12 * (strong - weak)) * (strong - weak > 1)
    land = max(abs(menu.land_gain), float(np.abs(menu.market.steps[:, SELL]) @ menu.market.steps[:, DEMAND]))
    by_share = (land * (most - least) / 3 + 1e-12) * (most - least > _LEAST_SHARE)
    if by_size and by_size >= max(by_plant, by_share):
        cut = (small + large) // 2
        return [replace(ranges, sizes=ends) for ends in ((small, cut), (cut + (not menu.any_size), large))]
    if by_plant and by_plant >= by_share:
        plants = menu.plants_mw
        cut = _nearest(plants, (weak + 1, strong - 1), np.sqrt(plants[[weak, strong]]).mean() ** 2)
        return [replace(ranges, plants=ends) for ends in ((weak, cut), (cut, strong))]
    share = (least + most) / 2
    return [replace(ranges, shares=ends) for ends in ((least, share), (share, most))] if by_share else []


def _nearest(amounts: Array, ends: tuple[int, int], amount: float) -> int:
    return ends[0] + int(np.argmin(np.abs(amounts[ends[0] : ends[1] + 1] - amount)))


def _guide(menu: Menu, ranges: _Ranges, slack: float, tried: dict[Design, Tried]) -> Tried:
    """The box's design that is nearest to the likely one. Its operation sets the rents."""
    mcm, mw, share = ranges.likely
    size, plant = _nearest(menu.sizes_mcm, ranges.sizes, mcm), _nearest(menu.plants_mw, ranges.plants, mw)
    most, share = menu.most_watered(size), min(max(share, ranges.shares[0]), ranges.shares[1])
    design = Design(size, plant, min(share / most, 1.0) if most else 0.0)
    if design not in tried:
        tried[design] = menu.evaluate(design._replace(toll=ranges.toll), slack, min(ranges.cells, _FIRST_CELLS))
    return tried[design]


def _whole_classes(menu: Menu, starts: dict[int, Design], cells: int) -> list[_Ranges]:
    whole, plants, shares = [], (0, len(menu.plants_mw) - 1), (0.0, float(menu.irrigates))
    for group, start in starts.items():
        likely = menu.sizes_mcm[start.size], menu.plants_mw[start.plant], start.watered * menu.most_watered(start.size)
        whole.append(_Ranges(menu.classes[group], plants, shares, cells, likely, start.toll))
    return whole


def explore(
    menu: Menu, starts: dict[int, Design], known: float, slack: float, proving: bool, may_go_on: Callable[[int], bool]
) -> tuple[float, Tried | None]:
    """A bound on every design's gain, which holds only if `proving`, and the best design met if it beats `known`.

    Boxes are split until each is within the slack of the best, or `may_go_on` refuses that many.
    """
    classes = _whole_classes(menu, starts, _FIRST_CELLS if proving else ROUGH_CELLS)
    waiting = [(-np.inf, number, ranges) for number, ranges in enumerate(classes)]
    count, bound, hoped, best, tried = len(waiting), -np.inf, known + slack, None, dict[Design, Tried]()
    while waiting:
        if (ranges := _waterable(menu, heapq.heappop(waiting)[2])) is None:
            continue
        guide = _guide(menu, ranges, slack / 2, tried)
        if guide.feasible and guide.gain > known:
            known, best = guide.gain, guide
            hoped = hoped if hoped > -np.inf else known + slack
        enough = max(hoped, bound, known + slack * max((count / _MANY_BOXES) ** 5, 1 / 3))
        ranges, has_room = replace(ranges, toll=guide.design.toll), may_go_on(count)
        is_last = not (has_room and _can_split(menu, ranges))
        estimate, most, ranges = _bound(menu, ranges, guide, slack / 4, np.inf if is_last else enough)
        parts = _halves(menu, ranges) if has_room and most > enough else []
        # The proof's own excess shrinks with its cells, and the estimate's with the box.
        coarse = most - estimate > max(slack / 2, estimate - guide.gain) or not parts
        if enough < most < np.inf and has_room and proving and coarse and ranges.cells < _MOST_CELLS:
            parts = [replace(ranges, cells=2 * ranges.cells)]
        if not parts:
            bound = max(bound, most)
        for part in parts:
            count += 1
            heapq.heappush(waiting, (-(most if most < np.inf else estimate), count, part))
    return max(bound, known), best
