"""Schemes that are given: the simulator's speed beside Pywr's, and Brazil's cascades beside a separate simulation."""

import os
import sys
import tempfile
import time
import warnings
from pathlib import Path

from common import ROOT, report, require
from headpond.basin.simulator.river import Simulator
from simulator_runs import stages_of

sys.path.insert(0, str(ROOT / "tests"))
import brazil_cascades
import pywr_peer
from helpers import Outputs, run


def fastest_s(work, times: int) -> float:
    seconds = []
    for _ in range(times):
        started = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - started)
    return min(seconds)


def beside_pywr(folder: Path, dams: int) -> None:
    """Neither time includes setting up. Ours includes the lead-in of its settled run."""
    load = stages_of(pywr_peer.write(folder, dams), folder / "outputs", "appraisal")
    basin, conditions = load("basin").basin, load("conditions")
    simulator = Simulator(basin, conditions.years(basin), conditions.life)
    simulator.adopt(load("operated").scheme)
    model, recorders = pywr_peer.model_of(dams)
    with warnings.catch_warnings(action="ignore"):
        pywr_peer.settle(model)
        theirs_s = min(model.run().time_taken for _ in range(3))
    ours_s = fastest_s(simulator.settled_run, 50)
    worst = max(abs(ratio - 1) for ratio in pywr_peer.ratios(Outputs(folder / "outputs"), recorders).values())
    report(
        f"{dams} dams by days", f"{worst:.2%} | {1000 * ours_s:.1f} ms | {theirs_s:.2f} s | {theirs_s / ours_s:.0f}×"
    )
    require(worst < 0.005, "Pywr's are over 0.5% from ours")


def cascade(folder: Path, data: Path, river: str) -> None:
    separate_gwh = brazil_cascades.simulated_gwh(data, river)
    plain_gwh, tuned_gwh = (
        brazil_cascades.operated_gwh(run(brazil_cascades.write(folder / name, data, river, is_plain), "appraisal"))
        for name, is_plain in ((f"{river} plain", True), (f"{river} tuned", False))
    )
    firm_gwh = brazil_cascades.cascade(data, river)[0]["firm_gwh"]
    sums = " | ".join(f"{gwh.sum():,.0f}" for gwh in (separate_gwh, plain_gwh, tuned_gwh, firm_gwh))
    report(river, f"{len(firm_gwh)} | {sums} | {(plain_gwh / separate_gwh - 1).abs().max():.1%}")


def main(scratch: Path) -> None:
    for dams in (2, 10):
        beside_pywr(scratch / str(dams), dams)
    if data := os.environ.get("HEADPOND_REFERENCE_DATA"):
        for river in brazil_cascades.MOUTHS:
            cascade(scratch, Path(data), river)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
