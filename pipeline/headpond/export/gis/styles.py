"""QGIS styles as XML. One style serves the project, the GeoPackage and a raster's sidecar."""

from collections.abc import Callable, Iterable
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
import pandas as pd

from headpond.export.labels import label

QGIS_VERSION = "3.22.0"
CHOSEN, CANDIDATE, UNUSABLE, WATER, DEEP, DIVIDE = "#c1121f", "#4a4a4a", "#9a9a9a", "#2b7bba", "#08306b", "#7b5aa6"
BYPASSED, BODY, DRAWN = "#f4a300", "#d9c7a8", "#b0349a"
DEPTH_COLOURS = ("#c6e2f5", "#8cc1e3", "#4f9bcd", "#2069ad", DEEP)
Style = list[Element]
LINKED = "#c2189a"
# By role: the legend's words, the colour, the width in mm and the dashes.
LINK_LOOKS = {
    "chosen": ("New transfer", LINKED, 0.8, "solid"),
    "existing": ("Existing transfer", DEEP, 0.8, "solid"),
    "candidate": ("Transfer, not built", CANDIDATE, 0.5, "dash"),
    "return": ("Return flow", LINKED, 0.5, "dot"),
}


def element(tag: str, /, *children: Element, text: Any = None, **attributes: object) -> Element:
    made = Element(tag, {name: str(value) for name, value in attributes.items()})
    made.extend(children)
    made.text = text
    return made


def _rgba(colour: str, alpha: int = 255) -> str:
    return ",".join(str(part) for part in (*bytes.fromhex(colour[1:]), alpha))


def _symbol(kind: str, name: int, layer_class: str, **options: object) -> Element:
    settings = element(
        "Option", *(element("Option", type="QString", name=k, value=v) for k, v in options.items()), type="Map"
    )
    return element(
        "symbol", element("layer", settings, enabled=1, **{"class": layer_class}), type=kind, name=name, alpha=1
    )


def _line(name: int, colour: str, width_mm: float, dash: str = "solid") -> Element:
    return _symbol(
        "line",
        name,
        "SimpleLine",
        line_color=_rgba(colour),
        line_width=width_mm,
        line_style=dash,
        capstyle="round",
        joinstyle="round",
    )


def _area(name: int, colour: str, alpha: int, outline: str, width_mm: float, dash: str = "solid") -> Element:
    return _symbol(
        "fill",
        name,
        "SimpleFill",
        color=_rgba(colour, alpha),
        outline_color=_rgba(outline),
        outline_width=width_mm,
        outline_style=dash,
        joinstyle="round",
    )


def _marker(number: int, shape: str, colour: str, outline: str, size_mm: float) -> Element:
    symbol = _symbol(
        "marker",
        number,
        "SimpleMarker",
        color=_rgba(colour),
        outline_color=_rgba(outline),
        outline_width=0.35,
        size=size_mm,
    )
    symbol[0][0].append(element("Option", type="QString", name="name", value=shape))
    return symbol


def _single(symbol: Element) -> Element:
    return element("renderer-v2", element("symbols", symbol), type="singleSymbol")


def _categories(field: str, classes: Iterable[tuple[object, str, Element]]) -> Element:
    classes = list(classes)
    entries = [
        element("category", value=value, label=text, symbol=symbol.get("name"), render="true")
        for value, text, symbol in classes
    ]
    return element(
        "renderer-v2",
        element("categories", *entries),
        element("symbols", *(c[2] for c in classes)),
        type="categorizedSymbol",
        attr=field,
    )


def text_style(size_pt: float, colour: str, bold: bool = False) -> Element:
    """It gives no weight, as QGIS 4 counts those on another scale: 75 was bold, and is thinner than thin."""
    weight = {"fontWeight": -1, "namedStyle": "Bold" if bold else "Regular", "forcedBold": int(bold)}
    size = {"fontSize": size_pt, "fontSizeUnit": "Point", "multilineHeight": 1}
    # Where a font is missing, its stand-in would lose the style.
    families = element("families", *(element("family", name=name) for name in ("Liberation Sans", "DejaVu Sans")))
    return element("text-style", families, fontFamily="Arial", textColor=_rgba(colour), allowHtml=0, **size, **weight)


def _labels(expression: str, size_pt: float, colour: str, bold: bool = False, along_line: bool = False) -> Element:
    text = text_style(size_pt, colour, bold)
    text.attrib |= {"fieldName": expression, "isExpression": "1"}
    halo = {"bufferSize": 0.9, "bufferSizeUnits": "MM", "bufferColor": _rgba("#ffffff"), "bufferOpacity": 0.9}
    text.append(element("text-buffer", bufferDraw=1, **halo))
    placement = element("placement", placement=6, dist=1.2, distUnits="MM", offsetType=1, priority=10 if bold else 8)
    if along_line:
        placement = element("placement", placement=2, placementFlags=10, dist=1.0, distUnits="MM", priority=8)
    return element("labeling", element("settings", text, placement), type="simple")


def _obstacle() -> Element:
    """No labels of its own, but other layers' labels keep off it."""
    rendering = element("rendering", drawLabels=0, obstacle=1, obstacleFactor=1, obstacleType=0)
    return element(
        "labeling", element("settings", element("text-style", fieldName="site_id"), rendering), type="simple"
    )


def _by_role(noun: str, roles: Iterable[str], symbol: Callable[[int, str, str], Element]) -> Element:
    looks = {"chosen": CHOSEN, "existing": DEEP, "candidate": CANDIDATE, "unusable": UNUSABLE}
    present = [role for role in looks if role in set(roles)]
    return _categories(
        "role", [(role, f"{role.capitalize()} {noun}", symbol(n, role, looks[role])) for n, role in enumerate(present)]
    )


def _dam_marker(number: int, role: str, colour: str) -> Element:
    solid = role in ("chosen", "existing")
    return _marker(
        number,
        "triangle" if solid else "circle",
        colour if solid else "#ffffff",
        "#ffffff" if solid else colour,
        4.2 if solid else 2.4,
    )


def stream_classes(largest_km2: float, smallest_km2: float) -> list[tuple[float, float, float]]:
    """Ranges of catchment area, at round numbers, and the width in mm of each."""
    rounds = [
        cut for cut in np.outer(10.0 ** np.arange(-3, 8), [1, 3]).ravel() if smallest_km2 * 1.5 < cut < largest_km2
    ]
    edges = [0.0, *rounds[:: max(1, -(-len(rounds) // 4))], max(largest_km2, 1e-3) * 1.001]
    return list(zip(edges[:-1], edges[1:], np.linspace(0.15, 0.85, len(edges) - 1).tolist(), strict=True))


def _streams(table: pd.DataFrame) -> Element:
    classes = (
        stream_classes(table["catchment_km2"].max(), table["catchment_km2"].min()) if len(table) else [(0, 1, 0.3)]
    )
    names = [
        f"{low:g} to {high:g} km²" if n + 1 < len(classes) else f"over {low:g} km²"
        for n, (low, high, _) in enumerate(classes)
    ]
    ranges = [
        element("range", lower=c[0], upper=c[1], symbol=n, label=names[n], render="true") for n, c in enumerate(classes)
    ]
    symbols = [_line(n, WATER, width) for n, (_, _, width) in enumerate(classes)]
    return element(
        "renderer-v2",
        element("ranges", *ranges),
        element("symbols", *symbols),
        type="graduatedSymbol",
        attr="catchment_km2",
    )


def _pool_levels(table: pd.DataFrame) -> Element:
    heights = sorted(set(table["height_m"]))
    colours = [DEPTH_COLOURS[1 + 4 * n // len(heights)] for n in range(len(heights))]
    return _categories(
        "height_m", [(f"{h:g}", f"{h:g} m deep", _area(n, WATER, 25, colours[n], 0.25)) for n, h in enumerate(heights)]
    )


def _links(table: pd.DataFrame) -> Element:
    roles = [role for role in LINK_LOOKS if role in set(table["role"])]
    return _categories(
        "role", [(role, LINK_LOOKS[role][0], _line(n, *LINK_LOOKS[role][1:])) for n, role in enumerate(roles)]
    )


def vector(name: str, table: pd.DataFrame, money: str) -> Style:
    """The look of one layer of results.gpkg, and its fields' aliases. A plain table has the aliases alone."""
    looks = {
        "dams": lambda: [_by_role("dam", table["role"], _dam_marker), _labels('"label"', 9, "#1a1a1a", bold=True)],
        "axes": lambda: [
            _by_role("axis", set(table["role"]) - {"chosen"}, lambda n, role, colour: _line(n, colour, 0.4))
        ],
        "crests": lambda: [_single(_line(0, CHOSEN, 0.7))],
        "footprints": lambda: [_single(_area(0, BODY, 230, CANDIDATE, 0.15))],
        "atlas_pages": lambda: [_single(_area(0, CANDIDATE, 0, CANDIDATE, 0.2, "dot"))],
        "powerhouses": lambda: [
            _by_role("powerhouse", table["role"], lambda n, role, colour: _marker(n, "square", colour, "#ffffff", 2.8)),
            _labels('"label"', 8, "#1a1a1a"),
        ],
        "link_lines": lambda: [_links(table), _labels('"label"', 8, LINKED, along_line=True)],
        "waterways": lambda: [
            _by_role("waterway", table["role"], lambda n, role, colour: _line(n, colour, 0.6, "dash"))
        ],
        "bypassed_reaches": lambda: [_single(_line(0, BYPASSED, 0.9))],
        "catchments": lambda: [_single(_area(0, DIVIDE, min(14, 60 // max(len(table), 1)), DIVIDE, 0.3, "dash"))],
        "reservoirs": lambda: [_single(_area(0, WATER, 30, DEEP, 0.25)), _obstacle()],
        "streams": lambda: [_streams(table)],
        "pool_levels": lambda: [_pool_levels(table)],
        "escape_points": lambda: [_single(_marker(0, "diamond", "#f4a300", "#5c3d00", 2.0))],
        "places": lambda: [_single(_marker(0, "square", "#1b7f5c", "#ffffff", 2.4)), _labels('"name"', 8, "#14573f")],
    }
    fields = [column for column in table.columns if column != "geometry"]
    aliases = element(
        "aliases", *(element("alias", field=f, index=n, name=label(f, money)) for n, f in enumerate(fields, 1))
    )
    return [*looks.get(name, list)(), aliases]


def drawn(kind: str) -> Style:
    """The user's own lines or points, which must not pass for a result."""
    return [_single(_marker(0, "circle", "#ffffff", DRAWN, 1.6) if kind == "Point" else _line(0, DRAWN, 0.25, "dash"))]


def depth(deepest_m: float) -> Style:
    step = next(
        s for s in np.outer(10.0 ** np.arange(-1, 4), [1, 1.5, 2, 2.5, 3, 4, 5, 7.5]).ravel() if 4 * s >= deepest_m
    )
    items = [
        element("item", value=n * step, label=f"{n * step:g} m", color=colour, alpha=255)
        for n, colour in enumerate(DEPTH_COLOURS)
    ]
    legend = element("rampLegendSettings", useContinuousLegend=0, suffix=" m")
    shader = element(
        "colorrampshader", *items, legend, colorRampType="INTERPOLATED", minimumValue=0, maximumValue=4 * step, clip=0
    )
    renderer = element(
        "rasterrenderer",
        element("rastershader", shader),
        type="singlebandpseudocolor",
        band=1,
        opacity=1,
        alphaBand=-1,
        classificationMin=0,
        classificationMax=4 * step,
    )
    return [element("pipe", renderer)]


def hillshade() -> Style:
    stretch = [
        element("minValue", text="0"),
        element("maxValue", text="235"),
        element("algorithm", text="StretchToMinimumMaximum"),
    ]
    renderer = element(
        "rasterrenderer",
        element("contrastEnhancement", *stretch),
        type="singlebandgray",
        grayBand=1,
        gradient="BlackToWhite",
        opacity=0.5,
        alphaBand=-1,
    )
    return [
        element(
            "pipe",
            renderer,
            element("rasterresampler", zoomedInResampler="bilinear", zoomedOutResampler="bilinear", maxOversampling=2),
        )
    ]


def has_labels(style: Style) -> int:
    return int(any(part.tag == "labeling" for part in style))


def document(root: Element) -> str:
    ElementTree.indent(root)
    return (
        "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n"
        + ElementTree.tostring(root, encoding="unicode")
        + "\n"
    )


def as_qml(style: Style) -> str:
    return document(element("qgis", *style, version=QGIS_VERSION, labelsEnabled=has_labels(style), readOnly=1))
