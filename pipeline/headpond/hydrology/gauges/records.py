"""Each gauge's record by day, and the node at which it stands."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd

from headpond.config.hydrology import Gauge
from headpond.errors import InputError
from headpond.hydrology.flows import month_means, whole_months
from headpond.hydrology.river import River, catchments_km2, links, mouths, require_node, way_down
from headpond.inputs.series.reader import read_series
from headpond.names import rounded
from headpond.notices import Notice

GAUGING_ERROR = 0.1  # A judgement, for a month's mean.
_SAME_AREA = 0.05  # A judgement: a gauge with nearly a node's area stands there.


@dataclass(frozen=True)
class Record:
    """A month's mean stands for each of its days. Twelve undated means are the days of one nominal year."""

    name: str
    m3s: pd.Series  # Over whole months, with NaN in the gaps.
    km2: float
    has_days: bool
    dated: bool
    site: str | None  # The node at which it stands, or else the nearest in area.
    is_placed: bool  # The project says where it stands.
    notices: tuple[Notice, ...] = ()
    only_fills: bool = False

    @property
    def node(self) -> str | None:
        """The one whose flow it gives."""
        return None if self.only_fills else self.site


def _read(key: str, name: str, gauge: Gauge, river: River) -> Record:
    km2 = gauge.catchment_km2 or 0.0
    if gauge.at is not None:
        require_node(river, gauge.at, f"hydrology.{key}.at")
        if not (km2 := catchments_km2(river)[gauge.at]):
            raise InputError(f"hydrology.{key}.at", f"'{gauge.at}' has no area", "Give the nodes their local_km2.")
    series = read_series(gauge, "flow", km2)
    series.calendar_means()  # Refuses a record that lacks a calendar month.
    has_days = series.dated and series.step_hours is not None
    days = whole_months(series.values.index)
    if has_days:
        m3s = series.values.resample("D").mean().reindex(days)
        if series.step_hours != 24:  # A day with few of its hours counts for no more than those.
            m3s = m3s * (series.by_month().reindex(days, method="ffill") / month_means(m3s, 0.01)).where(m3s != 0, 1.0)
    else:
        m3s = series.by_month().reindex(days, method="ffill")
    return Record(name, m3s, km2, has_days, series.dated, gauge.at, gauge.at is not None, tuple(series.notices))


def read_records(gauges: dict[str, Gauge], river: River) -> list[Record]:
    """Of two at one node the longer stands there, and the other fills it.

    A gauge with only an area stands in at the node that is nearest to it in area, if no other gauge is on that
    node's river, or if that node alone has its very area.
    """
    records = []
    for key, gauge in gauges.items():
        name = key.removeprefix("gauges.")
        if key == "gauge" and f"gauges.{gauge.at or gauge.file.name}" not in gauges:
            name = gauge.at or gauge.file.name
        records.append(_read(key, name, gauge, river))
    mouth = mouths(links(river))
    areas_km2 = {name: km2 for name, km2 in catchments_km2(river).items() if km2}
    areas_km2 = {name: km2 for name, km2 in areas_km2.items() if not river[name].cut} or areas_km2

    def nearest(record: Record) -> tuple[float, str | None]:
        if record.is_placed or not areas_km2:
            return 0.0, record.site
        return min((abs(float(np.log(km2 / record.km2))), name) for name, km2 in areas_km2.items())

    def is_plain(record: Record) -> bool:
        """Whether the nodes that have its area lie on one stream."""
        alike = [name for name, km2 in areas_km2.items() if abs(np.log(km2 / record.km2)) <= _SAME_AREA]
        return record.is_placed or (bool(alike) and set(alike) <= set(way_down(links(river), alike[0])))

    def precedence(record: Record) -> tuple[object, ...]:
        place = not record.is_placed, not is_plain(record), nearest(record)[0]
        return *place, not record.dated, -record.m3s.count(), record.m3s.mean()

    placed, taken = {}, set[str]()
    for record in sorted(records, key=precedence):
        _, node = nearest(record)
        has_rival = node is not None and mouth[node] in {mouth[other] for other in taken}
        only_fills = node in taken or (has_rival and not is_plain(record))
        placed[record.name] = replace(record, site=node, only_fills=only_fills)
        taken |= {node} if node and not only_fills else set()
    return [placed[record.name] for record in records]


def disagreements(records: list[Record]) -> list[Notice]:
    """Of two records of one place."""
    notices = []
    for record, other in product(records, records):
        if record.node and other.is_placed and other.only_fills and other.site == record.node:
            ours_m3s, theirs_m3s = pd.concat([record.m3s, other.m3s], axis=1, join="inner").dropna().mean()
            if abs(theirs_m3s - ours_m3s) > GAUGING_ERROR * ours_m3s:
                text = (
                    f"The gauges {record.name} and {other.name} stand at one place, but have {ours_m3s:.3g} and "
                    f"{theirs_m3s:.3g} m³/s on the days that they share. The first is used on those days. Check both."
                )
                notices.append(Notice("poor_gauge_fit", text))
    return notices


def stand_in_notices(records: list[Record], river: River) -> list[Notice]:
    notices, areas_km2 = [], catchments_km2(river)
    for record in records:
        if record.only_fills and not record.is_placed:
            text = (
                f"The gauge {record.name} has no place on the river, so it only fills the other records. "
                "If it stands on this river, mark it under places, and name that as its `at`."
            )
            notices.append(Notice("gauge_not_placed", text))
        elif record.node and not record.is_placed:
            text = (
                f"The gauge {record.name} has an area but no place. Its record is scaled from {rounded(record.km2)} to "
                f"{rounded(areas_km2[record.node])} km², and taken as that of {record.node}, which is nearest in area."
            )
            notices.append(Notice("gauge_not_placed" if len(records) > 1 else "input_interpreted", text))
    return notices
