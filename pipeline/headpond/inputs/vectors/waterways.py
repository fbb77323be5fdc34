"""Drawn waterways, each matched to the axis that it starts from."""

from dataclasses import replace

import numpy as np
import shapely

from headpond.config.base import VectorFile
from headpond.config.terrain import Axes
from headpond.errors import InputError
from headpond.inputs.vectors.axes import Axis
from headpond.inputs.vectors.features import read_layer, reproject

LAYER, DEGREES = "waterways", "EPSG:4326"
_NEAR_M = 300.0  # A judgement: how far from its axis an unnamed waterway may start.


def _beside_axes(config: Axes) -> VectorFile | None:
    import pyogrio

    if config.file is None or config.file.suffix.lower() != ".gpkg":
        return None
    for name, geometry in pyogrio.list_layers(config.file):
        is_other = geometry and name.lower() == LAYER and name != config.layer
        if is_other and pyogrio.read_info(config.file, layer=name, force_feature_count=True)["features"]:
            return VectorFile(file=config.file, layer=name, crs=config.crs)
    return None


def _one_line(shape: shapely.Geometry | None, source: str) -> shapely.LineString:
    is_lines = shape is not None and shape.geom_type.endswith("LineString")
    line = shapely.line_merge(shape) if is_lines else None
    if line is None or line.geom_type != "LineString" or line.is_closed:
        raise InputError(source, "it is not one open line", "Draw it in one piece, from the axis to the powerhouse.")
    return line


def _distances_m(line: shapely.LineString, axes_in_degrees: list[shapely.Geometry | None]) -> np.ndarray:
    """From each of its two ends to each axis."""
    local = "+proj=aeqd +lon_0={} +lat_0={} +datum=WGS84".format(*line.coords[0])
    ends = shapely.points(shapely.get_coordinates(reproject(line, DEGREES, local))[[0, -1]])
    axes = reproject(np.array(axes_in_degrees, dtype=object), DEGREES, local)
    return np.nan_to_num(shapely.distance(ends[:, None], axes), nan=np.inf)


def with_waterways(axes: list[Axis], config: Axes, spec: VectorFile | None) -> list[Axis]:
    """A line belongs to the axis that its `name` or `site_id` names, or else to the one at an end of it."""
    if (spec := spec or _beside_axes(config)) is None:
        return axes
    layer, names = read_layer(spec, ("LineString", "Curve"), usual_name=LAYER), [axis.name for axis in axes]
    placed = [axis.geometry and reproject(axis.geometry, axis.crs, DEGREES) for axis in axes]
    lines: dict[str, shapely.LineString] = {}
    for label, shape, fields in zip(layer.names("waterway"), layer.in_crs(DEGREES), layer.attributes, strict=True):
        source = f"{spec.file}, waterway '{label}'"
        line = _one_line(shape, source)
        distances_m = _distances_m(line, placed)
        name = next((n for n in (str(fields.get("site_id", "")).strip(), label) if n in names), None)
        if name is None:
            near = [names[int(np.argmin(own))] for own in distances_m if own.min() <= _NEAR_M]
            if len(set(near)) != 1:
                cause = f"it runs between {' and '.join(near)}" if near else "neither of its ends is at an axis"
                raise InputError(source, cause, "Give it the `name` of the axis whose water it takes.")
            name = near[0]
        if name in lines:
            raise InputError(source, f"{name} has another waterway", "Keep one for each axis.")
        first_m, last_m = distances_m[:, names.index(name)]
        lines[name] = line if first_m <= last_m else line.reverse()
    return [replace(axis, waterway=lines.get(axis.name), waterway_editable=layer.editable) for axis in axes]
