"""Building blocks of the project file."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    ValidationInfo,
    model_validator,
)
from pydantic.fields import FieldInfo

from headpond.names import clean

ASSUMED = "assumption"
YEAR_IN_NOTES = "notes"
FILE_ENDING = r"\.[A-Za-z]{2,4}$"  # Tells a file's name from a mistyped number.


class Section(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True, coerce_numbers_to_str=True
    )

    def require_one(self, *keys: str) -> None:
        if sum(getattr(self, name) is not None for name in keys) != 1:
            raise ValueError(f"give exactly one of {', '.join(keys)}")


def key(default: object, description: str, source: str | None = None) -> Any:
    """A config key. `source` says where its default comes from, and puts it in the report's assumptions."""
    return Field(default, description=description, json_schema_extra={"source": source} if source else None)


def price(default: object, description: str, source: str = ASSUMED, of: str = "others") -> Any:
    """A key whose default is in US$, and is made local by one of the `PriceScales`."""
    return Field(default, description=description, json_schema_extra={"source": source, "price_of": of})


def field_note(field: FieldInfo, name: str) -> Any:
    return field.json_schema_extra.get(name) if isinstance(field.json_schema_extra, dict) else None


def required(description: str) -> Any:
    return Field(description=description)


def _beside_project(path: Path, info: ValidationInfo) -> Path:
    # A project typed on Windows must also run on a Linux cluster.
    portable = Path(str(path).replace("\\", "/")).expanduser()
    return (info.context or {}).get("folder", Path.cwd()) / portable


def fraction(value: float) -> float:
    if not 0 <= value <= 1:
        raise ValueError("must be a fraction from 0 to 1, such as 0.06 for 6%")
    return value


def listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


ProjectPath = Annotated[Path, AfterValidator(_beside_project)]
Name = Annotated[str, AfterValidator(clean), Field(min_length=1)]
Names = Annotated[tuple[Name, ...], BeforeValidator(listed)]
Texts = Annotated[tuple[str, ...], BeforeValidator(listed)]
Fraction = Annotated[float, AfterValidator(fraction)]
Positive = Annotated[float, Field(gt=0)]
Amount = Annotated[float, Field(ge=0)]
Month = Annotated[int, Field(ge=1, le=12)]
Twelve = Annotated[tuple[Amount, ...], Field(min_length=12, max_length=12)]


class FileSection(Section):
    """A section that may be written as just its file name."""

    @model_validator(mode="before")
    @classmethod
    def _from_file_name(cls, value: object) -> object:
        return {"file": value} if isinstance(value, str | Path) else value


class TableFile(FileSection):
    """A CSV, text or xlsx table."""

    file: ProjectPath = required("The file.")
    sheet: str | None = key(None, "The worksheet, where a workbook has several.")
    encoding: str | None = key(None, "The text encoding, such as cp1251, where it is neither Unicode nor Western.")
    decimal: Literal[".", ","] | None = key(None, "The decimal mark, where the numbers leave it open.")
    separator: Literal[",", ";", "|", "tab", "space"] | None = key(None, "Between the fields of a text file.")
    member: str | None = key(None, "The file to read, in a zip that holds several.")


class StorageFile(TableFile):
    """A table of level, area and volume. A column is named by its heading, or by its number from 1."""

    level: str | None = key(None, "The column of levels or heights, where several could be meant.")
    area: str | None = key(None, "The column of areas.")
    volume: str | None = key(None, "The column of volumes.")


class TimeColumns(Section):
    """The columns that give each row's time, by heading or by number from 1."""

    date: str | None = key(None, "A whole date, with or without its time.")
    year: str | None = key(None, f"`{YEAR_IN_NOTES}` if a line above each year's rows gives it.")
    water_year: str | None = key(None, "A year that is named by its end.")
    month: str | None = key(None, "Its number or its name.")
    day: str | None = key(None, "Of the month.")
    day_of_year: str | None = key(None, "From 1.")
    week: str | None = key(None, "As ISO numbers them: the first has 4 January, and each starts on a Monday.")
    ten_days: str | None = key(None, "From 1 to 3, or to 36.")
    hour: str | None = key(None, "Such as 9, 0900, 9:00 or 09 - 10. Hours from 1 to 24 are named by their ends.")
    minute: str | None = key(None, "Of the hour.")

    @model_validator(mode="after")
    def _are_whole(self) -> "TimeColumns":
        if (self.day_of_year or self.week) and not self.year:
            raise ValueError(f"{'week' if self.week else 'day_of_year'} needs a year")
        return self


class SeriesFile(TableFile):
    """A time series in a table, or in a NetCDF file of stations.

    What is not given of its [layout](inputs.md#layouts) is guessed, and `headpond check` prints the whole.
    """

    heading_line: int | None = Field(None, ge=0, description="The line of the headings, from 1; 0 if there is none.")
    first_line: int | None = Field(None, ge=1, description="The line of the first values.")
    foot_lines: int | None = Field(None, ge=0, description="How many lines of text follow the last values.")
    shape: Literal["rows", "days_across", "months_across"] | None = key(
        None, "A row holds one value, a month's days, or twelve months. `column` may then name the first of those."
    )
    time: TimeColumns | None = key(None, "Which columns give the time.")
    date_format: str | None = key(
        None, "For a spelling that is not known, in Python's codes: `%Y-%j` or `%Y.%m.%d.%H`."
    )
    unit: Literal["m3/s", "cfs", "l/s", "mcm", "mm", "mm/day", "per_mwh", "per_kwh", "mw"] | str | None = key(
        None, "Never guessed. `mcm` and `mm` are totals for each row's period."
    )
    column: str | None = key(
        None, "The heading or number of the values' column, where several hold numbers; in NetCDF, the variable."
    )
    where: dict[str, Texts] = key(
        {}, "Keep only the rows with this value, or one of these, in each column: `{PARAM: 1}`."
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = key(None, "How to read 01/02/24, where the dates leave it open.")
    first_year: int | None = Field(
        None, ge=1700, le=2200, description="For years of two digits. By default the last lies in 1950 to 2049."
    )
    missing: Texts = key((), "Further codes that mean no value.")
    flags: Texts = key((), "Marks that stand beside a number and leave it as it is, such as the `E` of `12.5E`.")
    signed: bool | None = key(
        None, "Whether negative flows are real. By default they are, if they are many and unlike."
    )


class VectorFile(FileSection):
    """A vector layer."""

    file: ProjectPath = required("GeoPackage, shapefile, zip, GeoJSON, KML, KMZ or CSV.")
    layer: str | None = key(None, "The layer, where the file has several that could be meant.")
    crs: str | None = key(None, "The CRS of a file that states none, such as EPSG:32617.")


def monthly_form(value: object) -> str:
    if isinstance(value, list | tuple):
        return "[list]"
    is_file_name = isinstance(value, str) and re.search(FILE_ENDING, value)
    return "[file]" if is_file_name or isinstance(value, dict | SeriesFile) else "[number]"


Monthly = Annotated[
    Annotated[Amount, Tag("[number]")] | Annotated[Twelve, Tag("[list]")] | Annotated[SeriesFile, Tag("[file]")],
    Discriminator(monthly_form),
]
SignedTwelve = Annotated[tuple[float, ...], Field(min_length=12, max_length=12)]
SignedMonthly = Annotated[
    Annotated[float, Tag("[number]")] | Annotated[SignedTwelve, Tag("[list]")] | Annotated[SeriesFile, Tag("[file]")],
    Discriminator(monthly_form),
]
ByMonth = Annotated[
    Annotated[Amount, Tag("[number]")] | Annotated[Twelve, Tag("[list]")],
    Discriminator(lambda value: "[list]" if isinstance(value, list | tuple) else "[number]"),
]
"""One number for all the months, or twelve from January."""


def names_a_file(value: object) -> bool:
    """Whether a key that takes a table or its figures has the table."""
    return isinstance(value, str | Path | TableFile) or (isinstance(value, dict) and "file" in value)
