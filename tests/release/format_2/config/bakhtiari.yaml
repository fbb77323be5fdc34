# The Bakhtiari dam, appraised as by Tajziehchi et al. (2022). It needs no DEM and makes no plan.
# docs/appraisal.md says which lines are computed and which are entered.
format_version: 1
name: Bakhtiari dam
caveats:
  - These are the paper's own inputs. Four lines are entered as amounts, because it gives no unit inputs for them.
output_dir: ../outputs/bakhtiari

economics:
  discount_rate: 0.10
  life_years: 50
  interest_factor: 1.1656         # Table 2, for four years of construction
  reinvestment_share: 0.25
  reinvestment_year: 25
  om_share: 0
  om_per_kw: 1.958
  om_per_mwh: 0.26
  energy_price_per_mwh: 50

appraisal:
  carbon_price_per_t: 10
  displaced_t_per_mwh: 7.341035   # Table 1: 7.33 t of CO₂, with the other gases. Far too high: see the scenario.
  sediment_cost_per_m3: 2
  scheme:
    name: Bakhtiari
    power_mw: 750
    plant_cost_per_kw: 445
    energy_gwh: 1729.224
    water_sold_mcm: 24
    water_price_per_m3: 0.5
    sediment_kept_mcm: 9
  entries:
    - {item: Dam, side: cost, amount: 72.835211, capital: true}
    - {item: "Evaporation, environmental damage and drinking water", side: cost, amount: 30.667719, external: true}
    - {item: Water and power gained at the Dez dam, side: benefit, amount: 131.221172, external: true}
    - {item: Flood protection, side: benefit, amount: 0.070754, external: true}

scenarios:
  Sound emission factor:          # a tenth of the paper's
    set: {appraisal.displaced_t_per_mwh: 0.7341035}
