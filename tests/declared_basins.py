"""Small basins that need no DEM."""

import numpy as np
import pandas as pd

from helpers import SHARES, write_project

GWH = 0.85 * 9.81 / 3600  # For each mcm and metre.
DRY_SUMMER = [0, 0, 0, 0, 40, 90, 120, 110, 60, 0, 0, 0]  # Irrigation, in mm.


def record(folder, m3s, name="flow.csv", start="2001-01", freq="MS"):
    folder.mkdir(exist_ok=True)
    table = pd.DataFrame({"date": pd.date_range(start, periods=len(m3s), freq=freq), "flow": m3s})
    table.to_csv(folder / name, index=False)
    return {"file": name, "unit": "m3/s"}


def valley_table(folder):
    """An invented site of up to 50 m and 60 mcm. Returns its file's name."""
    folder.mkdir(exist_ok=True)
    share = np.linspace(0, 1, 9)
    table = {"height_m": 50 * share, "area_km2": 3 * share**1.5, "volume_mcm": 60 * share**2.5}
    table |= {"crest_length_m": 20 + 180 * share, "dam_cost": 9.6 * share**2.7}
    pd.DataFrame(table).to_csv(folder / "valley.csv", index=False)
    return "valley.csv"


def site(**options):
    shape = {
        "head_m": [-0.002, 0.7, 5],
        "area_km2": [0.05, 0.2],
        "max_storage_mcm": 120,
        "dam_cost": {"fixed": 3, "factor": 0.3},
    }
    return shape | {"local_km2": 400} | options


def declared(folder, sites, **sections):
    defaults = {
        "hydrology": {"runoff_mm": 500, "monthly_shares": SHARES, "month_hours": 730},
        "site_defaults": {"min_flow_rule": "none"},
        "costs": {"owner_share": 0, "plant": {"factor": 1}},
        "economics": {"energy_price_per_mwh": 250, "om_share": 0},
        "analysis": {"site_worth": False, "requirement_costs": False},
        "solver": {"gap": 0.002},
    }
    merged = {
        name: defaults.get(name, {}) | section for name, section in (defaults | sections).items() if name != "scenarios"
    }
    return write_project(folder, sites=sites, scenarios=sections.get("scenarios", {}), **merged)


PAIR = {"upper": site(downstream="lower", bed_m=130), "lower": site(bed_m=100, local_km2=100)}
