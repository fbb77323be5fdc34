"""A plan's rules on many synthetic series."""

import pytest

from declared_basins import declared, site
from helpers import run, write_project


def test_operators_lose_next_to_nothing_without_variation_and_something_with_it(tmp_path):
    project, steady_years = (
        declared(tmp_path, {"a": site()}, solver={"rounds": 1}),
        {"hydrology__dry_years": {"variation": 0}},
    )
    steady = run(project, analysis__reliability={"variation": 0, "series": 2, "years": 3}, **steady_years).summary[
        "reliability"
    ]
    assert steady["firm_energy_gwh"] == pytest.approx(steady["planned_energy_gwh"], rel=0.002)
    outputs = run(project, analysis__reliability={"variation": 0.5})
    varied = outputs.summary["reliability"]
    assert varied["firm_energy_gwh"] < varied["mean_energy_gwh"] < varied["planned_energy_gwh"]
    assert varied["benefit_lost"] == pytest.approx(0.25 * (varied["planned_energy_gwh"] - varied["mean_energy_gwh"]))
    assert outputs.table("storage_yield")["active_storage_mcm"].is_monotonic_increasing


def test_an_operator_does_not_dump_a_towns_water(tmp_path):
    dam = {
        "existing": True,
        "inflow_m3s": [20] * 6 + [2] * 6,
        "head_m": [0.1, 10],
        "area_km2": [0],
        "max_storage_mcm": 200,
    }
    demands = {"Town": {"at": "Dam", "flow_m3s": 6, "price_per_m3": 0.1}}
    sections = {"hydrology": {}, "analysis": {"reliability": {"series": 100}, "requirement_costs": False}}
    outputs = run(
        write_project(tmp_path, sites={"Dam": dam | {"min_flow_rule": "none"}}, uses={"demands": demands}, **sections)
    )
    assert outputs.table("reliability", "name").loc["Town", "time_reliability"] > 0.9995
