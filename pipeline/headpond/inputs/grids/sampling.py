"""The cells of a raster that lie under points in another CRS."""

from pathlib import Path

import numpy as np
import pyproj
from rasterio import Affine
from rasterio.windows import Window

from headpond.errors import InputError
from headpond.inputs.grids.dem import open_raster
from headpond.units import Array

NO_CLASS = -1


def cells_under(
    path: Path, crs: str | None, transform: Affine, shape: tuple[int, ...], xy: Array, xy_crs: str
) -> Array:
    """Row and column under each point; -1 off the raster."""
    if crs is None:
        raise InputError(path, "it states no CRS", "Assign one in QGIS, and export it again.")
    x, y = pyproj.Transformer.from_crs(xy_crs, crs, always_xy=True).transform(xy[:, 0], xy[:, 1])
    if pyproj.CRS(crs).is_geographic:
        west = min(transform.c, (transform * (shape[1], 0))[0])
        x = (x - west) % 360 + west
    cells = np.floor(np.column_stack((~transform * (x, y))[::-1])).astype(int)
    return np.where(((cells >= 0) & (cells < shape)).all(axis=1, keepdims=True), cells, -1)


def window_around(cells: Array) -> tuple[slice, slice]:
    low, high = cells.min(axis=0), cells.max(axis=0) + 1
    return slice(low[0], high[0]), slice(low[1], high[1])


def sample_classes(path: Path, xy: Array, crs: str) -> Array:
    """The class code under each point, or NO_CLASS."""
    codes = np.full(len(xy), NO_CLASS)
    with open_raster(path) as dataset:
        cells = cells_under(path, dataset.crs and dataset.crs.to_wkt(), dataset.transform, dataset.shape, xy, crs)
        if (inside := cells[:, 0] >= 0).any():
            block = dataset.read(1, window=Window.from_slices(*window_around(cells[inside])), masked=True)
            codes[inside] = block[tuple((cells[inside] - cells[inside].min(axis=0)).T)].astype(float).filled(NO_CLASS)
    return codes
