"""Flood frequency: a record's annual peaks, and the flood of a given return period."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from headpond.units import Array

LEAST_PEAKS = 10  # A judgement: fewer say too little of a rare flood to stand alone.
_LEAST_COVERAGE = 0.9  # Of a year's days, for its highest to count as its peak.
# A short record cannot fix the tail. It is never taken to have an upper end, nor to be heavier than rivers' mostly are.
_SHAPES = -0.2, 0.0
_USUAL_SHAPE, _SHAPES_SPREAD = -0.1, 0.122  # Among rivers: the mean and the deviation (Martins and Stedinger 2000).
_USUAL_VARIATION, _ITS_YEARS = 0.28, 5  # Assumed: the peaks' L-CV, and how many years of record that is worth.
_TRIALS = 300


def _spread(peaks: Array) -> float:
    """The second L-moment."""
    weights = 2 * np.arange(len(peaks)) / (len(peaks) - 1) - 1
    return max(float(np.mean(np.sort(peaks) * weights)), 1e-12)


@dataclass(frozen=True)
class Gev:
    """The generalised extreme-value distribution. A `shape` of 0 is Gumbel's, and a negative one has a heavier tail."""

    location: float
    scale: float
    shape: float

    @classmethod
    def of_moments(cls, mean: float, spread: float, shape: float) -> "Gev":
        """With these first two L-moments."""
        if abs(shape) < 1e-6:
            return cls(float(mean - np.euler_gamma * spread / math.log(2)), spread / math.log(2), 0.0)
        scale = spread * shape / (1 - 2**-shape) / math.gamma(1 + shape)
        return cls(mean - scale * (1 - math.gamma(1 + shape)) / shape, scale, shape)

    @classmethod
    def fit(cls, peaks: Array) -> "Gev":
        """By L-moments (Hosking, Wallis and Wood 1985)."""
        peaks, rank, count = np.sort(peaks), np.arange(len(peaks)), len(peaks)
        mean, spread = float(peaks.mean()), _spread(peaks)
        b2 = (peaks * rank * (rank - 1) / (count - 1) / (count - 2)).mean()
        skew = (6 * b2 - 3 * spread - 2 * mean) / spread
        c = 2 / (3 + np.clip(skew, -1, 1)) - math.log(2) / math.log(3)
        return cls.of_moments(mean, spread, float(np.clip(7.859 * c + 2.9554 * c**2, *_SHAPES)))

    @classmethod
    def fit_short(cls, peaks: Array) -> "Gev":
        """An index flood: the peaks' own mean, a spread between theirs and the usual one, and the usual shape."""
        mean, years = float(peaks.mean()), len(peaks) - 1
        own = _spread(peaks) if years else 0.0
        spread = (years * own + _ITS_YEARS * _USUAL_VARIATION * mean) / (years + _ITS_YEARS)
        return cls.of_moments(mean, spread, _USUAL_SHAPE)

    def sample(self, chances: Array) -> Array:
        """The peaks that are not exceeded with these chances."""
        rarity = -np.log(chances)
        return self.location + self.scale * ((1 - rarity**self.shape) / self.shape if self.shape else -np.log(rarity))

    def flood(self, return_years: float) -> float:
        return float(self.sample(np.array(1 - 1 / return_years)))


def usual_growth(return_years: float) -> float:
    """That flood ÷ the 1,000-year flood, on a river of which nothing is known."""
    usual = Gev.of_moments(1.0, _USUAL_VARIATION, _USUAL_SHAPE)
    return usual.flood(return_years) / usual.flood(1000)


def errors_of_a_fit(peaks: Array) -> list[tuple[Gev, Gev]]:
    """Rivers with these peaks' mean and spread, and any tail that rivers have. Each comes with the fit to a record of
    its own that is as long."""
    random = np.random.RandomState(1)
    mean, spread, pairs = float(peaks.mean()), _spread(peaks), []
    for shape in np.clip(random.normal(_USUAL_SHAPE, _SHAPES_SPREAD, _TRIALS), -0.5, 0.5).tolist():
        truth = Gev.of_moments(mean, spread, shape)
        pairs.append((truth, Gev.fit(truth.sample(random.random_sample(len(peaks))))))
    return pairs


def annual_peaks(m3s: pd.Series, step_hours: float) -> tuple[Array, float]:
    """Each whole water year's highest flow, and the median hours for which such a flood stays above half of it."""
    month = m3s.index.month.to_numpy()
    driest = int(m3s.groupby(month).mean().idxmin())  # So that no flood season is cut in two.
    water_year, flows = m3s.index.year.to_numpy() - (month < driest), m3s.to_numpy()
    peaks, hours = [], []
    for year in np.unique(water_year):
        steps = np.flatnonzero((water_year == year) & ~np.isnan(flows))
        if len(steps) * step_hours >= _LEAST_COVERAGE * 365 * 24:
            top = steps[np.argmax(flows[steps])]
            low = np.r_[steps[0] - 1, steps[flows[steps] <= flows[top] / 2], steps[-1] + 1]
            peaks.append(flows[top])
            hours.append((low[low > top].min() - low[low < top].max() - 1) * step_hours)
    return np.array(peaks), float(np.median(hours)) if hours else 0.0
