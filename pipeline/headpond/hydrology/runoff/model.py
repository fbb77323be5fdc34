"""The daily runoff model: CemaNeige and GR4J, run in each zone of height."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from headpond.hydrology.runoff.demand import demand_mm
from headpond.hydrology.runoff.gr4j import gr4j
from headpond.hydrology.runoff.snow import covering_pack_mm, melt_mm, snowfall_mm
from headpond.units import Array

WARM_UP_DAYS = 730  # The first year, twice, so that no year of the weather is lost to it.
# The middles of five equal parts of a normal distribution, in standard deviations.
_FIFTHS = np.array([-1.2816, -0.5244, 0.0, 0.5244, 1.2816])


@dataclass(frozen=True)
class Parameters:
    """The first six defaults are the medians of Perrin et al. (2003) and Valéry et al. (2014).

    The next four correct the weather, and by default leave it as it is.
    """

    x1_mm: float = 350.0
    x2_mm: float = 0.0
    x3_mm: float = 90.0
    x4_days: float = 1.7
    snow_inertia: float = 0.25
    melt_mm_per_c: float = 3.74
    freezing_c: float = 0.0  # The snow takes this air temperature for 0 °C.
    snow_scale: float = 1.0  # Rain gauges miss some snow.
    demand_scale: float = 1.0
    storm_exponent: float = 1.0  # Above 1, more of the precipitation falls on the wettest days.
    relief_m: float = 350.0  # Assumed: the standard deviation of the heights of land that no DEM shows.


@dataclass(frozen=True)
class Gradients:
    cooling_c_per_m: float
    wetting_per_m: float


@dataclass(frozen=True)
class Forcing:
    """The weather by day and zone. It starts with the days of the warm-up."""

    precipitation_mm: Array
    temperature_c: Array
    radiation_mj_m2: Array  # By day.

    def until(self, day: int) -> "Forcing":
        """`day` counts from the end of the warm-up."""
        days = slice(WARM_UP_DAYS + day)
        return Forcing(self.precipitation_mm[days], self.temperature_c[days], self.radiation_mj_m2[days])

    def in_bands(self, relief_m: float, gradients: Gradients) -> "Forcing":
        """Its one zone as five of equal area, with the same mean weather."""
        rise_m = relief_m * _FIFTHS
        wetter = np.exp(gradients.wetting_per_m * rise_m)
        precipitation_mm = self.precipitation_mm * (wetter / wetter.mean())
        temperature_c = self.temperature_c - gradients.cooling_c_per_m * rise_m
        return replace(self, precipitation_mm=precipitation_mm, temperature_c=temperature_c)

    def in_storms(self, exponent: float) -> Array:
        """Each day's P becomes P^exponent, scaled to keep each zone's total."""
        if exponent == 1:
            return self.precipitation_mm
        raised = np.zeros(self.precipitation_mm.shape)
        is_wet = self.precipitation_mm > 0
        raised[is_wet] = np.exp(exponent * np.log(self.precipitation_mm[is_wet]))
        return np.asarray(raised * (daily_mean(self.precipitation_mm) / np.maximum(daily_mean(raised), 1e-300)))

    @cached_property
    def demand_mm(self) -> Array:
        return demand_mm(self.radiation_mj_m2, self.temperature_c)


def daily_mean(by_day: Array) -> Array:
    """Of each zone, after the warm-up. As a product, it is ten times quicker than NumPy's mean."""
    days = len(by_day) - WARM_UP_DAYS
    return np.asarray(np.full(days, 1 / days) @ by_day[WARM_UP_DAYS:])


def with_warm_up(by_day: Array) -> Array:
    return np.concatenate([by_day[:365], by_day[:365], by_day])


def runoff_mm(forcing: Forcing, parameters: Parameters) -> tuple[Array, Array]:
    """The runoff by day and zone, after the warm-up, and the snow that each zone is left with."""
    precipitation_mm = forcing.in_storms(parameters.storm_exponent)
    felt_c = forcing.temperature_c - parameters.freezing_c
    snow_mm = snowfall_mm(precipitation_mm, felt_c)
    water_mm = precipitation_mm - snow_mm
    snow_mm *= parameters.snow_scale
    state, covering_mm = np.zeros((2, snow_mm.shape[1])), covering_pack_mm(daily_mean(snow_mm))
    water_mm += melt_mm(snow_mm, felt_c, parameters.snow_inertia, parameters.melt_mm_per_c, covering_mm, state)
    stores = parameters.x1_mm, parameters.x2_mm, parameters.x3_mm, parameters.x4_days
    return gr4j(water_mm, parameters.demand_scale * forcing.demand_mm, *stores)[WARM_UP_DAYS:], state[0]
