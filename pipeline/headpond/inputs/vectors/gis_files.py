"""Features from the files that GDAL reads: GeoPackages, shapefiles, GeoJSON, KML and the like."""

import json
import warnings
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from headpond.config.base import VectorFile
from headpond.errors import InputError
from headpond.inputs.vectors.layer import MAX_FEATURES, VECTOR_SUFFIXES, Editable, Layer, could_be_degrees, fields_of
from headpond.names import as_key, clean, suggestion
from headpond.text import read_text

_GEOJSON_SUFFIXES = (".geojson", ".json")
_GOOGLE_EARTH_SUFFIXES = (".kml", ".kmz")
_EDITABLE_SUFFIXES = (".gpkg", ".shp", ".geojson", ".json", ".fgb")
_WGS_84 = ("EPSG:4326", "EPSG:4979")  # Without heights, and with them.


@dataclass(frozen=True)
class _StoredLayer:
    """One of a file's layers. `source` is what GDAL is handed, and `index` is the layer's place in it."""

    source: str | bytes
    index: int
    name: str
    geometry_type: str  # As in "MultiLineString Z".


def _checked_geojson(path: Path) -> bytes:
    """The file in UTF-8. Its features are checked here, because GDAL skips a mistyped one without a word."""
    text = read_text(path)
    try:
        features = list(json.loads(text)["features"])
    except (ValueError, KeyError, TypeError, RecursionError):
        features = []  # GDAL reads more than strict JSON, and says what it cannot.
    for number, feature in enumerate(features, 1):
        # Esri's JSON has `attributes` and no `type`.
        is_feature = isinstance(feature, dict) and (feature.get("type") == "Feature" or "attributes" in feature)
        if not is_feature:
            raise InputError(path, f"feature {number} is not of type Feature", 'Give it "type": "Feature".')
    return text.encode()


def _sources(path: Path) -> list[str | bytes]:
    """What to hand GDAL. By itself it finds no layer in a zip's subfolders, and reads GeoJSON as UTF-8 only."""
    suffix = path.suffix.lower()
    if suffix in _GEOJSON_SUFFIXES:
        return [_checked_geojson(path)]
    if suffix in (".zip", ".kmz"):
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
        members = [name for name in names if name.lower().endswith(VECTOR_SUFFIXES) and "__MACOSX" not in name]
        return [f"/vsizip/{{{path.as_posix()}}}/{member}" for member in members]
    return [str(path)]


def _layers_with_geometry(path: Path) -> list[_StoredLayer]:
    import pyogrio

    layers = []
    for source in _sources(path):
        for index, (name, geometry_type) in enumerate(pyogrio.list_layers(source)):
            if geometry_type:
                layers.append(_StoredLayer(source, index, name, geometry_type))
    return layers


def _likeliest(layers: list[_StoredLayer], kinds: tuple[str, ...], usual_name: str) -> list[_StoredLayer]:
    """Narrow the layers down by their geometry and then by their name. A test that none passes is skipped."""
    if usual_name == "axes":  # Points for dams may lie in one file with the lines of their waterways.
        layers = [layer for layer in layers if layer.name.lower() != "waterways"] or layers
    for kind in kinds:
        of_that_kind = [layer for layer in layers if kind in layer.geometry_type]
        if of_that_kind:
            layers = of_that_kind
            break
    if "LineString" in kinds:
        layers = [layer for layer in layers if layer.name.lower() == usual_name] or layers
    return layers


def _layers_to_read(spec: VectorFile, kinds: tuple[str, ...], usual_name: str) -> list[_StoredLayer]:
    layers = _layers_with_geometry(spec.file)
    # GeoJSON is handed over as bytes, and its one layer is read whatever `layer` says.
    is_geojson = any(isinstance(layer.source, bytes) for layer in layers)
    if spec.layer and not is_geojson:
        named = [layer for layer in layers if layer.name == spec.layer]
        if not named:
            mend = suggestion(spec.layer, [layer.name for layer in layers])
            raise InputError(spec.file, f"it has no layer '{spec.layer}'", mend)
        return named
    if spec.file.suffix.lower() in _GOOGLE_EARTH_SUFFIXES:
        return layers  # Google Earth's folders are all one list to their user.
    layers = _likeliest(layers, kinds, usual_name)
    if len(layers) > 1:
        choices = ", ".join(layer.name for layer in layers)
        raise InputError(spec.file, f"it has several layers that could be meant ({choices})", "Set `layer`.")
    return layers


def _as_typed(values: np.ndarray, dtype: str) -> np.ndarray:
    """GDAL hands over whole numbers and booleans as floats where some are missing, and a date with a time of 0:00."""
    if values.dtype.kind == "f" and dtype.startswith(("int", "bool")):
        kind = bool if dtype == "bool" else int
        return np.array([None if np.isnan(value) else kind(value) for value in values], dtype=object)
    if values.dtype.kind == "M":
        dates = np.datetime_as_string(values, "auto").astype(object)
        dates[np.isnat(values)] = None
        return dates
    return values


def _read(stored: _StoredLayer) -> Layer:
    """One layer, with the CRS that GDAL reports, which may be empty."""
    import pyogrio

    meta, _, shapes, columns = pyogrio.raw.read(
        stored.source, layer=stored.index, force_2d=True, max_features=MAX_FEATURES + 1
    )
    geometries = list(shapely.from_wkb(shapes, on_invalid="ignore"))
    columns = [_as_typed(column, dtype) for column, dtype in zip(columns, meta["dtypes"], strict=True)]
    attributes = []
    for feature in range(len(shapes)):
        attributes.append(fields_of(meta["fields"], [column[feature] for column in columns]))
    headings = {as_key(name): clean(name) for name in meta["fields"]}
    return Layer(meta["crs"] or "", geometries, attributes, headings)


def _is_real_crs(crs: str, path: Path, geometries: list[shapely.Geometry]) -> bool:
    """Whether the CRS that GDAL reports is the file's own, and not a stand-in for a missing one."""
    if not crs or "Undefined" in crs:
        return False
    if path.suffix.lower() in _GEOJSON_SUFFIXES and crs in _WGS_84:
        return could_be_degrees(geometries)  # GeoJSON with no CRS is reported so, even when its numbers are metres.
    return True


def _editable(path: Path, layer_name: str, crs: str, geometries: list[shapely.Geometry]) -> Editable | None:
    suffix = path.suffix.lower()
    kinds = set()
    for shape in geometries:
        if shape is not None:
            kinds.add("Point" if shapely.get_dimensions(shape) == 0 else "Line")
    if suffix not in _EDITABLE_SUFFIXES or not kinds:
        return None
    return Editable(layer_name if suffix == ".gpkg" else None, crs, tuple(sorted(kinds)))


def _read_as_one(spec: VectorFile, stored_layers: list[_StoredLayer]) -> Layer:
    """The features of all the layers, such as the folders of a KML file, in one list."""
    crs = ""
    geometries = []
    attributes = []
    headings: dict[str, str] = {}
    for stored in stored_layers:
        layer = _read(stored)
        crs = layer.crs
        geometries += layer.geometries
        attributes += layer.attributes
        headings |= layer.headings
    if not _is_real_crs(crs, spec.file, geometries):
        crs = spec.crs or ""
    editable = _editable(spec.file, stored_layers[0].name, crs, geometries) if stored_layers else None
    return Layer(crs, geometries, attributes, headings, editable)


def read_gis_file(spec: VectorFile, kinds: tuple[str, ...], usual_name: str) -> Layer:
    """The features of the layer that is meant. Their CRS is the file's own, or else the project's, or else empty."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _read_as_one(spec, _layers_to_read(spec, kinds, usual_name))
    except (RuntimeError, zipfile.BadZipFile, UnicodeDecodeError) as error:
        reason = str(error).split(";")[0]
        raise InputError(
            spec.file,
            f"it cannot be read as a vector layer ({reason:.200})",
            "Export it again from QGIS; a shapefile needs its .shx, .dbf and .prj beside it.",
        ) from None
