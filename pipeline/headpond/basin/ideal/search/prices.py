"""The prices at which the sites' own best offers fit together (column generation)."""

from dataclasses import dataclass, replace

import numpy as np

from headpond.basin.ideal.search.auction import Auction
from headpond.basin.ideal.search.blends import Blend, Spans, blend_near
from headpond.basin.ideal.search.inflows import possible_inflows
from headpond.units import Array

# Tuned on the benchmarks. They change how soon the prices settle, and never whether the bound holds.
_WATER_PULL, _RULE_PULL = 0.1, 1.0  # How far a breach of a row's whole size moves its price, as a share of its scale.
_PULL_RANGE = 1e-3, 1e5  # Of the first pull.
_WATER_BREACH, _RULE_BREACH = 1e-2, 1e-3  # Of a row's size. Refining mends what is left.
_THOROUGH_EVERY = 4


@dataclass(frozen=True)
class Settled:
    """`estimate` is what the bound would be at these prices, if the best offers found are the best there are."""

    spans: Spans
    duals: Array
    estimate: float
    blend: Blend
    feasible: bool = True


@dataclass(frozen=True)
class Patience:
    """`tolerance` is a share of the estimate, and `effort` multiplies the length of the sites' climbs."""

    tolerance: float
    most_rounds: int
    effort: int = 1


def _is_impossible(auction: Auction, duals: Array, spans: Spans) -> bool:
    """If the sites lose at some prices with the goal left out, no plan keeps the rules (Farkas's lemma)."""
    loss, rounding = -auction.estimate(duals, spans, 0.0), 1e-7 * float(np.abs(duals) @ auction.master.sizes)
    return loss > rounding and auction.explore(duals, spans, min(loss, 1e30) / 2, 100, True, 0.0) < -rounding


def settle(auction: Auction, spans: Spans, centre: Array, patience: Patience, enough: float = -np.inf) -> Settled:
    """Rounds of offers, until no prices near the centre promise a lower estimate, or that is under `enough`."""
    master, inflows = auction.master, possible_inflows(auction.basin, auction.bidders, spans)
    first_pull = auction.price_scales * np.where(master.is_water, _WATER_PULL, _RULE_PULL)
    pulls, last_breach = np.full(master.rows, 1.0 if spans else 1e4), np.zeros(master.rows)
    auction.ask(centre, spans, inflows, patience.tolerance * auction.scale, True, patience.effort)
    if auction.estimate(centre, spans) == -np.inf:
        nothing = Blend({name: [] for name in spans}, 0 * master.gains)
        return Settled(spans, centre, -np.inf, nothing, not _is_impossible(auction, centre, spans))
    number, spent = 0, 0.0
    while True:
        blend, duals, breach = blend_near(master, spans, centre, pulls * first_pull, auction.scale)
        number, estimate = number + 1, auction.estimate(centre, spans)
        settled, promised = Settled(spans, centre, estimate, blend), estimate - auction.estimate(duals, spans)
        slack = patience.tolerance * max(abs(estimate), 0.02 * auction.scale)
        broken, close = (np.abs(breach) > _RULE_BREACH) & ~master.is_water, abs(promised) <= slack
        kept = not broken.any() and np.average(np.abs(breach), weights=master.sizes * master.is_water) < _WATER_BREACH
        if number % _THOROUGH_EVERY == 0 and not kept and _is_impossible(auction, centre, spans):
            return replace(settled, estimate=-np.inf, feasible=False)
        spent += 1 / 3 if close and broken.any() else 1  # A rule's price may have far to go.
        done = number > 1 and ((close and kept) or estimate < enough)
        if done or spent > patience.most_rounds or auction.clock.past(0.5):
            return settled
        auction.ask(duals, spans, inflows, slack, number % _THOROUGH_EVERY == 0, patience.effort)
        gained = estimate - auction.estimate(duals, spans)
        centre = duals if gained > 0 else centre
        # Longer steps if this one gave what it promised, and for a rule that is broken the same way again.
        pulls *= 2 if close or gained > 0.6 * promised > 0 else 1 if gained > 0 else 0.8
        again = np.sign(breach * last_breach) * broken
        pulls, last_breach = np.clip(pulls * np.select([again > 0, again < 0], [1.5, 0.7], 1), *_PULL_RANGE), breach
