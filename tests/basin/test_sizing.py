"""Works sized for dry years."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from declared_basins import record, site
from headpond.hydrology.yields import storage_for_yield
from helpers import LOOSE_BOUND, run, write_project

MONTH_MCM = 2.628  # Of 1 m³/s.
STORE = {"head_m": [10], "area_km2": [0], "max_storage_mcm": 500, "dam_cost": {"fixed": 5, "factor": 0.2}}
PLAIN = {
    "format_version": 2,
    "hydrology": {"month_hours": 730},
    "site_defaults": {"min_flow_rule": "none", "dead_storage_share": 0},
    "costs": {"owner_share": 0, "plant": {"factor": 1}},
    "analysis": {"site_worth": False, "requirement_costs": False},
}


def droughts():
    """Twenty years of 10 m³/s, but for three summers of 1, 2 and 3."""
    flow = np.full((20, 12), 10.0)
    flow[[4, 10, 16], 4:8] = [[1], [2], [3]]
    return flow.ravel()


@pytest.mark.parametrize(("reliability", "worst_m3s"), [(1, 1), (None, 2), (0.9, 3), (0.85, 6)])
def test_a_town_gets_the_least_dam_that_meets_its_target(tmp_path, reliability, worst_m3s):
    """The mean year needs no dam at all."""
    town = {"at": "Dam", "flow_m3s": 6} | ({"reliability": reliability} if reliability else {})
    sites = {"Dam": STORE | {"inflow_m3s": record(tmp_path, droughts())}}
    outputs = run(write_project(tmp_path, sites=sites, uses={"demands": {"Town": town}}, **PLAIN))
    assert outputs.table("plan")["storage_mcm"].item() == pytest.approx(4 * (6 - worst_m3s) * MONTH_MCM, rel=0.005)
    assert outputs.table("reliability")["annual_reliability"].item() == pytest.approx(reliability or 0.95)
    assert not outputs.notices("requirement_unmet")


def small_dam_in_the_way(folder):
    """The cheap upper dam is enough for the mean year. But it caps the lower, which alone can carry a dry summer."""
    flow = np.full((20, 12), 10.0)
    flow[:, 4:8] = 3
    flow[::3, 4:8] = 0
    upper = {"bed_m": 105, "downstream": "Lower", "max_storage_mcm": 12, "dam_cost": {"factor": 0.01}}
    lower = {"bed_m": 100, "head_m": [1, 0], "max_storage_mcm": 60, "max_irrigation_ha": 4000}
    sites = {"Upper": STORE | upper | {"inflow_m3s": record(folder, flow.ravel())}, "Lower": STORE | lower}
    uses = {"irrigation": {"demand_mm": [0] * 4 + [200] * 4 + [0] * 4, "benefit_per_ha": 3000}}
    return run(write_project(folder, sites=sites, uses=uses, **PLAIN | {"analysis": {}}))


def test_a_dam_gives_way_to_a_higher_one_that_dry_years_need(tmp_path):
    outputs = small_dam_in_the_way(tmp_path)
    [built] = outputs.table("plan").query("built").itertuples()
    assert built.site_id == "Lower"
    assert (built.storage_mcm, built.irrigation_ha) == pytest.approx((32, 4000), rel=0.01)
    assert not outputs.notices("better_without")


def test_the_cheaper_of_two_dams_serves_the_town_and_the_other_would_take_its_place(tmp_path):
    dear = STORE | {
        "inflow_m3s": record(tmp_path, droughts()),
        "downstream": "Cheap",
        "dam_cost": {"fixed": 5, "factor": 0.5},
    }
    sites, uses = {"Dear": dear, "Cheap": STORE}, {"demands": {"Town": {"at": "Cheap", "flow_m3s": 6}}}
    sections = PLAIN | {"analysis": {}, "economics": {"discount_rate": 0, "om_share": 0}}
    ranking = run(write_project(tmp_path, sites=sites, uses=uses, **sections)).table("ranking", "site_id")
    assert dict(ranking["built"]) == {"Cheap": True, "Dear": False}
    assert ranking.loc["Cheap", "loss_without"] == pytest.approx(0.3 * 16 * MONTH_MCM / 50, rel=0.02)


def test_a_target_that_cannot_be_met_is_reported_with_what_can(tmp_path):
    sites = {"Dam": STORE | {"inflow_m3s": record(tmp_path, droughts()), "max_storage_mcm": 8 * MONTH_MCM}}
    hydrology = {"hydrology": {"month_hours": 730, "horizon": "record"}}
    outputs = run(
        write_project(
            tmp_path, sites=sites, uses={"demands": {"Town": {"at": "Dam", "flow_m3s": 6}}}, **PLAIN | hydrology
        )
    )
    assert outputs.table("reliability")["share_at_target"].item() == pytest.approx(4 / 6, abs=1e-3)
    assert "short in 3 of 20 years" in outputs.notices("requirement_unmet")[0]["text"]


def test_a_budget_goes_to_the_towns_dam_before_a_plant_that_pays(tmp_path):
    plant = {"inflow_m3s": 10, "run_of_river_head_m": 100, "plant_cost": {"factor": 2}}
    sites = {"Dam": STORE | {"inflow_m3s": record(tmp_path, droughts())}, "Plant": plant}
    sections = {"limits": {"capital_budget": 20}, "economics": {"energy_price_per_mwh": 100}}
    plan = run(
        write_project(
            tmp_path, sites=sites, uses={"demands": {"Town": {"at": "Dam", "flow_m3s": 6}}}, **PLAIN | sections
        )
    ).table("plan", "site_id")
    assert plan.loc["Dam", "storage_mcm"] == pytest.approx(16 * MONTH_MCM, rel=0.01)
    assert 19.8 < plan["capital"].sum() < 20.001


def test_synthetic_years_stand_in_for_a_record_and_format_1_keeps_its_plan(tmp_path):
    flow = [20] * 6 + [2] * 6
    sections = PLAIN | {
        "sites": {"Dam": STORE | {"inflow_m3s": flow}},
        "uses": {"demands": {"Town": {"at": "Dam", "flow_m3s": 6}}},
    }
    old, new = (run(write_project(tmp_path / str(n), **sections | {"format_version": n})) for n in (1, 2))
    mean_year_mcm = storage_for_yield(np.array(flow) * MONTH_MCM, 6 * MONTH_MCM)
    assert old.table("plan")["storage_mcm"].item() == pytest.approx(mean_year_mcm, rel=1e-3)
    assert old.notices("short_in_dry_years") and old.notices("old_format")
    assert new.table("plan")["storage_mcm"].item() > 1.1 * mean_year_mcm
    assert new.table("reliability")["annual_reliability"].item() == pytest.approx(0.95)
    assert "an assumed monthly variation of 0.4" in new.notices("synthetic_flows")[0]["text"]
    assert new.summary["objective"] == old.summary["objective"] > new.summary["operated"]["net_benefit"]


def mixed_basin(folder, seed, order=1, **others):
    random = np.random.default_rng(seed)
    flows = [4 * (1.2 + np.sin(np.arange(240) * np.pi / 6)) * random.lognormal(0, 0.3, 20).repeat(12) for _ in range(2)]
    sites = {
        "left": site(inflow_m3s=record(folder, flows[0], "left.csv"), downstream="main", max_irrigation_ha=3000),
        "right": site(inflow_m3s=record(folder, flows[1], "right.csv"), downstream="main"),
        "main": site(inflow_m3s=1),
    }
    demands = {
        "Town": {"at": "main", "flow_m3s": 4},
        "Golf": {"at": "main", "flow_m3s": 1, "price_per_m3": 0.02, "priority": "none"},
    }
    uses = {
        "irrigation": {"demand_mm": [0] * 5 + [120] * 4 + [0] * 3, "benefit_per_ha": 1500},
        "demands": dict(list(demands.items())[::order]),
    }
    sections = PLAIN | {
        "sites": dict(list((sites | others).items())[::order]),
        "uses": uses,
        "economics": {"energy_price_per_mwh": 150},
        "solver": LOOSE_BOUND,
    }
    return run(write_project(folder, **sections), "plan")


@pytest.mark.slow
@settings(max_examples=2)
@given(st.integers(0, 1000))
def test_the_order_of_the_file_and_an_unrelated_river_change_nothing(tmp_path_factory, seed):
    folder = tmp_path_factory.mktemp("same")
    plain, turned = mixed_basin(folder / "plain", seed), mixed_basin(folder / "turned", seed, -1)
    elsewhere = site(inflow_m3s=record(folder / "other", np.tile([30, 5, 1.0], 40), "far.csv", "1995-01"))
    other = mixed_basin(folder / "other", seed, far=elsewhere)
    assert turned.summary["operated"] == plain.summary["operated"]
    for outputs in (turned, other):
        for table, keys in (("rules", ["site_id", "month"]), ("plan", "site_id"), ("reliability", ["name", "use"])):
            wanted = plain.table(table, keys)
            pd.testing.assert_frame_equal(
                outputs.table(table, keys).loc[wanted.index], wanted, rtol=1e-6, check_dtype=False
            )


@pytest.mark.parametrize("given", [{}, {"existing": True, "full_storage_mcm": 100}])
def test_a_greatest_flow_is_kept_by_a_steady_release(tmp_path, given):
    sites = {"Dam": STORE | given | {"inflow_m3s": record(tmp_path, np.tile([20] * 6 + [2] * 6, 20))}}
    outputs = run(
        write_project(tmp_path, sites=sites, uses={"flow_limits": {"Cap": {"at": "Dam", "max_m3s": 14}}}, **PLAIN)
    )
    assert outputs.table("reliability")["annual_reliability"].item() == 1
    assert outputs.table("plan")["storage_mcm"].item() == pytest.approx(100 if given else 36 * MONTH_MCM, rel=0.01)


def test_land_that_shares_a_dam_with_a_town_gets_the_storage_that_it_pays_for(tmp_path):
    dam = STORE | {"inflow_m3s": record(tmp_path, droughts()), "max_irrigation_ha": 4000}
    irrigation = {"demand_mm": [0] * 4 + [200] * 4 + [0] * 4, "benefit_per_ha": 3000}
    uses = {"demands": {"Town": {"at": "Dam", "flow_m3s": 6}}, "irrigation": irrigation}
    outputs = run(write_project(tmp_path, sites={"Dam": dam}, uses=uses, **PLAIN))
    assert outputs.table("plan")["irrigation_ha"].item() == pytest.approx(4000, rel=0.01)
    assert not outputs.notices("requirement_unmet")


def test_a_towns_dam_is_built_first_though_the_mean_year_does_not_need_it(tmp_path):
    plant = {"inflow_m3s": 10, "run_of_river_head_m": 100}
    sections = {
        "analysis": {"site_worth": False, "sequencing": {"budgets": [20, 20]}},
        "economics": {"energy_price_per_mwh": 100},
    }
    sites = {"Dam": STORE | {"inflow_m3s": record(tmp_path, droughts()), "max_power_mw": 0}, "Plant": plant}
    project = write_project(
        tmp_path, sites=sites, uses={"demands": {"Town": {"at": "Dam", "flow_m3s": 6}}}, **PLAIN | sections
    )
    assert dict(run(project).table("sequence", "site_id")["period"]) == {"Dam": 1, "Plant": 2}


def test_a_short_second_record_is_said_to_cut_the_first(tmp_path):
    nodes = {"Brook": {"inflow_m3s": record(tmp_path, [1] * 60, "brook.csv", "2016-01"), "downstream": "River"}}
    nodes["River"] = {"inflow_m3s": record(tmp_path, droughts())}
    notices = run(write_project(tmp_path, nodes=nodes, **PLAIN)).notices("short_record")
    assert any("15 years of the longest record are not used" in notice["text"] for notice in notices)


def test_a_plant_between_a_least_and_a_greatest_flow_gets_no_more_storage_than_they_need(tmp_path):
    sites = {"Dam": STORE | {"head_m": [100], "inflow_m3s": record(tmp_path, np.tile([20] * 6 + [2] * 6, 20))}}
    uses = {"flow_limits": {"Cap": {"at": "Dam", "max_m3s": 14}, "Fish": {"at": "Dam", "min_m3s": 5}}}
    economics = {"discount_rate": 0, "om_share": 0, "energy_price_per_mwh": 50}
    outputs = run(write_project(tmp_path, sites=sites, uses=uses, economics=economics, **PLAIN))
    assert outputs.table("plan")["storage_mcm"].item() == pytest.approx(36 * MONTH_MCM, rel=0.01)


def test_plants_that_share_a_firm_energy_are_sized_to_save_storage(tmp_path):
    """With 5 MW at each of two equal falls, 10 MW takes 6 m³/s. The second worst summer brings 2 for four months."""
    dam = STORE | {"head_m": [100], "inflow_m3s": record(tmp_path, droughts()), "downstream": "Falls"}
    falls = {"run_of_river_head_m": 100, "min_flow_rule": "none", "efficiency": 0.85}
    dam["efficiency"] = 0.85
    sites, uses = {"Dam": dam, "Falls": falls}, {"firm_energy": {"Grid": {"power_mw": 10}}}
    plan = run(write_project(tmp_path, sites=sites, uses=uses, **PLAIN)).table("plan")
    assert plan["storage_mcm"].sum() == pytest.approx(4 * (10 / (0.85 * 0.00981 * 200) - 2) * MONTH_MCM, rel=0.02)
    assert list(plan["power_mw"]) == pytest.approx([5, 5], rel=0.02)


@pytest.mark.parametrize("own_mw", [0, 0.05])
def test_a_reservoir_is_drawn_down_for_the_plant_below_it(tmp_path, own_mw):
    """Storing 6 m³/s through the wet half gives the plant its 8 all year, where the river gives 8 and then 2."""
    dam = STORE | {"inflow_m3s": record(tmp_path, np.tile([14] * 6 + [2] * 6, 20)), "downstream": "Falls"}
    falls = {"existing": True, "run_of_river_head_m": 100, "installed_mw": 8 * 0.981, "efficiency": 1}
    sites = {"Dam": dam | {"max_power_mw": own_mw}, "Falls": falls}
    outputs = run(write_project(tmp_path, sites=sites, economics={"energy_price_per_mwh": 200}, **PLAIN))
    assert outputs.table("plan")["storage_mcm"][0] == pytest.approx(6 * 6 * MONTH_MCM, rel=0.03)
    assert outputs.table("added", "site_id")["energy_gwh"]["Falls"] == pytest.approx(3 * 0.981 * 8.76, rel=0.03)
