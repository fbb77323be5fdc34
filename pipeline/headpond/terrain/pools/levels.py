"""The levels at which a site's table has its rows."""

import numpy as np

from headpond.units import Array


def table_levels_m(bed_m: float, top_m: float, step_m: float, extra_m: float | None) -> Array:
    """The bed, every whole step above it, and the top."""
    steps = np.round(np.arange(np.floor(bed_m / step_m), np.ceil(top_m / step_m) + 1) * step_m, 6)
    inner = np.unique(np.r_[steps, [] if extra_m is None else extra_m])
    return np.r_[bed_m, inner[(inner > bed_m + 1e-3) & (inner < top_m - 1e-3)], top_m]
