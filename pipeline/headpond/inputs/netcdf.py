"""A gridded NetCDF variable, placed by its coordinates. A stored transform goes stale when a file is subset."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyproj
import xarray as xr
from rasterio import Affine

from headpond.errors import InputError
from headpond.names import suggestion

_X = ("x", "lon", "longitude", "easting", "long")
_Y = ("y", "lat", "latitude", "northing")


@dataclass(frozen=True)
class NetcdfGrid:
    data: xr.DataArray  # Its last dimensions are y and x.
    crs: str | None
    transform: Affine
    unit: str | None


def _dimension(data: xr.DataArray, names: tuple[str, ...]) -> str | None:
    for name in map(str, data.dims):
        if name in data.coords and (name.lower() in names or data[name].attrs.get("axis", "").lower() == names[0]):
            return name
    return None


def _crs(dataset: xr.Dataset, data: xr.DataArray, x: str) -> str | None:
    mapping = data.attrs.get("grid_mapping") or next(
        (n for n in ("spatial_ref", "crs") if n in dataset.variables), None
    )
    if mapping in dataset.variables:
        try:
            return str(pyproj.CRS.from_cf(dataset[mapping].attrs).to_wkt())
        except pyproj.exceptions.CRSError:
            return None
    return "EPSG:4326" if x.lower().startswith("lon") or "degree" in data[x].attrs.get("units", "") else None


def _spacing(path: Path, coordinate: xr.DataArray) -> tuple[float, float]:
    values = coordinate.to_numpy().astype(float) * (1000 if coordinate.attrs.get("units") == "km" else 1)
    if "lon" in str(coordinate.name).lower():
        values = np.unwrap(values, period=360)
    step = (values[-1] - values[0]) / max(len(values) - 1, 1)
    if step == 0 or np.abs(values - values[0] - step * np.arange(len(values))).max() > 0.1 * abs(step):
        raise InputError(path, f"its '{coordinate.name}' coordinates are not evenly spaced", "Regrid it evenly.")
    return values[0] - step / 2, step


@contextmanager
def open_grid(path: Path, variable: str | None, key: str = "`variable`") -> Iterator[NetcdfGrid]:
    try:
        dataset = xr.open_dataset(path, engine="netcdf4", decode_timedelta=False)
    except (OSError, ValueError) as error:
        raise InputError(path, f"it cannot be read as NetCDF ({error})", "Download or export it again.") from None
    with dataset:
        names = [str(n) for n, v in dataset.data_vars.items() if _dimension(v, _X) and _dimension(v, _Y)]
        if not names:
            raise InputError(path, "no variable in it has x and y, or lon and lat, coordinates", "Add them.")
        if variable is None and len(names) > 1:
            raise InputError(path, f"it has several grids ({', '.join(names)})", f"Choose one with {key}.")
        if variable is not None and variable not in names:
            raise InputError(path, f"it has no grid '{variable}'", suggestion(variable, names))
        data = dataset[variable or names[0]]
        x, y = str(_dimension(data, _X)), str(_dimension(data, _Y))
        data = data.squeeze([name for name in data.dims if data.sizes[name] == 1 and name not in (x, y)])
        (west, dx), (north, dy) = _spacing(path, data[x]), _spacing(path, data[y])
        transform = Affine(dx, 0, west, 0, dy, north)
        yield NetcdfGrid(data.transpose(..., y, x), _crs(dataset, data, x), transform, data.attrs.get("units"))
