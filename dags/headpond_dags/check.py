"""Reads and validates every input of a project, and keeps nothing."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from headpond.config.base import TableFile
from headpond.config.links import TransferRule
from headpond.config.load import ProjectFile
from headpond.config.project import Project
from headpond.config.sites import Site
from headpond.config.uses import LocatedUse
from headpond.errors import InputError
from headpond.inputs.grids.raster_sources import require_local
from headpond.inputs.inventory import grid_inputs, layer_inputs, series_inputs
from headpond.inputs.sites import merge_sites
from headpond.names import suggestion
from headpond.notices import Notice
from headpond_dags.engine.deferred import deferred_imports
from headpond_dags.engine.runner import quiet
from headpond_dags.graph import slices
from headpond_dags.graph.files import InputFiles
from headpond_dags.scratch import terrain_stages

with deferred_imports(__name__):
    from headpond.hydrology.river import catchments_km2, cut_catchment, join_river
    from headpond.inputs.coverage import axes_elsewhere, survey_layer
    from headpond.inputs.flow_pairs import read_hydrograph
    from headpond.inputs.grids.climate import preview_depths
    from headpond.inputs.readings import given_flow_notices, grid_reading, series_reading
    from headpond.inputs.rule_tables import dam_rules, read_rules
    from headpond.inputs.site_table import read_site_table
    from headpond.inputs.tailwater import read_tailwater
    from headpond.inputs.vectors.axes import axis_notices
    from headpond.inputs.weather import preview_weather

if TYPE_CHECKING:
    from headpond.inputs.readings import Reading
    from headpond.terrain.dem.frame import Frame


@dataclass
class Findings:
    """A line on each sound input, what is in doubt, and what stops a run."""

    lines: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    errors: dict[str, InputError] = field(default_factory=dict)
    _seen: list[object] = field(default_factory=list)

    @contextmanager
    def noting_faults(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.errors[str(error)] = error

    def is_new(self, *entry: object) -> bool:
        """Scenarios share most of their inputs."""
        self._seen += [entry] if (new := entry not in self._seen) else []
        return new

    def add(self, reading: "Reading") -> None:
        self.lines.append(f"{reading}\n  Its layout: {reading.layout}" if reading.layout else str(reading))
        self.notices += reading.notices

    def require_sound(self) -> None:
        if self.errors:
            first, *others = self.errors.values()
            raise InputError(first.source, first.cause, first.mend + "".join(f"\n  Also: {other}" for other in others))


def _gauges_places(project: Project) -> dict[str, str]:
    """By the key that names each."""
    gauges = project.hydrology.all_gauges if project.hydrology else {}
    return {f"hydrology.{key}.at": gauge.at for key, gauge in gauges.items() if gauge.at}


def _check_node_names(found: Findings, project: Project, sites: dict[str, Site]) -> None:
    if project.places_file or (project.axes and project.axes.suggest):
        return  # Some names are not known yet.
    known, wanted = [*sites, *project.places, *project.nodes], {}
    for group, name, use in project.uses.named():
        if isinstance(use, LocatedUse):
            wanted[f"uses.{group}.{name}.at"] = use.at
        if (returns := getattr(use, "returns", None)) and returns.at:
            wanted[f"uses.{group}.{name}.returns.at"] = returns.at
    for name, link in project.links.items():
        wanted |= {f"links.{name}.from": link.source, f"links.{name}.to": link.to}
    for name, node in (project.nodes | sites).items():
        if node.downstream:
            wanted[f"the `downstream` of '{name}'"] = node.downstream
    wanted |= _gauges_places(project)
    for source, name in wanted.items():
        with found.noting_faults():
            if name not in known:
                raise InputError(source, f"no node, place or site is named '{name}'", suggestion(name, known))


def _check_dem(found: Findings, project: Project, files: InputFiles) -> "Frame | None":
    with found.noting_faults():
        if project.axes:
            tiles, layout = files.tiles(project.terrain)
            (rows, cols), cell_m = layout.frame.shape, layout.frame.cell_m
            found.lines.append(f"DEM: {len(tiles)} tiles, on a grid of {rows:,} × {cols:,} cells of {cell_m:g} m")
            return layout.frame
    return None


def _check_sites(found: Findings, project: Project, files: InputFiles, frame: "Frame | None") -> None:
    sites = project.sites
    with found.noting_faults():
        axes = []
        if project.axes and project.axes.file:
            axes, name = files.axes(project.axes, project.waterways), project.axes.file.name
            found.lines.append(f"{name}: {len(axes):,} axes ({', '.join(axis.name for axis in axes[:12])})")
            found.notices += axis_notices(axes, name, project)
            found.notices += axes_elsewhere(axes, frame.bounds, frame.crs) if frame else []
        sites = merge_sites(project, axes)
        _check_node_names(found, project, sites)
    for name, site in sites.items():
        with found.noting_faults():
            if site.rule and found.is_new(name, site.rule):
                dam_rules({name: site})
        with found.noting_faults():
            if isinstance(site.tailwater, TableFile) and found.is_new(site.tailwater):
                _, levels_m = read_tailwater(name, site.tailwater)
                found.lines.append(f"{site.tailwater.file.name}: tailwater from {levels_m[0]:g} to {levels_m[-1]:g} m")
        with found.noting_faults():
            if site.design_hydrograph and found.is_new(name, site.design_hydrograph):
                step_s, m3s = read_hydrograph(name, site.design_hydrograph)
                size = f"a peak of {m3s.max():.6g} m³/s and {m3s.sum() * step_s / 1e6:.3g} mcm"
                found.lines.append(f"The design hydrograph of {name}: {size}")
        with found.noting_faults():
            if site.table and found.is_new(name, site.table, site.bed_m, site.existing):
                table, notices = read_site_table(site.table, site.bed_m, site.existing)
                found.notices += [notice.at(name) for notice in notices]
                most_mcm = table["volume_mcm"].max()
                found.lines.append(f"{site.table.file.name}: {len(table)} levels of {name}, up to {most_mcm:.6g} mcm")


def _check_links(found: Findings, project: Project, files: InputFiles) -> None:
    for name, link in project.links.items():
        with found.noting_faults():
            if link.rule and found.is_new(name, link.rule):
                read_rules({name: link.rule}, "link_id", TransferRule)
    with found.noting_faults():
        if project.links and (drawn := files.link_lines(project)) and found.is_new(list(drawn)):
            found.lines.append(f"Transfers with a drawn line: {', '.join(drawn)}")


def _check_points(found: Findings, project: Project, files: InputFiles) -> dict[str, float]:
    """Returns the catchments that it could find. Files that cannot be read have been noted already."""
    gauged = _gauges_places(project)
    with found.noting_faults():
        axes = files.axes(project.axes, project.waterways) if project.axes and project.axes.file else []
        means_m3s = slices.mean_inflows_m3s(merge_sites(project, axes)) if axes else {}
        wanted = [axis for axis in axes if axis.is_point or axis.name in gauged.values() or axis.name in means_m3s]
        is_new = found.is_new(project.terrain, project.axes, project.places, project.places_file, gauged, means_m3s)
        if is_new and (wanted or project.places or project.places_file):
            scratch = tempfile.TemporaryDirectory(prefix="headpond-", ignore_cleanup_errors=True)
            with terrain_stages(project, scratch, quiet) as (ground, runner):
                preview = runner.fetch(ground.preview(axes, [axis.name for axis in wanted]))
            found.lines += preview.lines
            found.notices += preview.notices
            for name in (name for name in means_m3s if name in preview.km2):
                found.notices += given_flow_notices(name, means_m3s[name], preview.km2[name])
            for key, place in gauged.items():
                if place in preview.cut:
                    raise cut_catchment(place, key)
            return preview.km2
    return {}


def _check_series(found: Findings, project: Project, catchment_km2: dict[str, float]) -> None:
    entries = [entry for entry in series_inputs(project) if found.is_new(entry)]
    if entries and not project.axes:
        with suppress(InputError):
            catchment_km2 = catchments_km2(join_river(None, slices.declared_nodes(project, merge_sites(project, []))))
    for entry in entries:
        with found.noting_faults():
            found.add(series_reading(entry, catchment_km2))


def _check_maps(found: Findings, project: Project, frame: "Frame | None") -> None:
    for layer in layer_inputs(project):
        with found.noting_faults():
            if found.is_new(layer, frame):
                require_local(layer.path, project.terrain.allow_network)
                line, notices = survey_layer(layer, (frame.bounds, frame.crs) if frame else None)
                found.lines.append(line)
                found.notices += notices
    for grid in grid_inputs(project):
        with found.noting_faults():
            if frame and found.is_new(grid, frame):
                require_local(grid.spec.file, project.terrain.allow_network)
                found.add(grid_reading(grid, preview_depths(grid.spec, grid.role, frame.lattice(), frame.crs)))


def _check_weather(found: Findings, project: Project, frame: "Frame | None") -> None:
    weather = project.hydrology.weather if project.hydrology else None
    with found.noting_faults():
        if weather and (frame or not project.axes) and found.is_new(weather.as_measured(), frame):
            for reading in preview_weather(weather, *((frame.lattice(), frame.crs) if frame else ())):
                found.add(reading)


def check_inputs(file: ProjectFile, with_points: bool = False) -> Findings:
    """To find the rivers of the project's points it must route the flow, which a run is about to do anyway."""
    files, found = InputFiles(), Findings()
    for project in (file.project(), *file.scenarios().values()):
        frame = _check_dem(found, project, files)
        _check_sites(found, project, files, frame)
        _check_links(found, project, files)
        _check_series(found, project, _check_points(found, project, files) if frame and with_points else {})
        _check_maps(found, project, frame)
        _check_weather(found, project, frame)
    found.lines = list(dict.fromkeys(found.lines))
    return found
