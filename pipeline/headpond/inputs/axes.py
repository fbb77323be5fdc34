"""Dam axes, with the site options that their attributes set."""

import math
from dataclasses import dataclass

import shapely

from headpond.config.base import TableFile, VectorFile
from headpond.config.load import validated
from headpond.config.sites import SiteOptions
from headpond.config.terrain import Axes
from headpond.errors import InputError
from headpond.inputs.vectors import read_layer

MAX_AXES = 20_000  # More is likelier a river layer than dam axes.
_SHAPEFILE_NAME_LENGTH = 10  # The dBASE format cuts a field's name to this.
_SUGGESTED = "suggested_height_m"
_ALIASES = {"max_height": "max_height_m"}


@dataclass(frozen=True)
class Axis:
    name: str
    geometry: shapely.Geometry
    crs: str
    options: dict[str, object]
    suggested_height_m: float | None = None  # For which the search for sites drew it.


def _option_name(field: str) -> str | None:
    if field in SiteOptions.model_fields:
        return field
    cut = [name for name in SiteOptions.model_fields if name[:_SHAPEFILE_NAME_LENGTH].rstrip("_") == field]
    return cut[0] if len(cut) == 1 else _ALIASES.get(field)


def _option_value(value: object) -> object:
    return value.strip().casefold() if isinstance(value, str) else value


def _suggested_height_m(fields: dict[str, object]) -> float | None:
    value = fields.get(_SUGGESTED, fields.get(_SUGGESTED[:_SHAPEFILE_NAME_LENGTH].rstrip("_")))
    return float(value) if isinstance(value, int | float) and 1e-2 < value <= 1000 else None


def read_axes(config: Axes) -> list[Axis]:
    assert config.file is not None
    layer = read_layer(
        VectorFile(file=config.file, layer=config.layer, crs=config.crs),
        ("LineString", "Curve", "Point"),
        TableFile(file=config.file, sheet=config.layer, encoding=config.encoding, decimal=config.decimal),
    )
    if len(layer.geometries) > MAX_AXES:
        raise InputError(config.file, f"it has over {MAX_AXES:,} axes", "Split the study, or check the layer.")
    axes = []
    for name, geometry, fields in zip(layer.names("site"), layer.geometries, layer.attributes, strict=True):
        given = {option: _option_value(value) for field, value in fields.items() if (option := _option_name(field))}
        options = validated(SiteOptions, given, f"{config.file}, axis '{name}'")
        chosen, suggested_m = options.model_dump(exclude_unset=True), _suggested_height_m(fields)
        # The search writes its height in both fields. It is a limit of the user's only once it is edited.
        if suggested_m is not None and math.isclose(chosen.get("max_height_m", 0), suggested_m, abs_tol=1e-3):
            del chosen["max_height_m"]
        axes.append(Axis(name, geometry, layer.crs, chosen, suggested_m))
    return axes
