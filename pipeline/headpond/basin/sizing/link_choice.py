"""Which transfers to build. A transfer and a dam may each pay only with the other, and no small step pays a fixed cost.

So the whole basin is sized with each set of them that is tried. From the optimiser's set, one transfer at a time is
added or dropped, for as long as that gains.
"""

from collections.abc import Callable
from dataclasses import replace

from headpond.basin.problem import Basin
from headpond.basin.simulator.rules import Scheme, Transfer
from headpond.basin.sizing.heights import LinkWorth, Sized, size_works
from headpond.basin.sizing.lives import lived
from headpond.basin.sizing.objective import BUDGET, Candidate, better
from headpond.basin.sizing.search import Search

_FIRST_CAPACITY = 0.3  # Of the largest, for one that the optimiser does not build. A judgement.


def _with_links(basin: Basin, start: Scheme, names: frozenset[str]) -> Scheme:
    links = {}
    for name, link in basin.transfers.items():
        if link.forced or name in names:
            links[name] = start.links.get(name, Transfer(max(_FIRST_CAPACITY * link.max_m3s, link.min_m3s)))
    return replace(start, links=links)


def size_with_links(basin: Basin, new_search: Callable[[], Search], start: Scheme, sizing: bool) -> Sized:
    optional = [name for name, link in basin.transfers.items() if not link.forced]
    if not (optional and sizing):
        return size_works(new_search(), start)
    tried: dict[frozenset[str], tuple[Sized, Candidate]] = {}

    def plan_with(names: frozenset[str]) -> Candidate:
        if names not in tried:
            search = new_search()
            sized = size_works(search, _with_links(basin, start, names))
            tried[names] = sized, lived(search, search.exact(sized.scheme))
        return tried[names][1]

    def best_of(*sets: frozenset[str]) -> frozenset[str]:
        best = better(*map(plan_with, sets))
        return next(names for names in sets if plan_with(names) is best)

    # A chain of transfers may pay only whole, or may not be worth its first link.
    chosen = best_of(frozenset(), frozenset(start.links).intersection(optional), frozenset(optional))
    while (best := best_of(chosen, *(chosen ^ {name} for name in optional))) != chosen:
        chosen = best

    worths = {}
    for name in optional:
        with_it, without = plan_with(chosen | {name}), plan_with(chosen - {name})
        needed_for = tuple(limit for limit in without.misses_more_than(with_it) if limit != BUDGET)
        worths[name] = LinkWorth(with_it.scheme.links[name].capacity_m3s, with_it.value - without.value, needed_for)
    return replace(tried[chosen][0], work=sum(sized.work for sized, _ in tried.values()), links=worths)
