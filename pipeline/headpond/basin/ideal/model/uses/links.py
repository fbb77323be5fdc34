"""Transfers and return flows. Each is one more term in the balances at its two ends."""

from typing import Any

import numpy as np

from headpond.basin.ideal.model.base import Model, Relaxed
from headpond.basin.problem import Link, transfer_cost

_SAMPLES = 400
_BETWEEN_SAMPLES = 0.998  # Covers a cost's dip between them.


def add(model: Model) -> None:
    """Comes after the uses whose water returns, and before the river."""
    for name, link in model.basin.working_links.items():
        if link.use:
            taken = model.taken.get(link.use)
        elif link.forced or isinstance(model.form, Relaxed) or name in model.form.choice.links:
            taken = _transfer(model, name, link)
        else:
            taken = None
        if taken:
            arrivals = model.returned if link.target == link.source else model.imports
            arrivals[link.target].append([link.arriving_share * mcm for mcm in taken])


def _transfer(model: Model, name: str, link: Link) -> list[Any]:
    """It takes T from the reservoir at its source or, with none, from the river there. It pays for its least lift.

    link_capacity:  T_t ≤ capacity × the step's length
    """
    timeline = model.basin.timeline
    may_be_none = isinstance(model.form, Relaxed) and not link.forced
    scale = max(model.started_at("link_capacity", name, default=0.0), 0.02 * link.max_m3s)
    low = 0.0 if may_be_none else link.min_m3s
    capacity = model.variable("link_capacity", name, low=low, high=link.max_m3s, scale=2 * scale)
    mcm_per_m3s = timeline.mcm(1.0) * ~timeline.in_flood
    taken = model.variables("link_flow", name, high=link.max_m3s * mcm_per_m3s)
    model.require("link_capacity", name, [taken[t] <= float(mcm_per_m3s[t]) * capacity for t in model.each_step])
    (model.exports if link.source in model.sites else model.withdrawals)[link.source].append(taken)
    model.gain(-model.yearly(taken, link.least_bill_per_mcm))
    if link.cost and isinstance(model.form, Relaxed):
        model.invest(_least_capital(link, capacity), model.basin.works_charge)
    elif cost := transfer_cost(model.basin, name, _started_sizes_mcm(model, link)):
        at = link.max_m3s if link.min_m3s == link.max_m3s else capacity
        model.invest(model.curve(cost, at, scale, link.max_m3s), model.basin.works_charge)
    return taken


def _started_sizes_mcm(model: Model, link: Link) -> dict[str, float]:
    """Of the dams at its ends. The replay prices it again at the sizes that are found."""
    ends = [end for end in (link.source, link.target) if end in model.sites]
    return {end: model.started_at("size", end, default=model.basin.dams[end].min_mcm) for end in ends}


def _least_capital(link: Link, capacity: Any) -> Any:
    """A line under the cost of every capacity that may be built, and of building nothing if that is allowed."""
    m3s = np.geomspace(link.min_m3s, link.max_m3s, _SAMPLES)
    capital = link.least_capital(m3s) * (_BETWEEN_SAMPLES if link.min_m3s < link.max_m3s else 1.0)
    if not link.forced:
        return float((capital / m3s).min()) * capacity
    slope = float((capital[-1] - capital[0]) / (m3s[-1] - m3s[0])) if link.min_m3s < link.max_m3s else 0.0
    return float((capital - slope * m3s).min()) + slope * capacity
