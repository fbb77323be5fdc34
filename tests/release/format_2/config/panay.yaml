# The Panay River screening study (Millspaugh 2010). It needs no DEM. docs/panay.md sets the results beside the thesis's.
# Add the thesis's sensitivity runs with:  --set analysis.run_sweeps=true
format_version: 1
name: Panay River basin
caveats:
  - The flows and flood peaks are stand-ins. The thesis published its own only as figures.
output_dir: ../outputs/panay

hydrology:
  runoff_mm: 1750                 # stand-in
  monthly_shares: [1.05, 0.75, 0.6, 0.45, 0.55, 0.9, 1.15, 1.0, 1.05, 1.35, 1.65, 1.5]
  evaporation_mm: [168.1, 177.3, 215.6, 218.7, 211.8, 169.0, 155.3, 161.9, 153.8, 149.8, 147.3, 161.5]  # Table 15
  horizon: life
  month_hours: 720
  floods:                         # six 12-hour steps after June; the peaks are stand-ins
    - {return_years: 10, peak_m3s: 1370, years: [3, 8, 18, 31, 43]}
    - {return_years: 25, peak_m3s: 1830, years: [13, 39]}
    - {return_years: 50, peak_m3s: 2210, years: [26]}

site_defaults:
  head_range: 2
  dead_storage_share: 0
  min_flow_rule: none

sites:                            # Appendix B; areas from Table 22
  Panay 1:
    downstream: Panay 2
    local_km2: 105.94
    head_m: [-0.0011, 0.406, 4.8876]
    area_km2: [0.0484, 1.4077]
    max_storage_mcm: 182.22
    max_power_mw: 7
    efficiency: 0.6814
    dam_cost: {factor: 5.1004}
    plant_cost: {factor: 30.4}
  Panay 2:
    downstream: Dumalag
    local_km2: 329.8456
    head_m: [-0.00003, 0.0444, 1.9019]
    area_km2: [0.0765, 17.054]
    max_storage_mcm: 535.47
    max_power_mw: 6
    efficiency: 0.5983
    dam_cost: {factor: 0.6783}
    plant_cost: {factor: 32.4}
    max_irrigation_ha: 500
    flood_damage_per_m3: 2.3533
  Badbaran:
    downstream: Lower Badbaran
    local_km2: 354.3133
    head_m: [-0.00005, 0.0714, 2.9572]
    area_km2: [0.0741, 7.8962]
    max_storage_mcm: 714          # the thesis allows 734.55, but its head curve falls beyond 714
    max_power_mw: 2.55
    efficiency: 0.64
    dam_cost: {factor: 1.3102}
    plant_cost: {factor: 59.6}
    flood_damage_per_m3: 1.9817
  Mambusao:
    downstream: Sigma
    local_km2: 248.6133
    head_m: [-0.00005, 0.0809, 3.4238]
    area_km2: [0.0561, 8.0456]
    max_storage_mcm: 743.07
    max_power_mw: 2.25
    efficiency: 0.64
    dam_cost: {factor: 1.5093}
    plant_cost: {factor: 54.6}
    flood_damage_per_m3: 2.7846

nodes:
  Dumalag: {downstream: Cuartero, local_km2: 61.94222}
  Lower Badbaran: {downstream: Cuartero, local_km2: 112.4711}
  Cuartero: {downstream: Mambusao junction, local_km2: 60.83556}
  Sigma: {downstream: Mambusao junction, local_km2: 178.3611}
  Mambusao junction: {downstream: Panitan, local_km2: 75.17333}
  Maayon: {downstream: Panitan, local_km2: 372.8622}
  Panitan: {local_km2: 265.1422}

uses:
  irrigation:
    demand_mm: 25.9
    benefit_per_ha: 57717.6       # 0.0048098 million a month
  flow_limits:
    Dumalag safe flow: {at: Dumalag, max_m3s: 350}
    Badbaran safe flow: {at: Lower Badbaran, max_m3s: 350}
    Cuartero safe flow: {at: Cuartero, max_m3s: 350}
    Sigma safe flow: {at: Sigma, max_m3s: 350}
    Panitan safe flow: {at: Panitan, max_m3s: 350}
  flood_regions:                  # Table 10. The objective counts damage by release, so these are only reported.
    Dumalag region: {at: Dumalag, damage_per_m3: 0.5663, in_objective: false}
    Badbaran region: {at: Lower Badbaran, damage_per_m3: 0.453, in_objective: false}
    Cuartero region: {at: Cuartero, damage_per_m3: 1.377, in_objective: false}
    Sigma region: {at: Sigma, damage_per_m3: 1.7062, in_objective: false}
    Lower Panay region: {at: Panitan, damage_per_m3: 1.0784, in_objective: false}

costs:
  irrigation_per_ha: 29200
  owner_share: 0

economics:
  currency: Pesos
  discount_rate: 0.06
  life_years: 50
  om_share: 0.10
  energy_price_per_mwh: 12500
  objective_basis: life           # as the thesis: the sum over 50 years

appraisal:
  climate: tropical_moist

solver:
  gap: 0.025

analysis:
  site_worth: false               # each is a further solve of the 648 steps
  requirement_costs: false
  reliability: {series: 100}
  run_sweeps: false
  synthetic_plans: 1
  sweep:
    economics.discount_rate: [0.04, 0.06, 0.08]
    economics.om_share: [0.05, 0.10, 0.15, 0.20]
