"""The calibration stage: the runoff model's parameters at each gauge, and its scores on years that it has not seen."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from headpond.config.hydrology import Gauge
from headpond.config.sites import Node
from headpond.hydrology.flows import month_numbers
from headpond.hydrology.gauges.records import Record, read_records
from headpond.hydrology.river import River, above, join_river
from headpond.hydrology.runoff.calibration import Catchment, calibrate
from headpond.hydrology.runoff.model import Parameters
from headpond.hydrology.runoff.scores import Scores, score
from headpond.hydrology.runoff.simulation import simulate
from headpond.hydrology.runoff.zones import Zones
from headpond.terrain.siting.network import Network
from headpond.units import M3S_PER_MM_DAY_KM2, Array

_LEAST_DAYS = 330  # A judgement: most of a year, to fit on, and as many again to score on.


@dataclass(frozen=True)
class Fit:
    """The `parameters` are fitted to the whole record. The `scores` are of a fit to its first half, on its second."""

    parameters: Parameters
    period: str
    scores: Scores | None = None
    unseen_m3s: pd.Series | None = None  # What that fit gives in the second half.

    @property
    def is_trusted(self) -> bool:
        """Unless the record's own mean would have done better."""
        return self.scores is None or self.scores.monthly_nse >= 0


def catchment_km2(zones: Zones, river: River, node: str) -> Array:
    """By zone."""
    return np.asarray(zones.km2_of([name for name in above(river, node) if name in zones.nodes]).sum(axis=1))


def _catchment(zones: Zones, km2: Array) -> Catchment:
    used = np.flatnonzero(km2)
    if zones.table["height_m"].iloc[used].isna().all():
        return Catchment(zones.forcing(used), zones.gradients)
    return Catchment(zones.in_bands(km2))


def fit_gauge(record: Record, zones: Zones, km2: Array) -> Fit | None:
    """None if the record shares too few days with the weather, or has no flow in them."""
    measured_mm = record.m3s.reindex(zones.days).where(zones.weather.is_known).to_numpy() / record.km2
    measured_mm = measured_mm / M3S_PER_MM_DAY_KM2
    days = np.flatnonzero(~np.isnan(measured_mm))
    if not record.dated or len(days) < _LEAST_DAYS or not km2.any() or not np.ptp(measured_mm[days]):
        return None
    catchment, months = _catchment(zones, km2), None if record.has_days else month_numbers(zones.days)
    parameters = calibrate(catchment, measured_mm, months)
    period = f"{zones.days[days[0]]:%Y-%m} to {zones.days[days[-1]]:%Y-%m}"
    is_unseen = zones.days >= zones.days[days[len(days) // 2]].replace(day=1)
    first_half_mm = np.where(is_unseen, np.nan, measured_mm)
    if len(days) < 2 * _LEAST_DAYS or not np.nanmax(first_half_mm) > np.nanmin(first_half_mm):
        return Fit(parameters, period)
    at_gauge = sparse.csc_array(km2[:, None] * record.km2 / km2.sum())
    simulated = simulate(zones, at_gauge, calibrate(catchment, first_half_mm, months)).m3s[:, 0]
    unseen_m3s = pd.Series(simulated, zones.days)[is_unseen].loc[: zones.days[days[-1]]]
    return Fit(parameters, period, score(unseen_m3s, record.m3s, record.has_days), unseen_m3s)


def fit_gauges(
    gauges: dict[str, Gauge], zones: Zones, declared: dict[str, Node], network: Network | None
) -> dict[str, Fit]:
    river, fits = join_river(network, declared), {}
    for record in read_records(gauges, river):
        if record.node and (fit := fit_gauge(record, zones, catchment_km2(zones, river, record.node))):
            fits[record.name] = fit
    return fits
