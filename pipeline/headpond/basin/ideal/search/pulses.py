"""Starts for a wetland that loses a larger share of a low flow than of a high one, so that pulses do best.

A steady release is a local optimum there, which refining would never leave.
"""

import numpy as np

from headpond.basin import network
from headpond.basin.ideal.model.base import Choice, Point
from headpond.basin.problem import Basin

_WORTH_TRYING = 0.05  # Of the water that a steady flow brings through. A judgement.


def pulsed_starts(basin: Basin, choice: Choice, start: Point) -> list[Point]:
    """With the pulses in the wettest months, and with them evenly spread."""
    starts, timeline = [], basin.timeline
    for node, (_, curve) in basin.wetlands.items():
        dams = [
            name for name in [node, *network.above(basin, node)] if name in choice.built and basin.dams[name].max_mcm
        ]
        natural_m3s, rates = timeline.m3s(basin.natural_mcm[node]), curve.samples(0, curve.overflow_m3s)[1:]
        best_m3s, mean_m3s = float(rates[np.argmax(curve(rates) / rates)]), float(natural_m3s.mean())
        if not dams or curve(best_m3s) * min(mean_m3s / best_m3s, 1) <= (1 + _WORTH_TRYING) * curve(mean_m3s):
            continue
        count = int(np.ceil(12 * mean_m3s / best_m3s))
        wettest = np.argsort(-timeline.calendar_means(natural_m3s), kind="stable")
        for months in (wettest[:count], (wettest[0] + np.arange(count) * 12 // count) % 12):
            pulses = np.isin(timeline.month, months) * timeline.mcm(12 * mean_m3s / count)
            dam, held_mcm = basin.dams[dams[0]], np.cumsum(np.r_[0, basin.natural_mcm[node] - pulses])
            storage = np.minimum(held_mcm - held_mcm.min(), dam.max_mcm)
            own = {("size", dams[0]): storage.max(keepdims=True), ("storage", dams[0]): storage}
            starts.append(
                start | own | dict.fromkeys([("passing", dams[0]), ("passing", node), ("flow", node)], pulses)
            )
    return starts
