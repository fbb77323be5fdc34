"""Whole commands: the examples, a plan for 50 sites, the search for sites, and start-up."""

import os
import tempfile
from pathlib import Path

from common import EXAMPLE_DEM, ROOT, headpond, report, summary

FIFTY_SITES = f"""
terrain: {{dem: '{EXAMPLE_DEM}'}}
axes: {{suggest: {{count: 50, max_height_m: 60, spacing_m: 1000}}}}
site_defaults: {{head_range: 1.5, max_irrigation_ha: 1500}}
hydrology:
  runoff_mm: 640
  monthly_shares: [14, 15, 16, 12, 9, 5, 3, 2, 2, 3, 7, 12]
  evaporation_mm: [20, 30, 55, 85, 105, 120, 125, 115, 85, 55, 30, 20]
uses: {{irrigation: {{demand_mm: [0, 0, 0, 0, 40, 90, 120, 110, 60, 0, 0, 0], benefit_per_ha: 1300}}}}
economics: {{energy_price_per_mwh: 95}}
"""
VARIANTS = {
    "irrigation and power": [],
    "tied by one budget": ["--set", "limits.capital_budget=150"],
    "power alone, at ten times the flow": [
        "--set",
        "site_defaults.max_irrigation_ha=0",
        "--set",
        "hydrology.flow_factor=10",
    ],
}


def main(folder: Path) -> None:
    report("`headpond --help`", f"{min(headpond('--help')[0] for _ in range(5)):.2f} s")
    for name in ("example", "panay", "pangani"):
        command = ("run", ROOT / "config" / f"{name}.yaml", "--out", folder / name)
        first, again = headpond(*command)[0], headpond(*command)[0]
        report(
            f"`config/{name}.yaml`",
            f"{first:.1f} s, gap {summary(folder / name)['gap']:.1%}; unchanged rerun {again:.1f} s",
        )
    (project := folder / "fifty.yaml").write_text(FIFTY_SITES, encoding="utf-8")
    headpond("run", project, "--until", "inflows")
    for name, settings in VARIANTS.items():
        seconds, found = headpond("run", project, "--until", "plan", *settings)[0], summary(folder / "outputs")
        built = sum(site["built"] for site in found["plan"])
        report(
            f"Plan for {len(found['plan'])} sites, {name}",
            f"{seconds:.0f} s, gap {found['gap']:.1%}, {built} dams built",
        )
    if data := os.environ.get("HEADPOND_REFERENCE_DATA"):
        tile = Path(data) / "provence" / "N43E006.hgt"
        report(
            "`suggest`, 50 sites on a 1° tile at 3″",
            f"{headpond('suggest', '--dem', tile, '--count', 50, '--out', folder / 's.gpkg')[0]:.0f} s",
        )
        plant = ("--storage-mwh", 1000, "--turbine-mw", 50, "--inflow-mw", 20, "--out", folder / "rents")
        report(
            "`rents`, 8,760 hours",
            f"{headpond('rents', '--prices', Path(data) / 'series' / 'entsoe2019.csv', *plant)[0]:.1f} s",
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
