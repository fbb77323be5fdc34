"""A node's own flow as it was given: a dated record, with its days if it has them, or a mean year."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from headpond.config.base import SeriesFile
from headpond.inputs.series.reader import read_series
from headpond.notices import Notice
from headpond.units import Array

MEAN_YEAR = pd.date_range("2001-01", periods=12, freq="MS")
_HIGHEST_POWER = 200.0  # It only bounds the search.


def _spread_out(m3s: pd.Series, factor: float) -> pd.Series:
    """a·flow^b, with the a and b that give the same mean and `factor` times the standard deviation.

    So wet years stay wet and dry ones dry, and no flow turns negative. Where one is already, the departures from the
    mean are scaled instead. The spread cannot pass that of a record with all its water in one year.
    """
    mean_m3s, deviation_m3s = m3s.mean(), m3s.std()
    if not deviation_m3s > 1e-12 * abs(mean_m3s) or m3s.min() < 0:
        return mean_m3s + factor * (m3s - mean_m3s)
    known = m3s.dropna().to_numpy() / m3s.max()

    def excess(exponent: float) -> float:
        raised = known**exponent
        return float(raised.std(ddof=1) / raised.mean() - factor * deviation_m3s / mean_m3s)

    if excess(1e-9) >= 0:  # No power brings a dry year's nothing any nearer to the mean.
        return mean_m3s + factor * (m3s - mean_m3s)
    exponent = brentq(excess, 1e-9, _HIGHEST_POWER) if excess(_HIGHEST_POWER) > 0 else _HIGHEST_POWER
    raised_m3s = (m3s / m3s.max()) ** exponent
    return raised_m3s * mean_m3s / raised_m3s.mean()


@dataclass(frozen=True)
class Flow:
    """`m3s` is by month. `days` has each day's flow as a multiple of its month's."""

    m3s: pd.Series
    dated: bool = False
    days: pd.Series | None = None

    def times(self, factor: float | tuple[float, ...]) -> "Flow":
        """By one factor, or by one for each calendar month."""
        return replace(self, m3s=self.m3s * np.broadcast_to(factor, 12)[self.m3s.index.month - 1])

    def with_variability(self, factor: float) -> "Flow":
        """Each calendar month keeps its mean, and its standard deviation is multiplied by this."""
        if factor == 1 or not self.dated:
            return self
        return replace(self, m3s=self.m3s.groupby(self.m3s.index.month).transform(_spread_out, factor))

    def on(self, months: pd.DatetimeIndex, as_dated: bool) -> Array:
        """A gap takes its calendar month's mean."""
        known, calendar = self.m3s.to_numpy(), self.m3s.index.month.to_numpy() - 1
        given = ~np.isnan(known)
        with np.errstate(invalid="ignore"):
            means = np.bincount(calendar[given], known[given], 12) / np.bincount(calendar[given], minlength=12)
        means = means[months.month.to_numpy() - 1]
        values = self.m3s.reindex(months).to_numpy() if as_dated and self.dated else means
        return np.where(np.isnan(values), means, values)


def read_flow(spec: SeriesFile, catchment_km2: float | None, notices: list[Notice], signed: bool = False) -> Flow:
    series = read_series(spec, "flow", catchment_km2, signed)
    series.calendar_means()  # Refuses a record that lacks a calendar month.
    notices += series.notices
    months, days = series.by_month(), None
    if series.dated and series.step_hours is not None and series.step_hours <= 24:
        days = series.values.resample("D").mean()
        days = days / months.reindex(days.index.to_period("M").to_timestamp()).to_numpy()
    return Flow(months, series.dated, days)


def shared_record(flows: Iterable[Flow]) -> pd.DatetimeIndex:
    """The whole years that all the records span."""
    records = [flow.m3s.dropna().index for flow in flows if flow.dated]
    if not records:
        return MEAN_YEAR[:0]
    months = pd.date_range(max(r[0] for r in records), min(r[-1] for r in records), freq="MS")
    return months[: len(months) // 12 * 12]
