"""The site_flows stage: each site's natural flow in the real years that the plan is run on."""

from dataclasses import dataclass

import numpy as np

from headpond.basin.ideal.search.rivers import separate_rivers
from headpond.basin.problem import Basin, Goal
from headpond.basin.sizing.operated import EXCEEDED, Conditions
from headpond.hydrology.river import accumulate
from headpond.units import Array


@dataclass(frozen=True)
class SiteFlow:
    """`m3s` is by month. `exceeded_m3s` is for each per cent of the time, by days if the record has them."""

    year: Array
    month: Array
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
    for river in separate_rivers(basin, Goal()):
        years = conditions.years(river)
        month_of = np.repeat(np.arange(len(years.month)), np.diff(years.first_step))
        by_step = {node: m3s[month_of] * years.shapes[:, years.shape_of[node]] for node, m3s in years.local_m3s.items()}
        monthly, by_step = (accumulate(river.downstream, local) for local in (years.local_m3s, by_step))
        for name in river.dams:
            mean_m3s = float(np.average(monthly[name], weights=years.hours))
            exceeded_m3s = _exceeded(by_step[name], years.hours[month_of] * years.shares)
            about = years.has_days, years.variability is None
            found[name] = SiteFlow(years.year, years.month, monthly[name], mean_m3s, exceeded_m3s, *about)
    return {name: found[name] for name in basin.dams}
