# Paths are relative to this file. Sums of money are in millions; unit prices (..._per_...) are not.
# {state}
{given}
# FOR A PLAN, remove the "# " before the lines that you need, and replace each word in CAPITALS.
# Then run `headpond check` on this file.

# 1. Flows: records, daily weather, or both. With neither, give a mean runoff with its seasons.
# hydrology:
#   gauge: {{file: FLOWS.csv, unit: m3/s, catchment_km2: AREA}}
#   # gauges: {{PLACE: FLOWS.csv}}   # several, each at the place of its name
#   # weather: {{precipitation: WEATHER.csv, temperature: WEATHER.csv, elevation_m: HEIGHT}}
#   # runoff_mm: MM_A_YEAR
#   # monthly_shares: [JAN, FEB, MAR, APR, MAY, JUN, JUL, AUG, SEP, OCT, NOV, DEC]
#   evaporation_mm: MM_A_MONTH     # or a list of twelve
# # places: {{PLACE: {{lon: DEGREES, lat: DEGREES}}}}

# 2. What the water earns: power, and any of the uses below.
# economics:
#   energy_price_per_mwh: PRICE
#   discount_rate: FRACTION
#   # currency: NAME               # if it is not US$
#   # per_usd: UNITS_TO_A_DOLLAR

# uses:
#   irrigation: {{demand_mm: [JAN, FEB, MAR, APR, MAY, JUN, JUL, AUG, SEP, OCT, NOV, DEC], benefit_per_ha: PRICE}}
#   demands:
#     TOWN: {{at: SITE, flow_m3s: FLOW, price_per_m3: PRICE}}

# 3. What is particular to a site, by the name of its axis.
# sites:
#   SITE: {{max_irrigation_ha: HECTARES}}
#   OLD_DAM: {{existing: true, full_storage_mcm: VOLUME, max_height_m: DEPTH, installed_mw: POWER}}
#   WEIR: {{dam_type: weir, powerhouse: {{lon: DEGREES, lat: DEGREES}}}}

# 4. Local prices. The defaults are in US$ of {price_year}, and many are assumptions.
# costs:
#   price_level: COUNTRY_OVER_USA  # the World Bank's price level ratio
#   # price_factor: LOCAL_OVER_DEFAULT

# 5. The owner's loan and tariff, for a cash flow by year.
# finance: {{pays: [energy], debt_share: FRACTION, interest_rate: FRACTION, tenor_years: YEARS}}
