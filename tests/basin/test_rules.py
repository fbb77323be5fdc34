"""Each form of rule, given to the simulator as an operator would read it."""

import numpy as np
import pytest

from declared_basins import record
from headpond.basin.simulator.river import Simulator
from headpond.basin.simulator.rules import Rule, Scheme
from helpers import run, stage_result, write_project

MONTH_MCM = 2.628  # Of 1 m³/s.
TANK = {"existing": True, "head_m": [100], "area_km2": [0], "dead_storage_share": 0, "min_flow_rule": "none"}
TANK |= {"max_storage_mcm": 100, "max_power_mw": 0}
FALLS = {"existing": True, "run_of_river_head_m": 100, "installed_mw": 10, "efficiency": 1, "min_flow_rule": "none"}
WET_AND_DRY = np.tile([30] * 6 + [0] * 6, 4)


def planned(folder, sites, **sections):
    sections = {"hydrology": {"month_hours": 730}, "analysis": {"site_worth": False}} | sections
    project = write_project(folder, format_version=2, sites=sites, **sections)
    return project, run(project, "plan")


def dry_half_by(rule, project, outputs):
    """The dam's balance and the claims' shortfalls in the last six months, once settled."""
    basin = stage_result(project, outputs.folder, "basin").basin
    conditions = stage_result(project, outputs.folder, "conditions")
    scheme = stage_result(project, outputs.folder, "operated").scheme
    simulator = Simulator(basin, conditions.years(basin), conditions.life)
    simulator.adopt(Scheme(scheme.works, scheme.rules | {"Dam": rule}, {}, dict.fromkeys(scheme.served, 1.0)))
    whole, lead = simulator.settled_run()
    settled = whole.settled(lead)
    return settled.balance[-6:, simulator.number["Dam"]], settled.shortfall[-6:]


def test_a_release_rises_with_the_storage(tmp_path):
    """S' = S − k·(2 + 6·S ÷ 100), where k is a month's mcm, so S nears −100 ÷ 3 by the same factor each month."""
    sites = {"Dam": TANK | {"inflow_m3s": record(tmp_path, WET_AND_DRY), "downstream": "Falls"}, "Falls": FALLS}
    found = planned(tmp_path, sites, economics={"energy_price_per_mwh": 100})
    balance, _ = dry_half_by(Rule(release_at_floor_m3s=2, release_at_top_m3s=8), *found)
    expected_mcm = 400 / 3 * (1 - 0.06 * MONTH_MCM) ** np.arange(1, 7) - 100 / 3
    np.testing.assert_allclose(balance["storage_mcm"], expected_mcm)


def test_hedging_spreads_a_shortage_over_the_drought(tmp_path):
    uses = {"demands": {"Farm": {"at": "Dam", "flow_m3s": 40 / MONTH_MCM, "price_per_m3": 0.1, "priority": "none"}}}
    found = planned(tmp_path, {"Dam": TANK | {"inflow_m3s": record(tmp_path, 10 * WET_AND_DRY)}}, uses=uses)
    _, plain = dry_half_by(Rule(), *found)
    _, hedged = dry_half_by(Rule(hedging_months=4), *found)
    np.testing.assert_allclose(40 - plain[:, 0], [40, 40, 20, 0, 0, 0], atol=1e-9)
    np.testing.assert_allclose(40 - hedged[:, 0], 25 * 0.75 ** np.arange(6))


def test_a_store_with_small_turbines_works_for_the_large_plant_below_it(tmp_path):
    """Through its own turbines alone it could let down 1 m³/s. The plant below can use a steady 10."""
    flow = np.tile([14] * 6 + [6] * 6, 20) * np.random.default_rng(0).uniform(0.95, 1.05, 240)
    dam = TANK | {"inflow_m3s": record(tmp_path, flow), "downstream": "Falls", "head_m": [1]}
    sites = {"Dam": dam | {"installed_mw": 0.01, "max_power_mw": 0.01}, "Falls": FALLS | {"installed_mw": 10.2}}
    _, outputs = planned(tmp_path, sites, economics={"energy_price_per_mwh": 100})
    all_the_water_gwh = flow.mean() * 0.981 * 8.76
    assert outputs.table("plan", "site_id")["energy_gwh"]["Falls"] == pytest.approx(all_the_water_gwh, rel=0.003)


def test_the_rules_cannot_earn_by_emptying_a_large_reservoir_over_a_short_record(tmp_path):
    """It starts full, and holds ten years' flow. The plant below could use far more than the river brings."""
    dam = TANK | {"max_storage_mcm": 600 * MONTH_MCM, "inflow_m3s": record(tmp_path, [5] * 36)}
    sites = {"Dam": dam | {"downstream": "Falls"}, "Falls": FALLS}
    _, outputs = planned(tmp_path, sites, economics={"energy_price_per_mwh": 100})
    assert outputs.summary["operated"]["energy_gwh"] == pytest.approx(5 * 0.981 * 8.76, rel=1e-3)
