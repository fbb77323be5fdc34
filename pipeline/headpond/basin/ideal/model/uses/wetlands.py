"""What a wetland lets through. Its variables are in m³/s.

wetland_loss:  outflow = a·f² + b·f + c, where f = min(inflow, overflow); never below 0 or above f
"""

from typing import Any

import numpy as np

from headpond.basin import network
from headpond.basin.ideal.model.base import Model, Relaxed, Tangent
from headpond.basin.ideal.model.envelopes import OVER, UNDER, chord_errors
from headpond.basin.problem import WetlandCurve
from headpond.units import Array

_CORNER = 0.002  # Of the overflow. The nonlinear solver needs the curve's corners rounded by about this much.
_SAMPLES = 201  # Of the curve.
_LINES = 12  # Over the curve, in the master. More would only tighten the bound.


def through_wetland(model: Model, node: str) -> list[Any]:
    """The mcm that leave the node's wetland in each step."""
    _, curve = model.basin.wetlands[node]
    mcm_per_m3s = model.basin.timeline.mcm(1.0)
    has_own_flow = model.withdrawals[node] or model.returned[node] or node in model.basin.saved_mcm
    start_mcm = model.started("flow" if has_own_flow else "passing", node)
    start_m3s = None if start_mcm is None else start_mcm / mcm_per_m3s

    # wetland_inflow: the node's flow, as a rate.
    inflow = model.variables("wetland_inflow", node, scale=curve.overflow_m3s, start=start_m3s)
    rules = [float(mcm_per_m3s[t]) * inflow[t] == model.flow[node][t] for t in model.each_step]
    model.require("wetland_inflow", node, rules)

    if isinstance(model.form, Tangent):
        outflow = [model.curve(curve, rate, curve.overflow_m3s) for rate in inflow]
    else:
        most_m3s = float(curve(curve.samples(0, curve.overflow_m3s, _SAMPLES)).max())
        outflow = model.variables("wetland_outflow", node, high=most_m3s * (1 + 1e-6) + _CORNER * curve.overflow_m3s)
        if isinstance(model.form, Relaxed):
            rules = _under_lines(model, curve, inflow, outflow) + _over_line(model, node, curve, inflow, outflow)
        else:
            rules = _on_curve(model, node, curve, inflow, outflow, start_m3s)
        model.require("wetland_loss", node, rules)
    return [float(mcm_per_m3s[t]) * outflow[t] for t in model.each_step]


def _water_harms(model: Model) -> bool:
    """If it cannot, no plan gains by letting less through, and the outflow needs no lower limit."""
    basin = model.basin
    limited = any(need.kind == "max_flow" for need in basin.requirements.values())
    return limited or bool(basin.regions or basin.release_damage_per_m3)


def _margin(curve: WetlandCurve, rates_m3s: Array, side: int) -> float:
    """The most that the curve strays to one side between these samples."""
    return chord_errors(curve, np.column_stack([rates_m3s[:-1], rates_m3s[1:]]), side).max()


def _under_lines(model: Model, curve: WetlandCurve, inflow: list[Any], outflow: list[Any]) -> list[Any]:
    """outflow ≤ slope·inflow + intercept, for lines that clear the whole curve, with the slopes of its short chords."""
    rates_m3s = curve.samples(0, curve.overflow_m3s, _SAMPLES)
    margin = _margin(curve, rates_m3s, OVER)
    edges_m3s = np.linspace(0, curve.overflow_m3s, _LINES + 1)
    lines = []
    for slope in np.maximum(np.diff(curve(edges_m3s)) / np.diff(edges_m3s), 0):
        intercept = (curve(rates_m3s) - slope * rates_m3s).max() + margin
        lines.append((float(slope), float(intercept)))
    lines.append((1.0, 0.0))  # No more leaves than comes in.
    return [outflow[t] <= slope * inflow[t] + intercept for t in model.each_step for slope, intercept in lines]


def _over_line(model: Model, node: str, curve: WetlandCurve, inflow: list[Any], outflow: list[Any]) -> list[Any]:
    """outflow ≥ a line under the curve, up to the most that can arrive: known for unaveraged flows, with no link."""
    basin = model.basin
    if not _water_harms(model) or basin.links or not model.steps.keeps_inflows(basin):
        return []
    stored_mcm = sum(basin.dams[name].max_mcm for name in [node, *network.above(basin, node)] if name in basin.dams)
    rules = []
    for t, most_m3s in enumerate(np.maximum(basin.timeline.m3s(basin.natural_mcm[node] + stored_mcm), 1e-9)):
        rates_m3s = curve.samples(0, most_m3s, _SAMPLES)
        slope = float(curve(most_m3s) / most_m3s)
        intercept = float((curve(rates_m3s) - slope * rates_m3s).min() - _margin(curve, rates_m3s, UNDER))
        rules.append(outflow[t] >= slope * inflow[t] + intercept)
    return rules


def _ramp(x: Any, scale: float) -> Any:
    """max(x, 0), with its corner rounded."""
    return (x + (x * x + (_CORNER * scale) ** 2) ** 0.5) / 2


def _on_curve(
    model: Model, node: str, curve: WetlandCurve, inflow: list[Any], outflow: list[Any], start_m3s: Array | None
) -> list[Any]:
    """The equation itself, with rounded corners. `channel` is its f."""
    brim = curve.overflow_m3s
    channel = model.variables("wetland_channel", node, high=brim * (1 + _CORNER), start=start_m3s)
    if _water_harms(model):
        rules = [channel[t] == inflow[t] - _ramp(inflow[t] - brim, brim) + _ramp(-brim, brim) for t in model.each_step]
    else:  # The solver fills the channel unasked, and the problem is easier.
        rules = [channel[t] <= inflow[t] for t in model.each_step]
    return rules + [outflow[t] == _ramp(curve.smooth(channel[t]), brim) for t in model.each_step]
