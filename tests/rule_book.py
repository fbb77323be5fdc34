"""One dam run from rules.csv as docs/operation.md words it. It shares no code with the simulator."""

import numpy as np
import pandas as pd

EVAPORATION_MM = np.array([10, 20, 40, 70, 110, 140, 170, 150, 100, 60, 25, 10])
IRRIGATION = {"demand_mm": [0, 0, 0, 40, 100, 160, 200, 170, 100, 0, 0, 0], "benefit_per_ha": 1300}
HEIGHTS_M = np.arange(0, 91, 5.0)
SITE = pd.DataFrame(
    {
        "height_m": HEIGHTS_M,
        "area_km2": 13 / 3 * (HEIGHTS_M / 90) ** 1.6,
        "volume_mcm": 150 * (HEIGHTS_M / 90) ** 2.6,
        "dam_cost": (1 + 16 * (HEIGHTS_M / 90) ** 2.4) * (HEIGHTS_M > 0),
    }
)
"""An invented site."""
PLANT = {"efficiency": 0.85, "plant_cost": {"factor": 1.1943, "exponent": 0.7634}}
"""Its plant, of one efficiency. `follow` knows no turbine curves."""


def steps_of(flow_m3s):
    """Each step's year, month, flow, hours, and the shares of its month that it lasts and that are over at its end."""
    days, by_day = flow_m3s.index.days_in_month.to_numpy(), (flow_m3s.index.day > 1).any()
    lasts, over = (1 / days, flow_m3s.index.day / days) if by_day else (days**0, days**0)
    return list(
        zip(flow_m3s.index.year, flow_m3s.index.month - 1, flow_m3s, 24 * days * lasts, lasts, over, strict=True)
    )


def follow(rules, flow_m3s, town_m3s=0.0, efficiency=0.85, lead_years=6):
    """By year: the energy, and what irrigation and a town below the dam asked for and got."""
    rule, steps = {column: rules[column].to_numpy() for column in rules}, steps_of(flow_m3s)
    volume, height, area = (SITE[column].to_numpy() for column in ("volume_mcm", "height_m", "area_km2"))
    lead = [step for step in steps if step[0] > steps[-1][0] - lead_years]
    stored, floor, rows = rule["full_mcm"][0], rule["floor_mcm"][0], []
    for year, month, m3s, hours, lasts, over in lead + steps:
        top, guide, reserve = (
            rule[level][month - 1] + over * (rule[level][month] - rule[level][month - 1])
            for level in ("top_mcm", "guide_mcm", "reserve_mcm")
        )
        per_m3s, lost = hours * 0.0036, EVAPORATION_MM[month] * lasts / 1000 * np.interp(stored, volume, area)
        water, least = stored + m3s * per_m3s - lost, min(floor, stored)
        released = min(min(rule["min_flow_m3s"][month], m3s) * per_m3s, water - least)
        town = min(town_m3s * per_m3s, water - released - least)
        released += town
        farmed = min(rule["irrigation_m3s"][month] * per_m3s, max(water - released - reserve, 0))
        water, most_gwh, more = water - released - farmed, rule["power_mw"][0] * hours / 1000, 0.0
        for _ in range(8):
            last = min(water - more, top)
            per_mcm = efficiency * 9.81 / 3600 * np.interp((stored + last) / 2, volume, height)
            more = min(max(most_gwh / per_mcm - released, 0), max(water - guide, 0))
        stored = last
        gwh = min(per_mcm * (released + water - last), most_gwh) * (last >= floor * (1 - 1e-6))
        rows.append((year, gwh, rule["irrigation_m3s"][month] * per_m3s, farmed, town_m3s * per_m3s, town))
    columns = ["year", "gwh", "irrigation_wanted", "irrigation", "town_wanted", "town"]
    return pd.DataFrame(rows[len(lead) :], columns=columns).groupby("year").sum()
