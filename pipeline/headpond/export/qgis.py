"""project.qgz, written without QGIS. Its paths are relative, so the folder can be moved."""

import zipfile
from pathlib import Path
from xml.etree.ElementTree import Element

import pandas as pd
import pyproj

from headpond.export import geopackage, styles
from headpond.export.layers import GEOMETRY_TYPES, sites_extent
from headpond.export.rasters import HILLSHADE, PoolMap
from headpond.export.results import Results
from headpond.export.styles import element

_TITLES = {
    "dams": "Dams",
    "places": "Places",
    "escape_points": "Escape points",
    "axes": "Axes",
    "reservoirs": "Reservoirs",
    "pool_levels": "Pools by height",
    "streams": "Streams",
    "catchments": "Catchments",
}


def _crs(wkt: str) -> Element:
    crs = pyproj.CRS(wkt)
    code = crs.to_authority(min_confidence=90)
    parts = {"wkt": crs.to_wkt(), "authid": ":".join(code or ()), "description": crs.name, "geographicflag": "false"}
    return element("spatialrefsys", *(element(tag, text=text) for tag, text in parts.items()))


class _Project:
    def __init__(self, crs: Element) -> None:
        self.crs, self.layers = crs, list[Element]()

    def add(
        self,
        title: str,
        source: str,
        style: styles.Style,
        geometry: str | None,
        shown: bool = True,
        expanded: bool = True,
    ) -> Element:
        """Add a layer, and return its entry for the layer tree. A raster has no `geometry`."""
        key, provider = f"headpond_layer_{len(self.layers):05d}", "gdal" if geometry is None else "ogr"
        parts = {"id": key, "datasource": source, "layername": title, "provider": provider}
        kind = (
            {"type": "raster"}
            if geometry is None
            else {"type": "vector", "geometry": geometry, "labelsEnabled": styles.has_labels(style)}
        )
        self.layers.append(
            element(
                "maplayer",
                *(element(tag, text=text) for tag, text in parts.items()),
                element("srs", self.crs),
                *style,
                **kind,
            )
        )
        return element(
            "layer-tree-layer", id=key, name=title, source=source, providerKey=provider, **_state(shown, expanded)
        )


def _state(shown: bool, expanded: bool) -> dict[str, str]:
    return {"checked": "Qt::Checked" if shown else "Qt::Unchecked", "expanded": str(int(expanded))}


def write_project(results: Results, layers: dict[str, pd.DataFrame], pools: dict[str, PoolMap], folder: Path) -> None:
    study = results.study
    assert study.layout is not None
    crs = _crs(study.layout.frame.crs)
    project = _Project(crs)

    def vectors(*names: str, shown: bool = True) -> list[Element]:
        entries = []
        for name in (name for name in names if len(layers[name])):
            geometry = GEOMETRY_TYPES[name].removeprefix("Multi").removesuffix("String")
            source, style = f"./{geopackage.NAME}|layername={name}", styles.vector(name, layers[name], study.money)
            entries.append(
                project.add(_TITLES[name], source, style, geometry, shown, expanded=shown and name != "axes")
            )
        return entries

    def group(title: str, entries: list[Element], expanded: bool = True) -> list[Element]:
        return [element("layer-tree-group", *entries, name=title, **_state(True, expanded))] if entries else []

    mapped = {name: pool for name, pool in pools.items() if pool.depth_file}
    deepest_m = max((pool.deepest_m for pool in mapped.values()), default=1)
    depths = [
        project.add(f"{name}: depth", f"./{pool.depth_file}", styles.depth(deepest_m), None, expanded=number == 0)
        for number, (name, pool) in enumerate(mapped.items())
    ]
    tables = [
        project.add(
            name,
            f"./{geopackage.NAME}|layername={name}",
            styles.vector(name, results.tables[name], study.money),
            "No geometry",
        )
        for name in ("plan", "ranking", "storage")
        if name in results.tables
    ]
    tree = [
        *group("Sites", vectors("dams", "places", "escape_points", "axes")),
        *group("Water", [*vectors("pool_levels", shown=False), *vectors("reservoirs"), *group("Depth (m)", depths)]),
        *group(
            "Terrain",
            [
                *vectors("streams", "catchments"),
                project.add("Hillshade", f"./{HILLSHADE}", styles.hillshade(), None, expanded=False),
            ],
        ),
        *group("Tables", tables, expanded=False),
    ]
    view = dict(zip(("xmin", "ymin", "xmax", "ymax"), sites_extent(layers, study.layout.frame.bounds), strict=True))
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
        element("ProjectViewSettings", element("DefaultViewExtent", crs, **view)),
        version=styles.QGIS_VERSION,
        projectname=study.name,
    )
    with zipfile.ZipFile(folder / "project.qgz", "w") as archive:
        archive.writestr(zipfile.ZipInfo("project.qgs"), styles.document(root), zipfile.ZIP_DEFLATED)
