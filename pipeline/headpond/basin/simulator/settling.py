"""The settled run: the record once through, from the storages with which it also ends."""

import numpy as np

from headpond.basin.simulator.state import Claims, Inflows, Months, River
from headpond.basin.simulator.step import run_years
from headpond.compiling import arithmetic
from headpond.units import Array

_DRIFT = 2e-4  # Of the record's inflow. A run that gains or loses less storage than this has settled.
_MOST_YEARS = 60  # Beyond these it runs the record only twice. They bound the work.


@arithmetic
def run_until_settled(
    river: River, inflows: Inflows, claims: Claims, closing_month: int, lead: int, silt_mcm: Array
) -> Months:
    """As `run_years`, for the record's last `lead` years and then all of them.

    Rules that ended the record with less water than they began it would earn what no later years could. So while the
    storages drift, the run is made again from where it has come to.

    closing_month: when a year starts, in months from the record's first.
    """
    years = len(inflows.months) // 12
    first_month = closing_month - 12 * lead
    given_mcm = river.dams["start_mcm"].copy()
    run = run_years(river, inflows, claims, first_month, lead + years, silt_mcm)
    for _ in range(max(_MOST_YEARS // years, 1)):
        balance = run.balance
        drift_mcm = np.abs(balance[-1]["storage_mcm"] - balance[12 * lead - 1]["storage_mcm"]).sum()
        if drift_mcm == 0 or drift_mcm <= _DRIFT * inflows.local_mcm.sum():
            break
        for node in range(len(river.dams)):
            river.dams[node].start_mcm = balance[12 * years - 1, node].storage_mcm
        run = run_years(river, inflows, claims, first_month, lead + years, silt_mcm)
    for node in range(len(river.dams)):
        river.dams[node].start_mcm = given_mcm[node]
    return run
