"""The parts of a dam's rule that are given. They take the place of a design's own, whatever its size."""

import numpy as np

from headpond.basin.simulator.designs import BY_TURBINES
from headpond.inputs.rule_tables import GivenRule
from headpond.units import Array

RULE_FIGURES = ("drawdown_m3s", "release_at_floor_m3s", "release_at_top_m3s", "hedging_months", "flood_release_m3s")


def reserve_column(priority: int | str) -> str:
    return "reserve_mcm" if priority == "none" else f"reserve_{priority}_mcm"


def put_in_given_figures(dams: Array, given: GivenRule) -> None:
    """`dams` has a state.DAM for each trial."""
    for figure in RULE_FIGURES:
        if figure in given:
            dams[figure] = np.nan_to_num(given[figure], nan=BY_TURBINES if figure == "drawdown_m3s" else 0.0)
    if "release_at_top_m3s" in given:
        dams["release_at_floor_m3s"] = np.minimum(dams["release_at_floor_m3s"], dams["release_at_top_m3s"])
    else:
        dams["release_at_top_m3s"] = np.maximum(dams["release_at_floor_m3s"], dams["release_at_top_m3s"])


def put_in_given_curves(curves_mcm: Array, columns: list[str], given: GivenRule, dams: Array) -> None:
    """A curve that is tuned gives way to those that are given, so that all stay in order.

    curves_mcm: by trial, curve and month, from the lowest curve to the top.
    columns: the name of each curve.
    """
    ceiling_mcm = dams["size_mcm"][:, None]
    for row, column in reversed(list(enumerate(columns))):
        if column in given:
            curves_mcm[:, row] = np.maximum(given[column], dams["floor_mcm"][:, None])
        curves_mcm[:, row] = np.minimum(curves_mcm[:, row], ceiling_mcm)
        if column in given or column == "top_mcm":
            ceiling_mcm = curves_mcm[:, row]
    curves_mcm[:] = np.maximum.accumulate(curves_mcm, axis=1)
