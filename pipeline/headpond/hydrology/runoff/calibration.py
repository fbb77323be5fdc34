"""Fits the runoff model's parameters to a gauge.

    misfit = ¾ (1 − KGE of the flows) + ¼ (1 − KGE of their roots) + a small pull to the defaults

The roots give the low flows a say. The pull settles what the record cannot, such as the melt on a river with no snow.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from headpond.hydrology.runoff.model import Forcing, Gradients, Parameters, runoff_mm
from headpond.hydrology.runoff.scores import kling_gupta
from headpond.threads import side_by_side
from headpond.units import Array

_PULL = 0.03  # For a move across the whole of one range.
_SCREENED, _MOST_STEPS = 64, 50  # These bound the work.


@dataclass(frozen=True)
class _Range:
    """It is searched evenly after `warp`."""

    low: float
    high: float
    warp: Callable[[float], float] = np.log
    unwarp: Callable[[float], float] = np.exp

    def share(self, value: float) -> float:
        return (self.warp(value) - self.warp(self.low)) / (self.warp(self.high) - self.warp(self.low))

    def value(self, share: float) -> float:
        return float(self.unwarp((1 - share) * self.warp(self.low) + share * self.warp(self.high)))


_RANGES = {
    "x1_mm": _Range(10, 3000),
    "x2_mm": _Range(-10, 5, np.arcsinh, np.sinh),
    "x3_mm": _Range(5, 1000),
    "x4_days": _Range(0.5, 10),
    "snow_inertia": _Range(0, 1, float, float),
    "melt_mm_per_c": _Range(1, 10),
    "freezing_c": _Range(-4, 4, float, float),
    "snow_scale": _Range(0.5, 2),
    "demand_scale": _Range(0.5, 2),
    "storm_exponent": _Range(0.7, 1.5),
    "relief_m": _Range(0, 800, float, float),
}


@dataclass(frozen=True)
class Catchment:
    """Bands of equal area or, with `gradients`, one zone whose relief is to be fitted too."""

    forcing: Forcing
    gradients: Gradients | None = None

    def runoff_mm(self, parameters: Parameters) -> Array:
        forcing = self.forcing.in_bands(parameters.relief_m, self.gradients) if self.gradients else self.forcing
        by_band, _ = runoff_mm(forcing, parameters)
        return np.asarray(by_band @ np.full(by_band.shape[1], 1 / by_band.shape[1]))


def calibrate(catchment: Catchment, measured_mm: Array, month_of_day: Array | None = None) -> Parameters:
    """`measured_mm` is by day, with NaN where it is not to be fitted. With `month_of_day`, months are compared."""
    days = np.flatnonzero(~np.isnan(measured_mm))
    ranges = {name: span for name, span in _RANGES.items() if name != "relief_m" or catchment.gradients}
    defaults = np.array([span.share(getattr(Parameters(), name)) for name, span in ranges.items()])
    months = None if month_of_day is None else np.unique(month_of_day[days], return_inverse=True)[1]

    def compared(by_day: Array) -> Array:
        return by_day[days] if months is None else np.bincount(months, by_day[days]) / np.bincount(months)

    def parameters_at(shares: Array) -> Parameters:
        return Parameters(**{name: ranges[name].value(share) for name, share in zip(ranges, shares, strict=True)})

    measured = compared(measured_mm)
    measured_roots = np.sqrt(measured)

    def misfit(shares: Array) -> float:
        simulated = compared(catchment.runoff_mm(parameters_at(shares)))
        efficiency = 0.75 * kling_gupta(simulated, measured) + 0.25 * kling_gupta(np.sqrt(simulated), measured_roots)
        return float(1 - efficiency + _PULL * ((shares - defaults) ** 2).sum())

    def descend(start: Array) -> tuple[float, Array]:
        options = {"ftol": 1e-5, "maxiter": _MOST_STEPS, "eps": 1e-5}
        found = minimize(misfit, start, method="SLSQP", bounds=[(0, 1)] * len(start), options=options)
        return float(found.fun), found.x

    trials = list((qmc.Sobol(len(ranges), scramble=False).random(_SCREENED) + defaults) / 2)
    best_trial = trials[int(np.argmin(side_by_side(misfit, trials)))]
    _, best = min(side_by_side(descend, [defaults, best_trial]), key=lambda found: found[0])
    return parameters_at(best)
