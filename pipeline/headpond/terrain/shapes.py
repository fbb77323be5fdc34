"""The slices of the config that shape a site's table. They import nothing heavy, as the graph is keyed on them."""

from dataclasses import dataclass
from pathlib import Path

from headpond.config.base import VectorFile


@dataclass(frozen=True)
class DamShape:
    freeboard_m: float = 1.5
    crest_width_m: float = 10.0
    side_slope: float = 3.0


@dataclass(frozen=True)
class ImpactLayers:
    land_cover: Path | None = None
    population: Path | None = None
    buildings: VectorFile | None = None
    roads: VectorFile | None = None
    protected: VectorFile | None = None
