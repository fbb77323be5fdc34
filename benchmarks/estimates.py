"""Default estimates beside published ranges and projects, all in US$ of 2024."""

import sys
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from common import ROOT, real_dem, reference_data, report

sys.path.insert(0, str(ROOT / "tests"))

import built_dams
import published_works as works
from headpond.hydrology.floods.records import envelope_m3s
from helpers import run, write_project
from short_records import short_record_ratios

DEMS = ("Pyrenees", "Provence", "Thuringia", "Logan", "Cumberland")


def plants(scratch: Path) -> None:
    found = works.plants_per_kw(scratch / "plants")
    for mw in works.PLANTS_MW:
        new = [f"{found['new', mw, head]:,.0f} ({works.ornl_per_kw(mw, head):,.0f})" for head in works.HEADS_M]
        added = [found["added", mw, head] for head in works.HEADS_M[:-1]]
        report(f"{mw} MW", f"{' | '.join(new)} | {min(added):,.0f} to {max(added):,.0f}")


def storage(scratch: Path) -> None:
    costs = {mcm: [] for mcm in (10, 30, 100, 300)}
    for name in DEMS:
        search = {"count": 10, "rank_by": "cost", "max_height_m": 120}
        project = write_project(
            scratch / name, format_version=2, terrain={"dem": str(real_dem(name))}, axes={"suggest": search}
        )
        for _, rows in run(project, "costs").table("storage").groupby("site_id"):
            rows = rows.iloc[:-5]  # The flood may have no room above these.
            for mcm in (mcm for mcm in costs if mcm <= rows["volume_mcm"].max()):
                costs[mcm].append(np.interp(mcm, rows["volume_mcm"], rows["total_cost"]) / mcm)
    for mcm, found in costs.items():
        low, median, high = np.percentile(found, [10, 50, 90])
        published = works.australian_dam(mcm) / mcm
        report(f"{mcm} mcm", f"{len(found)} | {median:.2f} | {low:.2f} to {high:.2f} | {published:.2f}")


def _score(ratios: pd.Series) -> str:
    return f"{ratios.median():.2f} | {ratios.between(0.5, 2).mean():.0%}"


def projects(scratch: Path) -> None:
    table = built_dams.with_estimates(scratch, reference_data())
    left_out, mw = built_dams.each_country_left_out(table), table["mw"]
    groups = {"All": mw >= 0, "No plant": mw == 0}
    for low, high in pairwise((0, 30, 300, 1000, np.inf)):
        groups[f"{low} to {high} MW"] = mw.between(low, high, inclusive="right")
    groups["Price levels of 0.3 to 0.55"] = table["price_level"].between(0.3, 0.55)
    for country in table.sort_values("price_level")["iso3"].unique():
        groups[f"{country}, {table['price_level'][table['iso3'] == country].iloc[0]:.2f}"] = table["iso3"] == country
    for name, rows in groups.items():
        scores = (_score((estimates / table["real"])[rows]) for estimates in (table["default"], left_out))
        report(name, f"{rows.sum()} | {' | '.join(scores)}")
    report("The law", "{:.3f} × e^({:.2f} P)".format(*built_dams.fitted_law(table)))
    weights = built_dams.by_country(table)
    for name, estimator in (("Default", lambda some: some["default"]), ("By level", built_dams.each_country_left_out)):
        low, high = built_dams.band_of(table, estimator(table))
        held, is_near = built_dams.in_band(table, estimator), (estimator(table) / table["real"]).between(0.5, 2)
        shares = (
            f"{held.mean():.0%} | {np.average(held, weights=weights):.0%} | {np.average(is_near, weights=weights):.0%}"
        )
        report(f"{name}: the band; held by project, by country; near by country", f"{low:.2f} to {high:.2f} | {shares}")


def floods() -> None:
    table = pd.read_csv(reference_data() / "built" / "design_floods.csv.gz")
    for source, own in table.groupby("source"):
        ratios = own["flood_m3s"] / [envelope_m3s(km2, 4.5) for km2 in own["catchment_km2"]]
        report(source, f"{len(own)} | " + " | ".join(f"{ratio:.2f}" for ratio in ratios.quantile([0.1, 0.5, 0.9])))
    for years in (1, 3, 9):
        ratios = short_record_ratios(reference_data(), years)
        scores = f"{_score(ratios['envelope'])} | {_score(ratios['short'])} | {(ratios['short'] < 0.5).mean():.0%}"
        report(f"{years} years", f"{len(ratios)} | {scores} | {ratios['is_held'].mean():.0%}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        projects(Path(folder))
        floods()
        plants(Path(folder))
        storage(Path(folder))
