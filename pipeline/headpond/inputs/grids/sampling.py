"""The cells of a raster that lie under points in another CRS. `cells` is an array of (row, column) pairs."""

from pathlib import Path

import numpy as np
import pyproj
import rasterio
from rasterio import Affine
from rasterio.windows import Window

from headpond.errors import InputError
from headpond.inputs.grids.dem import open_raster
from headpond.units import Array

NO_CLASS = -1
_OFF_RASTER = -1


def wkt_of(dataset: rasterio.DatasetReader) -> str | None:
    return dataset.crs and dataset.crs.to_wkt()


def cells_under(
    path: Path, crs: str | None, transform: Affine, shape: tuple[int, ...], xy: Array, xy_crs: str
) -> Array:
    """The row and column under each point. Both are -1 for a point off the raster."""
    if crs is None:
        raise InputError(path, "it states no CRS", "Assign one in QGIS, and export it again.")
    to_raster = pyproj.Transformer.from_crs(xy_crs, crs, always_xy=True)
    x, y = to_raster.transform(xy[:, 0], xy[:, 1])
    if pyproj.CRS(crs).is_geographic:
        # Longitudes go into the 360 degrees east of the raster's west edge: -70 is 290 on a grid that starts at 0.
        far_edge, _ = transform * (shape[1], 0)
        west = min(transform.c, far_edge)
        x = (x - west) % 360 + west
    cols, rows = ~transform * (x, y)
    cells = np.floor(np.column_stack((rows, cols))).astype(int)
    is_inside = ((cells >= 0) & (cells < shape)).all(axis=1, keepdims=True)
    return np.where(is_inside, cells, _OFF_RASTER)


def is_on_raster(cells: Array) -> Array:
    return np.asarray(cells[:, 0] != _OFF_RASTER)


def window_around(cells: Array) -> tuple[slice, slice]:
    """The rows and the columns of the smallest window that holds the cells."""
    first_row, first_col = cells.min(axis=0)
    last_row, last_col = cells.max(axis=0)
    return slice(first_row, last_row + 1), slice(first_col, last_col + 1)


def values_at(cells: Array, window: Array) -> Array:
    """Each cell's values, from those of `window_around(cells)`. The window's last two axes are its rows and columns."""
    rows, cols = (cells - cells.min(axis=0)).T
    return window[..., rows, cols]


def sample_classes(path: Path, xy: Array, crs: str) -> Array:
    """The class code under each point, or NO_CLASS."""
    codes = np.full(len(xy), NO_CLASS)
    with open_raster(path) as dataset:
        cells = cells_under(path, wkt_of(dataset), dataset.transform, dataset.shape, xy, crs)
        is_inside = is_on_raster(cells)
        if is_inside.any():
            cells = cells[is_inside]
            window = dataset.read(1, window=Window.from_slices(*window_around(cells)), masked=True)
            codes[is_inside] = np.ma.filled(values_at(cells, window).astype(float), NO_CLASS)
    return codes
