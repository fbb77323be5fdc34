"""Seeded synthetic flows: lognormal months, with persistence between them (Thomas and Fiering's model, in logs)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from headpond.config.hydrology import Synthetic
from headpond.units import Array

_LEAST_YEARS = 5  # A judgement: a shorter record says too little of a month's spread.


@dataclass(frozen=True)
class Variability:
    """Each calendar month's coefficient of variation, and the lag-one correlation of the standardised logs."""

    # The defaults are assumptions, for where there is no record. The outputs say so.
    variation: tuple[float, ...] = (0.4,) * 12
    persistence: float = 0.5
    assumed: bool = True

    @classmethod
    def of(cls, record: pd.Series) -> "Variability":
        if len(record) < 12 * _LEAST_YEARS or not record.mean() > 0:
            return cls()
        months = record.groupby(record.index.month)
        logs = np.log(record.clip(lower=0) + record.mean() * 1e-3).groupby(record.index.month)
        standard = logs.transform(lambda values: (values - values.mean()) / (values.std() or 1))
        persistence = float(np.clip(np.nan_to_num(standard.autocorr()), 0, 0.99))
        return cls(tuple((months.std() / months.mean()).abs().fillna(0)), persistence, assumed=False)

    def overridden(self, config: Synthetic, factor: float = 1.0) -> "Variability":
        """`factor` scales a variation that is given or assumed. A record's is scaled with the record."""
        variation = self.variation
        if config.variation is not None:
            variation = (factor * config.variation,) * 12
        elif self.assumed:
            variation = tuple(factor * month for month in variation)
        return Variability(
            variation,
            self.persistence if config.persistence is None else config.persistence,
            self.assumed and None in (config.variation, config.persistence),
        )

    def factors(self, series: int, years: int, seed: int) -> Array:
        """Multiples of each month's mean flow, from January. They have a mean of 1."""
        normal = np.random.default_rng(seed).standard_normal((series, 12 * years))
        for month in range(1, normal.shape[1]):
            normal[:, month] = (
                self.persistence * normal[:, month - 1] + np.sqrt(1 - self.persistence**2) * normal[:, month]
            )
        sigma = np.tile(np.sqrt(np.log1p(np.square(self.variation))), years)
        return np.asarray(np.exp(sigma * normal - sigma**2 / 2))
