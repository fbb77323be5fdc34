"""Several gauges: each record is met, each reach has its own runoff, and gaps are filled and marked."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from headpond import InputError
from headpond.hydrology.gauges.reaches import gain_and_loss
from helpers import run, write_project
from invented_weather import codes, flows_of, gauge_keys, river_m3s

CHAIN = {
    "source": {"local_km2": 40, "downstream": "upper"},
    "upper": {"local_km2": 60, "downstream": "middle"},
    "middle": {"local_km2": 50, "downstream": "lower"},
    "side": {"local_km2": 100, "downstream": "lower"},
    "lower": {"local_km2": 50, "downstream": "mouth"},
    "mouth": {"local_km2": 30},
}


def two_gauges(folder, upper_m3s, lower_m3s):
    return {"upper": gauge_keys(folder, "upper", upper_m3s), "lower": gauge_keys(folder, "lower", lower_m3s)}


def test_each_reach_has_its_own_runoff(tmp_path):
    upper, gain = river_m3s(seed=1, mean_m3s=5), river_m3s(seed=2, mean_m3s=4)
    m3s, _, inflows = flows_of(CHAIN, gauges=two_gauges(tmp_path, upper, upper + gain))
    right = {"source": 0.4 * upper, "upper": upper, "middle": upper + gain / 4, "side": gain / 2}
    right |= {"lower": upper + gain, "mouth": 1.1 * (upper + gain)}
    for name, right_m3s in right.items():
        np.testing.assert_allclose(m3s[name], right_m3s, rtol=1e-9)
    assert not codes(inflows)


@settings(max_examples=25)
@given(st.integers(0, 1000), st.floats(0.5, 2), st.floats(0, 0.3))
def test_a_reach_keeps_its_water(seed, ratio, noise):
    upper = river_m3s(2, seed)
    lower = ratio * upper.shift(1).bfill() * river_m3s(2, seed + 1, 1) ** noise
    gain, loss = gain_and_loss(lower, upper, upper > 0)
    assert gain.min() >= 0 and loss.min() >= 0 and (loss <= upper).all()
    assert (upper + gain - loss).mean() == pytest.approx(lower.mean(), rel=1e-9)


def test_a_days_travel_is_no_loss_but_a_dry_season_is(tmp_path):
    upper = river_m3s(mean_m3s=5)
    late = 1.2 * upper.shift(1).bfill()
    assert (late < upper).any()
    m3s, _, inflows = flows_of(CHAIN, gauges=two_gauges(tmp_path, upper, late))
    assert (m3s["lower"] >= m3s["upper"]).all() and "losing_reach" not in codes(inflows)
    np.testing.assert_allclose(m3s["lower"].resample("MS").mean(), late.resample("MS").mean())

    drawn_on = upper * np.where(upper.index.month == 8, 0.5, 2.0)
    m3s, _, inflows = flows_of(CHAIN, gauges=two_gauges(tmp_path, upper, drawn_on))
    np.testing.assert_allclose(m3s["lower"], drawn_on)
    np.testing.assert_allclose(m3s["middle"]["2003-08"], 0.75 * upper["2003-08"])
    assert (m3s["side"]["2003-08"] == 0).all() and "losing_reach" in codes(inflows)


def test_a_short_record_is_extended_with_its_variance(tmp_path):
    lower = river_m3s(30, seed=3)
    upper = 0.1 * lower**1.2 * np.random.default_rng(4).lognormal(0, 0.4, len(lower))
    m3s, natural, _ = flows_of(CHAIN, gauges=two_gauges(tmp_path, upper[:"2015"], lower))
    np.testing.assert_allclose(m3s["upper"][:"2015"], upper[:"2015"])
    filled, true = m3s["upper"]["2016":], upper["2016":]
    assert filled.mean() == pytest.approx(true.mean(), rel=0.05)
    assert filled.std() == pytest.approx(true.std(), rel=0.1)
    source = natural.gauges[1].completed.source
    assert set(source[:"2015"]) == {"measured"} and set(source["2016":]) == {"lower"}


def test_a_river_that_runs_dry_is_filled_with_dry_days(tmp_path):
    lower = river_m3s(10)
    upper = (0.3 * lower - 2).clip(lower=0)
    m3s, _, _ = flows_of(CHAIN, gauges=two_gauges(tmp_path, upper[:"2005"], lower))
    assert (m3s["upper"]["2006":] == 0).mean() == pytest.approx((upper["2006":] == 0).mean(), abs=0.02)


def test_a_monthly_gauge_takes_its_days_from_its_neighbour(tmp_path):
    lower = river_m3s()
    m3s, _, _ = flows_of(CHAIN, gauges=two_gauges(tmp_path, 0.4 * lower.resample("MS").mean(), lower))
    np.testing.assert_allclose(m3s["upper"], 0.4 * lower)


def test_gauges_of_different_years_keep_their_means_with_a_warning(tmp_path):
    upper, lower = river_m3s(5, 1, 3, "1980-01-01"), river_m3s(5, 2, 20)
    m3s, _, inflows = flows_of(CHAIN, gauges=two_gauges(tmp_path, upper, lower))
    assert m3s[["upper", "lower"]].mean().tolist() == pytest.approx([3, 20], rel=0.005)
    assert m3s.loc["1990"].isna().all(axis=None) and "poor_gauge_fit" in codes(inflows)


def test_names_order_and_an_unrelated_river_change_nothing(tmp_path):
    upper = river_m3s(seed=1, mean_m3s=5)
    gauges = two_gauges(tmp_path, upper[:"2004"], upper + river_m3s(seed=2))
    m3s, _, _ = flows_of(CHAIN, gauges=gauges)
    others = {"z": gauges["lower"] | {"at": "lower"}, "a": gauges["upper"] | {"at": "upper"}}
    others["far"] = gauge_keys(
        tmp_path, "far", river_m3s(12, 9, 2, "1998-07-01").iloc[::-1].set_axis(river_m3s(12, start="1998-07-01").index)
    )
    again, _, _ = flows_of({"far": {"local_km2": 90}} | dict(reversed(CHAIN.items())), gauges=others)
    pd.testing.assert_frame_equal(again[list(m3s)].dropna(), m3s, check_freq=False)


def test_gauges_with_only_areas(tmp_path):
    upper, gain = river_m3s(seed=1, mean_m3s=5), river_m3s(seed=2, mean_m3s=4)
    gauges = two_gauges(tmp_path, upper, upper + gain)
    gauges["upper"]["catchment_km2"], gauges["lower"]["catchment_km2"] = 100, 300
    nodes = CHAIN | {"side": CHAIN["side"] | {"local_km2": 80}, "lower": CHAIN["lower"] | {"local_km2": 70}}
    np.testing.assert_allclose(flows_of(nodes, gauges=gauges)[0]["middle"], upper + gain / 4)
    m3s, _, inflows = flows_of(CHAIN, gauges=gauges)  # Here the side stream has 100 km² too.
    np.testing.assert_allclose(m3s["upper"], (upper + gain) / 3)
    assert "gauge_not_placed" in codes(inflows)


def test_a_given_flow_above_a_gauge_is_pointed_out(tmp_path):
    nodes = CHAIN | {"side": CHAIN["side"] | {"inflow_m3s": 9}}
    assert "gauge_not_met" in codes(flows_of(nodes, gauges={"lower": gauge_keys(tmp_path, "q", river_m3s())})[2])
    with pytest.raises(InputError, match=r"hydrology.gauges.lowr.at: no node.*lower"):
        flows_of(CHAIN, gauges={"lowr": gauge_keys(tmp_path, "q", river_m3s())})


def test_flows_nc_marks_what_was_filled_and_each_dam_has_its_own_gauges_flood(tmp_path):
    upper = river_m3s(12, seed=1, mean_m3s=20)
    lower = upper + river_m3s(12, seed=2, mean_m3s=1)
    gauges = two_gauges(tmp_path, upper.mask(upper.index.year == 2003), lower)
    gauges["upper"]["annual_peaks_m3s"] = list(range(500, 620, 10))
    dam = {"catalogue": {"height_m": 30}, "must_build": True}
    sites = {"upper": dam | {"local_km2": 400, "downstream": "lower"}, "lower": dam | {"local_km2": 300}}
    project = write_project(tmp_path, format_version=2, sites=sites, hydrology={"gauges": gauges})
    outputs = run(project, "inflows")
    flows = xr.load_dataset(outputs.folder / "flows.nc")
    np.testing.assert_allclose(flows["flow_m3s"].sel(site="lower", time="2005"), lower["2005"], rtol=1e-6)
    source = flows["gauge_source"].sel(gauge="upper")
    meanings = np.array(source.attrs["flag_meanings"].split())
    assert set(meanings[source.sel(time="2003")]) == {"gauge_lower"}
    assert set(meanings[source.sel(time="2004")]) == {"measured"}
    assert outputs.table("gauges", "gauge").loc["upper", "filled_years"] == pytest.approx(1, abs=0.01)
    known_m3s = outputs.table("design_floods", "site_id")["known_flood_m3s"]
    assert known_m3s["upper"] == pytest.approx(610)
    assert known_m3s["lower"] == pytest.approx(lower.max() * (1 + 2.66 * 700**-0.3))


def test_a_measured_dry_river_stays_dry_under_a_filled_record(tmp_path):
    upper = river_m3s(mean_m3s=5)
    lower = upper * np.where(upper.index.month == 8, 0.0, 2.0)
    gappy = upper.mask((upper.index.month == 8) & (upper.index.day == 15))
    m3s, _, inflows = flows_of(CHAIN, gauges=two_gauges(tmp_path, gappy, lower))
    np.testing.assert_allclose(m3s["lower"], lower, atol=1e-9)
    assert "losing_reach" in codes(inflows)


def test_a_flashy_brook_gives_no_days_to_a_river_and_a_poor_neighbour_is_warned_of(tmp_path):
    lower, brook = river_m3s(), (river_m3s(seed=7, mean_m3s=1) - 1.2).clip(lower=0)
    gauges = {"lower": gauge_keys(tmp_path, "lower", lower.resample("MS").mean())}
    gauges["source"] = gauge_keys(tmp_path, "source", brook[:"2003"])
    _, natural, inflows = flows_of(CHAIN, gauges=gauges)
    assert natural.gauges[0].completed.m3s["2002-05"].nunique() == 1
    assert any("hardly follows" in notice.text for notice in inflows.notices)


def test_two_records_of_one_place_are_joined_as_they_are(tmp_path):
    m3s = river_m3s(10) * np.repeat([1.0, 0.6], [2191, 1461])
    gauges = {"old": gauge_keys(tmp_path, "old", m3s[:"2006"], at="lower")}
    gauges["new"] = gauge_keys(tmp_path, "new", m3s["2007":], at="lower")
    found, _, inflows = flows_of(CHAIN, gauges=gauges)
    np.testing.assert_allclose(found["lower"], m3s)
    assert codes(inflows) == {"record_filled"}
    gauges["new"] = gauge_keys(tmp_path, "new", 2 * m3s["2006":], at="lower")
    assert "poor_gauge_fit" in codes(flows_of(CHAIN, gauges=gauges)[2])


def test_a_month_of_hours_has_the_mean_of_its_hours(tmp_path):
    hours = pd.Series(1.0, pd.date_range("2001-01-01", "2002-12-31 23:00", freq="h"))
    hours["2001-03-05 00:00":"2001-03-05 22:00"], hours["2001-03-05 23:00"] = np.nan, 100.0
    m3s, _, _ = flows_of(CHAIN, gauges={"lower": gauge_keys(tmp_path, "q", hours)})
    assert m3s["lower"]["2001-03"].mean() == pytest.approx(hours["2001-03"].mean())
