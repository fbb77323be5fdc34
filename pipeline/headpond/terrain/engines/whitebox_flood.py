"""A pool at every level, from a depression fill.

Wall the window in, and leave one outlet at the dam's foot. The level to which Whitebox then fills a cell is the highest
ground on its lowest path to the dam, which is the level at which it joins the pool.

Whitebox lets water out only at a raster's edge, and a raster has no wall between two cells. So a *drain* is cut from
the dam's foot to the edge, and these cells are *walls*: the drain's banks, the window's rim, and both sides of the
dam. A wall's own level is read from its neighbours on its own side:

    level = max(its ground, the least level among them)

Each wall stands at the least level that is known for it, so it lets no water by sooner than the ground would. If a wall
comes down far enough to open a way to other cells, the window is filled again.
"""

import numpy as np

from headpond.compiling import compiled
from headpond.errors import HeadpondError
from headpond.terrain.engines.engine import DammedGround, Flood
from headpond.terrain.kernels import COL_STEP, REACHED_RIM, REACHED_TOE, REACHED_TOP, REACHED_VOID, ROW_STEP
from headpond.terrain.whitebox import tools
from headpond.units import Array

_TOUCHING = np.ones((3, 3), dtype=bool)


def _drain(ground: DammedGround) -> tuple[tuple[slice, slice], tuple[slice, slice]]:
    """The drain, and the same with its banks. It runs along the row or column that leads most nearly downstream."""
    row, col = divmod(ground.seed, ground.heights.shape[1])
    is_blocked = (ground.blocked[row, col] >> np.arange(8)) & 1
    south, east = is_blocked @ ROW_STEP, is_blocked @ COL_STEP

    def cells(beside: int) -> tuple[slice, slice]:
        rows, cols = slice(row - beside, row + beside + 1), slice(col - beside, col + beside + 1)
        if abs(south) >= abs(east):
            return slice(rows.start, None) if south > 0 else slice(rows.stop), cols
        return rows, slice(cols.start, None) if east > 0 else slice(cols.stop)

    return cells(0), cells(1)


@compiled
def _level_from_neighbours(heights: Array, blocked: Array, joins_m: Array, row: int, col: int) -> float:
    least_m = np.inf
    for way in range(8):
        r, c = row + ROW_STEP[way], col + COL_STEP[way]
        if 0 <= r < heights.shape[0] and 0 <= c < heights.shape[1] and not blocked[r, c] >> (way + 4) % 8 & 1:
            least_m = min(least_m, joins_m[r, c])
    return np.inf if np.isnan(heights[row, col]) else max(least_m, float(heights[row, col]))


@compiled
def _lower_walls(heights: Array, blocked: Array, joins_m: Array, rows: Array, cols: Array) -> None:
    """Gives each of these cells the level at which its neighbours reach it, until none changes."""
    is_changing = True
    while is_changing:
        is_changing = False
        for step in range(-len(rows), len(rows)):  # Backwards along the walls, and then forwards.
            index = step if step >= 0 else -step - 1
            level_m = _level_from_neighbours(heights, blocked, joins_m, rows[index], cols[index])
            if level_m < joins_m[rows[index], cols[index]]:
                joins_m[rows[index], cols[index]] = level_m
                is_changing = True


@compiled
def _opens_a_way(heights: Array, blocked: Array, joins_m: Array, rows: Array, cols: Array, below_m: float) -> bool:
    """Whether water would pass from any of these cells to another sooner than is known, and below this level."""
    for index in range(len(rows)):
        row, col = rows[index], cols[index]
        for way in range(8):
            r, c = row + ROW_STEP[way], col + COL_STEP[way]
            if 0 <= r < heights.shape[0] and 0 <= c < heights.shape[1] and not blocked[row, col] >> way & 1:
                level_m = max(joins_m[row, col], float(heights[r, c]))
                if not np.isnan(heights[r, c]) and level_m < min(joins_m[r, c], below_m):
                    return True
    return False


def _ways_out(ground: DammedGround) -> Array:
    """By cell, the reason for which the water would stop there. Elsewhere it is REACHED_TOP."""
    reasons = np.full(ground.heights.shape, REACHED_TOP, dtype="int8")
    is_void = np.isnan(ground.heights)
    rows, cols = is_void.shape
    for way in range(8) if is_void.any() else ():
        beside = is_void[1 + ROW_STEP[way] : rows - 1 + ROW_STEP[way], 1 + COL_STEP[way] : cols - 1 + COL_STEP[way]]
        reasons[1:-1, 1:-1][beside & ((ground.blocked[1:-1, 1:-1] >> way) & 1 == 0)] = REACHED_VOID
    reasons[[0, -1]] = REACHED_RIM
    reasons[:, [0, -1]] = REACHED_RIM
    reasons[ground.toes] = REACHED_TOE
    return reasons


def _sill(heights: Array, joins_m: Array, last: int, seed: int) -> int:
    """Where the water went over on its way to the `last` cell: the ground at that level, between it and the pool."""
    from scipy import ndimage

    level_m = joins_m.flat[last]
    regions = ndimage.label(joins_m == level_m, _TOUCHING)[0]
    beyond = regions == regions.flat[last]
    is_sill = beyond & (heights >= level_m)
    # A DEM in whole metres has such ground all round the shore. The sill has lower ground on both its sides.
    for side in (beyond & (heights < level_m), joins_m < level_m):
        narrowed = is_sill & ndimage.binary_dilation(side, _TOUCHING)
        is_sill = narrowed if narrowed.any() else is_sill
    rows, cols = np.nonzero(is_sill)
    if not len(rows):
        return seed
    last_row, last_col = divmod(last, heights.shape[1])
    nearest = np.hypot(rows - last_row, cols - last_col).argmin()
    return int(rows[nearest] * heights.shape[1] + cols[nearest])


def _filled(walled: Array, seed: int, dry_m: np.float32) -> Array:
    """Whitebox's levels, which are infinite from `dry_m` up.

    It gets only the low ground that is in one piece with the seed, and a bank around it. That is several times quicker.
    """
    from scipy import ndimage

    filled_m = np.full(walled.shape, np.inf, dtype="float32")
    pieces = ndimage.label(walled < dry_m, _TOUCHING)[0]
    if not pieces.flat[seed]:
        return filled_m
    is_low = pieces == pieces.flat[seed]
    rows, cols = np.flatnonzero(is_low.any(axis=1)), np.flatnonzero(is_low.any(axis=0))
    box = np.s_[max(rows[0] - 1, 0) : rows[-1] + 2, max(cols[0] - 1, 0) : cols[-1] + 2]
    with_bank = ndimage.maximum_filter(is_low[box], 3)
    levels_m = tools.fill_depressions(np.where(with_bank, walled[box], np.float32("nan")))
    filled_m[box] = np.where(is_low[box] & (levels_m < dry_m), levels_m, np.inf)
    return filled_m


def flood_by_filling(ground: DammedGround) -> Flood:
    heights, blocked = ground.heights, ground.blocked
    drain, with_banks = _drain(ground)
    is_wall = blocked > 0
    rows, cols = np.nonzero(is_wall)
    for way in range(8):  # Where an axis ends on a line between two cells, only one of them may list it.
        is_cut = blocked[rows, cols] >> way & 1 == 1
        is_wall[rows[is_cut] + ROW_STEP[way], cols[is_cut] + COL_STEP[way]] = True
    is_wall[with_banks] = True
    is_wall[[0, -1]] = True
    is_wall[:, [0, -1]] = True
    walls = tuple(np.ascontiguousarray(index) for index in np.nonzero(is_wall))
    reasons = _ways_out(ground)
    ways_out = np.flatnonzero(reasons != REACHED_TOP)

    # Ground above the top is cut off at a height that no pool reaches.
    dry_m = np.float32(ground.top_m + 1)
    joins_m = np.full(heights.shape, np.inf)
    joins_m.flat[ground.seed] = heights.flat[ground.seed]
    _lower_walls(heights, blocked, joins_m, *walls)
    while True:
        walled = np.fmin(heights, dry_m)
        walled[walls] = np.minimum(joins_m[walls], dry_m)
        walled[drain] = np.fmin(heights.flat[ground.seed], dry_m)
        filled_m = _filled(walled, ground.seed, dry_m)
        before_m = joins_m
        joins_m = np.where(is_wall, joins_m, filled_m)
        _lower_walls(heights, blocked, joins_m, *walls)
        escape_m = joins_m.flat[ways_out].min()
        if not _opens_a_way(heights, blocked, joins_m, *walls, min(escape_m, ground.top_m)):
            break
        if np.array_equal(joins_m, before_m):
            raise HeadpondError("Whitebox's fill of a pool does not settle. Set terrain.engine to builtin.")

    if not escape_m < ground.top_m:
        joins_m[joins_m >= ground.top_m] = np.inf
        return Flood(np.maximum(joins_m, ground.bed_m), REACHED_TOP, ground.seed, ground.seed)
    reached = ways_out[joins_m.flat[ways_out] == escape_m]
    last = int(reached[np.lexsort((heights.flat[reached], ~ground.toes.flat[reached]))[0]])
    sill = _sill(heights, joins_m, last, ground.seed)
    joins_m[joins_m > escape_m] = np.inf
    return Flood(np.maximum(joins_m, ground.bed_m), int(reasons.flat[last]), last, sill)
