"""What a blend of proposals says of the choices: the nearest whole plan, and where to branch.

A site's *groups* are building nothing, and each class of its sizes. A blend is *whole* if each site has all its weight
in one group.
"""

import numpy as np

from headpond.basin.ideal.bound.proposals import UNBUILT, IndexRange, Proposal
from headpond.basin.ideal.bound.subproblem import Subproblem
from headpond.basin.ideal.model.base import Choice, Point
from headpond.basin.ideal.search.blends import Blend
from headpond.basin.ideal.search.master import AllowedSizes
from headpond.basin.problem import Basin
from headpond.units import Array

# Shares of a site's weight. Both are judgements.
_DECIDED = 0.98  # With this much on one side, a site is taken as built, or as not.
_ALL = 0.999
# The field of a proposal that starts each of the model's variables.
_FIELDS = {
    "size": "storage_mcm",
    "power": "power_mw",
    "irrigated_share": "irrigated_share",
    "storage": "stored_mcm",
    "passing": "passing_mcm",
    "energy": "energy_gwh",
}


def groups_of(subproblem: Subproblem, sizes: IndexRange) -> list[IndexRange]:
    unbuilt = [IndexRange(UNBUILT, UNBUILT)] if sizes.first == UNBUILT else []
    return unbuilt + list(subproblem.classes(sizes).values())


def heaviest_groups(subproblems: dict[str, Subproblem], allowed: AllowedSizes, blend: Blend) -> AllowedSizes:
    chosen = {}
    for name, sizes in allowed.items():
        groups = groups_of(subproblems[name], sizes)
        weights = [blend.weight_within(name, group) for group in groups]
        chosen[name] = groups[int(np.argmax(weights))]
    return chosen


def is_whole(subproblems: dict[str, Subproblem], allowed: AllowedSizes, blend: Blend) -> bool:
    for name, sizes in allowed.items():
        weights = [blend.weight_within(name, group) for group in groups_of(subproblems[name], sizes)]
        if max(weights) <= _ALL * sum(weights):
            return False
    return True


def surest_of_mixed(subproblems: dict[str, Subproblem], allowed: AllowedSizes, blend: Blend) -> AllowedSizes:
    """Of the sites whose weight lies in several groups, the third that lean most to one, each with that group."""
    chosen = heaviest_groups(subproblems, allowed, blend)
    weights = {name: blend.weight_within(name, group) for name, group in chosen.items()}
    mixed = [name for name in weights if weights[name] < _DECIDED]
    mixed.sort(key=lambda name: -weights[name])
    return {name: chosen[name] for name in mixed[: max(len(mixed) // 3, 2)]}


def _mean(parts: list[tuple[float, Proposal]], field: str) -> Array:
    values = [getattr(proposal, field) for _, proposal in parts]
    return np.atleast_1d(np.average(values, axis=0, weights=[weight for weight, _ in parts]))


def start_from(blend: Blend, shared: Point) -> tuple[Choice, Point]:
    """Builds each site that the blend mostly builds, at the mean of its proposals. `shared` has the other variables."""
    point = dict(shared)
    built = set()
    for name, parts in blend.weights.items():
        if not parts:
            continue
        building = [(weight, proposal) for weight, proposal in parts if proposal.design]
        if sum(weight for weight, _ in building) > 0.5:
            built.add(name)
            for kind, field in _FIELDS.items():
                point[kind, name] = _mean(building, field)
        else:
            point["passing", name] = _mean(parts, "passing_mcm")
        point["passing", name] = point["passing", name] + shared["passing", name]  # The master's own spill.
    powered = {name for name in built if point["power", name][0] > 1e-7}
    links = {name for (kind, name), m3s in shared.items() if kind == "link_capacity" and m3s[0] > 1e-5}
    return Choice(built=frozenset(built), powered=frozenset(powered), links=frozenset(links)), point


def _most_mixed(basin: Basin, blend: Blend) -> tuple[str, int] | None:
    """The site whose proposals differ most in cost, and the last size of its lower half."""
    widest = 0.0
    chosen = None
    for name, parts in blend.weights.items():
        dam = basin.dams[name]
        weights = np.array([weight for weight, _ in parts])
        proposals = [proposal for _, proposal in parts]
        sizes = np.array([proposal.size for proposal in proposals])
        if len(set(sizes)) < 2:
            continue
        is_built = sizes != UNBUILT
        costs = np.array([dam.capital(p.storage_mcm) + dam.plant(p.power_mw, p.storage_mcm) for p in proposals])
        costs = costs * is_built + 1e-9 * sizes  # The trace tells apart sizes that cost the same.
        spread = weights @ np.abs(costs - weights @ costs)
        if spread > widest:
            widest = spread
            is_undecided = 1 - _DECIDED < weights[is_built].sum() < _DECIDED
            cut = UNBUILT if is_undecided else int(weights @ sizes)
            chosen = name, int(np.clip(cut, sizes.min(), sizes.max() - 1))
    return chosen


def _largest_optional(basin: Basin, allowed: AllowedSizes) -> tuple[str, int] | None:
    optional = [name for name, sizes in allowed.items() if sizes.first == UNBUILT < sizes.last]
    if not optional:
        return None
    return max(optional, key=lambda name: basin.dams[name].max_mcm), UNBUILT


def halves(basin: Basin, allowed: AllowedSizes, blend: Blend, even_if_whole: bool) -> list[AllowedSizes]:
    """Two branches that together allow all that this one does, or none if there is nothing to split."""
    chosen = _most_mixed(basin, blend)
    if chosen is None and even_if_whole:
        chosen = _largest_optional(basin, allowed)
    if chosen is None:
        return []
    name, cut = chosen
    first, last = allowed[name]
    if cut == UNBUILT or basin.dams[name].sizes_mcm is not None:
        parts = IndexRange(first, cut), IndexRange(cut + 1, last)
    else:  # The halves share a size, so that none between two that are listed is lost.
        cut = max(cut, first + 1)
        if cut >= last:
            return []
        parts = IndexRange(first, cut), IndexRange(cut, last)
    return [allowed | {name: part} for part in parts]
