"""Small projects whose answers can be worked by hand."""

from helpers import run, write_project

MONTH_MCM = 2.628  # Of 1 m³/s.
PLAIN = {"costs": {"owner_share": 0}, "analysis": {"site_worth": False, "requirement_costs": False}}
MWH_PER_MCM_M = 9.81 / 3.6
MONEY = {"discount_rate": 0, "life_years": 50, "om_share": 0}
TANK = {"existing": True, "head_m": [100], "area_km2": [0], "dead_storage_share": 0, "min_flow_rule": "none"}


def operate(folder, until="appraisal", hydrology=None, economics=None, **sections):
    hydrology, economics = {"month_hours": 730} | (hydrology or {}), MONEY | (economics or {})
    return run(
        write_project(folder, format_version=2, hydrology=hydrology, economics=economics, **PLAIN | sections), until
    )
