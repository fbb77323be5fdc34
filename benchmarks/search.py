"""The search for a plan, beside that of the last release. Name some rows to run only those."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import yaml

from common import EXAMPLE_DEM, ROOT, headpond, new_folder, real_dem, report, summary, unpack_release
from river_tree import HYDROLOGY, write_tree

IRRIGATION = {"irrigation": {"demand_mm": [0, 0, 0, 0, 40, 90, 120, 110, 60, 0, 0, 0], "benefit_per_ha": 1300}}
LOGAN_AXES = [  # As `suggest` gave them.
    "-111.4921532 41.9578655, -111.4882789 41.9437482",
    "-111.6259786 42.0895107, -111.6108648 42.0895922",
    "-111.7234622 41.7554641, -111.7233661 41.746908",
    "-111.628025 41.8135654, -111.6185654 41.812211",
    "-111.4813796 41.9116052, -111.4760021 41.9020583",
    "-111.6446691 41.7849807, -111.6374489 41.7850209",
    "-111.5162359 42.0059708, -111.5272348 42.0004166",
    "-111.5837059 41.8634414, -111.5836158 41.8535343",
]


def write(folder: Path, **sections: object) -> Path:
    folder.mkdir(exist_ok=True)
    sections = {"economics": {"energy_price_per_mwh": 95}} | sections
    (folder / "project.yaml").write_text(yaml.safe_dump(sections), encoding="utf-8")
    return folder / "project.yaml"


def logan_gauge() -> dict[str, object]:
    return {"file": str(real_dem("Logan").with_name("Logan_River_10109000.csv")), "unit": "cfs"}


def logan_eight(folder: Path) -> Path:
    folder.mkdir()
    rows = [f'site_{number},80,"LINESTRING ({line})"' for number, line in enumerate(LOGAN_AXES, 1)]
    (folder / "axes.csv").write_text("\n".join(["name,max_height_m,wkt", *rows]), encoding="utf-8")
    economics = {"discount_rate": 0.05, "life_years": 50, "om_share": 0.015, "energy_price_per_mwh": 95}
    return write(
        folder,
        terrain={"dem": str(real_dem("Logan").with_name("output*.tif"))},
        axes={"file": "axes.csv", "crs": "EPSG:4326"},
        site_defaults={"head_range": 1.5},
        sites={f"site_{number}": {"max_irrigation_ha": ha} for number, ha in ((3, 6000), (4, 3000), (6, 3000))},
        costs={
            "fill_per_m3": 11,
            "land_per_ha": 6000,
            "irrigation_per_ha": 5000,
            "plant": {"factor": 2, "exponent": 0.8},
        },
        hydrology={"gauge": logan_gauge() | {"catchment_km2": 554}, "evaporation_mm": HYDROLOGY["evaporation_mm"]},
        uses=IRRIGATION,
        economics=economics | {"payment_schedule": [0.3, 0.4, 0.3], "reinvestment_share": 0.25},
        analysis={"requirement_costs": False, "reliability": {"series": 100}},
    )


def logan_record(folder: Path) -> Path:
    """An invented site on the Logan's whole record."""
    folder.mkdir()
    height_m = np.arange(0, 91, 5.0)
    mcm, cost = 150 * (height_m / 90) ** 2.6, (1 + 16 * (height_m / 90) ** 2.4) * (height_m > 0)
    table, header = (
        np.column_stack([height_m, 13 / 3 * (height_m / 90) ** 1.6, mcm, cost]),
        "height_m,area_km2,volume_mcm,dam_cost",
    )
    np.savetxt(folder / "site.csv", table, delimiter=",", header=header, comments="")
    hydrology = {"horizon": "record", "evaporation_mm": [10, 20, 40, 70, 110, 140, 170, 150, 100, 60, 25, 10]}
    return write(folder, hydrology=hydrology, sites={"Dam": {"table": "site.csv", "inflow_m3s": logan_gauge()}})


def fifty_sites(folder: Path) -> Path:
    return write(
        folder,
        terrain={"dem": str(EXAMPLE_DEM)},
        axes={"suggest": {"count": 50, "max_height_m": 60, "spacing_m": 1000}},
        site_defaults={"head_range": 1.5, "max_irrigation_ha": 1500},
        hydrology=HYDROLOGY | {"runoff_mm": 640},
        uses=IRRIGATION,
    )


def panay(_: Path) -> Path:
    return ROOT / "config" / "panay.yaml"


ROWS = {
    "logan": (logan_eight, []),
    "irrigation": (fifty_sites, []),
    "budget": (fifty_sites, ["limits.capital_budget=150"]),
    "power": (fifty_sites, ["site_defaults.max_irrigation_ha=0", "hydrology.flow_factor=10"]),
    "tree": (lambda folder: write_tree(folder, 50), []),
    "large": (lambda folder: write_tree(folder, 500), []),
    "record": (logan_record, []),
    "panay": (panay, []),
    "dear": (panay, ["economics.discount_rate=0.08", "economics.om_share=0.2"]),
}


def measure(project: Path, changes: list[str], out: Path, whole: bool, env: dict[str, str] | None) -> tuple[float, str]:
    command = ["run", project, "--out", out, *(part for change in changes for part in ("--set", change))]
    if not whole:
        headpond(*command, "--until", "inflows", env=env)
    seconds, peak = headpond(*command, "--until", "export" if whole else "plan", env=env)
    found = summary(out)
    return seconds, f"{seconds:.0f} s, {found['objective']:.6g}, gap {found['gap']:.1%}, {peak / 1e9:.1f} GB"


def main(scratch: Path) -> None:
    release = unpack_release(scratch / "release")
    for root, env in ((ROOT, None), (scratch / "release", release)):  # So that compiling is not timed.
        headpond("run", root / "config" / "example.yaml", "--out", new_folder(scratch), env=env)
    for name in sys.argv[1:] or ROWS:
        make, changes = ROWS[name]
        project, whole = make(scratch / name), name == "logan"
        seconds, text = measure(project, changes, scratch / f"{name} now", whole, None)
        if name != "large":
            released_s, released = measure(project, changes, scratch / f"{name} then", whole, release)
            text += f" | {released} | {released_s / seconds:.1f}×"
        report(name, text)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
