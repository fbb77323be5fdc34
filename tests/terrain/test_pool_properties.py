"""Pools and catchments on random terrain, against plain methods and against Whitebox's own."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest
import rasterio
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import ndimage

from headpond.terrain.dem.frame import Frame
from headpond.terrain.dem.grid import Grid
from headpond.terrain.drainage.long_profile import repair_long_profile
from headpond.terrain.drainage.routing import route_flow
from headpond.terrain.pools.patch import Landscape
from headpond.terrain.pools.survey import survey_site
from headpond.terrain.settings import Routing
from helpers import ORIGIN, UTM, placed, sample, v_valley, write_raster

BOUNDS, AXIS_ROW = (-400, -200, 400, 900), 90
AXIS_COLUMNS = np.s_[10:70]


def rough_valley(seed, roughness, folder, axis=((-300, 0), (300, 0))):
    heights, transform = sample(v_valley, bounds=BOUNDS)
    noise = np.random.default_rng(seed).standard_normal((2, *heights.shape))
    heights += roughness * (6 * ndimage.gaussian_filter(noise[0], 3) + 0.2 * noise[1]).astype("float32")
    np.save(folder / "heights.npy", heights)
    grid = Grid(Frame(UTM, transform.c, transform.f, 10.0, heights.shape), folder / "heights.npy")
    drainage = route_flow(grid, Routing(50, None), folder)
    rivers = repair_long_profile(grid, drainage, False, folder)
    repaired = Landscape(grid, drainage, rivers).patch(np.zeros(2, dtype=int), np.array(heights.shape)).heights
    return repaired, transform, drainage, survey_site(placed(list(axis)), UTM, grid, drainage, rivers)


def plain_flood(heights, level_m, seed):
    """The cells below the level that connect to the seed, with the row below the axis as a wall."""
    walled = heights.copy()
    walled[AXIS_ROW, AXIS_COLUMNS] = np.inf
    labels, _ = ndimage.label(walled < level_m, np.ones((3, 3)))
    return (labels == labels[seed]) & (labels > 0)


terrain = given(st.integers(0, 10_000), st.floats(0.2, 4))


@terrain
def test_the_pool_equals_a_flood_fill_at_every_level_and_ends_where_that_leaks(seed, roughness):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        heights, _, drainage, site = rough_valley(seed, roughness, Path(folder))
    assume(site.pool is not None)
    pool = site.pool
    rows, cols = drainage.frame.cell_at(pool.frame.centres(pool.rows, pool.cols))
    first = np.lexsort((pool.ground_m, rows != AXIS_ROW - 1, pool.joins_m))[0]
    start = rows[first], cols[first]
    levels = np.linspace(site.bed_m, site.limit.level_m, 12)[1:]
    for level, area, volume in zip(levels, *pool.area_and_volume(levels), strict=True):
        wet = plain_flood(heights.astype(float), level, start)
        assert area == pytest.approx(100 * wet.sum(), rel=1e-5)
        assert volume == pytest.approx(100 * (level - heights[wet].astype(float)).sum(), rel=1e-5)
        assert not wet[AXIS_ROW:].any() and not wet[0].any()
    if site.limit.cause in ("saddle", "dem_edge"):
        over = plain_flood(heights.astype(float), site.limit.level_m + 1e-3, start)
        assert over[AXIS_ROW:].any() or over[0].any() or over[:, [0, -1]].any()


@pytest.mark.slow
@terrain
def test_the_volume_grows_at_the_rate_of_the_area_and_the_maps_agree(seed, roughness):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        _, _, drainage, site = rough_valley(seed, roughness, Path(folder), ((-300, -57), (20, 13), (290, -31)))
        assume(site.pool is not None)
        outline = site.catchment.outline(drainage)
        assert outline.is_valid
        assert outline.area == pytest.approx(100 * site.catchment.holds(drainage.order).sum())
    pool = site.pool
    joins = np.unique(pool.joins_m[np.isfinite(pool.joins_m)])
    assume(len(joins) > 3)
    for index in np.argsort(np.diff(joins))[-3:]:  # Between two joins the area is constant.
        levels = joins[index] + np.array([0.25, 0.75]) * (joins[index + 1] - joins[index])
        area, volume = pool.area_and_volume(levels)
        assert np.diff(volume) / np.diff(levels) == pytest.approx(area[0], rel=1e-6)
        assert np.nansum(pool.depth(levels[1])[1]) * 100 == pytest.approx(volume[1], rel=1e-5)
        assert pool.shoreline(levels[1]).area == pytest.approx(area[1], rel=1e-4)


def test_the_pool_equals_whitebox_fill_with_the_dam_burnt_in(tmp_path):
    heights, transform, _, site = rough_valley(3, 1.5, tmp_path)
    level_m, burnt = 112.0, heights.copy()
    burnt[AXIS_ROW, AXIS_COLUMNS] = np.maximum(burnt[AXIS_ROW, AXIS_COLUMNS], level_m)
    write_raster(tmp_path / "burnt.tif", burnt, transform, nodata=-9999)
    script = (
        "import whitebox_workflows as w; e = w.WbEnvironment(); fill = e.hydrology.depressions_storage;"
        "e.write_raster(fill.fill_depressions_wang_and_liu(dem=e.read_raster('burnt.tif'), fix_flats=False), "
        "'filled.tif')"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    with rasterio.open(tmp_path / "filled.tif") as dataset:
        filled = dataset.read(1)
    depth = (filled - burnt)[filled == level_m]
    area, volume = site.pool.area_and_volume(np.array([level_m]))
    assert volume[0] > 200_000
    assert (area[0], volume[0]) == pytest.approx((100 * (depth > 0).sum(), 100 * depth.sum()), rel=1e-5)


def test_the_catchment_is_every_cell_whose_flow_crosses_the_axis(tmp_path):
    heights, _, drainage, site = rough_valley(8, 1.0, tmp_path)

    def crosses(cell):
        while cell:
            below = drainage.next_cell(*cell)
            if below and {cell[0], below[0]} == {AXIS_ROW - 1, AXIS_ROW}:
                x = drainage.frame.centres(0, (cell[1] + below[1]) / 2)[0] - ORIGIN[0]
                if abs(x) < 290:
                    return True
            cell = below
        return False

    walked = np.array([crosses(cell) for cell in np.ndindex(heights.shape)]).reshape(heights.shape)
    assert walked.sum() > 5000
    assert (walked != site.catchment.holds(drainage.order)).sum() <= 0.01 * walked.sum()
