"""Scenarios, sweeps and plans on synthetic flows."""

import pytest

from declared_basins import declared, site
from helpers import run


def test_sweeps_and_scenarios_are_rows_that_equal_their_own_runs(tmp_path):
    sweep = {"economics.discount_rate": [0.04, 0.08], "hydrology.flow_factor": [0.7]}
    scenarios = {"impossible": {"set": {"uses.demands.city": {"at": "a", "flow_m3s": 99}}}}
    project = declared(tmp_path, {"a": site()}, analysis={"sweep": sweep}, scenarios=scenarios, solver={"rounds": 1})
    table = run(project).table("scenarios", "scenario")
    assert list(table["status"].items())[:2] == [("base", "ok"), ("impossible", "infeasible")]
    alone = run(project, "plan", economics__discount_rate=0.08, hydrology__flow_factor=0.7).summary
    assert table["objective"]["economics.discount_rate=0.08, hydrology.flow_factor=0.7"] == pytest.approx(
        alone["objective"]
    )


def test_synthetic_plans_are_seeded(tmp_path):
    project = declared(
        tmp_path,
        {"a": site(must_build=True)},
        analysis={"synthetic_plans": 2},
        economics={"life_years": 4},
        solver={"rounds": 1},
    )
    objectives = run(project).table("scenarios")["objective"]
    assert objectives.nunique() == 3
    assert run(project, out=tmp_path / "again").table("scenarios")["objective"].equals(objectives)
