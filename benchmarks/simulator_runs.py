"""Times the simulator on one project, with every site dammed. simulator.py runs it under each version in turn."""

import sys
import time
from pathlib import Path

from headpond.basin.problem import Works
from headpond.basin.simulator.river import Simulator
from headpond.basin.simulator.rules import Rule, Scheme
from headpond_dags.engine.runner import store_of
from headpond_dags.engine.secret import user_secret
from headpond_dags.engine.stage import Graph
from headpond_dags.graph.files import InputFiles
from headpond_dags.graph.study import add_study
from headpond_dags.graph.versions import code_hash
from headpond_dags.run import open_project, run_project


def stages_of(project: Path, out: Path, until: str):
    """Runs a project, and returns a function that loads any stage's result by its name."""
    run_project(project, out=out, until=until, workers=1)
    files, store = InputFiles(), store_of(out, user_secret())
    graph = Graph(code_hash(), files.fingerprints)
    add_study(graph, files, store.value, open_project(project, out=out))
    keys = {stage.name: stage.key for stage in graph}
    return lambda name: store.load(keys[name])


def main(project: Path, out: Path) -> None:
    load = stages_of(project, out, "plan")
    basin, conditions = load("basin").basin, load("conditions")

    simulator = Simulator(basin, conditions.years(basin), conditions.life)
    works = {name: Works(dam.max_mcm / 2, dam.usual_mw / 2, dam.max_ha / 2) for name, dam in basin.dams.items()}
    simulator.adopt(Scheme(works, dict.fromkeys(works, Rule((0.7,) * 12)), {}, {}))
    run, _ = simulator.settled_run()
    seconds = []
    for _ in range(200):
        started = time.perf_counter()
        simulator.settled_run()
        seconds.append(time.perf_counter() - started)
    print(min(seconds) / len(run.order) / len(works))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
