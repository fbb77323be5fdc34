"""A NetCDF variable as a grid, placed on the map by its x and y coordinates.

A stored transform is not used, as it goes stale when a file is subset.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyproj
from rasterio import Affine

from headpond.errors import InputError
from headpond.inputs.netcdf import Attributes, Variable, open_netcdf
from headpond.names import suggestion
from headpond.text import require_file
from headpond.units import Array

NETCDF_SUFFIXES = (".nc", ".nc4")
# The names of the horizontal dimensions. The first of each is also the value of CF's `axis` attribute.
_X_NAMES = ("x", "lon", "longitude", "easting", "long")
_Y_NAMES = ("y", "lat", "latitude", "northing")
_NEEDS_NO_CONVERSION = re.compile(r"|1|m|met(er|re)s?|unknown|deg.*")  # "", "metres", "degrees_east"
_KIND_OF_FOOT = re.compile(r"^(us[ _-]?(survey)?|international)[ _-]?", re.IGNORECASE)  # Starts "US_survey_foot".
_ARC_SECONDS_PER_DEGREE = 3600
_MOST_UNEVEN_CELLS = 0.1  # A judgement: how far a coordinate may lie from its place on an even grid.


@dataclass(frozen=True)
class NetcdfGrid:
    """One variable of an open file. `x` and `y` are the names of its horizontal dimensions."""

    variable: Variable
    x: str
    y: str
    crs: str | None
    transform: Affine
    variables: dict[str, Variable]  # All those of the file.
    file_attributes: Attributes

    @property
    def sizes(self) -> dict[str, int]:
        """The length of each dimension, in the file's order."""
        return dict(zip(self.variable.dimensions, self.variable.shape, strict=True))

    @property
    def shape(self) -> tuple[int, int]:
        return self.sizes[self.y], self.sizes[self.x]

    @property
    def layers(self) -> list[str]:
        """Its other dimensions, such as time, except those of length one."""
        return [name for name, size in self.sizes.items() if size > 1 and name not in (self.x, self.y)]

    def read(self, rows: slice, cols: slice, layers: slice = slice(None)) -> Array:
        """The values in a window, with y and x as the last two axes, whatever their order in the file."""
        slices = dict.fromkeys(self.layers, layers)
        slices[self.y] = rows
        slices[self.x] = cols
        # The index 0 drops a dimension of length one.
        values = self.variable.read(tuple(slices.get(name, 0) for name in self.sizes))
        kept = [name for name in self.sizes if name in slices]
        return np.moveaxis(values, (kept.index(self.y), kept.index(self.x)), (-2, -1))


def _dimension(variable: Variable, variables: dict[str, Variable], names: tuple[str, ...]) -> str | None:
    """The variable's x or y dimension, as `names` asks, if it has one with coordinates."""
    for name in variable.dimensions:
        if name not in variables:
            continue
        axis = str(variables[name].attributes.get("axis", "")).lower()
        if name.lower() in names or axis == names[0]:
            return name
    return None


def _grid_names(variables: dict[str, Variable]) -> list[str]:
    """The variables that have both x and y, except those that are only the coordinates of another."""
    coordinates = []
    for variable in variables.values():
        coordinates += str(variable.attributes.get("coordinates", "")).split()
    names = []
    for name, variable in variables.items():
        has_x_and_y = _dimension(variable, variables, _X_NAMES) and _dimension(variable, variables, _Y_NAMES)
        if has_x_and_y and name not in coordinates:
            names.append(name)
    return names


def _chosen_grid(path: Path, variables: dict[str, Variable], name: str | None, key: str) -> Variable:
    names = _grid_names(variables)
    if not names:
        raise InputError(path, "no variable in it has x and y, or lon and lat, coordinates", "Add them.")
    if name is None and len(names) > 1:
        raise InputError(path, f"it has several grids ({', '.join(names)})", f"Choose one with {key}.")
    if name is not None and name not in names:
        raise InputError(path, f"it has no grid '{name}'", suggestion(name, names))
    return variables[name or names[0]]


def _crs(variable: Variable, variables: dict[str, Variable], x: Variable) -> pyproj.CRS | None:
    """That of the grid mapping. With none, longitudes and latitudes are taken to be in WGS 84."""
    for name in (variable.attributes.get("grid_mapping"), "spatial_ref", "crs"):
        if name in variables:
            try:
                return pyproj.CRS.from_cf(variables[name].attributes)
            except (pyproj.exceptions.CRSError, KeyError):
                return None
    if x.name.lower().startswith("lon") or "degree" in x.unit:
        return pyproj.CRS("EPSG:4326")
    return None


def _to_crs_units(path: Path, coordinate: Variable, crs: pyproj.CRS | None) -> float:
    """The CRS's units in one of the coordinate's: 1000 for kilometres on a projection in metres."""
    if _NEEDS_NO_CONVERSION.fullmatch(coordinate.unit.lower()) or (crs and crs.is_geographic):
        return 1.0
    from headpond.inputs.units.text import parse_unit

    unit = parse_unit(_KIND_OF_FOOT.sub("", coordinate.unit))
    if unit is None or unit.kind != "length" or unit.per != "step":
        raise InputError(path, f"its '{coordinate.name}' is in '{coordinate.unit}'", "Give it in metres or degrees.")
    if crs is None:
        return unit.size if unit.size >= 1 else 1.0  # Feet go with a CRS in feet.
    ratio = unit.size / crs.axis_info[0].unit_conversion_factor
    if abs(ratio - 1) < 1e-5:  # The US survey foot and the international foot differ by 2e-6.
        return 1.0
    return float(ratio)


def _roundest(value: float, error: float, is_degrees: bool) -> float:
    """The number with the fewest decimals that lies within the error. Degrees may also be round in arc seconds."""
    scales = (1, _ARC_SECONDS_PER_DEGREE) if is_degrees else (1,)
    for decimals in range(4):
        for scale in scales:
            candidate = round(value * scale, decimals) / scale
            if abs(candidate - value) <= error:
                return candidate
    return value


def _fitted_spacing(centres: Array, error: float, is_degrees: bool) -> tuple[float, float]:
    """The first cell's centre and the step, from the line centre = first + step × cell through all the centres.

    Each centre may be off by `error`, so the step and the grid's outer edge are rounded within what that allows.
    """
    cells = np.arange(len(centres))
    slope = np.polyfit(cells, centres - centres[0], 1)[0]
    step = _roundest(slope, error / len(centres), is_degrees)
    edge = np.mean(centres - step * cells) - step / 2
    edge = _roundest(edge, min(error / 2, abs(step) / 20), is_degrees)
    return edge + step / 2, step


def _spacing(path: Path, coordinate: Variable, crs: pyproj.CRS | None) -> tuple[float, float]:
    """The outer edge of the first cell, and the step, in the CRS's units."""
    scale = _to_crs_units(path, coordinate, crs)
    stored = coordinate.raw()
    centres = coordinate.unpacked(stored) * scale
    if "lon" in coordinate.name.lower():
        centres = np.unwrap(centres, period=360)  # 179, -180, -179 become 179, 180, 181.
    if stored.dtype == np.float32 and len(centres) > 1:
        # Single precision holds a northing only to half a metre.
        error = float(np.spacing(np.abs(stored).max())) * scale
        first, step = _fitted_spacing(centres, error, is_degrees=bool(crs and crs.is_geographic))
    else:
        error = 0.0
        first = centres[0]
        step = (centres[-1] - first) / max(len(centres) - 1, 1)
    misfit = np.abs(centres - first - step * np.arange(len(centres))).max()
    is_even = misfit <= _MOST_UNEVEN_CELLS * abs(step) + error
    if step == 0 or not is_even:
        raise InputError(path, f"its '{coordinate.name}' coordinates are not evenly spaced", "Regrid it evenly.")
    return float(first - step / 2), float(step)


@contextmanager
def open_grid(path: Path, name: str | None, key: str = "`variable`") -> Iterator[NetcdfGrid]:
    """The grid of that name, or else the file's only one. `key` is the project's key that names it."""
    with open_netcdf(path) as (variables, file_attributes):
        variable = _chosen_grid(path, variables, name, key)
        x = str(_dimension(variable, variables, _X_NAMES))
        y = str(_dimension(variable, variables, _Y_NAMES))
        crs = _crs(variable, variables, variables[x])
        x_edge, x_step = _spacing(path, variables[x], crs)
        y_edge, y_step = _spacing(path, variables[y], crs)
        transform = Affine(x_step, 0, x_edge, 0, y_step, y_edge)
        yield NetcdfGrid(variable, x, y, crs.to_wkt() if crs else None, transform, variables, file_attributes)


def has_grid(path: Path) -> bool:
    """Whether it is a NetCDF file with several cells on a map. One cell is a series."""
    if path.suffix.lower() not in NETCDF_SUFFIXES:
        return False
    require_file(path)
    with open_netcdf(path) as (variables, _):
        for name in _grid_names(variables):
            axes = [_dimension(variables[name], variables, names) for names in (_X_NAMES, _Y_NAMES)]
            if any(variables[str(axis)].shape != (1,) for axis in axes):
                return True
    return False
