"""Where the DEM ends: its edge, its collar and the sea. A catchment that reaches any of them may be cut."""

import numpy as np

from headpond.terrain.kernels import COL_STEP, ROW_STEP, compiled
from headpond.units import Array

_LEAST_SEA_CELLS = 500
_RIM_M = 5.0
_RAGGED = 1.1
_COLLAR_SHARE = 0.1  # Of the grid's border, that one height must cover to be a filler and not ground.
# Resampling blends a collar into the ground over a few cells. The ramp is far steeper than the ground behind it.
_RAMP_CELLS, _LEAST_RAMP_STEP_M, _RAMP_RATIO = 8, 5.0, 4.0


def beside(mask: Array) -> Array:
    """Cells that are in the mask, or touch it or the grid's edge."""
    padded = np.pad(mask, 1, constant_values=True)
    rows = padded[:-2] | padded[1:-1] | padded[2:]
    return np.asarray(rows[:, :-2] | rows[:, 1:-1] | rows[:, 2:])


def remove_sea(heights: Array, sea_level_m: float, rim: Array) -> None:
    flat = heights == np.float32(sea_level_m)
    if np.count_nonzero(flat) >= _LEAST_SEA_CELLS:
        from scipy import ndimage

        labels, _ = ndimage.label(flat)
        coastal = np.unique(labels[flat & rim])
        sea = np.zeros(labels.max() + 1, dtype=bool)
        sea[coastal] = np.bincount(labels[flat])[coastal] >= _LEAST_SEA_CELLS
        heights[sea[labels]] = np.nan


def is_ragged(valid: Array, rim: Array) -> bool:
    """Whether the DEM was clipped along a divide or a border. The outline of tiles is no longer than their box's."""
    box_cells = 2 * (np.count_nonzero(valid.any(axis=0)) + np.count_nonzero(valid.any(axis=1)))
    return bool(np.count_nonzero(rim & valid) > _RAGGED * box_cells)


def raise_rim(heights: Array, rim: Array) -> None:
    """Lift a clipped DEM's edge, but for its lowest cell, so that a river that only grazes it does not leak out.

    A river that this turns inward by mistake brings edge cells into a catchment, which is then flagged as cut.
    """
    edge = heights[rim]
    if not np.isnan(edge).all():
        heights[rim] = edge + _RIM_M * (edge > np.nanmin(edge))


@compiled
def _mark_ramps(heights: Array, rows: Array, cols: Array, edge: Array) -> None:
    """From each given cell, go inward: if the ground leaps and then levels off, mark the cells up to the top."""
    rises_m, reach = np.empty(_RAMP_CELLS + 3), _RAMP_CELLS + 3
    for index in range(len(rows)):
        row, col = rows[index], cols[index]
        for way in (1, 3, 5, 7):
            down, across = ROW_STEP[way], COL_STEP[way]
            if not (0 <= row + reach * down < heights.shape[0] and 0 <= col + reach * across < heights.shape[1]):
                continue
            for step in range(reach):
                r, c = row + step * down, col + step * across
                rises_m[step] = heights[r + down, c + across] - heights[r, c]
            steepest_m = 0.0
            for top in range(1, _RAMP_CELLS + 1):
                if not rises_m[top - 1] > 0 and (top > 1 or np.isnan(rises_m[0])):
                    break
                steepest_m = max(steepest_m, rises_m[top - 1])
                # The first step beyond the top may still overshoot, as cubic resampling does.
                behind_m = max(rises_m[top], abs(rises_m[top + 1]), abs(rises_m[top + 2]))
                if steepest_m > max(_LEAST_RAMP_STEP_M, _RAMP_RATIO * behind_m) and rises_m[top - 1] > 0:
                    for step in range(top + 2):
                        edge[row + step * down, col + step * across] = True
                    break


def _collar(heights: Array, rim: Array) -> Array | None:
    """Cells of one height that fills much of the border, such as an untagged no-data value."""
    border_m = heights[rim & ~np.isnan(heights)]
    values, counts = np.unique(np.round(border_m, 2), return_counts=True)
    if not len(values) or counts.max() < _COLLAR_SHARE * len(border_m):
        return None
    return np.asarray(np.abs(heights - values[np.argmax(counts)]) < 0.01)


def edge_cells(heights: Array, rim: Array) -> Array:
    """The cells that border no data, and those that resampling has blended with it or with a collar."""
    missing = np.isnan(heights)
    edge = beside(missing) & ~missing
    starts = edge.copy()
    if (collar := _collar(heights, rim)) is not None:
        starts |= collar & beside(~collar)
    _mark_ramps(heights, *np.nonzero(starts), edge)
    return np.asarray(edge & ~missing)
