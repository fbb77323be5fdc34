"""`check`, the run and the report say what was read, and whether it makes sense."""

import numpy as np
import pandas as pd
import pytest
import shapely

from headpond_dags.check import check_inputs
from headpond_dags.run import open_project
from helpers import AXIS, cli, run, sample, valley_project, write_layer, write_project, write_raster

DAYS = pd.date_range("2001-01-01", "2002-12-31")
WAVE = np.sin(2 * np.pi * np.arange(len(DAYS)) / 365)


def gauged_project(folder, heading, values, **gauge):
    pd.DataFrame({"Date": DAYS, heading: values}).to_csv(folder / "q.csv", index=False)
    return write_project(
        folder,
        sites={"A": {"run_of_river_head_m": 50, "local_km2": 500}},
        hydrology={"gauge": {"file": "q.csv"} | (gauge or {"catchment_km2": 500})},
        economics={"energy_price_per_mwh": 80},
    )


def found_in(project, **overrides):
    return check_inputs(open_project(project, overrides={k.replace("__", "."): v for k, v in overrides.items()}))


@pytest.mark.parametrize("gauge", [{"catchment_km2": 500}, {"at": "A"}])
def test_period_mean_and_runoff_are_stated_alike_everywhere(tmp_path, gauge):
    project = gauged_project(tmp_path, "Runoff (l/s/km2)", 20 + 10 * WAVE, **gauge)
    # 10 m³/s for 365.25 days, over 500 km².
    line = "q.csv: 2001-01-01 to 2002-12-31, 730 days, 0 gaps, mean 10 m³/s, runoff 631 mm a year"
    assert found_in(project).lines[0].startswith(line)
    outputs = run(project, "export")
    assert outputs.summary["series"][0]["text"].startswith(line)
    assert outputs.table("series").loc[0, "runoff_mm"] == pytest.approx(631.152)
    assert outputs.table("river").loc[0, "natural_m3s"] == pytest.approx(10)
    assert "2001-01-01 to 2002-12-31" in (outputs.folder / "report.html").read_text(encoding="utf-8")
    assert not outputs.notices("unlikely_value")


@pytest.mark.parametrize(
    ("heading", "values", "words"),
    [
        ("Flow", 200 + 100 * WAVE, "12,623 mm a year, which few places reach"),
        ("Flow", 0.01 + 0.005 * WAVE, "0.631 mm a year, which few places fall to"),
        ("Value", 41 + 0.5 * WAVE, "holds flows, not levels"),
        ("Water level", 2 + WAVE, "the file calls them a level"),
    ],
)
def test_a_record_that_makes_no_sense_is_warned_of_by_check_and_by_the_run(tmp_path, heading, values, words):
    project = gauged_project(tmp_path, heading, values, catchment_km2=500, unit="m3/s")
    [notice] = found_in(project).notices
    assert words in notice.text
    assert [notice["text"] for notice in run(project, "inflows").notices("unlikely_value")] == [notice.text]


def test_fields_that_are_nearly_options_and_layers_far_away_are_reported(tmp_path):
    project = valley_project(tmp_path, impacts={"population": "villages.gpkg", "land_cover": "cover.tif"})
    fields = {"exsting": ["yes"], "max_hieght": [9], "local_km2": [3], "geology": ["granite"], "height_m": [4]}
    write_layer(tmp_path / "axes.gpkg", {"dam": AXIS}, **fields)
    write_layer(tmp_path / "villages.gpkg", {"far": shapely.Point(0, 301_900)}, people=[500])
    heights, transform = sample(lambda x, _: x * 0)
    write_raster(tmp_path / "cover.tif", heights.astype("uint8"), transform, crs="EPSG:32634")
    expected = [
        "`existing`?",
        "`max_height_m`?",
        "'local_km2' is not read",
        "cover.tif lies 4",
        "villages.gpkg lies 300",
    ]
    for texts in ([notice.text for notice in found_in(project).notices], run(project, "tables").summary["warnings"]):
        assert [sum(words in text for text in texts) for words in expected] == [1] * 5
        assert sum("is not read" in text for text in texts) == 3
    write_layer(tmp_path / "villages.gpkg", {"near": shapely.Point(0, 5000)}, people=[500])
    assert not [notice for notice in found_in(project).notices if "villages" in notice.text]


@pytest.mark.slow
def test_check_lists_all_its_findings_at_once(tmp_path):
    project = gauged_project(tmp_path, "Flow", 10 + WAVE)
    faults = ("hydrology.evaporation_mm={file: e.csv}", "uses.demands.town={at: B, flow_m3s: 1}")
    done = cli("check", project, "--set", faults[0], "--set", faults[1])
    assert done.returncode == 2
    for words in ("q.csv: the unit of its values is not stated", "e.csv: there is no such file", "is named 'B'"):
        assert words in done.stderr
