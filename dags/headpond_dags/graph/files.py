"""The files on which the graph's shape depends: the DEM's tiles, the axes and other drawn lines."""

from pathlib import Path
from typing import TYPE_CHECKING

from headpond.config.base import VectorFile
from headpond.config.project import Project
from headpond.config.terrain import Axes, Terrain
from headpond.inputs.fingerprints import input_hash
from headpond_dags.engine.deferred import deferred_imports
from headpond_dags.engine.keys import Fingerprints, text_hash

with deferred_imports(__name__):
    from headpond.inputs.grids.dem import describe_tiles
    from headpond.inputs.vectors.axes import read_axes
    from headpond.inputs.vectors.link_lines import read_link_lines
    from headpond.inputs.vectors.waterways import with_waterways
    from headpond.terrain.dem.frame import lay_out_grid

if TYPE_CHECKING:
    from shapely import LineString

    from headpond.inputs.grids.dem import Tile
    from headpond.inputs.vectors.axes import Axis
    from headpond.terrain.dem.frame import GridLayout


class InputFiles:
    """Reads the tiles' headers and the axes once, and hashes each file once, however many scenarios share them."""

    def __init__(self) -> None:
        self.fingerprints = Fingerprints(input_hash)
        self._grids: dict[Terrain, tuple[list[Tile], GridLayout]] = {}
        self._axes: dict[tuple[Axes, VectorFile | None], list[Axis]] = {}

    def tiles(self, terrain: Terrain) -> tuple[list["Tile"], "GridLayout"]:
        if terrain not in self._grids:
            tiles = describe_tiles(terrain)
            self._grids[terrain] = tiles, lay_out_grid(tiles, terrain)
        return self._grids[terrain]

    def axes(self, config: Axes, waterways: VectorFile | None) -> list["Axis"]:
        assert config.file is not None
        if (config, waterways) not in self._axes:
            axes = self._axes[config, waterways] = with_waterways(read_axes(config), config, waterways)
            self.fingerprints.files[config.file] = text_hash(self.fingerprints.of(axes))
        return self._axes[config, waterways]

    def link_lines(self, project: Project) -> dict[str, "LineString"]:
        if project.link_lines:
            self.fingerprints.files[project.link_lines.file] = input_hash(project.link_lines.file)
        return read_link_lines(project.link_lines, project.axes, list(project.links))

    def paths(self) -> set[Path]:
        """Every file that has been read so far."""
        tiles = [tile for tiles, _ in self._grids.values() for tile in tiles]
        return {*self.fingerprints.files, *(file for tile in tiles for file in tile.files)}
