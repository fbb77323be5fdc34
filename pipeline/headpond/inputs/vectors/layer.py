"""A layer of features as it is held in memory, whatever file it came from."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pyproj
import shapely

from headpond.names import as_key, clean, distinct

MAX_FEATURES = 1_000_000  # All are held in memory at once.
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
VECTOR_SUFFIXES = (".gpkg", ".shp", ".zip", ".geojson", ".json", ".kml", ".kmz", ".fgb", ".gml")

Fields = dict[str, object]
"""One feature's attributes, under lower-case keys, with blanks left out."""


@dataclass(frozen=True)
class Editable:
    """How QGIS opens a layer that it can edit where it lies. `kinds` are `Line` or `Point`."""

    layer: str | None
    crs: str
    kinds: tuple[str, ...]


@dataclass(frozen=True)
class Layer:
    """Each feature's 2D geometry, which is None if it has none, and its fields. `headings` are their keys as typed."""

    crs: str
    geometries: list[shapely.Geometry]
    attributes: list[Fields]
    headings: dict[str, str] = field(default_factory=dict)
    editable: Editable | None = None

    def given_names(self) -> list[str | None]:
        """From each feature's `name`, `site_id` or `id` field."""
        return [_given_name(fields) for fields in self.attributes]

    def names(self, prefix: str) -> list[str]:
        """A distinct name for each feature. If the third has none, it is called `PREFIX_3`."""
        return distinct([name or f"{prefix}_{number}" for number, name in enumerate(self.given_names(), 1)])

    def in_crs(self, crs: str) -> list[shapely.Geometry]:
        return list(reproject(np.array(self.geometries, dtype=object), self.crs, crs))


def _given_name(fields: Fields) -> str | None:
    for key in ("name", "site_id", "id"):
        if key in fields:
            name = fields[key]
            if isinstance(name, float) and name.is_integer():
                name = int(name)  # The id 7 is "7", and not "7.0".
            return clean(name)
    return None


def fields_of(headings: Iterable[object], values: Iterable[object]) -> Fields:
    fields: Fields = {}
    for heading, value in zip(headings, values, strict=True):
        if isinstance(value, np.generic):
            value = value.item()
        is_nan = value != value
        if value is None or is_nan or not clean(value):
            continue
        fields[as_key(heading)] = value
    return fields


def reproject(geometry: shapely.Geometry, source_crs: str, target_crs: str) -> shapely.Geometry:
    """One geometry, or an array of them, in another CRS."""
    if source_crs == target_crs:
        return geometry
    transformer = pyproj.Transformer.from_crs(source_crs, target_crs, always_xy=True)
    return shapely.transform(geometry, transformer.transform, interleaved=False)


def is_one_point(geometry: shapely.Geometry | None) -> bool:
    """A line of no length is one too, as a double click draws it."""
    return len(np.unique(shapely.get_coordinates(geometry), axis=0)) == 1


def could_be_degrees(geometries: list[shapely.Geometry]) -> bool:
    """Whether every x could be a longitude, and every y a latitude."""
    return bool((np.abs(shapely.get_coordinates(geometries)) <= (360, 90)).all())
