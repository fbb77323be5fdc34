"""Catchments, cascades, and axes that cannot be used."""

import numpy as np
import pytest
import shapely

from headpond import InputError
from helpers import (
    AXIS,
    SHARES,
    closed_valley,
    run,
    sample,
    survey,
    v_valley,
    valley_project,
    write_dem,
    write_layer,
    write_raster,
)

SERIES = {"dam": AXIS, "upper": [(-440, 800), (440, 800)]}


def test_dams_in_series_have_total_and_local_catchments(tmp_path):
    outputs = survey(tmp_path, write_dem(tmp_path / "dem.tif"), SERIES, until="export")
    lower, upper = outputs.site("dam"), outputs.site("upper")
    assert lower["catchment_km2"] == pytest.approx(0.9 * 1.7, rel=0.02)
    assert upper["catchment_km2"] == pytest.approx(0.9 * 0.9, rel=0.02)
    assert lower["local_catchment_km2"] == pytest.approx(lower["catchment_km2"] - upper["catchment_km2"])
    assert (upper["downstream_site_id"], lower.isna()["downstream_site_id"]) == ("dam", True)
    catchments = outputs.layer("catchments")
    np.testing.assert_allclose(catchments.area / 1e6, catchments["catchment_km2"])


def two_valleys(x, y):
    """A large river at x = 0, and a tributary two cells from it that joins it below y = 0."""
    tributary = 101 + 0.02 * y + np.where(x < 25, 0.8, 0.3) * np.abs(x - 25)
    river = 100 + 0.02 * y + np.where(x > 5, 0.9, 0.1) * np.abs(x - 5)
    beside = np.where((y > -100) & (y < 400), np.minimum(tributary, river), river)
    return np.where(np.abs(y + 95) < 10, np.minimum(beside, 99 + 0.05 * np.abs(x - 5)), beside) + 100 * (x > 15) * (
        y >= 400
    )


def test_an_axis_on_a_tributary_is_not_snapped_to_the_river_beside_it(tmp_path):
    dem = write_dem(tmp_path / "dem.tif", two_valleys, bounds=(-600, -400, 100, 1900))
    axes = {"tributary": [(16, 0), (95, 0)], "point": [(25, 0)], "river": [(-300, 0), (14, 0)]}
    areas = survey(tmp_path, dem, axes).table("sites", "site_id")["catchment_km2"]
    assert areas["tributary"] == pytest.approx(0.08 * 0.4, rel=0.15)
    assert areas["point"] < 0.05
    assert areas["river"] > 1


def test_each_bad_axis_gets_its_own_status_and_the_rest_go_on(tmp_path):
    dem = write_dem(
        tmp_path / "dem.tif", lambda x, y: closed_valley(np.abs(x - 500) - 500, y), bounds=(-600, -400, 1600, 1900)
    )
    axes = {
        "ok": AXIS,
        "off_dem": [(9000, 0), (9300, 0)],
        "no_stream": [(200, 100), (200, 300)],
        "two_rivers": [(-300, 500), (1300, 500)],
        "along_valley": [(2, 100), (-2, 700)],
        "too_short": [(-6, 900), (6, 900)],
        "bad_geometry": shapely.box(0, 0, 50, 50),
    }
    sites = survey(tmp_path, dem, axes | {"empty": None}, until="export").table("sites", "site_id")
    assert sites["status"].to_dict() == {name: name for name in axes} | {"empty": "bad_geometry"}
    assert sites["message"].drop("ok").notna().all()


def test_a_run_with_no_usable_site_is_bad_input(tmp_path):
    with pytest.raises(InputError, match=r"(?s)axes.gpkg: no axis is usable.*dam: off_dem"):
        survey(tmp_path, write_dem(tmp_path / "dem.tif"), {"dam": [(9000, 0), (9300, 0)]})


def test_a_dem_cut_through_the_headwaters_is_flagged(tmp_path):
    outputs = survey(tmp_path, write_dem(tmp_path / "dem.tif", bounds=(-600, -400, 600, 1500)))
    assert outputs.site()["status"] == "catchment_cut"
    assert any("lower bound" in warning for warning in outputs.summary["warnings"])


@pytest.mark.parametrize(("columns", "status"), [(np.s_[:], "catchment_cut"), (np.s_[45:75], "ok")])
def test_a_void_across_the_river_is_flagged_or_repaired(tmp_path, columns, status):
    heights, transform = sample(closed_valley)
    heights[50:52, columns] = np.nan
    outputs = survey(tmp_path, write_raster(tmp_path / "dem.tif", heights, transform))
    assert outputs.site()["status"] == status
    if status == "ok":
        assert outputs.site()["catchment_km2"] == pytest.approx(0.9 * 1.7, rel=0.02)
        assert "DEM: 60 cells in small voids were interpolated." in outputs.summary["warnings"]


def test_a_cut_catchment_stays_out_of_the_plan_until_its_area_or_inflow_is_given(tmp_path):
    project = valley_project(tmp_path)
    write_dem(tmp_path / "dem.tif", v_valley)
    with pytest.raises(InputError, match=r"(?s)no site can enter the plan.*cut by the DEM's edge.*Add tiles"):
        run(project)
    with pytest.raises(InputError, match=r"(?s)must be in the plan.*give its true_catchment_km2"):
        run(project, sites__dam__must_build=True)
    by_area = run(project, sites__dam__true_catchment_km2=10)
    assert (by_area.site()["status"], by_area.site()["catchment_km2"]) == ("ok", 10)
    assert by_area.table("river")["natural_m3s"][0] == pytest.approx(10 * 5e6 / (8760 * 3600))
    assert run(project, sites__dam__mean_inflow_m3s=2.5).table("river")["natural_m3s"][0] == pytest.approx(2.5)


def test_a_true_area_upstream_repairs_the_site_below(tmp_path):
    dem = write_dem(tmp_path / "dem.tif", bounds=(-600, -400, 600, 1500))
    axes = write_layer(tmp_path / "axes.gpkg", SERIES, true_catchment_km2=[None, 20.0])
    site = survey(tmp_path, dem, axes).site()
    assert (site["status"], site["catchment_km2"]) == ("ok", pytest.approx(20 + 0.9 * 0.8, abs=0.02))


def test_places_join_the_network(tmp_path):
    project = valley_project(
        tmp_path, places_file="places.gpkg", hydrology={"runoff_mm": 1000, "monthly_shares": SHARES}
    )
    write_layer(tmp_path / "places.gpkg", {"gauge": [(8, 1000)], "town": [(0, -200)]})
    river = run(project).table("river", "place")
    assert river["downstream"].dropna().to_dict() == {"gauge": "dam", "dam": "town"}
    assert river["natural_m3s"].is_monotonic_increasing


def test_a_dem_too_large_for_memory_routes_coarsely_and_measures_finely(tmp_path):
    dem = write_dem(tmp_path / "dem.tif", cell=2.5)
    outputs = survey(tmp_path, dem, terrain__memory_gb=0.0015)
    assert (outputs.summary["grid"]["cell_m"], outputs.summary["grid"]["routing_cell_m"]) == (2.5, 10)
    assert outputs.at_level(120)["volume_mcm"] == pytest.approx(20**3 / 0.006 / 1e6, rel=0.001)
    assert outputs.site()["catchment_km2"] == pytest.approx(0.9 * 1.7, rel=0.03)
    assert any("10 m cells" in warning and "2.5 m cells" in warning for warning in outputs.summary["warnings"])
