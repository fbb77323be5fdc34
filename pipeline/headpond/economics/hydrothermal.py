"""A hydro-thermal system: least-cost dispatch, its marginal-cost tariff, and optimal capacities.

It follows Horsley and Wrobel (1999), sections 7 to 10. Money is not in millions.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from headpond.basin.solvers.highs import Programme, Solution
from headpond.config.studies import HydroThermal
from headpond.economics.rents import cyclic_change, inflow_over, read_cycle, solved
from headpond.units import Array

TURBINE, STORAGE = "hydro turbine", "hydro storage"


@dataclass(frozen=True)
class Dispatch:
    """Capacities and rents are of each thermal plant, then the turbine, then the storage. Sums are a year's."""

    capacity: Array
    rent: Array
    running_cost: float
    tariff: Array
    water_price: Array
    thermal_mw: Array
    hydro_mw: Array
    stock_mwh: Array
    unserved_mw: Array


@dataclass(frozen=True)
class SystemResult:
    plants: pd.DataFrame
    hours: pd.DataFrame
    figures: dict[str, float]
    step_hours: float


def _with_best_capacities(
    balances: sparse.sparray, demands: Array, costs: Array, cycle_rentals: Array, steps: int
) -> Solution:
    """The dispatch, with one more variable for each capacity, which limits its output or stock in every step."""
    limited = len(cycle_rentals) * steps
    limits = [
        sparse.eye_array(limited, len(costs)),
        -sparse.kron(sparse.eye_array(len(cycle_rentals)), np.ones((steps, 1))),
    ]
    rows, gains = sparse.block_array([[balances, None], limits]), -np.r_[costs, cycle_rentals]
    row_bounds = np.r_[demands, np.full(limited, -np.inf)], np.r_[demands, np.zeros(limited)]
    return solved(Programme(gains, rows, row_bounds, (0 * gains, np.full(len(gains), np.inf))))


def dispatch(
    config: HydroThermal, load_mw: Array, inflow_mw: Array, step_hours: float, capacity: Array | None
) -> Dispatch:
    """With the capacities given, or, if there are none, with those of least cost at the rental prices."""
    steps, plants = len(load_mw), len(config.thermal)
    fuel, per_year = np.array([plant.fuel_per_mwh for plant in config.thermal.values()]), 8760 / (steps * step_hours)
    one = sparse.eye_array(steps)
    # Variables: each thermal output, the hydro output, the stock, the spill and the load not served.
    balances = sparse.block_array(
        [
            [*[one] * plants, one, None, None, one],
            [*[None] * plants, step_hours * one, cyclic_change(steps), step_hours * one, None],
        ]
    )
    costs = step_hours * np.repeat([*fuel, 0, 0, 0, config.lost_load_per_mwh], steps)
    demands = np.r_[load_mw, inflow_mw * step_hours]
    if capacity is None:
        best = _with_best_capacities(balances, demands, costs, rentals(config) / per_year, steps)
        capacity = best.x[len(costs) :]
    else:
        highs = np.repeat([*capacity, np.inf, np.inf], steps)
        best = solved(Programme(-costs, balances, (demands, demands), (np.zeros(len(costs)), highs)))
    outputs = best.x[: len(costs)].reshape(-1, steps)
    tariff, psi = -best.duals[:steps] / step_hours, best.duals[steps : 2 * steps]
    margins = [np.maximum(tariff - cost, 0).sum() * step_hours for cost in (*fuel, psi)]
    rent = per_year * np.array([*margins, np.maximum(np.roll(psi, -1) - psi, 0).sum()])
    running = per_year * float(costs @ outputs.ravel())
    return Dispatch(
        capacity,
        rent,
        running,
        tariff + 0.0,
        psi + 0.0,
        outputs[:plants],
        outputs[plants],
        outputs[plants + 1],
        outputs[-1],
    )


def rentals(config: HydroThermal) -> Array:
    thermal = [plant.rental_per_mw for plant in config.thermal.values()]
    return np.array([*thermal, config.turbine_rental_per_mw, config.storage_rental_per_mwh])


def _by_step(config: HydroThermal, load_mw: Array, step_hours: float, today: Dispatch, best: Dispatch) -> pd.DataFrame:
    columns = {
        "hour": np.arange(len(load_mw)) * step_hours,
        "load_mw": load_mw,
        "tariff": today.tariff,
        "water_price": today.water_price,
        "hydro_mw": today.hydro_mw,
        "stock_mwh": today.stock_mwh,
        "unserved_mw": today.unserved_mw,
        "long_run_tariff": best.tariff,
    }
    thermal = {f"thermal_{name}_mw": output for name, output in zip(config.thermal, today.thermal_mw, strict=True)}
    return pd.DataFrame(columns | thermal)


def study_system(config: HydroThermal) -> SystemResult:
    load_mw, step_hours = read_cycle(config.load, "power")
    inflow_mw = inflow_over(config, len(load_mw), step_hours)
    installed = np.array(
        [*(plant.capacity_mw for plant in config.thermal.values()), config.turbine_mw, config.storage_mwh]
    )
    today, best, unlimited = (
        dispatch(config, load_mw, inflow_mw, step_hours, capacity)
        for capacity in (installed, None, np.r_[installed[:-1], np.inf])
    )
    plants = pd.DataFrame(
        {
            "plant": [*config.thermal, TURBINE, STORAGE],
            "capacity": installed,
            "rent": today.rent,
            "rental": rentals(config),
            "optimal_capacity": best.capacity,
            "rent_at_optimum": best.rent,
        }
    )
    hours = _by_step(config, load_mw, step_hours, today, best)
    figures = {
        "running_cost": today.running_cost,
        "total_cost": today.running_cost + float(installed @ rentals(config)),
        "least_total_cost": best.running_cost + float(best.capacity @ rentals(config)),
        "running_cost_with_one_water_price": unlimited.running_cost,
        "unserved_mwh": float(today.unserved_mw.mean() * 8760),
    }
    return SystemResult(plants, hours, figures, step_hours)
