"""Design floods, their routing, and the spillway that follows from them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import solve_ivp

from headpond.hydrology.floods.frequency import Gev, annual_peaks
from headpond.hydrology.floods.records import envelope_m3s
from headpond.hydrology.floods.routing import route_level_pool
from headpond.units import M3S_PER_CFS, M_PER_FOOT
from helpers import closed_valley, run, survey, valley_project, write_dem, write_project
from tabled_dam import TABLE, tabled


def cost_of(outputs, *items):
    return outputs.table("estimate", "item").loc[list(items), "cost"].sum()


def test_routing_matches_hec_hms(reference_data):
    pool, flood, hms = (
        pd.read_csv(reference_data / "routing" / f"cherry_cricket_{name}.csv")
        for name in ("resmodel", "inflow", "hms_results")
    )
    level_m, outflow_m3s = route_level_pool(
        flood["inflow_cfs"].to_numpy() * M3S_PER_CFS,
        3600.0,
        pool["elev_ft"].to_numpy() * M_PER_FOOT,
        pool["stor_acft"].to_numpy() * 43560 * M3S_PER_CFS,
        pool["outflow_cfs"].to_numpy() * M3S_PER_CFS,
        5565 * M_PER_FOOT,
    )
    assert level_m / M_PER_FOOT == pytest.approx(hms["elevation_ft"].to_numpy(), abs=1e-3)
    assert outflow_m3s / M3S_PER_CFS == pytest.approx(hms["outflow_cfs"].to_numpy(), rel=1e-4)
    assert (level_m.max() / M_PER_FOOT, outflow_m3s.max() / M3S_PER_CFS) == pytest.approx((5572.943, 1617.82), abs=0.01)


def test_a_linear_reservoir_fills_as_the_closed_form_says():
    levels_m, hours = np.linspace(0, 10, 11), np.arange(49)
    outflow = route_level_pool(np.full(49, 50.0), 3600.0, levels_m, 1e6 * levels_m, 20 * levels_m, 0.0)[1]
    assert outflow == pytest.approx(50 * (1 - np.exp(-20 * 3600 * hours / 1e6)), abs=0.02)


def test_the_envelope_gives_its_published_value():
    assert envelope_m3s(802, 5) == pytest.approx(2832, abs=1)


@pytest.mark.parametrize("shape", [0.0, -0.12])
def test_a_frequency_fit_finds_a_known_distribution(shape):
    truth = stats.genextreme(shape, loc=100, scale=40)
    fit = Gev.fit(truth.ppf((np.arange(4000) + 0.5) / 4000))
    assert [fit.flood(years) for years in (25, 1000)] == pytest.approx(truth.isf([1 / 25, 1 / 1000]), rel=0.01)


@given(st.lists(st.floats(1, 1e4), min_size=10, max_size=60), st.floats(0.01, 100), st.randoms())
def test_a_fit_does_not_depend_on_the_order_or_the_unit_of_its_peaks(peaks, factor, random):
    flood = Gev.fit(np.array(peaks)).flood(1000)
    assert Gev.fit(factor * np.array(random.sample(peaks, len(peaks)))).flood(1000) == pytest.approx(
        factor * flood, rel=1e-5
    )


def test_a_flood_at_new_year_is_one_years_peak_and_a_part_year_has_none():
    days = pd.date_range("2000-07-01", "2003-09-30")
    flows = pd.Series(2 + np.cos(2 * np.pi * days.day_of_year / 365), days)
    flows["2000-12-31":"2001-01-02"], flows["2003-08-15"] = [90, 100, 60], 500
    peaks, _ = annual_peaks(flows, 24)
    assert peaks == pytest.approx([100, 3, 3], abs=0.01)


def test_the_surcharge_is_that_of_an_independent_routing_and_sets_the_crest(tmp_path):
    outputs = tabled(tmp_path, {"local_km2": 500})
    dam, rise_s = outputs.table("plan").iloc[0], 3600 * 1.2 * 500**0.38
    assert dam["design_flood_m3s"] == pytest.approx(1e6 * (500 / 1e8) ** 0.55)

    def rising(seconds, head_m):
        inflow = dam["design_flood_m3s"] * (seconds / rise_s * np.exp(1 - seconds / rise_s)) ** 3.7
        outflow = 2 * dam["spillway_width_m"] * np.maximum(head_m, 0) ** 1.5
        return (inflow - outflow) / (1e6 * np.interp(50 + head_m, TABLE["height_m"], TABLE["area_km2"]))

    surcharge_m = solve_ivp(rising, (0, 4 * rise_s), [0.0], max_step=200).y.max()
    assert dam["surcharge_m"] == pytest.approx(surcharge_m, rel=0.01)
    assert dam["crest_level_m"] == pytest.approx(50 + dam["surcharge_m"] + 1.5)
    assert dam["crest_length_m"] == pytest.approx(8 * (50 + dam["surcharge_m"]))
    body_m3 = outputs.table("estimate", "item").loc[["Dam body", "Dam body, raised for the flood"], "quantity"].sum()
    assert body_m3 == pytest.approx(np.interp(50 + dam["surcharge_m"], TABLE["height_m"], TABLE["fill_m3"]))
    assert outputs.notices("assumed_flood")


def test_the_width_trades_against_the_surcharge_at_the_least_cost(tmp_path):
    usual, dear = (tabled(tmp_path / str(p), {"local_km2": 500}, costs={"spillway_per_m2": p}) for p in (500, 2000))
    wide, narrow = usual.table("plan").iloc[0], dear.table("plan").iloc[0]
    assert narrow["spillway_width_m"] < 0.7 * wide["spillway_width_m"]
    assert narrow["surcharge_m"] > 1.2 * wide["surcharge_m"]
    # Each design, at the other's price, costs more than the one that was chosen at that price.
    assert narrow["capital"] - 1.44 * 0.75 * cost_of(dear, "Spillway") > wide["capital"]
    assert wide["capital"] + 1.44 * 3 * cost_of(usual, "Spillway") > narrow["capital"]


def test_a_larger_catchment_needs_a_dearer_spillway(tmp_path):
    small, large = (
        cost_of(tabled(tmp_path / str(km2), {"local_km2": km2}), "Spillway", "Stilling basin") for km2 in (50, 5000)
    )
    assert large > 8 * small


def test_the_flood_is_the_users_or_else_the_gauges_or_else_the_envelopes(tmp_path):
    days, peaks = pd.date_range("1980-10-01", "2010-09-30"), stats.gumbel_r(200, 60).ppf((np.arange(30) + 0.5) / 30)
    flows = pd.Series(5 + 3 * np.sin(2 * np.pi * (days.day_of_year - 15) / 365), days)
    flows[(days.month == 4) & (days.day == 10)] = peaks
    pd.DataFrame({"date": days, "flow": flows}).to_csv(tmp_path / "days.csv", index=False)
    flows.resample("MS").mean().rename("flow").rename_axis("date").to_csv(tmp_path / "months.csv")

    def flood_m3s(file, site=(), hydrology=(), **gauge):
        gauge = {"file": str(tmp_path / file), "unit": "m3/s", "catchment_km2": 500} | gauge
        outputs = tabled(
            tmp_path / "run", {"local_km2": 500} | dict(site), hydrology={"gauge": gauge} | dict(hydrology)
        )
        return outputs.table("plan")["design_flood_m3s"][0]

    thousand_years, to_peak = stats.gumbel_r(200, 60).isf(1e-3), 1 + 2.66 * 500**-0.3
    assert (fitted := flood_m3s("days.csv")) == pytest.approx(to_peak * thousand_years, rel=0.05)
    assert flood_m3s("days.csv", hydrology={"flow_factor": 0.5}) == pytest.approx(fitted)
    assert 0.1 * fitted < flood_m3s("days.csv", {"local_km2": 50}) < 0.4 * fitted
    assert flood_m3s("days.csv", {"design_flood_m3s": 333}) == 333
    assert flood_m3s("months.csv", annual_peaks_m3s=peaks.tolist()) == pytest.approx(thousand_years, rel=0.05)
    assert flood_m3s("months.csv") == pytest.approx(envelope_m3s(500, 4.5))
    listed = {"horizon": "record", "floods": [{"return_years": 100, "peak_m3s": 5000}]}
    assert flood_m3s("months.csv", hydrology=listed) == 5000


def test_no_plan_lets_the_flood_over_a_saddle(tmp_path):
    project = valley_project(tmp_path, format_version=2, sites={"dam": {"design_flood_m3s": 800, "must_build": True}})
    write_dem(
        tmp_path / "dem.tif",
        lambda x, y: np.where(
            (abs(y - 300) < 30) & (x > 0),
            np.minimum(closed_valley(x, y), 115 - 0.1 * np.maximum(x - 300, 0)),
            closed_valley(x, y),
        ),
    )
    outputs = run(project, "plan", economics__energy_price_per_mwh=1e6)
    dam = outputs.table("plan").iloc[0]
    assert (outputs.site()["limited_by"], outputs.site()["max_level_m"]) == ("saddle", pytest.approx(115, abs=0.1))
    assert 113 < dam["level_m"] + dam["surcharge_m"] <= outputs.site()["max_level_m"]
    assert run(project, "plan", sites__dam__full_level_m=114.9).notices("no_room_for_flood")


def test_the_tables_own_columns_stay_at_the_level_plus_the_freeboard(tmp_path):
    row = survey(tmp_path, write_dem(tmp_path / "dem.tif"), costs__fill_per_m3=10).at_level(120)
    assert row["crest_length_m"] == pytest.approx(20 * 21.5, rel=0.01)
    assert row["dam_cost"] == pytest.approx(10 * row["fill_m3"] / 1e6)
    assert row["flood_crest_length_m"] == pytest.approx(20 * (21.5 + row["surcharge_m"]), rel=0.01)


@pytest.mark.parametrize("with_gauge", [True, False])
def test_a_brooks_record_does_not_set_the_rivers_flood(tmp_path, with_gauge):
    days = pd.date_range("2000-01-01", "2011-12-31")
    for name, mean_m3s in (("river", 30), ("brook", 0.3)):
        flows = mean_m3s * np.random.default_rng(1).lognormal(0, 0.6, len(days))
        pd.DataFrame({"date": days, "flow (m3/s)": flows}).to_csv(tmp_path / f"{name}.csv", index=False)
    gauge = {"gauge": {"file": "river.csv", "catchment_km2": 2000}}
    water = gauge if with_gauge else {"runoff_mm": 500, "monthly_shares": [1] * 12}
    sites = {"a": {"run_of_river_head_m": 50, "local_km2": 2000, "must_build": True}}
    brook = {"brook": {"inflow_m3s": {"file": "brook.csv"}, "downstream": "a"}}
    floods_m3s = [
        run(write_project(tmp_path, format_version=2, sites=sites, nodes=nodes, hydrology=water), "plan").table("plan")[
            "design_flood_m3s"
        ][0]
        for nodes in ({}, brook)
    ]
    assert floods_m3s[1] == pytest.approx(floods_m3s[0], rel=0.02)
