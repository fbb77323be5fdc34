"""Headpond's own kernels as an engine. They need no files and no other process, so they suit a search for sites."""

from collections.abc import Sequence
from pathlib import Path

import shapely

from headpond.terrain import kernels
from headpond.terrain.dem.surface import Surface
from headpond.terrain.drainage.catchment import Catchment
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.engines.engine import DammedGround, Flood
from headpond.units import Array


class NumberedWatersheds:
    """The drainage's numbering already has every catchment."""

    def cells(self, catchment: Catchment, less: Sequence[Catchment] = ()) -> int:
        starts, ends = catchment.runs_outside(less)
        return int((ends - starts).sum())

    def outline(self, catchment: Catchment, drainage: Drainage) -> shapely.Geometry:
        return catchment.outline(drainage)


class Builtin:
    def delineate(self, drainage: Drainage, catchments: Sequence[Catchment], folder: Path) -> NumberedWatersheds:
        return NumberedWatersheds()

    def flood(self, ground: DammedGround) -> Flood:
        found = kernels.flood(ground.heights, ground.blocked, ground.toes, ground.seed, ground.bed_m, ground.top_m)
        return Flood(*found)

    def sample(self, surface: Surface, xy: Array) -> Array:
        return surface.ground(xy)
