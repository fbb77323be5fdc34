"""Axes files as people save them."""

import shutil
import zipfile

import geopandas
import numpy as np
import pytest
import shapely

from headpond import InputError
from headpond.config.load import read_project_file
from headpond.config.terrain import Axes
from headpond.export.gis.suggestions import write_suggestions
from headpond.inputs.vectors.axes import axis_notices, read_axes
from headpond.inputs.vectors.features import reproject
from headpond.names import file_stems
from headpond.terrain.siting.suggest import Suggestion
from helpers import AXIS, UTM, placed, write_layer, write_project

(LON1, LAT1), (LON2, LAT2) = shapely.get_coordinates(reproject(placed(AXIS), UTM, "EPSG:4326")).tolist()
KML = f"""<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<Folder><name>Empty</name></Folder><Folder><name>Dams</name><Placemark><name>Río</name><LineString>
<coordinates>{LON1},{LAT1},0 {LON2},{LAT2},0</coordinates></LineString></Placemark></Folder></Document></kml>"""


def assert_is_the_axis(path, **options):
    [axis] = read_axes(Axes(file=path, **options))
    assert axis.name == "Río"
    np.testing.assert_allclose(
        shapely.get_coordinates(reproject(axis.geometry, axis.crs, UTM)), placed(AXIS).coords, atol=0.01, rtol=0
    )


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.geojson", "a.fgb"])
@pytest.mark.parametrize("crs", [UTM, "EPSG:4326", "EPSG:3857"])
def test_vector_formats_in_any_crs(tmp_path, name, crs):
    geopandas.GeoDataFrame({"Name": ["Río"]}, geometry=[placed(AXIS)], crs=UTM).to_crs(crs).to_file(tmp_path / name)
    assert_is_the_axis(tmp_path / name)


def test_a_zipped_shapefile_in_a_folder(tmp_path):
    (tmp_path / "in" / "my axes").mkdir(parents=True)
    write_layer(tmp_path / "in" / "my axes" / "a.shp", {"Río": AXIS})
    assert_is_the_axis(shutil.make_archive(tmp_path / "axes", "zip", tmp_path / "in"))


def test_google_earth_files(tmp_path):
    (tmp_path / "a.kml").write_text(KML, encoding="utf-8")
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("doc.kml", KML)
    assert_is_the_axis(tmp_path / "a.kml")
    assert_is_the_axis(tmp_path / "a.kmz")


@pytest.mark.parametrize(
    ("encoding", "separator", "mark"), [("utf-8-sig", ",", "."), ("cp1252", ";", ","), ("utf-16", "\t", ".")]
)
def test_a_table_of_end_points(tmp_path, encoding, separator, mark):
    cells = ["Río", *(f"{value:.9f}".replace(".", mark) for value in (LAT1, LON1, LAT2, LON2))]
    text = "Dam axes\r\n\r\n" + separator.join(["ID", "Lat1", "Lon1", "Lat2", "Lon2"]) + "\r\n" + separator.join(cells)
    (tmp_path / "a.csv").write_text(text, encoding=encoding, newline="")
    assert_is_the_axis(tmp_path / "a.csv")


@pytest.mark.parametrize("last", ["Total,,,,,12", f"TOTAL:,{LON1},{LAT1},{LON2},{LAT2},12"])
def test_a_table_keeps_its_own_headings_and_loses_its_total(tmp_path, last):
    text = f"Name,lon1,lat1,lon2,lat2,Boreholes Drilled\nRío,{LON1},{LAT1},{LON2},{LAT2},12\n{last}\n"
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    assert_is_the_axis(tmp_path / "a.csv")
    assert read_axes(Axes(file=tmp_path / "a.csv"))[0].attributes == {"Boreholes Drilled": 12}


@pytest.mark.parametrize("units", [",-,-,-,-,", ",(deg),(deg),(deg),(deg),-", ",°E,°N,°E,°N,"])
def test_a_tables_row_of_units_is_no_axis_and_its_codes_stay_text(tmp_path, units):
    text = f"Name,lon1,lat1,lon2,lat2,Permit No\n{units}\nRío,{LON1},{LAT1},{LON2},{LAT2},007\n"
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    assert_is_the_axis(tmp_path / "a.csv")
    assert [axis.attributes for axis in read_axes(Axes(file=tmp_path / "a.csv"))] == [{"Permit No": "007"}]


def test_a_file_with_no_crs_asks_for_one(tmp_path):
    (tmp_path / "a.csv").write_text("name,x1,y1,x2,y2\nRío,499700,5000000,500300,5000000\n", encoding="utf-8")
    write_layer(tmp_path / "a.shp", {"Río": AXIS}).with_suffix(".prj").unlink()
    for name in ("a.csv", "a.shp"):
        with pytest.raises(InputError, match=rf"{name}: it states no CRS.*axes.crs"):
            read_axes(Axes(file=tmp_path / name))
        assert_is_the_axis(tmp_path / name, crs=UTM)


def test_the_layer_is_found_or_asked_for(tmp_path):
    path = write_layer(tmp_path / "a.gpkg", {"basin": shapely.box(0, 0, 9, 9)}, layer="outline")
    write_layer(path, {"Río": AXIS}, layer="my dams")
    assert_is_the_axis(path)
    write_layer(path, {"road": AXIS}, layer="roads")
    with pytest.raises(InputError, match=r"several layers.*my dams, roads"):
        read_axes(Axes(file=path))
    assert_is_the_axis(path, layer="my dams")


def test_missing_and_repeated_names_become_distinct(tmp_path):
    names = ["A", None, "a", " ", "a_2", "line\nbreak"]
    geopandas.GeoDataFrame({"SITE_ID": names}, geometry=[placed(AXIS)] * 6, crs=UTM).to_file(tmp_path / "a.gpkg")
    assert [a.name for a in read_axes(Axes(file=tmp_path / "a.gpkg"))] == [
        "A",
        "site_2",
        "a_3",
        "site_4",
        "a_2",
        "line break",
    ]


@pytest.mark.parametrize(("at", "codes"), [("site_2", ["unnamed_axis"]), ("A_2", ["unnamed_axis"]), ("A", [])])
def test_a_project_that_relies_on_a_lines_place_in_the_file_is_warned(tmp_path, at, codes):
    geopandas.GeoDataFrame({"name": ["A", None, "A"]}, geometry=[placed(AXIS)] * 3, crs=UTM).to_file(
        tmp_path / "a.gpkg"
    )
    sections = {"terrain": {"dem": "dem.tif"}, "axes": "a.gpkg", "sites": {at: {"max_height_m": 9}}}
    project = read_project_file(write_project(tmp_path, **sections)).project()
    assert [notice.code for notice in axis_notices(read_axes(project.axes), "a.gpkg", project)] == codes


@pytest.mark.parametrize(
    ("north_m", "max_height_m", "suggested_m", "options"),
    [(0, 20, 20, {}), (0, None, None, {}), (50, 20, None, {}), (50, 30, None, {"max_height_m": 30})],
)
def test_a_suggested_height_lapses_when_it_is_cleared_or_the_axis_moves(
    tmp_path, north_m, max_height_m, suggested_m, options
):
    found = Suggestion(placed(AXIS), 1, {"max_height_m": 20, "suggested_height_m": 20}, 20, ())
    write_suggestions([found], UTM, tmp_path)
    axes = geopandas.read_file(tmp_path / "suggested_axes.gpkg")
    axes = axes.assign(max_height_m=max_height_m).set_geometry(axes.translate(0, north_m).reverse())
    axes.to_crs("EPSG:3857").to_file(tmp_path / "edited.shp")
    [axis] = read_axes(Axes(file=tmp_path / "edited.shp"))
    assert (axis.suggested_height_m, axis.options, axis.attributes) == (suggested_m, options, {})


def test_file_names_are_safe_and_distinct():
    stems = file_stems(["Río", "Rio", "../../etc", "CON", "水坝", "x" * 300, "dam_1"])
    assert list(stems.values()) == ["Rio", "Rio_2", "etc", "CON_", "site", "x" * 48, "dam_1"]


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp"])
@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized")
def test_attributes_set_options_even_when_a_shapefile_cuts_their_names(tmp_path, name):
    fields = {"MAX_HEIGHT_M": [12.5, None], "dam_type": ["RCC", None], "must_build": [1, 0], "existing": ["no", "Yes"]}
    first, second = read_axes(Axes(file=write_layer(tmp_path / name, {"a": AXIS, "b": AXIS}, **fields)))
    assert first.options == {"max_height_m": 12.5, "dam_type": "rcc", "must_build": True, "existing": False}
    assert second.options == {"must_build": False, "existing": True}


def test_a_bad_attribute_names_the_axis(tmp_path):
    with pytest.raises(InputError, match=r"a.gpkg, axis 'dam': 'dam_type' is 'arch'"):
        read_axes(Axes(file=write_layer(tmp_path / "a.gpkg", dam_type=["arch"])))


@pytest.mark.parametrize(
    ("name", "encoding"), [("Плотина", "cp1251"), ("大坝", "gbk"), ("ダム", "cp932"), ("소양강댐", "cp949")]
)
def test_names_in_another_code_page_are_never_garbled(tmp_path, name, encoding):
    (path := tmp_path / "a.csv").write_text(f"name,x1,y1,x2,y2\n{name}1,499700,5e6,500300,5e6\n", encoding=encoding)
    with pytest.raises(InputError, match=r"a.csv, line 2: .*garbled.*UTF-8"):
        read_axes(Axes(file=path, crs=UTM))
    assert [axis.name for axis in read_axes(Axes(file=path, crs=UTM, encoding=encoding))] == [f"{name}1"]


@pytest.mark.parametrize("name", ["Conceição", "Größe – Süd", "Île d’Œuf", "Ängsö à l'été"])
def test_western_names_need_no_encoding(tmp_path, name):
    (path := tmp_path / "a.csv").write_text(f"name,x1,y1,x2,y2\n{name},499700,5e6,500300,5e6\n", encoding="cp1252")
    assert [axis.name for axis in read_axes(Axes(file=path, crs=UTM))] == [name]


def test_a_mistyped_geojson_feature_is_not_skipped(tmp_path):
    path = write_layer(tmp_path / "a.geojson", {"A": AXIS, "B": AXIS})
    path.write_text(path.read_text().replace('"Feature"', '"feature"', 1))
    with pytest.raises(InputError, match="feature 1 is not of type Feature"):
        read_axes(Axes(file=path))
