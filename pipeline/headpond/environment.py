"""Keeps another installation's GDAL and PROJ settings from reaching ours."""

import os
from importlib.util import find_spec
from pathlib import Path

_VARIABLES = ("PROJ_LIB", "PROJ_DATA", "GDAL_DATA", "GDAL_DRIVER_PATH")


def use_own_gdal_data() -> None:
    """PostGIS and OSGeo4W set these for every program. With their older PROJ database, GDAL drops a DEM's unit.

    Rasterio's wheels bring their own data. A build from conda or from source needs the variables, and keeps them.
    """
    if any(name in os.environ for name in _VARIABLES):
        rasterio = find_spec("rasterio")
        if rasterio and rasterio.origin and (Path(rasterio.origin).parent / "proj_data").is_dir():
            for name in _VARIABLES:
                os.environ.pop(name, None)
