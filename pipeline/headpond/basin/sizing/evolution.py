"""An evolution strategy that learns the shape of its own steps: MA-ES (Beyer and Sendhoff 2017), a plain CMA-ES.

Each generation tries points  x = mean + step·M·z,  with z drawn from the standard normal. The mean moves towards the
best half. The matrix M stretches along the directions that won and shrinks along those that lost, so that the search
comes to follow a ridge, such as the edge that a target draws.

It is written here because a ladder runs a dozen short searches side by side, as one array and on the same z, and moves
them between generations. It uses only the *order* of the results, so rounding does not steer it. The tests set the
sizing beside pycma's CMA-ES and SciPy's differential evolution.
"""

import numpy as np

from headpond.units import Array


class Evolution:
    """`spreads` has a row for each search: its first step in each dimension. Each search starts at 0."""

    def __init__(self, spreads: Array, population: int, seed: int) -> None:
        searches, size = spreads.shape
        self.means = np.zeros((searches, size))
        self.steps = np.ones(searches)
        self._shapes = spreads[:, :, None] * np.eye(size)
        self._paths = np.zeros((searches, size))
        self._random = np.random.RandomState(seed)  # Unlike NumPy's newer generators, it never changes.
        self._z = np.zeros((population, size))

        # The weights by rank and the rates of learning are those of Hansen's (2016) tutorial.
        ranks = np.log((population + 1) / 2) - np.log(np.arange(1, population + 1))
        self._gains = np.maximum(ranks, 0) / np.maximum(ranks, 0).sum()
        self._losses = np.minimum(ranks, 0) / -np.minimum(ranks, 0).sum()
        self._parents = parents = 1 / (self._gains**2).sum()
        self._path_rate = (parents + 2) / (size + parents + 5)
        self._path_learning = 2 / ((size + 1.3) ** 2 + parents)
        self._learning = min(2 * (parents - 1.75 + 1 / parents) / ((size + 2) ** 2 + parents), 0.5, 1.0 / size)
        self._usual_length = np.sqrt(size) * (1 - 1 / (4 * size) + 1 / (21 * size**2))

    def ask(self) -> Array:
        """The next generation's points, by search, member and dimension."""
        self._z[::2] = self._random.standard_normal(self._z[::2].shape)
        self._z[1::2] = -self._z[::2]  # In opposite pairs, the slope shows through the chance of the draw.
        return np.asarray(self.means[:, None] + self.steps[:, None, None] * (self._z @ self._shapes.swapaxes(1, 2)))

    def tell(self, fitness: Array) -> None:
        """`fitness` is by search and member, and higher is better."""
        size = self.means.shape[1]
        z = self._z[np.argsort(-fitness, axis=1, kind="stable")]
        winning = self._gains @ z
        self.means += self.steps[:, None] * (self._shapes @ winning[:, :, None])[:, :, 0]

        rate = self._path_rate
        self._paths = (1 - rate) * self._paths + np.sqrt(self._parents * rate * (2 - rate)) * winning
        weights = self._gains + self._losses * size / (z**2).sum(axis=2)
        by_members = (z * weights[:, :, None]).swapaxes(1, 2) @ z
        by_path = self._paths[:, :, None] * self._paths[:, None, :] - np.eye(size)
        change = self._learning * by_members + self._path_learning * by_path
        # Each variable's own scale can be learnt far sooner than how they go together (Ros and Hansen 2008).
        change *= 1 + (size + 2) / 3 * np.eye(size)
        self._shapes += self._shapes @ np.clip(change / 2, -0.3, 0.3)

        # A long path means that the steps point one way, and so could be longer.
        lengths = np.sqrt((self._paths**2).sum(axis=1)) / self._usual_length
        self.steps *= np.exp(np.minimum(rate / (1 + rate) * (lengths - 1), 0.5))

    def keep(self, searches: Array) -> None:
        """Ends the others."""
        self.means = self.means[searches]
        self.steps = self.steps[searches]
        self._shapes = self._shapes[searches]
        self._paths = self._paths[searches]
