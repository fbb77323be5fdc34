"""The runoff model against other programs, on 30 real basins, and on the Sitter."""

import json

import numpy as np
import pandas as pd
import pytest

import runoff_basins
from headpond.hydrology.runoff.bands import Widths
from headpond.hydrology.runoff.gr4j import gr4j
from headpond.hydrology.runoff.snow import melt_mm, snowfall_mm
from headpond.hydrology.runoff.water_balance import UNGAUGED_PARAMETERS, Constants
from helpers import run
from sitter import PLACES, daily_m3s, measured_m3s, sitter_project


def reference(data, name):
    folder = data / "runoff" / "reference"
    return pd.read_csv(folder / name), json.loads((folder / "parameters.json").read_text(encoding="utf-8"))[name]


def run_gr4j(water_mm, table, given):
    fills = given.get("production_fill", 0.3), given.get("routing_fill", 0.5)
    columns = np.array(water_mm, ndmin=2).T, table[["pet_mm"]].to_numpy(copy=True)
    return gr4j(*columns, *(given[name] for name in ("x1", "x2", "x3", "x4")), fills)[:, 0]


@pytest.mark.parametrize("name", ["gr4j_excel.csv.gz", "gr4j_airgr.csv.gz"])
def test_gr4j_matches_its_authors_programs(reference_data, name):
    table, given = reference(reference_data, name)
    errors_mm = (run_gr4j(table["precip_mm"], table, given) - table["qsim_mm"]).dropna()
    assert len(errors_mm) >= 730 and errors_mm.abs().max() < 1e-6


def test_snow_and_runoff_together_match_airgr(reference_data):
    table, given = reference(reference_data, "cemaneige_gr4j_airgr.csv.gz")
    layers = [table.filter(regex=rf"{name}_\d").to_numpy()[1:].copy() for name in ("precip", "temp", "pack")]
    precip_mm, air_c, packs_mm = layers
    state = np.array([given["layer_pack_mm_after_first_day"], given["layer_thermal_c_after_first_day"]])
    snow_mm = snowfall_mm(precip_mm, air_c)
    melted_mm = melt_mm(snow_mm, air_c, given["ctg"], given["kf"], np.array(given["layer_threshold_mm"]), state)
    np.testing.assert_allclose(state[0], packs_mm[-1], atol=1e-4)
    water_mm = np.r_[table["liquid_mm"][0], (precip_mm - snow_mm + melted_mm).mean(axis=1)]
    np.testing.assert_allclose(water_mm, table["liquid_mm"], atol=1e-4)
    np.testing.assert_allclose(run_gr4j(water_mm, table, given)[730:], table["qsim_mm"][730:], atol=1e-4)


def test_the_model_beats_the_plain_one_on_unseen_years(reference_data):
    basins = runoff_basins.read_basins(reference_data)
    plain = pd.read_csv(reference_data / "runoff" / "baseline.csv")
    gauged = runoff_basins.gauged_scores(basins)
    assert gauged["kge"].median() > plain["gauged_kge"].median()
    assert gauged["monthly_nse"].median() > plain["gauged_monthly_nse"].median()

    ungauged, constants, widths = runoff_basins.ungauged_scores(basins, UNGAUGED_PARAMETERS)
    assert ungauged["monthly_nse"].median() >= 0.72 and ungauged["energy_error"].abs().median() <= 0.14
    assert ungauged[["mean_held", "energy_held", "known_held"]].mean().between(0.7, 0.9).all()
    assert vars(Constants()) == pytest.approx(vars(constants), abs=0.005)
    assert vars(Widths()) == pytest.approx(vars(widths), abs=0.0005)


def test_the_sitter_with_both_gauges_and_with_one(reference_data, tmp_path):
    both = run(sitter_project(tmp_path, reference_data, PLACES), "export")
    m3s = daily_m3s(both)
    for gauge in PLACES:
        assert m3s[gauge].mean() == pytest.approx(measured_m3s(reference_data, gauge).mean(), rel=1e-5)
    assert (m3s["Appenzell"] <= m3s["middle"]).all() and (m3s["middle"] <= m3s["St. Gallen"]).all()
    report = (both.folder / "report.html").read_text(encoding="utf-8")
    assert report.count("filled and simulated flows") == 2 and "table-runoff_model" in report

    one = daily_m3s(run(sitter_project(tmp_path, reference_data, ["St. Gallen"]), "inflows"))
    assert one["Appenzell"].mean() == pytest.approx(m3s["Appenzell"].mean(), rel=0.08)
