"""The water balance of every node."""

from typing import Any

import numpy as np

from headpond.basin import network
from headpond.basin.ideal.model.base import Model, Relaxed, Tangent
from headpond.basin.ideal.model.envelopes import OVER, UNDER, chord_errors
from headpond.basin.problem import WetlandCurve

_CORNER = 0.002  # Of the overflow.


def add(model: Model) -> None:
    """Comes after every use that takes water, and before those that read the flows."""
    basin, leaving = model.basin, dict[str, list[Any]]()
    for node in basin.downstream:
        feeders = [leaving[feeder] for feeder in network.feeders(basin, node)]
        local = basin.local_mcm[node].tolist()
        arriving = model.arriving[node] = [sum((feeder[t] for feeder in feeders), local[t]) for t in model.each_step]
        site = model.sites.get(node)
        used = passing = flow = model.variables("passing", node)
        if site and site.inflow:  # Any dam can spill more than its offer does. Saying so spares the search many rounds.
            offered = model.offer("passing", node)
            used = [taken + spilt for taken, spilt in zip(site.inflow, passing, strict=True)]
            passing = flow = [released + spilt for released, spilt in zip(offered, passing, strict=True)]
        elif site:
            kept = [site.storage[t + 1] - site.storage[t] for t in model.each_step]
            used = [passing[t] + kept[t] + site.drawn[t] + site.evaporation[t] for t in model.each_step]
        model.passing[node] = passing
        model.require("water_balance", node, [used[t] - arriving[t] == 0 for t in model.each_step])
        if node in basin.saved_mcm or model.withdrawals[node]:
            saved, takers = basin.saved_mcm.get(node, 0 * basin.evaporation_m).tolist(), model.withdrawals[node]
            flow = model.variables("flow", node)
            rules = [flow[t] + sum(w[t] for w in takers) - passing[t] == saved[t] for t in model.each_step]
            model.require("withdrawals", node, rules)
        model.flow[node] = flow
        leaving[node] = _through_wetland(model, node, basin.wetlands[node][1], flow) if node in basin.wetlands else flow


def _water_harms(model: Model) -> bool:
    basin = model.basin
    limited = any(need.kind == "max_flow" for need in basin.requirements.values())
    return limited or bool(basin.regions or basin.release_damage_per_m3)


def _ramp(x: Any, scale: float) -> Any:
    """max(x, 0), with its corner rounded."""
    return (x + (x * x + (_CORNER * scale) ** 2) ** 0.5) / 2


def _least_outflow(model: Model, node: str, curve: WetlandCurve, inflow: list[Any], outflow: list[Any]) -> list[Any]:
    """A line under the curve, up to the most that can arrive in each step. It is known only for unaveraged flows."""
    basin, rules = model.basin, []
    if not model.steps.keeps_inflows(basin):
        return []
    stored_mcm = sum(basin.dams[name].max_mcm for name in [node, *network.above(basin, node)] if name in basin.dams)
    for step, most in enumerate(np.maximum(basin.timeline.m3s(basin.natural_mcm[node] + stored_mcm), 1e-9)):
        rates, slope = curve.samples(0, most, 201), float(curve(most) / most)
        sag = chord_errors(curve, np.column_stack([rates[:-1], rates[1:]]), UNDER).max()
        rules.append(outflow[step] >= slope * inflow[step] + float((curve(rates) - slope * rates).min() - sag))
    return rules


def _through_wetland(model: Model, node: str, curve: WetlandCurve, flow: list[Any]) -> list[Any]:
    per_m3s, brim = model.basin.timeline.mcm(1.0), curve.overflow_m3s
    started = model.started("flow" if model.withdrawals[node] or node in model.basin.saved_mcm else "passing", node)
    inflow = model.variables("wetland_inflow", node, scale=brim, start=None if started is None else started / per_m3s)
    model.require("wetland_inflow", node, [float(per_m3s[t]) * inflow[t] == flow[t] for t in model.each_step])
    if isinstance(model.form, Tangent):
        outflow = [model.curve(curve, rate, brim) for rate in inflow]
        return [float(per_m3s[t]) * outflow[t] for t in model.each_step]
    rates = curve.samples(0, brim, 201)
    outflow = model.variables("wetland_outflow", node, high=float(curve(rates).max()) * (1 + 1e-6) + _CORNER * brim)
    if isinstance(model.form, Relaxed):
        # Lines that clear the whole curve, one for the slope of each short chord.
        edges = np.linspace(0, brim, 13)
        slopes = np.maximum(np.diff(curve(edges)) / np.diff(edges), 0)
        margin = chord_errors(curve, np.column_stack([rates[:-1], rates[1:]]), OVER).max()
        lines = [(float(slope), float((curve(rates) - slope * rates).max() + margin)) for slope in slopes]
        rules = [
            outflow[t] <= slope * inflow[t] + rise for t in model.each_step for slope, rise in [*lines, (1.0, 0.0)]
        ]
        rules += _least_outflow(model, node, curve, inflow, outflow) if _water_harms(model) else []
    else:
        channel = model.variables(
            "wetland_channel", node, high=brim * (1 + _CORNER), start=None if started is None else started / per_m3s
        )
        # Where more water is always welcome, the solver fills the channel unasked, and the problem is easier.
        rules = [
            channel[t] == inflow[t] - _ramp(inflow[t] - brim, brim) + _ramp(-brim, brim)
            if _water_harms(model)
            else channel[t] <= inflow[t]
            for t in model.each_step
        ]
        rules += [outflow[t] == _ramp(curve.smooth(channel[t]), brim) for t in model.each_step]
    model.require("wetland_loss", node, rules)
    return [float(per_m3s[t]) * outflow[t] for t in model.each_step]
