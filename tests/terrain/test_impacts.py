"""What the pools would flood."""

import numpy as np
import pytest
import shapely
from rasterio import Affine

from helpers import ORIGIN, run, survey, valley_project, write_dem, write_layer, write_raster


def test_layers_are_laid_over_the_pool_at_every_level(tmp_path):
    halves = Affine(1000, 0, ORIGIN[0] - 1000, 0, -3000, ORIGIN[1] + 2500)
    impacts = {
        "land_cover": write_raster(tmp_path / "cover.tif", np.array([[1, 2]], dtype="uint8"), halves),
        "land_classes": {2: {"name": "orchard", "cost_per_ha": 45_000}},
        "population": write_raster(tmp_path / "people.tif", np.array([[3000.0, 0]]), halves),
        "buildings": write_layer(
            tmp_path / "b.gpkg", {"low": shapely.box(50, 100, 58, 108), "high": shapely.box(250, 100, 258, 108)}
        ),
        "roads": write_layer(tmp_path / "r.gpkg", {"road": [(-500, 255), (500, 255)]}),
    }
    outputs = survey(tmp_path, write_dem(tmp_path / "dem.tif"), impacts=impacts)
    row = outputs.at_level(120)
    half_km2 = row["area_km2"] / 2
    assert (row["land_class_1_km2"], row["land_class_2_km2"]) == pytest.approx((half_km2, half_km2))
    assert (row["people"], row["buildings"], row["road_km"]) == pytest.approx((1000 * half_km2, 1, 0.3))
    assert row["land_cost"] == pytest.approx(100 * half_km2 * (5000 + 45_000) / 1e6)
    assert (outputs.at_level(107)["buildings"], outputs.at_level(128)["buildings"]) == (0, 2)


def test_a_protected_area_caps_the_pool(tmp_path):
    park = write_layer(tmp_path / "park.gpkg", {"park": shapely.box(-100, 601, 100, 900)})
    found = survey(tmp_path, write_dem(tmp_path / "dem.tif"), impacts={"protected": park}).site()
    assert (found["max_level_m"], found["limited_by"]) == (pytest.approx(112.6), "protected_area")


def test_a_village_in_the_valley_lowers_the_chosen_dam(tmp_path):
    project = valley_project(tmp_path, costs={"fill_per_m3": 2})
    assert run(project).table("plan")["level_m"][0] > 118
    write_layer(tmp_path / "village.gpkg", {"village": [(104, 255)]}, people=[300])  # The ground there is at 115.6.
    assert run(project, impacts={"population": "village.gpkg"}).table("plan")["level_m"][0] == 115
