"""How well simulated flows match measured ones."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from headpond.units import Array


def kling_gupta(simulated: Array, measured: Array) -> float:
    """KGE = 1 − √((r − 1)² + (the ratio of the deviations − 1)² + (that of the means − 1)²) (Gupta et al. 2009)."""
    simulated_mean, measured_mean = simulated.mean(), measured.mean()
    ours, theirs = simulated - simulated_mean, measured - measured_mean
    our_spread, their_spread = np.sqrt(ours @ ours) + 1e-12, np.sqrt(theirs @ theirs) + 1e-12
    correlation = ours @ theirs / (our_spread * their_spread)
    errors = correlation - 1, our_spread / their_spread - 1, simulated_mean / (measured_mean + 1e-12) - 1
    return float(1 - np.sqrt(errors[0] ** 2 + errors[1] ** 2 + errors[2] ** 2))


def nash_sutcliffe(simulated: Array, measured: Array) -> float:
    """NSE = 1 − Σ (simulated − measured)² ÷ Σ (measured − its mean)²."""
    return float(1 - ((simulated - measured) ** 2).sum() / (((measured - measured.mean()) ** 2).sum() + 1e-12))


def _energy_error(simulated: Array, measured: Array) -> float:
    design = np.quantile(measured, 0.7)
    return float(np.minimum(simulated, design).sum() / np.minimum(measured, design).sum() - 1)


@dataclass(frozen=True)
class Scores:
    """An error is simulated ÷ measured − 1. The energy is that of a run-of-river plant sized on the measured Q30."""

    period: str
    kge: float  # Of the days, if the gauge has them, and else of the months.
    monthly_nse: float
    mean_error: float
    energy_error: float


def score(simulated: pd.Series, measured: pd.Series, has_days: bool = True) -> Scores:
    """On the days that both have."""
    days = pd.concat([simulated, measured], axis=1, join="inner").dropna()
    months = days.resample("MS").mean().dropna().to_numpy()
    ours, theirs = days.to_numpy().T if has_days else months.T
    with np.errstate(divide="ignore", invalid="ignore"):  # A river may be dry on 70% of its days.
        errors = float(ours.mean() / theirs.mean() - 1), _energy_error(ours, theirs)
    period = f"{days.index[0]:%Y-%m} to {days.index[-1]:%Y-%m}"
    return Scores(period, kling_gupta(ours, theirs), nash_sutcliffe(*months.T), *errors)
