"""Suggested axes, as a GeoPackage that `run` takes and QGIS edits."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from headpond.config.sites import Costs
from headpond.config.terrain import Suggest
from headpond.export.geopackage import write_layer
from headpond.inputs.axes import Axis
from headpond.notices import Notice
from headpond.terrain.drainage import Drainage
from headpond.terrain.grid import Grid
from headpond.terrain.long_profile import LongProfile
from headpond.terrain.suggest import suggest_sites


@dataclass(frozen=True)
class SuggestedAxis(Axis):
    figures: dict[str, object] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()


def suggest_axes(
    grid: Grid,
    drainage: Drainage,
    rivers: LongProfile,
    config: Suggest,
    costs: Costs,
    clipped_to_basin: bool,
    folder: Path,
) -> list[SuggestedAxis]:
    found = suggest_sites(grid, drainage, rivers, config, costs, clipped_to_basin)
    axes = [
        SuggestedAxis(
            f"site_{rank:0{len(str(len(found)))}}",
            site.line,
            grid.frame.crs,
            {},
            site.height_m,
            site.figures,
            site.notices,
        )
        for rank, site in enumerate(found, 1)
    ]
    rows = [
        {"name": axis.name, "rank": rank} | axis.figures | {"geometry": axis.geometry}
        for rank, axis in enumerate(axes, 1)
    ]
    write_layer(folder / "suggested_axes.gpkg", "axes", pd.DataFrame(rows), grid.frame.crs, "LineString")
    return axes
