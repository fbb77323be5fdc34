"""The search for dam sites."""

from types import SimpleNamespace

import geopandas
import numpy as np
import pytest
import shapely

from headpond.terrain.siting.suggest import _is_on_a_lake
from helpers import (
    ROOT,
    SHARES,
    barred,
    cli,
    closed_valley,
    placed,
    run,
    stage_result,
    survey,
    twin_valleys,
    write_dem,
    write_layer,
    write_project,
)

DEM = ROOT / "data_raw" / "cumberland" / "dem"


def cautious_storage_per_fill(outputs, least_m=15):
    rows = outputs.table("storage").query(f"height_m >= {least_m}")
    ratios = 1e6 * rows["volume_low_mcm"] / rows["fill_high_m3"]
    return ratios.groupby(rows["site_id"]).max().sort_values(ascending=False)


def suggest(path, dem, *options):
    done = cli("suggest", "--dem", dem, "--out", path, *options)
    assert done.returncode == 0, done.stderr
    return geopandas.read_file(path)


def test_on_the_example_every_axis_runs_and_beats_the_drawn_ones(tmp_path, example):
    axes = suggest(tmp_path / "s.gpkg", DEM, "--count", 7, "--max-height-m", 60)
    outputs = survey(tmp_path, DEM, tmp_path / "s.gpkg")
    assert list(outputs.table("sites")["status"]) == ["ok"] * 7
    found = cautious_storage_per_fill(outputs)
    assert (found.to_numpy() >= cautious_storage_per_fill(example).to_numpy()).all()
    np.testing.assert_allclose(found[axes["name"]], axes["cautious_storage_per_fill"], rtol=1e-6)
    is_doubtful = axes["note"].str.contains("does not settle its catchment")
    assert axes["cautious_storage_per_fill"][~is_doubtful].is_monotonic_decreasing
    assert is_doubtful[axes["cautious_storage_per_fill"].diff() > 0].tolist() == [True]  # It has lost a place.
    assert (axes["cautious_storage_per_fill"] < axes["storage_per_fill"]).all()
    assert min(a.distance(b) for n, a in enumerate(axes.geometry) for b in axes.geometry[:n]) >= 2000


@pytest.mark.slow
def test_filters_and_ranking_by_cost(tmp_path):
    filters = ["--min-catchment-km2", 20, "--max-catchment-km2", 50, "--min-height-m", 25, "--max-crest-m", 450]
    axes = suggest(tmp_path / "s.gpkg", DEM, "--count", 5, "--rank-by", "cost", *filters)
    outputs = survey(tmp_path, DEM, tmp_path / "s.gpkg")
    assert axes["cautious_cost_per_m3"].is_monotonic_increasing
    assert outputs.table("sites")["catchment_km2"].between(20, 50).all()
    assert outputs.table("storage")["crest_length_m"].max() <= 450
    assert (axes["best_height_m"] >= 25).all()


def gorge_project(folder, **dem_options):
    """The valley narrows at y = 200."""
    write_dem(
        folder / "dem.tif",
        lambda x, y: closed_valley(x, y) + 0.3 * np.minimum(np.abs(x), 100) * np.exp(-(((y - 200) / 40) ** 2)),
        **dem_options,
    )
    search = {"count": 1, "min_catchment_km2": 0.2, "min_height_m": 10, "max_height_m": 20, "spacing_m": 100}
    return write_project(folder, terrain={"dem": "dem.tif"}, axes={"suggest": search})


@pytest.mark.slow
def test_a_fine_dem_is_screened_on_wider_cells_and_measured_on_its_own(tmp_path):
    outputs = run(gorge_project(tmp_path, cell=1), "tables")
    assert "screening:drainage" in outputs.ran()
    site = geopandas.read_file(outputs.folder / "suggested_axes.gpkg").iloc[0]
    assert site.geometry.distance(placed([(0, 200)])) < 20
    assert site["cautious_storage_per_fill"] == pytest.approx(cautious_storage_per_fill(outputs, 10).item(), rel=1e-6)


@pytest.mark.parametrize(("lake_m", "is_small"), [(109, True), (122, False)])
def test_only_a_large_lake_bars_a_site_on_wider_cells(tmp_path, lake_m, is_small):
    """Merging cells can make a small flat where the DEM has none."""
    write_dem(tmp_path / "dem.tif", lambda x, y: np.maximum(closed_valley(x, y), lake_m * (y > -20)))
    project = write_project(tmp_path, terrain={"dem": "dem.tif"}, axes={"file": write_layer(tmp_path / "a.gpkg").name})
    pool = stage_result(project, run(project, "tables").folder, "pool:dam")
    assert _is_on_a_lake(pool, SimpleNamespace(is_on_wider_cells=False))
    assert _is_on_a_lake(pool, SimpleNamespace(is_on_wider_cells=True)) != is_small


@pytest.mark.slow
def test_a_project_finds_the_gorge_and_keeps_out_of_excluded_land(tmp_path):
    project = gorge_project(tmp_path)
    outputs = run(project, "export")
    assert geopandas.read_file(outputs.folder / "suggested_axes.gpkg").distance(placed([(0, 200)]))[0] < 20
    assert not run(project, "export").ran()
    park = shapely.box(-300, 900, 300, 1000)
    parks = write_layer(tmp_path / "park.gpkg", {"park": park})
    outputs = run(project, "export", axes__suggest__exclude=parks, site_defaults__max_height_m=60)
    assert outputs.layer("reservoirs").intersection(placed(park)).area.sum() < 1


@pytest.mark.slow
def test_suggested_axes_obey_the_project_and_are_never_too_short(tmp_path):
    axes = suggest(tmp_path / "s.gpkg", DEM, "--count", 6, "--max-height-m", 40)
    axes[["name", "max_height_m", "suggested_height_m", "geometry"]].to_file(tmp_path / "s.shp")
    for file, limit_m, restore in (
        ("s.gpkg", None, True),
        ("s.gpkg", 20, True),
        ("s.gpkg", 200, True),
        ("s.shp", 20, False),
    ):
        limits = {"site_defaults__max_height_m": limit_m} if limit_m else {}
        outputs = survey(tmp_path, DEM, tmp_path / file, terrain__restore_valleys=restore, **limits)
        tallest_m = outputs.table("storage")["height_m"].max()
        assert tallest_m > 41 if limit_m == 200 else tallest_m == pytest.approx(limit_m or 40)
        assert not any("too short" in warning for warning in outputs.summary["warnings"])
    axes.assign(max_height_m=25.0).to_file(tmp_path / "edited.gpkg")
    outputs = survey(tmp_path, DEM, tmp_path / "edited.gpkg", site_defaults__max_height_m=20)
    assert outputs.table("storage")["height_m"].max() == pytest.approx(25)


@pytest.mark.slow
def test_a_plug_does_not_attract_the_search(tmp_path):
    bounds, options = (-600, -400, 1600, 1900), ("--min-catchment-km2", 0.5, "--max-height-m", 20, "--spacing-m", 700)
    dems = [
        write_dem(tmp_path / "open.tif", twin_valleys, bounds=bounds),
        write_dem(tmp_path / "plugged.tif", barred(twin_valleys, 118, 170, 230, 600, 1400), bounds=bounds),
    ]
    best = [suggest(dem.with_suffix(".gpkg"), dem, "--count", 1, *options).iloc[0] for dem in dems]
    assert best[1]["storage_per_fill"] == pytest.approx(best[0]["storage_per_fill"], rel=0.05)
    assert best[1]["note"] == ""


def test_it_proposes_the_gorge_of_malpasset(tmp_path, reference_data):
    folder = reference_data / "provence"
    valley = shapely.box(6.72, 43.48, 6.80, 43.56)
    geopandas.GeoDataFrame(geometry=[valley], crs=4326).to_file(tmp_path / "valley.gpkg")
    axes = suggest(
        tmp_path / "s.gpkg",
        folder / "N43E006.hgt",
        "--count",
        3,
        "--within",
        tmp_path / "valley.gpkg",
        "--min-height-m",
        30,
    )
    built = geopandas.read_file(folder / "malpasset.geojson").to_crs(axes.crs).geometry[0]
    assert axes.distance(built)[0] == pytest.approx(0, abs=300)
    assert set(survey(tmp_path, folder / "N43E006.hgt", tmp_path / "s.gpkg").table("sites")["status"]) == {"ok"}


@pytest.mark.slow
def test_by_cost_per_mwh_it_finds_the_waterfall_and_a_run_gives_the_same_cost(tmp_path):
    write_dem(tmp_path / "dem.tif", lambda x, y: closed_valley(x, y) + 80 * np.clip((y - 400) / 100, 0, 1))
    search = {"count": 2, "rank_by": "cost_per_mwh", "min_catchment_km2": 0.2, "spacing_m": 300}
    sections = {"format_version": 2, "terrain": {"dem": "dem.tif"}, "economics": {"energy_price_per_mwh": 100}}
    sections["hydrology"] = {"runoff_mm": 9000, "monthly_shares": SHARES, "flow_factor": 5}
    done = cli(
        "suggest",
        "--project",
        write_project(tmp_path, axes={"suggest": search}, **sections),
        "--out",
        tmp_path / "s.gpkg",
    )
    assert done.returncode == 0, done.stderr
    axes, pipes = (geopandas.read_file(tmp_path / "s.gpkg", layer=layer) for layer in ("axes", "waterways"))
    best, pipe = axes.iloc[0], pipes.set_index("name").geometry["site_1"]
    assert axes["cost_per_mwh"].is_monotonic_increasing and best["net_head_m"] > 75
    assert pipe.intersects(placed([(-500, 410), (500, 410)])) and pipe.intersects(placed([(-500, 490), (500, 490)]))
    chosen = {
        "must_build": True,
        "installed_mw": float(best["power_mw"]),
        "max_height_m": float(best["power_height_m"]) + 0.01,
    }
    project = write_project(tmp_path, axes="s.gpkg", sites={"site_1": chosen, "site_2": {"enabled": False}}, **sections)
    assert run(project, "appraisal").table("plan")["cost_per_mwh"][0] == pytest.approx(best["cost_per_mwh"], rel=0.03)


def test_a_search_for_power_needs_flows(tmp_path):
    done = cli("suggest", "--dem", DEM, "--rank-by", "cost_per_mwh", "--out", tmp_path / "s.gpkg")
    assert done.returncode == 2 and "hydrology" in done.stderr
