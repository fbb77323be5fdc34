"""What the river gains between gauges, and the gauge from which each node takes its flow.

A gauge's reach is all the land that drains to it without passing another gauge.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from headpond.hydrology.flows import month_means
from headpond.hydrology.gauges.records import GAUGING_ERROR, Record
from headpond.hydrology.river import River, catchments_km2, links, way_down


@dataclass(frozen=True)
class Reaches:
    """By gauge."""

    nodes: dict[str, list[str]]  # Those in its reach.
    feeders: dict[str, list[str]]  # The gauges whose water enters its reach.
    beyond: dict[str, list[str]]  # The nodes above no gauge, for which it is the nearest.


def _nearest(node: str, records: list[Record], river: River, xy: dict[str, tuple[float, float]]) -> Record:
    """The largest gauge that is above it or, failing that, above a node below it. Else the nearest on other rivers."""
    downstream = links(river)
    for lower in way_down(downstream, node):
        if found := [record for record in records if lower in way_down(downstream, record.node)]:
            return max(found, key=lambda record: (record.km2, record.m3s.mean()))
    km2 = max(catchments_km2(river)[node], 1e-9)

    def remoteness(record: Record) -> tuple[float, float, float]:
        distance_m = np.inf
        if record.is_placed and node in xy and record.node in xy:
            distance_m = float(np.hypot(*np.subtract(xy[node], xy[record.node])))
        return distance_m, abs(float(np.log(record.km2 / km2))), record.m3s.mean()

    return min(records, key=remoteness)


def reaches_of(records: list[Record], river: River, xy: dict[str, tuple[float, float]]) -> Reaches:
    """Each of the `records` has a node. `xy` has the nodes that are on a map."""
    gauge_at = {record.node: record.name for record in records}
    first_below: dict[str | None, str | None] = {None: None}
    for name, reach in reversed(river.items()):
        first_below[name] = gauge_at.get(name, first_below[reach.downstream])
    names = [record.name for record in records]
    found = Reaches({name: [] for name in names}, {name: [] for name in names}, {name: [] for name in names})
    for name, reach in river.items():
        if (gauge := first_below[name]) is not None:
            found.nodes[gauge].append(name)
        elif reach.local_km2:
            found.beyond[(records[0] if len(records) == 1 else _nearest(name, records, river, xy)).name].append(name)
        if name in gauge_at and (lower := first_below[reach.downstream]) is not None:
            found.feeders[lower].append(gauge_at[name])
    return found


def gain_and_loss(lower_m3s: pd.Series, upper_m3s: pd.Series, is_measured: pd.Series) -> tuple[pd.Series, pd.Series]:
    """A reach's gain and its loss on each day. Neither is negative, and their means differ as those of the gauges do.

    - A day on which the lower gauge has less is put down to the time of travel. It gains nothing, and the other days
      of its month gain less.
    - A month in which it has a little less is put down to gauging. It gains nothing, and all the others gain less.
    - A larger loss is real if the lower gauge measured that month, or any other such. Else its filling was too low.
    - So is any loss, if the reach loses water on the whole.

    `upper_m3s` is the sum of the gauges above. `is_measured` marks the days that the lower gauge measured.
    """
    net_m3s = lower_m3s - upper_m3s
    monthly_net_m3s, monthly_upper_m3s = month_means(net_m3s, 1.0), month_means(upper_m3s, 1.0)
    is_real = monthly_net_m3s < -GAUGING_ERROR * monthly_upper_m3s
    if not (is_real & (month_means(is_measured.astype(float), 1.0) >= 0.5)).any():
        monthly_net_m3s = monthly_net_m3s.mask(is_real, 0.0)
        is_real &= False
    if monthly_net_m3s.mask(is_real).sum() < 0:
        is_real = monthly_net_m3s < 0
    loss_m3s = (-monthly_net_m3s * upper_m3s / monthly_upper_m3s).where(is_real, 0.0).where(net_m3s.notna())

    gain_m3s = net_m3s.clip(lower=0)
    gain_m3s = (gain_m3s * monthly_net_m3s / month_means(gain_m3s, 1.0)).where(monthly_net_m3s > 0, 0.0)
    if gain_m3s.sum():
        gain_m3s *= monthly_net_m3s.mask(is_real).sum() / gain_m3s.sum()
    return gain_m3s.where(net_m3s.notna()), loss_m3s
