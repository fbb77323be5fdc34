"""The runoff model on 30 basins, beside the plain one, and its speed."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from common import ROOT, reference_data

sys.path.insert(0, str(ROOT / "tests"))

import runoff_basins as basins_of
from headpond.config.hydrology import Hydrology
from headpond.hydrology.gauges.fitting import fit_gauges
from headpond.hydrology.natural.combine import natural_flows
from headpond.hydrology.runoff.model import Parameters, runoff_mm
from headpond.hydrology.runoff.zones import weather_zones
from headpond.terrain.drainage.catchment import Catchment
from headpond.terrain.siting.network import Network, Outlet, _in_river_order, _local_km2, _next_down
from helpers import run, stage_result
from sitter import sitter_project


def _medians(name: str, kge: pd.Series, nse: pd.Series, mean: pd.Series, energy: pd.Series) -> None:
    errors = f"mean {mean.abs().median():.1%}, energy {energy.abs().median():.1%}"
    print(f"{name}: daily KGE {kge.median():.3f}, monthly NSE {nse.median():.3f}, errors in the {errors}")


def _show(name: str, scores: pd.DataFrame) -> None:
    _medians(name, *(scores[column] for column in ("kge", "monthly_nse", "mean_error", "energy_error")))
    low, middle, high = np.exp(scores["peak_error"].quantile([0.1, 0.5, 0.9]))
    print(f"  mean annual peak ÷ the measured one: {middle:.2f}, and {low:.2f} to {high:.2f} in 8 basins of 10")


def scores() -> None:
    data = reference_data()
    basins, plain = basins_of.read_basins(data), pd.read_csv(data / "runoff" / "baseline.csv")
    for kind in ("gauged", "ungauged"):
        errors = plain[f"{kind}_mean_err_pct"] / 100, plain[f"{kind}_energy_err_pct"] / 100
        _medians(f"The plain model, {kind}", plain[f"{kind}_kge"], plain[f"{kind}_monthly_nse"], *errors)
    _show("Gauged", basins_of.gauged_scores(basins))
    _show("Gauged, with the French basins' heights", basins_of.gauged_scores(basins_of.with_heights(basins, data)))

    chosen, *left_out = basins_of.chosen_parameters(basins)
    by_set = {own: basins_of.ungauged_scores(basins, own) for own in {chosen, *left_out}}
    table = pd.DataFrame([by_set[own][0].loc[basin.name] for basin, own in zip(basins, left_out, strict=True)])
    _show("Ungauged", table)
    held = table[["mean_held", "energy_held", "known_held"]].mean()
    print(
        f"  bands hold: mean {held.iloc[0]:.0%}, energy {held.iloc[1]:.0%}, energy at a known mean {held.iloc[2]:.0%}"
    )
    print(f"  error in energy at a known mean: {table['known_error'].median():.1%}")
    print("  not trusted, with their means' errors:", table.loc[~table["trusted"], "mean_error"].round(2).to_dict())
    print(f"  {left_out.count(chosen)} of 30 choose {chosen}\n  {by_set[chosen][1]}\n  {by_set[chosen][2]}")


def _on_the_rivers(drainage, count: int) -> Network:
    """Sites at cells of the DEM's streams, evenly by their numbers."""
    cells = np.column_stack(np.unravel_index(drainage.streams, drainage.frame.shape))
    cells = cells[np.linspace(0, len(cells) - 1, count).astype(int)]
    catchments = {f"site_{number}": Catchment.of_cell(drainage, tuple(cell)) for number, cell in enumerate(cells)}
    catchments = _in_river_order(catchments, set())
    below, totals_km2 = _next_down(catchments), {n: c.cells * drainage.frame.cell_km2 for n, c in catchments.items()}
    local_km2, outlets = _local_km2(below, totals_km2)[0], {}
    for name, own in catchments.items():
        xy = tuple(drainage.frame.centres(*own.outlets[0]))
        outlets[name] = Outlet(own, xy, totals_km2[name], local_km2[name], below[name], False)
    return Network(outlets)


def _timed(work) -> tuple[float, object]:
    work()
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def speed(scratch: Path) -> None:
    """Each is also given in runs of one zone for 40 years, which takes the machine out of it."""
    data = reference_data()
    project = sitter_project(scratch, data, gauges=())
    out = run(project, "catchments").folder
    grid, drainage, network = (stage_result(project, out, name) for name in ("grid", "drainage", "catchments"))
    folder = data / "runoff" / "sitter"
    files = dict.fromkeys(("precipitation", "temperature"), folder / "weather_stgallen.csv.gz")
    config, many = Hydrology(weather=files | {"elevation_m": 1045}), _on_the_rivers(drainage, 500)

    def all_sites():
        zones = weather_zones(config.weather, {}, many, grid, drainage)
        natural_flows(config, many, {}, zones=zones)
        return zones

    seconds, zones = _timed(all_sites)
    one_s = _timed(lambda: [runoff_mm(zones.forcing(np.array([0])), Parameters()) for _ in range(100)])[0] / 100
    print(f"500 sites for 40 years, from the files: {seconds:.2f} s, or {seconds / one_s:,.0f} runs of one zone")
    config = Hydrology(weather=files)
    seconds, _ = _timed(all_sites)
    print(f"  with no elevation_m, so that each river has its own zones: {seconds:.2f} s")

    for name in ("weather_stgallen", "flow_stgallen"):
        pd.read_csv(folder / f"{name}.csv.gz").iloc[:7305].to_csv(scratch / f"{name}.csv", index=False)
    files = dict.fromkeys(("precipitation", "temperature"), scratch / "weather_stgallen.csv")
    config = Hydrology(weather=files, gauges={"St. Gallen": {"file": scratch / "flow_stgallen.csv"}})
    zones = weather_zones(config.weather, {}, network, grid, drainage)
    seconds, _ = _timed(lambda: fit_gauges(config.all_gauges, zones, {}, network))
    print(f"Calibrating on 20 years, and on 10 for the test: {seconds:.2f} s, or {seconds / one_s:,.0f} such runs")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        speed(Path(folder))
    scores()
