"""Solving the master programme: for a blend of offers and the next prices, or for a whole choice of dams."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from headpond.basin.ideal.bound.offers import Offer, Span
from headpond.basin.ideal.search.master import Column, Master
from headpond.basin.solvers.highs import Effort, Programme, maximise
from headpond.basin.solvers.piqp import maximise_curved
from headpond.units import Array

Spans = dict[str, Span]
_USED = 1e-4  # An interior-point solver leaves a little weight on every offer.


@dataclass(frozen=True)
class Blend:
    """Each site's offers with their weights, and the values of the variables that are no site's."""

    weights: dict[str, list[tuple[float, Offer]]]
    others: Array


def _programme(master: Master, columns: list[Column]) -> Programme:
    """The offers come first. The last rows make each site's weights sum to 1."""
    sites, starts = len(master.names), np.cumsum([0, *(len(column.rows) for column in columns)])
    values, rows = np.concatenate([[], *(c.values for c in columns)]), np.concatenate([[], *(c.rows for c in columns)])
    offers = sparse.csc_array((values, rows.astype(int), starts), shape=(master.rows + sites, len(columns)))
    others = master.matrix.copy()
    others.resize(master.rows + sites, len(master.gains))
    (low, high), zeros = master.row_bounds, np.zeros(len(columns))
    return Programme(
        np.concatenate([[column.gain for column in columns], master.gains]),
        sparse.hstack([offers, others], format="csc"),
        (np.append(low, np.ones(sites)), np.append(high, np.ones(sites))),
        (np.append(zeros, master.bounds[0]), np.append(zeros + np.inf, master.bounds[1])),
    )


def _widened(programme: Programme, columns: sparse.sparray, gains: Array, low: float, high: float) -> Programme:
    bounds = np.append(programme.bounds[0], 0 * gains + low), np.append(programme.bounds[1], 0 * gains + high)
    rows = sparse.hstack([programme.rows, columns], format="csc")
    return replace(programme, gains=np.append(programme.gains, gains), rows=rows, bounds=bounds)


def _breaches(master: Master, centre: Array) -> tuple[sparse.csc_array, Array]:
    """A column that breaks each rule, and its gain at the centre's prices.

    Water that appears at a node is lost again at the next, so a breach there bears on one site's margin alone.
    """
    every, linked = np.arange(master.rows), np.flatnonzero(master.row_below >= 0)
    places = np.append(every, master.row_below[linked]), np.append(every, linked)
    shape = master.rows + len(master.names), master.rows
    matrix = sparse.csc_array((np.append(np.ones(master.rows), -np.ones(len(linked))), places), shape=shape)
    return matrix, centre - np.append(centre, 0.0)[master.row_below]


def _blend(master: Master, columns: list[Column], x: Array) -> Blend:
    weights: dict[str, list[tuple[float, Offer]]] = {name: [] for name in master.names}
    for column, weight in zip(columns, x.tolist(), strict=False):
        column.idle = 0 if weight > _USED else column.idle + 1
        weights[column.site] += [(weight, column.offer)] if weight > _USED else []
    return Blend(weights, x[len(columns) : len(columns) + len(master.gains)])


def blend_near(master: Master, spans: Spans, centre: Array, pull: Array, scale: float) -> tuple[Blend, Array, Array]:
    """A step of the proximal bundle method (Kiwiel 1990). Each price leaves the centre by `pull` × its rule's breach.

    Returns the blend, the prices, and the breaches as shares of their rows. `scale` is a typical gain.
    """
    columns = [column for name, span in spans.items() for column in master.within(name, span)]
    breaches, margins = _breaches(master, centre)
    plain = _programme(master, columns)
    whole = _widened(plain, breaches * master.sizes, margins * master.sizes, -np.inf, np.inf)
    sizes, unit = np.append(master.sizes, np.ones(len(spans))), scale / max(len(spans), 1)
    amounts = np.concatenate([np.ones(len(columns)), master.amounts, np.ones(master.rows)])
    scaled = Programme(
        whole.gains * amounts / unit,
        sparse.diags_array(1 / sizes) @ whole.rows @ sparse.diags_array(amounts),
        (whole.row_bounds[0] / sizes, whole.row_bounds[1] / sizes),
        (whole.bounds[0] / amounts, whole.bounds[1] / amounts),
        curvature=np.append(0 * plain.gains, pull * master.sizes / unit),
    )
    found = maximise_curved(scaled, 1e-8 if master.rows < 1000 else 1e-6)
    duals = master.signed((found.duals * unit / sizes)[: master.rows])
    return _blend(master, columns, found.x * amounts), duals, found.x[len(plain.gains) :]


def blend_whole(
    master: Master, groups: dict[str, list[Span]], centre: Array, penalties: Array, effort: Effort
) -> Blend | None:
    """The best blend that takes each site's offers from only one of its groups of sizes."""
    members = [master.within(name, group) for name, own in groups.items() for group in own]
    columns, (breaches, margins) = [column for own in members for column in own], _breaches(master, centre)
    either_way, gains = sparse.hstack([breaches, -breaches]), np.append(margins - penalties, -margins - penalties)
    plain = _widened(_programme(master, columns), either_way, gains, 0.0, np.inf)
    group_of, zeros = np.repeat(np.arange(len(members)), [len(own) for own in members]), np.zeros(len(members))
    sums = (np.ones(len(columns)), (group_of, np.arange(len(columns))))
    in_groups = sparse.csc_array(sums, shape=(len(members), len(plain.gains)))
    programme = Programme(
        np.append(plain.gains, zeros),
        sparse.block_array([[plain.rows, None], [in_groups, -sparse.eye_array(len(members))]]),
        (np.append(plain.row_bounds[0], zeros), np.append(plain.row_bounds[1], zeros)),
        (np.append(plain.bounds[0], zeros), np.append(plain.bounds[1], zeros + 1)),
        np.append(0 * plain.gains, zeros + 1) > 0,
    )
    found = maximise(programme, effort)
    return None if found is None else _blend(master, columns, found.x)


def pick_offers(master: Master, columns: list[Column], duals: Array, others: Array, effort: Effort) -> Blend | None:
    """One offer for each site, within the limits on building. Every other rule is only priced, so this is quick."""
    plain, count = _programme(master, columns), len(columns)
    limits = np.concatenate([master.rows_of(rule) for rule in ("capital_budget", "alternatives", "no_drowning")])
    kept = np.append(limits, master.rows + np.arange(len(master.names)))
    prices = np.append(duals, np.zeros(len(master.names)))
    prices[kept], matrix = 0.0, sparse.csr_array(plain.rows)
    used = matrix[kept][:, count:] @ others
    programme = Programme(
        (plain.gains - prices @ matrix)[:count],
        matrix[kept][:, :count],
        (plain.row_bounds[0][kept] - used, plain.row_bounds[1][kept] - used),
        (np.zeros(count), np.ones(count)),
        np.ones(count, dtype=bool),
    )
    found = maximise(programme, effort)
    return None if found is None else _blend(master, columns, np.append(found.x, others))
