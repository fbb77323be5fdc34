"""Slices of the project. A stage is given only what bears on it, so that no other change makes it run again."""

from collections.abc import Sequence
from dataclasses import fields
from typing import TYPE_CHECKING

from headpond.config.hydrology import Gauge, Hydrology
from headpond.config.load import ProjectFile
from headpond.config.project import Project
from headpond.config.sites import FloodChoices, Node, Powerhouse, Site
from headpond.config.uses import Demand, Requirement, Wetland
from headpond.errors import InputError
from headpond.names import near_path

if TYPE_CHECKING:
    from headpond.inputs.vectors.axes import Axis
    from headpond.inputs.vectors.features import Editable

_COSTED = (
    *("dam_type", "existing", "min_height_m", "table", "table_fit", "head_m", "area_km2", "max_storage_mcm"),
    *("full_storage_mcm", "run_of_river_head_m", "bed_m", "dam_cost", "max_height_m", "access_road_km"),
    *("powerhouse", "waterway_m", "min_flow_turbined", "tailwater", "extra_head_m", "catalogue"),
)


def for_costs(sites: dict[str, Site]) -> dict[str, Site]:
    return {name: Site.model_construct(**{key: getattr(site, key) for key in _COSTED}) for name, site in sites.items()}


def flood_choices(sites: dict[str, Site]) -> dict[str, FloodChoices]:
    """For each site whose works are still to be estimated."""
    keys = [field.name for field in fields(FloodChoices)]
    unpriced = {name: site for name, site in sites.items() if not (site.existing or site.dam_cost)}
    return {name: FloodChoices(*(getattr(site, key) for key in keys)) for name, site in unpriced.items()}


def gauges(project: Project) -> tuple[Gauge, ...]:
    return tuple(project.hydrology.all_gauges.values()) if project.hydrology else ()


def sources(water: Hydrology) -> Hydrology:
    """The keys that give the natural flows."""
    keys = ("runoff_mm", "monthly_shares", "gauge", "gauges", "weather", "month_hours")
    return Hydrology.model_construct(**{key: getattr(water, key) for key in keys})


def wettest(water: Hydrology) -> Hydrology:
    """The keys that scale them. A drier or a steadier climate makes no spillway smaller."""
    factors = water.flow_factor if isinstance(water.flow_factor, tuple) else (water.flow_factor,) * 12
    return Hydrology.model_construct(
        flow_factor=tuple(max(factor, 1.0) for factor in factors),
        variability_factor=max(water.variability_factor, 1.0),
        month_hours=water.month_hours,
    )


def powerhouses(sites: dict[str, Site]) -> dict[str, Powerhouse]:
    return {name: site.powerhouse for name, site in sites.items() if site.powerhouse}


def true_areas_km2(sites: dict[str, Site]) -> dict[str, float]:
    return {name: site.true_catchment_km2 for name, site in sites.items() if site.true_catchment_km2}


def mean_inflows_m3s(sites: dict[str, Site]) -> dict[str, float]:
    return {name: site.mean_inflow_m3s for name, site in sites.items() if site.mean_inflow_m3s}


def gauged(sites: dict[str, Site]) -> tuple[str, ...]:
    return tuple(name for name, site in sites.items() if site.mean_inflow_m3s or site.inflow_m3s is not None)


def declared_nodes(project: Project, sites: dict[str, Site]) -> dict[str, Node]:
    """The project's nodes, and what each site says of its own place on the river."""
    nodes = dict(project.nodes)
    for name, site in sites.items():
        given = {key: getattr(site, key) for key in Node.model_fields if key in site.model_fields_set}
        if given or site.declared:
            nodes[name] = Node.model_construct(**given)
    return nodes


def harmed_by_floods(project: Project, sites: dict[str, Site]) -> tuple[str, ...]:
    places = {region.at for region in project.uses.flood_regions.values() if region.enabled}
    return tuple(sorted(places | {name for name, site in sites.items() if site.flood_damage_per_m3}))


def sites_to_value(project: Project, sites: dict[str, Site]) -> list[str]:
    candidates = [name for name, site in sites.items() if not site.existing]
    return candidates if project.analysis.site_worth else []


def without_each_requirement(file: ProjectFile) -> dict[str, Project]:
    """A demand that is no longer an obligation may still be served, if it pays."""
    project, eased = file.project(), {}
    for group, name, use in project.uses.named() if project.analysis.requirement_costs else ():
        if use.enabled and isinstance(use, Demand):
            eased[name] = file.changed({f"uses.{group}.{name}.priority": "none"}).project()
        elif use.enabled and isinstance(use, Requirement | Wetland):
            eased[name] = file.without([name]).project()
    return eased


def scenarios(file: ProjectFile) -> dict[str, Project]:
    variants = file.scenarios()
    for name, variant in variants.items():
        if not (variant.has_plan or variant.appraisal.scheme):
            raise InputError(
                f"{file.source}, scenario {name}", "it has no plan or scheme to compare", "Add hydrology, or remove it."
            )
    return variants


def with_other_min_flows(base: dict[str, Site], sites: dict[str, Site]) -> list[str]:
    keys = ("min_flow_rule", "min_flow_share")
    return [name for name, site in sites.items() if any(getattr(site, key) != getattr(base[name], key) for key in keys)]


def editable_layers(project: Project, axes: Sequence["Axis"]) -> dict[str, tuple[str, "Editable"]]:
    """The user's axes and waterways, where QGIS can edit them, each with its path from the output folder."""
    if not (project.axes and project.axes.file and axes):
        return {}
    waterways = project.waterways.file if project.waterways else project.axes.file
    layers = {"Axes": (project.axes.file, axes[0].editable), "Waterways": (waterways, axes[0].waterway_editable)}
    out = project.output_dir.resolve()
    return {title: (near_path(file.resolve(), out), how) for title, (file, how) in layers.items() if how}
