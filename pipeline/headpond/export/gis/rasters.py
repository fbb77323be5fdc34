"""The depth rasters and the hillshade, as Cloud Optimized GeoTIFFs with their styles, and each pool's outlines."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import rasterio
import shapely

from headpond.export.gis import styles
from headpond.terrain.dem.frame import Frame
from headpond.units import Array

if TYPE_CHECKING:
    from headpond.terrain.dem.grid import Grid
    from headpond.terrain.pools.survey import Survey
    from headpond.terrain.pools.tables import SiteTable

HILLSHADE = "terrain/hillshade.tif"
_NODATA = -9999.0
_LARGEST_SHADE = 4000  # Cells on a side: more than a screen shows.
_OUTLINE_STEPS_M = (1, 2, 5, 10, 20, 50, 100)
_MOST_OUTLINES = 10  # Of one pool: few enough to step through in QGIS.


@dataclass(frozen=True)
class PoolMap:
    """A reservoir at the level that is mapped, if there is one, and the pool's outline at regular heights."""

    outlines: dict[float, shapely.Geometry]
    level_m: float | None = None
    shoreline: shapely.Geometry | None = None
    volume_mcm: float = 0.0
    depth_file: str | None = None
    deepest_m: float = 0.0


def _write(path: Path, frame: Frame, values: Array, nodata: float, title: str, style: styles.Style) -> None:
    path.parent.mkdir()
    profile = {"height": frame.shape[0], "width": frame.shape[1], "count": 1, "dtype": values.dtype, "nodata": nodata}
    # In memory first, as GDAL may not report a failed write, and would leave half a raster.
    with rasterio.MemoryFile() as memory:
        profile |= {"crs": frame.crs, "transform": frame.transform, "compress": "deflate", "resampling": "nearest"}
        with memory.open(driver="COG", **profile) as dataset:
            dataset.write(values, 1)
            dataset.descriptions = [title]
        path.write_bytes(memory.read())
    path.with_suffix(".qml").write_text(styles.as_qml(style), encoding="utf-8")


def map_pool(
    name: str,
    survey: "Survey",
    table: "SiteTable",
    levels: dict[str, tuple[float, float | None]],
    stem: str,
    folder: Path,
) -> PoolMap:
    """`levels` are each site's highest, and the one to map. Heights are from the table's bed, even under a lake."""
    if survey.pool is None or name not in levels:
        return PoolMap({})
    (top_m, level_m), bed_m = levels[name], table.bed_m
    pool, height_m = survey.pool, top_m - bed_m
    step = next(step for step in _OUTLINE_STEPS_M if height_m / step <= _MOST_OUTLINES)
    outlines = {float(height): pool.shoreline(bed_m + height) for height in np.arange(step, height_m + 1e-6, step)}
    if level_m is None:
        return PoolMap(outlines)
    # The full level of an existing dam, whose table was `completed`, can be that of the DEM's lake, and cover no cell.
    drawn_m = level_m
    if table.completed and survey.lake and survey.lake.at_dam:
        drawn_m = max(level_m, survey.lake.joins_m + 0.01)
    if not (pool.joins_m < drawn_m).any():
        return PoolMap(outlines)
    frame, depth = pool.depth(drawn_m)
    file, deepest_m = f"inundation/{stem}.tif", float(np.nanmax(depth))
    _write(folder / file, frame, np.nan_to_num(depth, nan=_NODATA), _NODATA, "Depth (m)", styles.depth(deepest_m))
    volume_mcm = float(pool.area_and_volume(np.array([level_m]))[1][0]) / 1e6
    return PoolMap(outlines, level_m, pool.shoreline(drawn_m), volume_mcm, file, deepest_m)


def write_hillshade(grid: "Grid", folder: Path) -> Path:
    """Lit from the north-west, 45° high."""
    stride = -(-max(grid.frame.shape) // _LARGEST_SHADE)
    frame = grid.frame.coarser(stride)
    south, east = np.gradient(np.array(grid.heights[::stride, ::stride]), np.float32(frame.cell_m))
    light = (0.707 + 0.5 * east + 0.5 * south) / np.sqrt(1 + east**2 + south**2)
    shade = np.nan_to_num(np.clip(255 * light, 1, 255)).astype("uint8")
    _write(folder / HILLSHADE, frame, shade, 0, "Hillshade", styles.hillshade())
    return folder / HILLSHADE


def as_multipolygon(shape: shapely.Geometry) -> shapely.MultiPolygon:
    return shapely.MultiPolygon(
        [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.geom_type == "Polygon"]
    )
