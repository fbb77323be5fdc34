"""The engine alone, on stages that have nothing to do with dams."""

import builtins
import errno
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pytest

from headpond_dags.engine.deferred import deferred_imports
from headpond_dags.engine.keys import Fingerprints
from headpond_dags.engine.local import LocalWorkers
from headpond_dags.engine.pending import OUTPUT_FOLDER, OWN_FOLDER, key_of
from headpond_dags.engine.runner import Runner, locked
from headpond_dags.engine.stage import Graph
from headpond_dags.engine.tasks import as_tasks


@dataclass
class Basket:
    count: int = 0
    others: dict = field(default_factory=dict)


def count_lines(path):
    return Basket(len(path.read_text().splitlines()))


def total(basket, extra=()):
    return basket.count + sum(basket.others.values()) + sum(extra)


def write_number(number, folder):
    (folder / "number.txt").write_text(str(number))


@pytest.fixture
def runner(tmp_path):
    with locked(tmp_path / "out", b"secret") as store:
        yield lambda: Runner(Graph("code", Fingerprints()), store, LocalWorkers(1))


def test_results_reach_later_stages_whole_or_in_part_however_deep_they_lie(runner, tmp_path):
    (tmp_path / "a.txt").write_text("1\n2\n3\n")
    run = runner()
    lines = run.graph.add("lines", count_lines, tmp_path / "a.txt")
    summed = run.graph.add("sum", total, Basket(10, {"lines": lines.count}), extra=(lines.count, 100))
    assert run.fetch(summed) == 116
    assert run.fetch(lines.count) == 3
    assert run.graph.stages[key_of(summed)].needs == (key_of(lines),)


def test_a_stage_runs_again_only_when_its_file_changes(runner, tmp_path):
    ran = []
    for text in ("1\n", "1\n", "1\n2\n"):
        (tmp_path / "a.txt").write_text(text)
        run = runner()
        assert run.fetch(run.graph.add("lines", count_lines, tmp_path / "a.txt")).count == text.count("\n")
        ran.append(len(run.ran))
    assert ran == [1, 0, 1]


def test_what_the_caller_changes_after_adding_a_stage_does_not_reach_it(runner):
    run, basket = runner(), Basket(1)
    summed = run.graph.add("sum", total, basket)
    basket.count, basket.others["late"] = 50, 7
    assert run.fetch(summed) == 1


def test_a_branch_shares_the_stages_that_it_does_not_change(runner):
    graph = runner().graph
    graph.add("write", write_number, 1, OUTPUT_FOLDER)
    for number in (1, 2):
        graph.labelled("dry").add("write", write_number, number, OWN_FOLDER)
    assert [(stage.name, stage.publishes) for stage in graph] == [("write", True), ("write [dry]", False)]


def test_a_result_that_is_not_there_yet_cannot_be_mistaken_for_one_that_is(runner):
    graph = runner().graph
    summed = graph.add("sum", total, Basket())
    for misuse in (bool, len, list, float):
        with pytest.raises(TypeError):
            misuse(summed)
    with pytest.raises(TypeError, match="cannot be keyed on a ndarray"):
        graph.add("sum", total, Basket(), np.zeros(5000))


def test_small_stages_share_tasks_but_never_with_one_that_they_need(runner):
    run = runner()
    firsts = [run.graph.add_small(f"first:{n}", total, Basket(n)) for n in range(40)]
    seconds = [run.graph.add_small(f"second:{n}", total, Basket(first), (1,)) for n, first in enumerate(firsts)]
    batches = as_tasks(list(run.graph), run.store, workers=2).stage_names.values()
    assert [len({name.partition(":")[0] for name in batch}) for batch in batches] == [1] * 16
    run.update(map(key_of, seconds))
    assert [run.store.value(second) for second in seconds] == list(range(1, 41))


def test_a_deferred_import_loads_nothing_until_its_function_is_called(tmp_path, monkeypatch):
    (tmp_path / "heavy_library.py").write_text("def double(x):\n    return 2 * x\n")
    monkeypatch.syspath_prepend(tmp_path)
    real_import = builtins.__import__
    with deferred_imports(__name__):
        from heavy_library import double
    assert "heavy_library" not in sys.modules and builtins.__import__ is real_import
    assert double(x=4) == 8


@pytest.mark.parametrize(("refusals", "is_stored"), [(3, True), (1000, False)])
def test_a_result_is_stored_once_a_virus_scanner_lets_go_of_it(runner, monkeypatch, refusals, is_stored):
    real_replace = Path.replace
    waits = []

    def as_on_windows(draft, target):
        if len(waits) < refusals:
            raise PermissionError(errno.EACCES, "Access is denied")
        return real_replace(draft, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    monkeypatch.setattr(time, "sleep", waits.append)
    run = runner()
    summed = run.graph.add("sum", total, Basket(7))
    if is_stored:
        assert run.fetch(summed) == 7
    else:
        with pytest.raises(PermissionError):
            run.fetch(summed)
    assert 0 < sum(waits) < 5
