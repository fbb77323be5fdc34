"""A plant's best hours by a linear programme in SciPy, which shares no code with the tariff's table."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog


def best_revenue(prices, mean_mw, least_mw, most_mw, pondage_mwh):
    """Of one month whose water, worth `mean_mw`, comes in evenly. It may be spilt, but `least_mw` must go on.

    The variables are each hour's output, its whole release, and the stock, which ends as it began.
    """
    hours = len(prices)
    one = sparse.eye_array(hours)
    gain = sparse.eye_array(hours, k=1) + sparse.eye_array(hours, k=1 - hours) - one
    found = linprog(
        np.r_[-np.asarray(prices), np.zeros(2 * hours)],
        A_ub=sparse.hstack([one, -one, 0 * one]),
        b_ub=np.zeros(hours),
        A_eq=sparse.hstack([0 * one, one, gain]),
        b_eq=np.full(hours, mean_mw),
        bounds=[(0, most_mw)] * hours + [(least_mw, None)] * hours + [(0, pondage_mwh)] * hours,
    )
    assert found.success
    return -found.fun
