"""Efficiency rents of a storage plant under a time-of-use price (Horsley and Wrobel 1999). Money is not in millions."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from headpond.basin.solvers.highs import Programme, Solution, maximise
from headpond.config.base import SeriesFile
from headpond.config.studies import HydroPlant, Rents
from headpond.errors import HeadpondError, InputError
from headpond.inputs.inventory import Quantity
from headpond.inputs.series.reader import read_series
from headpond.units import Array

MAX_STEPS = 110_000  # A leap year in steps of five minutes.


@dataclass(frozen=True)
class PlantRents:
    """Over one cycle. A range runs from the gain of one unit more to the loss of one unit less; None is unbounded."""

    profit: float
    storage_rent: float
    turbine_rent: float
    river_value: float
    storage_rent_range: tuple[float, float | None]
    turbine_rent_range: tuple[float, float | None]
    step_hours: float
    price: Array
    water_price: Array
    output_mw: Array
    stock_mwh: Array
    spill_mw: Array

    def figures(self) -> dict[str, object]:
        numbers = {name: value for name, value in vars(self).items() if not isinstance(value, np.ndarray)}
        return numbers | {"cycle_hours": len(self.price) * self.step_hours}


def cyclic_change(steps: int) -> sparse.csr_array:
    """The matrix that gives x[t + 1] − x[t] round a cycle."""
    return sparse.csr_array(
        sparse.eye_array(steps, k=1) + sparse.eye_array(steps, k=1 - steps) - sparse.eye_array(steps)
    )


def solved(programme: Programme) -> Solution:
    solution = maximise(programme)
    if solution is None or not solution.optimal:
        raise HeadpondError("HiGHS found no solution to a programme that has one. Please report this, with the inputs.")
    return solution


def operate_plant(price: Array, inflow_mw: Array, storage_mwh: float, turbine_mw: float, step_hours: float) -> Solution:
    """The most profitable cycle. Its variables are the outputs, the stocks at each step's start, and the spills."""
    steps, flow = len(price), step_hours * sparse.eye_array(len(price))
    highs = np.repeat([turbine_mw, storage_mwh, np.inf], steps)
    rows = sparse.hstack([flow, cyclic_change(steps), flow])
    return solved(
        Programme(
            np.r_[price * step_hours, np.zeros(2 * steps)],
            rows,
            (inflow_mw * step_hours,) * 2,
            (np.zeros(3 * steps), highs),
            interior=True,
        )
    )


def _optimal_water_prices(price: Array, best: Solution, storage_mwh: float, turbine_mw: float) -> Programme:
    """Its solutions are the ψ that are complementary to the best operation, and so all the optimal ones.

    The variables are ψ, its rises and falls, (p − ψ)⁺ and (ψ − p)⁺.
    """
    steps, one, tiny = len(price), sparse.eye_array(len(price)), 1e-9 * (1 + storage_mwh + turbine_mw)
    output, stock, spill = best.x.reshape(3, steps)
    next_stock = np.roll(stock, -1)
    free = [
        spill <= tiny,
        next_stock >= storage_mwh - tiny,
        next_stock <= tiny,
        output >= turbine_mw - tiny,
        output <= tiny,
    ]
    return Programme(
        np.zeros(5 * steps),
        sparse.block_array([[cyclic_change(steps), -one, one, None, None], [one, None, None, one, -one]]),
        (np.r_[0 * price, price],) * 2,
        (np.zeros(5 * steps), np.where(np.concatenate(free), np.inf, 0)),
    )


def plant_rents(
    price: Array, inflow_mw: Array | float, storage_mwh: float, turbine_mw: float, step_hours: float = 1.0
) -> PlantRents:
    """Profit = storage × Var⁺(ψ) + turbine × ∫(p − ψ)⁺ + ∫ψe, for the water price ψ in the middle of its range."""
    price = np.asarray(price, dtype=float)
    steps, inflow = len(price), np.broadcast_to(np.asarray(inflow_mw, dtype=float), price.shape)
    best = operate_plant(price, inflow, storage_mwh, turbine_mw, step_hours)
    output, stock, spill = best.x.reshape(3, steps)
    optimal = _optimal_water_prices(price, best, storage_mwh, turbine_mw)

    def extremes(block: int, capacity: float) -> list[Array]:
        gains = np.repeat(np.arange(5) == block, steps)
        return [solved(replace(optimal, gains=sign * gains)).x[:steps] for sign in ((-1, 1) if capacity else (-1,))]

    def storage_rent(psi: Array) -> float:
        return float(np.maximum(np.roll(psi, -1) - psi, 0).sum())

    def turbine_rent(psi: Array) -> float:
        return float(np.maximum(price - psi, 0).sum() * step_hours)

    by_storage, by_turbine = extremes(1, storage_mwh), extremes(3, turbine_mw)
    psi = np.mean(by_storage + by_turbine, axis=0) if storage_mwh else by_storage[0]
    return PlantRents(
        best.value,
        storage_rent(psi),
        turbine_rent(psi),
        float(psi @ inflow * step_hours),
        (storage_rent(by_storage[0]), storage_rent(by_storage[1]) if storage_mwh else None),
        (turbine_rent(by_turbine[0]), turbine_rent(by_turbine[1]) if turbine_mw else None),
        step_hours,
        price,
        psi,
        output,
        stock,
        spill,
    )


def read_cycle(spec: SeriesFile, quantity: Quantity) -> tuple[Array, float]:
    """A price or load with no gap, and its step in hours."""
    values, step_hours = read_series(spec, quantity).unbroken()
    if len(values) > MAX_STEPS:
        raise InputError(spec.file, f"it has {len(values):,} steps; the limit is {MAX_STEPS:,}", "Use one year.")
    return values, step_hours


def inflow_over(plant: HydroPlant, steps: int, step_hours: float) -> Array:
    """The plant's inflow in each step of a cycle that starts when its series does."""
    if not isinstance(spec := plant.inflow_mw, SeriesFile):
        return np.full(steps, spec)
    series = read_series(spec, "power")
    if series.step_hours is None and not series.gaps:
        values, hours = series.values.to_numpy(), series.values.index.days_in_month.to_numpy() * 24.0
    else:
        values, own_step = series.unbroken()
        hours = np.full(len(values), own_step)
    if abs(hours.sum() - steps * step_hours) > max(1, 24 * (hours.max() > 24)):
        cause = f"it covers {hours.sum():,.0f} hours, but the cycle has {steps * step_hours:,.0f}"
        raise InputError(spec.file, cause, "Give it the same period as the prices or the load.")
    energy = np.interp(
        np.linspace(0, hours.sum(), steps + 1), np.r_[0, np.cumsum(hours)], np.r_[0, np.cumsum(values * hours)]
    )
    return np.asarray(np.diff(energy) * steps / hours.sum())


def given_plant_rents(config: Rents) -> PlantRents:
    assert config.plant is not None
    price, step_hours = read_cycle(config.prices, "price")
    plant = config.plant
    return plant_rents(
        price, inflow_over(plant, len(price), step_hours), plant.storage_mwh, plant.turbine_mw, step_hours
    )
