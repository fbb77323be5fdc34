"""The search on one river: settle the prices, make a plan of the blend, and split choices to tighten the bound."""

from dataclasses import dataclass, replace

import numpy as np

from headpond.basin.ideal.bound.offers import NOTHING
from headpond.basin.ideal.model.base import Choice, Point
from headpond.basin.ideal.search.auction import Auction
from headpond.basin.ideal.search.blends import Blend, Spans, blend_whole, pick_offers
from headpond.basin.ideal.search.choices import groups_of, halves, start_from, surest_of_mixed, weight_of, weightiest
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.ideal.search.master import Contradiction
from headpond.basin.ideal.search.prices import Patience, Settled, settle
from headpond.basin.ideal.search.pulses import pulsed_starts
from headpond.basin.ideal.search.refine import TOLERANCE, Candidate, better, refine, without_losers
from headpond.basin.problem import Basin, Goal
from headpond.basin.solvers.highs import Effort
from headpond.config.studies import Solver
from headpond.units import Array

# Tuned on the benchmarks. They trade time against the gap, and never bear on whether the bound holds.
_MOST_ROUNDS, _BRANCH_ROUNDS, _FEW_ROUNDS, _MOST_BOXES = 80, 25, 8, 1000
_DIVE_STEPS, _DIVE_ROUNDS = 8, 5
_PRICE_WORK = 450  # Sites × years × rounds, spent on better prices before a proof.
_LARGE = 100  # Sites × years, beyond which the work is cut down.
_FEW_SITES, _FEW_ROWS, _WHOLE_WORK = 20, 1000, 3e5  # Of the mixed-integer master. The work is nodes × variables.
_OF_EXCESS = 0.15  # Of the estimate's lead over the plan, that the proof may add to it.
_PRICE_SHARE, _PROOF_SHARE = 0.12, 0.25  # Of solver.gap, left to unsettled prices and to the sites' proofs.


@dataclass(frozen=True)
class SearchResult:
    """The best plan, if any, and a bound on every plan's score. A bound of −∞ proves that there is none."""

    best: Candidate | None
    bound: float


@dataclass
class _Branch:
    settled: Settled
    bound: float  # Proven, over the horizon.


class RiverSearch:
    def __init__(self, basin: Basin, goal: Goal, settings: Solver, clock: Clock, known: Candidate | None) -> None:
        self.basin, self.goal, self.settings, self.clock, self.best = basin, goal, settings, clock, known
        self.years = basin.timeline.years
        self.branches: list[_Branch] = []
        self._tried: list[tuple[Choice, Array]] = []
        self.split_work = max(len(basin.dams) * self.years, 1)
        self._haste = max(len(basin.dams) / _LARGE, 1.0) ** 0.6  # Widens the tolerances on a river of very many sites.
        self._tolerance = max(_PRICE_SHARE * settings.gap, 2e-4) * self._haste

    @property
    def result(self) -> SearchResult:
        bound = max((branch.bound for branch in self.branches), default=-np.inf) / self.years
        return SearchResult(self.best, bound)

    @property
    def estimate(self) -> float:
        """What the bound would be, a year, if it were proven with no slack."""
        return max((min(b.settled.estimate, b.bound) for b in self.branches), default=-np.inf) / self.years

    def _settle(self, spans: Spans, duals: Array, rounds: int, enough: float = -np.inf) -> Settled:
        return settle(self.auction, spans, duals, Patience(self._tolerance, rounds), enough)

    def _slack(self, settled: Settled) -> float:
        share = max(_PROOF_SHARE * self.settings.gap, 1e-4) * float(np.sqrt(self._haste))
        return share * max(abs(settled.estimate), 0.02 * self.auction.scale)

    def _settle_surely(self, spans: Spans, duals: Array, rounds: int, enough: float = -np.inf) -> Settled:
        """A climb may have missed a far better design, so a short search of each site's whole range follows."""
        settled = self._settle(spans, duals, rounds, enough)
        for _ in range(2 if self.split_work <= _LARGE else 0):
            if not np.isfinite(settled.estimate) or self.clock.past(0.4):
                break
            slack = self._slack(settled)
            self.auction.explore(settled.duals, spans, slack, max(60 // self.years, 12), False)
            if (found := self.auction.estimate(settled.duals, spans)) <= max(settled.estimate + slack, enough):
                return replace(settled, estimate=found)
            settled = self._settle(spans, settled.duals, _BRANCH_ROUNDS, enough)
        return settled

    def start(self) -> None:
        """The prices, and a first plan."""
        try:
            self.auction = Auction(self.basin, self.goal, self.clock)
        except Contradiction:
            return
        settled = self._settle_surely(self.auction.spans, self.auction.first_duals, _MOST_ROUNDS)
        if settled.feasible:
            self.branches = [_Branch(settled, np.inf)]
            self._make_whole(settled)
            near = self.best and self.estimate - self.best.score <= self.settings.gap * abs(self.best.score) + 1e-7
            if len(self.basin.dams) > _FEW_SITES and not near:
                self._dive(settled)

    def _dive(self, settled: Settled) -> None:
        """A second plan, where there are too many sites to split each.

        Sites that are all rounded at once each count on water that another may take. So the surest are fixed first,
        and the prices settle again before the next.
        """
        if not np.isfinite(settled.estimate):
            return
        first = settled
        for _ in range(_DIVE_STEPS):
            surest = surest_of_mixed(self.auction.bidders, settled.spans, settled.blend)
            if not surest or self.clock.past(0.4):
                break
            deeper = self._settle(settled.spans | surest, settled.duals, _DIVE_ROUNDS)
            if not np.isfinite(deeper.estimate):
                break
            settled = deeper
        if settled is not first:
            self._make_whole(settled)

    def _whole_choices(self, settled: Settled) -> list[Spans]:
        """One class of size for each site: picked at the prices and, if that is affordable, on the water's balance."""
        auction, effort = self.auction, Effort(1e-4, self.clock.for_one_solve_s, _WHOLE_WORK)
        master, bidders, (spans, duals, blend) = (
            auction.master,
            auction.bidders,
            (settled.spans, settled.duals, settled.blend),
        )
        blends = [pick_offers(master, auction.offers_for_flows(duals, spans, blend), duals, blend.others, effort)]
        if master.rows <= _FEW_ROWS or blends[0] is None:
            groups = {name: groups_of(bidders[name], span) for name, span in spans.items()}
            if len(spans) > _FEW_SITES and blends[0]:
                groups = {
                    n: [g for g in own if weight_of(blend, n, g) or weight_of(blends[0], n, g) or g[0] == NOTHING]
                    for n, own in groups.items()
                }
            penalties = np.where(master.is_water, 0.1 * auction.price_scales, 10 * auction.price_scales + np.abs(duals))
            blends.append(blend_whole(master, groups, duals, penalties, effort))
        choices = [weightiest(bidders, spans, whole)[0] for whole in blends if whole]
        return [choice for index, choice in enumerate(choices) if choice not in choices[:index]]

    def _make_whole(self, settled: Settled) -> None:
        """From a blend to a plan that the replay confirms."""
        if not np.isfinite(settled.estimate):
            return
        fixed = [settled]
        if not weightiest(self.auction.bidders, settled.spans, settled.blend)[1]:
            fixed = [self._settle(spans, settled.duals, _FEW_ROUNDS) for spans in self._whole_choices(settled)]
        for option in sorted(fixed, key=lambda option: -option.estimate):
            # The estimates run a little high, so one that is near the best plan promises nothing.
            if option.estimate > (
                self.best.score * self.years + self._slack(option) * (len(fixed) > 1)
                if self.best and self.best.duals
                else -np.inf
            ):
                self._try(option.blend)

    def _try(self, blend: Blend) -> None:
        choice, point = start_from(blend, self.auction.master.point(blend.others))
        sizes = np.array([point["size", name][0] for name in sorted(choice.built)])
        near = 0.25 if self.best else 0.03
        if not any(other == choice and np.allclose(sizes, others, rtol=near) for other, others in self._tried):
            self._tried.append((choice, sizes))
            self.adopt(choice, point)

    def adopt(self, choice: Choice, point: Point) -> None:
        starts = [point, *pulsed_starts(self.basin, choice, point)]
        found = better(*(refine(self.basin, self.goal, choice, at, self.settings.nlp, self.clock) for at in starts))
        if found and "net_benefit" in self.goal.weights and (self.best is None or found.score > self.best.score):
            found = without_losers(self.basin, self.goal, found, self.settings.nlp, self.clock)
        # A plan kept from another goal has no marginal values for this one.
        if found and self.best and not self.best.duals:
            as_good = found.score >= self.best.score - 10 * TOLERANCE * (abs(found.score) + 1e-3)
            self.best = found if as_good else self.best
        self.best = better(self.best, found)

    def split(self, enough: float) -> bool:
        """Splits the most promising branch, if it may beat `enough` a year. False if there is nothing more to do."""
        branch = max(self.branches, key=lambda branch: min(branch.settled.estimate, branch.bound), default=None)
        if branch is None or branch.settled.estimate <= enough * self.years:
            return False
        # A whole blend may still rest on what the master lets a wetland or a crop do.
        in_doubt = self.best is None or bool(self.basin.wetlands or self.basin.farms)
        if not (parts := halves(self.basin, branch.settled.spans, branch.settled.blend, in_doubt)):
            return False
        self.branches.remove(branch)
        for spans in parts:
            settled = self._settle_surely(spans, branch.settled.duals, _BRANCH_ROUNDS, enough * self.years)
            if settled.feasible:
                self.branches.append(_Branch(settled, branch.bound))
                if settled.estimate > enough * self.years:
                    self._make_whole(settled)
        return True

    def _proof_slack(self, settled: Settled, floor: float) -> float:
        """There is no use in a proof that is far tighter than the estimate is near the plan."""
        if not np.isfinite(settled.estimate):
            return 1e30
        above_plan = settled.estimate - self.best.score * self.years if self.best else 0.0
        return max(0.6 * self._slack(settled), floor - settled.estimate, _OF_EXCESS * above_plan)

    def prove(self, enough: float) -> None:
        """Proves each branch's bound, but no lower than `enough` a year, or than another branch leaves it."""
        floor = enough * self.years
        for branch in sorted(self.branches, key=lambda branch: -branch.settled.estimate):
            spans, is_tight = branch.settled.spans, branch.settled.estimate > floor - self._slack(branch.settled)
            if is_tight and len(spans) > 1 and self.split_work <= _LARGE:  # Better prices are cheaper than more boxes.
                rounds = max(_PRICE_WORK // self.split_work, _FEW_ROUNDS)
                patience = Patience(self._tolerance * 3 / rounds, rounds, effort=2)
                near_plan = self.best.score * self.years + 2 * self._slack(branch.settled) if self.best else -np.inf
                branch.settled = settle(self.auction, spans, branch.settled.duals, patience, near_plan)
            for is_last in (self.split_work > _LARGE, True):
                settled, slack = branch.settled, self._proof_slack(branch.settled, floor)
                branch.bound = min(branch.bound, self.auction.explore(settled.duals, spans, slack, _MOST_BOXES, True))
                met_better = self.auction.estimate(settled.duals, spans) > settled.estimate + slack
                if is_last or not met_better or branch.bound <= floor or self.clock.past(0.7):
                    break
                branch.settled = self._settle_surely(spans, settled.duals, _BRANCH_ROUNDS)
            floor = max(floor, branch.bound)
