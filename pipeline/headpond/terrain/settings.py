"""The slices of the config that the terrain stages take. They import nothing heavy, as the graph is keyed on them."""

from dataclasses import dataclass, replace
from pathlib import Path

from headpond.config.base import VectorFile
from headpond.config.costs import Costs
from headpond.config.sites import Site
from headpond.config.terrain import Impacts, Sink, Suggest, Terrain

_WIDEST_SCREENED_M = 30.0
_QUICK_CELLS = 2_000_000  # A smaller DEM is searched as it is.


@dataclass(frozen=True)
class Routing:
    stream_cells: int = 100
    sea_level_m: float | None = 0.0
    conditioning: str = "carve"
    rivers: VectorFile | None = None
    keep_closed_basins: bool = False
    sinks: tuple[Sink, ...] = ()
    clipped_to_basin: bool = False

    @classmethod
    def of(cls, terrain: Terrain) -> "Routing":
        keep = terrain.closed_basins == "keep"
        return cls(
            terrain.stream_cells,
            terrain.sea_level_m,
            terrain.conditioning,
            terrain.rivers,
            keep,
            terrain.sinks,
            terrain.clipped_to_basin,
        )

    def on_wider_cells(self, times: float) -> "Routing":
        """Streams start at the same area, but no sooner than they do by default."""
        return replace(self, stream_cells=max(round(self.stream_cells / times**2), min(self.stream_cells, 100)))


def screening_factor(search: Suggest, cell_m: float, cells: int) -> int:
    """How many of the DEM's cells make one side of those on which sites are sought.

    Such a cell is no wider than 1.5 times the lowest dam, and a fortieth of the longest crest. These are judgements.
    """
    widest_m = min(1.5 * search.min_height_m, search.max_crest_m / 40, _WIDEST_SCREENED_M)
    return max(int(widest_m / cell_m), 1) if cells > _QUICK_CELLS else 1


@dataclass(frozen=True)
class DamShape:
    freeboard_m: float = 1.5
    crest_width_m: float = 10.0
    side_slope: float = 3.0

    @classmethod
    def of(cls, costs: Costs) -> "DamShape":
        return cls(costs.freeboard_m, costs.crest_width_m, costs.side_slope)


@dataclass(frozen=True)
class KnownDam:
    """What the project says of a dam that exists."""

    full_level_m: float | None = None
    full_storage_mcm: float | None = None
    height_m: float | None = None

    @classmethod
    def of(cls, site: Site) -> "KnownDam | None":
        if not site.existing or site.declared:
            return None
        height_m = site.max_height_m if "max_height_m" in site.model_fields_set else None
        return cls(site.full_level_m, site.full_storage_mcm, height_m)


@dataclass(frozen=True)
class ImpactLayers:
    land_cover: Path | None = None
    population: Path | None = None
    buildings: VectorFile | None = None
    roads: VectorFile | None = None
    protected: VectorFile | None = None

    @classmethod
    def of(cls, impacts: Impacts) -> "ImpactLayers":
        return cls(impacts.land_cover, impacts.population, impacts.buildings, impacts.roads, impacts.protected)
