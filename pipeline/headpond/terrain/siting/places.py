"""The places stage: each gauge, town or intake on its river."""

import numpy as np
import shapely

from headpond.config.base import VectorFile
from headpond.config.load import validated
from headpond.config.sites import SiteOptions
from headpond.config.terrain import Place
from headpond.errors import InputError
from headpond.inputs.vectors.axis_fields import typed_options
from headpond.inputs.vectors.features import read_layer, reproject
from headpond.inputs.vectors.layer import Fields
from headpond.terrain.drainage.points import Located, locate
from headpond.terrain.drainage.routing import Drainage
from headpond.units import Array


def _located(source: str, point: shapely.Point, drainage: Drainage, stated_km2: float | None) -> Located:
    if (found := locate(np.array(point.coords[0][:2]), drainage, stated_km2)) is None:
        cause = "it is off the DEM, or no stream is near it"
        raise InputError(source, cause, "Check its coordinates, or move it onto the river.")
    return found


def _stated_km2(fields: Fields, source: str) -> float | None:
    """The field is an axis's. `catchment_km2` would not do, as a run's own layer of places has the DEM's area in it."""
    stated = {"true_catchment_km2": typed_options(fields).get("true_catchment_km2")}
    return validated(SiteOptions, stated, source).true_catchment_km2


def locate_places(drainage: Drainage, places: dict[str, Place], file: VectorFile | None) -> dict[str, Located]:
    """The project's own come before the file's of the same name."""
    crs, found = drainage.frame.crs, {}
    for name, place in places.items():
        point = reproject(shapely.Point(place.lon, place.lat), "EPSG:4326", crs)
        found[name] = _located(f"places.{name}", point, drainage, place.catchment_km2)
    if file:
        layer = read_layer(file, ("Point",))
        for name, shape, fields in zip(layer.names("place"), layer.in_crs(crs), layer.attributes, strict=True):
            if shapely.get_num_coordinates(shape) != 1:
                raise InputError(file.file, f"place '{name}' is not one point", "Mark each place with one point.")
            if name not in found:
                source = f"{file.file}, place '{name}'"
                found[name] = _located(source, shape.centroid, drainage, _stated_km2(fields, source))
    return found


def places_xy(places: dict[str, Located], drainage: Drainage) -> dict[str, Array]:
    """Each as it was given, and on its river."""
    return {name: np.array([own.given_xy, drainage.frame.centres(*own.cell)]) for name, own in places.items()}
