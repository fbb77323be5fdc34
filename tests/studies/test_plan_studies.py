"""What is asked of a finished plan, against separate runs and finite differences."""

import numpy as np
import pytest

from declared_basins import PAIR, declared, site
from helpers import LOOSE_BOUND, SHARES, run


@pytest.mark.slow
def test_worth_alone_and_loss_without_equal_separate_runs(tmp_path):
    project = declared(tmp_path, PAIR, analysis={"site_worth": True})
    both = run(project)
    ranking = both.table("ranking", "site_id")
    whole = both.summary["objective"]
    lower_only = run(project, "plan", sites__upper__enabled=False).summary["objective"]
    assert ranking["worth_alone"]["lower"] == pytest.approx(lower_only, rel=1e-4)
    assert ranking["loss_without"]["upper"] == pytest.approx(whole - lower_only, rel=1e-3)


@pytest.mark.slow
def test_water_values_agree_with_finite_differences(tmp_path):
    flows = np.array(SHARES) * 0.7
    sites = {"upper": site(downstream="lower", inflow_m3s=flows.tolist()), "lower": site(inflow_m3s=1)}
    project = declared(tmp_path, sites, hydrology={"evaporation_mm": 90}, solver=LOOSE_BOUND)
    values = run(project, "plan").table("water_values").query("place == 'upper' and use == 'river'")["value_per_m3"]
    for month in (1, 7, 10):
        changed = ((flows + step * (np.arange(12) == month)).tolist() for step in (0.02, -0.02))
        more, less = (run(project, "plan", sites__upper__inflow_m3s=m3s).summary["objective"] for m3s in changed)
        assert values.iloc[month] == pytest.approx((more - less) / (0.04 * 730 * 0.0036), rel=0.01)


def test_sequencing_builds_the_best_affordable_dam_first(tmp_path):
    sites = {"good": site(local_km2=600), "fair": site(local_km2=300)}
    project = declared(tmp_path, sites, solver={"rounds": 1})
    capital = run(project).table("plan", "site_id")["capital"]
    for budgets, periods in (
        ([capital["good"] + 0.1, 0, capital["fair"]], [1, 3]),
        ([capital["fair"] + 0.1, capital["good"]], [2, 1]),
    ):
        sequence = run(project, analysis__sequencing={"budgets": budgets}).table("sequence", "site_id")
        assert list(sequence["period"][["good", "fair"]]) == periods


@pytest.mark.slow
@pytest.mark.parametrize(
    "objectives",
    [["energy_gwh", "flooded_km2"], ["net_benefit", "firm_mw", "capital"], ["net_benefit", "low_flow_m3s:lower"]],
    ids=str,
)
def test_no_point_of_a_front_is_dominated(tmp_path, objectives):
    fronts = {"f": {"objectives": objectives, "points": 6 - len(objectives)}}
    front = run(
        declared(
            tmp_path,
            PAIR | {"lower": site(dam_cost={"factor": 1.5})},
            analysis={"fronts": fronts},
            solver={"rounds": 1},
        ),
        "export",
    ).table("front_f")
    scores = front[objectives].to_numpy() * [-1 if name in ("flooded_km2", "capital") else 1 for name in objectives]
    assert len(scores) >= 4
    assert not any((a >= b).all() and (a > b).any() for a in scores for b in scores)
