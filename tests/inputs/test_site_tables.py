"""Storage tables under ordinary headings."""

import numpy as np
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
