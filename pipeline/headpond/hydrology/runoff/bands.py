"""How far off the runoff model's flows may be.

Its error in a mean flow proves to be about a fixed share of the precipitation. So, in logarithms,

    half the 80% band = c ÷ the share of the precipitation that runs off

Each c is the 80th percentile over 30 basins. docs/validation.md scores the bands on basins that were left out.
"""

from dataclasses import dataclass, replace

import numpy as np

from headpond.units import NINTH_DECILE

UNGAUGED, KNOWN_MEAN = "ungauged", "known mean"
GAUGED, EXTENDED, CARRIED = "gauged", "gauged, and extended", "carried from a gauge"
CARRIED_SHARE = 0.5  # Assumed: of the error with no gauge, for land or years that a gauge has not measured.
DRIEST_TRUSTED = 0.25  # The share that runs off. In 4 of 5 drier basins the mean was off by 1.9 times or more.
MOST_UNMELTED = 0.02  # Of the precipitation. A judgement: more is a glacier.
_DRIEST = 0.05  # It only keeps the band finite.


@dataclass(frozen=True)
class Widths:
    """The values of c."""

    mean: float = 0.116
    energy: float = 0.101
    energy_at_known_mean: float = 0.077

    def of_coarse_weather(self) -> "Widths":
        """An assumed double. In two of three basins with a global model's weather, the error was nearly that."""
        return replace(self, mean=2 * self.mean, energy=2 * self.energy)


@dataclass(frozen=True)
class FlowBand:
    """Of a node's mean flow, and a run-of-river plant's energy. Its errors are standard deviations of logarithms."""

    basis: str
    runoff_share: float  # Of the precipitation.
    doubtful_share: float  # The part of its mean flow that no gauge or given figure vouches for.
    widths: Widths = Widths()
    is_sound: bool = True  # False at a glacier, or if the model fails its test at the gauge.

    @property
    def _per_width(self) -> float:
        return 1 / max(self.runoff_share, _DRIEST) / NINTH_DECILE

    @property
    def mean_error(self) -> float:
        return self._per_width * self.doubtful_share * self.widths.mean

    @property
    def energy_error(self) -> float:
        least = self.widths.energy_at_known_mean if self.basis in (UNGAUGED, KNOWN_MEAN) else 0.0
        return self._per_width * max(self.doubtful_share * self.widths.energy, least)

    @property
    def is_too_dry(self) -> bool:
        return self.basis == UNGAUGED and self.runoff_share < DRIEST_TRUSTED and self.doubtful_share > CARRIED_SHARE

    @property
    def is_trusted(self) -> bool:
        return self.is_sound and not self.is_too_dry

    @property
    def mean_factor(self) -> float:
        """The 80% band runs from the estimate ÷ this to the estimate × this."""
        return float(np.exp(NINTH_DECILE * self.mean_error))

    @property
    def energy_factor(self) -> float:
        return float(np.exp(NINTH_DECILE * self.energy_error))
