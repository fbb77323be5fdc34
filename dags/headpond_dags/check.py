"""Reads and validates every input of a project, and computes nothing."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pydantic import BaseModel

from headpond.config.base import SeriesFile, VectorFile
from headpond.config.hydrology import ClimateGrid
from headpond.config.load import ProjectFile
from headpond.config.project import Project
from headpond.config.sites import Site
from headpond.config.uses import LocatedUse
from headpond.errors import InputError
from headpond.inputs.fingerprints import input_hash
from headpond.inputs.sites import merge_sites
from headpond.names import suggestion
from headpond_dags.engine.deferred import deferred_imports
from headpond_dags.graph.files import InputFiles

with deferred_imports(__name__):
    from headpond.inputs.climate import describe_grid
    from headpond.inputs.series import read_series
    from headpond.inputs.site_table import read_site_table
    from headpond.inputs.vectors import read_layer

if TYPE_CHECKING:
    from headpond.inputs.series import Quantity

DataFile = SeriesFile | VectorFile | ClimateGrid
# By the ending of the key that names the series. Any other is a flow.
_QUANTITIES: dict[str, "Quantity"] = {
    "_mm": "depth",
    "_per_mwh": "price",
    "prices": "price",
    "_mw": "power",
    "load": "power",
}
_SHOWN_AS = {"flow": (1, "m³/s"), "depth": (365.25 * 24, "mm a year"), "price": (1, "per MWh"), "power": (1, "MW")}
_GEOMETRIES = {"roads": ("LineString",), "rivers": ("LineString",), "places_file": ("Point",)}


def _data_files(value: object, key: str = "") -> Iterator[tuple[str, DataFile]]:
    if isinstance(value, DataFile):
        yield key, value
    elif isinstance(value, BaseModel | dict):
        for name, item in dict(value).items():
            yield from _data_files(item, str(name))


def _check_series(key: str, spec: SeriesFile) -> str:
    quantity = next((kind for ending, kind in _QUANTITIES.items() if key.endswith(ending)), None) or "flow"
    series = read_series(spec, quantity)
    if key in ("prices", "load"):
        series.unbroken()
    elif key != "inflow_mw":
        series.calendar_means()
    scale, unit = _SHOWN_AS[quantity]
    mean = series.values.mean() * scale
    return f"{series.name}: {len(series.values):,} steps, {series.gaps:,} gaps, mean {mean:.5g} {unit}"


def _check_data_file(key: str, spec: DataFile) -> str:
    if isinstance(spec, SeriesFile):
        return _check_series(key, spec)
    if isinstance(spec, VectorFile):
        return f"{spec.file.name}: {len(read_layer(spec, _GEOMETRIES.get(key, ('Polygon',))).geometries):,} features"
    return describe_grid(spec)


def _check_node_names(project: Project, sites: dict[str, Site]) -> None:
    if project.places_file or (project.axes and project.axes.suggest):
        return  # Some names are not known yet.
    known, wanted = [*sites, *project.places, *project.nodes], {}
    for group, name, use in project.uses.named():
        if isinstance(use, LocatedUse):
            wanted[f"uses.{group}.{name}.at"] = use.at
    for name, node in (project.nodes | sites).items():
        if node.downstream:
            wanted[f"the `downstream` of '{name}'"] = node.downstream
    for source, name in wanted.items():
        if name not in known:
            raise InputError(source, f"no node, place or site is named '{name}'", suggestion(name, known))


def _check_terrain_and_sites(project: Project, files: InputFiles) -> Iterator[str]:
    axes = []
    if project.axes:
        tiles, layout = files.tiles(project.terrain)
        (rows, cols), cell_m = layout.frame.shape, layout.frame.cell_m
        yield f"DEM: {len(tiles)} tiles, on a grid of {rows:,} × {cols:,} cells of {cell_m:g} m"
        if project.axes.file:
            axes = files.axes(project.axes)
            yield f"{project.axes.file.name}: {len(axes):,} axes ({', '.join(axis.name for axis in axes[:12])})"
    sites = merge_sites(project, axes)
    for name, site in sites.items():
        if site.table:
            table = read_site_table(site.table, site.bed_m)
            yield f"{site.table.file.name}: {len(table)} levels of {name}, up to {table['volume_mcm'].max():.6g} mcm"
    soil = project.hydrology.soil if project.hydrology else None
    for path in (project.impacts.land_cover, project.impacts.population, soil.land_cover if soil else None):
        if path:
            input_hash(path)  # Opens it.
            yield f"{path.name}: readable"
    _check_node_names(project, sites)


def check_inputs(file: ProjectFile) -> list[str]:
    """A line on each input, or an InputError."""
    files, checked, lines = InputFiles(), set(), list[str]()
    for project in (file.project(), *file.scenarios().values()):
        lines += _check_terrain_and_sites(project, files)
        for key, spec in _data_files(project):
            if (key, spec) not in checked:
                checked.add((key, spec))
                lines.append(_check_data_file(key, spec))
    return list(dict.fromkeys(lines))
