"""Small basins that need no DEM."""

from helpers import SHARES, write_project

GWH = 0.85 * 9.81 / 3600  # For each mcm and metre.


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
