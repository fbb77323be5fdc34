"""A point goes to its river, and a catchment that may be far off says so."""

import re

import numpy as np
import pyproj
import pytest

from headpond import InputError
from helpers import ORIGIN, SHARES, UTM, cli, run, valley_project, write_dem, write_layer, write_project

BOUNDS = (-4100, -1100, 2100, 8100)
RIVER_KM2, SIDE_KM2 = 4.06 * 6, 1.94 * 6  # Above y = 2000.


def twin_valleys(x, y, east=2000):
    """Two straight rivers, at x = 0 and 120, with a ridge between them, inside a rim that keeps both whole."""
    inside_x, inside_y = np.clip(x, -4000, east), np.minimum(y, 8000)
    floor = np.where(inside_x < 60, np.abs(inside_x), np.abs(inside_x - 120))
    beyond = np.abs(x - inside_x) + (y - inside_y)
    return 100 + 0.01 * inside_y + 0.25 * floor + 0.5 * np.clip(inside_y - 7900, 0, 100) - beyond


def with_a_brook(x, y):
    """The second river's valley is now only 300 m wide, so it drains 1.8 km² above y = 2000."""
    return twin_valleys(x, y, east=360)


def degrees(x, y):
    lon, lat = pyproj.Transformer.from_crs(UTM, "EPSG:4326", always_xy=True).transform(*(ORIGIN + np.array([x, y])))
    return {"lon": lon, "lat": lat}


def project_with(folder, points, ground=twin_valleys, **sections):
    write_dem(folder / "dem.tif", ground, cell=20.0, bounds=(-4110, -1110, 2110, 8110))
    write_layer(folder / "axes.gpkg", {name: [xy] for name, xy in points.items()})
    sections = {"site_defaults": {"max_height_m": 8}, "format_version": 2} | sections
    return write_project(folder, terrain={"dem": "dem.tif"}, axes="axes.gpkg", **sections)


def told(outputs, code="catchment_uncertain"):
    return {site: text for notice in outputs.notices(code) for site, text in notice["details"].items()}


def test_a_point_on_no_stream_takes_the_main_river_and_one_on_a_stream_keeps_it(tmp_path):
    points = {"between": (75, 2000), "west": (-90, 3000), "on the second": (120, 4000)}
    outputs = run(project_with(tmp_path, points), "tables")
    km2 = outputs.table("sites", "site_id")["catchment_km2"]
    assert dict(km2) == pytest.approx({"between": RIVER_KM2, "west": 4.06 * 5, "on the second": 1.94 * 4}, rel=0.03)
    assert told(outputs).keys() == {"between"}
    assert outputs.site("between")["other_catchment_km2"] == pytest.approx(SIDE_KM2, rel=0.03)
    assert outputs.site("between")["confidence"] == "poor"


def test_a_small_stream_beside_a_far_larger_one_is_kept_and_told_of_it(tmp_path):
    outputs = run(project_with(tmp_path, {"dam": (120, 2000)}, with_a_brook), "tables")
    assert outputs.site()["catchment_km2"] == pytest.approx(1.8, rel=0.05)
    assert re.search(r"One of 24\.\d km² is 120 m from it", told(outputs)["dam"])


@pytest.mark.parametrize("x", [0, 60, 120])
@pytest.mark.parametrize(("stated_km2", "river_x"), [(25, 0), (11, 120)])
def test_a_stated_area_decides_the_river(tmp_path, x, stated_km2, river_x):
    sections = {"sites": {"dam": {"true_catchment_km2": stated_km2}}}
    sections["places"] = {"Gauge": degrees(x, 1900) | {"catchment_km2": stated_km2 + 0.3}}
    outputs = run(project_with(tmp_path, {"dam": (x, 2000)}, **sections), "export")
    for layer in ("dams", "places"):
        assert outputs.layer(layer).to_crs(UTM).geometry.x.item() - ORIGIN[0] == pytest.approx(river_x, abs=15)
    assert not told(outputs)


def test_a_stated_area_that_no_river_near_has_is_told(tmp_path):
    project = project_with(tmp_path, {"dam": (0, 2000)}, sites={"dam": {"true_catchment_km2": 240}})
    assert "stated as 240 km²" in told(run(project, "tables"))["dam"]
    assert "No river near the point has its stated catchment" in cli("check", project).stdout


@pytest.mark.parametrize("file", ["places.gpkg", "places.shp"])
def test_a_file_of_places_states_an_area_as_an_axis_does(tmp_path, file):
    """A run's own layer has the DEM's area as catchment_km2, which must not count once it is fed back."""
    points = {"stated": [(0, 1900)], "fed back": [(0, 1500)]}
    field = "true_catchment_km2"[: 10 if file.endswith("shp") else None]
    write_layer(tmp_path / file, points, **{field: [11.3, None], "catchment_km2"[: len(field)]: [25, 11]})
    outputs = run(project_with(tmp_path, {"dam": (0, 3000)}, places_file=file), "export")
    places = outputs.layer("places").to_crs(UTM).set_index("name")
    assert dict(places.geometry.x - ORIGIN[0]) == pytest.approx({"stated": 120, "fed back": 0}, abs=15)
    assert places["catchment_km2"]["stated"] == 11.3


def gauged(folder, mean_m3s, at):
    months = [f"2001-{month:02},{mean_m3s * share * 12 / sum(SHARES)}" for month, share in enumerate(SHARES, 1)]
    (folder / "flow.csv").write_text("\n".join(["month,flow_m3s", *months]), encoding="utf-8")
    sections = {"hydrology": {"gauge": {"file": "flow.csv", "at": "Gauge"}}, "economics": {"energy_price_per_mwh": 90}}
    return project_with(folder, {"dam": (-50, 3000)}, with_a_brook, places={"Gauge": degrees(*at)}, **sections)


@pytest.mark.slow
def test_check_shows_each_points_catchment_and_its_move(tmp_path):
    said = cli("check", gauged(tmp_path, 0.8, (-40, 2000))).stdout
    assert re.search(r"Gauge: moved 40 m, to a river of 24\.\d km²", said)
    assert re.search(r"dam: moved 50 m, to a river of 20\.\d km²", said)
    assert re.search(r"runoff 1,0\d\d mm a year", said)
    assert not (tmp_path / "outputs").exists()


@pytest.mark.slow
def test_a_runoff_that_no_river_has_stops_every_command_and_names_the_place(tmp_path):
    project = gauged(tmp_path, 2.0, (120, 2000))
    for arguments in (["check", project], ["suggest", "--project", project, "--out", tmp_path / "new.gpkg"]):
        result = cli(*arguments)
        assert result.returncode and re.search(r"km² above 'Gauge', which no river has", result.stderr), arguments
    with pytest.raises(InputError, match="above 'Gauge', which no river has"):
        run(project)


@pytest.mark.slow
@pytest.mark.parametrize(("mean_m3s", "is_told"), [(0.8, False), (80, True)])
def test_a_sites_own_flow_is_set_against_its_catchment(tmp_path, mean_m3s, is_told):
    sections = {"hydrology": {"runoff_mm": 1000, "monthly_shares": SHARES}, "economics": {"energy_price_per_mwh": 90}}
    project = project_with(tmp_path, {"dam": (0, 2000)}, sites={"dam": {"mean_inflow_m3s": mean_m3s}}, **sections)
    details = told(run(project, "inflows"), "unlikely_value")
    assert bool(re.search(r"80 m³/s from 24\.\d km², or 10\d,\d{3} mm", details.get("dam", ""))) == is_told
    assert ("have its given flow" in cli("check", project).stdout) == is_told


@pytest.mark.slow
def test_check_passes_a_stated_area_down_the_river_as_a_run_does(tmp_path):
    sections = {"places": {"Town": degrees(0, 2000)}, "sites": {"dam": {"true_catchment_km2": 23}}}
    project = project_with(tmp_path, {"dam": (0, 3000)}, **sections)
    town_km2 = run(project, "export").layer("places")["catchment_km2"].item()
    assert town_km2 == pytest.approx(23 + 4.06, rel=0.01)
    assert f"or {town_km2:.3g} km² with the areas that are stated upstream" in cli("check", project).stdout

    refused = cli("check", project, "--set", "places.Town.catchment_km2=22")
    assert refused.returncode and "22 km² is less than that of dam above it" in refused.stderr


def test_a_depth_of_runoff_that_no_river_has_is_refused(tmp_path):
    with pytest.raises(InputError, match="no river has a runoff_mm of 450,000"):
        run(valley_project(tmp_path, hydrology={"runoff_mm": 450_000, "monthly_shares": SHARES}))


@pytest.mark.parametrize(("sill_m", "is_doubtful"), [(0.3, True), (12, False)])
def test_a_river_that_could_take_another_pass_gives_both_its_neighbours_the_other_area(tmp_path, sill_m, is_doubtful):
    """At y = 5000 a gap in the ridge is a little higher than the first river, and the second is lower there."""

    def with_a_gap(x, y):
        ground = twin_valleys(x, y) - 6 * np.clip((x - 60) / 40, 0, 1)
        in_gap = (np.abs(y - 5000) < 100) & (x > 0) & (x < 120)
        return np.where(in_gap, np.minimum(ground, 100 + 0.01 * y + sill_m), ground)

    outputs = run(project_with(tmp_path, {"first": (0, 2000), "second": (120, 2500)}, with_a_gap), "tables")
    sites = outputs.table("sites", "site_id")
    assert told(outputs).keys() == ({"first", "second"} if is_doubtful else set())
    if is_doubtful:
        changes_km2 = sites["other_catchment_km2"] - sites["catchment_km2"]
        assert dict(changes_km2) == pytest.approx({"first": -4.06 * 3, "second": 4.06 * 3}, rel=0.1)
        assert "good" not in set(sites["confidence"])


def test_a_pool_that_covers_a_named_place_says_so_and_that_no_one_is_counted(tmp_path):
    places = {
        "Mill": degrees(0, 500),
        "Spring": degrees(0, 1400),
        "Bridge": degrees(0, -200),
        "Farm": degrees(100, 500),
    }
    sites = {"dam": {"full_level_m": 120, "must_build": True}}
    outputs = run(valley_project(tmp_path, places=places, sites=sites), "plan")
    flooded = r"Full at 120 m, it floods Mill from 110 m and the river beside Farm from 11[01] m\."
    assert re.fullmatch(flooded, told(outputs, "place_flooded")["dam"])
    assert outputs.notices("resettlement_not_priced")

    write_layer(tmp_path / "homes.gpkg", {"home": [(0, 500)]})
    counted = run(valley_project(tmp_path, impacts={"buildings": "homes.gpkg"}), "tables")
    assert not counted.notices("resettlement_not_priced")
