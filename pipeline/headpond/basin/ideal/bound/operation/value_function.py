"""The value function J_t(S): the most that can be earned from step t onwards, with S in storage at its start."""

from typing import NamedTuple

import numpy as np

from headpond.compiling import innermost
from headpond.units import Array


class ValueFunction(NamedTuple):
    """Both arrays are indexed by step and node, and have one more row for the end of the horizon.

    Each step has its own rising storages. A cell is the range between two neighbouring nodes, where f is linear.
    """

    storages_mcm: Array
    values: Array


@innermost
def marginal_value(future: ValueFunction, t: int, cell: int) -> float:
    """The slope of J_t across a cell. It is ∞ below the grid, where no water can be spared, and −∞ above it."""
    if cell < 0:
        return np.inf
    if cell >= future.storages_mcm.shape[1] - 1:
        return -np.inf
    width_mcm = future.storages_mcm[t, cell + 1] - future.storages_mcm[t, cell]
    if width_mcm > 1e-12:
        return (future.values[t, cell + 1] - future.values[t, cell]) / width_mcm
    return 0.0
