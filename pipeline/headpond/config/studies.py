"""Config of the studies that test or explain a plan."""

from itertools import product
from typing import Annotated, Self

from pydantic import Field, model_validator

from headpond.config.base import (
    ASSUMED,
    Amount,
    Fraction,
    Month,
    Name,
    Names,
    Positive,
    Section,
    SeriesFile,
    key,
    required,
)
from headpond.config.hydrology import Synthetic


class Solver(Section):
    """How hard the optimiser tries."""

    gap: Fraction = key(0.02, "Stop once the upper bound is within this share of the plan.")
    rounds: int = Field(3, ge=1, le=20, description="How much work may go into narrowing the gap, from 1 to 20.")
    time_limit_s: Positive = key(120.0, "For each mixed-integer solve.")
    total_time_s: Positive = key(600.0, "For a whole search, which then returns its best plan and bound so far.")
    prove_bound: bool = key(True, "False skips the proof of the ideal's upper bound, which changes no plan.")
    effort: float = Field(
        1.0,
        ge=0.01,
        le=100,
        description="Scales the work of the sizing and of tuning the rules. 2 takes twice as long.",
    )
    nlp: str = key("pounce", "The nonlinear solver, or another that Pyomo finds by name, such as ipopt.")


class Scenario(Section):
    """A named variant of the project."""

    set: dict[str, object] = key({}, "Keys to change, as with `--set`.")
    drop: Names = key((), "Requirements or uses to leave out, by name.")
    keep_works: bool = key(
        False, "A stress test: run the base plan's works, capital and rules, and choose nothing anew."
    )


class Reliability(Synthetic):
    """The plan's rules run on further synthetic flows."""

    series: int = Field(100, ge=1, le=10_000, description="How many series.")
    years: int = Field(50, ge=2, le=500, description="The length of each.")


class Sequencing(Section):
    """When to build each chosen work."""

    budgets: tuple[Amount, ...] = Field(min_length=1, max_length=20, description="Millions for each period.")
    period_years: int = Field(5, ge=1, description="A period's length. Unspent money carries over.")


class Front(Section):
    """A Pareto front."""

    objectives: Annotated[Names, Field(min_length=2, max_length=3)] = required(
        "Of net_benefit, energy_gwh, firm_mw, farm_benefit, supply_mcm, flooded_km2, people, capital, flood_damage, "
        "and low_flow_m3s:PLACE."
    )
    points: int = Field(6, ge=2, le=50, description="Steps along each objective after the first.")

    def inner_steps(self) -> list[tuple[float, ...]]:
        """How far from its worst to its best each later objective is held, for the points between the corners."""
        shares = [step / (self.points - 1) for step in range(len(self.objectives) == 2, self.points - 1)]
        return list(product(shares, repeat=len(self.objectives) - 1))


class Analysis(Section):
    """Further solves and simulations of the plan."""

    site_worth: bool = key(
        True, "Solve for each site alone, and without each built one. It takes a few seconds for each."
    )
    requirement_costs: bool = key(True, "Solve without each requirement.")
    sweep: dict[str, tuple[object, ...]] = key({}, "Values for any keys; every combination is a scenario.")
    keep_works: bool = key(False, "Run every point of `sweep` on the base plan's works, capital and rules.")
    synthetic_plans: int = Field(0, ge=0, le=200, description="Scenarios that plan on synthetic flows, a seed each.")
    run_sweeps: bool = key(True, "False skips `sweep` and `synthetic_plans`.")
    reliability: Reliability | None = key(None, "Simulate operators who cannot see the future.")
    sequencing: Sequencing | None = key(None, "Order the works under budgets.")
    fronts: dict[Name, Front] = key({}, "Pareto fronts, by name.")


class HydroPlant(Section):
    """A storage plant of constant head."""

    storage_mwh: Amount = required("The reservoir.")
    turbine_mw: Amount = required("The turbines.")
    inflow_mw: Amount | SeriesFile = required("A constant, or a series with `unit: mw`.")


class Rents(Section):
    """Capacity rents under a time-of-use price: of each built dam, or of one given plant."""

    prices: SeriesFile = required("Hourly or finer. A plan's dams need a whole year.")
    plant: HydroPlant | None = key(None, "Value this plant, in place of a plan's dams.")
    week: int = Field(4, ge=1, le=53, description="The week that the report plots.")


class Thermal(Section):
    """A type of thermal plant."""

    capacity_mw: Amount = required("Installed today.")
    fuel_per_mwh: Amount = required("Its running cost.")
    rental_per_mw: Amount = required("The yearly cost of a MW of capacity.")


class HydroThermal(HydroPlant):
    """A power system of thermal plants and one hydro plant."""

    load: SeriesFile = required("Hourly or finer, with `unit: mw`; it repeats as a cycle.")
    thermal: dict[Name, Thermal] = required("By name.")
    storage_rental_per_mwh: Amount = required("The yearly cost of a MWh of reservoir.")
    turbine_rental_per_mw: Amount = required("The yearly cost of a MW of turbines.")
    lost_load_per_mwh: Positive = key(10_000.0, "The cost of load that is not served.", ASSUMED)


class Benefit(Section):
    """A concave benefit whose marginal value is first − slope × volume, until it reaches zero."""

    first: Amount = key(0.0, "The value of the first m³.")
    slope: Positive = key(1.0, "Its fall with each mcm.")


class RisingCost(Section):
    """A convex cost whose marginal cost is first + slope × volume."""

    first: Amount = key(0.0, "The cost of the first m³.")
    slope: Amount = key(0.0, "Its rise with each mcm.")


class TwoSeason(Section):
    """Welfare-optimal capacity in a wet and a dry season. Give `site`, or the four keys after `wet_months`."""

    site: Name | None = key(None, "Take the flows, the share kept and the cost from this site.")
    wet_months: tuple[Month, ...] | None = key(None, "For a site. By default, the months above the mean flow.")
    wet_inflow_mcm: Amount | None = key(None, "f_w.")
    dry_inflow_mcm: Amount | None = key(None, "f_d.")
    kept_share: Fraction | None = key(None, "δ: the share of stored water that lasts until the dry season.")
    capacity_cost: RisingCost | None = key(None, "c(D), a year.")
    supply_wet: Benefit = key(Benefit(), "v_w: households and industry.")
    supply_dry: Benefit = key(Benefit(), "v_d.")
    power_wet: Benefit = key(Benefit(), "h_w: hydropower.")
    power_dry: Benefit = key(Benefit(), "h_d.")
    irrigation: Benefit = key(Benefit(), "a_d: irrigation below the dam, in the dry season.")
    flood_damage: RisingCost = key(RisingCost(), "c_w: of the wet season's outflow.")

    @model_validator(mode="after")
    def _site_or_figures(self) -> Self:
        for name in ("wet_inflow_mcm", "dry_inflow_mcm", "kept_share", "capacity_cost"):
            self.require_one("site", name)
        return self
