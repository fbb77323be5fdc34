# The lower Pangani (Kiptala et al. 2018), with its scenarios 2 to 5 and A to C. Scenario 1 is the base case.
# docs/pangani.md sets the results beside the paper's.
format_version: 1
name: Pangani basin
caveats:
  - The monthly inflows, evaporation and crop calendars are stand-ins with the published means. The paper gives no series.
output_dir: ../outputs/pangani

hydrology:
  horizon: record
  evaporation_mm: [205, 195, 200, 155, 130, 120, 125, 145, 175, 195, 180, 185]  # stand-in

site_defaults:
  existing: true
  min_flow_rule: none
  dead_storage_share: 0

nodes:
  Upper basin:
    downstream: Nyumba ya Mungu
    inflow_m3s: {file: ../data_raw/pangani/inflows.csv, column: upper basin, unit: m3/s}
  Kirua: {downstream: Korogwe}
  Korogwe:
    downstream: Hale
    inflow_m3s: {file: ../data_raw/pangani/inflows.csv, column: tributaries, unit: m3/s}
  Estuary: {}

sites:                            # Table 1
  Nyumba ya Mungu:
    downstream: Kirua
    table: ../data_raw/pangani/nyumba_ya_mungu.csv
    bed_m: 661.45                 # the tailwater: 27 m below the full level
    dead_storage_mcm: 159.8       # at the lowest supply level, 679.62 m
    installed_mw: 8
    max_turbine_m3s: 35
    efficiency: 0.87
  Hale: {downstream: New Pangani Falls, run_of_river_head_m: 62.5, installed_mw: 21, max_turbine_m3s: 45, efficiency: 0.76}
  New Pangani Falls: {downstream: Estuary, run_of_river_head_m: 169, installed_mw: 68, max_turbine_m3s: 45, efficiency: 0.93}

uses:                             # Table 2
  wetlands:
    Kirua swamp: {at: Kirua, outflow_m3s: [-0.005, 0.9193, -1.0308], overflow_m3s: 25}
  demands:
    Smallholders: {at: Korogwe, flow_m3s: 3.12, priority: 1}
    Town: {at: Korogwe, flow_m3s: 0.83, priority: 1}
  flow_limits:
    Estuary flow: {at: Estuary, min_m3s: 10, priority: 1}
    Firm energy: {at: Hale, min_m3s: 15, priority: 2}
  crops:
    Sugarcane:
      enabled: false
      at: Upper basin
      max_ha: 7400
      demand_mm: 60               # stand-in: gives the paper's 0.35 US$/m³
      yield_kg_ha: 10000
      price_per_kg: 0.6
      production_cost_share: 0.58
      stress: 1.2
  rainfed:
    Maize:
      enabled: false
      at: Upper basin
      max_ha: 36000
      extra_et_mm: [0, 0, 45, 60, 60, 45, 0, 0, 0, 36, 40, 40]  # stand-in: gives the paper's 15 t/ha of biomass
      river_share: 0.83           # stand-in: gives the paper's 0.37 US$/m³
      price_per_kg: 0.19
  savings:
    Soil evaporation: {enabled: false, at: Upper basin, area_ha: 60000, soil_evaporation_mm: 35, share: 0.15}  # stand-in: 1.2 m³/s

economics:
  energy_price_per_mwh: 80

appraisal:
  climate: tropical_moist

analysis:
  reliability: {series: 100}

scenarios:
  2 No firm energy: {drop: Firm energy}
  3 No water rights: {drop: [Smallholders, Town]}
  4 No Kirua swamp: {drop: Kirua swamp}
  5 No estuary flow: {drop: Estuary flow}
  A Farms:                        # as in the paper, the farms may take water that firm energy needs
    set: &farms {uses.crops.Sugarcane.enabled: true, uses.rainfed.Maize.enabled: true, uses.flow_limits.Firm energy.priority: none}
  B Farms and savings:
    set: {<<: *farms, uses.savings.Soil evaporation.enabled: true}
  C Savings:
    set: {uses.savings.Soil evaporation.enabled: true}
