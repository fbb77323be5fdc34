"""A dam's pricing subproblem as the search calls it: prices go in, and proposals and a bound on their gain come out."""

from bisect import bisect
from collections.abc import Callable
from functools import cache

import numpy as np

from headpond.basin.ideal.bound.branch_and_bound import branch_and_bound
from headpond.basin.ideal.bound.designs import DesignSpace, Evaluation, LocalSearch
from headpond.basin.ideal.bound.operation.curves import Curves
from headpond.basin.ideal.bound.operation.records import STEP_INPUTS, SiteInputs
from headpond.basin.ideal.bound.proposals import (
    UNBUILT,
    Design,
    IndexRange,
    InflowLimits,
    Priced,
    Prices,
    Proposal,
    best_unbuilt,
)
from headpond.basin.problem import Basin, Dam
from headpond.costs.curves import Curve
from headpond.units import Array

# How many are listed. They are enough that neighbours differ by a few per cent.
_SIZES = 240
_PLANTS = 480
_CURVE_ROWS = 129
_SMALLEST_PLANT = 1e-4  # Of the usual. Smaller ones are bounded, but not tried.
# Where one family of designs ends and the next begins. These are judgements.
_SIZE_FAMILIES = 4
_PLANT_FAMILIES = (0.003, 0.03, 0.3)  # Of the usual plant.


def _storage_grid(low_mcm: float, high_mcm: float, count: int, *corners_mcm: Array) -> Array:
    """Storages that are closer together towards zero, where curves bend most, and that include these corners."""
    spaced_mcm = np.linspace(np.cbrt(low_mcm), np.cbrt(high_mcm), count) ** 3
    mcm = np.concatenate([spaced_mcm, *corners_mcm])
    is_inside = (mcm > low_mcm * (1 + 1e-12)) & (mcm < high_mcm * (1 - 1e-12))
    return np.unique(np.r_[low_mcm, mcm[is_inside], high_mcm])


def _chord_errors(curve: Curve, x: Array) -> Array:
    """The most by which a curve leaves its chord after each point. The points include all its corners.

    A curve that bends one way between two points is nowhere further from the chord than twice as far as at the middle.
    """
    chords = (curve(x[:-1]) + curve(x[1:])) / 2
    middles = curve((x[:-1] + x[1:]) / 2)
    return np.r_[2 * np.abs(middles - chords), 0.0]


def _with_midpoints(amounts: Array) -> Array:
    return np.interp(np.arange(2 * len(amounts) - 1) / 2, np.arange(len(amounts)), amounts)


def _most_under_chord(left: Array, middle: Array, right: Array) -> float:
    """As `_chord_errors`, but only downwards, and the most over all the intervals."""
    return float(np.max(left + right - 2 * middle, initial=0))


def _curves_of(dam: Dam) -> Curves:
    both_are_tables = len(dam.head.knots) and len(dam.area.knots)
    rows = 2 if both_are_tables else _CURVE_ROWS
    mcm = _storage_grid(0.0, max(dam.max_mcm, 1e-9), rows, dam.head.knots, dam.area.knots)
    return Curves(
        storage_mcm=mcm,
        gwh_per_mcm=np.maximum(dam.gwh_per_mcm_m * dam.head(mcm), 1e-12),
        area_km2=np.array(dam.area(mcm), dtype=float),
        gwh_per_mcm_error=dam.gwh_per_mcm_m * _chord_errors(dam.head, mcm),
        area_error_km2=_chord_errors(dam.area, mcm),
    )


def _listed_sizes_mcm(dam: Dam, drowning_mcm: Array) -> Array:
    """The table's rows or, if any size can be built, a grid with a size on each side of each jump in the gain."""
    if dam.sizes_mcm is not None:
        return np.array(dam.sizes_mcm, dtype=float)
    corners_mcm = dam.yearly_cost.knots, drowning_mcm, drowning_mcm * (1 + 1e-9)
    return _storage_grid(dam.min_mcm, dam.max_mcm, _SIZES, *corners_mcm)


def _listed_plants_mw(dam: Dam) -> Array:
    if dam.max_mw <= dam.min_mw:
        return np.array([float(dam.min_mw)])
    least_mw = max(dam.min_mw, _SMALLEST_PLANT * dam.usual_mw)
    return np.unique(np.r_[float(dam.min_mw), np.geomspace(least_mw, dam.max_mw, _PLANTS)])


def _plant_capital_error(dam: Dam, sizes_mcm: Array, plants_mw: Array) -> float:
    """The most by which a plant between two that are listed could cost less than their chord."""
    ends = [-1] if dam.plant.is_one_law else [0, -1]
    ends_mcm = sizes_mcm[ends, np.newaxis]
    capital = dam.plant.least(_with_midpoints(plants_mw), ends_mcm, ends_mcm, dam.max_mw)
    return _most_under_chord(capital[:, :-1:2], capital[:, 1::2], capital[:, 2::2])


class Subproblem:
    """One dam's listed sizes and plants, and the designs that did best at the last prices.

    Its sizes fall into classes, which part where the pool would drown a site above, since the gain jumps there.
    """

    def __init__(self, basin: Basin, name: str) -> None:
        self.basin = basin
        self.dam = dam = basin.dams[name]
        self.curves = _curves_of(dam)
        drowning_mcm = np.sort([mcm for lower, _, mcm in basin.drowning + basin.shared_falls if lower == name])
        self.sizes_mcm = _listed_sizes_mcm(dam, drowning_mcm)
        self.floors_mcm = dam.floor_mcm(self.sizes_mcm)
        self.plants_mw = _listed_plants_mw(dam)
        self.all_sizes = IndexRange(0 if dam.forced else UNBUILT, len(self.sizes_mcm) - 1)

        self._class_of: list[int] = np.searchsorted(drowning_mcm, self.sizes_mcm).tolist()
        self._classes: dict[int, IndexRange] = {}
        for size, size_class in enumerate(self._class_of):
            first = self._classes[size_class].first if size_class in self._classes else size
            self._classes[size_class] = IndexRange(first, size)

        halfway_mcm = dam.floor_mcm((self.sizes_mcm[:-1] + self.sizes_mcm[1:]) / 2)
        self._floor_error_mcm = _most_under_chord(self.floors_mcm[:-1], halfway_mcm, self.floors_mcm[1:])
        self._plant_capital_error = _plant_capital_error(dam, self.sizes_mcm, self.plants_mw)
        self._last_designs: dict[int, Design] = {}  # By class.
        self._sampled: dict[int, Array] = {}  # By the id of a curve.
        self._plant_capital: dict[IndexRange, Array] = {}

    def propose(
        self, prices: Prices, inflow: InflowLimits, sizes: IndexRange, searches: list[tuple[Design, LocalSearch]]
    ) -> list[Priced]:
        """Good proposals: building nothing if that is allowed, and a local search from each of these designs."""
        found = [best_unbuilt(prices, inflow)] if sizes.first == UNBUILT else []
        space = self._design_space(prices, inflow, sizes)
        for start, search in searches:
            best = space.improve(start, self._class_of[start.size], search)
            self.remember(best.design)
            if best.feasible:
                found.append(self._proposal(best, prices))
        return found

    def bound(
        self,
        prices: Prices,
        inflow: InflowLimits,
        sizes: IndexRange,
        *,
        known_gain: float,
        tolerance: float,
        proving: bool,
        may_go_on: Callable[[int], bool],
    ) -> tuple[float, list[Priced]]:
        """The most that any proposal with these sizes can gain, and the best ones met. See `branch_and_bound`."""
        found = []
        if sizes.first == UNBUILT:
            found.append(best_unbuilt(prices, inflow))
            known_gain = max(known_gain, found[0].gain)
        space = self._design_space(prices, inflow, sizes)
        starts = {size_class: self._start(size_class, members) for size_class, members in space.classes.items()}
        bound, best = branch_and_bound(space, starts, known_gain, tolerance, proving, may_go_on)
        if best:
            self.remember(best.design)
            found.append(self._proposal(best, prices))
        return bound, found

    def classes(self, sizes: IndexRange) -> dict[int, IndexRange]:
        """The part of each class that lies among these sizes."""
        parts = {}
        for size_class, members in self._classes.items():
            part = IndexRange(max(members.first, sizes.first), min(members.last, sizes.last))
            if part.first <= part.last:
                parts[size_class] = part
        return parts

    def site_inputs(self, prices: Prices, inflow: InflowLimits) -> SiteInputs:
        """Water that must bypass the turbines is bought and sold at once, so the reservoir never sees it."""
        basin, dam = self.basin, self.dam
        bypass_mcm = dam.unturbined_mcm
        steps = np.zeros(len(basin.timeline), STEP_INPUTS)
        steps["buy_price"] = -prices.inflow
        steps["sell_price"] = prices.passing
        steps["energy_price"] = np.maximum(prices.energy, 0)  # At a loss, the plant stands still.
        steps["least_inflow_mcm"] = inflow.least_mcm - bypass_mcm
        steps["most_inflow_mcm"] = inflow.most_mcm - bypass_mcm
        steps["min_release_mcm"] = dam.min_release_mcm - bypass_mcm
        steps["evaporation_m"] = dam.evaporation_m
        steps["demand_mcm"] = dam.max_ha * basin.irrigation_mcm_per_ha
        steps["turbine_mcm"] = np.minimum(dam.most_turbined_mcm(basin.timeline), 1e30)
        steps["gwh_per_mw"] = dam.most_gwh_per_mw(basin.timeline)

        # What an mcm earns in each of its uses.
        for_power = steps["energy_price"] * (self.curves.gwh_per_mcm[-1] if dam.max_mw > 0 else 0.0)
        for_farming = abs(prices.irrigated_share) / (steps["demand_mcm"].sum() or np.inf)
        for_passing = np.abs(prices.inflow + prices.passing)
        typical_value = float(for_power.mean() + for_farming + for_passing.mean()) + 1e-9
        highest_price = np.abs([prices.inflow, prices.passing]).max()
        return SiteInputs(
            steps=steps,
            least_total_mcm=float(inflow.least_total_mcm - bypass_mcm.sum()),
            most_total_mcm=float(inflow.most_total_mcm - bypass_mcm.sum()),
            cyclic=dam.start_mcm is None,
            start_mcm=np.nan if dam.start_mcm is None else float(dam.start_mcm),
            typical_value=typical_value,
            shortage_price=10 * float(highest_price + for_power.max() + typical_value),
        )

    def _gains(self, priced: list[tuple[float, Curve]], amounts: Array) -> tuple[Array, float]:
        """Σ price·curve(amount) at each amount, and the most by which it could rise above its chord between two."""
        gains = np.zeros(2 * len(amounts) - 1)
        for price, curve in priced:
            if id(curve) not in self._sampled:
                self._sampled[id(curve)] = curve(_with_midpoints(amounts))
            gains += price * self._sampled[id(curve)]
        left, middle, right = gains[:-1:2], gains[1::2], gains[2::2]
        return gains[::2], float(np.max(2 * middle - left - right, initial=0))

    def _least_plant_capital(self, sizes: IndexRange) -> Array:
        """Of each listed plant, beside any of these sizes."""
        if self.dam.plant.is_one_law:  # The size makes no difference.
            sizes = IndexRange(0, 0)
        if sizes not in self._plant_capital:
            small_mcm, large_mcm = self.sizes_mcm[sizes.first], self.sizes_mcm[sizes.last]
            next_mw = np.r_[self.plants_mw[1:], self.dam.max_mw]
            self._plant_capital[sizes] = self.dam.plant.least(self.plants_mw, small_mcm, large_mcm, next_mw)
        return self._plant_capital[sizes]

    def _design_space(self, prices: Prices, inflow: InflowLimits, sizes: IndexRange) -> DesignSpace:
        size_gains, size_error = self._gains(prices.size, self.sizes_mcm)
        power_gains, power_error = self._gains(prices.power, self.plants_mw)
        bypass_gain = self.dam.unturbined_mcm @ (prices.inflow + prices.passing)
        any_size = self.dam.sizes_mcm is None
        gain_error = power_error + abs(prices.plant_capital) * self._plant_capital_error
        if any_size:
            gain_error += size_error

        @cache
        def plant_gains(beside: IndexRange) -> Array:
            gains = power_gains + prices.plant_capital * self._least_plant_capital(beside)
            return np.asarray(gains * (self.plants_mw > 0))

        return DesignSpace(
            site=self.site_inputs(prices, inflow),
            curves=self.curves,
            sizes_mcm=self.sizes_mcm,
            floors_mcm=self.floors_mcm,
            size_gains=size_gains + bypass_gain,
            classes=self.classes(sizes),
            plants_mw=self.plants_mw,
            plant_gains=plant_gains,
            land_gain=prices.irrigated_share,
            irrigates=self.dam.max_ha > 0,
            any_size=any_size,
            gain_error=gain_error,
            floor_error_mcm=self._floor_error_mcm if any_size else 0.0,
        )

    def _proposal(self, evaluation: Evaluation, prices: Prices) -> Priced:
        design, operation = evaluation.design, evaluation.operation
        stored_mcm = operation["storage_mcm"]
        release_mcm = operation["release_mcm"][:-1]
        energy_gwh = operation["energy_gwh"][:-1] * (prices.energy >= 0)
        if self.dam.start_mcm is None and release_mcm.any():
            # What a cycle lost from storage was never there to release.
            true_share = max(1 - (stored_mcm[0] - stored_mcm[-1]) / release_mcm.sum(), 0)
            release_mcm = release_mcm * true_share
            energy_gwh = energy_gwh * min(true_share, 1)
        proposal = Proposal(
            design=design,
            storage_mcm=float(self.sizes_mcm[design.size]),
            power_mw=float(self.plants_mw[design.plant]),
            irrigated_share=evaluation.irrigated_share,
            stored_mcm=stored_mcm,
            inflow_mcm=operation["inflow_mcm"][:-1] + self.dam.unturbined_mcm,
            passing_mcm=release_mcm + self.dam.unturbined_mcm,
            energy_gwh=energy_gwh,
        )
        return Priced(evaluation.gain, proposal)

    def remember(self, design: Design) -> None:
        """Its class's next search starts from it."""
        self._last_designs[self._class_of[design.size]] = design

    def starts(self, sizes: IndexRange) -> list[Design]:
        """A design to search from, in each class."""
        return [self._start(size_class, members) for size_class, members in self.classes(sizes).items()]

    def _start(self, size_class: int, sizes: IndexRange) -> Design:
        """The class's last design. At first, it is as high as the site above allows, with a small plant."""
        if size_class in self._last_designs:
            last = self._last_designs[size_class]
            return last._replace(size=sizes.clip(last.size))
        is_limited = sizes.last < len(self.sizes_mcm) - 1
        return Design(
            size=sizes.last if is_limited else (sizes.first + sizes.last) // 2,
            plant=self._plant_of(self.dam.usual_mw / 4),
            watered=1.0 if self.dam.max_ha > 0 else 0.0,
        )

    def _plant_of(self, mw: float) -> int:
        return min(int(np.searchsorted(self.plants_mw, mw)), len(self.plants_mw) - 1)

    def with_plant_scaled(self, design: Design, factor: float) -> Design:
        mw = max(self.plants_mw[design.plant], 0.03 * self.dam.usual_mw)
        return design._replace(plant=self._plant_of(factor * mw))

    def family(self, design: Design) -> tuple[int, ...]:
        """Designs of different families are too unlike for a local search to lead from one to the other."""
        size = _SIZE_FAMILIES * design.size // len(self.sizes_mcm)
        plant = bisect(_PLANT_FAMILIES, self.plants_mw[design.plant] / (self.dam.usual_mw or 1.0))
        return self._class_of[design.size], size, plant, round(design.watered)
