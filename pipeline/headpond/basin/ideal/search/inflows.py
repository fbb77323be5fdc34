"""The least and the most water that can reach each site, whatever is built and done above it.

The bound lets a site buy only within these limits. So they must hold for every plan: anything that can bring water to
a node, or take it away, has to be counted here, or the bound is false.
"""

from dataclasses import replace

import numpy as np

from headpond.basin.ideal.bound.proposals import UNBUILT, IndexRange, InflowLimits
from headpond.basin.ideal.bound.subproblem import Subproblem
from headpond.basin.ideal.search.master import AllowedSizes
from headpond.basin.problem import Basin
from headpond.units import Array

_AREA_MARGIN = 1.001  # Covers a curve's bulge between its samples.


def _below_dam(basin: Basin, subproblem: Subproblem, sizes: IndexRange, above: InflowLimits) -> InflowLimits:
    """In one step a dam can hold back or add its whole active storage. Over a cycle it can only lose water."""
    dam = subproblem.dam
    built = IndexRange(max(sizes.first, 0), sizes.last)
    largest_mcm = subproblem.sizes_mcm[built.last]
    lowest_mcm = built.of(subproblem.floors_mcm).min()
    most_filled_mcm = most_emptied_mcm = 0.0  # Between the horizon's start and its end.
    if dam.start_mcm is not None:
        lowest_mcm = min(lowest_mcm, dam.start_mcm)
        most_filled_mcm = max(largest_mcm - dam.start_mcm, 0)
        most_emptied_mcm = dam.start_mcm
    active_mcm = float(built.of(subproblem.sizes_mcm).max() - lowest_mcm)

    largest_km2 = dam.area(dam.area.samples(0, largest_mcm)).max()
    evaporated_mcm = dam.evaporation_m * largest_km2 * _AREA_MARGIN
    lost_mcm = np.maximum(evaporated_mcm, 0) + dam.max_ha * basin.irrigation_mcm_per_ha
    rain_mcm = np.maximum(-evaporated_mcm, 0)
    least_mcm = np.maximum(above.least_mcm - active_mcm - lost_mcm, dam.min_release_mcm)
    if sizes.first == UNBUILT:  # With no dam, there is no minimum release.
        least_mcm = np.minimum(least_mcm, above.least_mcm)
    return InflowLimits(
        least_mcm=least_mcm,
        most_mcm=above.most_mcm + active_mcm + rain_mcm,
        least_total_mcm=above.least_total_mcm - lost_mcm.sum() - most_filled_mcm,
        most_total_mcm=above.most_total_mcm + rain_mcm.sum() + most_emptied_mcm,
    )


def _consistent(flow: InflowLimits, lost_mcm: Array | float = 0.0) -> InflowLimits:
    """No step brings more than the total leaves when the others bring their least.

    No flow is negative, but for what a reach loses or a transfer takes: a reservoir there makes that up.
    """
    least_mcm = np.maximum(flow.least_mcm, -lost_mcm) + 0.0
    most_total_mcm = max(flow.most_total_mcm, least_mcm.sum())
    return InflowLimits(
        least_mcm=least_mcm,
        most_mcm=np.clip(flow.most_mcm, least_mcm, least_mcm + most_total_mcm - least_mcm.sum()),
        least_total_mcm=float(min(max(flow.least_total_mcm, least_mcm.sum()), most_total_mcm)),
        most_total_mcm=float(most_total_mcm),
    )


def _most_withdrawn_mcm(basin: Basin) -> dict[str, Array]:
    withdrawn_mcm = {node: np.zeros(len(basin.timeline)) for node in basin.downstream}
    for need in basin.requirements.values():
        if need.kind == "supply":
            withdrawn_mcm[need.places[0]] += need.amount
    for farm in basin.farms.values():
        withdrawn_mcm[farm.at] += farm.max_ha * farm.mcm_per_ha
    return withdrawn_mcm


def inflow_limits(basin: Basin, subproblems: dict[str, Subproblem], allowed: AllowedSizes) -> dict[str, InflowLimits]:
    """By site, found from the headwaters downwards."""
    withdrawn_mcm = _most_withdrawn_mcm(basin)
    arriving = {node: InflowLimits.exactly(local_mcm) for node, local_mcm in basin.local_mcm.items()}
    lost_mcm = {node: np.maximum(-local_mcm, 0) for node, local_mcm in basin.local_mcm.items()}
    for link in basin.working_links.values():
        if link.target != link.source:  # What returns to its own node only makes up for some of a withdrawal.
            brought_mcm = link.arriving_share * link.most_mcm
            arriving[link.target] += InflowLimits(0 * brought_mcm, brought_mcm, 0.0, float(brought_mcm.sum()))
        if link.use is None:
            arriving[link.source] += InflowLimits(-link.most_mcm, 0 * link.most_mcm, -float(link.most_mcm.sum()), 0.0)
            lost_mcm[link.source] = lost_mcm[link.source] + link.most_mcm
    for node, lower in basin.downstream.items():
        flow = arriving[node] = _consistent(arriving[node], lost_mcm[node])
        if lower is None:
            continue
        if node in subproblems and allowed[node].last != UNBUILT:
            flow = _below_dam(basin, subproblems[node], allowed[node], flow)
        if node in basin.saved_mcm:
            flow += InflowLimits.exactly(basin.saved_mcm[node])
        if node in basin.wetlands:  # It may take everything.
            flow = replace(flow, least_mcm=np.zeros(len(basin.timeline)), least_total_mcm=0.0)
        else:
            least_total_mcm = flow.least_total_mcm - withdrawn_mcm[node].sum()
            flow = replace(flow, least_mcm=flow.least_mcm - withdrawn_mcm[node], least_total_mcm=least_total_mcm)
        arriving[lower] += _consistent(flow)
    # The master lets any water spill past a dam, so a proposal need not take more than each step's least.
    return {
        name: replace(arriving[name], least_total_mcm=float(arriving[name].least_mcm.sum())) for name in subproblems
    }
