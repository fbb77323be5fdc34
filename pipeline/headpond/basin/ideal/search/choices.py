"""What a blend of offers says of the choices: the nearest whole plan, and where to split it."""

import numpy as np

from headpond.basin.ideal.bound.offers import NOTHING, Bidder, Offer, Span
from headpond.basin.ideal.model.base import Choice, Point
from headpond.basin.ideal.search.blends import Blend, Spans
from headpond.basin.problem import Basin
from headpond.units import Array

_WHOLE = 0.98  # A site with this much weight on one side is taken as built, or as not.
_FIELDS = {
    "size": "storage_mcm",
    "power": "power_mw",
    "irrigated_share": "irrigated_share",
    "storage": "stored_mcm",
    "passing": "passing_mcm",
    "energy": "energy_gwh",
}


def groups_of(bidder: Bidder, span: Span) -> list[Span]:
    """Building nothing, and each class of sizes."""
    return [(NOTHING, NOTHING)] * (span[0] == NOTHING) + list(bidder.classes(span).values())


def weight_of(blend: Blend, name: str, sizes: Span) -> float:
    return sum(weight for weight, offer in blend.weights[name] if sizes[0] <= offer.size <= sizes[1])


def weightiest(bidders: dict[str, Bidder], spans: Spans, blend: Blend) -> tuple[Spans, bool]:
    """Each site's weightiest group, and whether those have all the weight."""
    chosen, whole = {}, True
    for name, span in spans.items():
        groups = groups_of(bidders[name], span)
        weights = [weight_of(blend, name, group) for group in groups]
        chosen[name] = groups[int(np.argmax(weights))]
        whole &= max(weights) > 0.999 * sum(weights)
    return chosen, whole


def surest_of_mixed(bidders: dict[str, Bidder], spans: Spans, blend: Blend) -> Spans:
    """Of the sites whose weight lies in several groups, the third that lean most to one, each with that group."""
    chosen, _ = weightiest(bidders, spans, blend)
    weights = {name: weight_of(blend, name, group) for name, group in chosen.items()}
    mixed = sorted((name for name in weights if weights[name] < _WHOLE), key=lambda name: -weights[name])
    return {name: chosen[name] for name in mixed[: max(len(mixed) // 3, 2)]}


def _mean(parts: list[tuple[float, Offer]], field: str) -> Array:
    return np.atleast_1d(np.average([getattr(offer, field) for _, offer in parts], 0, [weight for weight, _ in parts]))


def start_from(blend: Blend, others: Point) -> tuple[Choice, Point]:
    """Each site that is mostly built, at the mean of its offers."""
    point, built = dict(others), set()
    for name, parts in blend.weights.items():
        building = [(weight, offer) for weight, offer in parts if offer.design]
        if sum(weight for weight, _ in building) > 0.5:
            built.add(name)
            point |= {(kind, name): _mean(building, field) for kind, field in _FIELDS.items()}
        elif parts:
            point["passing", name] = _mean(parts, "passing_mcm")
        if parts:
            point["passing", name] = point["passing", name] + others["passing", name]
    return Choice(frozenset(built), frozenset(name for name in built if point["power", name][0] > 1e-7)), point


def _most_mixed(basin: Basin, blend: Blend) -> tuple[str, int] | None:
    """The site whose offers differ most in cost, and the last size of its lower half."""
    most, chosen = 0.0, None
    for name, parts in blend.weights.items():
        dam, weights = basin.dams[name], np.array([weight for weight, _ in parts])
        sizes = np.array([offer.size for _, offer in parts])
        if len(set(sizes)) < 2:
            continue
        costs = np.array(
            [dam.capital(offer.storage_mcm) + dam.plant(offer.power_mw, offer.storage_mcm) for _, offer in parts]
        )
        costs = costs * (sizes != NOTHING) + 1e-9 * sizes
        if (spread := weights @ np.abs(costs - weights @ costs)) > most:
            undecided = 1 - _WHOLE < weights[sizes != NOTHING].sum() < _WHOLE
            cut = NOTHING if undecided else int(weights @ sizes)
            most, chosen = spread, (name, int(np.clip(cut, sizes.min(), sizes.max() - 1)))
    return chosen


def halves(basin: Basin, spans: Spans, blend: Blend, in_doubt: bool) -> list[Spans]:
    """Two sets of spans that together allow all that these do. With `in_doubt`, even a whole blend is split."""
    chosen, free = _most_mixed(basin, blend), [name for name, (first, last) in spans.items() if first == NOTHING < last]
    if chosen is None and free and in_doubt:
        chosen = max(free, key=lambda name: basin.dams[name].max_mcm), NOTHING
    if chosen is None:
        return []
    name, cut = chosen
    first, last = spans[name]
    if cut == NOTHING or basin.dams[name].sizes_mcm is not None:
        return [spans | {name: (first, cut)}, spans | {name: (cut + 1, last)}]
    cut = max(cut, first + 1)  # The halves share a size, so that none between two that are listed is lost.
    return [spans | {name: (first, cut)}, spans | {name: (cut, last)}] if cut < last else []
