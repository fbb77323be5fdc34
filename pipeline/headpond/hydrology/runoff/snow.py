"""CemaNeige (Valéry et al. 2014): a pack of snow that melts by degree-days, once it has warmed through.

Arrays are by day and zone.
"""

import numpy as np

from headpond.compiling import arithmetic
from headpond.units import DAYS_PER_YEAR, Array

_ALL_SNOW_C, _ALL_RAIN_C = -1.0, 3.0
_COVERING_SHARE = 0.9  # Of a year's snowfall. A smaller pack leaves ground bare, and melts more slowly.
_LEAST_COVER = 0.1


@arithmetic
def snowfall_mm(precipitation_mm: Array, temperature_c: Array) -> Array:
    """The share that falls as snow goes evenly from 1 to 0, between −1 and 3 °C."""
    share = (_ALL_RAIN_C - temperature_c) * (1 / (_ALL_RAIN_C - _ALL_SNOW_C))
    return precipitation_mm * np.minimum(np.maximum(share, 0.0), 1.0)


def covering_pack_mm(daily_snow_mm: Array) -> Array:
    """Each zone's G*, from its mean snowfall. The floor is for zones that never have snow."""
    return np.asarray(np.maximum(_COVERING_SHARE * DAYS_PER_YEAR * daily_snow_mm, 1e-6))


@arithmetic
def melt_mm(
    snow_mm: Array, temperature_c: Array, inertia: float, melt_factor: float, covering_mm: Array, state: Array
) -> Array:
    """Each day the pack G gains the snowfall, and its thermal state becomes H = min(0, CTG H + (1 − CTG) T).

    If H = 0 and T > 0, it melts by (0.1 + 0.9 min(1, G ÷ G*)) × min(G, Kf T).

    `inertia` is CTG, `melt_factor` is Kf in mm for each °C and day, and `covering_mm` is each zone's G*. `state` has a
    row of G and a row of H. It holds them at the start, and is left holding them at the end.
    """
    days, zones = snow_mm.shape
    melted_mm = np.zeros((days, zones))
    for day in range(days):
        for zone in range(zones):
            air_c = temperature_c[day, zone]
            pack_mm = state[0, zone] + snow_mm[day, zone]
            thermal_c = min(0.0, inertia * state[1, zone] + (1 - inertia) * air_c)
            if thermal_c == 0 and air_c > 0 and pack_mm > 1e-12:
                cover = _LEAST_COVER + (1 - _LEAST_COVER) * min(1.0, pack_mm / covering_mm[zone])
                melted_mm[day, zone] = cover * min(pack_mm, melt_factor * air_c)
            state[0, zone] = pack_mm - melted_mm[day, zone]
            state[1, zone] = thermal_c
    return melted_mm
