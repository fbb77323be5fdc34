"""Features from a CSV or a workbook, in which each row gives a line's two ends, a point, or a geometry in WKT."""

import re
from dataclasses import dataclass

import numpy as np
import shapely

from headpond.config.base import TableFile
from headpond.errors import InputError
from headpond.inputs.tables import Row, Table, is_number, read_table
from headpond.inputs.vectors.layer import Fields, Layer, fields_of
from headpond.names import clean

_TOTAL = re.compile(r"(grand )?(total[es]?|totaux|sum|suma|summe|gesamt):?", re.IGNORECASE)  # "Total:", "Summe"
# Only the units that need no converting, as in "(deg)", "°N", "[m]", "-" or a blank.
_UNIT = re.compile(r"[(\[]?(|-|°[NE]?|deg|degrees|m)[)\]]?", re.IGNORECASE)
_CODE = re.compile(r"0\d+|\d{16,}")  # "007", or a very long number. As a float, it would lose digits.


@dataclass(frozen=True)
class _Layout:
    """The columns that hold a row's geometry, with each x before its y, and the CRS that their names imply."""

    columns: tuple[str, ...]
    crs: str = ""


_WKT = _Layout(("wkt",))
# A table that fits several of these is read by the first.
_LAYOUTS = (
    _Layout(("lon1", "lat1", "lon2", "lat2"), "EPSG:4326"),
    _Layout(("longitude1", "latitude1", "longitude2", "latitude2"), "EPSG:4326"),
    _Layout(("x1", "y1", "x2", "y2")),
    _Layout(("x_start", "y_start", "x_end", "y_end")),
    _WKT,
    _Layout(("lon", "lat"), "EPSG:4326"),
    _Layout(("longitude", "latitude"), "EPSG:4326"),
    _Layout(("x", "y")),
    _Layout(("easting", "northing")),
)


def _feature_rows(rows: list[Row], layout: _Layout) -> list[Row]:
    """The rows less a total at the foot, a row of units at the top, and notes in the first column alone."""
    if rows and _TOTAL.fullmatch(str(rows[-1][0])):
        rows = rows[:-1]
    if rows and all(_UNIT.fullmatch(str(cell)) for cell in rows[0].cells):
        rows = rows[1:]
    if layout is _WKT:
        return rows
    return [row for row in rows if len(row.cells) > 1]


def _is_quantity(key: str, cell: object) -> bool:
    """Whether a cell is a number under a heading of several words, such as `max_height_m`, and is not a code."""
    return "_" in key and key != "site_id" and is_number(cell) and not _CODE.fullmatch(str(cell))


def _convert_numbers(
    table: Table, rows: list[Row], columns: dict[str, int], layout: _Layout, attributes: list[Fields]
) -> None:
    """Put numbers for the coordinates and quantities in `attributes`. One decimal mark must fit them all."""
    cells = []
    destinations = []
    for row, fields in zip(rows, attributes, strict=True):
        for key, column in columns.items():
            if key in layout.columns or _is_quantity(key, row[column]):
                cells.append((row, row[column]))
                destinations.append((fields, key))
    for (fields, key), number in zip(destinations, table.numbers(cells), strict=True):
        fields[key] = number


def _line_or_point(coordinates: list[object]) -> shapely.Geometry | None:
    """From x1, y1, x2, y2, or from x, y. None if one of them is blank."""
    points = np.array(coordinates, dtype=float).reshape(-1, 2)
    if np.isnan(points).any():
        return None
    if len(points) == 2:
        return shapely.LineString(points)
    return shapely.Point(points[0])


def read_coordinate_table(spec: TableFile, crs: str | None) -> Layer:
    """The table's features. Their CRS is `crs`, or else the one that the headings imply, or else empty."""
    table = read_table(spec, holds_names=True)
    found = table.under(*(set(layout.columns) for layout in _LAYOUTS))
    if found is None:
        mend = "Head them lon1, lat1, lon2, lat2, or x1, y1, x2, y2, or wkt."
        raise InputError(spec.file, "it has no coordinate columns", mend)
    columns, header = found
    layout = next(layout for layout in _LAYOUTS if set(layout.columns) <= set(columns))
    rows = _feature_rows(table.body(header), layout)
    attributes = []
    for row in rows:
        attributes.append(fields_of(columns, [row[column] for column in columns.values()]))
    if layout is _WKT:
        geometries = [shapely.from_wkt(str(row[columns["wkt"]]), on_invalid="ignore") for row in rows]
    else:
        _convert_numbers(table, rows, columns, layout, attributes)
        geometries = []
        for fields in attributes:
            coordinates = [fields.pop(key) for key in layout.columns]
            geometries.append(_line_or_point(coordinates))
    headings = {key: clean(header[column]) for key, column in columns.items()}
    return Layer(crs or layout.crs, geometries, attributes, headings)
