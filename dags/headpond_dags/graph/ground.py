"""The stages that need only the DEM: its grid and rivers, the points on them, and the search for sites."""

import math
from typing import TYPE_CHECKING

from headpond.config.project import Project
from headpond.config.terrain import Suggest
from headpond.inputs.sites import merge_sites
from headpond.studies.power_terms import PowerTerms
from headpond.terrain.settings import Routing, screening_factor
from headpond_dags.engine.deferred import deferred_imports
from headpond_dags.engine.pending import OUTPUT_FOLDER, OWN_FOLDER
from headpond_dags.engine.stage import Graph
from headpond_dags.graph import slices
from headpond_dags.graph.files import InputFiles

with deferred_imports(__name__):
    from headpond.costs.storage_sites import shortlist_dams, suggest_dams
    from headpond.export.gis.suggestions import write_suggestions
    from headpond.studies.power_sites import suggest_power
    from headpond.terrain.dem.grid import build_grid, coarser_grid
    from headpond.terrain.drainage.long_profile import repair_long_profile
    from headpond.terrain.drainage.rerouting import reroute
    from headpond.terrain.drainage.routing import route_flow
    from headpond.terrain.siting.places import locate_places
    from headpond.terrain.siting.preview import preview_rivers

if TYPE_CHECKING:
    from headpond.costs.storage_sites import Land
    from headpond.export.gis.suggestions import SuggestedAxis
    from headpond.inputs.vectors.axes import Axis
    from headpond.terrain.dem.grid import Grid
    from headpond.terrain.drainage.long_profile import LongProfile
    from headpond.terrain.drainage.points import Located
    from headpond.terrain.drainage.rerouting import Reroutings
    from headpond.terrain.drainage.routing import Drainage
    from headpond.terrain.siting.preview import Preview


class Ground:
    """Of one project or scenario. It has only the `grid`, unless it is `routed`."""

    def __init__(self, graph: Graph, files: InputFiles, project: Project, routed: bool = True) -> None:
        self.add = add = graph.add
        self.project = project
        terrain = project.terrain
        self._routing = Routing.of(terrain)
        tiles, self.layout = files.tiles(terrain)
        mixed = terrain.mixed_tiles == "allow"
        restored = terrain.restore_valleys and self.layout.upsamples
        self.grid = add("grid", build_grid, tiles, self.layout, terrain.max_void_cells, mixed, restored, OWN_FOLDER)
        if routed:
            self.drainage, self.rivers = self._routed("", self.grid, self._routing)

    def _routed(self, prefix: str, grid: "Grid", routing: Routing) -> tuple["Drainage", "LongProfile"]:
        drainage = self.add(f"{prefix}drainage", route_flow, grid, routing, OWN_FOLDER)
        restored = self.project.terrain.restore_valleys
        return drainage, self.add(f"{prefix}long_profile", repair_long_profile, grid, drainage, restored, OWN_FOLDER)

    @property
    def land(self) -> "Land":
        return self.grid, self.drainage, self.rivers

    def reroutings(self) -> "Reroutings":
        return self.add("reroutings", reroute, self.grid, self.drainage, self._routing, OWN_FOLDER)

    def places(self) -> dict[str, "Located"]:
        if not (self.project.places or self.project.places_file):
            return {}
        return self.add("places", locate_places, self.drainage, self.project.places, self.project.places_file)

    def preview(self, axes: list["Axis"], names: list[str], with_outline: bool = False) -> "Preview":
        """Of the named axes, those whose area or flow is given, and all the places."""
        sites = merge_sites(self.project, axes) if axes else {}
        true_km2, gauged = slices.true_areas_km2(sites), slices.gauged(sites)
        wanted_names = {*names, *true_km2, *gauged}
        wanted = [axis for axis in axes if axis.name in wanted_names]
        given = true_km2, gauged, self.project.terrain.clipped_to_basin, with_outline
        return self.add("preview", preview_rivers, self.grid, self.drainage, wanted, self.places(), *given)

    def is_screened_apart(self, search: Suggest) -> bool:
        """Whether the sites are sought on wider cells than those of the drainage, and so beside it."""
        return self._screening_factor(search) > self.layout.routing_factor

    def _screening_factor(self, search: Suggest) -> int:
        return screening_factor(search, self.layout.frame.cell_m, math.prod(self.layout.frame.shape))

    def _screened(self, search: Suggest) -> tuple["Land", "Reroutings"]:
        """The land on which sites are sought. A fine DEM's cells are merged to suit the dams."""
        if not self.is_screened_apart(search):
            return self.land, self.reroutings()
        factor = self._screening_factor(search)
        routing = self._routing.on_wider_cells(factor / self.layout.routing_factor)
        grid = self.add("screening:grid", coarser_grid, self.grid, factor, OWN_FOLDER)
        drainage, rivers = self._routed("screening:", grid, routing)
        return (grid, drainage, rivers), self.add("screening:reroutings", reroute, grid, drainage, routing, OWN_FOLDER)

    def suggestions(self, search: Suggest, is_output: bool = True) -> list["SuggestedAxis"]:
        project, add = self.project, self.add
        terms = search, project.costs, slices.gauges(project), project.terrain.clipped_to_basin
        reroutings = self.reroutings()
        lines = add("suggest:shortlist", shortlist_dams, *self._screened(search), terms, self.is_screened_apart(search))
        found = add("suggest:dams", suggest_dams, lines, self.land, reroutings, terms)
        if search.needs_flows:
            found = add("suggest:power", suggest_power, found, *self.land, reroutings, PowerTerms.of(project, search))
        return add("suggest", write_suggestions, found, self.grid.frame.crs, OUTPUT_FOLDER if is_output else OWN_FOLDER)
