"""Checks that tiles are one surface: that they agree where they overlap, and meet without a step."""

from collections import defaultdict

import numpy as np

from headpond.terrain.dem.edges import beside
from headpond.units import Array

_LEAST_CELLS = 20  # A smaller overlap proves nothing.
_MOST_KEPT = 20_000  # Differences, from one comparison.
_EDGE_CELLS = 4  # Tiles that were resampled one by one differ this far in from their edges.
# Tiles on one lattice differ by rounding at most. Resampled ones differ more, and most on steep ground.
_ROUNDING_M, _STEP_M, _RESAMPLED_M = 1.5, 2.0, 5.0
_SHARE_ON_LATTICE, _SHARE_RESAMPLED = 0.01, 0.1  # Of the overlap, that may differ by more. Judgements.

Pair = tuple[str, str]


class Seams:
    """Gathers the differences between tiles, block by block."""

    def __init__(self) -> None:
        self._overlaps: dict[tuple[Pair, float, float], list[Array]] = defaultdict(list)
        self._steps: dict[tuple[Pair, float], list[Array]] = defaultdict(list)

    def overlap(self, names: Pair, first: Array, second: Array, both: Array, resampled_cell_m: float | None) -> None:
        """`resampled_cell_m` is the coarser tile's cell size, unless the two lie on one lattice."""
        inner = both
        for _ in range(_EDGE_CELLS):
            inner = ~beside(~inner)
        if np.count_nonzero(inner) < _LEAST_CELLS:
            return  # Such tiles just meet.
        if resampled_cell_m is None:
            limits = _ROUNDING_M, _SHARE_ON_LATTICE
        else:
            limits = max(_RESAMPLED_M, resampled_cell_m), _SHARE_RESAMPLED
        differences = (second - first)[inner]
        self._overlaps[names, *limits].append(differences[:: len(differences) // _MOST_KEPT + 1])

    def meet(self, names: list[str], owners: Array, heights: Array, on_lattice: bool) -> None:
        """Where the tile changes, compare the rise across the seam with the rises on either side of it."""
        for owner, ground in ((owners, heights), (owners.T, heights.T)):
            rows, cols = np.nonzero(owner[1:-2] != owner[2:-1])
            before, across, after = (ground[rows + n + 1, cols] - ground[rows + n, cols] for n in range(3))
            known = np.isfinite(before + across + after)
            sides = np.array([owner[rows + 1, cols], owner[rows + 2, cols]])[:, known]
            step_m, crease_m = (across - (before + after) / 2)[known], ((after - before) / 2)[known]
            both_m, sides = np.array([np.where(sides[0] < sides[1], step_m, -step_m), crease_m]), np.sort(sides, axis=0)
            for first, second in np.unique(sides, axis=1).T:
                key = (names[first], names[second]), _STEP_M if on_lattice else _RESAMPLED_M
                self._steps[key].append(both_m[:, (sides[0] == first) & (sides[1] == second)])

    def faults(self) -> dict[Pair, str]:
        """What is wrong, by the names of the two tiles."""
        found = {}
        for (names, limit_m), parts in self._steps.items():
            steps_m, creases_m = np.hstack(parts)
            step_m = np.median(steps_m)
            # A river or a ridge along the seam can pass for a step as large as its crease, and so can chance.
            chance_m = 6 * np.median(np.abs(steps_m - step_m)) / np.sqrt(len(steps_m))
            if len(steps_m) >= _LEAST_CELLS and abs(step_m) > limit_m + abs(np.median(creases_m)) + chance_m:
                found[names] = f"the ground steps by {abs(step_m):.0f} m along the seam between them"
        for (names, limit_m, most_share), parts in self._overlaps.items():
            differences_m = np.concatenate(parts)
            apart = np.abs(differences_m) > limit_m
            if abs(np.median(differences_m)) > _RESAMPLED_M:
                apart = np.abs(differences_m) > min(limit_m, _RESAMPLED_M)
            if apart.sum() >= _LEAST_CELLS and apart.mean() > most_share:
                typical_m = np.median(np.abs(differences_m[apart]))
                found[names] = f"they differ by about {typical_m:.0f} m in {apart.mean():.0%} of the cells they share"
        return found
