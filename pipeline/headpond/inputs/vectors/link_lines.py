"""The drawn courses of transfers."""

from collections.abc import Collection

import shapely

from headpond.config.base import VectorFile
from headpond.config.terrain import Axes
from headpond.errors import InputError
from headpond.inputs.vectors.features import read_layer
from headpond.inputs.vectors.waterways import DEGREES, beside_axes, one_line
from headpond.names import suggestion

LAYER = "links"


def read_link_lines(
    spec: VectorFile | None, axes: Axes | None, names: Collection[str]
) -> dict[str, shapely.LineString]:
    """In degrees, by the name of the link. A lone line needs no name if there is only one link."""
    if spec is None and axes is not None:
        spec = beside_axes(axes, LAYER)
    if spec is None:
        return {}
    layer = read_layer(spec, kinds=("LineString", "Curve"), usual_name=LAYER)
    given = layer.given_names()
    if given == [None] and len(names) == 1:
        given = [*names]
    lines = {}
    for number, (name, shape) in enumerate(zip(given, layer.in_crs(DEGREES), strict=True), 1):
        source = f"{spec.file}, line '{name or number}'"
        if name is None or name not in names:
            raise InputError(source, "no link has its name", f"Give it a field `name`. {suggestion(name or '', names)}")
        if name in lines:
            raise InputError(source, "that link has another line", "Keep one for each link.")
        lines[name] = one_line(shape, source, "from the intake to the outfall")
    return lines
