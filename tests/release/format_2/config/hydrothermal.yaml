# Dispatch, tariff, rents and optimal capacities of a small power system (Horsley and Wrobel 1999). See docs/rents.md.
format_version: 1
name: A hydro-thermal system
caveats: [The load and the plants are stand-ins.]
output_dir: ../outputs/hydrothermal

hydrothermal:
  load: ../data_raw/hydrothermal/load.csv
  thermal:
    base: {capacity_mw: 450, fuel_per_mwh: 25, rental_per_mw: 260000}
    mid: {capacity_mw: 200, fuel_per_mwh: 55, rental_per_mw: 110000}
    peak: {capacity_mw: 150, fuel_per_mwh: 120, rental_per_mw: 55000}
  storage_mwh: 800
  turbine_mw: 150
  inflow_mw: 70
  storage_rental_per_mwh: 1500
  turbine_rental_per_mw: 60000
