"""Project files of earlier formats, brought up to the current one as they are read."""

from typing import Any

from headpond.notices import Notice

FORMAT_VERSION = 2
Values = dict[str, Any]
"""A project as it was typed. Its types are unknown until it is validated."""


def _is_format_1(values: Values) -> bool:
    """A file with no version is from before there were two."""
    try:
        return float(values.get("format_version", 1)) == 1
    except (TypeError, ValueError):
        return False  # Validation says what is wrong with it.


def from_format_1(values: Values) -> tuple[Values, list[str]]:
    """The project with format 1's defaults spelt out, and what the current ones would change in it."""
    values, changes = values | {"format_version": 1}, []
    terrain = values.get("terrain")
    if isinstance(terrain, dict) and "restore_valleys" not in terrain:
        values["terrain"] = terrain | {"restore_valleys": False}
        changes.append("correct for DEM cells of over 15 m, which make dams look too cheap and pools too small")
    hydrology = values.get("hydrology")
    dry_years = (hydrology.get("dry_years") or {}) if isinstance(hydrology, dict) else None
    if isinstance(dry_years, dict) and "size_works" not in dry_years:
        values["hydrology"] = values["hydrology"] | {"dry_years": dry_years | {"size_works": False}}
        changes.append("size the works against dry years, and give what they earn without foresight as the headline")
    return values, changes


def migrated(values: Values) -> tuple[Values, list[Notice]]:
    """The values that give the project's own answers in the current format, and a notice if it would have others."""
    if not _is_format_1(values):
        return values, []
    values, changes = from_format_1(values)
    text = (
        f"This project is in format 1. With format_version: {FORMAT_VERSION}, Headpond would {', and '.join(changes)}."
    )
    return values, [Notice("old_format", text)] if changes else []
