"""Physical constants, unit factors and the array types that carry them."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]

M_PER_FOOT = 0.3048
M_PER_US_FOOT = 1200 / 3937
M3S_PER_CFS = M_PER_FOOT**3
DAYS_PER_YEAR = 365.25
HOURS_PER_YEAR = DAYS_PER_YEAR * 24
M3S_PER_MM_DAY_KM2 = 1 / 86.4
MCM_PER_M3S_HOUR = 3600 / 1e6
MWH_PER_MCM_M = 1000 * 9.81 * 1e6 / 3.6e9
MCM_PER_HA_MM = 1e-5
MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
NINTH_DECILE = 1.2815515655446004  # Of the standard normal distribution, so an 80% band is ± this many deviations.
