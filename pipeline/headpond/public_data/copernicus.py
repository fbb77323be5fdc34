"""The Copernicus DEM, in tiles of 1°. The sea has none, and nor, at 30 m, have a few countries."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
from rasterio import Affine
from rasterio.errors import RasterioError, WindowError
from rasterio.windows import Window

from headpond.public_data.clips import Box, open_tile, require_tile, window_of, write_clip
from headpond.public_data.downloads import AbsentError, Downloads, ServiceError, Wanted

_USUAL_BYTES = {30: 45_000_000, 90: 5_600_000}


def credit(resolution_m: int) -> str:
    """In the words that its licence asks for."""
    return (
        f"Produced using Copernicus WorldDEM-{resolution_m} © DLR e.V. 2010-2014 and © Airbus Defence and Space GmbH "
        "2014-2018 provided under COPERNICUS by the European Union and ESA; all rights reserved. The organisations in "
        "charge of the Copernicus programme by law or by delegation do not incur any liability for any use of the "
        f"Copernicus WorldDEM-{resolution_m}."
    )


def _corner(tile: Box) -> str:
    """Such as `N47_00_E009_00`."""
    return f"{'NS'[tile.south < 0]}{abs(tile.south):02.0f}_00_{'EW'[tile.west < 0]}{abs(tile.west):03.0f}_00"


def _wanted(tile: Box, resolution_m: int) -> Wanted:
    name = f"Copernicus_DSM_COG_{resolution_m // 3}_{_corner(tile)}_DEM"
    url = f"https://copernicus-dem-{resolution_m}m.s3.amazonaws.com/{name}/{name}.tif"
    return Wanted(url, f"{name}.tif", _USUAL_BYTES[resolution_m], partial(require_tile, tile=tile))


def _listed_tiles(path: Path) -> str:
    text = path.read_text(encoding="ascii")
    if not text.lstrip().startswith("Copernicus_DSM"):
        raise ValueError("it lists no tiles")
    return text


_LIST = Wanted("https://copernicus-dem-90m.s3.amazonaws.com/tileList.txt", "tileList.txt", 1_200_000, _listed_tiles)


@dataclass
class Dem:
    downloads: Downloads
    resolution_m: int
    found: dict[Box, Wanted | None] = field(default_factory=dict)  # None for the sea.

    def _is_sea(self, tile: Box, absent: AbsentError) -> bool:
        """The 90 m DEM has all the land. Its list decides, or else a plain 404: a 403 may be a firewall's."""
        with suppress(ServiceError):
            return _corner(tile) not in _listed_tiles(self.downloads.get(_LIST))
        return absent.status == 404

    def _find(self, tile: Box) -> Wanted | None:
        if self.resolution_m == 30:
            with suppress(AbsentError):
                self.downloads.get(wanted := _wanted(tile, 30))
                return wanted
            self.downloads.announce("The DEM at 90 m", [_wanted(tile, 90)])
        try:
            self.downloads.get(wanted := _wanted(tile, 90))
        except AbsentError as absent:
            if self._is_sea(tile, absent):
                return None
            raise ServiceError(f"{absent}, which is not known to be sea") from None
        if self.resolution_m == 30:
            self.downloads.say(f"The tile {_corner(tile)} is not published at 30 m, so the one at 90 m stands in.")
        return wanted

    def _clip(self, wanted: Wanted, box: Box, path: Path) -> bool:
        """Whether the tile has any of the box. Its cells lie half a cell off the whole degrees."""
        try:
            with open_tile(self.downloads.get(wanted)) as dataset:
                window = window_of(dataset.transform, box).intersection(Window(0, 0, dataset.width, dataset.height))
                heights_m = dataset.read(1, window=window)
                write_clip(path, heights_m, dataset.window_transform(window), nodata=dataset.nodata)
        except WindowError:
            return False
        except RasterioError as error:
            self.downloads.forget(wanted)
            raise ServiceError(f"{wanted.name} is damaged ({error})") from None
        return True

    def clips(self, box: Box, folder: Path) -> list[Path]:
        """A file for each tile's part of the box."""
        tiles = box.tiles(1)
        self.downloads.announce("The DEM", [_wanted(tile, self.resolution_m) for tile in tiles])
        for tile in (tile for tile in tiles if tile not in self.found):
            self.found[tile] = self._find(tile)
        paths = {tile: folder / f"dem_{_corner(tile).replace('_00', '').replace('_', '')}.tif" for tile in tiles}
        land = [tile for tile in tiles if (wanted := self.found[tile]) and self._clip(wanted, box, paths[tile])]
        seas = [tile for tile in tiles if self.found[tile] is None] if land else []
        for tile in seas:
            with open_tile(paths[land[0]]) as ashore:
                window = window_of(ashore.transform, box.within(tile))
                transform = ashore.transform * Affine.translation(window.col_off, window.row_off)
            write_clip(paths[tile], np.zeros((window.height, window.width), dtype="float32"), transform)
        return [paths[tile] for tile in land + seas]

    def resolutions_m(self, box: Box) -> set[int]:
        return {30 if "COG_10" in wanted.name else 90 for tile in box.tiles(1) if (wanted := self.found[tile])}
