"""Runoff from climate grids: read directly, or from a monthly soil-water balance in the manner of STREAM.

STREAM is described by Aerts et al. (1999), and was applied to the Pangani by Kiptala et al. (2018).
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from headpond.config.hydrology import ClimateGrid, Cover, Soil
from headpond.errors import InputError
from headpond.hydrology.river import accumulate
from headpond.hydrology.runoff.points import catchment_points
from headpond.inputs.grids.climate import Sampled, sample_depths
from headpond.inputs.grids.months import yearly_total
from headpond.inputs.grids.sampling import NO_CLASS, sample_classes
from headpond.inputs.inventory import GridInput
from headpond.inputs.readings import Reading, grid_reading
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.siting.network import Network
from headpond.units import Array

_SPIN_UP_YEARS = 30  # Many times the recession of any groundwater store that a monthly balance can show.


@dataclass(frozen=True)
class SoilBalance:
    """Millimetres by month and unit of land. `stored_mm` has one more row: soil and groundwater at each boundary."""

    runoff_mm: Array
    evaporated_mm: Array
    stored_mm: Array


def balance_soil(
    rain_mm: Array, demand_mm: Array, covers: list[Cover], stress_below: float, recession_months: float
) -> SoilBalance:
    """Interception, then a soil store that transpires and overflows, then a linear groundwater store."""
    capacity, factor, leaves, quick = np.array(
        [(cover.soil_mm, cover.crop_factor, cover.interception_mm, cover.quick_share) for cover in covers]
    ).T
    soil, ground, drained = capacity / 2, np.zeros(len(covers)), 1 - np.exp(-1 / recession_months)
    rows = []
    # The first year is repeated until the stores forget how they started.
    for month in [*range(12)] * _SPIN_UP_YEARS + [*range(len(rain_mm))]:
        before, demand = soil + ground, demand_mm[month] * factor
        intercepted = np.minimum(np.minimum(rain_mm[month], leaves), demand)
        soil = soil + rain_mm[month] - intercepted
        transpired = np.minimum(
            (demand - intercepted) * np.minimum(soil / np.maximum(stress_below * capacity, 1e-9), 1), soil
        )
        overflow = np.maximum(soil - transpired - capacity, 0)
        soil = soil - transpired - overflow
        ground = ground + (1 - quick) * overflow
        baseflow, ground = ground * drained, ground * (1 - drained)
        rows.append((quick * overflow + baseflow, intercepted + transpired, before))
    runoff, evaporated, stored = np.array(rows[-len(rain_mm) :]).swapaxes(0, 1)
    return SoilBalance(runoff, evaporated, np.vstack([stored, soil + ground]))


@dataclass(frozen=True)
class GriddedRunoff:
    """Each node's local runoff depth in mm, by month, and with a soil balance its yearly green and blue water."""

    depth_mm: pd.DataFrame
    dated: bool
    readings: tuple[Reading, ...] = ()
    yearly: pd.DataFrame | None = None


def _shares(owner: Array, unit: Array, weight: Array) -> Array:
    """The share of each node's area that lies in each unit of land."""
    table = np.zeros((unit.max() + 1, owner.max() + 1))
    np.add.at(table, (unit, owner), weight)
    return np.asarray(table / table.sum(axis=0))


def read_runoff(config: ClimateGrid, drainage: Drainage, network: Network) -> GriddedRunoff:
    xy, owner = catchment_points(drainage, network)
    grid = sample_depths(config, "runoff", xy, drainage.frame.crs)
    depth = grid.depth_mm @ _shares(owner, grid.cell_of_point, np.ones(len(xy)))
    reading = grid_reading(GridInput("hydrology.runoff_grid", config, "runoff"), grid)
    return GriddedRunoff(pd.DataFrame(depth, grid.months, list(network.outlets)), grid.dated, (reading,))


def _on_months(grid: Sampled, months: pd.DatetimeIndex) -> Array:
    return np.asarray(grid.depth_mm[grid.months.get_indexer(months) if grid.dated else months.month - 1])


def _after_changes(config: Soil, original: Array) -> tuple[Array, Array, Array]:
    """Each piece of land: its point, its class, and its share of that point."""
    point, cover, weight = np.arange(len(original)), original, np.ones(len(original))
    for change in config.changes:
        moved = np.flatnonzero(original == change.was)
        if not len(moved):
            raise InputError(
                "hydrology.soil.changes", f"no land of class {change.was} is in the catchments", "Check `land_cover`."
            )
        weight[moved] -= change.share
        point, cover = np.r_[point, moved], np.r_[cover, np.full(len(moved), change.becomes)]
        weight = np.r_[weight, np.full(len(moved), change.share)]
    if weight.min() < -1e-9:
        raise InputError("hydrology.soil.changes", "more than all of a class is changed", "Lower the shares.")
    return point, cover, weight


def _yearly(local_mm: dict[str, pd.DataFrame], network: Network) -> pd.DataFrame:
    """Over each node's whole catchment, in the mean year. So a record that ends within a year favours no season."""
    downstream = {name: outlet.downstream for name, outlet in network.outlets.items()}
    # The floor is for a node with no land of its own and none above it.
    local_km2 = {name: max(outlet.local_km2, 1e-12) for name, outlet in network.outlets.items()}
    total_km2 = pd.Series(accumulate(downstream, local_km2))
    table = {}
    for column, depth_mm in local_mm.items():
        yearly_mm = yearly_total(depth_mm.index, depth_mm.to_numpy())
        volumes = {name: float(mm) * local_km2[name] for name, mm in zip(depth_mm, yearly_mm, strict=True)}
        table[column] = pd.Series(accumulate(downstream, volumes)) / total_km2
    return pd.DataFrame(table).rename_axis("place").reset_index()


def _require_known_classes(config: Soil, cover: Array) -> None:
    of_today = list(config.covers.keys() - {change.becomes for change in config.changes})
    if of_today and not np.isin(list(config.covers), cover).any():
        found = ", ".join(map(str, np.unique(cover[cover != NO_CLASS])[:20])) or "none"
        cause = f"none of its classes is in the catchments, which have {found}"
        raise InputError("hydrology.soil.covers", cause, "Use the codes of `land_cover`, or else default_cover.")


def soil_runoff(config: Soil, drainage: Drainage, network: Network) -> GriddedRunoff:
    (xy, owner), crs = catchment_points(drainage, network), drainage.frame.crs
    rain = sample_depths(config.rainfall, "rain", xy, crs)
    demand = sample_depths(config.evapotranspiration, "evaporation", xy, crs)
    readings = (
        grid_reading(GridInput("hydrology.soil.rainfall", config.rainfall, "rain"), rain),
        grid_reading(GridInput("hydrology.soil.evapotranspiration", config.evapotranspiration, "evaporation"), demand),
    )
    dated = [grid.months for grid in (rain, demand) if grid.dated]
    months = dated[0].intersection(dated[-1]) if dated else rain.months
    if len(months) < 12:
        raise InputError(
            config.rainfall.file, "it shares under 12 months with the evapotranspiration", "Match their dates."
        )
    cover = sample_classes(config.land_cover, xy, crs) if config.land_cover else np.full(len(xy), NO_CLASS)
    _require_known_classes(config, cover)
    point, cover, weight = _after_changes(config, cover)
    kinds = np.column_stack([rain.cell_of_point[point], demand.cell_of_point[point], cover])
    units, unit = np.unique(kinds, axis=0, return_inverse=True)
    rain_mm, demand_mm = _on_months(rain, months)[:, units[:, 0]], _on_months(demand, months)[:, units[:, 1]]
    covers = [config.covers.get(code, config.default_cover) for code in units[:, 2]]
    result = balance_soil(rain_mm, demand_mm, covers, config.stress_below, config.recession_months)
    shares, nodes = _shares(owner[point], unit.ravel(), weight), list(network.outlets)
    depths_mm = {"rain_mm": rain_mm, "green_water_mm": result.evaporated_mm, "runoff_mm": result.runoff_mm}
    depths_mm["storage_change_mm"] = np.diff(result.stored_mm, axis=0)
    local_mm = {name: pd.DataFrame(depth @ shares, months, nodes) for name, depth in depths_mm.items()}
    return GriddedRunoff(local_mm["runoff_mm"], bool(dated), readings, _yearly(local_mm, network))
