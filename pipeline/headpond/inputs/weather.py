"""Daily precipitation and temperature, from series or grids, on the days that they share and with no gaps."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from headpond.config.hydrology import ClimateGrid
from headpond.config.weather import Weather, WeatherFile
from headpond.errors import InputError
from headpond.inputs.grids.daily import LEAST_DAY_COVERAGE, DailyValues, daily_grid
from headpond.inputs.grids.netcdf_grid import has_grid
from headpond.inputs.inventory import Quantity
from headpond.inputs.readings import Reading, depth_notices, layout_text
from headpond.inputs.series.reader import MIN_MONTH_COVERAGE, read_series
from headpond.notices import Notice
from headpond.units import DAYS_PER_YEAR, Array

_KEY = "hydrology.weather"
_MOST_REPEATED_SHARE = 0.5  # Of the wet days. A judgement: if more repeat the day before, they share one total.
_WARMEST_MEAN_C = 33.0  # Hardly any place's year is warmer.
_WETTEST_DAY_MM = 1900.0  # Just over the world's record.


@dataclass(frozen=True)
class Points:
    """Where grids are read. The first `needed` lie in the catchments."""

    xy: Array
    crs: str
    needed: int = 0


@dataclass(frozen=True)
class DailyWeather:
    precipitation: DailyValues
    temperature: DailyValues
    is_known: Array  # False in the months that are largely gaps.
    readings: tuple[Reading, ...]


def _daily_series(spec: WeatherFile, quantity: Quantity) -> DailyValues:
    series = read_series(spec.model_copy(update={"column": spec.column or spec.variable}), quantity)
    if not series.has_each_day:
        raise InputError(
            spec.file, "it has no dated days", "Give days or hours. Monthly rain goes under hydrology.soil."
        )
    assert series.step_hours is not None
    by_day = series.own_days.resample("D")
    means = by_day.mean().where(by_day.count() * series.step_hours >= 24 * LEAST_DAY_COVERAGE)
    values = means.to_numpy() * (24 if quantity == "precipitation" else 1)
    return DailyValues(means.index, values[:, None], series.unit, series.doubts, None, layout_text(series.layout))


def _require_real_days(spec: WeatherFile, precipitation: DailyValues) -> None:
    wettest_mm = np.nan_to_num(precipitation.values).max(axis=1)
    if wettest_mm.max() > _WETTEST_DAY_MM:
        cause = f"it has {wettest_mm.max():,.0f} mm on {precipitation.days[wettest_mm.argmax()]:%Y-%m-%d}"
        raise InputError(spec.file, f"{cause}, which no day has had", "Check its unit, and its codes for no value.")
    is_repeat = np.isclose(wettest_mm[1:], wettest_mm[:-1], rtol=1e-9, atol=0)[wettest_mm[1:] > 1]
    if len(np.unique(wettest_mm.round(6))) > 12 and len(is_repeat) and is_repeat.mean() > _MOST_REPEATED_SHARE:
        cause = "most of its wet days repeat the day before, as if a longer total were spread over them"
        raise InputError(spec.file, cause, "Give each day's own precipitation.")


def _read(spec: WeatherFile, quantity: Quantity, points: Points | None) -> DailyValues:
    if not has_grid(spec.file):
        found = _daily_series(spec, quantity)
    elif points is None:
        raise InputError(spec.file, "a grid is taken over a DEM's catchments", "Add terrain.dem and axes, or a series.")
    else:
        name = spec.variable or spec.column
        grid = ClimateGrid.model_construct(
            file=spec.file, variable=(name,) if name else None, unit=spec.unit, accumulated=spec.accumulated
        )
        found = daily_grid(grid, quantity, points.xy, points.crs, points.needed, spec.heights)
        is_empty = np.isnan(found.values).all(axis=0)
        if is_empty.all() or (points.needed and is_empty.any()):
            raise InputError(
                spec.file, "it has cells over the catchments with no values", "Fill them, or run `headpond fetch`."
            )
        if is_empty.any():
            found = replace(found, values=found.values[:, ~is_empty])
    if quantity == "precipitation":
        _require_real_days(spec, found)
    return found


def _reading(key: str, spec: WeatherFile, found: DailyValues, is_averaged: bool) -> Reading:
    name, notices = spec.file.name, list(found.notices)
    gaps = int(np.isnan(found.values).any(axis=1).sum())
    mean = float(np.nanmean(found.values))
    if key == "precipitation":
        mean *= DAYS_PER_YEAR
        notices += depth_notices(name, "rain", mean)
    elif is_averaged:
        notices = [notice for notice in notices if "max_temperature" not in notice.text]
    elif mean > _WARMEST_MEAN_C:
        notices.append(Notice("unlikely_value", f"{name}: its mean temperature is {mean:.0f} °C. Check the unit."))
    if gaps:
        text = (
            f"{name}: {gaps:,} of {len(found.days):,} days have no value, and take their calendar month's mean. "
            "A month that lacks over six gives no flows."
        )
        notices.append(Notice("series_gaps", text))
    period = f"{found.days[0]:%Y-%m-%d} to {found.days[-1]:%Y-%m-%d}"
    mean_unit = "mm a year" if key == "precipitation" else "°C"
    steps = len(found.days), "days", gaps
    return Reading(
        f"{_KEY}.{key}", name, period, *steps, found.unit, mean, mean_unit, None, tuple(notices), found.layout
    )


def _shared_days(found: dict[str, DailyValues]) -> pd.DatetimeIndex:
    spans = [own.days[~np.isnan(own.values).any(axis=1)] for own in found.values()]
    days = pd.DatetimeIndex([])
    if all(len(span) for span in spans):
        days = pd.date_range(max(span[0] for span in spans), min(span[-1] for span in spans))
    if len(days) < 365:
        raise InputError(_KEY, "its precipitation and temperature share under a year", "Match their dates.")
    return days


def _mean_of_extremes(lowest: DailyValues, highest: DailyValues) -> DailyValues:
    if lowest.values.shape != highest.values.shape:
        raise InputError(
            f"{_KEY}.max_temperature", "its cells are not those of `temperature`", "Give both on one grid."
        )
    return replace(lowest, values=(lowest.values + highest.values) / 2)


def read_weather(config: Weather, points: Points | None) -> DailyWeather:
    specs = {"precipitation": config.precipitation, "temperature": config.temperature}
    if config.max_temperature:
        specs["max_temperature"] = config.max_temperature
    found, readings = {}, []
    for key, spec in specs.items():
        found[key] = _read(spec, "precipitation" if key == "precipitation" else "temperature", points)
        readings.append(_reading(key, spec, found[key], is_averaged=config.max_temperature is not None))

    days = _shared_days(found)
    has_all = np.ones(len(days), dtype=bool)
    for key, own in found.items():
        table = pd.DataFrame(own.values, own.days).loc[days[0] : days[-1]]
        has_all &= table.notna().all(axis=1).to_numpy()
        filled = table.fillna(table.groupby(days.month).transform("mean")).to_numpy()
        if np.isnan(filled).any():
            raise InputError(specs[key].file, "it lacks a calendar month in every year", "Give whole years.")
        found[key] = replace(own, days=days, values=filled)
    if config.max_temperature:
        found["temperature"] = _mean_of_extremes(found["temperature"], found["max_temperature"])
    coverage = pd.Series(has_all, days).groupby(12 * days.year + days.month).transform("mean").to_numpy()
    if (coverage >= MIN_MONTH_COVERAGE).sum() < 365:
        raise InputError(_KEY, "under a year of it is in months with few gaps", "Fill the gaps, or give more years.")
    return DailyWeather(found["precipitation"], found["temperature"], coverage >= MIN_MONTH_COVERAGE, tuple(readings))


def preview_weather(config: Weather, xy: Array | None = None, crs: str = "") -> tuple[Reading, ...]:
    """For use before the catchments are known. A grid is read under these points."""
    return read_weather(config, None if xy is None else Points(xy, crs)).readings
