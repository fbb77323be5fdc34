"""The master problem: the basin's linking rules as rows, and the sites' proposals as columns.

The model's `Relaxed` form has a variable for each thing that a dam supplies, such as its release in a step or its cost.
Those variables' coefficients, a site's *block*, turn a proposal into a column, and the rows' duals into its prices:

    column = block.matrix @ amounts        prices = block.gains − duals @ block.matrix

The model's other variables are *shared*. They are z in ideal/__init__.py.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse

from headpond.basin.ideal.bound.proposals import IndexRange, Priced, Prices, Proposal
from headpond.basin.ideal.model.base import Model, Point, Proposed, Relaxed
from headpond.basin.ideal.model.build import build_model
from headpond.basin.ideal.model.steps import merge_alike
from headpond.basin.problem import Basin, Dam, Goal, Works
from headpond.basin.solvers.highs import Programme, compile_model
from headpond.costs.curves import Curve
from headpond.units import Array

_IDLE_SOLVES = 6  # A column that is unused for longer is dropped. This only bounds the work.
_FIRST_COLUMNS = 4  # Of a site. They are made for the natural flows, and so show the size of each row.

AllowedSizes = dict[str, IndexRange]
"""The sizes that each site may take, in one branch of the search."""


@dataclass
class Column:
    """A proposal, what it gains, and what it adds to some rows. The last of those sums its site's weights."""

    site: str
    proposal: Proposal
    amounts: Array  # Of each of the block's variables.
    gain: float
    rows: Array
    values: Array
    idle_solves: int = 0


@dataclass(frozen=True)
class _Block:
    """One site's part of the model: what each of its variables gains, and adds to each of the rows that it touches."""

    dam: Dam
    proposed: list[Proposed]
    gains: Array
    rows: Array
    matrix: Array
    _curve_values: dict[tuple[int, float], float] = field(default_factory=dict)
    _plant_capital: dict[Works, float] = field(default_factory=dict)

    def plant_capital(self, works: Works) -> float:
        if works not in self._plant_capital:
            self._plant_capital[works] = self.dam.plant_capital(works)
        return self._plant_capital[works]

    def curve_at(self, curve: Curve, amount: float) -> float:
        key = id(curve), amount
        if key not in self._curve_values:
            self._curve_values[key] = float(curve(amount))
        return self._curve_values[key]


class Contradiction(Exception):
    """A rule fails whatever is built."""


class Master:
    """`gains`, `matrix` and `bounds` are those of the shared variables.

    A `goal_weight` multiplies the objective. With 0, the prices only ask whether the rules can be kept.
    """

    def __init__(self, basin: Basin, goal: Goal) -> None:
        merged, self.steps = merge_alike(basin)
        self.model: Model = build_model(merged, self.steps, Relaxed(), goal)
        compiled = None if self.model.contradicted else compile_model(self.model.pyomo)
        if compiled is None:
            raise Contradiction
        programme, variables, constraints = compiled
        self.sites = list(basin.dams)
        self.offset = programme.offset
        self.row_bounds = programme.row_bounds
        self.row_count = len(constraints)
        self._row_of = {id(constraint): row for row, constraint in enumerate(constraints)}
        self._weight_row = {name: self.row_count + number for number, name in enumerate(self.sites)}
        self._columns: dict[str, dict[bytes, Column]] = {name: {} for name in self.sites}
        self._part_variables(basin, programme, variables)
        self._find_water_rows(basin)
        self._measure(basin)

    def _part_variables(self, basin: Basin, programme: Programme, variables: list[Any]) -> None:
        """Into a block for each site, and the shared ones."""
        # A variable that no row uses was not compiled. An empty last column stands for all such.
        empty = sparse.csc_array((self.row_count, 1))
        matrix = sparse.hstack([sparse.csc_array(programme.rows), empty], format="csc")
        gains = np.r_[programme.gains, 0.0]
        index_of = {id(variable): index for index, variable in enumerate(variables)}
        is_shared = np.ones(len(gains), dtype=bool)
        self.blocks: dict[str, _Block] = {}
        for name in self.sites:
            proposed = self.model.proposed[name]
            own = [index_of.get(id(variable), -1) for part in proposed for variable in part.variables]
            is_shared[own] = False
            rows = np.unique(matrix[:, own].indices)
            self.blocks[name] = _Block(basin.dams[name], proposed, gains[own], rows, matrix[:, own][rows].toarray())
        shared = np.flatnonzero(is_shared[:-1])
        self.variables = [variables[index] for index in shared]
        self.gains = gains[shared]
        self.matrix = matrix[:, shared]
        self.bounds = programme.bounds[0][shared], programme.bounds[1][shared]

    def _find_water_rows(self, basin: Basin) -> None:
        """The water balances, and for each the next node's in the same step, or −1 at a mouth or a wetland."""
        self.balance_rows = {node: self.rows_of("water_balance", node) for node in basin.downstream}
        self.is_water = np.zeros(self.row_count, dtype=bool)
        self.row_below = np.full(self.row_count, -1)
        for node, lower in basin.downstream.items():
            self.is_water[self.balance_rows[node]] = True
            if lower and node not in basin.wetlands:
                self.row_below[self.balance_rows[node]] = self.balance_rows[lower]

    def _measure(self, basin: Basin) -> None:
        """A typical amount of each shared variable, and of each row's terms, by which the problem is scaled."""
        inflow_mcm = sum(mcm.sum() for mcm in [*basin.local_mcm.values(), *basin.saved_mcm.values()])
        self.all_water_mcm = max(inflow_mcm + sum(dam.max_mcm for dam in basin.dams.values()), 1e-6)
        # No variable without a limit of its own can pass this: all the water in the shortest step, as mcm or m³/s.
        m3s_per_mcm = float(basin.timeline.m3s(np.ones(len(basin.timeline))).max())
        self._largest_amount = self.all_water_mcm * max(m3s_per_mcm, 1.0)

        step_mcm = self.all_water_mcm / len(basin.timeline)
        highs = self.bounds[1]
        self.typical_amounts = np.where(highs < np.inf, np.maximum(highs, 1e-6 * step_mcm), step_mcm)
        low, high = self.row_bounds
        limits = np.abs(np.where(np.isfinite(low), low, high))
        magnitudes = abs(self.matrix)
        self.row_sizes = np.maximum(np.where(limits > 0, limits, magnitudes @ self.typical_amounts), 1e-6)
        self.row_sizes = np.maximum(self.row_sizes, 1e-3 * magnitudes @ self.typical_amounts)
        for node, natural_mcm in basin.reachable_mcm.items():
            self.row_sizes[self.balance_rows[node]] = max(float(natural_mcm.mean()), 1e-9)

    def rows_of(self, rule: str, owner: str = "") -> Array:
        constraints = self.model.constraints.get((rule, owner), {}).values()
        return np.array([self._row_of[id(c)] for c in constraints if id(c) in self._row_of], dtype=int)

    def _amounts(self, block: _Block, proposal: Proposal) -> Array:
        """The values that a proposal gives to the block's variables."""
        by_step = {"inflow": proposal.inflow_mcm, "passing": proposal.passing_mcm, "energy": proposal.energy_gwh}
        amounts: list[Any] = []
        for part in block.proposed:
            if part.kind in by_step:  # The mean over the real steps that each of the master's stands for.
                amounts.append(np.bincount(self.steps.stands_for, by_step[part.kind]) / self.steps.weight)
            elif part.kind == "plant":
                amounts.append([block.plant_capital(Works(proposal.storage_mcm, proposal.power_mw))])
            elif part.curve is None:
                amounts.append([proposal.irrigated_share])
            elif proposal.design and part.kind == "size":
                amounts.append([block.curve_at(part.curve, proposal.storage_mcm)])
            elif proposal.design and proposal.power_mw:
                amounts.append([block.curve_at(part.curve, proposal.power_mw)])
            else:
                amounts.append([0.0])
        return np.concatenate(amounts)

    def column(self, name: str, proposal: Proposal) -> Column:
        block = self.blocks[name]
        amounts = self._amounts(block, proposal)
        values = block.matrix @ amounts
        used = np.abs(values) > 1e-9
        return Column(
            site=name,
            proposal=proposal,
            amounts=amounts,
            gain=float(block.gains @ amounts),
            rows=np.append(block.rows[used], self._weight_row[name]),
            values=np.append(values[used], 1.0),
        )

    def add(self, name: str, proposals: list[Proposal]) -> None:
        """One that is already there is not added again."""
        columns = self._columns[name]
        for proposal in proposals:
            column = self.column(name, proposal)
            columns.setdefault(np.append(column.amounts, proposal.size).tobytes(), column)
            if len(columns) <= _FIRST_COLUMNS:
                rows = column.rows[:-1]
                self.row_sizes[rows] = np.maximum(self.row_sizes[rows], np.abs(column.values[:-1]))

    def columns(self, name: str, sizes: IndexRange) -> list[Column]:
        first, last = sizes
        return [column for column in self._columns[name].values() if first <= column.proposal.size <= last]

    def drop_idle(self, kept_ids: set[int]) -> None:
        """The proposals with these ids stay in any case."""
        for columns in self._columns.values():
            for key, column in list(columns.items()):
                if column.idle_solves > _IDLE_SOLVES and id(column.proposal) not in kept_ids:
                    del columns[key]

    def _block_prices(self, name: str, duals: Array, goal_weight: float) -> Array:
        block = self.blocks[name]
        return np.asarray(goal_weight * block.gains - duals[block.rows] @ block.matrix)

    def prices(self, name: str, duals: Array, goal_weight: float = 1.0) -> Prices:
        """What the site is paid for each thing, at these duals of the rows."""
        paid = self._block_prices(name, duals, goal_weight)
        on_curves: dict[str, list[tuple[float, Curve]]] = {"size": [], "power": []}
        single = {"plant": 0.0, "irrigated": 0.0}
        by_step = {"energy": np.zeros(len(self.steps.stands_for))}
        start = 0
        for part in self.blocks[name].proposed:
            own = paid[start : start + len(part.variables)]
            start += len(part.variables)
            if part.kind in single:
                single[part.kind] = float(own[0])
            elif part.curve is None:
                by_step[part.kind] = (own / self.steps.weight)[self.steps.stands_for]
            elif own[0]:
                on_curves[part.kind].append((float(own[0]), part.curve))
        return Prices(
            size=on_curves["size"],
            power=on_curves["power"],
            plant_capital=single["plant"],
            irrigated_share=single["irrigated"],
            inflow=by_step["inflow"],
            passing=by_step["passing"],
            energy=by_step["energy"],
        )

    def _gains(self, name: str, columns: list[Column], duals: Array, goal_weight: float) -> Array:
        if not columns:
            return np.empty(0)
        return np.array([column.amounts for column in columns]) @ self._block_prices(name, duals, goal_weight)

    def best_gain(self, name: str, duals: Array, sizes: IndexRange, goal_weight: float = 1.0) -> float:
        """Among the site's proposals so far, or −∞ if it has none of these sizes."""
        return self._gains(name, self.columns(name, sizes), duals, goal_weight).max(initial=-np.inf)

    def ranked(self, name: str, duals: Array, sizes: IndexRange) -> list[Priced]:
        """The site's proposals so far, with the best at these prices first."""
        columns = self.columns(name, sizes)
        gains = self._gains(name, columns, duals, 1.0)
        return [Priced(float(gains[index]), columns[index].proposal) for index in np.argsort(-gains, kind="stable")]

    def shared_gain(self, duals: Array, goal_weight: float = 1.0) -> float:
        """The part of L(λ) that is no site's: λ·b + max over z of (g − λ·B)·z. Each z goes to one of its bounds."""
        low, high = self.row_bounds
        limits = np.where(duals > 0, high, low)
        is_priced = duals != 0
        reduced_gains = goal_weight * self.gains - self.matrix.T @ duals
        amounts = np.where(reduced_gains > 0, self.bounds[1], self.bounds[0])
        amounts = np.nan_to_num(amounts, neginf=-self._largest_amount, posinf=self._largest_amount)
        return float(goal_weight * self.offset + duals[is_priced] @ limits[is_priced] + reduced_gains @ amounts)

    def estimate(self, duals: Array, allowed: AllowedSizes, goal_weight: float = 1.0) -> float:
        """What L(λ) would be if the proposals so far were all that there are. It is never above the true L(λ)."""
        best = [self.best_gain(name, duals, sizes, goal_weight) for name, sizes in allowed.items()]
        return self.shared_gain(duals, goal_weight) + float(sum(best))

    def with_valid_signs(self, duals: Array) -> Array:
        """L(λ) is a bound only if λ ≥ 0 on a "≤" and λ ≤ 0 on a "≥". A solver's rounding may leave it past zero."""
        low, high = self.row_bounds
        return np.clip(duals, np.where(np.isfinite(low), -np.inf, 0), np.where(np.isfinite(high), np.inf, 0))

    def point(self, shared: Array) -> Point:
        """These values of the shared variables, by kind and owner, and on the real steps."""
        for variable, value in zip(self.variables, shared.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
        by_year: Point = {}
        by_step: Point = {}
        for (kind, owner), values in self.model.point().items():
            if kind in ("farmed_share", "harvest", "link_capacity"):
                by_year[kind, owner] = values
            elif kind in ("passing", "flow", "withdrawal", "deficit", "wetland_outflow", "link_flow"):
                by_step[kind, owner] = values[self.steps.stands_for]
        return by_year | by_step
