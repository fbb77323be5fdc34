"""Expected flood damage, and the pool that is kept for it."""

import numpy as np
import pytest
import xarray
from hypothesis import given
from hypothesis import strategies as st

from headpond import InputError
from headpond.hydrology.floods.strikes import curve_weights
from helpers import run, write_project

DAY_MCM = 0.0864  # Of 1 m³/s.
DAM = {"existing": True, "local_km2": 100, "inflow_m3s": 1, "head_m": [0.1, 10], "area_km2": [0], "max_storage_mcm": 50}
DAM |= {"dead_storage_share": 0, "min_flow_rule": "none"}


def flood(return_years, peak_m3s, **options):
    return {
        "return_years": return_years,
        "peak_m3s": peak_m3s,
        "shape": [1],
        "shape_peak": 1,
        "step_hours": 24,
    } | options


def study(folder, floods, safe_m3s=100, years=10, price=None, until="appraisal", **sections):
    hydrology = {"month_hours": 730, "horizon": "life", "floods": floods, "dry_years": {"variation": 0}}
    uses = {"flood_regions": {"City": {"at": "Here", "damage_per_m3": 1, "safe_m3s": safe_m3s}}}
    economics = {"discount_rate": 0, "life_years": years, "om_share": 0, "energy_price_per_mwh": price}
    return run(write_project(folder, hydrology=hydrology, uses=uses, economics=economics, **sections), until)


def damage(outputs, column="damage_with_plan"):
    return outputs.table("floods")[column].item()


@pytest.mark.parametrize("listed", [(10, 100), (2, 10, 100), (2, 3, 4, 5, 10, 20, 25, 50, 100)])
@pytest.mark.parametrize(("safe_m3s", "years", "within"), [(100, 10, 1e-6), (400, 50, 0.02)])
def test_the_damage_is_the_integral_over_the_frequency_curve(tmp_path, listed, safe_m3s, years, within):
    floods = [flood(period, float(100 + 150 * np.log(period))) for period in listed]
    outputs = study(tmp_path, floods, safe_m3s, years, nodes={"Here": {"local_km2": 100, "inflow_m3s": 1}})
    exact = 150 * DAY_MCM * np.exp(-(safe_m3s - 100) / 150)
    assert (damage(outputs), -outputs.summary["operated"]["net_benefit"]) == pytest.approx((exact, exact), rel=within)


@given(st.lists(st.floats(0.05, 2), min_size=1, max_size=15))
def test_no_flood_counts_against_the_damage_and_their_chances_sum_to_one(gaps):
    weights = curve_weights(np.cumsum([0, *gaps]))
    assert weights.min() >= 0
    assert weights.sum() == pytest.approx(1)


def test_a_flood_stays_on_its_own_river(tmp_path):
    outputs = study(
        tmp_path, [flood(10, 1000)], sites={"Here": DAM}, nodes={"Other": {"local_km2": 900, "inflow_m3s": 1}}
    )
    assert damage(outputs, "damage_without_dams") == pytest.approx(900 * DAY_MCM / 10)
    assert damage(outputs) == pytest.approx((900 * DAY_MCM - 50) / 10)


def test_a_peak_may_be_given_at_any_place_on_the_river(tmp_path):
    nodes = {
        "Here": {"local_km2": 100, "inflow_m3s": 1, "downstream": "Mouth"},
        "Mouth": {"local_km2": 900, "inflow_m3s": 1},
    }
    assert damage(study(tmp_path, [flood(10, 1000, at="Here")], nodes=nodes)) == pytest.approx(900 * DAY_MCM / 10)


def test_floods_do_not_strike_together(tmp_path):
    outputs = study(tmp_path, [flood(50, 600), flood(100, 650)], years=50, sites={"Here": DAM})
    assert (damage(outputs), outputs.summary["operated"]["net_benefit"]) == pytest.approx((0, 0), abs=1e-4)


def test_floods_that_lie_on_no_curve_are_refused(tmp_path):
    with pytest.raises(InputError, match="one rising frequency curve"):
        study(tmp_path, [flood(50, 600), flood(100, 500)], sites={"Here": DAM})


def test_the_pool_is_free_in_every_flood_season(tmp_path):
    dam = DAM | {"installed_mw": 40, "efficiency": 1, "inflow_m3s": 40, "head_m": [1, 0], "max_storage_mcm": 60}
    outputs, top_mcm = (
        study(tmp_path, [flood(20, 650)], years=20, price=100, until="export", sites={"Here": dam}),
        60 - 550 * DAY_MCM,
    )
    with xarray.open_dataset(outputs.folder / "operation.nc") as operation:
        june = operation["storage"].sel(site="Here")[(operation["month"] == 6) & ~operation["in_flood"]]
        np.testing.assert_allclose(june, np.full(20, top_mcm), atol=0.01)
    assert outputs.table("rules", "month").loc[6, "top_mcm"] == pytest.approx(top_mcm, abs=0.5)
    assert outputs.table("simulation").query("month == 6")["storage_mcm"].max() <= top_mcm + 0.5


def test_sediment_takes_the_flood_pool(tmp_path):
    """The reservoir is full of it within a few years."""
    outputs = study(tmp_path, [flood(10, 600)], years=50, sites={"Here": DAM}, appraisal={"sediment_m3_km2": 1e5})
    assert 0.9 < -outputs.summary["operated"]["net_benefit"] / (500 * DAY_MCM / 10) < 0.97


@pytest.mark.parametrize(("season", "is_assumed"), [({}, True), ({"after_month": 2}, False)])
def test_a_flood_season_that_is_not_given_is_pointed_out(tmp_path, season, is_assumed):
    water = {"horizon": "life", "floods": [{"return_years": 20, "peak_m3s": 500} | season]}
    sites = {"a": {"run_of_river_head_m": 5, "inflow_m3s": 10, "local_km2": 600}}
    outputs = run(write_project(tmp_path, sites=sites, hydrology=water, economics={"life_years": 2}), "inflows")
    assert bool(outputs.notices("assumed_flood_season")) == is_assumed
