"""The results as maps: rasters, the GeoPackage, and the QGIS project with its styles and layouts."""
