"""A plan run by the standard operating rule."""

import numpy as np
import pytest

from declared_basins import declared, site
from headpond.basin.operation.replay import operate
from headpond.basin.problem import Schedule, Works
from headpond.hydrology.yields import performance
from helpers import run, stage_result

INFLOWS = np.array([1, 3, 3, 5, 8, 6, 7, 2, 1.0])


def standard_rule(tmp_path, inflows, capacity, target):
    """The releases of the product's own simulator, starting full, on 24 steps of which these are the first."""
    project = declared(
        tmp_path, {"a": site(dead_storage_share=0)}, hydrology={"horizon": "life"}, economics={"life_years": 2}
    )
    basin = stage_result(project, run(project, "plan").folder, "basin").basin
    factors = np.resize(inflows, (1, 24)) / basin.local_mcm["a"]
    schedule = Schedule({"a": Works(capacity)}, {}, {"a": float(capacity)}, {"a": np.full(24, target)}, {})
    return operate(basin, schedule, factors).reservoirs["a"].release_mcm[0, : len(inflows)]


def test_the_standard_rule_and_its_measures(tmp_path):
    np.testing.assert_allclose(standard_rule(tmp_path, np.full(5, 5), 35, 15), [15, 15, 15, 10, 5])
    measured = performance(standard_rule(tmp_path, np.tile(INFLOWS, 2), 3, 3.5), 3.5)
    assert tuple(vars(measured).values()) == pytest.approx((2 / 3, 19 / 21, 0.5, 8 / 21))


def test_operators_lose_nothing_without_variation_and_something_with_it(tmp_path):
    project = declared(tmp_path, {"a": site()}, solver={"rounds": 1})
    steady = run(project, analysis__reliability={"variation": 0, "series": 2, "years": 3}).summary["reliability"]
    assert (steady["benefit_lost"], steady["firm_energy_gwh"]) == pytest.approx(
        (0, steady["planned_energy_gwh"]), abs=1e-3
    )
    outputs = run(project, analysis__reliability={"variation": 0.5})
    varied = outputs.summary["reliability"]
    assert varied["firm_energy_gwh"] < varied["mean_energy_gwh"] < varied["planned_energy_gwh"]
    assert varied["benefit_lost"] == pytest.approx(0.25 * (varied["planned_energy_gwh"] - varied["mean_energy_gwh"]))
    assert outputs.table("storage_yield")["active_storage_mcm"].is_monotonic_increasing
