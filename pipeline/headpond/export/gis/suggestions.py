"""Suggested axes and their waterways, as a GeoPackage that `run` takes and QGIS edits."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
import shapely

from headpond.export.gis.geopackage import write_layer
from headpond.inputs.vectors import waterways
from headpond.inputs.vectors.axes import Axis, ends_in_degrees
from headpond.inputs.vectors.features import reproject
from headpond.inputs.vectors.fields import DRAWN_AT
from headpond.notices import Notice
from headpond.terrain.siting.suggest import Suggestion


@dataclass(frozen=True)
class SuggestedAxis(Axis):
    figures: dict[str, object] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()


def write_suggestions(found: list[Suggestion], crs: str, folder: Path) -> list[SuggestedAxis]:
    axes, rows, lines, file = [], [], [], folder / "suggested_axes.gpkg"
    for rank, site in enumerate(found, 1):
        name, in_degrees = (
            f"site_{rank:0{len(str(len(found)))}}",
            site.waterway and reproject(site.waterway, crs, waterways.DEGREES),
        )
        axes.append(
            SuggestedAxis(name, site.line, crs, {}, site.height_m, site.figures, site.notices, waterway=in_degrees)
        )
        ends = shapely.to_wkt(ends_in_degrees(site.line, crs), rounding_precision=6)
        rows.append({"name": name, "rank": rank} | site.figures | {DRAWN_AT: ends, "geometry": site.line})
        lines += [{"name": name, "geometry": site.waterway}] if site.waterway else []
    write_layer(file, "axes", pd.DataFrame(rows), crs, "LineString")
    if lines:
        write_layer(file, waterways.LAYER, pd.DataFrame(lines), crs, "LineString")
    return axes
