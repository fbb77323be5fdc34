"""Hollows that are too large and deep to be faults of the DEM, and the points at which the user says water ends."""

from dataclasses import dataclass

import numpy as np
import shapely

from headpond.config.terrain import Sink
from headpond.errors import InputError
from headpond.inputs.vectors.features import reproject
from headpond.names import rounded
from headpond.terrain.dem.frame import Frame
from headpond.terrain.dem.grid import Grid
from headpond.terrain.drainage.depressions import OUTSIDE, Basins, SpillTree, measure_depressions
from headpond.terrain.kernels import OUTLET
from headpond.units import Array

_LEAST_DEPTH_M, _LEAST_KM2 = 10.0, 0.5  # Judgements: a smaller hollow is likelier the DEM's error.
# The hollow behind a plugged gorge is a few centimetres of runoff from its catchment. A real one is metres.
_LEAST_RUNOFF_M = 1.0
# The way from a real hollow's floor to lower ground is long: over half of the hollow's width, and over half of its
# catchment's too, unless it is too long for any DEM to have missed a gorge.
_LEAST_RIM_SHARE, _LONGEST_PLUG_CELLS = 0.5, 30
_MOST_VOID_SHARE = 0.1  # Of that way.


@dataclass(frozen=True)
class ClosedBasin:
    basin: int
    lowest: tuple[int, ...]
    spill: tuple[int, ...]  # The highest cell on the way out.
    place: str
    depth_m: float
    catchment_km2: float

    def __str__(self) -> str:
        return f"a closed basin of {rounded(self.catchment_km2)} km², {self.depth_m:.0f} m deep at {self.place}"


def _overflow_xy(pit: int, basins: Basins, pointer: Array, frame: Frame) -> Array:
    """The way from a pit to lower ground."""
    way = [pit]
    while pointer[way[-1]] < OUTLET and basins.heights[way[-1]] >= basins.heights[pit]:
        way.append(way[-1] + basins.steps[pointer[way[-1]]])
    rows, cols = np.divmod(way, frame.shape[1] + 2)
    return frame.centres(rows - 1, cols - 1)


def find_closed_basins(basins: Basins, tree: SpillTree, pointer: Array, grid: Grid) -> list[ClosedBasin]:
    """The largest first. A hollow behind a thin barrier, or behind a void, is only a plugged valley."""
    frame, hollows = grid.frame.coarser(grid.routing_factor), measure_depressions(basins, tree)
    large = (
        (hollows.depth_m >= _LEAST_DEPTH_M)
        & (hollows.cells * frame.cell_km2 >= _LEAST_KM2)
        & (hollows.cell_metres >= _LEAST_RUNOFF_M * hollows.catchment_cells)
    )
    found = []
    for index in np.flatnonzero(large):
        basin = int(hollows.basin[index])
        way = _overflow_xy(basins.pits[basin], basins, pointer, frame)
        ground_m = np.nan_to_num(grid.ground(way), nan=-np.inf)
        in_void = grid.is_guessed(*grid.frame.cell_at(way)) | np.isinf(ground_m)
        hollow, catchment = _LEAST_RIM_SHARE * np.sqrt([hollows.cells[index], hollows.catchment_cells[index]])
        if len(way) < max(hollow, min(catchment, _LONGEST_PLUG_CELLS)) or in_void.mean() > _MOST_VOID_SHARE:
            continue
        lowest, spill = (tuple(map(int, frame.cell_at(way[step]))) for step in (0, np.argmax(ground_m)))
        km2 = float(hollows.catchment_cells[index] * frame.cell_km2)
        found.append(ClosedBasin(basin, lowest, spill, frame.place(way[0]), float(hollows.depth_m[index]), km2))
    return sorted(found, key=lambda basin: -basin.catchment_km2)


def sink_basins(sinks: tuple[Sink, ...], basins: Basins, frame: Frame) -> list[int]:
    found = []
    for number, sink in enumerate(sinks):
        point = reproject(shapely.Point(sink.lon, sink.lat), "EPSG:4326", frame.crs)
        row, col = frame.cell_at(point.coords[0])
        basin = basins.labels[(row + 1) * (frame.shape[1] + 2) + col + 1] if frame.holds(row, col) else OUTSIDE
        if basin == OUTSIDE:
            raise InputError(
                f"terrain.sinks.{number}", "it lies in no hollow of the DEM", "Put it on the closed basin's floor."
            )
        found.append(int(basin))
    return found
