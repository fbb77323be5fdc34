"""The highest_flows stage: the greatest natural flows at each node, in the very series on which the plan is run."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from headpond.config.hydrology import Hydrology
from headpond.errors import InputError
from headpond.hydrology.daily import natural_m3s, nodes_with_records, record_months
from headpond.hydrology.floods.records import FloodRecord, record_of
from headpond.hydrology.flows import whole_months
from headpond.hydrology.inflows import Inflows, basin_inflows
from headpond.hydrology.natural.combine import NaturalFlows
from headpond.hydrology.runoff.bands import KNOWN_MEAN, UNGAUGED

# The standard deviation of the logarithm of an estimated mean annual peak, beside that of the mean flow.
# docs/validation.md has what was measured.
_UNGAUGED_ERROR, _GAUGED_ERROR = 0.5, 0.3


@dataclass(frozen=True)
class HighestFlows:
    """Means over a month and over a day. With no dated record, the month is the wettest of a mean year."""

    month_m3s: float = 0.0
    day_m3s: float = 0.0
    is_dated: bool = False
    mean_m3s: float = 0.0  # Over all the months.
    estimated: FloodRecord | None = None  # Its own annual peaks, where its days are modelled or filled.
    mean_peak_m3s: float = 0.0
    peak_factor: float = 1.0  # In the project's other climate.


def _estimated_record(inflows: Inflows, name: str, m3s: pd.Series) -> FloodRecord | None:
    band, km2 = inflows.bands.get(name), inflows.catchment_km2[name]
    if not km2 or (record := record_of(m3s, 24, km2)) is None:
        return None
    error = _UNGAUGED_ERROR if band and band.basis in (UNGAUGED, KNOWN_MEAN) else _GAUGED_ERROR
    return replace(record, error=float(np.hypot(error, band.mean_error if band else 0.0)))


def _highest(inflows: Inflows, estimated: set[str], with_peaks: bool) -> dict[str, HighestFlows]:
    months, found = record_months(inflows), {}
    natural_mcm, mcm_per_m3s = inflows.natural_mcm, inflows.timeline.mcm(np.ones(1)).sum()
    dated, daily = set(nodes_with_records(inflows, of_days=False)), set(nodes_with_records(inflows, of_days=True))
    for name, m3s, _ in natural_m3s(inflows, months):
        found[name] = HighestFlows(float(m3s.max()), 0.0, name in dated, float(natural_mcm[name].sum() / mcm_per_m3s))
    days = whole_months(months)
    for name, m3s, is_gap in natural_m3s(inflows, months, days) if daily else ():
        if name not in daily:
            continue
        found[name] = replace(found[name], day_m3s=float(m3s.max()))
        record = None
        if with_peaks or name in estimated:
            record = _estimated_record(inflows, name, pd.Series(m3s, days).mask(is_gap))
        if record and len(record.peaks_m3s):
            own = record if name in estimated else None
            found[name] = replace(found[name], estimated=own, mean_peak_m3s=float(record.peaks_m3s.mean()))
    return found


def _with_estimated_days(natural: NaturalFlows) -> set[str]:
    nodes = set() if natural.gauges else set(natural.bands)
    for gauge in natural.gauges:
        if gauge.is_filled.any() or gauge.completed.days_from:
            nodes |= set(gauge.nodes)
    return nodes


def _of_both(measured: HighestFlows, changed: HighestFlows) -> HighestFlows:
    """A gauge's peaks rise as the node's own do in the other climate, and never fall."""
    higher = max(measured, changed, key=lambda flows: flows.day_m3s)
    factor = max(changed.mean_peak_m3s / measured.mean_peak_m3s, 1.0) if measured.mean_peak_m3s else 1.0
    estimated = changed.estimated if factor > 1 else measured.estimated
    month_m3s = max(measured.month_m3s, changed.month_m3s)
    return replace(higher, month_m3s=month_m3s, mean_m3s=measured.mean_m3s, estimated=estimated, peak_factor=factor)


def highest_flows(config: Hydrology, natural: NaturalFlows, means_m3s: dict[str, float]) -> dict[str, HighestFlows]:
    climates = [replace(natural, changed={}), *([natural] if natural.changed else [])]
    try:
        inflows = [basin_inflows(config, climate, 1, means_m3s) for climate in climates]
    except InputError:
        return {}  # The inflows stage says what is wrong, if the run goes that far.
    found = [_highest(own, _with_estimated_days(natural), bool(natural.changed)) for own in inflows]
    return {name: _of_both(found[0][name], found[-1][name]) for name in natural.river}
