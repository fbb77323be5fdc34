"""The true-metre grid on which all terrain work is done, and how it is chosen."""

import math
from dataclasses import dataclass, replace

import numpy as np
import psutil
import pyproj
import shapely
from numpy.typing import ArrayLike
from rasterio import Affine

from headpond.config.terrain import Terrain
from headpond.errors import InputError
from headpond.inputs.grids.dem import Tile
from headpond.units import Array

BYTES_PER_CELL = 50  # Above the peak that benchmarks/terrain.py measures.
MAX_CELLS = 2_000_000_000  # Cells are numbered with 32-bit integers.
MAX_AREA_ERROR = 0.005  # A CRS that distorts areas less is kept: a warp would cost more accuracy.
UPSAMPLED = 1.5  # A tile whose cells are this many times the grid's is restored as it is warped, not at each site.
_DEFAULT_MEMORY_GB = 8.0  # Half of a common desktop's.
_GEOD = pyproj.Geod(ellps="WGS84")


@dataclass(frozen=True)
class Frame:
    """Square cells, north up. Cell coordinates are (column, row), with centres at halves."""

    crs: str
    west: float
    north: float
    cell_m: float
    shape: tuple[int, int]

    @property
    def transform(self) -> Affine:
        return Affine(self.cell_m, 0, self.west, 0, -self.cell_m, self.north)

    @property
    def cell_km2(self) -> float:
        return self.cell_m**2 / 1e6

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        return self.west, self.north - self.shape[0] * self.cell_m, self.west + self.shape[1] * self.cell_m, self.north

    def to_cells(self, xy: ArrayLike) -> Array:
        return (np.asarray(xy, dtype=float) - (self.west, self.north)) / (self.cell_m, -self.cell_m)

    def to_map(self, cells: ArrayLike) -> Array:
        return np.asarray(cells, dtype=float) * (self.cell_m, -self.cell_m) + (self.west, self.north)

    def centres(self, rows: Array | int, cols: Array | int) -> Array:
        return self.to_map(np.stack([cols, rows], axis=-1) + 0.5)

    def lattice(self, points: int = 200) -> Array:
        """Points spread evenly over it, this many to a side."""
        rows, cols = np.meshgrid(*(np.linspace(0, size - 1, points) for size in self.shape))
        return self.centres(rows.ravel(), cols.ravel())

    def cell_at(self, xy: ArrayLike) -> tuple[Array, Array]:
        """The rows and columns under points, which may be off the grid."""
        cells = np.floor(np.clip(np.nan_to_num(self.to_cells(xy), nan=-9), -1e9, 1e9)).astype(int)
        return cells[..., 1], cells[..., 0]

    def cells_under(self, finer: "Frame", rows: Array, cols: Array) -> tuple[Array, Array]:
        """The cells that hold those of a window of this frame, whose cells may be split."""
        top, left = self.cell_at(finer.centres(0, 0))
        split = round(self.cell_m / finer.cell_m)
        return top + rows // split, left + cols // split

    def holds(self, rows: Array | int, cols: Array | int) -> Array:
        return np.asarray((rows >= 0) & (rows < self.shape[0]) & (cols >= 0) & (cols < self.shape[1]))

    def window(self, row: int, col: int, shape: tuple[int, int]) -> "Frame":
        return replace(self, west=self.west + col * self.cell_m, north=self.north - row * self.cell_m, shape=shape)

    def coarser(self, factor: int) -> "Frame":
        rows, cols = self.shape
        return replace(self, cell_m=self.cell_m * factor, shape=(-(-rows // factor), -(-cols // factor)))

    def finer(self, factor: int) -> "Frame":
        return replace(self, cell_m=self.cell_m / factor, shape=(self.shape[0] * factor, self.shape[1] * factor))

    @property
    def latitude(self) -> float:
        """Of its middle."""
        return float(_degrees(self.crs, self.to_map(np.array(self.shape[::-1]) / 2))[1])

    def place(self, xy: ArrayLike) -> str:
        """A point as a project file would give it."""
        lon, lat = _degrees(self.crs, np.asarray(xy))
        return f"lon {lon:.5f}, lat {lat:.5f}"

    def geometry_to_map(self, geometry: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(geometry, self.to_map)


@dataclass(frozen=True)
class Source:
    """Where a tile lies on the grid, and the side of a square as large as its cells."""

    bounds: tuple[float, float, float, float]
    cell_m: float


@dataclass(frozen=True)
class GridLayout:
    frame: Frame
    routing_factor: int
    sources: tuple[Source, ...] = ()

    @property
    def upsamples(self) -> bool:
        return any(source.cell_m >= UPSAMPLED * self.frame.cell_m for source in self.sources)


def _lattice(tile: Tile, points: int = 9) -> Array:
    cols, rows = np.meshgrid(np.linspace(0, tile.shape[1], points), np.linspace(0, tile.shape[0], points))
    return np.array(Affine(*tile.transform) * (cols.ravel(), rows.ravel()))


def _degrees(crs: str, xy: Array) -> Array:
    return np.array(pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(*xy))


def _cell_sides_m(tile: Tile) -> Array:
    row, col = tile.shape[0] / 2, tile.shape[1] / 2
    xy = Affine(*tile.transform) * (np.array([col, col + 1, col]), np.array([row, row, row + 1]))
    lon, lat = _degrees(tile.crs, np.array(xy))
    return np.asarray(_GEOD.inv([lon[0]] * 2, [lat[0]] * 2, lon[1:], lat[1:])[2])


def _ground_cell_m(tile: Tile) -> float:
    """The finer side of a cell, so that no detail is lost, but not below half of the coarser."""
    sides = _cell_sides_m(tile)
    return float(max(min(sides), max(sides) / 2))


def _is_true_metres(crs: str, lon: Array, lat: Array) -> bool:
    parsed = pyproj.CRS(crs)
    if not parsed.is_projected or parsed.axis_info[0].unit_conversion_factor != 1:
        return False
    # Measured against the ellipsoid: Web Mercator's own factors are those of a sphere.
    project = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform
    origin, step_m = np.array(project(lon, lat)), np.full(len(lon), 100.0)
    east, north = (
        (np.array(project(*_GEOD.fwd(lon, lat, np.full(len(lon), azimuth), step_m)[:2])) - origin) / step_m
        for azimuth in (90.0, 0.0)
    )
    scales = np.array([np.hypot(*east), np.hypot(*north), east[0] * north[1] - east[1] * north[0]])
    return bool(np.abs(scales - 1).max() < MAX_AREA_ERROR)


def _working_crs(own: str, lon: Array, lat: Array) -> str:
    """The DEM's own CRS if it is true metres, else its UTM zone if that is, else an equal-area one."""
    middle_lon = math.degrees(np.angle(np.exp(1j * np.radians(lon)).mean()))
    middle_lat = float(lat.min() + lat.max()) / 2
    zone = int((middle_lon + 180) // 6) % 60 + 1
    for crs in (own, pyproj.CRS.from_epsg((32600 if middle_lat >= 0 else 32700) + zone).to_wkt()):
        if _is_true_metres(crs, lon, lat):
            return str(crs)
    return str(pyproj.CRS(f"+proj=laea +lat_0={middle_lat:.2f} +lon_0={middle_lon:.2f} +datum=WGS84 +units=m").to_wkt())


def _routing_factor(frame: Frame, config: Terrain, source: object) -> int:
    cells = frame.shape[0] * frame.shape[1]
    memory_gb = config.memory_gb or min(_DEFAULT_MEMORY_GB, psutil.virtual_memory().total / 2e9)
    if cells > MAX_CELLS:
        raise InputError(
            source,
            f"the grid would be {frame.shape[0]:,} × {frame.shape[1]:,} cells of {frame.cell_m:g} m, which needs about "
            f"{cells * BYTES_PER_CELL / 1e9:,.0f} GB of memory to route and {cells * 4 / 1e9:,.0f} GB of disk; the "
            "limit "
            f"is {MAX_CELLS:,} cells",
            "Clip the DEM to the basin, remove any stray tile, or set terrain.cell_m to "
            f"{frame.cell_m * math.ceil(math.sqrt(cells / MAX_CELLS)):g} or more.",
        )
    needed = math.ceil(math.sqrt(cells * BYTES_PER_CELL / (memory_gb * 1e9)))
    return max(needed, round((config.routing_cell_m or 0) / frame.cell_m), 1)


def lay_out_grid(tiles: list[Tile], config: Terrain) -> GridLayout:
    """The grid that covers the tiles. It reads no heights, so that a grid too large is refused at once."""
    for tile in tiles:
        if not np.isfinite(_degrees(tile.crs, _lattice(tile, 2))).all():
            if tile.shape[0] * tile.shape[1] > MAX_CELLS:
                _routing_factor(Frame(tile.crs, 0, 0, abs(tile.transform[0]), tile.shape), config, tile.path)
            raise InputError(tile.path, "its coordinates lie outside its CRS", "Give it its true CRS.")
    finest = min(tiles, key=_ground_cell_m)
    lon, lat = np.hstack([_degrees(tile.crs, _lattice(tile)) for tile in tiles])
    crs = _working_crs(finest.crs, lon, np.clip(lat, -89.99, 89.99))
    across, skew, west, _, down, north = finest.transform
    if crs == finest.crs and skew == 0 and config.cell_m is None:
        cell_m = max(min(abs(across), abs(down)), max(abs(across), abs(down)) / 2)
    else:
        cell_m, west, north = config.cell_m or float(f"{_ground_cell_m(finest):.3g}"), 0.0, 0.0
    points = [pyproj.Transformer.from_crs(t.crs, crs, always_xy=True).transform(*_lattice(t, 33)) for t in tiles]
    origin = Frame(crs, west, north, cell_m, (0, 0))
    cells = origin.to_cells(np.hstack(points).T)
    (col, row), (right, bottom) = np.floor(cells.min(axis=0) + 0.01), np.ceil(cells.max(axis=0) - 0.01)
    frame = origin.window(int(row), int(col), (int(bottom - row), int(right - col)))
    if min(frame.shape) < 5:
        raise InputError(finest.path, f"the grid is only {frame.shape} cells", "Use a larger DEM, or smaller cells.")
    sources = [
        Source((x.min(), y.min(), x.max(), y.max()), float(f"{math.sqrt(_cell_sides_m(tile).prod()):.3g}"))
        for tile, (x, y) in zip(tiles, points, strict=True)
    ]
    return GridLayout(frame, _routing_factor(frame, config, tiles[0].path), tuple(sources))
