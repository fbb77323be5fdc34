"""Each node's whole natural flow, by month or by day, in the very series on which the plan is run."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from headpond.hydrology.flows import MEAN_YEAR
from headpond.hydrology.inflows import Inflows
from headpond.hydrology.river import accumulate, links
from headpond.units import Array


def record_months(inflows: Inflows) -> pd.DatetimeIndex:
    """From the first month of any record to the last. With none, those of the mean year."""
    records = [flow.m3s.index for flow in inflows.flows.values() if flow.dated]
    if not records:
        return MEAN_YEAR
    return pd.date_range(min(record[0] for record in records), max(record[-1] for record in records), freq="MS")


def nodes_with_records(inflows: Inflows, of_days: bool) -> list[str]:
    """Those at or below a dated record. One on another river says nothing of theirs."""
    own = {name: float(flow.days is not None if of_days else flow.dated) for name, flow in inflows.flows.items()}
    return [name for name, count in accumulate(links(inflows.river), own).items() if count]


def natural_m3s(
    inflows: Inflows, months: pd.DatetimeIndex, days: pd.DatetimeIndex | None = None
) -> Iterator[tuple[str, Array, Array]]:
    """Each node, its flows in these months or in their days, and which of those are gaps in a record above it.

    A gap has its calendar month's mean.
    """
    arriving: dict[str | None, tuple[Array, Array]] = {}
    month_of_day = slice(None) if days is None else months.searchsorted(days, side="right") - 1
    nothing = np.zeros(1), np.zeros(1, dtype=bool)
    for name, reach in inflows.river.items():
        flow = inflows.flows[name]
        m3s = flow.on(months, as_dated=True)[month_of_day]
        if days is not None and flow.days is not None:
            m3s = m3s * np.nan_to_num(flow.days.reindex(days).to_numpy(), nan=1.0, posinf=1.0, neginf=1.0)
        above_m3s, gaps_above = arriving.pop(name, nothing)
        if name in inflows.share_of_total:
            m3s = (m3s + above_m3s) * inflows.share_of_total[name]
        m3s = np.maximum(m3s + above_m3s, 0.0)
        is_gap = gaps_above | (flow.m3s.reindex(months).isna().to_numpy()[month_of_day] & flow.dated)
        yield name, m3s, is_gap
        if reach.downstream is not None:
            others_m3s, other_gaps = arriving.get(reach.downstream, nothing)
            arriving[reach.downstream] = others_m3s + m3s, other_gaps | is_gap
