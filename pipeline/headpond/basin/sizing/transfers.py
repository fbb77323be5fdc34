"""A transfer's variables, each on a scale on which 0 to 1 is about its whole range:

capacity_m3s    the square root of its share of the mean flow at its source, or of the largest if that is less
flow            shares of the capacity, by month
leave_m3s       a share of the mean flow at its source
reserve, stop   shares of the active storage at its source, and at the dam that it feeds
"""

import numpy as np

from headpond.basin import network
from headpond.basin.simulator.designs import TRANSFER
from headpond.basin.simulator.river import Simulator
from headpond.basin.simulator.rules import NEVER
from headpond.basin.sizing.variables import MONTHS, SEASONS, mean_m3s
from headpond.units import Array

# The first step of each variable. They are judgements.
_STEPS = {"capacity_m3s": 0.12, "flow": 0.25, "leave_m3s": 0.2, "reserve": 0.2, "stop": 0.2}
_COLUMNS = {"flow": "flow_m3s", "leave_m3s": "leave_m3s", "reserve": "reserve_mcm", "stop": "stop_mcm"}
PLAIN = {"flow": 1.0, "leave_m3s": 0.0, "reserve": 0.0, "stop": NEVER}
# Positions that small steps do not reach. With no flow of its own, a transfer runs only when it is called on.
JUMPS: tuple[dict[str, float], ...] = (
    {"flow": 0.0},
    {"flow": 1.0},
    *({"flow": 1.0, "stop": stop} for stop in (0.3, 0.7, 1.0, NEVER)),
    *({"reserve": share} for share in (0.0, 0.5, 1.0)),
    *({"leave_m3s": share} for share in (0.0, 0.6, 1.2, 2.0)),
    *({"capacity_m3s": root} for root in (0.15, 0.3, 0.5, 0.75, 1.0, 1.4)),
)


class TransferVariables:
    """Turns one transfer's designs into positions, which have the same fields on the scales above, and back."""

    def __init__(self, simulator: Simulator, name: str, sizing: bool) -> None:
        basin = simulator.basin
        self._link = link = basin.links[name]
        self._mean_m3s = mean_m3s(simulator, link.source) or link.max_m3s
        self._usual_m3s = min(self._mean_m3s, link.max_m3s)
        own_river = [basin.dams[node] for node in network.below(basin, link.source) if node in basin.dams]
        has_rivals = sum(other.source in network.below(basin, link.source) for other in basin.transfers.values()) > 1
        can_matter = {
            "capacity_m3s": sizing and link.min_m3s < link.max_m3s,
            "flow": True,
            "leave_m3s": bool(own_river) or has_rivals,
            "reserve": link.source in basin.dams and basin.dams[link.source].max_mcm > 0,
            "stop": any(node in basin.dams for node in network.below(basin, link.target)),
        }
        self.live = [
            variable for variable, matters in can_matter.items() if matters and _COLUMNS.get(variable) not in link.rule
        ]

    def positions(self, designs: Array) -> Array:
        positions = designs.copy()
        if "capacity_m3s" in self.live:
            positions["capacity_m3s"] = np.sqrt(designs["capacity_m3s"] / self._usual_m3s)
        positions["leave_m3s"] /= self._mean_m3s
        return positions

    def designs(self, positions: Array) -> Array:
        designs = positions.copy()
        if "capacity_m3s" in self.live:
            capacity_m3s = self._usual_m3s * np.maximum(positions["capacity_m3s"], 0) ** 2
            designs["capacity_m3s"] = np.clip(capacity_m3s, self._link.min_m3s, self._link.max_m3s)
        designs["leave_m3s"] = self._mean_m3s * np.maximum(positions["leave_m3s"], 0)
        for variable, most in (("flow", 1.0), ("reserve", 1.0), ("stop", NEVER)):
            designs[variable] = np.clip(positions[variable], 0, most)
        return designs

    def moves(self, by_month: bool) -> Array:
        """A position for each move."""
        moves = [np.zeros(0, TRANSFER)]
        for variable in self.live:
            shapes = (MONTHS if by_month else SEASONS) if variable == "flow" else np.ones(1)
            moves.append(np.zeros(len(shapes), TRANSFER))
            moves[-1][variable] = _STEPS[variable] * shapes
        return np.concatenate(moves)
