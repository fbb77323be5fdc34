"""The map layers, as tables with a `geometry` column in the grid's CRS."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from headpond.export.rasters import PoolMap, as_multipolygon
from headpond.export.results import Results
from headpond.terrain.drainage import Drainage
from headpond.terrain.network import Network
from headpond.terrain.streams import stream_lines
from headpond.terrain.tables import SiteTable

GEOMETRY_TYPES = {
    "dams": "Point",
    "places": "Point",
    "escape_points": "Point",
    "axes": "MultiLineString",
    "reservoirs": "MultiPolygon",
    "pool_levels": "MultiPolygon",
    "streams": "LineString",
    "catchments": "MultiPolygon",
}


def stream_layer(drainage: Drainage) -> pd.DataFrame:
    lines, km2 = stream_lines(drainage)
    return pd.DataFrame({"catchment_km2": km2, "geometry": lines})


def catchment_outlines(drainage: Drainage, network: Network) -> dict[str, Any]:
    return {name: as_multipolygon(network.outlets[name].catchment.outline(drainage)) for name in network.next_site}


def _role(results: Results, name: str) -> str:
    study = results.study
    if study.status(name) not in ("ok", "catchment_cut") or (study.plan and study.status(name) != "ok"):
        return "unusable"
    return "existing" if study.sites[name].existing else "chosen" if name in study.built else "candidate"


def _dam_point(survey: Any) -> Any:
    if survey.section is not None:
        return shapely.Point(survey.section.profile.xy[survey.section.bed_index])
    return None if survey.line is None else survey.line.centroid


def _stored_mcm(table: SiteTable, pool: PoolMap) -> float:
    """An existing dam's table also holds what the DEM cannot show."""
    if table.completed and table.rows is not None and pool.level_m is not None:
        return float(np.interp(pool.level_m, table.rows["level_m"], table.rows["volume_mcm"]))
    return pool.volume_mcm


def map_layers(
    results: Results, pools: dict[str, PoolMap], outlines: dict[str, Any], streams: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    study, tables = results.study, results.tables
    assert study.network is not None
    surveys = {name: table.survey for name, table in study.surveys.items()}
    sites = tables["sites"][tables["sites"]["site_id"].isin(list(surveys))]
    sites = sites.assign(role=[_role(results, name) for name in sites["site_id"]])
    dams = sites[["site_id", "role", "status", "confidence"]].merge(
        tables["ranking"][["site_id", "storage_per_fill", "cost_per_m3", "verdict"]]
    )
    dams = dams.merge(tables["plan"].drop(columns="existing")) if "plan" in tables else dams
    texts = [
        f"{row.site_id}\n{row.height_m:.0f} m deep" if row.role == "chosen" else row.site_id
        for row in dams.itertuples()
    ]
    escapes = sites.dropna(subset="escape_x")
    reservoirs = [
        (
            name,
            pool.level_m,
            pool.shoreline.area / 1e6,
            _stored_mcm(study.surveys[name], pool),
            pool.deepest_m,
            as_multipolygon(pool.shoreline),
        )
        for name, pool in pools.items()
        if pool.shoreline is not None
    ]
    levels = [
        (name, height, study.surveys[name].bed_m + height, shape.area / 1e6, as_multipolygon(shape))
        for name, pool in pools.items()
        for height, shape in reversed(pool.outlines.items())
        if not shape.is_empty
    ]
    places = [(n, o.total_km2, shapely.Point(o.xy)) for n, o in study.network.outlets.items() if n not in surveys]
    catchments = sites[sites["site_id"].isin(list(outlines))].sort_values("catchment_km2", ascending=False)
    lines = [
        surveys[name].line and shapely.MultiLineString(list(shapely.get_parts(surveys[name].line)))
        for name in sites["site_id"]
    ]
    return {
        "dams": dams.assign(label=texts, geometry=[_dam_point(surveys[name]) for name in dams["site_id"]]),
        "places": pd.DataFrame(places, columns=["name", "catchment_km2", "geometry"]),
        "escape_points": escapes[["site_id", "max_level_m", "limited_by"]].assign(
            geometry=shapely.points(np.array(escapes[["escape_x", "escape_y"]], dtype=float))
        ),
        "axes": sites.drop(columns=["escape_x", "escape_y"]).assign(geometry=lines),
        "reservoirs": pd.DataFrame(
            reservoirs, columns=["site_id", "level_m", "area_km2", "volume_mcm", "deepest_m", "geometry"]
        ),
        "pool_levels": pd.DataFrame(levels, columns=["site_id", "height_m", "level_m", "area_km2", "geometry"]),
        "streams": streams,
        "catchments": catchments[["site_id", "catchment_km2", "local_catchment_km2", "downstream_site_id"]].assign(
            geometry=[outlines[name] for name in catchments["site_id"]]
        ),
    }


def sites_extent(layers: dict[str, pd.DataFrame], dem_bounds: tuple[float, float, float, float]) -> tuple[float, ...]:
    """The dams and their pools with a margin, within the DEM."""
    shapes = np.concatenate([layers[name]["geometry"].to_numpy() for name in ("axes", "reservoirs", "places")])
    west, south, east, north = shapely.total_bounds(shapely.clip_by_rect(shapes, *dem_bounds))
    margin = 0.14 * max(east - west, north - south)
    return float(west - margin), float(south - margin), float(east + margin), float(north + margin)
