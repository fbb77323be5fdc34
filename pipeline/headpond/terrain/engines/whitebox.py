"""Whitebox as an engine."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from headpond.terrain.dem.surface import Surface, bilinear, cells_around
from headpond.terrain.drainage.catchment import Catchment, traced_outline
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.engines.engine import DammedGround, Flood
from headpond.terrain.engines.whitebox_flood import flood_by_filling
from headpond.terrain.whitebox import tools
from headpond.units import Array


@dataclass(frozen=True)
class LabelledWatersheds:
    """Whitebox's raster, in which each cell has the label of the first outlet below it.

    The outlets are labelled from 1, in the order of their `numbers` in the drainage. So those above any one follow it
    without a break, and a catchment is a few runs of labels.
    """

    file: Path
    numbers: Array
    cells_before: Array  # By label: the cells of all the lower labels.

    def _labels(self, numbers: Array) -> Array:
        return np.asarray(np.searchsorted(self.numbers, numbers) + 1)

    def cells(self, catchment: Catchment, less: Sequence[Catchment] = ()) -> int:
        starts, ends = catchment.runs_outside(less)
        return int((self.cells_before[self._labels(ends)] - self.cells_before[self._labels(starts)]).sum())

    def outline(self, catchment: Catchment, drainage: Drainage) -> shapely.Geometry:
        labels = np.asarray(np.load(self.file, mmap_mode="r"))
        return traced_outline(labels, self._labels(catchment.bounds), catchment.outlets, drainage.frame)


class Whitebox:
    def delineate(self, drainage: Drainage, catchments: Sequence[Catchment], folder: Path) -> LabelledWatersheds:
        rows, cols = np.vstack([catchment.outlets for catchment in catchments]).T
        numbers, firsts = np.unique(drainage.order[rows, cols], return_index=True)
        labels = tools.watershed(drainage.pointer, rows[firsts], cols[firsts], folder)
        labels = labels.astype("uint16" if len(numbers) < 2**16 else "int32")  # Half as much to write and to check.
        np.save(file := folder / "watersheds.npy", labels)
        cells = np.zeros(len(numbers) + 1, dtype="int64")
        for band in np.array_split(labels, labels.size // 1_000_000 + 1):  # All at once would take 8 bytes a cell.
            cells += np.bincount(band.ravel(), minlength=len(cells))
        return LabelledWatersheds(file, numbers, np.r_[0, np.cumsum(cells)])

    def flood(self, ground: DammedGround) -> Flood:
        return flood_by_filling(ground)

    def sample(self, surface: Surface, xy: Array) -> Array:
        """Whitebox reads whole cells. So it reads the four around each point, and the point lies between them."""
        rows, cols = cells_around(surface.frame, xy)
        read = np.full(surface.frame.shape, np.nan, dtype="float32")
        read[rows, cols] = tools.values_at(surface.heights, rows, cols)
        return bilinear(read, surface.frame, xy)
