"""Seeded weather and rivers, and the natural flows of small projects, without the graph."""

import numpy as np
import pandas as pd

from headpond.config.hydrology import Hydrology
from headpond.config.sites import Node
from headpond.hydrology.daily import natural_m3s, record_months
from headpond.hydrology.flows import whole_months
from headpond.hydrology.gauges.fitting import fit_gauges
from headpond.hydrology.inflows import basin_inflows
from headpond.hydrology.natural.combine import natural_flows
from headpond.hydrology.runoff.zones import weather_zones


def weather(years=6, seed=0, mean_c=6.0, yearly_mm=1400.0, start="2001-01-01"):
    days = pd.date_range(start, pd.Timestamp(start) + pd.DateOffset(years=years, days=-1), name="date")
    random = np.random.default_rng(seed)
    precip_mm = random.gamma(0.8, 1, len(days)) * (random.random(len(days)) < 0.45)
    temp_c = mean_c - 10 * np.cos(2 * np.pi * (days.day_of_year - 15) / 365.25) + random.normal(0, 3, len(days))
    return pd.DataFrame({"precip_mm": precip_mm * yearly_mm / 365.25 / precip_mm.mean(), "temp_c": temp_c}, days)


def weather_keys(folder, table, name="weather.csv", **keys):
    table.to_csv(folder / name)
    return {"precipitation": str(folder / name), "temperature": str(folder / name), "latitude": 47} | keys


def river_m3s(years=6, seed=0, mean_m3s=10.0, start="2001-01-01"):
    """Lognormal, with seasons and a memory of weeks."""
    days = weather(years, start=start).index
    noise = pd.Series(np.random.default_rng(seed).normal(0, 4, len(days)), days).ewm(alpha=0.04, adjust=False).mean()
    m3s = np.exp(noise.clip(-2, 2) + 0.5 * np.sin(2 * np.pi * days.day_of_year / 365.25))
    return m3s * mean_m3s / m3s.mean()


def gauge_keys(folder, name, m3s, **keys):
    m3s.rename("flow_m3s").rename_axis("date").to_csv(folder / f"{name}.csv")
    return {"file": str(folder / f"{name}.csv")} | keys


def flows_of(nodes, means_m3s=None, **hydrology):
    """Each node's whole flow by day, with the natural flows and the inflows that it came from."""
    config, declared = Hydrology(**hydrology), {name: Node(**keys) for name, keys in nodes.items()}
    zones = weather_zones(config.weather, declared) if config.weather else None
    fits = fit_gauges(config.all_gauges, zones, declared, None) if zones else None
    natural = natural_flows(config, None, declared, None, zones, fits)
    inflows = basin_inflows(config, natural, 1, means_m3s)
    days = whole_months(months := record_months(inflows))
    by_node = {name: np.where(is_gap, np.nan, m3s) for name, m3s, is_gap in natural_m3s(inflows, months, days)}
    return pd.DataFrame(by_node, days), natural, inflows


def codes(inflows):
    return {notice.code for notice in inflows.notices}
