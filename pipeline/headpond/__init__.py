"""Headpond's stages: typed functions from data to data. docs/python.md lists the public ones."""

from headpond.environment import use_own_gdal_data as _use_own_gdal_data
from headpond.errors import HeadpondError, InputError

__all__ = ["HeadpondError", "InputError"]

_use_own_gdal_data()  # Here, so that it also holds on the workers of a cluster.
