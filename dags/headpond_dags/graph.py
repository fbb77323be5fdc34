"""The whole graph: which stage needs which results, and which slice of the config.

grid ─ drainage ─ long_profile ─ pool:* ─ tables:* ─┬─ catchments ─ inflows ─┬─ basin ─ plan ─┬─ appraisal ─┬─ results
                                                    └─ costs ────────────────┘                └─ analysis ──┘  export:*
"""

from collections.abc import Callable
from typing import Any

from headpond.config.describe import assumptions
from headpond.config.load import ProjectFile
from headpond.config.project import Project
from headpond.config.sites import Node
from headpond.names import file_stems
from headpond.terrain.shapes import DamShape, ImpactLayers, KnownDam, Routing
from headpond_dags import analysis
from headpond_dags.sites import Ground, axes_of, for_costs, merge_sites
from headpond_dags.stage import Graph, Result

STEPS = ("grid", "drainage", "catchments", "tables", "costs", "inflows", "plan", "appraisal", "analysis", "export")
FIRST_MODULES = ["headpond.terrain.drainage", "headpond.terrain.tables", "headpond.export.files"]


class Pipeline:
    """The stages of one project or scenario. `fetch` computes a result on which the graph's shape depends."""

    def __init__(
        self,
        graph: Graph,
        project: Project,
        fetch: Callable[[Result], Any],
        ground: Ground,
        label: str = "",
        until: str = "export",
    ) -> None:
        self.graph, self.project, self.fetch, self.ground, self.label = graph, project, fetch, ground, label
        self.reaches = lambda step: STEPS.index(step) <= STEPS.index(until)
        self.found: dict[str, Any] = {}  # The fields of the Study.
        self.pools: dict[str, Result] = {}
        if project.axes:
            self._route()
        if not self.reaches("catchments"):
            return
        axes = axes_of(self) if project.axes else []
        self.sites = self.found["sites"] = merge_sites(project, axes)
        if axes:
            self._survey(axes)
        if self.sites:
            measured = {name: table.part("rows") for name, table in self.found.get("surveys", {}).items()}
            self.found["curves"] = self.add(
                "costs",
                "costs.site.cost_sites",
                sites=for_costs(self.sites),
                measured=measured,
                costs=project.costs,
                impacts=project.impacts,
            )
        if project.has_plan and self.reaches("inflows"):
            self._plan()
        if project.appraisal.scheme:
            self.found["appraised"] = self.add(
                "appraisal",
                "economics.appraisal.appraise_scheme",
                config=project.appraisal,
                economics=project.economics,
            )

    def add(self, name: str, function: str, /, **arguments: Any) -> Result:
        return self.graph.add(f"{name} [{self.label}]" if self.label else name, function, **arguments)

    def _route(self) -> None:
        terrain = self.project.terrain
        tiles, layout = self.ground.grid(terrain)
        self.grid = self.add(
            "grid",
            "terrain.grid.build_grid",
            writes=True,
            tiles=tiles,
            layout=layout,
            max_void_cells=terrain.max_void_cells,
            allow_mixed=terrain.mixed_tiles == "allow",
            restore_tiles=terrain.restore_valleys and layout.upsamples,
        )
        self.found |= {"layout": layout, "grid_notes": self.grid.part("notes")}
        if self.reaches("drainage"):
            self.drainage = self.add(
                "drainage",
                "terrain.drainage.route_flow",
                writes=True,
                grid=self.grid,
                config=Routing.of(terrain),
            )
            self.rivers = self.add(
                "long_profile",
                "terrain.long_profile.repair_long_profile",
                writes=True,
                grid=self.grid,
                drainage=self.drainage,
                restore_valleys=terrain.restore_valleys,
            )
            self.found["drainage_notes"] = self.drainage.part("notes")

    def _survey(self, axes: list[Any]) -> None:
        project, tables = self.project, {}
        costs, impacts, drawn = project.costs, project.impacts, project.axes
        assert drawn is not None
        shape = DamShape(costs.freeboard_m, costs.crest_width_m, costs.side_slope)
        layers = ImpactLayers(
            impacts.land_cover, impacts.population, impacts.buildings, impacts.roads, impacts.protected
        )
        for axis in axes:
            site = self.sites[axis.name]
            known = KnownDam.of(site)
            pool = self.pools[axis.name] = self.add(
                f"pool:{axis.name}",
                "terrain.survey.survey_site",
                geometry=axis.geometry,
                crs=axis.crs,
                grid=self.grid,
                drainage=self.drainage,
                rivers=self.rivers,
                max_height_m=site.max_height_m,
                extend=drawn.extend,
                max_crest_m=drawn.max_crest_m,
                suggested_height_m=axis.suggested_height_m,
                exists=known is not None and known.height_m is not None,
            )
            tables[axis.name] = self.add(
                f"tables:{axis.name}",
                "terrain.tables.tabulate",
                survey=pool,
                step_m=project.terrain.level_step_m,
                shape=shape,
                layers=layers,
                extra_level_m=site.full_level_m,
                known=known,
            )
        self.found["surveys"] = tables
        self.found["network"] = self.add(
            "catchments",
            "terrain.network.link_catchments",
            drainage=self.drainage,
            tables=tables,
            true_km2={name: site.true_catchment_km2 for name, site in self.sites.items() if site.true_catchment_km2},
            axes_name=drawn.file.name if drawn.file else "axes.suggest",
            gauged=tuple(
                name for name, site in self.sites.items() if site.mean_inflow_m3s or site.inflow_m3s is not None
            ),
            places=project.places,
            places_file=project.places_file,
            clipped_to_basin=project.terrain.clipped_to_basin,
        )

    def _plan(self) -> None:
        project, found, water = self.project, self.found, self.project.hydrology
        assert water is not None
        if water.soil or water.runoff_grid:
            function, spec = ("soil_runoff", water.soil) if water.soil else ("read_runoff", water.runoff_grid)
            found["runoff"] = self.add(
                "runoff", f"hydrology.soil.{function}", config=spec, drainage=self.drainage, network=found["network"]
            )
        located = {
            name: site
            for name, site in self.sites.items()
            if site.declared or site.model_fields_set & set(Node.model_fields)
        }
        nodes = {
            name: Node.model_construct(**{k: getattr(s, k) for k in Node.model_fields if k in s.model_fields_set})
            for name, s in located.items()
        }
        found["inflows"] = self.add(
            "inflows",
            "hydrology.inflows.basin_inflows",
            config=water,
            network=found.get("network"),
            declared=project.nodes | nodes,
            life_years=project.economics.life_years if water.horizon == "life" else 1,
            means_m3s={name: site.mean_inflow_m3s for name, site in self.sites.items() if site.mean_inflow_m3s},
            gridded=found.get("runoff"),
        )
        if not self.reaches("plan"):
            return
        found["assembled"] = self.add(
            "basin",
            "basin.assemble.assemble_basin",
            inflows=found["inflows"],
            curves=found.get("curves", {}),
            sites=self.sites,
            uses=project.uses,
            limits=project.limits,
            economics=project.economics,
            costs=project.costs,
            evaporation_mm=water.evaporation_mm,
            may_be_empty=bool(self.label),
        )
        self.basin = found["assembled"].part("basin")
        self.valuing = {
            "curves": found.get("curves", {}),
            "river": found["inflows"].part("river"),
            "economics": project.economics,
            "owner_share": project.costs.owner_share,
        }
        if self.label:
            return
        plan = found["plan"] = self.add(
            "plan", "basin.search.priorities.plan_basin", basin=self.basin, settings=project.solver
        )
        if self.reaches("appraisal"):
            found["baseline"] = self.add(
                "baseline",
                "basin.search.priorities.plan_without_works",
                basin=self.basin,
                plan=plan,
                settings=project.solver,
            )
            found["appraised"] = self.add(
                "appraisal",
                "economics.appraisal.appraise_plan",
                plan=plan,
                baseline=found["baseline"],
                config=project.appraisal,
                **self.valuing,
            )

    def scenario(self, label: str, project: Project) -> Result:
        """A parallel branch. It shares every stage that its changes do not reach."""
        branch = Pipeline(self.graph, project, self.fetch, self.ground, label)
        name, money = f"scenario:{label}", {"appraisal": project.appraisal}
        if project.appraisal.scheme:
            return self.add(name, "economics.scenarios.scheme_scenario", economics=project.economics, **money)
        return self.add(
            name,
            "economics.scenarios.plan_scenario",
            basin=branch.basin,
            settings=project.solver,
            **money,
            **branch.valuing,
        )

    def export(self, results: Result) -> None:
        layers: Any = {}
        shade = None
        if self.pools:
            schedule = self.found["plan"].part("outcome.schedule") if "plan" in self.found else None
            levels, stems = (
                self.add("levels", "export.levels.mapped_levels", curves=self.found["curves"], schedule=schedule),
                file_stems(self.sites),
            )
            maps = {
                name: self.add(
                    f"map:{name}",
                    "export.rasters.map_pool",
                    publishes=True,
                    survey=pool,
                    levels=levels.item(name),
                    bed_m=self.found["surveys"][name].part("bed_m"),
                    completed=self.found["surveys"][name].part("completed"),
                    stem=stems[name],
                )
                for name, pool in self.pools.items()
            }
            shade = self.add("hillshade", "export.rasters.write_hillshade", publishes=True, grid=self.grid)
            streams = self.add("streams", "export.layers.stream_layer", drainage=self.drainage)
            outlines = self.add(
                "outlines", "export.layers.catchment_outlines", drainage=self.drainage, network=self.found["network"]
            )
            layers = self.add(
                "layers", "export.layers.map_layers", results=results, pools=maps, outlines=outlines, streams=streams
            )
            self.add(
                "export:qgis", "export.qgis.write_project", publishes=True, results=results, layers=layers, pools=maps
            )
        if self.sites:
            self.add(
                "export:geopackage",
                "export.geopackage.write_geopackage",
                publishes=True,
                results=results,
                layers=layers,
            )
        if "plan" in self.found:
            self.add("export:operation", "export.files.write_operation", publishes=True, study=results.part("study"))
        self.add(
            "export:report",
            "export.report.write_report",
            publishes=True,
            results=results,
            layers=layers,
            hillshade=shade,
        )


def build_graph(
    graph: Graph, file: ProjectFile, fetch: Callable[[Result], Any], until: str = "export"
) -> Result | None:
    """Add a project's stages. Returns its summary, unless the run stops before there is anything to report."""
    project = file.project()
    pipeline = Pipeline(graph, project, fetch, Ground(graph), until=until)
    if not pipeline.reaches("catchments"):
        return None
    if pipeline.reaches("analysis"):
        pipeline.found |= analysis.add_studies(pipeline, file)
    about: dict[str, Any] = {
        "name": project.name,
        "caveats": project.caveats,
        "format_notices": file.notices(),
        "economics": project.economics,
        "assumptions": assumptions(project),
    }
    results = graph.add(
        "results",
        "export.results.compile_results",
        wants_plan=project.has_plan,
        freeboard_m=project.costs.freeboard_m,
        **about,
        **pipeline.found,
    )
    graph.add("export:tables", "export.files.write_tables", publishes=True, results=results)
    if pipeline.reaches("export"):
        pipeline.export(results)
    return graph.add("summary", "export.results.plain", value=results.part("summary"))
