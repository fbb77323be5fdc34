"""Each node's local flow from the gauges. The runoff model, or else the area, says how a reach's gain is shared."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from headpond.config.weather import Weather
from headpond.hydrology.flows import MEAN_YEAR, Flow, whole_months
from headpond.hydrology.gauges.filling import MEASURED, MODEL, MONTHS_MEAN, Completed, Source, complete
from headpond.hydrology.gauges.fitting import Fit
from headpond.hydrology.gauges.reaches import Reaches, gain_and_loss, reaches_of
from headpond.hydrology.gauges.records import Record
from headpond.hydrology.natural.from_weather import Modelled, in_changed_climate, model_nodes, on_days
from headpond.hydrology.river import River, above, catchments_km2, links, mouths, way_down
from headpond.hydrology.runoff.zones import Zones

# A judgement. It keeps the ratio of two flows in bounds where the model's is nearly nil.
_FLOOR_SHARE = 0.05
_ALIKE_AREAS = 5.0  # A judgement: a stream that is smaller by more is far flashier.
_LONG_ENOUGH_DAYS = 5 * 365  # A judgement: so long a record is better alone than extended by a model that fails.


@dataclass(frozen=True)
class Gauged:
    """One gauge, as it was used."""

    record: Record
    completed: Completed
    dated: bool
    nodes: list[str]  # Those whose flows it gives.
    fit: Fit | None = None
    simulated_m3s: pd.Series | None = None
    changed_m3s: pd.Series | None = None  # Simulated in another climate.
    loss_m3s: pd.Series | None = None  # Of its reach.

    @property
    def is_filled(self) -> pd.Series:
        """By day."""
        return ~self.completed.source.isin(["", MEASURED, MONTHS_MEAN])


@dataclass
class FromGauges:
    gauges: list[Gauged]
    reaches: Reaches
    flows: dict[str, Flow] = field(default_factory=dict)
    changed: dict[str, Flow] = field(default_factory=dict)  # In another climate.
    means_m3s: list[pd.DataFrame] = field(default_factory=list)  # The model's, by node.


def _study_days(records: list[Record], zones: Zones | None) -> pd.DatetimeIndex:
    spans = [record.m3s.index for record in records if record.dated] + ([zones.days] if zones else [])
    return whole_months(pd.DatetimeIndex([day for span in spans or [MEAN_YEAR] for day in (span[0], span[-1])]))


def _as_source(record: Record, days: pd.DatetimeIndex) -> Source:
    if record.dated:
        return Source(record.name, record.m3s.reindex(days), record.has_days)
    return Source(record.name, record.m3s.groupby(record.m3s.index.month).mean()[days.month].set_axis(days), False)


def _model_as_source(record: Record, fit: Fit | None, simulated_m3s: pd.Series, extends: bool) -> list[Source]:
    """A model that was not calibrated only gives years to twelve means."""
    if not record.dated:
        return [Source(MODEL, simulated_m3s, True, is_needed=True)]
    if fit is None or (not fit.is_trusted and record.m3s.count() >= _LONG_ENOUGH_DAYS):
        return []
    within = simulated_m3s.index.isin(record.m3s.index) | extends
    return [Source(MODEL, simulated_m3s.where(within), True, is_needed=True)]


def _neighbours(record: Record, records: list[Record], river: River, days: pd.DatetimeIndex) -> list[Source]:
    mouth, sources = mouths(links(river)), []
    for other in records:
        if other is not record and other.dated:
            stands = other.is_placed or not other.only_fills
            shares_its_river = stands and mouth[str(other.site)] == mouth[str(record.site)]
            is_here = record.is_placed and other.is_placed and other.site == record.site
            is_alike = 1 / _ALIKE_AREAS <= other.km2 / record.km2 <= _ALIKE_AREAS
            source = _as_source(other, days)
            sources.append(replace(source, is_needed=shares_its_river, is_alike=is_alike, is_here=is_here))
    return sources


def _shares(gain_m3s: pd.Series, pattern_m3s: pd.DataFrame, km2: pd.Series) -> pd.DataFrame:
    """On a day when the model has no flow at all, they go by area."""
    weights = on_days(pattern_m3s, gain_m3s.index).reindex(columns=km2.index)
    per_km2 = weights.sum(axis=1) / km2[pattern_m3s.columns].sum()
    for name in km2.index.difference(pattern_m3s.columns):  # A grid has no weather for it.
        weights[name] = per_km2 * km2[name]
    weights += 1e-15 * km2
    return weights.mul(gain_m3s / weights.sum(axis=1), axis=0)


def _carried(pattern_m3s: pd.DataFrame, gauge_m3s: pd.Series, simulated_m3s: pd.Series) -> pd.DataFrame:
    """The model's flows, corrected each day as they would be at the gauge. The mean is corrected as the gauge's is."""
    days, known = gauge_m3s.index, gauge_m3s.notna()
    modelled_m3s = on_days(simulated_m3s.to_frame(), days).iloc[:, 0].where(known)
    floor_m3s = _FLOOR_SHARE * modelled_m3s.mean() + 1e-12
    pattern_m3s = on_days(pattern_m3s, days).where(known, axis=0)
    # As the model's flow at the gauge nears nil, the node's own is taken to be its usual share of the gauge's.
    usual_shares = pattern_m3s.mean() / (modelled_m3s.mean() + 1e-12)
    m3s = (pattern_m3s + floor_m3s * usual_shares).mul(gauge_m3s / (modelled_m3s + floor_m3s), axis=0)
    return m3s * (usual_shares * gauge_m3s.mean() / m3s.mean()).fillna(1.0)


class _Spreading:
    """One gauge's flows, spread over its nodes."""

    def __init__(self, found: FromGauges, gauge: Gauged, river: River, modelled: Modelled | None) -> None:
        self.found, self.gauge, self.river, self.modelled = found, gauge, river, modelled
        self.areas_km2 = catchments_km2(river)
        by_name = {own.record.name: own for own in found.gauges}
        self.feeders = [by_name[name] for name in found.reaches.feeders[gauge.record.name]]

    def _at_its_node(self, gauge: Gauged) -> pd.Series:
        return gauge.completed.m3s * (self.areas_km2[str(gauge.record.node)] / gauge.record.km2)

    def _flow(self, m3s: pd.Series) -> Flow:
        gauges = [self.gauge, *self.feeders]
        return Flow.of_days(m3s, any(own.completed.has_days for own in gauges), any(own.dated for own in gauges))

    def _keep(self, gains_m3s: pd.DataFrame, losses_m3s: dict[str, pd.Series] | None = None) -> None:
        """In another climate a gain changes as its own land's runoff does, and a loss as the main river's flow."""
        modelled, losses_m3s = self.modelled, losses_m3s or {}
        for name in dict.fromkeys([*gains_m3s, *losses_m3s]):
            gain_m3s, loss_m3s = gains_m3s.get(name, 0.0), losses_m3s.get(name, 0.0)
            self.found.flows[name] = self._flow(gain_m3s - loss_m3s)
            if modelled is None or modelled.changed_m3s is None or name not in modelled.m3s:
                continue
            gain_m3s = in_changed_climate(gain_m3s, modelled.m3s[name], modelled.changed_m3s[name])
            if name in losses_m3s and self.main.changed_m3s is not None:
                loss_m3s = in_changed_climate(loss_m3s, self.main.simulated_m3s, self.main.changed_m3s)
            self.found.changed[name] = self._flow(gain_m3s - loss_m3s)

    @property
    def main(self) -> Gauged:
        """The largest gauge above."""
        return max(self.feeders, key=lambda feeder: (feeder.record.km2, feeder.completed.m3s.mean()))

    def _by_area(self, m3s: pd.Series, km2: pd.Series, over_km2: float) -> None:
        """They all share one pattern of days, which keeps many sites quick to run."""
        per_km2 = self._flow(m3s / over_km2)
        self.found.flows |= {name: per_km2.times(float(own_km2)) for name, own_km2 in km2.items()}

    def _local_km2(self, nodes: list[str]) -> pd.Series:
        return pd.Series({name: self.river[name].local_km2 for name in nodes}, dtype=float).loc[lambda km2: km2 > 0]

    def _losses(self, loss_m3s: pd.Series) -> dict[str, pd.Series]:
        """They fall on the main river, as each stretch's land does."""
        way = way_down(links(self.river), self.main.record.node)
        km2 = self._local_km2(way[1 : way.index(str(self.gauge.record.node)) + 1])
        shares = km2 / km2.sum() if len(km2) else pd.Series({self.gauge.record.node: 1.0})
        return {name: share * loss_m3s for name, share in shares.items()}

    def within_its_reach(self) -> pd.Series | None:
        """Returns the reach's loss, if it has any."""
        gain_m3s, losses = self._at_its_node(self.gauge), {}
        if self.feeders:
            upper_m3s = sum(self._at_its_node(feeder) for feeder in self.feeders)
            gain_m3s, loss_m3s = gain_and_loss(gain_m3s, upper_m3s, self.gauge.completed.source == MEASURED)
            losses = self._losses(loss_m3s) if loss_m3s.sum() else {}
        km2 = self._local_km2(self.found.reaches.nodes[self.gauge.record.name])
        modelled = self.modelled.m3s.filter(km2.index) if self.modelled else pd.DataFrame()
        if km2.empty:
            m3s = gain_m3s.to_frame(self.gauge.record.node)
        elif not modelled.empty:
            m3s = _shares(gain_m3s, modelled, km2)
        elif losses:
            m3s = pd.DataFrame(np.outer(gain_m3s, km2 / km2.sum()), gain_m3s.index, km2.index)
        else:
            self._by_area(gain_m3s, km2, km2.sum())
            return None
        self._keep(m3s, losses)
        return loss_m3s if losses else None

    def beyond_it(self) -> None:
        gauge = self.gauge
        km2 = self._local_km2(self.found.reaches.beyond[gauge.record.name])
        self._by_area(gauge.completed.m3s, km2, gauge.record.km2)
        if self.modelled and gauge.simulated_m3s is not None:
            self._keep(_carried(self.modelled.m3s.filter(km2.index), gauge.completed.m3s, gauge.simulated_m3s))


def flows_from_gauges(
    records: list[Record],
    river: River,
    xy: dict[str, tuple[float, float]],
    weather: Weather | None = None,
    zones: Zones | None = None,
    fits: dict[str, Fit] | None = None,
) -> FromGauges:
    days, standing = _study_days(records, zones), [record for record in records if record.node]
    found, models = FromGauges([], reaches_of(standing, river, xy)), dict[str, Modelled]()
    for record in standing:
        fit, simulated_m3s, sources = (fits or {}).get(record.name), None, _neighbours(record, records, river, days)
        changed_m3s = None
        served = found.reaches.nodes[record.name] + found.reaches.beyond[record.name]
        if weather and zones:
            catchment = above(river, str(record.node))
            nodes = catchment + found.reaches.beyond[record.name]
            modelled = models[record.name] = model_nodes(weather, zones, nodes, fit.parameters if fit else None)
            found.means_m3s.append(modelled.means_m3s.filter(served, axis=0))
            if modelled_km2 := sum(river[name].local_km2 for name in catchment if name in modelled.m3s):
                total_m3s = modelled.m3s.filter(catchment).sum(axis=1, skipna=False).reindex(days)
                simulated_m3s = total_m3s * record.km2 / modelled_km2
                if modelled.changed_m3s is not None:
                    total_m3s = modelled.changed_m3s.filter(catchment).sum(axis=1, skipna=False).reindex(days)
                    changed_m3s = total_m3s * record.km2 / modelled_km2
                sources += _model_as_source(record, fit, simulated_m3s, weather.extends_records)
        completed = complete(_as_source(record, days), sources, record.dated)
        dated = record.dated or bool(completed.correlations)
        found.gauges.append(Gauged(record, completed, dated, served, fit, simulated_m3s, changed_m3s))
    for number, gauge in enumerate(found.gauges):
        spreading = _Spreading(found, gauge, river, models.get(gauge.record.name))
        found.gauges[number] = replace(gauge, loss_m3s=spreading.within_its_reach())
        spreading.beyond_it()
    return found
