"""Features from any vector file, with their CRS."""

import json
import re
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pyproj
import shapely

from headpond.config.base import TableFile, VectorFile
from headpond.errors import InputError
from headpond.inputs.tables import is_number, read_table
from headpond.names import as_key, clean, distinct, suggestion
from headpond.text import read_text, require_file

MAX_FEATURES = 1_000_000  # All are held in memory at once.
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
VECTOR_SUFFIXES = (".gpkg", ".shp", ".zip", ".geojson", ".json", ".kml", ".kmz", ".fgb", ".gml")
_EDITABLE_SUFFIXES = (".gpkg", ".shp", ".geojson", ".json", ".fgb")
_TOTAL = re.compile(r"(grand )?(total[es]?|totaux|sum|suma|summe|gesamt):?", re.IGNORECASE)  # A spreadsheet's last row.
_UNIT = re.compile(r"[(\[]?(|-|°[NE]?|deg|degrees|m)[)\]]?", re.IGNORECASE)  # Only those that need no converting.
_CODE = re.compile(r"0\d+|\d{16,}")  # As a number, it would lose digits.
_PLANE_COLUMNS = (
    ("x1", "y1", "x2", "y2"),
    ("x_start", "y_start", "x_end", "y_end"),
    ("x", "y"),
    ("easting", "northing"),
)
_DEGREE_COLUMNS = (
    ("lon1", "lat1", "lon2", "lat2"),
    ("longitude1", "latitude1", "longitude2", "latitude2"),
    ("lon", "lat"),
    ("longitude", "latitude"),
)


@dataclass(frozen=True)
class Editable:
    """How QGIS opens a layer that it can edit where it lies. `kinds` are `Line` or `Point`."""

    layer: str | None
    crs: str
    kinds: tuple[str, ...]


@dataclass(frozen=True)
class Layer:
    """Flat geometries, and attributes under lower-case keys with blanks left out. `headings` are the keys as typed."""

    crs: str
    geometries: list[shapely.Geometry]
    attributes: list[dict[str, object]]
    headings: dict[str, str] = field(default_factory=dict)
    editable: Editable | None = None

    def given_names(self) -> list[str | None]:
        """From each feature's `name`, `site_id` or `id` field."""
        found = [next((row[k] for k in ("name", "site_id", "id") if k in row), None) for row in self.attributes]
        whole = [int(name) if isinstance(name, float) and name.is_integer() else name for name in found]
        return [None if name is None else clean(name) for name in whole]

    def names(self, prefix: str) -> list[str]:
        """A distinct one for each feature."""
        return distinct([name or f"{prefix}_{number}" for number, name in enumerate(self.given_names(), 1)])

    def in_crs(self, crs: str) -> list[shapely.Geometry]:
        return list(reproject(np.array(self.geometries, dtype=object), self.crs, crs))


def reproject(geometry: shapely.Geometry, source_crs: str, target_crs: str) -> shapely.Geometry:
    if source_crs == target_crs:
        return geometry
    transformer = pyproj.Transformer.from_crs(source_crs, target_crs, always_xy=True)
    return shapely.transform(geometry, transformer.transform, interleaved=False)


def parse_crs(text: str, source: object) -> pyproj.CRS:
    try:
        return pyproj.CRS.from_user_input(text)
    except pyproj.exceptions.CRSError:
        raise InputError(source, f"'{text:.60}' is not a known CRS", "Write it like EPSG:32617.") from None


def _attributes(names: Iterable[object], values: Iterable[object]) -> dict[str, object]:
    plain = [value.item() if isinstance(value, np.generic) else value for value in values]
    pairs = zip(map(as_key, names), plain, strict=True)
    return {name: value for name, value in pairs if value is not None and value == value and clean(value)}


def _is_quantity(name: str, cell: object) -> bool:
    return "_" in name and name != "site_id" and is_number(cell) and not _CODE.fullmatch(str(cell))


def _from_table(spec: TableFile, crs: str | None) -> Layer:
    """Its CRS is empty if none is known."""
    table = read_table(spec, holds_names=True)
    layouts = (*_DEGREE_COLUMNS[:2], *_PLANE_COLUMNS[:2], ("wkt",), *_DEGREE_COLUMNS[2:], *_PLANE_COLUMNS[2:])
    if (found := table.under(*map(set, layouts))) is None:
        raise InputError(
            spec.file, "it has no coordinate columns", "Head them lon1, lat1, lon2, lat2, or x1, y1, x2, y2, or wkt."
        )
    columns, header = found
    rows, headings = table.body(header), {key: clean(header[column]) for key, column in columns.items()}
    if rows and any(_TOTAL.fullmatch(str(cell)) for cell in rows[-1].cells[:1]):
        rows.pop()
    if rows and all(_UNIT.fullmatch(str(cell)) for cell in rows[0].cells):
        rows.pop(0)
    layout = next(names for names in layouts if set(names) <= set(columns))
    rows = [row for row in rows if len(row.cells) > 1 or layout == ("wkt",)]
    attributes = [_attributes(columns, [row[column] for column in columns.values()]) for row in rows]
    if layout == ("wkt",):
        shapes = [shapely.from_wkt(str(row[columns["wkt"]]), on_invalid="ignore") for row in rows]
        return Layer(crs or "", shapes, attributes, headings)
    measured = [
        (i, name)
        for i, row in enumerate(rows)
        for name, column in columns.items()
        if name in layout or _is_quantity(name, row[column])
    ]
    for (i, name), value in zip(
        measured, table.numbers((rows[i], rows[i][columns[n]]) for i, n in measured), strict=True
    ):
        attributes[i][name] = value
    geometries = []
    for row in attributes:
        points = np.reshape([row.pop(name) for name in layout], (-1, 2))
        shape = shapely.LineString if len(points) == 2 else lambda xy: shapely.Point(xy[0])
        geometries.append(None if np.isnan(points).any() else shape(points))
    return Layer(crs or ("EPSG:4326" if layout in _DEGREE_COLUMNS else ""), geometries, attributes, headings)


def _checked_geojson(path: Path) -> bytes:
    """GDAL skips a mistyped feature without a word."""
    text = read_text(path)
    try:
        features = list(json.loads(text)["features"])
    except (ValueError, KeyError, TypeError, RecursionError):
        features = []  # GDAL reads more than strict JSON, and says what it cannot.
    for number, feature in enumerate(features, 1):
        if not isinstance(feature, dict) or (feature.get("type") != "Feature" and "attributes" not in feature):
            raise InputError(path, f"feature {number} is not of type Feature", 'Give it "type": "Feature".')
    return text.encode()


def _sources(path: Path) -> list[Path | str | bytes]:
    """What to hand GDAL. It finds no layer in a zip's subfolders, and reads GeoJSON as UTF-8 only."""
    suffix = path.suffix.lower()
    if suffix in (".geojson", ".json"):
        return [_checked_geojson(path)]
    if suffix in (".zip", ".kmz"):
        with zipfile.ZipFile(path) as archive:
            members = [m for m in archive.namelist() if m.lower().endswith(VECTOR_SUFFIXES) and "__MACOSX" not in m]
        return [f"/vsizip/{{{path.as_posix()}}}/{member}" for member in members]
    return [str(path)]


def _as_typed(values: np.ndarray, dtype: str) -> np.ndarray:
    """GDAL hands over whole numbers and booleans as floats where some are missing, and a date with a time of 0:00."""
    if values.dtype.kind == "f" and dtype.startswith(("int", "bool")):
        kind = bool if dtype == "bool" else int
        return np.array([None if np.isnan(value) else kind(value) for value in values], dtype=object)
    if values.dtype.kind == "M":
        return np.where(np.isnat(values), None, np.datetime_as_string(values, "auto").astype(object))  # type: ignore[call-overload]
    return values


def _editable(file: Path, layer: str, crs: str, geometries: list[shapely.Geometry]) -> Editable | None:
    kinds = {"Point" if shapely.get_dimensions(shape) == 0 else "Line" for shape in geometries if shape is not None}
    if (suffix := file.suffix.lower()) not in _EDITABLE_SUFFIXES or not kinds:
        return None
    return Editable(layer if suffix == ".gpkg" else None, crs, tuple(sorted(kinds)))


def _from_gdal(spec: VectorFile, kinds: tuple[str, ...], usual_name: str) -> Layer:
    """Its CRS is empty if none is known."""
    import pyogrio

    layers = [
        (s, name, kind, n) for s in _sources(spec.file) for n, (name, kind) in enumerate(pyogrio.list_layers(s)) if kind
    ]
    names = [layer[1] for layer in layers]
    if spec.layer and not isinstance(layers[0][0] if layers else None, bytes):
        layers = [layer for layer in layers if layer[1] == spec.layer]
        if not layers:
            raise InputError(spec.file, f"it has no layer '{spec.layer}'", suggestion(spec.layer, names))
    elif spec.file.suffix.lower() not in (".kml", ".kmz"):  # Google Earth's folders are all one list to their user.
        if usual_name == "axes":  # Points for dams may lie in one file with the lines of their waterways.
            layers = [layer for layer in layers if layer[1].lower() != "waterways"] or layers
        for wanted in kinds:
            if len(layers) > 1 and (fitting := [layer for layer in layers if wanted in layer[2]]):
                layers = fitting
                break
        if len(layers) > 1 and "LineString" in kinds:
            layers = [layer for layer in layers if layer[1].lower() == usual_name] or layers
        if len(layers) > 1:
            choices = ", ".join(layer[1] for layer in layers)
            raise InputError(spec.file, f"it has several layers that could be meant ({choices})", "Set `layer`.")
    crs, geometries, attributes, headings = None, [], [], dict[str, str]()
    for source, _, _, index in layers:
        meta, _, shapes, fields = pyogrio.raw.read(source, layer=index, force_2d=True, max_features=MAX_FEATURES + 1)
        crs, headings = meta["crs"], headings | {as_key(name): clean(name) for name in meta["fields"]}
        geometries += list(shapely.from_wkb(shapes, on_invalid="ignore"))
        fields = [_as_typed(values, dtype) for values, dtype in zip(fields, meta["dtypes"], strict=True)]
        attributes += [_attributes(meta["fields"], [values[i] for values in fields]) for i in range(len(shapes))]
    # GeoJSON without a CRS is reported as degrees even when its numbers cannot be.
    assumed = spec.file.suffix.lower() in (".geojson", ".json") and not _fits_degrees(geometries)
    undefined = crs is not None and ("Undefined" in crs or (assumed and crs in ("EPSG:4326", "EPSG:4979")))
    crs = (None if undefined else crs) or spec.crs or ""
    return Layer(
        crs, geometries, attributes, headings, _editable(spec.file, layers[0][1], crs, geometries) if layers else None
    )


def _fits_degrees(geometries: list[shapely.Geometry]) -> bool:
    return bool((np.abs(shapely.get_coordinates(geometries)) <= (360, 90)).all())


def read_layer(
    spec: VectorFile, kinds: tuple[str, ...] = (), table: TableFile | None = None, usual_name: str = "axes"
) -> Layer:
    """The file's features. `kinds`, in order of preference, picks among its layers, and then `usual_name`."""
    require_file(spec.file)
    if spec.file.suffix.lower() in TABLE_SUFFIXES:
        layer = _from_table(table or TableFile(file=spec.file), spec.crs)
    else:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                layer = _from_gdal(spec, kinds, usual_name)
        except (RuntimeError, zipfile.BadZipFile, UnicodeDecodeError) as error:
            raise InputError(
                spec.file,
                f"it cannot be read as a vector layer ({str(error).split(';')[0]:.200})",
                "Export it again from QGIS; a shapefile needs its .shx, .dbf and .prj beside it.",
            ) from None
    if not (geometries := layer.geometries):
        raise InputError(spec.file, "it has no features", "Draw some, and save the layer's edits.")
    if len(geometries) > MAX_FEATURES:
        raise InputError(spec.file, f"it has over {MAX_FEATURES:,} features", "Clip it to the study area.")
    if not layer.crs:
        raise InputError(spec.file, "it states no CRS", "Set `crs` beside this file's `file` key, as in axes.crs.")
    if parse_crs(layer.crs, spec.file).is_geographic and not _fits_degrees(geometries):
        raise InputError(spec.file, "its coordinates cannot be degrees", "Check for swapped columns, and its `crs`.")
    return layer
