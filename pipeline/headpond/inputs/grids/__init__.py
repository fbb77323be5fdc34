"""Rasters: DEM tiles and climate grids.

A DEM becomes a list of tiles, which `terrain/dem/` joins into one grid:

1. `dem_files` finds the files that the project's names, folders and wildcards stand for.
2. `raster_sources` follows each VRT to the files behind it, and refuses any that are on the network.
3. `dem` describes each file as a `Tile`: its CRS, its cells' places and the unit of its heights. It asks `netcdf_grid`
   about a NetCDF file, `geopackage` about a GeoPackage, and GDAL about the rest.
4. `Tile.read` gives a window of heights in metres, with NaN where there are none.

A grid of rain, evaporation or runoff becomes millimetres by month and cell. `climate` takes it through these steps:

1. `sampling` finds the cells under the catchments, and only those are read.
2. `inputs/netcdf_time.py` gives the start and end of each time step.
3. `running_totals` detects totals that build up through each day, as ERA5-Land's do, and splits them into steps.
4. `units` decides what depth a value stands for, from the project's `unit`, the file's, and its producer's rules.
5. `months` adds the steps up into calendar months.
6. `climate` makes the depths positive, and gives each gap the mean of its calendar month.

`steps` leads 1 to 4. `daily` goes on from there to days, for the runoff model.
"""
