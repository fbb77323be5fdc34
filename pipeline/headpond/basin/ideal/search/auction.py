"""Asking every site for its best offers at given prices."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TypeVar

import numpy as np

from headpond.basin.ideal.bound.designs import Climb, Design
from headpond.basin.ideal.bound.offers import Bid, Bidder, Inflow, Offer
from headpond.basin.ideal.search.blends import Blend, Spans
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.ideal.search.inflows import possible_inflows
from headpond.basin.ideal.search.master import Column, Master
from headpond.basin.problem import Basin, Goal
from headpond.units import Array

T = TypeVar("T")
# Tuned on the benchmarks. They change how soon good offers are found, and never whether the bound holds.
_STRIDES = (0.06, 0.02, 0.006)
_JUMPS = (1.8, 0.3, 3.5, 0.55, 8.0)  # Of the best plant. Large plants cost less a MW, so a climb stops short of these.
_KEPT_FAMILIES = 5


def _each(work: Callable[[str], T], names: list[str]) -> dict[str, T]:
    """The sites' compiled loops run side by side."""
    if len(names) < 2:
        return {name: work(name) for name in names}
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as threads:
        return dict(zip(names, threads.map(work, names), strict=True))


class Auction:
    """Gains are over the whole horizon. `scale` is a typical one, and `shares` divides any slack among the sites."""

    def __init__(self, basin: Basin, goal: Goal, clock: Clock) -> None:
        self.basin, self.master, self.clock = basin, Master(basin, goal), clock
        self.bidders = {name: Bidder(basin, name) for name in basin.dams}
        self.spans = {name: bidder.span for name, bidder in self.bidders.items()}
        self.first_duals, gains, turnovers, water_price = self._first_offers()
        gross, others = sum(gains.values()), float(np.abs(self.master.gains) @ self.master.amounts)
        self.scale = gross + min(others, gross or others) or 1.0
        self.price_scales = self._price_scales(gains, max(water_price, self.scale / self.master.most_mcm))
        claims = {name: turnover**0.6 + 1e-9 for name, turnover in turnovers.items()}
        self.shares = {name: claim / sum(claims.values()) for name, claim in claims.items()}
        self._round, self._resting = 0, set[str]()

    def _first_offers(self) -> tuple[Array, dict[str, float], dict[str, float], float]:
        """From the mouth upwards, each site's best for its natural flows.

        Returns the first prices, each site's typical gain and turnover, and a typical price of water.
        """
        master, basin, natural = self.master, self.basin, self.basin.natural_mcm
        duals, gains, turnovers, water_price = np.zeros(master.rows), {}, {}, 0.0
        for node, lower in reversed(basin.downstream.items()):
            rows = master.balance_rows[node]
            duals[rows] = duals[master.balance_rows[lower]] if lower and node not in basin.wetlands else 0.0
            if bidder := self.bidders.get(node):
                prices, inflow = master.prices(node, duals), Inflow.exactly(natural[node])
                climbs = [(design, Climb(0.1, 20, 0.0)) for design in bidder.starts(bidder.span)]
                bids = bidder.bids(prices, inflow, bidder.span, climbs)
                master.add([(node, offer) for _, offer in bids])
                water_price = max(water_price, bidder.market(prices, inflow).scale)
                gain, best = max(bids, key=lambda bid: bid[0], default=(0.0, None))
                sales = float(best.energy_gwh @ prices.energy) if best else 0.0
                duals[rows] += 0.7 * master.steps.weight * sales / max(inflow.most_total_mcm, 1e-9)
                gains[node] = max([abs(gain), *(0.1 * abs(other) for other, _ in bids)])
                turnovers[node] = max([gains[node], *(prices.turnover(offer) for _, offer in bids)])
        return duals, gains, turnovers, water_price

    def _price_scales(self, gains: dict[str, float], water_price: float) -> Array:
        """A typical price for each row."""
        master, at_stake = self.master, np.zeros(self.master.rows)
        for name, gain in gains.items():
            at_stake[master.blocks[name].rows] += gain
        least = 0.1 * self.scale / max(len(gains), 1)
        scales = np.where(at_stake > 0, np.maximum(at_stake, least), 10 * self.scale) / master.sizes
        for rows in master.balance_rows.values():
            scales[rows] = water_price * master.steps.weight
        return np.asarray(scales)

    def estimate(self, duals: Array, spans: Spans, weight: float = 1.0) -> float:
        """What the bound would be at these prices, if the offers so far were all that there are."""
        best = [self.master.gains_at(name, duals, span, weight).max(initial=-np.inf) for name, span in spans.items()]
        return self.master.rest(duals, weight) + float(sum(best))

    def _climbs(
        self, bidder: Bidder, leaders: list[Design], starts: list[Design], climb: Climb, thorough: bool
    ) -> list[tuple[Design, Climb]]:
        """A long climb from the best design so far, and short ones from its rivals, from other classes and a jump."""
        rivals, number = leaders[1 : _KEPT_FAMILIES if thorough else 3], self._round
        families = {bidder.family(design) for design in leaders[:1] + rivals}
        starts = [design for design in starts if bidder.family(design) not in families]
        rivals += [starts[number % len(starts)]] if starts and leaders and not thorough else starts
        rivals += [bidder.with_plant(design, _JUMPS[number % len(_JUMPS)]) for design in leaders[:1]]
        short = climb if thorough else replace(climb, tries=3)
        return [(design, climb) for design in leaders[:1]] + [(design, short) for design in rivals]

    def ask(
        self, duals: Array, spans: Spans, inflows: dict[str, Inflow], slack: float, thorough: bool, effort: int
    ) -> None:
        """One round of offers. Unless it is `thorough`, a site that gained little in the last sits it out."""
        self._round, kept = self._round + 1, set[int]()

        def bids(name: str) -> list[Offer]:
            bidder, span, known = self.bidders[name], spans[name], self.master.in_hand(name, duals, spans[name])
            leaders: dict[tuple[int, ...], tuple[Design, Offer]] = {}
            for _, offer in known:
                if offer.design:
                    leaders.setdefault(bidder.family(offer.design), (offer.design, offer))
            kept.update(id(offer) for _, offer in [*known[:1], *list(leaders.values())[:_KEPT_FAMILIES]])
            if name in self._resting and not thorough:
                self._resting.remove(name)
                return []
            designs, prices = [design for design, _ in leaders.values()], self.master.prices(name, duals)
            for design in reversed(designs):
                bidder.remember(design)
            tries = effort * (7 if bidder.dam.max_ha else 5)
            climb = Climb(_STRIDES[self._round % len(_STRIDES)], tries, slack * self.shares[name])
            climbs = self._climbs(bidder, designs, bidder.starts(span), climb, thorough)
            found = bidder.bids(prices, inflows[name], span, climbs)
            if not known and not found:
                found = bidder.explore(prices, inflows[name], span, -np.inf, climb.slack, False, lambda n: n < 60)[1]
            best = known[0][0] if known else -np.inf
            if all(gain < best + climb.slack / 2 for gain, _ in found):
                self._resting.add(name)
            is_new = [bool(offer.design and bidder.family(offer.design) not in leaders) for _, offer in found]
            return [offer for (gain, offer), new in zip(found, is_new, strict=True) if gain > best or new or thorough]

        found = _each(bids, list(spans))
        self.master.drop_idle(kept)
        self.master.add([(name, offer) for name, offers in found.items() for offer in offers])

    def explore(
        self, duals: Array, spans: Spans, slack: float, most_boxes: int, proving: bool, weight: float = 1.0
    ) -> float:
        """Searches each site's whole range for offers. Returns the bound, which holds only if `proving`."""
        inflows = possible_inflows(self.basin, self.bidders, spans)

        def may_go_on(boxes: int) -> bool:
            return boxes < most_boxes and not self.clock.past()

        def one(name: str) -> tuple[float, list[Bid]]:
            prices, span = self.master.prices(name, duals, weight), spans[name]
            best = self.master.gains_at(name, duals, span, weight).max(initial=-np.inf)
            own_slack = slack * self.shares[name]
            return self.bidders[name].explore(prices, inflows[name], span, best, own_slack, proving, may_go_on)

        found = _each(one, sorted(spans, key=lambda name: -self.shares[name]))
        self.master.add([(name, offer) for name in spans for _, offer in found[name][1]])
        return self.master.rest(duals, weight) + sum(found[name][0] for name in spans)

    def offers_for_flows(self, duals: Array, spans: Spans, blend: Blend) -> list[Column]:
        """Each site's best offer in each class, for the very inflow that the blend brings it."""
        others = self.master.point(blend.others)

        def bids(name: str) -> list[Bid]:
            bidder, span, parts = self.bidders[name], spans[name], blend.weights[name]
            taken = sum(weight * offer.inflow_mcm for weight, offer in parts)
            inflow = Inflow.exactly(taken + np.maximum(others["passing", name], 0))
            climbs = [(design, Climb(_STRIDES[0], 14, 0.0)) for design in bidder.starts(span)]
            return bidder.bids(self.master.prices(name, duals), inflow, span, climbs)

        found = [(name, offer) for name, own in _each(bids, list(spans)).items() for _, offer in own]
        self.master.add(found)
        return [self.master.column(name, offer) for name, offer in found]
