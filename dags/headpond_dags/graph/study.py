"""The whole graph, from top to bottom: which stage needs which results, and which slice of the project.

An argument that comes from `add` stands for that stage's result. The first stages are in ground.py, and
docs/architecture.md has a picture of the graph.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from headpond.config.load import ProjectFile
from headpond.config.project import Project
from headpond.config.stress import kept_scenarios
from headpond.config.studies import Front
from headpond.config.terrain import Axes
from headpond.economics.terms import Terms
from headpond.export.study import Study
from headpond.inputs.inventory import layer_inputs, series_inputs
from headpond.inputs.sites import merge_sites
from headpond.names import file_stems
from headpond.terrain.settings import DamShape, ImpactLayers, KnownDam
from headpond_dags.engine.deferred import deferred_imports
from headpond_dags.engine.pending import OUTPUT_FOLDER, OWN_FOLDER
from headpond_dags.engine.stage import Graph
from headpond_dags.graph import slices
from headpond_dags.graph.files import InputFiles
from headpond_dags.graph.ground import Ground

with deferred_imports(__name__):
    from headpond.basin.assemble import assemble_basin
    from headpond.basin.ideal.search.priorities import plan_operation, plan_without_works, search_ideal, with_bound
    from headpond.basin.links import given_links
    from headpond.basin.problem import storages_of
    from headpond.basin.sizes import check_sites
    from headpond.basin.sizing.conditions import conditions_of
    from headpond.basin.sizing.operated import operate_baseline, operate_plan
    from headpond.costs.flood_costs import flood_costs
    from headpond.costs.site import cost_sites
    from headpond.economics.appraisal import appraise_plan, appraise_scheme
    from headpond.economics.dam_rents import dam_rents
    from headpond.economics.financing import finance_plan, finance_scenario
    from headpond.economics.hydrothermal import study_system
    from headpond.economics.rents import given_plant_rents
    from headpond.economics.scenarios import plan_scenario, scheme_scenario
    from headpond.economics.stress import flow_losses, kept_scenario, planned_works
    from headpond.economics.two_season import two_season_capacity
    from headpond.export.gis.geopackage import write_geopackage
    from headpond.export.gis.layers import catchment_outlines, map_layers, stream_layer
    from headpond.export.gis.qgis import write_project
    from headpond.export.gis.rasters import map_pool, write_hillshade
    from headpond.export.report.charts import basin_charts, sheet_charts
    from headpond.export.report.page import write_report
    from headpond.export.sizes import mapped_levels
    from headpond.export.tables.daily_flows import write_flows
    from headpond.export.tables.files import write_tables
    from headpond.export.tables.operation import write_operation
    from headpond.export.tables.results import compile_results, summary_of
    from headpond.export.tables.workbook import write_workbook
    from headpond.hydrology.floods.design import design_floods
    from headpond.hydrology.floods.highest_flows import highest_flows
    from headpond.hydrology.gauges.fitting import fit_gauges
    from headpond.hydrology.inflows import basin_inflows
    from headpond.hydrology.natural.combine import natural_flows
    from headpond.hydrology.runoff.soil import read_runoff, soil_runoff
    from headpond.hydrology.runoff.zones import weather_zones
    from headpond.inputs.coverage import layers_elsewhere
    from headpond.inputs.readings import series_readings
    from headpond.inputs.vectors.axes import axis_notices
    from headpond.studies.fronts import between, corner, gather_front, plan_point
    from headpond.studies.operated_fronts import operated_between, operated_corner, operated_plan_point
    from headpond.studies.operated_worth import operated_alone, operated_without
    from headpond.studies.reliability import simulate, unseen_reliability
    from headpond.studies.sequencing import sequence_works
    from headpond.studies.site_flows import site_flows, storage_yield
    from headpond.studies.worth import best_unbuilt, loss_without, worth_alone
    from headpond.terrain.drainage.routing import route_flow
    from headpond.terrain.pools.survey import survey_site
    from headpond.terrain.pools.tables import tabulate
    from headpond.terrain.siting.access import measure_access
    from headpond.terrain.siting.courses import lay_courses
    from headpond.terrain.siting.network import link_catchments
    from headpond.terrain.siting.places import places_xy
    from headpond.terrain.siting.waterways import lay_waterways

if TYPE_CHECKING:
    from headpond.basin.links import GivenLinks
    from headpond.costs.site import SiteCurves
    from headpond.economics.scenarios import ScenarioResult
    from headpond.economics.stress import Planned
    from headpond.export.tables.results import Results
    from headpond.hydrology.floods.design import DesignFlood
    from headpond.hydrology.natural.combine import NaturalFlows
    from headpond.inputs.vectors.axes import Axis
    from headpond.studies.fronts import FoundFront
    from headpond.terrain.pools.survey import Survey

STEPS = ("grid", "drainage", "catchments", "tables", "costs", "inflows", "plan", "appraisal", "analysis", "export")
FIRST_STAGES = (route_flow, tabulate, write_tables)  # Worth loading while a first run still reads its inputs.
R = TypeVar("R")


class Fetch(Protocol):
    def __call__(self, result: R, /) -> R:
        """Computes a result at once, because the graph's shape depends on it."""


class Branch:
    """The stages of the project, or of one scenario. Their results gather in `study`."""

    def __init__(
        self, graph: Graph, files: InputFiles, fetch: Fetch, project: Project, until: str = "export", label: str = ""
    ) -> None:
        self.graph, self.files, self.fetch, self.project, self.label = graph, files, fetch, project, label
        self.own = own = graph.labelled(label) if label else graph
        self.add, self.add_small, self.steps = own.add, own.add_small, STEPS[: STEPS.index(until) + 1]
        self.study, self.pools = Study.of(project), dict[str, "Survey"]()

    def up_to_basin(self, curves: "dict[str, SiteCurves] | None" = None) -> None:
        """With `curves`, the works are not estimated again."""
        project, study = self.project, self.study
        if project.axes:
            self.terrain()
        if "catchments" not in self.steps:
            return
        if project.axes:
            self.surveys(project.axes)
        else:
            study.sites = merge_sites(project, [])
        if curves is not None:
            study.curves = curves
        elif study.sites:
            self.costs()
        if project.has_plan and "inflows" in self.steps:
            self.water()

    def terrain(self) -> None:
        study = self.study
        self.ground = ground = Ground(self.own, self.files, self.project, routed="drainage" in self.steps)
        study.layout = ground.layout
        if "drainage" in self.steps:
            study.grid_notices, study.drainage_notices = ground.grid.notices, ground.drainage.notices

    def surveys(self, drawn: Axes) -> None:
        project, study, step_m = self.project, self.study, self.project.terrain.level_step_m
        shape, layers = DamShape.of(project.costs), ImpactLayers.of(project.impacts)
        ground = self.ground
        if drawn.suggest:
            axes: Sequence[Axis] = self.fetch(ground.suggestions(drawn.suggest, is_output=not self.label))
        else:
            axes = self.files.axes(drawn, project.waterways)
        self.drawn = {axis.name: axis.waterway for axis in axes if axis.waterway is not None}
        self.editable = slices.editable_layers(project, axes)
        study.sites = merge_sites(project, axes)
        study.attributes = {axis.name: axis.attributes for axis in axes if axis.attributes}
        study.axis_notices = axis_notices(axes, drawn.file.name, project) if drawn.file else []
        places = ground.places()
        has_places = project.places or project.places_file
        marked = self.add("places:xy", places_xy, places, ground.drainage) if has_places else {}
        for axis in axes:
            name, site, known = axis.name, study.sites[axis.name], KnownDam.of(study.sites[axis.name])
            self.pools[name] = self.add_small(
                f"pool:{name}",
                survey_site,
                axis.geometry,
                axis.crs,
                *ground.land,
                max_height_m=site.max_height_m,
                extend=drawn.extend,
                max_crest_m=drawn.max_crest_m,
                suggested_height_m=axis.suggested_height_m,
                exists=known is not None and known.height_m is not None,
                may_be_weir=site.may_be_weir,
                stated_km2=site.true_catchment_km2 if axis.is_point else None,
                engine=project.terrain.engine,
            )
            study.surveys[name] = self.add_small(
                f"tables:{name}", tabulate, self.pools[name], step_m, shape, layers, site.full_level_m, known, marked
            )
        study.network = self.add(
            "catchments",
            link_catchments,
            ground.drainage,
            study.surveys,
            true_km2=slices.true_areas_km2(study.sites),
            axes_name=drawn.file.name if drawn.file else "axes.suggest",
            gauged=slices.gauged(study.sites),
            places=places,
            clipped_to_basin=project.terrain.clipped_to_basin,
            engine=project.terrain.engine,
            folder=OWN_FOLDER,
            reroutings=ground.reroutings(),
        )

    @cached_property
    def natural(self) -> "NaturalFlows":
        project, study, add, water = self.project, self.study, self.add, self.project.hydrology
        assert water is not None
        network, nodes, zones, fits = study.network, slices.declared_nodes(project, study.sites), None, None
        if water.soil and network is not None:
            study.runoff = add("runoff", soil_runoff, water.soil, self.ground.drainage, network)
        if water.runoff_grid and network is not None:
            study.runoff = add("runoff", read_runoff, water.runoff_grid, self.ground.drainage, network)
        if water.weather:
            grid, drainage = (self.ground.grid, self.ground.drainage) if project.axes else (None, None)
            zones = add("weather", weather_zones, water.weather.as_measured(), nodes, network, grid, drainage)
            study.weather_readings = zones.readings
            fits = add("calibration", fit_gauges, water.all_gauges, zones, nodes, network) if water.all_gauges else None
        return add("natural_flows", natural_flows, slices.sources(water), network, nodes, study.runoff, zones, fits)

    def floods(self) -> "dict[str, DesignFlood]":
        project, study, water = self.project, self.study, self.project.hydrology
        if not (choices := slices.flood_choices(study.sites)):
            return {}
        known = choices, study.network, slices.declared_nodes(project, study.sites), project.costs.spillway_flood
        if water is None:
            return self.add("design_floods", design_floods, *known)
        means_m3s = slices.mean_inflows_m3s(study.sites)
        highest = self.add("highest_flows", highest_flows, slices.wettest(water), self.natural, means_m3s)
        return self.add("design_floods", design_floods, *known, slices.gauges(project), water.floods, highest)

    def costs(self) -> None:
        project, study, add, costs = self.project, self.study, self.add, self.project.costs
        sites, floods, diversions, access = study.sites, self.floods(), {}, {}
        if study.network is not None and (powerhouses := slices.powerhouses(sites)):
            land = self.ground.land
            diversions = add("waterways", lay_waterways, powerhouses, self.drawn, study.surveys, study.network, *land)
        if study.layout and ((roads := costs.road_layer(project.impacts.roads)) or costs.power_lines):
            access = add(
                "access", measure_access, study.surveys, diversions, roads, costs.power_lines, study.layout.frame.crs
            )
        found = study.surveys, floods, diversions, access
        study.curves = add("costs", cost_sites, slices.for_costs(sites), *found, costs, project.impacts)

    def links(self) -> "GivenLinks | None":
        project, study = self.project, self.study
        if not project.links:
            return None
        ends = {name: (link.source, link.to) for name, link in project.links.items()}
        grid = self.ground.grid if project.axes else None
        study.courses = self.add("courses", lay_courses, ends, self.files.link_lines(project), study.network, grid)
        return self.add("links", given_links, project.links, study.courses)

    def water(self) -> None:
        project, study, add, water, sites = self.project, self.study, self.add, self.project.hydrology, self.study.sites
        assert water is not None
        study.natural, means_m3s = self.natural, slices.mean_inflows_m3s(sites)
        years = project.economics.life_years if water.horizon == "life" else 1
        harmed = slices.harmed_by_floods(project, sites) if water.floods else ()
        self.inflows = add("inflows", basin_inflows, water, self.natural, years, means_m3s, study.network, harmed)
        study.inflows = self.inflows
        if "plan" in self.steps:
            study.sizes = add("sizes", check_sites, sites, study.curves, self.inflows.river, bool(self.label))
            study.assembled = add(
                "basin",
                assemble_basin,
                self.inflows,
                study.curves,
                sites,
                study.sizes.ranges,
                project.uses,
                project.limits,
                project.economics,
                project.costs,
                water.evaporation_mm,
                water.dry_years.size_works,
                self.links(),
            )
            self.basin, self.sizing = study.assembled.basin, water.dry_years.size_works
            terms = project.economics, project.appraisal.sediment_m3_km2, project.solver
            self.conditions = add("conditions", conditions_of, self.inflows, water.dry_years, *terms)

    def sense_of_inputs(self, variants: list[Project]) -> None:
        study, layers = self.study, layer_inputs(self.project)
        if study.layout and layers:
            frame = study.layout.frame
            study.layer_notices = self.add("coverage", layers_elsewhere, layers, frame.bounds, frame.crs)
        if "inflows" in self.steps and (series := series_inputs(self.project, *variants)):
            catchment_km2 = None if study.inflows is None else study.inflows.catchment_km2
            study.series = self.add("series", series_readings, series, catchment_km2)

    def plan_and_appraisal(self) -> None:
        project, study, add = self.project, self.study, self.add
        if project.appraisal.scheme:
            study.appraised = add("appraisal", appraise_scheme, project.appraisal, project.economics)
        if not (project.has_plan and "plan" in self.steps):
            return
        basin, conditions, solver = self.basin, self.conditions, project.solver
        ideal = add("plan", search_ideal, basin, solver, self.sizing)
        self.plan = study.plan = study.foreseen = plan = ideal.plan
        if self.sizing:  # Only the results wait for the proof.
            study.plan = add("bound", with_bound, ideal, solver)
        self.figures = plan.figures
        study.flows = add("site_flows", site_flows, basin, conditions)
        study.storage_yield = add("storage_yield", storage_yield, basin, study.flows)
        if self.sizing or "appraisal" in self.steps:
            study.operated = operated = add("operated", operate_plan, basin, plan, conditions)
        if self.sizing:
            self.figures = operated.figures
            study.unseen = add("unseen", unseen_reliability, basin, operated, conditions)
            study.foreseen = add("foreseen", plan_operation, plan, self.figures, solver)
        if "appraisal" in self.steps:
            study.baseline = baseline = add("baseline", plan_without_works, plan.outcome.basin, plan, solver)
            study.operated_before = add("operated_baseline", operate_baseline, basin, baseline, operated, conditions)
            before = study.operated_before.figures if self.sizing else baseline.figures
            known = study.curves, self.inflows, Terms.of(project)
            study.appraised = add("appraisal", appraise_plan, self.figures, before, *known)

    def for_the_lender(self) -> None:
        project, study, add = self.project, self.study, self.add
        if study.plan is not None and slices.flood_choices(study.sites):
            known = slices.for_costs(study.sites), study.surveys, study.curves, project.costs
            study.flood_costs = add(
                "flood_costs", flood_costs, add("storages", storages_of, self.figures.works), *known
            )
        if study.appraised is not None and project.finance:
            terms = project.finance, project.economics
            study.financed = add("finance", finance_plan, study.appraised, study.operated, *terms)

    def scenario(self, label: str, project: Project) -> "ScenarioResult":
        """A parallel branch. It shares every stage that its changes do not reach."""
        if project.appraisal.scheme:
            return self.add(f"scenario:{label}", scheme_scenario, project.appraisal, project.economics)
        other = Branch(self.graph, self.files, self.fetch, project, label=label)
        other.up_to_basin()
        curves, terms = other.study.curves, Terms.of(project)
        return self.add(f"scenario:{label}", plan_scenario, other.basin, other.conditions, curves, terms)

    def stress_test(self, label: str, project: Project, planned: "Planned") -> "ScenarioResult":
        other = Branch(self.graph, self.files, self.fetch, project, label=label)
        other.up_to_basin(self.study.curves)
        new_min_flows = slices.with_other_min_flows(self.study.sites, other.study.sites)
        known = other.basin, planned, new_min_flows, other.conditions, Terms.of(project)
        return self.add(f"scenario:{label}", kept_scenario, *known)

    def scenarios(self, file: ProjectFile) -> None:
        study, variants = self.study, slices.scenarios(file)
        if kept := kept_scenarios(file, variants):
            assert study.operated is not None and study.operated_before is not None
            planned = self.add("planned", planned_works, study.operated, study.operated_before, study.curves)
            terms = Terms.of(self.project)
            study.flow_losses = self.add("flow_losses", flow_losses, self.basin, planned, self.conditions, terms)
            study.stress_points = {name: point for name, point in file.sweep_points().items() if name in kept}
        for name, variant in variants.items():
            study.scenarios[name] = (
                self.stress_test(name, variant, planned) if name in kept else self.scenario(name, variant)
            )
            if finance := variant.finance:
                found = self.add(f"finance:{name}", finance_scenario, study.scenarios[name], finance, variant.economics)
                study.financed_scenarios[name] = found

    def worth_of_sites(self) -> None:
        """By the simulator if that sized the works, so that it agrees with the plan."""
        project, study, add, basin, conditions = self.project, self.study, self.add, self.basin, self.conditions
        plan, baseline, operated, before = self.plan, study.baseline, study.operated, study.operated_before
        assert baseline is not None and operated is not None and before is not None
        for name in slices.sites_to_value(project, study.sites):
            if self.sizing:
                known = baseline, before, operated.scheme
                study.alone[name] = add(f"alone:{name}", operated_alone, basin, *known, name, conditions)
            else:
                study.alone[name] = add(f"alone:{name}", worth_alone, basin, baseline, name, project.solver)
        has_budget = study.alone and project.limits.capital_budget is not None
        reserves = add("reserves", best_unbuilt, self.figures.works, study.alone) if has_budget else []
        for name in study.alone:
            if self.sizing:
                without = add(f"without:{name}", operated_without, basin, plan, operated, name, reserves, conditions)
            else:
                without = add(f"without:{name}", loss_without, basin, plan, name, reserves, project.solver)
            study.without[name] = without

    def front(self, name: str, front: Front) -> "FoundFront":
        """Of operated plans if the simulator sized the works, so that the plan lies on it."""
        add, basin, plan, conditions = self.add, self.basin, self.plan, self.conditions
        solver, operated, stem = self.project.solver, self.study.operated, f"front:{name}"
        steps = list(enumerate(front.inner_steps(), 1))
        if self.sizing and operated is not None:
            chosen = add(f"{stem}:plan", operated_plan_point, basin, plan, operated, front, conditions)
            known = basin, plan, front, chosen
            ends = [add(f"{stem}:{goal}", operated_corner, *known, goal, conditions) for goal in front.objectives]
            inner = [add(f"{stem}:{n}", operated_between, *known, ends, shares, conditions) for n, shares in steps]
        else:
            chosen = add(f"{stem}:plan", plan_point, plan, front)
            ends = [add(f"{stem}:{goal}", corner, plan, front, chosen, goal, solver) for goal in front.objectives]
            inner = [add(f"{stem}:{n}", between, plan, front, chosen, ends, shares, solver) for n, shares in steps]
        return add(stem, gather_front, front, chosen, ends + inner)

    def studies_of_the_plan(self, file: ProjectFile) -> None:
        """Each solve is a stage of its own, so that they run in parallel."""
        project, study, add, analysis = self.project, self.study, self.add, self.project.analysis
        plan, built, operated = self.plan, study.foreseen, study.operated
        assert built is not None and operated is not None
        for name, front in analysis.fronts.items():
            study.fronts[name] = self.front(name, front)
        self.worth_of_sites()
        for name, eased in slices.without_each_requirement(file).items():
            study.eased[name] = self.scenario(f"without {name}", eased)
        if analysis.reliability:
            study.simulation = add(
                "reliability", simulate, self.basin, built, operated, self.conditions, analysis.reliability
            )
        if analysis.sequencing:
            study.sequence = add("sequencing", sequence_works, plan, operated, analysis.sequencing, self.conditions)
        if project.rents and not project.rents.plant:
            for name in study.sites:
                study.dam_rents[name] = add(
                    f"rents:{name}", dam_rents, built, operated, study.curves, name, project.rents.prices
                )

    def analysis(self, file: ProjectFile) -> None:
        project, study, add = self.project, self.study, self.add
        self.scenarios(file)
        if project.has_plan:
            self.studies_of_the_plan(file)
        if project.rents and project.rents.plant:
            study.plant_rents = add("rents", given_plant_rents, project.rents)
        if project.hydrothermal:
            study.system = add("hydrothermal", study_system, project.hydrothermal)
        if seasons := project.two_season:
            study.seasons = add("two_season", two_season_capacity, seasons, self.basin if seasons.site else None)

    def export(self, results: "Results") -> None:
        study, add, layers, hillshade = self.study, self.add, {}, None
        if study.network is not None:
            built = None if study.plan is None else self.figures.works
            levels, stems, maps = add("levels", mapped_levels, study.curves, built), file_stems(study.sites), {}
            for name, pool in self.pools.items():
                table = study.surveys[name]
                maps[name] = self.add_small(
                    f"map:{name}", map_pool, name, pool, table, levels, stems[name], OUTPUT_FOLDER
                )
            hillshade = add("hillshade", write_hillshade, self.ground.grid, OUTPUT_FOLDER)
            streams = add("streams", stream_layer, self.ground.drainage)
            outlines = add("outlines", catchment_outlines, self.ground.drainage, study.network)
            layers = add("layers", map_layers, results, maps, outlines, streams)
            add("export:qgis", write_project, results, layers, maps, self.editable, OUTPUT_FOLDER)
        if study.sites:
            add("export:geopackage", write_geopackage, results, layers, OUTPUT_FOLDER)
        if study.foreseen is not None:
            add(
                "export:operation", write_operation, study.foreseen, study.name, study.economics.currency, OUTPUT_FOLDER
            )
        ground = None if hillshade is None else self.ground.land
        charts = add("charts:basin", basin_charts, results, layers, hillshade, ground)
        sheets = add("charts:dams", sheet_charts, results, layers, hillshade)
        add("export:report", write_report, results, charts, sheets, OUTPUT_FOLDER)
        add("export:workbook", write_workbook, results, OUTPUT_FOLDER)


def add_study(
    graph: Graph, files: InputFiles, fetch: Fetch, file: ProjectFile, until: str = "export"
) -> dict[str, Any] | None:
    """Add a project's stages. Returns what stands for its summary, unless it stops before there is any."""
    base = Branch(graph, files, fetch, file.project(), until)
    base.study.format_notices = file.notices()
    base.up_to_basin()
    if "catchments" not in base.steps:
        return None
    base.sense_of_inputs(list(file.scenarios().values()))
    base.plan_and_appraisal()
    base.for_the_lender()
    if "analysis" in base.steps:
        base.analysis(file)
    results = graph.add("results", compile_results, base.study)
    graph.add("export:tables", write_tables, results, OUTPUT_FOLDER)
    if (study := base.study).inflows is not None and study.natural is not None:
        graph.add("export:flows", write_flows, study.inflows, study.natural.gauges, study.name, OUTPUT_FOLDER)
    if "export" in base.steps:
        base.export(results)
    return graph.add("summary", summary_of, results)
