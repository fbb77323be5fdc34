"""Builds the basin model from its uses, and sets its objective."""

import numpy as np
import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC

from headpond.basin.ideal.model.base import Model, Relaxed, Smooth
from headpond.basin.ideal.model.steps import Steps
from headpond.basin.ideal.model.uses import (
    floods,
    irrigation,
    limits,
    links,
    peaking,
    power,
    requirements,
    river,
    storage,
    supply,
)
from headpond.basin.problem import Basin, Goal, sense


def _add_least(model: Model, metric: str) -> None:
    """A metric that is the least, over the months, of the output or of a flow.

    firm_mw:       Σ E_t ≥ least × the step's hours
    low_flow_m3s:  the flow in the river ≥ least × the step's length
    """
    kind, _, place = metric.partition(":")
    timeline = model.basin.timeline
    if kind == "firm_mw":
        amounts = requirements.output_gwh(model, model.sites)
        per_unit = timeline.hours / 1000
    elif kind == "low_flow_m3s":
        amounts = model.in_river(place)
        per_unit = timeline.mcm(1.0)
    else:
        return
    least = model.variable(kind, place)
    model.require(kind, place, [amounts[t] >= float(per_unit[t]) * least for t in np.flatnonzero(~timeline.in_flood)])
    model.count(metric, least)


def build_model(basin: Basin, steps: Steps, form: Relaxed | Smooth, goal: Goal) -> Model:
    model = Model(basin, steps, form)
    with PauseGC():  # Collecting among so many new objects would add a third to the time.
        for part in (storage, irrigation, supply, links, river, power, peaking, floods, requirements, limits):
            part.add(model)
    for metric in {**goal.weights, **goal.limits}:
        _add_least(model, metric)
    # goal_limits: each limited metric is no worse than its limit.
    rules = [sense(metric) * model.metric(metric) >= sense(metric) * limit for metric, limit in goal.limits.items()]
    model.require("goal_limits", "", rules)
    # Over the horizon, not a year, so that a step's terms are not tiny to the solvers.
    model.pyomo.objective = pyo.Objective(expr=steps.years * goal.score(model.metric), sense=pyo.maximize)
    return model
