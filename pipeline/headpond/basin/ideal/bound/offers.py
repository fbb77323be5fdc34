"""A dam as the master programme sees it: a maker of offers, each a design with its operation."""

from bisect import bisect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from headpond.basin.ideal.bound import step as columns
from headpond.basin.ideal.bound.boxes import explore
from headpond.basin.ideal.bound.designs import Climb, Design, Menu, Tried
from headpond.basin.ideal.bound.pool import GWH_PER_MCM
from headpond.basin.ideal.bound.programme import GWH, INFLOW, RELEASE, STORAGE
from headpond.basin.ideal.bound.step import Market
from headpond.basin.problem import Basin, Dam
from headpond.costs.curves import Curve
from headpond.units import Array

_SIZES, _PLANTS, _CURVE_ROWS = 240, 480, 129  # Enough that neighbours differ by a few per cent.
_SMALLEST_PLANT = 1e-4  # Of the usual. Smaller ones are bounded, but not tried.
_SIZE_FAMILIES, _PLANT_FAMILIES = 4, (0.003, 0.03, 0.3)
NOTHING = -1


@dataclass(frozen=True)
class Prices:
    """What the master pays a site for each thing that it offers. Those by step are for the real steps."""

    size: list[tuple[float, Curve]]
    power: list[tuple[float, Curve]]
    plant_capital: float
    irrigated_share: float
    inflow: Array
    passing: Array
    energy: Array

    def turnover(self, offer: "Offer") -> float:
        return float(abs(offer.energy_gwh @ self.energy) + abs(offer.irrigated_share * self.irrigated_share))


@dataclass(frozen=True)
class Offer:
    design: Design | None
    storage_mcm: float
    power_mw: float
    irrigated_share: float
    stored_mcm: Array
    inflow_mcm: Array
    passing_mcm: Array
    energy_gwh: Array

    @property
    def size(self) -> int:
        return NOTHING if self.design is None else self.design.size


@dataclass(frozen=True)
class Inflow:
    """What can arrive at a site, whatever is done above it."""

    least_mcm: Array
    most_mcm: Array
    least_total_mcm: float
    most_total_mcm: float

    @classmethod
    def exactly(cls, mcm: Array) -> "Inflow":
        return cls(mcm, mcm, float(mcm.sum()), float(mcm.sum()))


Bid = tuple[float, Offer]
"""An offer, and what it gains at the prices."""
Span = tuple[int, int]
"""The first and the last of a site's sizes that it may take. The first may be NOTHING."""


def _bulges(curve: Curve, x: Array) -> Array:
    """The most by which a curve leaves its chord after each point. The points include all its corners."""
    chords = (curve(x[:-1]) + curve(x[1:])) / 2
    return np.r_[2 * np.abs(curve((x[:-1] + x[1:]) / 2) - chords), 0.0]


def _spread(low: float, high: float, count: int, *more: Array) -> Array:
    """Closer together towards zero, where curves bend most."""
    points = np.concatenate([np.linspace(np.cbrt(low), np.cbrt(high), count) ** 3, *more])
    return np.unique(np.r_[low, points[(points > low * (1 + 1e-12)) & (points < high * (1 - 1e-12))], high])


def _curves(dam: Dam) -> tuple[Array, Array]:
    """Storage, energy of an mcm and area, and how far the true ones may be from straight lines between the rows."""
    rows = 2 if len(dam.head.knots) and len(dam.area.knots) else _CURVE_ROWS
    mcm = _spread(0.0, max(dam.max_mcm, 1e-9), rows, dam.head.knots, dam.area.knots)
    curves = np.column_stack([mcm, np.maximum(dam.gwh_per_mcm_m * dam.head(mcm), 1e-12), dam.area(mcm)])
    return curves, np.column_stack([0 * mcm, dam.gwh_per_mcm_m * _bulges(dam.head, mcm), _bulges(dam.area, mcm)])


def unbuilt(prices: Prices, inflow: Inflow) -> Bid:
    """With nothing built, what is bought is sold at once: as much as can be, in the steps that pay best."""
    margin, room = prices.inflow + prices.passing, inflow.most_mcm - inflow.least_mcm
    order, base = np.argsort(-margin, kind="stable"), inflow.least_mcm.sum()
    total = np.clip(room[margin > 0].sum(), inflow.least_total_mcm - base, inflow.most_total_mcm - base)
    flow = inflow.least_mcm.copy()
    flow[order] += np.clip(total - (np.cumsum(room[order]) - room[order]), 0, room[order])
    return float(margin @ flow), Offer(None, 0.0, 0.0, 0.0, np.zeros(len(flow) + 1), flow, flow, 0 * flow)


class Bidder:
    """Its sizes fall into classes, which part where the pool would drown a site above."""

    def __init__(self, basin: Basin, name: str) -> None:
        self.basin, self.dam = basin, basin.dams[name]
        dam, pairs = self.dam, basin.drowning + basin.shared_falls
        limits = np.sort([mcm for lower, _, mcm in pairs if lower == name])
        self.curves, self.errors = _curves(dam)
        any_size = _spread(dam.min_mcm, dam.max_mcm, _SIZES, dam.yearly_cost.knots, limits, limits * (1 + 1e-9))
        self.sizes_mcm = np.array(any_size if dam.sizes_mcm is None else dam.sizes_mcm, dtype=float)
        self.floors_mcm, self.class_of = dam.floor_mcm(self.sizes_mcm), np.searchsorted(limits, self.sizes_mcm)
        halfway = dam.floor_mcm((self.sizes_mcm[:-1] + self.sizes_mcm[1:]) / 2)
        self._floor_sag_mcm = float(np.max(self.floors_mcm[:-1] + self.floors_mcm[1:] - 2 * halfway, initial=0))
        least_mw = max(dam.min_mw, _SMALLEST_PLANT * dam.usual_mw)
        plants = np.geomspace(least_mw, dam.max_mw, _PLANTS) if dam.max_mw > dam.min_mw else np.empty(0)
        self.plants_mw = np.unique(np.r_[float(dam.min_mw), plants])
        self.span: Span = 0 if dam.forced else NOTHING, len(self.sizes_mcm) - 1
        self._classes: dict[int, Span] = {}
        for size, group in enumerate(self.class_of.tolist()):
            self._classes[group] = self._classes.get(group, (size, size))[0], size
        self._last_designs: dict[int, Design] = {}
        self._sampled: dict[int, Array] = {}
        self._plant_capital: dict[Span, Array] = {}
        halves_mw = np.interp(
            np.arange(2 * len(self.plants_mw) - 1) / 2, np.arange(len(self.plants_mw)), self.plants_mw
        )
        ends_mcm = self.sizes_mcm[[0, -1], None][-1 if dam.plant.is_one_law else 0 :]
        capital = dam.plant.least(halves_mw, ends_mcm, ends_mcm, dam.max_mw)
        self._plant_sag = float(np.max(capital[:, :-1:2] + capital[:, 2::2] - 2 * capital[:, 1::2], initial=0))

    def _least_plant_capital(self, sizes: Span) -> Array:
        """Of each plant, beside any of these sizes."""
        sizes = (0, 0) if self.dam.plant.is_one_law else sizes
        if sizes not in self._plant_capital:
            (small_mcm, large_mcm), next_mw = self.sizes_mcm[list(sizes)], np.r_[self.plants_mw[1:], self.dam.max_mw]
            self._plant_capital[sizes] = self.dam.plant.least(self.plants_mw, small_mcm, large_mcm, next_mw)
        return self._plant_capital[sizes]

    def classes(self, span: Span) -> dict[int, Span]:
        """The first and last size of each class, within a span."""
        cut = {group: (max(first, span[0]), min(last, span[1])) for group, (first, last) in self._classes.items()}
        return {group: (first, last) for group, (first, last) in cut.items() if first <= last}

    def _gains(self, priced: list[tuple[float, Curve]], amounts: Array) -> tuple[Array, float]:
        """At each amount, and the most by which one between two could rise above their chord."""
        gains = np.zeros(2 * len(amounts) - 1)
        for price, curve in priced:
            if id(curve) not in self._sampled:
                self._sampled[id(curve)] = curve(np.interp(np.arange(len(gains)) / 2, np.arange(len(amounts)), amounts))
            gains += price * self._sampled[id(curve)]
        return gains[::2], float(np.max(2 * gains[1::2] - gains[:-1:2] - gains[2::2], initial=0))

    def market(self, prices: Prices, inflow: Inflow) -> Market:
        """Water that must stay in the river is bought and sold at once, so the reservoir never sees it."""
        basin, dam, steps = self.basin, self.dam, np.zeros((len(self.basin.timeline), 10))
        kept_mcm = dam.unturbined_mcm
        steps[:, columns.BUY], steps[:, columns.SELL] = -prices.inflow, prices.passing
        steps[:, columns.LEAST_IN], steps[:, columns.MOST_IN] = inflow.least_mcm - kept_mcm, inflow.most_mcm - kept_mcm
        steps[:, columns.ENERGY] = np.maximum(prices.energy, 0)
        steps[:, columns.GWH_PER_MW] = basin.timeline.hours / 1000
        steps[:, columns.MIN_RELEASE], steps[:, columns.EVAPORATION] = (
            dam.min_release_mcm - kept_mcm,
            basin.evaporation_m,
        )
        steps[:, columns.DEMAND] = dam.max_ha * basin.irrigation_mcm_per_ha
        steps[:, columns.TURBINE] = 1e30 if dam.max_turbine_m3s is None else basin.timeline.mcm(dam.max_turbine_m3s)
        power = steps[:, columns.ENERGY] * self.curves[-1, GWH_PER_MCM] * (dam.max_mw > 0)
        farming = abs(prices.irrigated_share) / (steps[:, columns.DEMAND].sum() or np.inf)
        scale = float(power.mean() + farming + np.abs(prices.inflow + prices.passing).mean()) + 1e-9
        shortage = 10 * float(np.abs([prices.inflow, prices.passing]).max() + power.max() + scale)
        totals_mcm = float(inflow.least_total_mcm - kept_mcm.sum()), float(inflow.most_total_mcm - kept_mcm.sum())
        return Market(steps, *totals_mcm, -1.0 if dam.start_mcm is None else float(dam.start_mcm), scale, shortage)

    def menu(self, prices: Prices, inflow: Inflow, span: Span) -> Menu:
        size_gains, size_bulge = self._gains(prices.size, self.sizes_mcm)
        power_gains, power_bulge = self._gains(prices.power, self.plants_mw)
        any_size = self.dam.sizes_mcm is None

        @cache
        def plant_gains(sizes: Span) -> Array:
            return np.asarray(
                (power_gains + prices.plant_capital * self._least_plant_capital(sizes)) * (self.plants_mw > 0)
            )

        return Menu(
            self.market(prices, inflow),
            self.curves,
            self.errors,
            self.sizes_mcm,
            self.floors_mcm,
            size_gains + self.dam.unturbined_mcm @ (prices.inflow + prices.passing),
            self.classes(span),
            self.plants_mw,
            plant_gains,
            prices.irrigated_share,
            self.dam.max_ha > 0,
            any_size,
            power_bulge + abs(prices.plant_capital) * self._plant_sag + size_bulge * any_size,
            self._floor_sag_mcm * any_size,
        )

    def _bid(self, tried: Tried, prices: Prices) -> Bid:
        run, design = tried.run, tried.design
        stored, passing, energy = run[:, STORAGE], run[:-1, RELEASE], run[:-1, GWH] * (prices.energy >= 0)
        if self.dam.start_mcm is None and passing.any():  # What a cycle lost from storage was never there to release.
            kept = max(1 - (stored[0] - stored[-1]) / passing.sum(), 0)
            passing, energy = passing * kept, energy * min(kept, 1)
        sizes = float(self.sizes_mcm[design.size]), float(self.plants_mw[design.plant]), tried.share
        kept_mcm = self.dam.unturbined_mcm
        return tried.gain, Offer(design, *sizes, stored, run[:-1, INFLOW] + kept_mcm, passing + kept_mcm, energy)

    def remember(self, design: Design) -> None:
        self._last_designs[int(self.class_of[design.size])] = design

    def _start(self, group: int, sizes: Span) -> Design:
        """The class's last design. At first, it is as high as the site above allows, with a small plant."""
        if group in self._last_designs:
            last = self._last_designs[group]
            return last._replace(size=min(max(last.size, sizes[0]), sizes[1]))
        size = sizes[1] if sizes[1] < len(self.sizes_mcm) - 1 else sum(sizes) // 2
        plant = min(int(np.searchsorted(self.plants_mw, self.dam.usual_mw / 4)), len(self.plants_mw) - 1)
        return Design(size, plant, float(self.dam.max_ha > 0))

    def family(self, design: Design) -> tuple[int, ...]:
        """Designs of different families are too unlike for a climb to lead from one to the other."""
        size = _SIZE_FAMILIES * design.size // len(self.sizes_mcm)
        plant = bisect(_PLANT_FAMILIES, self.plants_mw[design.plant] / (self.dam.usual_mw or 1.0))
        return int(self.class_of[design.size]), size, plant, round(design.watered)

    def with_plant(self, design: Design, factor: float) -> Design:
        mw = factor * max(self.plants_mw[design.plant], 0.03 * self.dam.usual_mw)
        return design._replace(plant=min(int(np.searchsorted(self.plants_mw, mw)), len(self.plants_mw) - 1))

    def starts(self, span: Span) -> list[Design]:
        """A design in each class."""
        return [self._start(group, sizes) for group, sizes in self.classes(span).items()]

    def bids(self, prices: Prices, inflow: Inflow, span: Span, climbs: list[tuple[Design, Climb]]) -> list[Bid]:
        """Good offers: building nothing, and a climb from each of these designs."""
        found = [unbuilt(prices, inflow)] if span[0] == NOTHING else []
        menu = self.menu(prices, inflow, span)
        for design, climb in climbs:
            tried = menu.improve(design, int(self.class_of[design.size]), climb)
            self.remember(tried.design)
            found += [self._bid(tried, prices)] if tried.feasible else []
        return found

    def explore(
        self,
        prices: Prices,
        inflow: Inflow,
        span: Span,
        known: float,
        slack: float,
        proving: bool,
        may_go_on: Callable[[int], bool],
    ) -> tuple[float, list[Bid]]:
        """The most that any offer can gain, if `proving`, and any offer met that beats the `known` gain."""
        found = [unbuilt(prices, inflow)] if span[0] == NOTHING else []
        known = max([known, *(gain for gain, _ in found)])
        menu = self.menu(prices, inflow, span)
        starts = {group: self._start(group, sizes) for group, sizes in menu.classes.items()}
        bound, best = explore(menu, starts, known, slack, proving, may_go_on)
        if best:
            self.remember(best.design)
        return bound, found + ([self._bid(best, prices)] if best else [])
