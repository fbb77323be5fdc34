"""Seeded basins with power, irrigation, a town, a budget and drowning, against a joint dynamic programme."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers import run, write_project

HEIGHTS_M = np.array([0, 10, 20, 30, 40.0])
DEMAND_MM = np.array([0, 0, 0, 0, 40, 90, 120, 110, 60, 0, 0, 0])
MCM_PER_M3S, GWH_PER_MCM_M, YEARS, STORAGES = 2.628, 9.81 / 3600, 25, 7


def invent(seed):
    random, dams = np.random.default_rng(seed), []
    for _ in range(2):
        mcm = np.r_[0, np.cumsum(np.sort(random.uniform(1, 18, 4)))]
        cost = np.r_[0, random.uniform(1, 5) + np.cumsum(random.uniform(1, 9, 4))]
        m3s = random.lognormal(1, 0.5) * (1.1 + np.cos(np.arange(12) * np.pi / 6)) * random.uniform(0.7, 1.3, 12)
        dams.append({"mcm": mcm, "km2": 2.2 * mcm / np.maximum(HEIGHTS_M, 1), "cost": cost, "m3s": m3s})
        dams[-1]["km2"] = np.maximum.accumulate(dams[-1]["km2"])
    return {
        "dams": dams,
        "price": random.uniform(60, 220, 12),
        "per_ha": random.uniform(300, 1200),
        "town_m3s": random.uniform(0.3, 1.3) * min(dams[0]["m3s"] + dams[1]["m3s"]),
        "budget": random.choice([30.0, 1e3]),
        "fall_m": random.choice([25.0, 100.0]),
    }


def write(folder, basin, names=("upper", "lower"), order=1, **other_sites):
    folder.mkdir(exist_ok=True)
    sites = {}
    for name, dam, lower, bed_m in zip(names, basin["dams"], (names[1], None), (basin["fall_m"], 0), strict=True):
        rows, header = (
            np.column_stack([HEIGHTS_M, dam["km2"], dam["mcm"], dam["cost"]]),
            "height_m,area_km2,volume_mcm,dam_cost",
        )
        np.savetxt(folder / f"{name}.csv", rows, delimiter=",", header=header, comments="")
        sites[name] = {
            "table": f"{name}.csv",
            "downstream": lower,
            "inflow_m3s": dam["m3s"].tolist(),
            "bed_m": float(bed_m),
        }
        sites[name]["max_irrigation_ha"] = 2000
    costs = {"owner_share": 0, "spillway_share": 0, "land_per_ha": 0, "irrigation_per_ha": 3000}
    return write_project(
        folder,
        sites=dict(list((sites | other_sites).items())[::order]),
        site_defaults={"efficiency": 1, "min_flow_rule": "none", "min_height_m": 10},
        hydrology={"month_hours": 730, "evaporation_mm": 100},
        costs=costs | {"plant": {"factor": 2, "exponent": 0.8}},
        uses={
            "irrigation": {"demand_mm": DEMAND_MM.tolist(), "benefit_per_ha": basin["per_ha"]},
            "demands": {"town": {"at": names[1], "flow_m3s": float(basin["town_m3s"])}},
        },
        limits={"capital_budget": float(basin["budget"])},
        economics={
            "discount_rate": 0,
            "life_years": YEARS,
            "om_share": 0,
            "energy_price_per_mwh": basin["price"].tolist(),
        },
    )


def best_cycle(basin, designs):
    """Both storages move together on a grid. The axes are the upper's first, the lower's first, and their last."""
    count = STORAGES**2
    best = np.where(np.eye(count), 0.0, -np.inf)
    for t in range(12):
        flow, earned = np.zeros((STORAGES,) * 4), 0.0
        for axis, (dam, (size, mw, ha)) in enumerate(zip(basin["dams"], designs, strict=True)):
            storages = np.linspace(0.1 * size, size, STORAGES)
            first, last = (
                storages.reshape([STORAGES if a == own else 1 for a in range(4)]) for own in (axis, axis + 2)
            )
            middle = (first + last) / 2
            lost = 0.1 * np.interp(middle, dam["mcm"], dam["km2"]) + ha * DEMAND_MM[t] * 1e-5
            flow = flow + MCM_PER_M3S * dam["m3s"][t] + first - last - lost
            gwh = np.minimum(GWH_PER_MCM_M * np.interp(middle, dam["mcm"], HEIGHTS_M) * flow, 0.73 * mw)
            earned = earned + np.where(flow >= 0, gwh * basin["price"][t] / 1000, -np.inf)
        earned = np.where(flow >= MCM_PER_M3S * basin["town_m3s"], earned, -np.inf).reshape(count, count)
        best = (best[:, :, None] + earned[None]).max(axis=1)
    return best.diagonal().max()


def brute_force(basin):
    options = [[(0, 0, 0), *itertools.product(dam["mcm"][[1, 2, 4]], (0.5, 2.0), (0, 2000))] for dam in basin["dams"]]
    best = -np.inf
    for designs in itertools.product(*options):
        costs = [
            np.interp(size, dam["mcm"], dam["cost"]) for dam, (size, _, _) in zip(basin["dams"], designs, strict=True)
        ]
        capital = sum(costs) + sum(2 * mw**0.8 + 0.003 * ha for _, mw, ha in designs)
        drowns = designs[0][0] and np.interp(designs[1][0], basin["dams"][1]["mcm"], HEIGHTS_M) > basin["fall_m"]
        if capital <= basin["budget"] and not drowns:
            farming = sum(ha for _, _, ha in designs) * basin["per_ha"] / 1e6
            best = max(best, best_cycle(basin, designs) + farming - capital / YEARS)
    return best


@pytest.mark.slow
@settings(max_examples=5)
@given(st.integers(0, 1000))
def test_no_plan_on_a_grid_beats_the_plan_or_its_bound(tmp_path_factory, seed):
    basin = invent(seed)
    summary, gridded = run(write(tmp_path_factory.mktemp("mixed"), basin), "plan").summary, brute_force(basin)
    assert np.isfinite(gridded)
    assert gridded <= summary["objective"] + 1e-4 <= summary["upper_bound"] + 2e-4


@pytest.mark.slow
@settings(max_examples=2)
@given(st.integers(0, 1000))
def test_names_their_order_and_an_unrelated_river_leave_a_plan_as_it_is(tmp_path_factory, seed):
    folder, basin = tmp_path_factory.mktemp("same"), invent(seed) | {"budget": 1e3}
    plain = run(write(folder / "plain", basin), "plan")
    plant = {"existing": True, "installed_mw": 1, "run_of_river_head_m": 100, "inflow_m3s": 5}
    other = run(write(folder / "other", basin, ("z", "a"), -1, m=plant), "plan")
    sales = 0.73 * basin["price"].sum() / 1000
    assert other.summary["objective"] - sales == pytest.approx(plain.summary["objective"], rel=1e-3)
