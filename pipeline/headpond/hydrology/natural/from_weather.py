"""Each node's local flow from the runoff model, and how another climate changes a flow that rests on a gauge."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from headpond.config.weather import Weather
from headpond.hydrology.river import River, links, mouths
from headpond.hydrology.runoff.model import Parameters
from headpond.hydrology.runoff.simulation import simulate
from headpond.hydrology.runoff.water_balance import UNGAUGED_PARAMETERS, Constants
from headpond.hydrology.runoff.zones import Zones
from headpond.units import DAYS_PER_YEAR, M3S_PER_MM_DAY_KM2, MONTH_DAYS

_MONTH_DAYS = np.array(MONTH_DAYS) + 0.25 * (np.arange(12) == 1)
_SMOOTHING_DAYS = 15  # A judgement: longer than a storm, and shorter than the melt.


@dataclass(frozen=True)
class Modelled:
    """With a column, or a row, for each node."""

    m3s: pd.DataFrame
    changed_m3s: pd.DataFrame | None
    means_m3s: pd.DataFrame  # Of the precipitation, the runoff and the snow that never melts.


def model_nodes(config: Weather, zones: Zones, nodes: list[str], parameters: Parameters | None) -> Modelled:
    """With no `parameters` it takes those for no gauge, and holds the flows to the water balance."""
    nodes = [name for name in nodes if name in zones.nodes]
    changed = zones.changed(config.warming_c, config.precipitation_factor) if config.is_changed else None
    found = simulate(
        zones, zones.km2_of(nodes), parameters or UNGAUGED_PARAMETERS, None if parameters else Constants(), changed
    )
    m3s = pd.DataFrame(found.m3s, zones.days, nodes)
    means = {"precipitation": found.precipitation_m3s, "runoff": m3s.mean(), "unmelted": found.unmelted_m3s}
    changed_m3s = None if found.changed_m3s is None else pd.DataFrame(found.changed_m3s, zones.days, nodes)
    return Modelled(m3s, changed_m3s, pd.DataFrame(means, nodes))


def factors_for_runoff(modelled: Modelled, river: River, runoff_mm: float) -> pd.Series:
    """By node: those that give each river this depth in a year, over all of its land that is modelled."""
    nodes, mouth = modelled.m3s.columns, mouths(links(river))
    rivers = [mouth[name] for name in nodes]
    km2 = pd.Series([river[name].local_km2 for name in nodes], nodes).groupby(rivers).transform("sum")
    by_month = modelled.m3s.groupby(modelled.m3s.index.month).mean()  # As the weather may end within a year.
    mean_m3s = pd.Series(np.average(by_month, axis=0, weights=_MONTH_DAYS), nodes).groupby(rivers).transform("sum")
    return (runoff_mm / DAYS_PER_YEAR * M3S_PER_MM_DAY_KM2 * km2 / mean_m3s).replace(np.inf, 0.0).fillna(0.0)


def on_days(m3s: pd.DataFrame, days: pd.DatetimeIndex) -> pd.DataFrame:
    """A day that the weather lacks takes its calendar month's mean."""
    means = m3s.groupby(m3s.index.month).mean().reindex(days.month).set_axis(days)
    return m3s.reindex(days).fillna(means)


def in_changed_climate(m3s: pd.Series, before_m3s: pd.Series, after_m3s: pd.Series) -> pd.Series:
    """The flow × the model's after ÷ its before, in the fortnight around each day. Its mean changes as the model's.

    So the melt moves, each measured flood keeps its day, and no change of climate gives no change of flow.
    """
    before, after = on_days(pd.concat([before_m3s, after_m3s], axis=1, ignore_index=True), m3s.index).to_numpy().T
    is_known = m3s.notna().to_numpy()
    if not before[is_known].any():
        return m3s
    window, floor = np.ones(_SMOOTHING_DAYS), 0.01 * _SMOOTHING_DAYS * before.mean()
    ratio = (np.convolve(after, window, "same") + floor) / (np.convolve(before, window, "same") + floor)
    changed_m3s = m3s * ratio
    if changed_m3s.any():
        changed_m3s *= after[is_known].sum() / before[is_known].sum() * m3s.sum() / changed_m3s.sum()
    return changed_m3s
