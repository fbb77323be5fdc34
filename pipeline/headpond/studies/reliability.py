"""The plan's rules on many synthetic series."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from headpond.basin import network
from headpond.basin.ideal.plan import Plan
from headpond.basin.problem import Basin
from headpond.basin.simulator.earnings import FIRM_SHARE, Earnings, by_year
from headpond.basin.simulator.river import Simulator
from headpond.basin.simulator.rules import Scheme
from headpond.basin.simulator.tables import reliability_rows
from headpond.basin.sizing.conditions import Conditions
from headpond.basin.sizing.operated import Operated
from headpond.config.studies import Reliability
from headpond.errors import InputError
from headpond.hydrology.years import mean_years, synthetic_years, variability_of
from headpond.units import Array

_UNSEEN_YEARS, _LEAST_UNSEEN_YEARS, _UNSEEN_WORK = 1000, 100, 5e6  # The last is steps × nodes, and bounds the first.
_MAX_VALUES = 20_000_000  # Each takes some 100 bytes.
_EARNINGS = ("energy", "capacity", "irrigation", "farm", "supply", "supply_cost", "pumping")


@dataclass(frozen=True)
class Simulation:
    """Money and energy are a year's. The firm energy is reached in FIRM_SHARE of all the years."""

    rows: pd.DataFrame
    figures: dict[str, float | bool]


def _on_river(
    river: Basin, scheme: Scheme, conditions: Conditions, config: Reliability
) -> tuple[pd.DataFrame, Array, float, bool]:
    """The reliabilities, each year's energy, the mean earnings, and whether the variability is assumed."""
    inflows, variability = conditions.inflows, variability_of(conditions.inflows, river.downstream, config)
    years = mean_years(inflows, river.downstream, config.series * config.years)
    factors = variability.factors(config.series, config.years, config.seed).ravel()
    years = replace(
        years, local_m3s={node: flow * factors for node, flow in years.local_m3s.items()}, variability=variability
    )
    simulator = Simulator(river, years, conditions.life)
    simulator.adopt(scheme.on(river))
    run, lead = simulator.settled_run()  # Each series starts as the last one ended.
    earnings, run = Earnings(simulator), run.settled(lead)
    rows = pd.DataFrame(reliability_rows(simulator, run, earnings.shortages(run)))
    yearly_gwh = by_year(run.balance["energy_gwh"].sum(axis=1))
    return rows, yearly_gwh, float(earnings.total(run, with_damage=False).mean()), variability.assumed


def simulate(basin: Basin, plan: Plan, operated: Operated, conditions: Conditions, config: Reliability) -> Simulation:
    """`plan` is the optimiser's operation of the same works."""
    if config.series * config.years * 12 * len(basin.downstream) > _MAX_VALUES:
        raise InputError("analysis.reliability", f"it needs over {_MAX_VALUES:,} flows", "Use fewer series or years.")
    rivers = [_on_river(river, operated.scheme, conditions, config) for river in network.river_systems(basin)]
    tables, energies, earned, assumed = zip(*rivers, strict=True)
    yearly_gwh, planned_gwh = np.sum(energies, axis=0), plan.outcome.metric("energy_gwh")
    figures = {
        "series": config.series,
        "years": config.years,
        "variability_assumed": any(assumed),
        "planned_energy_gwh": planned_gwh,
        "mean_energy_gwh": float(yearly_gwh.mean()),
        "firm_energy_gwh": float(np.quantile(yearly_gwh, 1 - FIRM_SHARE)),
        "benefit_lost": plan.outcome.total(*_EARNINGS) - basin.om_per_gwh * planned_gwh - sum(earned),
    }
    return Simulation(pd.concat([table for table in tables if len(table)] or tables, ignore_index=True), figures)


def unseen_reliability(basin: Basin, operated: Operated, conditions: Conditions) -> pd.DataFrame:
    """How often each target is met in synthetic years that took no part in the sizing.

    They have the mean, the spread and the persistence of those that did. If those had days, these have the same days.
    """
    config, rows = conditions.dry_years, []
    for river in network.river_systems(basin):
        scheme = operated.scheme.on(river)
        has_land = any(works.irrigation_ha for works in scheme.works.values())
        if not has_land and all(need.priority == "none" for need in river.requirements.values()):
            continue
        seen = conditions.years(river)
        work = len(river.downstream) * len(seen.shares) / len(seen)
        count = int(np.clip(_UNSEEN_WORK / work, _LEAST_UNSEEN_YEARS, _UNSEEN_YEARS))
        years = synthetic_years(conditions.inflows, river.downstream, config, count, config.seed + 1)
        simulator = Simulator(river, years, conditions.life)
        simulator.adopt(scheme)
        run, lead = simulator.settled_run()
        settled = run.settled(lead)
        rows += reliability_rows(simulator, settled, Earnings(simulator).shortages(settled))
    table = pd.DataFrame(rows, columns=["name", "use", "target", "annual_reliability", "years"]).dropna(subset="target")
    return table.drop(columns="target").rename(
        columns={"annual_reliability": "unseen_reliability", "years": "unseen_years"}
    )
