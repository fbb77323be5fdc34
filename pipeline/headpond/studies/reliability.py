"""The plan run by operators who cannot see the future, and each site's storage–yield curve."""

from dataclasses import asdict, dataclass, replace

import numpy as np
import pandas as pd

from headpond.basin.operation.outcome import Outcome, replay
from headpond.basin.plan import Plan
from headpond.basin.problem import Basin, Schedule
from headpond.config.studies import Reliability
from headpond.errors import InputError
from headpond.hydrology.inflows import Inflows
from headpond.hydrology.timeline import Timeline
from headpond.hydrology.yields import performance, storage_for_yield
from headpond.units import Array

FIRM_SHARE = 0.95  # Nineteen years in twenty, by custom.
_MAX_VALUES = 20_000_000  # Each takes some 100 bytes in the replay.
_EARNINGS = ("energy", "irrigation", "farm", "supply", "supply_cost", "running")


@dataclass(frozen=True)
class Simulation:
    """Money and energy are a year's. The firm energy is reached in FIRM_SHARE of all the years."""

    rows: pd.DataFrame
    figures: dict[str, float | bool]
    yearly_gwh: Array


def _targets(plan: Plan) -> Schedule:
    """The plan's releases, less what it spilled only because the reservoir was full."""
    schedule, releases = plan.outcome.schedule, {}
    for name, run in plan.outcome.operation.reservoirs.items():
        full = run.storage_mcm[0, 1:] >= schedule.works[name].storage_mcm * (1 - 1e-4)
        releases[name] = np.where(full, run.turbine_mcm[0], run.release_mcm[0])
        releases[name] = np.maximum(releases[name], plan.outcome.basin.dams[name].min_release_mcm)
    return replace(schedule, release_mcm=releases)


def _repeated(plan: Plan, years: int) -> tuple[Basin, Schedule]:
    """The plan's mean year, again and again: each month's target is its mean for that month. Floods are left out."""
    planned, schedule, period = plan.outcome.basin.timeline, _targets(plan), np.arange(12 * years)
    month = (period + planned.month[0]) % 12

    def monthly(values: Array) -> Array:
        return planned.calendar_means(values.astype(float))[month].astype(values.dtype)

    timeline = Timeline(monthly(planned.hours), period, month, 0 * period, 0.0 * period, np.ones(len(period)))
    return plan.outcome.basin.mapped(monthly, timeline), replace(
        schedule,
        release_mcm={name: monthly(values) for name, values in schedule.release_mcm.items()},
        withdrawal_mcm={name: monthly(values) for name, values in schedule.withdrawal_mcm.items()},
        energy_gwh={name: monthly(values) for name, values in schedule.energy_gwh.items()},
    )


def _performance_table(outcome: Outcome) -> pd.DataFrame:
    basin, schedule, rows = outcome.basin, outcome.schedule, []

    def add(name: str, use: str, given: Array, wanted: Array) -> None:
        rows.append({"name": name, "use": use} | asdict(performance(given, wanted)))

    for name, run in outcome.operation.reservoirs.items():
        if schedule.release_mcm[name].any():
            add(name, "release", run.release_mcm, schedule.release_mcm[name])
        if (irrigation_mcm := schedule.works[name].irrigation_ha * basin.irrigation_mcm_per_ha).any():
            add(name, "irrigation", run.irrigation_mcm, irrigation_mcm)
    for name, need in basin.requirements.items():
        if need.kind != "max_flow":
            add(name, need.kind, outcome.achieved(name), need.amount)
    for name in basin.farms:
        if schedule.withdrawal_mcm[name].any():
            add(name, "farm", outcome.operation.withdrawn_mcm[name], schedule.withdrawal_mcm[name])
    return pd.DataFrame(rows)


def simulate(plan: Plan, inflows: Inflows, config: Reliability) -> Simulation:
    if config.series * config.years * 12 * len(plan.outcome.basin.downstream) > _MAX_VALUES:
        raise InputError("analysis.reliability", f"it needs over {_MAX_VALUES:,} flows", "Use fewer series or years.")
    basin, schedule = _repeated(plan, config.years)
    variability, first_month = inflows.variability.overridden(config), basin.timeline.month[0]
    factors = variability.factors(config.series, config.years + 1, config.seed)[:, basin.timeline.period + first_month]
    outcome = replay(basin, schedule, factors)
    energy = sum((run.energy_gwh for run in outcome.operation.reservoirs.values()), np.zeros(factors.shape))
    yearly_gwh = energy.reshape(config.series, config.years, 12).sum(axis=2).ravel()
    figures = {
        "series": config.series,
        "years": config.years,
        "variability_assumed": variability.assumed,
        "planned_energy_gwh": plan.outcome.metric("energy_gwh"),
        "mean_energy_gwh": float(yearly_gwh.mean()),
        "firm_energy_gwh": float(np.quantile(yearly_gwh, 1 - FIRM_SHARE)),
        "benefit_lost": plan.outcome.total(*_EARNINGS) - outcome.total(*_EARNINGS),
    }
    return Simulation(_performance_table(outcome), figures, yearly_gwh)


def storage_yield(inflows: Inflows, sites: list[str]) -> pd.DataFrame:
    """The active storage that gives each steady yield from a site's natural flows, before evaporation."""
    timeline, natural, rows = inflows.timeline, inflows.natural_mcm, []
    months = ~timeline.in_flood
    for name in (name for name in sites if name in natural and not inflows.river[name].cut):
        inflow, per_m3s = natural[name][months], timeline.mcm(1.0)[months]
        for share in np.arange(1, 21) / 20:
            flow = share * inflow.sum() / per_m3s.sum()
            rows.append((name, share, flow, storage_for_yield(inflow, flow * per_m3s)))
    return pd.DataFrame(rows, columns=["site_id", "share_of_mean_flow", "yield_m3s", "active_storage_mcm"])
