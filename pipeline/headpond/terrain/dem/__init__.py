"""From DEM tiles to one repaired grid of heights, in true metres."""
