"""The QGIS project's print layouts: the plan on one A4 page, and an atlas with a page for each dam."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np

from headpond.export.gis import styles
from headpond.export.gis.styles import element

Box = tuple[float, float, float, float]
"""Left, top, width and height on the page, in mm."""
_PAGE, _MAP, _PICTURE, _LABEL, _LEGEND, _SCALE_BAR = 65638, 65639, 65640, 65641, 65642, 65646  # QGIS's item types.
_NORTH_ARROW = ":/images/north_arrows/layout_default_north_arrow.svg"  # Every QGIS has it.
_RING = 0.06  # Of the atlas's extent, around it.


@dataclass(frozen=True)
class Shown:
    """A layer of the project. It is in the legend if it has a title."""

    key: str
    source: str
    provider: str
    title: str = ""
    is_scale: bool = False


def _colour(tag: str, grey: int) -> Element:
    return element(tag, red=grey, green=grey, blue=grey, alpha=255)


def _item(kind: int, name: str, box: Box, *children: Element, filled: object = False, **settings: object) -> Element:
    """`name` is also its identifier."""
    position, size = (f"{x:g},{y:g},mm" for x, y in (box[:2], box[2:]))
    look = {"background": str(filled).lower(), "frame": str(kind == _MAP).lower(), "outlineWidthM": "0.2,mm"}
    return element(
        "LayoutItem",
        _colour("FrameColor", 90),
        _colour("BackgroundColor", 255),
        *children,
        **{"type": kind, "id": name, "uuid": name, "position": position, "positionOnPage": position, "size": size},
        **{"visibility": 1, "opacity": 1, "referencePoint": 0, "zValue": 1 + (kind != _MAP)} | look | settings,
    )


def _font(tag: str, size_pt: float, bold: bool = False) -> list[Element]:
    """As QGIS up to 3.28 reads it, and as later ones do."""
    old = element(tag, description=f"Arial,{size_pt:g}", style="Bold" if bold else "Regular")
    return [old, styles.text_style(size_pt, "#1a1a1a", bold)]


def _label(name: str, box: Box, text: str, size_pt: float, bold: bool = False) -> Element:
    fonts = [*_font("LabelFont", size_pt, bold), _colour("FontColor", 26)]
    return _item(_LABEL, name, box, *fonts, labelText=text, htmlState=0, halign=1, valign=32, marginX=0, marginY=0)


def _map(name: str, box: Box, extent: tuple[float, ...], layers: list[Shown], *more: Element) -> Element:
    west, south, east, north = extent
    per_mm = max((east - west) / box[2], (north - south) / box[3])
    x, y, half_x, half_y = (west + east) / 2, (south + north) / 2, per_mm * box[2] / 2, per_mm * box[3] / 2
    view = element("Extent", xmin=x - half_x, xmax=x + half_x, ymin=y - half_y, ymax=y + half_y)
    locked = element("LayerSet", *(element("Layer", text=layer.key) for layer in layers))
    return _item(_MAP, name, box, view, locked, *more, filled=True, keepLayerSet="true", mapRotation=0)


def _scale_bar(name: str, of_map: str, frame: Box, unit: str) -> Element:
    """It picks its own round length, as an atlas's scale changes from page to page."""
    settings = {"mapUuid": of_map, "style": "Line Ticks Up", "numSegments": 2, "numSegmentsLeft": 0, "height": 1.5}
    settings |= {"segmentSizeMode": 1, "minBarWidth": 15, "maxBarWidth": 38, "numUnitsPerSegment": 1}
    settings |= {"unitType": {"km": "km", "m": "meters"}[unit], "unitLabel": unit, "numMapUnitsPerScaleBarUnit": 1}
    box = frame[0] + 2, frame[1] + frame[3] - 10, 45, 8
    text = styles.text_style(8, "#1a1a1a")
    return _item(_SCALE_BAR, name, box, text, filled=True, labelBarSpace=1, boxContentSpace=1, **settings)


def _north_arrow(of_map: str, frame: Box) -> Element:
    box = frame[0] + frame[2] - 13, frame[1] + 3, 10, 12
    look = {"svgFillColor": "255,255,255,255", "svgBorderColor": "0,0,0,255", "svgBorderWidth": 0.2}
    return _item(_PICTURE, "North arrow", box, file=_NORTH_ARROW, mapUuid=of_map, northMode=1, resizeMode=0, **look)


def _legend_entry(layer: Shown) -> Element:
    """A raster's first line, which names its band, is left out. Only a scale needs a heading."""
    settings = {"title-label": layer.title} | ({} if layer.is_scale else {"title-style": "hidden"})
    settings |= {"node-order": "1,2,3,4,5"} if layer.provider == "gdal" else {}
    own = element("customproperties", *(element("property", key=f"legend/{k}", value=v) for k, v in settings.items()))
    about = {"id": layer.key, "name": layer.title, "source": layer.source, "providerKey": layer.provider}
    return element("layer-tree-layer", own, checked="Qt::Checked", **about)


def _legend(of_map: str, box: Box, layers: list[Shown]) -> Element:
    entries = [_legend_entry(layer) for layer in sorted(layers, key=lambda layer: layer.is_scale) if layer.title]
    spacing: dict[str, dict[str, float]] = {
        "title": {"marginBottom": 0},
        "group": {"marginTop": 2},
        "subgroup": {"marginTop": 1.8},
    }
    spacing |= {"symbol": {"marginTop": 1}, "symbolLabel": {"marginTop": 1, "marginLeft": 2}}
    looks = [
        element("style", *_font("styleFont", 8, name == "subgroup"), name=name, alignment=1, **margins)
        for name, margins in spacing.items()
    ]
    settings = {"map_uuid": of_map, "legendFilterByMap": 1, "title": "", "columnCount": 1, "splitLayer": 0}
    settings |= {"symbolWidth": 6, "symbolHeight": 3, "boxSpace": 0, "columnSpace": 4, "resizeToContents": 1}
    return _item(_LEGEND, "Legend", box, element("styles", *looks), element("layer-tree-group", *entries), **settings)


def _layout(name: str, size_mm: tuple[float, float], *items: Element) -> Element:
    page = _item(_PAGE, "Page", (0, 0, *size_mm), filled=True, zValue=0)
    return element("Layout", element("PageCollection", page), *items, name=name, units="mm", printResolution=200)


def plan_layout(extent: tuple[float, ...], layers: list[Shown]) -> Element:
    """Upright for a tall basin. Users' words come in through variables, so none is read as an expression."""
    width, height = (210, 297) if extent[3] - extent[1] > 1.15 * (extent[2] - extent[0]) else (297, 210)
    frame = (10.0, 22.0, width - 68.0, height - 48.0)
    return _layout(
        "Plan",
        (width, height),
        _label("Title", (10, 10, width - 20, 10), "[% @project_title %]", 16, bold=True),
        _map("Map", frame, extent, layers),
        _legend("Map", (width - 54, 21, 44, frame[3]), layers),
        _scale_bar("Scale", "Map", frame, "km"),
        _north_arrow("Map", frame),
        _label("Notes", (10, height - 24, width - 20, 16), "[% @project_abstract %]", 8),
    )


def _from_fields(fields: dict[str, str]) -> Element:
    """Properties that each page of the atlas sets."""
    properties = [
        element(
            "Option",
            element("Option", type="bool", name="active", value="true"),
            element("Option", type="QString", name="expression", value=expression),
            element("Option", type="int", name="type", value=3),
            type="Map",
            name=name,
        )
        for name, expression in fields.items()
    ]
    kind = element("Option", type="QString", name="type", value="collection")
    options = element("Option", element("Option", *properties, type="Map", name="properties"), kind, type="Map")
    return element("LayoutObject", element("dataDefinedProperties", options))


def atlas_layout(pages: Shown, extent: tuple[float, ...], layers: list[Shown]) -> Element:
    """The whole scheme on the left, and the dam itself on the right."""
    whole, close = (10.0, 22.0, 170.0, 162.0), (185.0, 22.0, 102.0, 76.0)
    half_m = np.array([1, close[3] / close[2]] * 2) * (-1, -1, 1, 1)
    edges = {
        f"dataDefinedMap{edge}": f'"dam_{edge[0].lower()}" + {share:.4f} * "dam_view_m" / 2'
        for edge, share in zip(("XMin", "YMin", "XMax", "YMax"), half_m, strict=True)
    }
    coverage = {"coverageLayer": pages.key, "coverageLayerSource": pages.source, "coverageLayerProvider": "ogr"}
    naming = {"pageNameExpression": '"site_id"', "filenamePattern": '"file_name"'}
    return _layout(
        "Dams",
        (297, 210),
        _label("Title", (10, 10, 277, 10), '[% "title" %]', 16, bold=True),
        _map("Map", whole, extent, layers, element("AtlasMap", atlasDriven=1, scalingMode=2, margin=2 * _RING)),
        _map("Dam", close, extent, layers, _from_fields(edges)),
        _label("Figures", (185, 102, 52, 82), '[% "figures" %]', 8),
        _legend("Map", (242, 101, 45, 82), layers),
        _scale_bar("Scale", "Map", whole, "m"),
        _scale_bar("Scale of the dam", "Dam", close, "m"),
        _north_arrow("Map", whole),
        _label("Notes", (10, 186, 277, 16), "[% @project_title %]. [% @project_abstract %]", 8),
        element("Atlas", enabled=1, hideCoverage=1, sortFeatures=0, filterFeatures=0, **coverage, **naming),
    )
