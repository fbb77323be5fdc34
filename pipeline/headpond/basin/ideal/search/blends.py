"""Solving the master problem: for a blend of proposals and the next prices, or for a whole choice of dams."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from headpond.basin.ideal.bound.proposals import IndexRange, Proposal
from headpond.basin.ideal.search.master import AllowedSizes, Column, Master
from headpond.basin.solvers.highs import Effort, Programme, maximise
from headpond.basin.solvers.piqp import maximise_curved
from headpond.errors import HeadpondError
from headpond.units import Array

_USED = 1e-4  # A weight. An interior-point solver leaves a little on every column.
_MANY_ROWS = 1000  # From here on, the proximal step is solved less exactly, to save time.


@dataclass(frozen=True)
class Blend:
    """A solution of the master: each site's proposals with their weights, and the values of the shared variables."""

    weights: dict[str, list[tuple[float, Proposal]]]
    shared: Array

    def weight_within(self, name: str, sizes: IndexRange) -> float:
        return sum(weight for weight, proposal in self.weights[name] if sizes.first <= proposal.size <= sizes.last)


class ProximalStep(NamedTuple):
    blend: Blend
    duals: Array
    violations: Array  # By how much the blend breaks each row, as a share of the row's size.


def _master_programme(master: Master, columns: list[Column]) -> Programme:
    """Its variables are the columns' weights, then the shared ones. Its last rows make each site's weights sum to 1."""
    sites = len(master.sites)
    values = np.concatenate([[], *(column.values for column in columns)])
    rows = np.concatenate([[], *(column.rows for column in columns)]).astype(int)
    starts = np.cumsum([0, *(len(column.rows) for column in columns)])
    proposed = sparse.csc_array((values, rows, starts), shape=(master.row_count + sites, len(columns)))
    shared = master.matrix.copy()
    shared.resize(master.row_count + sites, len(master.gains))
    low, high = master.row_bounds
    zeros = np.zeros(len(columns))
    return Programme(
        gains=np.concatenate([[column.gain for column in columns], master.gains]),
        rows=sparse.hstack([proposed, shared], format="csc"),
        row_bounds=(np.append(low, np.ones(sites)), np.append(high, np.ones(sites))),
        bounds=(np.append(zeros, master.bounds[0]), np.append(zeros + np.inf, master.bounds[1])),
    )


def _with_variables(programme: Programme, columns: sparse.sparray, gains: Array, low: float, high: float) -> Programme:
    lows, highs = programme.bounds
    return replace(
        programme,
        gains=np.append(programme.gains, gains),
        rows=sparse.hstack([programme.rows, columns], format="csc"),
        bounds=(np.append(lows, np.full(len(gains), low)), np.append(highs, np.full(len(gains), high))),
    )


def _violation_columns(master: Master, centre: Array) -> tuple[sparse.csc_array, Array]:
    """A column that breaks each row by one unit, and its gain at the centre's prices.

    Water that appears at a node is lost again at the next, so a violation there bears on one site's margin alone.
    """
    every = np.arange(master.row_count)
    linked = np.flatnonzero(master.row_below >= 0)
    values = np.append(np.ones(len(every)), -np.ones(len(linked)))
    rows = np.append(every, master.row_below[linked])
    columns = np.append(every, linked)
    shape = master.row_count + len(master.sites), master.row_count
    price_below = np.append(centre, 0.0)[master.row_below]
    return sparse.csc_array((values, (rows, columns)), shape=shape), centre - price_below


def _read_blend(master: Master, columns: list[Column], x: Array) -> Blend:
    """Also counts how long each column has gone unused."""
    weights: dict[str, list[tuple[float, Proposal]]] = {name: [] for name in master.sites}
    for column, weight in zip(columns, x.tolist(), strict=False):
        if weight > _USED:
            column.idle_solves = 0
            weights[column.site].append((weight, column.proposal))
        else:
            column.idle_solves += 1
    return Blend(weights, shared=x[len(columns) : len(columns) + len(master.gains)])


def proximal_step(
    master: Master, allowed: AllowedSizes, centre: Array, step_sizes: Array, typical_gain: float
) -> ProximalStep:
    """The master, in which each row may be broken by any amount v, for a gain of centre·v − ½·step_size·v² ÷ row_size.

    Each dual then leaves the `centre` by its step size × its row's violation, as a share of the row's size. This is one
    step of the proximal bundle method (Kiwiel 1990). Every site must have a column among its allowed sizes.
    """
    columns = [column for name, sizes in allowed.items() for column in master.columns(name, sizes)]
    plain = _master_programme(master, columns)
    violations, gains = _violation_columns(master, centre)
    elastic = _with_variables(plain, violations * master.row_sizes, gains * master.row_sizes, -np.inf, np.inf)

    # The solver is given rows, variables and gains that are all near 1.
    row_sizes = np.append(master.row_sizes, np.ones(len(allowed)))
    amounts = np.concatenate([np.ones(len(columns)), master.typical_amounts, np.ones(master.row_count)])
    site_gain = typical_gain / max(len(allowed), 1)
    scaled = Programme(
        gains=elastic.gains * amounts / site_gain,
        rows=sparse.diags_array(1 / row_sizes) @ elastic.rows @ sparse.diags_array(amounts),
        row_bounds=(elastic.row_bounds[0] / row_sizes, elastic.row_bounds[1] / row_sizes),
        bounds=(elastic.bounds[0] / amounts, elastic.bounds[1] / amounts),
        curvature=np.append(np.zeros(len(plain.gains)), step_sizes * master.row_sizes / site_gain),
    )
    # A point short of the optimum will do: any prices give a bound, and the caller keeps them only if it is lower.
    found = maximise_curved(scaled, accuracy=1e-8 if master.row_count < _MANY_ROWS else 1e-6)
    if found is None:
        raise HeadpondError("The master problem has no solution, though it must. Please report this, with the project.")
    duals = (found.duals * site_gain / row_sizes)[: master.row_count]
    return ProximalStep(
        blend=_read_blend(master, columns, found.x * amounts),
        duals=master.with_valid_signs(duals),
        violations=found.x[len(plain.gains) :],
    )


def blend_within_groups(
    master: Master, groups: dict[str, list[IndexRange]], centre: Array, penalties: Array, effort: Effort
) -> Blend | None:
    """The best blend that takes each site's proposals from only one of its groups of sizes.

    A binary variable for each group equals the sum of its weights. A row may be broken either way, at the centre's
    price and a penalty for each unit.
    """
    members = [master.columns(name, group) for name, own in groups.items() for group in own]
    columns = [column for own in members for column in own]
    violations, gains = _violation_columns(master, centre)
    either_way = sparse.hstack([violations, -violations])
    either_gain = np.append(gains - penalties, -gains - penalties)
    elastic = _with_variables(_master_programme(master, columns), either_way, either_gain, 0.0, np.inf)

    group_of = np.repeat(np.arange(len(members)), [len(own) for own in members])
    places = group_of, np.arange(len(columns))
    sums = sparse.csc_array((np.ones(len(columns)), places), shape=(len(members), len(elastic.gains)))
    zeros = np.zeros(len(members))
    ones = np.ones(len(members))
    programme = Programme(
        gains=np.append(elastic.gains, zeros),
        rows=sparse.block_array([[elastic.rows, None], [sums, -sparse.eye_array(len(members))]]),
        row_bounds=(np.append(elastic.row_bounds[0], zeros), np.append(elastic.row_bounds[1], zeros)),
        bounds=(np.append(elastic.bounds[0], zeros), np.append(elastic.bounds[1], ones)),
        integer=np.append(np.zeros(len(elastic.gains)), ones) > 0,
    )
    found = maximise(programme, effort)
    return None if found is None else _read_blend(master, columns, found.x)


def pick_proposals(master: Master, columns: list[Column], duals: Array, shared: Array, effort: Effort) -> Blend | None:
    """One proposal for each site, within the limits on building, as in a knapsack.

    Every other row is only priced, and the shared variables are held at these values, so this is quick.
    """
    plain = _master_programme(master, columns)
    matrix = sparse.csr_array(plain.rows)
    count = len(columns)
    limit_rows = np.concatenate([master.rows_of(rule) for rule in ("capital_budget", "alternatives", "no_drowning")])
    kept_rows = np.append(limit_rows, master.row_count + np.arange(len(master.sites)))
    prices = np.append(duals, np.zeros(len(master.sites)))
    prices[kept_rows] = 0.0
    used = matrix[kept_rows][:, count:] @ shared
    low, high = plain.row_bounds
    programme = Programme(
        gains=(plain.gains - prices @ matrix)[:count],
        rows=matrix[kept_rows][:, :count],
        row_bounds=(low[kept_rows] - used, high[kept_rows] - used),
        bounds=(np.zeros(count), np.ones(count)),
        integer=np.ones(count, dtype=bool),
    )
    found = maximise(programme, effort)
    return None if found is None else _read_blend(master, columns, np.append(found.x, shared))
