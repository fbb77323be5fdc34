"""The whole project file."""

from pathlib import Path
from typing import Self

from pydantic import Field, field_validator, model_validator

from headpond.config.base import Name, ProjectPath, Section, VectorFile, key
from headpond.config.costs import Costs
from headpond.config.economics import Appraisal, Economics
from headpond.config.financing import Financing
from headpond.config.hydrology import Hydrology
from headpond.config.links import Transfer
from headpond.config.migrate import FORMAT_VERSION
from headpond.config.sites import Node, Site, SiteOptions
from headpond.config.studies import Analysis, HydroThermal, Rents, Scenario, Solver, TwoSeason
from headpond.config.terrain import Axes, Impacts, Place, Terrain
from headpond.config.uses import (
    Crop,
    Demand,
    FirmEnergy,
    FloodRegion,
    FlowLimit,
    Irrigation,
    Limits,
    Rainfed,
    Saving,
    Use,
    Wetland,
)


class Uses(Section):
    """What the water is used for, by name. Each name is used once."""

    irrigation: Irrigation | None = key(None, "Irrigation from the reservoirs.")
    demands: dict[Name, Demand] = key({}, "Towns and water rights.")
    flow_limits: dict[Name, FlowLimit] = key({}, "Least and greatest flows.")
    firm_energy: dict[Name, FirmEnergy] = key({}, "Least outputs.")
    wetlands: dict[Name, Wetland] = key({}, "Reaches that lose water.")
    flood_regions: dict[Name, FloodRegion] = key({}, "Land that floods.")
    crops: dict[Name, Crop] = key({}, "Crops irrigated from the river.")
    rainfed: dict[Name, Rainfed] = key({}, "Supplementary irrigation.")
    savings: dict[Name, Saving] = key({}, "Soil evaporation avoided.")

    def named(self) -> list[tuple[str, str, Use]]:
        """The group, the name and the settings of every named use."""
        return [(group, name, use) for group, uses in self if isinstance(uses, dict) for name, use in uses.items()]

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        names = [name for _, name, _ in self.named()]
        if repeated := {name for name in names if names.count(name) > 1}:
            raise ValueError(f"two uses are both named '{min(repeated)}'; rename one")
        return self


class Project(Section):
    """The top level. Paths are relative to the project file."""

    format_version: int = key(
        FORMAT_VERSION,
        "The version of this file's format. A file without it is in format 1, and keeps that format's defaults.",
    )
    name: Name = key("Headpond study", "The title of the report and the QGIS project.")
    caveats: tuple[str, ...] = key((), "Statements that head the warnings, such as which data are stand-ins.")
    credits: dict[Name, str] = key(
        {}, "Whom the data come from, by what they are. The report and the workbook list them."
    )
    include: str | None = key(
        None, "A file of further keys, in the same folder, such as `headpond fetch` writes. This file's own come first."
    )
    output_dir: ProjectPath = Field(Path("outputs"), validate_default=True, description="Where the results go.")
    terrain: Terrain = key(Terrain(), "The DEM.")
    axes: Axes | None = key(None, "The dam axes.")
    waterways: VectorFile | None = key(
        None,
        "Lines, each from an axis to its powerhouse. By default, a layer named `waterways` in the axes' GeoPackage.",
    )
    places: dict[Name, Place] = key({}, "Points on the DEM's rivers, by name.")
    places_file: VectorFile | None = key(
        None, "More of them, as a layer of named points. A field `true_catchment_km2` states an area."
    )
    impacts: Impacts = key(Impacts(), "What the pools would flood.")
    site_defaults: SiteOptions = key(SiteOptions(), "Options of every site.")
    sites: dict[Name, Site] = key({}, "Options of one axis, or a site without a DEM, by name.")
    nodes: dict[Name, Node] = key({}, "Reaches and junctions of a declared network, by name.")
    links: dict[Name, Transfer] = key({}, "Transfers between rivers, or along one, by name.")
    link_lines: VectorFile | None = key(
        None,
        "Their courses, as lines that bear their names. By default, a layer named `links` in the axes' GeoPackage.",
    )
    costs: Costs = key(Costs(), "Construction costs.")
    hydrology: Hydrology | None = key(None, "Inflows. Without them there is no plan.")
    uses: Uses = key(Uses(), "Water uses and requirements.")
    limits: Limits = key(Limits(), "Limits on building.")
    economics: Economics = key(Economics(), "Prices and finance.")
    appraisal: Appraisal = key(Appraisal(), "External effects and risk.")
    finance: Financing | None = key(None, "The owner's loan, tax and tariff. `{}` takes the defaults.")
    solver: Solver = key(Solver(), "The optimiser.")
    scenarios: dict[Name, Scenario] = key({}, "Variants, by name.")
    analysis: Analysis = key(Analysis(), "Tests of the plan.")
    rents: Rents | None = key(None, "Capacity rents.")
    hydrothermal: HydroThermal | None = key(None, "A hydro-thermal power system.")
    two_season: TwoSeason | None = key(None, "Welfare-optimal capacity.")

    @field_validator("format_version")
    @classmethod
    def _readable(cls, version: int) -> int:
        if not 1 <= version <= FORMAT_VERSION:
            raise ValueError(f"this Headpond reads formats up to {FORMAT_VERSION}; upgrade it")
        return version

    @property
    def has_sites(self) -> bool:
        return self.axes is not None or any(site.declared for site in self.sites.values())

    @property
    def has_plan(self) -> bool:
        return self.hydrology is not None and (self.has_sites or bool(self.nodes))

    @model_validator(mode="after")
    def _sections_fit(self) -> Self:
        plant = self.rents.plant if self.rents else None
        given_seasons = self.two_season and not self.two_season.site
        if self.axes and not self.terrain.dem:
            raise ValueError("there are axes but no DEM: set terrain.dem, or pass --dem")
        if self.terrain.dem and not self.axes:
            raise ValueError("there is a DEM but no axes: set axes, pass --axes, or find some with `headpond suggest`")
        if not (
            self.has_sites or self.has_plan or self.appraisal.scheme or plant or self.hydrothermal or given_seasons
        ):
            raise ValueError("there is nothing to study: set terrain.dem and axes, or sites; `headpond init` shows how")
        if self.appraisal.scheme and (self.has_sites or self.has_plan):
            raise ValueError("appraisal.scheme stands in for a plan, so it cannot go with axes, sites or nodes")
        if self.axes and self.axes.suggest and self.axes.suggest.needs_flows and not self.hydrology:
            raise ValueError("the search for power sites needs flows: give a project file that has hydrology")
        if self.waterways and not (self.axes and self.axes.file):
            raise ValueError("waterways start at drawn axes; without them, give each site its waterway_m")
        if self.link_lines and not self.links:
            raise ValueError("link_lines only gives the courses: add each under links, with its `from` and `to`")
        if (self.places or self.places_file) and not self.axes:
            raise ValueError("places lie on a DEM's rivers; without a DEM, declare them under nodes")
        if self.hydrology and (self.hydrology.soil or self.hydrology.runoff_grid) and not self.axes:
            raise ValueError("gridded runoff is taken over a DEM's catchments: add terrain.dem and axes")
        if self.hydrology and self.hydrology.weather and self.hydrology.weather.latitude is None and not self.axes:
            raise ValueError("the sun's height sets the evaporation: with no DEM, give hydrology.weather.latitude")
        if not self.has_plan and ((self.rents and not plant) or (self.two_season and not given_seasons)):
            raise ValueError("rents and two_season take their dams from a plan: add hydrology, or give their figures")
        if self.finance and self.finance.tenor_years > self.economics.life_years:
            raise ValueError("the loan outlasts the study: lower finance.tenor_years, or raise economics.life_years")
        return self
