"""Where the DEM ends: its edge, its collar and the sea. A catchment that reaches any of them may be cut."""

import numpy as np

from headpond.terrain.kernels import compiled
from headpond.units import Array

_LEAST_SEA_CELLS = 500  # A judgement: a smaller flat at sea level may be land.
_RIM_M = 5.0  # More than a DEM's noise. Without it, the clipped Rhine leaks over its edge.
_RAGGED = 1.1  # A rim this many times as long as its box's was clipped to a shape.
_COLLAR_SHARE = 0.1  # Of the grid's border, that one height must cover to be a filler and not ground.
# Resampling blends a collar into the ground over a few cells. The ramp is far steeper than the ground behind it.
_RAMP_CELLS, _LEVEL_CELLS, _LEAST_RAMP_STEP_M, _RAMP_RATIO = 16, 4, 5.0, 4.0
_REACH_CELLS = 32  # Of shore, along which most rays must find a ramp.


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
def _ramp_cells(ray_m: Array) -> int:
    """How many cells of a ray a ramp and its ripples take up, or 0 if it has none."""
    step, steepest_m = 0, 0.0
    for index in range(_RAMP_CELLS):
        if ray_m[index + 1] - ray_m[index] > steepest_m:
            step, steepest_m = index, ray_m[index + 1] - ray_m[index]
    foot, top = step, step + 1
    while foot > 0 and ray_m[foot] - ray_m[foot - 1] > steepest_m / _RAMP_RATIO:
        foot -= 1
    while top < _RAMP_CELLS and ray_m[top + 1] - ray_m[top] > steepest_m / _RAMP_RATIO:
        top += 1
    # It climbs from a filler of zero or less, unless all but its last cell or two is gone.
    from_filler = steepest_m > abs(ray_m[top]) / 10 and (
        top <= _LEVEL_CELLS or abs(ray_m[foot] - ray_m[0]) < (ray_m[top] - ray_m[foot]) / 4
    )
    if steepest_m < _LEAST_RAMP_STEP_M or not (from_filler or top <= 2):
        return 0
    end = top + (top - foot)
    for index in range(end, end + _LEVEL_CELLS):
        if not abs(ray_m[index + 1] - ray_m[index]) < steepest_m / _RAMP_RATIO:
            return 0
    return end + _LEVEL_CELLS if from_filler else end


@compiled
def _find_ramps(heights: Array, rows: Array, cols: Array, down: int, across: int) -> Array:
    ray_m, cells = np.empty(2 * _RAMP_CELLS + _LEVEL_CELLS + 1), np.zeros(len(rows), dtype=np.int64)
    for index in range(len(rows)):
        for step in range(len(ray_m)):
            row, col = rows[index] + step * down, cols[index] + step * across
            inside = 0 <= row < heights.shape[0] and 0 <= col < heights.shape[1]
            ray_m[step] = heights[row, col] if inside else np.nan
        cells[index] = _ramp_cells(ray_m)
    return cells


def _mark_ramps(heights: Array, shore: Array, outside: Array, edge: Array) -> None:
    """Go inward from each cell of a shore. Blending leaves a ramp all along it, and real ground only here and there."""
    shore_rows, shore_cols = np.nonzero(shore)
    for down, across in ((0, 1), (1, 0), (0, -1), (-1, 0)):
        ahead = np.clip(shore_rows + down, 0, len(shore) - 1), np.clip(shore_cols + across, 0, shore.shape[1] - 1)
        rows, cols = shore_rows[~outside[ahead]], shore_cols[~outside[ahead]]
        cells = _find_ramps(heights, rows, cols, down, across)
        _, reach = np.unique(rows // _REACH_CELLS * shore.shape[1] + cols // _REACH_CELLS, return_inverse=True)
        ramps, rays = np.bincount(reach, cells > 0)[reach], np.bincount(reach)[reach]
        cells[ramps < np.maximum(0.7 * rays, _REACH_CELLS / 4)] = 0
        for step in range(cells.max(initial=0)):
            edge[rows[cells > step] + step * down, cols[cells > step] + step * across] = True


def _collar(heights: Array, rim: Array) -> Array | None:
    """Cells of one height that fills much of the border, such as an untagged no-data value."""
    border_m = heights[rim & ~np.isnan(heights)]
    values, counts = np.unique(np.round(border_m, 2), return_counts=True)
    if not len(values) or counts.max() < _COLLAR_SHARE * len(border_m):
        return None
    from scipy import ndimage

    level = np.abs(heights - values[np.argmax(counts)]) < 0.01
    return np.asarray(ndimage.binary_propagation(level & rim, mask=level))


def edge_cells(heights: Array, rim: Array) -> Array:
    """The cells that border no data, and those that resampling has blended with it or with a collar."""
    missing = np.isnan(heights)
    edge = beside(missing) & ~missing
    shore = edge.copy()
    _mark_ramps(heights, shore, shore, edge)
    if (collar := _collar(heights, rim)) is not None:
        shore = collar & beside(~collar) & ~shore
        _mark_ramps(heights, shore, collar, edge)
        filler_m = heights[collar][0]
        if np.count_nonzero(heights > filler_m + 1) < np.count_nonzero(heights < filler_m - 1):
            _mark_ramps(filler_m - heights, shore, collar, edge)  # It lies above the ground.
    return np.asarray(edge & ~missing)
