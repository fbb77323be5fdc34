"""The public data that a project can include, and which of its own keys take their place."""

from typing import NamedTuple

from headpond.config.migrate import Values

INCLUDED, FOLDER = "public_data.yaml", "public_data"
CATCHMENTS = f"{FOLDER}/catchments.geojson"


class Part(NamedTuple):
    title: str  # Its name under `credits`.
    section: str
    keys: tuple[str, ...]  # The data's own, and then those that hold only for that data.
    rivals: tuple[str, ...] = ()  # Other ways to give the same thing.


PARTS = {
    "dem": Part("Elevation", "terrain", ("dem", "mixed_tiles")),
    "weather": Part("Weather", "hydrology", ("weather",), ("soil", "runoff_grid", "monthly_shares")),
    "land": Part("Land cover", "impacts", ("land_cover", "land_classes")),
    "people": Part("People", "impacts", ("population",)),
}


def _is_given(part: Part, own: Values) -> bool:
    """A null switches a part off. Settings for the weather, such as a gradient, leave it in place."""
    section = own.get(part.section)
    if not isinstance(section, dict):
        return False
    value = section.get(part.keys[0], {})
    only_adjusts = isinstance(value, dict) and not ("file" in value or {"precipitation", "temperature"} <= value.keys())
    return not only_adjusts or any(section.get(rival) is not None for rival in part.rivals)


def parts_not_given(own: Values) -> list[str]:
    """`own` is the project file alone."""
    return [name for name, part in PARTS.items() if not _is_given(part, own)]


def without_replaced(included: Values, own: Values) -> Values:
    """Credited data that the project replaces takes its settings and its credit with it."""
    included = {name: dict(value) if isinstance(value, dict) else value for name, value in included.items()}
    credits = included.get("credits")
    for part in PARTS.values():
        section = included.get(part.section)
        if isinstance(credits, dict) and isinstance(section, dict) and part.title in credits and _is_given(part, own):
            del credits[part.title]
            included[part.section] = {name: value for name, value in section.items() if name not in part.keys}
    return {name: value for name, value in included.items() if value != {}}
