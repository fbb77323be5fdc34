"""The height that is chosen on real ground and real records. The Skawa's flows, and all prices, are invented."""

import numpy as np
import pandas as pd

from helpers import run, write_project

QUIET = {"site_worth": False, "requirement_costs": False}


def skawa(folder, reference_data, price_per_mwh, site=(), flow_factor=1):
    """A town, land and power, in the valley that Świnna Poręba dam has flooded."""
    folder.mkdir(exist_ok=True)
    (folder / "axes.csv").write_text("name,lon1,lat1,lon2,lat2\nSP,19.5215,49.83,19.5375,49.833\n", encoding="utf-8")
    return write_project(
        folder,
        format_version=2,
        terrain={"dem": str(reference_data / "carpathians" / "N49E019.hgt.zip")},
        axes={"file": "axes.csv", "crs": "EPSG:4326"},
        places={"Wadowice": {"lon": 19.512, "lat": 49.88}},
        sites={"SP": {"max_height_m": 50, "max_irrigation_ha": 6000} | dict(site)},
        hydrology={
            "runoff_mm": 520,
            "flow_factor": flow_factor,
            "monthly_shares": [6, 7, 13, 14, 10, 10, 10, 8, 6, 5, 5, 6],
            "evaporation_mm": [0, 0, 5, 20, 30, 30, 35, 35, 20, 10, 0, 0],
        },
        economics={
            "currency": "EUR",
            "energy_price_per_mwh": price_per_mwh,
            "discount_rate": 0.05,
            "payment_schedule": [0.2, 0.3, 0.3, 0.2],
        },
        costs={"price_factor": 0.7},
        uses={
            "irrigation": {"demand_mm": [0, 0, 0, 20, 50, 70, 80, 60, 20, 0, 0, 0], "benefit_per_ha": 1100},
            "demands": {"Town": {"at": "SP", "flow_m3s": 5, "price_per_m3": 0.08}},
            "flow_limits": {"Eflow": {"at": "Wadowice", "min_m3s": 2.0}},
        },
        analysis=QUIET,
        solver={"prove_bound": False},
    )


def test_the_lowest_dam_that_serves_the_town_is_chosen_and_a_fixed_level_keeps_its_land(tmp_path, reference_data):
    """It must do as well as the best that a long search by other means has found."""
    outputs = run(skawa(tmp_path, reference_data, 55), "appraisal")
    assert outputs.table("plan")["level_m"].item() == 295
    assert outputs.summary["headline"]["net_benefit"] >= 1.84
    assert dict(outputs.table("heights", "level_m")["targets_met"][[294, 295]]) == {294: False, 295: True}

    drier = run(skawa(tmp_path, reference_data, 110, {"full_level_m": 298}, flow_factor=0.8), "appraisal")
    assert drier.table("plan")["irrigation_ha"].item() >= 4842
    targets = drier.table("targets").dropna(subset="target")
    assert (targets["annual_reliability"] >= targets["target"]).all()
    assert drier.summary["headline"]["net_benefit"] >= 1.88
    assert not drier.notices("requirement_unmet")


def test_the_jacuis_great_reservoir_is_run_for_the_plants_below_it(tmp_path, reference_data):
    """Guide curves alone leave Jacuí spilling a fifth of its inflow."""
    plants = pd.read_csv(reference_data / "built" / "brazil_plants.csv", index_col="name")
    natural = pd.read_csv(reference_data / "built" / "brazil_flows.csv.gz", index_col="date")
    names = ["PASSO REAL", "JACUI", "ITAUBA", "D. FRANCISCA"]
    sites, above = {}, 0
    for name, lower in zip(names, [*names[1:], None], strict=True):
        plant = plants.loc[name]
        np.maximum(natural[name] - above, 0).rename("flow (m3/s)").to_csv(tmp_path / f"{plant['code']}.csv")
        above = natural[name]
        sites[name] = {"inflow_m3s": f"{plant['code']}.csv", "downstream": lower, "installed_mw": float(plant["mw"])}
        sites[name] |= {"max_turbine_m3s": float(plant["rated_flow_m3s"]), "turbine_units": int(plant["units"])}
        sites[name]["run_of_river_head_m"] = float(plant["rated_head_m"])
    del sites["PASSO REAL"]["run_of_river_head_m"]
    sites["PASSO REAL"] |= {"head_m": [0.008, 21], "area_km2": [0], "max_storage_mcm": 3646, "dead_storage_mcm": 289}
    defaults = {"existing": True, "dead_storage_share": 0, "min_flow_turbined": True}
    sections = {"hydrology": {}, "economics": {"energy_price_per_mwh": 50}, "analysis": QUIET}
    outputs = run(write_project(tmp_path, format_version=2, sites=sites, site_defaults=defaults, **sections), "plan")
    rule = outputs.table("rules").query("site_id == 'PASSO REAL'").iloc[0]
    assert rule["release_at_top_m3s"] > 0
    jacui = outputs.table("simulation").query("site_id == 'JACUI'")
    assert jacui["spill_mcm"].sum() < 0.15 * jacui["inflow_mcm"].sum()


def test_the_axes_that_suggest_writes_on_the_sitter_get_a_plan(tmp_path, reference_data):
    sitter = reference_data / "runoff" / "sitter"
    pd.read_csv(sitter / "flow_stgallen.csv.gz").dropna().tail(3653).to_csv(tmp_path / "flow.csv", index=False)
    sections = {
        "format_version": 2,
        "terrain": {"dem": str(sitter / "dem.tif"), "closed_basins": "keep"},
        "hydrology": {"gauge": {"file": "flow.csv", "catchment_km2": 261.1}},
        "economics": {"energy_price_per_mwh": 170, "discount_rate": 0.04},
        "analysis": QUIET,
        "solver": {"prove_bound": False},
    }
    outputs = run(
        write_project(tmp_path, axes={"suggest": {"count": 4, "rank_by": "cost_per_mwh"}}, **sections), "plan"
    )
    plan, heights = outputs.table("plan", "site_id"), outputs.table("heights")
    assert plan["built"].any() and set(heights["site_id"]) == set(plan.index)
    for name, own in heights[heights["targets_met"]].groupby("site_id"):
        chosen = own["net_benefit"][own["chosen"]].sum()
        assert own["chosen"].any() == plan["built"][name]
        assert own["net_benefit"].max() <= chosen + 0.002 * own["capital"].min()
