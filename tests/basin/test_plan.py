"""The optimiser against closed forms, brute force and finite differences."""

from itertools import product

import numpy as np
import pytest
import xarray
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from declared_basins import GWH, PAIR, declared, site
from headpond import InputError
from helpers import AXIS, SHARES, run, valley_project

ANNUITY = 0.06 / (1 - 1.06**-50)


def built(outputs):
    plan = outputs.table("plan", "site_id")
    return set(plan.index[plan["built"]])


def test_eight_cubic_metres_through_a_hundred_metres(tmp_path):
    plant = {"run_of_river_head_m": 100, "existing": True, "installed_mw": 9, "efficiency": 1, "inflow_m3s": 8}
    outputs = run(declared(tmp_path, {"plant": plant}))
    assert outputs.summary["energy_gwh"] * 1000 / 8760 == pytest.approx(7.848)


def test_a_steady_river_gets_the_dam_of_the_closed_form(tmp_path):
    """With no need to store, only head matters: the last mcm earns what it costs."""
    outputs = run(declared(tmp_path, {"a": site(inflow_m3s=6)}))
    mcm = 6 * 8760 * 0.0036
    per_metre = GWH * mcm * (0.25 - 1000 / 8760 * ANNUITY)
    size = (0.7 - 0.3 * ANNUITY / per_metre) / 0.004
    assert outputs.table("plan")["storage_mcm"][0] == pytest.approx(min(size, 120), rel=1e-4)
    size = min(size, 120)
    assert outputs.summary["objective"] == pytest.approx(
        per_metre * np.polyval([-0.002, 0.7, 5], size) - ANNUITY * (3 + 0.3 * size), rel=1e-5
    )


def best_operation(dams, local_mcm):
    """The best net benefit of dams of given sizes in series, by a general optimiser on a model written afresh."""
    count = len(dams)

    def flows(x):
        storage, power = x[: 12 * count].reshape(count, 12), x[24 * count :]
        energy = x[12 * count : 24 * count].reshape(count, 12)
        release, limits, arriving = [], [], 0
        for dam, stored, made, mw, local in zip(dams, storage, energy, power, local_mcm, strict=True):
            middle = (stored + np.roll(stored, -1)) / 2
            arriving = arriving + local + stored - np.roll(stored, -1) - 0.1 * np.interp(middle, dam["mcm"], dam["km2"])
            release.append(arriving)
            limits += [GWH * np.interp(middle, dam["mcm"], dam["head"]) * arriving - made, 0.73 * mw - made]
        return np.concatenate(release + limits)

    gains = np.r_[np.zeros(12 * count), np.full(12 * count, 0.25), np.full(count, -ANNUITY)]
    bounds = [(0.1 * dam["size"], dam["size"]) for dam in dams for _ in range(12)] + [(0, None)] * 13 * count
    start = np.r_[np.repeat([dam["size"] for dam in dams], 12), np.zeros(13 * count)]
    best = minimize(
        lambda x: -gains @ x,
        start,
        jac=lambda _: -gains,
        bounds=bounds,
        constraints={"type": "ineq", "fun": flows},
        method="SLSQP",
        options={"maxiter": 300, "ftol": 1e-7},
    )
    assert flows(best.x).min() > -1e-3
    return -best.fun - ANNUITY * sum(dam["cost"] for dam in dams)


@pytest.mark.slow
@settings(max_examples=4)
@given(st.integers(0, 1000))
def test_the_plan_is_as_good_as_brute_force_and_the_bound_is_never_below_it(tmp_path_factory, seed):
    folder, random = tmp_path_factory.mktemp("brute"), np.random.default_rng(seed)
    heights, tables, sites = np.array([0, 10, 20, 30, 40.0]), {}, {}
    local = np.outer([150, 60], SHARES) / 100
    for name, lower, km2 in (("upper", "lower", 300), ("lower", None, 120)):
        volume = random.uniform(30, 90) * (heights / 40) ** random.uniform(2, 3)
        cost = (random.uniform(2, 12) + random.uniform(30, 90) * (heights / 40) ** random.uniform(1.5, 2.5)) * (
            heights > 0
        )
        tables[name] = {"head": heights, "mcm": volume, "km2": 2.5 * volume / np.maximum(heights, 1), "costs": cost}
        rows = np.column_stack([heights, tables[name]["km2"], volume, cost])
        np.savetxt(
            folder / f"{name}.csv", rows, delimiter=",", header="height_m,area_km2,volume_mcm,dam_cost", comments=""
        )
        sites[name] = {"table": f"{name}.csv", "downstream": lower, "local_km2": km2, "min_height_m": 10}
    project = declared(folder, sites, hydrology={"evaporation_mm": 100}, costs={"spillway_share": 0, "land_per_ha": 0})
    summary = run(project, "plan").summary
    brute = 0.0
    for rows in product(range(5), repeat=2):
        dams = [
            table | {"size": table["mcm"][row], "cost": table["costs"][row]}
            for table, row in zip(tables.values(), rows, strict=True)
            if row
        ]
        if dams:
            brute = max(
                brute, best_operation(dams, local if all(rows) else [local[0] if rows[0] else local.sum(axis=0)])
            )
    assert summary["upper_bound"] >= brute - 1e-4
    # The plan may stand between rows, which brute force does not try.
    assert brute * 0.999 - 1e-4 <= summary["objective"] <= summary["upper_bound"]


@pytest.mark.slow
def test_on_a_dem_the_plan_equals_brute_force_over_sites_and_heights(tmp_path):
    axes = {"dam": AXIS, "upper": [(-300, 700), (300, 700)]}
    common = {
        "terrain__level_step_m": 4,
        "site_defaults__max_height_m": 20,
        "solver__gap": 0.001,
        "costs__fill_per_m3": 6,
    }
    project = valley_project(tmp_path, axes, costs={"plant": {"factor": 0.5}})
    free = run(project, "plan", **common)
    levels = {name: rows["level_m"][rows["height_m"] >= 5] for name, rows in free.table("storage").groupby("site_id")}
    results = {}
    for lower, upper in product([None, *levels["dam"]], [None, *levels["upper"]]):
        if (lower or upper) and not (lower and upper and lower > free.site("upper")["bed_m"]):
            fixed = {
                n: {"must_build": True, "full_level_m": m} if m else {"enabled": False}
                for n, m in (("dam", lower), ("upper", upper))
            }
            results[lower, upper] = run(
                project, "plan", tmp_path / "fixed", sites=fixed, **common | {"solver__gap": 1}
            ).summary["objective"]
    best = max(results, key=results.get)
    assert results[best] > 0
    assert list(free.table("plan")["level_m"].fillna(0)) == pytest.approx([level or 0 for level in best])
    assert free.summary["objective"] == pytest.approx(results[best], rel=1e-3)
    assert free.summary["upper_bound"] >= results[best]


def test_build_nothing_is_explained(tmp_path):
    outputs = run(
        declared(tmp_path, {"a": site()}, economics={"energy_price_per_mwh": 20}, analysis={"site_worth": True}),
        "export",
    )
    assert (built(outputs), outputs.summary["objective"], outputs.summary["benefit_cost_ratio"]) == (set(), 0, None)
    assert outputs.summary["answer"].startswith("Build nothing: no dam adds more benefit than it costs")
    assert "does not pay" in outputs.table("ranking")["verdict"][0]


@pytest.mark.slow
def test_a_lower_pool_does_not_drown_the_upper_dam(tmp_path):
    plan = run(declared(tmp_path, PAIR)).table("plan", "site_id")
    assert plan["built"].all()
    assert plan["level_m"]["lower"] == pytest.approx(130, abs=1e-3)


@pytest.mark.slow
def test_alternatives_a_budget_and_must_build(tmp_path):
    project = declared(tmp_path, PAIR | {"poor": site(local_km2=5)})
    assert built(run(project, limits={"alternatives": [["upper", "lower"]]})) == {"lower"}
    assert built(run(project, sites__poor__must_build=True)) == {"upper", "lower", "poor"}
    assert run(project, limits={"capital_budget": 25}).table("plan")["capital"].sum() == pytest.approx(25, rel=1e-4)


def test_operation_keeps_its_limits_and_its_water(tmp_path):
    options = {"head_range": 1.1, "min_flow_rule": "variable_monthly", "max_irrigation_ha": 3000, "max_turbine_m3s": 7}
    uses = {"irrigation": {"demand_mm": 60, "benefit_per_ha": 2500}}
    outputs = run(declared(tmp_path, {"a": site(**options)}, uses=uses, hydrology={"evaporation_mm": 120}), "export")
    plan, run_ = outputs.table("plan").iloc[0], xarray.load_dataset(outputs.folder / "operation.nc").sel(site="a")
    middle = (run_["storage"] + run_["start_storage"]) / 2
    np.testing.assert_allclose(run_["evaporation"], 0.12 * (0.05 * middle + 0.2))
    np.testing.assert_allclose(run_["energy"], GWH * np.polyval([-0.002, 0.7, 5], middle) * run_["release"])
    np.testing.assert_allclose(run_["irrigation"], plan["irrigation_ha"] * 60e-5, rtol=1e-4)
    assert plan["irrigation_ha"] > 0
    assert plan["height_m"] / np.polyval([-0.002, 0.7, 5], float(run_["storage"].min())) == pytest.approx(1.1, rel=1e-4)
    assert run_["release"].max() <= 7 * 730 * 0.0036 * (1 + 1e-9)
    shares = np.array(SHARES) / np.mean(SHARES)
    least = run_["inflow"] * np.where(shares <= 0.4, 0.6, np.where(shares <= 0.8, 0.45, 0.3))
    assert (run_["release"] + run_["spill"] >= least * (1 - 1e-4)).all()


def test_a_given_start_is_used_and_the_end_is_free(tmp_path):
    dam = site(existing=True, full_storage_mcm=100, start_storage_mcm=100, installed_mw=50)
    outputs = run(declared(tmp_path, {"a": dam}), "export")
    operation = xarray.load_dataset(outputs.folder / "operation.nc")
    assert (float(operation["start_storage"][0, 0]), float(operation["storage"][0, -1])) == pytest.approx((100, 10))


def test_a_flood_is_held_down_to_the_safe_flow(tmp_path):
    floods = [{"return_years": 5, "peak_m3s": 600}]
    region = {"town": {"at": "a", "damage_per_m3": 8, "safe_m3s": 200}}
    project = declared(
        tmp_path,
        {"a": site()},
        hydrology={"horizon": "life", "floods": floods},
        uses={"flood_regions": region},
        economics={"life_years": 10, "energy_price_per_mwh": None},
    )
    outputs, excess_mcm = run(project), 2 * (100 + 300) * 12 * 0.0036
    floods = outputs.table("floods").iloc[0]
    assert (floods["damage_without_dams"], floods["damage_with_plan"]) == pytest.approx(
        (8 * excess_mcm / 5, 0), abs=1e-4
    )
    assert outputs.table("plan")["storage_mcm"][0] == pytest.approx(excess_mcm / 0.9, rel=1e-4)
    assert outputs.table("ledger", "item")["yearly"]["Flood protection"] == pytest.approx(8 * excess_mcm / 5, rel=1e-4)


def test_a_conflict_is_named_with_its_size(tmp_path):
    uses = {
        "demands": {"city": {"at": "a", "flow_m3s": 4}},
        "flow_limits": {"fish": {"at": "a", "min_m3s": 3}, "banks": {"at": "a", "max_m3s": 50}},
    }
    with pytest.raises(InputError) as conflict:
        run(declared(tmp_path, {"a": site()}, uses=uses))
    short_mcm = 7 * 8760 * 0.0036 - 200
    for name in ("city", "fish"):
        assert f"'{name}' would be missed by {short_mcm:.4g} mcm a year" in str(conflict.value)
    assert "banks" not in str(conflict.value)


def test_a_budget_that_cannot_buy_what_must_be_built(tmp_path):
    with pytest.raises(InputError, match=r"(?s)must_build: a.*capital_budget is 2, where 3 is needed"):
        run(declared(tmp_path, {"a": site(must_build=True)}, limits={"capital_budget": 2}))


@pytest.mark.parametrize(("first", "second"), [("city", "farm"), ("farm", "city")])
def test_deficits_fall_on_the_later_priority(tmp_path, first, second):
    demands = {
        first: {"at": "a", "flow_m3s": 4, "priority": 1},
        second: {"at": "a", "flow_m3s": 4, "priority": 2, "price_per_m3": 1},
    }
    deficits = run(declared(tmp_path, {"a": site()}, uses={"demands": demands})).table("requirements", "name")[
        "deficit"
    ]
    assert (deficits[first], deficits[second]) == pytest.approx((0, 8 * 8760 * 0.0036 - 200), abs=0.02)


@pytest.mark.slow
def test_firm_energy_is_met_and_its_cost_reported(tmp_path):
    project = declared(
        tmp_path,
        {"a": site(dam_cost={"factor": 1.5})},
        uses={"firm_energy": {"firm": {"power_mw": 1.8}}},
        analysis={"requirement_costs": True},
    )
    outputs = run(project, "export")
    assert float(xarray.load_dataset(outputs.folder / "operation.nc")["energy"].min()) == pytest.approx(
        1.8 * 0.73, rel=1e-4
    )
    cost, objective = outputs.table("requirements")["forgone_benefit"][0], outputs.summary["objective"]
    assert cost == pytest.approx(run(project, "plan", uses={}).summary["objective"] - objective, abs=1e-3)
    assert cost > 0.01


def test_a_crop_short_of_water_follows_the_stress_function(tmp_path):
    """One dry month with an exponent below 1: it pays to plant it all and take the loss."""
    crop = {"at": "river", "max_ha": 1000, "demand_mm": 262.8, "yield_kg_ha": 5000, "price_per_kg": 1, "stress": 0.4}
    project = declared(tmp_path, {}, nodes={"river": {"inflow_m3s": [2] * 11 + [0.5]}}, uses={"crops": {"rice": crop}})
    farm = run(project).table("farms").iloc[0]
    assert (farm["area_ha"], farm["benefit"]) == pytest.approx((1000, 5 * 0.5**0.4), rel=1e-4)
    farm = run(project, uses__crops__rice__stress=1.2).table("farms").iloc[0]
    assert (farm["area_ha"], farm["benefit"]) == pytest.approx((500, 2.5), rel=1e-3)


def test_a_wetland_loses_water_and_keeps_its_overflow(tmp_path):
    flows = np.array([0.5, 5, 10, 20, 25, 40] * 2)
    nodes = {"swamp": {"inflow_m3s": flows.tolist(), "downstream": "sea"}, "sea": {}}
    wetland = {"at": "swamp", "outflow_m3s": [-0.005, 0.9193, -1.0308], "overflow_m3s": 25}
    river = run(declared(tmp_path, {}, nodes=nodes, uses={"wetlands": {"marsh": wetland}})).table("river", "place")
    assert river["planned_m3s"]["sea"] == pytest.approx(
        np.polyval(wetland["outflow_m3s"], np.minimum(flows, 25)).clip(0).mean()
    )
