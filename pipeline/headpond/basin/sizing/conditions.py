"""All that a basin is operated under, and the search that is set up from it."""

from dataclasses import dataclass

from headpond.basin import network
from headpond.basin.ideal.plan import Plan
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.problem import Basin
from headpond.basin.simulator.river import Life
from headpond.basin.sizing.objective import Aim, Tally, money_scale
from headpond.basin.sizing.rivers import Rivers, RiverYears
from headpond.basin.sizing.search import Search
from headpond.config.economics import Economics
from headpond.config.hydrology import DryYears
from headpond.config.studies import Solver
from headpond.costs.finance import Finance
from headpond.hydrology.inflows import Inflows
from headpond.hydrology.years import Years, real_years
from headpond.units import Array


@dataclass(frozen=True)
class Conditions:
    inflows: Inflows
    dry_years: DryYears
    life: Life
    solver: Solver

    def years(self, river: Basin) -> Years:
        """Of one of the `network.river_systems`."""
        return real_years(self.inflows, river.downstream, self.dry_years)


def conditions_of(
    inflows: Inflows, dry_years: DryYears, economics: Economics, sediment_m3_km2: float, solver: Solver
) -> Conditions:
    sediment_mcm = {name: reach.local_km2 * sediment_m3_km2 / 1e6 for name, reach in inflows.river.items()}
    return Conditions(inflows, dry_years, Life(Finance.of(economics), sediment_mcm), solver)


def _water_values(plan: Plan) -> dict[str, Array]:
    timeline = plan.outcome.basin.timeline
    return {
        node: timeline.calendar_means(duals) for (rule, node), duals in plan.duals.items() if rule == "water_balance"
    }


def search_of(
    basin: Basin, conditions: Conditions, plan: Plan, effort: float, aim: Aim | None = None, clock: Clock | None = None
) -> Search:
    """Each river system keeps its own years. `plan` gives the water values, and `effort` scales the project's own."""
    aim = aim or Aim(conditions.dry_years.size_works, money_scale(basin))
    systems = [RiverYears(river, conditions.years(river), conditions.life) for river in network.river_systems(basin)]
    rivers = Rivers(basin, systems, aim, Tally())
    return Search(rivers, _water_values(plan), effort * conditions.solver.effort, clock or Clock(conditions.solver))
