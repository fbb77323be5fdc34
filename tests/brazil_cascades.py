"""Brazil's cascades as their operator publishes them: written as a project, and simulated separately."""

import numpy as np
import pandas as pd

from helpers import write_project

MOUTHS = {"Grande": "A. VERMELHA", "São Francisco": "XINGO", "Uruguai": "FOZ CHAPECO"}
AT_FLOOR, AT_TOP = 0.5, 1.2  # A plain rule: the release, as a share of the mean inflow.


def cascade(data, river):
    """Its plants from upstream downwards, and their local inflows."""
    plants = pd.read_csv(data / "built/brazil_plants.csv", index_col="name")
    names = [MOUTHS[river]]
    for name in names:
        names += list(plants.index[plants["downstream"] == name])
    plants = plants.loc[names[::-1]]
    plants.loc[MOUTHS[river], "downstream"] = None
    plants["availability"] = (1 - plants["forced_outage_pct"] / 100) * (1 - plants["planned_outage_pct"] / 100)
    natural = pd.read_csv(data / "built/brazil_flows.csv.gz", index_col="date", parse_dates=True)
    local = {name: natural[name] - natural[plants.index[plants["downstream"] == name]].sum(axis=1) for name in names}
    return plants, pd.DataFrame(local)


def _polynomial(plant, kind):
    return [float(plant[f"{kind}_a{power}"]) for power in range(4, -1, -1)]


def write(folder, data, river, by_plain_rule):
    folder.mkdir(exist_ok=True)
    plants, local_m3s = cascade(data, river)
    tables, sites = pd.read_csv(data / "built/brazil_tables.csv"), {}
    local_m3s.to_csv(folder / "flows.csv")
    for name, plant in plants.iterrows():
        table = f"{plant['code']}.csv"
        tables.loc[tables["name"] == name, ["level_m", "area_km2", "volume_mcm"]].to_csv(folder / table, index=False)
        rule = {"min_flow_m3s": float(np.nan_to_num(plant["min_release_m3s"]))}
        if by_plain_rule and plant["max_volume_mcm"] > plant["min_volume_mcm"]:
            mean_m3s = plant["mean_natural_flow_m3s"]
            rule |= {"release_at_floor_m3s": AT_FLOOR * mean_m3s, "release_at_top_m3s": AT_TOP * mean_m3s}
            rule |= {"guide_mcm": plant["max_volume_mcm"], "reserve_mcm": plant["min_volume_mcm"], "drawdown_m3s": None}
        sites[name] = {
            "downstream": None if pd.isna(plant["downstream"]) else plant["downstream"],
            "inflow_m3s": {"file": "flows.csv", "column": name, "unit": "m3/s"},
            "table": table,
            "bed_m": plant["tailwater_mean_m"],
            "dead_storage_mcm": plant["min_volume_mcm"],
            "installed_mw": plant["mw"],
            "turbine_units": plant["units"],
            "max_turbine_m3s": plant["rated_flow_m3s"],
            "efficiency": plant["efficiency"],
            "availability": plant["availability"],
            "head_loss_m": plant["head_loss"],
            "tailwater": _polynomial(plant, "tailwater"),
            "evaporation_mm": [plant[f"evap_mm_{month:02}"] for month in range(1, 13)],
            "rule": rule,
        }
    return write_project(
        folder,
        format_version=2,
        sites=sites,
        hydrology={},
        site_defaults={"existing": True, "dead_storage_share": 0, "min_flow_turbined": True},
        economics={"energy_price_per_mwh": 50},
        analysis={"site_worth": False, "requirement_costs": False},
        solver={"prove_bound": False, "rounds": 1} if by_plain_rule else {},
    )


def simulated_gwh(data, river):
    """A mean year's, by the plain rule and the operator's conventions: polynomials, a fixed loss, a derated plant."""
    plants, inflow_m3s = cascade(data, river)
    inflow_m3s, energy_gwh = inflow_m3s.astype(float), {}
    hours = 24.0 * inflow_m3s.index.days_in_month.to_numpy()
    for name, plant in plants.iterrows():
        level, area, tailwater = (np.poly1d(_polynomial(plant, kind)) for kind in ("level", "area", "tailwater"))
        least_mcm, full_mcm = plant["min_volume_mcm"], plant["max_volume_mcm"]
        storage_mcm, outflows_m3s, levels_m = full_mcm, [], []
        for (date, m3s), mcm_per_m3s in zip(inflow_m3s[name].items(), 0.0036 * hours, strict=True):
            share = (storage_mcm - least_mcm) / (full_mcm - least_mcm or 1)
            wanted_m3s = plant["mean_natural_flow_m3s"] * (AT_FLOOR + (AT_TOP - AT_FLOOR) * share)
            lost_mcm = plant[f"evap_mm_{date.month:02}"] * area(level(storage_mcm)) / 1000
            held_mcm = storage_mcm + m3s * mcm_per_m3s - lost_mcm
            end_mcm = np.clip(
                held_mcm - np.fmax(wanted_m3s, plant["min_release_m3s"]) * mcm_per_m3s, least_mcm, full_mcm
            )
            outflows_m3s.append(max(held_mcm - end_mcm, 0) / mcm_per_m3s)
            levels_m.append(level((storage_mcm + end_mcm) / 2))
            storage_mcm = end_mcm
        head_m = np.array(levels_m) - tailwater(outflows_m3s) - plant["head_loss"]
        mw = plant["specific_productivity"] * head_m
        mw *= np.minimum(outflows_m3s, plant["availability"] * plant["rated_flow_m3s"])
        energy_gwh[name] = 12 * np.mean(np.clip(mw, 0, plant["availability"] * plant["mw"]) * hours) / 1000
        if pd.notna(plant["downstream"]):
            inflow_m3s[plant["downstream"]] += outflows_m3s
    return pd.Series(energy_gwh)


def operated_gwh(outputs):
    return 12 * outputs.table("simulation").groupby("site_id")["energy_gwh"].mean()
