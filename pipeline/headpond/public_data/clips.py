"""Tiles in longitude and latitude, and the parts of them that a study needs."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import rasterio
from rasterio import Affine
from rasterio.windows import Window, from_bounds

from headpond.units import Array

_MISPLACED_DEGREES = 0.1  # It only tells one tile from another.


class Box(NamedTuple):
    """In degrees."""

    west: float
    south: float
    east: float
    north: float

    def widened(self, degrees: float) -> "Box":
        return Box(self.west - degrees, self.south - degrees, self.east + degrees, self.north + degrees)

    def within(self, other: "Box") -> "Box":
        return Box(*np.maximum(self[:2], other[:2]).tolist(), *np.minimum(self[2:], other[2:]).tolist())

    def tiles(self, degrees: int, west: float = 0.0, south: float = 0.0) -> list["Box"]:
        """Those that it overlaps, of a grid that has a corner at `west` and `south`."""
        shifted = (np.array(self) - (west, south, west, south)) / degrees
        cols, rows = (
            range(int(np.floor(low + 1e-9)), int(np.ceil(high - 1e-9))) for low, high in shifted.reshape(2, 2).T
        )
        corners = [(west + col * degrees, south + row * degrees) for row in rows for col in cols]
        return [Box(x, y, x + degrees, y + degrees) for x, y in corners]


@contextmanager
def open_tile(path: Path | str) -> Iterator[rasterio.DatasetReader]:
    """As a GeoTIFF alone, so that a download can lead to no other file."""
    with rasterio.open(path, driver="GTiff") as dataset:
        yield dataset


def require_tile(path: Path | str, tile: Box) -> None:
    """Its last block is read, as a file that was cut short lacks that."""
    with open_tile(path) as dataset:
        if dataset.crs is None or not dataset.crs.is_geographic:
            raise ValueError("it is not in degrees")
        part = Box(*dataset.bounds).within(tile.widened(-_MISPLACED_DEGREES))
        if part.west >= part.east or part.south >= part.north:
            raise ValueError("it is of another place")
        dataset.read(1, window=Window(dataset.width - 1, dataset.height - 1, 1, 1))


def window_of(transform: Affine, box: Box) -> Window:
    """The whole cells that cover it."""
    exact = from_bounds(*box, transform)
    col, row = int(np.floor(exact.col_off + 1e-6)), int(np.floor(exact.row_off + 1e-6))
    right, bottom = (int(np.ceil(end - 1e-6)) for end in (exact.col_off + exact.width, exact.row_off + exact.height))
    return Window(col, row, right - col, bottom - row)


def write_clip(path: Path, values: Array, transform: Affine, **options: Any) -> None:
    height, width = values.shape
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.draft")
    options |= {"crs": "EPSG:4326", "transform": transform, "dtype": values.dtype, "compress": "deflate", "tiled": True}
    with rasterio.open(draft, "w", "GTiff", width, height, 1, **options) as clip:
        clip.write(values, 1)
    draft.replace(path)
