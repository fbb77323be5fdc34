"""A study from a point, against a server of the tests' own."""

import time
from itertools import repeat

import geopandas
import numpy as np
import pytest
import rasterio
import shapely
import xarray as xr
import yaml

from headpond import InputError
from headpond.config.load import read_project_file
from headpond.public_data import covers, power
from headpond.public_data.clips import Box
from headpond.public_data.copernicus import Dem
from headpond.public_data.downloads import Downloads, ServiceError
from headpond_dags.cli.scaffold import point_of
from helpers import Outputs, cli, write_project
from public_services import CATCHMENT_KM2, CELL_HEIGHT_M, PEOPLE_PER_CELL, POINT, Services, ground_m

BOX = Box(-83.95, 36.45, -83.9, 36.55)
AT = f"--at={POINT[0]},{POINT[1]}"


@pytest.fixture
def services(tmp_path, monkeypatch):
    server = Services()
    monkeypatch.setenv("HEADPOND_MIRROR", server.url)
    monkeypatch.setenv("HEADPOND_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    yield server
    server.shutdown()
    server.server_close()


def downloads(limit_mb=100, retries=1, said=None):
    return Downloads(limit_mb, retries, (said if said is not None else []).append)


def assert_is_the_ground(path):
    with rasterio.open(path) as clip:
        lon, lat = clip.transform * np.meshgrid(np.arange(clip.width) + 0.5, np.arange(clip.height) + 0.5)
        np.testing.assert_allclose(clip.read(1), ground_m(lon, lat), atol=0.01)


@pytest.mark.parametrize(
    ("faults", "statuses"),
    [([503], [503, 200]), (["cut", "cut"], [200, 206, 206]), (["page"], [200, 200]), (["a wrong byte"], [200, 200])],
)
def test_a_download_gets_past_a_fault_and_is_kept(services, tmp_path, faults, statuses):
    services.faults["W084"] = iter(faults)
    for _ in range(2):
        assert_is_the_ground(*Dem(downloads(), 90).clips(BOX, tmp_path))
    assert services.statuses("W084") == statuses


def test_it_waits_as_long_as_a_service_asks(services, tmp_path):
    services.faults["W084"], started = iter([429]), time.monotonic()
    Dem(downloads(), 90).clips(BOX, tmp_path)
    assert time.monotonic() - started >= 1


def test_a_later_command_resumes_and_a_damaged_cache_is_mended(services, tmp_path):
    services.faults["W084"] = iter(["cut", 503, 503])
    with pytest.raises(ServiceError, match="answers 503"):
        Dem(downloads(), 90).clips(BOX, tmp_path)
    Dem(downloads(), 90).clips(BOX, tmp_path)
    assert services.statuses("W084") == [200, 503, 503, 206]
    [kept] = (tmp_path / "cache").rglob("*.tif")
    kept.write_bytes(kept.read_bytes()[:5000])
    assert_is_the_ground(*Dem(downloads(), 90).clips(BOX, tmp_path))


def test_a_missing_tile_is_sea_only_if_it_is(services, tmp_path):
    land, sea = Dem(downloads(), 90).clips(Box(-83.95, 35.95, -83.9, 36.05), tmp_path)
    with rasterio.open(sea) as clip:
        assert not clip.read().any() and clip.bounds.bottom <= 35.95
    assert_is_the_ground(land)

    services.faults["COG_10"], said = repeat(404), []
    assert_is_the_ground(*Dem(downloads(said=said), 30).clips(BOX, tmp_path))
    assert "the one at 90 m stands in" in said[-1]
    for status in (403, 404):
        services.faults["W085"] = repeat(status)
        with pytest.raises(ServiceError, match=f"{status}.*not known to be sea"):
            Dem(downloads(), 90).clips(Box(-84.2, 36.4, -84.1, 36.5), tmp_path)


def test_with_no_list_of_tiles_a_403_is_no_sea(services, tmp_path):
    services.faults |= {"tileList": repeat(403), "N35": repeat(403)}
    with pytest.raises(ServiceError, match="not known to be sea"):
        Dem(downloads(), 90).clips(Box(-83.95, 35.95, -83.9, 36.05), tmp_path)


def test_it_says_how_much_and_refuses_more_than_the_limit(services, tmp_path):
    said = []
    with pytest.raises(InputError, match=r"over the limit of 0.1 MB.*--max-mb"):
        Dem(downloads(0.1, said=said), 90).clips(BOX, tmp_path)
    assert "MB to download, in 1 file" in said[0] and not services.asked


def test_the_names_of_tiles_in_each_hemisphere():
    box = Box(-0.6, -0.6, -0.4, -0.4)
    assert [wanted.name[-15:] for wanted in covers.LAND.tiles(box).values()] == ["S03W003_Map.tif"]
    for west, south, name in ((9.993, 39.1, "R5_C20"), (9.991, 39.1, "R5_C19"), (9.993, 39.098, "R6_C20")):
        [wanted] = covers.PEOPLE.tiles(Box(west, south, west + 1e-4, south + 1e-4)).values()
        assert wanted.name.endswith(f"{name}.zip")
    assert list(power.cells_over(shapely.box(*box))) == [(-1, -1)]
    assert point_of("13.5S 72W") == point_of("-13.5, 288") == (-13.5, -72)
    with pytest.raises(InputError, match="it is not LAT,LON"):
        point_of("47,4,9,3")


def test_a_series_with_no_values_is_not_kept(services, tmp_path):
    cells, services.faults["power"] = power.cells_over(shapely.box(*BOX)), iter(["no values"] * 2)
    with pytest.raises(ServiceError, match="PRECTOTCORR has values on only 0 of"):
        power.write_weather(cells, downloads(), tmp_path / "weather.nc")
    assert "v2.8.0" in power.write_weather(cells, downloads(), tmp_path / "weather.nc")
    cell = xr.load_dataset(tmp_path / "weather.nc").sel(lat=36.5, lon=-83.75)
    assert cell["elevation"] == CELL_HEIGHT_M and 365.25 * cell["precipitation"].mean() == pytest.approx(1500, rel=0.02)


def test_a_projects_own_keys_come_before_those_that_it_includes(tmp_path):
    grid = {"file": "w.nc", "variable": "v", "coarse": True}
    weather = {"precipitation": grid, "temperature": grid, "latitude": 40}
    (tmp_path / "more.yaml").write_text(yaml.safe_dump({"hydrology": {"weather": weather}}))
    own = {"weather": {"precipitation": {"file": "rain.csv"}}, "evaporation_mm": 50}
    project = write_project(tmp_path, format_version=2, include="more.yaml", nodes={"a": {}}, hydrology=own)
    found = read_project_file(project).project().hydrology.weather
    assert (found.precipitation.variable, found.precipitation.coarse, found.temperature.coarse) == (None, False, True)


def test_data_that_a_project_replaces_takes_its_settings_and_its_credit_with_it(tmp_path):
    grid = {"file": "w.nc", "variable": "v"}
    fetched = {
        "terrain": {"dem": ["a.tif"], "mixed_tiles": "allow"},
        "hydrology": {"weather": {"precipitation": grid, "temperature": grid}},
        "impacts": {"land_cover": "land.tif", "land_classes": {"10": {"name": "Trees"}}, "population": "people.tif"},
        "credits": dict.fromkeys(["Elevation", "Weather", "Land cover", "People"], "By its makers."),
    }
    (tmp_path / "more.yaml").write_text(yaml.safe_dump(fetched))
    own = {
        "terrain": {"dem": "own.tif"},
        "hydrology": {"runoff_mm": 500, "monthly_shares": [1] * 12},
        "impacts": {"land_cover": "own_land.tif"},
    }
    values = read_project_file(write_project(tmp_path, format_version=2, include="more.yaml", **own)).values
    assert (values["terrain"], values["hydrology"].keys()) == (own["terrain"], own["hydrology"].keys())
    assert values["impacts"] == {"land_cover": "own_land.tif", "population": "people.tif"}
    assert list(values["credits"]) == ["People"]


@pytest.mark.slow
def test_from_a_point_to_a_report_though_a_service_is_down_at_first(services, tmp_path):
    services.faults |= {"jeodpp": repeat(503), "W085": iter(["cut"]), "power": iter([429])}
    options = "--resolution", 90, "--retries", 1
    started = cli("init", "study", AT, *options, "--set", "axes.suggest.count=2", cwd=tmp_path)
    assert started.returncode == 0, started.stderr
    assert "People could not be fetched" in started.stdout and "Resettlement is not priced" in started.stdout
    assert {path.split("_")[-3] for path, _ in services.asked if "COG" in path} == {"W084", "W085"}
    project = tmp_path / "study" / "project.yaml"
    assert cli("check", project).returncode == 0

    del services.faults["jeodpp"]
    services.asked.clear()
    assert cli("fetch", project).returncode == 0
    assert [path.split("/")[1] for path, _ in services.asked] == ["jeodpp.jrc.ec.europa.eu"]

    services.asked.clear()
    project.write_text(project.read_text("utf-8") + "economics: {energy_price_per_mwh: 3000}\n", "utf-8")
    done = cli("run", project, "--set", "analysis.site_worth=false", "--set", "solver.effort=0.2")
    assert done.returncode == 0 and not services.asked, done.stderr
    outputs = Outputs(tmp_path / "study" / "outputs")
    catchment = geopandas.read_file(tmp_path / "study" / "public_data" / "catchments.geojson")
    assert catchment.to_crs("EPSG:32617").area[0] / 1e6 == pytest.approx(CATCHMENT_KM2, rel=0.05)
    assert set(outputs.table("sites")["status"]) == {"ok"} and outputs.summary["headline"]["energy_gwh"] > 0
    top = outputs.table("storage").iloc[-1]
    assert top["people"] == pytest.approx(top["area_km2"] * PEOPLE_PER_CELL / (89.6 * 110.97 / 120**2), rel=0.02)
    assert outputs.notices("coarse_weather") and not outputs.notices("resettlement_not_priced")
    band = outputs.table("flow_bands", "site_id").loc["outlet"]
    assert np.log(band["mean_high_m3s"] / band["mean_m3s"]) == pytest.approx(2 * 0.116 / band["runoff_share"])
    report = (outputs.folder / "report.html").read_text("utf-8")
    assert all(credit in report for credit in ("Copernicus WorldDEM-90", "POWER", "ESA WorldCover", "GHS-POP"))


@pytest.mark.slow
def test_axes_stand_for_the_point(services, tmp_path):
    (tmp_path / "axes.csv").write_text(f"name,lon,lat\ndam,-84.05,{POINT[0]}\n")
    done = cli("init", "study", "--axes", "axes.csv", "--fetch", "dem", "--resolution", 90, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert [path.split("_")[-3] for path, _ in services.asked] == ["W085"]
    services.faults["COG"] = repeat("page")
    failed = cli("init", "other", "--at", "36.5,-82.5", cwd=tmp_path)
    assert failed.returncode == 1 and "gives a web page" in failed.stderr and not (tmp_path / "other").exists()
