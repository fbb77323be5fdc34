"""The plan's rules on many synthetic series, and each site's storage–yield curve."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from headpond.basin.ideal.plan import Plan
from headpond.basin.ideal.search.rivers import separate_rivers
from headpond.basin.problem import Basin, Goal
from headpond.basin.simulator import steps
from headpond.basin.simulator.earnings import Earnings, by_year
from headpond.basin.simulator.river import Simulator
from headpond.basin.simulator.rules import Scheme
from headpond.basin.simulator.tables import reliability_rows
from headpond.basin.sizing.operated import Conditions, Operated
from headpond.config.studies import Reliability
from headpond.errors import InputError
from headpond.hydrology.river import accumulate
from headpond.hydrology.years import mean_years, variability_of
from headpond.hydrology.yields import storage_for_yield
from headpond.units import MCM_PER_M3S_HOUR, Array

FIRM_SHARE = 0.95  # Nineteen years in twenty, by custom.
_MAX_VALUES = 20_000_000  # Each takes some 100 bytes.
_EARNINGS = ("energy", "irrigation", "farm", "supply", "supply_cost")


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
    yearly_gwh = by_year(run.kept[:, :, steps.GWH].sum(axis=1))
    return rows, yearly_gwh, float(earnings.total(run, with_damage=False).mean()), variability.assumed


def simulate(basin: Basin, plan: Plan, operated: Operated, conditions: Conditions, config: Reliability) -> Simulation:
    """`plan` is the optimiser's operation of the same works."""
    if config.series * config.years * 12 * len(basin.downstream) > _MAX_VALUES:
        raise InputError("analysis.reliability", f"it needs over {_MAX_VALUES:,} flows", "Use fewer series or years.")
    rivers = [_on_river(river, operated.scheme, conditions, config) for river in separate_rivers(basin, Goal())]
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


def storage_yield(basin: Basin, conditions: Conditions) -> pd.DataFrame:
    """The active storage that gives each steady yield from a site's natural flows in every real year.

    It goes by months, and leaves out evaporation.
    """
    rows = []
    for river in separate_rivers(basin, Goal()):
        years = conditions.years(river)
        natural_m3s, per_m3s = accumulate(river.downstream, years.local_m3s), years.hours * MCM_PER_M3S_HOUR
        for name in (name for name, dam in river.dams.items() if dam.max_mcm):
            inflow_mcm = natural_m3s[name] * per_m3s
            for share in np.arange(1, 21) / 20:
                flow_m3s = share * inflow_mcm.sum() / per_m3s.sum()
                rows.append((name, share, flow_m3s, storage_for_yield(inflow_mcm, flow_m3s * per_m3s)))
    table = pd.DataFrame(rows, columns=["site_id", "share_of_mean_flow", "yield_m3s", "active_storage_mcm"])
    return table.replace(np.inf, np.nan)
