"""Whitebox and the built-in kernels measure the same ground alike."""

import numpy as np
import pandas as pd
import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from headpond.errors import HeadpondError
from headpond.terrain.dem.frame import Frame
from headpond.terrain.engines.choice import ENGINES
from headpond.terrain.engines.engine import DammedGround
from headpond.terrain.kernels import COL_STEP, REACHED_TOP, ROW_STEP
from headpond.terrain.pools.patch import Patch
from headpond.terrain.whitebox import child, process, tools
from helpers import AXIS, CONFIG, ORIGIN, UTM, run, survey, write_dem

TOLERANCE = 0.005
BOTH = {"dam": AXIS, "upper": [(-440, 800), (440, 800)]}


@pytest.mark.parametrize("engine", ENGINES)
def test_each_engine_gives_the_closed_forms_of_a_v_valley(tmp_path, engine):
    dem = write_dem(tmp_path / "dem.tif", cell=5.0)
    outputs = survey(tmp_path, dem, BOTH, until="export", terrain__engine=engine)
    bed_m, depth_m = 100, 25
    row = outputs.at_level(bed_m + depth_m)
    assert row["area_km2"] == pytest.approx(500 * depth_m**2 / 1e6, rel=TOLERANCE)
    assert row["volume_mcm"] == pytest.approx(depth_m**3 / 0.006 / 1e6, rel=TOLERANCE)
    assert row["valley_width_m"] == pytest.approx(20 * depth_m, rel=TOLERANCE)
    assert outputs.site()["catchment_km2"] == pytest.approx(0.9 * 1.7, rel=0.01)
    catchments = outputs.layer("catchments")
    np.testing.assert_allclose(catchments.area / 1e6, catchments["catchment_km2"])
    assert outputs.summary["grid"]["engine"] == engine
    said = "Whitebox delineated" in (outputs.folder / "report.html").read_text(encoding="utf-8")
    assert said == (engine == "whitebox")


@pytest.mark.slow
def test_the_engines_agree_on_real_ground(tmp_path):
    whitebox, builtin = (
        run(CONFIG / "example.yaml", "tables", tmp_path / engine, terrain__engine=engine) for engine in ENGINES
    )
    for table in ("sites", "storage"):
        pd.testing.assert_frame_equal(whitebox.table(table), builtin.table(table), rtol=TOLERANCE)


@given(st.integers(0, 10_000), st.floats(0, 0.05), st.booleans())
def test_the_engines_flood_random_ground_alike(seed, void_share, in_whole_metres):
    """The dam is a short wall on rough ground, so the water often finds a way round to its back."""
    random = np.random.default_rng(seed)
    heights = (8 * random.random((24, 30)) + np.hypot(*np.ogrid[-12:12, -15:15])).astype("float32")
    heights = np.round(heights) if in_whole_metres else heights
    is_void = random.random(heights.shape) < void_share
    is_void[8:17, 11:20] = False
    heights[is_void] = np.nan
    blocked, toes = np.zeros(heights.shape, dtype="uint8"), np.zeros(heights.shape, dtype=bool)
    for col in range(11, 20):
        for way in np.flatnonzero(ROW_STEP == 1):
            blocked[11, col] |= 1 << way
            blocked[12, col + COL_STEP[way]] |= 1 << (way + 4) % 8
    toes[12, 15] = True
    ground = DammedGround(heights, blocked, toes, 11 * 30 + 15, 0.0, float(random.uniform(8, 16)))

    whitebox, builtin = (engine.flood(ground) for engine in ENGINES.values())
    assert (whitebox.reason == REACHED_TOP) == (builtin.reason == REACHED_TOP)
    last_m = ground.top_m if builtin.reason == REACHED_TOP else builtin.joins_m.flat[builtin.last]
    np.testing.assert_array_equal(np.minimum(whitebox.joins_m, last_m), np.minimum(builtin.joins_m, last_m))
    if builtin.reason != REACHED_TOP:
        assert whitebox.joins_m.flat[whitebox.last] == heights.flat[whitebox.sill] == last_m


@given(st.floats(0.3, 100), st.integers(0, 10_000))
def test_the_engines_sample_alike_even_on_the_cells_centres_and_edges(cell_m, seed):
    heights = np.random.default_rng(seed).uniform(0, 100, (9, 9)).astype("float32")
    heights[4, 4] = np.nan
    patch = Patch(Frame(UTM, *ORIGIN, cell_m, heights.shape), heights, heights)
    xy = patch.frame.to_map(np.random.default_rng(seed).integers(-1, 20, (6, 2)) / 2)
    np.testing.assert_array_equal(*(engine.sample(patch, xy) for engine in ENGINES.values()))


def whitebox_processes():
    return [own for own in psutil.Process().children(recursive=True) if child.__name__ in own.cmdline()]


def test_one_process_serves_every_site_and_a_crash_costs_only_a_message(tmp_path):
    hollow = np.array([[5, 5, 5], [5, 1, 3], [5, 5, 5]], dtype="float32")
    assert tools.fill_depressions(hollow)[1, 1] == 3
    first = whitebox_processes()
    assert tools.fill_depressions(hollow + 1)[1, 1] == 4
    assert first and whitebox_processes() == first

    with pytest.raises(HeadpondError, match=r"Whitebox stopped .* Nothing was lost"):
        process.run_tool("watershed", tmp_path, d8_pntr="absent.tif", pour_pts="absent.geojson")
    assert tools.fill_depressions(hollow)[1, 1] == 3
