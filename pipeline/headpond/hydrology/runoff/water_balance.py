"""With no gauge, the model takes set parameters, and each zone's mean runoff is held to a long-term water balance.

    mean runoff = a × exp(b × the share of the precipitation that is snow) × the model's own mean

The two constants are fitted to the balances of gauged basins. Those lose more water than Oudin's evapotranspiration
allows, and the snowy ones yield more, as rain gauges miss snow. docs/validation.md scores it.
"""

from dataclasses import dataclass

import numpy as np

from headpond.hydrology.runoff.model import Parameters
from headpond.units import Array

# Of 48 sets, this gives the best energy and monthly flows over 30 basins.
UNGAUGED_PARAMETERS = Parameters(x1_mm=600.0, x3_mm=30.0)


@dataclass(frozen=True)
class Constants:
    share_with_no_snow: float = 0.86
    gain_with_snow: float = 0.63


def holding_factors(snow_share: Array, constants: Constants) -> Array:
    return np.asarray(constants.share_with_no_snow * np.exp(constants.gain_with_snow * snow_share))
