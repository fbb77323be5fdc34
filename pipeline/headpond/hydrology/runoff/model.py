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
    """The defaults are the medians of Perrin et al. (2003) and Valéry et al. (2014), except for the relief."""

    x1_mm: float = 350.0
    x2_mm: float = 0.0
    x3_mm: float = 90.0
    x4_days: float = 1.7
    snow_inertia: float = 0.25
    melt_mm_per_c: float = 3.74
    precipitation_scale: float = 1.0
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

    @cached_property
    def snow_mm(self) -> Array:
        return snowfall_mm(self.precipitation_mm, self.temperature_c)

    @cached_property
    def rain_mm(self) -> Array:
        return np.asarray(self.precipitation_mm - self.snow_mm)

    @cached_property
    def demand_mm(self) -> Array:
        return demand_mm(self.radiation_mj_m2, self.temperature_c)

    @cached_property
    def covering_mm(self) -> Array:
        return covering_pack_mm(self.snow_mm[WARM_UP_DAYS:])


def with_warm_up(by_day: Array) -> Array:
    return np.concatenate([by_day[:365], by_day[:365], by_day])


def runoff_mm(forcing: Forcing, parameters: Parameters) -> tuple[Array, Array]:
    """The runoff by day and zone, after the warm-up, and the snow that each zone is left with."""
    scale, state = parameters.precipitation_scale, np.zeros((2, forcing.precipitation_mm.shape[1]))
    # To scale the snowfall and the melt together is to scale the whole pack, so the weather need not be scaled first.
    melting = parameters.snow_inertia, parameters.melt_mm_per_c / scale
    water_mm = melt_mm(forcing.snow_mm, forcing.temperature_c, *melting, forcing.covering_mm, state)
    water_mm += forcing.rain_mm
    water_mm *= scale
    stores = parameters.x1_mm, parameters.x2_mm, parameters.x3_mm, parameters.x4_days
    return gr4j(water_mm, forcing.demand_mm, *stores)[WARM_UP_DAYS:], scale * state[0]
