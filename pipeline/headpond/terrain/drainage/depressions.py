"""Flow directions that cross each depression along its floor (Cordonnier, Bovy and Braun 2019).

Every cell drains down its steepest slope to a pit. The pits' basins are joined through their lowest passes into a
tree, and the path from each pass down to its pit is then turned round. No height is changed.

The heights have a border of NaN, and the kernels take them flat: `steps` are the offsets of a cell's eight neighbours.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from headpond.terrain.kernels import COL_STEP, NO_DATA, OUTLET, ROW_STEP, STEP_CELLS, compiled
from headpond.units import Array

OUTSIDE = 0  # The basin of no data.
# How much higher a pass at the DEM's edge counts: more than a DEM's noise, and more behind a deep hollow. Judgements.
_RAISED_M, _RAISED_PER_HOLLOW_M = 5.0, 3.0
_PIT = 10  # A cell that has no direction yet.
_PER_CELL = (1 / STEP_CELLS).astype("float32")
_STRAIGHT_FIRST = np.array([1, 3, 5, 7, 0, 2, 4, 6])


@dataclass(frozen=True)
class Basins:
    """What drains to each pit by steepest descent, and the lowest pass between each two that touch."""

    heights: Array
    steps: Array
    pointer: Array
    labels: Array
    pits: Array
    passes: Array  # The cell on each side, lowest pass first.
    pass_m: Array


@dataclass(frozen=True)
class SpillTree:
    """By basin: the basin that it spills into, and the cells on the near and the far side of that pass."""

    parent: Array
    near: Array
    far: Array
    sill_m: Array
    downstream_first: Array
    roots: Array


@dataclass(frozen=True)
class Depressions:
    """Each hollow that would fill to one sill. `basin` holds its lowest cell."""

    basin: Array
    depth_m: Array
    cells: Array
    cell_metres: Array
    catchment_cells: Array


@compiled
def _steepest_descent(heights: Array, steps: Array, pointer: Array, start: int, stop: int) -> None:
    for cell in range(start, stop):
        height = heights[cell]
        if np.isnan(height):
            continue
        best, steepest, around = _PIT, np.float32(0), np.float32(0)
        for way in range(8):
            slope = (height - heights[cell + steps[way]]) * _PER_CELL[way]
            around += slope
            best = way if slope > steepest else best
            steepest = slope if slope > steepest else steepest
        pointer[cell] = OUTLET if best == _PIT and np.isnan(around) else best


@compiled
def _spread_over_flat(heights: Array, steps: Array, pointer: Array, queue: Array, length: int) -> None:
    """Point each undrained cell of a flat towards the nearest of the first `length` cells in the queue."""
    done = 0
    while done < length:
        cell = queue[done]
        done += 1
        for way in _STRAIGHT_FIRST:
            other = cell + steps[way]
            if pointer[other] == _PIT and heights[other] == heights[cell]:
                pointer[other] = (way + 4) % 8
                queue[length] = other
                length += 1


@compiled
def _drain_flats(heights: Array, steps: Array, pointer: Array, flat: Array) -> None:
    queue, ways, length = np.empty(len(flat), dtype=np.int32), np.empty(len(flat), dtype=np.uint8), 0
    for cell in flat:
        for way in _STRAIGHT_FIRST:
            if pointer[cell + steps[way]] <= OUTLET and heights[cell + steps[way]] == heights[cell]:
                queue[length], ways[length] = cell, way
                length += 1
                break
    for index in range(length):
        pointer[queue[index]] = ways[index]
    _spread_over_flat(heights, steps, pointer, queue, length)


@compiled
def _label_pits(steps: Array, pointer: Array, labels: Array, flat: Array, outlets: Array) -> Array:
    """Number the outlets and the pits, a closed flat as one. Returns a cell of each."""
    pits = [0]
    for cell in outlets:
        labels[cell] = len(pits)
        pits.append(cell)
    for cell in flat:
        if pointer[cell] == _PIT and labels[cell] < 0:
            labels[cell], waiting = len(pits), [cell]
            while waiting:
                here = waiting.pop()
                for step in steps:
                    if pointer[here + step] == _PIT and labels[here + step] < 0:
                        labels[here + step] = len(pits)
                        waiting.append(here + step)
            pits.append(cell)
    return np.array(pits)


@compiled
def _label_slopes(steps: Array, pointer: Array, labels: Array, start: int, stop: int) -> None:
    """Give each cell its pit's number. Two threads may label one cell, but both give it the same number."""
    for cell in range(start, stop):
        end = cell
        while labels[end] < 0 and pointer[end] < OUTLET:
            end += steps[pointer[end]]
        label, here = max(labels[end], OUTSIDE), cell
        while here != end:
            labels[here] = label
            here += steps[pointer[here]]
        labels[end] = label


@compiled
def _foot_m(heights: Array, steps: Array, pointer: Array, cell: int) -> float:
    """The first lower ground below a cell. Of passes at one height, as on a bridge, it tells the one on the river."""
    top = heights[cell]
    for _ in range(32):
        if pointer[cell] >= OUTLET or heights[cell] < top:
            break
        cell += steps[pointer[cell]]
    return -1e9 if np.isnan(top) else float(heights[cell])


@compiled
def _lowest_passes(
    heights: Array, steps: Array, pointer: Array, labels: Array, start: int, stop: int
) -> tuple[Array, Array, Array]:
    """For each pair of basins that touch: the two cells of their lowest pass, its height, and that of its feet."""
    known, near, far, pass_m = {0: 0}, [0], [0], [np.float32(0)]
    last_pair, index = 0, 0
    for cell in range(start, stop):
        for way in (1, 3, 2, 4):
            other = cell + steps[way]
            if labels[cell] == labels[other]:
                continue
            height = np.fmax(heights[cell], heights[other])
            pair = np.int64(max(labels[cell], labels[other])) * 2_654_435_761 + min(labels[cell], labels[other])
            if pair != last_pair:
                last_pair, index = pair, known.setdefault(pair, len(near))
            if index == len(near):
                near.append(cell)
                far.append(other)
                pass_m.append(height)
            elif height < pass_m[index] or (
                height == pass_m[index]
                and _foot_m(heights, steps, pointer, cell) + _foot_m(heights, steps, pointer, other)
                < _foot_m(heights, steps, pointer, near[index]) + _foot_m(heights, steps, pointer, far[index])
            ):
                near[index], far[index], pass_m[index] = cell, other, height
    cells, feet_m = np.empty((len(near) - 1, 2), dtype=np.int32), np.empty(len(near) - 1)
    for index in range(1, len(near)):
        cells[index - 1, 0], cells[index - 1, 1] = near[index], far[index]
        feet_m[index - 1] = _foot_m(heights, steps, pointer, near[index]) + _foot_m(heights, steps, pointer, far[index])
    return cells, np.array(pass_m)[1:], feet_m


def find_basins(bordered: Array) -> Basins:
    heights, width = bordered.ravel(), bordered.shape[1]
    steps = ROW_STEP * width + COL_STEP
    pointer, labels = np.full(heights.size, NO_DATA, dtype="uint8"), np.full(heights.size, -1, dtype="int32")
    # Always two halves, so that ties fall the same way on every machine.
    middle, end = heights.size // 2, heights.size - width - 1
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(lambda a, b: _steepest_descent(heights, steps, pointer, a, b), (0, middle), (middle, end)))
        flat = np.flatnonzero(pointer == _PIT)
        _drain_flats(heights, steps, pointer, flat)
        pits = _label_pits(steps, pointer, labels, flat, np.flatnonzero(pointer == OUTLET))
        list(threads.map(lambda a, b: _label_slopes(steps, pointer, labels, a, b), (0, middle), (middle, heights.size)))
        halves = threads.map(
            lambda a, b: _lowest_passes(heights, steps, pointer, labels, a, b), (0, middle), (middle, end)
        )
        passes, pass_m, feet_m = (np.concatenate(parts) for parts in zip(*halves, strict=True))
    lowest_first = np.lexsort((feet_m, pass_m))
    return Basins(heights, steps, pointer, labels, pits, passes[lowest_first], pass_m[lowest_first])


@compiled
def _spanning_passes(sides: Array, sinks: Array, basins: int) -> Array:
    """Kruskal's algorithm: take each pass, lowest first, that joins basins which are not yet joined."""
    group, taken = np.arange(basins), np.zeros(len(sides), dtype=np.bool_)
    for sink in sinks:
        group[sink] = OUTSIDE
    for index in range(len(sides)):
        first, second = sides[index, 0], sides[index, 1]
        while group[first] != first:
            group[first] = group[group[first]]
            first = group[first]
        while group[second] != second:
            group[second] = group[group[second]]
            second = group[second]
        if first != second:
            group[max(first, second)], taken[index] = min(first, second), True
    return taken


@compiled
def _orient(sides: Array, roots: Array, basins: int) -> tuple[Array, Array]:
    """The basins from the roots outward, and for each its own side of its pass, as an index into the flat `sides`."""
    first_side, next_side = np.full(basins, -1), np.full(len(sides), -1)
    for side in range(len(sides)):
        next_side[side], first_side[sides[side]] = first_side[sides[side]], side
    own_side, order, length = np.full(basins, -1), np.empty(basins, dtype=np.int64), len(roots)
    for index in range(length):
        order[index] = roots[index]
    for done in range(basins):
        side = first_side[order[done]]
        while side >= 0:
            if side != own_side[order[done]]:
                order[length], own_side[sides[side ^ 1]] = sides[side ^ 1], side ^ 1
                length += 1
            side = next_side[side]
    return order, own_side


def spill_tree(basins: Basins, sinks: Array) -> SpillTree:
    """`sinks` are the basins in whose pits the water ends."""
    count, roots = len(basins.pits), np.unique(np.r_[OUTSIDE, sinks]).astype("int64")
    sides = basins.labels[basins.passes]
    taken = _spanning_passes(sides, roots, count)
    order, own_side = _orient(sides[taken].ravel(), roots, count)
    cells, spills = basins.passes[taken].ravel(), own_side >= 0
    near, far, sill_m = basins.pits.copy(), np.zeros(count, dtype="int64"), np.full(count, -np.inf)
    near[spills], far[spills] = cells[own_side[spills]], cells[own_side[spills] ^ 1]
    sill_m[spills] = basins.pass_m[taken][own_side[spills] // 2]
    return SpillTree(basins.labels[far], near, far, sill_m, order, roots)


@compiled
def _turn_paths(heights: Array, steps: Array, pointer: Array, near: Array, far: Array, queue: Array) -> None:
    for basin in range(1, len(near)):
        cell, way = near[basin], OUTLET
        if pointer[cell] == OUTLET:
            continue
        for towards in range(8):
            if cell + steps[towards] == far[basin] and not np.isnan(heights[far[basin]]):
                way = towards
        while pointer[cell] != _PIT:
            down = pointer[cell]
            pointer[cell] = way
            cell, way = cell + steps[down], (down + 4) % 8
        pointer[cell], queue[0] = way, cell
        _spread_over_flat(heights, steps, pointer, queue, 1)


def drain_pits(basins: Basins, tree: SpillTree) -> Array:
    """The D8 direction of every cell."""
    pointer = basins.pointer.copy()
    queue = np.empty(np.count_nonzero(pointer == _PIT), dtype="int32")
    _turn_paths(basins.heights, basins.steps, pointer, tree.near, tree.far, queue)
    return pointer


@compiled
def lowest_upstream(pit_m: Array, parent: Array, downstream_first: Array) -> Array:
    """By basin, the lowest pit of it and of all that spills into it."""
    lowest_m = pit_m.copy()
    for basin in downstream_first[::-1]:
        lowest_m[parent[basin]] = min(lowest_m[parent[basin]], lowest_m[basin])
    return lowest_m


def edge_spills(basins: Basins, tree: SpillTree, at_edge: Array) -> Array:
    """The cells into which rivers would spill if the DEM's edge were a little higher.

    A plug near the edge can send a river backward off the DEM, and leave the valley below with no sign of it. Such a
    river leaves from a hollow, so the edge is raised further where it holds one back.
    """
    inner = np.where(np.isnan(basins.heights[basins.passes[:, 0]]), basins.passes[:, 1], basins.passes[:, 0])
    leaves = np.isnan(basins.heights[basins.passes]).any(axis=1) & at_edge[inner]
    lowest_m = lowest_upstream(basins.heights[basins.pits], tree.parent, tree.downstream_first)
    hollow_m = np.maximum(basins.pass_m - lowest_m[basins.labels[inner]], 0)
    pass_m = basins.pass_m + leaves * (_RAISED_M + _RAISED_PER_HOLLOW_M * hollow_m)
    order = np.argsort(pass_m, kind="stable")
    raised = spill_tree(replace(basins, passes=basins.passes[order], pass_m=pass_m[order]), tree.roots)
    size = basins.heights.size
    known = np.minimum(tree.near, tree.far) * size + np.maximum(tree.near, tree.far)
    new = ~np.isin(np.minimum(raised.near, raised.far) * size + np.maximum(raised.near, raised.far), known)
    return np.asarray(raised.far[new & (raised.parent != OUTSIDE)])


@compiled
def _measure_hollows(
    heights: Array, labels: Array, pits: Array, parent: Array, sill_m: Array, downstream_first: Array
) -> tuple[Array, Array, Array, Array]:
    """By the basin that holds each hollow's sill: the basin of its lowest pit, its area, volume and catchment."""
    count = len(pits)
    spiller, deepest = np.arange(count), np.arange(count)
    for basin in downstream_first:
        if sill_m[basin] > -np.inf and sill_m[spiller[parent[basin]]] >= sill_m[basin]:
            spiller[basin] = spiller[parent[basin]]
            if heights[pits[basin]] < heights[pits[deepest[spiller[basin]]]]:
                deepest[spiller[basin]] = basin
    cells, cell_metres, catchment = np.zeros(count), np.zeros(count), np.zeros(count)
    for cell in range(len(heights)):
        basin = labels[cell]
        catchment[basin] += 1
        depth_m = sill_m[spiller[basin]] - heights[cell]
        if depth_m > 0:
            cells[spiller[basin]] += 1
            cell_metres[spiller[basin]] += depth_m
    for basin in downstream_first[::-1]:
        catchment[parent[basin]] += catchment[basin]
    return deepest, cells, cell_metres, catchment


def measure_depressions(basins: Basins, tree: SpillTree) -> Depressions:
    deepest, cells, cell_metres, catchment = _measure_hollows(
        basins.heights, basins.labels, basins.pits, tree.parent, tree.sill_m, tree.downstream_first
    )
    held = np.flatnonzero(cells)
    depth_m = tree.sill_m[held] - basins.heights[basins.pits[deepest[held]]]
    return Depressions(deepest[held], depth_m, cells[held], cell_metres[held], catchment[held])
