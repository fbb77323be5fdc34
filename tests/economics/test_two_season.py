"""Programme (9) of Houba, Pham Do and Zhu."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from headpond.config.studies import Benefit, RisingCost, TwoSeason
from headpond.economics.two_season import USES, Seasons, study_seasons, two_season_capacity
from helpers import run, valley_project


def solve(wet=100, dry=100, kept=0.8, cost=(0, 1), flood=(0, 0), **benefits):
    pairs = {
        name: {"first": a, "slope": b}
        for name, (a, b) in (benefits | {"capacity_cost": cost, "flood_damage": flood}).items()
    }
    return two_season_capacity(TwoSeason(wet_inflow_mcm=wet, dry_inflow_mcm=dry, kept_share=kept, **pairs))


def test_hydropower_alone_can_be_limited_by_capacity():
    found = solve(power_wet=(1, 1), power_dry=(10, 1))
    assert (found["capacity_mcm"], found["allocation_mcm"]["power_dry"], found["case"]) == pytest.approx((5, 5, 2))


@given(st.floats(0.1, 5), st.floats(0.1, 5), st.floats(10, 500))
def test_proposition_6_flood_control(a, b, wet):
    found = solve(wet, cost=(0, a), flood=(0, b))
    assert found["capacity_mcm"] == pytest.approx(b * wet / (a + b))
    assert found["welfare_lost_ignoring_externalities"] == pytest.approx(
        b * wet**2 / 2 - a * b * wet**2 / (2 * (a + b))
    )
    assert solve(wet, cost=(b * wet * 1.01, a), flood=(0, b))["capacity_mcm"] == pytest.approx(0, abs=1e-6)


@given(st.floats(5, 300), st.floats(0, 150), st.floats(0.3, 1), st.floats(0, 6), st.floats(0.001, 0.1))
def test_proposition_7_irrigation(wet, dry, kept, first, slope):
    found = solve(wet, dry, kept, cost=(first, slope), irrigation=(10, 0.08))
    interior = (kept * (10 - 0.08 * dry) - first) / (slope + kept**2 * 0.08)
    assert found["capacity_mcm"] == pytest.approx(np.clip(interior, 0, wet), abs=1e-5)
    assert found["allocation_mcm"]["irrigation"] == pytest.approx(
        min(dry + kept * found["capacity_mcm"], 125), abs=1e-5
    )


@settings(max_examples=150)
@given(st.integers(0, 100_000))
def test_conditions_22_hold_and_the_prices_decentralise_the_optimum(seed):
    random = np.random.default_rng(seed)
    benefits = {use: (random.uniform(4, 12), random.uniform(0.05, 0.3)) for use in USES}
    wet, dry, kept, cost, flood = (
        400,
        random.uniform(5, 150),
        random.uniform(0.5, 1),
        (0.5, random.uniform(0.01, 0.06)),
        (0.1, 0.004),
    )
    found = solve(wet, dry, kept, cost, flood, **benefits)
    volumes, capacity = found["allocation_mcm"], found["capacity_mcm"]
    assume(min(volumes.values()) > 1e-4 and capacity < wet)
    (x_w, x_d, q_w, q_d, i_d), (v_w, v_d, h_w, h_d, a_d) = (
        [volumes[u] for u in USES],
        [a - b * volumes[u] for u, (a, b) in benefits.items()],
    )
    p_w, p_d, lambda_d, _, mu_d = found["shadow_prices"].values()
    damage, building, water = (
        flood[0] + flood[1] * (wet + q_w - capacity),
        cost[0] + cost[1] * capacity,
        dry + kept * (capacity - x_w - q_w),
    )
    conditions = [
        v_w - kept * (p_d + lambda_d),
        v_d - p_d - lambda_d - mu_d,
        h_w - damage - kept * (p_d + lambda_d),
        h_d - p_d - mu_d,
        a_d - lambda_d,
        -building + damage + kept * (p_d + lambda_d) + mu_d,
        p_d * (x_d + q_d - water),
        lambda_d * (i_d + x_d - water),
        mu_d * (x_d + q_d - capacity),
        p_w,
    ]
    np.testing.assert_allclose(conditions, 0, atol=1e-5)
    assert {1: mu_d, 2: p_d, 3: water - capacity}[found["case"]] == pytest.approx(0, abs=1e-4)
    wet_price, tax, dry_price, subsidy, farm_price, capacity_price = found["prices"].values()
    paid = [wet_price, dry_price, wet_price + tax, dry_price - subsidy, farm_price, capacity_price]
    np.testing.assert_allclose(paid, [v_w, v_d, h_w, h_d, a_d, building], atol=1e-5)


def test_a_cost_that_is_not_convex_is_solved_globally():
    capacities = np.linspace(5, 100, 96)
    costs = 60 + 12 * np.sqrt(capacities) + 150 * (capacities > 60.5)
    found = study_seasons(
        Seasons(100, 0, 1, (*[Benefit()] * 4, Benefit(first=10, slope=0.1)), RisingCost(), (capacities, costs))
    )
    welfare = 10 * capacities - 0.05 * capacities**2 - costs
    assert (found["capacity_mcm"], found["welfare"]) == pytest.approx((capacities[welfare.argmax()], welfare.max()))
    assert not found["cost_is_convex"]


@pytest.mark.slow
def test_a_dem_site_takes_its_seasons_and_cost_from_the_pipeline(tmp_path):
    seasons = {"site": "dam", "irrigation": {"first": 0.9, "slope": 0.2}, "wet_months": [11, 12, 1, 2, 3, 4, 5]}
    outputs = run(valley_project(tmp_path, two_season=seasons), "export")
    found, total_mcm = outputs.summary["two_season"], 5 * outputs.site()["catchment_km2"]
    assert (found["inputs"]["wet_inflow_mcm"], found["inputs"]["dry_inflow_mcm"]) == pytest.approx(
        (0.85 * total_mcm, 0.15 * total_mcm)
    )
    assert 0.9 < found["inputs"]["kept_share"] < 1
    assert found["capacity_mcm"] > 0
    assert any("not convex" in warning for warning in outputs.summary["warnings"])
