"""With no gauge, each zone's mean runoff is held to a long-term water balance.

    Fu's curve    R = √(P′² + E′²) − E′,    with P′ = P + a × snowfall, and E′ = b × E    (Fu 1981, with ω = 2)
    Held to       √(R × the model's own mean)

P is the precipitation and E Oudin's evapotranspiration. The two constants are fitted, and no physical measures: `a`
makes up for the snow that rain gauges miss, and `b` for the model's own excess. docs/validation.md scores them.
"""

from dataclasses import dataclass

import numpy as np

from headpond.units import Array


@dataclass(frozen=True)
class Constants:
    snow_bonus: float = 0.93
    demand_factor: float = 2.42


def held_runoff_mm(
    precipitation_mm: Array, snow_mm: Array, demand_mm: Array, modelled_mm: Array, constants: Constants
) -> Array:
    """All are long-term means, by zone."""
    supply_mm = precipitation_mm + constants.snow_bonus * snow_mm
    energy_mm = constants.demand_factor * demand_mm
    return np.asarray(np.sqrt((np.hypot(supply_mm, energy_mm) - energy_mm) * modelled_mm))
