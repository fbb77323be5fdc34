"""The level at which each pool is mapped."""

from typing import TYPE_CHECKING

import numpy as np

from headpond.costs.site import SiteCurves

if TYPE_CHECKING:
    from headpond.basin.problem import Schedule


def mapped_levels(curves: dict[str, SiteCurves], schedule: "Schedule | None") -> dict[str, tuple[float, float | None]]:
    """Each site's highest level, and its level in the plan. With no plan, every pool is mapped at its highest."""
    levels = {}
    for name, own in curves.items():
        if own.rows is not None and own.bed_m is not None:
            top_m, works = float(own.rows["level_m"].iloc[-1]), schedule.works.get(name) if schedule else None
            rising = own.rows.drop_duplicates("volume_mcm", keep="last")
            planned_m = float(np.interp(works.storage_mcm, rising["volume_mcm"], rising["level_m"])) if works else None
            levels[name] = top_m, planned_m if schedule else top_m
    return levels
