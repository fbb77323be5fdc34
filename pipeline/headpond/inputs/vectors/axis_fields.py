"""What each field of an axis is: a site option, the user's own note, or something that Headpond wrote."""

import difflib
import re
from functools import cache

from headpond.config.sites import Site, SiteOptions
from headpond.inputs.vectors.fields import SEARCH_FIELDS, SITE_COLUMNS, SIZE_FIELDS, SUGGESTED_HEIGHT
from headpond.inputs.vectors.layer import Fields
from headpond.names import clean

_SHAPEFILE_NAME_LENGTH = 10  # The dBASE format cuts a field's name to this.
_ALIASES = {"max_height": "max_height_m"}
_NEARLY = 0.82  # Of difflib's likeness: a letter or two in a key's name.
# A suggested height outside these is not one that the search wrote.
_LEAST_SUGGESTED_M = 0.01
_MOST_SUGGESTED_M = 1000

# "dam_name", "nombre", "name_1"
_LOOKS_LIKE_A_NAME = re.compile(r"^(dam|site|axis|project)?_?(name|nom|nombre|nome)(_?(dam|site|\d))?$")
_RENAMED_BY_SHAPEFILE = re.compile(r"(?P<start>.{8})_\d")  # "max_heig_1"
_UNIT_SUFFIX = re.compile(r"_(m|mw|mcm|km2|m3s|ha)$")  # The end of "max_height_m".


def _in_shapefile(name: str) -> str:
    """The key of a field once a shapefile has cut its name: `min_height_m` becomes `min_height`."""
    return name[:_SHAPEFILE_NAME_LENGTH].rstrip("_")


@cache
def _option_name(field: str) -> str | None:
    """The site option that a field sets, if any."""
    if field in SiteOptions.model_fields:
        return field
    cut_to_it = [name for name in SiteOptions.model_fields if _in_shapefile(name) == field]
    if len(cut_to_it) == 1:
        return cut_to_it[0]
    return _ALIASES.get(field)


def typed_options(fields: Fields) -> dict[str, object]:
    """The site options among the fields, not yet validated. Words are put in lower case, so `RCC` is `rcc`."""
    options = {}
    for field, value in fields.items():
        if option := _option_name(field):
            options[option] = value.strip().casefold() if isinstance(value, str) else value
    return options


def suggested_height_m(fields: Fields) -> float | None:
    """The height for which the search for sites drew the axis, if it did."""
    value = fields.get(SUGGESTED_HEIGHT, fields.get(_in_shapefile(SUGGESTED_HEIGHT)))
    if isinstance(value, int | float) and _LEAST_SUGGESTED_M < value <= _MOST_SUGGESTED_M:
        return float(value)
    return None


def own_attributes(fields: Fields, headings: dict[str, str]) -> dict[str, object]:
    """The user's own fields, under their headings as typed.

    What Headpond wrote in the layer is left out, as it is stale once the axis has moved.
    """
    not_own = {"name", "site_id", "fid", "wkt"}
    if suggested_height_m(fields):  # The layer is from the search for sites.
        not_own |= set(SEARCH_FIELDS)
    if "limited_by" in fields:  # The layer is from a run's results.
        not_own |= {*SITE_COLUMNS, *SIZE_FIELDS, "role"}
    not_own |= {_in_shapefile(name) for name in not_own}
    own: dict[str, object] = {}
    for field, value in fields.items():
        if not field or field in not_own or _option_name(field) or isinstance(value, bytes):
            continue
        own[headings.get(field, field)] = value if isinstance(value, bool | int | float) else clean(value)
    return own


def _is_written_by_headpond(field: str, layer_fields: set[str]) -> bool:
    if field in SITE_COLUMNS or field in SIZE_FIELDS:
        return True
    return field in SEARCH_FIELDS and SUGGESTED_HEIGHT in layer_fields


def _is_second_copy_of_option(field: str) -> bool:
    renamed = _RENAMED_BY_SHAPEFILE.fullmatch(field)
    return renamed is not None and any(name.startswith(renamed["start"]) for name in SiteOptions.model_fields)


def _nearest_option(field: str) -> str | None:
    """The option of which the field is a slight misspelling, with or without its unit."""
    option_by_spelling = {_UNIT_SUFFIX.sub("", name): name for name in SiteOptions.model_fields}
    option_by_spelling |= {name: name for name in SiteOptions.model_fields}
    nearest = difflib.get_close_matches(field, option_by_spelling, n=1, cutoff=_NEARLY)
    return option_by_spelling[nearest[0]] if nearest else None


def _mend(field: str, layer_fields: set[str]) -> str | None:
    """What to do about a field that is not read. Most are the user's own notes, and need nothing."""
    has_names = "name" in layer_fields or "site_id" in layer_fields
    if not has_names and _LOOKS_LIKE_A_NAME.search(field):
        return "To name the sites by it, call it `name`."
    if _is_written_by_headpond(field, layer_fields):
        return None
    if _is_second_copy_of_option(field):
        return "A shapefile gave it this name because it had the field already. Put the values in that one."
    if field in Site.model_fields:
        return "Set it under `sites` in the project file."
    option = _nearest_option(field)
    if option and option not in layer_fields:
        return f"Did you mean `{option}`?"
    return None


def mends_by_field(attributes: list[Fields]) -> dict[str, str]:
    """For each of a layer's fields that seems meant to set something but does not, how to mend it."""
    layer_fields: set[str] = set()
    for fields in attributes:
        layer_fields.update(fields)
    mends = {}
    for field in layer_fields:
        if _option_name(field):
            continue
        if mend := _mend(field, layer_fields):
            mends[field] = mend
    return mends
