"""The search and its bound, against closed forms and a dynamic programme that shares no code with them."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, milp

from declared_basins import declared
from headpond.basin.ideal.bound.proposals import InflowLimits, Prices
from headpond.basin.ideal.bound.subproblem import Subproblem
from headpond.basin.problem import Dam
from headpond.config.costs import CostLaw, Costs
from headpond.costs.curves import Polynomial, PowerLaw, Table, constant
from headpond.costs.plant import PlantCost
from headpond.costs.turbines import Turbines
from headpond.hydrology.timeline import make_timeline
from helpers import run, write_project

PLAIN = {
    "hydrology": {"month_hours": 730},
    "costs": {"owner_share": 0},
    "site_defaults": {"efficiency": 1, "min_flow_rule": "none"},
}


def economics(price):
    return {"discount_rate": 0, "life_years": 50, "om_share": 0, "energy_price_per_mwh": price}


def best_on_a_grid(dam, basin, prices, inflow, size, mw, share):
    """Every cycle on 13 storages, with each step's inflow at an end of its range. All of these can really be run."""
    storages = np.linspace(dam.floor_mcm(size), size, 13)
    first, last = np.meshgrid(storages, storages, indexing="ij")
    best = np.where(np.eye(13), 0.0, -np.inf)
    for t in range(12):
        lost = dam.evaporation_m[t] * dam.area((first + last) / 2) + share * basin.irrigation_mcm_per_ha[t]
        earned = np.full(first.shape, -np.inf)
        for bought in (inflow.least_mcm[t], inflow.most_mcm[t]):
            release = bought + first - last - lost
            gwh = np.minimum(
                dam.gwh_per_mcm_m * dam.head((first + last) / 2) * (release - dam.unturbined_mcm[t]), mw * 0.73
            )
            gain = prices.inflow[t] * bought + prices.passing[t] * release + prices.energy[t] * gwh
            earned = np.maximum(earned, np.where(release >= dam.min_release_mcm[t], gain, -np.inf))
        best = (best[:, :, None] + earned[None]).max(axis=1)
    return (
        best.diagonal().max()
        - dam.yearly_cost(size)
        - 0.05 * dam.plant(mw, size) * (mw > 0)
        + share * prices.irrigated_share
    )


@settings(max_examples=12)
@given(st.integers(0, 10_000))
def test_no_operation_of_any_design_beats_a_sites_bound_and_the_bound_is_near_the_best(seed):
    random, timeline = np.random.default_rng(seed), make_timeline(1, None, 730, ())
    flow = random.lognormal(2, 0.7, 12)
    mcm = np.r_[0, np.sort(random.uniform(1, 60, 5))]
    # A real valley widens upwards. A table that narrows here and there must still get a true bound, if a loose one.
    rises, narrows = random.uniform(3, 15, 5), seed % 4 == 3
    rises = rises if narrows else np.diff(mcm) * np.sort(random.uniform(0.2, 2.5, 5))[::-1]
    head = Table(mcm, np.cumsum(np.r_[2, rises]), constant(0.0)) if seed % 2 else PowerLaw(3, 12, 0.4)
    cost = PowerLaw(0.02, random.uniform(0.002, 0.01), random.uniform(0.7, 1.4))
    sizes = {
        "min_mcm": 0.5,
        "max_mcm": mcm[-1],
        "sizes_mcm": None,
        "dead_share": 0.1,
        "dead_mcm": 0,
        "head_range": None,
    }
    power = {"gwh_per_mcm_m": 0.0024, "min_mw": 0.0, "max_mw": 12.0, "usual_mw": 5.0, "bypasses": seed % 7 < 3}
    # A plant of items, whose cost moves with the pool's head, or one of a plain law.
    by_items = PlantCost(Costs(price_factor=0.3), net_head=head, depth=head)
    power["plant"] = by_items if seed % 4 < 2 else PlantCost(Costs(owner_share=0), CostLaw(factor=1, exponent=0.8))
    rest = {
        "existing": False,
        "must_build": True,
        "start_mcm": None,
        "turbines": Turbines(0.88),
        "max_ha": 1.0 * (seed % 3 > 0),
    }
    curves = {
        "head": head,
        "area": Polynomial((0.08, 0.2)),
        "people": constant(0.0),
        "capital": cost,
        "yearly_cost": cost,
    }
    dam = Dam(
        **curves,
        **sizes,
        **power,
        **rest,
        min_release_mcm=np.full(12, 0.2 * flow.min()),
        evaporation_m=random.uniform(0, 0.2, 12),
    )

    class Basin:
        dams, drowning, shared_falls = {"a": dam}, (), ()
        irrigation_mcm_per_ha = random.uniform(0, 6, 12)

    Basin.timeline = timeline
    sold = random.uniform(-0.002, 0.01, 12)
    inflow = InflowLimits.exactly(flow)
    if seed % 5 < 2:
        inflow = InflowLimits(0.6 * flow, 1.5 * flow, 0.6 * flow.sum(), 1.5 * flow.sum())
    by_step = -sold - random.uniform(0, 0.01, 12), sold, random.uniform(0.03, 0.15, 12)
    prices = Prices([(-1.0, cost)], [], -0.05, 0.6 * dam.max_ha, *by_step)
    site = Subproblem(Basin, "a")
    bound, proposals = site.bound(
        prices, inflow, site.all_sizes, known_gain=-np.inf, tolerance=0.004, proving=True, may_go_on=lambda n: n < 800
    )
    found, best = proposals[-1]
    designs = itertools.product(
        np.geomspace(0.5, mcm[-1], 6), (0.0, 0.7, 2.0, 6.0), {0.0, 0.5 * dam.max_ha, dam.max_ha}
    )
    near = itertools.product(
        best.storage_mcm * np.array([0.97, 1]), best.power_mw * np.array([0.97, 1, 1.03]), [best.irrigated_share]
    )
    designs = [design for design in (*designs, *near) if design[0] >= 0.5]
    gridded = max(best_on_a_grid(dam, Basin, prices, inflow, *design) for design in designs)
    assert max(gridded, found) <= bound
    assert narrows or bound <= found + 0.03 * float(prices.energy @ flow * 0.0024 * head(mcm[-1]))


def test_a_budget_is_spent_as_a_knapsack_would(tmp_path):
    flows = {"Big": 20} | {f"S{n}": 1 + n / 100 for n in range(12)}
    sites = {
        name: {"inflow_m3s": m3s, "run_of_river_head_m": 100, "installed_mw": 0.981 * m3s, "plant_cost": {"factor": 0}}
        | {"dam_cost": {"fixed": 100 if name == "Big" else 10, "factor": 0}}
        for name, m3s in flows.items()
    }
    project = write_project(tmp_path, sites=sites, limits={"capital_budget": 60}, economics=economics(100), **PLAIN)
    summary = run(project, "plan").summary
    best = sum(0.981 * (1 + n / 100) * 8760 * 100 / 1e6 - 10 / 50 for n in range(6, 12))
    assert (summary["objective"], summary["upper_bound"]) == pytest.approx((best, best), rel=1e-4)


@pytest.mark.slow
def test_many_weirs_that_share_water_and_a_budget_are_chosen_nearly_as_an_exact_programme_would(tmp_path):
    """Rounding all 24 at once falls 6% short."""
    random, count = np.random.default_rng(5), 24
    costs, flows_m3s, most_ha = (random.uniform(*ends, count) for ends in ((1, 6), (0.05, 0.4), (500, 3000)))
    lower = {n: int(random.integers(max(n - 4, 0), n)) for n in range(1, count)}
    sites = {
        f"s{n}": {"run_of_river_head_m": 5, "max_power_mw": 0, "downstream": f"s{lower[n]}" if n else None}
        | {"inflow_m3s": float(flows_m3s[n]), "max_irrigation_ha": float(most_ha[n])}
        | {"dam_cost": {"fixed": float(costs[n]), "factor": 0}}
        for n in range(count)
    }
    sections = {"limits": {"capital_budget": 40}, "costs": {"irrigation_per_ha": 2000}, "solver": {"gap": 0.02}}
    uses = {"irrigation": {"demand_mm": [100] * 12, "benefit_per_ha": 800}}
    summary = run(declared(tmp_path, sites, uses=uses, **sections), "plan").summary

    upstream, charge = np.eye(count), 0.06 / (1 - 1.06**-50)
    for n in reversed(lower):
        upstream[lower[n]] += upstream[n]
    # The columns are each weir and its hectares. The rows are the land, a month's mcm and the budget.
    rows = np.block([[-np.diag(most_ha), np.eye(count)], [0 * upstream, 0.001 * upstream], [costs, 0 * costs + 0.002]])
    best = -milp(
        np.r_[charge * costs, np.full(count, charge * 0.002 - 0.0008)],
        constraints=LinearConstraint(rows, ub=np.r_[0 * costs, 2.628 * upstream @ flows_m3s, 40]),
        integrality=np.repeat([1, 0], count),
        bounds=Bounds(0, np.r_[np.ones(count), most_ha]),
    ).fun
    assert 0.98 * best <= summary["objective"] <= best * (1 + 1e-6) <= summary["upper_bound"]


def test_a_plant_may_be_as_large_as_the_stored_water_can_use(tmp_path):
    dam = {"existing": True, "inflow_m3s": 10, "head_m": [100], "area_km2": [0], "max_storage_mcm": 400}
    sites = {"Dam": dam | {"plant_cost": {"factor": 1}}}
    outputs = run(
        write_project(tmp_path, sites=sites, economics=economics([30] * 6 + [150] * 3 + [30] * 3), **PLAIN), "plan"
    )
    # The year's water goes through in the three dear months.
    assert outputs.table("plan").loc[0, "power_mw"] == pytest.approx(4 * 9.81, rel=1e-3)
    assert outputs.summary["objective"] == pytest.approx(9.81 * 8760 * 150 / 1e6 - 4 * 9.81 / 50, rel=1e-3)


@pytest.mark.slow
def test_a_search_that_runs_out_of_time_returns_a_plan_and_a_true_bound(tmp_path):
    dam = {"head_m": [0.5, 10], "area_km2": [0.1], "max_storage_mcm": 60, "dam_cost": {"fixed": 2, "factor": 0.3}}
    flows = [9, 8, 7, 5, 3, 2, 1, 1, 2, 4, 6, 8]
    sites = {f"d{n}": dam | {"inflow_m3s": flows, "downstream": f"d{n - 1}" if n else None} for n in range(4)}
    project = write_project(tmp_path, sites=sites, economics=economics(90), **PLAIN)
    whole, hurried = run(project, "plan").summary, run(project, "plan", solver__total_time_s=0.001)
    assert hurried.notices("time_limit") and "time_limit" not in [notice["code"] for notice in whole["notices"]]
    assert 0 < hurried.summary["objective"] <= whole["upper_bound"]
    assert whole["objective"] <= hurried.summary["upper_bound"] < np.inf


def test_water_is_sent_in_pulses_through_a_wetland_that_takes_the_first_of_it(tmp_path):
    """The year's 60 months of m³/s go in three pulses of 20, each of which loses 4. The dam holds three months."""
    store = {"inflow_m3s": 5, "head_m": [100], "area_km2": [0], "max_storage_mcm": 200, "max_power_mw": 0}
    store |= {"dam_cost": {"fixed": 5, "factor": 0.2}, "dead_storage_share": 0, "downstream": "Swamp"}
    sites = {"Dam": store, "Plant": {"existing": True, "installed_mw": 20, "run_of_river_head_m": 100}}
    uses = {"wetlands": {"Swamp": {"at": "Swamp", "outflow_m3s": [0, 1, -4], "overflow_m3s": 20}}}
    project = write_project(
        tmp_path, sites=sites, nodes={"Swamp": {"downstream": "Plant"}}, uses=uses, economics=economics(100), **PLAIN
    )
    assert run(project, "plan").summary["objective"] == pytest.approx(
        48 * 0.981 * 0.073 - (5 + 0.2 * 15 * 2.628) / 50, rel=1e-3
    )
