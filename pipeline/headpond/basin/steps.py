"""The steps of a model: all of them, or one for each set of steps whose data are alike."""

from dataclasses import dataclass, replace

import numpy as np

from headpond.basin.problem import Basin
from headpond.hydrology.timeline import Timeline
from headpond.units import Array

Weighted = list[tuple[int, float]]


@dataclass(frozen=True)
class Steps:
    """Step t takes storage from slot `first[t]` to slot `last[t]`, and stands for `weight[t]` real steps.

    Each of the `joints` says that the storage ending in some slots is that which starts in others.
    """

    weight: Array
    first: Array
    last: Array
    joints: list[tuple[Weighted, Weighted]]
    stands_for: Array  # The model's step for each real step.
    years: int

    @property
    def slots(self) -> int:
        return int(max(self.first.max(), self.last.max())) + 1

    @classmethod
    def of(cls, timeline: Timeline) -> "Steps":
        every = np.arange(len(timeline))
        return cls(np.ones(len(every)), every, every + 1, [([(len(every), 1.0)], [(0, 1.0)])], every, timeline.years)


def merge_alike(basin: Basin) -> tuple[Basin, Steps]:
    """Average each set of alike steps into one.

    The mean of points that meet a linear constraint meets it too, so a linear relaxation stays valid when merged.
    """
    timeline, series = basin.timeline, list[Array]()
    basin.mapped(lambda values: series.append(values) or values, timeline)  # type: ignore[func-returns-value]
    table = np.column_stack([timeline.month, timeline.flood_step, timeline.hours, *series])
    _, sample, kind, weight = np.unique(table, axis=0, return_index=True, return_inverse=True, return_counts=True)
    by_year = any(farm.stress is not None for farm in basin.farms.values())
    if by_year or len(sample) > len(timeline) / 2 or any(dam.start_mcm is not None for dam in basin.dams.values()):
        return basin, Steps.of(timeline)
    kind = kind.ravel()
    group = np.arange(2 * len(sample))  # Slot 2k starts kind k, and 2k + 1 ends it.
    for before, after in set(zip(kind, np.roll(kind, -1), strict=True)):
        group[group == group[2 * before + 1]] = group[2 * after]
    # Where one kind always follows one other, they share a slot.
    alone = np.bincount(group, minlength=len(group))[group] == 2
    slot = np.unique(np.where(alone, group, len(group) + np.arange(len(group))), return_inverse=True)[1]
    joints = []
    for label in np.unique(group[~alone]):
        members = np.flatnonzero(group == label)
        ends, starts = ([(int(slot[m]), float(weight[m // 2])) for m in members if m % 2 == side] for side in (1, 0))
        joints.append((ends, starts))
    merged = replace(timeline, **{name: a[sample] for name, a in vars(timeline).items() if name != "first_month"})
    return basin.mapped(lambda values: values[sample], merged), Steps(
        weight.astype(float), slot[::2], slot[1::2], joints, kind, timeline.years
    )
