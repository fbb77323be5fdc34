"""The simulator's time for one dam and month, beside that of the last release."""

import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

from common import report, unpack_release
from river_tree import write_tree
from search import IRRIGATION

USES = {
    "power": {},
    "power, irrigation and a town": IRRIGATION | {"demands": {"Town": {"at": "s0", "flow_m3s": 2, "priority": 1}}},
    "firm energy": {"firm_energy": {"Grid": {"power_mw": 2, "priority": 1}}},
}


def write(folder: Path, uses: dict[str, object]) -> Path:
    project = write_tree(folder, 10)
    sections = yaml.safe_load(project.read_text(encoding="utf-8"))
    sections["site_defaults"]["max_irrigation_ha"] = 500 * ("irrigation" in uses)
    sections |= {"format_version": 2, "uses": uses, "solver": {"rounds": 1, "gap": 0.2}}
    project.write_text(yaml.safe_dump(sections), encoding="utf-8")
    return project


def seconds(project: Path, out: Path, env: dict[str, str] | None) -> float:
    script = Path(__file__).with_name("simulator_runs.py")
    return float(subprocess.check_output([sys.executable, script, project, out], env=env))


def main(scratch: Path) -> None:
    release = unpack_release(scratch / "release")
    for name, uses in USES.items():
        project = write(scratch / name, uses)
        now_s = seconds(project, scratch / name / "now", None)
        released_s = seconds(project, scratch / name / "then", release)
        report(f"Ten dams: {name}", f"{1e6 * now_s:.2f} µs | {now_s / released_s:.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
