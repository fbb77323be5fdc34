"""Straight lines that are sure to lie over or under a curve, and the partition of sizes on which they are drawn."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from headpond.basin.problem import Dam
from headpond.costs.curves import Curve
from headpond.units import Array

OVER, UNDER = 1, -1
_OFFSETS = np.array([-0.45, -0.2, -0.05, 0.1, 0.25, 0.45])


def chord_errors(curve: Curve, spans: Array, side: int) -> Array:
    """How far each chord must move towards `side` to clear the curve."""
    errors = []
    for low, high in spans:
        x = curve.samples(low, high, 33)
        y = curve(x)
        errors.append(max(float((side * (y - np.interp(x, x[[0, -1]], y[[0, -1]]))).max()), 0.0))
    # The margin covers a smooth curve's bulge between samples.
    return np.array(errors) * 1.01


def through_nodes(curve: Curve, nodes: Array, side: int) -> Array:
    """Values at the nodes whose interpolation lies on one side of the curve."""
    errors = np.r_[0, chord_errors(curve, np.column_stack([nodes[:-1], nodes[1:]]), side), 0]
    return np.asarray(curve(nodes) + side * np.maximum(errors[:-1], errors[1:]))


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


@dataclass(frozen=True)
class Partition:
    """Where a dam's range of storage and of power is cut into classes. `detailed` bounds the head lost to drawdown."""

    storage_cuts: tuple[float, ...]
    power_cuts: tuple[float, ...]
    narrowed: bool = False
    detailed: bool = False

    @classmethod
    def first(cls, dam: Dam, classes: int, crowded: bool) -> "Partition":
        low, high = dam.head(np.array([dam.min_mcm, dam.max_mcm])) - dam.head(0.0)
        rises = np.geomspace(max(low, high / 16), high, classes + 1)[:-1] if high > low else np.empty(0)
        cuts = dam.head.inverse(rises[rises > low] + dam.head(0.0), dam.max_mcm)
        return cls(tuple(cuts), () if crowded else tuple(dam.max_mw * 0.3 ** np.arange(1, 4)))

    def storage_classes(self, dam: Dam) -> Array:
        """The least and greatest size of each class."""
        if dam.sizes_mcm is None:
            return _spans(self.storage_cuts, dam.min_mcm, dam.max_mcm)
        groups = np.split(dam.sizes_mcm, np.unique(np.searchsorted(dam.sizes_mcm, self.storage_cuts)))
        return np.array([group[[0, -1]] for group in groups if len(group)])

    def power_classes(self, dam: Dam) -> Array:
        return _spans(() if dam.plant.is_linear else self.power_cuts, dam.min_mw, dam.max_mw)

    def finer(self, dam: Dam, storage_mcm: float, power_mw: float, detailed: bool) -> "Partition":
        """The first time, classes that widen away from a design. After that, its own classes split."""
        if not self.narrowed:
            near = storage_mcm * np.exp(_OFFSETS)
            far = [cut for cut in self.storage_cuts if not near[0] / 2 < cut < near[-1] * 1.25]
            far = [cut for cut in far if cut > near[0] / 5]
            return Partition((*near, *far), (*self.power_cuts, *(power_mw * np.exp([-0.3, 0.3]))), True, detailed)
        storage_cuts = _split(self.storage_classes(dam), storage_mcm, dam.yearly_cost)
        power_cuts = _split(self.power_classes(dam), power_mw, dam.plant)
        return Partition((*self.storage_cuts, *storage_cuts), (*self.power_cuts, *power_cuts), True, detailed)


def _split(spans: Array, size: float, cost: Curve) -> list[float]:
    """Cuts in the classes that hold a size: in the middle, and at the foot of any step in the cost."""
    cuts = []
    for low, high in spans[(spans[:, 0] <= size * 1.001) & (spans[:, 1] >= size * 0.999)]:
        sizes = cost.samples(low, high, 3)
        bulge = np.interp(sizes, sizes[[0, -1]], cost(sizes[[0, -1]])) - cost(sizes)
        cuts += [(low + high) / 2] * bool(high > 1.02 * low)
        cuts += [sizes[np.argmax(bulge)] * (1 + 1e-9)] * bool(bulge.max() > 0.03 * cost(high))
    return cuts


def _spans(cuts: tuple[float, ...], low: float, high: float) -> Array:
    edges = np.r_[low, sorted({cut for cut in cuts if low * (1 + 1e-6) < cut < high * (1 - 1e-6)}), high]
    return np.column_stack([edges[:-1], edges[1:]])
