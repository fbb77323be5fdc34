"""Starts for a wetland that loses a larger share of a low flow than of a high one, so that pulses do best.

A steady release is a local optimum there, which refining would never leave.
"""

import numpy as np

from headpond.basin import network
from headpond.basin.ideal.model.base import Choice, Point
from headpond.basin.problem import Basin, WetlandCurve
from headpond.hydrology.timeline import Timeline
from headpond.units import Array

_WORTH_TRYING = 0.05  # Of the water that a steady flow brings through. A judgement.


def pulsed_starts(basin: Basin, choice: Choice, start: Point) -> list[Point]:
    """With the pulses in the wettest months, and with them evenly spread."""
    starts = []
    for node, (_, curve) in basin.wetlands.items():
        upstream = [node, *network.above(basin, node)]
        stores = [name for name in upstream if name in choice.built and basin.dams[name].max_mcm]
        if not stores:
            continue
        dam = stores[0]
        for pulses_mcm in _pulses_mcm(basin.timeline, basin.natural_mcm[node], curve):
            held_mcm = np.cumsum(np.r_[0, basin.natural_mcm[node] - pulses_mcm])
            storage_mcm = np.minimum(held_mcm - held_mcm.min(), basin.dams[dam].max_mcm)
            pulsed = {
                ("size", dam): storage_mcm.max(keepdims=True),
                ("storage", dam): storage_mcm,
                ("passing", dam): pulses_mcm,
                ("passing", node): pulses_mcm,
                ("flow", node): pulses_mcm,
            }
            starts.append(start | pulsed)
    return starts


def _pulses_mcm(timeline: Timeline, natural_mcm: Array, curve: WetlandCurve) -> list[Array]:
    """The year's water, sent in a few months at about the rate of which the wetland passes the largest share."""
    natural_m3s = timeline.m3s(natural_mcm)
    mean_m3s = float(natural_m3s.mean())
    rates_m3s = curve.samples(0, curve.overflow_m3s)[1:]
    best_m3s = float(rates_m3s[np.argmax(curve(rates_m3s) / rates_m3s)])
    pulsed_outflow_m3s = curve(best_m3s) * min(mean_m3s / best_m3s, 1)
    if pulsed_outflow_m3s <= (1 + _WORTH_TRYING) * curve(mean_m3s):
        return []
    count = int(np.ceil(12 * mean_m3s / best_m3s))
    wettest = np.argsort(-timeline.calendar_means(natural_m3s), kind="stable")
    evenly_spread = (wettest[0] + np.arange(count) * 12 // count) % 12
    pulse_mcm = timeline.mcm(12 * mean_m3s / count)
    return [np.isin(timeline.month, months) * pulse_mcm for months in (wettest[:count], evenly_spread)]
