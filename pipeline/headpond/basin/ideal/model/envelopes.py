"""Straight lines that are sure to lie over or under a curve, and curves that are made from others."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from headpond.costs.curves import Curve
from headpond.units import Array

OVER = 1
UNDER = -1


def chord_errors(curve: Curve, spans: Array, side: int) -> Array:
    """How far each chord must move towards `side` to clear the curve."""
    errors = []
    for low, high in spans:
        x = curve.samples(low, high, 33)
        y = curve(x)
        chord = np.interp(x, x[[0, -1]], y[[0, -1]])
        errors.append(max(float((side * (y - chord)).max()), 0.0))
    # The margin covers a smooth curve's bulge between samples.
    return np.array(errors) * 1.01


@dataclass(frozen=True)
class Derived(Curve):
    """Any function of storage, with the corners of another curve."""

    function: Callable[[Array], Array]
    like: Curve

    def __call__(self, x: object) -> Array:
        return self.function(np.asarray(x, dtype=float))

    @property
    def knots(self) -> Array:
        return self.like.knots
