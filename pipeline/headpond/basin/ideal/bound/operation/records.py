"""The data of one site's problem. A table by step is a NumPy array of records.

Compiled code reads a field as `steps[t].buy_price`, and plain Python reads a column as `steps["buy_price"]`.
"""

from typing import NamedTuple

import numpy as np

from headpond.units import Array


def record(*fields: str) -> np.dtype:
    return np.dtype([(name, np.float64) for name in fields], align=True)


STEP_INPUTS = record(
    "buy_price",  # Of an mcm of inflow.
    "sell_price",  # Of an mcm released, through the turbines or past them.
    "energy_price",  # Of a GWh.
    "least_inflow_mcm",
    "most_inflow_mcm",
    "min_release_mcm",
    "evaporation_m",
    "demand_mcm",  # Of all the irrigable land.
    "turbine_mcm",  # The most that the turbines can pass.
    "gwh_per_mw",  # The step's hours ÷ 1000.
)

# Lagrange multipliers, by step, which let an operation use a whole box of designs. box_bound.py has the equations.
CAPACITY_PRICES = record(
    "plant",  # The step pays this for each GWh beyond what the box's smallest plant can make.
    "land",  # It is paid this for each mcm irrigated beyond the demand of the box's least land.
    "storage",  # It pays this for each mcm that it leaves stored above the box's smallest size.
    "floor",  # It pays this for each mcm by which it ends below the box's highest floor.
)

# An operation has a record for each step, and one more that holds only the last storage.
OPERATION = record(
    "storage_mcm",  # At the step's start.
    "inflow_mcm",
    "release_mcm",
    "energy_gwh",
    "water_value",  # What one more mcm would earn within the step.
    "gwh_per_mcm",
    "shortage_mcm",  # Water that is used but is not there. A true operation has none.
    "head_value",  # What an mcm in storage earns during the step by raising the head, less what it loses to the air.
)


class SiteInputs(NamedTuple):
    """All that a site knows of the rest of the basin: prices, and limits on its water."""

    steps: Array  # Of STEP_INPUTS.
    least_total_mcm: float  # Of inflow, over the horizon.
    most_total_mcm: float
    cyclic: bool
    start_mcm: float  # The first storage, unless the operation is cyclic.
    typical_value: float  # Of an mcm. It only scales tolerances and first guesses.
    shortage_price: float  # The penalty on an mcm that is not there. With it, no step is ever infeasible.


class Box(NamedTuple):
    """A range of sizes, plants and irrigated land. If the ends of each range are equal, it is a single design."""

    low_floor_mcm: float  # A size's floor is the lowest storage to which it may be drawn.
    high_floor_mcm: float
    small_mcm: float
    large_mcm: float
    small_mw: float
    large_mw: float
    small_share: float  # Of the irrigable land.
    large_share: float
