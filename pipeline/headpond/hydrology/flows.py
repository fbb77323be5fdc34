"""A node's own flow as it was given: a dated record, with its days if it has them, or a mean year."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from headpond.config.base import SeriesFile
from headpond.inputs.series.reader import MIN_MONTH_COVERAGE, read_series
from headpond.notices import Notice
from headpond.units import Array

MEAN_YEAR = pd.date_range("2001-01", periods=12, freq="MS")
_HIGHEST_POWER = 200.0  # It only bounds the search.


def whole_months(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Every day from the first of these times' months to the last."""
    return pd.date_range(times.min().normalize().replace(day=1), times.max().normalize() + pd.offsets.MonthEnd(0))


def month_numbers(days: pd.DatetimeIndex) -> Array:
    """For each day, the months since the first day's."""
    months = days.to_numpy().astype("datetime64[M]").astype(int)
    return np.asarray(months - months[0])


def month_means(m3s: pd.Series, least_coverage: float) -> pd.Series:
    """For each day of whole months, its month's mean. It is NaN if under this share of the month's days have values."""
    month, values = month_numbers(m3s.index), m3s.to_numpy()
    counts = np.bincount(month, ~np.isnan(values))
    is_known = counts >= least_coverage * np.bincount(month)
    means = np.bincount(month, np.nan_to_num(values)) / np.where(is_known, counts, np.nan)
    return pd.Series(means[month], m3s.index)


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

    @classmethod
    def of_table(cls, m3s: pd.DataFrame) -> dict[str, "Flow"]:
        """From the days of each node, in a column."""
        m3s = m3s.reindex(whole_months(m3s.index))
        month, starts = month_numbers(m3s.index), np.flatnonzero(m3s.index.is_month_start)
        values, months = m3s.to_numpy(), m3s.index[starts]
        counts = np.add.reduceat(~np.isnan(values), starts, dtype=int)
        is_known = counts >= MIN_MONTH_COVERAGE * np.bincount(month)[:, None]
        means = np.add.reduceat(np.nan_to_num(values), starts) / np.where(is_known, counts, np.nan)
        with np.errstate(divide="ignore", invalid="ignore"):
            shapes = values / means[month]
        flows = {}
        for column, name in enumerate(m3s):
            known = np.flatnonzero(is_known[:, column])
            span = slice(known[0], known[-1] + 1)
            flows[name] = cls(
                pd.Series(means[span, column], months[span]), True, pd.Series(shapes[:, column], m3s.index)
            )
        return flows

    @classmethod
    def of_days(cls, m3s: pd.Series, has_days: bool, dated: bool) -> "Flow":
        flow = cls.of_table(m3s.to_frame(""))[""]
        if not dated:
            return cls(pd.Series(flow.on(MEAN_YEAR, as_dated=False), MEAN_YEAR))
        return flow if has_days else replace(flow, days=None)

    def plus(self, other: "Flow") -> "Flow":
        """Both are dated, or neither is."""
        m3s, days = self.m3s + other.m3s, self.days if other.days is None else other.days
        if self.days is not None and other.days is not None and self.days is not other.days:
            our_share = (self.m3s / m3s).reindex(self.days.index, method="ffill")
            days = our_share * self.days.fillna(1.0) + (1 - our_share) * other.days.fillna(1.0)
        return Flow(m3s, self.dated, days)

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
