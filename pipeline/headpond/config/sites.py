"""Config of the works: sites, and the declared river network."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from headpond.config.base import (
    ASSUMED,
    Amount,
    Fraction,
    Name,
    Positive,
    Section,
    SignedMonthly,
    StorageFile,
    TableFile,
    key,
    names_a_file,
)
from headpond.config.costs import CostLaw
from headpond.config.links import Returns
from headpond.config.rules import DamRuleOrFile

Coefficients = Annotated[tuple[float, ...], Field(min_length=1, max_length=5)]


def _tailwater_form(value: object) -> str:
    if names_a_file(value):
        return "[file]"
    has_pairs = isinstance(value, list | tuple) and any(isinstance(item, list | tuple) for item in value)
    return "[pairs]" if has_pairs else "[list]"


TailwaterCurve = Annotated[
    Annotated[tuple[tuple[Amount, float], ...], Tag("[pairs]")]
    | Annotated[Coefficients, Tag("[list]")]
    | Annotated[TableFile, Tag("[file]")],
    Discriminator(_tailwater_form),
]

Hydrograph = Annotated[
    Annotated[tuple[tuple[float, Amount], ...], Tag("[pairs]")] | Annotated[TableFile, Tag("[file]")],
    Discriminator(lambda value: "[file]" if names_a_file(value) else "[pairs]"),
]
Hazard = Literal["low", "significant", "high"]
TurbineType = Literal["kaplan", "francis", "pelton"]
WEIR_HEIGHTS_M = 2.0, 5.0  # Judgements: a lower one takes in no water, and a higher one is built as a dam.
HIGHEST_BARRAGE_M = 25.0  # A judgement: a greater head with no storage comes from a waterway.


class Powerhouse(Section):
    """A point by the river, below the dam."""

    lon: float = Field(ge=-180, le=360, description="Longitude, WGS 84.")
    lat: float = Field(ge=-90, le=90, description="Latitude, WGS 84.")


class Catalogue(Section):
    """A dam as an inventory lists it. It is built at this size or not at all, in a valley that is assumed."""

    height_m: float = Field(ge=1, le=400, description="From the river bed to the crest.")
    crest_length_m: Positive | None = key(None, "By default, 4 times the height, or as long as its flood needs.")
    storage_mcm: Positive | None = key(None, "Gross, at the full level. By default, a third of the area × the depth.")
    area_km2: Positive | None = key(None, "At the full level. With neither, the river is taken to fall 1 in 100.")

    @model_validator(mode="after")
    def _could_be_so(self) -> Self:
        if self.storage_mcm and self.area_km2:
            mean_depth_m = self.storage_mcm / self.area_km2
            if not self.height_m / 100 <= mean_depth_m <= 2 * self.height_m:
                depth = f"a mean depth of {mean_depth_m:.3g} m, behind a dam of {self.height_m:g} m"
                raise ValueError(f"its storage_mcm and area_km2 give {depth}: check their units")
        return self


@dataclass(frozen=True)
class FloodChoices:
    """The keys of a site that bear on its design flood."""

    design_flood_m3s: float | None = None
    design_hydrograph: Hydrograph | None = None
    dam_hazard: Hazard | None = None
    mean_inflow_m3s: float | None = None
    true_catchment_km2: float | None = None


class SiteOptions(Section):
    """Choices for a site. `sites.NAME` overrides the axis's attributes, which override `site_defaults`."""

    max_height_m: float = Field(
        300.0,
        gt=0,
        le=1000,
        description="The greatest depth of water, or an existing dam's own. The default binds only axes.",
    )
    min_height_m: Amount = key(
        5.0, "The least depth worth building, for a site with a table. For a weir or a diversion it is 2.", ASSUMED
    )
    dam_type: Literal["embankment", "rcc", "unit", "weir"] = key(
        "embankment",
        "How the dam is costed. A weir is at most 5 m high, unless its own `max_height_m` says more.",
        ASSUMED,
    )
    existing: bool = key(False, "The dam stands already: it costs nothing, and its size is given.")
    must_build: bool = key(False, "Every plan includes it.")
    enabled: bool = key(True, "False keeps it out of the plan.")
    full_level_m: float | None = key(None, "Fixes the full level.")
    full_storage_mcm: Amount | None = key(None, "Fixes the gross storage. Only an existing dam on a DEM takes both.")
    installed_mw: Amount | None = key(None, "Fixes the power plant's size. At an existing dam it costs nothing.")
    true_catchment_km2: Positive | None = key(
        None, "The true catchment, as where the DEM cuts it. It tells a point's river."
    )
    mean_inflow_m3s: Positive | None = key(None, "The true mean natural flow at the site.")
    design_flood_m3s: Positive | None = key(None, "The peak inflow that its spillway is built for.")
    dam_hazard: Hazard | None = key(
        None,
        "What a failure would harm: only the owner, others' property, or lives. With the dam's size, it sets the "
        "[flood's return period](floods.md#the-return-period).",
    )
    access_road_km: Amount | None = key(None, "The length of its access road, in place of `costs.roads`.")
    grid_line_km: Amount | None = key(None, "The length of its line to the grid, in place of `costs.power_lines`.")
    efficiency: float | None = Field(
        None, gt=0, le=1, description="From water to wire, at any load. By default it follows the turbine's curve."
    )
    availability: float = Field(
        1.0,
        gt=0,
        le=1,
        description="The share of the time that the plant can run.",
        json_schema_extra={"source": ASSUMED},
    )
    peaking: bool = key(True, "False keeps its output even through the day, as where the river must not surge.")
    turbine: TurbineType | None = key(None, "By default, the head and the flow choose it.")
    turbine_units: int | None = Field(
        None, ge=1, le=40, description="Equal turbines. By default 1; 2 from a mean flow of 30 m³/s, and 4 from 150."
    )
    min_turbine_m3s: Amount | None = key(None, "The plant stops below this flow, in place of its turbine's own least.")
    max_power_mw: Amount | None = key(None, "The largest power plant; 0 for none.")
    max_turbine_m3s: Amount | None = key(None, "The turbines' greatest flow.")
    extra_head_m: Amount = key(0.0, "Fall from the river bed at the dam to the turbines.")
    waterway_m: float | None = Field(
        None, gt=0, le=100_000, description="The length of the headrace and penstock, where no DEM gives it."
    )
    min_flow_turbined: bool | Literal["if_default"] | None = key(
        None,
        "Whether the minimum flow passes the turbines. By default it does unless the site has an `extra_head_m` or a "
        "`run_of_river_head_m`. It never enters a waterway. Format 1 has `if_default`: a minimum flow that the project "
        "does not state always passes them.",
    )
    head_range: float | None = Field(None, gt=1, description="The greatest ratio of the full head to the lowest.")
    dead_storage_share: float = Field(
        0.1, ge=0, lt=1, description="The share that cannot be drawn.", json_schema_extra={"source": ASSUMED}
    )
    dead_storage_mcm: Amount = key(0.0, "A volume that cannot be drawn, if that is more.")
    start_storage_mcm: Amount | None = key(None, "Start with this, and end freely. By default storage is cyclic.")
    max_irrigation_ha: Amount = key(0.0, "Land that the reservoir could irrigate.")
    min_flow_rule: Literal["share_of_mean", "variable_monthly", "none"] = key(
        "share_of_mean", "The release for the river. `variable_monthly` follows Pastor 2014.", "Tennant"
    )
    min_flow_share: Fraction = key(0.1, "Of the mean natural flow; never more than the step's natural flow.", "Tennant")
    flood_damage_per_m3: Amount = key(0.0, "Damage by each m³ that passes the site during a design flood.")


class Node(Section):
    """A reach's lower end or a junction, in a network that is declared."""

    downstream: Name | None = key(None, "The next node or site. None for an outlet.")
    local_km2: Amount = key(0.0, "The area that drains here and to no node above.")
    inflow_m3s: SignedMonthly | None = key(
        None, "Its local inflow, in place of runoff from `local_km2`. It is negative where the reach loses water."
    )


class Site(SiteOptions, Node):
    """A site's own options. With `table`, `catalogue`, `head_m` or `run_of_river_head_m` it needs no DEM."""

    table: StorageFile | None = key(
        None, "Level or height, area and volume, each with its unit, and dam_cost or crest_length_m."
    )
    table_fit: Literal["none", "quadratic"] = key(
        "none", "`quadratic` replaces the table with Millspaugh's fits: head quadratic and area linear in storage."
    )
    catalogue: Catalogue | None = key(None, "Its main figures, in place of a table.")
    head_m: Coefficients | None = key(None, "Head as a polynomial of storage in mcm, highest power first.")
    area_km2: Coefficients | None = key(None, "Area as a polynomial of storage in mcm, highest power first.")
    max_storage_mcm: Positive | None = key(None, "The largest reservoir.")
    run_of_river_head_m: Positive | None = key(None, "A plant with this head and no storage.")
    bed_m: float | None = key(
        None, "The river bed's level at the dam or weir, for levels and for the rule against drowning."
    )
    powerhouse: Powerhouse | None = key(None, "Makes an axis a diversion. The DEM gives the fall and the waterway.")
    returns_at: Name | None = key(
        None, "With `waterway_m`: the first node that has the water again. By default, the next."
    )
    dam_cost: CostLaw | None = key(None, "The dam, spillway and land, by mcm; replaces the computed cost.")
    plant_cost: CostLaw | None = key(None, "The power plant, by MW; replaces `costs.plant`.")
    design_hydrograph: Hydrograph | None = key(
        None, "The spillway's inflow: a table, or pairs of `[hour, m³/s]`. A `design_flood_m3s` scales it to that peak."
    )
    head_loss_m: Amount | None = key(None, "The head lost at the design flow. It goes with the flow's square.")
    tailwater: TailwaterCurve | None = key(
        None,
        "The level below the turbines against the dam's whole outflow: a table, pairs of `[m³/s, m]`, or a "
        "polynomial, highest power first.",
    )
    evaporation_mm: SignedMonthly | None = key(None, "Its own lake's, in place of `hydrology.evaporation_mm`.")
    irrigation_ha: Amount | None = key(None, "Fixes the land that it irrigates. At an existing dam it costs nothing.")
    irrigation_returns: Returns | None = key(None, "In place of `uses.irrigation.returns`.")
    rule: DamRuleOrFile | None = key(None, "Any parts of its operating rule, or a table like `rules.csv`.")

    @property
    def declared(self) -> bool:
        return any(form is not None for form in (self.table, self.catalogue, self.head_m, self.run_of_river_head_m))

    @property
    def has_waterway(self) -> bool:
        return self.powerhouse is not None or self.waterway_m is not None

    @property
    def has_its_plant(self) -> bool:
        return self.existing and self.installed_mw is not None

    @property
    def is_barrage(self) -> bool:
        """A run-of-river plant whose own weir makes its head."""
        is_low = 0 < (self.run_of_river_head_m or 0) <= HIGHEST_BARRAGE_M
        return is_low and self.min_flow_turbined is True and not self.has_waterway

    @property
    def has_reach(self) -> bool:
        """Whether its water leaves the river below it. In format 1, only a waterway makes it."""
        has_fall = bool(self.extra_head_m or (self.run_of_river_head_m and not self.is_barrage))
        return self.has_waterway or (has_fall and self.min_flow_turbined != "if_default")

    @property
    def may_be_weir(self) -> bool:
        return self.has_waterway or self.dam_type == "weir"

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.declared:
            self.require_one("table", "catalogue", "head_m", "run_of_river_head_m")
        elif self.bed_m is not None:
            raise ValueError("bed_m goes with a table or a given head; an axis takes it from the DEM")
        if self.area_km2 is not None and not self.head_m:
            raise ValueError("area_km2 goes only with head_m")
        if self.head_m and (self.area_km2 is None or not (self.max_storage_mcm or self.full_storage_mcm)):
            raise ValueError("a site given by head_m also needs area_km2 and max_storage_mcm")
        if self.catalogue and (self.full_level_m, self.full_storage_mcm, self.max_storage_mcm) != (None,) * 3:
            raise ValueError("a catalogue fixes the size: remove full_level_m, full_storage_mcm and max_storage_mcm")
        if self.declared and self.full_level_m is not None and self.full_storage_mcm is not None:
            raise ValueError("give full_level_m or full_storage_mcm, not both")
        return self
