"""One Pyomo model of the basin, to which each water use adds its variables, constraints and benefit.

The same uses build three forms of it. `Relaxed` is the linear master programme, which can only overstate the true
optimum. `Smooth` is the nonlinear programme on fitted curves. `Tangent` is linear about a point, on the exact tables.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyomo.environ as pyo

from headpond.basin.ideal.model.steps import Steps
from headpond.basin.problem import Basin
from headpond.costs.curves import Curve
from headpond.units import Array

Point = dict[tuple[str, str], Array]
"""The values of a model's variables, by kind and owner."""


@dataclass(frozen=True)
class Choice:
    """The discrete part of a plan."""

    built: frozenset[str]
    powered: frozenset[str]
    links: frozenset[str] = frozenset()  # The transfers that are built by choice.


@dataclass(frozen=True)
class Relaxed:
    """Each dam's variables stand for a blend of its proposals, which the master programme supplies."""


@dataclass(frozen=True)
class Smooth:
    """The dams are chosen, and their curves are smooth fits."""

    choice: Choice
    start: Point


@dataclass(frozen=True)
class Tangent(Smooth):
    """Variables inside curves may move by `radius` × their scale. With `pick_rows`, a height may change its row."""

    radius: float
    pick_rows: bool = False


@dataclass
class Site:
    """A dam's variables and expressions, for the uses to build on. Lists are by step, and `storage` has one more."""

    built: Any
    size: Any
    at_size: Callable[[Curve], Any]  # Reads a curve at the size.
    storage: list[Any]
    evaporation: list[Any]
    head: list[Any] = field(default_factory=list)
    drawn: list[Any] = field(default_factory=list)
    energy: list[Any] = field(default_factory=list)
    power_mw: Any = 0.0
    inflow: list[Any] = field(default_factory=list)  # Only in the master programme.


@dataclass(frozen=True)
class Proposed:
    """Variables of the master programme whose values come from a dam's proposals.

    `kind` is "inflow", "passing" or "energy" by step; "plant" for its capital; "irrigated" for the share of the land;
    or "size" or "power", for the `curve` read at that.
    """

    kind: str
    variables: list[Any]
    curve: Curve | None = None


class Model:
    def __init__(self, basin: Basin, steps: Steps, form: Relaxed | Smooth) -> None:
        self.basin = basin
        self.steps = steps
        self.form = form
        self.each_step = range(len(steps.weight))
        self.pyomo = pyo.ConcreteModel()
        self.contradicted = False  # A constraint with no variable in it is false.
        self.sites: dict[str, Site] = {}
        self.passing: dict[str, list[Any]] = {}  # Below the dam, before withdrawals.
        self.flow: dict[str, list[Any]] = {}
        self.withdrawals: dict[str, list[list[Any]]] = defaultdict(list)
        self.diverted: dict[str, list[list[Any]]] = defaultdict(list)  # The part of a flow that is in waterways.
        self.taken: dict[tuple[str, str], list[Any]] = {}  # By each use's kind and name.
        self.exports: dict[str, list[list[Any]]] = defaultdict(list)  # By links, from a site's reservoir.
        self.imports: dict[str, list[list[Any]]] = defaultdict(list)  # By links, into a node's inflow.
        self.returned: dict[str, list[list[Any]]] = defaultdict(list)  # By links, just below where it was taken.
        self.constraints: dict[tuple[str, str], dict[int, Any]] = {}
        self.proposed: dict[str, list[Proposed]] = defaultdict(list)
        self._variables: dict[tuple[str, str], list[Any]] = {}
        self._metrics: dict[str, list[Any]] = defaultdict(list)

    def started(self, kind: str, owner: str) -> Array | None:
        """The values from which these variables start, if there are any."""
        return None if isinstance(self.form, Relaxed) else self.form.start.get((kind, owner))

    def started_at(self, kind: str, owner: str, default: float) -> float:
        """The value from which a single variable starts."""
        values = self.started(kind, owner)
        return default if values is None else float(values[0])

    def variables(
        self,
        kind: str,
        owner: str,
        count: int | None = None,
        *,
        low: Any = 0.0,
        high: Any = np.inf,
        scale: float | None = None,
        start: Array | None = None,
        binary: bool = False,
    ) -> list[Any]:
        """One variable for each step, or `count` of them. Give a `scale` to those that stand inside a curve."""
        count = len(self.each_step) if count is None else count
        lows, highs = np.broadcast_to(low, count), np.broadcast_to(high, count)
        values = self.started(kind, owner) if start is None else start
        if values is None or len(values) != count:
            values = np.zeros(count)
        values = np.clip(values, lows, highs)
        if scale is not None and isinstance(self.form, Tangent):
            reach = self.form.radius * scale
            lows = np.maximum(lows, values - reach)
            highs = np.minimum(highs, values + reach)
        component = pyo.Var(range(count), domain=pyo.Binary if binary else pyo.Reals)
        self.pyomo.add_component(f"{kind}_{len(self._variables)}", component)
        created = self._variables[kind, owner] = list(component.values())
        for variable, value, lower, upper in zip(created, values.tolist(), lows.tolist(), highs.tolist(), strict=True):
            variable.bounds = (lower, upper)
            variable.set_value(value, skip_validation=True)
        return created

    def variable(self, kind: str, owner: str, **options: Any) -> Any:
        return self.variables(kind, owner, 1, **options)[0]

    def proposal_variables(
        self, kind: str, owner: str, count: int | None = None, curve: Curve | None = None
    ) -> list[Any]:
        created = self.variables(f"{kind} {len(self.proposed[owner])}", owner, count, low=-np.inf)
        self.proposed[owner].append(Proposed(kind, created, curve))
        return created

    def proposal_variable(self, kind: str, owner: str, curve: Curve | None = None) -> Any:
        return self.proposal_variables(kind, owner, 1, curve)[0]

    def require(self, name: str, owner: str, relations: Iterable[Any]) -> None:
        """Adds named constraints. A relation that has no variable in it is a plain True or False."""
        component = pyo.ConstraintList()
        self.pyomo.add_component(f"rule_{name}_{len(self.constraints)}", component)
        added = self.constraints[name, owner] = {}
        for index, relation in enumerate(relations):
            if isinstance(relation, bool | np.bool_):
                self.contradicted |= not relation
            else:
                added[index] = component.add(relation)

    def curve(self, curve: Curve, x: Any, scale: float, high: float = np.inf) -> Any:
        """The curve at x. A tangent's slope is taken across the trust region, which evens out a table's corners."""
        if isinstance(x, float):
            return float(curve(x))
        if curve.is_linear or not isinstance(self.form, Tangent):
            return curve.smooth(x)
        at = pyo.value(x)
        reach = max(self.form.radius * scale, 1e-9)
        left = max(at - reach, 0.0)
        right = max(min(at + reach, high), 1e-9)
        below, here, above = curve(np.array([left, at, right])).tolist()
        slope = (above - below) / max(right - left, 1e-12)
        return slope * x + (here - slope * at)

    def product(self, a: Any, b: Any) -> Any:
        """a·b or, about the point (a₀, b₀), its tangent a₀·b + b₀·a − a₀·b₀."""
        if not isinstance(self.form, Tangent) or isinstance(a, float) or isinstance(b, float):
            return a * b
        return pyo.value(a) * b + pyo.value(b) * a - pyo.value(a) * pyo.value(b)

    def in_river(self, node: str) -> list[Any]:
        """The flow, without the water that passes in a waterway."""
        parts = self.diverted[node]
        if not parts:
            return self.flow[node]
        return [flow - sum(part[t] for part in parts) for t, flow in enumerate(self.flow[node])]

    def total(self, by_step: Sequence[Any], factors: Any = 1.0) -> Any:
        """The sum over the horizon."""
        weights = (self.steps.weight * factors).tolist()
        return pyo.quicksum(weight * item for weight, item in zip(weights, by_step, strict=True) if weight)

    def yearly(self, by_step: Sequence[Any], factors: Any = 1.0) -> Any:
        return self.total(by_step, np.asarray(factors) / self.steps.years)

    def count(self, metric: str, amount: Any) -> None:
        """Adds to one of the metrics that a goal may weigh or limit."""
        self._metrics[metric].append(amount)

    def gain(self, amount: Any) -> None:
        """Add to the yearly net benefit."""
        self.count("net_benefit", amount)

    def invest(self, capital: Any, charge: float) -> None:
        """`charge` is the share of the capital that is paid each year."""
        self.count("capital", capital)
        self.gain(-charge * capital)

    def metric(self, name: str) -> Any:
        return sum(self._metrics[name])

    def point(self) -> Point:
        return {key: np.array([v.value or 0.0 for v in variables]) for key, variables in self._variables.items()}


def weighted_sum(weights: Any, variables: Sequence[Any]) -> Any:
    return pyo.quicksum(w * v for w, v in zip(np.asarray(weights, dtype=float).tolist(), variables, strict=True) if w)
