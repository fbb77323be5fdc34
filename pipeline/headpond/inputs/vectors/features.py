"""Features from any vector file or table of coordinates, with their CRS."""

import pyproj

from headpond.config.base import TableFile, VectorFile
from headpond.errors import InputError
from headpond.inputs.vectors.coordinate_tables import read_coordinate_table
from headpond.inputs.vectors.gis_files import read_gis_file
from headpond.inputs.vectors.layer import (
    MAX_FEATURES,
    TABLE_SUFFIXES,
    VECTOR_SUFFIXES,
    Editable,
    Layer,
    could_be_degrees,
    reproject,
)
from headpond.text import require_file

# What the rest of Headpond uses.
__all__ = ["TABLE_SUFFIXES", "VECTOR_SUFFIXES", "Editable", "Layer", "parse_crs", "read_layer", "reproject"]


def parse_crs(text: str, source: object) -> pyproj.CRS:
    """`source` is the file or key that a message should name."""
    try:
        return pyproj.CRS.from_user_input(text)
    except pyproj.exceptions.CRSError:
        raise InputError(source, f"'{text:.60}' is not a known CRS", "Write it like EPSG:32617.") from None


def read_layer(
    spec: VectorFile, kinds: tuple[str, ...] = (), table: TableFile | None = None, usual_name: str = "axes"
) -> Layer:
    """The file's features.

    Among several layers, the one with the first of `kinds` of geometry is taken, and then the one called `usual_name`.
    `table` gives the sheet, encoding and decimal mark, in case the file is a table.
    """
    require_file(spec.file)
    if spec.file.suffix.lower() in TABLE_SUFFIXES:
        layer = read_coordinate_table(table or TableFile(file=spec.file), spec.crs)
    else:
        layer = read_gis_file(spec, kinds, usual_name)
    if not layer.geometries:
        raise InputError(spec.file, "it has no features", "Draw some, and save the layer's edits.")
    if len(layer.geometries) > MAX_FEATURES:
        raise InputError(spec.file, f"it has over {MAX_FEATURES:,} features", "Clip it to the study area.")
    if not layer.crs:
        raise InputError(spec.file, "it states no CRS", "Set `crs` beside this file's `file` key, as in axes.crs.")
    if parse_crs(layer.crs, spec.file).is_geographic and not could_be_degrees(layer.geometries):
        raise InputError(spec.file, "its coordinates cannot be degrees", "Check for swapped columns, and its `crs`.")
    return layer
