"""Dam axes, with the site options that their attributes set."""

import dataclasses
import difflib
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import shapely

from headpond.config.base import TableFile, VectorFile
from headpond.config.load import validated
from headpond.config.project import Project
from headpond.config.sites import Site, SiteOptions
from headpond.config.terrain import Axes
from headpond.errors import InputError
from headpond.inputs.vectors.features import Editable, Layer, read_layer, reproject
from headpond.inputs.vectors.fields import DRAWN_AT, SEARCH_FIELDS, SITE_COLUMNS, SIZE_FIELDS, SUGGESTED_HEIGHT
from headpond.names import clean, in_words
from headpond.notices import Notice

MAX_AXES = 20_000  # More is likelier a river layer than dam axes.
_SHAPEFILE_NAME_LENGTH = 10  # The dBASE format cuts a field's name to this.
_MOVED_DEGREES = 1e-4  # About 10 m: more than a change of CRS moves an end.
_NEARLY = 0.82  # Of difflib's likeness: a letter or two in a key's name.
_ALIASES = {"max_height": "max_height_m"}


@dataclass(frozen=True)
class Axis:
    name: str
    geometry: shapely.Geometry
    crs: str
    options: dict[str, object]
    suggested_height_m: float | None = None  # For which the search for sites drew it.
    named_by_position: bool = dataclasses.field(default=False, kw_only=True)
    # Fields that seem meant to set something, each with its mend.
    ignored: tuple[tuple[str, str], ...] = dataclasses.field(default=(), kw_only=True)
    # In degrees of WGS 84, from the axis to its powerhouse.
    waterway: shapely.LineString | None = dataclasses.field(default=None, kw_only=True)
    # The user's own fields, which Headpond only carries through.
    attributes: dict[str, object] = dataclasses.field(default_factory=dict, kw_only=True)
    editable: Editable | None = dataclasses.field(default=None, kw_only=True)
    waterway_editable: Editable | None = dataclasses.field(default=None, kw_only=True)


def _option_name(field: str) -> str | None:
    if field in SiteOptions.model_fields:
        return field
    cut = [name for name in SiteOptions.model_fields if name[:_SHAPEFILE_NAME_LENGTH].rstrip("_") == field]
    return cut[0] if len(cut) == 1 else _ALIASES.get(field)


def _option_value(value: object) -> object:
    return value.strip().casefold() if isinstance(value, str) else value


def _suggested_height_m(fields: dict[str, object]) -> float | None:
    value = fields.get(SUGGESTED_HEIGHT, fields.get(SUGGESTED_HEIGHT[:_SHAPEFILE_NAME_LENGTH].rstrip("_")))
    return float(value) if isinstance(value, int | float) and 1e-2 < value <= 1000 else None


def ends_in_degrees(line: shapely.Geometry, crs: str) -> shapely.MultiPoint:
    return shapely.MultiPoint(shapely.get_coordinates(reproject(line, crs, "EPSG:4326"))[[0, -1]])


def _has_moved(line: shapely.Geometry | None, crs: str, fields: dict[str, object]) -> bool:
    drawn = shapely.from_wkt(str(fields.get(DRAWN_AT, "")), on_invalid="ignore")
    if drawn is None or line is None or line.is_empty:
        return False
    return bool(drawn.hausdorff_distance(ends_in_degrees(line, crs)) > _MOVED_DEGREES)


def _mend(field: str, fields: set[str]) -> str | None:
    """For a field that is not read. Most are the user's own notes, and need none."""
    if not fields & {"name", "site_id"} and re.search(
        r"^(dam|site|axis|project)?_?(name|nom|nombre|nome)(_?(dam|site|\d))?$", field
    ):
        return "To name the sites by it, call it `name`."
    if field in (*SITE_COLUMNS, *SIZE_FIELDS) or (field in SEARCH_FIELDS and SUGGESTED_HEIGHT in fields):
        return None  # Headpond writes these in its own layers of axes.
    if re.fullmatch(r".{8}_\d", field) and any(name.startswith(field[:8]) for name in SiteOptions.model_fields):
        return "A shapefile gave it this name because it had the field already. Put the values in that one."
    if field in Site.model_fields:
        return "Set it under `sites` in the project file."
    stems = {re.sub(r"_(m|mw|mcm|km2|m3s|ha)$", "", name): name for name in SiteOptions.model_fields}
    stems |= {name: name for name in SiteOptions.model_fields}
    near = difflib.get_close_matches(field, stems, n=1, cutoff=_NEARLY)
    return f"Did you mean `{stems[near[0]]}`?" if near and stems[near[0]] not in fields else None


def _texts_in(values: object) -> set[str]:
    if isinstance(values, dict | list | tuple):
        items = [*values, *values.values()] if isinstance(values, dict) else values
        return {text for item in items for text in _texts_in(item)}
    return {values} if isinstance(values, str) else set()


def axis_notices(axes: Sequence[Axis], file_name: str, project: Project) -> list[Notice]:
    """Of fields that are not read, and of names that the project relies on but the next edit could move."""
    mends = dict(pair for axis in axes for pair in axis.ignored)
    notices = [Notice("field_ignored", f"{file_name}: its field '{name}' is not read. {mends[name]}") for name in mends]
    used = _texts_in(project.model_dump(exclude_unset=True, warnings=False))
    if len(axes) > 1 and (unsure := [axis.name for axis in axes if axis.named_by_position and axis.name in used]):
        text = (
            f"The project refers to {in_words(unsure[:10])}, which {file_name} does not name. Such a name follows the "
            "line's place in the file, so it passes to another line when one is deleted. Check that it is the one "
            "that you mean, and give each axis its own `name`."
        )
        notices.append(Notice("unnamed_axis", text))
    return notices


def _own_attributes(fields: dict[str, object], layer: Layer) -> dict[str, object]:
    """What Headpond wrote in the layer is left out, as it is stale once the axis has moved."""
    stale = {"name", "site_id", "fid", "wkt", *(SEARCH_FIELDS if _suggested_height_m(fields) else ())}
    stale |= {*SITE_COLUMNS, *SIZE_FIELDS, "role"} if "limited_by" in fields else set()
    stale |= {name[:_SHAPEFILE_NAME_LENGTH].rstrip("_") for name in stale}
    own = {key: value for key, value in fields.items() if key and key not in stale and not _option_name(key)}
    return {
        layer.headings.get(key, key): value if isinstance(value, bool | int | float) else clean(value)
        for key, value in own.items()
        if not isinstance(value, bytes)
    }


def read_axes(config: Axes) -> list[Axis]:
    assert config.file is not None
    layer = read_layer(
        VectorFile(file=config.file, layer=config.layer, crs=config.crs),
        ("LineString", "Curve", "Point"),
        TableFile(file=config.file, sheet=config.layer, encoding=config.encoding, decimal=config.decimal),
    )
    if len(layer.geometries) > MAX_AXES:
        raise InputError(config.file, f"it has over {MAX_AXES:,} axes", "Split the study, or check the layer.")
    axes, every_field = [], {field for fields in layer.attributes for field in fields}
    mends = {field: mend for field in every_field if not _option_name(field) and (mend := _mend(field, every_field))}
    rows = zip(layer.names("site"), layer.given_names(), layer.geometries, layer.attributes, strict=True)
    for name, given_name, geometry, fields in rows:
        given = {option: _option_value(value) for field, value in fields.items() if (option := _option_name(field))}
        options = validated(SiteOptions, given, f"{config.file}, axis '{name}'")
        chosen, suggested_m = options.model_dump(exclude_unset=True), _suggested_height_m(fields)
        # The search writes its height in both fields. It is a limit of the user's only once it is edited, and none
        # at all once it is cleared or the axis has moved.
        is_lifted = "max_height_m" not in chosen or _has_moved(geometry, layer.crs, fields)
        if suggested_m is not None and math.isclose(chosen.get("max_height_m", 0), suggested_m, abs_tol=1e-3):
            del chosen["max_height_m"]
        axis = Axis(
            name,
            geometry,
            layer.crs,
            chosen,
            None if is_lifted else suggested_m,
            named_by_position=name != given_name,
            ignored=tuple((field, mends[field]) for field in fields if field in mends),
            attributes=_own_attributes(fields, layer),
            editable=layer.editable,
        )
        axes.append(axis)
    return axes
