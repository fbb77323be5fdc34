"""Config of the water: where inflows come from, the time steps, and the design floods."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from headpond.config.base import (
    ASSUMED,
    Amount,
    ByMonth,
    FileSection,
    Fraction,
    Month,
    Name,
    Positive,
    ProjectPath,
    Section,
    SeriesFile,
    SignedMonthly,
    Texts,
    Twelve,
    key,
    listed,
    required,
)
from headpond.config.weather import Weather

MOST_RUNOFF_MM = 15_000  # A year's. The wettest gauged catchments have about 11,000.


class Gauge(SeriesFile):
    """A flow record. It gives the [flows](flows.md#gauges), or, with `runoff_grid` or `soil`, only scores them."""

    catchment_km2: Positive | None = key(None, "The area above the gauge.")
    at: Name | None = key(None, "The site or place where the gauge stands, in place of its area.")
    annual_peaks_m3s: tuple[Amount, ...] | None = Field(
        None, min_length=1, description="Each year's instantaneous peak, for the spillways. By default, from the days."
    )

    @model_validator(mode="after")
    def _located(self) -> Self:
        self.require_one("catchment_km2", "at")
        return self


class ClimateGrid(FileSection):
    """Monthly, daily or hourly depths on a grid."""

    file: ProjectPath = required("NetCDF with a time axis, or a GeoTIFF with a band for each month.")
    variable: Texts | None = key(None, "The variable of a NetCDF file that has several, or a list of some to add up.")
    unit: Literal["mm", "mm/day", "m", "m/day", "kg/m2/s"] | str | None = key(
        None, "Overrides the file's, with a warning. `mm` and `m` are totals for each time step."
    )
    accumulated: bool | None = key(None, "The values are running totals from 00 UTC. By default the values show it.")
    start: str | None = Field(None, pattern=r"^\d{4}-\d{2}$", description="A GeoTIFF's first month, such as 2008-01.")


class Cover(Section):
    """How one kind of land holds and uses water."""

    soil_mm: Positive = key(150.0, "Water that the root zone can hold.", ASSUMED)
    crop_factor: Amount = key(1.0, "Its demand as a multiple of the gridded evapotranspiration.", ASSUMED)
    interception_mm: Amount = key(10.0, "Rain that evaporates from leaves, at most, each month.", ASSUMED)
    quick_share: Fraction = key(0.5, "The share of the soil's overflow that runs off within the month.", ASSUMED)


class LandChange(Section):
    """Land of one class turned into another."""

    was: int = required("The class code today.")
    becomes: int = required("The class code afterwards.")
    share: Fraction = key(1.0, "How much of the class changes.")


class Soil(Section):
    """A monthly soil-water balance that turns rain into runoff."""

    rainfall: ClimateGrid = required("Rain.")
    evapotranspiration: ClimateGrid = required("Potential evapotranspiration.")
    land_cover: ProjectPath | None = key(None, "A raster of class codes.")
    default_cover: Cover = key(Cover(), "Land of no listed class.")
    covers: dict[int, Cover] = key({}, "By class code.")
    changes: tuple[LandChange, ...] = key((), "Land-use changes.")
    stress_below: Fraction = key(0.5, "Transpiration falls off below this share of a full soil.", ASSUMED)
    recession_months: Positive = key(3.0, "The groundwater's time constant.", ASSUMED)

    @model_validator(mode="after")
    def _classes_are_known(self) -> Self:
        if self.land_cover is None and (self.covers or self.changes):
            raise ValueError("covers and changes go by the classes of a raster: give land_cover, or use default_cover")
        for change in self.changes:
            if change.becomes not in self.covers:
                raise ValueError(
                    f"land becomes class {change.becomes}, which `covers` lacks: add it there, "
                    f"as `{change.becomes}: {{}}` if it takes the assumed values"
                )
        return self


class Flood(Section):
    """A design flood, inserted after a month as short steps. Those without `years` draw one frequency curve."""

    return_years: Positive = required("Its return period.")
    peak_m3s: Positive = required("Its peak at `at`. Each reach of that river brings its share by area.")
    at: Name | None = key(
        None, "Where the peak is measured. By default, the mouth of the river that floods do harm on."
    )
    years: Annotated[tuple[int, ...], BeforeValidator(listed)] | None = key(
        None, "The years in which it strikes, from 1. It then counts by its own chance, and the optimiser foresees it."
    )
    after_month: Month = key(6, "The month that it follows.", ASSUMED)
    step_hours: Positive = key(12.0, "The length of a step.")
    shape: tuple[Amount, ...] = Field((1, 3, 5, 5, 3, 1), min_length=1, description="The flow in each step.")
    shape_peak: Positive = key(6.0, "The number in `shape` that would equal the peak.")


class Synthetic(Section):
    """Seeded lognormal flows with each month's mean and spread."""

    seed: int = Field(1, ge=0, description="The same seed gives the same flows.")
    variation: Amount | None = key(None, "A month's coefficient of variation. By default the record's, else 0.4.")
    persistence: float | None = Field(
        None, ge=0, lt=1, description="Month-to-month correlation of the logs. By default the record's, else 0.5."
    )


class DryYears(Synthetic):
    """The real years in which the plan is operated: the record, or else synthetic ones."""

    size_works: bool = key(
        True, "Size the works in these years. False, as in format 1, keeps the optimiser's sizes and headline figures."
    )
    use_record: bool = key(True, "False takes synthetic years even where there is a record.")
    years: int = Field(100, ge=10, le=1000, description="How many synthetic years.")


class Hydrology(Section):
    """Inflows and time steps. [Flows](flows.md) says how their sources combine."""

    runoff_mm: Amount | None = key(None, "A year's runoff depth. It needs `monthly_shares`, or else `weather`.")
    monthly_shares: Twelve | None = key(None, "How `runoff_mm` divides from January to December; scaled to sum to 1.")
    gauge: Gauge | None = key(None, "A flow record.")
    gauges: dict[Name, Gauge] = key(
        {}, "Several, by name. One with neither `at` nor `catchment_km2` stands at the place or site of its name."
    )
    weather: Weather | None = key(None, "Daily precipitation and temperature, for the runoff model.")
    runoff_grid: ClimateGrid | None = key(None, "Gridded runoff.")
    soil: Soil | None = key(None, "Runoff from gridded rain and evapotranspiration.")
    flow_factor: ByMonth = key(
        1.0, "Scales every inflow but the design floods: 0.8 is a climate 20% drier. Twelve numbers scale each month."
    )
    variability_factor: float = Field(
        1.0, ge=0, le=5, description="Scales each calendar month's spread from year to year, and keeps its mean."
    )
    evaporation_mm: SignedMonthly = key(
        0.0, "Loss from open water in each month, net of rain; negative where rain is more.", ASSUMED
    )
    horizon: Literal["mean_year", "record", "life"] = key("mean_year", "The optimiser's. `life` repeats the mean year.")
    dry_years: DryYears = key(DryYears(), "The simulator's years.")
    month_hours: Positive | None = key(None, "Make all months this long, in place of the calendar's.")
    floods: tuple[Flood, ...] = key((), "Design floods; they need the horizon `life` or `record`.")
    flood_months: Annotated[tuple[Month, ...], BeforeValidator(listed)] = key(
        (), "Months at whose end the flood pool is kept free, besides each flood's `after_month`."
    )
    synthetic: Synthetic | None = key(None, "Plan on synthetic flows; they need the horizon `life`.")

    @property
    def all_gauges(self) -> dict[str, Gauge]:
        """By the key that gives each, without `hydrology.`, in one order however the file lists them."""
        single = {"gauge": self.gauge} if self.gauge else {}
        return single | {f"gauges.{name}": self.gauges[name] for name in sorted(self.gauges)}

    @field_validator("gauges", mode="before")
    @classmethod
    def _at_their_names(cls, gauges: object) -> object:
        if not isinstance(gauges, dict):
            return gauges
        placed = {}
        for name, given in gauges.items():
            gauge = {"file": given} if isinstance(given, str) else given
            if isinstance(gauge, dict) and gauge.get("at") is None and gauge.get("catchment_km2") is None:
                gauge = gauge | {"at": name}
            placed[name] = gauge
        return placed

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        models = [name for name in ("runoff_grid", "soil", "weather") if getattr(self, name) is not None]
        if len(models) > 1:
            raise ValueError(f"{' and '.join(models)} each give the runoff: keep one")
        if self.runoff_mm is not None and (self.all_gauges or self.runoff_grid or self.soil):
            raise ValueError("give only one of runoff_mm, gauge, runoff_grid and soil (a gauge may go with a grid)")
        if self.gauge and "gauge" in self.gauges:
            raise ValueError("`gauge` and `gauges.gauge` would bear one name: rename the second")
        if self.weather and self.monthly_shares:
            raise ValueError("the weather gives the runoff its seasons: remove monthly_shares")
        if (self.runoff_mm or 0) > MOST_RUNOFF_MM:
            raise ValueError(f"no river has a runoff_mm of {self.runoff_mm:,.0f}: give a year's depth, in mm")
        if (self.runoff_mm is None) != (self.monthly_shares is None) and not self.weather:
            raise ValueError("runoff_mm and monthly_shares go together: give both, with 12 shares, or else weather")
        if self.monthly_shares is not None and not any(self.monthly_shares):
            raise ValueError("monthly_shares are all zero")
        if self.floods and self.horizon == "mean_year":
            raise ValueError("floods do not strike every year: set horizon to life or record")
        if self.synthetic and self.horizon != "life":
            raise ValueError("synthetic flows need horizon: life")
        return self
