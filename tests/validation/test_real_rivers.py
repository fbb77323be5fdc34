"""Points and doubts on real ground."""

import geopandas
import numpy as np
import pytest
import rasterio
from rasterio.vrt import WarpedVRT

from helpers import SHARES, run, survey, write_project, write_raster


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


def test_a_weir_that_a_closed_basin_feeds_loses_the_first_rank_and_says_why(tmp_path, reference_data):
    """At the Sämtisersee's rim it would have the cheapest energy, but the lake's water never comes there."""
    search = {"rank_by": "cost_per_mwh", "count": 8, "max_catchment_km2": 15}
    project = write_project(
        tmp_path,
        format_version=2,
        terrain={"dem": str(reference_data / "runoff" / "sitter" / "dem.tif")},
        axes={"suggest": search},
        hydrology={"runoff_mm": 1440, "monthly_shares": SHARES},
    )
    sites = geopandas.read_file(run(project, "tables").folder / "suggested_axes.gpkg", layer="axes")
    cheapest = sites.loc[sites["cost_per_mwh"].idxmin()]
    assert "100% of its catchment is a closed basin of 13.3 km²" in cheapest["note"]
    assert cheapest["rank"] > 1


def test_a_pool_that_covers_appenzell_says_so(tmp_path, reference_data):
    dem, places = reference_data / "runoff" / "sitter" / "dem.tif", {"Appenzell": {"lon": 9.4106, "lat": 47.332}}
    axes = "name,x1,y1,x2,y2\ndam,2747938,1246272,2746680,1245431\n"
    project = project_on(tmp_path, dem, axes, "EPSG:2056", places=places, site_defaults={"max_height_m": 50})
    [notice] = run(project, "costs").notices("place_flooded")
    assert "it floods Appenzell from 771 m" in notice["details"]["dam"]  # The gauge's own ground is at 770.25 m.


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
