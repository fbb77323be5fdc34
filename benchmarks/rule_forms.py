"""Whether a form of rule earns more than a guide curve alone, on years that it was not tuned on.

Each real record is scaled to one mean flow and halved. Each form is tuned on one half and run on the other, both ways
round, with the works fixed. The tuning here is a plain compass search, and shares nothing with the sizing's.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from common import ROOT, real_dem, report

sys.path.insert(0, str(ROOT / "tests"))

from headpond.basin.simulator.earnings import Earnings
from headpond.basin.simulator.river import Simulator
from headpond.basin.simulator.rules import Rule
from headpond.hydrology.years import Years
from helpers import run, stage_result, write_project

MEAN_M3S = 10.0
DAM = {"existing": True, "inflow_m3s": MEAN_M3S, "head_m": [-0.0008, 0.4, 10], "area_km2": [0.04, 0.5]}
DAM |= {"max_storage_mcm": 200, "max_power_mw": 0}
FALLS = {"existing": True, "run_of_river_head_m": 150, "installed_mw": 16}
CROP = {"at": "Dam", "max_ha": 25_000, "demand_mm": [0, 0, 0, 60, 140, 200, 220, 180, 80, 0, 0, 0], "stress": 0.3}
CROP |= {"yield_kg_ha": 5000, "price_per_kg": 0.4}
PLANT = {"installed_mw": 7, "max_power_mw": 7}
SCHEMES = {
    "A dam with its plant": ("rising", {"sites": {"Dam": DAM | PLANT}}),
    "A store above a plant": ("rising", {"sites": {"Dam": DAM | {"downstream": "Falls"}, "Falls": FALLS}}),
    "Both": ("rising", {"sites": {"Dam": DAM | PLANT | {"downstream": "Falls"}, "Falls": FALLS}}),
    "A crop": ("hedging", {"sites": {"Dam": DAM | {"max_storage_mcm": 100}}, "uses": {"crops": {"Crop": CROP}}}),
}


def records(data: Path) -> dict[str, list[pd.Series]]:
    """Monthly flows: of 30 small basins, and of every eighth of Brazil's hydropower sites."""
    short = []
    for path in sorted((data / "runoff" / "basins").glob("*.csv.gz")):
        short.append(pd.read_csv(path, index_col="date", parse_dates=True)["flow_m3s"].resample("MS").mean())
    brazil = pd.read_csv(data / "built" / "brazil_flows.csv.gz", index_col="date", parse_dates=True)
    return {"11 to 24 years": short, "89 years": [brazil[name] for name in brazil.columns[::8]]}


def halves(m3s: pd.Series) -> list[np.ndarray]:
    """In whole years. A gap takes its month's mean."""
    by_year = m3s.groupby([m3s.index.year, m3s.index.month]).mean().unstack().dropna(thresh=9)
    by_year = by_year.fillna(by_year.mean()).to_numpy()
    return [half.ravel() * MEAN_M3S / by_year.mean() for half in np.array_split(by_year, 2)]


def years_of(m3s: np.ndarray, nodes: list[str]) -> Years:
    steps = np.arange(len(m3s))
    local_m3s = {node: m3s * (node == "Dam") for node in nodes}
    ones = np.ones(len(m3s))
    shape_of = dict.fromkeys(nodes, 0)
    return Years(steps // 12, steps % 12, 730 * ones, local_m3s, np.r_[steps, len(m3s)], ones, ones[:, None], shape_of)


def rule_of(x: np.ndarray, form: str) -> Rule:
    """Twelve shares for a curve, and then the form's own figures. All are between 0 and 1."""
    curve = tuple(x[:12])
    if form == "reserve":
        return Rule(reserves={"none": curve})
    if form == "hedging":
        return Rule(reserves={"none": curve}, hedging_months=1 + 8 * x[12])
    rule = Rule(curve, drawdown_m3s=3 * MEAN_M3S * x[12] or None)
    if form == "rising":
        rule = replace(rule, release_at_floor_m3s=3 * MEAN_M3S * x[13], release_at_top_m3s=3 * MEAN_M3S * x[14])
    return rule


PLAIN = {"rising": "guide", "hedging": "reserve"}  # The form that each new one adds to.
STARTS = {
    "guide": [[guide] * 12 + [drawdown] for guide in (1, 0.6, 0.2) for drawdown in (0, 0.4)],
    "rising": [[1] * 12 + [0, 0.1, 0.4], [1] * 12 + [0.4, 0.2, 0.3]],
    "reserve": [[0] * 12, [0.3] * 6 + [0.2, 0.1, 0, 0, 0, 0]],
    "hedging": [[0] * 12 + [0.1], [0] * 12 + [0.3]],
}


def compass(gain, start: list[float]) -> tuple[float, np.ndarray]:
    x = np.array(start, dtype=float)
    best = gain(x)
    for step in (0.2, 0.1, 0.1, 0.05, 0.02):
        for move in step * np.vstack([np.eye(len(x)), -np.eye(len(x))])[::-1]:
            while (moved := np.clip(x + move, 0, 1)).tolist() != x.tolist() and (tried := gain(moved)) > best * 1.00001:
                best, x = tried, moved
    return best, x


def earnings_of(basin, life, scheme, m3s: np.ndarray, form: str):
    simulator = Simulator(basin, years_of(m3s, list(basin.downstream)), life)
    earnings = Earnings(simulator)

    def gain(x: np.ndarray) -> float:
        rule = rule_of(x, form)
        simulator.adopt(replace(scheme, rules=scheme.rules | {"Dam": rule}))
        whole, lead = simulator.settled_run()
        return float(earnings.total(whole)[lead:].mean())

    return gain


def changes(basin, life, scheme, record: pd.Series, form: str) -> np.ndarray:
    """What the form earns over the plain one, as a share: on the half that each was tuned on, and on the other."""
    earned = {form: np.zeros(2), PLAIN[form]: np.zeros(2)}
    both = halves(record)
    for seen, unseen in (both, both[::-1]):
        starts = []
        for tried in (PLAIN[form], form):
            gain = earnings_of(basin, life, scheme, seen, tried)
            best, x = max((compass(gain, start) for start in STARTS[tried] + starts), key=lambda found: found[0])
            earned[tried] += best, earnings_of(basin, life, scheme, unseen, tried)(x)
            starts = [[*x, 0, 0]]  # The new form may also start from the best plain rule.
    return earned[form] / earned[PLAIN[form]] - 1


def main(scratch: Path, by_length: dict[str, list[pd.Series]]) -> None:
    for name, (form, sections) in SCHEMES.items():
        common = {"hydrology": {"month_hours": 730, "evaporation_mm": 70}, "economics": {"energy_price_per_mwh": 80}}
        project = write_project(scratch / name, format_version=2, **common, **sections)
        out = run(project, "plan").folder
        basin, life = stage_result(project, out, "basin").basin, stage_result(project, out, "conditions").life
        scheme = stage_result(project, out, "operated").scheme
        scheme = replace(scheme, farm_ha={farm: basin.farms[farm].max_ha for farm in basin.farms})
        for length, own in by_length.items():
            seen, unseen = np.array([changes(basin, life, scheme, record, form) for record in own]).T
            text = f"{form} | {length} | {np.mean(seen):+.2%} | {np.mean(unseen):+.2%}"
            report(name, f"{text} | {(unseen > 1e-4).sum()} better, {(unseen < -1e-4).sum()} worse, of {len(unseen)}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder), records(real_dem("Logan").parents[1]))
