"""The simulator's speed, and three schemes on the Logan: beside other methods, and on unseen years."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import yaml

from common import ROOT, real_dem, report
from river_tree import write_tree

sys.path.insert(0, str(ROOT / "tests"))

import logan_schemes as logan
from headpond.config.studies import Reliability
from headpond.studies.reliability import simulate
from helpers import run, stage_result
from stochastic_programme import Programme


def speed(scratch: Path) -> None:
    project = write_tree(scratch / "tree", 10)
    sections = yaml.safe_load(project.read_text(encoding="utf-8"))
    sections["sites"] = {name: site | {"must_build": True, "bed_m": None} for name, site in sections["sites"].items()}
    project.write_text(yaml.safe_dump(sections), encoding="utf-8")
    out = run(project, "appraisal").folder
    basin, ideal, *stages = (stage_result(project, out, name) for name in ("basin", "plan", "operated", "conditions"))
    started = time.perf_counter()
    simulate(basin.basin, ideal.plan, *stages, Reliability(series=100, years=50))
    report(f"100 series of 50 years, {len(stages[0].scheme.works)} dams", f"{time.perf_counter() - started:.2f} s")


def sizes(outputs) -> str:
    plan = outputs.table("plan").iloc[0]
    return f"{plan['storage_mcm']:.1f} mcm, {plan['power_mw']:.2f} MW, {plan['irrigation_ha']:,.0f} ha"


def in_words(output: float, reliability: float | None) -> str:
    return f"{output:.2f}" + ("" if reliability is None else f", met in {reliability:.0%}")


def schemes(scratch: Path) -> None:
    flow_m3s = logan.logan_m3s(real_dem("Logan").parents[1])
    early = flow_m3s.index.year < np.median(np.unique(flow_m3s.index.year))
    report("Mean flow, first and last half", f"{flow_m3s[early].mean():.2f}, {flow_m3s[~early].mean():.2f} m³/s")
    for scheme in logan.SCHEMES:
        outputs = logan.design(scratch / scheme, scheme, flow_m3s)
        net, searched = outputs.summary["operated"]["net_benefit"], logan.best_by_second_search(outputs, 50)
        second = in_words(*logan.followed(outputs, scheme, flow_m3s))
        text = f"{sizes(outputs)} | {logan.simulated(outputs, scheme):.2f} | {second} | {net:.4f} | {searched:.4f}"
        report(scheme, f"{text} | ideal {outputs.summary['objective']:.4f}")
        if scheme == "power":
            best_gwh = Programme(outputs.table("rules"), flow_m3s).yearly_gwh(flow_m3s)
            report("The same works, by a stochastic dynamic programme", f"{best_gwh:.2f} GWh")
        half = logan.design(scratch / f"{scheme} half", scheme, flow_m3s[early])
        seen, unseen = (in_words(*logan.followed(half, scheme, flow_m3s[part])) for part in (early, ~early))
        report(f"{scheme}, on the first half", f"{sizes(half)} | {seen} | {unseen}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        speed(Path(folder))
        schemes(Path(folder))
