"""Studies that compare two solves, on rivers whose answers can be worked out by hand."""

import pytest

from helpers import run, write_project

PLAIN = {
    "hydrology": {"month_hours": 730},
    "costs": {"owner_share": 0},
    "economics": {"discount_rate": 0, "life_years": 50, "om_share": 0, "energy_price_per_mwh": 100},
}
DAM = {
    **{
        "inflow_m3s": [10] * 6 + [0] * 6,
        "head_m": [0.1, 10],
        "area_km2": [0],
        "max_storage_mcm": 100,
        "max_power_mw": 0,
    },
    **{"dead_storage_share": 0, "min_flow_rule": "none", "dam_cost": {"fixed": 10, "factor": 1}},
}
# It takes 60 mcm in the dry half of the year, and earns 10 million.
RICE = {"at": "Dam", "max_ha": 10000, "price_per_kg": 0.2, "yield_kg_ha": 5000, "demand_mm": [0] * 6 + [100] * 6}


def study(tmp_path, **sections):
    return run(write_project(tmp_path, **PLAIN, **sections))


def test_a_dam_alone_is_worth_the_farm_that_it_makes_possible(tmp_path):
    outputs = study(tmp_path, sites={"Dam": DAM}, uses={"crops": {"Rice": RICE | {"capital_per_ha": 1}}})
    assert outputs.table("ranking").loc[0, "worth_alone"] == pytest.approx(10 - 70 / 50, rel=1e-3)


def test_a_demand_that_pays_its_way_forgoes_nothing(tmp_path):
    plant = {"existing": True, "installed_mw": 50, "run_of_river_head_m": 100, "min_flow_rule": "none"}
    nodes, town = (
        {"Intake": {"downstream": "Plant", "inflow_m3s": 10}},
        {"at": "Intake", "flow_m3s": 2, "price_per_m3": 0.25},
    )
    outputs = study(tmp_path, sites={"Plant": plant}, nodes=nodes, uses={"demands": {"Town": town}})
    assert outputs.table("requirements").loc[0, "forgone_benefit"] == pytest.approx(0, abs=1e-6)


def test_a_stressed_crops_water_is_worth_its_last_cubic_metre(tmp_path):
    maize = RICE | {"at": "River", "stress": 0.3, "demand_mm": [0] * 4 + [100] * 4 + [0] * 4}
    outputs = study(
        tmp_path, nodes={"River": {"inflow_m3s": [10] * 6 + [1] + [10] * 5}}, uses={"crops": {"Maize": maize}}
    )
    july = outputs.table("water_values").query("month == 7").set_index("use")["value_per_m3"]
    assert (july["Maize"], july["river"]) == pytest.approx((0.3 * 10 * 0.2628**0.3 / 2.628,) * 2, rel=5e-3)


@pytest.mark.parametrize("crop", ["Rice", "Dam"])
def test_a_farm_is_paid_for_from_the_periods_budgets_whatever_its_name(tmp_path, crop):
    analysis = {"sequencing": {"budgets": [70.01, 0, 60.01], "period_years": 10}, "site_worth": False}
    outputs = study(
        tmp_path, sites={"Dam": DAM}, uses={"crops": {crop: RICE | {"capital_per_ha": 6000}}}, analysis=analysis
    )
    works = outputs.table("sequence", "kind")
    assert dict(works["capital"]) == pytest.approx({"dam": 70, "farm": 60}, rel=1e-4)
    assert works["period"].max() == 3 and works.loc[works["period"] < 3, "capital"].sum() <= 70.01
    assert outputs.table("plan").loc[0, "capital"] == pytest.approx(70, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("priority", ["hard", 1])
def test_a_dam_that_a_town_needs_is_built_first_and_its_loss_is_the_deficit(tmp_path, priority):
    uses = {"demands": {"Town": {"at": "Dam", "flow_m3s": 2, "priority": priority}}}
    analysis = {"sequencing": {"budgets": [1000, 0, 0, 0], "period_years": 10}}
    outputs = study(tmp_path, sites={"Dam": DAM}, uses=uses, analysis=analysis)
    assert outputs.table("sequence").loc[0, "start_year"] == 0
    assert tuple(outputs.table("ranking").loc[0, ["loss_without", "deficit_without"]]) == (
        float("inf"),
        "Town by 50.0%",
    )


def test_the_loss_without_a_dam_owes_nothing_to_another_river(tmp_path):
    tiny = {"inflow_m3s": 0.1, "run_of_river_head_m": 100, "plant_cost": {"factor": 1}, "efficiency": 1}
    outputs = study(tmp_path, sites={"Dam": DAM, "Tiny": tiny}, uses={"crops": {"Rice": RICE}})
    assert outputs.table("ranking", "site_id").loc["Tiny", "loss_without"] == pytest.approx(
        0.0981 * (0.876 - 0.02), rel=1e-3
    )


@pytest.mark.slow
@pytest.mark.parametrize("budget", [None, 200])
def test_every_site_of_a_long_cascade_has_its_worth(tmp_path, budget):
    """With a budget for 20, the best plant that is left out takes a barred one's place."""
    plant = {"run_of_river_head_m": 10, "plant_cost": {"factor": 0}, "dam_cost": {"fixed": 10, "factor": 0}}
    plant |= {"inflow_m3s": 5, "efficiency": 1, "min_flow_rule": "none"}
    sites = {f"p{n}": plant | {"downstream": f"p{n + 1}" if n < 22 else None} for n in range(1, 23)}
    ranking = study(tmp_path, sites=sites, limits={"capital_budget": budget}).table("ranking", "site_id")
    worth = {f"p{n}": 5 * n * 0.0981 * 0.876 - 10 / 50 for n in range(1, 23)}
    assert dict(ranking["worth_alone"]) == pytest.approx(worth, rel=1e-3)
    losses = {name: gain - worth["p2"] for name, gain in list(worth.items())[2:]} if budget else worth
    assert dict(ranking["loss_without"].dropna()) == pytest.approx(losses, abs=2e-3)


def test_barring_a_dam_that_must_be_built_may_be_a_gain(tmp_path):
    dam = {"must_build": True, "inflow_m3s": 0, "run_of_river_head_m": 10, "dam_cost": {"fixed": 100, "factor": 0}}
    assert study(tmp_path, sites={"Dam": dam}).table("ranking")["loss_without"].item() == pytest.approx(-2)


def test_a_new_plant_at_an_existing_dam_waits_for_its_money(tmp_path):
    plant = {"inflow_m3s": 10, "run_of_river_head_m": 100, "efficiency": 1, "plant_cost": {"factor": 1}}
    sites = {"Old": plant | {"existing": True, "inflow_m3s": 5}, "New": plant}
    sequence = study(tmp_path, sites=sites, analysis={"sequencing": {"budgets": [10, 0, 5]}}).table(
        "sequence", "site_id"
    )
    assert dict(sequence["period"]) == {"New": 1, "Old": 3}


@pytest.mark.slow
def test_among_many_works_two_that_pay_only_together_are_not_put_off(tmp_path):
    small = {
        "inflow_m3s": 0.1,
        "run_of_river_head_m": 100,
        "dam_cost": {"fixed": 1, "factor": 0},
        "plant_cost": {"factor": 1},
    }
    store = {"inflow_m3s": [60] + [0] * 11, "head_m": [100], "area_km2": [0], "max_storage_mcm": 200, "max_power_mw": 0}
    store |= {"dam_cost": {"fixed": 10, "factor": 0.3}, "downstream": "Plant", "min_flow_rule": "none"}
    plant = small | {"inflow_m3s": 0, "max_turbine_m3s": 5, "dam_cost": {"fixed": 100, "factor": 0}, "efficiency": 1}
    sites = {"Store": store, "Plant": plant} | {f"R{n}": small for n in range(4)}
    analysis = {"site_worth": False, "sequencing": {"budgets": [500, 0, 0]}}
    assert list(study(tmp_path, sites=sites, analysis=analysis).table("sequence")["period"]) == [1] * 6
