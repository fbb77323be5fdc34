"""The master programme: the basin's rules as rows, and the sites' offers as columns. A price belongs to each row."""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from headpond.basin.ideal.bound.offers import Bid, Offer, Prices, Span
from headpond.basin.ideal.model.base import Model, Offered, Point, Relaxed
from headpond.basin.ideal.model.build import build_model
from headpond.basin.ideal.model.steps import merge_alike
from headpond.basin.problem import Basin, Dam, Goal, Works
from headpond.basin.solvers.highs import compile_model
from headpond.costs.curves import Curve
from headpond.units import Array

_IDLE_SOLVES = 6  # An offer that is unused for longer is dropped. This only bounds the work.
_FIRST_OFFERS = 4  # They are made for the natural flows, and so show the size of each row.


@dataclass
class Column:
    """An offer, what it gains, and what it adds to some rows. The last of those sums its site's weights."""

    site: str
    offer: Offer
    amounts: Array
    gain: float
    rows: Array
    values: Array
    idle: int = 0


@dataclass(frozen=True)
class _Block:
    """One site's part of the programme: what each thing that it offers gains, and adds to each row."""

    dam: Dam
    offered: list[Offered]
    gains: Array
    rows: Array
    matrix: Array
    _known: dict[tuple[int, float], float] = field(default_factory=dict)
    _plants: dict[Works, float] = field(default_factory=dict)

    def plant_capital(self, works: Works) -> float:
        if works not in self._plants:
            self._plants[works] = self.dam.plant_capital(works)
        return self._plants[works]

    def at(self, curve: Curve, amount: float) -> float:
        if (key := (id(curve), amount)) not in self._known:
            self._known[key] = float(curve(amount))
        return self._known[key]


class Contradiction(Exception):
    """A rule fails whatever is built."""


class Master:
    def __init__(self, basin: Basin, goal: Goal) -> None:
        merged, self.steps = merge_alike(basin)
        self.model: Model = build_model(merged, self.steps, Relaxed(), goal)
        if self.model.contradicted or (compiled := compile_model(self.model.pyomo)) is None:
            raise Contradiction
        whole, variables, constraints = compiled
        self.names, self.offset, self.row_bounds = list(basin.dams), whole.offset, whole.row_bounds
        matrix = sparse.hstack([sparse.csc_array(whole.rows), sparse.csc_array((len(constraints), 1))], format="csc")
        gains, index = np.r_[whole.gains, 0.0], {id(variable): column for column, variable in enumerate(variables)}
        self.blocks, is_offered = {}, np.zeros(len(gains), dtype=bool)
        for name in self.names:
            columns = [index.get(id(v), -1) for part in self.model.offered[name] for v in part.variables]
            rows, is_offered[columns] = np.unique(matrix[:, columns].indices), True
            self.blocks[name] = _Block(
                basin.dams[name], self.model.offered[name], gains[columns], rows, matrix[:, columns][rows].toarray()
            )
        own = np.flatnonzero(~is_offered[:-1])
        self.variables, self.gains, self.matrix = [variables[c] for c in own], gains[own], matrix[:, own]
        self.bounds = whole.bounds[0][own], whole.bounds[1][own]
        self.most_mcm = sum(mcm.sum() for mcm in [*basin.local_mcm.values(), *basin.saved_mcm.values()])
        self.most_mcm = max(self.most_mcm + sum(dam.max_mcm for dam in basin.dams.values()), 1e-6)
        # No variable without a limit of its own can pass this: all the water in the shortest step, as mcm or m³/s.
        self._no_more = self.most_mcm * max(float(basin.timeline.m3s(np.ones(len(basin.timeline))).max()), 1.0)
        self.rows, self._number = len(constraints), {name: index for index, name in enumerate(self.names)}
        self.by_site: dict[str, dict[bytes, Column]] = {name: {} for name in self.names}
        self._row_of = {id(constraint): row for row, constraint in enumerate(constraints)}
        self.balance_rows = {node: self.rows_of("water_balance", node) for node in basin.downstream}
        self.is_water, self.row_below = np.zeros(self.rows, dtype=bool), np.full(self.rows, -1)
        low, high = self.row_bounds
        # A typical amount of each variable, and of each row's terms.
        in_a_step = self.most_mcm / len(basin.timeline)
        self.amounts = np.clip(self.bounds[1], 1e-6 * in_a_step, np.where(self.bounds[1] < np.inf, np.inf, in_a_step))
        limits = np.abs(np.where(np.isfinite(low), low, high))
        self.sizes = np.maximum(np.where(limits > 0, limits, abs(self.matrix) @ self.amounts), 1e-6)
        self.sizes = np.maximum(self.sizes, 1e-3 * abs(self.matrix) @ self.amounts)
        for node, natural_mcm in basin.natural_mcm.items():
            rows, lower = self.balance_rows[node], basin.downstream[node]
            self.is_water[rows], self.sizes[rows] = True, max(float(natural_mcm.mean()), 1e-9)
            if lower and node not in basin.wetlands:
                self.row_below[rows] = self.balance_rows[lower]

    def rows_of(self, rule: str, owner: str = "") -> Array:
        constraints = self.model.constraints.get((rule, owner), {}).values()
        return np.array([self._row_of[id(c)] for c in constraints if id(c) in self._row_of], dtype=int)

    def _amounts(self, block: _Block, offer: Offer) -> Array:
        amounts, built = [], offer.size >= 0
        by_step = {"inflow": offer.inflow_mcm, "passing": offer.passing_mcm, "energy": offer.energy_gwh}
        for part in block.offered:
            if part.kind in by_step:
                amounts.append(np.bincount(self.steps.stands_for, by_step[part.kind]) / self.steps.weight)
            elif part.kind == "plant":
                amounts.append(np.array([block.plant_capital(Works(offer.storage_mcm, offer.power_mw))]))
            elif part.curve is None:
                amounts.append(np.array([offer.irrigated_share]))
            else:
                amount = offer.storage_mcm if part.kind == "size" else offer.power_mw
                counts = built and (amount or part.kind == "size")
                amounts.append(np.array([block.at(part.curve, amount) if counts else 0.0]))
        return np.concatenate(amounts)

    def column(self, name: str, offer: Offer) -> Column:
        block = self.blocks[name]
        amounts = self._amounts(block, offer)
        values = block.matrix @ amounts
        used = np.abs(values) > 1e-9
        rows = np.append(block.rows[used], self.rows + self._number[name])
        return Column(name, offer, amounts, float(block.gains @ amounts), rows, np.append(values[used], 1.0))

    def add(self, offers: list[tuple[str, Offer]]) -> None:
        for name, offer in offers:
            column, own = self.column(name, offer), self.by_site[name]
            own.setdefault(np.append(column.amounts, offer.size).tobytes(), column)
            if len(own) <= _FIRST_OFFERS:
                rows = column.rows[:-1]
                self.sizes[rows] = np.maximum(self.sizes[rows], np.abs(column.values[:-1]))

    def within(self, name: str, span: Span) -> list[Column]:
        return [column for column in self.by_site[name].values() if span[0] <= column.offer.size <= span[1]]

    def drop_idle(self, kept: set[int]) -> None:
        """`kept` has the ids of offers that stay in any case."""
        for name, own in self.by_site.items():
            self.by_site[name] = {k: c for k, c in own.items() if c.idle <= _IDLE_SOLVES or id(c.offer) in kept}

    def _paid(self, name: str, duals: Array, weight: float) -> Array:
        block = self.blocks[name]
        return np.asarray(weight * block.gains - duals[block.rows] @ block.matrix)

    def prices(self, name: str, duals: Array, weight: float = 1.0) -> Prices:
        """`weight` is that of the goal. With 0, the prices only ask whether the rules can be kept."""
        steps, paid, start = self.steps, self._paid(name, duals, weight), 0
        curves: dict[str, list[tuple[float, Curve]]] = {"size": [], "power": []}
        plain = {"energy": np.zeros(len(steps.stands_for)), "irrigated": np.zeros(1), "plant": np.zeros(1)}
        for part in self.blocks[name].offered:
            own, start = paid[start : start + len(part.variables)], start + len(part.variables)
            if part.curve is None:
                plain[part.kind] = (
                    own if part.kind in ("irrigated", "plant") else (own / steps.weight)[steps.stands_for]
                )
            elif own[0]:
                curves[part.kind].append((float(own[0]), part.curve))
        by_step = plain["inflow"], plain["passing"], plain["energy"]
        return Prices(curves["size"], curves["power"], float(plain["plant"][0]), float(plain["irrigated"][0]), *by_step)

    def gains_at(self, name: str, duals: Array, span: Span, weight: float = 1.0) -> Array:
        """Of the site's offers so far."""
        amounts = [column.amounts for column in self.within(name, span)]
        return np.array(amounts) @ self._paid(name, duals, weight) if amounts else np.empty(0)

    def in_hand(self, name: str, duals: Array, span: Span) -> list[Bid]:
        """The site's offers so far, with the best at these prices first."""
        columns, gains = self.within(name, span), self.gains_at(name, duals, span, 1.0)
        return [(float(gains[index]), columns[index].offer) for index in np.argsort(-gains, kind="stable")]

    def rest(self, duals: Array, weight: float = 1.0) -> float:
        """The most that all but the sites can gain at these prices. With the sites' most, it bounds every plan."""
        (low, high), paid = self.row_bounds, weight * self.gains - self.matrix.T @ duals
        limits = np.where(duals > 0, high, low)
        amounts = np.clip(np.where(paid > 0, self.bounds[1], self.bounds[0]), -self._no_more, self._no_more)
        return float(weight * self.offset + duals[duals != 0] @ limits[duals != 0] + paid @ amounts)

    def signed(self, duals: Array) -> Array:
        """Without the solver's rounding past zero, on rules that have one side."""
        low, high = self.row_bounds
        return np.clip(duals, np.where(np.isfinite(low), -np.inf, 0), np.where(np.isfinite(high), np.inf, 0))

    def point(self, others: Array) -> Point:
        """These values of the variables that are no site's, on the real steps."""
        for variable, value in zip(self.variables, others.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
        by_step = ("passing", "flow", "withdrawal", "deficit", "wetland_outflow")
        values = self.model.point()
        point = {key: array for key, array in values.items() if key[0] in ("farmed_share", "harvest")}
        return point | {key: array[self.steps.stands_for] for key, array in values.items() if key[0] in by_step}
