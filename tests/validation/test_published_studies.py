"""The published studies that ship as examples."""

import numpy as np
import pytest
import xarray

from headpond.basin.ideal.outcome import replay
from headpond.basin.problem import Schedule, Works
from headpond.config.load import read_project_file
from headpond.costs.curves import fit_with_origin
from headpond.costs.finance import annuity_factor
from helpers import CONFIG, run, stage_result, write_project

# Millspaugh (2010), Tables 4 to 7, from 5 m up in steps of 5 m; then Tables 13 and 14.
TABLES = {
    "Panay 1": (
        [0.930, 2.226, 2.984, 3.605, 4.549, 5.745, 6.619, 8.694, 9.632],
        [1.7955, 6.821, 19.440, 35.603, 55.424, 80.630, 111.062, 146.066, 182.224],
    ),
    "Panay 2": ([28.226, 40.155, 54.605, 66.352], [29.041, 189.451, 423.111, 719.258]),
    "Badbaran": ([5.526, 15.762, 25.449, 38.627, 49.460, 55.967], [28.645, 66.601, 158.730, 313.652, 526.724, 734.547]),
    "Mambusao": (
        [7.117, 13.023, 18.522, 25.643, 33.215, 40.650, 44.959],
        [10.970, 58.570, 134.708, 239.068, 356.520, 574.133, 743.065],
    ),
}
FITS = {
    "Panay 1": ("-0.0011 0.406 4.8876", "0.0484 1.4077"),
    "Panay 2": ("-0.00003 0.0444 1.9019", "0.0765 17.054"),
    "Badbaran": ("-0.00005 0.0714 2.9572", "0.0741 7.8962"),
    "Mambusao": ("-0.00005 0.0809 3.4238", "0.0561 8.0456"),
}
# Table 18: storage, area, height, MW and hectares.
THESIS_PLAN = {
    "Panay 1": (88.506, 5.69, 32.20, 2.393972, 0),
    "Panay 2": (517.676, 56.66, 16.85, 5.609582, 500),
    "Badbaran": (206.122, 23.17, 15.55, 2.55, 0),
    "Mambusao": (150.946, 16.51, 14.50, 2.25, 0),
}


@pytest.mark.parametrize("name", TABLES)
def test_tables_13_and_14_follow_from_tables_4_to_7(name):
    area, volume = map(np.array, TABLES[name])
    fits = fit_with_origin(volume, 5.0 * np.arange(1, len(area) + 1), 2), fit_with_origin(volume, area, 1)
    for fit, published in zip(fits, FITS[name], strict=True):
        for found, text in zip(fit.coefficients, published.split(), strict=True):
            # To the digits printed, or to 0.1%: the thesis fitted its tables before it rounded them.
            assert found == pytest.approx(float(text), rel=0.001, abs=0.51 * 10 ** -len(text.partition(".")[2]))


def test_a_site_given_as_a_table_is_fitted_and_costed_as_in_the_thesis(tmp_path):
    crests = [155, 197, 269, 309, 320, 370, 400, 466, 588]
    rows = [f"{5 * n},{a},{v},{c}" for n, (a, v, c) in enumerate(zip(*TABLES["Panay 1"], crests, strict=True), 1)]
    (tmp_path / "t.csv").write_text(
        "\n".join(["Height (m),Area (km²),Volume (MCM),Crest length (m)", *rows[::-1]]), encoding="utf-8"
    )
    site = {"table": "t.csv", "table_fit": "quadratic", "dam_type": "unit"}
    outputs = run(write_project(tmp_path, sites={"Panay 1": site}, costs={"unit_per_m2": 30_000}), "export")
    assert outputs.table("fits", "quantity")["formula"]["area_km2"].endswith("·V + 1.408")
    assert outputs.table("storage")["dam_cost"].iloc[-1] == pytest.approx(30_000 * 588 * 45 / 1e6)


@pytest.fixture(scope="module")
def panay(tmp_path_factory, run_after_namesakes):
    return run_after_namesakes(CONFIG / "panay.yaml", tmp_path_factory.mktemp("panay"))


def test_panay_reaches_the_reference_optimum_with_a_proven_gap(panay):
    plan, summary = panay.table("plan"), panay.summary
    assert summary["objective"] == pytest.approx(23_796.5, rel=0.001)
    assert list(plan["storage_mcm"]) == pytest.approx([73.9, 532.3, 434.5, 411.8], rel=0.002)
    assert list(plan["power_mw"]) == pytest.approx([1.658, 2.730, 2.550, 2.250], rel=0.002)
    assert plan["irrigation_ha"].sum() == pytest.approx(500)
    assert 23_796.5 <= summary["upper_bound"] <= 1.05 * summary["objective"]
    assert list(panay.table("scenarios")["scenario"]) == ["base"]
    assert "stand-ins" in summary["warnings"][0]
    with xarray.open_dataset(panay.folder / "operation.nc") as operation:
        assert (operation.sizes["time"], int(operation["in_flood"].sum())) == (648, 48)


def test_panay_floods_are_reported_by_region(panay):
    floods = panay.table("floods", "region")
    volume_mcm = (5 * 1370 + 2 * 1830 + 2210) * 3 * 12 * 0.0036 / 50
    assert floods["damage_without_dams"]["Lower Panay region"] == pytest.approx(1.0784 * volume_mcm)
    dammed = (105.94 + 329.8456 + 354.3133 + 248.6133) / 2165.5
    assert floods["damage_avoided"]["Lower Panay region"] == pytest.approx(1.0784 * volume_mcm * dammed, rel=1e-3)


def test_the_thesis_plan_has_its_published_areas_heights_and_cost(panay):
    basin = stage_result(CONFIG / "panay.yaml", panay.folder, "basin").basin
    for name, (mcm, km2, height_m, _, _) in THESIS_PLAN.items():
        assert (basin.dams[name].area(mcm), basin.dams[name].head(mcm)) == pytest.approx((km2, height_m), abs=0.011)
    works = {name: Works(mcm, mw, ha) for name, (mcm, _, _, mw, ha) in THESIS_PLAN.items()}
    schedule = Schedule(works, {}, dict.fromkeys(works, 50.0), dict.fromkeys(works, np.zeros(648)), {})
    assert replay(basin, schedule).metric("capital") == pytest.approx(1844.4, abs=0.05)
    assert 50 * annuity_factor(0.06, 50) == pytest.approx(3.1722, abs=5e-5)


def test_panay_sweeps_are_one_key_away():
    file = read_project_file(CONFIG / "panay.yaml")
    assert not file.scenarios()
    assert len(file.changed({"analysis.run_sweeps": True}).scenarios()) == 3 * 4 + 1


def test_bakhtiari_gives_the_papers_totals(tmp_path):
    outputs = run(CONFIG / "bakhtiari.yaml", "export", tmp_path)
    ledger, appraisal = outputs.table("ledger", "item"), outputs.summary["appraisal"]
    yearly = ledger["yearly"] * 1e6
    assert annuity_factor(0.1, 50) == pytest.approx(0.100859174, abs=1e-9)
    # The paper rounds its interest factor to 1.1656.
    assert yearly["Power plant"] + yearly["Reinvestment"] == pytest.approx(40_142_986, rel=5e-5)
    assert yearly[
        ["Dam", "Power plant", "Reinvestment", "Fixed O&M of the plant", "Variable O&M"]
    ].sum() == pytest.approx(114_896_296, rel=2e-5)
    assert list(yearly[["Electricity", "Avoided emissions", "Water sales"]]) == pytest.approx(
        [86_461_200, 126_942_934, 12e6], rel=1e-7
    )
    assert (appraisal["yearly_benefit"], appraisal["yearly_cost"]) == pytest.approx((374.696061, 145.564015), rel=2e-5)
    assert list(outputs.table("scenarios")["benefit_cost_ratio"].round(2)) == [2.57, 1.79]
    assert (appraisal["cost_per_mwh"], (ledger["source"] == "entered").sum()) == (pytest.approx(84.18, abs=0.005), 4)
    assert any("displaced_t_per_mwh is 7.34" in warning for warning in outputs.summary["warnings"])


@pytest.mark.slow
def test_pangani_scenarios_fall_in_the_papers_order(tmp_path, run_after_namesakes):
    outputs = run_after_namesakes(CONFIG / "pangani.yaml", tmp_path / "out")
    table = outputs.table("scenarios")
    one, two, three, four, five, a, b, c = table["energy_gwh"]
    assert one == pytest.approx(355, rel=0.1)
    assert one == pytest.approx(five) and one < two < three < four
    assert a < b < one < c
    assert table["farm_benefit"][5] == pytest.approx(55, abs=0.5)
    costs = outputs.table("requirements", "name")["forgone_benefit"]
    assert costs["Kirua swamp"] == pytest.approx(table["objective"][3] - table["objective"][0], abs=1e-3)
    river = outputs.table("river", "place")["natural_m3s"]
    assert (river["Upper basin"], river["Estuary"]) == pytest.approx((27.8, 33.8), abs=0.01)
    farms = read_project_file(CONFIG / "pangani.yaml").project().scenarios["A Farms"].set
    scenario = run(CONFIG / "pangani.yaml", "plan", outputs.folder, **farms)
    assert list(scenario.table("farms")["benefit"].round()) == [19, 36]
    values = scenario.table("water_values").groupby("use")["value_per_m3"].mean()
    # The paper's values are of the mean m³. Each of the cane's 12 months has the exponent 1.2, so its last earns more.
    assert (values["Sugarcane"] / (12 * 1.2), values["Maize"]) == pytest.approx((0.35, 0.37), abs=0.005)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("rents", "What is more capacity worth?"),
        ("hydrothermal", "The hydro-thermal system"),
        ("two_season", "Capacity for a wet and a dry season"),
    ],
)
def test_the_stand_alone_examples_run(tmp_path, name, heading):
    run(CONFIG / f"{name}.yaml", "export", tmp_path)
    assert heading in (tmp_path / "report.html").read_text(encoding="utf-8")
