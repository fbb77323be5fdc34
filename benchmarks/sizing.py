"""Sizing for real years, beside the optimiser's search that it follows, on one invented river."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from common import report, summary
from river_tree import write_tree


def main(scratch: Path) -> None:
    for count in (50, 500):
        project = write_tree(scratch / str(count), count)
        command = ["run", project, "--until", "plan", "--set", "format_version=2", "--workers", "1"]
        said = subprocess.check_output([sys.executable, "-m", "headpond_dags", *command], text=True)
        seconds = {stage: float(text) for stage, text in re.findall(r"(?m)^  (plan|operated): ([\d.]+) s$", said)}
        plan_s, sizing_s = seconds["plan"], seconds["operated"]
        codes = {notice["code"] for notice in summary(project.parent / "outputs")["notices"]}
        cut = "; a time limit was reached" * ("time_limit" in codes)
        report(f"Sizing {count} sites", f"{sizing_s:.0f} s, {sizing_s / plan_s:.2f}× the search{cut}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
