"""Whether the layers that are laid over the DEM lie anywhere near it."""

from pathlib import Path

import numpy as np
import pyproj
import shapely

from headpond.config.base import VectorFile
from headpond.errors import InputError
from headpond.inputs.grids.dem import open_raster
from headpond.inputs.inventory import LayerInput
from headpond.inputs.vectors.axes import Axis
from headpond.inputs.vectors.features import TABLE_SUFFIXES, VECTOR_SUFFIXES, read_layer, reproject
from headpond.notices import Notice
from headpond.units import Array

_NEAR_KM = 10  # A judgement: a layer that comes this close was made for the region, and just has nothing on the DEM.

Bounds = tuple[float, float, float, float]


def is_raster(layer: LayerInput) -> bool:
    return isinstance(layer.source, Path) and layer.source.suffix.lower() not in VECTOR_SUFFIXES + TABLE_SUFFIXES


def _shapes(layer: LayerInput) -> tuple[Array, str]:
    source = layer.source
    if isinstance(source, Path) and is_raster(layer):
        with open_raster(source) as dataset:
            if dataset.crs is None:
                raise InputError(source, "it states no CRS", "Assign one in QGIS, and export it again.")
            return np.array([shapely.box(*dataset.bounds)]), dataset.crs.to_wkt()
    found = read_layer(
        source if isinstance(source, VectorFile) else VectorFile(file=source),
        layer.kinds,
        usual_name=layer.key.rpartition(".")[2],
    )
    return np.array(found.geometries, dtype=object), found.crs


def _distance_km(shapes: Array, own_crs: str, bounds: Bounds, crs: str) -> float:
    """The DEM is taken to the layer's CRS, as the world will not go into the DEM's."""
    corners = pyproj.Transformer.from_crs(crs, own_crs, always_xy=True).transform_bounds(*bounds)
    shapes = shapes[~shapely.is_missing(shapes) & ~shapely.is_empty(shapes)]
    if not len(shapes) or not np.isfinite(corners).all():
        return np.inf
    boxes = [shapely.box(*corners)]
    if pyproj.CRS(own_crs).is_geographic:  # Longitudes may run to 360, and the DEM may cross 180.
        west, south, east, north = corners
        boxes = [shapely.box(west + turn, south, east + 360 * (east < west) + turn, north) for turn in (-360, 0, 360)]
    gaps = np.concatenate([shapely.shortest_line(shapes, box) for box in boxes])
    ends = shapely.get_coordinates(gaps[np.argmin(shapely.length(gaps))])
    lon, lat = pyproj.Transformer.from_crs(own_crs, "EPSG:4326", always_xy=True).transform(*ends.T)
    return float(np.nan_to_num(pyproj.Geod(ellps="WGS84").line_length(lon, lat) / 1000, nan=np.inf, posinf=np.inf))


def survey_layer(layer: LayerInput, dem: tuple[Bounds, str] | None) -> tuple[str, list[Notice]]:
    """A line on what it holds, and a notice if it is far from the DEM's bounds."""
    shapes, own_crs = _shapes(layer)
    name = layer.path.name
    line = f"{name}: " + ("a raster" if is_raster(layer) else f"{len(shapes):,} features")
    if dem is None or (km := _distance_km(shapes, own_crs, *dem)) <= _NEAR_KM:
        return line, []
    where = f"{km:,.0f} km" if np.isfinite(km) else "far"
    text = f"{name} lies {where} from the DEM, so {layer.key} has no effect. Check its CRS and its coordinates."
    return line, [Notice("layer_elsewhere", text)]


def layers_elsewhere(layers: list[LayerInput], bounds: Bounds, crs: str) -> list[Notice]:
    return [notice for layer in layers for notice in survey_layer(layer, (bounds, crs))[1]]


def axes_elsewhere(axes: list[Axis], bounds: Bounds, crs: str) -> list[Notice]:
    """For `check`. A run finds each axis's own status."""
    shapes = reproject(np.array([axis.geometry for axis in axes], dtype=object), axes[0].crs, crs)
    text = "It lies outside the DEM. Check its CRS and its coordinates."
    is_off = ~shapely.intersects(shapes, shapely.box(*bounds)) & (shapely.get_num_coordinates(shapes) > 0)
    return [Notice("off_dem", text, site=axis.name) for axis, off in zip(axes, is_off, strict=True) if off]
