"""The flow routed again, on copies of the DEM that might as well have been the true one.

Each copy is resampled by a part of a cell, and has a metre or so of noise. A catchment that differs on any of them
rests on a pass, a plain or a confluence that the DEM does not settle.
"""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from headpond.terrain.dem.frame import Frame
from headpond.terrain.dem.grid import Grid
from headpond.terrain.drainage.breaching import breach_barriers
from headpond.terrain.drainage.depressions import drain_pits, find_basins, spill_tree
from headpond.terrain.drainage.routing import Drainage, routing_ground
from headpond.terrain.kernels import number_upstream
from headpond.terrain.settings import Routing
from headpond.threads import side_by_side
from headpond.units import Array

# benchmarks/doubts.py measures how well these tell the catchments that move from those that do not.
_COPIES = 8
_NOISE_M = 1.0
_SHIFT = 0.5  # Of a cell, at most.
_LEAST_CELL_M = 25.0  # Finer cells are merged. A divide that matters is wider.
_MOST_CELLS = 4_000_000  # Of one copy. It bounds the time.


@dataclass(frozen=True)
class Flow:
    """One copy's directions and numbering, as in `Drainage`."""

    pointer: Array
    order: Array
    count: Array


@dataclass(frozen=True)
class Reroutings:
    frame: Frame
    file: Path  # The directions, by copy, row and column.

    @cached_property
    def flows(self) -> list[Flow]:
        return side_by_side(lambda pointer: Flow(pointer, *number_upstream(pointer)), list(np.load(self.file)))


def _disturbed(bordered: Array, random: np.random.RandomState) -> Array:
    """Read a part of a cell away, along each axis in turn, and then given noise. No data stays so."""
    heights = bordered
    for axis in (0, 1):
        shift = np.float32(random.uniform(-_SHIFT, _SHIFT))
        beside = np.roll(heights, 1 if shift > 0 else -1, axis)
        heights = heights + abs(shift) * np.nan_to_num(beside - heights, copy=False)
    # Even noise with this standard deviation. It is drawn sooner than the normal, and has no false pits in its tails.
    steps = np.frombuffer(random.bytes(heights.size), dtype="uint8").reshape(heights.shape)
    return np.asarray(heights + (steps - np.float32(127.5)) * np.float32(_NOISE_M * np.sqrt(12) / 256))


def _bordered_cells(xy: list[Array], frame: Frame) -> Array:
    rows, cols = frame.cell_at(np.reshape(xy, (-1, 2)))
    return np.asarray((rows + 1) * (frame.shape[1] + 2) + cols + 1)


def reroute(grid: Grid, drainage: Drainage, config: Routing, folder: Path) -> Reroutings:
    """The project's own rivers and sinks hold on every copy."""
    for_size = np.ceil(np.sqrt(np.prod(grid.frame.shape) / _MOST_CELLS))
    factor = int(max(grid.routing_factor, np.ceil(_LEAST_CELL_M / grid.frame.cell_m - 0.25), for_size))
    frame = grid.frame.coarser(factor)
    ground = routing_ground(grid, factor, config)
    mapped = _bordered_cells([frame.centres(*np.divmod(ground.mapped, frame.shape[1]))], frame)
    sinks = _bordered_cells([np.array(xy) for xy in drainage.sinks_xy], frame)
    hollows = _bordered_cells([drainage.frame.centres(*basin.lowest) for basin in drainage.closed_basins], frame)

    random = np.random.RandomState(0)  # Unlike NumPy's newer generators, it never changes.
    pointers = np.empty((_COPIES, *frame.shape), dtype="uint8")
    for copy in range(_COPIES):
        heights = _disturbed(ground.heights, random)
        heights.flat[mapped] = ground.heights.flat[mapped]
        basins = find_basins(heights)
        tree = spill_tree(basins, basins.labels[sinks])
        pointer = drain_pits(basins, tree)
        breach_barriers(basins, tree, pointer, basins.labels[hollows])
        pointers[copy] = pointer.reshape(heights.shape)[1:-1, 1:-1]
    np.save(file := folder / "pointers.npy", pointers)
    return Reroutings(frame, file)
