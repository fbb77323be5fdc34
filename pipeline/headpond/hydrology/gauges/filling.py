"""Fills a record's gaps, and extends it, from the sources that follow it most closely.

A neighbour's flow is turned into the gauge's own by their flow-duration curves (Hughes and Smakhtin 1996): a day that
is the neighbour's tenth wettest in a hundred becomes the gauge's tenth wettest. Unlike a regression, this keeps the
variance, and the dry days too. The curves are of the days that both have, in that calendar month and the two beside it.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from headpond.hydrology.flows import month_means, month_numbers
from headpond.inputs.series.reader import MIN_MONTH_COVERAGE
from headpond.units import Array

MEASURED, MONTHS_MEAN, MODEL = "measured", "its month's mean", "the runoff model"
# Judgements. The correlation is of the square roots of the monthly means.
_LEAST_SHARED_MONTHS, LEAST_CORRELATION = 11, 0.7


@dataclass(frozen=True)
class Source:
    """A record or a simulation, on the days of the whole study. It has NaN where it has no value."""

    name: str
    m3s: pd.Series
    has_days: bool
    is_needed: bool = False  # It is used however poorly it fits, as two gauges on one river need the same years.
    is_alike: bool = True  # In area, so that its days may rise and fall as the gauge's do.
    is_here: bool = False  # It is another record of the same place, and is taken as it is.


@dataclass(frozen=True)
class Completed:
    m3s: pd.Series
    source: pd.Series  # Of each day. Blank in a gap.
    has_days: bool
    correlations: dict[str, float]  # Of each source that was used. NaN if they share too little time to tell.
    days_from: tuple[str, ...] = ()  # Those that gave days to its monthly means.


def _monthly(m3s: pd.Series) -> pd.Series:
    """For each day, its month's mean."""
    return month_means(m3s, MIN_MONTH_COVERAGE)


def correlation(one: pd.Series, other: pd.Series) -> float:
    months = pd.concat([_monthly(one), _monthly(other)], axis=1)[one.index.is_month_start].dropna()
    if len(months) < _LEAST_SHARED_MONTHS or not months.std().all():
        return np.nan
    return float(np.corrcoef(np.sqrt(months.to_numpy().T))[0, 1])


def _along_the_curves(m3s: Array, theirs_m3s: Array, ours_m3s: Array) -> Array:
    """Beyond the ends of their curve, the flows are in proportion."""
    levels_m3s, rank = np.unique(np.sort(theirs_m3s), return_inverse=True)
    matched_m3s = np.bincount(rank, np.sort(ours_m3s)) / np.bincount(rank)
    if levels_m3s[0] > 0:
        levels_m3s, matched_m3s = np.r_[0, levels_m3s], np.r_[0, matched_m3s]
    beyond = np.maximum(m3s / levels_m3s[-1], 1) if levels_m3s[-1] else 1.0
    return np.asarray(np.interp(m3s, levels_m3s, matched_m3s) * beyond)


def by_duration_curves(ours: pd.Series, theirs: pd.Series) -> pd.Series:
    month, moved = ours.index.month.to_numpy(), pd.Series(np.nan, ours.index)
    shared = (ours.notna() & theirs.notna()).to_numpy()
    for own_month in range(1, 13):
        in_season = shared & ((month - own_month + 1) % 12 <= 2)
        fitted = in_season if in_season.any() else shared
        curves = theirs[fitted].to_numpy(), ours[fitted].to_numpy()
        moved[month == own_month] = _along_the_curves(theirs[month == own_month].to_numpy(), *curves)
    return moved


def by_calendar_means(ours: pd.Series, theirs: pd.Series) -> pd.Series:
    """For records of different years, which are then taken to have been equally wet."""
    month = ours.index.month
    our_mean, their_mean = ours.groupby(month).transform("mean"), theirs.groupby(month).transform("mean")
    return (our_mean * theirs / their_mean).where(their_mean != 0, our_mean).where(theirs.notna())


def _estimate(own: Source, source: Source, fit: float) -> pd.Series:
    if source.is_here:
        return source.m3s
    if np.isnan(fit):
        return by_calendar_means(own.m3s, source.m3s if source.is_alike else _monthly(source.m3s))
    if source.name == MODEL:  # It is calibrated to the record's variance already.
        shared = own.m3s.notna() & source.m3s.notna()
        return source.m3s * own.m3s[shared].mean() / source.m3s[shared].mean()
    if own.has_days and source.has_days:
        return by_duration_curves(own.m3s, source.m3s)
    return by_duration_curves(_monthly(own.m3s), _monthly(source.m3s))


def _with_days(m3s: pd.Series, sources: list[Source]) -> pd.Series:
    """A month that has only its mean takes the ups and downs of the first source that has its days."""
    month = month_numbers(m3s.index)
    for source in sources:
        is_flat = m3s.groupby(month).transform("nunique") == 1
        shape = source.m3s / month_means(source.m3s, 1.0)
        m3s = m3s * shape.where(is_flat & month_means(m3s, 1.0).notna()).fillna(1.0)
    return m3s


def complete(own: Source, sources: list[Source], dated: bool = True) -> Completed:
    """A record that is not `dated` has its twelve means in every year, and takes its years from the sources."""
    fits = {source.name: correlation(own.m3s, source.m3s) if dated else np.nan for source in sources}
    usable = [source for source in sources if source.is_needed or fits[source.name] >= LEAST_CORRELATION]
    usable.sort(key=lambda source: (not source.is_here, -np.nan_to_num(fits[source.name], nan=-2), source.m3s.mean()))
    m3s = own.m3s if dated or not usable else own.m3s * np.nan
    marks = pd.Series(np.where(m3s.notna(), MEASURED, ""), m3s.index, dtype=object)
    used = {}
    for source in usable:
        estimate = _estimate(own, source, fits[source.name])
        is_filled = m3s.isna() & estimate.notna()
        if is_filled.any():
            m3s, marks = m3s.fillna(estimate), marks.mask(is_filled, source.name)
            used[source.name] = 1.0 if source.is_here else fits[source.name]
    monthly_m3s = _monthly(m3s)
    marks = marks.mask(m3s.isna(), MONTHS_MEAN).mask(monthly_m3s.isna(), "")
    m3s = m3s.fillna(monthly_m3s).where(monthly_m3s.notna())
    daily = [source for source in usable if source.has_days and source.is_alike]
    daily = [source for source in daily if source.name == MODEL or not fits[source.name] < LEAST_CORRELATION]
    if own.has_days:  # A measured month may really be flat.
        m3s = own.m3s.where(marks == MEASURED, _with_days(m3s.mask(marks == MEASURED), daily).fillna(m3s))
    else:
        m3s = _with_days(m3s, daily)
    days_from = () if own.has_days else tuple(source.name for source in daily)
    return Completed(m3s, marks, own.has_days or bool(daily), used, days_from)
