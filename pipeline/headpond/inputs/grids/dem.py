"""DEM tiles: finding them, describing them, and reading their heights in metres."""

import glob
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pyproj
import rasterio
from rasterio import Affine
from rasterio.windows import Window

from headpond.config.terrain import Terrain
from headpond.errors import InputError
from headpond.inputs.grids.geopackage import raster_tables, rasters_hash
from headpond.inputs.grids.raster_sources import require_local, sources_of
from headpond.inputs.vectors.features import parse_crs
from headpond.units import M_PER_FOOT, M_PER_US_FOOT, Array

_SUFFIXES = (
    *(".tif", ".tiff", ".vrt", ".hgt", ".hgt.zip", ".hgt.gz", ".asc"),
    *(".nc", ".nc4", ".img", ".dem", ".bil", ".dt1", ".dt2"),
)
_METRES_PER = {"m": 1.0, "ft": M_PER_FOOT, "us_ft": M_PER_US_FOOT, "cm": 0.01, "dm": 0.1}
_UNIT_NAMES = {
    "m": r"m|met(er|re)s?.*|m[ _]?a\.?s\.?l\.?",
    "us_ft": r"us.*f(oo|ee)?t|f(oo|ee)?t.?us",
    "ft": r"ft|f(oo|ee)t.*|international f(oo|ee)t",
    "cm": r"cm|centimet(er|re)s?",
    "dm": r"dm|decimet(er|re)s?",
}
# Dry land lies between these; anything else is an untagged no-data code, or sea bed.
LOWEST_M, HIGHEST_M = -450.0, 8900.0
_CODES = (-999, -9999, 9999, 32767, -32767, -32768, 65535)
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
        """Heights in metres, with NaN where there are none."""
        if self.variable:
            from headpond.inputs.netcdf import open_grid

            with open_grid(self.path, self.variable) as grid:
                raw = grid.read(slice(*rows), slice(*cols)).astype("float32")
            scale, offset = 1.0, 0.0
        else:
            with open_raster(self.path, self.table) as dataset:
                window = Window.from_slices(rows, cols)
                with np.errstate(over="ignore"):
                    raw = dataset.read(1, window=window, masked=True).astype("float32").filled(np.nan)
                scale, offset = dataset.scales[0], dataset.offsets[0]
        codes = [code for code in _CODES if (scale, self.metres_per_unit) == (1, 1) or not -1000 < code < 10_000]
        raw[np.isin(raw, [*codes, *([] if self.nodata is None else [self.nodata])])] = np.nan
        with np.errstate(over="ignore", invalid="ignore"):
            heights = (raw * np.float32(scale) + np.float32(offset)) * np.float32(self.metres_per_unit)
        impossible = (heights < LOWEST_M) | (heights > HIGHEST_M)
        if np.count_nonzero((heights > HIGHEST_M) & (heights < 3.3 * HIGHEST_M)) > 0.01 * heights.size:
            raise InputError(self.path, "it has heights above any on Earth", "Set terrain.z_unit, or terrain.nodata.")
        heights[impossible] = np.nan
        zero = heights == 0
        if zero.any() and not ((heights < _COLLAR_CLIFF_M) & ~zero).any() and (heights > 0).any():
            heights[zero] = np.nan  # Zeros with no coast beside them are a collar or voids, not sea.
        return np.asarray(heights)


@contextmanager
def open_raster(path: Path, table: str | None = None) -> Iterator[rasterio.DatasetReader]:
    try:
        # GDAL would otherwise leave an index file beside a gzipped tile.
        with warnings.catch_warnings(), rasterio.Env(CPL_VSIL_GZIP_WRITE_PROPERTIES="NO"):
            warnings.simplefilter("ignore")
            with rasterio.open(_gdal_source(path), **({"TABLE": table} if table else {})) as dataset:
                yield dataset
    except rasterio.errors.RasterioError as error:
        raise InputError(
            path, f"it cannot be read as a raster ({error.__cause__ or error})", "Download or export it again."
        ) from None


def _zipped_dems(path: Path) -> list[str]:
    try:
        with zipfile.ZipFile(path) as archive:
            return [m for m in archive.namelist() if m.lower().endswith(_SUFFIXES) and "__MACOSX" not in m]
    except (zipfile.BadZipFile, OSError):
        return []


def _dems_among(paths: list[Path]) -> list[Path]:
    """Zips and GeoPackages hold all sorts, so beside other DEM files only zips of .hgt tiles count."""
    paths = [path for path in paths if not path.name.startswith(".")]
    zipped = {path: _zipped_dems(path) for path in paths if path.suffix.lower() == ".zip"}
    rasters = [
        path
        for path in paths
        if path.name.lower().endswith(_SUFFIXES) or any(name.lower().endswith(".hgt") for name in zipped.get(path, ()))
    ]
    return rasters or [
        path for path in paths if zipped.get(path) or (path.suffix.lower() == ".gpkg" and raster_tables(path))
    ]


def find_files(patterns: tuple[Path, ...]) -> list[Path]:
    found: list[Path] = []
    for pattern in patterns:
        if pattern.is_file():
            found.append(pattern)
            continue
        if pattern.is_dir():
            matches = list(pattern.iterdir())
        else:
            # Folders that exist are taken literally, as their names may hold brackets.
            root = next(parent for parent in pattern.absolute().parents if parent.is_dir())
            relative = str(pattern.absolute().relative_to(root))
            matches = [root / match for match in glob.glob(relative, root_dir=root, recursive=True)]  # noqa: PTH207
        if not (rasters := _dems_among(matches)):
            raise InputError(
                pattern,
                "no DEM file is there",
                f"Point terrain.dem or --dem at {', '.join(_SUFFIXES)}, .zip or .gpkg files.",
            )
        found += rasters
    return sorted({path.resolve() for path in found})


def _metres_per_unit(path: Path, config: Terrain, stated: str | None, crs: pyproj.CRS) -> float:
    if config.z_unit:
        return _METRES_PER[config.z_unit]
    if stated and stated.strip().lower() not in ("unknown", "unspecified", "none"):
        for unit, names in _UNIT_NAMES.items():
            if re.fullmatch(names, stated.strip().lower()):
                return _METRES_PER[unit]
        raise InputError(path, f"its heights are in '{stated}', an unknown unit", "Set terrain.z_unit to m or ft.")
    if vertical := [axis for axis in crs.axis_info if axis.direction == "up"]:
        return float(vertical[0].unit_conversion_factor)
    if crs.is_projected and abs(crs.axis_info[0].unit_conversion_factor - M_PER_FOOT) < 1e-3:
        raise InputError(
            path,
            "its grid is in feet and its heights have no unit, so they could be feet or metres",
            "Set terrain.z_unit to ft, us_ft or m, as in --set terrain.z_unit=us_ft.",
        )
    return 1.0


def _gdal_source(path: Path) -> str:
    if path.suffix.lower() == ".gz":
        return f"/vsigzip/{path.as_posix()}"
    if path.suffix.lower() != ".zip":
        return str(path)
    if len(members := _zipped_dems(path)) != 1:
        raise InputError(path, f"the archive holds {len(members)} readable DEM files", "Unpack it, and name the files.")
    return f"/vsizip/{{{path.as_posix()}}}/{members[0]}"


def raster_files(path: Path) -> tuple[Path, ...]:
    """A raster's own file, its georeferencing sidecars and, for a VRT, its sources."""
    if sources := sources_of(path):
        return tuple(sorted(sources.files))
    with open_raster(path) as dataset:
        listed = [Path(name) for name in dataset.files if not name.startswith("/vsi")]
    # QGIS adds statistics and overviews beside a raster just by showing it. The rest of them is in the Tile.
    return tuple(sorted({path, *(file for file in listed if not file.name.endswith((".aux.xml", ".ovr")))}))


def _raster_table(path: Path, wanted: str | None) -> str:
    tables = raster_tables(path)
    if wanted in tables:
        return wanted
    if len(tables) == 1:
        return tables[0]
    if not tables:
        raise InputError(path, "it holds no raster of heights", "Export the DEM from QGIS as a GeoTIFF.")
    raise InputError(path, f"it holds several rasters ({', '.join(tables)})", "Name one in terrain.variable.")


def _describe(path: Path, config: Terrain) -> Tile:
    require_local(path, config.allow_network)
    variable, table = None, _raster_table(path, config.variable) if path.suffix.lower() == ".gpkg" else None
    files: tuple[Path, ...]
    if path.suffix.lower() in (".nc", ".nc4"):
        from headpond.inputs.netcdf import open_grid

        with open_grid(path, config.variable, "terrain.variable") as grid:
            if grid.layers:
                raise InputError(path, f"'{grid.variable.name}' has more than two dimensions", "Set terrain.variable.")
            stated_crs, transform, shape, unit = grid.crs, grid.transform, grid.shape, grid.variable.unit
            variable, files = grid.variable.name, (path,)
    else:
        with open_raster(path, table) as dataset:
            if dataset.count != 1 and dataset.dtypes[:1] in ((), ("uint8",)):
                raise InputError(path, f"it has {dataset.count} bands, like a picture", "Use a raster of heights.")
            stated_crs = dataset.crs.to_wkt(version="WKT2_2019") if dataset.crs else None
            transform, shape, unit = dataset.transform, dataset.shape, dataset.units[0]
        files = (path,) if table else raster_files(path)
    if transform == Affine.identity():
        raise InputError(path, "it has no georeferencing", "Restore its world file, or export it again from QGIS.")
    if stated_crs and parse_crs(stated_crs, path).is_engineering:
        stated_crs = None
    if not (text := stated_crs or config.crs):
        raise InputError(path, "it states no CRS", "Set terrain.crs, as in --set terrain.crs=EPSG:32617.")
    crs = parse_crs(text, path if stated_crs else "terrain.crs")
    corners = np.array([transform * corner for corner in ((0.5, 0.5), (shape[1] - 0.5, shape[0] - 0.5))])
    if crs.is_geographic and (np.abs(corners) > (361, 91)).any():
        raise InputError(path, "its CRS is in degrees but its coordinates are not", "Give it its true CRS.")
    metres = _metres_per_unit(path, config, unit, crs)
    tile = Tile(
        path, files, crs.to_2d().to_wkt(), tuple(transform)[:6], (shape[0], shape[1]), metres, config.nodata, variable
    )
    return replace(tile, table=table, table_hash=rasters_hash(path)) if table else tile


def describe_tiles(config: Terrain) -> list[Tile]:
    """Every tile of the DEM, without those that a listed VRT already covers."""
    tiles = [_describe(path, config) for path in find_files(config.dem)]
    covered = {file.resolve() for tile in tiles for file in tile.files if file != tile.path}
    return [tile for tile in tiles if tile.path not in covered]
