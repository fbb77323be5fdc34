"""Real terrain and records, against published and independently computed figures."""

import numpy as np
import pytest
import rasterio
import shapely
import xarray

from headpond import InputError
from headpond.config.base import SeriesFile
from headpond.inputs.series.reader import read_series
from helpers import Outputs, cli, run, survey, write_project

AS_IT_IS = ("--set", "terrain.restore_valleys=false")


def write_points(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def test_malpasset(tmp_path, reference_data):
    folder = reference_data / "provence"
    done = cli(
        "run", "--dem", folder, "--axes", folder / "malpasset.geojson", "--out", tmp_path, "--workers", 1, *AS_IT_IS
    )
    assert done.returncode == 0, done.stderr
    assert "never invents flows" in done.stdout
    outputs = Outputs(tmp_path)
    assert (outputs.site("malpasset")["status"], outputs.site("malpasset")["catchment_km2"]) == (
        "ok",
        pytest.approx(47, rel=0.02),
    )
    assert outputs.at_level(98.5, "malpasset")["area_km2"] == pytest.approx(2.07, rel=0.05)
    for level_m, mcm in ((70, 3.8), (80, 11.5), (90, 24.3), (98.5, 39.7)):
        assert outputs.at_level(level_m, "malpasset")["volume_mcm"] == pytest.approx(mcm, rel=0.05)
    assert any("small voids" in warning for warning in outputs.summary["warnings"])
    assert outputs.layer("streams").to_crs(4326).total_bounds[3] > 43.9
    assert not outputs.layer("streams").to_crs(4326).intersects(shapely.box(7.2, 43.0, 8, 43.5)).any()  # The sea.


@pytest.mark.parametrize("dem", ["", "output.vrt", "output?.tif"])
def test_logan(tmp_path, reference_data, dem):
    outputs = survey(
        tmp_path,
        reference_data / "logan" / dem,
        reference_data / "logan" / "canyon_mouth.geojson",
        terrain__restore_valleys=False,
    )
    site = outputs.site("canyon_mouth")
    assert (site["status"], site["catchment_km2"]) == ("ok", pytest.approx(554, rel=0.02))
    assert [outputs.at_level(m, "canyon_mouth")["volume_mcm"] for m in (1520, 1560)] == pytest.approx(
        [23.5, 87.3], rel=0.05
    )


@pytest.mark.parametrize("horizon", ["mean_year", "record"])
def test_logan_runs_to_a_plan_on_its_gauge(tmp_path, reference_data, horizon):
    folder = reference_data / "logan"
    gauge = {"file": str(folder / "Logan_River_10109000.csv"), "unit": "cfs", "at": "canyon_mouth"}
    project = write_project(
        tmp_path,
        terrain={"dem": str(folder)},
        axes=str(folder / "canyon_mouth.geojson"),
        site_defaults={"dam_type": "rcc"},
        hydrology={"gauge": gauge, "horizon": horizon, "evaporation_mm": 80},
        economics={"energy_price_per_mwh": 120},
        analysis={"site_worth": False},
    )
    outputs = run(project, "export")
    assert outputs.table("plan")["built"][0]
    assert 0 < outputs.summary["objective"] <= outputs.summary["upper_bound"]
    with xarray.open_dataset(outputs.folder / "operation.nc") as operation:
        assert operation.sizes["time"] == (12 if horizon == "mean_year" else 42 * 12)
        assert float((operation["inflow"] / operation["hours"]).mean()) / 0.0036 == pytest.approx(6.34, abs=0.005)


def test_the_rhine_at_lobith(tmp_path, reference_data):
    axes = write_points(tmp_path / "a.csv", "name,lon1,lat1,lon2,lat2\nLobith,6.11,51.82,6.11,51.86")
    outputs = survey(tmp_path, reference_data / "rhine", axes)
    assert outputs.site("Lobith")["catchment_km2"] == pytest.approx(160_800, rel=0.02)
    assert outputs.site("Lobith")["catchment_km2"] == pytest.approx(159_200, rel=0.005)
    assert "clipped_to_basin" in outputs.site("Lobith")["message"]
    assert (
        "clipped"
        not in survey(tmp_path, reference_data / "rhine", axes, terrain__clipped_to_basin=True).site("Lobith")[
            "message"
        ]
    )


PYRENEES = """name,lon1,lat1,lon2,lat2
Segre,1.35454,42.28021,1.36337,42.27847
Pallaresa,1.06566,42.32678,1.06997,42.32566
Oliana,1.2885,42.0955,1.3040,42.0905
Collegats,1.0300,42.2960,1.0480,42.2840
Tresponts,1.3330,42.2450,1.3560,42.2450
"""


@pytest.mark.parametrize("restore", [False, True])
def test_the_plugged_gorges_voids_and_lakes_of_the_pyrenees(tmp_path, reference_data, restore):
    axes = write_points(tmp_path / "a.csv", PYRENEES)
    outputs = survey(
        tmp_path, reference_data / "pyrenees", axes, site_defaults__max_height_m=80, terrain__restore_valleys=restore
    )
    sites, rows = outputs.table("sites", "site_id"), outputs.table("storage").query("site_id == 'Tresponts'")
    assert sites["catchment_km2"][["Segre", "Pallaresa"]].tolist() == pytest.approx(
        [1950, 1290], rel=0.01
    )  # pyflwdir's.
    assert sites["storage_above_water"]["Oliana"] and "flat, at 507 m" in sites["message"]["Oliana"]
    assert "in a void" in sites["message"]["Collegats"]
    assert (rows["volume_mcm"].diff() < rows["area_km2"] * rows["level_m"].diff() + 0.05)[1:].all()
    assert rows["area_km2"].diff().max() < 0.25


def test_leibis_lichte_lies_in_its_band(tmp_path, reference_data):
    outputs = survey(tmp_path, reference_data / "thuringia", reference_data / "thuringia" / "leibis.geojson")
    site = outputs.table("sites").iloc[0]
    row = outputs.at_level(441, site["site_id"])
    assert site["catchment_km2"] == pytest.approx(72, rel=0.01)
    assert row["volume_low_mcm"] < 39.2 < row["volume_high_mcm"] < 1.1 * row["volume_low_mcm"]
    assert row["height_m"] == pytest.approx(90, abs=3)


def test_kentucky_asks_for_its_height_unit(tmp_path, reference_data):
    dem = reference_data / "kentucky" / "roi.tif"
    with rasterio.open(dem) as dataset:
        feet = dataset.read(1)
        row = 70
        x, y = dataset.xy(row, 10 + int(np.argmin(feet[row, 10:-10])))
    axes = write_points(tmp_path / "a.csv", f"name,x,y\ndam,{x},{y}")
    with pytest.raises(InputError, match=r"roi.tif: its grid is in feet.*terrain.z_unit"):
        survey(tmp_path, dem, axes, axes__crs="EPSG:3089")
    outputs = survey(tmp_path, dem, axes, axes__crs="EPSG:3089", terrain__z_unit="us_ft")
    assert outputs.site()["bed_m"] == pytest.approx(feet[row, 10:-10].min() * 0.3048, abs=1)
    assert outputs.summary["grid"]["cell_m"] == pytest.approx(9.14)


def test_a_usgs_download(reference_data):
    series = read_series(SeriesFile(file=reference_data / "series" / "usgs_03335000_daily.txt"), "flow")
    assert (len(series.values), series.gaps) == (24_030, 63)
    assert series.values.mean() == pytest.approx(23.27, abs=0.005)


def test_the_rents_of_a_year_of_german_prices(tmp_path, reference_data):
    prices = reference_data / "series" / "entsoe2019.csv"
    done = cli(
        "rents", "--prices", prices, "--storage-mwh", 1000, "--turbine-mw", 50, "--inflow-mw", 20, "--out", tmp_path
    )
    assert done.returncode == 0, done.stderr
    rents = Outputs(tmp_path).json("rents")
    assert (rents["cycle_hours"], rents["profit"]) == (8760, pytest.approx(8_553_524.5, abs=0.05))
    assert rents["storage_rent_range"] == pytest.approx([148.99, 150.90], abs=0.005)
    assert rents["turbine_rent_range"] == pytest.approx([25_499.9, 25_645.1], abs=0.05)
    assert 148.99 <= rents["storage_rent"] <= 150.90
    assert 25_499.9 <= rents["turbine_rent"] <= 25_645.1
