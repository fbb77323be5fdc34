"""An even sample of the catchments, at which grids and the DEM are read."""

import numpy as np

from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.siting.network import Network
from headpond.units import Array

_POINTS = 200_000  # Far more than a climate grid has cells there.


def catchment_points(drainage: Drainage, network: Network) -> tuple[Array, Array]:
    """The points, and the index of the outlet that each drains to first."""
    stride = max(
        1, int(np.sqrt(sum(o.local_km2 for o in network.outlets.values()) / drainage.frame.cell_km2 / _POINTS))
    )
    numbers = np.array(drainage.order[::stride, ::stride])
    by_number = np.argsort(numbers, axis=None)
    owner = np.full(numbers.size, -1)
    for index, outlet in reversed(list(enumerate(network.outlets.values()))):
        for start, end in np.searchsorted(numbers.ravel()[by_number], outlet.catchment.bounds).reshape(-1, 2):
            owner[by_number[start:end]] = index
    rows, cols = np.divmod(np.flatnonzero(owner >= 0), numbers.shape[1])
    # Each outlet is a point too, so that no node is without one.
    xy = np.vstack([drainage.frame.centres(rows * stride, cols * stride), [o.xy for o in network.outlets.values()]])
    return xy, np.r_[owner[owner >= 0], np.arange(len(network.outlets))]
