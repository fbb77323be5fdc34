"""The uses of a river's water, in the order in which the simulator serves them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from headpond.basin.problem import Basin, Requirement
from headpond.basin.simulator import steps
from headpond.units import Array

KINDS = {"min_flow": steps.MIN_FLOW, "supply": steps.SUPPLY, "farm": steps.SUPPLY, "irrigation": steps.IRRIGATION}
KINDS |= {"firm_energy": steps.FIRM_ENERGY, "max_flow": steps.MAX_FLOW, "region": steps.MAX_FLOW}


@dataclass(frozen=True)
class Claim:
    """Rank 0 is served first, and rank −1 is only measured. `wanted` is by month, and for land by hectare."""

    kind: str
    name: str
    places: tuple[str, ...]
    rank: int
    wanted: Array
    value_per_mcm: float = 0.0
    reliability: float | None = None
    is_obligation: bool = False


def priorities(basin: Basin) -> list[int | str]:
    """Of each rank. Uses that are no obligation come last."""
    return ["hard", *sorted({r.priority for r in basin.requirements.values() if isinstance(r.priority, int)}), "none"]


def _required(name: str, need: Requirement, ranks: list[int | str], wanted: Array) -> Claim:
    obliged, value = need.priority != "none", need.price_per_m3 - need.cost_per_m3
    rank = ranks.index(need.priority) if (obliged and need.kind != "max_flow") or need.kind == "supply" else -1
    return Claim(need.kind, name, need.places, rank, wanted, value, need.reliability if obliged else None, obliged)


def list_claims(
    basin: Basin, ranks: list[int | str], number: dict[str, int], by_month: Callable[[Array], Array]
) -> list[Claim]:
    """Within a rank the river's own flow comes first, then the use that earns more, and then the one upstream."""
    claims = [_required(name, need, ranks, by_month(need.amount)) for name, need in basin.requirements.items()]

    def land(kind: str, name: str, place: str, mcm_per_ha: Array, per_ha: float, reliability: float | None) -> Claim:
        yearly_mcm = 12 * float(mcm_per_ha.mean())
        return Claim(kind, name, (place,), len(ranks) - 1, mcm_per_ha, per_ha / (yearly_mcm or np.inf), reliability)

    irrigation = by_month(basin.irrigation_mcm_per_ha), basin.irrigation_benefit_per_ha, basin.irrigation_reliability
    claims += [land("irrigation", name, name, *irrigation) for name, dam in basin.dams.items() if dam.max_ha]
    claims += [land("farm", n, f.at, by_month(f.mcm_per_ha), f.benefit_per_ha, None) for n, f in basin.farms.items()]
    for name, region in basin.regions.items():
        if region.applies[~basin.timeline.in_flood].any():
            claims.append(Claim("region", name, (region.at,), -1, by_month(region.safe_mcm), region.damage_per_m3))

    def order(claim: Claim) -> tuple[int, bool, bool, float, int, str]:
        value = 0.0 if claim.is_obligation else claim.value_per_mcm
        node = 0 if claim.kind == "firm_energy" else number[claim.places[0]]
        return claim.rank, claim.kind != "min_flow", claim.kind == "firm_energy", -value, node, claim.name

    return sorted(claims, key=order)


def claim_table(claims: list[Claim], number: dict[str, int]) -> tuple[Array, Array]:
    """For the compiled loop: a row for each claim, and the plants that share it."""
    table, plants = np.zeros((len(claims), 5), dtype=np.int64), np.zeros((len(claims), len(number)), dtype=bool)

    def likeness(claim: Claim) -> object:
        return KINDS[claim.kind], claim.places, claim.rank, claim.is_obligation or claim.value_per_mcm

    for row, claim in reversed(list(enumerate(claims))):
        nodes = [number[place] for place in claim.places if place in number]
        shares = KINDS[claim.kind] == steps.SUPPLY and [likeness(claim)] == list(
            map(likeness, claims[row + 1 : row + 2])
        )
        last = table[row + 1, steps.LAST_ALIKE] if shares else row
        table[row], plants[row, nodes] = (
            (KINDS[claim.kind], min(nodes, default=0), claim.rank, not claim.is_obligation, last),
            True,
        )
    return table, plants
