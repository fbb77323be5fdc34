"""What a pool floods at each level: land by class, people, buildings and roads, and where it meets a protected area."""

from pathlib import Path

import numpy as np
import pyproj
import shapely
from rasterio import features
from rasterio.windows import Window

from headpond.config.base import VectorFile
from headpond.errors import InputError
from headpond.inputs.grids.dem import open_raster
from headpond.inputs.grids.sampling import NO_CLASS, sample_classes
from headpond.inputs.vectors.features import TABLE_SUFFIXES, VECTOR_SUFFIXES, read_layer
from headpond.terrain.pools.pool import Limit, Pool
from headpond.units import Array

LAND_PREFIX = "land_class_"


def _below(levels_m: Array, joins_m: Array, amounts: Array | float) -> Array:
    first_wet = np.searchsorted(levels_m, joins_m, side="right")
    return np.cumsum(np.bincount(first_wet, np.broadcast_to(amounts, joins_m.shape), len(levels_m) + 1))[:-1]


def shapes_in(spec: VectorFile, kind: str, crs: str) -> Array:
    shapes = np.array(read_layer(spec, (kind,)).in_crs(crs), dtype=object)
    return np.asarray(shapes[~shapely.is_missing(shapes) & ~shapely.is_empty(shapes)])


def first_touch(pool: Pool, shapes: Array) -> Limit | None:
    """The level at which the pool first enters any of the shapes."""
    wet = np.isfinite(pool.joins_m)
    frame, cells = pool.window(wet)
    near = shapes[shapely.intersects(shapes, shapely.box(*frame.bounds))]
    if not len(near):
        return None
    inside = features.rasterize(near, frame.shape, transform=frame.transform, all_touched=True)[cells] > 0
    if not inside.any():
        return None
    first = np.flatnonzero(wet)[inside][np.argmin(pool.joins_m[wet][inside])]
    return Limit(
        float(pool.joins_m[first]), "protected_area", tuple(pool.frame.centres(pool.rows[first], pool.cols[first]))
    )


def _people_per_m2(path: Path, xy: Array, crs: str) -> Array:
    with open_raster(path) as dataset:
        if dataset.crs is None:
            raise InputError(path, "it states no CRS", "Assign one in QGIS, and export it again.")
        project = pyproj.Transformer.from_crs(crs, dataset.crs.to_wkt(), always_xy=True).transform
        cells = np.column_stack(~dataset.transform * project(*xy.T))
        steps = np.column_stack(~dataset.transform * project(*(xy[0] + np.eye(2)).T)) - cells[0]
        cols, rows = np.floor(cells).astype(int).T
        if min(rows.min(), cols.min()) < 0 or rows.max() >= dataset.height or cols.max() >= dataset.width:
            raise InputError(path, "it does not cover every pool", "Use a raster that does: no data is not no people.")
        window = Window.from_slices((rows.min(), rows.max() + 1), (cols.min(), cols.max() + 1))
        counts = dataset.read(1, window=window, masked=True).astype(float).filled(0)
    return np.asarray(np.fmax(counts[rows - rows.min(), cols - cols.min()], 0) * abs(np.linalg.det(steps)))


def _people(pool: Pool, levels_m: Array, path: Path, centres: Array) -> Array:
    if path.suffix.lower() not in VECTOR_SUFFIXES + TABLE_SUFFIXES:
        density = _people_per_m2(path, centres, pool.frame.crs)
        return _below(levels_m, pool.joins_m, density * pool.share * pool.frame.cell_m**2)
    layer, flooded = read_layer(VectorFile(file=path), ("Point", "Polygon")), np.zeros(len(levels_m))
    reach = shapely.box(*centres.min(axis=0), *centres.max(axis=0)).buffer(pool.frame.cell_m)
    for number, (shape, fields) in enumerate(zip(layer.in_crs(pool.frame.crs), layer.attributes, strict=True), 1):
        try:
            people = float(str(fields.get("people", fields.get("population", ""))))
        except ValueError:
            raise InputError(path, f"feature {number} has no number of people", "Give each a `people` field.") from None
        if shape is None or not shape.intersects(reach):
            continue
        if shape.area > pool.frame.cell_m**2:
            inside = shapely.contains_xy(shape, *centres.T) * pool.share * pool.frame.cell_m**2
            flooded += _below(levels_m, pool.joins_m, inside * people / max(shape.area, inside.sum()))
        else:
            flooded += _below(levels_m, pool.joins_at(shapely.get_coordinates(shape.point_on_surface())), people)
    return flooded


def flooded_by_level(
    pool: Pool,
    levels_m: Array,
    land_cover: Path | None,
    population: Path | None,
    buildings: VectorFile | None,
    roads: VectorFile | None,
) -> dict[str, Array]:
    """A column for each layer that is given."""
    frame, columns = pool.frame, {}
    centres = frame.centres(pool.rows, pool.cols)
    if land_cover:
        codes = sample_classes(land_cover, centres, frame.crs)
        for code in np.setdiff1d(codes, [NO_CLASS]):
            columns[f"{LAND_PREFIX}{code}_km2"] = _below(
                levels_m, pool.joins_m, (codes == code) * pool.share * frame.cell_km2
            )
    if population:
        columns["people"] = _people(pool, levels_m, population, centres)
    if buildings:
        points = shapely.get_coordinates(shapely.point_on_surface(shapes_in(buildings, "Polygon", frame.crs)))
        columns["buildings"] = _below(levels_m, pool.joins_at(points), 1.0)
    if roads:
        reach = (*(centres.min(axis=0) - frame.cell_m), *(centres.max(axis=0) + frame.cell_m))
        lines = shapely.get_parts(shapely.clip_by_rect(shapes_in(roads, "LineString", frame.crs), *reach))
        xy, line = shapely.get_coordinates(shapely.segmentize(lines, frame.cell_m / 4), return_index=True)
        length_km = np.hypot(*np.diff(xy, axis=0).T) * (np.diff(line) == 0) / 1000
        columns["road_km"] = _below(levels_m, pool.joins_at((xy[1:] + xy[:-1]) / 2), length_km)
    return columns
