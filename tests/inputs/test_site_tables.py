"""Storage tables under ordinary headings."""

import numpy as np
import pandas as pd
import pytest

from headpond import InputError
from headpond.config.base import StorageFile
from headpond.inputs.site_table import read_site_table

ROWS = np.array([[450, 0, 0], [500, 2, 40], [540, 4, 120]])  # m, km², million m³.
ACRE_M2 = 43560 * 0.3048**2


def read(tmp_path, headings, factors=(1, 1, 1), rows=ROWS):
    lines = [",".join(map(str, row * factors)) for row in rows]
    (tmp_path / "t.csv").write_text("\n".join(["Survey of 1990", headings, *lines]), encoding="utf-8")
    return read_site_table(StorageFile(file=tmp_path / "t.csv"), None)[0]


@pytest.mark.parametrize(
    ("headings", "factors"),
    [
        ("Elevation (m),Area (km2),Volume (hm3)", (1, 1, 1)),
        ("Level (m a.s.l.),Surface area [ha],Capacity (ML)", (1, 100, 1000)),
        ("Height (m),Area (m²),Gross storage (10⁶ m³)", (1, 1e6, 1)),
        ("elev_ft,area_acres,stor_acft", (1 / 0.3048, 1e6 / ACRE_M2, 1e6 / ACRE_M2 / 0.3048)),
        ("Cota,Superficie,Volumen\nmsnm,ha,Mm3", (1, 100, 1)),
    ],
)
def test_headings_with_units(tmp_path, headings, factors):
    table = read(tmp_path, headings, factors)
    np.testing.assert_allclose(table[["level_m", "area_km2", "volume_mcm"]], ROWS)
    np.testing.assert_allclose(table["height_m"], [0, 50, 90])


def test_other_lengths_are_not_the_crest_or_the_height(tmp_path):
    headings = "Level (m),Area (km2),Volume (hm3),Shoreline length (km),Head (m)"
    table = read(tmp_path, headings, 1, np.c_[ROWS, [0, 5, 9], [50, 100, 140]])
    assert (list(table["height_m"]), "crest_length_m" in table) == ([0, 50, 90], False)


def test_a_height_from_the_bed_stays_a_height(tmp_path):
    table = read(tmp_path, "Height (m),Area (km2),Volume (hm3)", rows=ROWS[1:] - [450, 0, 0])
    assert list(table["height_m"]) == [0, 50, 90]


@pytest.mark.parametrize(
    ("headings", "message"),
    [
        ("Elevation (m),Area (km2),Volume", "none plainly gives the volume in a known unit"),
        ("Elevation (m),Area (km2),Live storage (hm3)", "none plainly gives the volume"),
        ("Elevation (m),Area (km2),Dam volume (hm3)", "none plainly gives the volume"),
        ("Elevation (m),Area (km2),Volume (Tsd m3)", "none plainly gives the volume"),
        ("Elevation (m),Area (km2),Volume (m3)", "cannot lie under its area"),
    ],
)
def test_what_is_unclear_is_named(tmp_path, headings, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, headings)


DEPTH_M = np.arange(31.0)
CONE = {"Level (m)": 500 + DEPTH_M, "Area (km2)": DEPTH_M**2 / 2000, "Volume (hm3)": DEPTH_M**3 / 6000}
GAINS = np.diff(CONE["Volume (hm3)"], prepend=0)


def cone(tmp_path, changes, first=0, **keys):
    """A pool of 4.5 mcm, 30 m deep. A column that is changed to None is left out."""
    columns = {heading: values for heading, values in (CONE | changes).items() if values is not None}
    pd.DataFrame(columns).iloc[first:].to_csv(tmp_path / "t.csv", index=False)
    rows, notices = read_site_table(StorageFile(file=tmp_path / "t.csv", **keys), None)
    return rows, " ".join(map(str, notices))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"Volume (hm3)": GAINS}, "They are summed"),
        ({"Volume (hm3)": GAINS, "Volumen acumulado (hm3)": CONE["Volume (hm3)"]}, ""),
        ({"Volume (hm3)": GAINS, "Cumulative (ML)": 1000 * CONE["Volume (hm3)"], "Area (km2)": None}, "no areas"),
        ({"Capacity (acre-feet)": CONE["Volume (hm3)"] * 810.713, "Elevation (ft)": CONE["Level (m)"] / 0.3048}, ""),
        ({"Volume (hm3)": CONE["Volume (hm3)"].round(2), "Area (km2)": CONE["Area (km2)"].round(2)}, ""),
        ({"Level (m)": None, "RL_m_NAVD88": 500 + DEPTH_M, "RL_m_NGVD29": 499.7 + DEPTH_M}, "different datums"),
    ],
    ids=["increments", "increments and totals", "no areas", "two units", "rounded", "two datums"],
)
def test_tables_as_surveyors_write_them(tmp_path, changes, said):
    rows, notices = cone(tmp_path, changes)
    np.testing.assert_allclose(rows.iloc[-1][["level_m", "height_m", "volume_mcm"]], [530, 30, 4.5])
    assert rows["area_km2"].iloc[-1] == pytest.approx(0.45, rel=0.005) and (rows["volume_mcm"].diff()[1:] > 0).all()
    assert said in notices and bool(said) == bool(notices)


def test_a_table_is_held_to_its_areas(tmp_path):
    with pytest.raises(InputError, match=r"rises by 0.45 mcm, but its areas and levels give 4.5"):
        cone(tmp_path, {"Volume (hm3)": CONE["Volume (hm3)"] / 10})
    assert "Check the units" in cone(tmp_path, {"Volume (hm3)": CONE["Volume (hm3)"] / 1.233})[1]
    above_dead = {"Volume (hm3)": CONE["Volume (hm3)"] - CONE["Volume (hm3)"][18]}
    assert "about 18 m lower, under 0.972 mcm" in cone(tmp_path, above_dead, first=18)[1]


def test_a_column_can_be_named(tmp_path):
    surveys = {"Capacity (hm3)": 0.9 * CONE["Volume (hm3)"], "Old datum (m)": CONE["Level (m)"] - 2}
    with pytest.raises(InputError, match=r"two columns give volume_mcm.*`volume`"):
        cone(tmp_path, surveys)
    rows, _ = cone(tmp_path, surveys, volume="Capacity (hm3)", level="5")
    np.testing.assert_allclose(rows.iloc[-1][["level_m", "volume_mcm"]], [528, 4.05])
    with pytest.raises(InputError, match="'Area' does not plainly give"):
        cone(tmp_path, {"Area (km2)": None, "Area": CONE["Area (km2)"]})


DEPTHS_M = np.arange(0, 31, 2.0)
V_VALLEY = np.column_stack([500 + DEPTHS_M, 0.45 * (DEPTHS_M / 30) ** 2, 4.5 * (DEPTHS_M / 30) ** 3])
ALL_THREE = "Level (m),Area (km2),Volume (hm3)"


def test_volumes_headed_as_increments_are_summed_without_areas(tmp_path):
    rows = np.column_stack([V_VALLEY[:, 0], np.diff(V_VALLEY[:, 2], prepend=0)])
    table = read(tmp_path, "Level (m),Incremental volume (hm3)", 1, rows)
    np.testing.assert_allclose(table["volume_mcm"], V_VALLEY[:, 2])


def test_rows_below_the_bed_add_no_height(tmp_path):
    table = read(tmp_path, ALL_THREE, rows=np.vstack([[480, 0, 0], [490, 0, 0], V_VALLEY]))
    assert table["height_m"].tolist() == DEPTHS_M.tolist()


def test_live_volumes_under_real_areas_are_not_taken_for_rounding(tmp_path):
    live = np.column_stack([V_VALLEY[:, :2], np.maximum(V_VALLEY[:, 2] - V_VALLEY[7, 2], 0)])
    with pytest.raises(InputError, match=r"stays at 0 mcm for 14 m.*dead storage"):
        read(tmp_path, ALL_THREE, rows=live)


def test_a_thin_slice_of_rounded_volume_is_no_great_area(tmp_path):
    rows = np.insert(V_VALLEY[:, [0, 2]].round(1), 11, [520.05, 1.4], axis=0)
    assert read(tmp_path, "Level (m),Volume (hm3)", 1, rows)["area_km2"].iloc[-1] == pytest.approx(0.45, rel=0.05)


@pytest.mark.parametrize("heading", ["Water spread (ha)", "Surface"])
def test_areas_under_an_unknown_heading_are_not_passed_over(tmp_path, heading):
    with pytest.raises(InputError, match="name it with `area`"):
        read(tmp_path, f"Level (m),{heading},Volume (hm3)")
