"""Welfare-optimal dam capacity in a wet and a dry season: programme (9) of Houba, Pham Do and Zhu.

Volumes are mcm, prices are per m³, and welfare is in millions a year.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from headpond.basin.solvers.highs import Programme
from headpond.config.studies import Benefit, RisingCost, TwoSeason
from headpond.economics.rents import solved
from headpond.errors import InputError
from headpond.names import suggestion
from headpond.units import Array

if TYPE_CHECKING:
    from headpond.basin.problem import Basin

USES = ("supply_wet", "supply_dry", "power_wet", "power_dry", "irrigation")
SHADOW_PRICES = ("p_w", "p_d", "lambda_d", "mu_w", "mu_d")
CASES = {
    1: "water limits the dry season",
    2: "capacity limits the dry season",
    3: "water and capacity both limit the dry season",
}


@dataclass(frozen=True)
class Seasons:
    """The capacity's cost is a rising marginal cost, or a table of capacities and yearly costs."""

    wet_mcm: float
    dry_mcm: float
    kept_share: float
    benefits: tuple[Benefit, ...]
    flood: RisingCost
    cost: RisingCost | tuple[Array, Array]


@dataclass(frozen=True)
class Allocation:
    uses_mcm: Array
    stored_mcm: float
    capacity_mcm: float
    capacity_cost: float
    shadow_prices: Array


def _cost(cost: RisingCost, volume: float) -> float:
    return cost.first * volume + cost.slope * volume**2 / 2


def _wet_outflow(seasons: Seasons, plan: Allocation) -> float:
    return float(seasons.wet_mcm - plan.uses_mcm[0] - plan.stored_mcm)


def welfare(seasons: Seasons, plan: Allocation) -> float:
    gains = sum(b.first * used - b.slope * used**2 / 2 for b, used in zip(seasons.benefits, plan.uses_mcm, strict=True))
    return float(gains - plan.capacity_cost - _cost(seasons.flood, _wet_outflow(seasons, plan)))


def _best_within(seasons: Seasons, low: float, high: float, fixed: float, cost: RisingCost) -> Allocation:
    kept, wet, dry, benefits = seasons.kept_share, seasons.wet_mcm, seasons.dry_mcm, seasons.benefits
    rows = [  # x_w, x_d, q_w, q_d, i_d, y, D, o_w
        [1, 0, 1, 0, 0, 1, 0, 0],
        [0, 1, 0, 1, 0, -kept, 0, 0],
        [0, 1, 0, 0, 1, -kept, 0, 0],
        [1, 0, 1, 0, 0, 1, -1, 0],
        [0, 1, 0, 1, 0, 0, -1, 0],
        [1, 0, 0, 0, 0, 1, 0, 1],
    ]
    best = solved(
        Programme(
            np.array([*(b.first for b in benefits), 0, -cost.first, -seasons.flood.first]),
            np.array(rows, dtype=float),
            (np.array([*[-np.inf] * 5, wet]), np.array([wet, dry, dry, 0, 0, wet])),
            (
                np.array([0, 0, 0, 0, 0, 0, low, -1.0]),
                np.array([*(b.first / b.slope for b in benefits), np.inf, high, np.inf]),
            ),
            curvature=np.array([*(b.slope for b in benefits), 0, cost.slope, seasons.flood.slope]),
        )
    )
    uses, capacity = np.maximum(best.x[:5], 0), float(best.x[6])
    # Storing never harms, so, as in the paper, whatever room is left is filled.
    stored = max(min(capacity, wet) - uses[0] - uses[2], 0.0)
    return Allocation(uses, float(stored), capacity, fixed + _cost(cost, capacity), np.maximum(best.duals[:5], 0))


def optimise(seasons: Seasons) -> Allocation:
    """A table of costs need not be convex, but each of its straight pieces is, so the best of theirs is the optimum."""
    if isinstance(seasons.cost, RisingCost):
        return _best_within(seasons, 0, seasons.wet_mcm + seasons.dry_mcm, 0, seasons.cost)
    points = list(zip(*seasons.cost, strict=True))
    pieces = [(0.0, 0.0, 0.0, 0.0), (points[0][0], points[0][0], points[0][1], 0.0)]
    pieces += [(a, b, cost_a, (cost_b - cost_a) / (b - a)) for (a, cost_a), (b, cost_b) in pairwise(points) if b > a]
    options = [
        _best_within(seasons, a, b, cost - slope * a, RisingCost.model_construct(first=slope, slope=0.0))
        for a, b, cost, slope in pieces
    ]
    return max(options, key=lambda plan: welfare(seasons, plan))


def _ignoring_externalities(seasons: Seasons) -> Allocation:
    """The choice of an owner who ignores floods and the farms below. The farms then take what comes."""
    owner = optimise(replace(seasons, flood=RisingCost(), benefits=(*seasons.benefits[:4], Benefit())))
    reaching_mcm = seasons.dry_mcm + seasons.kept_share * owner.stored_mcm - owner.uses_mcm[1]
    wanted_mcm = seasons.benefits[4].first / seasons.benefits[4].slope
    return replace(owner, uses_mcm=np.r_[owner.uses_mcm[:4], min(reaching_mcm, wanted_mcm)])


def _convexity(seasons: Seasons, plan: Allocation, capacity_price: float) -> tuple[bool, float]:
    """Whether the cost is convex, and the lump sum that, beside the price, makes a builder choose the plan's size."""
    if isinstance(seasons.cost, RisingCost):
        return True, 0.0
    capacities, costs = (np.r_[0, values] for values in seasons.cost)
    marginal_costs = np.diff(costs) / np.maximum(np.diff(capacities), 1e-12)
    best_gain = (capacity_price * (capacities - plan.capacity_mcm) - costs).max() + plan.capacity_cost
    return bool((np.diff(marginal_costs) >= -1e-12).all()), max(float(best_gain), 0.0)


def study_seasons(seasons: Seasons) -> dict[str, object]:
    plan, selfish = optimise(seasons), _ignoring_externalities(seasons)
    p_w, p_d, lambda_d, mu_w, mu_d = plan.shadow_prices.tolist()
    spare = seasons.dry_mcm + seasons.kept_share * plan.stored_mcm - plan.capacity_mcm
    case = 3 if abs(spare) <= 1e-6 * (1 + plan.capacity_mcm) else 2 if spare > 0 else 1
    flood_tax = seasons.flood.first + seasons.flood.slope * _wet_outflow(seasons, plan)
    convex, lump_sum = _convexity(seasons, plan, mu_w + mu_d)
    return {
        "capacity_mcm": plan.capacity_mcm,
        "welfare": welfare(seasons, plan),
        "case": case,
        "case_means": CASES[case],
        "inputs": {
            "wet_inflow_mcm": seasons.wet_mcm,
            "dry_inflow_mcm": seasons.dry_mcm,
            "kept_share": seasons.kept_share,
        },
        "allocation_mcm": dict(zip(USES, plan.uses_mcm.tolist(), strict=True))
        | {"stored": plan.stored_mcm, "wet_outflow": _wet_outflow(seasons, plan)},
        "shadow_prices": dict(zip(SHADOW_PRICES, plan.shadow_prices.tolist(), strict=True)),
        "prices": {
            "wet_water_price": p_w + mu_w - flood_tax,
            "wet_hydropower_tax": flood_tax,
            "dry_water_price": p_d + lambda_d + mu_d,
            "dry_hydropower_subsidy": lambda_d,
            "irrigation_price": lambda_d,
            "capacity_price": mu_w + mu_d,
        },
        "cost_is_convex": convex,
        "lump_sum_subsidy": lump_sum,
        "capacity_ignoring_externalities_mcm": selfish.capacity_mcm,
        "welfare_lost_ignoring_externalities": max(welfare(seasons, plan) - welfare(seasons, selfish), 0.0),
    }


def _site_seasons(config: TwoSeason, name: str, basin: "Basin") -> tuple[float, float, float, tuple[Array, Array]]:
    if name not in basin.dams or not basin.dams[name].max_mcm:
        raise InputError(
            "two_season.site", f"no reservoir site in the plan is named '{name}'", suggestion(name, basin.dams)
        )
    dam, timeline = basin.dams[name], basin.timeline
    inflow = timeline.calendar_means(basin.natural_mcm[name])
    wet = np.isin(np.arange(1, 13), config.wet_months) if config.wet_months else inflow > inflow.mean()
    sizes = dam.yearly_cost.samples(dam.min_mcm, dam.max_mcm) if dam.sizes_mcm is None else dam.sizes_mcm
    active = sizes - dam.floor_mcm(sizes)
    # δ is taken at the size that could hold the wet season's surplus, half drawn down.
    at = int(np.argmin(abs(active - (inflow[wet].sum() - inflow.mean() * wet.sum()))))
    lost_mcm = timeline.calendar_means(dam.evaporation_m)[~wet].sum() * float(dam.area(sizes[at] - active[at] / 2))
    kept = float(np.clip(1 - lost_mcm / max(active[at], 1e-9), 0, 1))
    return float(inflow[wet].sum()), float(inflow[~wet].sum()), kept, (active, dam.yearly_cost(sizes))


def two_season_capacity(config: TwoSeason, basin: "Basin | None" = None) -> dict[str, object]:
    benefits = tuple(getattr(config, use) for use in USES)
    if config.site is not None and basin is not None:
        wet, dry, kept, table = _site_seasons(config, config.site, basin)
        return {"site_id": config.site} | study_seasons(Seasons(wet, dry, kept, benefits, config.flood_damage, table))
    if config.capacity_cost is None:
        raise InputError("two_season.site", "a site needs a project's basin", "Run the project, or give the figures.")
    wet, dry, kept = config.wet_inflow_mcm or 0.0, config.dry_inflow_mcm or 0.0, config.kept_share or 0.0
    return study_seasons(Seasons(wet, dry, kept, benefits, config.flood_damage, config.capacity_cost))
