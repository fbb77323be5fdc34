"""Land cover from ESA WorldCover, and people from GHS-POP, each as one raster over the study."""

import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import shapely
from rasterio import Affine
from rasterio.errors import RasterioError
from rasterio.merge import merge

from headpond.public_data.clips import Box, open_tile, require_tile, window_of, write_clip
from headpond.public_data.downloads import AbsentError, Downloads, ServiceError, Wanted

LAND_CLASSES = {
    **{10: "trees", 20: "shrubs", 30: "grass", 40: "crops", 50: "built-up", 60: "bare", 70: "snow and ice"},
    **{80: "water", 90: "wetland", 95: "mangroves", 100: "moss and lichen"},
}
_GHS_WEST, _GHS_NORTH = -180.007917, 89.099583  # Its grid does not start at round degrees.
_GHS_NAME = "GHS_POP_E2020_GLOBE_R2023A_4326_3ss"
_MOST_CELLS = 200_000_000  # Bounds the memory. A larger study gets its land cover on wider cells.


@dataclass(frozen=True)
class Cover:
    credit: str
    tiles: Callable[[Box], dict[Box, Wanted]]
    raster_in: Callable[[Path], str]
    are_classes: bool


def _worldcover_tiles(box: Box) -> dict[Box, Wanted]:
    tiles = {}
    for tile in box.tiles(3):
        corner = f"{'NS'[tile.south < 0]}{abs(tile.south):02.0f}{'EW'[tile.west < 0]}{abs(tile.west):03.0f}"
        name = f"ESA_WorldCover_10m_2021_v200_{corner}_Map.tif"
        url = f"https://esa-worldcover.s3.eu-central-1.amazonaws.com/v200/2021/map/{name}"
        tiles[tile] = Wanted(url, name, 90_000_000, partial(require_tile, tile=tile))
    return tiles


def _tif_in(archive: Path) -> str:
    with zipfile.ZipFile(archive) as packed:
        names = [name for name in packed.namelist() if name.lower().endswith(".tif")]
    if len(names) != 1:
        raise ValueError("it does not hold one GeoTIFF")
    return f"/vsizip/{{{archive}}}/{names[0]}"


def _require_packed_tile(archive: Path, tile: Box) -> None:
    with zipfile.ZipFile(archive) as packed:
        if packed.testzip():
            raise ValueError("its checksum is wrong")
    require_tile(_tif_in(archive), tile)


def _population_tiles(box: Box) -> dict[Box, Wanted]:
    tiles = {}
    for tile in box.tiles(10, _GHS_WEST, _GHS_NORTH):
        row, col = round((_GHS_NORTH - tile.north) / 10) + 1, round((tile.west - _GHS_WEST) / 10) + 1
        name = f"{_GHS_NAME}_V1_0_R{row}_C{col}.zip"
        folder = f"https://jeodpp.jrc.ec.europa.eu/ftp/jrc-opendata/GHSL/GHS_POP_GLOBE_R2023A/{_GHS_NAME}/V1-0/tiles"
        tiles[tile] = Wanted(f"{folder}/{name}", name, 150_000_000, partial(_require_packed_tile, tile=tile))
    return tiles


LAND = Cover(
    "© ESA WorldCover project 2021 / Contains modified Copernicus Sentinel data (2021) processed by ESA WorldCover "
    "consortium. Zanaga et al. (2022), doi:10.5281/zenodo.7254221, CC BY 4.0.",
    _worldcover_tiles,
    str,
    are_classes=True,
)
PEOPLE = Cover(
    "GHS-POP R2023A, for 2020, from the European Commission's Joint Research Centre. Schiavina et al. (2023), "
    "doi:10.2905/2FF68A52-5B5B-4A22-8F40-C41DA8332CFE, CC BY 4.0.",
    _population_tiles,
    _tif_in,
    are_classes=False,
)


def write_cover(cover: Cover, box: Box, catchments: shapely.Geometry, downloads: Downloads, path: Path) -> None:
    """The open sea has no tiles. One that is absent over the catchments is a fault, as they are land."""
    rasters = {}
    for tile, wanted in cover.tiles(box).items():
        try:
            rasters[wanted] = cover.raster_in(downloads.get(wanted))
        except AbsentError:
            if catchments.intersects(shapely.box(*tile)):
                raise
    try:
        with open_tile(next(iter(rasters.values()))) as first:
            window, cells = window_of(first.transform, box), first.transform
        step = int(np.ceil(np.sqrt(window.width * window.height / _MOST_CELLS))) if cover.are_classes else 1
        corner = cells * Affine.translation(window.col_off, window.row_off)
        (west, north), (east, south) = corner * (0, 0), corner * (window.width, window.height)
        kind = "uint8" if cover.are_classes else "float32"
        size = step * cells.a, -step * cells.e
        values, transform = merge(list(rasters.values()), (west, south, east, north), size, nodata=0, dtype=kind)
    except RasterioError as error:
        for wanted in rasters:
            downloads.forget(wanted)
        raise ServiceError(f"a tile is damaged ({error})") from None
    write_clip(path, np.fmax(values[0], 0), transform, nodata=0 if cover.are_classes else None)
