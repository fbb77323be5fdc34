"""Transfers and return flows, against closed forms."""

import numpy as np
import pytest

from declared_basins import record, site
from hand_worked import MONTH_MCM, MWH_PER_MCM_M, TANK, operate
from headpond.errors import InputError

QUICK = {"effort": 0.05, "rounds": 1}
PRICE = {"energy_price_per_mwh": 50}
RUN = {"economics": PRICE, "solver": QUICK}
TUNNEL = {"from": "East", "to": "West", "existing": True, "max_m3s": 6, "lift_m": 0}
PLANT = {"existing": True, "run_of_river_head_m": 100, "efficiency": 1, "installed_mw": 100, "min_flow_rule": "none"}
YEAR_MCM = 12 * MONTH_MCM  # Of 1 m³/s.
YEAR_GWH = YEAR_MCM * 100 * MWH_PER_MCM_M / 1000  # Of 1 m³/s at the plant.


def two_rivers(folder, link, east_m3s=(10,), west_m3s=(2,), solver=None, **sections):
    """The east river has the water, and the west river the plant."""
    east = record(folder, np.resize(east_m3s, 36), "east.csv")
    west = record(folder, np.resize(west_m3s, 36), "west.csv")
    sections = {"sites": {"West": PLANT | {"inflow_m3s": west}}, "nodes": {"East": {"inflow_m3s": east}}} | sections
    return operate(folder, economics=PRICE, links={"Tunnel": link}, solver=QUICK | (solver or {}), **sections)


def assert_balanced(outputs):
    balance = outputs.table("river_balance")
    assert balance["unaccounted_mcm"].abs().max() < 1e-6


@pytest.mark.parametrize(("east_m3s", "taken_m3s"), [([10], 6), ([10, 4], 5)])
def test_a_transfer_carries_what_it_can_less_its_loss(tmp_path, east_m3s, taken_m3s):
    outputs = two_rivers(tmp_path, TUNNEL | {"loss_share": 0.1}, east_m3s)
    assert outputs.summary["operated"]["energy_gwh"] == pytest.approx((2 + 0.9 * taken_m3s) * YEAR_GWH)
    assert outputs.summary["objective"] == pytest.approx(0.05 * (2 + 0.9 * taken_m3s) * YEAR_GWH, rel=1e-3)
    link = outputs.table("links").iloc[0]
    assert link[["taken_mcm", "lost_mcm"]].tolist() == pytest.approx(np.array([1, 0.1]) * taken_m3s * YEAR_MCM)
    assert_balanced(outputs)


def test_a_least_flow_at_the_intake_comes_first(tmp_path):
    outputs = two_rivers(tmp_path, TUNNEL, uses={"flow_limits": {"Fish": {"at": "East", "min_m3s": 7}}})
    assert outputs.table("links")["taken_mcm"].item() == pytest.approx(3 * YEAR_MCM)
    assert outputs.table("targets", "name")["annual_reliability"]["Fish"] == 1


def test_a_transfers_given_rule_is_followed(tmp_path):
    rule = {"flow_m3s": [6] * 6 + [1] * 6, "leave_m3s": 5}
    months = two_rivers(tmp_path, TUNNEL | {"rule": rule}).table("link_flows")
    assert list(months["taken_mcm"][:12]) == pytest.approx([5 * MONTH_MCM] * 6 + [MONTH_MCM] * 6)


@pytest.mark.parametrize(("lift_m", "taken_m3s"), [(40, 6), (90, 0)])
def test_water_is_lifted_only_where_it_earns_more_than_its_pumping(tmp_path, lift_m, taken_m3s):
    outputs = two_rivers(tmp_path, TUNNEL | {"lift_m": lift_m, "pump_efficiency": 0.8})
    pumping_gwh = taken_m3s * YEAR_GWH * lift_m / 100 / 0.8
    net = 0.05 * ((2 + taken_m3s) * YEAR_GWH - pumping_gwh)
    assert outputs.table("links")["pumping_gwh"].item() == pytest.approx(pumping_gwh)
    assert outputs.summary["operated"]["net_benefit"] == pytest.approx(net)
    assert outputs.summary["objective"] == pytest.approx(net, rel=1e-3)


def test_a_town_calls_on_a_transfer_for_no_more_than_it_lacks(tmp_path):
    uses = {"demands": {"Town": {"at": "West", "flow_m3s": 5}}}
    outputs = two_rivers(tmp_path, TUNNEL | {"lift_m": 200, "loss_share": 0.25}, uses=uses)
    assert outputs.table("links")["taken_mcm"].item() == pytest.approx(3 / 0.75 * YEAR_MCM)
    assert outputs.table("targets", "name")["annual_reliability"]["Town"] == 1
    assert_balanced(outputs)


@pytest.mark.parametrize(("per_m3s", "fixed", "best_m3s"), [(10, 1, 10), (40, 1, 4), (10, 200, 0)])
def test_a_new_transfer_is_as_large_as_pays(tmp_path, per_m3s, fixed, best_m3s):
    """A m³/s earns 0.43 a year up to 4 m³/s, and a quarter of that up to 10. Capital is spread over 50 years."""
    link = {"from": "East", "to": "West", "lift_m": 0, "cost": {"fixed": fixed, "factor": per_m3s / 3}}
    outputs = two_rivers(tmp_path, link, [10, 4, 4, 4], solver={"effort": 0.3})
    taken_m3s = np.minimum([10, 4, 4, 4], best_m3s).mean()
    net = 0.05 * (2 + taken_m3s) * YEAR_GWH - (fixed + per_m3s / 3 * best_m3s) / 50 * (best_m3s > 0)
    assert outputs.table("links")["capacity_m3s"].item() == pytest.approx(best_m3s, rel=0.02)
    assert outputs.summary["operated"]["net_benefit"] == pytest.approx(net, rel=0.003)
    assert outputs.summary["objective"] == pytest.approx(net, rel=0.005)


def returning(folder, m3s, returns, **others):
    inflow = record(folder, np.resize(m3s, 36))
    demands = {"Town": {"at": "Intake", "flow_m3s": 6, "priority": 2, "returns": returns}} | others
    nodes = {"Intake": {"inflow_m3s": inflow, "downstream": "West"}}
    sites = {"West": PLANT | {"inflow_m3s": 0}}
    return operate(folder, economics=PRICE, nodes=nodes, sites=sites, uses={"demands": demands}, solver=QUICK)


@pytest.mark.parametrize("at", [None, "West"])
@pytest.mark.parametrize(("m3s", "left_m3s"), [(10, 4 + 0.7 * 6), (4, 0.7 * 4)])
def test_a_return_flow_is_a_share_of_what_was_really_withdrawn(tmp_path, at, m3s, left_m3s):
    outputs = returning(tmp_path, m3s, {"share": 0.7, "at": at})
    assert outputs.summary["operated"]["energy_gwh"] == pytest.approx(left_m3s * YEAR_GWH)
    assert outputs.summary["objective"] == pytest.approx(0.05 * left_m3s * YEAR_GWH, rel=1e-3)
    assert_balanced(outputs)


def test_a_junior_takes_as_much_as_its_return_leaves_enough_for_a_senior(tmp_path):
    """Of 8 m³/s, the senior needs 6. The junior takes x, where 8 − x + x/2 = 6."""
    senior = {"at": "West", "flow_m3s": 6, "priority": 1}
    outputs = returning(tmp_path, 8, {"share": 0.5}, Senior=senior)
    assert outputs.table("targets", "name")["volume_reliability"].to_dict() == pytest.approx(
        {"Town": 4 / 6, "Senior": 1}
    )


def test_a_reservoir_off_the_river_is_filled_by_its_transfer(tmp_path):
    east = record(tmp_path, np.resize([10] * 6 + [0] * 6, 36))
    outputs = operate(
        tmp_path,
        economics=PRICE,
        nodes={"East": {"inflow_m3s": east}},
        sites={"West": TANK | {"max_storage_mcm": 60, "inflow_m3s": 0, "installed_mw": 0}},
        links={"Tunnel": TUNNEL | {"lift_m": 30}},
        uses={"demands": {"Town": {"at": "West", "flow_m3s": 2.5}}},
        solver=QUICK,
    )
    assert outputs.table("targets", "name")["annual_reliability"]["Town"] == 1
    assert outputs.table("links")["taken_mcm"].item() == pytest.approx(2.5 * YEAR_MCM, rel=0.02)
    assert_balanced(outputs)


@pytest.mark.parametrize(
    ("links", "cause"),
    [
        ({"Back": TUNNEL | {"from": "West", "to": "East"}}, "Tunnel. and .Back.*loop"),
        ({"Lost": TUNNEL | {"to": "Wset"}}, "links.Lost.to.*Wset"),
        ({"Free": {"from": "East", "to": "West"}}, "nothing gives its cost"),
    ],
)
def test_a_link_that_cannot_be_is_refused_by_name(tmp_path, links, cause):
    with pytest.raises(InputError, match=f"(?s){cause}"):
        operate(
            tmp_path,
            economics=PRICE,
            sites={"West": PLANT | {"inflow_m3s": 2}},
            nodes={"East": {"inflow_m3s": 10}},
            links={"Tunnel": TUNNEL} | links,
        )


def test_a_transfers_size_and_rule_fed_back_give_the_same_result(tmp_path):
    link = {"from": "East", "to": "West", "lift_m": 20, "length_m": 900}
    first = two_rivers(tmp_path / "first", link, [10, 4, 7, 1, 5])
    (tmp_path / "again").mkdir()
    first.table("link_rules").to_csv(tmp_path / "again/link_rules.csv", index=False)
    built = first.table("links").iloc[0]
    link |= {"capacity_m3s": float(built["capacity_m3s"]), "kind": built["kind"], "rule": "link_rules.csv"}
    again = two_rivers(tmp_path / "again", link, [10, 4, 7, 1, 5])
    assert again.summary["operated"]["net_benefit"] == pytest.approx(first.summary["operated"]["net_benefit"])


def test_a_transfer_is_priced_for_the_dams_that_are_built(tmp_path):
    """It falls 50 m to a site where a dam would never pay, but could stand 200 m above its intake."""
    sites = {
        "East": PLANT | {"installed_mw": 0, "bed_m": 200, "inflow_m3s": 10},
        "West": PLANT | {"inflow_m3s": 2},
    }
    dear = site(inflow_m3s=0.1, bed_m=150, head_m=[2, 5], dam_cost={"fixed": 9000, "factor": 1}, downstream="West")
    links = {"Tunnel": {"from": "East", "to": "Dear", "length_m": 2000, "capacity_m3s": 10, "kind": "tunnel"}}
    offered, barred = (
        operate(tmp_path / str(on), sites=sites | {"Dear": dear | {"enabled": on}}, links=links, **RUN)
        for on in (True, False)
    )
    assert "Pumping station" not in list(offered.table("estimate")["item"])
    assert offered.table("links")["capital"].item() == pytest.approx(barred.table("links")["capital"].item())
    assert offered.summary["upper_bound"] >= barred.summary["objective"] > 0.05 * 8 * YEAR_GWH


def test_pumps_are_built_for_the_level_of_the_dam_that_they_fill(tmp_path):
    lake = site(inflow_m3s=1, bed_m=100, head_m=[0.5, 10], must_build=True, full_storage_mcm=60)
    sites = {"East": PLANT | {"installed_mw": 0, "bed_m": 90, "inflow_m3s": 10}, "Lake": lake}
    link = {"from": "East", "to": "Lake", "length_m": 1000, "capacity_m3s": 2, "kind": "pipe", "must_build": True}
    outputs = operate(tmp_path, sites=sites, links={"Main": link}, **RUN)
    pumps = outputs.table("estimate").query("item == 'Pumping station'")
    assert pumps["quantity"].item() == pytest.approx(
        9.81e-3 * 2 * (140 - 93 + 2) / 0.85
    )  # The intake is a weir of 3 m.
    estimated = outputs.table("estimate").query("site_id == 'Main'")["cost"].sum()
    assert outputs.table("links")["capital"].item() == pytest.approx(estimated)


def test_a_chained_transfer_may_carry_what_the_one_before_it_brings(tmp_path):
    cheap = {"lift_m": 0, "cost": {"fixed": 1, "factor": 0.1}}
    links = {"First": cheap | {"from": "East", "to": "Mid"}, "Second": cheap | {"from": "Mid", "to": "West"}}
    nodes = {"East": {"inflow_m3s": record(tmp_path, [10] * 36)}, "Mid": {"inflow_m3s": 0.5}}
    outputs = operate(tmp_path, sites={"West": PLANT | {"inflow_m3s": 2}}, nodes=nodes, links=links, **RUN)
    assert outputs.summary["operated"]["energy_gwh"] == pytest.approx(12.5 * YEAR_GWH, rel=0.01)


def test_a_return_flow_below_an_intake_misses_its_turbines(tmp_path):
    uses = {"demands": {"Town": {"at": "West", "flow_m3s": 3, "returns": {"share": 1}}}}
    sites = {"West": PLANT | {"inflow_m3s": record(tmp_path, [12] * 36)}}
    summary = operate(tmp_path, sites=sites, uses=uses, **RUN).summary
    assert summary["operated"]["energy_gwh"] == pytest.approx(9 * YEAR_GWH)
    assert summary["objective"] == pytest.approx(0.05 * 9 * YEAR_GWH, rel=1e-3)


def test_pumping_is_in_the_cost_of_energy_and_follows_its_price(tmp_path):
    link = TUNNEL | {"existing": False, "must_build": True, "capacity_m3s": 6, "cost": {"fixed": 10, "factor": 0}}
    outputs = two_rivers(tmp_path, link | {"lift_m": 40, "pump_efficiency": 1}, west_m3s=[0])
    yearly_cost = 10 / 50 + 0.05 * 0.4 * 6 * YEAR_GWH
    assert outputs.table("appraisal")["cost_per_mwh"][0] == pytest.approx(1000 * yearly_cost / (6 * YEAR_GWH))
    prices = outputs.table("tornado", "driver").loc["prices"]
    assert prices["npv_at_low"] == pytest.approx(50 * prices["low"] * 0.05 * 0.6 * 6 * YEAR_GWH - 10)
