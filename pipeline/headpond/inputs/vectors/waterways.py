"""Drawn waterways, each matched to the axis that it starts from."""

from dataclasses import replace

import numpy as np
import shapely

from headpond.config.base import VectorFile
from headpond.config.terrain import Axes
from headpond.errors import InputError
from headpond.inputs.vectors.axes import Axis
from headpond.inputs.vectors.features import read_layer
from headpond.inputs.vectors.layer import Fields, reproject
from headpond.units import Array

LAYER = "waterways"
DEGREES = "EPSG:4326"
_NEAR_M = 300.0  # A judgement: how far from its axis an unnamed waterway may start.


def beside_axes(config: Axes, layer: str) -> VectorFile | None:
    """This layer of the axes' own GeoPackage, if there is one and it is not empty."""
    import pyogrio

    if config.file is None or config.file.suffix.lower() != ".gpkg":
        return None
    for name, geometry_type in pyogrio.list_layers(config.file):
        if not geometry_type or name.lower() != layer or name == config.layer:
            continue
        if pyogrio.read_info(config.file, layer=name, force_feature_count=True)["features"]:
            return VectorFile(file=config.file, layer=name, crs=config.crs)
    return None


def one_line(shape: shapely.Geometry | None, source: str, ends: str) -> shapely.LineString:
    if shape is not None and shape.geom_type in ("LineString", "MultiLineString"):
        line = shapely.line_merge(shape)
        if line.geom_type == "LineString" and not line.is_closed:
            return line
    raise InputError(source, "it is not one open line", f"Draw it in one piece, {ends}.")


def _distances_m(line: shapely.LineString, axes_in_degrees: list[shapely.Geometry | None]) -> Array:
    """Two rows, for the line's first and last point, and a column for each axis. A missing axis is infinitely far."""
    lon, lat = line.coords[0]
    local_crs = f"+proj=aeqd +lon_0={lon} +lat_0={lat} +datum=WGS84"  # In metres from the line's first point.
    points = shapely.get_coordinates(reproject(line, DEGREES, local_crs))
    ends = shapely.points(points[[0, -1]])
    axes = reproject(np.array(axes_in_degrees, dtype=object), DEGREES, local_crs)
    return np.nan_to_num(shapely.distance(ends[:, None], axes), nan=np.inf)


def _named_axis(waterway_name: str, fields: Fields, axis_names: list[str]) -> str | None:
    site_id = str(fields.get("site_id", "")).strip()
    for name in (site_id, waterway_name):
        if name in axis_names:
            return name
    return None


def _axis_at_an_end(distances_m: Array, axis_names: list[str], source: str) -> str:
    near = []
    for from_end_m in distances_m:
        if from_end_m.min() <= _NEAR_M:
            near.append(axis_names[int(np.argmin(from_end_m))])
    if len(set(near)) != 1:
        cause = f"it runs between {' and '.join(near)}" if near else "neither of its ends is at an axis"
        raise InputError(source, cause, "Give it the `name` of the axis whose water it takes.")
    return near[0]


def with_waterways(axes: list[Axis], config: Axes, spec: VectorFile | None) -> list[Axis]:
    """The axes, each with its waterway if it has one, turned to start at the axis.

    A line belongs to the axis that its `site_id` or `name` names, or else to the one at an end of it.
    """
    spec = spec or beside_axes(config, LAYER)
    if spec is None:
        return axes
    layer = read_layer(spec, kinds=("LineString", "Curve"), usual_name=LAYER)
    axis_names = [axis.name for axis in axes]
    axes_in_degrees = [axis.geometry and reproject(axis.geometry, axis.crs, DEGREES) for axis in axes]
    line_of_axis: dict[str, shapely.LineString] = {}
    for name, shape, fields in zip(layer.names("waterway"), layer.in_crs(DEGREES), layer.attributes, strict=True):
        source = f"{spec.file}, waterway '{name}'"
        line = one_line(shape, source, "from the axis to the powerhouse")
        distances_m = _distances_m(line, axes_in_degrees)
        axis_name = _named_axis(name, fields, axis_names)
        if axis_name is None:
            axis_name = _axis_at_an_end(distances_m, axis_names, source)
        if axis_name in line_of_axis:
            raise InputError(source, f"{axis_name} has another waterway", "Keep one for each axis.")
        from_first_m, from_last_m = distances_m[:, axis_names.index(axis_name)]
        line_of_axis[axis_name] = line if from_first_m <= from_last_m else line.reverse()
    return [replace(axis, waterway=line_of_axis.get(axis.name), waterway_editable=layer.editable) for axis in axes]
