"""A plan: what is built, how it is run, and how far from the best it may be."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from headpond.basin.figures import Figures, Key
from headpond.basin.ideal.outcome import Outcome
from headpond.units import Array

_NEARLY_SPENT = 0.98


def figures_of(outcome: Outcome) -> Figures:
    """A replayed schedule's yearly figures. The optimiser's years are all alike, so each array has one value."""
    basin = outcome.basin
    operation = outcome.operation
    amounts: dict[Key, float] = {}
    for name, reservoir in operation.reservoirs.items():
        amounts["energy_gwh", name] = outcome.yearly(reservoir.energy_gwh)
        amounts["evaporation_mcm", name] = outcome.yearly(reservoir.evaporation_mcm)
        if basin.capacity_per_mw:
            amounts["firm_mw", name] = outcome.firm_mw(name)
        amounts["area_km2", name] = float(np.average(reservoir.area_km2[0], weights=basin.timeline.hours))

    mcm_per_m3s = basin.timeline.mcm(1.0).sum()
    for node, mcm in basin.natural_mcm.items():
        amounts["natural_m3s", node] = mcm.sum() / mcm_per_m3s
    for kind, flows_mcm in (("flow_m3s", operation.flow_mcm), ("leaving_m3s", operation.leaving_mcm)):
        for node, mcm in flows_mcm.items():
            in_river_mcm = mcm - operation.diverted_mcm.get(node, 0.0)
            amounts[kind, node] = in_river_mcm.sum() / mcm_per_m3s

    for name, mcm in operation.withdrawn_mcm.items():
        amounts["water_mcm", name] = outcome.yearly(mcm)
    for name, need in basin.requirements.items():
        amounts["required", name] = outcome.yearly(need.amount)
        amounts["deficit", name] = outcome.yearly(outcome.deficit(name))
    for name, mcm in operation.linked_mcm.items():
        link = basin.links[name]
        amounts["linked_mcm", name] = outcome.yearly(mcm)
        amounts["pumping_gwh", name] = outcome.yearly(mcm) * link.gwh_per_mcm_m * link.least_lift_m
    for name in basin.regions:
        amounts["flood_damage", name] = outcome.region_damage(name)
    return Figures(
        basin,
        outcome.schedule.works,
        outcome.schedule.farm_ha,
        accounts={key: np.array([amount]) for key, amount in outcome.accounts().items()},
        amounts={key: np.array([amount]) for key, amount in amounts.items()},
        link_m3s=outcome.schedule.link_m3s,
    )


@dataclass(frozen=True)
class Plan:
    """Figures are a year's, in millions. `limits` holds each priority's least deficit."""

    outcome: Outcome
    net_benefit: float
    upper_bound: float  # It is ∞ until it is proven.
    duals: dict[tuple[str, str], Array]
    limits: dict[str, float]
    timed_out: bool = False
    deficit_in_doubt: bool = False  # A plan that falls less short of the requirements is not ruled out.

    @property
    def has_room_in_budget(self) -> bool:
        budget = self.outcome.basin.capital_budget
        return budget is not None and sum(self.outcome.capital().values()) < _NEARLY_SPENT * budget

    @cached_property
    def figures(self) -> Figures:
        return figures_of(self.outcome)

    @property
    def gap(self) -> float | None:
        """The most by which any plan could be better, as a share of this one."""
        excess = self.upper_bound - self.net_benefit
        if excess == np.inf:
            return None
        if excess <= 1e-7:
            return 0.0
        return excess / abs(self.net_benefit) if abs(self.net_benefit) > 1e-9 else None
