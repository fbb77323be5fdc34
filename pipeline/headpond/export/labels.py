"""Column names as headings that people can read, with their units."""

_UNITS = {
    "_km2": "km²",
    "_mcm": "million m³",
    "_m3s": "m³/s",
    "_m3": "m³",
    "_mm": "mm",
    "_m": "m",
    "_km": "km",
    "_ha": "ha",
    "_mw": "MW",
    "_mwh": "MWh",
    "_gwh": "GWh",
    "_years": "years",
    "_percent": "%",
}
SHARES = (
    "flow_loss",
    "served_share",
    *("irr", "capacity_factor", "trap_efficiency", "share_lost_in_life", "time_reliability", "volume_reliability"),
    *(
        "annual_reliability",
        "unseen_reliability",
        "target",
        "share_at_target",
        "resilience",
        "vulnerability",
        "share_of_mean_flow",
    ),
    *("max_error_share", "chance_of_loss", "project_irr", "equity_irr", "equity_return", "p90_share"),
    *("mean_error", "energy_error", "bias", "energy_low_share", "energy_high_share", "runoff_share"),
    *("tariff_indexation", "inflation", "grant_share", "debt_share", "interest_rate", "tax_rate"),
)
_SUMS = (
    *("capital", "cost", "npv", "present_value", "npv_at_low", "npv_at_high", "capital_low", "capital_high"),
    *("flood_works", "capital_at_low_flood", "capital_at_high_flood", "capital_with_inflation", "grant", "loan"),
    *("interest_during_construction", "equity", "equity_npv", "largest_loan", "largest_loan_p90"),
)
_YEARLY = (
    *("yearly", "yearly_benefit", "yearly_cost", "benefit", "net_benefit", "farm_benefit", "flood_damage"),
    *("worth_alone", "loss_without", "forgone_benefit", "damage_without_dams", "damage_with_plan", "damage_avoided"),
)
_NAMES = {
    "kge": "KGE",
    "nse": "NSE",
    "monthly_nse": "Monthly NSE",
    "mean_error": "Error in the mean",
    "energy_error": "Error in energy",
    "energy_low_share": "Energy, low",
    "energy_high_share": "Energy, high",
    "site_id": "Site",
    "downstream_site_id": "Next site downstream",
    "energy_gwh": "Energy (GWh a year)",
    "evaporation_mcm": "Evaporation (million m³ a year)",
    "water_mcm": "Water (million m³ a year)",
    "trapped_mcm": "Trapped (million m³ a year)",
    "height_m": "Depth at the dam (m)",
    "storage_per_fill": "Storage per fill (m³/m³)",
    "benefit_cost_ratio": "Benefit–cost ratio",
    "runoff_mm": "Runoff (mm a year)",
    "irr": "IRR",
    "objective": "Ideal objective",
    "annual_reliability": "Years met in full",
    "unseen_reliability": "Met in other years",
    "is_plan": "The plan",
    "time_reliability": "Months met",
    "vulnerability": "Mean of the worst shortages",
    "volume_reliability": "Volume met",
    "share_at_target": "Share that could meet the target",
    "rmse": "RMSE",
    "escape_x": "Escape easting (m)",
    "escape_y": "Escape northing (m)",
    "in_objective": "Optimised",
    "externals": "With external effects",
    "built": "In the plan",
    "link_id": "Link",
    "existing": "Exists already",
    "filling_years": "Time to fill (years)",
    "design_flood_m3s": "Design flood (m³/s)",
    "flood_low_m3s": "Low flood (m³/s)",
    "flood_high_m3s": "High flood (m³/s)",
    "known_flood_m3s": "Least, by the flows known (m³/s)",
    "return_years": "Return period (years)",
    "dscr": "Debt cover",
    "dscr_p90": "Debt cover at P90",
    "min_dscr": "Least debt cover",
    "min_dscr_p90": "Least debt cover at P90",
    "project_irr": "Return on the project",
    "equity_irr": "Return on equity",
    "equity_return": "Return asked on equity",
    "p90_share": "P90 energy ÷ the mean",
    "drawn_for_years": "Interest on a year's drawing (years)",
    "repayment_by": "Repayment: annuity or equal_principal",
    "hours": "Length (hours)",
    "hour": "Time (hours)",
    "mean": "Mean (in its unit)",
    "deficit_without": "Deficit without (shares of the requirements)",
    "dam_x": "Dam's easting (m)",
    "dam_y": "Dam's northing (m)",
}
_PER_YEAR, _OF_ROW = "million m³ a year", "in the row's unit"
_WHOLE_OR_ADDED = {
    "net_benefit": "Whole basin: net benefit ({money} a year)",
    "energy_gwh": "Whole basin: energy (GWh a year)",
    "farm_benefit": "Whole basin: farm benefit ({money} a year)",
    "flood_damage": "Whole basin: flood damage ({money} a year)",
    "unmet": "Whole basin: targets missed",
    "added_net_benefit": "Plan adds: net benefit ({money} a year)",
    "added_energy_gwh": "Plan adds: energy (GWh a year)",
    "benefit_cost_ratio": "Plan adds: benefit–cost ratio",
    "npv": "Plan adds: NPV ({money})",
    "capital": "Plan adds: capital ({money})",
}
# Columns whose meaning depends on their table. {money} is the unit of sums, and {currency} that of prices.
_BY_TABLE = {
    "simulation": {
        "energy_gwh": "Energy (GWh)",
        "evaporation_mcm": "Evaporation (million m³)",
        "revenue": "Revenue ({money})",
    },
    "water_balance": {
        f"{name}_mcm": f"{name.replace('_', ' ').capitalize()} ({_PER_YEAR})"
        for name in ("inflow", "turbine", "spill", "irrigation", "transfer", "storage_gain", "unaccounted")
    },
    "river_balance": {
        f"{name}_mcm": f"{name.replace('_', ' ').capitalize()} ({_PER_YEAR})"
        for name in (
            "local",
            "from_above",
            "from_links",
            "saved",
            "withdrawn",
            "transferred",
            "wetland_loss",
            "storage_gain",
            "leaving",
            "unaccounted",
        )
    },
    "links": {
        **{f"{name}_mcm": f"{name.capitalize()} ({_PER_YEAR})" for name in ("taken", "delivered", "lost")},
        "pumping_gwh": "Pumping (GWh a year)",
        "pumping_bill": "Pumping bill ({money} a year)",
        "net_benefit": "What it adds ({money} a year)",
    },
    "headline": {
        "energy_gwh": "Added energy (GWh a year)",
        "energy_p90_gwh": "The same in 9 years of 10 (GWh)",
        **{f"net_benefit_p{share}": f"Net benefit, {share}th percentile ({{money}} a year)" for share in (10, 90)},
    },
    "added": {"energy_gwh": "Added energy (GWh a year)", "power_mw": "Added power (MW)"},
    "estimate": {"quantity": f"Quantity ({_OF_ROW})"},
    "estimate_unbuilt": {"quantity": f"Quantity ({_OF_ROW})"},
    "fits": {"rmse": "RMSE (in the quantity's unit)", "max_error": "Largest error (in the quantity's unit)"},
    "requirements": {"required": f"Required ({_OF_ROW}, a year)", "deficit": f"Deficit ({_OF_ROW}, a year)"},
    "tornado": {"low": "10th percentile (a factor, or years)", "high": "90th percentile (a factor, or years)"},
    "scenarios": _WHOLE_OR_ADDED
    | {
        "objective": "Whole basin: ideal objective ({money} {period})",
        "upper_bound": "Whole basin: upper bound ({money} {period})",
        "built": "Dams in the plan",
    },
    "flow_losses": _WHOLE_OR_ADDED | {"flow_loss": "Loss of flow"},
    "hydrothermal_plants": {
        **{name: f"{name.replace('_', ' ').capitalize()} (MW or MWh)" for name in ("capacity", "optimal_capacity")},
        **{
            n: f"{n.replace('_', ' ').capitalize()} ({{currency}} a unit a year)"
            for n in ("rent", "rental", "rent_at_optimum")
        },
    },
}
_PRICES = {
    "metre_value": "One more metre earns ({} a year)",
    "metre_cost": "One more metre costs ({} a year)",
    "storage_rent": "Storage rent ({}/MWh)",
    "storage_cost_per_mwh": "Storage cost ({}/MWh)",
    "turbine_rent": "Turbine rent ({}/MW)",
    "turbine_cost_per_mw": "Turbine cost ({}/MW)",
    "peaking_gain": "Gain from peaking ({} a year)",
    "planned_revenue": "Planned revenue ({} a year)",
    "profit": "Hourly profit ({} a year)",
    "cost_per_m3": "Cost ({}/m³)",
    "value_per_m3": "Value ({}/m³)",
    "cost_per_mwh": "Cost ({}/MWh)",
    "mean_price_per_mwh": "Mean price earned ({}/MWh)",
    "cost_per_kw": "Cost ({}/kW)",
    "plant_cost_per_kw": "Plant alone ({}/kW)",
    "unit_price": "Unit price ({})",
    "price": "Price ({}/MWh)",
    "water_price": "Water price ({}/MWh)",
    "tariff": "Tariff ({}/MWh)",
    "tariff_per_mwh": "Tariff ({}/MWh)",
    "break_even_price_per_mwh": "Break-even tariff ({}/MWh)",
    "price_for_cover_per_mwh": "Tariff that gives the cover asked for ({}/MWh)",
    "long_run_tariff": "Long-run tariff ({}/MWh)",
}


def label(column: str, money: str, table: str = "", period: str = "a year") -> str:
    """`money` is the unit of sums, such as `million US$`. `period` is that of the objective."""
    if own := _BY_TABLE.get(table, {}).get(column):
        return own.format(money=money, currency=money.removeprefix("million "), period=period)
    if column in _NAMES or column in _PRICES:
        return _NAMES.get(column) or _PRICES[column].format(money.removeprefix("million "))
    column, _, place = column.partition(":")
    suffix = next((suffix for suffix in _UNITS if column.endswith(suffix)), "")
    words = column.removesuffix(suffix).replace("_", " ").capitalize().replace("Npv", "NPV")
    words = words.replace(" npv", " NPV").replace(" p90", " at P90")
    if table == "cash_flow" and column not in ("year", "price_index"):
        before_inflation = column.startswith("base_")
        return f"{words.removeprefix('Base ').capitalize()}{' before inflation' * before_inflation} ({money})"
    words += f" at {place}" if place else ""
    if column in _YEARLY:
        return f"{words} ({money} a year)"
    if column in _SUMS or column.endswith("_cost"):
        return f"{words} ({money})"
    return f"{words} ({_UNITS[suffix]})" if suffix else words
