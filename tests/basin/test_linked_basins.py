"""Seeded basins with a transfer, a return flow and peak prices, against a dynamic programme on a grid."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hand_worked import MONEY, MONTH_MCM, MWH_PER_MCM_M, PLAIN
from helpers import run, write_project

HEIGHTS_M = np.array([0, 10, 20, 30, 40.0])
STORAGES, PEAK_SHARE, PUMP_EFFICIENCY = 13, 0.25, 0.8


def invent(seed):
    """The east river has a town and an intake. A dam may be built on the west river, where the effluent goes."""
    random = np.random.default_rng(seed)
    season = 1.1 + np.cos(np.arange(12) * np.pi / 6)
    east_m3s = random.uniform(3, 9) * np.roll(season + 0.3, random.integers(12)) * random.uniform(0.7, 1.3, 12)
    return {
        "mcm": np.r_[0, np.cumsum(np.sort(random.uniform(3, 25, 4)))],
        "cost": np.r_[0, random.uniform(1, 5) + np.cumsum(random.uniform(1, 9, 4))],
        "west_m3s": random.uniform(1, 5) * season * random.uniform(0.7, 1.3, 12),
        "east_m3s": east_m3s,
        "town_m3s": random.uniform(0.1, 0.9) * east_m3s.min(),
        "returned": random.uniform(0.2, 0.9),
        "off_peak": random.uniform(30, 90),
        "peak": random.uniform(100, 300),
        "lift_m": random.choice([0.0, 12.0, 25.0]),
        "lost": random.uniform(0, 0.2),
        "tunnel": {"fixed": random.uniform(0, 15), "factor": random.uniform(0.5, 3), "exponent": 0.7},
    }


def write(folder, basin, names=("East", "West", "Tunnel"), **other_sites):
    east, west, tunnel = names
    folder.mkdir(exist_ok=True)
    rows = np.column_stack([HEIGHTS_M, HEIGHTS_M / 10, basin["mcm"], basin["cost"]])
    np.savetxt(folder / "west.csv", rows, delimiter=",", header="height_m,area_km2,volume_mcm,dam_cost", comments="")
    link = {"from": east, "to": west, "max_m3s": 12, "lift_m": float(basin["lift_m"]), "loss_share": basin["lost"]}
    link |= {"pump_efficiency": PUMP_EFFICIENCY, "cost": basin["tunnel"]}
    town = {"at": east, "flow_m3s": float(basin["town_m3s"]), "returns": {"share": basin["returned"], "at": west}}
    prices = {"peak": basin["peak"], "off_peak": basin["off_peak"], "peak_hours": 24 * PEAK_SHARE}
    return write_project(
        folder,
        format_version=2,
        sites=other_sites | {west: {"table": "west.csv", "inflow_m3s": basin["west_m3s"].tolist()}},
        nodes={east: {"inflow_m3s": basin["east_m3s"].tolist()}},
        links={tunnel: link},
        site_defaults={"efficiency": 1, "min_flow_rule": "none", "min_height_m": 10},
        hydrology={"month_hours": 730},
        costs={"owner_share": 0, "spillway_share": 0, "land_per_ha": 0, "plant": {"factor": 2, "exponent": 0.8}},
        uses={"demands": {"Town": town}},
        economics=MONEY | {"energy_price_per_mwh": prices},
        analysis=PLAIN["analysis"],
        solver={"gap": 0.005, "effort": 0.05, "rounds": 1},
    )


def best_cycle(basin, size_mcm, mw, tunnel_m3s):
    """The axes are a month's first storage, its last, and what is transferred."""
    storages = np.linspace(0.1 * size_mcm, size_mcm, STORAGES)
    first, last = storages[:, None, None], storages[None, :, None]
    head_m = np.interp((first + last) / 2, basin["mcm"], HEIGHTS_M)
    mean_price = PEAK_SHARE * basin["peak"] + (1 - PEAK_SHARE) * basin["off_peak"]
    best = np.where(np.eye(STORAGES), 0.0, -np.inf)
    for month in range(12):
        taken_mcm = MONTH_MCM * np.linspace(0, min(tunnel_m3s, basin["east_m3s"][month] - basin["town_m3s"]), 5)
        inflow_mcm = MONTH_MCM * (basin["west_m3s"][month] + basin["returned"] * basin["town_m3s"])
        released_mcm = inflow_mcm + (1 - basin["lost"]) * taken_mcm + first - last
        mwh = np.minimum(MWH_PER_MCM_M * head_m * released_mcm, 730 * mw)
        revenue = basin["off_peak"] * mwh + (basin["peak"] - basin["off_peak"]) * np.minimum(mwh, PEAK_SHARE * 730 * mw)
        bill = mean_price * MWH_PER_MCM_M * basin["lift_m"] * taken_mcm / PUMP_EFFICIENCY
        earned = np.where(released_mcm >= 0, (revenue - bill) / 1e6, -np.inf).max(axis=2)
        best = (best[:, :, None] + earned[None]).max(axis=1)
    return best.diagonal().max()


def brute_force(basin):
    best, law = 0.0, basin["tunnel"]
    for row, mw, m3s in itertools.product(range(1, 5), np.geomspace(0.5, 24, 14), (0, 2, 4, 6, 9, 12)):
        capital = basin["cost"][row] + 2 * mw**0.8 + (law["fixed"] + law["factor"] * m3s**0.7 if m3s else 0)
        best = max(best, best_cycle(basin, basin["mcm"][row], mw, m3s) - capital / MONEY["life_years"])
    return best


@settings(max_examples=4)
@given(st.integers(0, 1000))
def test_no_plan_on_a_grid_beats_the_bound(tmp_path_factory, seed):
    basin = invent(seed)
    summary, gridded = run(write(tmp_path_factory.mktemp("linked"), basin), "plan").summary, brute_force(basin)
    assert 0 < gridded <= summary["upper_bound"] + 1e-4
    assert 0.99 * gridded <= summary["objective"] <= summary["upper_bound"]


def test_names_and_an_unrelated_river_leave_a_linked_plan_as_it_is(tmp_path):
    plant = {"existing": True, "installed_mw": 1, "run_of_river_head_m": 100, "inflow_m3s": 5, "peaking": False}
    plain = run(write(tmp_path / "plain", invent(3)), "plan")
    other = run(write(tmp_path / "other", invent(3), ("z", "b", "a"), m=plant), "plan")
    columns = ["capacity_m3s", "taken_mcm", "capital"]
    assert plain.table("links", "link_id")["built"]["Tunnel"]
    expected = plain.table("links", "link_id").loc["Tunnel", columns].tolist()
    assert other.table("links", "link_id").loc["a", columns].tolist() == pytest.approx(expected, rel=0.01)
