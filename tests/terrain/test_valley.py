"""The V valley and its variations, against closed forms."""

import numpy as np
import pytest
import rasterio
import shapely

from helpers import AXIS, ORIGIN, assert_is_the_valley, closed_valley, sample, survey, v_valley, write_dem, write_raster


def test_plain_valley_matches_the_closed_forms(tmp_path):
    outputs = survey(tmp_path, write_dem(tmp_path / "dem.tif", v_valley))
    assert_is_the_valley(outputs)
    row, crest = outputs.at_level(120), 21.5
    assert row["crest_length_m"] == pytest.approx(20 * crest, rel=0.01)
    assert row["fill_m3"] == pytest.approx(20 * (10 * crest**2 / 2 + 3 * crest**3 / 3), rel=0.01)
    assert outputs.site()["bed_m"] == pytest.approx(100, abs=0.51)
    assert set(np.diff(outputs.table("storage")["level_m"][1:-1])) == {1.0}


def test_without_freeboard_the_crest_is_the_valley_width(tmp_path):
    outputs = survey(tmp_path, write_dem(tmp_path / "dem.tif"), costs__freeboard_m=0)
    assert outputs.at_level(120)["crest_length_m"] == pytest.approx(400, rel=0.001)


@pytest.mark.parametrize("degrees", [30, 45, 200])
def test_rotated_valley_is_the_same_and_nothing_downstream_is_wet(tmp_path, degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    dem = write_dem(
        tmp_path / "dem.tif",
        lambda x, y: closed_valley(cos * x + sin * y, cos * y - sin * x),
        bounds=(-2100, -2100, 2100, 2100),
    )
    outputs = survey(
        tmp_path, dem, {"dam": [(x * cos, x * sin) for x, _ in AXIS]}, until="export", site_defaults__max_height_m=25
    )
    assert_is_the_valley(outputs)
    with rasterio.open(outputs.folder / "inundation" / "dam.tif") as depth:
        x, y = np.array(depth.xy(*np.nonzero(depth.read_masks(1)))) - ORIGIN[:, None]
    assert (cos * y - sin * x).min() > -5 * (abs(cos) + abs(sin))  # Each wet cell has a corner upstream.
    x, y = (shapely.get_coordinates(outputs.layer("reservoirs").geometry[0]) - ORIGIN).T
    assert (cos * y - sin * x).min() > -0.03  # The slivers that the pool ignores.


def test_direction_and_repeated_vertices_change_nothing(tmp_path):
    halves = shapely.MultiLineString([[(300, 0), (20, 0)], [(-300, 0), (20, 0)]])
    axes = {"dam": AXIS, "reversed": AXIS[::-1], "repeated": [AXIS[0], (7, 0), (7, 0), AXIS[1]], "parts": halves}
    axes["3d"] = shapely.LineString([(-300, 0, 5), (300, 0, 90)])
    storage = survey(tmp_path, write_dem(tmp_path / "dem.tif"), axes).table("storage", "site_id")
    for name in axes:
        np.testing.assert_allclose(storage.loc[name].to_numpy(), storage.loc["dam"].to_numpy(), rtol=1e-6)


@pytest.mark.parametrize(("cell", "offset"), [(5, 0), (10, 5), (10, 2), (20, 10), (20, 17), (40, 20)])
def test_the_axis_own_cells_do_not_bias_the_volume(tmp_path, cell, offset):
    dem = write_dem(tmp_path / "dem.tif", cell=cell, bounds=(-600, -400 + offset, 600, 1880 + offset))
    outputs = survey(tmp_path, dem, terrain__stream_cells=20)
    assert outputs.at_level(125)["volume_mcm"] == pytest.approx(25**3 / 0.006 / 1e6, rel=0.008)


def test_a_bent_axis_loses_the_wedge_that_it_cuts_off(tmp_path):
    outputs = survey(tmp_path, write_dem(tmp_path / "dem.tif"), {"dam": [(-300, 0), (0, 150), (300, 0)]})
    x, y = np.meshgrid(np.arange(-299.5, 300), np.arange(0.5, 1100))
    expected = (np.maximum(120 - v_valley(x, y), 0) * (y > 150 - np.abs(x) / 2)).sum() / 1e6
    assert outputs.at_level(120)["volume_mcm"] == pytest.approx(expected, rel=0.01)


def test_a_short_axis_ends_at_its_abutment_and_can_be_extended(tmp_path):
    dem, axes = write_dem(tmp_path / "dem.tif"), {"dam": [(-100, 0), (100, 0)]}
    site = survey(tmp_path, dem, axes).site()
    assert (site["max_level_m"], site["limited_by"]) == (pytest.approx(110, abs=0.01), "abutment")
    assert abs(site["escape_x"] - ORIGIN[0]) == pytest.approx(100, abs=1)
    assert "too short" in site["message"]
    assert_is_the_valley(survey(tmp_path, dem, tmp_path / "axes.gpkg", axes__extend=True))


def with_saddle(x, y):
    notch = (
        115 - 0.05 * np.maximum(x - 250, 0) - 0.01 * np.maximum(250 - x, 0) + 0.3 * np.maximum(np.abs(y - 300) - 10, 0)
    )
    return np.where(x > 0, np.minimum(closed_valley(x, y), notch), closed_valley(x, y))


def test_a_saddle_ends_the_curve_and_its_place_is_reported(tmp_path):
    site = survey(tmp_path, write_dem(tmp_path / "dem.tif", with_saddle)).site()
    assert (site["max_level_m"], site["limited_by"]) == (pytest.approx(115, abs=0.1), "saddle")
    assert (site["escape_x"], site["escape_y"]) == pytest.approx(ORIGIN + np.array([250, 300]), abs=15)


def test_a_second_part_of_the_axis_closes_the_saddle_and_is_costed(tmp_path):
    both = shapely.MultiLineString([AXIS, [(250, 200), (250, 400)]])
    outputs = survey(tmp_path, write_dem(tmp_path / "dem.tif", with_saddle), {"dam": both})
    assert outputs.site()["max_level_m"] > 125
    assert outputs.at_level(120)["valley_width_m"] == pytest.approx(400 + 20 + 2 * 5 / 0.3, rel=0.01)
    assert outputs.at_level(110)["valley_width_m"] == pytest.approx(200, rel=0.01)


def test_the_dem_edge_and_the_greatest_height_end_the_curve(tmp_path):
    dem = write_dem(tmp_path / "dem.tif", v_valley, bounds=(-600, -400, 600, 800))
    site = survey(tmp_path, dem).site()
    assert (site["max_level_m"], site["limited_by"]) == (pytest.approx(116.4, abs=0.01), "dem_edge")
    site = survey(tmp_path, dem, tmp_path / "axes.gpkg", site_defaults__max_height_m=9).site()
    assert (site["max_level_m"] - site["bed_m"], site["limited_by"]) == (pytest.approx(9), "max_height")


@pytest.mark.parametrize(("cells", "by_m", "added_m3"), [(np.s_[60:63, 85:88], 40, 0), (np.s_[160, 55:65], 5, 5000)])
def test_a_pit_counts_only_if_the_pool_reaches_it(tmp_path, cells, by_m, added_m3):
    heights, transform = sample(closed_valley)
    plain = survey(tmp_path, write_raster(tmp_path / "plain.tif", heights, transform)).at_level(120)
    heights[cells] -= by_m
    pitted = survey(tmp_path, write_raster(tmp_path / "pit.tif", heights, transform), tmp_path / "axes.gpkg").at_level(
        120
    )
    assert 1e6 * (pitted["volume_mcm"] - plain["volume_mcm"]) == pytest.approx(added_m3, abs=0.01)


def test_an_existing_lake_is_flagged_as_storage_above_water(tmp_path):
    outputs = survey(tmp_path, write_dem(tmp_path / "dem.tif", lambda x, y: np.maximum(closed_valley(x, y), 110)))
    assert outputs.at_level(120)["volume_mcm"] == pytest.approx(1.1667, rel=0.03)
    assert outputs.site()["storage_above_water"]
    assert any("storage above water" in warning for warning in outputs.summary["warnings"])


def test_a_gorge_that_the_dem_fills_in_is_cut_through(tmp_path):
    dem = write_dem(
        tmp_path / "dem.tif",
        lambda x, y: np.where(np.abs(y) < 20, np.maximum(closed_valley(x, y), 118), closed_valley(x, y)),
    )
    outputs = survey(tmp_path, dem)
    assert_is_the_valley(outputs)
    assert outputs.site()[["dem_bed_m", "bed_m"]].tolist() == pytest.approx([118, 100.5], abs=0.2)
    assert "plugs the valley" in outputs.site()["message"]


def test_a_point_gets_the_shortest_crest(tmp_path):
    outputs = survey(tmp_path, write_dem(tmp_path / "dem.tif"), {"dam": [(3, 0)]}, site_defaults__max_height_m=25)
    assert_is_the_valley(outputs)


def test_a_plain_site_has_no_flags(tmp_path):
    site = survey(tmp_path, write_dem(tmp_path / "dem.tif"), site_defaults__max_height_m=25).site()
    assert (site["status"], site["storage_above_water"], site.isna()["message"]) == ("ok", False, True)
