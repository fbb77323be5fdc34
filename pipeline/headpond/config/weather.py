"""Config of the daily weather that drives the runoff model."""

from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag

from headpond.config.base import ByMonth, Section, SeriesFile, key, required

Degrees = Annotated[float, Field(ge=-15, le=15)]
DegreesByMonth = Annotated[
    Annotated[Degrees, Tag("[number]")]
    | Annotated[tuple[Degrees, ...], Field(min_length=12, max_length=12), Tag("[list]")],
    Discriminator(lambda value: "[list]" if isinstance(value, list | tuple) else "[number]"),
]
_VALERY = "Valéry 2014"


class WeatherFile(SeriesFile):
    """Days or hours: a series in a table or a NetCDF file of stations, or a NetCDF grid."""

    unit: Literal["mm", "mm/day", "kg/m2/s", "degC", "K", "degF"] | str | None = key(
        None, "Never guessed. `mm` is a total for each time step."
    )
    variable: str | None = key(None, "The variable of a NetCDF file that has several.")
    accumulated: bool | None = key(None, "A grid's values are running totals from 00 UTC. By default they show it.")
    heights: str | None = key(None, "The variable of a grid's file that has each cell's height, in m.")
    coarse: bool = key(False, "It is a global model's, such as NASA POWER or ERA5. That widens the bands on the flows.")


class Weather(Section):
    """The weather of the [runoff model](flows.md#the-runoff-model)."""

    precipitation: WeatherFile = required("Rain and snow, as water.")
    temperature: WeatherFile = required("The air's mean.")
    max_temperature: WeatherFile | None = key(
        None, "Each day's highest. `temperature` is then its lowest, and the two are averaged."
    )
    elevation_m: float | None = Field(
        None,
        ge=-500,
        le=9000,
        description="The height that the weather stands for. By default, the mean of each river's catchment or, "
        "for a grid, of each cell.",
    )
    latitude: float | None = Field(None, ge=-90, le=90, description="South is negative. By default, the DEM's.")
    cooling_c_per_km: Annotated[float, Field(ge=0, le=12)] = key(5.5, "The fall in temperature with height.", _VALERY)
    wetting_per_km: Annotated[float, Field(ge=-1, le=2)] = key(
        0.41, "The rise in the precipitation's logarithm with height, up to 4,000 m.", _VALERY
    )
    extends_records: bool = key(True, "False keeps the plan to the years that a gauge has measured.")
    warming_c: DegreesByMonth = key(0.0, "Another climate: added to every temperature. Twelve numbers go by month.")
    precipitation_factor: ByMonth = key(1.0, "Another climate: 0.9 is 10% less. Twelve numbers go by month.")

    @property
    def is_changed(self) -> bool:
        return self.warming_c != 0 or self.precipitation_factor != 1

    @property
    def is_coarse(self) -> bool:
        return self.precipitation.coarse or self.temperature.coarse

    def as_measured(self) -> "Weather":
        """Without the keys that bear only on its use, so that every scenario shares one reading and one calibration."""
        of_use = ("extends_records", "warming_c", "precipitation_factor")
        return Weather.model_construct(**{name: value for name, value in self if name not in of_use})
