"""Reads and validates every input of a project, and computes nothing."""

from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from headpond.config.base import SeriesFile, VectorFile
from headpond.config.hydrology import ClimateGrid
from headpond.config.load import ProjectFile
from headpond.config.project import Project
from headpond.config.uses import LocatedUse
from headpond.errors import InputError
from headpond.names import suggestion
from headpond_dags.keys import Fingerprints
from headpond_dags.sites import Ground, merge_sites
from headpond_dags.stage import Graph

_QUANTITIES = {"_mm": "depth", "_per_mwh": "price", "prices": "price", "_mw": "power", "load": "power"}
_KINDS = {"roads": ("LineString",), "rivers": ("LineString",), "places_file": ("Point",)}


def _files(value: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(value, SeriesFile | VectorFile | ClimateGrid):
        yield key, value
    elif isinstance(value, BaseModel | dict):
        for name, item in dict(value).items():
            yield from _files(item, str(name))


def _check_files(project: Project, seen: set[Any]) -> Iterator[str]:
    for key, spec in (pair for pair in _files(project) if pair not in seen):
        seen.add((key, spec))
        if isinstance(spec, SeriesFile):
            from headpond.inputs.series import read_series

            quantity: Any = next((kind for ending, kind in _QUANTITIES.items() if key.endswith(ending)), "flow")
            series = read_series(spec, quantity)
            if key in ("prices", "load"):
                series.unbroken()
            elif key != "inflow_mw":
                series.calendar_means()
            scale, unit = {
                "flow": (1, "m³/s"),
                "depth": (8766, "mm a year"),
                "price": (1, "per MWh"),
                "power": (1, "MW"),
            }[quantity]
            mean = series.values.mean() * scale
            yield f"{series.name}: {len(series.values):,} steps, {series.gaps:,} gaps, mean {mean:.5g} {unit}"
        elif isinstance(spec, VectorFile):
            from headpond.inputs.vectors import read_layer

            yield f"{spec.file.name}: {len(read_layer(spec, _KINDS.get(key, ('Polygon',))).geometries):,} features"
        else:
            from headpond.inputs.climate import describe_grid

            yield describe_grid(spec)


def _check_ground(project: Project, ground: Ground) -> Iterator[str]:
    axes = []
    if project.axes:
        tiles, layout = ground.grid(project.terrain)
        (rows, cols), cell_m = layout.frame.shape, layout.frame.cell_m
        yield f"DEM: {len(tiles)} tiles, on a grid of {rows:,} × {cols:,} cells of {cell_m:g} m"
        if project.axes.file:
            axes = ground.axes(project.axes)
            yield f"{project.axes.file.name}: {len(axes):,} axes ({', '.join(axis.name for axis in axes[:12])})"
    sites = merge_sites(project, axes)
    for name, site in sites.items():
        if site.table:
            from headpond.inputs.site_table import read_site_table

            rows = read_site_table(site.table, site.bed_m)
            yield f"{site.table.file.name}: {len(rows)} levels of {name}, up to {rows['volume_mcm'].iloc[-1]:.6g} mcm"
    soil = project.hydrology.soil if project.hydrology else None
    for path in filter(
        None, (project.impacts.land_cover, project.impacts.population, soil.land_cover if soil else None)
    ):
        Fingerprints().of(path)  # Opens it.
        yield f"{path.name}: readable"
    if not project.places_file and not (project.axes and project.axes.suggest):
        known = [*sites, *project.places, *project.nodes]
        wanted = [
            (f"uses.{group}.{name}.at", use.at)
            for group, name, use in project.uses.named()
            if isinstance(use, LocatedUse)
        ]
        wanted += [
            (f"the `downstream` of '{name}'", n.downstream)
            for name, n in (project.nodes | sites).items()
            if n.downstream
        ]
        for source, name in wanted:
            if name not in known:
                raise InputError(source, f"no node, place or site is named '{name}'", suggestion(name, known))


def check_inputs(file: ProjectFile) -> list[str]:
    """A line on each input, or an InputError."""
    ground, seen = Ground(Graph()), set[Any]()
    projects = [file.project(), *file.scenarios().values()]
    return list(dict.fromkeys(line for p in projects for line in (*_check_ground(p, ground), *_check_files(p, seen))))
