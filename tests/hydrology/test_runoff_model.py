"""The daily runoff model: its water balance, its calibration, its zones, and other climates."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from headpond import InputError
from headpond.config.sites import Node
from headpond.config.weather import Weather
from headpond.hydrology.runoff.demand import radiation_mj_m2
from headpond.hydrology.runoff.gr4j import gr4j
from headpond.hydrology.runoff.model import Parameters
from headpond.hydrology.runoff.scores import kling_gupta, nash_sutcliffe
from headpond.hydrology.runoff.simulation import simulate
from headpond.hydrology.runoff.snow import melt_mm
from headpond.hydrology.runoff.zones import weather_zones
from headpond.units import NINTH_DECILE
from helpers import AXIS, ORIGIN, run, valley_project, write_project
from invented_weather import codes, flows_of, gauge_keys, river_m3s, weather, weather_keys
from sitter import daily_m3s

ONE = {"dam": {"local_km2": 86.4}}  # So 1 mm a day is 1 m³/s.


def true_flow(keys, parameters):
    zones = weather_zones(Weather(**keys), {"dam": Node(local_km2=86.4)})
    return pd.Series(simulate(zones, zones.km2, parameters).m3s[:, 0], zones.days)


def test_published_figures():
    """Example 8 of Allen et al. (1998): 20°S on 3 September."""
    assert radiation_mj_m2(-20, np.array(246)) == pytest.approx(32.2, abs=0.05)
    assert radiation_mj_m2(80, np.array(355)) == 0
    measured = np.array([1.0, 2, 3, 6])
    assert kling_gupta(2 * measured, measured) == pytest.approx(1 - np.sqrt(2))
    assert nash_sutcliffe(measured + 1, measured) == pytest.approx(1 - 4 / 14)


@settings(max_examples=20)
@given(st.integers(0, 1000), st.floats(10, 3000), st.floats(5, 1000), st.floats(0.5, 10))
def test_with_no_evaporation_or_exchange_all_the_rain_runs_off(seed, x1, x3, x4):
    rain_mm = np.tile(np.random.default_rng(seed).gamma(0.5, 12, (365, 1)), (40, 1))
    runoff_mm = gr4j(rain_mm, np.zeros(rain_mm.shape), x1, 0.0, x3, x4)
    assert runoff_mm.min() >= 0
    assert runoff_mm[-365:].sum() == pytest.approx(rain_mm[-365:].sum(), rel=1e-4)


@settings(max_examples=20)
@given(st.integers(0, 1000), st.floats(0, 1), st.floats(1, 10))
def test_snow_is_kept_until_it_melts(seed, inertia, melt_factor):
    random = np.random.default_rng(seed)
    snow_mm, air_c, state = random.gamma(0.5, 8, (500, 3)), random.normal(0, 6, (500, 3)), np.zeros((2, 3))
    melted_mm = melt_mm(snow_mm, air_c, inertia, melt_factor, np.full(3, 100.0), state)
    np.testing.assert_allclose(melted_mm.sum(axis=0) + state[0], snow_mm.sum(axis=0))
    assert not melted_mm[air_c <= 0].any()


def test_a_calibrated_model_extends_a_record(tmp_path):
    keys = weather_keys(tmp_path, weather(10))
    true = true_flow(keys, Parameters(180, -1.0, 60, 2.6, melt_mm_per_c=2.5, relief_m=200))
    gauge = gauge_keys(tmp_path, "q", true[:"2004"], at="dam")
    m3s, natural, _ = flows_of(ONE, weather=keys, gauge=gauge)
    np.testing.assert_allclose(m3s["dam"][:"2004"], true[:"2004"])
    assert nash_sutcliffe(m3s["dam"]["2005":].to_numpy(), true["2005":].to_numpy()) > 0.99
    assert natural.gauges[0].fit.scores.period == "2003-01 to 2004-12"
    assert m3s.index[-1].year == 2010
    assert flows_of(ONE, weather=keys | {"extends_records": False}, gauge=gauge)[0].index[-1].year == 2004

    monthly = gauge_keys(tmp_path, "q", true[:"2006"].resample("MS").mean(), at="dam")
    m3s, _, _ = flows_of(ONE, weather=keys, gauge=monthly)
    np.testing.assert_allclose(m3s["dam"][:"2006"].resample("MS").mean(), true[:"2006"].resample("MS").mean())
    assert nash_sutcliffe(m3s["dam"].to_numpy(), true.to_numpy()) > 0.8


def test_the_score_is_of_years_that_the_fit_has_not_seen(tmp_path):
    keys = weather_keys(tmp_path, weather(6))
    true = true_flow(keys, Parameters())
    doubled = true * np.where(true.index.year > 2003, 2, 1)
    _, natural, _ = flows_of(ONE, weather=keys, gauge=gauge_keys(tmp_path, "q", doubled, at="dam"))
    assert natural.gauges[0].fit.scores.mean_error == pytest.approx(-0.5, abs=0.01)


def test_a_model_that_fails_extends_no_long_record(tmp_path):
    unrelated = river_m3s(6, seed=5, mean_m3s=2) * np.repeat([1, 3], [1095, 1096])
    gauge = gauge_keys(tmp_path, "q", unrelated, at="dam")
    m3s, _, inflows = flows_of(ONE, weather=weather_keys(tmp_path, weather(9)), gauge=gauge)
    assert "model_not_trusted" in codes(inflows) and m3s.index[-1].year == 2006


def test_with_no_gauge_the_band_widens_as_the_basin_dries(tmp_path):
    _, _, wet = flows_of(ONE, weather=weather_keys(tmp_path, weather()))
    keys = weather_keys(tmp_path, weather(4, mean_c=18, yearly_mm=400))
    _, _, dry = flows_of(ONE, weather=keys)
    assert 1.1 < wet.bands["dam"].mean_factor < 1.4 < 2 < dry.bands["dam"].mean_factor
    assert codes(wet) == {"ungauged_flows"} and codes(dry) == {"model_not_trusted"}

    m3s, _, known = flows_of(ONE, weather=keys, runoff_mm=73.05)
    assert m3s["dam"].mean() == pytest.approx(0.2)
    assert known.bands["dam"].mean_factor == 1 < known.bands["dam"].energy_factor and not codes(known)
    m3s, _, given_mean = flows_of(ONE, {"dam": 0.2}, weather=keys)
    assert m3s["dam"].mean() == pytest.approx(0.2, rel=0.002) and given_mean.bands == known.bands
    assert "model_not_trusted" in codes(flows_of(ONE, weather=weather_keys(tmp_path, weather(mean_c=-8)))[2])


@pytest.mark.parametrize("way", ["no gauge", "known mean", "gauge"])
def test_warming_moves_the_melt_and_less_rain_gives_less_flow(tmp_path, way):
    keys = weather_keys(tmp_path, weather(4, mean_c=1))
    gauge = gauge_keys(tmp_path, "q", true_flow(keys, Parameters()), at="dam")
    more = {"no gauge": {}, "known mean": {"runoff_mm": 900}, "gauge": {"gauge": gauge}}[way]

    def flow(**change):
        return flows_of(ONE, weather=keys | change, **more)[0]["dam"]

    def middle_day(m3s):
        by_day = m3s.groupby(m3s.index.day_of_year).mean()
        return np.searchsorted(by_day.cumsum(), by_day.sum() / 2)

    base, warmer = flow(), flow(warming_c=4)
    assert middle_day(warmer) < middle_day(base) - 10
    assert 0.65 < flow(precipitation_factor=0.8).mean() / base.mean() < 0.8
    np.testing.assert_allclose(flow(warming_c=1e-7), base, rtol=1e-4)
    if way == "gauge":
        true = true_flow(weather_keys(tmp_path, weather(4, mean_c=5), "warm.csv"), Parameters())
        assert warmer.mean() == pytest.approx(true.mean(), rel=0.02)
        assert abs(middle_day(warmer) - middle_day(true)) <= 3


def test_the_band_enters_the_risk_and_the_days_give_the_flood(tmp_path):
    hydrology = {"weather": weather_keys(tmp_path, weather(12))}
    sites = {"dam": {"catalogue": {"height_m": 30}, "must_build": True, "local_km2": 400, "installed_mw": 4}}
    sections = {"sites": sites, "hydrology": hydrology, "economics": {"energy_price_per_mwh": 200}}
    outputs = run(write_project(tmp_path, format_version=2, **sections), "appraisal")
    error = np.log(outputs.table("flow_bands")["energy_high_share"][0]) / NINTH_DECILE
    low, high = outputs.table("tornado", "driver").loc["flows", ["low", "high"]]
    assert np.log(high / low) / 2 / NINTH_DECILE == pytest.approx(np.hypot(error, 0.1), rel=0.05)
    flood = outputs.table("design_floods").iloc[0]
    assert flood["basis"] == "modelled"
    assert flood["known_flood_m3s"] == pytest.approx(daily_m3s(outputs)["dam"].max() * (1 + 2.66 * 400**-0.3), rel=1e-5)
    assert flood["flood_low_m3s"] < flood["design_flood_m3s"] < flood["flood_high_m3s"] / 2
    assert not outputs.notices("monthly_flows") and not outputs.notices("synthetic_flows")


def write_grid(path, table, north_factor=1.0, cells=2, hours=24):
    """In ERA5's units. The north is beyond y = 800."""
    times = pd.date_range(table.index[0], periods=len(table) * 24 // hours, freq=f"{hours}h")
    centres = (np.arange(cells) + 0.5) * 3200 / cells - 1600
    wetter = np.where(centres > 0, north_factor, 1.0)[None, :, None] * np.ones((1, 1, cells))
    rain, air = (table[name].to_numpy().repeat(24 // hours)[:, None, None] for name in ("precip_mm", "temp_c"))
    variables = {
        "pr": (("time", "y", "x"), rain * wetter / 86400, {"units": "kg m-2 s-1"}),
        "tas": (("time", "y", "x"), air + 273.15 + 0 * wetter, {"units": "K"}),
        "crs": ((), 0, {"crs_wkt": "EPSG:32633"}),
    }
    xr.Dataset(variables, {"time": times, "y": ORIGIN[1] + 800 + centres, "x": ORIGIN[0] + centres}).to_netcdf(path)
    return {
        "precipitation": {"file": path.name, "variable": "pr"},
        "temperature": {"file": path.name, "variable": "tas"},
    }


def test_grids_give_what_series_do_and_another_site_changes_nothing(tmp_path):
    table, upper = weather(2), [(-440, 800), (440, 800)]
    series = weather_keys(tmp_path, table, elevation_m=100)
    alone = daily_m3s(run(valley_project(tmp_path / "one", hydrology={"weather": series}), "inflows"))
    project = valley_project(tmp_path, {"dam": AXIS, "upper": upper}, hydrology={"weather": series})
    both = daily_m3s(run(project, "inflows"))
    np.testing.assert_allclose(both["dam"], alone["dam"], rtol=1e-3)
    assert (both["dam"] > both["upper"]).all()

    def from_grid(**options):
        grid = write_grid(tmp_path / "weather.nc", table, **options) | {"latitude": 47, "elevation_m": 100}
        return daily_m3s(run(project, "inflows", hydrology={"weather": grid}))

    for options in ({"hours": 6}, {"cells": 64}):
        np.testing.assert_allclose(from_grid(**options), both, rtol=1e-5)
    dry_north = from_grid(north_factor=0.5)
    assert dry_north["upper"].mean() < 0.4 * both["upper"].mean()
    gain, same_gain = ((m3s["dam"] - m3s["upper"]).mean() for m3s in (both, dry_north))
    assert same_gain == pytest.approx(gain, rel=0.03)


def rewritten(table, way):
    if way == "US units":
        return pd.DataFrame({"PRCP (in)": table["precip_mm"] / 25.4, "TAVG (°F)": table["temp_c"] * 1.8 + 32}), {}
    if way == "hours":
        hours = table.reindex(pd.date_range(table.index[0], periods=24 * len(table), freq="h", name="time")).ffill()
        return pd.DataFrame({"Rain [mm]": hours["precip_mm"] / 24, "T [K]": hours["temp_c"] + 273.15}), {}
    if way == "other columns":
        return table.assign(pet_mm=2.0, flow_m3s=5.0, dew_point_c=1.0), {}
    extremes = table.assign(tmin_c=table["temp_c"] - 4, tmax_c=table["temp_c"] + 4).drop(columns="temp_c")
    return extremes, {"temperature": "tmin_c", "max_temperature": "tmax_c"}


@pytest.mark.parametrize("way", ["US units", "hours", "other columns", "extremes"])
def test_weather_as_stations_write_it(tmp_path, way):
    table = weather(2)
    other, columns = rewritten(table, way)
    keys = weather_keys(tmp_path, other, "other.csv.gz")
    keys |= {key: {"file": keys["temperature"], "column": column} for key, column in columns.items()}
    m3s, _, inflows = flows_of(ONE, weather=keys)
    np.testing.assert_allclose(m3s, flows_of(ONE, weather=weather_keys(tmp_path, table))[0], rtol=1e-6)
    assert codes(inflows) == {"ungauged_flows"}


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda table: table.rename(columns={"temp_c": "temp"}), "scale of its temperatures is not clear"),
        (lambda table: table.rename(columns={"temp_c": "temp (0.1 C)"}), "scale of its temperatures is not clear"),
        (lambda table: table.assign(temp_c=table["temp_c"] + 273), "line 2: .* is no temperature of the air"),
        (lambda table: table.resample("MS").mean(), "it has no dated days"),
        (lambda table: table.resample("MS").transform("mean"), "repeat the day before"),
        (lambda table: table.assign(precip_mm=table["precip_mm"] - 1), "is negative"),
        (lambda table: table.iloc[:300], "under a year"),
    ],
)
def test_weather_that_cannot_be_used_is_refused(tmp_path, spoil, message):
    with pytest.raises(InputError, match=message):
        flows_of(ONE, weather=weather_keys(tmp_path, spoil(weather(2))))


def test_months_with_no_weather_give_no_flows(tmp_path):
    table = weather(4)
    table.loc["2002-03":"2002-05", "precip_mm"] = np.nan
    table.loc["2003-07-04", "temp_c"] = -9999
    m3s = flows_of(ONE, weather=weather_keys(tmp_path, table))[0]["dam"]
    assert m3s.index[m3s.isna()].equals(pd.date_range("2002-03-01", "2002-05-31"))


def test_a_known_mean_is_met_though_the_weather_ends_within_a_year(tmp_path):
    _, _, inflows = flows_of(ONE, weather=weather_keys(tmp_path, weather(2)[:"2002-07"]), runoff_mm=800)
    assert inflows.natural_mcm["dam"].sum() == pytest.approx(0.8 * 86.4, rel=0.002)


def test_an_extended_record_has_a_band_and_a_whole_one_none(tmp_path):
    keys = weather_keys(tmp_path, weather(8))
    true, ungauged = true_flow(keys, Parameters()), flows_of(ONE, weather=keys)[2].bands["dam"]
    short, whole = (
        flows_of(ONE, weather=keys, gauge=gauge_keys(tmp_path, "q", m3s, at="dam"))[2].bands["dam"]
        for m3s in (true[:"2002"], true)
    )
    assert whole.mean_factor == 1 and short.doubtful_share == pytest.approx(0.5 * 0.75, abs=0.001)
    assert 1 < short.mean_factor < ungauged.mean_factor


def test_a_drier_climate_shrinks_a_reachs_loss_and_names_the_flows_that_it_misses(tmp_path):
    keys = weather_keys(tmp_path, weather(3))
    true = true_flow(keys, Parameters())
    nodes = {"dam": ONE["dam"] | {"downstream": "low"}, "low": {"local_km2": 20}, "canal": {"inflow_m3s": 1}}
    gauges = {"dam": gauge_keys(tmp_path, "dam", true), "low": gauge_keys(tmp_path, "low", 0.3 * true)}
    m3s, _, inflows = flows_of(nodes, weather=keys | {"precipitation_factor": 0.7}, gauges=gauges)
    assert m3s["low"].mean() / m3s["dam"].mean() == pytest.approx(0.3, abs=0.05)
    assert [notice.text for notice in inflows.notices if "flow of canal as it is" in notice.text]


def test_weather_lowers_no_measured_flood_and_a_wetter_climate_raises_it(tmp_path):
    keys = weather_keys(tmp_path, weather(12))
    true = true_flow(keys, Parameters())
    sites = {"dam": {"catalogue": {"height_m": 30}, "local_km2": 86.4}}

    def flood_m3s(**hydrology):
        outputs = run(write_project(tmp_path, format_version=2, sites=sites, hydrology=hydrology), "costs")
        return outputs.table("design_floods")["design_flood_m3s"][0]

    short = gauge_keys(tmp_path, "short", true[:"2005"], at="dam", annual_peaks_m3s=[90, 120, 100, 150, 110])
    assert flood_m3s(gauge=short, weather=keys) >= flood_m3s(gauge=short)
    long, wetter = gauge_keys(tmp_path, "long", true, at="dam"), keys | {"precipitation_factor": 1.3}
    peaks_m3s = [m3s.resample("YS").max().mean() for m3s in (flows_of(ONE, gauge=long, weather=wetter)[0]["dam"], true)]
    raised_by = flood_m3s(gauge=long, weather=wetter) / flood_m3s(gauge=long)
    assert raised_by == pytest.approx(peaks_m3s[0] / peaks_m3s[1], rel=0.03) and raised_by > 1.3
    assert flood_m3s(gauge=long, weather=keys | {"precipitation_factor": 0.8}) == flood_m3s(gauge=long)
