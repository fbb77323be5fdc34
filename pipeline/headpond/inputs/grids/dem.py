"""DEM tiles: describing them, and reading their heights in metres."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pyproj
import rasterio
from rasterio import Affine
from rasterio.windows import Window

from headpond.config.terrain import Terrain
from headpond.errors import InputError
from headpond.inputs.grids.dem_files import find_files, zipped_dems
from headpond.inputs.grids.geopackage import raster_tables, rasters_hash
from headpond.inputs.grids.raster_sources import require_local, sources_of
from headpond.inputs.vectors.features import parse_crs
from headpond.units import M_PER_FOOT, M_PER_US_FOOT, Array

_METRES_PER = {"m": 1.0, "ft": M_PER_FOOT, "us_ft": M_PER_US_FOOT, "cm": 0.01, "dm": 0.1}
# How files spell each unit, in lower case. The first that fits is taken.
_UNIT_SPELLINGS = {
    "m": re.compile(r"m|met(er|re)s?.*|m[ _]?a\.?s\.?l\.?"),  # "metres above sea level", "m a.s.l."
    "us_ft": re.compile(r"us.*f(oo|ee)?t|f(oo|ee)?t.?us"),  # "us survey foot", "ftus"
    "ft": re.compile(r"ft|f(oo|ee)t.*|international f(oo|ee)t"),  # "feet"
    "cm": re.compile(r"cm|centimet(er|re)s?"),  # "centimeters"
    "dm": re.compile(r"dm|decimet(er|re)s?"),  # "decimetre"
}
_NO_UNIT = ("unknown", "unspecified", "none")

# Dry land lies between these; anything else is an untagged no-data code, or sea bed.
_LOWEST_M = -450.0
_HIGHEST_M = 8900.0
_HIGHEST_FT = 3.3 * _HIGHEST_M
_MOST_TOO_HIGH_SHARE = 0.01  # A judgement: with more cells above any mountain, the heights are probably in feet.
# These mean "no value" even where the file does not say so.
_NO_DATA_CODES = (-9999, 32767, -32767, -32768, 65535)
_NO_DATA_CODES_IN_METRES = (-999, 9999)  # In feet or in scaled numbers, these can be real heights.
_COLLAR_CLIFF_M = 30.0  # A judgement: land that ends this far above cells of 0 has a no-data collar, not a coast.


@dataclass(frozen=True)
class Tile:
    """One raster, as it is georeferenced. `files` are those that it is read from."""

    path: Path
    files: tuple[Path, ...] = field(compare=False)
    crs: str
    transform: tuple[float, ...]
    shape: tuple[int, int]
    metres_per_unit: float
    nodata: float | None
    variable: str | None = None  # Of a NetCDF file.
    table: str | None = None  # Of a GeoPackage.
    table_hash: str | None = None

    def read(self, rows: tuple[int, int], cols: tuple[int, int]) -> Array:
        """The heights in a window, with NaN where there are none. `rows` and `cols` are each a start and a stop.

        height (m) = (stored value × scale + offset) × metres per unit
        """
        stored, scale, offset = self._read_stored(rows, cols)
        stored[np.isin(stored, self._no_data_codes(scale))] = np.nan
        with np.errstate(over="ignore", invalid="ignore"):
            heights_m = (stored * np.float32(scale) + np.float32(offset)) * np.float32(self.metres_per_unit)
        may_be_feet = (heights_m > _HIGHEST_M) & (heights_m < _HIGHEST_FT)
        if np.count_nonzero(may_be_feet) > _MOST_TOO_HIGH_SHARE * heights_m.size:
            raise InputError(self.path, "it has heights above any on Earth", "Set terrain.z_unit, or terrain.nodata.")
        heights_m[(heights_m < _LOWEST_M) | (heights_m > _HIGHEST_M)] = np.nan
        _clear_false_sea(heights_m)
        return np.asarray(heights_m)

    def _read_stored(self, rows: tuple[int, int], cols: tuple[int, int]) -> tuple[Array, float, float]:
        """The values, with NaN where the file marks no data, and the scale and offset that are still to be applied."""
        if self.variable:
            from headpond.inputs.grids.netcdf_grid import open_grid

            with open_grid(self.path, self.variable) as grid:
                return grid.read(slice(*rows), slice(*cols)).astype("float32"), 1.0, 0.0
        with open_raster(self.path, self.table) as dataset, np.errstate(over="ignore"):
            window = Window.from_slices(rows, cols)
            stored = dataset.read(1, window=window, masked=True).astype("float32").filled(np.nan)
            return stored, dataset.scales[0], dataset.offsets[0]

    def _no_data_codes(self, scale: float) -> list[float]:
        codes: list[float] = list(_NO_DATA_CODES)
        if scale == 1 and self.metres_per_unit == 1:
            codes += _NO_DATA_CODES_IN_METRES
        if self.nodata is not None:
            codes.append(self.nodata)
        return codes


def _clear_false_sea(heights_m: Array) -> None:
    """Set zeros to NaN if there is land but no low coast. They are then a collar or voids, and not the sea."""
    is_zero = heights_m == 0
    if not is_zero.any():
        return
    has_coast = ((heights_m < _COLLAR_CLIFF_M) & ~is_zero).any()
    if not has_coast and (heights_m > 0).any():
        heights_m[is_zero] = np.nan


def _gdal_name(path: Path) -> str:
    """The name by which GDAL opens a raster, which may be gzipped or in a zip."""
    suffix = path.suffix.lower()
    if suffix == ".gz":
        return f"/vsigzip/{path.as_posix()}"
    if suffix != ".zip":
        return str(path)
    members = zipped_dems(path)
    if len(members) != 1:
        raise InputError(path, f"the archive holds {len(members)} readable DEM files", "Unpack it, and name the files.")
    return f"/vsizip/{{{path.as_posix()}}}/{members[0]}"


@contextmanager
def open_raster(path: Path, table: str | None = None) -> Iterator[rasterio.DatasetReader]:
    """Any raster that GDAL reads. `table` names one in a GeoPackage."""
    options = {"TABLE": table} if table else {}
    try:
        # GDAL would otherwise leave an index file beside a gzipped tile.
        with warnings.catch_warnings(), rasterio.Env(CPL_VSIL_GZIP_WRITE_PROPERTIES="NO"):
            warnings.simplefilter("ignore")
            with rasterio.open(_gdal_name(path), **options) as dataset:
                yield dataset
    except rasterio.errors.RasterioError as error:
        cause = f"it cannot be read as a raster ({error.__cause__ or error})"
        raise InputError(path, cause, "Download or export it again.") from None


def raster_files(path: Path) -> tuple[Path, ...]:
    """A raster's own file, its georeferencing sidecars and, for a VRT, its sources."""
    if sources := sources_of(path):
        return tuple(sorted(sources.files))
    with open_raster(path) as dataset:
        listed = [Path(name) for name in dataset.files if not name.startswith("/vsi")]
    # QGIS adds statistics and overviews beside a raster just by showing it. Any georeferencing in them is in the Tile.
    files = [file for file in listed if not file.name.endswith((".aux.xml", ".ovr"))]
    return tuple(sorted({path, *files}))


@dataclass(frozen=True)
class _Header:
    """What a file says of its raster, before any of it is checked."""

    files: tuple[Path, ...]
    crs: str | None
    transform: Affine
    shape: tuple[int, int]
    height_unit: str | None
    variable: str | None = None
    table: str | None = None


def _netcdf_header(path: Path, variable: str | None) -> _Header:
    # The NetCDF library is slow to load, and most DEMs do not need it.
    from headpond.inputs.grids.netcdf_grid import open_grid

    with open_grid(path, variable, "terrain.variable") as grid:
        if grid.layers:
            raise InputError(path, f"'{grid.variable.name}' has more than two dimensions", "Set terrain.variable.")
        return _Header((path,), grid.crs, grid.transform, grid.shape, grid.variable.unit, variable=grid.variable.name)


def _gdal_header(path: Path, table: str | None = None) -> _Header:
    with open_raster(path, table) as dataset:
        if dataset.count == 0 or (dataset.count > 1 and dataset.dtypes[0] == "uint8"):
            raise InputError(path, f"it has {dataset.count} bands, like a picture", "Use a raster of heights.")
        crs = dataset.crs.to_wkt(version="WKT2_2019") if dataset.crs else None
        transform = dataset.transform
        shape = (dataset.height, dataset.width)
        height_unit = dataset.units[0]
    files = (path,) if table else raster_files(path)
    return _Header(files, crs, transform, shape, height_unit, table=table)


def _geopackage_table(path: Path, wanted: str | None) -> str:
    tables = raster_tables(path)
    if wanted in tables:
        return wanted
    if len(tables) == 1:
        return tables[0]
    if not tables:
        raise InputError(path, "it holds no raster of heights", "Export the DEM from QGIS as a GeoTIFF.")
    raise InputError(path, f"it holds several rasters ({', '.join(tables)})", "Name one in terrain.variable.")


def _header(path: Path, config: Terrain) -> _Header:
    suffix = path.suffix.lower()
    if suffix in (".nc", ".nc4"):
        return _netcdf_header(path, config.variable)
    if suffix == ".gpkg":
        return _gdal_header(path, _geopackage_table(path, config.variable))
    return _gdal_header(path)


def _crs(path: Path, header: _Header, config: Terrain) -> pyproj.CRS:
    """The file's own CRS, or else terrain.crs."""
    if header.crs:
        crs = parse_crs(header.crs, path)
        if not crs.is_engineering:  # Such a CRS is a local grid, with no place on the Earth.
            return crs
    if not config.crs:
        raise InputError(path, "it states no CRS", "Set terrain.crs, as in --set terrain.crs=EPSG:32617.")
    return parse_crs(config.crs, "terrain.crs")


def _require_degrees(path: Path, header: _Header) -> None:
    """The centres of the first and last cells must be longitudes and latitudes, with a degree to spare."""
    rows, cols = header.shape
    for cell in ((0.5, 0.5), (cols - 0.5, rows - 0.5)):
        lon, lat = header.transform * cell
        if abs(lon) > 361 or abs(lat) > 91:
            raise InputError(path, "its CRS is in degrees but its coordinates are not", "Give it its true CRS.")


def _metres_per_unit(path: Path, config: Terrain, stated: str | None, crs: pyproj.CRS) -> float:
    """From terrain.z_unit, or else the unit that the file states, or else its vertical CRS, or else 1."""
    if config.z_unit:
        return _METRES_PER[config.z_unit]
    if stated and stated.strip().lower() not in _NO_UNIT:
        for unit, spellings in _UNIT_SPELLINGS.items():
            if spellings.fullmatch(stated.strip().lower()):
                return _METRES_PER[unit]
        raise InputError(path, f"its heights are in '{stated}', an unknown unit", "Set terrain.z_unit to m or ft.")
    for axis in crs.axis_info:
        if axis.direction == "up":
            return float(axis.unit_conversion_factor)
    if crs.is_projected and abs(crs.axis_info[0].unit_conversion_factor - M_PER_FOOT) < 1e-3:
        raise InputError(
            path,
            "its grid is in feet and its heights have no unit, so they could be feet or metres",
            "Set terrain.z_unit to ft, us_ft or m, as in --set terrain.z_unit=us_ft.",
        )
    return 1.0


def _describe(path: Path, config: Terrain) -> Tile:
    require_local(path, config.allow_network)
    header = _header(path, config)
    if header.transform == Affine.identity():
        raise InputError(path, "it has no georeferencing", "Restore its world file, or export it again from QGIS.")
    crs = _crs(path, header, config)
    if crs.is_geographic:
        _require_degrees(path, header)
    metres_per_unit = _metres_per_unit(path, config, header.height_unit, crs)
    return Tile(
        path=path,
        files=header.files,
        crs=crs.to_2d().to_wkt(),
        transform=tuple(header.transform)[:6],
        shape=header.shape,
        metres_per_unit=metres_per_unit,
        nodata=config.nodata,
        variable=header.variable,
        table=header.table,
        table_hash=rasters_hash(path) if header.table else None,
    )


def describe_tiles(config: Terrain) -> list[Tile]:
    """Every tile of the DEM, without those that a listed VRT already covers."""
    tiles = [_describe(path, config) for path in find_files(config.dem)]
    covered: set[Path] = set()
    for tile in tiles:
        covered.update(file.resolve() for file in tile.files if file != tile.path)
    return [tile for tile in tiles if tile.path not in covered]
