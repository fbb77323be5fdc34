"""What one step earns, once its first and last storage are chosen.

Those fix the water that is drawn from storage, and the head. What remains is to match a supply of water to a demand,
and both are staircases against the water's value ψ:

    supply   what is drawn, and `base_mcm`; `cheap_mcm` more if ψ > `cheap_price`; `dear_mcm` more if ψ > `dear_price`
    demand   the minimum release at any price; then what the turbines use, at `sell_price` + k × the energy's price;
             then any spill, at `sell_price`

The two further supplies are buying more inflow, and watering less land. The best release is where the staircases cross.
Throughout, k is `gwh_per_mcm`, and a price or a value is in millions for an mcm or a GWh.
"""

from typing import Any, NamedTuple

from headpond.basin.ideal.bound.operation.records import Box
from headpond.compiling import innermost


class Step(NamedTuple):
    """One step's supply and demand, for a box of designs."""

    sell_price: float
    energy_price: float  # Of the GWh up to `small_gwh`.
    extra_energy_price: float  # Of those from there to `large_gwh`, which pay the plant's capacity price.
    small_gwh: float  # The most that the box's smallest plant can make.
    large_gwh: float
    turbine_mcm: float
    min_release_mcm: float
    evaporation_m: float
    base_mcm: float  # The least inflow, less the demand of the box's most land. It may be negative.
    cheap_price: float
    cheap_mcm: float
    dear_price: float
    dear_mcm: float
    base_earnings: float  # What that land is paid, less the cost of that inflow.
    shortage_price: float


@innermost
def make_step(inputs: Any, capacity_prices: Any, box: Box, multiplier: float, shortage_price: float) -> Step:
    """From one record of STEP_INPUTS and one of CAPACITY_PRICES. The `multiplier` is added to the price of inflow."""
    buy_price = inputs.buy_price + multiplier
    buy_mcm = inputs.most_inflow_mcm - inputs.least_inflow_mcm
    land_price = capacity_prices.land
    land_mcm = (box.large_share - box.small_share) * inputs.demand_mcm
    buys_first = buy_price <= land_price
    return Step(
        sell_price=inputs.sell_price,
        energy_price=inputs.energy_price,
        extra_energy_price=inputs.energy_price - capacity_prices.plant,
        small_gwh=box.small_mw * inputs.gwh_per_mw,
        large_gwh=box.large_mw * inputs.gwh_per_mw,
        turbine_mcm=inputs.turbine_mcm,
        min_release_mcm=inputs.min_release_mcm,
        evaporation_m=inputs.evaporation_m,
        base_mcm=inputs.least_inflow_mcm - box.large_share * inputs.demand_mcm,
        cheap_price=buy_price if buys_first else land_price,
        cheap_mcm=buy_mcm if buys_first else land_mcm,
        dear_price=land_price if buys_first else buy_price,
        dear_mcm=land_mcm if buys_first else buy_mcm,
        base_earnings=land_price * land_mcm - buy_price * inputs.least_inflow_mcm,
        shortage_price=shortage_price,
    )


@innermost
def marginal_energy_price(step: Step, gwh: float) -> float:
    """What one more GWh earns, beyond this many."""
    if gwh < step.small_gwh:
        return step.energy_price
    if gwh < step.large_gwh:
        return step.extra_energy_price
    return 0.0


@innermost
def _demand_price(step: Step, release_mcm: float, gwh_per_mcm: float) -> float:
    """What one more mcm of release earns, beyond this much."""
    if release_mcm < step.min_release_mcm:
        return step.shortage_price
    if release_mcm >= step.turbine_mcm:
        return step.sell_price
    return step.sell_price + gwh_per_mcm * marginal_energy_price(step, release_mcm * gwh_per_mcm)


@innermost
def water_value(step: Step, drawn_mcm: float, gwh_per_mcm: float) -> float:
    """The ψ at which supply meets demand, which is what one more mcm from storage would earn."""
    least_mcm = drawn_mcm + step.base_mcm
    with_both = _demand_price(step, least_mcm + step.cheap_mcm + step.dear_mcm, gwh_per_mcm)
    with_both = max(step.dear_price, with_both)
    with_cheap = _demand_price(step, least_mcm + step.cheap_mcm, gwh_per_mcm)
    with_cheap = max(step.cheap_price, min(with_cheap, with_both))
    return min(_demand_price(step, least_mcm, gwh_per_mcm), with_cheap)


@innermost
def demand_mcm(step: Step, value: float, gwh_per_mcm: float) -> float:
    """The demand at ψ = `value`: the least release beyond which an mcm earns no more than that."""
    gwh = 0.0
    if step.sell_price + gwh_per_mcm * step.extra_energy_price > value:
        gwh = step.large_gwh
    elif step.sell_price + gwh_per_mcm * step.energy_price > value:
        gwh = step.small_gwh
    return max(step.min_release_mcm, min(gwh / gwh_per_mcm, step.turbine_mcm))


@innermost
def supply_mcm(step: Step, value: float) -> float:
    """The supply at ψ = `value`, without what is drawn from storage."""
    cheap_mcm = step.cheap_mcm if value > step.cheap_price else 0.0
    dear_mcm = step.dear_mcm if value > step.dear_price else 0.0
    return step.base_mcm + cheap_mcm + dear_mcm


@innermost
def supply_surplus(step: Step, value: float) -> float:
    """The most that the supplies could earn if each mcm were paid ψ = `value`: max [ψ·supply − its cost]."""
    cheap = max(value - step.cheap_price, 0.0) * step.cheap_mcm
    dear = max(value - step.dear_price, 0.0) * step.dear_mcm
    surplus = cheap + dear
    return step.base_earnings + value * step.base_mcm + surplus


@innermost
def earnings(step: Step, drawn_mcm: float, gwh_per_mcm: float, value: float) -> float:
    """What the step earns at best, given that `value` is the `water_value` ψ of what is drawn.

    By the duality of linear programmes, that is sales(E) + sell_price·R + ψ·(drawn − R) + supply_surplus(ψ), where R is
    the demand at ψ and E its energy.
    """
    release_mcm = demand_mcm(step, value, gwh_per_mcm)
    gwh = min(gwh_per_mcm * min(release_mcm, step.turbine_mcm), step.large_gwh)
    sales = step.energy_price * min(gwh, step.small_gwh) + step.extra_energy_price * max(gwh - step.small_gwh, 0.0)
    return sales + step.sell_price * release_mcm + value * (drawn_mcm - release_mcm) + supply_surplus(step, value)


@innermost
def storage_charge_line(box: Box, capacity_prices: Any, near_mcm: float) -> tuple[float, float]:
    """The slope and intercept of the tangent to `storage_charge` at `near_mcm`. It is nowhere above the charge."""
    over = capacity_prices.storage if near_mcm > box.small_mcm else 0.0
    under = capacity_prices.floor if near_mcm < box.high_floor_mcm else 0.0
    return over - under, under * box.high_floor_mcm - over * box.small_mcm


@innermost
def storage_charge(box: Box, capacity_prices: Any, last_mcm: float) -> float:
    """What a step pays on its last storage S: storage price·(S − small_mcm)⁺ + floor price·(high_floor_mcm − S)⁺."""
    slope, intercept = storage_charge_line(box, capacity_prices, last_mcm)
    return slope * last_mcm + intercept


# Stored water also raises the head. So an mcm in storage is worth more at a step's start than within the step, and
# more within it than at its end. The functions below convert between those values.
AT_START = 1
AT_END = -1


@innermost
def value_within_step(
    step: Step, stored_value: float, edge: int, gwh_per_mcm: float, added_gwh: float, at_capacity: bool
) -> float:
    """ψ = stored_value − edge·added_gwh·(the energy's price), from an mcm's value in storage AT_START or AT_END.

    `added_gwh` is the energy that one more mcm at that edge adds, through the head. If the plant is `at_capacity`,
    that energy is worth only the water that it saves.
    """
    price = (stored_value - step.sell_price) / max(gwh_per_mcm + edge * added_gwh, 0.1 * gwh_per_mcm)
    price = min(max(price, 0.0), step.energy_price)
    return stored_value - edge * added_gwh * (price if at_capacity else step.energy_price)


@innermost
def head_value(step: Step, value: float, gwh_per_mcm: float, added_gwh: float, at_capacity: bool) -> float:
    """What that `added_gwh` is worth, when ψ within the step is `value`."""
    price = step.energy_price
    if at_capacity:
        price = min(max((value - step.sell_price) / gwh_per_mcm, 0.0), step.energy_price)
    return added_gwh * price
