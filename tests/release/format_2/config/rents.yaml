# The rents of one storage plant under an hourly price (Horsley and Wrobel 1999). See docs/rents.md.
format_version: 1
name: Rents of a storage plant
caveats: [The prices and the plant are stand-ins.]
output_dir: ../outputs/rents

rents:
  prices: ../data_raw/cumberland/hourly_prices.csv
  plant: {storage_mwh: 1000, turbine_mw: 50, inflow_mw: 20}
  week: 4
