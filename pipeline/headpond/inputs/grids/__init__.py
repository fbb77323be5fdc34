"""Rasters: DEM tiles and climate grids."""
