# A made-up river with no DEM: a dam that stands, two rival sites, a budget and three obligations.
format_version: 2
name: Cascade
caveats: [Every figure is made up.]
hydrology:
  runoff_mm: 500
  monthly_shares: [14, 15, 16, 12, 9, 5, 3, 2, 2, 3, 7, 12]
  evaporation_mm: 70
  dry_years: {years: 20}
nodes:
  City: {local_km2: 50}
sites:
  East:
    downstream: Old
    local_km2: 400
    head_m: [-0.002, 0.7, 5]
    area_km2: [0.05, 0.2]
    max_storage_mcm: 120
    dam_cost: {fixed: 3, factor: 0.2}
    max_irrigation_ha: 2000
  West:
    downstream: Old
    local_km2: 250
    head_m: [-0.002, 0.7, 5]
    area_km2: [0.05, 0.2]
    max_storage_mcm: 80
    dam_cost: {fixed: 3, factor: 0.3}
  Old:
    downstream: City
    local_km2: 100
    head_m: [0.3, 15]
    area_km2: [0.05, 0.5]
    max_storage_mcm: 40
    existing: true
    installed_mw: 3
limits: {alternatives: [[East, West]], capital_budget: 60}
uses:
  irrigation: {demand_mm: [0, 0, 0, 0, 40, 90, 120, 110, 60, 0, 0, 0], benefit_per_ha: 1200}
  demands:
    Town: {at: City, flow_m3s: 0.5, priority: 1}
  flow_limits:
    Estuary: {at: City, min_m3s: 0.5, priority: 2, reliability: 0.9}
  firm_energy:
    Grid: {power_mw: 0.1, priority: 3, reliability: 0.8}
costs: {price_factor: 0.5}
economics: {energy_price_per_mwh: 150, life_years: 40}
solver: {gap: 0.05}
analysis: {site_worth: false, requirement_costs: false}
