"""An invented river tree of any size, with a table for each site."""

from pathlib import Path

import numpy as np
import yaml

HYDROLOGY = {
    "runoff_mm": 1200,
    "monthly_shares": [14, 15, 16, 12, 9, 5, 3, 2, 2, 3, 7, 12],
    "evaporation_mm": [20, 30, 55, 85, 105, 120, 125, 115, 85, 55, 30, 20],
}


def write_tree(folder: Path, count: int, seed: int = 1) -> Path:
    """Each site drains to one of the five before it, so the main stem holds about a third of them."""
    random, sites = np.random.default_rng(seed), {}
    folder.mkdir(parents=True, exist_ok=True)
    for number in range(count):
        site = {"table": f"s{number}.csv", "bed_m": 100.0, "local_km2": random.uniform(15, 70)}
        if number:
            lower = f"s{random.integers(max(number - 5, 0), number)}"
            site |= {"downstream": lower, "bed_m": sites[lower]["bed_m"] + random.uniform(12, 60)}
        sites[f"s{number}"] = site
        height_m = np.linspace(0, random.uniform(35, 60), 13)
        area_km2 = random.uniform(0.001, 0.0073) * height_m**1.6
        cost = (1 + random.uniform(0.001, 0.004) * height_m**2.4) * (height_m > 0)
        table = np.column_stack([height_m, area_km2, area_km2 * height_m / 2.6, cost])
        np.savetxt(
            folder / site["table"], table, delimiter=",", header="height_m,area_km2,volume_mcm,dam_cost", comments=""
        )
    project = {"site_defaults": {"head_range": 1.5}, "sites": sites, "hydrology": HYDROLOGY}
    (path := folder / "project.yaml").write_text(
        yaml.safe_dump(project | {"economics": {"energy_price_per_mwh": 95}}, sort_keys=False), encoding="utf-8"
    )
    return path
