"""Projects that could give a wrong number quietly: each gets the right one, a warning or a refusal."""

from itertools import product

import numpy as np
import pytest

from declared_basins import GWH, declared, site
from headpond import InputError
from helpers import CONFIG, ROOT, run, survey, valley_project

EXAMPLE_DEM = ROOT / "data_raw" / "cumberland" / "dem"


def warned(outputs, text):
    return any(text in warning for warning in outputs.summary["warnings"])


@pytest.mark.parametrize("years", [None, [3], [2, 4]])
def test_a_rare_flood_counts_by_its_return_period(tmp_path, years):
    hydrology = {"horizon": "life", "floods": [{"return_years": 100, "peak_m3s": 600, "years": years}]}
    region = {"town": {"at": "a", "damage_per_m3": 8, "safe_m3s": 200}}
    economics = {"life_years": 5, "energy_price_per_mwh": None}
    outputs = run(
        declared(tmp_path, {"a": site()}, hydrology=hydrology, uses={"flood_regions": region}, economics=economics)
    )
    expected = 8 * 2 * (100 + 300) * 12 * 0.0036 / 100
    assert outputs.table("floods")["damage_without_dams"][0] == pytest.approx(expected)
    # Unweighted, the damage would pay for the dam many times over.
    assert not outputs.table("plan")["built"][0]
    assert (outputs.summary["objective"], outputs.summary["upper_bound"]) == pytest.approx((-expected,) * 2, rel=0.003)
    assert warned(outputs, "stands alone") == (years is None)


def test_water_drawn_from_a_given_start_is_reported(tmp_path):
    dam = site(existing=True, full_storage_mcm=100, start_storage_mcm=100, installed_mw=50)
    project = declared(tmp_path, {"a": dam})
    assert warned(run(project), "It draws 90 mcm, or 90 a year")
    with pytest.raises(InputError, match="start_storage_mcm is below the 10 mcm"):
        run(project, sites__a__start_storage_mcm=2)


def test_a_new_plant_at_an_existing_dam_is_in_the_answer(tmp_path):
    outputs = run(declared(tmp_path, {"a": site(existing=True, full_storage_mcm=100)}))
    assert outputs.summary["answer"] == "Add power or irrigation works at a."


@pytest.mark.parametrize(
    ("dam", "message"),
    [
        ({"existing": True}, "it exists, but its size is not given"),
        ({"existing": True, "full_level_m": 15}, "15 is not above the river bed, at 100"),
        ({"bed_m": 0}, "an axis takes it from the DEM"),
    ],
)
def test_a_size_is_never_guessed(tmp_path, dam, message):
    with pytest.raises(InputError, match=message):
        run(valley_project(tmp_path, site_defaults={"max_height_m": 20}, sites={"dam": dam}))


def test_declared_water_above_a_measured_catchment_is_reported(tmp_path):
    project = valley_project(tmp_path, nodes={"side": {"downstream": "dam", "local_km2": 0.5}})
    assert warned(run(project, "inflows"), "counted twice")
    assert not warned(run(project, "inflows", sites={"dam": {"local_km2": 1}}), "counted twice")


def test_a_sweep_point_with_no_usable_site_is_a_row(tmp_path):
    analysis = {"site_worth": False, "sweep": {"site_defaults.max_height_m": [3]}}
    row = run(valley_project(tmp_path, analysis=analysis)).table("scenarios").iloc[1]
    assert (row["objective"], row["capital"]) == (0, 0)


def test_extending_never_shrinks_a_reservoir(tmp_path, example):
    drawn = example.table("sites", "site_id")["max_storage_mcm"]
    longer = run(CONFIG / "example.yaml", "tables", tmp_path, axes__extend=True).table("sites", "site_id")
    assert (longer["max_storage_mcm"] >= 0.99 * drawn).all()


def test_an_axis_that_crosses_its_river_twice_is_refused(tmp_path):
    (axes := tmp_path / "a.csv").write_text(
        "name,x1,y1,x2,y2\ntwice,739680,4013368,741686,4013286\nonce,739680,4013368,740400,4013338\n"
    )
    outputs = survey(tmp_path, EXAMPLE_DEM, axes, axes__crs="EPSG:32616")
    assert outputs.site("twice")["status"] == "two_rivers"
    assert "its own river again" in outputs.site("twice")["message"]
    assert outputs.site("once")["status"] == "ok"


@pytest.mark.slow
def test_firm_energy_gets_as_many_dams_as_it_needs(tmp_path):
    sites = {name: site(full_storage_mcm=120) for name in "ab"}
    uses = {
        "firm_energy": {"firm": {"power_mw": 2.9, "priority": 1}},
        "demands": {"city": {"at": "brook", "flow_m3s": 5, "priority": 2}},
    }
    nodes, economics = {"brook": {"inflow_m3s": 1}}, {"energy_price_per_mwh": 20}
    outputs = run(declared(tmp_path, sites, nodes=nodes, uses=uses, economics=economics))
    assert outputs.table("requirements", "name")["deficit"]["firm"] < 0.001
    assert outputs.table("plan")["built"].all()


@pytest.mark.slow
@pytest.mark.parametrize(
    "use",
    [
        {"flood_regions": {"town": {"at": "n", "damage_per_m3": 0.1, "safe_m3s": 6, "during": "always"}}},
        {"flow_limits": {"banks": {"at": "n", "max_m3s": 6}}},
    ],
)
def test_a_wetland_cannot_swallow_unwanted_water(tmp_path, use):
    wetland = {"wetlands": {"marsh": {"at": "w", "outflow_m3s": [0, 0.9, 0], "overflow_m3s": 50}}}
    sections = {"nodes": {"w": {"downstream": "n"}, "n": {}}, "economics": {"energy_price_per_mwh": None}}
    through = run(declared(tmp_path / "w", {"a": site(downstream="w")}, uses=wetland | use, **sections))
    # The same problem without it: a limit 1/0.9 as high, and damage 0.9 as dear.
    same = {"town": {"safe_m3s": 6 / 0.9, "damage_per_m3": 0.09}, "banks": {"max_m3s": 6 / 0.9}}
    use = {group: {name: options | same[name] for name, options in uses.items()} for group, uses in use.items()}
    direct = run(declared(tmp_path / "d", {"a": site(downstream="w")}, uses=use, **sections))
    assert through.summary["objective"] == pytest.approx(direct.summary["objective"], rel=1e-3)


def test_a_wetland_that_dries_up_is_no_conflict(tmp_path):
    sites = {"a": {"run_of_river_head_m": 40, "local_km2": 200, "downstream": "n"}}
    uses = {"wetlands": {"w": {"at": "a", "outflow_m3s": [0.01, 0.5, -0.3], "overflow_m3s": 20}}}
    sections = {
        "nodes": {"n": {"local_km2": 20}},
        "hydrology": {"horizon": "life", "synthetic": {"seed": 1016}},
        "economics": {"life_years": 9, "energy_price_per_mwh": 900},
    }
    wet, plain = (run(declared(tmp_path / str(len(u)), sites, uses=u, **sections)).summary for u in (uses, {}))
    assert wet["objective"] == pytest.approx(plain["objective"], rel=1e-3)


def test_a_high_head_keeps_its_reservoir(tmp_path):
    outputs = run(declared(tmp_path, {"a": site(head_m=[0.2, 320], existing=True, installed_mw=20)}))
    assert outputs.table("plan")["storage_mcm"][0] == pytest.approx(120)


def test_a_crop_that_the_river_waters_anyway_does_not_pay_for_a_dam(tmp_path):
    sites = {"a": site(dam_cost={"fixed": 200, "factor": 0.3}, must_build=True)}
    crop = {"rice": {"at": "a", "max_ha": 1000, "demand_mm": 50, "yield_kg_ha": 10000, "price_per_kg": 1}}
    farmed, bare = (run(declared(tmp_path / str(len(u)), sites, uses=u)).summary for u in ({"crops": crop}, {}))
    assert farmed["benefit_cost_ratio"] == pytest.approx(bare["benefit_cost_ratio"], rel=0.01)


PLANT = {"run_of_river_head_m": 50, "existing": True, "installed_mw": 9}


def test_water_has_a_value_when_a_priority_falls_short(tmp_path):
    uses = {"demands": {"city": {"at": "a", "flow_m3s": 5, "priority": 1}}}
    values = run(declared(tmp_path, {"a": PLANT | {"local_km2": 400}}, uses=uses)).table("water_values", "use")
    assert values.loc["river", "value_per_m3"].iloc[0] == pytest.approx(0.25 * 50 * GWH, rel=1e-3)


def test_firm_energy_runs_a_plant_at_a_loss_only_as_far_as_it_must(tmp_path):
    economics = {"energy_price_per_mwh": [10] * 6 + [100] * 6, "om_per_mwh": 40}
    uses = {"firm_energy": {"firm": {"power_mw": 1}}}
    outputs = run(declared(tmp_path, {"a": PLANT | {"inflow_m3s": 8}}, uses=uses, economics=economics))
    full_mw = 8 * 3.6 * 50 * GWH
    assert outputs.summary["objective"] == pytest.approx(6 * 730 * (60 * full_mw - 30 * 1) / 1e6, rel=1e-4)


@pytest.mark.slow
def test_a_budget_shared_by_many_rivers_is_spent_nearly_as_well_as_by_brute_force(tmp_path):
    costs, flows = np.arange(3.0, 17), 4 + np.random.default_rng(1).uniform(0, 6, 14)
    sites = {
        f"s{n}": {
            "run_of_river_head_m": 50,
            "inflow_m3s": flow,
            "installed_mw": 5,
            "dam_cost": {"fixed": cost, "factor": 0},
        }
        for n, (cost, flow) in enumerate(zip(costs.tolist(), flows.tolist(), strict=True))
    }
    summary = run(declared(tmp_path, sites, limits={"capital_budget": 90}), "plan").summary
    capital = costs + 5
    gains = flows * 8760 * 0.0036 * 50 * GWH * 0.25 - capital * 0.06 / (1 - 1.06**-50)
    choices = np.array(list(product((0, 1), repeat=14)))
    best = (choices @ gains)[choices @ capital <= 90].max()
    assert sum(row["capital"] for row in summary["plan"]) <= 90.001
    assert 0.9 * best <= summary["objective"] <= best * (1 + 1e-6) <= summary["upper_bound"] * (1 + 2e-6)
