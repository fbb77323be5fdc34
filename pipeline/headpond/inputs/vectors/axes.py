"""Dam axes, with the site options that their attributes set."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

import shapely

from headpond.config.base import TableFile, VectorFile
from headpond.config.load import validated
from headpond.config.project import Project
from headpond.config.sites import SiteOptions
from headpond.config.terrain import Axes
from headpond.errors import InputError
from headpond.inputs.vectors.axis_fields import mends_by_field, own_attributes, suggested_height_m, typed_options
from headpond.inputs.vectors.features import read_layer
from headpond.inputs.vectors.fields import DRAWN_AT
from headpond.inputs.vectors.layer import Editable, Fields, is_one_point, reproject
from headpond.names import in_words
from headpond.notices import Notice

MAX_AXES = 20_000  # More is likelier a river layer than dam axes.
_MOVED_DEGREES = 1e-4  # About 10 m: more than a change of CRS moves an end.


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

    @property
    def is_point(self) -> bool:
        return is_one_point(self.geometry)


def ends_in_degrees(line: shapely.Geometry, crs: str) -> shapely.MultiPoint:
    points = shapely.get_coordinates(reproject(line, crs, "EPSG:4326"))
    return shapely.MultiPoint(points[[0, -1]])


def _has_moved(line: shapely.Geometry | None, crs: str, fields: Fields) -> bool:
    """Whether an end is no longer where the search for sites put it."""
    drawn_ends = shapely.from_wkt(str(fields.get(DRAWN_AT, "")), on_invalid="ignore")
    if drawn_ends is None or line is None or line.is_empty:
        return False
    return bool(drawn_ends.hausdorff_distance(ends_in_degrees(line, crs)) > _MOVED_DEGREES)


def _options_and_suggested_height(
    line: shapely.Geometry | None, crs: str, fields: Fields, source: str
) -> tuple[dict[str, object], float | None]:
    """The options that the user has set, and the suggested height if it still applies.

    The search writes its height in both `suggested_height_m` and `max_height_m`. The second is the user's own limit
    only once it has been edited. The suggestion lapses once `max_height_m` is cleared or the axis has moved.
    """
    options = validated(SiteOptions, typed_options(fields), source).model_dump(exclude_unset=True)
    if "max_height_m" not in options:
        return options, None
    suggested_m = suggested_height_m(fields)
    if suggested_m is not None and math.isclose(options["max_height_m"], suggested_m, abs_tol=1e-3):
        del options["max_height_m"]
    if _has_moved(line, crs, fields):
        return options, None
    return options, suggested_m


def read_axes(config: Axes) -> list[Axis]:
    assert config.file is not None
    layer = read_layer(
        VectorFile(file=config.file, layer=config.layer, crs=config.crs),
        kinds=("LineString", "Curve", "Point"),
        table=TableFile(file=config.file, sheet=config.layer, encoding=config.encoding, decimal=config.decimal),
    )
    if len(layer.geometries) > MAX_AXES:
        raise InputError(config.file, f"it has over {MAX_AXES:,} axes", "Split the study, or check the layer.")
    mends = mends_by_field(layer.attributes)
    features = zip(layer.names("site"), layer.given_names(), layer.geometries, layer.attributes, strict=True)
    axes = []
    for name, given_name, geometry, fields in features:
        source = f"{config.file}, axis '{name}'"
        options, suggested_m = _options_and_suggested_height(geometry, layer.crs, fields, source)
        axis = Axis(
            name=name,
            geometry=geometry,
            crs=layer.crs,
            options=options,
            suggested_height_m=suggested_m,
            named_by_position=name != given_name,
            ignored=tuple((field, mends[field]) for field in fields if field in mends),
            attributes=own_attributes(fields, layer.headings),
            editable=layer.editable,
        )
        axes.append(axis)
    return axes


def _texts_in(value: object) -> set[str]:
    """Every text in nested lists and dicts, keys included."""
    if isinstance(value, str):
        return {value}
    if isinstance(value, dict):
        return _texts_in([*value.keys(), *value.values()])
    texts: set[str] = set()
    if isinstance(value, list | tuple):
        for item in value:
            texts |= _texts_in(item)
    return texts


def _ignored_field_notices(axes: Sequence[Axis], file_name: str) -> list[Notice]:
    mends: dict[str, str] = {}
    for axis in axes:
        mends.update(axis.ignored)
    return [
        Notice("field_ignored", f"{file_name}: its field '{field}' is not read. {mend}")
        for field, mend in mends.items()
    ]


def _unnamed_axis_notices(axes: Sequence[Axis], file_name: str, project: Project) -> list[Notice]:
    in_project = _texts_in(project.model_dump(exclude_unset=True, warnings=False))
    unsure = [axis.name for axis in axes if axis.named_by_position and axis.name in in_project]
    if len(axes) == 1 or not unsure:
        return []
    text = (
        f"The project refers to {in_words(unsure[:10])}, which {file_name} does not name. Such a name follows the "
        "line's place in the file, so it passes to another line when one is deleted. Check that it is the one "
        "that you mean, and give each axis its own `name`."
    )
    return [Notice("unnamed_axis", text)]


def axis_notices(axes: Sequence[Axis], file_name: str, project: Project) -> list[Notice]:
    """Notices of fields that are not read, and of names that the project relies on but the next edit could move."""
    return _ignored_field_notices(axes, file_name) + _unnamed_axis_notices(axes, file_name, project)
