"""The map layers, as tables with a `geometry` column in the grid's CRS."""

import numpy as np
import pandas as pd
import shapely

from headpond.export.dam_facts import facts, title
from headpond.export.gis.dam_outlines import dam_outline
from headpond.export.gis.rasters import PoolMap, as_multipolygon
from headpond.export.tables.results import Results
from headpond.export.tables.sites import with_attributes
from headpond.names import rounded
from headpond.terrain.drainage.routing import Drainage
from headpond.terrain.drainage.streams import stream_lines
from headpond.terrain.pools.survey import Survey
from headpond.terrain.pools.tables import SiteTable
from headpond.terrain.siting.network import Network

GEOMETRY_TYPES = {
    "dams": "Point",
    "places": "Point",
    "powerhouses": "Point",
    "waterways": "LineString",
    "bypassed_reaches": "LineString",
    "link_lines": "LineString",
    "escape_points": "Point",
    "axes": "MultiLineString",
    "crests": "MultiLineString",
    "footprints": "MultiPolygon",
    "atlas_pages": "Polygon",
    "reservoirs": "MultiPolygon",
    "pool_levels": "MultiPolygon",
    "streams": "LineString",
    "catchments": "MultiPolygon",
}


def stream_layer(drainage: Drainage) -> pd.DataFrame:
    lines, km2 = stream_lines(drainage)
    return pd.DataFrame({"catchment_km2": km2, "geometry": lines})


def catchment_outlines(drainage: Drainage, network: Network) -> dict[str, shapely.MultiPolygon]:
    catchments = {name: network.outlets[name].catchment for name in network.next_site}
    return {name: as_multipolygon(network.watersheds.outline(own, drainage)) for name, own in catchments.items()}


def _role(results: Results, name: str) -> str:
    study = results.study
    if study.status(name) not in ("ok", "catchment_cut") or (study.plan and study.status(name) != "ok"):
        return "unusable"
    return "existing" if study.sites[name].existing else "chosen" if name in study.built else "candidate"


def _dam_point(survey: Survey) -> shapely.Point | None:
    if survey.section is not None:
        return shapely.Point(survey.section.profile.xy[survey.section.bed_index])
    return None if survey.line is None else survey.line.centroid


def _stored_mcm(table: SiteTable, pool: PoolMap) -> float:
    """An existing dam's table also holds what the DEM cannot show."""
    if table.completed and table.rows is not None and pool.level_m is not None:
        return float(np.interp(pool.level_m, table.rows["level_m"], table.rows["volume_mcm"]))
    return pool.volume_mcm


def _dams(results: Results, sites: pd.DataFrame) -> pd.DataFrame:
    ranking = results.tables["ranking"][["site_id", "storage_per_fill", "cost_per_m3", "verdict"]]
    dams = sites[["site_id", "role", "status", "confidence"]].merge(ranking)
    if "plan" in results.tables:
        dams = dams.merge(results.tables["plan"].drop(columns="existing"))
    labels = [f"{d.site_id}\n{d.height_m:.0f} m deep" if d.role == "chosen" else d.site_id for d in dams.itertuples()]
    points = [_dam_point(results.study.surveys[name].survey) for name in dams["site_id"]]
    return with_attributes(dams.assign(label=labels), results.study).assign(geometry=points)


def _axes(sites: pd.DataFrame, surveys: dict[str, SiteTable]) -> pd.DataFrame:
    lines = [surveys[name].survey.line for name in sites["site_id"]]
    lines = [line and shapely.MultiLineString(list(shapely.get_parts(line))) for line in lines]
    return sites.drop(columns=["escape_x", "escape_y"]).assign(geometry=lines)


def _dam_outlines(results: Results, pools: dict[str, PoolMap]) -> dict[str, pd.DataFrame]:
    study, rows = results.study, []
    for name in (name for name in pools if name in study.built):
        if dam := dam_outline(study, name, pools[name].shoreline):
            figures = dam.crest_level_m, dam.height_m, dam.crest.length, dam.footprint.area / 1e4
            rows.append((name, *figures, dam.crest, dam.footprint))
    columns = ["site_id", "crest_level_m", "dam_height_m", "length_m", "area_ha"]
    table = pd.DataFrame(rows, columns=[*columns, "crest", "footprint"])
    return {
        "crests": with_attributes(table[columns[:4]], study).assign(geometry=table["crest"]),
        "footprints": with_attributes(table[["site_id", "area_ha"]], study).assign(geometry=table["footprint"]),
    }


def _atlas_pages(results: Results, layers: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The extent of each dam's works and pool: those of the plan or, if it has none, all that can be built."""
    study, dams, rows = results.study, layers["dams"].set_index("site_id"), []
    shapes = pd.concat(layers[name][["site_id", "geometry"]] for name in ("axes", "reservoirs", "waterways"))
    bodies = pd.concat(layers[name][["site_id", "geometry"]] for name in ("axes", "footprints"))
    body_of = dict(zip(bodies["site_id"], bodies["geometry"], strict=True))
    names = [name for name in results.tables["ranking"]["site_id"] if name in study.curves and name in dams.index]
    for name in [name for name in names if name in study.built] or names:
        if body_of[name] is not None:
            whole = shapely.box(*shapely.total_bounds(shapes["geometry"][shapes["site_id"] == name].to_numpy()))
            west, south, east, north = body_of[name].bounds
            view = (west + east) / 2, (south + north) / 2, 1.5 * max(east - west, 1.35 * (north - south), 100)
            text = "\n".join(f"{heading}: {value}" for heading, value in facts(results, name))
            rows.append((name, study.stems[name], title(study, name), text, *view, whole.buffer(20).envelope))
    columns = ["site_id", "file_name", "title", "figures", "dam_x", "dam_y", "dam_view_m", "geometry"]
    return pd.DataFrame(rows, columns=columns)


def _diversions(results: Results, sites: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """A dam that is built with no plant leaves its waterway a candidate."""
    study, rows = results.study, []
    for name, role in zip(sites["site_id"], sites["role"], strict=True):
        if name in study.curves and (diversion := study.curves[name].setting.diversion):
            dam = study.assembled.basin.dams.get(name) if study.assembled else None
            route = dam.waterway.route if dam and dam.waterway else diversion.routes[0]
            power_mw = study.built[name].power_mw if name in study.built else None
            if power_mw is not None and dam:
                role = "chosen" if dam.plant_capital(study.built[name]) else role if power_mw else "candidate"
            label = f"{rounded(power_mw)} MW" if power_mw else ""
            point, figures = shapely.Point(diversion.powerhouse_xy), (diversion.tailwater_m, power_mw, route.length_m)
            rows.append((name, role, label, *figures, diversion.reach.length, point, route.line, diversion.reach))
    columns = ["site_id", "role", "label", "tailwater_m", "power_mw", "length_m", "reach_m", "point", "line", "reach"]
    table = pd.DataFrame(rows, columns=columns)
    return {
        "powerhouses": table[columns[:5]].assign(geometry=table["point"]),
        "waterways": table[["site_id", "role", "length_m"]].assign(geometry=table["line"]),
        "bypassed_reaches": table[["site_id", "role", "reach_m"]].assign(geometry=table["reach"]),
    }


def _link_lines(results: Results, network: Network) -> pd.DataFrame:
    """A return flow is drawn straight, if it comes back elsewhere."""
    rows = []
    for link in results.tables["links"].to_dict("records") if "links" in results.tables else ():
        name, course = link["link_id"], results.study.courses.get(link["link_id"])
        line = course.line if course else None
        ends = [network.outlets[link[end]].xy for end in ("from", "to") if link[end] in network.outlets]
        if line is None and len(set(ends)) == 2:
            line = shapely.LineString(ends)
        role = "existing" if link["existing"] else "chosen" if link["built"] else "candidate"
        label = f"{name}, {rounded(link['capacity_m3s'])} m³/s" if link["capacity_m3s"] > 0 else name
        figures = [link[column] for column in ("capacity_m3s", "taken_mcm", "delivered_mcm")]
        if line is not None:
            rows.append(
                (name, link["kind"], "return" if link["kind"] == "return flow" else role, label, *figures, line)
            )
    columns = ["link_id", "kind", "role", "label", "capacity_m3s", "taken_mcm", "delivered_mcm", "geometry"]
    return pd.DataFrame(rows, columns=columns)


def _escape_points(sites: pd.DataFrame) -> pd.DataFrame:
    escapes = sites.dropna(subset="escape_x")
    points = shapely.points(np.array(escapes[["escape_x", "escape_y"]], dtype=float))
    return escapes[["site_id", "max_level_m", "limited_by"]].assign(geometry=points)


def _reservoirs(pools: dict[str, PoolMap], surveys: dict[str, SiteTable]) -> pd.DataFrame:
    rows = []
    for name, pool in pools.items():
        if (shore := pool.shoreline) is not None:
            stored_mcm = _stored_mcm(surveys[name], pool)
            rows.append((name, pool.level_m, shore.area / 1e6, stored_mcm, pool.deepest_m, as_multipolygon(shore)))
    return pd.DataFrame(rows, columns=["site_id", "level_m", "area_km2", "volume_mcm", "deepest_m", "geometry"])


def _pool_levels(pools: dict[str, PoolMap], surveys: dict[str, SiteTable]) -> pd.DataFrame:
    rows = []
    for name, pool in pools.items():
        for height_m, shore in reversed(pool.outlines.items()):
            if not shore.is_empty:
                rows.append((name, height_m, surveys[name].bed_m + height_m, shore.area / 1e6, as_multipolygon(shore)))
    return pd.DataFrame(rows, columns=["site_id", "height_m", "level_m", "area_km2", "geometry"])


def _catchments(sites: pd.DataFrame, outlines: dict[str, shapely.MultiPolygon]) -> pd.DataFrame:
    """The largest first, so that it is drawn under the others."""
    rows = sites[sites["site_id"].isin(list(outlines))].sort_values("catchment_km2", ascending=False)
    rows = rows[["site_id", "catchment_km2", "local_catchment_km2", "downstream_site_id"]]
    return rows.assign(geometry=[outlines[name] for name in rows["site_id"]])


def map_layers(
    results: Results, pools: dict[str, PoolMap], outlines: dict[str, shapely.MultiPolygon], streams: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    surveys, network, sites = results.study.surveys, results.study.network, results.tables["sites"]
    assert network is not None
    sites = sites[sites["site_id"].isin(list(surveys))]
    sites = sites.assign(role=[_role(results, name) for name in sites["site_id"]])
    places = [(name, o.total_km2, shapely.Point(o.xy)) for name, o in network.outlets.items() if name not in surveys]
    layers = {
        "dams": _dams(results, sites),
        "places": pd.DataFrame(places, columns=["name", "catchment_km2", "geometry"]),
        "escape_points": _escape_points(sites),
        "axes": _axes(sites, surveys),
        "reservoirs": with_attributes(_reservoirs(pools, surveys), results.study),
        "pool_levels": _pool_levels(pools, surveys),
        "streams": streams,
        "link_lines": _link_lines(results, network),
        "catchments": _catchments(sites, outlines),
        **_diversions(results, sites),
        **_dam_outlines(results, pools),
    }
    return layers | {"atlas_pages": _atlas_pages(results, layers)}


def sites_extent(layers: dict[str, pd.DataFrame], dem_bounds: tuple[float, float, float, float]) -> tuple[float, ...]:
    """The dams and their pools with a margin, within the DEM."""
    shapes = np.concatenate(
        [layers[name]["geometry"].to_numpy() for name in ("axes", "reservoirs", "places", "waterways", "link_lines")]
    )
    west, south, east, north = shapely.total_bounds(shapely.clip_by_rect(shapes, *dem_bounds))
    margin = 0.14 * max(east - west, north - south)
    return float(west - margin), float(south - margin), float(east + margin), float(north + margin)
