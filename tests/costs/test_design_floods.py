"""A design flood's floor, its band, its return period and its hydrograph."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import solve_ivp

from headpond.config.costs import SpillwayFlood
from headpond.errors import InputError
from headpond.hydrology.floods.design import estimated_flood
from headpond.hydrology.floods.records import FloodRecord, envelope_m3s
from tabled_dam import TABLE, tabled

PEAKS = [120, 95, 140, 80, 210, 160, 105, 90, 130, 175, 110, 85, 150, 100, 125, 190, 70, 115, 135, 145]


def record(folder, years, highest_m3s=None, step="D"):
    days = pd.date_range("1990-01-01", periods=int(365.25 * years))
    flows = pd.Series(np.random.default_rng(1).lognormal(2, 0.4, len(days)), days)
    flows.iloc[-3] = highest_m3s or flows.iloc[-3]
    flows.resample(step).mean().rename("flow (m3/s)").rename_axis("date").to_csv(folder / "q.csv")
    return str(folder / "q.csv")


def flood_of(outputs):
    row = outputs.table("design_floods").iloc[0]
    assert row["design_flood_m3s"] == outputs.table("plan")["design_flood_m3s"][0]
    return row


def test_a_listed_peak_far_above_the_fit_is_the_design_flood(tmp_path):
    gauge = {"file": record(tmp_path, 3), "catchment_km2": 300, "annual_peaks_m3s": [*PEAKS, 2400]}
    outputs = tabled(tmp_path, {"local_km2": 300}, hydrology={"gauge": gauge})
    flood = flood_of(outputs)
    assert flood["design_flood_m3s"] == flood["flood_low_m3s"] == 2400 < flood["flood_high_m3s"]
    assert outputs.notices("flood_raised")


@pytest.mark.parametrize("years", [1.1, 9, 12.2])
@pytest.mark.parametrize("is_gauge", [True, False])
def test_no_flood_is_under_a_day_of_the_record_even_in_a_year_that_is_not_whole(tmp_path, years, is_gauge):
    file = record(tmp_path, years, 1452)
    site, hydrology = ({}, {"gauge": {"file": file, "catchment_km2": 300}}) if is_gauge else ({"inflow_m3s": file}, {})
    flood = flood_of(tabled(tmp_path, {"local_km2": 300} | site, hydrology=hydrology))
    assert flood["design_flood_m3s"] >= 1452 * (1 + 2.66 * 300**-0.3) * (1 - 1e-9)


@pytest.mark.parametrize(
    ("site", "hydrology"),
    [
        ({"local_km2": 20_000}, {"runoff_mm": 9000, "monthly_shares": [1] * 11 + [33]}),
        ({"local_km2": 2000, "mean_inflow_m3s": 5704}, {"runoff_mm": 900, "monthly_shares": [1] * 11 + [33]}),
        ({"local_km2": 20_000, "inflow_m3s": [10] * 11 + [50_400]}, {}),
        ({"local_km2": 20_000, "inflow_m3s": [10] * 11 + [12_600]}, {"flow_factor": 4}),
    ],
)
def test_no_flood_is_under_a_months_mean_and_the_spillway_passes_that_however_much_the_pool_stores(
    tmp_path, site, hydrology
):
    outputs = tabled(tmp_path, site, hydrology=hydrology)
    december_m3s, dam = outputs.table("inflows")["natural_m3s"].max(), outputs.table("plan").iloc[0]
    assert envelope_m3s(20_000, 4.5) < december_m3s < dam["design_flood_m3s"]
    assert 2 * dam["spillway_width_m"] * dam["surcharge_m"] ** 1.5 >= december_m3s


def test_a_given_flood_under_the_record_is_kept_but_is_warned_of(tmp_path):
    gauge = {"file": record(tmp_path, 12, 900), "catchment_km2": 300}
    outputs = tabled(tmp_path, {"local_km2": 300, "design_flood_m3s": 500}, hydrology={"gauge": gauge})
    assert flood_of(outputs)["design_flood_m3s"] == 500
    assert "flood_below_record" in [notice["code"] for notice in outputs.summary["leading_notices"]]


@given(st.lists(st.floats(0, 1e4), min_size=1, max_size=14), st.floats(10, 1e4))
def test_the_flood_is_over_every_peak_and_within_its_band(peaks, km2):
    flood = estimated_flood(km2, SpillwayFlood(), FloodRecord(np.array(peaks), max(peaks), km2, 0))
    assert max(peaks) <= flood.band_m3s[0] <= flood.peak_m3s <= flood.band_m3s[1]


def test_a_fits_band_holds_about_8_true_floods_in_10():
    random, held = np.random.default_rng(5), []
    for shape in random.normal(-0.1, 0.122, 400):
        truth = stats.genextreme(shape, loc=100, scale=40)
        peaks = truth.rvs(25, random_state=random)
        flood = estimated_flood(500, SpillwayFlood(), FloodRecord(peaks, peaks.max(), 500, 0))
        held.append(flood.band_m3s[0] <= truth.isf(1e-3) <= flood.band_m3s[1])
    assert 0.7 < np.mean(held) < 0.9


@pytest.mark.parametrize(("hazard", "level_m", "years"), [("low", 20, 500), ("low", 50, 1000), ("high", 50, 10_000)])
def test_the_return_period_follows_the_hazard_and_the_size(tmp_path, hazard, level_m, years):
    hydrology = {"gauge": {"file": record(tmp_path, 2), "catchment_km2": 300, "annual_peaks_m3s": PEAKS}}
    site = {"local_km2": 300, "full_level_m": level_m}
    by_hazard = tabled(tmp_path / "a", site | {"dam_hazard": hazard}, hydrology=hydrology)
    as_typed = tabled(tmp_path / "b", site, hydrology=hydrology, costs={"spillway_flood": {"return_years": years}})
    assert flood_of(by_hazard)["return_years"] == years
    for column in ("design_flood_m3s", "capital"):
        assert flood_of(by_hazard)[column] == pytest.approx(flood_of(as_typed)[column])


def test_the_capital_at_each_end_of_the_band_is_that_of_a_dam_for_that_flood(tmp_path):
    flood = flood_of(tabled(tmp_path, {"local_km2": 500}))
    assert 0 < flood["flood_works"] < flood["capital"]
    for end in ("low", "high"):
        other = tabled(tmp_path, {"local_km2": 500, "design_flood_m3s": float(flood[f"flood_{end}_m3s"])})
        assert flood[f"capital_at_{end}_flood"] == pytest.approx(other.table("plan")["capital"][0])


def test_a_given_hydrograph_is_routed_as_it_is_or_scaled_to_a_given_peak(tmp_path):
    hours, m3s = [0, 7, 10, 30, 41, 90], [20, 600, 300, 900, 200, 20]
    pairs = [list(pair) for pair in zip(hours, m3s, strict=True)]
    dam = tabled(tmp_path, {"local_km2": 500, "design_hydrograph": pairs}).table("plan").iloc[0]

    def rising(seconds, head_m):
        outflow = 2 * dam["spillway_width_m"] * np.maximum(head_m, 0) ** 1.5
        area_m2 = 1e6 * np.interp(50 + head_m, TABLE["height_m"], TABLE["area_km2"])
        return (np.interp(seconds / 3600, hours, m3s) - outflow) / area_m2

    assert dam["design_flood_m3s"] == 900
    assert dam["surcharge_m"] == pytest.approx(solve_ivp(rising, (0, 90 * 3600), [0.0], max_step=200).y.max(), rel=0.01)
    pd.DataFrame({"Inflow (cfs)": m3s, "Time (min)": 60 * np.array(hours)}).to_csv(tmp_path / "h.csv", index=False)
    scaled = tabled(tmp_path, {"local_km2": 500, "design_hydrograph": "h.csv", "design_flood_m3s": 900})
    assert scaled.table("plan")["surcharge_m"][0] == pytest.approx(dam["surcharge_m"])
    with pytest.raises(InputError, match="ends at its peak"):
        tabled(tmp_path, {"local_km2": 500, "design_hydrograph": [[0, 1], [1, 5], [2, 9]]})


def test_a_site_that_is_wetter_than_the_gauge_has_larger_floods_and_a_far_gauge_a_wider_band(tmp_path):
    hydrology = {"gauge": {"file": record(tmp_path, 12), "catchment_km2": 300}}
    usual = tabled(tmp_path / "usual", {"local_km2": 300}, hydrology=hydrology)
    mean_m3s = float(pd.read_csv(tmp_path / "q.csv")["flow (m3/s)"].mean())
    wetter = tabled(tmp_path / "wetter", {"local_km2": 300, "mean_inflow_m3s": 3 * mean_m3s}, hydrology=hydrology)
    assert flood_of(wetter)["design_flood_m3s"] == pytest.approx(3 * flood_of(usual)["design_flood_m3s"], rel=0.01)
    far = tabled(tmp_path / "far", {"local_km2": 20}, hydrology=hydrology)
    near_band, far_band = (flood_of(own)["flood_high_m3s"] / flood_of(own)["design_flood_m3s"] for own in (usual, far))
    assert far_band > 1.1 * near_band and far.notices("flood_moved") and not usual.notices("flood_moved")


def test_a_dam_of_high_hazard_is_not_built_for_a_listed_100_year_flood(tmp_path):
    hydrology = {"runoff_mm": 500, "monthly_shares": [1] * 12, "horizon": "life"}
    hydrology["floods"] = [{"return_years": 100, "peak_m3s": 4000}]
    site = {"local_km2": 500, "dam_hazard": "high"}
    flood = flood_of(tabled(tmp_path, site, hydrology=hydrology, economics={"life_years": 5}))
    assert flood["design_flood_m3s"] > 8000 and "scaled to 10,000 years" in flood["source"]
