"""Functions of one size, such as head or cost against storage, and least-squares fits of them."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, cast

import numpy as np

from headpond.units import Array

Expression = Any
"""A number, an array or a Pyomo expression. Pyomo has no types to offer."""
_NEAR_ZERO = 1e-6  # Keeps the slope of a root finite for the nonlinear solver.


class Curve:
    """Calling it gives the true value. `smooth` is plain arithmetic, so it also takes a solver's variable."""

    def __call__(self, x: Array | float) -> Array:
        return self.smooth(np.asarray(x, dtype=float))

    def smooth(self, x: Expression) -> Expression:
        raise NotImplementedError

    @property
    def knots(self) -> Array:
        """Where the true curve has corners."""
        return np.empty(0)

    @property
    def is_linear(self) -> bool:
        return False

    def samples(self, low: float, high: float, count: int = 65) -> Array:
        return np.unique(np.r_[np.linspace(low, high, count), self.knots[(self.knots > low) & (self.knots < high)]])

    def inverse(self, y: Array | float, high: float) -> Array:
        """The least size up to `high` at which a rising curve reaches y."""
        below, above = np.zeros(np.shape(y)), np.full(np.shape(y), float(high))
        for _ in range(50):
            middle = (below + above) / 2
            short = self(middle) < y
            below, above = np.where(short, middle, below), np.where(short, above, middle)
        return above * (self(0.0) < y)


@dataclass(frozen=True)
class Polynomial(Curve):
    coefficients: tuple[float, ...]  # Highest power first.

    def smooth(self, x: Expression) -> Expression:
        value = self.coefficients[0] + (0 * x if isinstance(x, np.ndarray) else 0)
        for coefficient in self.coefficients[1:]:
            value = value * x + coefficient
        return value

    @property
    def is_linear(self) -> bool:
        return len(self.coefficients) <= 2

    def __str__(self) -> str:
        powers = reversed(range(len(self.coefficients)))
        terms = [f"{c:.4g}" + ("", "·V", f"·V^{p}")[min(p, 2)] for c, p in zip(self.coefficients, powers, strict=True)]
        return " + ".join(terms).replace("+ -", "− ")


@dataclass(frozen=True)
class PowerLaw(Curve):
    fixed: float
    factor: float
    exponent: float

    def __call__(self, x: Array | float) -> Array:
        return self.fixed + self.factor * np.maximum(x, 0.0) ** self.exponent

    def smooth(self, x: Expression) -> Expression:
        return self.fixed + self.factor * (x if self.is_linear else (x + _NEAR_ZERO) ** self.exponent)

    def slope(self, x: float) -> float:
        return float(self.factor * self.exponent * max(x, _NEAR_ZERO) ** (self.exponent - 1))

    @property
    def is_linear(self) -> bool:
        return self.exponent == 1 or self.factor == 0

    def __str__(self) -> str:
        return f"{self.fixed:.4g} + {self.factor:.4g}·V^{self.exponent:.3g}"


@dataclass(frozen=True)
class Table(Curve):
    """Straight lines between rows, with a fit for the nonlinear solver."""

    x: Array
    y: Array
    fit: Curve

    def __call__(self, x: Array | float) -> Array:
        return cast(Array, np.interp(x, self.x, self.y))

    def smooth(self, x: Expression) -> Expression:
        return self.fit.smooth(x)

    @property
    def knots(self) -> Array:
        return self.x


@dataclass(frozen=True)
class Blend(Curve):
    """A weighted sum of curves."""

    terms: tuple[tuple[float, Curve], ...]

    def __call__(self, x: Array | float) -> Array:
        return sum((weight * curve(x) for weight, curve in self.terms), np.zeros(np.shape(x)))

    def smooth(self, x: Expression) -> Expression:
        return sum(weight * curve.smooth(x) for weight, curve in self.terms)

    @property
    def knots(self) -> Array:
        return np.unique(np.concatenate([np.empty(0), *(curve.knots for _, curve in self.terms)]))

    @property
    def is_linear(self) -> bool:
        return all(curve.is_linear for _, curve in self.terms)


@dataclass(frozen=True)
class Above(Curve):
    """By how much another curve is above a level, if it is."""

    curve: Curve
    level: float

    def __call__(self, x: Array | float) -> Array:
        return np.maximum(self.curve(x) - self.level, 0.0)

    def smooth(self, x: Expression) -> Expression:
        excess = self.curve.smooth(x) - self.level
        return (excess + (excess * excess + _NEAR_ZERO) ** 0.5) / 2

    @property
    def knots(self) -> Array:
        knots = self.curve.knots
        return np.unique(np.r_[knots, self.curve.inverse(self.level, knots[-1])]) if len(knots) else knots


def lowered(curve: Curve, by: float) -> Curve:
    """A rising curve less a constant, and never under zero."""
    return Blend(((1.0, curve), (-by, constant(1.0)))) if curve(0.0) >= by else Above(curve, by)


def weighted_sum(terms: list[tuple[float, Curve]]) -> Curve:
    """Tables of the same rows become one, which is quicker to read."""
    tables = [(weight, curve) for weight, curve in terms if isinstance(curve, Table)]
    if len(tables) < 2 or any(not np.array_equal(table.x, tables[0][1].x) for _, table in tables):
        return Blend(tuple(terms))
    x, y = tables[0][1].x, np.sum([weight * table.y for weight, table in tables], axis=0)
    merged = Table(x, y, Blend(tuple((weight, table.fit) for weight, table in tables)))
    return Blend(((1.0, merged), *((weight, curve) for weight, curve in terms if not isinstance(curve, Table))))


def constant(value: float) -> Polynomial:
    return Polynomial((value,))


@lru_cache(maxsize=1)  # A site fits a dozen columns to the same volumes.
def _scan(x: tuple[float, ...]) -> tuple[Array, Array, Array, Array]:
    """The exponents; and for each, the mean of x's powers, their departures from it, and the sum of those squared."""
    exponents = np.arange(0.1, 3.001, 0.005) if len(x) > 2 else np.ones(1)
    powers = np.array(x) ** exponents[:, None]
    means = powers.mean(axis=1)
    centred = powers - means[:, None]
    return exponents, means, centred, (centred**2).sum(axis=1)


def fit_power_law(x: Array, y: Array) -> PowerLaw:
    """fixed + factor × x^exponent, by least squares over a scan of exponents."""
    if len(x) < 2 or np.ptp(y) == 0:
        return PowerLaw(float(np.mean(y)), 0.0, 1.0)
    exponents, means, centred, squares = _scan(tuple(x.tolist()))
    factors = centred @ (y - y.mean()) / squares
    best = int(np.argmax(factors**2 * squares))  # It explains the most of y's variance.
    return PowerLaw(
        float(y.mean() - factors[best] * means[best]), float(factors[best]), round(float(exponents[best]), 3)
    )


def fit_with_origin(x: Array, y: Array, degree: int) -> Polynomial:
    """Least squares with the origin added as one more point, as Millspaugh (2010) fitted his tables."""
    return Polynomial(tuple(np.polyfit(np.r_[0, x[x > 0]], np.r_[0, y[x > 0]], degree)))


def fit_errors(fit: Curve, x: Array, y: Array) -> dict[str, float]:
    error, largest = fit(x) - y, float(np.abs(y).max()) or 1.0
    worst = float(np.abs(error).max())
    return {"rmse": float(np.sqrt(np.mean(error**2))), "max_error": worst, "max_error_share": worst / largest}
