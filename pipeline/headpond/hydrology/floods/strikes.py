"""Design floods: which of them strike, in which years, and how much each counts in a year's expected damage."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from headpond.config.hydrology import Flood
from headpond.errors import InputError
from headpond.units import Array

# Floods that are added between the listed ones. Each lengthens the horizon, and brings its water with it.
_LOG_STEP, _MOST_ON_A_CURVE = 0.4, 16


@dataclass(frozen=True)
class Strike:
    """`year` counts from 0. `per_year` × its damage is its part of a year's expected damage."""

    flood: Flood
    year: int
    per_year: float


def curve_weights(log_years: Array) -> Array:
    """Weights that integrate damage over its chance, where damage is straight in ln(return period) between floods.

    Beyond the rarest flood, it rises on as it did. The slope is taken from far enough back that no weight is negative.
    """
    chance, weights = np.exp(-log_years), np.zeros(len(log_years))
    weights[0] = chance[0]
    for upper in range(1, len(log_years)):
        mean_chance = (chance[upper - 1] - chance[upper]) / (log_years[upper] - log_years[upper - 1])
        weights[upper - 1] -= mean_chance
        weights[upper] += mean_chance
    for back in reversed(range(len(log_years) - 1)):
        if (tail := chance[-1] / (log_years[-1] - log_years[back])) <= weights[back]:
            weights[back] -= tail
            weights[-1] += tail
            break
    return weights


def _log_years(listed: Array, most: int) -> Array:
    """The listed floods, one that comes every year, and as many between them as there is room for."""
    edges, step = np.unique(np.r_[0, listed]), _LOG_STEP
    if len(edges) > most:
        return np.linspace(edges[0], edges[-1], most)
    while np.ceil(np.diff(edges) / step).sum() + 1 > max(min(most, _MOST_ON_A_CURVE), len(edges)):
        step *= 1.05
    parts = [np.linspace(low, high, int(np.ceil((high - low) / step)) + 1)[1:] for low, high in pairwise(edges)]
    return np.concatenate([edges[:1], *parts])


def _frequency_curve(floods: list[Flood], most: int) -> list[tuple[Flood, float]]:
    """Floods with their weights, the rarest first. A lone flood draws no curve, and counts by its own chance."""
    floods = sorted(floods, key=lambda flood: (flood.return_years, flood.peak_m3s))
    if len(floods) == 1:
        return [(floods[0], 1 / floods[0].return_years)]
    for common, rare in pairwise(floods):
        if common.return_years == rare.return_years or common.peak_m3s > rare.peak_m3s:
            raise InputError(
                "hydrology.floods",
                f"the {common.return_years:g}-year flood of {common.peak_m3s:g} m³/s and the "
                f"{rare.return_years:g}-year flood of {rare.peak_m3s:g} m³/s do not lie on one rising frequency curve",
                "Correct them, give each river's floods its `at`, or place them in given `years`.",
            )
    listed, peaks_m3s = np.log([flood.return_years for flood in floods]), [flood.peak_m3s for flood in floods]
    log_years, curve = _log_years(listed, max(most, 2)), []
    slope = (peaks_m3s[1] - peaks_m3s[0]) / (listed[1] - listed[0])
    for at, weight in zip(log_years.tolist(), curve_weights(log_years).tolist(), strict=True):
        peak_m3s = max(float(np.interp(at, listed, peaks_m3s) + slope * min(at - listed[0], 0)), 0.0)
        like = floods[int(np.argmin(np.abs(listed - at)))]
        curve.append((like.model_copy(update={"peak_m3s": peak_m3s}), weight))
    return curve[::-1]


def _placed(flood: Flood, years: int) -> list[Strike]:
    if not flood.years or not all(1 <= year <= years for year in flood.years):
        raise InputError(
            "hydrology.floods",
            f"the {flood.return_years:g}-year flood does not fall within the {years} years of the horizon",
            f"Give it `years` from 1 to {years}, or lengthen the horizon.",
        )
    return [Strike(flood, year - 1, 1 / flood.return_years / len(flood.years)) for year in flood.years]


def place_floods(floods: tuple[Flood, ...], flow_m3s: Array) -> list[Strike]:
    """`flow_m3s` is by year and calendar month. Each flood of a curve takes a year of its own, the wettest first."""
    years = len(flow_m3s)
    strikes = [strike for flood in floods if flood.years is not None for strike in _placed(flood, years)]
    free = sorted(set(range(years)) - {strike.year for strike in strikes}) or list(range(years))
    unplaced = [flood for flood in floods if flood.years is None]
    places = sorted({flood.at or "" for flood in unplaced})
    curves = [_frequency_curve([f for f in unplaced if (f.at or "") == at], len(free) // len(places)) for at in places]
    weighted = [pair for curve in curves for pair in curve]
    if weighted:
        wetness = flow_m3s[free, weighted[0][0].after_month - 1]
        evenly = ((np.arange(len(weighted)) + 0.5) * len(free) / len(weighted)).astype(int)
        order = np.resize(np.argsort(-wetness, kind="stable"), len(weighted)) if np.ptp(wetness) else evenly
        strikes += [Strike(flood, free[at], weight) for (flood, weight), at in zip(weighted, order, strict=True)]
    return strikes
