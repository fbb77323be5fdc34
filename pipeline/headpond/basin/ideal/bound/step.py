"""What one step of a reservoir earns from the water that it takes out of storage."""

from typing import NamedTuple

from headpond.compiling import innermost
from headpond.units import Array

# The columns of `Market.steps`. Prices are for each mcm or GWh, and `DEMAND` is that of all the irrigable land.
BUY, SELL, ENERGY, LEAST_IN, MOST_IN, MIN_RELEASE, EVAPORATION, DEMAND, TURBINE, GWH_PER_MW = range(10)
# The columns of a box's rents: for each GWh, mcm irrigated and mcm stored beyond those of its smallest design, and
# for each mcm drawn below its highest floor.
PLANT_RENT, LAND_RENT, STORAGE_RENT, FLOOR_RENT = range(4)


class Market(NamedTuple):
    """All that a site knows of the rest of the basin."""

    steps: Array
    least_total_mcm: float  # Of inflow, over the horizon.
    most_total_mcm: float
    start_mcm: float  # Negative if the storage is cyclic.
    scale: float  # A typical value of an mcm.
    shortage: float  # The price of an mcm that is not there.


class Box(NamedTuple):
    """A range of designs, or with equal ends a single one."""

    floor_mcm: float
    high_floor_mcm: float
    small_mcm: float
    large_mcm: float
    small_mw: float
    large_mw: float
    small_share: float  # Of the irrigable land.
    large_share: float


class Step(NamedTuple):
    """Beyond `base_mcm`, water comes from buying inflow or from watering less land, the cheaper first."""

    sell: float
    price: float
    extra_price: float  # Of energy beyond `small_gwh`.
    small_gwh: float
    large_gwh: float
    turbine_mcm: float
    min_release_mcm: float
    evaporation_m: float
    base_mcm: float
    cheap: float
    cheap_mcm: float
    dear: float
    dear_mcm: float
    constant: float
    shortage: float


@innermost
def make_step(row: Array, rents: Array, box: Box, toll: float, shortage: float) -> Step:
    """`toll` is added to the price of inflow in every step."""
    buy, buy_mcm = row[BUY] + toll, row[MOST_IN] - row[LEAST_IN]
    land, land_mcm = rents[LAND_RENT], (box.large_share - box.small_share) * row[DEMAND]
    first = buy <= land
    return Step(
        row[SELL],
        row[ENERGY],
        row[ENERGY] - rents[PLANT_RENT],
        box.small_mw * row[GWH_PER_MW],
        box.large_mw * row[GWH_PER_MW],
        row[TURBINE],
        row[MIN_RELEASE],
        row[EVAPORATION],
        row[LEAST_IN] - box.large_share * row[DEMAND],
        buy if first else land,
        buy_mcm if first else land_mcm,
        land if first else buy,
        land_mcm if first else buy_mcm,
        land * land_mcm - buy * row[LEAST_IN],
        shortage,
    )


@innermost
def energy_price(step: Step, gwh: float) -> float:
    return step.price if gwh < step.small_gwh else step.extra_price if gwh < step.large_gwh else 0.0


@innermost
def release_value(step: Step, release_mcm: float, gwh_per_mcm: float) -> float:
    """Of one more mcm."""
    if release_mcm < step.min_release_mcm:
        return step.shortage
    if release_mcm >= step.turbine_mcm:
        return step.sell
    return step.sell + gwh_per_mcm * energy_price(step, release_mcm * gwh_per_mcm)


@innermost
def water_value(step: Step, drawn_mcm: float, gwh_per_mcm: float) -> float:
    """Of one more mcm from storage: the price at which the step's supply and demand meet."""
    least = drawn_mcm + step.base_mcm
    with_both = max(step.dear, release_value(step, least + step.cheap_mcm + step.dear_mcm, gwh_per_mcm))
    with_cheap = max(step.cheap, min(release_value(step, least + step.cheap_mcm, gwh_per_mcm), with_both))
    return min(release_value(step, least, gwh_per_mcm), with_cheap)


@innermost
def wanted_release(step: Step, value: float, gwh_per_mcm: float) -> float:
    """The least release beyond which an mcm earns no more than this value."""
    gwh = 0.0
    if step.sell + gwh_per_mcm * step.extra_price > value:
        gwh = step.large_gwh
    elif step.sell + gwh_per_mcm * step.price > value:
        gwh = step.small_gwh
    return max(step.min_release_mcm, min(gwh / gwh_per_mcm, step.turbine_mcm))


@innermost
def supply_mcm(step: Step, value: float) -> float:
    return step.base_mcm + step.cheap_mcm * (value > step.cheap) + step.dear_mcm * (value > step.dear)


@innermost
def supply_surplus(step: Step, value: float) -> float:
    surplus = max(value - step.cheap, 0.0) * step.cheap_mcm + max(value - step.dear, 0.0) * step.dear_mcm
    return step.constant + value * step.base_mcm + surplus


@innermost
def earnings(step: Step, drawn_mcm: float, gwh_per_mcm: float, value: float) -> float:
    """With the best inflow and release. `value` is the `water_value` of what is drawn."""
    release = wanted_release(step, value, gwh_per_mcm)
    gwh = min(gwh_per_mcm * min(release, step.turbine_mcm), step.large_gwh)
    sold = step.price * min(gwh, step.small_gwh) + step.extra_price * max(gwh - step.small_gwh, 0.0)
    return sold + step.sell * release + value * (drawn_mcm - release) + supply_surplus(step, value)


@innermost
def storage_rent(box: Box, rents: Array, side_mcm: float) -> tuple[float, float]:
    """The rent on a step's last storage as a line: its slope and intercept. It is exact near `side_mcm`, else less."""
    over = rents[STORAGE_RENT] * (side_mcm > box.small_mcm)
    under = rents[FLOOR_RENT] * (side_mcm < box.high_floor_mcm)
    return over - under, under * box.high_floor_mcm - over * box.small_mcm


@innermost
def rent_owed(box: Box, rents: Array, last_mcm: float) -> float:
    slope, intercept = storage_rent(box, rents, last_mcm)
    return slope * last_mcm + intercept


@innermost
def value_within(step: Step, at_edge: float, edge: int, gwh_per_mcm: float, rise: float, capped: bool) -> float:
    """The water's value within a step, from that in storage at its start (`edge` 1) or its end (−1).

    They differ because stored water also raises the head: `rise` is the GWh that one more mcm at an edge would add.
    If the plant is `capped`, that energy is worth only the water that it saves.
    """
    price = min(max((at_edge - step.sell) / max(gwh_per_mcm + edge * rise, 0.1 * gwh_per_mcm), 0.0), step.price)
    return at_edge - edge * rise * (price if capped else step.price)


@innermost
def head_value(step: Step, value: float, gwh_per_mcm: float, rise: float, capped: bool) -> float:
    """What that `rise` is worth, at this value of water within the step."""
    return rise * (min(max((value - step.sell) / gwh_per_mcm, 0.0), step.price) if capped else step.price)
