"""Daily weather from NASA POWER, whose cells are those of the MERRA-2 reanalysis. Each cell is asked for once."""

import json
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
import xarray as xr

from headpond.public_data.downloads import Downloads, ServiceError, Wanted

_CELL_LON, _CELL_LAT = 0.625, 0.5
_UNITS = {"PRECTOTCORR": ("mm/day",), "T2M": ("C", "degC")}
_LEAST_KNOWN_SHARE = 0.8  # A judgement. In a fault, a whole series has come back as the code for no value.
_LAG = timedelta(days=14)  # Ample for the last days of a year to be published.

Cell = tuple[int, int]
"""Its centre's latitude and longitude, in cells."""


@dataclass(frozen=True)
class _Reply:
    days: pd.DataFrame
    elevation_m: float
    version: str


def _reply(path: Path) -> _Reply:
    reply = json.loads(path.read_bytes())
    days = pd.DataFrame({name: reply["properties"]["parameter"][name] for name in _UNITS}, dtype=float)
    days = days.set_axis(pd.to_datetime(days.index, format="%Y%m%d")).sort_index()
    header = reply.get("header", {})
    days = days.mask(days.isin([float(header.get("fill_value", -999)), -999.0]))
    for name, units in _UNITS.items():
        if (unit := reply.get("parameters", {}).get(name, {}).get("units", units[0])) not in units:
            raise ValueError(f"{name} is in {unit}")
        if days[name].count() < max(_LEAST_KNOWN_SHARE * len(days), 365):
            raise ValueError(f"{name} has values on only {days[name].count():,} of {len(days):,} days")
    version = str(header.get("api", {}).get("version", ""))
    return _Reply(days, float(reply["geometry"]["coordinates"][2]), version)


def cells_over(catchments: shapely.Geometry) -> dict[Cell, Wanted]:
    """From 1981, when its data start, to the last whole year."""
    west, south, east, north = catchments.bounds
    last_year, cells = (date.today() - _LAG).year - 1, {}
    for row in range(round(south / _CELL_LAT), round(north / _CELL_LAT) + 1):
        for col in range(round(west / _CELL_LON), round(east / _CELL_LON) + 1):
            lon, lat = col * _CELL_LON, row * _CELL_LAT
            half_lon, half_lat = _CELL_LON / 2, _CELL_LAT / 2
            if catchments.intersects(shapely.box(lon - half_lon, lat - half_lat, lon + half_lon, lat + half_lat)):
                url = (
                    "https://power.larc.nasa.gov/api/temporal/daily/point?parameters=T2M,PRECTOTCORR&community=AG"
                    f"&longitude={lon:g}&latitude={lat:g}&start=19810101&end={last_year}1231&format=JSON"
                )
                cells[row, col] = Wanted(url, f"power_{lat:g}_{lon:g}.json", 600_000, _reply)
    return cells


def write_weather(cells: dict[Cell, Wanted], downloads: Downloads, path: Path) -> str:
    """A grid with an empty cell on each side, as a single cell would not show its size. Returns the credit."""
    files = {cell: downloads.get(wanted) for cell, wanted in cells.items()}
    replies = {cell: _reply(file) for cell, file in files.items()}
    first, last = (
        (reply.days.index[0] for reply in replies.values()),
        (reply.days.index[-1] for reply in replies.values()),
    )
    days = pd.date_range(max(first), min(last))
    if len(days) < 365:
        raise ServiceError("its cells share under a year")
    rows, cols = (np.arange(min(own) - 1, max(own) + 2) for own in zip(*cells, strict=True))
    values = np.full((2, len(days), len(rows), len(cols)), np.nan, dtype="float32")
    elevation_m = np.full((len(rows), len(cols)), np.nan)
    for (row, col), reply in replies.items():
        values[:, :, row - rows[0], col - cols[0]] = reply.days.reindex(days).to_numpy().T
        elevation_m[row - rows[0], col - cols[0]] = reply.elevation_m

    version = next(iter(replies.values())).version
    read_on = date.fromtimestamp(min(file.stat().st_mtime for file in files.values()))
    credit = f"NASA Langley Research Center's POWER project, Daily API {version}".strip() + f", accessed {read_on}."
    dimensions, packed = ("time", "lat", "lon"), {"zlib": True}
    variables = {
        "precipitation": xr.Variable(dimensions, values[0], {"units": "mm/day"}, packed),
        "temperature": xr.Variable(dimensions, values[1], {"units": "degC"}, packed),
        "elevation": xr.Variable(dimensions[1:], elevation_m, {"units": "m"}),
        "lat": xr.Variable("lat", rows * _CELL_LAT, {"units": "degrees_north"}),
        "lon": xr.Variable("lon", cols * _CELL_LON, {"units": "degrees_east"}),
    }
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(xr.Dataset(variables, {"time": days}, {"source": credit}).to_netcdf(engine="netcdf4"))
    return credit
