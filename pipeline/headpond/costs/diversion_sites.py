"""A quick cost of energy at many points on the rivers, which says where a weir and a powerhouse are worth a study."""

import numpy as np

from headpond.config.costs import Costs
from headpond.costs.dam import weir_works
from headpond.costs.items import by_law
from headpond.costs.plant import station_dollars
from headpond.costs.turbines import MW_PER_M3S_M, USUAL_EFFICIENCY
from headpond.costs.waterway import bore_m, buried_per_m
from headpond.hydrology.floods.design import estimated_flood
from headpond.terrain.pools.patch import Landscape
from headpond.units import Array

# These only choose what is studied in full.
_LENGTHS, _SHORTEST_SHARE, _LOSS_SHARE, _DESIGN_FLOW = 10, 0.06, 0.04, 1.2
_DOUBT_PER_CELL_M = 0.05  # Taken off each fall, or the best site would be the DEM's worst error.


def _weir_costs(km2: Array, costs: Costs) -> Array:
    areas_km2 = np.geomspace(km2.min(), km2.max() * 1.001, 12)
    floods = [estimated_flood(area_km2, costs.spillway_flood) for area_km2 in areas_km2.tolist()]
    sums = [np.sum([np.sum(i.cost) for i in weir_works(np.array([3.0]), flood, None, costs)[0]]) for flood in floods]
    return np.asarray(np.interp(km2, areas_km2, sums) + costs.assumed_road_km * costs.road_per_km / 1e6)


def _plant_costs(flow_m3s: Array, head_m: Array, fall_m: Array, length_m: Array, costs: Costs) -> Array:
    mw, bore = USUAL_EFFICIENCY * MW_PER_M3S_M * flow_m3s * head_m, bore_m(flow_m3s, _LOSS_SHARE * head_m / length_m)
    per_m = np.minimum(buried_per_m(bore, fall_m / 2, costs), by_law(costs.tunnel_per_m, np.pi / 2 * bore**2 + 12))
    line = costs.assumed_line_km * by_law(costs.line_per_km, mw)
    station = costs.scales.others * sum(station_dollars(mw, head_m, False)) + by_law(costs.intake, flow_m3s)
    return np.asarray((length_m * per_m + line) / 1e6 + (by_law(costs.plant, mw) if costs.plant else station))


def screen_falls(
    land: Landscape,
    intakes: Array,
    m3s_per_km2: float,
    longest_m: float,
    costs: Costs,
    dams: tuple[Array, Array] | None = None,
) -> tuple[Array, Array]:
    """For each intake and each of a few distances down its river: the point there, and the capital for each MW.

    Points are those of the long profile. `dams` has each intake's depth and cost; by default it is a weir.
    """
    points, drainage, cell_m = land.rivers.points, land.drainage, land.grid.frame.cell_m
    km2 = drainage.count.ravel()[drainage.streams[intakes]] * drainage.frame.cell_km2
    depth_m, dam_cost = dams or (np.zeros(len(intakes)), _weir_costs(km2, costs))
    rows, cols, below, level_m = (np.array(points[name]) for name in ("row", "col", "below", "tailwater_m"))
    flow_m3s, ends, along_m = _DESIGN_FLOW * m3s_per_km2 * km2, intakes.copy(), np.zeros(len(intakes))
    outfalls, per_mw = [], []
    for limit_m in np.geomspace(_SHORTEST_SHARE * longest_m, longest_m, _LENGTHS):
        while True:
            step_m = cell_m * np.hypot(rows[below[ends]] - rows[ends], cols[below[ends]] - cols[ends])
            moves = (below[ends] >= 0) & ~points["at_edge"][below[ends]] & (along_m + step_m <= limit_m)
            if not moves.any():
                break
            ends, along_m = np.where(moves, below[ends], ends), along_m + step_m * moves
        fall_m = np.nan_to_num(points["bed_m"][intakes] - level_m[ends]) - _DOUBT_PER_CELL_M * cell_m
        head_m = np.maximum((depth_m + fall_m) * (1 - _LOSS_SHARE), 1.0)
        capital = dam_cost + _plant_costs(flow_m3s, head_m, np.maximum(fall_m, 0), np.maximum(along_m, 1.0), costs)
        outfalls.append(ends)
        per_mw.append(np.where(fall_m > 1, capital / (flow_m3s * head_m * MW_PER_M3S_M), np.inf))
    return np.column_stack(outfalls), np.column_stack(per_mw)
