"""A headrace and a penstock: their bores, what they cost, and the head that is worth losing in them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from headpond.config.costs import Costs
from headpond.costs.items import Amounts, Item, by_law
from headpond.costs.turbines import MW_PER_M3S_M, USUAL_EFFICIENCY
from headpond.terrain.siting.waterways import Route
from headpond.units import HOURS_PER_YEAR

# All of these are assumed.
_PIPE_N, _TUNNEL_N = 0.012, 0.025  # Manning's roughness of a pipe, and of a blasted tunnel.
_FASTEST_MS, _FASTEST_TUNNEL_MS = 4.5, 3.0
_LEAST_BORE_M, _LARGEST_BORE_M, _LEAST_TUNNEL_M2 = 0.3, 7.0, 12.0
_DOUBLING_HEAD_M = 250.0  # Of a buried pipe's price.
_PENSTOCK_PER_DROP = 2.5
_LOSS_SHARES = np.geomspace(0.001, 0.08, 48)  # Of the head.
_MEAN_CUBE = 0.5  # Of flow ÷ design flow: the share of the loss at full load that a year suffers.
_ADIT_KM = 10.0  # A longer tunnel is driven from more than one face.


def bore_m(
    flow_m3s: Amounts, gradient: Amounts, roughness: float = _PIPE_N, fastest_ms: float = _FASTEST_MS
) -> Amounts:
    """Manning's formula for a full pipe, where friction takes this share of its length."""
    for_friction = (10.29 * roughness**2 * flow_m3s**2 / gradient) ** (3 / 16)
    return np.maximum(np.maximum(for_friction, np.sqrt(4 * flow_m3s / (np.pi * fastest_ms))), _LEAST_BORE_M)


def _side_by_side(bore: Amounts) -> tuple[Amounts, Amounts]:
    """The number of pipes that carry as much as one of this bore, and the bore of each."""
    return np.maximum(bore / _LARGEST_BORE_M, 1.0) ** (8 / 3), np.minimum(bore, _LARGEST_BORE_M)


def buried_per_m(bore: Amounts, head_m: Amounts, costs: Costs) -> Amounts:
    count, each_m = _side_by_side(bore)
    return count * by_law(costs.pipe_per_m, each_m) * (1 + head_m / _DOUBLING_HEAD_M)


def tunnel_per_m(flow_m3s: Amounts, gradient: Amounts, length_m: float, costs: Costs) -> tuple[Amounts, Amounts]:
    """Its section in m², and the price of a metre."""
    bore = bore_m(flow_m3s, gradient, _TUNNEL_N, _FASTEST_TUNNEL_MS)
    section_m2 = np.maximum(np.pi / 4 * bore**2, _LEAST_TUNNEL_M2)
    km = min(length_m / 1000, _ADIT_KM)
    return section_m2, by_law(costs.tunnel_per_m, section_m2) * (0.0054 * km**2 - 0.0039 * km + 0.9671)  # NVE 2012.


def by_the_metre(
    name: str, length_m: Amounts, per_m: Amounts, key: str, size: Amounts, note: str = "Of {:.2f} m bore"
) -> Item:
    return Item(name, length_m, "m", length_m * per_m / 1e6, key, note=note, size=size)


def penstock(length_m: Amounts, bore: Amounts, head_m: Amounts, costs: Costs) -> list[Item]:
    """Of steel or of buried pipe, whichever is cheaper under this mean head."""
    count, each_m = _side_by_side(bore)
    steel, buried = count * by_law(costs.penstock_per_m, each_m), buried_per_m(bore, head_m, costs)
    return [
        by_the_metre("Penstock, steel", length_m * (steel <= buried), steel, "penstock_per_m", bore),
        by_the_metre("Penstock, buried pipe", length_m * (steel > buried), buried, "pipe_per_m", bore),
    ]


@dataclass(frozen=True)
class Waterway:
    """It falls `drop_m` from the dam's foot. Whatever its design flow, its bores make that lose `friction_m`."""

    route: Route
    drop_m: float
    friction_m: float
    is_assumed: bool = False

    @property
    def penstock_m(self) -> float:
        route = self.route
        return min(
            max(min(_PENSTOCK_PER_DROP * self.drop_m, route.length_m - route.tunnel_m), self.drop_m), route.length_m
        )

    def items(self, flow_m3s: Amounts, depth_m: Amounts, costs: Costs) -> list[Item]:
        """`depth_m` is that of the pool, which adds to the pressure."""
        route, gradient = self.route, self.friction_m / self.route.length_m
        headrace_m, bore = route.length_m - self.penstock_m, bore_m(flow_m3s, gradient)
        section_m2, tunnel = tunnel_per_m(flow_m3s, gradient, headrace_m, costs)
        pipe = buried_per_m(bore, route.pressure_m + depth_m, costs)
        pipe_m = max(headrace_m - route.tunnel_m, 0.0) * (pipe < tunnel)
        head_m = depth_m + min(self.drop_m / 2 + route.pressure_m, self.drop_m)
        return [
            by_the_metre("Headrace, buried pipe", pipe_m, pipe, "pipe_per_m", bore),
            by_the_metre(
                "Headrace tunnel", headrace_m - pipe_m, tunnel, "tunnel_per_m", section_m2, "Of {:.0f} m² section"
            ),
            *penstock(self.penstock_m, bore, head_m, costs),
        ]


def economic_waterway(
    routes: Iterable[Route],
    drop_m: float,
    head_m: float,
    flow_m3s: float,
    capital_per_mwh: float,
    costs: Costs,
    loss_m: float | None = None,
) -> Waterway:
    """The route and the loss at which building and lost energy cost least together.

    `capital_per_mwh` is what a MWh a year would pay for, in millions. With a `loss_m`, only the route is chosen.
    """
    per_m = capital_per_mwh * USUAL_EFFICIENCY * MW_PER_M3S_M * flow_m3s * _MEAN_CUBE * HOURS_PER_YEAR

    def whole_cost(waterway: Waterway) -> float:
        return float(sum(item.cost for item in waterway.items(flow_m3s, 0.0, costs)) + per_m * waterway.friction_m)

    losses_m = [loss_m] if loss_m else (_LOSS_SHARES * head_m).tolist()
    tried = [Waterway(route, drop_m, friction_m) for route in routes for friction_m in losses_m]
    return min(tried, key=whole_cost)
