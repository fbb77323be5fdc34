"""Config of the works: sites, the declared river network, and construction costs."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from headpond.config.base import ASSUMED, Amount, Fraction, Monthly, Name, Positive, Section, TableFile, key, required

Coefficients = Annotated[tuple[float, ...], Field(min_length=1, max_length=5)]


class CostLaw(Section):
    """Cost in millions = fixed + factor × size^exponent. Nothing is paid for a work that is not built."""

    fixed: Amount = key(0.0, "Paid at any size.")
    factor: Amount = required("The cost at a size of 1.")
    exponent: float = Field(1.0, gt=0, le=3, description="Below 1 there are economies of scale.")


class Costs(Section):
    """Construction costs. Unit prices are in the currency itself, the rest in millions. Defaults are US$."""

    freeboard_m: Amount = key(1.5, "The crest's height above the full level.", "ANU pumped hydro atlas")
    crest_width_m: Amount = key(10.0, "Of an embankment.", "ANU pumped hydro atlas")
    side_slope: Amount = key(3.0, "Of both faces of an embankment, horizontal to 1 vertical.", "ANU pumped hydro atlas")
    fill_per_m3: Amount = key(12.0, "Placed embankment fill.", ASSUMED)
    rcc_per_m: Amount = key(
        124.2, "A metre of RCC crest costs this × height^1.8.", "NVE 2012, through Gernaat 2017; US$ of 2010"
    )
    unit_per_m2: Amount | None = key(None, "For `dam_type: unit`: the price of crest length × height.")
    spillway_share: Amount = key(0.25, "Spillway and outlets, as a share of the dam's cost.", ASSUMED)
    land_per_ha: Amount = key(5000.0, "Flooded land.", ASSUMED)
    plant: CostLaw = key(
        CostLaw(factor=1.1943, exponent=0.7634),
        "The power plant, by MW. The default prices the turbines alone.",
        "IRENA, through Gernaat 2017; US$ of 2005",
    )
    irrigation_per_ha: Amount = key(6000.0, "Irrigation and drainage works.", ASSUMED)
    owner_share: Amount = key(0.2, "Design, supervision and permits, added to all works.", "Gernaat 2017")


class SiteOptions(Section):
    """Choices for a site. `sites.NAME` overrides the axis's attributes, which override `site_defaults`."""

    max_height_m: float = Field(
        300.0,
        gt=0,
        le=1000,
        description="The greatest depth of water, or an existing dam's own. The default binds only axes.",
    )
    min_height_m: Amount = key(5.0, "The least depth worth building, for a site with a table.", ASSUMED)
    dam_type: Literal["embankment", "rcc", "unit"] = key("embankment", "How the dam is costed.", ASSUMED)
    existing: bool = key(False, "The dam stands already: it costs nothing, and its size is given.")
    must_build: bool = key(False, "Every plan includes it.")
    enabled: bool = key(True, "False keeps it out of the plan.")
    full_level_m: float | None = key(None, "Fixes the full level.")
    full_storage_mcm: Amount | None = key(None, "Fixes the gross storage. Only an existing dam on a DEM takes both.")
    installed_mw: Amount | None = key(None, "Fixes the power plant's size. At an existing dam it costs nothing.")
    true_catchment_km2: Positive | None = key(None, "The true catchment, where the DEM cuts it.")
    mean_inflow_m3s: Positive | None = key(None, "The true mean natural flow at the site.")
    efficiency: float = Field(
        0.85, gt=0, le=1, description="From water to wire.", json_schema_extra={"source": ASSUMED}
    )
    max_power_mw: Amount | None = key(None, "The largest power plant; 0 for none.")
    max_turbine_m3s: Amount | None = key(None, "The turbines' greatest flow.")
    extra_head_m: Amount = key(0.0, "Fall from the river bed at the dam to the turbines.")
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
    inflow_m3s: Monthly | None = key(None, "Its local inflow, in place of runoff from `local_km2`.")


class Site(SiteOptions, Node):
    """A site's own options. With `table`, `head_m` or `run_of_river_head_m` it needs no DEM."""

    table: TableFile | None = key(
        None, "Level or height, area and volume, each with its unit, and dam_cost or crest_length_m."
    )
    table_fit: Literal["none", "quadratic"] = key(
        "none", "`quadratic` replaces the table with Millspaugh's fits: head quadratic and area linear in storage."
    )
    head_m: Coefficients | None = key(None, "Head as a polynomial of storage in mcm, highest power first.")
    area_km2: Coefficients | None = key(None, "Area as a polynomial of storage in mcm, highest power first.")
    max_storage_mcm: Positive | None = key(None, "The largest reservoir.")
    run_of_river_head_m: Positive | None = key(None, "A plant with this head and no storage.")
    bed_m: float | None = key(None, "The river bed's level, for levels and for the rule against drowning.")
    dam_cost: CostLaw | None = key(None, "The dam, spillway and land, by mcm; replaces the computed cost.")
    plant_cost: CostLaw | None = key(None, "The power plant, by MW; replaces `costs.plant`.")

    @property
    def declared(self) -> bool:
        return any(form is not None for form in (self.table, self.head_m, self.run_of_river_head_m))

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.declared:
            self.require_one("table", "head_m", "run_of_river_head_m")
        elif self.bed_m is not None:
            raise ValueError("bed_m goes with a table or a given head; an axis takes it from the DEM")
        if self.area_km2 is not None and not self.head_m:
            raise ValueError("area_km2 goes only with head_m")
        if self.head_m and (self.area_km2 is None or not (self.max_storage_mcm or self.full_storage_mcm)):
            raise ValueError("a site given by head_m also needs area_km2 and max_storage_mcm")
        if self.declared and self.full_level_m is not None and self.full_storage_mcm is not None:
            raise ValueError("give full_level_m or full_storage_mcm, not both")
        return self
