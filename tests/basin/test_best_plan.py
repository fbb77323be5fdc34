"""The sizing finds the best plan, and finds it on any machine."""

import os

import numpy as np
import pandas as pd
import pytest

from declared_basins import DRY_SUMMER, record, valley_table
from headpond.basin.problem import Works
from headpond.basin.simulator.rules import Rule, Scheme
from headpond.basin.sizing.evolution import Evolution
from helpers import SHARES, Outputs, cli, on_one_core, run, write_project
from rival_plans import TOLERANCE, contest, planned
from seeded_basins import write_basin

QUIET = {"site_worth": False, "requirement_costs": False}


@pytest.mark.slow
@pytest.mark.parametrize("seed", [102, 103])  # Larger basins take minutes, so only the benchmark has them.
def test_no_rival_beats_a_seeded_basins_plan(tmp_path, seed):
    leads = contest(tmp_path, seed, times=2).leads
    assert leads and max(leads.values()) <= TOLERANCE


def test_a_plan_that_misses_a_target_only_on_the_true_days_is_mended_at_little_cost(tmp_path):
    _, _, search = planned(write_basin(tmp_path, 208), effort=0.05)
    farms_reserve = (0, 0, 0, 0.17, 0.445, 0.384, 0.323, 0.236, 0.189, 0.05, 0.013, 0)
    rule = Rule((1, 0.76, 0.66) + (1,) * 9, {2: (0,) * 12, "none": farms_reserve})
    start = Scheme({"middle": Works(319.4, 0, 0)}, {"middle": rule}, {"Maize": 14_300}, {})
    tuned = search.refine(search.quick(start))
    on_true_days = search.exact(tuned.scheme)
    assert on_true_days.missed and not tuned.missed

    finished = search.finish(tuned.scheme)
    assert not finished.missed
    assert finished.value > on_true_days.value - 0.001 * on_true_days.turnover


def test_the_evolution_follows_a_narrow_ridge_to_its_top():
    """Rosenbrock's valley, whose least value is 0 where every variable is 1."""
    evolution = Evolution(np.full((2, 6), 0.5), population=12, seed=1)
    for _ in range(700):
        x = evolution.ask()
        evolution.tell(-(100 * (x[..., 1:] - x[..., :-1] ** 2) ** 2 + (1 - x[..., :-1]) ** 2).sum(axis=-1))
    np.testing.assert_allclose(evolution.means, 1, atol=1e-3)


def town_and_land(folder, **site):
    """A town and a farm share one dam. The river fails in four summers of the twenty, and in one for longer."""
    flow = np.tile([14.0] * 4 + [2] * 5 + [14] * 3, (20, 1))
    flow[[3, 8, 13, 17], 4:11] = 0
    dam = {"head_m": [10], "area_km2": [0], "max_storage_mcm": 60, "full_storage_mcm": 60, "min_flow_rule": "none"}
    dam |= {"dead_storage_share": 0, "dam_cost": {"factor": 0.1}, "max_irrigation_ha": 20_000}
    uses = {
        "demands": {"Town": {"at": "Dam", "flow_m3s": 3, "reliability": 1}},
        "irrigation": {"demand_mm": [0] * 4 + [100] * 5 + [0] * 3, "benefit_per_ha": 2000},
    }
    sites = {"Dam": dam | {"inflow_m3s": record(folder, flow.ravel())} | site}
    hydrology = {"month_hours": 730}
    return run(write_project(folder, format_version=2, sites=sites, uses=uses, hydrology=hydrology, analysis=QUIET))


def test_a_seasonal_reserve_for_a_town_lets_the_land_use_the_whole_dam(tmp_path):
    """With no reserve, the land could have only what the town leaves in a drought: 60 − 7 × 3 × 2.628 mcm.

    A reserve cannot foresee the drought. But after May, the town needs 6 × 3 × 2.628 mcm more, and so on. So the land
    can have what an ordinary summer leaves above that line at September's end.
    """
    outputs = town_and_land(tmp_path)
    spare_mcm = 60 - 5 * (3 - 2) * 2.628 - 2 * 3 * 2.628
    assert outputs.table("plan")["irrigation_ha"].item() == pytest.approx(spare_mcm / 0.005, rel=0.02)
    assert outputs.table("targets", "name")["annual_reliability"]["Town"] == 1
    reserves_mcm = outputs.table("rules", "month")["reserve_mcm"]
    assert reserves_mcm[6] > reserves_mcm[9]


def test_a_site_that_could_serve_the_town_instead_is_shown_in_the_chosen_dams_place(tmp_path):
    """The river is dry for five months, so the town needs 5 × 2 × 2.628 mcm of storage. It costs more at Dear."""
    dam = {"head_m": [10], "area_km2": [0], "max_storage_mcm": 60, "min_flow_rule": "none", "dead_storage_share": 0}
    flow = record(tmp_path, np.tile([14.0] * 4 + [0] * 5 + [14] * 3, 12))
    sites = {
        "Cheap": dam | {"dam_cost": {"factor": 0.2, "exponent": 1}, "inflow_m3s": flow, "downstream": "Dear"},
        "Dear": dam | {"dam_cost": {"factor": 0.3, "exponent": 1}, "inflow_m3s": 0},
    }
    uses = {"demands": {"Town": {"at": "Dear", "flow_m3s": 2, "reliability": 1}}}
    sections = {"hydrology": {"month_hours": 730}, "analysis": QUIET}
    outputs = run(write_project(tmp_path, format_version=2, sites=sites, uses=uses, **sections))
    assert outputs.table("plan", "site_id")["storage_mcm"].to_dict() == pytest.approx(
        {"Cheap": 26.28, "Dear": 0}, rel=0.02
    )
    large = outputs.table("heights").query("site_id == 'Dear' and storage_mcm > 27")
    assert set(large["displaces"]) == {"Cheap"} and large["targets_met"].all()
    assert "in place of Cheap" in outputs.table("ranking", "site_id")["verdict"]["Dear"]


def test_a_lone_dam_that_irrigates_shares_what_its_land_does_not_need(tmp_path):
    """The river is dry for five months. Of the dam's 60 mcm, the land then needs 10 and the town 5 × 2 × 2.628."""
    dam = {"head_m": [10], "area_km2": [0], "max_storage_mcm": 60, "full_storage_mcm": 60, "min_flow_rule": "none"}
    dam |= {"dead_storage_share": 0, "dam_cost": {"factor": 0.01}, "max_irrigation_ha": 2000, "downstream": "Mouth"}
    dam["inflow_m3s"] = record(tmp_path, np.tile([14.0] * 4 + [0] * 5 + [14] * 3, 12))
    uses = {
        "demands": {"Town": {"at": "Mouth", "flow_m3s": 2, "priority": "none", "price_per_m3": 0.1}},
        "irrigation": {"demand_mm": [0] * 4 + [100] * 5 + [0] * 3, "benefit_per_ha": 2000},
    }
    sections = {"nodes": {"Mouth": {"inflow_m3s": 0}}, "hydrology": {"month_hours": 730}, "analysis": QUIET}
    outputs = run(write_project(tmp_path, format_version=2, sites={"Dam": dam}, uses=uses, **sections))
    assert outputs.table("plan")["irrigation_ha"].item() == pytest.approx(2000)
    assert outputs.table("reliability", "name")["volume_reliability"]["Town"] == pytest.approx(1, abs=1e-3)


def two_rivers(folder, second_starts, **sections):
    random = np.random.default_rng(3)
    sites = {}
    for name, start in (("A", "1961-01"), ("B", second_starts)):
        m3s = 0.1 * np.tile(SHARES, 20) * random.lognormal(2, 0.4, 20).repeat(12)
        sites[name] = {"table": valley_table(folder), "inflow_m3s": record(folder, m3s, f"{name}.csv", start)}
        sites[name]["local_km2"] = 300
    return write_project(
        folder,
        format_version=2,
        sites=sites,
        site_defaults={"max_irrigation_ha": 40_000},
        hydrology={"evaporation_mm": 80},
        uses={"irrigation": {"demand_mm": DRY_SUMMER, "benefit_per_ha": 2000}},
        economics={"energy_price_per_mwh": 250},
        analysis=QUIET,
        **sections,
    )


@pytest.mark.slow
@pytest.mark.parametrize("second_starts", ["1976-01", "1995-01"], ids=["overlapping", "apart"])
def test_rivers_that_share_only_a_budget_keep_their_own_records(tmp_path, second_starts):
    project = two_rivers(tmp_path, second_starts, solver={"prove_bound": False})
    free = run(project, "plan", tmp_path / "free")
    loose = run(project, "plan", tmp_path / "loose", limits__capital_budget=1e6)
    for table in ("plan", "rules", "targets"):
        pd.testing.assert_frame_equal(loose.table(table), free.table(table))

    budget = 0.7 * free.table("plan")["capital"].sum()
    tight = run(project, "plan", tmp_path / "tight", limits__capital_budget=float(budget))
    assert 0.99 * budget < tight.table("plan")["capital"].sum() <= budget * (1 + 1e-5)
    assert set(tight.table("targets")["years"]) == {20}


@pytest.mark.slow
def test_neither_the_number_of_cores_nor_the_proof_changes_the_plan(tmp_path):
    project = write_basin(tmp_path, 1003)
    here = run(project, "plan", tmp_path / "here")
    alone = tmp_path / "alone"
    arguments = "--until", "plan", "--out", alone, "--workers", 1, "--set", "solver.prove_bound=false"
    cli("run", project, *arguments, preexec_fn=on_one_core if hasattr(os, "sched_setaffinity") else None)
    for table in ("plan", "rules", "heights"):
        name = f"tables/{table}.csv"
        assert (alone / name).read_bytes() == (here.folder / name).read_bytes()
    assert here.summary["upper_bound"] >= here.summary["objective"]
    unproven = Outputs(alone).summary
    assert (unproven["objective"], unproven["upper_bound"], unproven["gap"]) == (here.summary["objective"], None, None)


@pytest.mark.parametrize("limit", ["total_time_s", "time_limit_s"])
def test_a_search_that_a_time_limit_cuts_says_so_in_its_own_row(tmp_path, limit):
    scenarios = {"hurried": {"set": {f"solver.{limit}": 1e-6}}}
    outputs = run(two_rivers(tmp_path, "1961-01", scenarios=scenarios, solver={"effort": 0.05, "prove_bound": False}))
    assert dict(outputs.table("scenarios", "scenario")["status"]) == {"base": "ok", "hurried": "time_limit"}
    [notice] = outputs.notices("time_limit")
    assert "scenario hurried" in notice["text"] and "the plan" not in notice["text"]
