"""results.gpkg: the map layers and the tables, each with a default style."""

import sqlite3
import warnings
from contextlib import closing
from pathlib import Path

import geopandas
import pandas as pd
import pyogrio

from headpond.export.gis import styles
from headpond.export.gis.layers import GEOMETRY_TYPES
from headpond.export.tables.results import Results

NAME = "results.gpkg"
_FIXED_TIME = "2000-01-01T00:00:00.000Z"  # So that the same results make the same bytes.
_STYLES_TABLE = """CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT, f_table_catalog TEXT, f_table_schema TEXT, f_table_name TEXT,
    f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN, description TEXT,
    owner TEXT, ui TEXT, update_time DATETIME)"""


def write_layer(path: Path, name: str, table: pd.DataFrame, crs: str | None, geometry_type: str | None) -> None:
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": _FIXED_TIME})
    table = table.infer_objects()
    # An empty column would else be written as text.
    numbers = [c for c in table if c.endswith(("_m", "_km2", "_mcm", "_mw")) and table[c].isna().all()]
    table = table.astype(dict.fromkeys(numbers, float))
    if geometry_type:
        table = geopandas.GeoDataFrame(
            table, geometry=geopandas.GeoSeries(table["geometry"], index=table.index), crs=crs
        )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        pyogrio.write_dataframe(
            table, path, name, "GPKG", geometry_type=geometry_type, dataset_options={"VERSION": "1.2"}
        )


def write_geopackage(results: Results, layers: dict[str, pd.DataFrame], folder: Path) -> None:
    path, layout = folder / NAME, results.study.layout
    everything = layers | results.tables
    for name, table in everything.items():
        write_layer(path, name, table, layout.frame.crs if layout else None, GEOMETRY_TYPES.get(name))
    rows = [
        (
            name,
            "geom" if name in layers else "",
            name,
            styles.as_qml(styles.vector(name, table, results.study.money)),
            _FIXED_TIME,
        )
        for name, table in everything.items()
    ]
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(_STYLES_TABLE)
        database.execute(
            "INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change) "
            "VALUES ('layer_styles', 'attributes', 'layer_styles', ?)",
            [_FIXED_TIME],
        )
        database.executemany(
            "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, f_geometry_column, styleName, "
            "styleQML, styleSLD, useAsDefault, description, owner, update_time) VALUES ('', '', ?, ?, ?, ?, '', 1, "
            "'', '', ?)",
            rows,
        )
