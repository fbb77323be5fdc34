"""Storage against yield, and how well a supply was kept."""

from dataclasses import dataclass

import numpy as np

from headpond.units import Array

_SHORT = 1e-4  # A step fails when it lacks more than this share of its target.


def storage_for_yield(inflow: Array, draft: Array | float) -> float:
    """The least storage that meets a draft from cyclic inflows, by sequent peaks (Thomas and Burden 1963)."""
    shortfall = np.broadcast_to(draft - inflow, inflow.shape)
    if shortfall.sum() > 1e-9 * inflow.sum():
        return np.inf
    running = np.cumsum(np.r_[0, shortfall, shortfall])
    return float((running - np.minimum.accumulate(running)).max())


@dataclass(frozen=True)
class Performance:
    """After Hashimoto et al. (1982). Vulnerability is the mean, over failures, of the worst fractional deficit."""

    time_reliability: float
    volume_reliability: float
    resilience: float
    vulnerability: float


def performance(supplied: Array, target: Array | float) -> Performance:
    """Of one series, or of several in rows."""
    supplied = np.atleast_2d(supplied)
    wanted = np.broadcast_to(target, supplied.shape)
    deficit = np.divide(np.maximum(wanted - supplied, 0), wanted, out=np.zeros(supplied.shape), where=wanted > 0)
    failed = deficit > _SHORT
    if not failed.any():
        return Performance(1.0, 1.0, 1.0, 0.0)
    starts = np.flatnonzero((failed & ~np.pad(failed, ((0, 0), (1, 0)))[:, :-1]).ravel())
    worst = np.maximum.reduceat(deficit.ravel(), starts)
    volume = 1 - (deficit * wanted).sum() / wanted.sum()
    return Performance(
        1 - failed.sum() / (wanted > 0).sum(), float(volume), len(starts) / failed.sum(), float(worst.mean())
    )
