"""A power, an irrigation and a supply scheme at an invented site on the Logan's 42 years."""

import pandas as pd

import rule_book
from headpond.basin.sizing.conditions import search_of
from headpond.basin.sizing.lives import lived
from headpond.config.base import SeriesFile
from headpond.inputs.series.reader import read_series
from helpers import run, stage_result, write_project
from second_search import second_search

TOWN_M3S = 3.5
SCHEMES = {
    "power": ({}, {}, 95),
    "irrigation": ({"max_irrigation_ha": 40000}, {"irrigation": rule_book.IRRIGATION}, None),
    "supply": ({}, {"demands": {"Town": {"at": "Dam", "flow_m3s": TOWN_M3S, "price_per_m3": 0.05}}}, None),
}


def logan_m3s(reference_data):
    return read_series(
        SeriesFile(file=reference_data / "logan" / "Logan_River_10109000.csv", unit="cfs"), "flow"
    ).values


def design(folder, scheme, flow_m3s):
    site, uses, price = SCHEMES[scheme]
    folder.mkdir(parents=True, exist_ok=True)
    rule_book.SITE.to_csv(folder / "site.csv", index=False)
    pd.DataFrame({"date": flow_m3s.index, "flow": flow_m3s.to_numpy()}).to_csv(folder / "flow.csv", index=False)
    project = write_project(
        folder,
        format_version=2,
        hydrology={"evaporation_mm": rule_book.EVAPORATION_MM.tolist()},
        sites={
            "Dam": {"table": "site.csv", "inflow_m3s": {"file": "flow.csv", "unit": "m3/s"}} | rule_book.PLANT | site
        },
        costs={"spillway_share": 0.25, "assumed_road_km": 0},
        uses=uses,
        economics={"energy_price_per_mwh": price},
    )
    return run(project, "appraisal")


def followed(outputs, scheme, flow_m3s):
    """By the second simulation: the year's mean output, in GWh or mcm, and the share of years met in full."""
    years = rule_book.follow(outputs.table("rules"), flow_m3s, TOWN_M3S * (scheme == "supply"))
    if scheme == "power":
        return years["gwh"].mean(), None
    use = "town" if scheme == "supply" else "irrigation"
    return years[use].mean(), (years[use] > (1 - 1e-5) * years[f"{use}_wanted"]).mean()


def simulated(outputs, scheme):
    """The same mean output, by Headpond."""
    months = outputs.table("simulation")
    if scheme == "supply":
        return (
            outputs.table("reliability", "name").loc["Town", "volume_reliability"]
            * TOWN_M3S
            * 0.0036
            * 12
            * months["hours"].mean()
        )
    return 12 * months["energy_gwh" if scheme == "power" else "irrigation_mcm"].mean()


def best_by_second_search(outputs, times):
    """The greatest net benefit that meets the targets, with this many times the sizing's work."""
    project = outputs.folder.parent / "project.yaml"
    basin, conditions, ideal, operated = (
        stage_result(project, outputs.folder, name) for name in ("basin", "conditions", "plan", "operated")
    )
    search = search_of(basin.basin, conditions, ideal.plan, 1.0)
    found = [search.exact(scheme) for scheme in second_search(search.quick, search.exact, times * operated.work)]
    return max(lived(search, rival).value for rival in found if not rival.missed)
