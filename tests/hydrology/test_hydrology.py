"""Inflows, synthetic flows, the soil balance, storage and yield."""

import numpy as np
import pandas as pd
import pytest
import xarray
from hypothesis import given
from hypothesis import strategies as st
from rasterio import Affine

from declared_basins import declared, site
from headpond import InputError
from headpond.config.hydrology import Cover
from headpond.hydrology.runoff.soil import balance_soil
from headpond.hydrology.synthetic import Variability
from headpond.hydrology.yields import storage_for_yield
from helpers import AXIS, ORIGIN, run, valley_project, write_raster

INFLOWS = np.array([1, 3, 3, 5, 8, 6, 7, 2, 1.0])


@pytest.mark.parametrize(("draft", "storage"), [(2, 2), (3, 5), (3.5, 7.5), (4, 10), (4.1, np.inf)])
def test_storage_for_a_yield(draft, storage):
    assert storage_for_yield(INFLOWS, draft) == storage


def test_synthetic_flows_keep_their_mean_spread_and_persistence():
    factors = Variability(tuple(np.linspace(0.2, 0.8, 12)), 0.6).factors(1, 4000, seed=5)[0]
    by_month = factors.reshape(-1, 12)
    np.testing.assert_allclose(by_month.mean(axis=0), 1, atol=0.04)
    np.testing.assert_allclose(by_month.std(axis=0), np.linspace(0.2, 0.8, 12), rtol=0.08)
    found = Variability.of(pd.Series(factors[:2400], pd.date_range("1900-01", periods=2400, freq="MS")))
    assert found.persistence == pytest.approx(0.6, abs=0.05)


def test_a_gauge_is_transferred_by_area_and_its_gaps_are_reported(tmp_path):
    months = pd.date_range("2000-01", periods=36, freq="MS")
    (tmp_path / "g.csv").write_text(
        "month,q\n" + "".join(f"{m:%Y-%m},{'' if n == 13 else 10}\n" for n, m in enumerate(months))
    )
    gauge = {"file": "g.csv", "unit": "m3/s", "catchment_km2": 1000}
    hydrology = {"runoff_mm": None, "monthly_shares": None, "gauge": gauge, "horizon": "record"}
    outputs = run(declared(tmp_path, {"a": site()}, hydrology=hydrology), "plan")
    np.testing.assert_allclose(outputs.table("inflows")["natural_m3s"], 4)
    assert sum("1 of 36 months" in w or "1 months of the flow record" in w for w in outputs.summary["warnings"]) == 2


@given(st.integers(0, 1000), st.floats(0, 1), st.floats(0.1, 24))
def test_the_soil_conserves_water(seed, stress_below, recession_months):
    random = np.random.default_rng(seed)
    rain, demand = random.gamma(0.7, 150, (30, 5)), random.uniform(0, 220, (30, 5))
    covers = [
        Cover(soil_mm=random.uniform(5, 400), crop_factor=random.uniform(0, 1.3), quick_share=random.random())
        for _ in range(5)
    ]
    result = balance_soil(rain, demand, covers, stress_below, recession_months)
    np.testing.assert_allclose(
        rain - result.evaporated_mm - result.runoff_mm, np.diff(result.stored_mm, axis=0), atol=1e-9
    )
    assert min(result.runoff_mm.min(), result.evaporated_mm.min(), result.stored_mm.min()) >= 0
    assert (result.evaporated_mm <= demand * [cover.crop_factor for cover in covers] + 1e-9).all()


def climate_file(path, south_mm_day, north_mm_day, units="mm/day"):
    """Daily values on two rows of cells, which part at y = 800."""
    days = pd.date_range("2001-01-01", "2002-12-31")
    values = np.outer(
        1 + 0.5 * np.sin(2 * np.pi * days.month / 12), np.repeat([south_mm_day, north_mm_day], 2)
    ).reshape(-1, 2, 2)
    coordinates = {"time": days, "y": ORIGIN[1] + np.array([0, 1600]), "x": ORIGIN[0] + np.array([-800, 800])}
    variables = {"v": (("time", "y", "x"), values, {"units": units}), "crs": ((), 0, {"crs_wkt": "EPSG:32633"})}
    xarray.Dataset(variables, coordinates).to_netcdf(path)
    return values.mean(axis=0)[:, 0] / 1000 / 86400


def test_gridded_runoff_is_taken_over_each_local_catchment(tmp_path):
    south, north = climate_file(tmp_path / "runoff.nc", 2, 6)
    project = valley_project(
        tmp_path,
        {"dam": AXIS, "upper": [(-440, 800), (440, 800)]},
        hydrology={"runoff_grid": "runoff.nc", "horizon": "record"},
    )
    outputs = run(project, "plan")
    flows, areas = (
        outputs.table("river", "place")["natural_m3s"],
        outputs.table("sites", "site_id")["local_catchment_km2"],
    )
    assert flows["upper"] == pytest.approx(north * areas["upper"] * 1e6, rel=0.01)
    assert flows["dam"] - flows["upper"] == pytest.approx(south * areas["dam"] * 1e6, rel=0.03)
    climate_file(tmp_path / "runoff.nc", 2, 6, units="m")
    with pytest.raises(InputError, match=r"runoff.nc: its unit \('m'\) is not clear"):
        run(project, "plan")


@pytest.mark.slow
def test_a_land_use_change_alters_the_inflows_and_the_gauge_fit_is_reported(tmp_path):
    rain = climate_file(tmp_path / "rain.nc", 10, 10)[0]
    corner = Affine(5000, 0, ORIGIN[0] - 2500, 0, -5000, ORIGIN[1] + 2500)
    write_raster(tmp_path / "pet.tif", np.full((12, 1, 1), 60.0), corner)
    write_raster(tmp_path / "cover.tif", np.full((1, 1), 1, dtype="uint8"), corner)
    covers = {1: {"crop_factor": 0.5}, 2: {"crop_factor": 1.5}}
    soil = {
        "rainfall": "rain.nc",
        "evapotranspiration": {"file": "pet.tif", "unit": "mm"},
        "land_cover": "cover.tif",
        "covers": covers,
    }
    project = valley_project(tmp_path, hydrology={"soil": soil, "horizon": "record"})
    outputs = run(project, "export")
    m2, per_mm = outputs.site()["catchment_km2"] * 1e6, 1e-3 / 86400 / 365
    assert outputs.table("river")["natural_m3s"][0] == pytest.approx(m2 * (rain - 360 * per_mm), rel=1e-3)
    flows = xarray.load_dataset(outputs.folder / "operation.nc")
    record = (flows["inflow"][0] / flows["hours"] / 0.0036).to_numpy()
    pd.DataFrame({"date": pd.date_range("2001-01", periods=24, freq="MS"), "q": record}).to_csv(
        tmp_path / "g.csv", index=False
    )
    gauge = {"file": "g.csv", "unit": "m3/s", "at": "dam"}
    assert run(project, "plan", hydrology__gauge=gauge).summary["gauge_fit"]["nse"] == pytest.approx(1)
    changed = run(
        project, "plan", hydrology__gauge=gauge, hydrology__soil__changes=[{"was": 1, "becomes": 2, "share": 0.5}]
    )
    assert changed.table("soil_water")["green_water_mm"][0] == pytest.approx(720)
    assert changed.summary["gauge_fit"]["bias"] == pytest.approx(
        (rain - 720 * per_mm) / (rain - 360 * per_mm) - 1, rel=0.02
    )


def soil_project(folder, axes=None, **soil):
    """Eighteen months, of which the wet half year comes twice. The north, beyond y = 800, has twice the rain."""
    cells = Affine(5000, 0, ORIGIN[0] - 2500, 0, -2000, ORIGIN[1] + 2800)
    rain_mm = np.resize([200.0] * 6 + [50.0] * 6, 18)[:, None, None] * np.array([[2.0], [1.0]])
    write_raster(folder / "rain.tif", rain_mm, cells)
    write_raster(folder / "pet.tif", np.full((12, 2, 1), 30.0), cells)
    write_raster(folder / "cover.tif", np.full((2, 1), 1, dtype="uint8"), cells)
    soil["rainfall"] = {"file": "rain.tif", "unit": "mm", "start": "2001-01"}
    return valley_project(
        folder, axes, hydrology={"soil": soil | {"evapotranspiration": {"file": "pet.tif", "unit": "mm"}}}
    )


def test_soil_water_is_of_the_plans_mean_year_and_of_whole_catchments(tmp_path):
    outputs = run(soil_project(tmp_path, {"dam": AXIS, "upper": [(-440, 800), (440, 800)]}), "plan")
    water, km2 = outputs.table("soil_water", "place"), outputs.table("sites", "site_id")["catchment_km2"]
    assert water["rain_mm"]["upper"] == pytest.approx(3000, rel=0.01)
    assert water["rain_mm"]["dam"] == pytest.approx(1500 * (1 + km2["upper"] / km2["dam"]), rel=0.01)
    planned_mm = outputs.table("river", "place")["natural_m3s"] * 365 * 86.4 / km2
    np.testing.assert_allclose(water["runoff_mm"], planned_mm[water.index], rtol=1e-3)


@pytest.mark.parametrize(
    ("soil", "message"),
    [
        ({"covers": {1: {"soil_mm": 50}}}, "give land_cover"),
        ({"land_cover": "cover.tif", "changes": [{"was": 1, "becomes": 7}]}, "class 7, which `covers` lacks"),
        ({"land_cover": "cover.tif", "covers": {10: {"soil_mm": 50}}}, "none of its classes.*which have 1"),
    ],
)
def test_a_class_of_land_that_would_be_ignored_is_refused(tmp_path, soil, message):
    with pytest.raises(InputError, match=message):
        run(soil_project(tmp_path, **soil), "inflows")
