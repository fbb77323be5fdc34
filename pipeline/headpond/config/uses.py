"""Config of the water uses along the river, and of what the plan is required to do."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from headpond.config.base import (
    ASSUMED,
    Amount,
    Fraction,
    Monthly,
    Name,
    Names,
    Positive,
    Section,
    Twelve,
    key,
    required,
)
from headpond.config.links import Returns


def _priority(value: object) -> object:
    if value in ("hard", "none"):
        return value
    if str(value).isdigit() and int(str(value)) >= 1:
        return int(str(value))
    raise ValueError("must be hard, none, or a whole number from 1")


Priority = Annotated[Annotated[int, Field(ge=1)] | Literal["hard", "none"], BeforeValidator(_priority)]


class Use(Section):
    enabled: bool = key(True, "False leaves it out.")


class LocatedUse(Use):
    at: Name = required("The site, node or place. At a site, this is just below the dam.")


class Requirement(Use):
    priority: Priority = key("hard", "`hard` must be met. Numbered deficits are minimised in order, 1 first.")
    share: Amount = key(1.0, "Scales the requirement: 0.5 halves it.")
    reliability: Fraction = key(0.95, "The share of real years in which it is to be met in full.", ASSUMED)


class Demand(Requirement, LocatedUse):
    """A withdrawal for a town or a water right. With `priority: none` it is served only where it pays."""

    flow_m3s: Monthly = required("The withdrawal.")
    returns: Returns | None = key(None, "Its return flow. Without it, none comes back.")
    price_per_m3: Amount = key(0.0, "What delivered water earns.")
    cost_per_m3: Amount = key(0.0, "What treating and carrying it costs.")
    served_share: Fraction | None = key(None, "With `priority: none`, fixes the share of it that is taken on.")

    @model_validator(mode="after")
    def _is_optional_if_shared(self) -> Self:
        if self.served_share is not None and self.priority != "none":
            raise ValueError("served_share needs priority: none. To scale an obligation, use share")
        return self


class FlowLimit(Requirement, LocatedUse):
    """A least or greatest river flow in every month, after the withdrawals at that place."""

    min_m3s: Monthly | None = key(None, "The least flow.")
    max_m3s: Monthly | None = key(None, "The greatest flow.")

    @model_validator(mode="after")
    def _one_side(self) -> Self:
        self.require_one("min_m3s", "max_m3s")
        return self


class FirmEnergy(Requirement):
    """A least mean output in every month."""

    power_mw: Monthly = required("The output.")
    sites: Names = key((), "The plants that share it. By default, all.")


class Wetland(LocatedUse):
    """A reach that loses water."""

    outflow_m3s: tuple[float, float, float] = required("a, b, c of outflow = a·inflow² + b·inflow + c.")
    overflow_m3s: Positive = required("All inflow above this stays in the wetland.")


class FloodRegion(LocatedUse):
    """Land that the river damages."""

    damage_per_m3: Amount = required("Damage by each m³ above the safe flow.")
    safe_m3s: Amount = key(0.0, "The flow that does no harm.")
    during: Literal["floods", "always"] = key("floods", "In the design floods alone, or in the months too.")
    in_objective: bool = key(True, "False reports the damage without planning for it.")


class Irrigation(Section):
    """Land watered from a reservoir, up to each site's `max_irrigation_ha`. In a short year, gain follows water."""

    demand_mm: Monthly = required("The depth drawn in each month.")
    returns: Returns | None = key(None, "Its return flow, unless a site gives its own. Without it, none comes back.")
    benefit_per_ha: Amount = required("The yearly gain over rainfed land.")
    reliability: Fraction = key(0.8, "The share of real years in which it is to be watered in full.", ASSUMED)


class Farm(LocatedUse):
    max_ha: Amount = key(0.0, "The land available.")
    area_ha: Amount | None = key(None, "Fixes the land that is farmed, in place of `max_ha`.")
    price_per_kg: Amount = required("At the farm gate.")
    production_cost_share: Fraction = key(0.0, "The share of the price spent on growing it.")
    capital_per_ha: Amount = key(0.0, "The works.")

    @model_validator(mode="after")
    def _has_land(self) -> Self:
        if self.area_ha is None and "max_ha" not in self.model_fields_set:
            raise ValueError("'max_ha' is missing: give the land available, or a fixed area_ha")
        return self


class Crop(Farm):
    """A crop irrigated from the river. Its yield is the full yield × Π (delivered ÷ demand)^stress."""

    demand_mm: Monthly = required("The depth drawn in each month, for a full yield.")
    returns: Returns | None = key(None, "Its return flow. Without it, none comes back.")
    yield_kg_ha: Amount = required("With no stress.")
    stress: Positive | Twelve = key(1.2, "The exponent of each month.", "Kiptala 2018, for sugarcane")


class Rainfed(Farm):
    """Rainfed land that may be given supplementary irrigation."""

    extra_et_mm: Monthly = required("The further evapotranspiration that it could use in each month.")
    biomass_kg_per_m3: Amount = key(4.6, "Biomass from each further m³.", "Kiptala 2018, mean of Eqs. 13 and 14")
    harvest_index: Fraction = key(0.35, "The share of the biomass that is crop.", "Kiptala 2018, for maize")
    river_share: Fraction = key(1.0, "The share of that water that the river loses.", ASSUMED)


class Saving(LocatedUse):
    """Soil evaporation avoided on irrigated land, which stays in the river."""

    area_ha: Amount = required("The land treated.")
    soil_evaporation_mm: Monthly = required("In each month, before the measure.")
    share: Fraction = required("The share avoided.")


class Limits(Section):
    """Limits on what may be built."""

    capital_budget: Amount | None = key(None, "In millions, before interest.")
    alternatives: tuple[Annotated[Names, Field(min_length=2)], ...] = key((), "Groups of which one at most is built.")
