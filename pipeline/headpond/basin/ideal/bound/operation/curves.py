"""A reservoir's head and area against its storage. The head is given as k, the GWh that an mcm makes."""

from typing import NamedTuple

import numpy as np

from headpond.basin.ideal.bound.operation.records import Box, SiteInputs, record
from headpond.compiling import arithmetic, innermost
from headpond.units import Array

INTERVALS = 64  # Of a CurveTable. More would only tighten the bound a little.
_POINT = record("gwh_per_mcm", "area_km2")


class Curves(NamedTuple):
    """The curves at rising storages. An error is the most that the true curve leaves its chord to the next storage."""

    storage_mcm: Array
    gwh_per_mcm: Array
    area_km2: Array
    gwh_per_mcm_error: Array
    area_error_km2: Array


class CurveTable(NamedTuple):
    """The curves at even intervals, over the storages that a box of designs can hold. It is read without a search."""

    low_mcm: float
    interval_mcm: float
    points: Array  # The last is there twice, so that a full pool has a next point too.


@arithmetic
def tabulate(curves: Curves, box: Box, site: SiteInputs) -> CurveTable:
    low_mcm = box.low_floor_mcm if site.cyclic else min(box.low_floor_mcm, site.start_mcm)
    interval_mcm = max(box.large_mcm - low_mcm, 1e-12) / INTERVALS
    storages, yields, areas = curves.storage_mcm, curves.gwh_per_mcm, curves.area_km2
    points = np.empty(INTERVALS + 2, _POINT)
    row = 0
    for point in range(INTERVALS + 2):
        mcm = low_mcm + interval_mcm * min(point, INTERVALS)
        while row < len(storages) - 2 and storages[row + 1] < mcm:
            row += 1
        share = min((mcm - storages[row]) / (storages[row + 1] - storages[row]), 1.0)
        points[point].gwh_per_mcm = yields[row] + share * (yields[row + 1] - yields[row])
        points[point].area_km2 = areas[row] + share * (areas[row + 1] - areas[row])
    return CurveTable(low_mcm=low_mcm, interval_mcm=interval_mcm, points=points)


@innermost
def drawdown(table: CurveTable, evaporation_m: float, first_mcm: float, last_mcm: float) -> tuple[float, float]:
    """The mcm that a step draws from storage, first − last − evaporation·A(S̄), and k(S̄) in GWh an mcm."""
    place = min(max(((first_mcm + last_mcm) / 2 - table.low_mcm) / table.interval_mcm, 0.0), INTERVALS)
    row = int(place)
    share = place - row
    below, above = table.points[row], table.points[row + 1]
    area_km2 = below.area_km2 + share * (above.area_km2 - below.area_km2)
    gwh_per_mcm = below.gwh_per_mcm + share * (above.gwh_per_mcm - below.gwh_per_mcm)
    return first_mcm - last_mcm - evaporation_m * area_km2, gwh_per_mcm


@innermost
def interpolate(storages_mcm: Array, values: Array, mcm: float) -> float:
    """Linear between the storages. Above the last it is flat, and below the first it runs straight on."""
    cell = 0
    while cell < len(storages_mcm) - 2 and storages_mcm[cell + 1] < mcm:
        cell += 1
    share = (mcm - storages_mcm[cell]) / max(storages_mcm[cell + 1] - storages_mcm[cell], 1e-300)
    return values[cell] + min(share, 1.0) * (values[cell + 1] - values[cell])
