"""The Sitter from `init` to a report, with both gauges, one and none. Give a folder to keep the reports."""

import json
import sys
import tempfile
from pathlib import Path

from common import ROOT, reference_data

sys.path.insert(0, str(ROOT / "tests"))

from headpond.hydrology.runoff.scores import score
from helpers import Outputs, cli
from sitter import PLACES, daily_m3s, hydrology, measured_m3s

WAYS = {"both": ("Appenzell", "St. Gallen"), "one": ("St. Gallen",), "none": ()}


def three_ways(folder: Path) -> None:
    """The sites are sought once, with no gauge, so that the plans differ only by their flows."""
    data = reference_data()
    settings = {"places": PLACES, "hydrology": hydrology(data, ()) | {"evaporation_mm": 0}}
    settings["terrain.closed_basins"] = "keep"
    settings["economics"] = {"energy_price_per_mwh": 150, "discount_rate": 0.04}
    settings["axes.suggest"] = {"rank_by": "cost_per_mwh", "count": 4, "min_catchment_km2": 30}
    options = [part for key, value in settings.items() for part in ("--set", f"{key}={json.dumps(value)}")]
    started = cli("init", folder, "--dem", data / "runoff" / "sitter" / "dem.tif", *options)
    assert started.returncode == 0, started.stderr
    for way, gauges in WAYS.items():
        given = json.dumps(hydrology(data, gauges)["gauges"])
        done = cli("run", folder / "project.yaml", "--out", folder / way, "--set", f"hydrology.gauges={given}")
        assert done.returncode == 0, done.stderr
        outputs = Outputs(folder / way)
        print(f"\n{way}: {outputs.summary['answer']}\n{outputs.summary['headline']}\n{outputs.summary['risk']}")
        print(outputs.table("plan")[["site_id", "height_m", "power_mw", "energy_gwh", "capital"]].to_string())
        print(outputs.table("design_floods")[["site_id", "design_flood_m3s", "basis"]].to_string())
        for gauge in PLACES:
            print(gauge, score(daily_m3s(outputs)[gauge], measured_m3s(data, gauge)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        three_ways(Path(sys.argv[1] if len(sys.argv) > 1 else scratch) / "sitter")
