"""Plans on real records, against a second simulation, a second search and independent figures."""

import pytest

from helpers import run, write_project
from logan_schemes import SCHEMES, best_by_second_search, design, followed, logan_m3s, simulated
from stochastic_programme import Programme


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_scheme_on_the_logan_meets_its_target_and_is_near_the_best(tmp_path, reference_data, scheme):
    flow_m3s = logan_m3s(reference_data)
    outputs = design(tmp_path, scheme, flow_m3s)
    output, reliability = followed(outputs, scheme, flow_m3s)
    assert simulated(outputs, scheme) == pytest.approx(output, rel=0.01)
    assert scheme == "power" or reliability >= {"irrigation": 0.8, "supply": 0.95}[scheme]
    assert outputs.summary["operated"]["net_benefit"] >= 0.995 * best_by_second_search(outputs, 3) > 0
    if scheme == "power":
        assert output >= 0.98 * Programme(outputs.table("rules"), flow_m3s).yearly_gwh(flow_m3s)


def test_the_logans_storage_and_yield(tmp_path, reference_data):
    table = design(tmp_path, "supply", logan_m3s(reference_data)).table("storage_yield", "share_of_mean_flow")
    assert list(table.loc[[0.5, 0.7], "active_storage_mcm"]) == pytest.approx([28.8, 141], rel=0.005)


@pytest.mark.parametrize(("least_m3s", "gwh"), [(None, 42.98), (4, 41.19)])
def test_a_plant_on_a_daily_record(tmp_path, reference_data, least_m3s, gwh):
    plant = {
        "existing": True,
        "run_of_river_head_m": 50,
        "max_turbine_m3s": 20,
        "min_turbine_m3s": least_m3s,
        "efficiency": 0.85,
        "installed_mw": 10,
        "min_flow_rule": "none",
    }
    plant["inflow_m3s"] = {"file": str(reference_data / "series" / "usgs_03335000_daily.txt")}
    project = write_project(
        tmp_path, format_version=2, hydrology={}, sites={"Plant": plant}, economics={"energy_price_per_mwh": 100}
    )
    summary = run(project, "appraisal").summary
    assert summary["energy_gwh"] == pytest.approx(gwh, rel=0.005)
    assert summary["objective"] / 0.1 == pytest.approx(61.5, rel=0.01)
