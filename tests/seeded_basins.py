"""Invented basins of one to three dams, with mixed uses. A quarter of their rivers run dry each year."""

import numpy as np
import pandas as pd

from helpers import write_project

DEMAND_MM = np.array([0, 0, 0, 20, 70, 130, 160, 140, 70, 0, 0, 0])
MCM_PER_M3S = 31.5


def _flows(random, is_ephemeral):
    """A record with a mean of 1, by months or by days. It is only a mean year if Headpond is to make up the others."""
    kind = random.choice(["months", "mean year", "days"], p=[0.65, 0.2, 0.15])
    years = {"months": int(random.integers(20, 41)), "mean year": 1, "days": 12}[kind]
    season = np.exp(random.uniform(0.4, 1.3) * np.cos(2 * np.pi * (np.arange(12) - random.integers(0, 5)) / 12))
    noise = np.zeros(12 * years)
    for month in range(1, len(noise)):
        noise[month] = 0.6 * noise[month - 1] + 0.8 * random.normal()
    flow = np.tile(season, years) * np.exp(random.uniform(0.25, 0.6) * noise * (years > 1))
    if is_ephemeral:
        flow = np.maximum(flow - np.quantile(flow, random.uniform(0.25, 0.5)), 0)
    flow = pd.Series(flow / flow.mean(), pd.date_range("1981-01", periods=len(flow), freq="MS"))
    if kind != "days":
        return flow
    days = pd.date_range("1981-01-01", f"{1980 + years}-12-31")
    storms = np.convolve(random.exponential(1, len(days)) ** 2, 0.7 ** np.arange(12), "same")
    return flow.reindex(days, method="ffill") * storms / storms.mean()


def _site(random, folder, name, m3s, flow):
    height_m = np.linspace(0, random.uniform(35, 80), 13)
    share = height_m / height_m[-1]
    most_mcm = m3s * MCM_PER_M3S * random.uniform(0.3, 1.6)
    table = pd.DataFrame({"height_m": height_m, "volume_mcm": most_mcm * share**2.6})
    table["area_km2"] = 2.6 * most_mcm / height_m[-1] * share**1.6
    table["dam_cost"] = (random.uniform(1, 5) + most_mcm * random.uniform(0.08, 0.45) * share**2.3) * (share > 0)
    table.to_csv(folder / f"{name}.csv", index=False)
    site = {"table": f"{name}.csv", "local_km2": 60 * m3s, "inflow_m3s": (m3s * flow).tolist()}
    if len(flow) > 12:
        (m3s * flow).rename("flow").rename_axis("date").to_csv(folder / f"{name} flow.csv")
        site["inflow_m3s"] = {"file": f"{name} flow.csv", "unit": "m3/s"}
    if random.random() < 0.55:
        site["max_irrigation_ha"] = round(m3s * random.uniform(500, 4000))
    if random.random() < 0.4:
        site["head_range"] = 1.5
    return site


def _uses(random, sites, m3s, has_power):
    lowest = list(sites)[-1]
    uses = {"irrigation": {"demand_mm": DEMAND_MM.tolist(), "benefit_per_ha": random.uniform(900, 2500)}}
    if random.random() < 0.55:
        town = {"at": str(random.choice([lowest, "mouth"])), "flow_m3s": m3s * random.uniform(0.1, 0.4)}
        priority = ["hard", 1, "none"][random.integers(3)]
        uses["demands"] = {"Town": town | {"price_per_m3": random.uniform(0.03, 0.2), "priority": priority}}
    if random.random() < 0.25:
        uses["flow_limits"] = {"Estuary": {"at": "mouth", "min_m3s": m3s * random.uniform(0.05, 0.2), "priority": 2}}
    if random.random() < 0.2 and has_power:
        uses["firm_energy"] = {"Grid": {"power_mw": m3s * random.uniform(0.03, 0.12), "priority": 2}}
    if random.random() < 0.2:
        crop = {"at": "mouth", "max_ha": round(m3s * random.uniform(500, 2000)), "demand_mm": DEMAND_MM.tolist()}
        uses["crops"] = {
            "Maize": crop | {"yield_kg_ha": 6000, "price_per_kg": 0.2, "capital_per_ha": 4000, "stress": 0.4}
        }
    if random.random() < 0.15:
        town = {"at": "mouth", "safe_m3s": m3s * random.uniform(2, 3), "damage_per_m3": random.uniform(0.02, 0.1)}
        uses["flood_regions"] = {"Plain": town | {"during": "always"}}
    return uses


def write_basin(folder, seed):
    """Two dams are a cascade. Three are a cascade, or two branches and the river below them."""
    random = np.random.default_rng(seed)
    folder.mkdir(parents=True, exist_ok=True)
    names = ["upper", "middle", "lower"][-(1 + seed % 3) :]
    flow = _flows(random, is_ephemeral=seed % 4 == 0)
    means_m3s = random.uniform(2, 9, len(names))
    sites = {name: _site(random, folder, name, m3s, flow) for name, m3s in zip(names, means_m3s.tolist(), strict=True)}
    sites["lower"] |= {"downstream": "mouth", "bed_m": 100.0}
    for name in names[-2::-1]:
        lower = "middle" if name == "upper" and random.random() < 0.5 else "lower"
        sites[name] |= {"downstream": lower, "bed_m": sites[lower]["bed_m"] + random.uniform(30, 110)}
    has_power = random.random() < 0.85
    return write_project(
        folder,
        format_version=2,
        sites=sites,
        nodes={"mouth": {"inflow_m3s": 0}},
        hydrology={"evaporation_mm": random.uniform(20, 120)},
        uses=_uses(random, sites, float(means_m3s.sum()), has_power),
        economics={"energy_price_per_mwh": random.uniform(90, 260) if has_power else None, "discount_rate": 0.05},
        limits={"capital_budget": float(means_m3s.sum()) * random.uniform(6, 14)} if random.random() < 0.2 else {},
        appraisal={"sediment_m3_km2": random.uniform(300, 1500) * (random.random() < 0.2)},
        analysis={"site_worth": False, "requirement_costs": False},
    )
