"""The access stage: how far each site is from the nearest road and from the grid."""

from dataclasses import dataclass

import numpy as np
import shapely

from headpond.config.base import VectorFile
from headpond.errors import InputError
from headpond.inputs.vectors.features import read_layer
from headpond.terrain.pools.tables import SiteTable
from headpond.terrain.siting.waterways import Diversion, dam_xy
from headpond.units import Array

_ROAD_WINDING, _LINE_WINDING = 1.3, 1.15  # Assumed: the length that is built ÷ the straight distance.
_FURTHEST_KM = 1000.0  # A layer that is further from a site is of another place, or in another CRS.


@dataclass(frozen=True)
class Access:
    """None where the project has no such layer."""

    road_km: float | None = None
    powerhouse_road_km: float | None = None  # From a road, or from the dam if that is nearer.
    line_km: float | None = None


class Surroundings:
    """The project's roads and power lines, in the grid's CRS."""

    def __init__(self, roads: VectorFile | None, power_lines: VectorFile | None, crs: str) -> None:
        self._files, self._shapes = {"roads": roads, "power_lines": power_lines}, {}
        for name, spec in self._files.items():
            if spec:
                shapes = np.array(read_layer(spec, ("LineString", "Point"), usual_name=name).in_crs(crs), dtype=object)
                self._shapes[name] = shapely.STRtree(shapes[np.isfinite(shapely.bounds(shapes)).all(axis=1)])

    def _km_to(self, name: str, xy: Array) -> float | None:
        if (spec := self._files[name]) is None:
            return None
        distances_m = self._shapes[name].query_nearest(shapely.Point(xy), return_distance=True)[1]
        if (km := float(distances_m.min(initial=np.inf)) / 1000) > _FURTHEST_KM:
            cause = f"none of its features is within {_FURTHEST_KM:,.0f} km of the sites"
            raise InputError(spec.file, cause, "Check its CRS, or give a layer of this basin.")
        return km

    def of(self, dam: Array, powerhouse: Array | None) -> Access:
        road_km, line_km = (
            self._km_to("roads", dam),
            self._km_to("power_lines", dam if powerhouse is None else powerhouse),
        )
        spur_km = None
        if powerhouse is not None and (nearest_km := self._km_to("roads", powerhouse)) is not None:
            spur_km = _ROAD_WINDING * min(nearest_km, float(np.hypot(*(powerhouse - dam))) / 1000)
        return Access(road_km and _ROAD_WINDING * road_km, spur_km, line_km and _LINE_WINDING * line_km)


def measure_access(
    tables: dict[str, SiteTable],
    diversions: dict[str, Diversion],
    roads: VectorFile | None,
    power_lines: VectorFile | None,
    crs: str,
) -> dict[str, Access]:
    surroundings, found = Surroundings(roads, power_lines, crs), {}
    for name, table in tables.items():
        if table.survey.section is not None:
            powerhouse = np.array(diversions[name].powerhouse_xy) if name in diversions else None
            found[name] = surroundings.of(dam_xy(table.survey), powerhouse)
    return found
