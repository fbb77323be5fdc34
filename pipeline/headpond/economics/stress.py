"""Stress tests: the plan's own works, capital and rules, run under other conditions with no new choice."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from headpond.basin.problem import Basin, Dam, as_it_is
from headpond.basin.simulator.rules import Scheme
from headpond.basin.sizing.conditions import Conditions
from headpond.basin.sizing.operated import Operated, first_served, operate_scheme
from headpond.costs.site import SiteCurves
from headpond.economics.appraisal import Appraised, appraise_plan
from headpond.economics.scenarios import ScenarioResult, added_columns, basin_columns, with_climate_notices
from headpond.economics.terms import Terms

_FLOW_LOSSES = np.arange(20) / 20
_LOSSES_BEYOND = 2  # How many more are shown after the first at which the plan loses.


@dataclass(frozen=True)
class Planned:
    """The base plan, and the basin without it, as they are operated."""

    operated: Operated
    before: Operated
    curves: dict[str, SiteCurves]


@dataclass(frozen=True)
class FlowLosses:
    """`break_even` is the least share of the flow whose loss stops the plan from paying. None if no loss does."""

    table: pd.DataFrame
    break_even: float | None


def planned_works(operated: Operated, before: Operated, curves: dict[str, SiteCurves]) -> Planned:
    return Planned(operated, before, curves)


def _as_built(dam: Dam, built: Dam, keeps_min_flow: bool) -> Dam:
    """A plant's waterway and units were chosen for the base's flows and prices, and so was a minimum flow."""
    return replace(
        dam,
        head=built.head,
        plant=built.plant,
        waterway=built.waterway,
        turbines=replace(built.turbines, availability=dam.turbines.availability),
        min_flow_m3s=built.min_flow_m3s if keeps_min_flow else dam.min_flow_m3s,
    )


def _carried_over(scheme: Scheme, basin: Basin) -> Scheme:
    """A use that only this basin has is served as far as it needs no capital."""
    farm_ha = {}
    for name, farm in basin.farms.items():
        farm_ha[name] = scheme.farm_ha.get(name, 0.0 if farm.capital_per_ha else farm.max_ha)
    served = {}
    for name, share in first_served(basin).items():
        served[name] = scheme.served.get(name, share) if basin.requirements[name].served_share is None else share
    return replace(scheme, farm_ha=farm_ha, served=served)


def _run(basin: Basin, planned: Planned, conditions: Conditions, terms: Terms) -> tuple[Operated, Appraised]:
    operated = before = operate_scheme(basin, _carried_over(planned.operated.scheme, basin), conditions)
    if planned.before.scheme != planned.operated.scheme:
        bare = as_it_is(basin)
        before = operate_scheme(bare, _carried_over(planned.before.scheme, bare), conditions)
    return operated, appraise_plan(operated.figures, before.figures, planned.curves, conditions.inflows, terms)


def _missed(operated: Operated) -> list[str]:
    """Every use that misses its target, and not only the obligations."""
    missed = []
    for row in operated.tables["reliability"].to_dict("records"):
        if row["target"] is not None and row["annual_reliability"] < row["target"] - 1e-9:
            missed.append(f"irrigation at {row['name']}" if row["use"] == "irrigation" else row["name"])
    return missed


def kept_scenario(
    basin: Basin, planned: Planned, new_min_flows: list[str], conditions: Conditions, terms: Terms
) -> ScenarioResult:
    """`new_min_flows` are the sites whose minimum flow the scenario itself changes."""
    built = planned.operated.figures.basin.dams
    dams = {name: _as_built(dam, built[name], name not in new_min_flows) for name, dam in basin.dams.items()}
    links = dict(basin.links)
    for name, link in basin.transfers.items():
        laid = planned.operated.figures.basin.links[name]
        links[name] = replace(
            laid, arriving_share=link.arriving_share, most_mcm=link.most_mcm, price_per_gwh=link.price_per_gwh
        )
    operated, appraised = _run(replace(basin, dams=dams, links=links), planned, conditions, terms)
    row = {"status": "ok", "works": "kept", "net_benefit": operated.figures.total()}
    row |= basin_columns(operated.figures, _missed(operated)) | added_columns(appraised, terms.economics)
    return ScenarioResult(
        with_climate_notices(row, conditions),
        operated.scheme.works,
        operated.tables["reliability"],
        operated.scheme.link_m3s,
        appraised,
    )


def flow_losses(basin: Basin, planned: Planned, conditions: Conditions, terms: Terms) -> FlowLosses | None:
    """All the inflows fall by one share, in steps, until the plan's net present value is negative.

    The steps come first, as a dam for supply may be worth more on a drier river. None if the plan adds nothing.
    """

    @cache
    def row_at(loss: float) -> dict[str, object]:
        inflows = conditions.inflows
        flows = {node: flow.times(1 - loss) for node, flow in inflows.flows.items()}
        operated, appraised = _run(basin, planned, replace(conditions, inflows=replace(inflows, flows=flows)), terms)
        row = {"flow_loss": loss, "net_benefit": operated.figures.total(), "energy_gwh": operated.figures.energy_gwh}
        return row | added_columns(appraised, terms.economics) | {"unmet": ", ".join(_missed(operated))}

    def npv(loss: float) -> float:
        value = row_at(loss)["npv"]
        return value if isinstance(value, float) else 0.0

    if row_at(0.0)["benefit_cost_ratio"] is None:
        return None
    first = next((step for step, loss in enumerate(_FLOW_LOSSES.tolist()) if npv(loss) < 0), None)
    if first is None:
        return FlowLosses(pd.DataFrame(map(row_at, _FLOW_LOSSES.tolist())), None)
    break_even = float(brentq(npv, *_FLOW_LOSSES[first - 1 : first + 1], xtol=1e-4)) if first else 0.0
    return FlowLosses(pd.DataFrame(map(row_at, _FLOW_LOSSES[: first + 1 + _LOSSES_BEYOND].tolist())), break_even)
