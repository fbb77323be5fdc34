# A made-up valley that uses as many keys, and fills as many tables, as one small project can.
format_version: 2
name: Valley
caveats: [Every figure is made up.]
output_dir: results
terrain: {dem: dem.tif}
axes: axes.geojson
waterways: waterways.geojson
places_file: places.geojson
site_defaults: {max_height_m: 30}
sites:
  lower: {max_irrigation_ha: 150, dam_type: rcc}
  upper: {dam_type: weir, turbine: kaplan, must_build: true}
impacts:
  land_cover: cover.tif
  land_classes: {1: {name: Pasture, cost_per_ha: 3000}}
  population: villages.geojson
  buildings: villages.geojson
  roads: roads.geojson
  cost_per_person: 1000
  cost_per_building: 5000
  cost_per_road_km: 20000
costs: {price_factor: 0.2, use_impact_roads: true}
hydrology:
  gauge: {file: gauge.csv, unit: m3/s, at: lower}
  evaporation_mm: 80
uses:
  irrigation: {demand_mm: [0, 0, 0, 0, 40, 90, 120, 110, 60, 0, 0, 0], benefit_per_ha: 2500}
  demands:
    Town: {at: Bridge, flow_m3s: 0.02, price_per_m3: 0.3, priority: 1, reliability: 0.8}
economics: {energy_price_per_mwh: 2500}
appraisal: {sediment_m3_km2: 200, sediment_cost_per_m3: 2}
scenarios:
  Dry: {set: {hydrology.flow_factor: 0.8}}
analysis:
  reliability: {series: 10, years: 10}
  sequencing: {budgets: [1, 10]}
  fronts:
    land: {objectives: [energy_gwh, flooded_km2], points: 3}
rents: {prices: ../data_raw/cumberland/hourly_prices.csv}
