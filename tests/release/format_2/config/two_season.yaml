# Welfare-optimal capacity for a wet and a dry season (Houba, Pham Do and Zhu). See docs/two-season.md.
# Each use's marginal value is first - slope × volume, per m³, with volumes in million m³.
format_version: 1
name: A dam for two seasons
caveats: [All figures are illustrative.]
output_dir: ../outputs/two_season

two_season:
  wet_inflow_mcm: 900
  dry_inflow_mcm: 120
  kept_share: 0.85
  capacity_cost: {first: 0.02, slope: 0.0001}
  supply_wet: {first: 0.6, slope: 0.01}
  supply_dry: {first: 0.9, slope: 0.012}
  power_wet: {first: 0.09, slope: 0.0002}
  power_dry: {first: 0.08, slope: 0.0002}
  irrigation: {first: 0.12, slope: 0.0004}
  flood_damage: {first: 0.002, slope: 0.00002}
