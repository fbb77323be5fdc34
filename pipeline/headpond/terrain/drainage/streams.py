"""The stream network as lines, for maps."""

import numpy as np
import shapely

from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.kernels import COL_STEP, OUTLET, ROW_STEP
from headpond.units import Array


def stream_lines(drainage: Drainage) -> tuple[Array, Array]:
    """A line from each source or confluence to the next, and the catchment in km² at its lower end."""
    cells = np.array(drainage.drawn_streams)
    if not len(cells):
        return np.array([], dtype=object), np.array([])
    # In depth-first order, a reach is a run of cells of which each drains to the one before.
    cells = cells[np.argsort(drainage.order.ravel()[cells])]
    ways, width = drainage.pointer.ravel()[cells], drainage.frame.shape[1]
    below = cells + np.r_[ROW_STEP * width + COL_STEP, 0][ways]
    targets, donors = np.unique(below[ways < OUTLET], return_counts=True)
    starts = np.flatnonzero((ways == OUTLET) | np.isin(below, targets[donors > 1]))
    path = np.insert(cells, starts, below[starts])
    reach = np.cumsum(np.isin(np.arange(len(path)), starts + np.arange(len(starts)))) - 1
    lines = shapely.linestrings(drainage.frame.centres(*np.divmod(path, width)), indices=reach)
    lines, km2 = (
        shapely.simplify(shapely.reverse(lines), 0),
        drainage.count.ravel()[cells[starts]] * drainage.frame.cell_km2,
    )
    return lines[shapely.length(lines) > 0], km2[shapely.length(lines) > 0]
