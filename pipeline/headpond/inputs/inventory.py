"""The data files that a project names, and what each is for."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from headpond.config.base import SeriesFile, VectorFile
from headpond.config.hydrology import ClimateGrid, Gauge
from headpond.config.project import Project
from headpond.config.sites import Node
from headpond.config.weather import WeatherFile

Quantity = Literal["flow", "depth", "price", "power", "precipitation", "temperature"]
Role = Literal["runoff", "rain", "evaporation"]

# By the ending of the key that names the series. Any other is a flow.
_QUANTITIES: dict[str, Quantity] = {
    "_mm": "depth",
    "_per_mwh": "price",
    "prices": "price",
    "_mw": "power",
    "load": "power",
}
_ROLES: dict[str, Role] = {"runoff_grid": "runoff", "rainfall": "rain", "evapotranspiration": "evaporation"}
# By the last part of the key that names the layer. Any other has polygons.
_GEOMETRIES = {
    "roads": ("LineString",),
    "rivers": ("LineString",),
    "waterways": ("LineString",),
    "link_lines": ("LineString",),
    "places_file": ("Point",),
    "power_lines": ("LineString", "Point"),
}


@dataclass(frozen=True)
class SeriesInput:
    key: str
    spec: SeriesFile
    quantity: Quantity
    catchment_km2: float | None  # Whose runoff it is, if the project says.

    @property
    def is_signed(self) -> bool:
        """A reach may lose water."""
        return self.key.endswith(".inflow_m3s")


@dataclass(frozen=True)
class GridInput:
    key: str
    spec: ClimateGrid
    role: Role


@dataclass(frozen=True)
class LayerInput:
    """A raster or a vector layer that should lie over the DEM."""

    key: str
    source: VectorFile | Path
    kinds: tuple[str, ...] = ("Point", "Polygon")

    @property
    def path(self) -> Path:
        return self.source if isinstance(self.source, Path) else self.source.file


def last_part(key: str) -> str:
    """`roads`, of `costs.roads`."""
    return key.rpartition(".")[2]


def _file_specs(value: object, key: str = "", section: object = None) -> Iterator[tuple[str, object, object]]:
    """Each file in a project, however deep it lies: its dotted key, its spec, and the section that holds it."""
    if isinstance(value, SeriesFile | VectorFile | ClimateGrid):
        yield key, value, section
    elif isinstance(value, BaseModel | dict):
        for name, item in dict(value).items():
            item_key = f"{key}.{name}" if key else str(name)
            yield from _file_specs(item, item_key, value)


def _quantity(key: str) -> Quantity:
    for ending, quantity in _QUANTITIES.items():
        if key.endswith(ending):
            return quantity
    return "flow"


def _catchment_km2(spec: SeriesFile, section: object) -> float | None:
    if isinstance(spec, Gauge):
        return spec.catchment_km2
    if isinstance(section, Node) and section.local_km2:
        return section.local_km2
    return None


def series_inputs(*projects: Project) -> list[SeriesInput]:
    """The series of all the projects. One that several of them share is listed once."""
    found = []
    for project in projects:
        for key, spec, section in _file_specs(project):
            if not isinstance(spec, SeriesFile) or isinstance(spec, WeatherFile):  # That may be a grid.
                continue
            series = SeriesInput(key, spec, _quantity(key), _catchment_km2(spec, section))
            if series not in found:
                found.append(series)
    return found


def grid_inputs(project: Project) -> list[GridInput]:
    grids = []
    for key, spec, _ in _file_specs(project):
        if isinstance(spec, ClimateGrid):
            grids.append(GridInput(key, spec, _ROLES[last_part(key)]))
    return grids


def layer_inputs(project: Project) -> list[LayerInput]:
    soil = project.hydrology.soil if project.hydrology else None
    # These keys hold a plain path, so they are not among the specs.
    paths = {
        "impacts.land_cover": project.impacts.land_cover,
        "impacts.population": project.impacts.population,
        "hydrology.soil.land_cover": soil.land_cover if soil else None,
    }
    layers = [LayerInput(key, path) for key, path in paths.items() if path]
    for key, spec, _ in _file_specs(project):
        if isinstance(spec, VectorFile):
            kinds = _GEOMETRIES.get(last_part(key), ("Polygon",))
            layers.append(LayerInput(key, spec, kinds))
    return layers
