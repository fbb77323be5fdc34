"""Points and doubts on real ground."""

import geopandas
import numpy as np
import pytest
import rasterio
from rasterio.vrt import WarpedVRT

from helpers import cli, run, survey, write_project, write_raster


def project_on(folder, dem, axes, crs="EPSG:4326", **sections):
    (folder / "axes.csv").write_text(axes, encoding="utf-8")
    terrain = {"dem": str(dem)} | sections.pop("terrain", {})
    return write_project(folder, format_version=2, terrain=terrain, axes={"file": "axes.csv", "crs": crs}, **sections)


@pytest.mark.parametrize(("closed_basins", "km2"), [("keep", 261.1), ("drain", 261.1 + 13.3)])
def test_a_gauge_at_its_published_coordinates_gets_its_river(tmp_path, reference_data, closed_basins, km2):
    """The Sitter's published area leaves out a karst basin of 13.3 km², whose water goes to the Rhine."""
    axes = "name,lon1,lat1,lon2,lat2\nA,9.32567,47.40244,9.32260,47.40111\n"
    sections = {"places": {"StGallen": {"lon": 9.3275, "lat": 47.4144}}, "terrain": {"closed_basins": closed_basins}}
    outputs = run(project_on(tmp_path, reference_data / "runoff" / "sitter" / "dem.tif", axes, **sections), "export")
    assert outputs.layer("places")["catchment_km2"].item() == pytest.approx(km2, rel=0.01)
    assert bool(outputs.notices("closed_basin_drains")) == (closed_basins == "drain")


def test_a_suggested_site_that_a_closed_basin_feeds_says_so(tmp_path, reference_data):
    cli("suggest", "--dem", reference_data / "runoff" / "sitter" / "dem.tif", "--out", tmp_path / "axes.gpkg")
    sites = geopandas.read_file(tmp_path / "axes.gpkg", layer="axes")
    fed = sites[sites["note"].str.contains("closed basin of 13.3 km²")]
    much = fed[fed["catchment_km2"] < 133]
    assert len(much) and "good" not in set(much["confidence"])


def test_a_flat_valley_floor_is_no_lake(tmp_path, reference_data):
    """This DEM of the Skawa is older than Świnna Poręba's reservoir."""
    axes = "name,lon1,lat1,lon2,lat2\ndam,19.5215,49.83,19.5375,49.833\n"
    dem = reference_data / "carpathians" / "N49E019.hgt.zip"
    outputs = run(project_on(tmp_path, dem, axes, site_defaults={"max_height_m": 50}), "tables")
    assert not outputs.notices("lake_in_pool") and not outputs.site()["storage_above_water"]


def test_malpasset_on_a_web_mercator_copy_is_right_or_says_that_it_may_not_be(tmp_path, reference_data):
    warping = {"crs": "EPSG:3857", "resampling": rasterio.enums.Resampling.bilinear, "dtype": "float32"}
    with rasterio.open(reference_data / "provence" / "N43E006.hgt") as tile, WarpedVRT(tile, **warping) as copy:
        dem = write_raster(tmp_path / "dem.tif", copy.read(1), copy.transform, "EPSG:3857", nodata=copy.nodata)
    site = survey(tmp_path, dem, reference_data / "provence" / "malpasset.geojson").table("sites").iloc[0]
    readings_km2 = site[["catchment_km2", "other_catchment_km2"]].to_numpy(float)
    assert np.nanmin(np.abs(readings_km2 / 47 - 1)) < 0.04
