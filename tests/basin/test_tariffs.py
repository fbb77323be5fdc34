"""Plants that sell by the hour, against closed forms and an hourly linear programme."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from declared_basins import record
from hand_worked import MWH_PER_MCM_M, TANK, operate
from headpond.basin.tariff import _best_hours
from headpond.config.base import SeriesFile
from headpond.inputs.series.reader import read_series
from hourly_programme import best_revenue

BLOCKS = {"peak": 200, "off_peak": 40, "peak_hours": 6}
QUICK = {"effort": 0.1, "rounds": 1}
MW_PER_M3S = 0.981  # Through 100 m.
MWH_PER_MCM = 100 * MWH_PER_MCM_M
HELD_FULL = {"guide_mcm": 1e9, "drawdown_m3s": None, "release_at_floor_m3s": None, "release_at_top_m3s": None}


def plant(
    folder, mw, price=BLOCKS, pondage_mwh=5000, economics=None, freq="MS", until="appraisal", options=None, **more
):
    """A plant of 40 MW whose pool stays full. `mw` is what its inflow is worth."""
    storage_mcm = pondage_mwh / MWH_PER_MCM
    flows = np.resize(mw, 36 if freq == "MS" else 3 * 365) / MW_PER_M3S
    site = TANK | {"installed_mw": 40, "efficiency": 1, "inflow_m3s": record(folder, flows, freq=freq)}
    site |= {"max_storage_mcm": storage_mcm, "rule": HELD_FULL | {"guide_mcm": storage_mcm}}
    economics = {"energy_price_per_mwh": price} | (economics or {})
    return operate(folder, until, economics=economics, sites={"Dam": site | (options or {})}, solver=QUICK, **more)


def per_day(outputs):
    assert outputs.summary["upper_bound"] >= outputs.summary["operated"]["net_benefit"] * (1 - 1e-9)
    return 1e6 * outputs.summary["operated"]["net_benefit"] / 365


@pytest.mark.parametrize(
    ("mw", "options", "revenue"),
    [
        (5, {}, 120 * 200),
        (15, {}, 240 * 200 + 120 * 40),
        (50, {}, 240 * 200 + 720 * 40),
        (5, {"peaking": False}, 120 * 80),
        (5, {"dead_storage_mcm": 5000 / MWH_PER_MCM}, 120 * 80),
        (15, {"availability": 0.9}, 216 * 200 + 144 * 40),
        (5, {"min_flow_rule": "share_of_mean", "min_flow_share": 0.4}, 36 * 40 + 84 * 200),
    ],
)
def test_a_plant_fills_the_peak_first(tmp_path, mw, options, revenue):
    assert per_day(plant(tmp_path, mw, options=options)) == pytest.approx(revenue, rel=1e-6)


def test_a_town_below_needs_its_water_at_all_hours(tmp_path):
    uses = {"demands": {"Town": {"at": "Dam", "flow_m3s": 2 / MW_PER_M3S}}}
    assert per_day(plant(tmp_path, 5, uses=uses)) == pytest.approx(36 * 40 + 84 * 200, rel=1e-6)


def test_a_firm_energy_is_a_mean_and_may_be_made_in_the_peak(tmp_path):
    outputs = plant(tmp_path, 5, uses={"firm_energy": {"Grid": {"power_mw": 5}}})
    assert per_day(outputs) == pytest.approx(120 * 200, rel=1e-6)
    assert outputs.table("targets")["annual_reliability"].item() == 1


def test_a_small_pond_moves_only_what_it_holds(tmp_path):
    assert per_day(plant(tmp_path, 5, pondage_mwh=50)) == pytest.approx(80 * 200 + 40 * 40, rel=1e-6)


def test_a_weekends_water_is_kept_for_the_week(tmp_path):
    revenue = (5 * 240 * 200 + (7 * 240 - 5 * 240) * 40) / 7
    assert per_day(plant(tmp_path, 10, BLOCKS | {"peak_days": 5})) == pytest.approx(revenue, rel=1e-6)


def test_full_load_loses_more_head(tmp_path):
    options = {"head_loss_m": 10, "max_turbine_m3s": 40}
    assert per_day(plant(tmp_path, 5, options=options)) == pytest.approx(0.9 * 120 * 200, rel=1e-6)


@pytest.mark.parametrize(("pondage_mwh", "peak_mwh"), [(200, (240 + 0) / 2), (5000, 240)])
def test_only_a_large_pond_carries_a_wet_day_over_to_a_dry_one(tmp_path, pondage_mwh, peak_mwh):
    """Days of 20 MW and of none take turns. A pond of 200 MWh can fill the wet day's peak, but not even out the two."""
    outputs = plant(tmp_path, [20, 0], pondage_mwh=pondage_mwh, freq="D")
    assert per_day(outputs) == pytest.approx(peak_mwh * 200 + (240 - peak_mwh) * 40, rel=0.02)


def test_a_plant_stands_still_where_it_would_lose(tmp_path):
    outputs = plant(tmp_path, 15, economics={"om_per_mwh": 50})
    assert per_day(outputs) == pytest.approx(240 * 150, rel=1e-6)
    assert outputs.summary["operated"]["energy_gwh"] == pytest.approx(0.24 * 365)


@pytest.mark.parametrize(
    ("mw", "pondage_mwh", "options", "firm_mw"),
    [([5, 9], 5000, {}, 30), (9, 5000, {}, 40), (5, 60, {}, 20), (5, 5000, {"peaking": False}, 5)],
)
def test_a_firm_mw_is_held_for_four_hours_of_every_day(tmp_path, mw, pondage_mwh, options, firm_mw):
    outputs = plant(tmp_path, mw, 0, pondage_mwh, {"capacity_price_per_kw": 73}, options=options)
    assert outputs.table("plan")["firm_mw"].item() == pytest.approx(firm_mw)
    assert per_day(outputs) == pytest.approx(200 * firm_mw)


def test_the_plan_sizes_a_plant_for_the_peak_and_posts_its_capacity(tmp_path):
    """A MW costs 0.1 a year. It earns 0.35 while it moves water into the peak, which is full at 20 MW."""
    options = {"installed_mw": None, "plant_cost": {"factor": 5}}
    outputs = plant(tmp_path, 5, options=options, economics={"capacity_price_per_kw": 10})
    assert outputs.table("plan")["power_mw"].item() == pytest.approx(20, rel=0.01)
    assert outputs.table("ledger", "item")["yearly"]["Firm capacity"] == pytest.approx(0.2, rel=0.01)


def test_prices_are_averaged_with_a_warning_if_the_optimiser_sizes_the_works(tmp_path):
    outputs = plant(tmp_path, 5, hydrology={"dry_years": {"size_works": False}})
    assert outputs.notices("prices_averaged") and per_day(outputs) == pytest.approx(120 * 80)


def test_the_rents_agree_with_the_plans_revenue(tmp_path):
    hours = pd.date_range("2023-01-01", periods=8760, freq="h")
    prices = np.where((hours.hour >= 16) & (hours.hour < 22), 290, 50)
    pd.DataFrame({"time": hours, "price (EUR/MWh)": prices}).to_csv(tmp_path / "hours.csv", index=False)
    options = {"min_flow_rule": "share_of_mean", "efficiency": None}
    outputs = plant(
        tmp_path, [6, 8, 14], "hours.csv", 500, until="analysis", options=options, rents={"prices": "hours.csv"}
    )
    rents = outputs.table("rents").iloc[0]
    assert rents["planned_revenue"] == pytest.approx(1e6 * outputs.summary["operated"]["net_benefit"])
    assert rents["profit"] == pytest.approx(rents["planned_revenue"], rel=0.02)


@given(st.lists(st.integers(1, 99), min_size=2, max_size=40), st.floats(0, 1), st.floats(0, 12), st.floats(0, 1))
def test_the_best_hours_are_possible_and_the_best_first_stock_makes_them_the_programmes(prices, load, pondage, full):
    prices = np.array(prices, dtype=float)
    output = _best_hours(prices, load, pondage, full * pondage)
    stock = full * pondage + np.cumsum(load - output)
    assert (
        stock.min() >= -1e-9 and stock.max() <= pondage + 1e-9 and stock[-1] == pytest.approx(full * pondage, abs=1e-9)
    )
    assert output.max() <= 1 + 1e-9
    # The best cycle is empty, or may as well be, at the start of some hour.
    turns = [np.roll(prices, hour) for hour in range(len(prices))]
    best = max(turned @ _best_hours(turned, load, pondage, 0.0) for turned in turns)
    assert best == pytest.approx(best_revenue(prices, load, 0, 1, pondage), rel=1e-6, abs=1e-4)


@pytest.mark.parametrize(("pondage_mwh", "min_flow_share"), [(70, 0.0), (400, 0.2), (30_000, 0.1)])
def test_a_year_of_real_prices_earns_nearly_the_hourly_programmes(
    tmp_path, reference_data, pondage_mwh, min_flow_share
):
    spec = {"file": str(reference_data / "series" / "entsoe2019.csv")}
    mw = np.array([3, 5, 12, 25, 45, 33, 17, 9, 6, 1, 4, 7.0])
    options = {"min_flow_rule": "share_of_mean", "min_flow_share": min_flow_share}
    outputs = plant(tmp_path, mw, spec, pondage_mwh, options=options, hydrology={"month_hours": None})
    prices = read_series(SeriesFile(**spec), "price").values.dropna()
    least_mw = MW_PER_M3S * outputs.table("rules")["min_flow_m3s"].iloc[0]
    best = []
    for month, mean_mw in enumerate(mw, 1):
        best.append(best_revenue(prices[prices.index.month == month], mean_mw, min(least_mw, mean_mw), 40, pondage_mwh))
    shares = 1e6 * outputs.table("simulation")["revenue"][:12] / best
    assert shares.max() <= 1 + 2e-3  # A month with a change of the clock has an hour more or less than its days.
    assert 0.97 <= 1e6 * outputs.table("simulation")["revenue"][:12].sum() / sum(best) <= 1
