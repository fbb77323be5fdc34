"""The real years in which a plan is tried: a river's record or, where it has none, synthetic years."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from headpond.config.hydrology import DryYears, Synthetic
from headpond.hydrology.flows import MEAN_YEAR, Flow, shared_record
from headpond.hydrology.inflows import Inflows, with_shares
from headpond.hydrology.synthetic import Variability
from headpond.hydrology.timeline import month_lengths
from headpond.units import Array

# Judgements. Fewer years show no dry one, and a year with more gaps would pass for a mean one.
LEAST_RECORD_YEARS, _MOST_GAP_MONTHS = 3, 3


@dataclass(frozen=True)
class Years:
    """Whole years of months. Each month is split into steps, which are its days if the record has them."""

    year: Array
    month: Array  # 0 for January.
    hours: Array
    local_m3s: dict[str, Array]
    first_step: Array  # Of each month, and one more for the end.
    shares: Array  # Of its month, that each step lasts.
    shapes: Array  # Each step's flow as a multiple of its month's, with a column for each record. The first is all 1.
    shape_of: dict[str, int]
    variability: Variability | None = None  # None for a record.

    def __len__(self) -> int:
        return len(self.month) // 12

    @property
    def has_days(self) -> bool:
        return len(self.shares) > len(self.month)

    def coarsened(self, parts: int) -> "Years":
        """Each month's days in a few classes of flow, which keep its peaks. They come in the order of their days."""
        if len(self.shares) <= parts * len(self.month):
            return self
        weights = np.zeros(self.shapes.shape[1])
        for node, column in self.shape_of.items():
            weights[column] += self.local_m3s[node].mean()
        flows, shares, shapes = self.shapes @ weights, [], []
        for first, last in pairwise(self.first_step.tolist()):
            for days in sorted(
                np.array_split(first + np.argsort(flows[first:last], kind="stable"), parts), key=np.mean
            ):
                shares.append(len(days) / (last - first))
                shapes.append(self.shapes[days].mean(axis=0))
        first_step = parts * np.arange(len(self.month) + 1)
        return replace(self, first_step=first_step, shares=np.array(shares), shapes=np.array(shapes))

    def shortened(self, count: int) -> "Years":
        """The run of this many years whose monthly flows are spread most like all of them, with the same means."""
        if len(self) < 2 * count:
            return self
        total_m3s = np.sum(list(self.local_m3s.values()), axis=0)
        levels = np.linspace(0.02, 0.98, 25)
        spread = np.quantile(total_m3s, levels)
        windows = np.lib.stride_tricks.sliding_window_view(total_m3s, 12 * count)[::12]
        misfits = np.abs(np.quantile(windows, levels, axis=1).T - spread).sum(axis=1) / (spread.sum() or 1.0)
        first = 12 * int(np.round(misfits, 9).argmin())
        months = slice(first, first + 12 * count)
        steps = slice(self.first_step[months.start], self.first_step[months.stop])
        local_m3s = {}
        for node, m3s in self.local_m3s.items():
            own_means = m3s[months].reshape(-1, 12).mean(axis=0)
            factors = m3s.reshape(-1, 12).mean(axis=0) / np.where(own_means != 0, own_means, np.inf)
            local_m3s[node] = m3s[months] * np.tile(factors, count)
        return replace(
            self,
            year=self.year[months],
            month=self.month[months],
            hours=self.hours[months],
            local_m3s=local_m3s,
            first_step=self.first_step[months.start : months.stop + 1] - steps.start,
            shares=self.shares[steps],
            shapes=self.shapes[steps],
        )


def _usable_record(flows: list[Flow]) -> pd.DatetimeIndex:
    """Without the years that are largely gaps."""
    record = shared_record(flows)
    gaps = np.zeros(len(record), dtype=bool)
    for flow in flows:
        gaps |= flow.m3s.reindex(record).isna().to_numpy() & flow.dated
    return record[np.repeat(gaps.reshape(-1, 12).sum(axis=1) <= _MOST_GAP_MONTHS, 12)]


def _monthly_m3s(inflows: Inflows, nodes: list[str], months: pd.DatetimeIndex, as_dated: bool) -> dict[str, Array]:
    local_m3s = {node: inflows.flows[node].on(months, as_dated) for node in nodes}
    return with_shares(inflows.river, local_m3s, inflows.share_of_total)


def _days(inflows: Inflows, nodes: list[str], months: pd.DatetimeIndex) -> tuple[Array, Array, dict[str, int]]:
    """The number of steps in each month, their shapes, and each node's column."""
    records: dict[int, pd.Series] = {}
    shape_of = dict.fromkeys(nodes, 0)
    for node in nodes:
        if (days := inflows.flows[node].days) is not None and len(months):
            records.setdefault(id(days), days)
            shape_of[node] = list(records).index(id(days)) + 1
        if (lower := inflows.river[node].downstream) in inflows.share_of_total and lower in shape_of:
            shape_of[lower] = shape_of[lower] or shape_of[node]
    if not records:
        return np.ones(len(months), dtype=int), np.ones((len(months), 1)), shape_of
    counts = months.days_in_month.to_numpy()
    starts = np.cumsum(counts) - counts
    dates = months.repeat(counts) + pd.to_timedelta(np.arange(counts.sum()) - np.repeat(starts, counts), "D")
    columns = [
        np.nan_to_num(days.reindex(dates).to_numpy(), nan=1.0, posinf=1.0, neginf=1.0) for days in records.values()
    ]
    return counts, np.column_stack([np.ones(len(dates)), *columns]), shape_of


def _years(
    year: Array,
    month: Array,
    hours: Array,
    local_m3s: dict[str, Array],
    counts: Array,
    shapes: Array,
    shape_of: dict[str, int],
) -> Years:
    first_step = np.r_[0, np.cumsum(counts)]
    return Years(year, month, hours, local_m3s, first_step, np.repeat(1 / counts, counts), shapes, shape_of)


def _in_order(inflows: Inflows, nodes: Iterable[str]) -> list[str]:
    wanted = set(nodes)
    return [node for node in inflows.river if node in wanted]


def variability_of(inflows: Inflows, nodes: Iterable[str], config: Synthetic) -> Variability:
    flows = [inflows.flows[node] for node in _in_order(inflows, nodes)]
    record = _usable_record(flows)
    return Variability.of(pd.Series(sum(flow.on(record, True) for flow in flows), record)).overridden(
        config, inflows.variability_factor
    )


def mean_years(inflows: Inflows, nodes: Iterable[str], count: int, with_days: bool = False) -> Years:
    """The mean year again and again. Its days, if it is to have any, are those of the record's years in turn."""
    nodes, month = _in_order(inflows, nodes), np.arange(12 * count) % 12
    local_m3s = {node: flow[month] for node, flow in _monthly_m3s(inflows, nodes, MEAN_YEAR, False).items()}
    record = _usable_record([inflows.flows[node] for node in nodes]) if with_days else MEAN_YEAR[:0]
    steps = np.ones(len(month), dtype=int), np.ones((len(month), 1)), dict.fromkeys(nodes, 0)
    if len(record):
        steps = _days(inflows, nodes, record[(np.arange(len(month)) + 1 - record[0].month) % len(record)])
    return _years(np.arange(len(month)) // 12 + 1, month, month_lengths(inflows.month_hours)[month], local_m3s, *steps)


def synthetic_years(inflows: Inflows, nodes: Iterable[str], config: Synthetic, count: int, seed: int) -> Years:
    years, variability = mean_years(inflows, nodes, count, True), variability_of(inflows, nodes, config)
    factors = variability.factors(1, count, seed).reshape(-1, 12)
    factors = (factors / factors.mean(axis=0)).ravel()  # So that chance makes the river neither wetter nor drier.
    return replace(years, local_m3s={n: flow * factors for n, flow in years.local_m3s.items()}, variability=variability)


def real_years(inflows: Inflows, nodes: Iterable[str], config: DryYears) -> Years:
    """Of the nodes of one river, or of several that share a rule. No other river bears on them."""
    nodes = _in_order(inflows, nodes)
    record = _usable_record([inflows.flows[node] for node in nodes])
    if config.use_record and len(record) >= 12 * (1 if inflows.timeline.first_month else LEAST_RECORD_YEARS):
        month = record.month.to_numpy() - 1
        hours = (
            month_lengths(inflows.month_hours)[month] if inflows.month_hours else 24.0 * record.days_in_month.to_numpy()
        )
        local_m3s = _monthly_m3s(inflows, nodes, record, True)
        return _years(record.year.to_numpy(), month, hours, local_m3s, *_days(inflows, nodes, record))
    return synthetic_years(inflows, nodes, config, config.years, config.seed)
