"""A power, an irrigation and a supply scheme at an invented site on the Logan's 42 years."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

import rule_book
from headpond.basin.ideal.search.clock import Clock
from headpond.basin.problem import Works
from headpond.basin.simulator.rules import Rule
from headpond.basin.sizing.operated import lifetime_figures
from headpond.basin.sizing.sweeps import Tuner
from headpond.config.base import SeriesFile
from headpond.inputs.series.reader import read_series
from helpers import run, stage_result, write_project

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


def best_on_a_grid(outputs, scheme, count):
    """The greatest net benefit that meets the targets, on a grid of sizes with rules tuned for each."""
    project = outputs.folder.parent / "project.yaml"
    basin, conditions = (
        stage_result(project, outputs.folder, "basin").basin,
        stage_result(project, outputs.folder, "conditions"),
    )
    chosen = stage_result(project, outputs.folder, "operated").scheme
    tuner = Tuner(
        basin,
        conditions.years(basin),
        conditions.life,
        False,
        {},
        Clock(conditions.solver.model_copy(update={"total_time_s": 1e9})),
    )
    tuner.exact = type(tuner.exact)(tuner.exact.simulator, tuner.exact.stake, sizing=True)
    seconds = {"power": np.linspace(3, 12, count), "irrigation": np.linspace(8000, 24000, 6 * count), "supply": [0]}[
        scheme
    ]
    best = -np.inf
    for size_mcm, second in product(np.linspace(10, 150, count * (20 if scheme == "supply" else 1)), seconds):
        works = Works(size_mcm, second * (scheme == "power"), second * (scheme == "irrigation"))
        tried = replace(chosen, works={"Dam": works}, rules={"Dam": Rule()})
        if scheme == "power":
            tried = tuner.sweep(tuner.quick, tuner.sweep(tuner.quick, tuner.quick(tried), True), False).scheme
        if not (verdict := tuner.exact(tried)).missed and verdict.score > best:
            best, winner = verdict.score, tried
    return lifetime_figures(tuner.exact.simulator, winner)[1].total()
