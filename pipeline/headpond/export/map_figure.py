"""The report's map."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rasterio
import shapely
from matplotlib import patheffects
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from rasterio.windows import from_bounds
from shapely.plotting import patch_from_polygon

from headpond.export.figures import as_image
from headpond.export.layers import sites_extent
from headpond.export.styles import CANDIDATE, CHOSEN, DEEP, DIVIDE, UNUSABLE, WATER

_MOST_LABELS = 30
_HALO = [patheffects.withStroke(linewidth=2.6, foreground="white")]
_ROLES: dict[str, dict[str, Any]] = {
    "chosen": {"marker": "^", "ms": 10, "mfc": CHOSEN, "mec": "white"},
    "existing": {"marker": "^", "ms": 10, "mfc": DEEP, "mec": "white"},
    "candidate": {"marker": "o", "ms": 6, "mfc": "white", "mec": CANDIDATE},
    "unusable": {"marker": "X", "ms": 7, "mfc": UNUSABLE, "mec": "white"},
}


def _lines(shapes: Any) -> list[Any]:
    return [shapely.get_coordinates(part) for part in shapely.get_parts(np.asarray(shapes))]


def _label(axes: Any, labels: list[tuple[str, Any, bool]], pools: Any, span_m: float) -> None:
    """Each label takes the first corner that the pools and the earlier labels have left free."""
    taken, char_m = [shapely.box(*point.buffer(span_m / 150).bounds) for _, point, _ in labels], span_m / 125
    for text, point, bold in labels:
        width, height = max(map(len, text.split("\n"))) * char_m, (text.count("\n") + 1) * char_m * 2
        corners = [(sx, sy) for sx in (1, -1) for sy in (1, -1)]
        boxes = [
            shapely.box(
                point.x + sx * char_m,
                point.y + sy * char_m,
                point.x + sx * (char_m + width),
                point.y + sy * (char_m + height),
            )
            for sx, sy in corners
        ]
        best = int(
            np.argmin(
                [
                    shapely.intersects(box, taken).sum()
                    + shapely.area(shapely.intersection(box, pools)).sum() / box.area
                    for box in boxes
                ]
            )
        )
        (sx, sy), style = (
            corners[best],
            {"fontsize": 8.5, "fontweight": "bold" if bold else "normal", "path_effects": _HALO},
        )
        taken.append(boxes[best])
        axes.annotate(
            text,
            (point.x, point.y),
            (5 * sx, 5 * sy),
            textcoords="offset points",
            ha="left" if sx > 0 else "right",
            va="bottom" if sy > 0 else "top",
            **style,
        )


def map_figure(layers: dict[str, pd.DataFrame], hillshade: Path) -> str:
    with rasterio.open(hillshade) as dataset:
        west, south, east, north = sites_extent(layers, tuple(dataset.bounds))
        width = max(east - west, 1.3 * (north - south))
        height = max(north - south, width / 2)
        (west, east), (south, north) = (
            (west + east + np.array([-width, width])) / 2,
            (south + north + np.array([-height, height])) / 2,
        )
        (west, south), (east, north) = (
            np.maximum((west, south), dataset.bounds[:2]),
            np.minimum((east, north), dataset.bounds[2:]),
        )
        width, height = east - west, north - south
        window = from_bounds(west, south, east, north, dataset.transform).round_offsets().round_lengths()
        window = window.intersection(rasterio.windows.Window(0, 0, dataset.width, dataset.height))
        stride = max(1, int(window.width) // 1300)
        shade, (left, bottom, right, top) = (
            dataset.read(1, window=window, masked=True)[::stride, ::stride],
            dataset.window_bounds(window),
        )
    figure = Figure((9.6, 9.6 * height / width))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(west, east), ylim=(south, north), xticks=[], yticks=[])
    axes.set_axis_off()
    axes.imshow(shade, "gray", vmin=-150, vmax=235, extent=(left, right, bottom, top), interpolation="bilinear")
    streams = layers["streams"]
    widths = 0.4 + 1.6 * np.sqrt(streams["catchment_km2"] / streams["catchment_km2"].max())
    axes.add_collection(
        LineCollection(
            _lines(shapely.boundary(layers["catchments"]["geometry"].to_numpy())),
            colors=DIVIDE,
            linewidths=0.8,
            linestyles="--",
        )
    )
    axes.add_collection(LineCollection(_lines(streams["geometry"]), colors=WATER, linewidths=widths, capstyle="round"))
    for shape in layers["reservoirs"]["geometry"]:
        axes.add_patch(patch_from_polygon(shape, facecolor="#3f8fcb", edgecolor=DEEP, lw=0.5, zorder=3))
    axes.add_collection(LineCollection(_lines(layers["axes"]["geometry"]), colors="#222222", linewidths=1.2, zorder=4))
    dams, legend = layers["dams"].dropna(subset="geometry"), list[Any]()
    for role, look in _ROLES.items():
        if len(points := shapely.get_coordinates(dams["geometry"][dams["role"] == role].to_numpy())):
            legend += axes.plot(*points.T, ls="", zorder=5, label=f"{role.capitalize()} dam", **look)
    if len(points := shapely.get_coordinates(layers["places"]["geometry"].to_numpy())):
        legend += axes.plot(*points.T, "s", ms=6, mfc="#1b7f5c", mec="white", zorder=5, label="Place")
    labels = [(row.label, row.geometry, row.role == "chosen") for row in dams.itertuples()]
    labels = sorted(
        labels + [(row.name, row.geometry, False) for row in layers["places"].itertuples()],
        key=lambda item: not item[2],
    )
    _label(axes, labels[:_MOST_LABELS], layers["reservoirs"]["geometry"].to_numpy(), width)
    legend += [
        Patch(facecolor="#3f8fcb", edgecolor=DEEP, label="Reservoir"),
        Line2D([], [], color=DIVIDE, ls="--", lw=0.8, label="Catchment"),
    ]
    axes.legend(handles=legend, loc="best", frameon=True, framealpha=0.92, edgecolor="none", borderpad=0.8)
    bar_m = max(length for length in np.outer(10.0 ** np.arange(7), [1, 2, 5]).ravel() if length <= width / 5)
    x, y = west + 0.03 * width, south + 0.035 * height
    axes.plot([x, x + bar_m], [y, y], color="black", lw=2.5, solid_capstyle="butt")
    axes.annotate(f"{bar_m / 1000:g} km; north is up", (x, y), (0, 5), textcoords="offset points", path_effects=_HALO)
    axes.set(xlim=(west, east), ylim=(south, north))
    return as_image(figure, "png")
