"""Rivers stay on their valley floors, and catchments are whole or flagged."""

import heapq
import tempfile
from pathlib import Path

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from rasterio import Affine
from rasterio.warp import Resampling, reproject
from scipy import ndimage

from headpond import InputError
from headpond.terrain.drainage.depressions import drain_pits, find_basins, measure_depressions, spill_tree
from headpond.terrain.kernels import OUTLET
from helpers import (
    AXIS,
    ROOT,
    SHARES,
    UTM,
    barred,
    closed_valley,
    landscape,
    lon_lat,
    run,
    sample,
    survey,
    twin_valleys,
    v_volume_mcm,
    valley_project,
    write_dem,
    write_layer,
    write_raster,
)

WHOLE_KM2 = 0.9 * 1.7
WIDE = [(-440, 0), (440, 0)]
TWINS = {"west": WIDE, "east": [(560, 0), (1440, 0)]}
TWIN_BOUNDS = (-600, -400, 1600, 1900)
both_routes = pytest.mark.parametrize("conditioning", ["carve", "whitebox"])


def rough_ground(seed, whole_metres):
    random = np.random.default_rng(seed)
    heights = 60 * ndimage.gaussian_filter(random.standard_normal((30, 40)), 2) + random.standard_normal((30, 40))
    heights[random.random(heights.shape) < 0.005] = np.nan
    return (np.round(heights / 3) if whole_metres else heights).astype("float32")


def spill_levels(bordered):
    """A plain priority flood: the lowest level at which each cell's water can leave."""
    levels = np.where(np.isnan(bordered), -np.inf, np.nan)
    heap = [(-np.inf, cell) for cell in zip(*np.nonzero(np.isnan(bordered)), strict=True)]
    while heap:
        level, (row, col) = heapq.heappop(heap)
        for cell in [(row + down, col + across) for down in (-1, 0, 1) for across in (-1, 0, 1)]:
            if 0 <= cell[0] < levels.shape[0] and 0 <= cell[1] < levels.shape[1] and np.isnan(levels[cell]):
                levels[cell] = max(level, bordered[cell])
                heapq.heappush(heap, (levels[cell], cell))
    return levels.ravel()


@given(st.integers(0, 10_000), st.booleans())
def test_every_cell_leaves_by_its_lowest_pass_and_the_hollows_are_those_of_a_fill(seed, whole_metres):
    bordered = np.pad(rough_ground(seed, whole_metres), 1, constant_values=np.nan)
    basins = find_basins(bordered)
    tree = spill_tree(basins, np.array([], dtype=int))
    pointer, levels, heights = drain_pits(basins, tree), spill_levels(bordered), bordered.ravel()
    for start in np.flatnonzero(~np.isnan(heights)):
        way = [start]
        while pointer[way[-1]] < OUTLET:
            way.append(way[-1] + basins.steps[pointer[way[-1]]])
            assert len(way) < heights.size
        assert heights[way].max() == levels[start]
        assert np.isnan(heights[way[-1] + basins.steps]).any()
    assert measure_depressions(basins, tree).cell_metres.sum() == pytest.approx(np.nansum(levels - heights), rel=1e-5)


@given(st.integers(0, 10_000), st.booleans())
def test_breaching_never_makes_a_ring_or_loses_water(seed, whole_metres):
    heights = rough_ground(seed, whole_metres)
    heights[::7] += 9  # Banks to breach.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        drainage = landscape(Path(folder), heights, stream_cells=5, sea_level_m=None).drainage
        numbered = drainage.order[drainage.pointer <= OUTLET]
        assert sorted(numbered) == list(range(len(numbered))) and len(numbered) >= np.isfinite(heights).sum()


def bent_valley(x, y):
    return closed_valley(x - 300 * np.exp(-((y / 250) ** 2)), y)


@both_routes
def test_a_plug_downstream_does_not_lift_the_river_off_its_floor(tmp_path, conditioning):
    dem = write_dem(tmp_path / "dem.tif", barred(bent_valley, 125, -730, -700), bounds=(-600, -1000, 900, 1900))
    axes = {"dam": [(130, 0), (470, 0)], "point": [(300, 0)]}
    outputs = survey(tmp_path, dem, axes, terrain__conditioning=conditioning, site_defaults__max_height_m=15)
    for name in axes:
        assert (outputs.site(name)["status"], outputs.site(name)["catchment_km2"]) == (
            "ok",
            pytest.approx(WHOLE_KM2, rel=0.03),
        )


def gentle_twins(x, y):
    return 100 + (twin_valleys(x, y) - 100) / 8


@both_routes
def test_a_river_goes_under_a_road_that_is_higher_than_the_divide(tmp_path, conditioning):
    dem = write_dem(tmp_path / "dem.tif", barred(gentle_twins, 109, 890, 910, 480, 1500), bounds=TWIN_BOUNDS)
    open_dem = write_dem(tmp_path / "open.tif", gentle_twins, bounds=TWIN_BOUNDS)
    areas = [
        survey(tmp_path, path, TWINS, terrain__conditioning=conditioning).table("sites")["catchment_km2"].tolist()
        for path in (dem, open_dem)
    ]
    assert areas[0] == pytest.approx(areas[1], rel=0.02)
    assert areas[0] == pytest.approx([WHOLE_KM2] * 2, rel=0.03)


@pytest.mark.slow
def test_the_two_routes_agree_on_real_ground(tmp_path):
    example = ROOT / "data_raw" / "cumberland"
    carved, whitebox = (
        survey(tmp_path, example / "dem", example / "axes.geojson", terrain__conditioning=route).table("sites")
        for route in ("carve", "whitebox")
    )
    np.testing.assert_allclose(carved["catchment_km2"], whitebox["catchment_km2"], rtol=0.02)
    np.testing.assert_allclose(carved["max_storage_mcm"], whitebox["max_storage_mcm"], rtol=0.05)


def with_void(path, rows, cols, ground=closed_valley, **options):
    heights, transform = sample(ground, **options)
    heights[rows, cols] = np.nan
    return write_raster(path, heights, transform)


@pytest.mark.parametrize("rows", [np.s_[205:211], np.s_[50:56]], ids=["below the dam", "above the pool"])
def test_a_river_crosses_a_large_void(tmp_path, rows):
    dem = with_void(tmp_path / "dem.tif", rows, np.s_[25:95])
    outputs = survey(tmp_path, dem, site_defaults__max_height_m=20)
    assert (outputs.site()["status"], outputs.site()["catchment_km2"]) == ("ok", pytest.approx(WHOLE_KM2, rel=0.02))
    assert outputs.at_level(120)["volume_mcm"] == pytest.approx(v_volume_mcm(20), rel=0.01)


def test_a_void_that_stops_a_pool_or_hides_the_river_is_named(tmp_path):
    dem = with_void(tmp_path / "dem.tif", np.s_[135:141], np.s_[45:75])
    outputs = survey(tmp_path, dem, {"dam": AXIS, "in the void": [(-400, 520), (400, 520)], "point": [(0, 492)]})
    assert outputs.site("point")["status"] == "off_dem"
    for name, words in (("dam", "pool reaches a void"), ("in the void", "crosses the axis in a void")):
        assert words in outputs.site(name)["message"] and "void covers 0.018 km²" in outputs.site(name)["message"]
    assert (outputs.site()["limited_by"], outputs.site("in the void")["status"]) == ("dem_edge", "off_dem")


def test_a_large_void_on_the_divide_is_flagged(tmp_path):
    dem = with_void(tmp_path / "dem.tif", np.s_[60:100], np.s_[70:150], twin_valleys, bounds=TWIN_BOUNDS)
    site = survey(tmp_path, dem, {"dam": WIDE}, site_defaults__max_height_m=10).site()
    assert site["status"] == "catchment_cut" and "void in the DEM lies on its divide" in site["message"]


@pytest.mark.parametrize("resampling", [Resampling.bilinear, Resampling.cubic, Resampling.lanczos])
@pytest.mark.parametrize(
    ("collar_m", "degrees", "cell"), [(0, 0, 10), (0, 9, 10), (-9999, 0, 10), (-99, 4, 10), (0, 0, 40), (1000, 0, 10)]
)
def test_a_cut_is_flagged_however_its_edge_was_blended(tmp_path, resampling, collar_m, degrees, cell):
    def cut(x, y):
        return np.where(y + np.tan(np.radians(degrees)) * x > 1280, collar_m, closed_valley(x, y))

    heights, transform = sample(cut, cell=cell)
    moved, blended = transform * Affine.scale(10 / cell) * Affine.translation(0.3, 0.2), np.zeros((225, 115), "float32")
    frames = {"src_transform": transform, "dst_transform": moved, "src_crs": UTM, "dst_crs": UTM}
    reproject(heights, blended, resampling=resampling, **frames)
    assert survey(tmp_path, write_raster(tmp_path / "dem.tif", blended, moved)).site()["status"] == "catchment_cut"


def test_a_river_that_a_plug_sends_back_off_the_dem_is_flagged_below(tmp_path):
    def gorge(x, y):
        return closed_valley(x, y) + np.maximum(10 - np.abs(y - 1000) / 15, 0)

    site = survey(tmp_path, write_dem(tmp_path / "dem.tif", gorge, bounds=(-600, -400, 600, 1300))).site()
    assert site["status"] == "catchment_cut"


def bowl_above_valley(x, y):
    """A bowl of 2 km square, whose lowest rim, at 150 m, is the head of the valley."""
    bowl = 110 + 0.04 * np.maximum(np.abs(x), np.abs(y - 2700)) + 0.01 * np.abs(x) + 0.005 * np.maximum(y - 2700, 0)
    outside = np.maximum(np.abs(x) - 1000, 0) + np.maximum(y - 3700, 0)
    return np.where(
        y > 1700, bowl - 0.3 * outside, closed_valley(x, np.minimum(y, 1600)) + 0.18 * np.clip(y - 1600, 0, 100)
    )


def test_a_closed_basin_is_reported_and_the_user_chooses(tmp_path):
    dem = write_dem(tmp_path / "dem.tif", bowl_above_valley, bounds=(-1200, -400, 1200, 3900))
    drains = survey(tmp_path, dem, {"dam": WIDE}, site_defaults__max_height_m=25)
    assert drains.site()["catchment_km2"] == pytest.approx(WHOLE_KM2 + 4, rel=0.02)
    assert (
        "72% of its catchment is a closed basin" in drains.site()["message"]
        and "terrain.sinks" in drains.site()["message"]
    )
    # The bowl's floor is below the pool's level, but no river has cut its rim.
    assert drains.at_level(124)["volume_mcm"] == pytest.approx(v_volume_mcm(24), rel=0.01)
    for choice in ({"terrain__closed_basins": "keep"}, {"terrain__sinks": [lon_lat(200, 2900)]}):
        site = survey(tmp_path, dem, tmp_path / "axes.gpkg", site_defaults__max_height_m=25, **choice).site()
        assert (site["catchment_km2"], site.isna()["message"]) == (pytest.approx(WHOLE_KM2, rel=0.02), True)
    with pytest.raises(InputError, match=r"terrain.sinks.0: it lies in no hollow"):
        survey(tmp_path, dem, tmp_path / "axes.gpkg", terrain__sinks=[lon_lat(9000, 0)])


def buried_gorge(x, y):
    """The east valley is blocked for 400 m, higher than the divide, so that its river spills west."""
    ground = twin_valleys(x, y) - 30 * np.exp(-(((x - 500) / 150) ** 2) - ((y - 1100) / 150) ** 2)
    return np.where((x > 520) & (x < 1450) & (np.abs(y - 700) < 200), np.maximum(ground, 165), ground)


@pytest.mark.slow
@both_routes
@pytest.mark.parametrize("way", [1, -1], ids=["drawn downstream", "drawn upstream"])
def test_the_flow_follows_a_mapped_river(tmp_path, conditioning, way):
    dem = write_dem(tmp_path / "dem.tif", buried_gorge, bounds=TWIN_BOUNDS)
    options = {"site_defaults__max_height_m": 8, "terrain__conditioning": conditioning}
    assert survey(tmp_path, dem, TWINS, **options).site("east")["catchment_km2"] < 0.8
    lines = {
        "upper": [(1003, 1300), (1003, 700)][::way],
        "lower": [(1003, 700), (1003, 300)],
        "far": [(9e3, 0), (9e3, 90)],
    }
    rivers = write_layer(tmp_path / "rivers.gpkg", lines)
    east = survey(tmp_path, dem, tmp_path / "axes.gpkg", terrain__rivers=str(rivers), **options).site("east")
    assert east["catchment_km2"] == pytest.approx(WHOLE_KM2, rel=0.1)


def test_mapped_rivers_that_touch_at_their_heads_stay_two_rivers(tmp_path):
    dem = write_dem(tmp_path / "dem.tif", twin_valleys, bounds=TWIN_BOUNDS)
    lines = {"west": [(503, 1403), (3, 1403), (3, -500)], "east": [(503, 1403), (1003, 1403), (1003, -500)]}
    rivers = write_layer(tmp_path / "rivers.gpkg", lines)
    areas = survey(tmp_path, dem, TWINS, terrain__rivers=str(rivers)).table("sites")["catchment_km2"]
    assert areas.tolist() == pytest.approx([WHOLE_KM2] * 2, rel=0.05)
    elsewhere = write_layer(tmp_path / "far.gpkg", {"far": [(9e3, 0), (9e3, 90)]})
    with pytest.raises(InputError, match=r"far.gpkg: it has no line that lies on the DEM"):
        survey(tmp_path, dem, tmp_path / "axes.gpkg", terrain__rivers=str(elsewhere))


def forked_valley(x, y):
    """A tributary from the north-east joins the river at y = 0, behind a low spur."""
    along, aside = (x + 2 * y) / 5**0.5, (2 * x - y) / 5**0.5
    tributary = 100 + 0.025 * along + 0.1 * np.abs(aside) + np.maximum(along - 900, 0) + np.maximum(-along, 0)
    return np.minimum(closed_valley(x, y), np.where(x < 440, tributary, np.inf))


def test_a_point_takes_its_own_stream(tmp_path):
    dem = write_dem(tmp_path / "dem.tif", forked_valley)
    axes = {"point": [(100, 200)], "line": [(65, 218), (150, 175)], "river": [(-200, 200), (45, 200)]}
    areas = survey(tmp_path, dem, axes, site_defaults__max_height_m=10).table("sites", "site_id")["catchment_km2"]
    assert areas["point"] == pytest.approx(areas["line"], rel=0.1)
    assert areas["point"] < areas["river"] / 2


@pytest.mark.slow
def test_no_axis_changes_the_catchment_or_the_inflow_of_another(tmp_path):
    axes = {
        "low": [(-300, -200), (300, -200)],
        "river": [(-300, 60), (12, 60), (70, 300)],
        "both": [(-300, 100), (300, 100)],
    }
    project = valley_project(tmp_path, axes, hydrology={"runoff_mm": 1000, "monthly_shares": SHARES})
    dem = write_dem(tmp_path / "dem.tif", forked_valley)
    together = run(project, site_defaults__max_height_m=8)
    for name, line in axes.items():
        alone = survey(tmp_path / name, dem, write_layer(tmp_path / f"{name}.gpkg", {name: line})).site(name)
        assert together.site(name)["catchment_km2"] == alone["catchment_km2"]
        natural_m3s = together.table("river", "place")["natural_m3s"][name]
        assert natural_m3s == pytest.approx(alone["catchment_km2"] * 1e6 / (8760 * 3600))
    assert together.site("both")["catchment_km2"] > 1.1 * together.site("river")["catchment_km2"]


def test_a_stream_that_crosses_the_axis_from_below_is_reported(tmp_path):
    # The axis's east wing turns upstream, between the tributary and its mouth.
    axes = {"dam": shapely.LineString([(-300, -40), (15, -40), (15, 200), (60, 320)])}
    site = survey(tmp_path, write_dem(tmp_path / "dem.tif", forked_valley), axes).site()
    assert "crosses the axis from below" in site["message"]
