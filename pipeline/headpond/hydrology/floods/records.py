"""What a flow record says of floods: its annual peaks, its largest flow, and the flood of a given return period."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from headpond.config.base import SeriesFile
from headpond.config.hydrology import Gauge
from headpond.hydrology.floods.frequency import LEAST_PEAKS, Gev, annual_peaks, errors_of_a_fit, usual_growth
from headpond.hydrology.river import River, accumulate, links
from headpond.inputs.series.reader import read_series
from headpond.units import HOURS_PER_YEAR, MCM_PER_M3S_HOUR, NINTH_DECILE, Array

_RUNOFF_M = 0.5  # Assumed: a year's, to guess an area where only a mean flow is known.
_WETTER = 1.05  # Less may come of a record's gaps.
_ERROR_OF_MOVING = 0.15  # Assumed: the deviation of the flood's logarithm, for each unit of the area's.
_HALF_PEAK_RISES = 1.24  # The SCS hydrograph stays above half its peak for this many times its rise.
# Judgements, as standard deviations of the flood's logarithm. That of a short record has a part that falls with its
# years, and a part that stays, as the tail is assumed. docs/validation.md scores them.
_ENVELOPE_ERROR, _ERROR_OF_A_YEAR, _TAIL_ERROR = 1.1, 0.6, 0.35


def envelope_m3s(km2: float, k: float) -> float:
    """Francou and Rodier (1967)."""
    return float(1e6 * (km2 / 1e8) ** (1 - k / 10))


def guessed_km2(mean_m3s: float) -> float:
    return float(mean_m3s * HOURS_PER_YEAR * MCM_PER_M3S_HOUR / _RUNOFF_M)


def peak_over_mean(km2: float, step_hours: float = 24.0) -> float:
    """From a day's mean to its peak (Fuller 1914)."""
    return float(1 + 2.66 * km2**-0.3 * step_hours / 24)


@dataclass(frozen=True)
class FloodRecord:
    """Its peaks are instantaneous. `largest_m3s` may be of a year that is not whole, and so has no annual peak."""

    peaks_m3s: Array
    largest_m3s: float
    km2: float
    rise_hours: float
    mean_m3s: float = 0.0
    raised_by: float = 1.0
    error: float = 0.0  # If its flows are estimated: the standard deviation of their logarithms.

    @property
    def is_long(self) -> bool:
        """Whether it can stand without the envelope."""
        return len(self.peaks_m3s) >= LEAST_PEAKS and not self.error

    @cached_property
    def curve(self) -> Gev:
        return Gev.fit(self.peaks_m3s) if len(self.peaks_m3s) >= LEAST_PEAKS else Gev.fit_short(self.peaks_m3s)

    @cached_property
    def _trials(self) -> list[tuple[Gev, Gev]]:
        return errors_of_a_fit(self.peaks_m3s)

    def for_mean(self, mean_m3s: float, km2: float, climate_factor: float = 1.0) -> "FloodRecord":
        """For a site that is plainly wetter than its area would make it, the peaks are raised as its mean flow is."""
        factor = mean_m3s / km2 / (self.mean_m3s / self.km2) if self.mean_m3s > 0 else 1.0
        factor = climate_factor * (factor if factor >= _WETTER else 1.0)
        if factor == 1:
            return self
        return replace(self, peaks_m3s=factor * self.peaks_m3s, largest_m3s=factor * self.largest_m3s, raised_by=factor)

    def moved_m3s(self, m3s: float, km2: float) -> float:
        """To another area, along the envelope that passes through it."""
        return envelope_m3s(km2, 10 * (1 - np.log(max(m3s, 1e-6) / 1e6) / np.log(self.km2 / 1e8)))

    def _weighed(self, return_years: float, envelope_k: float) -> tuple[float, float]:
        """The record's flood and the envelope's, averaged in logarithms by 1 ÷ variance. Also that mean's error."""
        variance = _TAIL_ERROR**2 + _ERROR_OF_A_YEAR**2 / len(self.peaks_m3s) + self.error**2
        own = max(self.curve.flood(return_years), 1e-6), variance
        regional = envelope_m3s(self.km2, envelope_k) * usual_growth(return_years), _ENVELOPE_ERROR**2
        floods_m3s, variances = np.array([own, regional]).T
        mean = np.average(np.log(floods_m3s), weights=1 / variances)
        return float(np.exp(mean)), float(np.sum(1 / variances) ** -0.5)

    def flood_m3s(self, return_years: float, envelope_k: float, km2: float) -> float:
        at_gauge = self.curve.flood(return_years) if self.is_long else self._weighed(return_years, envelope_k)[0]
        return self.moved_m3s(at_gauge, km2)

    def band(self, return_years: float, envelope_k: float, km2: float) -> tuple[float, float]:
        """The 10th and 90th percentiles of the true flood, as multiples of that one."""
        if self.is_long:
            ratios = [truth.flood(return_years) / fit.flood(return_years) for truth, fit in self._trials]
            errors = np.abs(np.log(np.percentile(ratios, [10, 90])))
        else:
            errors = np.full(2, NINTH_DECILE * self._weighed(return_years, envelope_k)[1])
        below, above = np.hypot(errors, NINTH_DECILE * _ERROR_OF_MOVING * np.log(km2 / self.km2))
        return float(np.exp(-below)), float(np.exp(above))


def record_of(m3s: pd.Series, step_hours: float | None, km2: float) -> FloodRecord | None:
    """None unless it has days. A month's mean says little of its peak."""
    if step_hours is None or step_hours > 24 or not m3s.max() > 0:
        return None
    peaks_m3s, half_peak_hours = annual_peaks(m3s, step_hours)
    factor = peak_over_mean(km2, step_hours)
    rise_hours = half_peak_hours / _HALF_PEAK_RISES if half_peak_hours > 2 * step_hours else 0.0
    return FloodRecord(peaks_m3s * factor, float(m3s.max()) * factor, km2, rise_hours, float(m3s.mean()))


def gauge_record(gauge: Gauge, areas_km2: dict[str, float]) -> FloodRecord | None:
    if not (km2 := gauge.catchment_km2 or areas_km2.get(gauge.at or "", 0.0)):
        return None  # The inflows say what is wrong with it.
    series = read_series(gauge, "flow", km2)
    record = record_of(series.own_days, series.step_hours, km2) if series.has_each_day else None
    if not gauge.annual_peaks_m3s:
        return record
    peaks_m3s = np.array(gauge.annual_peaks_m3s)
    largest_m3s = max(float(peaks_m3s.max()), float(series.values.max()))
    listed = FloodRecord(peaks_m3s, largest_m3s, km2, record.rise_hours if record else 0.0, float(series.values.mean()))
    if record and not listed.is_long and len(record.peaks_m3s) > len(peaks_m3s):
        return replace(record, largest_m3s=max(record.largest_m3s, largest_m3s))
    return listed


def own_records(river: River) -> tuple[dict[str, float], dict[str, FloodRecord]]:
    """Each node's area, guessed from its flow where it has none, and the record of its largest reach."""
    local_km2, records = {}, {}
    for name, reach in river.items():
        spec, local_km2[name] = reach.inflow_m3s, reach.local_km2
        series = read_series(spec, "flow", reach.local_km2, signed=True) if isinstance(spec, SeriesFile) else None
        if spec is not None and not reach.local_km2:
            mean_m3s = series.values.mean() if series else np.mean(spec)  # type: ignore[arg-type]
            local_km2[name] = max(guessed_km2(float(mean_m3s)), 0.0)
        if series and series.has_each_day and local_km2[name]:
            records[name] = record_of(series.own_days, series.step_hours, local_km2[name])
    found = {name: record for name, record in records.items() if record}
    for name, reach in river.items():
        if reach.downstream and name in found:
            both = found[name], found.get(reach.downstream, found[name])
            found[reach.downstream] = max(both, key=lambda record: (record.is_long, record.km2, record.largest_m3s))
    return accumulate(links(river), local_km2), found
