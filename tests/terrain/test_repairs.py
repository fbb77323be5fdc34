"""Plugs, bridges, false cells and coarse cells: the table is that of the valley that is really there."""

import itertools
import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from headpond.terrain.dem.restore import REACH, restored
from headpond.terrain.drainage.plugs import rising_fit
from helpers import (
    AXIS,
    barred,
    closed_valley,
    landscape,
    sample,
    sample_in,
    survey,
    twin_valleys,
    v_volume_mcm,
    write_dem,
    write_layer,
    write_raster,
)
from helpers import local_crs as crs_about

WIDE = [(-440, 0), (440, 0)]


def v_fill_m3(depth_m, slope=0.1):
    crest_m = depth_m + 1.5
    return 2 / slope * (10 * crest_m**2 / 2 + crest_m**3)


@given(st.lists(st.integers(0, 9), min_size=1, max_size=6), st.integers(1, 7))
def test_the_rising_fit_is_the_best_of_all(heights, trust):
    def loss(line):
        return sum(trust * (fit - z) if fit > z else z - fit for fit, z in zip(line, heights, strict=True))

    fit = rising_fit(np.array(heights, dtype=float), np.full(len(heights), trust))
    assert (np.diff(fit) >= 0).all()
    assert loss(fit) == min(map(loss, itertools.combinations_with_replacement(sorted(set(heights)), len(heights))))


@pytest.mark.parametrize("options", [{}, {"terrain__routing_cell_m": 40, "terrain__stream_cells": 10}], ids=str)
def test_a_bridge_in_the_pool_holds_no_water_back(tmp_path, options):
    outputs = survey(tmp_path, write_dem(tmp_path / "dem.tif", barred(closed_valley, 115, 90, 110)), **options)
    for depth_m in (10, 14, 20):
        expected = pytest.approx(v_volume_mcm(depth_m), abs=0.03 if options else 0.003)
        assert outputs.at_level(100 + depth_m)["volume_mcm"] == expected


@pytest.mark.parametrize("restore", [False, True])
def test_a_sill_in_the_pool_makes_no_jump(tmp_path, restore):
    def ground(x, y):
        return 400 + 0.15 * np.abs(x) + 0.01 * y

    bounds, axes = (-1025, -1000, 1025, 9000), {"dam": [(-1000, 0), (1000, 0)]}
    dem = write_dem(tmp_path / "dem.tif", barred(ground, 445, 450, 600), cell=50, bounds=bounds)
    rows = survey(tmp_path, dem, axes, site_defaults__max_height_m=60, terrain__restore_valleys=restore).table(
        "storage"
    )
    rows = rows[rows["height_m"] >= 30]
    np.testing.assert_allclose(rows["volume_mcm"], (rows["level_m"] - 400) ** 3 / 4500, rtol=0.1)
    np.testing.assert_allclose(np.diff(rows["volume_mcm"]), (rows["area_km2"] * rows["level_m"].diff())[1:], rtol=0.1)


def test_a_plugged_axis_is_measured_like_its_open_twin(tmp_path):
    def ground(x, y):
        return np.maximum(
            twin_valleys(x, y), 116 - 0.3 * np.abs(y) + 0.05 * np.abs(x - 1000) - 99 * (abs(x - 1000) > 400)
        )

    dem = write_dem(tmp_path / "dem.tif", ground, bounds=(-600, -400, 1600, 1900))
    outputs = survey(tmp_path, dem, {"open": WIDE, "plugged": [(560, 0), (1440, 0)]}, site_defaults__max_height_m=30)
    plugged, row, ranks = outputs.site("plugged"), outputs.at_level(120, "plugged"), outputs.table("ranking", "site_id")
    assert plugged[["dem_bed_m", "bed_m"]].tolist() == pytest.approx([114.75, 100.5], abs=0.3)
    assert row["fill_m3"] == pytest.approx(v_fill_m3(20), rel=0.1)
    assert row["fill_low_m3"] < v_fill_m3(20) < row["fill_high_m3"]
    assert ranks["cost_per_m3"]["plugged"] == pytest.approx(ranks["cost_per_m3"]["open"], rel=0.1)
    assert (outputs.site("open")["confidence"], plugged["confidence"]) == ("good", "poor")


@pytest.mark.parametrize("cells", [np.s_[150:160, 60], np.s_[155:157, 58:63], np.s_[160, 55:65]])
def test_a_real_hollow_in_the_river_is_no_reason_to_dig_below_it(tmp_path, cells):
    heights, transform = sample(closed_valley)
    plain = survey(tmp_path, write_raster(tmp_path / "plain.tif", heights, transform)).at_level(120)
    heights[cells] -= 5
    pitted = survey(tmp_path, write_raster(tmp_path / "pit.tif", heights, transform)).at_level(120)
    assert 1e6 * (pitted["volume_mcm"] - plain["volume_mcm"]) == pytest.approx(5000, abs=0.01)


@pytest.mark.parametrize(("cells", "false_m"), [(np.s_[158:162, 60:63], -400), (np.s_[188:192, 50:53], 900)])
def test_false_cells_are_repaired_and_reported(tmp_path, cells, false_m):
    heights, transform = sample(closed_valley)
    heights[cells] = false_m
    outputs = survey(tmp_path, write_raster(tmp_path / "dem.tif", heights, transform))
    assert outputs.at_level(120)[["volume_mcm", "fill_m3"]].tolist() == pytest.approx([4 / 3, v_fill_m3(20)], rel=0.01)
    assert any("12 false cells" in warning for warning in outputs.summary["warnings"])


def test_false_cells_are_repaired_before_they_are_warped(tmp_path):
    local = crs_about(10, 45)
    heights, transform = sample_in("EPSG:4326", closed_valley, local, 1e-4)
    heights[140:142, heights.shape[1] // 2] = -400, -200
    dem = write_raster(tmp_path / "dem.tif", heights, transform, "EPSG:4326")
    outputs = survey(tmp_path, dem, write_layer(tmp_path / "axes.gpkg", crs=local))
    assert outputs.at_level(120)["volume_mcm"] == pytest.approx(4 / 3, rel=0.005)


def test_a_cliff_is_not_a_false_cell(tmp_path):
    dem = write_dem(tmp_path / "dem.tif", lambda x, y: closed_valley(x, y) + 8 * np.clip(x + 0.3 * y - 330, 0, 30))
    assert not any("false cells" in warning for warning in survey(tmp_path, dem).summary["warnings"])


@given(st.integers(0, 10_000))
def test_restoring_keeps_the_mean_of_every_cell(seed):
    random = np.random.default_rng(seed)
    heights = (500 + 100 * random.standard_normal((12, 15))).astype("float32")
    heights[random.random(heights.shape) < 0.1] = np.nan
    means = restored(heights).reshape(6, 3, 9, 3).mean(axis=(1, 3))
    np.testing.assert_allclose(means, heights[REACH:-REACH, REACH:-REACH], rtol=1e-5)


def test_restoring_recovers_a_smooth_surface_from_its_means():
    y, x = np.mgrid[-1:1:36j, -1:1:45j]
    fine = 100 + 30 * x**2 - 20 * x * y + 15 * y**3
    coarse = fine.reshape(12, 3, 15, 3).mean(axis=(1, 3)).astype("float32")
    np.testing.assert_allclose(restored(coarse), fine[9:-9, 9:-9], atol=1e-3)


@given(st.integers(0, 10_000), st.booleans(), st.integers(0, 30), st.integers(0, 20))
@pytest.mark.slow
def test_the_repaired_ground_does_not_depend_on_the_window(seed, restore, row, col):
    heights, _ = sample(closed_valley, cell=30)
    heights += 80 * ndimage.gaussian_filter(np.random.default_rng(seed).standard_normal(heights.shape), 1.5)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        land, split = landscape(Path(folder), heights, 30.0, restore, stream_cells=20), 3 if restore else 1
        whole = land.patch(np.zeros(2, dtype=int), np.array(heights.shape)).heights
        part = land.patch(np.array([row, col]), np.array([row + 25, col + 12])).heights
    np.testing.assert_allclose(part, whole[split * row :, split * col :][: 25 * split, : 12 * split], atol=1e-3)


def averaged_valley(path, cell, shift):
    """A V with steep sides, as cells of mean heights."""
    heights, transform = sample(
        lambda x, y: 100 + 0.4 * np.abs(x) + 0.02 * y, cell / 15, (-900 + shift, -900, 900 + shift, 3600)
    )
    means = heights.reshape(len(heights) // 15, 15, -1, 15).mean(axis=(1, 3))
    return write_raster(path, means, transform * transform.scale(15))


@pytest.mark.parametrize("shift", [0, 20, 45])
def test_restoring_takes_a_third_off_the_error_of_a_coarse_valley_and_the_band_holds_the_truth(tmp_path, shift):
    dem = averaged_valley(tmp_path / "dem.tif", 90, shift)
    plain, mended = (
        survey(tmp_path, dem, terrain__restore_valleys=on, terrain__stream_cells=20).at_level(130)
        for on in (False, True)
    )
    for name, unit, truth in (("volume", "mcm", v_volume_mcm(30) / 4), ("fill", "m3", v_fill_m3(30, 0.4))):
        assert abs(mended[f"{name}_{unit}"] - truth) < 2 / 3 * abs(plain[f"{name}_{unit}"] - truth)
        for row in (plain, mended):
            assert row[f"{name}_low_{unit}"] < truth < row[f"{name}_high_{unit}"]


def test_the_band_brackets_the_table_and_widens_with_the_cells(tmp_path):
    spreads = []
    for cell in (5, 20, 40):
        dem = write_dem(tmp_path / "dem.tif", cell=cell, bounds=(-600, -400, 600, 1880))
        outputs = survey(tmp_path, dem, {"dam": AXIS}, terrain__stream_cells=20)
        rows, row = outputs.table("storage"), outputs.at_level(120)
        for columns in (
            ["volume_low_mcm", "volume_mcm", "volume_high_mcm"],
            ["fill_low_m3", "fill_m3", "fill_high_m3"],
        ):
            assert (np.diff(rows[columns], axis=0) >= 0).all() and (np.diff(rows[columns], axis=1) >= 0).all()
        assert row["volume_low_mcm"] < v_volume_mcm(20) < row["volume_high_mcm"]
        assert row["fill_low_m3"] < v_fill_m3(20) < row["fill_high_m3"]
        spreads.append(row["volume_high_mcm"] / row["volume_low_mcm"])
    assert spreads == sorted(spreads) and spreads[0] < 1.05


def test_a_fine_tile_elsewhere_does_not_stop_a_coarse_one_being_restored(tmp_path):
    dem = averaged_valley(tmp_path / "dem.tif", 90, 45)
    corner = write_dem(tmp_path / "fine.tif", lambda x, y: 100 + 0.4 * x + 0.02 * y, bounds=(700, -800, 800, -700))
    alone = survey(tmp_path, dem, terrain__stream_cells=20).at_level(130)
    plain, mended = (survey(tmp_path, [dem, corner], terrain__restore_valleys=on).at_level(130) for on in (False, True))
    assert mended["volume_mcm"] == pytest.approx(alone["volume_mcm"], rel=0.05)
    assert plain["volume_mcm"] < 0.95 * mended["volume_mcm"]


@pytest.mark.parametrize("aside_m", [2, 25, 95])
def test_a_mapped_river_off_the_floor_still_finds_the_bed(tmp_path, aside_m):
    dem = write_dem(tmp_path / "dem.tif", barred(closed_valley, 115, -30, 30))
    rivers = write_layer(tmp_path / "rivers.gpkg", {"river": [(aside_m, 1500), (aside_m, -600)]})
    assert survey(tmp_path, dem, terrain__rivers=str(rivers)).site()["bed_m"] == pytest.approx(100.5, abs=0.3)
