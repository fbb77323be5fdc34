"""What a plan of 50 sites loses without a dam: from the dam's reach alone, and from planning the whole river again."""

import tempfile
import time
from pathlib import Path

import numpy as np

from common import report
from headpond.basin.ideal.search.priorities import try_plan
from headpond.studies.worth import loss_without
from headpond_dags.engine.runner import store_of
from headpond_dags.engine.secret import user_secret
from headpond_dags.engine.stage import Graph
from headpond_dags.graph.files import InputFiles
from headpond_dags.graph.study import add_study
from headpond_dags.graph.versions import code_hash
from headpond_dags.run import open_project, run_project
from river_tree import write_tree


def main(scratch: Path) -> None:
    path, out = write_tree(scratch / "tree", 50), scratch / "out"
    run_project(path, out=out, until="plan")
    file, files, store = open_project(path, out=out), InputFiles(), store_of(out, user_secret())
    graph = Graph(code_hash(), files.fingerprints)
    add_study(graph, files, store.value, file)
    basin, settings = store.load(next(s.key for s in graph if s.name == "basin")).basin, file.project().solver
    plan, differences, seconds = try_plan(basin, settings), [], np.zeros(2)
    built = sorted(plan.outcome.schedule.works)
    for name in built[:: len(built) // 8][:8]:
        started = time.perf_counter()
        by_reach = loss_without(basin, plan, name, [], settings).loss
        between = time.perf_counter()
        by_river = plan.net_benefit - try_plan(basin.only(set(basin.dams) - {name}), settings).net_benefit
        seconds += between - started, time.perf_counter() - between
        differences.append(abs(by_reach - by_river) / plan.net_benefit)
        report(name, f"{by_reach:.3f} by its reach, {by_river:.3f} by the river")
    spread = f"median {np.median(differences):.2%} of the plan, at most {max(differences):.2%}"
    report("The difference", f"{spread}; the reach is {seconds[1] / seconds[0]:.0f}× as fast")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
