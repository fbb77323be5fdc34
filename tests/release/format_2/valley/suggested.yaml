# The same valley, with the axes and waterways that Headpond finds for power, and no plan.
format_version: 2
terrain: {dem: dem.tif}
axes:
  suggest: {count: 1, min_catchment_km2: 0.5, max_height_m: 30, rank_by: cost_per_mwh}
hydrology:
  gauge: {file: gauge.csv, unit: m3/s, catchment_km2: 1.5}
