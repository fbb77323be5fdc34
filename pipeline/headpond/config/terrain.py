"""Config of the ground: the DEM, the axes, marked places and what lies in the valleys."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from headpond.config.base import (
    Amount,
    FileSection,
    Name,
    Positive,
    ProjectPath,
    Section,
    VectorFile,
    key,
    listed,
    price,
    required,
)

MOST_POWER_SITES = 500  # Each is simulated many times over.


class Sink(Section):
    """A point in a hollow where the water ends, such as a salt lake or a swallow hole."""

    lon: float = Field(ge=-180, le=360, description="Longitude, WGS 84.")
    lat: float = Field(ge=-90, le=90, description="Latitude, WGS 84.")


class Terrain(Section):
    """The DEM and how it is read."""

    dem: Annotated[tuple[ProjectPath, ...], BeforeValidator(listed)] = key((), "Files, folders or globs.")
    crs: str | None = key(None, "The CRS of tiles that state none, such as EPSG:32617.")
    z_unit: Literal["m", "ft", "us_ft", "cm", "dm"] | None = key(None, "The unit of the heights; overrides the file's.")
    nodata: float | None = key(None, "A no-data value that the tiles do not tag.")
    variable: str | None = key(None, "The variable of a NetCDF file, or the raster of a GeoPackage, if it has several.")
    mixed_tiles: Literal["refuse", "allow"] = key(
        "refuse", "What to do when tiles are not one surface. If allowed, the finest wins, with a warning."
    )
    cell_m: Positive | None = key(None, "Resample to this cell size. By default the DEM's own is kept.")
    routing_cell_m: Positive | None = key(None, "Route flow on a coarser grid. Pools keep the full resolution.")
    memory_gb: Positive | None = key(
        None, "Memory for routing. By default 8, or half of the machine's if that is less."
    )
    max_void_cells: int = Field(100, ge=0, le=2000, description="Voids up to this size are interpolated.")
    sea_level_m: float | None = key(
        0.0, "Wide flats at exactly this height that reach the edge are sea; null for none."
    )
    stream_cells: int = Field(100, ge=2, description="A stream starts where this many routing cells drain.")
    engine: Literal["whitebox", "builtin"] = key(
        "whitebox", "What delineates the catchments, floods the pools and samples the crests. `builtin` is quicker."
    )
    conditioning: Literal["carve", "whitebox"] = key(
        "carve", "How rivers get through the DEM's hollows. `whitebox` uses its tools alone, and is slower."
    )
    allow_network: bool = key(False, "Let a VRT, of the DEM or of any other layer, read from the network.")
    rivers: VectorFile | None = key(None, "Lines that the flow must follow, drawn in either direction.")
    closed_basins: Literal["drain", "keep"] = key(
        "drain", "Whether large, deep hollows overflow into a river, or keep their water."
    )
    sinks: tuple[Sink, ...] = key((), "Hollows that keep their water, whatever `closed_basins` says.")
    restore_valleys: bool = key(
        True, "Undo the smoothing of valleys by cells of over 15 m. False, as in format 1, measures the DEM as it is."
    )
    clipped_to_basin: bool = key(False, "The DEM was cut along the divide, so its edge hides no inflow.")
    level_step_m: float = Field(
        1.0, ge=0.05, description="The step of the tables, and of the heights a plan can choose."
    )

    @model_validator(mode="after")
    def _sinks_need_carving(self) -> Self:
        if self.conditioning == "whitebox" and (self.sinks or self.closed_basins == "keep"):
            raise ValueError("Whitebox drains every hollow: to keep one closed, set conditioning to carve")
        return self


class Suggest(Section):
    """A search for dam sites."""

    count: int = Field(10, ge=1, le=5000, description="How many axes to propose.")
    rank_by: Literal["storage_per_fill", "cost", "cost_per_mwh"] = key(
        "storage_per_fill", "`cost` is cost per m³ stored. `cost_per_mwh` needs `hydrology`, and also tries weirs."
    )
    propose_powerhouse: bool | None = key(
        None, "Try a powerhouse down the river. It needs `hydrology`. By default, only for `cost_per_mwh`."
    )
    max_waterway_m: float = Field(
        5000.0, gt=0, le=50_000, description="The longest reach that such a waterway may bypass."
    )
    min_catchment_km2: Amount = key(5.0, "The smallest catchment.")
    max_catchment_km2: Positive | None = key(None, "The largest catchment.")
    min_height_m: Positive = key(15.0, "The lowest dam.")
    max_height_m: Positive = key(80.0, "The highest dam.")
    max_crest_m: Positive = key(1500.0, "The longest crest.")
    spacing_m: Amount = key(2000.0, "The least distance between two axes.")
    within: VectorFile | None = key(None, "Polygons inside which the dams must stand.")
    exclude: VectorFile | None = key(None, "Polygons that neither a dam nor its pool may touch.")

    @property
    def with_powerhouse(self) -> bool:
        return self.rank_by == "cost_per_mwh" if self.propose_powerhouse is None else self.propose_powerhouse

    @property
    def needs_flows(self) -> bool:
        return self.rank_by == "cost_per_mwh" or self.with_powerhouse

    @model_validator(mode="after")
    def _heights_in_order(self) -> Self:
        if self.min_height_m > self.max_height_m:
            raise ValueError("min_height_m is above max_height_m")
        if self.needs_flows and self.count > MOST_POWER_SITES:
            raise ValueError(f"a search for power sites finds at most {MOST_POWER_SITES}: lower its count")
        return self


class Axes(FileSection):
    """The dam axes: a file, or a search."""

    file: ProjectPath | None = key(None, "Lines across the valleys, or points on the rivers.")
    layer: str | None = key(None, "The layer, where the file has several that could be meant.")
    crs: str | None = key(None, "The CRS of a file that states none, such as EPSG:32617.")
    encoding: str | None = key(None, "The text encoding of a CSV file that is neither Unicode nor Western.")
    decimal: Literal[".", ","] | None = key(None, "The decimal mark of a CSV file whose numbers leave it open.")
    extend: bool = key(False, "Lengthen each axis to the valley's sides.")
    max_crest_m: Positive = key(5000.0, "The longest axis that Headpond draws through a point or extends.")
    suggest: Suggest | None = key(None, "Find the axes, in place of a file.")

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        self.require_one("file", "suggest")
        return self


class Place(Section):
    """A point on a river of the DEM: a gauge, a town, an intake, a wetland."""

    lon: float = Field(ge=-180, le=360, description="Longitude, WGS 84.")
    lat: float = Field(ge=-90, le=90, description="Latitude, WGS 84.")
    catchment_km2: Positive | None = key(
        None, "The true catchment. It tells which river is meant, and replaces the DEM's."
    )


class LandClass(Section):
    """One class of a land-cover raster."""

    name: Name = required("What the class is.")
    cost_per_ha: Amount | None = key(None, "What a flooded hectare costs. By default, `costs.land_per_ha`.")


class Impacts(Section):
    """What a pool would flood. Each layer is laid over the pool at every level."""

    land_cover: ProjectPath | None = key(None, "A raster of class codes.")
    land_classes: dict[int, LandClass] = key({}, "By class code. Other land costs `costs.land_per_ha`.")
    population: ProjectPath | None = key(None, "A raster of people per cell, or a vector layer with a `people` field.")
    buildings: VectorFile | None = key(None, "Points or footprints.")
    roads: VectorFile | None = key(None, "Lines.")
    protected: VectorFile | None = key(None, "Polygons that no pool may enter.")
    cost_per_person: Amount = price(30_000.0, "Resettlement.")
    cost_per_building: Amount = price(100_000.0, "Compensation.")
    cost_per_road_km: Amount = price(1_000_000.0, "Rebuilding.")
