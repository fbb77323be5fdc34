"""The Sitter, whose gauge at Appenzell lies within the catchment of that at St. Gallen."""

import pandas as pd
import xarray as xr

from helpers import write_project

PLACES = {"Appenzell": {"lon": 9.4106, "lat": 47.332}, "St. Gallen": {"lon": 9.3275, "lat": 47.4144}}
_FILES = {"Appenzell": "flow_appenzell.csv.gz", "St. Gallen": "flow_stgallen.csv.gz"}


def measured_m3s(data, gauge):
    return pd.read_csv(data / "runoff" / "sitter" / _FILES[gauge], index_col="date", parse_dates=True)["flow_m3s"]


def hydrology(data, gauges):
    """The weather is the mean over St. Gallen's catchment."""
    folder = data / "runoff" / "sitter"
    weather = dict.fromkeys(("precipitation", "temperature"), str(folder / "weather_stgallen.csv.gz"))
    return {"weather": weather | {"elevation_m": 1045}, "gauges": {name: str(folder / _FILES[name]) for name in gauges}}


def sitter_project(folder, data, gauges):
    """With one dam site, between the gauges. A karst basin of 13 km² drains elsewhere, as the published areas show."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "axes.csv").write_text("name,lon,lat\nmiddle,9.38827,47.34705\n", encoding="utf-8")
    terrain = {"dem": str(data / "runoff" / "sitter" / "dem.tif"), "closed_basins": "keep"}
    return write_project(
        folder, format_version=2, terrain=terrain, axes="axes.csv", places=PLACES, hydrology=hydrology(data, gauges)
    )


def daily_m3s(outputs):
    """With a column for each site and place."""
    return xr.load_dataset(outputs.folder / "flows.nc")["flow_m3s"].to_pandas().T.astype(float)
