"""What a transfer costs, by its capacity: its intake, its tunnel, pipe or canal, and its pumps."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from headpond.config.costs import CostLaw, Costs
from headpond.config.links import Conduit
from headpond.costs.curves import Curve, Expression, PowerLaw, fit_power_law
from headpond.costs.items import Amounts, Item, by_law, contingency, given, owners_costs
from headpond.costs.turbines import MW_PER_M3S_M
from headpond.costs.waterway import bore_m, buried_per_m, by_the_metre, tunnel_per_m
from headpond.units import Array

# Assumed: the head that each metre loses at its full flow, where the ground gives it no more.
LEAST_GRADIENT: dict[Conduit, float] = {"tunnel": 0.001, "pipe": 0.002, "canal": 0.0002}


@dataclass(frozen=True)
class Profile:
    """The levels along a transfer that no dam changes."""

    source_m: float  # The river's, at each end.
    target_m: float
    summit_m: float  # That the water must pass over.
    ground_m: float  # The mean.
    lift_is_given: bool


@dataclass(frozen=True)
class TransferCost(Curve):
    """Calling it gives the capital, with contingency and owner's costs. A `law` replaces its items."""

    costs: Costs
    law: CostLaw | None
    most_m3s: float
    kind: Conduit
    length_m: float
    gradient: Amounts
    pressure_m: Amounts  # The mean head in a pipe.
    lift_m: Amounts  # That its pumps are built for.
    pump_efficiency: float
    profile: Profile | None = None  # None where the levels are not known.

    def between(self, lowest_m: Amounts, highest_m: Amounts, target_m: Amounts) -> "TransferCost":
        """Built to pass its full flow from the lowest level at its intake, to this highest level at its outfall."""
        assert self.profile is not None
        outfall_m = np.maximum(target_m, self.profile.summit_m)
        least_gradient = LEAST_GRADIENT[self.kind]
        lift_m = np.maximum(outfall_m - lowest_m + least_gradient * self.length_m, 0.0)
        return replace(
            self,
            gradient=np.maximum(least_gradient, (lowest_m - outfall_m) / max(self.length_m, 1.0)),
            pressure_m=np.maximum(np.maximum(highest_m, outfall_m) - self.profile.ground_m, 0.0),
            lift_m=self.lift_m if self.profile.lift_is_given else lift_m,
        )

    def _conduit(self, m3s: Amounts) -> Item:
        if self.kind == "tunnel":
            section_m2, per_m = tunnel_per_m(m3s, self.gradient, self.length_m, self.costs)
            return by_the_metre("Tunnel", self.length_m, per_m, "tunnel_per_m", section_m2, "Of {:.0f} m² section")
        if self.kind == "pipe":
            bore = bore_m(m3s, self.gradient)
            per_m = buried_per_m(bore, self.pressure_m, self.costs)
            return by_the_metre("Buried pipe", self.length_m, per_m, "pipe_per_m", bore)
        per_m = by_law(self.costs.canal_per_m, m3s)
        return by_the_metre("Canal", self.length_m, per_m, "canal_per_m", m3s, "For {:.3g} m³/s")

    def estimate(self, m3s: Amounts) -> list[Item]:
        """With the owner's costs."""
        if self.law:
            items = [given("Transfer", m3s, "m³/s", by_law(self.law, m3s))]
        else:
            items = [Item("Intake", m3s, "m³/s", by_law(self.costs.intake, m3s), "intake"), self._conduit(m3s)]
        if np.any(self.lift_m) and not self.law:
            mw = MW_PER_M3S_M * m3s * self.lift_m / self.pump_efficiency
            station = by_law(self.costs.pump_station, mw) * (np.asarray(self.lift_m) > 0)
            items.append(Item("Pumping station", mw, "MW", station, "pump_station"))
        items.append(contingency(items, self.costs))
        return [*items, owners_costs(items, self.costs)]

    def __call__(self, x: Array | float) -> Array:
        return np.asarray(sum(item.cost for item in self.estimate(np.asarray(x, dtype=float))))

    @cached_property
    def _fit(self) -> PowerLaw:
        m3s = self.most_m3s * np.geomspace(0.01, 1, 20)
        fixed = float(self(0.0))
        growing = self(m3s) - fixed
        fit = fit_power_law(m3s, growing) if growing.min() > 0 else PowerLaw(0.0, growing[-1] / m3s[-1], 1.0)
        return PowerLaw(fixed + fit.fixed, fit.factor, fit.exponent)

    def smooth(self, x: Expression) -> Expression:
        return self._fit.smooth(x)
