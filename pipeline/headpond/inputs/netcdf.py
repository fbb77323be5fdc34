"""NetCDF variables with their gaps and scales applied, and grids placed by their coordinates.

A stored transform is not used, as it goes stale when a file is subset.
"""

import mmap
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import pyproj
from rasterio import Affine

from headpond.errors import InputError
from headpond.names import suggestion
from headpond.units import Array

_X = ("x", "lon", "longitude", "easting", "long")
_Y = ("y", "lat", "latitude", "northing")
_HUGE = 1e19  # Models write 1e20, and the NetCDF library 9.97e36, where they have no value.
_ARC_SECONDS = 3600

Attributes = dict[str, Any]


class Variable:
    """A variable of an open file."""

    def __init__(self, stored: netCDF4.Variable) -> None:
        self._stored = stored
        self.name: str = stored.name
        self.dimensions: tuple[str, ...] = stored.dimensions
        self.shape: tuple[int, ...] = stored.shape
        self.attributes: Attributes = stored.__dict__
        self.unit = str(self.attributes.get("units", self.attributes.get("unit", ""))).strip()

    @property
    def is_list(self) -> bool:
        """Whether it has one number or one text for each place along its first dimension."""
        return len(self.shape) == 1 + (self._stored.dtype == "S1")

    def texts(self) -> list[str]:
        values = np.asarray(self._stored[:])
        return [str(value).strip() for value in (netCDF4.chartostring(values) if values.ndim > 1 else values)]

    def raw(self) -> Array:
        return np.asarray(self._stored[:])

    def _gaps(self, stored: Array) -> Array:
        codes = [self.attributes.get(name, ()) for name in ("_FillValue", "missing_value")]
        codes = [np.ravel(code) for code in codes if not isinstance(code, str)]
        if stored.dtype.kind == "f":
            return np.isin(stored, np.concatenate([[], *codes]).astype(stored.dtype)) | ~(np.abs(stored) < _HUGE)
        if stored.dtype.itemsize > 1 and "_FillValue" not in self.attributes and "scale_factor" not in self.attributes:
            codes.append(np.ravel(netCDF4.default_fillvals[stored.dtype.str[1:]]))
        return np.isin(stored, np.concatenate([[], *codes]))

    def read(self, index: tuple[int | slice, ...] | slice = slice(None)) -> Array:
        """Fill values, and values outside the valid range, are NaN."""
        stored, given = np.asarray(self._stored[index]), self.attributes
        gaps = self._gaps(stored)
        if str(given.get("_Unsigned")).lower() == "true" and stored.dtype.kind == "i":
            stored = stored.astype(f"u{stored.dtype.itemsize}")
        values = stored * np.float64(given.get("scale_factor", 1)) + np.float64(given.get("add_offset", 0))
        least, most = np.ravel(given.get("valid_range", [None, None]))[[0, -1]]
        for limit, beyond in ((given.get("valid_min", least), np.less), (given.get("valid_max", most), np.greater)):
            if isinstance(limit, np.integer | np.floating):
                # CF gives limits as the values are stored, but some producers give them unpacked.
                unpacked = stored.dtype.kind != "f" and isinstance(limit, np.floating)
                gaps |= beyond(values, limit) if unpacked else beyond(stored, np.asarray(limit).astype(stored.dtype))
        return np.where(gaps, np.nan, values)


@contextmanager
def open_netcdf(path: Path) -> Iterator[tuple[dict[str, Variable], Attributes]]:
    """The file's variables, and its own attributes."""
    with ExitStack() as stack:
        try:
            if str(path).isascii():
                dataset = stack.enter_context(netCDF4.Dataset(path))
            else:
                # On Windows the NetCDF library cannot open such a path. A map of the file is read only as it is used.
                mapped = mmap.mmap(stack.enter_context(path.open("rb")).fileno(), 0, access=mmap.ACCESS_READ)
                is_classic = mapped[:3] == b"CDF" and len(mapped) < 1e6  # The library reads past a small one's end.
                dataset = stack.enter_context(
                    netCDF4.Dataset("memory", memory=mapped[:] + bytes(8192) if is_classic else mapped)
                )
                del mapped  # It closes with the dataset.
            dataset.set_auto_maskandscale(False)
            yield {name: Variable(stored) for name, stored in dataset.variables.items()}, dataset.__dict__
        except (OSError, RuntimeError) as error:
            raise InputError(path, f"it cannot be read as NetCDF ({error})", "Download or export it again.") from None


@dataclass(frozen=True)
class NetcdfGrid:
    variable: Variable
    x: str
    y: str
    crs: str | None
    transform: Affine
    variables: dict[str, Variable]  # All those of the file.
    file_attributes: Attributes

    @property
    def sizes(self) -> dict[str, int]:
        return dict(zip(self.variable.dimensions, self.variable.shape, strict=True))

    @property
    def shape(self) -> tuple[int, int]:
        return self.sizes[self.y], self.sizes[self.x]

    @property
    def layers(self) -> list[str]:
        """Its other dimensions, except those of length one."""
        return [name for name, size in self.sizes.items() if size > 1 and name not in (self.x, self.y)]

    def read(self, rows: slice, cols: slice, layers: slice = slice(None)) -> Array:
        """The last two axes are y and x."""
        index: dict[str, int | slice] = {**dict.fromkeys(self.layers, layers), self.y: rows, self.x: cols}
        kept = [name for name in self.sizes if name in index]
        values = self.variable.read(tuple(index.get(name, 0) for name in self.sizes))
        return np.moveaxis(values, (kept.index(self.y), kept.index(self.x)), (-2, -1))


def _dimension(variable: Variable, variables: dict[str, Variable], names: tuple[str, ...]) -> str | None:
    for name in variable.dimensions:
        axis = str(variables[name].attributes.get("axis", "")).lower() if name in variables else None
        if axis is not None and (name.lower() in names or axis == names[0]):
            return name
    return None


def _crs(variable: Variable, variables: dict[str, Variable], x: Variable) -> pyproj.CRS | None:
    named = (variable.attributes.get("grid_mapping"), "spatial_ref", "crs")
    if mapping := next((variables[name] for name in named if name in variables), None):
        try:
            return pyproj.CRS.from_cf(mapping.attributes)
        except (pyproj.exceptions.CRSError, KeyError):
            return None
    return pyproj.CRS("EPSG:4326") if x.name.lower().startswith("lon") or "degree" in x.unit else None


def _to_crs_units(path: Path, coordinate: Variable, crs: pyproj.CRS | None) -> float:
    """A projection in metres may have its coordinates in kilometres."""
    if re.fullmatch(r"|1|m|met(er|re)s?|unknown|deg.*", coordinate.unit.lower()) or (crs and crs.is_geographic):
        return 1.0
    from headpond.inputs.units.text import parse_unit

    unit = parse_unit(re.sub(r"(?i)^(us[ _-]?(survey)?|international)[ _-]?", "", coordinate.unit))
    if unit is None or (unit.kind, unit.per) != ("length", "step"):
        raise InputError(path, f"its '{coordinate.name}' is in '{coordinate.unit}'", "Give it in metres or degrees.")
    if crs is None:
        return unit.size if unit.size >= 1 else 1.0  # Feet go with a CRS in feet.
    ratio = unit.size / crs.axis_info[0].unit_conversion_factor
    return 1.0 if abs(ratio - 1) < 1e-5 else float(ratio)


def _rounded(value: float, error: float, parts: int) -> float:
    """The roundest number within the error: in metres, or in `parts` of a degree."""
    candidates = [round(value * scale, digits) / scale for digits in range(4) for scale in (1, parts)]
    return next((candidate for candidate in candidates if abs(candidate - value) <= error), value)


def _spacing(path: Path, coordinate: Variable, crs: pyproj.CRS | None) -> tuple[float, float]:
    """The outer edge of the first cell, and the step."""
    scale, stored = _to_crs_units(path, coordinate, crs), coordinate.raw()
    values = stored * np.float64(coordinate.attributes.get("scale_factor", 1))
    values = (values + np.float64(coordinate.attributes.get("add_offset", 0))) * scale
    if "lon" in coordinate.name.lower():
        values = np.unwrap(values, period=360)
    cells, first = np.arange(len(values)), values[0]
    step, error = (values[-1] - first) / max(len(values) - 1, 1), 0.0
    if stored.dtype == np.float32 and len(values) > 1:
        # Single precision holds a northing only to half a metre, so a line is fitted through them all.
        error, parts = float(np.spacing(np.abs(stored).max())) * scale, _ARC_SECONDS if crs and crs.is_geographic else 1
        step = _rounded(np.polyfit(cells, values - first, 1)[0], error / len(values), parts)
        first = _rounded(np.mean(values - step * cells) - step / 2, min(error / 2, abs(step) / 20), parts) + step / 2
    if step == 0 or not np.abs(values - first - step * cells).max() <= 0.1 * abs(step) + error:
        raise InputError(path, f"its '{coordinate.name}' coordinates are not evenly spaced", "Regrid it evenly.")
    return float(first - step / 2), float(step)


@contextmanager
def open_grid(path: Path, name: str | None, key: str = "`variable`") -> Iterator[NetcdfGrid]:
    with open_netcdf(path) as (variables, attributes):
        names = [n for n, v in variables.items() if _dimension(v, variables, _X) and _dimension(v, variables, _Y)]
        auxiliary = " ".join(str(variable.attributes.get("coordinates", "")) for variable in variables.values()).split()
        names = [n for n in names if n not in auxiliary]
        if not names:
            raise InputError(path, "no variable in it has x and y, or lon and lat, coordinates", "Add them.")
        if name is None and len(names) > 1:
            raise InputError(path, f"it has several grids ({', '.join(names)})", f"Choose one with {key}.")
        if name is not None and name not in names:
            raise InputError(path, f"it has no grid '{name}'", suggestion(name, names))
        variable = variables[name or names[0]]
        x, y = str(_dimension(variable, variables, _X)), str(_dimension(variable, variables, _Y))
        crs = _crs(variable, variables, variables[x])
        (west, dx), (north, dy) = _spacing(path, variables[x], crs), _spacing(path, variables[y], crs)
        transform = Affine(dx, 0, west, 0, dy, north)
        yield NetcdfGrid(variable, x, y, crs.to_wkt() if crs else None, transform, variables, attributes)
