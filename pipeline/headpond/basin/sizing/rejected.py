"""A site that is not built, at the size that someone who proposed it would have in mind."""

from dataclasses import dataclass

import numpy as np

from headpond.basin.problem import Works
from headpond.basin.simulator.lifetime import lifetime_figures
from headpond.basin.sizing.ladder import Ladder
from headpond.basin.sizing.lives import FEW_LIVES, whole_lives
from headpond.basin.sizing.objective import Candidate, Limit, dam_costs
from headpond.basin.sizing.search import Search
from headpond.units import Array

_PLANTS = np.geomspace(0.2, 3, 12)  # As multiples of the mean flow's MW.
_PEAKING_PLANTS = np.geomspace(0.2, 10, 18)
_SAME_RATIO = 0.005


@dataclass(frozen=True)
class Rejected:
    """A site that is not built, at its most plausible size. `worse` has the limits that it would miss by more."""

    works: Works
    gain: float
    energy_gwh: float
    cost_per_mwh: float | None
    worse: tuple[Limit, ...]
    is_silted: bool  # Whether its silt is over its floor by mid-life.


def _benefit_cost_ratios(ladder: Ladder, points: Array) -> Array:
    space = ladder.space
    _, cost = dam_costs(space.objective.basin, ladder.name, space.changes(points).designs[ladder.name])
    gain = space.scores(points).value - ladder.without.value
    return np.round(np.where(cost > 0, (gain + cost) / np.maximum(cost, 1e-300), -np.inf), 9)


def _with_plants(ladder: Ladder, points: Array, multiples: Array) -> Array:
    """The points, and then each with each of these plants, if the site may have one."""
    if "power_mw" not in ladder.space.dams[ladder.name].live:
        return points
    others = np.repeat(points, len(multiples), axis=0)
    ladder.space.of_works(others, ladder.name)["power_mw"] = np.sqrt(np.tile(multiples, len(points)))
    return np.vstack([points, others])


def most_plausible(ladder: Ladder) -> Candidate:
    """The rung that adds most, if any pays. Else the design with the best ratio of benefit to cost.

    What loses least is the least dam with no plant, which no one asked about. But of plants with much the same ratio,
    it is the one that loses least.
    """
    richest = max(ladder.rungs, key=lambda rung: round(rung.value / ladder.rungs[-1].turnover, 9))
    if richest.value > ladder.without.value + 1e-6 * richest.turnover:
        return richest
    points = _with_plants(ladder, ladder.points, np.ones(1))
    plants = _PEAKING_PLANTS if ladder.space.objective.basin.pays_for_peaking else _PLANTS
    points = _with_plants(ladder, points[[_benefit_cost_ratios(ladder, points).argmax()]], plants)
    ratios = _benefit_cost_ratios(ladder, points)
    points = points[ratios >= ratios.max() - _SAME_RATIO * abs(ratios.max())]
    best = points[[np.round(ladder.space.scores(points).value / richest.turnover, 9).argmax()]]
    return ladder.space.candidates(best, ladder.space.scores(best))[0]


def rejected_site(search: Search, ladder: Ladder) -> Rejected:
    """Its gain is that of whole lives or, if the ladder was climbed on a part of the river, the estimate there."""
    name, design, objective = ladder.name, most_plausible(ladder), ladder.space.objective
    if objective.is_part:
        simulator = objective.simulator_of[name]
        figures = lifetime_figures(simulator, design.scheme.on(simulator.basin), 1)[1]
        gain = design.value - ladder.without.value
    else:
        simulator = search.exact.objective(design.scheme.works).simulator_of[name]
        rivers = whole_lives(search, design.scheme, FEW_LIVES)
        figures = next(river for river in rivers if name in river.works)
        without = whole_lives(search, ladder.without.scheme, FEW_LIVES)
        gain = sum(river.total() for river in rivers) - sum(river.total() for river in without)
    works = design.scheme.works[name]
    silt_mcm = simulator.silt_mcm()[:, simulator.number[name]]
    is_silted = bool(silt_mcm[len(silt_mcm) // 2] > simulator.floor_mcm(name, works.storage_mcm))
    worse = tuple(design.misses_more_than(ladder.without))
    return Rejected(works, gain, figures.mean("energy_gwh", name), figures.cost_per_mwh(name), worse, is_silted)
