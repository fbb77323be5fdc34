"""The uses of a river's water, in the order in which the simulator serves them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from headpond.basin.problem import Basin, Requirement
from headpond.basin.simulator import state
from headpond.units import Array

# How the step serves each kind of use.
_SERVED_AS = {
    "min_flow": state.MIN_FLOW,
    "supply": state.SUPPLY,
    "farm": state.SUPPLY,
    "irrigation": state.IRRIGATION,
    "firm_energy": state.FIRM_ENERGY,
    "max_flow": state.MAX_FLOW,
    "region": state.SAFE_FLOW,
}


@dataclass(frozen=True)
class Claim:
    """Rank 0 is served first. `wanted` is by month, in mcm or GWh, and for land by hectare."""

    kind: str
    name: str
    places: tuple[str, ...]
    rank: int
    wanted: Array
    value_per_mcm: float = 0.0
    reliability: float | None = None  # The share of years in which it should be met in full.
    is_obligation: bool = False


def priorities(basin: Basin) -> list[int | str]:
    """Of each rank. Uses that are no obligation come last."""
    numbered = {need.priority for need in basin.requirements.values() if isinstance(need.priority, int)}
    return ["hard", *sorted(numbered), "none"]


def _requirement(name: str, need: Requirement, ranks: list[int | str], wanted: Array) -> Claim:
    """A supply is always served. A least flow or a firm energy is served only if it is an obligation."""
    is_obligation = need.priority != "none"
    is_served = need.kind == "supply" or (is_obligation and need.kind != "max_flow")
    return Claim(
        need.kind,
        name,
        need.places,
        rank=ranks.index(need.priority) if is_served else state.NOT_SERVED,
        wanted=wanted,
        value_per_mcm=need.price_per_m3 - need.cost_per_m3,
        reliability=need.reliability if is_obligation else None,
        is_obligation=is_obligation,
    )


def _value_per_mcm(benefit_per_ha: float, mcm_per_ha: Array) -> float:
    """Of land's water: a hectare's yearly benefit ÷ the water that it needs in a year."""
    yearly_mcm = 12 * float(mcm_per_ha.mean())
    return benefit_per_ha / yearly_mcm if yearly_mcm else 0.0


def list_claims(
    basin: Basin, ranks: list[int | str], number: dict[str, int], by_month: Callable[[Array], Array]
) -> list[Claim]:
    """Within a rank the river's own flow comes first, then the use that earns more, and then the one upstream."""
    claims = [_requirement(name, need, ranks, by_month(need.amount)) for name, need in basin.requirements.items()]
    last_rank = len(ranks) - 1
    irrigation_mcm = by_month(basin.irrigation_mcm_per_ha)
    value = _value_per_mcm(basin.irrigation_benefit_per_ha, irrigation_mcm)
    for name, dam in basin.dams.items():
        if dam.max_ha:
            claims.append(
                Claim("irrigation", name, (name,), last_rank, irrigation_mcm, value, basin.irrigation_reliability)
            )
    for name, farm in basin.farms.items():
        farm_mcm = by_month(farm.mcm_per_ha)
        claims.append(
            Claim("farm", name, (farm.at,), last_rank, farm_mcm, _value_per_mcm(farm.benefit_per_ha, farm_mcm))
        )
    for name, region in basin.regions.items():
        if region.applies[~basin.timeline.in_flood].any():
            safe_mcm = by_month(region.safe_mcm)
            claims.append(Claim("region", name, (region.at,), state.NOT_SERVED, safe_mcm, region.damage_per_m3))

    def order(claim: Claim) -> tuple[int, bool, bool, float, int, str]:
        value = 0.0 if claim.is_obligation else claim.value_per_mcm
        node = 0 if claim.kind == "firm_energy" else number[claim.places[0]]
        return claim.rank, claim.kind != "min_flow", claim.kind == "firm_energy", -value, node, claim.name

    return sorted(claims, key=order)


def _share_a_shortage(one: Claim, other: Claim) -> bool:
    """Withdrawals at one place do, if they are obligations of one rank, or optional uses that earn the same."""
    if not _SERVED_AS[one.kind] == _SERVED_AS[other.kind] == state.SUPPLY:
        return False
    if one.places != other.places or one.rank != other.rank:
        return False
    return one.is_obligation or one.value_per_mcm == other.value_per_mcm


def claim_table(claims: list[Claim], number: dict[str, int]) -> tuple[Array, Array]:
    """For the compiled step: a state.CLAIM for each claim, and by claim and node whether it is one of its places."""
    table = np.zeros(len(claims), state.CLAIM)
    is_place = np.zeros((len(claims), len(number)), dtype=bool)
    for row, claim in enumerate(claims):
        nodes = [number[place] for place in claim.places if place in number]
        is_place[row, nodes] = True
        last = row
        while last + 1 < len(claims) and _share_a_shortage(claim, claims[last + 1]):
            last += 1
        table["kind"][row] = _SERVED_AS[claim.kind]
        table["node"][row] = min(nodes, default=0)
        table["rank"][row] = claim.rank
        table["last_alike"][row] = last
        table["is_optional"][row] = not claim.is_obligation
    return table, is_place
