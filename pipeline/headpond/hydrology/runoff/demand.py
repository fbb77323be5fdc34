"""Potential evapotranspiration from the temperature and the sun alone (Oudin et al. 2005)."""

import numpy as np

from headpond.units import Array

_LATENT_HEAT_MJ_PER_KG = 2.45


def radiation_mj_m2(latitude: float, day_of_year: Array) -> Array:
    """A day's, above the atmosphere (Allen et al. 1998, equations 21 to 25)."""
    season = 2 * np.pi * day_of_year / 365
    north = np.radians(latitude)
    declination = 0.409 * np.sin(season - 1.39)
    sunset = np.arccos(np.clip(-np.tan(north) * np.tan(declination), -1, 1))
    sunshine = sunset * np.sin(north) * np.sin(declination) + np.cos(north) * np.cos(declination) * np.sin(sunset)
    return np.asarray(37.586 * (1 + 0.033 * np.cos(season)) * sunshine)


def demand_mm(radiation: Array, temperature_c: Array) -> Array:
    """E = radiation ÷ latent heat × max(T + 5, 0) ÷ 100. The radiation is by day, and T by day and zone."""
    return np.asarray(radiation[:, None] / (100 * _LATENT_HEAT_MJ_PER_KG) * np.maximum(temperature_c + 5, 0))
