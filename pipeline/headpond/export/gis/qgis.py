"""project.qgz, written without QGIS. Its paths are relative, so the folder can be moved."""

from dataclasses import dataclass, replace
from pathlib import Path, PurePath
from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element

import pandas as pd
import pyproj

from headpond.export.gis import styles
from headpond.export.gis.geopackage import NAME as GEOPACKAGE
from headpond.export.gis.layers import GEOMETRY_TYPES, sites_extent
from headpond.export.gis.qgis_layouts import Shown, atlas_layout, plan_layout
from headpond.export.gis.qgz import PROJECT, write_qgz
from headpond.export.gis.rasters import HILLSHADE, PoolMap
from headpond.export.gis.styles import element
from headpond.export.tables.results import Results

if TYPE_CHECKING:
    from headpond.inputs.vectors.features import Editable

Drawn = dict[str, tuple[str, "Editable"]]
"""The user's own layers by title, each with its path from the output folder."""
_SITE_LAYERS = (
    *("dams", "powerhouses", "places", "escape_points", "crests", "footprints", "axes", "waterways"),
    *("link_lines", "bypassed_reaches"),
)
_TITLES = {
    "dams": "Dams",
    "places": "Places",
    "escape_points": "Escape points",
    "axes": "Axes as run",
    "crests": "Crests",
    "footprints": "Footprints",
    "atlas_pages": "Pages of the atlas",
    "powerhouses": "Powerhouses",
    "waterways": "Waterways as run",
    "link_lines": "Transfers and return flows",
    "bypassed_reaches": "Bypassed reaches",
    "reservoirs": "Reservoirs",
    "pool_levels": "Pools by height",
    "streams": "Streams",
    "catchments": "Catchments",
}
_TABLES = ("plan", "ranking", "estimate", "storage")


def _crs(wkt: str) -> Element:
    crs = pyproj.CRS(wkt)
    code = crs.to_authority(min_confidence=90)
    parts = {"wkt": crs.to_wkt(), "authid": ":".join(code or ()), "description": crs.name}
    parts["geographicflag"] = str(crs.is_geographic).lower()
    return element("spatialrefsys", *(element(tag, text=text) for tag, text in parts.items()))


@dataclass(frozen=True)
class _Entry:
    """`geometry` is None for a raster. A layer with a `crs` of its own is the user's, and may be edited."""

    title: str
    source: str
    style: styles.Style
    geometry: str | None
    crs: Element | None = None


class _Project:
    def __init__(self, crs: Element) -> None:
        self.crs, self.layers, self.shown = crs, list[Element](), dict[str, Shown]()

    def add(self, name: str, entry: _Entry, shown: bool = True, expanded: bool = True) -> Element:
        """Add a layer, and return its entry for the layer tree."""
        key, provider = f"headpond_layer_{len(self.layers):05d}", "gdal" if entry.geometry is None else "ogr"
        parts = {"id": key, "datasource": entry.source, "layername": entry.title, "provider": provider}
        kind: dict[str, object] = {"type": "raster"}
        if entry.geometry is not None:
            kind = {"type": "vector", "geometry": entry.geometry, "labelsEnabled": styles.has_labels(entry.style)}
            kind["readOnly"] = int(entry.crs is None)
        texts = (element(tag, text=text) for tag, text in parts.items())
        crs = element("srs", self.crs if entry.crs is None else entry.crs)
        self.layers.append(element("maplayer", *texts, crs, *entry.style, **kind))
        self.shown[name] = Shown(key, entry.source, provider, entry.title)
        about = {"id": key, "name": entry.title, "source": entry.source, "providerKey": provider}
        return element("layer-tree-layer", **about, **_state(shown, expanded))

    def add_result(self, title: str, name: str, table: pd.DataFrame, money: str, shown: bool = True) -> Element:
        """A layer or a plain table of the GeoPackage."""
        geometry = GEOMETRY_TYPES.get(name, "No geometry").removeprefix("Multi").removesuffix("String")
        entry = _Entry(title, f"./{GEOPACKAGE}|layername={name}", styles.vector(name, table, money), geometry)
        return self.add(name, entry, shown, expanded=shown and name not in ("axes", "waterways"))

    def add_drawn(self, title: str, path: str, editable: "Editable") -> list[Element]:
        """QGIS shows one kind of geometry in a layer. The second dot keeps `relink` off an input among the outputs."""
        source, entries = path if path.startswith("..") or PurePath(path).anchor else f"././{path}", []
        source += f"|layername={editable.layer}" if editable.layer else ""
        for kind in editable.kinds:
            only = f"|geometrytype={kind.replace('Line', 'LineString')}" if len(editable.kinds) > 1 else ""
            name = f"{title} (points)" if only and kind == "Point" else title
            entries.append(self.add(name, _Entry(name, source + only, styles.drawn(kind), kind, _crs(editable.crs))))
        return entries


def _state(shown: bool, expanded: bool) -> dict[str, str]:
    return {"checked": "Qt::Checked" if shown else "Qt::Unchecked", "expanded": str(int(expanded))}


def _group(title: str, entries: list[Element], expanded: bool = True) -> list[Element]:
    return [element("layer-tree-group", *entries, name=title, **_state(True, expanded))] if entries else []


def _layer_tree(
    project: _Project, results: Results, layers: dict[str, pd.DataFrame], pools: dict[str, PoolMap], drawn: Drawn
) -> list[Element]:
    """Add every layer to the project, and return the groups of the Layers panel."""
    study = results.study

    def vectors(*names: str, shown: bool = True) -> list[Element]:
        filled = [name for name in names if len(layers[name])]
        return [project.add_result(_TITLES[name], name, layers[name], study.money, shown) for name in filled]

    inputs = [entry for title, (path, editable) in drawn.items() for entry in project.add_drawn(title, path, editable)]
    sites = vectors(*_SITE_LAYERS)
    water = [*vectors("pool_levels", shown=False), *vectors("reservoirs")]
    mapped, depths = {name: pool for name, pool in pools.items() if pool.depth_file}, list[Element]()
    deepest_m = max((pool.deepest_m for pool in mapped.values()), default=1)
    for name, pool in mapped.items():
        entry = _Entry(f"{name}: depth", f"./{pool.depth_file}", styles.depth(deepest_m), None)
        depths.append(project.add(f"depth {len(depths)}", entry, expanded=not depths))
    terrain = vectors("streams", "catchments")
    terrain.append(
        project.add("hillshade", _Entry("Hillshade", f"./{HILLSHADE}", styles.hillshade(), None), True, False)
    )
    tables = [
        project.add_result(name, name, results.tables[name], study.money) for name in _TABLES if name in results.tables
    ]
    return [
        *_group("Inputs: edit, save and run again", inputs),
        *_group("Sites", sites),
        *_group("Water", water + _group("Depth (m)", depths)),
        *_group("Terrain", terrain),
        *_group("Tables", tables + vectors("atlas_pages", shown=False), False),
    ]


def _layouts(project: _Project, extent: tuple[float, ...]) -> Element:
    """They show results alone, with one scale of depth for all the pools."""
    depths = [name for name in project.shown if name.startswith("depth ")]
    names = [*(name for name in _SITE_LAYERS if name != "escape_points"), "reservoirs", *depths]
    titles = dict.fromkeys([*depths, "hillshade"], "") | {"depth 0": "Depth", "streams": "Streams, by catchment"}
    layers = [
        replace(layer, title=titles.get(name, layer.title), is_scale=name in ("depth 0", "streams"))
        for name in (*names, "streams", "catchments", "hillshade")
        if (layer := project.shown.get(name))
    ]
    atlas = [atlas_layout(pages, extent, layers)] if (pages := project.shown.get("atlas_pages")) else []
    return element("Layouts", plan_layout(extent, layers), *atlas)


def write_project(
    results: Results, layers: dict[str, pd.DataFrame], pools: dict[str, PoolMap], drawn: Drawn, folder: Path
) -> None:
    study = results.study
    assert study.layout is not None
    crs = _crs(study.layout.frame.crs)
    project, bounds = _Project(crs), sites_extent(layers, study.layout.frame.bounds)
    tree = _layer_tree(project, results, layers, pools, drawn)
    view = dict(zip(("xmin", "ymin", "xmax", "ymax"), bounds, strict=True))
    notes = " ".join([results.summary["answer"], *study.caveats, "A screening study by Headpond, and not a design."])
    extent = element("extent", *(element(name, text=f"{value:.2f}") for name, value in view.items()))
    settings = [
        element("Paths", element("Absolute", text="false", type="bool")),
        element("SpatialRefSys", element("ProjectionsEnabled", text="1", type="int")),
    ]
    root = element(
        "qgis",
        element("title", text=study.name),
        element("projectCrs", crs),
        element("layer-tree-group", *tree),
        element(
            "mapcanvas", element("units", text="meters"), extent, element("destinationsrs", crs), name="theMapCanvas"
        ),
        element("projectlayers", *project.layers),
        element("properties", *settings),
        element("ProjectViewSettings", element("DefaultViewExtent", crs, text=None, **view)),
        element("projectMetadata", element("title", text=study.name), element("abstract", text=notes)),
        _layouts(project, bounds),
        version=styles.QGIS_VERSION,
        projectname=study.name,
    )
    write_qgz(folder / PROJECT, styles.document(root))
