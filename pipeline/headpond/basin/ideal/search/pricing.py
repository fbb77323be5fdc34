"""The pricing step of column generation: every site's subproblem is solved at given dual prices."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from headpond.basin.ideal.bound.designs import LocalSearch
from headpond.basin.ideal.bound.proposals import Design, IndexRange, InflowLimits, Priced, Proposal
from headpond.basin.ideal.bound.subproblem import Subproblem
from headpond.basin.ideal.search.blends import Blend
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.ideal.search.inflows import inflow_limits
from headpond.basin.ideal.search.master import AllowedSizes, Column, Master
from headpond.basin.problem import Basin, Goal
from headpond.threads import side_by_side
from headpond.units import Array

T = TypeVar("T")
# Tuned on the benchmarks. They change how soon good proposals are found, and never whether the bound holds.
_FIRST_SEARCH = LocalSearch(stride=0.1, evaluations=20, tolerance=0.0)
_SEARCH_FOR_FLOWS = LocalSearch(stride=0.06, evaluations=14, tolerance=0.0)
_STRIDES = (0.06, 0.02, 0.006)  # Each round takes the next.
_JUMPS = (1.8, 0.3, 3.5, 0.55, 8.0)  # Of the best plant. Large plants cost less a MW, so a search stops short of these.
_KEPT_FAMILIES = 5
_QUICK_FAMILIES = 3  # In a round that is not thorough.
_BOXES_FOR_ANY = 60  # To find a first feasible design.
_FIRST_WATER_SHARE = 0.7  # Of a site's sales, that the first prices put down to its water.


class _Stakes(NamedTuple):
    """How much money a site's first proposals move. It sets scales and tolerances."""

    gain: float
    revenue: float
    water_value: float  # Of an mcm.


def _for_each(work: Callable[[str], T], names: list[str]) -> dict[str, T]:
    return dict(zip(names, side_by_side(work, names), strict=True))


def _proposals(found: list[Priced]) -> list[Proposal]:
    return [priced.proposal for priced in found]


class Pricing:
    """A river's master problem and its sites' subproblems. Gains are in millions, over the whole horizon."""

    def __init__(self, basin: Basin, goal: Goal, clock: Clock) -> None:
        self.basin = basin
        self.clock = clock
        self.master = Master(basin, goal)
        self.subproblems = {name: Subproblem(basin, name) for name in basin.dams}
        self.all_sizes = {name: subproblem.all_sizes for name, subproblem in self.subproblems.items()}
        self._round = 0
        self._resting: set[str] = set()

        self.first_duals, stakes = self._start()
        at_sites = sum(stake.gain for stake in stakes.values())
        elsewhere = float(np.abs(self.master.gains) @ self.master.typical_amounts)
        if at_sites:
            elsewhere = min(elsewhere, at_sites)
        self.typical_gain = at_sites + elsewhere or 1.0
        self.typical_duals = self._typical_duals(stakes)
        # A tolerance on the whole is divided among the sites. The power is tuned, and gives small ones a little more.
        claims = {name: stake.revenue**0.6 + 1e-9 for name, stake in stakes.items()}
        self._tolerance_shares = {name: claim / sum(claims.values()) for name, claim in claims.items()}

    def _start(self) -> tuple[Array, dict[str, _Stakes]]:
        """The first columns and prices. From the mouth upwards, water is worth what the plants below earn from it."""
        master, basin = self.master, self.basin
        natural_mcm = basin.reachable_mcm
        duals = np.zeros(master.row_count)
        stakes = {}
        for node, lower in reversed(basin.downstream.items()):
            rows = master.balance_rows[node]
            if lower and node not in basin.wetlands:
                duals[rows] = duals[master.balance_rows[lower]]
            if node not in self.subproblems:
                continue
            subproblem, sizes = self.subproblems[node], self.all_sizes[node]
            prices = master.prices(node, duals)
            inflow = InflowLimits.exactly(natural_mcm[node])
            found = subproblem.propose(prices, inflow, sizes, [(at, _FIRST_SEARCH) for at in subproblem.starts(sizes)])
            master.add(node, _proposals(found))

            gain = revenue = 0.0
            if found:
                best = max(found, key=lambda priced: priced.gain)
                sales = float(best.proposal.energy_gwh @ prices.energy)
                duals[rows] += _FIRST_WATER_SHARE * master.steps.weight * sales / max(inflow.most_total_mcm, 1e-9)
                gain = max(abs(best.gain), *(0.1 * abs(priced.gain) for priced in found))
                revenue = max(gain, *(prices.revenue(priced.proposal) for priced in found))
            stakes[node] = _Stakes(gain, revenue, water_value=subproblem.site_inputs(prices, inflow).typical_value)
        return duals, stakes

    def _typical_duals(self, stakes: dict[str, _Stakes]) -> Array:
        """For each row, what its sites gain for each unit of its size. A water balance takes the value of water."""
        master = self.master
        at_stake = np.zeros(master.row_count)
        for name, stake in stakes.items():
            at_stake[master.blocks[name].rows] += stake.gain
        least = 0.1 * self.typical_gain / max(len(stakes), 1)
        duals = np.where(at_stake > 0, np.maximum(at_stake, least), 10 * self.typical_gain) / master.row_sizes
        water_values = [stake.water_value for stake in stakes.values()]
        water_value = max([*water_values, self.typical_gain / master.all_water_mcm])
        for rows in master.balance_rows.values():
            duals[rows] = water_value * master.steps.weight
        return np.asarray(duals)

    def add_columns(
        self,
        duals: Array,
        allowed: AllowedSizes,
        inflows: dict[str, InflowLimits],
        tolerance: float,
        *,
        thorough: bool,
        effort: int,
    ) -> None:
        """One round of local searches. Unless it is `thorough`, a site that gained little in the last sits it out."""
        self._round += 1
        kept_ids: set[int] = set()

        def search(name: str) -> list[Proposal]:
            subproblem, sizes = self.subproblems[name], allowed[name]
            known = self.master.ranked(name, duals, sizes)
            leaders = _best_of_each_family(subproblem, known)
            kept = _proposals(known[:1]) + list(leaders.values())[:_KEPT_FAMILIES]
            kept_ids.update(id(proposal) for proposal in kept)
            if name in self._resting and not thorough:
                self._resting.remove(name)
                return []

            own_tolerance = tolerance * self._tolerance_shares[name]
            designs = [proposal.design for proposal in leaders.values() if proposal.design]
            for design in reversed(designs):
                subproblem.remember(design)
            searches = self._searches(subproblem, sizes, designs, own_tolerance, thorough, effort)
            prices = self.master.prices(name, duals)
            found = subproblem.propose(prices, inflows[name], sizes, searches)
            if not known and not found:
                _, found = subproblem.bound(
                    prices,
                    inflows[name],
                    sizes,
                    known_gain=-np.inf,
                    tolerance=own_tolerance,
                    proving=False,
                    may_go_on=lambda boxes: boxes < _BOXES_FOR_ANY,
                )

            best_gain = known[0].gain if known else -np.inf
            if all(priced.gain < best_gain + own_tolerance / 2 for priced in found):
                self._resting.add(name)
            wanted = []
            for gain, proposal in found:
                is_new_family = proposal.design and subproblem.family(proposal.design) not in leaders
                if thorough or gain > best_gain or is_new_family:
                    wanted.append(proposal)
            return wanted

        by_site = _for_each(search, list(allowed))
        self.master.drop_idle(kept_ids)
        for name, proposals in by_site.items():
            self.master.add(name, proposals)

    def _searches(
        self,
        subproblem: Subproblem,
        sizes: IndexRange,
        leaders: list[Design],
        tolerance: float,
        thorough: bool,
        effort: int,
    ) -> list[tuple[Design, LocalSearch]]:
        """A long search from the best design so far, and short ones from its rivals, other classes and a jump."""
        long = LocalSearch(
            stride=_STRIDES[self._round % len(_STRIDES)],
            evaluations=effort * (7 if subproblem.dam.max_ha else 5),
            tolerance=tolerance,
        )
        short = long if thorough else replace(long, evaluations=3)
        if not leaders:
            return [(design, short) for design in subproblem.starts(sizes)]
        best, *rivals = leaders[: _KEPT_FAMILIES if thorough else _QUICK_FAMILIES]
        families = {subproblem.family(design) for design in [best, *rivals]}
        others = [design for design in subproblem.starts(sizes) if subproblem.family(design) not in families]
        if others and not thorough:
            others = [others[self._round % len(others)]]
        jump = subproblem.with_plant_scaled(best, _JUMPS[self._round % len(_JUMPS)])
        return [(best, long)] + [(design, short) for design in [*rivals, *others, jump]]

    def lagrangian_bound(
        self,
        duals: Array,
        allowed: AllowedSizes,
        tolerance: float,
        *,
        most_boxes: int,
        proving: bool,
        goal_weight: float = 1.0,
    ) -> float:
        """L(λ) = the shared gain + Σ each site's bound. Any better proposal that is met on the way becomes a column.

        Unless it is `proving`, this is a quicker search of each site's whole range, and its result is no bound.
        """
        inflows = inflow_limits(self.basin, self.subproblems, allowed)

        def bound(name: str) -> tuple[float, list[Priced]]:
            return self.subproblems[name].bound(
                self.master.prices(name, duals, goal_weight),
                inflows[name],
                allowed[name],
                known_gain=self.master.best_gain(name, duals, allowed[name], goal_weight),
                tolerance=tolerance * self._tolerance_shares[name],
                proving=proving,
                may_go_on=lambda boxes: boxes < most_boxes and not self.clock.past(),
            )

        largest_first = sorted(allowed, key=lambda name: -self._tolerance_shares[name])
        by_site = _for_each(bound, largest_first)
        site_bounds = []
        for name in allowed:
            site_bound, found = by_site[name]
            site_bounds.append(site_bound)
            self.master.add(name, _proposals(found))
        return self.master.shared_gain(duals, goal_weight) + sum(site_bounds)

    def columns_for_flows(self, duals: Array, allowed: AllowedSizes, blend: Blend) -> list[Column]:
        """Each site's best proposal in each class of sizes, for the very inflow that the blend brings it."""
        shared = self.master.point(blend.shared)

        def search(name: str) -> list[Proposal]:
            subproblem, sizes = self.subproblems[name], allowed[name]
            taken_mcm = sum(weight * proposal.inflow_mcm for weight, proposal in blend.weights[name])
            spilt_mcm = np.maximum(shared["passing", name], 0)
            inflow = InflowLimits.exactly(taken_mcm + spilt_mcm)
            searches = [(design, _SEARCH_FOR_FLOWS) for design in subproblem.starts(sizes)]
            return _proposals(subproblem.propose(self.master.prices(name, duals), inflow, sizes, searches))

        columns = []
        for name, proposals in _for_each(search, list(allowed)).items():
            self.master.add(name, proposals)
            columns += [self.master.column(name, proposal) for proposal in proposals]
        return columns


def _best_of_each_family(subproblem: Subproblem, ranked: list[Priced]) -> dict[tuple[int, ...], Proposal]:
    leaders: dict[tuple[int, ...], Proposal] = {}
    for _, proposal in ranked:
        if proposal.design:
            leaders.setdefault(subproblem.family(proposal.design), proposal)
    return leaders
