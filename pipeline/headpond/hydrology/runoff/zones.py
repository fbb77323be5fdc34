"""The weather stage: the catchments as zones, each with one weather.

A zone is a cell of each weather grid, at a height that is a multiple of 200 m. Land at 1,050 m counts ¾ in the zone of
1,000 m and ¼ in that of 1,200 m, which keeps its mean height. Land that no DEM shows is one zone, of unknown relief.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import sparse

from headpond.config.base import ByMonth
from headpond.config.sites import Node
from headpond.config.weather import Weather
from headpond.hydrology.river import River, join_river, links, mouths
from headpond.hydrology.runoff.demand import radiation_mj_m2
from headpond.hydrology.runoff.model import Forcing, Gradients, with_warm_up
from headpond.hydrology.runoff.points import catchment_points
from headpond.inputs.grids.daily import NO_COLUMN, DailyValues
from headpond.inputs.readings import Reading
from headpond.inputs.weather import DailyWeather, Points, read_weather
from headpond.notices import Notice
from headpond.units import Array

if TYPE_CHECKING:
    from headpond.terrain.dem.grid import Grid
    from headpond.terrain.drainage.routing import Drainage
    from headpond.terrain.siting.network import Network

_STEP_M = 200.0
_WETTEST_M = 4000.0  # Above this, precipitation rises no further (Valéry et al. 2014).
_BANDS = 5
_LEAST_POINTS = 20  # That give a cell's mean height. A smaller cell takes that of its part of the catchments.
_NOTABLE_WETTING = 1.25  # A judgement.
_COLUMNS = ["precipitation_column", "temperature_column", "wetter", "warmer_c", "height_m"]


@dataclass(frozen=True)
class Zones:
    """`table` has a row for each zone: its columns of the weather, and how its own weather differs from theirs."""

    weather: DailyWeather
    latitude: float
    gradients: Gradients
    table: pd.DataFrame  # `height_m` is NaN where no DEM shows the land.
    km2: sparse.csc_array  # By zone and node.
    nodes: dict[str, int]
    notices: tuple[Notice, ...] = ()

    @property
    def days(self) -> pd.DatetimeIndex:
        return self.weather.precipitation.days

    @property
    def readings(self) -> tuple[Reading, ...]:
        return self.weather.readings

    def km2_of(self, nodes: list[str]) -> sparse.csc_array:
        return self.km2[:, [self.nodes[node] for node in nodes]]

    def forcing(self, zones: Array) -> Forcing:
        rows = self.table.iloc[zones]
        precipitation_mm = self.weather.precipitation.values[:, rows["precipitation_column"].to_numpy(int)]
        temperature_c = self.weather.temperature.values[:, rows["temperature_column"].to_numpy(int)]
        return Forcing(
            with_warm_up(np.ascontiguousarray(precipitation_mm * rows["wetter"].to_numpy())),
            with_warm_up(np.ascontiguousarray(temperature_c + rows["warmer_c"].to_numpy())),
            with_warm_up(radiation_mj_m2(self.latitude, self.days.day_of_year.to_numpy())),
        )

    def in_bands(self, km2: Array) -> Forcing:
        """The mean weather of five bands of equal area, from the lowest. `km2` is by zone."""
        zones = np.flatnonzero(km2)
        zones = zones[np.argsort(self.table["height_m"].to_numpy()[zones], kind="stable")]
        edges = np.r_[0, np.cumsum(km2[zones])] / km2.sum() * _BANDS
        in_band = np.diff(np.clip(edges[:, None] - np.arange(_BANDS), 0, 1), axis=0)
        precipitation_mm, temperature_c = np.zeros(1), np.zeros(1)
        for part in np.array_split(np.arange(len(zones)), len(zones) // 64 + 1):
            own = self.forcing(zones[part])
            precipitation_mm = precipitation_mm + own.precipitation_mm @ in_band[part]
            temperature_c = temperature_c + own.temperature_c @ in_band[part]
        return Forcing(precipitation_mm, temperature_c, own.radiation_mj_m2)

    def changed(self, warming_c: float | tuple[float, ...], precipitation_factor: ByMonth) -> "Zones":
        month, weather = self.days.month.to_numpy() - 1, self.weather
        precipitation_mm = weather.precipitation.values * np.broadcast_to(precipitation_factor, 12)[month, None]
        temperature_c = weather.temperature.values + np.broadcast_to(warming_c, 12)[month, None]
        precipitation = replace(weather.precipitation, values=precipitation_mm)
        temperature = replace(weather.temperature, values=temperature_c)
        return replace(self, weather=replace(weather, precipitation=precipitation, temperature=temperature))


@dataclass(frozen=True)
class _Sample:
    """Points in the catchments, and after them points over the whole DEM."""

    points: Points
    heights_m: Array
    node: Array  # Of each point in the catchments, as are the next two.
    river: Array
    km2: Array


def _sample(grid: "Grid", drainage: "Drainage", network: "Network", river: River) -> _Sample:
    xy, outlet = catchment_points(drainage, network)
    number = {name: index for index, name in enumerate(river)}
    mouth = mouths(links(river))
    node = np.array([number[name] for name in network.outlets])[outlet]
    on_river = np.array([number[mouth[name]] for name in network.outlets])[outlet]
    km2 = (np.array([river[name].local_km2 for name in network.outlets]) / np.bincount(outlet))[outlet]
    everywhere = np.vstack([xy, grid.frame.lattice(300)])
    heights_m = grid.ground(everywhere)
    # A point beside a void or the DEM's edge takes its node's mean height.
    own_m = pd.Series(heights_m[: len(xy)])
    heights_m[: len(xy)] = own_m.fillna(own_m.groupby(outlet).transform("mean")).fillna(own_m.mean())
    return _Sample(Points(everywhere, grid.frame.crs, len(xy)), heights_m, node, on_river, km2)


def _group_means(values: Array, group: Array, weights: Array) -> Array:
    return np.asarray(np.bincount(group, values * weights) / np.maximum(np.bincount(group, weights), 1e-300))


def _where_measured(of_height: Callable[[Array], Array], found: DailyValues, sample: _Sample) -> Array:
    """For each point in the catchments, the mean of a function of height over the land that its weather stands for."""
    needed, weights, values = sample.points.needed, sample.km2 + 1e-12, of_height(sample.heights_m)
    if found.column_of_point is None:
        return np.asarray(_group_means(values[:needed], sample.river, weights)[sample.river])
    column, beyond = found.column_of_point[:needed], found.column_of_point[needed:]
    if found.heights_m is not None:
        return of_height(found.heights_m[column])
    means = _group_means(values[:needed], column, weights)
    counted = (beyond != NO_COLUMN) & ~np.isnan(values[needed:])
    counts = np.bincount(beyond[counted], minlength=len(means))
    sums = np.bincount(beyond[counted], values[needed:][counted], minlength=len(means))
    return np.asarray(np.where(counts >= _LEAST_POINTS, sums / np.maximum(counts, 1), means)[column])


def _pieces(config: Weather, weather: DailyWeather, gradients: Gradients, sample: _Sample) -> pd.DataFrame:
    """Each point, twice: at the step below it, and at the step above."""

    def wetness(height_m: Array | float) -> Array:
        return np.asarray(np.exp(gradients.wetting_per_m * np.minimum(height_m, _WETTEST_M)))

    def column(found: DailyValues) -> Array | int:
        return 0 if found.column_of_point is None else found.column_of_point[: sample.points.needed]

    if config.elevation_m is None:
        measured_m = _where_measured(np.asarray, weather.temperature, sample)
        measured_wetness = _where_measured(wetness, weather.precipitation, sample)
    else:
        measured_m, measured_wetness = np.array(config.elevation_m), wetness(config.elevation_m)
    steps, rest = np.divmod(sample.heights_m[: sample.points.needed] / _STEP_M, 1)
    pieces = []
    for height_m, share in ((steps * _STEP_M, 1 - rest), ((steps + 1) * _STEP_M, rest)):
        own = {
            "precipitation_column": column(weather.precipitation),
            "temperature_column": column(weather.temperature),
            "wetter": wetness(height_m) / measured_wetness,
            "warmer_c": gradients.cooling_c_per_m * (measured_m - height_m),
            "height_m": height_m,
        }
        pieces.append(pd.DataFrame(own | {"node": sample.node, "km2": share * sample.km2}))
    return pd.concat(pieces)


def _height_notices(config: Weather, weather: DailyWeather, sample: _Sample, pieces: pd.DataFrame) -> list[Notice]:
    if config.elevation_m is None and weather.temperature.column_of_point is None:
        heights_m = np.unique(_where_measured(np.asarray, weather.temperature, sample).round())
        span = " to ".join(dict.fromkeys(f"{height_m:,.0f}" for height_m in heights_m[[0, -1]]))
        text = (
            f"The weather is taken to be the mean over each river's catchment, at {span} m. If it is a station's, or "
            "that of other land, give its height as hydrology.weather.elevation_m."
        )
        return [Notice("weather_height", text)]
    wetter = np.average(pieces["wetter"], weights=pieces["km2"] + 1e-12)
    if not 1 / _NOTABLE_WETTING < wetter < _NOTABLE_WETTING:
        text = (
            f"The weather is from a height far from the catchments', so their precipitation is taken as {wetter:.2f} "
            "times its own, by a gradient from the Alps. Check the weather's `elevation_m` or `heights`, and its "
            "`wetting_per_km`."
        )
        return [Notice("weather_height", text)]
    return []


def weather_zones(
    config: Weather,
    declared: dict[str, Node],
    network: "Network | None" = None,
    grid: "Grid | None" = None,
    drainage: "Drainage | None" = None,
) -> Zones:
    river = join_river(network, declared)
    gradients = Gradients(config.cooling_c_per_km / 1000, config.wetting_per_km / 1000)
    sample = _sample(grid, drainage, network, river) if grid and drainage and network else None
    weather = read_weather(config, sample.points if sample else None)
    latitude, pieces, notices = config.latitude, [], []
    nodes = {name: index for index, name in enumerate(river) if network and name in network.outlets}
    if grid and sample:
        latitude = grid.frame.latitude if latitude is None else latitude
        pieces.append(_pieces(config, weather, gradients, sample))
        notices = _height_notices(config, weather, sample, pieces[0])
    if weather.precipitation.column_of_point is None and weather.temperature.column_of_point is None:
        unmapped = {name: index for index, name in enumerate(river) if name not in nodes}
        areas = {"node": list(unmapped.values()), "km2": [river[name].local_km2 for name in unmapped]}
        pieces.append(pd.DataFrame(dict(zip(_COLUMNS, (0, 0, 1.0, 0.0, np.nan), strict=True)) | areas))
        nodes |= unmapped
    if config.is_coarse:
        text = (
            "The weather is a coarse global model's, and not measured here. Its precipitation can be far off, most of "
            "all in mountains, so the bands on the flows are doubled. A gauge, or a known mean runoff, would mend "
            "most of that."
        )
        notices.append(Notice("coarse_weather", text))
    assert latitude is not None

    land = pd.concat(pieces).query("km2 > 0")
    by_zone = land.groupby(_COLUMNS, dropna=False)
    table = by_zone.size().reset_index()[_COLUMNS]
    km2 = sparse.csc_array((land["km2"], (by_zone.ngroup(), land["node"].astype(int))), (len(table), len(river)))
    return Zones(weather, latitude, gradients, table, km2, nodes, tuple(notices))
