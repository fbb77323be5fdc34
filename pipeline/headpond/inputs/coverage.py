"""Whether the layers that are laid over the DEM lie anywhere near it."""

from pathlib import Path

import numpy as np
import pyproj
import shapely

from headpond.config.base import VectorFile
from headpond.errors import InputError
from headpond.inputs.grids.dem import open_raster
from headpond.inputs.inventory import LayerInput, last_part
from headpond.inputs.vectors.axes import Axis
from headpond.inputs.vectors.features import TABLE_SUFFIXES, VECTOR_SUFFIXES, read_layer, reproject
from headpond.notices import Notice
from headpond.units import Array

_NEAR_KM = 10  # A judgement: a layer that comes this close was made for the region, and just has nothing on the DEM.

Bounds = tuple[float, float, float, float]
"""West, south, east and north."""


def is_raster(layer: LayerInput) -> bool:
    return isinstance(layer.source, Path) and layer.source.suffix.lower() not in VECTOR_SUFFIXES + TABLE_SUFFIXES


def _shapes(layer: LayerInput) -> tuple[Array, str]:
    """A layer's features, or a raster's outline, and their CRS."""
    if is_raster(layer):
        with open_raster(layer.path) as dataset:
            if dataset.crs is None:
                raise InputError(layer.path, "it states no CRS", "Assign one in QGIS, and export it again.")
            return np.array([shapely.box(*dataset.bounds)]), dataset.crs.to_wkt()
    spec = layer.source if isinstance(layer.source, VectorFile) else VectorFile(file=layer.source)
    found = read_layer(spec, layer.kinds, usual_name=last_part(layer.key))
    return np.array(found.geometries, dtype=object), found.crs


def _boxes(bounds: Bounds, crs: str) -> list[shapely.Polygon]:
    """The bounds as a box. In degrees it is repeated a turn to either side, as longitudes may run from 0 to 360."""
    if not pyproj.CRS(crs).is_geographic:
        return [shapely.box(*bounds)]
    west, south, east, north = bounds
    if east < west:  # It crosses 180°.
        east += 360
    return [shapely.box(west + turn, south, east + turn, north) for turn in (-360, 0, 360)]


def _length_km(line: shapely.LineString, crs: str) -> float:
    """On the ellipsoid. It is infinite for a line that is not on the Earth."""
    x, y = shapely.get_coordinates(line).T
    lon, lat = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(x, y)
    length_m = pyproj.Geod(ellps="WGS84").line_length(lon, lat)
    return float(length_m / 1000) if np.isfinite(length_m) else np.inf


def _distance_km(shapes: Array, layer_crs: str, dem_bounds: Bounds, dem_crs: str) -> float:
    """From the DEM to the nearest shape. The DEM is taken to the layer's CRS, as the world may not fit the DEM's."""
    bounds = pyproj.Transformer.from_crs(dem_crs, layer_crs, always_xy=True).transform_bounds(*dem_bounds)
    shapes = shapes[~shapely.is_missing(shapes) & ~shapely.is_empty(shapes)]
    if not len(shapes) or not np.isfinite(bounds).all():
        return np.inf
    lines_to_dem = np.concatenate([shapely.shortest_line(shapes, box) for box in _boxes(bounds, layer_crs)])
    shortest = lines_to_dem[np.argmin(shapely.length(lines_to_dem))]
    return _length_km(shortest, layer_crs)


def survey_layer(layer: LayerInput, dem: tuple[Bounds, str] | None) -> tuple[str, list[Notice]]:
    """A line on what the layer holds, and a notice if it is far from `dem`, which is the DEM's bounds and CRS."""
    shapes, layer_crs = _shapes(layer)
    name = layer.path.name
    summary = f"{name}: a raster" if is_raster(layer) else f"{name}: {len(shapes):,} features"
    if dem is None:
        return summary, []
    distance_km = _distance_km(shapes, layer_crs, *dem)
    if distance_km <= _NEAR_KM:
        return summary, []
    how_far = f"{distance_km:,.0f} km" if np.isfinite(distance_km) else "far"
    text = f"{name} lies {how_far} from the DEM, so {layer.key} has no effect. Check its CRS and its coordinates."
    return summary, [Notice("layer_elsewhere", text)]


def layers_elsewhere(layers: list[LayerInput], bounds: Bounds, crs: str) -> list[Notice]:
    notices = []
    for layer in layers:
        _, layer_notices = survey_layer(layer, (bounds, crs))
        notices += layer_notices
    return notices


def axes_elsewhere(axes: list[Axis], bounds: Bounds, crs: str) -> list[Notice]:
    """A notice for each axis that is outside the DEM's bounds. It is for `check`: a run finds each axis's status."""
    shapes = reproject(np.array([axis.geometry for axis in axes], dtype=object), axes[0].crs, crs)
    text = "It lies outside the DEM. Check its CRS and its coordinates."
    is_off = ~shapely.intersects(shapes, shapely.box(*bounds)) & (shapely.get_num_coordinates(shapes) > 0)
    return [Notice("off_dem", text, site=axis.name) for axis, off in zip(axes, is_off, strict=True) if off]
