"""Holes in the DEM. Small ones are interpolated for good; large ones only so that rivers can be routed across."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from headpond.units import Array

_FURTHEST_SEARCH_CELLS = 300  # The middle of a wider void is filled in further passes.


def enclosed_voids(heights: Array, max_cells: float = np.inf) -> Iterator[tuple[tuple[slice, ...], Array]]:
    """The box around each void that does not reach the array's edge, and the void's cells within that box."""
    missing = np.isnan(heights)
    if not missing.any():
        return
    from scipy import ndimage

    labels, _ = ndimage.label(missing, np.ones((3, 3)))
    wanted = np.bincount(labels[missing]) <= max_cells
    wanted[np.r_[0, labels[0], labels[-1], labels[:, 0], labels[:, -1]]] = False
    for label, box in enumerate(ndimage.find_objects(labels), 1):
        if wanted[label]:
            around = tuple(slice(max(side.start - 2, 0), side.stop + 2) for side in box)
            yield around, labels[around] == label


def interpolate(patch: Array, void: Array) -> None:
    """Fill a void in place, by inverse distance from its shores."""
    from rasterio.fill import fillnodata

    while np.isnan(patch[void]).any():
        reach = min(max(patch.shape), _FURTHEST_SEARCH_CELLS)
        patch[void] = fillnodata(patch.copy(), ~np.isnan(patch), max_search_distance=reach)[void]


@dataclass(frozen=True)
class Void:
    """A large void on the routing grid: the rows and columns of its cells and of the ground that borders it."""

    cells: tuple[Array, Array]
    shore: tuple[Array, Array]


def bridge_voids(heights: Array) -> list[Void]:
    """Interpolate every enclosed void in place."""
    found = []
    for box, void in enclosed_voids(heights):
        from scipy import ndimage

        interpolate(heights[box], void)
        corner = np.array([[box[0].start], [box[1].start]])
        rows, cols = np.nonzero(void) + corner
        shore_rows, shore_cols = np.nonzero(ndimage.binary_dilation(void, np.ones((3, 3))) & ~void) + corner
        found.append(Void((rows, cols), (shore_rows, shore_cols)))
    return found
