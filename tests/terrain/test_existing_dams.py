"""Lakes that a DEM shows as ground, and the tables of the dams that hold them."""

import numpy as np
import pytest

from headpond import InputError
from helpers import (
    closed_valley,
    run,
    sample,
    survey,
    v_volume_mcm,
    valley_project,
    write_dem,
    write_layer,
    write_raster,
)

LEVEL, STORAGE, HEIGHT = {"full_level_m": 120}, {"full_storage_mcm": 4 / 3}, {"max_height_m": 20}


def dammed(lake_m):
    return lambda x, y: np.where(y > -20, np.maximum(closed_valley(x, y), lake_m), closed_valley(x, y))


def drowned(lake_m):
    """The lake goes on below the axis, so that the DEM shows no river to tell the bed by."""
    return lambda x, y: np.maximum(closed_valley(x, y), lake_m)


@pytest.mark.parametrize("noise_m", [0, 0.5, 1, 1.7])
def test_a_noisy_lake_is_recognised(tmp_path, noise_m):
    heights, transform = sample(dammed(115))
    lake = heights == 115
    heights[lake] += np.round(np.random.default_rng(4).normal(0, noise_m, lake.sum()))
    site = survey(tmp_path, write_raster(tmp_path / "dem.tif", heights, transform)).site()
    assert site["storage_above_water"] and "flat, at 115 m" in site["message"] and "plugs" not in site["message"]


def test_a_noisy_lake_that_runs_off_the_dem_below_the_dam_cuts_no_catchment(tmp_path):
    for seed in range(4):
        heights, transform = sample(drowned(115), bounds=(-600, -100, 600, 1900))
        heights += (heights == 115) * np.round(np.random.default_rng(seed).normal(0, 1.7, heights.shape))
        site = survey(tmp_path, write_raster(tmp_path / "dem.tif", heights, transform)).site()
        assert (site["status"], site["catchment_km2"]) == ("ok", pytest.approx(0.9 * 1.7, rel=0.05))


@pytest.mark.parametrize("noise_m", [0, 1.7])
def test_a_sloping_flood_plain_is_no_lake(tmp_path, noise_m):
    heights, transform = sample(lambda x, y: closed_valley(np.maximum(np.abs(x), 150), y / 4))
    heights += np.random.default_rng(4).normal(0, noise_m, heights.shape)
    assert not survey(tmp_path, write_raster(tmp_path / "dem.tif", heights, transform)).site()["storage_above_water"]


@pytest.mark.parametrize("ground", [dammed(110), drowned(110), dammed(120)], ids=["drawn down", "no toe", "full"])
@pytest.mark.parametrize(
    "known", [STORAGE | HEIGHT, STORAGE | LEVEL, LEVEL | HEIGHT, STORAGE | HEIGHT | LEVEL, STORAGE, HEIGHT], ids=str
)
def test_known_figures_complete_the_table_under_the_water(tmp_path, ground, known):
    outputs = survey(tmp_path, write_dem(tmp_path / "dem.tif", ground), sites__dam={"existing": True} | known)
    site, rows = outputs.site(), outputs.table("storage")
    assert site[["bed_m", "max_level_m"]].tolist() == pytest.approx([100, 120], abs=0.7)
    assert site["max_storage_mcm"] == pytest.approx(4 / 3, rel=1e-6 if "full_storage_mcm" in known else 0.1)
    for depth_m in (5, 10, 15):
        assert outputs.at_level(100 + depth_m)["volume_mcm"] == pytest.approx(v_volume_mcm(depth_m), abs=0.04)
    assert rows["volume_mcm"].is_monotonic_increasing and rows["area_km2"].is_monotonic_increasing
    assert "under the water is estimated" in site["message"] and not site["storage_above_water"]


@pytest.mark.slow
def test_a_plan_gets_the_whole_head_and_maps_the_lake(tmp_path):
    project = valley_project(tmp_path, site_defaults={"max_height_m": 15})
    write_layer(tmp_path / "axes.gpkg", existing=[True], full_storage_mcm=[4 / 3], max_height_m=[20.0])
    write_dem(tmp_path / "dem.tif", dammed(120))
    outputs = run(project, "export")
    assert outputs.table("plan").loc[0, ["height_m", "storage_mcm"]].tolist() == pytest.approx([20, 4 / 3])
    reservoir = outputs.layer("reservoirs").iloc[0]
    assert [reservoir["area_km2"], reservoir["volume_mcm"]] == pytest.approx([0.2, 4 / 3], rel=0.03)


@pytest.mark.parametrize(("ground", "words"), [(dammed(110), "storage above water"), (closed_valley, "shows no lake")])
def test_an_existing_dam_with_no_table_always_gets_a_notice(tmp_path, ground, words):
    outputs = survey(tmp_path, write_dem(tmp_path / "dem.tif", ground), sites__dam={"existing": True} | LEVEL)
    assert any(words in warning and "full_storage_mcm" in warning for warning in outputs.summary["warnings"])


def test_a_dem_older_than_the_dam_is_scaled_to_its_storage(tmp_path):
    dem, known = write_dem(tmp_path / "dem.tif"), {"existing": True, "full_storage_mcm": 1.6} | LEVEL
    outputs = survey(tmp_path, dem, sites__dam=known)
    assert outputs.at_level(110)["volume_mcm"] == pytest.approx(1.2 * v_volume_mcm(10), rel=0.01)
    assert "Check both" in survey(tmp_path, dem, sites__dam=known | {"full_storage_mcm": 16}).site()["message"]
    with pytest.raises(InputError, match=r"sites.dam: it is not an existing dam.*not both"):
        survey(tmp_path, dem, sites__dam=known | {"existing": False})


def test_a_height_that_would_put_the_bed_far_below_the_river_is_only_a_limit(tmp_path):
    known = {"existing": True, "max_height_m": 80} | STORAGE
    site = survey(tmp_path, write_dem(tmp_path / "dem.tif", dammed(115)), sites__dam=known).site()
    assert site[["bed_m", "max_level_m"]].tolist() == pytest.approx([100, 120], abs=0.7)
    assert "only a limit" in site["message"]


@pytest.mark.slow
@pytest.mark.parametrize("y", [0, -25, -70], ids=["crest", "face", "foot"])
def test_the_axis_may_lie_anywhere_on_the_embankment(tmp_path, y):
    def ground(x, north):
        lake = np.where(north > 0, np.maximum(closed_valley(x, north), 120), closed_valley(x, north))
        return np.where(np.abs(x) < 300, np.maximum(lake, 124 - np.abs(north) / 2.5), lake)

    dem, axes = write_dem(tmp_path / "dem.tif", ground), {"dam": [(-300, y), (300, y)]}
    outputs = survey(tmp_path, dem, axes, until="export", sites__dam={"existing": True} | STORAGE | HEIGHT)
    assert outputs.site()[["bed_m", "max_level_m", "max_storage_mcm"]].tolist() == pytest.approx(
        [100, 120, 4 / 3], rel=0.007
    )
    assert outputs.layer("reservoirs")["area_km2"][0] == pytest.approx(0.2, rel=0.3)


def test_a_point_on_a_lake_spans_the_whole_of_it_or_is_told_of_the_main_river(tmp_path, reference_data):
    points = "".join(f"\nP{n}{m},{6.5364 + n / 1000},{43.8786 + m / 1000}" for n in (0, 1) for m in (0, 1))
    (tmp_path / "castillon.csv").write_text("name,lon,lat" + points, encoding="utf-8")
    outputs = survey(tmp_path, reference_data / "provence" / "N43E006.hgt", tmp_path / "castillon.csv")
    sites = outputs.table("sites")
    is_whole = sites["catchment_km2"].between(100, 112)  # The Verdon, as far as this tile holds it.
    assert is_whole.sum() >= 3 and sites["other_catchment_km2"][~is_whole].between(100, 112).all()
