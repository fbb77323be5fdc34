# The same valley, with axes that Headpond finds, and no plan.
terrain: {dem: dem.tif}
axes:
  suggest: {count: 1, min_catchment_km2: 0.5, max_height_m: 30}
