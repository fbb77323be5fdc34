"""The three measurements that an engine makes. All else is the same whichever makes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Protocol

import shapely

from headpond.terrain.dem.surface import Surface
from headpond.terrain.drainage.catchment import Catchment
from headpond.terrain.drainage.routing import Drainage
from headpond.units import Array


@dataclass(frozen=True)
class DammedGround:
    """A window of the repaired ground, with a dam across it. Cells are given by their flat indices.

    blocked: for each cell, a bit for each direction in which the dam parts it from its neighbour.
    toes: whether each cell is at the dam's downstream foot.
    seed: the river's cell at the dam's upstream foot.
    bed_m, top_m: the levels between which the water rises.
    """

    heights: Array
    blocked: Array
    toes: Array
    seed: int
    bed_m: float
    top_m: float


class Flood(NamedTuple):
    """The water rises until it reaches the top, a toe, a void or the window's rim. kernels.py numbers those reasons.

    joins_m: the level at which each cell joins the pool. It is infinite, or at least the last level, for the others.
    last: the cell at which the water stopped.
    sill: the highest cell on its way there.
    """

    joins_m: Array
    reason: int
    last: int
    sill: int


class Watersheds(Protocol):
    """The catchments that were delineated together."""

    def cells(self, catchment: Catchment, less: Sequence[Catchment] = ()) -> int:
        """How many it has, leaving out those that lie in some others."""

    def outline(self, catchment: Catchment, drainage: Drainage) -> shapely.Geometry:
        """Its polygon."""


class Engine(Protocol):
    def delineate(self, drainage: Drainage, catchments: Sequence[Catchment], folder: Path) -> Watersheds:
        """All that drains to each one's outlets. The `folder` is for files that the result needs."""

    def flood(self, ground: DammedGround) -> Flood:
        """Raises a pool from the seed."""

    def sample(self, surface: Surface, xy: Array) -> Array:
        """The ground's heights at points, as `Surface.ground` defines them."""
