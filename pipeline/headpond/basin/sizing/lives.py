"""A scheme's figures over whole lives. The search's objective only estimates the cost of filling and of silting."""

from dataclasses import replace

from headpond.basin.figures import Figures
from headpond.basin.simulator.lifetime import lifetime_figures
from headpond.basin.simulator.rules import Scheme
from headpond.basin.sizing.objective import Candidate
from headpond.basin.sizing.search import Search

FEW_LIVES = 8  # Enough for a design that is only shown.


def whole_lives(search: Search, scheme: Scheme, most_lives: int | None = None) -> list[Figures]:
    """Of each river system."""
    simulators = search.exact.objective(scheme.works).simulators
    return [lifetime_figures(simulator, scheme.on(simulator.basin), most_lives)[1] for simulator in simulators]


def lived(search: Search, found: Candidate, most_lives: int | None = None) -> Candidate:
    """With its net benefit over whole lives in place of the estimate."""
    net_benefit = sum(figures.total() for figures in whole_lives(search, found.scheme, most_lives))
    error = net_benefit - found.measures["net_benefit"]
    measures = found.measures | {"net_benefit": net_benefit}
    return replace(found, value=found.value + error, score=found.score + error, measures=measures)
