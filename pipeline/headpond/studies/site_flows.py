"""The site_flows stage: each site's natural flow in the real years that the plan is run on, and its firm yields."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from headpond.basin import network
from headpond.basin.problem import Basin
from headpond.basin.sizing.conditions import Conditions
from headpond.basin.sizing.operated import EXCEEDED
from headpond.hydrology.river import accumulate
from headpond.hydrology.yields import storage_for_yield
from headpond.units import MCM_PER_M3S_HOUR, Array


@dataclass(frozen=True)
class SiteFlow:
    """The first four are by month. `exceeded_m3s` is for each per cent of the time, by days if the record has them."""

    year: Array
    month: Array
    hours: Array
    m3s: Array
    mean_m3s: float
    exceeded_m3s: Array
    has_days: bool
    is_record: bool


def _exceeded(m3s: Array, hours: Array) -> Array:
    order = np.argsort(-m3s, kind="stable")
    shares = (np.cumsum(hours[order]) - hours[order] / 2) / hours.sum()
    return np.asarray(np.interp(EXCEEDED / 100, shares, m3s[order]))


def site_flows(basin: Basin, conditions: Conditions) -> dict[str, SiteFlow]:
    found = {}
    for river in network.river_systems(basin):
        years = conditions.years(river)
        month_of_step = np.repeat(np.arange(len(years.month)), np.diff(years.first_step))
        local_by_step = {}
        for node, m3s in years.local_m3s.items():
            local_by_step[node] = m3s[month_of_step] * years.shapes[:, years.shape_of[node]]
        by_month = accumulate(river.downstream, years.local_m3s)
        by_step = accumulate(river.downstream, local_by_step)
        for name in river.dams:
            found[name] = SiteFlow(
                years.year,
                years.month,
                years.hours,
                by_month[name],
                mean_m3s=float(np.average(by_month[name], weights=years.hours)),
                exceeded_m3s=_exceeded(by_step[name], years.hours[month_of_step] * years.shares),
                has_days=years.has_days,
                is_record=years.variability is None,
            )
    return {name: found[name] for name in basin.dams}


def storage_yield(basin: Basin, flows: dict[str, SiteFlow]) -> pd.DataFrame:
    """The active storage that gives each steady yield from a site's natural flows in every real year.

    It goes by months, and leaves out evaporation.
    """
    rows = []
    for name, flow in flows.items():
        if not basin.dams[name].max_mcm:
            continue
        mcm_per_m3s = flow.hours * MCM_PER_M3S_HOUR
        inflow_mcm = flow.m3s * mcm_per_m3s
        for share in np.arange(1, 21) / 20:
            yield_m3s = share * inflow_mcm.sum() / mcm_per_m3s.sum()
            rows.append((name, share, yield_m3s, storage_for_yield(inflow_mcm, yield_m3s * mcm_per_m3s)))
    table = pd.DataFrame(rows, columns=["site_id", "share_of_mean_flow", "yield_m3s", "active_storage_mcm"])
    return table.replace(np.inf, np.nan)
