"""The simulator on flows for which the answer can be worked by hand."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rule_book
from declared_basins import record
from hand_worked import MONTH_MCM, TANK, operate
from headpond.hydrology.yields import performance


def town(mcm, **options):
    return {"at": "Dam", "flow_m3s": mcm / MONTH_MCM} | options


def test_a_store_is_drawn_down_until_only_the_inflow_is_left(tmp_path):
    inflow = record(tmp_path, np.tile([5] * 5 + [60] * 7, 3) / MONTH_MCM)
    sites = {"Dam": TANK | {"max_storage_mcm": 35, "inflow_m3s": inflow}}
    months = operate(tmp_path, sites=sites, uses={"demands": {"Town": town(15)}}).table("simulation")
    assert list(months["spill_mcm"][:5]) == pytest.approx([15, 15, 15, 10, 5])


def test_the_measures_of_a_supply(tmp_path):
    inflow = record(tmp_path, np.tile([1, 3, 3, 5, 8, 6, 7, 2, 1], 4) / MONTH_MCM)
    sites = {"Dam": TANK | {"max_storage_mcm": 3, "inflow_m3s": inflow}}
    outputs = operate(tmp_path, sites=sites, uses={"demands": {"Town": town(3.5)}})
    # Each cycle after the first starts empty, and is short by 2.5, 0.5 and 0.5, after 1 at the last one's end.
    supplied = np.minimum(outputs.table("simulation")["spill_mcm"], 3.5)
    assert list(supplied[:9]) == pytest.approx([1, 3, 3, 3.5, 3.5, 3.5, 3.5, 3.5, 2.5])
    found = outputs.table("reliability", "name").loc["Town"]
    assert (found["time_reliability"], found["volume_reliability"]) == pytest.approx((5 / 9, 27 / 31.5))
    assert found["annual_reliability"] == 0
    assert found["share_at_target"] == pytest.approx(7 / 3 / 3.5, abs=1e-3)  # Of 2, 1 and 1, with the 3 in store.
    assert "could meet 66% of it" in outputs.notices("requirement_unmet")[0]["text"]
    from_full = np.r_[3.5, 3.5, 3, 3.5, 3.5, 3.5, 3.5, 3.5, 2.5, supplied[:9]]
    assert tuple(vars(performance(from_full, 3.5)).values())[:2] == pytest.approx((2 / 3, 19 / 21))


@pytest.mark.parametrize("order", [1, -1])
def test_an_obligation_is_served_before_a_demand_that_only_pays(tmp_path, order):
    demands = {
        "Golf": {"at": "Up", "flow_m3s": 5, "price_per_m3": 0.01, "priority": "none"},
        "Town": {"at": "Down", "flow_m3s": 4},
    }
    nodes = {"Up": {"inflow_m3s": record(tmp_path, np.tile([10, 6, 3], 12)), "downstream": "Down"}, "Down": {}}
    outputs = operate(tmp_path, nodes=nodes, uses={"demands": dict(list(demands.items())[::order])})
    deficits = outputs.table("requirements", "name")["deficit"] / (4 * MONTH_MCM)
    assert dict(deficits) == pytest.approx({"Golf": 0 + 3 + 5, "Town": 1})


def test_equal_rights_at_one_place_share_a_shortage(tmp_path):
    demands = {name: {"at": "River", "flow_m3s": m3s, "priority": 1} for name, m3s in (("A", 2), ("B", 6))}
    outputs = operate(tmp_path, nodes={"River": {"inflow_m3s": record(tmp_path, [4] * 36)}}, uses={"demands": demands})
    assert list(outputs.table("reliability")["volume_reliability"]) == pytest.approx([0.5, 0.5])


def test_a_reserve_keeps_water_for_a_senior_use(tmp_path):
    sites = {
        "Dam": TANK
        | {"max_storage_mcm": 60, "inflow_m3s": record(tmp_path, np.tile([40] * 6 + [0] * 6, 3) / MONTH_MCM)}
    }
    demands = {"Town": town(8, priority=1), "Mill": town(10, priority=2)}
    outputs = operate(tmp_path, sites=sites, uses={"demands": demands})
    deficits = outputs.table("requirements", "name")["deficit"]
    assert deficits["Town"] == 0
    assert deficits["Mill"] == pytest.approx(6 * 18 - 60, rel=0.05)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("place", ["Dam", "Below"])
def test_no_one_takes_a_minimum_flow(tmp_path, version, place):
    dam = TANK | {
        "max_storage_mcm": 50,
        "inflow_m3s": 10,
        "min_flow_rule": "share",
        "min_flow_share": 0.3,
        "downstream": "Below",
    }
    del dam["min_flow_rule"]
    demands = {"Town": {"at": place, "flow_m3s": 10, "price_per_m3": 0.1, "priority": "none"}}
    hydrology = {"dry_years": {"variation": 0, "size_works": version == 2}}
    outputs = operate(tmp_path, hydrology=hydrology, sites={"Dam": dam}, nodes={"Below": {}}, uses={"demands": demands})
    assert outputs.table("river", "place").loc["Below", "planned_m3s"] == pytest.approx(3)


def test_a_release_allows_for_what_a_wetland_takes_on_the_way(tmp_path):
    inflow = record(tmp_path, np.tile([30] * 6 + [0] * 6, 3))
    sites = {"Dam": TANK | {"max_storage_mcm": 200, "inflow_m3s": inflow, "downstream": "Swamp"}}
    uses = {
        "wetlands": {"Swamp": {"at": "Swamp", "outflow_m3s": [0, 0.8, -1], "overflow_m3s": 50}},
        "flow_limits": {"Fish": {"at": "Sea", "min_m3s": 3}},
    }
    outputs = operate(tmp_path, sites=sites, nodes={"Swamp": {"downstream": "Sea"}, "Sea": {}}, uses=uses)
    assert list(outputs.table("simulation")["spill_mcm"][6:12] / MONTH_MCM) == pytest.approx([5] * 6)


def test_firm_energy_counts_both_plants_of_a_cascade(tmp_path):
    plant = {"efficiency": 1, "installed_mw": 30}
    upper = TANK | plant | {"max_storage_mcm": 100, "inflow_m3s": record(tmp_path, np.tile([30] * 6 + [0] * 6, 3))}
    lower = plant | {"existing": True, "run_of_river_head_m": 200, "min_flow_rule": "none"}
    sites, uses = {"Dam": upper | {"downstream": "Falls"}, "Falls": lower}, {"firm_energy": {"Grid": {"power_mw": 15}}}
    outputs = operate(tmp_path, sites=sites, uses=uses)
    assert outputs.table("reliability", "name").loc["Grid", "annual_reliability"] == 1
    assert outputs.table("simulation").groupby(["year", "month"])["energy_gwh"].sum().min() >= 15 * 0.73 * (1 - 1e-6)
    needed_mcm = 6 * MONTH_MCM * 15 / (0.00981 * 300)
    assert outputs.table("rules").query("site_id == 'Dam' and month == 6")["guide_mcm"].item() >= needed_mcm * 0.999


def test_a_plant_without_storage_loses_the_peaks_of_its_days(tmp_path):
    days = record(tmp_path, np.tile([2.0, 18.0], 731)[:1461], freq="D")
    plant = {"existing": True, "run_of_river_head_m": 100, "efficiency": 1, "installed_mw": 9.81, "inflow_m3s": days}
    plant["min_flow_rule"] = "none"
    outputs = operate(tmp_path, sites={"Plant": plant}, economics={"energy_price_per_mwh": 100})
    assert outputs.summary["operated"]["energy_gwh"] == pytest.approx(0.981 * 6 * 8.76, rel=0.003)
    assert outputs.summary["energy_gwh"] == outputs.summary["operated"]["energy_gwh"]
    assert not outputs.notices("monthly_flows")


def test_first_filling_costs_its_water_and_its_years(tmp_path):
    """All of its storage is dead, so it earns nothing until ten years of inflow have filled it."""
    dam = {
        "must_build": True,
        "head_m": [100],
        "area_km2": [0],
        "full_storage_mcm": 120 * MONTH_MCM,
        "dead_storage_mcm": 120 * MONTH_MCM,
    }
    dam |= {"inflow_m3s": 1, "efficiency": 1, "installed_mw": 2, "min_flow_rule": "none"}
    dam |= {"dam_cost": {"factor": 0}, "plant_cost": {"factor": 0}}
    economics = {"energy_price_per_mwh": 100, "discount_rate": 0.05}
    outputs = operate(tmp_path, hydrology={"dry_years": {"variation": 0}}, sites={"Dam": dam}, economics=economics)
    operated, gwh, discounted = outputs.summary["operated"], 0.981 * 8.76, 1.05 ** -np.arange(1, 51)
    assert operated["energy_gwh"] == pytest.approx(0.8 * gwh)
    assert operated["net_benefit"] == pytest.approx(0.1 * gwh * discounted[10:].sum() / discounted.sum())
    assert outputs.summary["appraisal"]["yearly_benefit"] == pytest.approx(operated["net_benefit"])
    assert outputs.table("plan")["filling_years"].item() == pytest.approx(10, abs=0.1)
    assert outputs.notices("slow_to_fill") and outputs.notices("monthly_flows")


def test_sediment_takes_storage_and_no_reservoir_traps_more_than_it_holds(tmp_path):
    inflow = record(tmp_path, np.tile([10] * 6 + [0] * 6, 3))
    dam = TANK | {"max_storage_mcm": 20, "inflow_m3s": inflow, "local_km2": 500}
    demands = {"Town": town(10, priority="none", price_per_m3=1)}
    outputs = operate(tmp_path, sites={"Dam": dam}, uses={"demands": demands}, appraisal={"sediment_m3_km2": 2000})
    room_mcm, sold_mcm = 20.0, []
    for _ in range(50):
        ratio = room_mcm / (60 * MONTH_MCM)
        trapped_mcm = min(ratio / (0.012 + 1.02 * ratio), room_mcm)
        room_mcm, sold_mcm = room_mcm - trapped_mcm, [*sold_mcm, 60 + room_mcm - trapped_mcm / 2]
    assert outputs.summary["operated"]["net_benefit"] == pytest.approx(np.mean(sold_mcm), rel=1e-3)
    assert 50 * outputs.table("sediment")["trapped_mcm"].item() == pytest.approx(20 - room_mcm, rel=1e-3)


@pytest.mark.parametrize("version", [1, 2])
def test_a_crops_season_may_span_new_year(tmp_path, version):
    flow = np.full(48, 10.0)
    flow[22:26] = 0
    wheat = {
        "at": "River",
        "max_ha": 10000,
        "price_per_kg": 0.2,
        "yield_kg_ha": 5000,
        "demand_mm": [100] * 2 + [0] * 8 + [100] * 2,
    }
    hydrology = {"horizon": "record", "dry_years": {"size_works": version == 2}}
    summary = operate(
        tmp_path,
        hydrology=hydrology,
        nodes={"River": {"inflow_m3s": record(tmp_path, flow)}},
        uses={"crops": {"Wheat": wheat}},
    ).summary
    assert (summary["objective"], summary["operated"]["net_benefit"]) == pytest.approx((7.5, 7.5), rel=1e-3)


def test_a_saving_joins_the_river_below_the_dam(tmp_path):
    plant = {"existing": True, "installed_mw": 50, "inflow_m3s": 10, "run_of_river_head_m": 100, "efficiency": 1}
    plant["min_flow_turbined"] = True
    savings = {"Mulch": {"at": "Plant", "area_ha": 10000, "soil_evaporation_mm": 100, "share": 0.5}}
    outputs = operate(
        tmp_path,
        hydrology={"dry_years": {"variation": 0}},
        sites={"Plant": plant},
        uses={"savings": savings},
        economics={"energy_price_per_mwh": 100},
    )
    assert (outputs.summary["objective"] * 10, outputs.summary["energy_gwh"]) == pytest.approx((9.81 * 8.76,) * 2)
    assert outputs.table("river")["planned_m3s"].item() == pytest.approx(10 + 5 / MONTH_MCM)


def test_the_storage_for_a_yield_is_that_of_the_records_drought(tmp_path):
    flow = np.full(120, 10.0)
    flow[48:72] = 2
    table = operate(
        tmp_path, "plan", sites={"Dam": TANK | {"max_storage_mcm": 1, "inflow_m3s": record(tmp_path, flow)}}
    ).table("storage_yield", "share_of_mean_flow")
    assert table.loc[0.8, "active_storage_mcm"] == pytest.approx(24 * (0.8 * 8.4 - 2) * MONTH_MCM)


@pytest.mark.slow
@settings(max_examples=4)
@given(st.integers(0, 1000))
def test_the_water_balances_and_a_second_simulation_of_the_rules_agrees(tmp_path_factory, seed):
    folder, random = tmp_path_factory.mktemp("rules"), np.random.default_rng(seed)
    freq, count = ("D", 4383) if seed % 2 else ("MS", 144)
    dates = pd.date_range("2001-01", periods=count, freq=freq)
    m3s = (
        5
        * (1.2 + np.sin(dates.month / 2))
        * random.lognormal(0, 0.3, 12)[dates.year - 2001]
        * random.lognormal(0, 0.3, count)
    )
    rule_book.SITE.to_csv(folder / "site.csv", index=False)
    sites = {"Dam": {"table": "site.csv", "inflow_m3s": record(folder, m3s, freq=freq), "max_irrigation_ha": 6000}}
    sites["Dam"] |= rule_book.PLANT
    uses = {"irrigation": rule_book.IRRIGATION, "demands": {"Town": {"at": "Dam", "flow_m3s": 1.5}}}
    hydrology = {"month_hours": None, "evaporation_mm": rule_book.EVAPORATION_MM.tolist()}
    outputs = operate(folder, "plan", hydrology, {"energy_price_per_mwh": 120}, sites=sites, uses=uses)
    months, years = outputs.table("simulation"), rule_book.follow(outputs.table("rules"), pd.Series(m3s, dates), 1.5)
    leaving = months[["turbine_mcm", "spill_mcm", "irrigation_mcm", "evaporation_mcm"]].sum(axis=1)
    np.testing.assert_allclose(months["storage_mcm"].diff()[1:], (months["inflow_mcm"] - leaving)[1:], atol=1e-6)
    assert (months["energy_gwh"].sum(), months["irrigation_mcm"].sum()) == pytest.approx(
        tuple(years[["gwh", "irrigation"]].sum()), rel=0.002
    )
    assert (years["town"] > 0.999 * years["town_wanted"]).all()
    assert (years["irrigation"] > 0.999 * years["irrigation_wanted"]).mean() >= 0.8


def test_the_month_in_which_a_record_begins_does_not_change_the_cost_of_filling(tmp_path):
    dam = TANK | {
        "existing": False,
        "must_build": True,
        "full_storage_mcm": 100,
        "dead_storage_mcm": 30,
        "dam_cost": {"factor": 0},
    }
    found = []
    for month in (1, 8):
        inflow = record(
            tmp_path / str(month), np.roll(np.tile([20] * 6 + [0] * 6, 3), 1 - month), start=f"2001-{month:02}"
        )
        uses = {"demands": {"Town": town(10, priority="none", price_per_m3=1)}}
        found.append(
            operate(tmp_path / str(month), sites={"Dam": dam | {"inflow_m3s": inflow}}, uses=uses).summary["operated"]
        )
    assert found[0]["net_benefit"] == pytest.approx(found[1]["net_benefit"]) == 120


def test_a_plant_at_its_floor_runs_on_what_evaporation_leaves(tmp_path):
    dam = TANK | {"max_storage_mcm": 50, "dead_storage_mcm": 50, "area_km2": [10], "inflow_m3s": 10, "efficiency": 1}
    hydrology = {"evaporation_mm": 100 * MONTH_MCM, "dry_years": {"variation": 0}}
    sites = {"Dam": dam | {"installed_mw": 20}}
    outputs = operate(tmp_path, hydrology=hydrology, sites=sites, economics={"energy_price_per_mwh": 100})
    assert outputs.summary["energy_gwh"] == pytest.approx(9 * 0.981 * 8.76, rel=1e-4)


def test_only_the_plants_that_owe_a_firm_energy_run_at_a_loss_and_only_for_that(tmp_path):
    plant = {"existing": True, "run_of_river_head_m": 100, "efficiency": 1, "installed_mw": 20, "min_flow_rule": "none"}
    sites = {"Upper": plant | {"inflow_m3s": 10, "downstream": "Lower"}, "Lower": plant}
    outputs = operate(
        tmp_path,
        hydrology={"dry_years": {"variation": 0}},
        economics={"energy_price_per_mwh": 10, "om_per_mwh": 20},
        sites=sites,
        uses={"firm_energy": {"Grid": {"power_mw": 2, "sites": ["Upper"]}}},
    )
    assert dict(outputs.table("plan", "site_id")["energy_gwh"]) == pytest.approx({"Upper": 2 * 8.76, "Lower": 0})


def test_a_farm_above_a_wetland_takes_all_that_a_least_flow_below_it_can_spare(tmp_path):
    """The wetland lets out half. So 3 m³/s at the sea needs 6 of the 10, and the farm may have 4."""
    uses = {
        "wetlands": {"Swamp": {"at": "Swamp", "outflow_m3s": [0, 0.5, 0], "overflow_m3s": 50}},
        "flow_limits": {"Fish": {"at": "Sea", "min_m3s": 3}},
        "demands": {"Farm": {"at": "Up", "flow_m3s": 8, "price_per_m3": 0.1, "priority": "none"}},
    }
    nodes = {"Up": {"inflow_m3s": 10, "downstream": "Swamp"}, "Swamp": {"downstream": "Sea"}, "Sea": {}}
    outputs = operate(tmp_path, hydrology={"dry_years": {"variation": 0}}, nodes=nodes, uses=uses)
    assert dict(outputs.table("targets", "name")["volume_reliability"]) == pytest.approx({"Fish": 1, "Farm": 0.5})


def test_a_pool_that_has_silted_up_has_no_pondage(tmp_path):
    """A third of the design flow is too little for one Francis turbine, unless it can run for a part of each day."""
    dam = TANK | {"max_storage_mcm": 1, "inflow_m3s": 3, "local_km2": 1000, "installed_mw": 8.5}
    sections = {"sites": {"Dam": dam | {"turbine": "francis", "turbine_units": 1}}}
    sections |= {"hydrology": {"dry_years": {"variation": 0}}, "economics": {"energy_price_per_mwh": 100}}
    clear, silted = (operate(tmp_path / str(n), appraisal={"sediment_m3_km2": n}, **sections) for n in (0, 5000))
    assert 12 * clear.table("simulation")["energy_gwh"].mean() == pytest.approx(3 * 0.981 * 8.76 * 0.9, rel=0.02)
    assert silted.table("simulation")["energy_gwh"].sum() == 0
