"""Public data for a study. This is the only part of Headpond that uses the network, and `downloads` does all of that.

`copernicus` gives the DEM, `power` the weather, and `covers` the land cover and the people. `clips` cuts their tiles.
"""
