"""The search on one river: find the prices, make a plan of the blend, branch to tighten the bound, and prove it.

A plan's score is a year's. The estimates and bounds of a branch are over the whole horizon.
"""

from dataclasses import dataclass, replace

import numpy as np

from headpond.basin.ideal.bound.proposals import UNBUILT, IndexRange
from headpond.basin.ideal.model.base import Choice, Point
from headpond.basin.ideal.search.blends import Blend, blend_within_groups, pick_proposals
from headpond.basin.ideal.search.branching import (
    groups_of,
    halves,
    heaviest_groups,
    is_whole,
    start_from,
    surest_of_mixed,
)
from headpond.basin.ideal.search.bundle import Relaxation, Stopping, magnitude, solve_dual
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.ideal.search.master import AllowedSizes, Contradiction
from headpond.basin.ideal.search.pricing import Pricing
from headpond.basin.ideal.search.pulses import pulsed_starts
from headpond.basin.ideal.search.refine import TOLERANCE, Candidate, better, refine, without_losers
from headpond.basin.problem import Basin, Goal
from headpond.config.studies import Solver
from headpond.units import Array

# Tuned on the benchmarks. They trade time against the gap, and never bear on whether the bound holds.
_ROOT_ROUNDS = 80  # Of column generation.
_BRANCH_ROUNDS = 25
_FEW_ROUNDS = 8
_DIVE_ROUNDS = 5
_DIVE_STEPS = 8
_MOST_DIVED = 300  # Sites. Among more, a dive would double the search's work.
_MOST_BOXES = 1000  # In one site's proof.
_PRICE_WORK = 450  # Sites × years × rounds, spent on better prices before a proof.
_LARGE = 100  # Sites × years, beyond which the work is cut down.
_FEW_SITES = 20  # Up to these, and these rows, the mixed-integer master is solved in full.
_FEW_ROWS = 1000
_WHOLE_WORK = 3e5  # Its nodes × variables.
_PRICE_SHARE = 0.12  # Of solver.gap, left to prices that have not converged.
_PROOF_SHARE = 0.25  # Of solver.gap, left to the sites' proofs.
_EXCESS_SHARE = 0.15  # Of the estimate's lead over the plan, that the proof may add to it.


@dataclass(frozen=True)
class Unproven:
    """All that a river's proof needs of its search, in a form that can be stored."""

    basin: Basin
    goal: Goal
    best: Candidate | None
    branches: tuple[Relaxation, ...]


@dataclass(frozen=True)
class SearchResult:
    """The best plan, if any, and a bound on every plan's score. A bound of −∞ proves that there is none.

    While any river is `unproven`, the bound is only an estimate.
    """

    best: Candidate | None
    bound: float
    unproven: tuple[Unproven, ...] = ()


@dataclass
class _Branch:
    relaxation: Relaxation
    bound: float  # It is ∞ until it is proven.

    @property
    def estimate(self) -> float:
        return min(self.relaxation.estimate, self.bound)


class RiverSearch:
    """Call `start`, then `branch` as often as is worth while, and then `prove`."""

    def __init__(self, basin: Basin, goal: Goal, settings: Solver, clock: Clock, known: Candidate | None) -> None:
        self.basin = basin
        self.goal = goal
        self.settings = settings
        self.clock = clock
        self.best = known
        self.branches: list[_Branch] = []  # Together they hold every plan.
        self.years = basin.timeline.years
        self.site_years = max(len(basin.dams) * self.years, 1)  # A measure of the work of one round.
        self._refined: list[tuple[Choice, Array]] = []  # The starts that have been tried, with their sizes.
        haste = max(len(basin.dams) / _LARGE, 1.0) ** 0.6  # Widens the tolerances on a river of very many sites.
        self._price_tolerance = max(_PRICE_SHARE * settings.gap, 2e-4) * haste
        self._site_tolerance = max(_PROOF_SHARE * settings.gap, 1e-4) * float(np.sqrt(haste))

    @property
    def result(self) -> SearchResult:
        bound = max((branch.bound for branch in self.branches), default=-np.inf)
        return SearchResult(self.best, bound / self.years)

    @property
    def unproven(self) -> Unproven:
        return Unproven(self.basin, self.goal, self.best, tuple(branch.relaxation for branch in self.branches))

    @classmethod
    def resumed(cls, unproven: Unproven, settings: Solver, clock: Clock) -> "RiverSearch":
        """Ready to `prove`. Of the proposals that had been found, it has those of the blends."""
        river = cls(unproven.basin, unproven.goal, settings, clock, unproven.best)
        river.pricing = Pricing(river.basin, river.goal, clock)
        for relaxation in unproven.branches:
            river.branches.append(_Branch(relaxation, bound=np.inf))
            for name, weighted in relaxation.blend.weights.items():
                river.pricing.master.add(name, [proposal for _, proposal in weighted])
        return river

    @property
    def estimate(self) -> float:
        """What the bound would be, a year, if its proof added nothing."""
        return max((branch.estimate for branch in self.branches), default=-np.inf) / self.years

    def _tolerance(self, relaxation: Relaxation) -> float:
        """A gain over the horizon that is too small to matter."""
        return self._site_tolerance * magnitude(self.pricing, relaxation.estimate)

    def _solve(self, allowed: AllowedSizes, duals: Array, rounds: int, cutoff: float = -np.inf) -> Relaxation:
        return solve_dual(self.pricing, allowed, duals, Stopping(self._price_tolerance, rounds), cutoff)

    def _solve_surely(self, allowed: AllowedSizes, duals: Array, rounds: int, cutoff: float = -np.inf) -> Relaxation:
        """A local search may have missed a far better design, so a short search of each site's whole range follows."""
        relaxation = self._solve(allowed, duals, rounds, cutoff)
        if self.site_years > _LARGE:
            return relaxation
        for _ in range(2):
            if not np.isfinite(relaxation.estimate) or self.clock.past(0.4):
                break
            tolerance = self._tolerance(relaxation)
            boxes = max(60 // self.years, 12)
            self.pricing.lagrangian_bound(relaxation.duals, allowed, tolerance, most_boxes=boxes, proving=False)
            estimate = self.pricing.master.estimate(relaxation.duals, allowed)
            if estimate <= max(relaxation.estimate + tolerance, cutoff):
                return replace(relaxation, estimate=estimate)
            relaxation = self._solve(allowed, relaxation.duals, _BRANCH_ROUNDS, cutoff)
        return relaxation

    def start(self) -> None:
        """Finds the prices and a first plan. It leaves no branch if it proves that there is no plan."""
        try:
            self.pricing = Pricing(self.basin, self.goal, self.clock)
        except Contradiction:
            return
        root = self._solve_surely(self.pricing.all_sizes, self.pricing.first_duals, _ROOT_ROUNDS)
        if not root.feasible:
            return
        self.branches = [_Branch(root, bound=np.inf)]
        self._make_plan(root)
        is_near = self.best and self.estimate - self.best.score <= self.settings.gap * abs(self.best.score) + 1e-7
        if _FEW_SITES < len(self.basin.dams) <= _MOST_DIVED and not is_near:
            self._dive(root)

    def _dive(self, root: Relaxation) -> None:
        """A second plan, where there are too many sites to branch on each.

        Sites that are all rounded at once each count on water that another may take. So the surest are fixed first,
        and the prices are found again before the next.
        """
        if not np.isfinite(root.estimate):
            return
        relaxation = root
        for _ in range(_DIVE_STEPS):
            surest = surest_of_mixed(self.pricing.subproblems, relaxation.allowed, relaxation.blend)
            if not surest or self.clock.past(0.4):
                break
            deeper = self._solve(relaxation.allowed | surest, relaxation.duals, _DIVE_ROUNDS)
            if not np.isfinite(deeper.estimate):
                break
            relaxation = deeper
        if relaxation is not root:
            self._make_plan(relaxation)

    def _groups_to_try(self, relaxation: Relaxation, picked: Blend | None) -> dict[str, list[IndexRange]]:
        """Every group of sizes or, among many sites, only building nothing and those that either blend uses."""
        groups = {}
        for name, sizes in relaxation.allowed.items():
            groups[name] = groups_of(self.pricing.subproblems[name], sizes)
            if picked and len(relaxation.allowed) > _FEW_SITES:
                groups[name] = [
                    group
                    for group in groups[name]
                    if group.first == UNBUILT
                    or relaxation.blend.weight_within(name, group)
                    or picked.weight_within(name, group)
                ]
        return groups

    def _whole_choices(self, relaxation: Relaxation) -> list[AllowedSizes]:
        """One group for each site: picked at the prices and, if that is affordable, on the water balances too."""
        pricing, master = self.pricing, self.pricing.master
        duals = relaxation.duals
        effort = self.clock.effort(gap=1e-4, work=_WHOLE_WORK)
        columns = pricing.columns_for_flows(duals, relaxation.allowed, relaxation.blend)
        picked = pick_proposals(master, columns, duals, relaxation.blend.shared, effort)
        balanced = None
        if master.row_count <= _FEW_ROWS or picked is None:
            # Refining can mend a small imbalance of water, but no other broken rule.
            on_water = 0.1 * pricing.typical_duals
            on_rules = 10 * pricing.typical_duals + np.abs(duals)
            penalties = np.where(master.is_water, on_water, on_rules)
            balanced = blend_within_groups(master, self._groups_to_try(relaxation, picked), duals, penalties, effort)
        choices = []
        for blend in filter(None, (picked, balanced)):
            choice = heaviest_groups(pricing.subproblems, relaxation.allowed, blend)
            if choice not in choices:
                choices.append(choice)
        return choices

    def _make_plan(self, relaxation: Relaxation) -> None:
        """Makes the blend whole, and refines it if it may beat the best plan."""
        if not np.isfinite(relaxation.estimate):
            return
        options = [relaxation]
        if not is_whole(self.pricing.subproblems, relaxation.allowed, relaxation.blend):
            choices = self._whole_choices(relaxation)
            options = [self._solve(choice, relaxation.duals, _FEW_ROUNDS) for choice in choices]
        for option in sorted(options, key=lambda option: -option.estimate):
            to_beat = -np.inf
            if self.best and self.best.duals:
                to_beat = self.best.score * self.years
                if len(options) > 1:  # The estimates run a little high, so one near the best plan promises nothing.
                    to_beat += self._tolerance(option)
            if option.estimate > to_beat:
                self._refine_if_new(option.blend)

    def _refine_if_new(self, blend: Blend) -> None:
        choice, point = start_from(blend, self.pricing.master.point(blend.shared))
        sizes_mcm = np.array([point["size", name][0] for name in sorted(choice.built)])
        alike = 0.25 if self.best else 0.03  # Sizes this close would lead to the same plan.
        for earlier, earlier_mcm in self._refined:
            if earlier == choice and np.allclose(sizes_mcm, earlier_mcm, rtol=alike):
                return
        self._refined.append((choice, sizes_mcm))
        self.refine_from(choice, point)

    def refine_from(self, choice: Choice, point: Point) -> None:
        """Makes a true plan from this start, and keeps it if it is the best so far."""
        basin, goal, nlp = self.basin, self.goal, self.settings.nlp
        starts = [point, *pulsed_starts(basin, choice, point)]
        found = better(*(refine(basin, goal, choice, start, nlp, self.clock) for start in starts))
        if found is None:
            return
        if "net_benefit" in goal.weights and (self.best is None or found.score > self.best.score):
            found = without_losers(basin, goal, found, nlp, self.clock)
        # A plan kept from another goal has no marginal values for this one, so one that is as good replaces it.
        rounding = 10 * TOLERANCE * (abs(found.score) + 1e-3)
        if self.best and not self.best.duals and found.score >= self.best.score - rounding:
            self.best = found
        else:
            self.best = better(self.best, found)

    def branch(self, target: float) -> bool:
        """Splits the most promising branch, if it may beat the `target` a year. False if there is nothing to do."""
        cutoff = target * self.years
        parent = max(self.branches, key=lambda branch: branch.estimate, default=None)
        if parent is None or parent.relaxation.estimate <= cutoff:
            return False
        # A whole blend may still rest on what the master lets a wetland or a crop do.
        even_if_whole = self.best is None or bool(self.basin.wetlands or self.basin.farms)
        children = halves(self.basin, parent.relaxation.allowed, parent.relaxation.blend, even_if_whole)
        if not children:
            return False
        self.branches.remove(parent)
        for allowed in children:
            relaxation = self._solve_surely(allowed, parent.relaxation.duals, _BRANCH_ROUNDS, cutoff)
            if relaxation.feasible:
                self.branches.append(_Branch(relaxation, parent.bound))
                if relaxation.estimate > cutoff:
                    self._make_plan(relaxation)
        return True

    def prove(self, target: float) -> None:
        """Proves each branch's bound. No work goes into one below the `target` a year, or below another branch's."""
        low_enough = target * self.years
        for branch in sorted(self.branches, key=lambda branch: -branch.relaxation.estimate):
            relaxation = branch.relaxation
            is_tight = relaxation.estimate > low_enough - self._tolerance(relaxation)
            if is_tight and len(relaxation.allowed) > 1 and self.site_years <= _LARGE:
                branch.relaxation = self._with_better_prices(relaxation)
            self._prove_at_prices(branch, low_enough)
            low_enough = max(low_enough, branch.bound)

    def _with_better_prices(self, relaxation: Relaxation) -> Relaxation:
        """They lower the bound for less work than more boxes would."""
        rounds = max(_PRICE_WORK // self.site_years, _FEW_ROUNDS)
        stopping = Stopping(tolerance=self._price_tolerance * 3 / rounds, most_rounds=rounds, effort=2)
        near_plan = self.best.score * self.years + 2 * self._tolerance(relaxation) if self.best else -np.inf
        return solve_dual(self.pricing, relaxation.allowed, relaxation.duals, stopping, near_plan)

    def _prove_at_prices(self, branch: _Branch, low_enough: float, may_repeat: bool = True) -> None:
        """If the proof meets far better proposals, the prices were poor. It is then made once more, at new ones."""
        allowed, duals = branch.relaxation.allowed, branch.relaxation.duals
        tolerance = self._proof_tolerance(branch.relaxation, low_enough)
        bound = self.pricing.lagrangian_bound(duals, allowed, tolerance, most_boxes=_MOST_BOXES, proving=True)
        branch.bound = min(branch.bound, bound)
        if not may_repeat or self.site_years > _LARGE or branch.bound <= low_enough:
            return
        met_better = self.pricing.master.estimate(duals, allowed) > branch.relaxation.estimate + tolerance
        if met_better and not self.clock.past(0.7):
            branch.relaxation = self._solve_surely(allowed, duals, _BRANCH_ROUNDS)
            self._prove_at_prices(branch, low_enough, may_repeat=False)

    def _proof_tolerance(self, relaxation: Relaxation, low_enough: float) -> float:
        """There is no use in a proof that is far tighter than the estimate is near the plan."""
        if not np.isfinite(relaxation.estimate):
            return 1e30
        above_plan = relaxation.estimate - self.best.score * self.years if self.best else 0.0
        return max(0.6 * self._tolerance(relaxation), low_enough - relaxation.estimate, _EXCESS_SHARE * above_plan)
