"""Horsley and Wrobel's rents, for a plant, for a plan's dam and in a power system."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from declared_basins import declared, site
from headpond.config.studies import HydroThermal
from headpond.economics.hydrothermal import dispatch, rentals
from headpond.economics.rents import plant_rents
from helpers import ROOT, Outputs, cli, run

PRICES = ROOT / "data_raw" / "cumberland" / "hourly_prices.csv"


def random_plant(seed):
    random = np.random.default_rng(seed)
    return (
        random.normal(40, 35, 48).round(),
        random.uniform(0, 30, 48).round(),
        float(random.integers(0, 200)),
        float(random.integers(1, 50)),
    )


@given(st.integers(0, 10_000), st.sampled_from([0.25, 1.0]))
def test_the_rents_and_the_river_add_up_to_the_profit(seed, step_hours):
    price, inflow, storage, turbine = random_plant(seed)
    rents = plant_rents(price, inflow, storage, turbine, step_hours)
    assert storage * rents.storage_rent + turbine * rents.turbine_rent + rents.river_value == pytest.approx(
        rents.profit
    )
    assert rents.profit == pytest.approx(price @ rents.output_mw * step_hours)
    np.testing.assert_allclose(
        np.roll(rents.stock_mwh, -1) - rents.stock_mwh,
        (inflow - rents.output_mw - rents.spill_mw) * step_hours,
        atol=1e-7,
    )
    assert rents.output_mw[price < 0].max(initial=0) < 1e-7


@given(st.integers(0, 10_000))
def test_each_range_ends_at_the_one_sided_finite_differences(seed):
    price, inflow, storage, turbine = random_plant(seed)
    storage, step = storage + 1, 1e-3
    rents = plant_rents(price, inflow, storage, turbine)
    for found, (more_mwh, more_mw) in ((rents.storage_rent_range, (step, 0)), (rents.turbine_rent_range, (0, step))):
        slopes = [
            (plant_rents(price, inflow, storage + s * more_mwh, turbine + s * more_mw).profit - rents.profit)
            / (s * step)
            for s in (1, -1)
        ]
        assert list(found) == pytest.approx(slopes, abs=1e-3)


@pytest.mark.parametrize(
    ("storage", "turbine", "storage_range", "turbine_range"),
    [(24, 20, (30, 30), (0, 0)), (99, 10, (0, 0), (360, 360)), (48, 10, (0, 30), (0, 360)), (99, 20, (0, 0), (0, 0))],
)
def test_example_3_1(storage, turbine, storage_range, turbine_range):
    rents = plant_rents(np.repeat([20.0, 50.0], 12), np.repeat([5.0, 6.0], 12), storage, turbine)
    shifted = min(storage / 12, turbine - 6, 5)
    assert rents.profit == pytest.approx(12 * (20 * 5 + 50 * 6 + shifted * 30))
    assert (*rents.storage_rent_range, *rents.turbine_rent_range) == pytest.approx((*storage_range, *turbine_range))


@pytest.mark.slow
def test_the_command_takes_a_series_of_inflows(tmp_path):
    months = pd.date_range("2025-01", periods=12, freq="MS")
    (tmp_path / "inflow.csv").write_text("month,inflow\n" + "".join(f"{m:%Y-%m},{m.month}\n" for m in months))
    done = cli(
        "rents",
        "--prices",
        PRICES,
        "--storage-mwh",
        0,
        "--turbine-mw",
        9,
        "--inflow-mw",
        "inflow.csv",
        "--out",
        "out",
        cwd=tmp_path,
    )
    assert done.returncode == 0, done.stderr
    prices = pd.read_csv(PRICES, comment="#", index_col=0, parse_dates=True).iloc[:, 0]
    assert Outputs(tmp_path / "out").json("rents")["profit"] == pytest.approx(
        prices @ np.minimum(prices.index.month, 9)
    )


@pytest.mark.slow
def test_a_plans_dam_gains_from_peaking_and_not_from_a_flat_price(tmp_path):
    (tmp_path / "flat.csv").write_text("price per MWh\n" + "250\n" * 8760)
    project = declared(
        tmp_path, {"a": site(inflow_m3s=6, installed_mw=12, min_flow_rule="share_of_mean")}, solver={"rounds": 1}
    )
    flat = run(project, rents={"prices": "flat.csv"}).table("rents").iloc[0]
    assert (flat["profit"], flat["peaking_gain"]) == pytest.approx((flat["planned_revenue"], 0), rel=1e-6, abs=1)
    assert (flat["storage_rent"], flat["turbine_rent"], flat["enlarge"]) == (0, 0, "neither")
    assert flat["metre_value"] == pytest.approx(flat["profit"] / flat["head_m"])
    peaky = run(project, rents={"prices": str(PRICES)}, costs__plant__factor=0.01).table("rents").iloc[0]
    assert peaky["peaking_gain"] > 0.1 * (peaky["profit"] - peaky["peaking_gain"])
    assert peaky["enlarge"] == "turbine"


@given(st.integers(0, 10_000))
def test_the_long_run_optimum_meets_theorem_8_1(seed):
    random = np.random.default_rng(seed)
    hours = np.arange(48)
    load = 500 + 200 * np.sin(hours * np.pi / 12) + random.uniform(0, 100, 48)
    inflow = np.full(48, random.uniform(20, 80))
    thermal = {"base": (20, 250_000), "peak": (random.uniform(60, 120), 60_000)}
    system = HydroThermal(
        load="unused.csv",
        thermal={
            name: {"capacity_mw": 0, "fuel_per_mwh": fuel, "rental_per_mw": rental}
            for name, (fuel, rental) in thermal.items()
        },
        storage_mwh=0,
        turbine_mw=0,
        inflow_mw=0,
        storage_rental_per_mwh=random.uniform(500, 3000),
        turbine_rental_per_mw=random.uniform(20_000, 50_000),
    )
    best = dispatch(system, load, inflow, 1.0, None)
    price, psi, fuels = best.tariff, best.water_price, [fuel for fuel, _ in thermal.values()]
    np.testing.assert_allclose(best.thermal_mw.sum(axis=0) + best.hydro_mw + best.unserved_mw, load)  # 8.1
    for output, cost, capacity in zip(
        [*best.thermal_mw, best.hydro_mw], [*fuels, psi], best.capacity, strict=False
    ):  # 8.2, 8.3
        np.testing.assert_allclose(output[price > cost + 1e-6], capacity, atol=1e-6)
        np.testing.assert_allclose(output[price < cost - 1e-6], 0, atol=1e-6)
    rents = [np.maximum(price - cost, 0).sum() for cost in (*fuels, psi)] + [
        np.maximum(np.roll(psi, -1) - psi, 0).sum()
    ]
    cover, used = np.array(rents) * 8760 / 48 / rentals(system), best.capacity > 1e-6
    assert used[-2:].all()
    np.testing.assert_allclose(cover[used], 1, rtol=1e-6)  # 8.4, 8.5, 8.7
    assert (cover[~used] <= 1 + 1e-6).all()
    hydro = plant_rents(price, inflow, best.capacity[-1], best.capacity[-2])  # 8.6
    assert hydro.profit == pytest.approx(price @ best.hydro_mw)
    assert dispatch(system, load, inflow, 1.0, best.capacity).running_cost == pytest.approx(best.running_cost)
