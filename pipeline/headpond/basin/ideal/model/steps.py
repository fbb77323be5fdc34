"""The steps of a model: all of them, or one for each set of steps that are alike."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from headpond.basin.problem import Basin
from headpond.units import Array

_FEW = 100  # Distinct steps, up to which only identical ones are merged.
_FLOW_BANDS = 4


@dataclass(frozen=True)
class Steps:
    """Step t stands for `weight[t]` real steps. Only the master programme merges them, as it holds no storage."""

    weight: Array
    stands_for: Array  # The model's step for each real step.
    years: int
    least_mcm: dict[str, Array]  # The least local inflow among the real steps.

    def keeps_inflows(self, basin: Basin) -> bool:
        """Whether each step's inflows are those of every real step that it stands for, and not their mean."""
        return all(np.allclose(self.least_mcm[node], basin.local_mcm[node]) for node in basin.downstream)

    @classmethod
    def of(cls, basin: Basin) -> "Steps":
        every = np.arange(len(basin.timeline))
        return cls(np.ones(len(every)), every, basin.timeline.years, basin.local_mcm)


def _kinds(basin: Basin) -> Array:
    """A number for each set of identical steps or, in a long record, for each month's wetter and drier steps."""
    timeline = basin.timeline
    series: list[Array] = []

    def collect(values: Array) -> Array:
        series.append(values)
        return values

    def numbered(*columns: Array) -> Array:
        table = np.column_stack([timeline.month, timeline.flood_step, timeline.hours, *columns])
        return np.unique(table, axis=0, return_inverse=True)[1].ravel()

    basin.mapped(collect, timeline)
    # Series that multiply a step's own variables must be equal within a set; the rest may be averaged.
    # Floods of different sizes are averaged, unless that would hide their excess over a safe flow.
    by_size = any(region.in_objective and region.safe_mcm.any() for region in basin.regions.values())
    evaporations_m = [dam.evaporation_m for dam in basin.dams.values()]
    bills = [link.least_bill_per_mcm for link in basin.transfers.values()]
    alike = numbered(*evaporations_m, *bills, basin.price_per_gwh, timeline.flood_m3s * by_size, timeline.damage_weight)
    identical = numbered(alike, *(values * ~timeline.in_flood for values in series))
    if identical.max() < _FEW:
        return identical
    rank = pd.Series(sum(basin.local_mcm.values())).groupby(alike).rank(pct=True).to_numpy()
    return numbered(alike, np.ceil(rank * _FLOW_BANDS))


def merge_alike(basin: Basin) -> tuple[Basin, Steps]:
    """Average each set of alike steps into one.

    The mean of points that meet a linear constraint meets its mean, so a linear relaxation stays valid when merged.
    """
    timeline = basin.timeline
    kind = _kinds(basin)
    _, sample, weight = np.unique(kind, return_index=True, return_counts=True)
    by_year = any(farm.stress is not None for farm in basin.farms.values())
    has_start = any(dam.start_mcm is not None for dam in basin.dams.values())
    if by_year or has_start or len(sample) > len(timeline) / 2:
        return basin, Steps.of(basin)
    merged = replace(timeline, **{name: a[sample] for name, a in vars(timeline).items() if name != "first_month"})
    least = {node: pd.Series(local).groupby(kind).min().to_numpy() for node, local in basin.local_mcm.items()}

    def averaged(values: Array) -> Array:
        return values[sample] if values.dtype == bool else np.bincount(kind, values) / weight

    steps = Steps(weight=weight.astype(float), stands_for=kind, years=timeline.years, least_mcm=least)
    return basin.mapped(averaged, merged), steps
